"""A weather record at an even step, and its reader for CSV files."""

import collections
import datetime
import itertools
import math
from pathlib import Path
from typing import NamedTuple

import attrs
import numpy as np

from gar_component.checks import located, refuse, require, show
from gar_component.config.sections import Forcing, Series
from gar_component.csvtext import read_rows, read_time
from gar_component.files import read_text
from gar_component.units import to_si
from gar_component.weather.forcing import MAX_RATE, RATES
from gar_interfaces import Array, InputError


@attrs.frozen(eq=False)
class Weather:
    """Rates [m/s] by input name, each holding from its row's time for one step."""

    start: datetime.datetime
    step: datetime.timedelta
    rates: dict[str, Array]

    @property
    def rows(self) -> int:
        return len(next(iter(self.rates.values())))


class Column(NamedTuple):
    """One series of a file."""

    field: str  # the key or flag that names it
    heading: str
    factor: float  # to metres, or to metres per second
    per_row: bool  # it is a depth, and not a rate


def read_weather(forcing: Forcing) -> Weather:
    """The series that `[forcing]` names."""
    series: dict[str, Series] = {n: getattr(forcing, n) for n in RATES if getattr(forcing, n)}
    if not series:
        raise InputError(f"forcing names no series; give at least one of {', '.join(RATES)}.")
    columns = {
        name: Column(f"forcing.{name}.column", entry.column, *_conversion(entry, f"forcing.{name}"))
        for name, entry in series.items()
    }
    with located(f"forcing.file {forcing.file}"):
        return read_record(read_text(Path(forcing.file)), forcing.time, "forcing.time", columns)


def read_record(text: str, time: str, time_field: str, columns: dict[str, Column]) -> Weather:
    """Rates by name from CSV text. The last row lasts as long as the others."""
    wanted = {time_field: time} | {column.field: column.heading for column in columns.values()}
    lines, times, values = [], [], []
    for line, (stamp, *cells) in read_rows(text, wanted):
        lines.append(line)
        times.append(read_time(stamp, f"{time} on line {line}"))
        pairs = zip(cells, columns.values(), strict=True)
        values.append([_amount(cell, column.heading, line) for cell, column in pairs])
    step = _even_step(times, lines)

    rates = {}
    for (name, column), amounts in zip(columns.items(), np.array(values).T, strict=True):
        rates[name] = amounts * (column.factor / (step.total_seconds() if column.per_row else 1.0))
        row = int(np.argmax(amounts))
        field = f"{column.heading} on line {lines[row]}"
        require(rates[name][row] <= MAX_RATE, field, amounts[row], "check it and its units")
    return Weather(times[0], step, rates)


def _conversion(series: Series, field: str) -> tuple[float, bool]:
    """What a cell is multiplied by, and whether that gives a depth per row or else a rate."""
    scale = to_si(series.scale, "1", f"{field}.scale")
    remedy = "give one number that is not negative"
    require(scale.ndim == 0 and scale >= 0.0, f"{field}.scale", series.scale, remedy)
    for units in ("m", "m/s"):
        try:
            return float(scale * to_si(f"1 {series.units}", units, field)), units == "m"
        except InputError:
            continue
    remedy = 'give a depth per row, like "mm", or a rate, like "mm/h"'
    raise refuse(f"{field}.units", series.units, remedy)


def _amount(text: str, column: str, line: int) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0.0 <= value < math.inf:
        remedy = "give a number that is not negative, as missing values are never filled in"
        raise refuse(f"{column} on line {line}", text, remedy)
    return value


def _even_step(times: list[datetime.datetime], lines: list[int]) -> datetime.timedelta:
    """The time between rows, which must be the same throughout."""
    require(len(times) >= 2, "the number of rows", len(times), "give two or more, to set the step")
    for time, line in zip(times, lines, strict=True):
        if (time.tzinfo is None) != (times[0].tzinfo is None):
            remedy = "give a UTC offset on every row or on none"
            raise refuse(f"the time on line {line}", str(time), remedy)
    steps = [later - earlier for earlier, later in itertools.pairwise(times)]

    def fault(row: int, remedy: str) -> InputError:
        field = f"the time on line {lines[row + 1]}"
        return refuse(field, str(times[row + 1]), f"it follows {show(str(times[row]))}, {remedy}")

    for row, step in enumerate(steps):
        if step <= datetime.timedelta(0):
            raise fault(row, "a backward or repeated step, so sort the rows and remove duplicates")
    counts = collections.Counter(steps)
    usual = min(counts, key=lambda step: (-counts[step], step))
    for row, step in enumerate(steps):
        if step > usual:
            raise fault(row, f"a gap in rows that are {usual} apart, so add the missing rows")
        if step < usual:
            raise fault(row, f"while the other rows are {usual} apart, so space them evenly")
    return usual
