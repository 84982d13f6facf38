"""A user's weather file: which series it offers, and those as a `Record`."""

import collections
import math
import re
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np

from gar_component.config.sections import Forcing, Series
from gar_component.readers.fixed_formats import read_fixed_format
from gar_component.readers.frame import frame_table
from gar_component.readers.gaps import close_gaps
from gar_component.readers.providers import Provider, by_headings, identify
from gar_component.readers.series import (
    KINDS,
    WATER,
    Conversion,
    Kind,
    conversion,
    read_scale,
    require_range,
)
from gar_component.readers.spacing import even_steps
from gar_component.readers.text.layout import find_table
from gar_component.readers.text.numbers import decimal_marks, read_numbers
from gar_component.readers.text.sources import read_texts
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import Rows, read_rows
from gar_component.support.checks import choose, show
from gar_component.weather.record import Record
from gar_interfaces import Array, InputError

STAMPS = ("start", "end")
_TRACE = re.compile(r"t|tr|trace|ip|<\s*0?[.,]\d+")
_NINES = re.compile(r"-?99+(\.9+)?")


class Column(NamedTuple):
    """Where a series is, and the units that the file states for it."""

    place: int
    units: str | None


def named_series(forcing: Forcing) -> dict[str, Series]:
    """The series whose columns the user has named."""
    return {name: getattr(forcing, name) for name in KINDS if getattr(forcing, name)}


