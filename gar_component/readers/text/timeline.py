"""A table's rows with their times, which may be split over columns and kept by a local clock."""

import datetime
import re
import warnings
import zoneinfo
from collections.abc import Sequence
from typing import NamedTuple, cast

import attrs

from gar_component.readers.text.bulk import Cells, Places, Split
from gar_component.readers.text.dates import TIME_HEADINGS, is_date, read_dates, run_on
from gar_component.readers.text.heading import bare_name
from gar_component.readers.text.layout import Table
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.stamps import Stamps
from gar_component.support.checks import refuse, show
from gar_interfaces import InputError

_Parts = list[tuple[str, list[str]]]


class Rows(NamedTuple):
    """The data rows of a table."""

    lines: Sequence[int]
    times: Sequence[datetime.datetime]
    cells: dict[int, Cells]  # by the column's place, those of the time among them


def read_rows(table: Table, places: Places, spelling: Spelling, visits: bool = False) -> Rows:
    """The times, and the cells of the columns at `places`. Totals and notes below are left out.

    An hour beside dates that all differ is no part of the time, unless the rows are `visits`.
    """
    dating, clock = _time_columns(table, spelling)
    found = table.bulk(places, [*dating, *clock]) if table.bulk else None
    lines, cells = found or _split_rows(table, places, dating + clock, spelling)
    if isinstance(stamps := cells[dating[0]], Stamps):
        return Rows(lines, stamps, cells)
    parts = [(table.header[place], cast(list[str], cells[place])) for place in (*dating, *clock)]
    date = parts[: len(dating)]
    timed = clock and len(set(_join(date))) < len(lines)  # else it is the hour of some event
    times = _read_times(parts if timed else date, lines, spelling)
    if visits and clock and all_midnight(times):
        times = _read_times(parts, lines, spelling)
    return Rows(lines, times, cells)


def all_midnight(times: Sequence[datetime.datetime]) -> bool:
    return all(time.time() == datetime.time() for time in times)


def _split_rows(table: Table, places: Places, timed: list[int], spelling: Spelling) -> Split:
    cells: dict[int, list[str]] = {place: [] for place in (*timed, *places)}
    lines = []
    for line, row in table.rows():
        lines.append(line)
        for place, column in cells.items():
            column.append(row[place])
    while lines and _is_footer(cells[timed[0]][-1], spelling):
        line, last = lines.pop(), {place: column.pop() for place, column in cells.items()}
        if any(last[place] for place in places):
            warnings.warn(f"line {line} has no time, and is left out as a total.", stacklevel=2)
    if not lines:
        raise InputError(f"no row has a time; name its column with {spelling.key('time')}.")
    return lines, dict(cells)


def _read_times(parts: _Parts, lines: Sequence[int], spelling: Spelling) -> list[datetime.datetime]:
    stamps, heading = _join(parts), " ".join(name for name, _ in parts).strip() or "the time"
    if _is_year(parts[0][1][0]) and len(parts) > 1:
        spelling = attrs.evolve(spelling, date_order="ymd")
    times = run_on(read_dates(stamps, lines, heading, spelling), stamps)
    for time, line in zip(times, lines, strict=True):
        if (time.tzinfo is None) != (times[0].tzinfo is None):
            remedy = "give a UTC offset on every row or on none"
            raise spelling.fault("the time", line, time, remedy)
    return times


def steady_clock(
    times: Sequence[datetime.datetime], lines: Sequence[int], how: Spelling, by_day: bool = True
) -> Sequence[datetime.datetime]:
    """Rising times at one UTC offset: the standard one of `time_zone`, or else the first row's.

    With `by_day`, rows that are whole days apart keep their dates, and each counts as 24 hours.
    """
    zone, first = _zone(how), times[0]
    if zone is None and isinstance(times, Stamps):
        return times
    daily = by_day and all(time.time() == first.time() for time in times)
    if zone is None:
        return [time.replace(tzinfo=first.tzinfo) for time in times] if daily else times
    local = first.astimezone(zone) if first.tzinfo else first.replace(tzinfo=zone)
    none = datetime.timedelta()
    standard = datetime.timezone((local.utcoffset() or none) - max(local.dst() or none, none))
    if daily:
        return [time.replace(tzinfo=first.tzinfo or standard) for time in times]
    steady: list[datetime.datetime] = []
    for time, line in zip(times, lines, strict=True):
        placed = time if time.tzinfo else time.replace(tzinfo=zone)
        if steady and placed.astimezone(standard) <= steady[-1]:
            placed = placed.replace(fold=1)  # the hour that autumn repeats
        steady.append(placed.astimezone(standard))
        if time.tzinfo is None and steady[-1].astimezone(zone).replace(tzinfo=None) != time:
            remedy = f"clocks in {zone} skip it, so remove {how.key('time_zone')} if the "
            raise how.fault("the time", line, time, remedy + "file keeps standard time")
    return steady


