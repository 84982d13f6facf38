"""Rows that state their own period: by a start and an end, or by the number of a year."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np

from gar_component.readers.text.dates import TIME_HEADINGS, is_date, read_dates
from gar_component.readers.text.layout import Table
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import Rows
from gar_component.weather.storms import DAY
from gar_interfaces import Array

_STARTS = ("start", "start date", "start time", "event start", "timestamp start", "begin", "from")
_ENDS = ("end", "end date", "end time", "event end", "timestamp end", "stop", "to")
_WATER_YEAR = ("water year", "wy")


class Stated(NamedTuple):
    """How a table states its periods."""

    how: Spelling  # to read the time that begins a row
    end: int | None  # the place of the column of ends; None for years
    water_years: bool = False


def find_stated(table: Table, how: Spelling) -> Stated | None:
    """None if only the spacing of the rows tells their periods."""
    first, named = table.first_row(), how.time != "time"
    dated = [p for p, cell in enumerate(first) if is_date(cell) or (cell and how.time_format)]
    starts = [p for names in (_STARTS, TIME_HEADINGS["date"]) for p in table.find(*names)]
    starts = table.find(how.time_headings[0]) if named else [p for p in starts if p in dated]
    ends = [p for p in table.find(*_ENDS) if p not in starts and (p in dated or not first[p])]
    if starts and ends and any(row[ends[0]] for _, row in table.rows()):
        return Stated(how if named else attrs.evolve(how, time=table.header[starts[0]]), ends[0])
    years = table.find(*_WATER_YEAR) or table.find(*TIME_HEADINGS["year"])
    finer = (name for part in ("month", "day", "day of year") for name in TIME_HEADINGS[part])
    if not years or dated or table.find(*finer) or (named and starts != years[:1]):
        return None
    pattern = "%Y" + ".0" * first[years[0]].endswith(".0")  # as pandas writes it
    how = attrs.evolve(how, time=table.header[years[0]], time_format=pattern)
    return Stated(how, None, bool(table.find(*_WATER_YEAR)))


def stated_times(
    table: Table, rows: Rows, stated: Stated
) -> tuple[Sequence[datetime.datetime], dict[int, datetime.datetime]]:
    """When each row begins, and by their lines the ends of those that have one."""
    if stated.end is None:
        begun = rows.times
        if stated.water_years:
            begun = [time.replace(year=time.year - 1, month=10) for time in begun]
        ended = (time.replace(year=time.year + 1) for time in begun)
        return begun, dict(zip(rows.lines, ended, strict=True))
    kept, heading = set(rows.lines), table.header[stated.end]
    texts = {n: row[stated.end] for n, row in table.rows() if n in kept and row[stated.end]}
    times = read_dates(list(texts.values()), list(texts), heading, stated.how)
    ends = dict(zip(texts, times, strict=True))
    for line, end in ends.items():
        if (end.tzinfo is None) != (rows.times[0].tzinfo is None):
            remedy = "give a UTC offset on every start and end, or on none"
            raise stated.how.fault(heading, line, texts[line], remedy)
    return rows.times, ends


def settle_ends(periods: Array, last_days: bool | None, daily: bool) -> tuple[Array, Array, str]:
    """The (rows, 2) periods as they are compared, how long each lasted, and those in words.

    Ends that are dates are `last_days`, or else the days after. If that is None, they are the days
    after only where most rows end as the next begins. The weather may be `daily`.
    """
    whole, words = periods[~np.isnan(periods[:, 1])], "from its start to its end"
    joined = 2 * np.sum(whole[:-1, 1] == whole[1:, 0]) > len(whole) - 1
    if last_days or (last_days is None and not joined):
        periods, words = periods + np.array([0.0, DAY]), "from its first day to the end of its last"
    lasted = np.diff(periods)[:, 0]
    if daily and not joined and (whole % DAY).any():
        # The model's storm is not at the hour of the real one.
        periods = DAY * np.c_[np.floor(periods[:, 0] / DAY), np.ceil(periods[:, 1] / DAY)]
        words = "over the whole days of weather that it touches"
    return periods, lasted, words
