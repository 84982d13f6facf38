"""A comparison's picture: for each variable, the series through time and a 1:1 plot."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gar_component.cli.plot import label_dates
from gar_component.readers.observations import FLUXES
from gar_component.study.compare import Series

_MOST_BANDS = 6  # more would make the picture too tall to read


def draw_comparison(
    path: Path,
    title: str,
    label: str,
    reference: Series,
    results: Mapping[str, Series],
    variables: list[str],
) -> None:
    """Draw `results` in colours, and the `reference`, called `label`, in black."""
    # Imported here so that runs without a plot do not wait for it.
    from matplotlib.figure import Figure

    bands = [name for name in variables if name.startswith("theta")]
    shown = bands[:: -(-len(bands) // _MOST_BANDS) or 1] + [n for n in variables if n not in bands]
    figure = Figure(figsize=(11, 1.0 + 2.1 * len(shown)), layout="constrained")
    grid = figure.subplots(len(shown), 2, width_ratios=(4, 1), squeeze=False)
    for name, (history, pairs) in zip(shown, grid, strict=True):
        _draw_history(history, name, reference, results)
        _draw_pairs(pairs, name, reference, results)
    grid[-1, 1].set_xlabel(label, parse_math=False)
    figure.suptitle(title, parse_math=False)
    legend = figure.legend(
        grid[0, 0].lines, [*results, label], loc="outside lower center", ncols=6, frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    figure.savefig(path, dpi=100)


def _draw_history(axes: Any, name: str, reference: Series, results: Mapping[str, Series]) -> None:
    """Fluxes are summed, over the intervals for which the reference has a value."""
    times = [time.replace(tzinfo=None) for time in reference.times]
    summed, gaps = name in (*FLUXES, "infiltration_mm"), np.isnan(reference.get(name))

    def curve(series: Series) -> Any:
        values = series.get(name)
        return np.cumsum(np.where(gaps, 0.0, values)) if summed else values

    for i, series in enumerate(results.values()):
        axes.plot(times, curve(series), color=_colour(i), linewidth=1.1)
    style = "." if gaps.any() else "--"
    axes.plot(times, np.where(gaps, np.nan, curve(reference)), f"k{style}", linewidth=1, ms=3)
    words = name.removesuffix("_mm").replace("_", " ") + (", summed" if summed else "") + " (mm)"
    if name.startswith("theta"):
        words = "θ, {}–{} cm".format(*name.removesuffix("cm").split("_")[1:])
    axes.set_ylabel(words)
    axes.margins(x=0.0)
    label_dates(axes)


def _draw_pairs(axes: Any, name: str, reference: Series, results: Mapping[str, Series]) -> None:
    truth = reference.get(name)
    # The first scheme is drawn last, so that the others do not hide it.
    for i, series in reversed(list(enumerate(results.values()))):
        axes.plot(truth, series.get(name), ".", color=_colour(i), markersize=3, rasterized=True)
    limits = [*axes.get_xlim(), *axes.get_ylim()]
    span = min(limits), max(limits)
    axes.plot(span, span, "k", linewidth=0.6)
    axes.set(xlim=span, ylim=span, aspect="equal")


def _colour(index: int) -> str:
    return f"C{index}" if index < 10 else ("navy", "gold", "teal", "lime")[index % 4]
