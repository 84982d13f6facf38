"""The plot of error against cost."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator

from benchmarks.years import Result, Year


def draw(path: Path, years: Sequence[Year], results: Mapping[str, Sequence[Result]]) -> None:
    """One point for each model and year. Hollow ones have no ET, whose law differs by model."""
    figure = Figure(figsize=(7, 4.6), layout="constrained")
    axes = figure.subplots()
    has_demand = np.array([year.reference is not None and year.reference[1] > 0 for year in years])
    for i, (model, runs) in enumerate(results.items()):
        cost = np.array([1e3 * run.seconds for run in runs])
        error = np.array([100 * y.misplaced(r.losses) for y, r in zip(years, runs, strict=True)])
        style = {"marker": "os^Dv"[i % 5], "linestyle": "", "color": f"C{i}"}
        axes.plot(cost[has_demand], error[has_demand], label=model, **style)  # type: ignore[arg-type]
        axes.plot(cost[~has_demand], error[~has_demand], fillstyle="none", **style)  # type: ignore[arg-type]
    axes.plot([], [], "o", color="grey", fillstyle="none", label="rain only, no ET")
    axes.set(xscale="log", yscale="log", title="Error against Richards' equation, and cost")
    axes.set(xlabel="time for a column-year on one core [ms]", ylabel="rain misplaced [%]")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(alpha=0.3, which="both")
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=110)
