"""The rows of a table of observations, in order and on the clock of a run."""

import datetime
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.columns import Columns, open_table
from gar_component.readers.observations import columns
from gar_component.readers.observations.periods import Timing
from gar_component.readers.observations.stated import find_stated, settle_ends, stated_times
from gar_component.readers.observations.totals import HEADINGS, TOTALS, millimetres
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import all_midnight, steady_clock
from gar_component.weather.record import Weather
from gar_component.weather.storms import DAY
from gar_interfaces import Array, InputError


class Extent(NamedTuple):
    """The run that observations are set against."""

    weather: Weather
    bounds: Array  # of its output intervals [s]
    base: float  # the soil's depth [m]


class Choices(NamedTuple):
    """What the user has said of the observations. These are the arguments of `fit`."""

    use: Sequence[str] = ()
    by: str | None = None
    stamp: str | None = None
    instants: bool = False
    fitting: bool = False
    """A fit takes no stores, and beside probes it takes fluxes only if it is told to."""


def option(how: Spelling, name: str, value: str) -> str:
    """One of the `Choices`, as the user would write it."""
    return f"--{name} {value}" if how.flags else f'{name}="{value}"'


class Sheet:
    """The water contents, stores and totals of a path or a DataFrame.

    Midnights are dates whatever their offset, unless they may be the ends that `gar run` writes.
    """

    def __init__(self, source: Any, how: Spelling, run: Extent, choices: Choices) -> None:
        self._amounts = amounts = TOTALS if choices.fitting else columns.AMOUNTS
        table, self.provider, how = open_table(source, (*amounts, *HEADINGS), how)
        self._label = str(source) if (in_file := isinstance(source, Path)) else "probes"
        self._columns = columns.find_columns(table, run.base, amounts, choices.use, choices.fitting)
        self.names = [column.name for column in self._columns.values()]
        self.depths = np.array([column.depths for column in self._columns.values()])
        self.has_totals = not set(TOTALS).isdisjoint(self.names)
        self.stated = stated = find_stated(table, how) if self.has_totals else None
        self.table, self._how, self._run, self._choices = table, how, run, choices
        probes = [p for p, column in self._columns.items() if column.name not in TOTALS]
        labels = (" ".join([table.header[p], *table.below(p)]) for p in probes)
        sampled = all(re.search(self.provider.instants, label) for label in labels)
        self.instants = choices.instants or sampled
        dating = stated.how if stated else how
        self._cells = Columns(table, self.provider, dating, [*self._columns], visits=True)
        rows = self._cells.rows
        times, self._ends = stated_times(table, rows, stated) if stated else (rows.times, {})
        self._rows, self.dated = rows._replace(times=times), all_midnight(times)
        timed = [table.header[place].lower() for place in rows.cells.keys() - self._columns]
        self._headed_time = in_file and timed == ["time"]
        probes_alone = choices.fitting and not self.has_totals
        self._as_days = probes_alone or choices.stamp == "start" or not self._headed_time
        seconds = self._seconds(rows.lines, times)
        self._order = np.argsort(seconds, kind="stable")
        self.times: Array = seconds[self._order]
        """Seconds since the run's start."""

    def stated_periods(self) -> tuple[Array, str]:
        """(rows, 2), with NaN for an end that is blank; and how they are taken, in words."""
        lines, ends = np.array(self._rows.lines)[self._order].tolist(), list(self._ends.values())
        seconds = dict(zip(self._ends, self._seconds(list(self._ends), ends), strict=True))
        periods = np.c_[self.times, [seconds.get(line, np.nan) for line in lines]]
        last_days = {"start": True, "end": False}.get(self._choices.stamp or "")
        if not (self.dated and all_midnight(ends) and self.stated and self.stated.end is not None):
            last_days = False
        daily = self._run.weather.step.total_seconds() == DAY
        periods, self._lasted, words = settle_ends(periods, last_days, daily)
        rows, fault = np.flatnonzero(~np.isnan(self._lasted)), self._how.fault
        for row in rows[self._lasted[rows] <= 0.0][:1]:
            end = self._ends[lines[row]]
            raise fault("the end", lines[row], end, "give one after that row's start")
        for row in rows[1:][periods[rows[1:], 0] < periods[rows[:-1], 1]][:1]:
            remedy = f"a total is {words}, and the last has not ended, so join the two in one row"
            raise fault("the start", lines[row], self._rows.times[self._order[row]], remedy)
        return periods, f"Each total is {words}."

    def timing(self) -> Timing:
        """The times, of which no two may be the same, and how they were written."""
        lines, times, _ = self._rows
        for row in self._order[1:][np.diff(self.times) == 0.0][:1].tolist():
            remedy = "give each time only once, or --time-zone if the clocks went back then"
            raise self._how.fault("the time", lines[row], times[row], remedy)
        dates = np.array([t.date() for t in times], "M8[D]")[self._order] if self.dated else None
        return Timing(self.times, self._run.bounds, dates, self._headed_time)

    def values(self, windows: Sequence[Array]) -> tuple[Array, NDArray[np.bool_]]:
        """(rows, names), and which rows to keep: those with one of their `windows` in the run."""
        lines, how, order = self._rows.lines, self._how, self._order
        inside = np.array([((w >= 0.0) & (w <= self._run.bounds[-1])).all(axis=1) for w in windows])
        values, ordered = np.empty(inside.T.shape), np.array(lines)[order].tolist()
        outside = np.zeros(len(order), bool)
        for i, (place, column) in enumerate(self._columns.items()):
            numbers, lasts = self._cells.given(place)[order], np.diff(windows[i])[:, 0]
            used = inside[i] | np.isnan(lasts)
            values[:, i] = columns.checked_numbers(numbers, column, ordered, used, how)
            for row in np.flatnonzero(np.isnan(lasts) & ~np.isnan(values[:, i]))[:1]:
                value = f"{numbers[row]:g}"
                raise how.fault(column.heading, ordered[row], value, "give that row an end")
            if column.units and column.units != "mm":
                lasted = self._lasted if self.stated else lasts
                values[inside[i], i] *= millimetres(column.units, lasted[inside[i]])
            outside |= ~used
        self._tell_of_unused(values, int(outside.sum()))
        return values, np.asarray(inside.any(axis=0))

    def _seconds(self, lines: Sequence[int], times: Sequence[datetime.datetime]) -> Array:
        start, how = self._run.weather.start, self._how
        written = times[0].tzinfo is not None
        times = steady_clock(times, lines, how, by_day=self.dated or self.has_totals)
        zoned, in_zone = times[0].tzinfo is not None, start.tzinfo is not None
        # Only hours of weather on a known clock can tell one zone's day from another's.
        placed = zoned and in_zone and self._run.weather.step.total_seconds() < DAY
        if self.dated and not placed and (self._as_days or in_zone or not written):
            times = [time.replace(tzinfo=start.tzinfo) for time in times]
        elif zoned != in_zone:
            remedy = "set the case's forcing.time_zone, or give no UTC offset, like the weather"
            if in_zone:
                remedy = "give a UTC offset, like the weather" + ", or --time-zone" * how.flags
            raise how.fault("the time", lines[0], times[0], remedy)
        return np.array([(time - start).total_seconds() for time in times])

    def _tell_of_unused(self, values: Array, outside: int) -> None:
        empty = np.asarray(np.isnan(values).all(axis=0))
        start, header, messages = self._run.weather.start, self.table.header, []
        period = f"from {start} to {start + datetime.timedelta(seconds=self._run.bounds[-1])}"
        if empty.all():
            raise InputError(f"no value lies within the weather; give some {period}.")
        if outside:
            messages.append(f"rows outside the run are not used: {outside}. It lasts {period}.")
        if failed := sum(self._cells.flagged(place, "failed").sum() for place in self._columns):
            messages.append(f"values that {self.provider.name} flags are not used: {failed}.")
        if blank := [header[p] for p, none in zip(self._columns, empty, strict=True) if none]:
            messages.append(f"columns with no value in the run: {', '.join(blank)}.")
        read = {*self._rows.cells, self.stated and self.stated.end}
        unused = [place for place, h in enumerate(header) if h and place not in read]
        if unused and not self._choices.use:
            use_all = option(self._how, "use", "all")
            why = columns.passed_over(self.table, unused, self._amounts, use_all)
            messages.append(f"columns that are not compared: {why}")
        for message in messages:
            warnings.warn(f"{self._label}: {message}", stacklevel=2)
