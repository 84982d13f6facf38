"""What GHCN-Daily needs beyond its headings: its archive's layouts, its units, its long totals."""

import calendar
import re
from collections.abc import Iterable, Iterator

import attrs
import numpy as np

from gar_component.readers.providers import Provider
from gar_component.readers.text.layout import Row, Table
from gar_interfaces import Array, InputError

NAME = "GHCN-Daily"
_STATION = r"[A-Z]{2}[\w-]{9}"
_MONTH = re.compile(rf"({_STATION})(\d{{4}})(0[1-9]|1[0-2])([A-Z]\w{{3}})[- \d]{{5}}")
_DAY = re.compile(rf"({_STATION}),(\d{{8}}),([A-Z]\w{{3}}),(-?\d+),([^,]?,[^,]?)")
ARCHIVE = re.compile(f"{_MONTH.pattern}|{_DAY.pattern}")
_ELEMENTS = ("PRCP", "MDPR", "DAPR", "TAVG", "TMIN", "TMAX", "TSUN", "AWND", "ADPT", "RHAV")
_INCHES = {"0.1 mm": "inch", "0.1 degC": "degF", "0.1 m/s": "mph"}
_METRIC = {"0.1 mm": "mm", "0.1 degC": "degC", "0.1 m/s": "m/s"}


def read_archive(lines: Iterable[tuple[int, str]]) -> tuple[list[str], list[Row]]:
    """From a line for each element and month or day, to the station CSV's row for each day."""
    days: dict[str, tuple[int, dict[str, str]]] = {}
    stations = set()
    for number, code, date, element, value, flags in _values(lines):
        stations.add(code)
        if element in _ELEMENTS and value != "-9999":
            cells = days.setdefault(date, (number, {}))[1]
            cells |= {element: value, f"{element}_ATTRIBUTES": flags}
    if len(stations) > 1:
        raise InputError(f"the file has {len(stations)} stations; keep the lines of one.")
    names = list(dict.fromkeys(name for _, day in days.values() for name in day))
    rows = [(n, [date, *(day.get(k, "") for k in names)]) for date, (n, day) in days.items()]
    return ["DATE", *names], sorted(rows, key=lambda row: row[1][0])


def _values(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, str, str, str, str]]:
    for number, line in lines:
        if daily := _DAY.match(line):
            yield number, daily[1], daily[2], daily[3], daily[4], daily[5]
        elif monthly := _MONTH.match(line):
            code, year, month, element = monthly.groups()
            for day in range(calendar.monthrange(int(year), int(month))[1]):
                field = line[21 + 8 * day : 29 + 8 * day]
                date = f"{year}{month}{day + 1:02}"
                yield number, code, date, element, field[:5].strip(), ",".join(field[5:7])
        elif not line.startswith("ID,"):
            raise InputError(f"line {number} is not in GHCN-Daily's format; correct or remove it.")


def as_ordered(table: Table, provider: Provider) -> Provider:
    """A table with GHCN's headings, in the units that its numbers show."""
    # The Global Summary of the Day has the same headings, and stations of digits alone.
    if not re.fullmatch(f"(GHCND:)?{_STATION}", table.first_row()[table.find("STATION")[0]], re.I):
        return Provider()
    if (units := _units(table)) is None:
        return provider
    series = {
        name: {heading: units.get(tenths, "") for heading, tenths in headings.items()}
        for name, headings in provider.series.items()
        if name in ("precipitation", "wind_speed") or "temperature" in name
    }
    return attrs.evolve(provider, series=series)


def _units(table: Table) -> dict[str, str] | None:
    """None for the archive's whole tenths. Orders are in inches to two decimals, or mm to one."""
    rain, heat = table.find("PRCP"), table.find("TMIN", "TMAX", "TAVG")
    decimals = dict.fromkeys(rain + heat, 0)
    for _, cells in table.rows():
        for place in decimals:
            decimals[place] = max(decimals[place], len(re.sub(r"^[^.,]*[.,]?", "", cells[place])))
    of_rain, of_heat = (max((decimals[p] for p in places), default=0) for places in (rain, heat))
    if of_rain == 2 and of_heat == 0:
        return _INCHES
    wet = (cells[place].strip("-09") for _, cells in table.rows() for place in rain)
    if of_rain == of_heat == 0 and any(wet):
        return None
    # Whole tenths also get a decimal, a zero, from tools that hold them as floats.
    fractions = (re.search(r"[.,][1-9]", cells[p]) for _, cells in table.rows() for p in decimals)
    return _METRIC if of_rain <= 1 and (of_heat == 1 or not heat) and any(fractions) else {}


def spread_totals(rain: Array, totals: Array, days: Array) -> Array:
    """Daily `rain`, with each of the `totals` shared evenly among the `days` that end at its row.

    It goes to those of them that have no value, less what the others have. Where their number is
    not given, they are the gap that ends there.
    """
    rain, last_total = rain.copy(), -1
    for row in np.flatnonzero(~np.isnan(totals)).tolist():
        measured = np.flatnonzero(~np.isnan(rain[:row]))
        first = row + 1 - int(days[row]) if days[row] >= 1.0 else measured.max(initial=-1) + 1
        span, last_total = rain[max(first, last_total + 1) : row + 1], row
        blank = np.isnan(span) if np.isnan(span).any() else np.ones(len(span), bool)
        rest = max(totals[row] - np.nansum(span), 0.0)
        span[blank] = np.nan_to_num(span[blank]) + rest / blank.sum()
    return rain