class WeatherFile:
    """Opening it finds the table and what its headings mean. `flags` is for the messages.

    A pandas `frame` stands in for the file.
    """

    def __init__(self, forcing: Forcing, flags: bool = False, frame: Any = None) -> None:
        self._forcing, self._named = forcing, named_series(forcing)
        spelling = Spelling.of(forcing, flags)
        texts = read_texts(Path(forcing.file or ""), spelling) if frame is None else {}
        if fixed := read_fixed_format(texts.get("", "")):
            self.table, self.provider = fixed
        else:
            if frame is None:
                self.table = find_table(texts, [s.column for s in self._named.values()], spelling)
            else:
                self.table = frame_table(frame, spelling.time_headings)
                spelling = attrs.evolve(spelling, line="row")
            self.provider = identify(self.table) or Provider("", {})
        time = self.provider.time if spelling.time == "time" else spelling.time
        missing = (*spelling.missing, *self.provider.missing)
        self.spelling = attrs.evolve(spelling, time=time, missing=missing)
        self.offered = self._offered()
        """The columns that could hold each series."""
        self.traces = 0
        """Rows of rain that were a trace, and count as dry."""
        self._gap_note = self.provider.gap_note

    def read(self, names: Collection[str]) -> Record:
        """The series, with NaN where they are missing."""
        columns = {name: self.column(name) for name in names}
        dayl = self.table.find("dayl") if self.provider.daylight_means else []
        places = [column.place for column in columns.values()] + dayl
        rows = read_rows(self.table, places, self.spelling)
        start, step, row_places, note = even_steps(rows.times, rows.lines, self.spelling)
        self._gap_note = self.provider.gap_note + note
        marks = decimal_marks({place: rows.cells[place] for place in places}, self.spelling)
        values, length = {}, int(row_places.max()) + 1
        for name, column in columns.items():
            convert = self._conversion(name, column, step.total_seconds())
            series = self._values(name, column.place, rows, marks, convert, step.total_seconds())
            if column.place in self.table.find(*self.provider.daylight_means):
                series *= self._numbers(dayl[0], rows, marks) / 86400.0
            values[name] = np.full((1, length), np.nan)
            values[name][0, row_places] = series
        stamp = choose(
            self._forcing.stamp or self.provider.stamp, STAMPS, self.spelling.key("stamp")
        )
        return Record(start - step * (stamp == "end"), step, values, self.provider.station)

    def close_gaps(self, record: Record) -> Record:
        """Refuse a record's gaps, or fill them as the user has picked."""
        return close_gaps(record, self._forcing.fill, self.spelling.key("fill"), self._gap_note)

    def column(self, name: str) -> Column:
        """The one column of a series. The error says how to name it."""
        columns, header = self.offered.get(name, []), self.table.header
        if len(columns) > 1:
            fault = f"{' and '.join(show(header[c.place]) for c in columns)} could each be {name}"
        elif not columns:
            fault = f"no column is known to be {name}, among {', '.join(map(show, header[:60]))}"
        elif columns[0].units is None and getattr(self._named.get(name), "units", None) is None:
            fault = f"the file does not state the units of {show(header[columns[0].place])}"
        else:
            return columns[0]
        heading, units = header[columns[0].place] if columns else "NAME", KINDS[name].written
        example = f'forcing.{name} = {{ column = "{heading}", units = "{units}" }}'
        if self.spelling.flags:
            example = f'--series "{name}={heading}:{units}"'
        raise InputError(f"{fault}; give the column and its units, like {example}.")

    def _offered(self) -> dict[str, list[Column]]:
        meanings = by_headings(self.table)
        if self.provider.name:
            meanings = [(None, units) for _, units in meanings]
        for heading, meaning in self.provider.columns.items():
            for place in self.table.find(heading):
                meanings[place] = meaning
        offered: dict[str, list[Column]] = {}
        for place, (name, units) in enumerate(meanings):
            if name is not None:
                offered.setdefault(name, []).append(Column(place, units))
        for name, series in self._named.items():
            place = self.table.place(series.column, self._key(name, "column"))
            offered[name] = [Column(place, meanings[place][1])]
        return offered

    def _key(self, name: str, part: str) -> str:
        return f"the {part} of {name}" if self.spelling.flags else f"forcing.{name}.{part}"

    def _conversion(self, name: str, column: Column, step: float) -> Conversion:
        kind, series = KINDS[name], self._named.get(name, Series(column=""))
        scale = read_scale(series.scale, self._key(name, "scale"))
        heading, field = show(self.table.header[column.place]), self._key(name, "units")
        if series.units is None:
            return conversion(kind, str(column.units), step, f"the unit of {heading}", scale)
        convert = conversion(kind, series.units, step, field, scale)
        try:
            stated = conversion(kind, column.units or series.units, step, field)
        except InputError:
            return convert
        if scale == 1.0 and not math.isclose(stated.factor, convert.factor):
            message = (
                f'{field} is "{series.units}", though the file has {heading} in {column.units}.'
            )
            warnings.warn(message, stacklevel=2)
        return convert

    def _numbers(
        self, place: int, rows: Rows, marks: dict[int, str | None], zeros: Collection[str] = ()
    ) -> Array:
        heading = self.table.header[place]
        return read_numbers(
            rows.cells[place], rows.lines, heading, marks[place], self.spelling, zeros
        )

    def _values(
        self,
        name: str,
        place: int,
        rows: Rows,
        marks: dict[int, str | None],
        convert: Conversion,
        step: float,
    ) -> Array:
        kind, heading = KINDS[name], self.table.header[place]
        traces = set(self.provider.trace if kind.summed else ())
        if name == "precipitation" and isinstance(cells := rows.cells[place], list):
            counts = collections.Counter(cells)
            traces |= set(filter(_TRACE.fullmatch, map(str.casefold, counts)))
            self.traces = sum(n for cell, n in counts.items() if cell.casefold() in traces)
        numbers = self._numbers(place, rows, marks, traces)
        codes = [
            n for n in np.unique(numbers[abs(numbers) >= 99]) if _is_code(n, kind, convert, step)
        ]
        numbers[np.isin(numbers, codes)] = np.nan
        values, remedy = convert(numbers), f"list it in {self.spelling.key('missing')}"
        require_range(
            kind,
            values,
            numbers,
            lambda i: f"{heading} on {self.spelling.line} {rows.lines[i]}",
            remedy,
        )
        # The world's record falls lie near 422 mm × (hours)^0.475.
        if name == "precipitation" and (values * step > 0.422 * (step / 3600.0) ** 0.475).any():
            row = int(np.nanargmax(values))
            warnings.warn(
                f"{heading} on {self.spelling.line} {rows.lines[row]} is {numbers[row]:g}, more "
                f"than has ever been measured in that time; check its units, or {remedy}.",
                stacklevel=2,
            )
        return values


def _is_code(number: float, kind: Kind, convert: Conversion, step: float) -> bool:
    """-999 and its like stand for no value, unless they can be one: -99 tenths of a degree."""
    if not _NINES.fullmatch(f"{number:.7g}"):
        return False
    value = number * convert.factor + convert.offset
    if kind.units == "degC" and number == -99 and convert.factor < 0.5:
        return False
    return number < 0 or value > kind.high or (kind is WATER and value * step > 0.9)
