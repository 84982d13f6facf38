"""The scores of a run at a tower, a basin or a station, and their means over the sites."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from gar_component.readers.observations.totals import total_of
from validation import field
from validation.fluxes.sites import Site
from validation.tools import figures, table

MOST_MISSED = 1.35  # the factor by which a tower's ET may fall short
_FEWEST_DAYS = 20  # of a month that is scored
DRY_RIVER, DRY_STATION = 15.0, 600.0  # [% of the rain], and [mm] of rain a year

# Each mean that is printed, with its decimals.
MEANS = {
    "towers": {"R": 3, "R_anomaly": 2, "RMSE": 3, "ratio": 2},
    "basins": {"error": 1, "bias": 1, "R": 3, "quick_error": 1, "dry_quick": 2},
    "stations": {"R": 3, "RMSE": 4, "dry_drainage": 1, "most_dry_drainage": 1},
}


def daily_et(site: Site, results: Any) -> Any:
    """[mm] of the model and of the tower, on the days that were measured."""
    model = pd.Series(total_of("et_mm", results), results.index)
    return pd.DataFrame({"model": model, "measured": site.measured["et_mm"]}).dropna()


def daily_yield(site: Site, results: Any) -> Any:
    """[mm] of rain, of the model's runoff and yield, and of the river, on the gauged days."""
    days = {"rain": results["precipitation_mm"], "runoff": results["runoff_mm"]}
    days["model"] = total_of("yield_mm", results)
    return pd.DataFrame(days | {"measured": site.measured["flow_mm"]}).dropna()


def water_years(days: Any) -> Any:
    return 365.25 * days.resample("YS-OCT").mean()


def _tower(site: Site, results: Any) -> dict[str, float]:
    days = daily_et(site, results)
    model, tower = days["model"], days["measured"]
    factor = np.clip((model * tower).sum() / (tower**2).sum(), 1.0, MOST_MISSED)
    months = days.groupby([days.index.year, days.index.month])
    means = months.mean()[months.size() >= _FEWEST_DAYS]
    unusual = means - means.groupby(level=1).transform("mean")
    return {
        "R": model.corr(tower),
        "R_anomaly": unusual["model"].corr(unusual["measured"]),
        "RMSE": ((model - factor * tower) ** 2).mean() ** 0.5,
        "ratio": model.sum() / tower.sum(),
    }


def _basin(site: Site, results: Any) -> dict[str, float]:
    days = daily_yield(site, results)
    share, years = 100.0 * days.sum() / days["rain"].sum(), water_years(days)
    quick = share["measured"] * (1.0 - site.facts.baseflow_index)
    return {
        "yield": share["model"],
        "river": share["measured"],
        "error": share["model"] - share["measured"],
        "R": np.nan_to_num(years["model"].corr(years["measured"])),
        "runoff": share["runoff"],
        "river_quick": quick,
        "quick_error": share["runoff"] - quick,
    }


def _station(site: Site, results: Any) -> dict[str, float]:
    probes, rain = site.measured[field.PROBES], results["precipitation_mm"]
    means = field.score(field.daily_means(results[field.PROBES], probes), probes).mean()
    lost = {key: 100.0 * results[f"{key}_mm"].sum() / rain.sum() for key in ("runoff", "drainage")}
    return {"R": means["R"], "RMSE": means["RMSE"], "rain": 365.25 * rain.mean()} | lost


def score(runs: Iterable[tuple[Site, Any]]) -> Any:
    """A row for each (kind, name), from each site and its results."""
    scorers = {"towers": _tower, "basins": _basin, "stations": _station}
    rows = {(site.kind, site.name): scorers[site.kind](site, results) for site, results in runs}
    return pd.DataFrame.from_dict(rows, orient="index")


def of_kind(scores: Any, kind: str) -> Any:
    return scores.xs(kind).dropna(axis=1, how="all")


def means(scores: Any, kind: str) -> Any:
    """At least those of `MEANS`. Errors count without their signs."""
    sites = of_kind(scores, kind)
    found = sites.abs().mean()
    found["R"] = sites["R"].mean()
    if kind == "towers":
        found["R_anomaly"] = scores.xs(kind)["R_anomaly"].mean()
    elif kind == "basins":
        dry = sites[sites["river"] < DRY_RIVER]
        found["bias"] = sites["error"].mean()
        found["dry_quick"] = (dry["runoff"] / dry["river_quick"]).median()
    else:
        drained = sites["drainage"][sites["rain"] < DRY_STATION]
        found["dry_drainage"], found["most_dry_drainage"] = drained.mean(), drained.max()
    return found


def print_means(cases: dict[str, Any]) -> None:
    """A table for each kind of site, with a row for each labelled set of scores."""
    for kind in next(iter(cases.values())).index.unique(0):
        rows, shown = [], MEANS[kind]
        for label, scores in cases.items():
            found = means(scores, kind)
            rows.append([label, *(figures([found[key]], shown[key])[0] for key in shown)])
        print(table([f"Mean of the {kind}", *shown], rows), end="\n\n")
