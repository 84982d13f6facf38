"""The two pictures of docs/fluxes.md."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from validation.fluxes.scores import MOST_MISSED, daily_et, daily_yield, water_years
from validation.fluxes.sites import Site

_MODEL, _ACROSS = "C3", 4


def draw_et(path: Path, runs: Sequence[tuple[Site, Any]], scores: Any) -> None:
    """Each tower's usual year, from the driest."""
    down = math.ceil(len(runs) / _ACROSS)
    figure = Figure(figsize=(11, 0.7 + 1.9 * down), layout="constrained")
    panels = figure.subplots(down, _ACROSS, sharex=True, sharey=True, squeeze=False).ravel()
    ordered = sorted(runs, key=lambda pair: pair[1]["precipitation_mm"].mean())
    for axes, (site, results) in zip(panels, ordered, strict=False):
        days = daily_et(site, results)
        usual = days.groupby(days.index.month).mean()
        seen, missed = usual["measured"], "with up to 35% more, for the energy that towers miss"
        axes.plot(seen, "k.-", linewidth=1, label="tower")
        axes.fill_between(usual.index, seen, MOST_MISSED * seen, color="0.87", label=missed)
        axes.plot(usual["model"], color=_MODEL, linewidth=2, label="gar")
        rain = 365.25 * results["precipitation_mm"].mean()
        axes.set_title(f"{site.name}, {site.land_cover}, {rain:,.0f} mm of rain", size=9)
        skill = f"daily R {scores.loc[site.name, 'R']:.2f}"
        axes.text(0.5, 0.96, skill, transform=axes.transAxes, ha="center", va="top", size=9)
        axes.set_xticks([1, 4, 7, 10], ["Jan", "Apr", "Jul", "Oct"])
    panels[0].set_ylim(0.0, 1.08 * panels[0].get_ylim()[1])
    for axes in panels[len(runs) :]:
        axes.set_visible(False)
    figure.supylabel("ET, mm/day", size=10)
    entries = panels[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=90)


def draw_yield(path: Path, runs: Sequence[tuple[Site, Any]], scores: Any) -> None:
    """Each basin's yield and quick flow, and every water year's yield."""
    figure = Figure(figsize=(11, 4.8), layout="constrained")
    whole, quick, yearly = figure.subplots(1, 3, width_ratios=(2, 2, 3))
    years = {site.name: water_years(daily_yield(site, results)) for site, results in runs}
    basins = sorted((site for site, _ in runs), key=lambda site: years[site.name]["rain"].mean())
    labels = [f"{s.name}, {s.land_cover}, {years[s.name]['rain'].mean():,.0f} mm" for s in basins]
    scores = scores.loc[[site.name for site in basins]]
    for axes, model, river, title in (
        (whole, "yield", "river", "Water yield"),
        (quick, "runoff", "river_quick", "Runoff and quick flow"),
    ):
        axes.barh(labels, scores[river], color="0.75", label="river")
        axes.plot(scores[model], labels, "o", color=_MODEL, label="gar", clip_on=False)
        axes.set(title=title, xlabel="% of the rain", ylim=(len(labels) - 0.4, -0.6))
        axes.tick_params(axis="y", labelsize=8, labelleft=axes is whole)
    quick.sharex(whole)
    quick.legend(frameon=False, loc="upper right")
    every = pd.concat(years) ** 0.5
    most = 1.03 * every[["model", "measured"]].max().max()
    yearly.axline((0, 0), slope=1, color="k", linewidth=0.8)
    yearly.plot(every["measured"], every["model"], ".", color=_MODEL, alpha=0.5)
    ticks = [0, 25, 100, 250, 500, 1000]
    for axis in (yearly.xaxis, yearly.yaxis):
        axis.set_ticks([tick**0.5 for tick in ticks], map(str, ticks))
    yearly.set(title="Yield of each water year", xlim=(0, most), ylim=(0, most))
    yearly.set(xlabel="river, mm (square-root scale)", ylabel="gar, mm")
    figure.savefig(path, dpi=90)
