"""The plot of error against cost."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator

from benchmarks.years import Result, Year

_COLOURS = (
    "C3",
    "lightskyblue",
    "C0",
    "navy",
    "C2",
    "C8",
    "C9",
    "C4",
    "C6",
    "C1",
    "C5",
    "gold",
    "C7",
    "k",
)


def draw(path: Path, years: Sequence[Year], results: Mapping[str, Sequence[Result]]) -> None:
    """A large point for each model's median cost and mean error, and a small one for each year."""
    figure = Figure(figsize=(8.6, 5.2), layout="constrained")
    axes = figure.subplots()
    for i, (model, runs) in enumerate(results.items()):
        cost = np.array([1e3 * run.seconds for run in runs])
        error = np.array([100 * y.misplaced(r.losses) for y, r in zip(years, runs, strict=True)])
        colour, marker = _COLOURS[i % len(_COLOURS)], "os^Dv"[i % 5]
        axes.plot(cost, error, marker, color=colour, markersize=3, alpha=0.45)
        axes.plot(np.median(cost), error.mean(), marker, color=colour, ms=9, mec="k", label=model)
    axes.set(xscale="log", yscale="log", title="Error against Richards' equation, and cost")
    axes.set(
        xlabel="time for a year of hourly weather and results, on one core [ms]",
        ylabel="rain misplaced [%]",
    )
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3, which="both")
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)
