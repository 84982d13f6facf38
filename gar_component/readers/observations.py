"""A table of observations, with a `time` column and any of the columns that a run writes."""

import re
import warnings
from collections.abc import Mapping, Sequence
from datetime import datetime
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.text.layout import find_table
from gar_component.readers.text.numbers import decimal_marks, read_numbers
from gar_component.readers.text.sources import read_texts
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import read_rows, steady_clock
from gar_component.support.checks import located, refuse, require
from gar_interfaces import Array, InputError

FLUXES = ("runoff_mm", "evaporation_mm", "transpiration_mm", "drainage_mm")

Bands = Mapping[str, tuple[float, float]]
"""The top and bottom [m] of each band of water content, by name."""

_DEPTHS = ("storage_mm", "ponded_mm", "snow_mm", "water_table_depth_mm", "infiltration_mm", *FLUXES)
_SIGNED = ("infiltration_mm", "drainage_mm")
_BAND = re.compile(r"theta_(\d+\.?\d*)_(\d+\.?\d*)cm")
_CODES = (-99.0, -999.0, -9999.0, -99999.0)  # what providers write for a missing value


def read_observations(
    path: Path, bounds: list[datetime], base: float, spelling: Spelling
) -> tuple[dict[str, Array], Bands]:
    """The observations at the ends of a run's intervals, and the bands of those of θ.

    `bounds` are the run's start and then those ends. `base` is the profile's depth [m].
    """
    times = bounds[1:]
    with located(path):
        table = find_table(read_texts(path, spelling), _DEPTHS, spelling)
        header = [heading.lower() for heading in table.header]
        bands = _bands(header, base)
        names = [name for name in header if name in bands or name in _DEPTHS]
        if not names:
            raise InputError(
                f"no column can be compared; name one like theta_0_10cm, or {', '.join(_DEPTHS)}."
            )
        places = {name: table.place(name, f"column {name}") for name in names}
        lines, stamps, cells = read_rows(table, places.values(), spelling)
        stamps = steady_clock(stamps, lines, spelling, by_day=not (bounds[1] - bounds[0]).seconds)
        slots = np.array(_slots(stamps, lines, bounds))
        marks = decimal_marks({place: cells[place] for place in places.values()}, spelling)
        values = {name: np.full(len(times), np.nan) for name in names}
        for name, place in places.items():
            numbers = read_numbers(cells[place], lines, name, marks[place], spelling)
            values[name][slots[slots >= 0]] = checked_numbers(numbers, name, lines, slots >= 0)
        if np.isnan(list(values.values())).all():
            raise InputError(f"no value lies in the run; give some from {times[0]} to {times[-1]}.")

    if outside := (slots < 0).sum():
        warnings.warn(f"{path}: rows outside the run are not used: {outside}.", stacklevel=2)
    if unused := [name for i, name in enumerate(table.header) if name and i not in cells]:
        warnings.warn(f"{path}: columns that are not compared: {', '.join(unused)}.", stacklevel=2)
    return values, bands


def _bands(header: list[str], base: float) -> Bands:
    bands = {}
    for match in filter(None, map(_BAND.fullmatch, header)):
        top, bottom = float(match[1]) / 100.0, float(match[2]) / 100.0
        remedy = f"give two rising depths within the profile's {base * 100:g} cm"
        within = top + 1e-5 <= min(bottom, base) and bottom <= base + 1e-9
        require(within, "a column", match[0], remedy)
        bands[match[0]] = top, min(bottom, base)
    return bands


def _slots(stamps: Sequence[datetime], lines: Sequence[int], bounds: list[datetime]) -> list[int]:
    """The interval that each row ends, or −1 outside the run."""
    start, *ends = bounds
    places, seen, slots = {end: i for i, end in enumerate(ends)}, set(), []
    for time, line in zip(stamps, lines, strict=True):
        field, zoned = f"time on line {line}", ends[0].tzinfo is not None
        remedy = f"give {'a' if zoned else 'no'} UTC offset, like the weather"
        require((time.tzinfo is not None) == zoned, field, str(time), remedy)
        require(time not in seen, field, str(time), "give each time only once")
        seen.add(time)
        remedy = f"the run's intervals end every {ends[0] - start}, so set output.interval to suit"
        require(time in places or not start < time <= ends[-1], field, str(time), remedy)
        slots.append(places.get(time, -1))
    return slots


def checked_numbers(
    numbers: Array, name: str, lines: Sequence[int], used: NDArray[np.bool_]
) -> Array:
    """The numbers of the rows that are used, with NaN for the usual codes."""
    numbers = np.where(np.isin(numbers, _CODES), np.nan, numbers)
    low, high, wanted = 0.0, 1.0, "a volume fraction from 0 to 1"
    if name in _DEPTHS:
        low, high, wanted = -1e6 if name in _SIGNED else 0.0, 1e6, "a depth of water in mm"
    for row in np.flatnonzero(used & ((numbers < low) | (numbers > high)))[:1]:
        remedy = f"give {wanted}, or leave the cell empty"
        raise refuse(f"{name} on line {lines[row]}", f"{numbers[row]:g}", remedy)
    return numbers[used]
