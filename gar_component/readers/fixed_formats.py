"""The providers' files that are no plain table with headings, as tables."""

import json
import re
from collections.abc import Mapping

import attrs
import numpy as np

from gar_component.readers import ghcn
from gar_component.readers.providers import Provider, catalogue, provider_of
from gar_component.readers.text.layout import Row, Table
from gar_component.weather.sun import radiation_from_sunshine, top_of_atmosphere
from gar_interfaces import InputError

_CABO_START = re.compile(r"\s*(?:[-+.\d]+\s+){4}[-+.\d]+\s*\n\s*-?\d+\s+\d{4}\s+\d{1,3}(\s+\S+){6}")
_CABO_STATUS = re.compile(r"[1-4](\.0*)?")
_DSSAT_HEADER = re.compile(r"\s*@\s*DATE\b", re.I)
_DSSAT_VALUE = re.compile(
    r"-?\d*+\.\d+?(?=(?=\d+\.\d)[\d.]{6}(?![\d.]))"  # before one that fills its six places
    r"|-?[\d.]++[A-Za-z](?=\d)"  # with a flag that touches the next
    r"|-*[^\s-]+"
)
_USCRN_LAYOUTS = catalogue()["USCRN"]["layouts"]
_USCRN_ROW = re.compile(r"\s*\d{4,5}\s+\d{8}\s.*\s[RCU]\s")
_ISMN_SITE = re.compile(r"[^\s,;]\s+(?:-?\d+\.\d+\s+){3}(-?\d+\.\d+)\s+(-?\d+\.\d+)(?!\S)")
# One of ISMN's two layouts repeats the time and the site in every row.
_ISMN_ROW = re.compile(
    r"(\d{4}/\d\d/\d\d \d\d:\d\d)(?: \d{4}/.*?(?: +-?\d+\.\d+){5})? +(\S+) +([CDGMU][\w,]*)(?!\S)"
)

_Lines = list[tuple[int, str]]


def read_fixed_format(text: str, name: str) -> tuple[Table, Provider] | None:
    """None for any other text. `name` is the file's. Yearly files may be joined end to end."""
    head = [line for line in text[:50_000].split("\n") if line.strip() and line[0] != "*"][:50]
    if _CABO_START.match("\n".join(head)):
        return _cabo(_data_lines(text))
    if any(map(_DSSAT_HEADER.match, head)) and not any("," in h for h in head if h[0] == "@"):
        return _dssat(_data_lines(text), bool(re.search(r"(?m)^!\s*WIND\b.*\(m/s\)", text)))
    if any(map(ghcn.ARCHIVE.match, head[:2])):
        return _provided(ghcn.NAME, *ghcn.read_archive(_data_lines(text)))
    if head and _USCRN_ROW.match(head[0]) and str(len(head[0].split())) in _USCRN_LAYOUTS:
        return _uscrn(_data_lines(text))
    if len(head) > 1 and _ISMN_SITE.search(head[0][:300]) and _ISMN_ROW.match(head[1]):
        return _ismn(_data_lines(text), name)
    return _aemet_json(text) if re.match(r'\s*\[\s*\{[^}]*"indicativo"', text) else None


def _data_lines(text: str) -> _Lines:
    numbered = enumerate(text.split("\n"), 1)
    return [(number, line) for number, line in numbered if line.strip() and line[0] not in "*!$"]


def _aemet_json(text: str) -> tuple[Table, Provider]:
    """A list of days, each with the fields that were measured. Its "lines" are the days."""
    try:
        days = json.loads(text)
        header = list(dict.fromkeys(key for day in days for key in day.keys()))  # noqa: SIM118
    except (ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"the file is no JSON list of days ({error}); fetch it again.") from None
    rows = [(i, [str(day.get(key, "")) for key in header]) for i, day in enumerate(days, 1)]
    return _provided("AEMET", header, rows)


def _ismn(lines: _Lines, name: str) -> tuple[Table, Provider]:
    """One sensor. Only the file's name tells soil moisture, "sm", from the other variables."""
    depths = dict.fromkeys(_ISMN_SITE.findall(lines[0][1])[0])
    variable = re.search(r"_([a-z]+)_-?\d+\.\d+_-?\d+\.\d+_", name)
    rows = []
    for number, line in lines[not _ISMN_ROW.match(lines[0][1]) :]:
        if (row := _ISMN_ROW.match(line)) is None:
            raise InputError(f"line {number} is not ISMN's time, value and flag; correct it.")
        rows.append((number, list(row.groups())))
    heading = f"{variable[1] if variable else 'sm'}_{'_'.join(depths)}m"
    return _provided("ISMN", ["date", heading, "flag"], rows)


