"""The providers' files that are no plain table, as tables: CABO, DSSAT and GHCN-Daily's archive."""

import calendar
import re
from collections.abc import Iterable, Iterator

from gar_component.readers.providers import GHCN_TENTHS, Provider, ghcn_columns, station
from gar_component.readers.text.dates import full_year
from gar_component.readers.text.layout import Row, Table
from gar_interfaces import InputError

_CABO_START = re.compile(r"\s*(?:[-+.\d]+\s+){4}[-+.\d]+\s*\n\s*-?\d+\s+\d{4}\s+\d{1,3}(\s+\S+){6}")
_DSSAT_HEADER = re.compile(r"@\s*DATE\b", re.I)
_DSSAT_VALUE = re.compile(
    r"-?\d*+\.\d+?(?=(?=\d+\.\d)[\d.]{6}(?![\d.]))"  # before one that fills its six places
    r"|-?[\d.]++[A-Za-z](?=\d)"  # with a flag that touches the next
    r"|-*[^\s-]+"
)
_GHCN_MONTH = re.compile(r"([A-Z]{2}\w{9})(\d{4})(0[1-9]|1[0-2])([A-Z]\w{3})[- \d]{5}")
_GHCN_DAY = re.compile(r"([A-Z]{2}\w{9}),(\d{8}),([A-Z]\w{3}),(-?\d+),[^,]?,([^,]?)")

_Lines = list[tuple[int, str]]


def read_fixed_format(text: str) -> tuple[Table, Provider] | None:
    """None for any other text. Yearly files may be joined end to end."""
    head = [line for line in text[:50_000].split("\n") if line.strip() and line[0] != "*"][:50]
    if _CABO_START.match("\n".join(head)):
        read = _cabo
    elif any(map(_DSSAT_HEADER.match, head)) and not any("," in h for h in head if h[0] == "@"):
        read = _dssat
    elif any(_GHCN_MONTH.match(line) or _GHCN_DAY.match(line) for line in head[:2]):
        read = _ghcn
    else:
        return None
    numbered = enumerate(text.split("\n"), 1)
    return read(
        [(number, line) for number, line in numbered if line.strip() and line[0] not in "*!$"]
    )


def _cabo(lines: _Lines) -> tuple[Table, Provider]:
    """A line gives the place and Ångström's two constants, positive if the file has sunshine."""
    longitude, latitude, elevation, *angstrom = lines[0][1].split()
    sunny = not any(constant.startswith("-") or not constant.strip("0.") for constant in angstrom)
    columns = {
        "sun": ("sunshine", "h") if sunny else ("solar_radiation", "kJ/m^2"),
        "tmin": ("min_temperature", "degC"),
        "tmax": ("max_temperature", "degC"),
        "vapour": ("vapour_pressure", "kPa"),
        "wind": ("wind_speed", "m/s"),
        "rain": ("precipitation", "mm"),
    }
    rows = []
    for number, line in lines:
        cells = line.split()
        place = len(cells) == 5 and not cells[1].isdecimal()
        if place or cells[0] == "-999":  # the second marks a line of status codes
            continue
        if len(cells) != 9:
            raise InputError(f"line {number} has {len(cells)} values; a CABO file has 9 a day.")
        rows.append((number, cells[1:]))
    site = station(longitude=longitude, latitude=latitude, elevation=elevation, wind_height="2")
    return Table(["year", "doy", *columns], lambda: iter(rows)), Provider("CABO", columns, site)


def _dssat(lines: _Lines) -> tuple[Table, Provider]:
    """Each line of headings, marked @, holds for the lines below it."""
    columns = {
        "RAIN": ("precipitation", "mm"),
        "TMIN": ("min_temperature", "degC"),
        "TMAX": ("max_temperature", "degC"),
        "SRAD": ("solar_radiation", "MJ/m^2"),
        "WIND": ("wind_speed", "km/day"),
        "DEWP": ("dew_point", "degC"),
        "RHUM": ("relative_humidity", "percent"),
        "VAPR": ("vapour_pressure", "kPa"),
    }
    site: dict[str, str] = {}
    header, days = "", []
    for number, line in lines:
        if line[0] == "@":
            header = line.upper().replace("TDEW", "DEWP").replace("RH2M", "RHUM")
        elif _DSSAT_HEADER.match(header):
            days.append((number, _under_headings(header, line, number)))
        else:
            site |= _under_headings(header, line, number) if header else {}
    names = [name for name in columns if any(day.get(name) for _, day in days)]
    rows = []
    for number, day in days:
        # A letter after a value is a flag, such as E for an estimate.
        cells = [re.sub(r"(?<=[\d.])[A-Za-z]$", "", day.get(name, "")) for name in ("DATE", *names)]
        if len(cells[0]) == 5 and cells[0].isdecimal():
            cells[0] = f"{full_year(cells[0][:2])}{cells[0][2:]}"
        rows.append((number, cells))
    keys = {"latitude": "LAT", "longitude": "LONG", "elevation": "ELEV", "wind_height": "WNDHT"}
    found = station(**{key: site.get(name) for key, name in keys.items()})
    return Table(["DATE", *names], lambda: iter(rows)), Provider("DSSAT", columns, found, "DATE")


def _under_headings(header: str, line: str, number: int) -> dict[str, str]:
    """Where values are blank or touch, each belongs to the heading that ends next after its middle.

    Whatever lies past the last heading is a note.
    """
    headings = {heading.end(): heading[0] for heading in re.finditer(r"[^@\s]+", header)}
    if len(cells := _DSSAT_VALUE.findall(line)) == len(headings) and not cells[-1].isalpha():
        return dict(zip(headings.values(), cells, strict=True))
    values: dict[str, str] = {}
    for value in _DSSAT_VALUE.finditer(line):
        middle = sum(value.span()) / 2
        if name := next((name for end, name in headings.items() if middle <= end), None):
            if name in values and _DSSAT_HEADER.match(header):
                raise InputError(f"line {number} has two values under {name}; line them up.")
            values[name] = value[0]
    return values


def _ghcn(lines: _Lines) -> tuple[Table, Provider]:
    """A line holds one element for a month or a day. Values that failed a check are missing."""
    columns = ghcn_columns(*GHCN_TENTHS)
    days: dict[str, tuple[int, dict[str, str]]] = {}
    stations = set()
    for number, code, date, element, value, failed in _ghcn_values(lines):
        stations.add(code)
        if element in columns and value != "-9999":
            days.setdefault(date, (number, {}))[1][element] = "" if failed else value
    if len(stations) > 1:
        raise InputError(f"the file has {len(stations)} stations; keep the lines of one.")
    names = [name for name in columns if any(name in day for _, day in days.values())]
    rows: list[Row] = [
        (number, [date, *(day.get(name, "") for name in names)])
        for date, (number, day) in sorted(days.items())
    ]
    return Table(["DATE", *names], lambda: iter(rows)), Provider("GHCN-Daily", columns, time="DATE")


def _ghcn_values(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str, str, str, str, str]]:
    for number, line in lines:
        if daily := _GHCN_DAY.match(line):
            yield number, daily[1], daily[2], daily[3], daily[4], daily[5].strip()
        elif monthly := _GHCN_MONTH.match(line):
            code, year, month, element = monthly.groups()
            for day in range(calendar.monthrange(int(year), int(month))[1]):
                field = line[21 + 8 * day : 29 + 8 * day]
                date = f"{year}{month}{day + 1:02}"
                yield number, code, date, element, field[:5].strip(), field[6:7].strip()
        elif not line.startswith("ID,"):
            raise InputError(f"line {number} is not in GHCN-Daily's format; correct or remove it.")
