"""The tables and the figure of docs/field.md.

--download fills the folder STATIONS from NOAA. For stations of your own, put there:

  stations.csv       name, latitude, longitude, elevation_m, sand_pct, clay_pct
  NAME.weather.csv   daily weather, from a 1 January on
  NAME.probes.csv    date, theta_5cm, theta_10cm, theta_20cm, theta_50cm, theta_100cm, on those days
"""

import argparse
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from gar_component import fit, init_case, run
from gar_component.config import Case, Roots
from gar_component.config.load import load_case
from gar_component.readers.observations.totals import total_of
from validation.soilwat2 import run_soilwat2
from validation.stations import DEPTHS, download
from validation.tools import figures, table

PROBES = [f"theta_{depth}cm" for depth in DEPTHS]
SCORES = ["R", "ubRMSE", "RMSE"]
UNTIL, FEWEST_DAYS = "2017-01-01", 730
SHOWN = ("gar", "SOILWAT2", "kim")

Change = Callable[[Case, Any], Case]


def _layers(case: Case, **keys: Any) -> Case:
    return attrs.evolve(case, layers=[attrs.evolve(layer, **keys) for layer in case.layers])


def _table(name: str, **keys: Any) -> Change:
    return lambda case, _: attrs.evolve(case, **{name: attrs.evolve(getattr(case, name), **keys)})


def _without(name: str) -> Change:
    nothing: dict[str, Any] = {name: None}
    return lambda case, _: attrs.evolve(case, **nothing)


CHANGES: dict[str, Change] = {
    "gar": lambda case, _: case,
    "kim": lambda case, _: attrs.evolve(case, scheme="kim"),
    "no season of leaves": _without("season"),
    "soils from Rosetta": lambda case, _: _layers(case, pedotransfer="rosetta"),
    "soils from Saxton and Rawls": lambda case, _: _layers(case, pedotransfer="saxton-rawls"),
    "Cosby's Ks, without the tuned factor": lambda case, _: _layers(case, pedotransfer="cosby"),
    "one texture at all depths": lambda case, site: _layers(
        case, sand=site.sand_pct / 100, clay=site.clay_pct / 100
    ),
    "a plant cover of 0.7 everywhere": _table("evapotranspiration", cover=0.7),
    "potential ET from Hargreaves": _table("evapotranspiration", method="hargreaves"),
    "no snow": _without("snow"),
    "no litter": _without("litter"),
    "no shade from dead leaves": _table("season", dead_cover=0.0),
    "drought does not slow the leaves": _table("season", growing_wetness=0.0),
    "linear roots to 80 cm": lambda case, _: attrs.evolve(case, roots=Roots(depth="80 cm")),
    "no spin-up": _table("initial", spin_up=False),
}


def first_case(site: Any, weather: Path) -> Case:
    """What `gar init` writes from the weather, the texture and the position."""
    case = init_case(
        weather,
        sand=f"{site.sand_pct} %",
        clay=f"{site.clay_pct} %",
        latitude=f"{site.latitude} degree",
        elevation=f"{site.elevation_m} m",
        fill="seasonal",
    )
    return load_case(case | {"output": {"probes": [f"{depth} cm" for depth in DEPTHS]}})


def daily_means(ends: Any, measured: Any) -> Any:
    """From θ at the ends of days, without the first year."""
    return pd.DataFrame(np.asarray(ends), measured.index, PROBES).rolling(2).mean().iloc[365:]


def score(modelled: Any, measured: Any) -> Any:
    """By probe, for those with enough days."""
    error = (modelled - measured).dropna(axis=1, thresh=FEWEST_DAYS)
    scores = [modelled.corrwith(measured).fillna(0.0), error.std(ddof=0), (error**2).mean() ** 0.5]
    return pd.concat([*scores, error.mean()], axis=1, keys=[*SCORES, "bias"]).dropna()


def print_scores(label: str, scores: Any) -> None:
    rows = [[str(name), *figures(row, 3)] for name, row in scores.iterrows()]
    heads = [" ".join(head) if isinstance(head, tuple) else head for head in scores]
    print(table([label, *heads], rows), end="\n\n")