def _uscrn(lines: _Lines) -> tuple[Table, Provider]:
    """Its headings come in a file of their own."""
    rows = [(number, line.split()) for number, line in lines]
    width = len(rows[0][1])
    for number, cells in rows:
        if len(cells) != width:
            raise InputError(f"line {number} has {len(cells)} values; give {width}, like the rest.")
    header = [name.strip("-") for name in _USCRN_LAYOUTS[str(width)].split()]
    return _provided("USCRN", header + [""] * (width - len(header)), rows)


def _cabo(lines: _Lines) -> tuple[Table, Provider]:
    """A line gives the place and Ångström's two constants, positive if sunshine follows."""
    place, rows = lines[0][1].split(), list[tuple[int, list[str]]]()
    for number, line in lines:
        cells = line.split()
        if len(cells) == 5 and not cells[1].isdecimal():
            place = cells
        elif cells[0] != "-999":  # that marks a line of status codes, which some files leave out
            if len(cells) != 9:
                raise InputError(f"line {number} has {len(cells)} values; a CABO file has 9 a day.")
            before = rows[-1][1] if rows else []
            if before[:2] == cells[1:3] and all(map(_CABO_STATUS.fullmatch, before[4:])):
                rows.pop()
            light = _cabo_light(place, cells[2], cells[3], number)
            rows.append((number, [*cells[1:3], *light, *cells[4:]]))
    sunny = all(cells[2] == "" or cells[3] for _, cells in rows)
    header = ["year", "doy", "irradiation", "sun" * sunny, "tmin", "tmax", "vapour", "wind", "rain"]
    return _provided("CABO", header, rows, dict(zip(("LON", "LAT", "ELEV"), place, strict=False)))


def _cabo_light(place: list[str], day: str, light: str, number: int) -> tuple[str, str]:
    """Radiation [kJ/m²] and any sunshine [h]."""
    try:
        latitude, _, a, b = map(float, place[1:])
        if min(a, b) <= 0.0:
            return light, ""
        hours, date = np.array(float(light)), np.array(float(day))
    except ValueError:
        remedy = "check it, and the line of the place above it"
        raise InputError(f"line {number} has no day or no sunshine; {remedy}.") from None
    if not 0.0 <= hours <= 24.0:
        return light if hours <= -99.0 else "", light
    angle = np.radians(latitude)
    flux = radiation_from_sunshine(hours / 24.0, angle, date, top_of_atmosphere(angle, date), a, b)
    return f"{86.4 * flux:.2f}", light


def _dssat(lines: _Lines, metric_wind: bool) -> tuple[Table, Provider]:
    """Each line of headings, marked @, holds for the lines below it."""
    site: dict[str, str] = {}
    header, days = "", []
    for number, line in lines:
        if line.lstrip()[0] == "@":
            header = line.upper().replace("TDEW", "DEWP").replace("RH2M", "RHUM")
        elif _DSSAT_HEADER.match(header):
            days.append((number, _under_headings(header, line, number)))
        else:
            site |= _under_headings(header, line, number) if header else {}
    names = list(dict.fromkeys(["DATE", *(name for _, day in days for name in day)]))
    rows, year = [], 0
    for number, day in days:
        # A letter after a value is a flag, such as E for an estimate.
        cells = [re.sub(r"(?<=[\d.])[A-Za-z]$", "", day.get(name, "")) for name in names]
        if len(cells[0]) == 5 and cells[0].isdecimal():
            year = _dssat_year(int(cells[0][:2]), year)
            cells[0] = f"{year}{cells[0][2:]}"
        rows.append((number, cells))
    if metric_wind and not any(re.match(r"[4-9]\d|\d\d\d", day.get("WIND", "")) for _, day in days):
        # NASA POWER writes it so. Some files keep its comment after a change to km/day.
        names = [name + " (m/s)" * (name == "WIND") for name in names]
    if not re.fullmatch(r"[\d.]*[1-9][\d.]*", site.get("WNDHT", "")):
        site.pop("WNDHT", None)  # DSSAT then takes 2 m
    return _provided("DSSAT", names, rows, site)


def _dssat_year(digits: int, before: int) -> int:
    """DSSAT's two digits are a year from 1936 to 2035, and run on from the year `before`."""
    later = (digits - before) % 100
    return before + later if before and later < 50 else 1936 + (digits - 36) % 100


def _provided(
    name: str, header: list[str], rows: list[Row], site: Mapping[str, str] = {}
) -> tuple[Table, Provider]:
    """The `site` has the values of any of the provider's `station_columns`."""
    provider = provider_of(table := Table(header, lambda: iter(rows)), name)
    keys = provider.station_columns.items()
    place = {key: site[h] for key, headings in keys for h in headings.split("|") if h in site}
    return table, attrs.evolve(provider, station={**provider.station, **place})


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
            if _DSSAT_HEADER.match(header) and re.search(r"\d", values.get(name, "")[:2]):
                raise InputError(f"line {number} has two values under {name}; line them up.")
            values[name] = value[0]
    return values
