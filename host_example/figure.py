"""Rain, cover through the years, and cover down the slope."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from host_example.host import PLOTS_IN_SLOPE, Year
from host_example.plants import KINDS
from host_example.weather import DROUGHT

_COLOURS = ("tab:green", "tab:brown")


def draw(years: Sequence[Year], path: Path) -> None:
    """Lines are means over the plots, and bands hold the middle 80% of them."""
    figure = Figure(figsize=(10, 5), layout="constrained")
    axes = figure.subplot_mosaic(
        [["rain", "run-on"], ["time", "slope"]], width_ratios=[5, 2], height_ratios=[1, 2]
    )
    numbers, places = np.arange(len(years)) + 1, np.arange(PLOTS_IN_SLOPE) + 1
    axes["rain"].bar(numbers, [year.water["rain"].mean() for year in years])
    run_on = np.mean([year.water["run-on"] for year in years], axis=0)
    axes["run-on"].bar(places, run_on.reshape(-1, PLOTS_IN_SLOPE).mean(axis=0))

    covers = 100 * np.stack([year.cover for year in years], axis=1)
    for kind, colour, cover in zip(KINDS, _COLOURS, covers, strict=True):
        by_place = cover.mean(axis=0).reshape(-1, PLOTS_IN_SLOPE).T
        for name, x, values in (("time", numbers, cover), ("slope", places, by_place)):
            axes[name].plot(x, values.mean(axis=1), color=colour, label=kind)
            low, high = np.percentile(values, [10, 90], axis=1)
            axes[name].fill_between(x, low, high, color=colour, alpha=0.2, linewidth=0)
    if len(years) > DROUGHT.start:
        for name in ("rain", "time"):
            span = DROUGHT.start + 0.5, DROUGHT.stop + 0.5
            axes[name].axvspan(*span, color="0.9", zorder=0, label="drought")

    axes["rain"].set(ylabel="Rain (mm a year)")
    axes["run-on"].set(ylabel="Run-on (mm a year)")
    axes["time"].set(xlabel="Year", ylabel="Cover (%)", ylim=(0, None))
    axes["slope"].set(xlabel="Plot, from the top of the slope", ylabel="Mean cover (%)")
    axes["slope"].sharey(axes["time"])
    for upper, lower in (("rain", "time"), ("run-on", "slope")):
        axes[upper].sharex(axes[lower])
        axes[lower].xaxis.set_major_locator(MaxNLocator(integer=True))
    axes["time"].legend(frameon=False, ncols=3, loc="lower left")
    figure.savefig(path, dpi=100)
