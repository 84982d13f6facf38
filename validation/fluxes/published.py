"""Dryland drainage and runoff, for comparison with the figures that docs/fluxes.md cites."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from gar_component import run
from validation.field import print_scores
from validation.fluxes.scores import DRY_STATION
from validation.fluxes.sites import Site, Tables

_AT_LUCKY_HILLS = "US-Whs"
_LEAST_RUNOFF = 2.0  # [mm]; the least of the published storms is 2.1
_CONDUCTIVITY: Tables = {"output": {"variables": ["seal_conductivity"]}}


def _conductivity(results: Any) -> Any:
    """[mm/h]"""
    return 3.6e6 * results.filter(like="seal_conductivity").iloc[:, 0]


def drainage(sites: Sequence[Site]) -> Any:
    """At the dry stations and at Lucky Hills, under shrubs and under grass."""
    rows = {}
    for site in sites:
        if site.kind == "stations" or site.name == _AT_LUCKY_HILLS:
            yearly = {code: 365.25 * site.run(land_cover=code).mean() for code in ("OSH", "GRA")}
            rows[site.name] = row = {"rain, mm": yearly["GRA"]["precipitation_mm"]}
            for code, totals in yearly.items():
                row[f"{code}, mm"] = totals["drainage_mm"]
                row[f"{code}, %"] = 100.0 * totals["drainage_mm"] / row["rain, mm"]
    found = pd.DataFrame(rows).T
    return found[found["rain, mm"] < DRY_STATION]


def lucky_hills(site: Site) -> Any:
    """Catchment 106, as Hernandez and others (2017) describe it, on the tower's weather."""
    usual: Tables = site.case() | _CONDUCTIVITY
    soil = {"sand": "52 %", "clay": "10 %", "rock_fragments": 0.3}
    stated: Tables = usual | {
        "layers": [layer | soil for layer in usual["layers"]],
        "evapotranspiration": usual["evapotranspiration"] | {"cover": 0.25},
        "seal": usual["seal"] | {"ground_cover": 0.5},
        "litter": {"cover": 0.1},  # of the other half of the ground
    }
    short, steep = {"storms": {"duration": "30 min"}}, {"surface": {"max_ponding": "0 mm"}}
    cases: dict[str, Tables] = {
        "the tower's own case": usual,
        "stated texture and cover": stated,
        "with no ponding": stated | steep,
        "with storms of 30 min": stated | short,
        "with both": stated | short | steep,
    }
    rows = {}
    for label, case in cases.items():
        days = run(case, site.weather)
        storms, years = days[days["runoff_mm"] >= _LEAST_RUNOFF], len(days) / 365.25
        rows[label] = {
            "conductivity, mm/h": _conductivity(days).mean(),
            "storms a year": len(storms) / years,
            "their mean rain, mm": storms["precipitation_mm"].mean(),
            "% of it shed": 100.0 * storms["runoff_mm"].mean() / storms["precipitation_mm"].mean(),
            "runoff, mm a year": days["runoff_mm"].sum() / years,
        }
    return pd.DataFrame(rows).T


def plots(folder: Path) -> Any:
    """Means under canopy over those between plants. Only the covers differ in the model."""
    found = pd.read_csv(folder / "walnut_gulch_plots.csv", index_col="plot")
    covers = found.filter(like="_pct") / 100.0
    stones = covers["rock_pct"] + covers["basal_pct"]
    case = {
        "columns": len(found),
        "layers": [{"thickness": "1 m", "texture": "loamy sand"}],
        "initial": {"head": "-300 cm"},
        "roots": {"depth": "1 m"},
        "evapotranspiration": {"method": "given", "cover": covers["foliar_pct"].tolist()},
        "seal": {"ground_cover": stones.tolist()},
        "litter": {"cover": (covers["litter_pct"] / (1.0 - stones)).tolist()},
    }
    still = pd.DataFrame({"rain_mm": 0.0, "pet_mm": 1.0}, pd.date_range("2020-01-01", periods=2))
    model = _conductivity(run(case | _CONDUCTIVITY, still)).to_numpy()[-len(found) :]
    runs = pd.read_csv(folder / "walnut_gulch_runs.csv", index_col=["plot", "run"])
    rates = runs["last10min_infiltration_mm_h"].unstack().add_prefix("measured, run ")
    rates = rates.reindex(found.index).assign(model=model)
    means = rates.groupby([found["microsite"], found["treatment"]]).mean()
    return means.loc["Canopy"] / means.loc["Interspace"]


def report(sites: Sequence[Site], folder: Path) -> None:
    if any(site.kind == "stations" for site in sites):
        print_scores("Drainage a year", drainage(sites))
    for site in sites:
        if site.name == _AT_LUCKY_HILLS:
            print_scores("Lucky Hills", lucky_hills(site))
    if (folder / "plots").is_dir():
        print_scores("Canopy over interspace", plots(folder / "plots"))
