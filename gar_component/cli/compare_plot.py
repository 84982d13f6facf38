"""A comparison's picture: for each variable, the series through time and a 1:1 plot."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from gar_component.readers.observations.totals import TOTALS
from gar_component.study.compare import Pairs, Series
from gar_component.study.plot import label_dates
from gar_interfaces import Array

_MOST_BANDS = 6  # more would make the picture too tall to read
_FEW = 30  # values, which get larger dots


def draw_comparison(
    path: Path,
    title: str,
    label: str,
    start: datetime.datetime,
    variables: Mapping[str, Pairs],
    results: Mapping[str, Series],
) -> None:
    """Draw `results` in colours, and the reference, called `label`, in black."""
    # Imported here so that runs without a plot do not wait for it.
    from matplotlib.figure import Figure

    bands = [name for name in variables if name.startswith("theta")]
    shown = bands[:: -(-len(bands) // _MOST_BANDS) or 1] + [n for n in variables if n not in bands]
    figure = Figure(figsize=(11, 1.0 + 2.1 * len(shown)), layout="constrained")
    grid = figure.subplots(len(shown), 2, width_ratios=(4, 1), squeeze=False)
    for name, (history, pairs) in zip(shown, grid, strict=True):
        _draw_history(history, name, start, variables[name], results)
        _draw_pairs(pairs, variables[name])
    grid[-1, 1].set_xlabel(label if len(label) < 24 else "measured", parse_math=False)
    figure.suptitle(title, parse_math=False)
    legend = figure.legend(
        grid[0, 0].lines, [*results, label], loc="outside lower center", ncols=6, frameon=False
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    figure.savefig(path, dpi=100)


def _draw_history(
    axes: Any, name: str, start: datetime.datetime, pairs: Pairs, results: Mapping[str, Series]
) -> None:
    """Fluxes are summed, over the periods for which the reference has a value."""

    def clock(seconds: Array) -> Any:
        return np.datetime64(start.replace(tzinfo=None), "us") + np.rint(1e6 * seconds).astype(int)

    summed, (opens, ends) = name in TOTALS, pairs.windows.T
    for i, (scheme, series) in enumerate(results.items()):
        times, values = series.times, series.get(name)
        if summed:
            times, after = np.r_[0.0, pairs.windows.ravel()], np.cumsum(pairs.modelled[scheme])
            values = np.r_[0.0, np.c_[after - pairs.modelled[scheme], after].ravel()]
        axes.plot(clock(times), values, color=_colour(i), linewidth=1.1)
    # A line through a few visits would pass for the course between them.
    style = "--" if len(ends) >= len(series.times) - 1 else "."
    times, values = (opens + ends) / 2.0, pairs.reference
    if summed:
        times, values = ends, np.cumsum(values)
    size = 3 if len(ends) >= _FEW else 7
    axes.plot(clock(times), values, f"k{style}", linewidth=1, ms=size, clip_on=False)
    axes.set_xlim(clock(series.times[[0, -1]]))
    axes.set_ylabel(axis_label(name, ", summed" * summed))
    label_dates(axes)


def axis_label(name: str, note: str = "") -> str:
    """A column of observations in words. The `note` comes before the unit of an amount."""
    if name.startswith("theta"):
        return f"θ, {'–'.join(name.removesuffix('cm').split('_')[1:])} cm"
    return f"{'ET' if name == 'et_mm' else name[:-3].replace('_', ' ')}{note} (mm)"


def _draw_pairs(axes: Any, pairs: Pairs) -> None:
    size = 3 if len(pairs.reference) >= _FEW else 7
    # The first scheme is drawn last, so that the others do not hide it.
    for i, values in reversed(list(enumerate(pairs.modelled.values()))):
        axes.plot(pairs.reference, values, ".", color=_colour(i), ms=size, rasterized=True)
    limits = [*axes.get_xlim(), *axes.get_ylim()]
    span = min(limits), max(limits)
    axes.plot(span, span, "k", linewidth=0.6)
    axes.set(xlim=span, ylim=span, aspect="equal")
    axes.locator_params(nbins=3)


def _colour(index: int) -> str:
    return f"C{index}" if index < 10 else ("navy", "gold", "teal", "lime")[index % 4]
