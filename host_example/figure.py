"""Rain, the depth that it reached, and cover: through the years, and down the slope."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from gar_interfaces import Array
from host_example.host import PLOTS_IN_SLOPE, Year
from host_example.plants import KINDS, LAYERS_CM, ROOTS
from host_example.weather import DROUGHT

_COLOURS = ("tab:green", "tab:brown")


def draw(years: Sequence[Year], path: Path) -> None:
    """Lines and bars are means over the plots. Bands and whiskers hold the middle 80% of them."""
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    axes = figure.subplot_mosaic(
        [["rain", "run-on"], ["depth", "slope depth"], ["time", "slope"]],
        width_ratios=[5, 2],
        height_ratios=[1, 1.7, 1.7],
    )
    numbers, places = np.arange(len(years)) + 1, np.arange(PLOTS_IN_SLOPE) + 1
    axes["rain"].bar(numbers, [year.water["rain"].mean() for year in years], label="rain")
    drainage = [year.water["drainage"].mean() for year in years]
    axes["rain"].bar(numbers, drainage, color="navy", label="drainage")
    run_on = np.mean([year.water["run-on"] for year in years], axis=0)
    axes["run-on"].bar(places, run_on.reshape(-1, PLOTS_IN_SLOPE).mean(axis=0))

    wetted = 100 * np.array([year.wetted for year in years])
    _draw_wetting(axes["depth"], axes["slope depth"], wetted)

    covers = 100 * np.stack([year.cover for year in years], axis=1)
    for kind, colour, cover in zip(KINDS, _COLOURS, covers, strict=True):
        by_place = cover.mean(axis=0).reshape(-1, PLOTS_IN_SLOPE).T
        for name, x, values in (("time", numbers, cover), ("slope", places, by_place)):
            axes[name].plot(x, values.mean(axis=1), color=colour, label=kind)
            low, high = np.percentile(values, [10, 90], axis=1)
            axes[name].fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
    if len(years) > DROUGHT.start:
        for name in ("rain", "depth", "time"):
            span = DROUGHT.start + 0.5, DROUGHT.stop + 0.5
            label = "drought" if name == "time" else None
            axes[name].axvspan(*span, color="0.9", zorder=0, label=label)

    axes["rain"].set(ylabel="Water (mm a year)", ymargin=0.25)
    axes["rain"].legend(frameon=False, ncols=2, loc="upper right", borderaxespad=0.1)
    axes["run-on"].set(ylabel="Run-on (mm a year)")
    axes["time"].set(xlabel="Year", ylabel="Cover (%)", ylim=(0, None))
    axes["slope"].set(xlabel="Plot, from the top of the slope", ylabel="Mean cover (%)")
    axes["slope"].sharey(axes["time"])
    for *uppers, lower in (("rain", "depth", "time"), ("run-on", "slope depth", "slope")):
        for upper in uppers:
            axes[upper].sharex(axes[lower])
        axes[lower].xaxis.set_major_locator(MaxNLocator(integer=True))
    axes["time"].legend(frameon=False, ncols=3, loc="lower left")
    figure.savefig(path, dpi=100)


def _draw_wetting(by_year: Axes, by_place: Axes, wetted: Array) -> None:
    """`wetted` [cm] is (years, plots). Where there was no front it is NaN: unknown, and not 0."""
    slopes = np.ma.masked_invalid(wetted).mean(axis=0).filled(np.nan).reshape(-1, PLOTS_IN_SLOPE).T
    base = sum(LAYERS_CM)
    grass_roots = np.cumsum(LAYERS_CM)[ROOTS[0, 0] > 0.0].max()
    for axes, rows in ((by_year, wetted), (by_place, slopes)):
        for x, row in enumerate(rows, 1):
            if len(known := row[~np.isnan(row)]):
                axes.bar(x, known.mean(), color="lightskyblue")
                axes.vlines(x, *np.percentile(known, [10, 90]), color="0.25", linewidth=1)
        axes.axhline(grass_roots, color=_COLOURS[0], linestyle="--", label="end of grass roots")
        axes.axhline(base, color="0.25", linewidth=1, label="base of the soil")
        axes.set(ylim=(1.17 * base, 0), yticks=range(0, base + 1, 30))
    by_year.set(ylabel="Deepest front of\nthe year's rain (cm)")
    by_place.set(ylabel="Mean of the years (cm)")
    by_year.legend(frameon=False, ncols=2, loc="lower left", borderaxespad=0.1)
    if np.isnan(wetted).all():
        by_year.text(0.5, 0.85, "No wetting fronts", ha="center", transform=by_year.transAxes)
