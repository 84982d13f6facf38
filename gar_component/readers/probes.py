"""Measured water contents, at depths or in bands, and at any times."""

import datetime
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from gar_component.readers.frame import frame_table
from gar_component.readers.observations import checked_numbers
from gar_component.readers.text.layout import find_table
from gar_component.readers.text.numbers import decimal_marks, read_numbers
from gar_component.readers.text.sources import read_texts
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import read_rows, steady_clock
from gar_component.support.checks import located, require, show
from gar_component.weather.record import DAY
from gar_interfaces import Array, InputError

_HEADING = re.compile(r"theta[_ ]?(\d+\.?\d*)(?:[-_ ](\d+\.?\d*))?[_ ]?cm", re.IGNORECASE)


@attrs.frozen(eq=False)
class Probes:
    """The rows that lie within a run. Times are seconds since its start."""

    names: list[str]
    depths: Array
    """(probes, 2): top and bottom [m], which are the same for a probe at one depth."""
    opens: Array
    """(rows,): when each row's mean begins."""
    span: float
    """How long the means last. It is zero for readings at instants."""
    values: Array
    """(rows, probes). NaN is missing."""

    def among(self, rows: Any, probes: Any = slice(None)) -> "Probes":
        names, values = np.array(self.names)[probes].tolist(), self.values[rows][:, probes]
        return Probes(names, self.depths[probes], self.opens[rows], self.span, values)


def read_probes(
    source: Any,
    spelling: Spelling,
    run: tuple[datetime.datetime, datetime.datetime],
    base: float,
    instants: bool,
) -> Probes:
    """From a path or a DataFrame, for a `run` from one time to another in soil `base` [m] deep.

    Rows that all fall on midnight are the means of their dates, unless they are `instants`.
    """
    start, end = run
    with located(source if isinstance(source, Path) else "probes"):
        if isinstance(source, Path):
            table = find_table(read_texts(source, spelling), (), spelling)
        else:
            table = frame_table(source, spelling.time_headings)
            spelling = attrs.evolve(spelling, line="row")
        places, depths = _columns(table.header, base)
        lines, times, cells = read_rows(table, places.values(), spelling)
        dated = all(time.time() == datetime.time() for time in times)
        if dated:
            times = [time.replace(tzinfo=start.tzinfo) for time in times]
        opens = _seconds(times if dated else steady_clock(times, lines, spelling, False), start)
        span = DAY.total_seconds() * (dated and not instants)
        inside = (opens >= 0.0) & (opens + span <= (end - start).total_seconds())
        marks = decimal_marks({place: cells[place] for place in places.values()}, spelling)
        values = np.empty((inside.sum(), len(places)))
        for i, (name, place) in enumerate(places.items()):
            numbers = read_numbers(cells[place], lines, name, marks[place], spelling)
            values[:, i] = checked_numbers(numbers, name, lines, inside)
        if np.isnan(values).all():
            raise InputError(f"no value lies within the weather; give some from {start} to {end}.")

    if not inside.all():
        message = f"{(~inside).sum()} rows of the probes lie outside the weather, and are not used."
        warnings.warn(message, stacklevel=2)
    if odd := [h for i, h in enumerate(table.header) if "theta" in h.lower() and i not in cells]:
        message = f"the probes' {', '.join(odd)} are not used; name them like theta_5cm."
        warnings.warn(message, stacklevel=2)
    probes = Probes(list(places), np.array(depths), opens[inside], span, values)
    return probes.among(np.argsort(probes.opens, kind="stable"))


def _columns(
    header: Sequence[str], base: float
) -> tuple[dict[str, int], list[tuple[float, float]]]:
    """Each probe's place by its usual name, and its top and bottom [m]."""
    places, depths = dict[str, int](), []
    for place, match in enumerate(map(_HEADING.fullmatch, header)):
        if match is None:
            continue
        top, bottom = float(match[1]) / 100.0, float(match[2] or match[1]) / 100.0
        rising = match[2] is None or top + 1e-3 <= bottom
        remedy = f"give a depth, or two rising ones, within the soil's {base * 100:g} cm"
        require(rising and bottom <= base + 1e-9, "a column", match[0], remedy)
        name = f"theta_{'_'.join(f'{float(cm):.8g}' for cm in match.groups() if cm)}cm"
        require(name not in places, "a column", match[0], "give each depth once, as a mean")
        places[name] = place
        depths.append((min(top, base), min(bottom, base)))
    if not depths:
        raise InputError(
            f"no column is a water content, among {show(', '.join(header))}; name them like "
            "theta_5cm for a depth, or theta_0_30cm for a band."
        )
    return places, depths


def _seconds(times: Sequence[datetime.datetime], start: datetime.datetime) -> Array:
    zoned = start.tzinfo is not None
    remedy = f"give {'a' if zoned else 'no'} UTC offset, like the weather"
    require((times[0].tzinfo is not None) == zoned, "the first time", str(times[0]), remedy)
    return np.array([(time - start).total_seconds() for time in times])