def draw(path: Path, by_station: Any, series: Any, wetness: Any) -> None:
    """Every station's scores, and four years at the station whose R is the median."""
    figure = Figure(figsize=(11, 9), layout="constrained")
    top, bottom = figure.subfigures(2, height_ratios=(5, 4), squeeze=False)[:, 0]
    models = [model for model in SHOWN if model in by_station.index]
    styles = dict(zip(SHOWN, (("C3", "o"), ("C0", "s"), ("0.6", "^")), strict=True))
    names = wetness.sort_values().index
    labels = [f"{name.replace('_', ' ')}, {wetness[name]:.0f} mm" for name in names]
    for axes, key in zip(top.subplots(1, 3, sharey=True), SCORES, strict=True):
        for model in reversed(models):
            colour, marker = styles[model]
            values = by_station.loc[model, key][names]
            axes.plot(values, labels, marker, color=colour, markersize=5, label=model)
        axes.set_xlabel(f"{key} ({'higher' if key == 'R' else 'lower'} is better)")
        axes.set_ylim(len(names) - 0.5, -0.5)
        axes.tick_params(labelsize=8)
        axes.grid(axis="y", color="0.92")
    top.legend(
        *axes.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False
    )
    median = by_station.loc["gar", "R"].sort_values().index[len(names) // 2]
    years = series.loc[median].loc["2014":"2017"]
    panels = bottom.subplots(3, sharex=True)
    for axes, depth in zip(panels, (10, 50, 100), strict=True):
        axes.plot(years["measured", f"theta_{depth}cm"], "k.", markersize=1.5)
        for model in reversed(models):
            axes.plot(years[model, f"theta_{depth}cm"], color=styles[model][0], linewidth=0.8)
        axes.set_ylabel(f"θ, {depth} cm")
        axes.margins(x=0.0)
    panels[0].set_title(f"{median.replace('_', ' ')}, the median station; probes in black", size=10)
    figure.savefig(path, dpi=90)


def unfitted(stations: Any, options: argparse.Namespace) -> None:
    scores: dict[tuple[str, str], Any] = {}
    series, rain, shares = {}, {}, {}
    for name, site in stations.iterrows():
        weather = options.stations / f"{name}.weather.csv"
        measured = pd.read_csv(
            options.stations / f"{name}.probes.csv", index_col=0, parse_dates=True
        )
        case = first_case(site, weather)
        runs = {label: run(change(case, site)) for label, change in CHANGES.items()}
        ends = {label: results[PROBES] for label, results in runs.items()}
        if options.soilwat2:
            program, example = options.soilwat2
            ends["SOILWAT2"] = run_soilwat2(program, example, site, weather, DEPTHS)
        means = {label: daily_means(values, measured) for label, values in ends.items()}
        scores |= {(label, name): score(mean, measured[PROBES]) for label, mean in means.items()}
        series[name] = pd.concat(means | {"measured": measured[PROBES]}, axis=1).sort_index()
        total = runs["gar"].sum()
        rain[name] = runs["gar"]["precipitation_mm"].mean() * 365.25
        shares[name] = total[["runoff_mm", "drainage_mm"]] / total["precipitation_mm"]
    scored, every = pd.concat(scores), pd.concat(series)
    by_station = scored.groupby(level=[0, 1], sort=False).mean()
    print_scores("Model", by_station.groupby(level=0, sort=False).mean())
    shown = scored[scored.index.isin(SHOWN, level=0)]
    by_depth = shown.groupby(level=[2, 0], sort=False).mean()[["R", "RMSE", "bias"]]
    print_scores("Probe", by_depth.unstack(sort=False))
    error = every["gar"] - every["measured"]
    error -= error.groupby(level=0).transform("mean")
    for label, dry in (("Under 600 mm", True), ("Over 600 mm", False)):
        chosen = [name for name in rain if (rain[name] < 600.0) == dry]
        part = error.loc[chosen].droplevel(0)
        print_scores(f"{label}, quarter", part.groupby(part.index.quarter).mean())
        print_scores("Share of rain", pd.DataFrame(shares)[chosen].T.agg(["min", "mean", "max"]))
    if options.plot:
        draw(options.plot, by_station, every, pd.Series(rain))


def fitted(stations: Any, folder: Path) -> None:
    rows = {}
    for name, site in stations.iterrows():
        case = first_case(site, folder / f"{name}.weather.csv")
        for scheme in ("gar", "kim"):
            began, own = time.perf_counter(), attrs.evolve(case, scheme=scheme)
            scores = fit(own, folder / f"{name}.probes.csv", until=UNTIL, progress=False).scores
            later = scores.loc["after"].drop("mean")
            rows[scheme, name] = {
                "Fitted years": scores.loc[("before", "mean"), "RMSE"],
                "Later years": later["RMSE"].mean(),
                "Probes with two later years": later["RMSE"][later["pairs"] >= FEWEST_DAYS].mean(),
                "Later ubRMSE": later["ubRMSE"].mean(),
                "Later, not fitted": later["RMSE_unfitted"].mean(),
                "Seconds": time.perf_counter() - began,
            }
    found = pd.DataFrame(rows).T
    print_scores("Station", found[["Later years", "Seconds"]].unstack(0))
    print_scores("Scheme", found.groupby(level=0).mean())


def from_means(stations: Any, folder: Path) -> None:
    """How far a run moves if the weather has only the mean of each day's extremes."""
    rows = {}
    for name, site in stations.iterrows():
        case = first_case(site, folder / f"{name}.weather.csv")
        weather = pd.read_csv(folder / f"{name}.weather.csv", index_col=0, parse_dates=True)
        extremes = weather.filter(regex="^t(min|max)")
        means = weather.drop(columns=extremes).assign(tmean_C=extremes.mean(axis=1, skipna=False))
        found = []
        for given in (weather, means):
            evergreen, results = run(case | {"season": None}, given), run(case, given)
            demand = evergreen.filter(like="potential_").sum(axis=1)
            peak = evergreen["potential_transpiration_mm"]
            lost = total_of("et_mm", results).sum()
            found.append((demand, results["potential_transpiration_mm"] / peak, lost))
        (demand, green, lost), (its_demand, its_green, its_lost) = found
        rows[name] = {
            "Potential ET, %": 100.0 * (its_demand.sum() / demand.sum() - 1.0),
            "Its RMSE, mm/day": ((its_demand - demand) ** 2).mean() ** 0.5,
            "RMSE of green cover, % of peak": 100.0 * ((its_green - green) ** 2).mean() ** 0.5,
            "Actual ET, %": 100.0 * (its_lost / lost - 1.0),
        }
    print_scores("Stations", pd.DataFrame(rows).T.agg(["min", "mean", "max"]))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    add = parser.add_argument
    add("stations", type=Path, metavar="STATIONS", help="the folder of the data")
    add("--download", action="store_true", help="first download the twenty stations into it")
    peer = "score SOILWAT2 too: its program, and the folder of its example"
    add("--soilwat2", type=Path, nargs=2, metavar=("EXECUTABLE", "EXAMPLE"), help=peer)
    add("--plot", type=Path, metavar="FILE", help="draw the figure")
    add("--fit", action="store_true", help="score fitted cases instead")
    add("--means", action="store_true", help="measure the effect of withholding tmin and tmax")
    options = parser.parse_args()
    if options.download:
        download(options.stations)
    if not (options.stations / "stations.csv").is_file():
        parser.error(f"{options.stations} has no stations.csv; add --download.")
    stations = pd.read_csv(options.stations / "stations.csv", index_col="name")
    with warnings.catch_warnings(action="ignore"):
        if options.fit:
            fitted(stations, options.stations)
        elif options.means:
            from_means(stations, options.stations)
        else:
            unfitted(stations, options)


if __name__ == "__main__":
    main()