def _zone(spelling: Spelling) -> datetime.tzinfo | None:
    name = spelling.time_zone
    try:
        if name is not None and name[:1] in "+-":
            return datetime.datetime.strptime(name, "%z").tzinfo
        return None if name is None else zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        remedy = 'give a zone like "Europe/Berlin", or an offset like "+01:00"'
        raise refuse(spelling.key("time_zone"), name, remedy) from None


def _time_columns(table: Table, spelling: Spelling) -> tuple[list[int], list[int]]:
    """The columns of the time from the year down, and those that may add an hour and a minute."""
    if spelling.time != "time":
        return [table.place(name, spelling.key("time")) for name in spelling.time_headings], []
    named = {part: table.find(*headings) for part, headings in TIME_HEADINGS.items()}
    dated = [place for place, cell in enumerate(table.first_row()) if is_date(cell)]
    choices = [p for p in table.find("time") if p in dated]
    choices = choices or [p for p in named["date"] if p in dated]
    year, month, day = named["year"][:1], named["month"][:1], named["day"][:1]
    if not choices and year and (day or named["day of year"]):
        dating = year + (month + day if month and day else (named["day of year"] or day)[:1])
    elif len(dating := choices or dated or named["date"][:1]) != 1:
        example = spelling.key("time", table.header[dating[0]] if dating else "Date")
        fault = "several columns have times" if dating else "no column of times is found"
        header = show(", ".join(table.header))
        raise InputError(f"{fault} in {header}; name the one to use, as {example}.")
    hour = [place for place in named["hour"] if place not in dating][:1]
    return dating, hour and hour + [place for place in named["minute"] if place == hour[0] + 1]


def _is_footer(stamp: str, spelling: Spelling) -> bool:
    """A last row is data, even if it is mistyped, when it starts with a digit or is a date."""
    formatted = spelling.time_format is not None and any(map(str.isdigit, stamp))
    spelled = is_date(stamp) or re.search(r"\d\d?,? \d{4}$", stamp)
    return not (stamp[:1].isdigit() or formatted or spelled)


def _is_year(cell: str) -> bool:
    return re.fullmatch(r"(\d\d){1,2}([.,]0+)?", cell) is not None


def _join(parts: _Parts) -> list[str]:
    """One text for each row, from (heading, cells) of a date or its parts, and then of a clock."""
    if len(parts) == 1:
        return parts[0][1]
    columns = [[re.sub(r"^(\d+)[.,]0+$", r"\1", cell) for cell in cells] for _, cells in parts]
    count = 1
    if _is_year(columns[0][0]):
        days = TIME_HEADINGS["day of year"] | TIME_HEADINGS["day"]
        ordinal = len(parts) == 2 or bare_name(parts[1][0]) in days
        count = 2 if ordinal else 3
        if ordinal:
            columns[1] = [cell.zfill(3) for cell in columns[1]]
    dates = ["-".join(row) for row in zip(*columns[:count], strict=True)]
    clock = columns[count:]
    if not clock:
        return dates
    if len(clock) == 1 and all(map(str.isdecimal, clock[0])):
        hhmm = max(map(int, clock[0])) > 24 or all(len(cell) == 4 for cell in clock[0])
        clock = [[c[:-2] if hhmm else c for c in clock[0]], [c[-2:] * hhmm for c in clock[0]]]
    if len(clock) > 1:
        clock = [[cell.zfill(2) for cell in column] for column in clock]
    return [f"{date} {':'.join(row)}" for date, *row in zip(dates, *clock, strict=True)]
