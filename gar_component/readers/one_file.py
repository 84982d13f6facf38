"""One file or DataFrame of weather: its table, what the headings mean, and its checked values."""

import contextlib
import datetime
import math
import re
import warnings
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from gar_component.config.sections import Forcing, Series
from gar_component.readers import ghcn
from gar_component.readers.columns import Columns, open_table
from gar_component.readers.headings import Column, offered_columns
from gar_component.readers.providers import matching
from gar_component.readers.rules import WITHOUT_DAYLIGHT, Rule, is_as_measured
from gar_component.readers.series import KINDS, conversion
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import choose, show
from gar_component.weather.record import DAY, Record
from gar_interfaces import Array, InputError

STAMPS = ("start", "end")
_GAP_FILLED = re.compile(r"(?i)(ta|tair)_f|.*_f_?qc|(p|precip|rain|rg|sw_in|rh|vpd|ws|nee|le)_f")
_HOTTEST = 50.0  # [°C] in any ordinary record


class OneFile:
    """Opening it finds the table. `source` is a path, or a pandas DataFrame."""

    def __init__(
        self, source: Any, forcing: Forcing, named: Mapping[str, Series], flags: bool
    ) -> None:
        self._forcing, self._named = forcing, named
        headings, spelling = [s.column for s in named.values()], Spelling.of(forcing, flags)
        self.table, self.provider, self.spelling = open_table(source, headings, spelling)
        self.station = self.provider.station_of(self.table)
        self._daylight = matching(self.table, self.provider.daylight or "(?!)")
        self.offered: dict[str, list[Column]] = {}
        self.rows = 0
        """From its first time to its last, once it has been read."""
        self.traces = 0
        """Rows of rain that were a trace, and count as dry."""
        self.gap_note = self.provider.gap_note
        self.rules: dict[str, Rule] = {}
        """Of the series that have been read."""

    def offer(self, named: Collection[str]) -> dict[str, list[Column]]:
        """The columns that could hold each series, with the user's for those `named`."""
        places = {n: self.table.place(self._named[n].column, self._key(n, "column")) for n in named}
        found = offered_columns(self.table, self.provider, places)
        self.offered = {n: c for n, c in found.items() if n in named or n not in self._named}
        return self.offered

    def column(self, name: str) -> Column:
        """The one column of a series. The error says how to name it."""
        columns, header = self.offered.get(name, []), self.table.header
        if len(columns) > 1:
            fault = f"{' and '.join(show(header[c.place]) for c in columns)} could each be {name}"
        elif not columns:
            fault = f"no column is known to be {name}, among {', '.join(map(show, header[:60]))}"
        elif columns[0].units is None and self._series(name).units is None:
            fault = f"the file does not state the units of {show(header[columns[0].place])}"
        elif self._over_daylight(name, columns[0]) and not self._daylight:
            raise InputError(f"{show(header[columns[0].place])} {WITHOUT_DAYLIGHT}.")
        else:
            return columns[0]
        example = self._example(name, header[columns[0].place] if columns else "NAME")
        raise InputError(f"{fault}; give the column and its units, like {example}.")

    def read(self, names: Collection[str]) -> Record:
        """The series, with NaN where they are missing, and with running totals as they stand."""
        columns = {name: self.column(name) for name in names}
        several = [matching(self.table, heading) for heading in self.provider.several_days]
        places = sum(several, [column.place for column in columns.values()] + self._daylight)
        cells = Columns(self.table, self.provider, self.spelling, places, visits=False)
        self.gap_note = self.provider.gap_note + cells.steps.note
        start, step, _, self.rows, _, self.utc_offsets = cells.steps
        closing = step < DAY and any(series.accumulated for series in self._named.values())
        stamp = self._forcing.stamp or ("end" if closing else self.provider.stamp)
        start -= step * (choose(stamp, STAMPS, self.spelling.key("stamp")) == "end")
        record = Record(start, step, {}, self.station)
        for name, column in columns.items():
            self.rules[name] = self._rule(name, column, step)
            record.values[name] = self._values(name, column, cells)
        self._question_fahrenheit(columns, cells)
        if "precipitation" in columns and several:
            self._add_totals(record, cells, *several)
        return record

    def _values(self, name: str, column: Column, cells: Columns) -> Array:
        rule, place = self.rules[name], column.place
        traces = set(self.provider.trace if KINDS[name].summed else ())
        if name == "precipitation":
            traces, self.traces = cells.traces(place, traces)
        numbers = cells.numbers(place, traces)
        if self._over_daylight(name, column):
            lit = cells.numbers(self._daylight[0]) / DAY.total_seconds()
            numbers = rule.over_whole_day(numbers, lit)
        remedy, steps = f"list it in {self.spelling.key('missing')}", cells.steps.places
        return rule.screen(numbers[None], lambda i: cells.where(place, [*steps].index(i)), remedy)

    def _add_totals(
        self, record: Record, cells: Columns, ends: list[int], spans: list[int]
    ) -> None:
        """Rain that was measured only after several days would else be lost in their gap."""
        rule = self.rules["precipitation"]
        for place in ends:
            totals = cells.numbers(place)
            lost = rule.is_missing(totals) | (totals < 0.0)
            totals = np.where(lost, np.nan, rule.convert(totals))
            if (given := ~np.isnan(totals)).any():
                days = cells.numbers(spans[0]) if spans else np.zeros(len(totals))
                rain = record.values["precipitation"]
                rain[0] = ghcn.spread_totals(rain[0], totals, days)
                depth = 1e3 * record.step.total_seconds() * np.nansum(totals)
                warnings.warn(
                    f"{self.table.header[place]} has {depth:.1f} mm in totals of several days, "
                    f"each shared among its days. They end {record.list_dates(given[None])}.",
                    stacklevel=2,
                )

    def _question_fahrenheit(self, columns: Mapping[str, Column], cells: Columns) -> None:
        """Flux towers end a heading with _F where its gaps are filled. Warm days settle it."""
        header = self.table.header
        ending_in_f = {
            name: column.place
            for name, column in columns.items()
            if column.by_ending and header[column.place][-2:] in ("_F", "_f")
            if self._series(name).units is None
        }
        values = [cells.numbers(place) for place in ending_in_f.values()]
        if not values or any(((v > _HOTTEST) & (v < 140.0)).any() for v in values):
            return
        name, place = next(iter(ending_in_f.items()))
        doubt = f"the F of {show(header[place])} could mean Fahrenheit or that gaps are filled"
        remedy = f"give its units, like {self._example(name, header[place])} or degF."
        if any(map(_GAP_FILLED.fullmatch, header)):
            raise InputError(f"{doubt}; {remedy}")
        warnings.warn(f"{doubt}, and it is read as Fahrenheit; to be sure, {remedy}", stacklevel=2)

    def _rule(self, name: str, column: Column, step: datetime.timedelta) -> Rule:
        series, heading = self._series(name), show(self.table.header[column.place])
        if series.units is None:
            return Rule.of(name, series, str(column.units), step, f"the unit of {heading}")
        rule = Rule.of(name, series, series.units, step, field := self._key(name, "units"))
        if column.units and not column.by_ending and np.array_equal(series.scale, 1.0):
            with contextlib.suppress(InputError):
                stated = conversion(KINDS[name], column.units, step.total_seconds(), field)
                if not math.isclose(stated.factor, rule.convert.factor):
                    has = f"the file has {heading} in {column.units}"
                    warnings.warn(f'{field} is "{series.units}", though {has}.', stacklevel=2)
        return rule

    def _over_daylight(self, name: str, column: Column) -> bool:
        if name != "solar_radiation" or not self.provider.daylight:
            return False
        own = (name, column.place) in (found[:2] for found in self.provider.columns(self.table))
        return own and is_as_measured(self._series(name), column.units)

    def _series(self, name: str) -> Series:
        return self._named.get(name, Series(column=""))

    def _key(self, name: str, part: str) -> str:
        return f"the {part} of {name}" if self.spelling.flags else f"forcing.{name}.{part}"

    def _example(self, name: str, heading: str) -> str:
        if self.spelling.flags:
            return f'--series "{name}={heading}:{KINDS[name].written}"'
        return f'forcing.{name} = {{ column = "{heading}", units = "{KINDS[name].written}" }}'
