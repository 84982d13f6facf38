"""What the headings of the providers' files mean, and in what units."""

import re
from collections.abc import Callable, Mapping, Sequence

import attrs

from gar_component.readers.series import recognise
from gar_component.readers.text.layout import Table
from gar_component.support.unit_names import unit_in_heading

_DECIMAL = r"([-+]?\d++\.?\d*)"


@attrs.frozen
class Provider:
    """What is known of a file from who made it."""

    name: str
    columns: Mapping[str, tuple[str, str | None]]
    """By heading: its series, and its units unless the file leaves them in doubt."""
    station: Mapping[str, str] = attrs.Factory(dict)
    """Values for keys of `[evapotranspiration]`."""
    time: str | Sequence[str] = "time"
    stamp: str = "start"
    trace: Sequence[str] = ()
    missing: Sequence[str] = ()
    daylight_means: Sequence[str] = ()
    """Headings whose values are means over the seconds in the column dayl, not over the day."""
    gap_note: str = ""


def identify(table: Table) -> Provider | None:
    """The provider of a delimited table, by its headings."""
    return next(filter(None, (provider(table) for provider in _PROVIDERS)), None)


def station(**values: str | None) -> dict[str, str]:
    """Numbers as a file writes them, with their units. -99 and its like stand for none."""
    found = {}
    for key, text in values.items():
        number = (text or "").replace(",", ".")
        if re.fullmatch(_DECIMAL, number) and not re.fullmatch(r"-99+(\.[09]*)?", number):
            found[key] = f"{float(number):.10g} {'degree' if key.endswith('itude') else 'm'}"
    return found


def _knmi(table: Table) -> Provider | None:
    if not (table.find("STN") and table.find("YYYYMMDD")):
        return None
    hour = [table.header[place] for place in table.find("HH", "H")]
    columns = {
        "RH": ("precipitation", "0.1 mm"),
        "RD": ("precipitation", "0.1 mm"),
        "EV24": ("potential_evapotranspiration", "0.1 mm"),
        "T" if hour else "TG": ("temperature", "0.1 degC"),
        "TN": ("min_temperature", "0.1 degC"),
        "TX": ("max_temperature", "0.1 degC"),
        "Q": ("solar_radiation", "J/cm^2"),
        "SQ": ("sunshine", "0.1 h"),
        "FH" if hour else "FG": ("wind_speed", "0.1 m/s"),
        "U" if hour else "UG": ("relative_humidity", "percent"),
    }
    place = re.search(rf"^#\s*\d+:?\s+{_DECIMAL}\s+{_DECIMAL}\s+{_DECIMAL}", table.preamble, re.M)
    longitude, latitude, elevation = place.groups() if place else (None, None, None)
    site = station(latitude=latitude, longitude=longitude, elevation=elevation, wind_height="10")
    time, stamp = ["YYYYMMDD", *hour], "end" if hour else "start"
    return Provider("KNMI", columns, site, time, stamp, trace=["-1", "-1.0"])


def _ghcn(table: Table) -> Provider | None:
    if not (table.find("STATION") and table.find("DATE") and table.find("PRCP", "TMAX")):
        return None
    first = table.first_row()
    code = first[table.find("STATION")[0]]
    # The Global Summary of the Day has the same headings, and stations of digits alone.
    if not re.fullmatch(r"(GHCND:)?[A-Z]{2}\w{9}", code, re.I):
        return None
    site = {
        key: first[p] for key in ("latitude", "longitude", "elevation") for p in table.find(key)
    }
    return Provider("GHCN-Daily", ghcn_columns(*_ghcn_units(table)), station(**site))


def ghcn_columns(
    rain: str | None, heat: str | None, wind: str | None
) -> dict[str, tuple[str, str | None]]:
    """GHCN-Daily's elements in the given units."""
    return {
        "PRCP": ("precipitation", rain),
        "TAVG": ("temperature", heat),
        "TMIN": ("min_temperature", heat),
        "TMAX": ("max_temperature", heat),
        "AWND": ("wind_speed", wind),
    }


GHCN_TENTHS = ("0.1 mm", "0.1 degC", "0.1 m/s")


def _ghcn_units(table: Table) -> tuple[str | None, str | None, str | None]:
    """The archive is in whole tenths. Orders come in inches to two decimals, or in mm to one."""
    rain, heat = table.find("PRCP"), table.find("TMIN", "TMAX", "TAVG")
    decimals = dict.fromkeys(rain + heat, 0)
    for _, cells in table.rows():
        for place in decimals:
            decimals[place] = max(decimals[place], len(re.sub(r"^[^.,]*[.,]?", "", cells[place])))
    of_rain, of_heat = (max((decimals[p] for p in places), default=0) for places in (rain, heat))
    if of_rain == 2 and of_heat == 0:
        return "inch", "degF", "mph"
    wet = (cells[place].strip("-09") for _, cells in table.rows() for place in rain)
    if of_rain == of_heat == 0 and any(wet):
        return GHCN_TENTHS
    # Whole tenths also get a decimal, a zero, from tools that hold them as floats.
    fractions = (re.search(r"[.,][1-9]", cells[p]) for _, cells in table.rows() for p in decimals)
    if of_rain <= 1 and (of_heat == 1 or not heat) and any(fractions):
        return "mm", "degC", "m/s"
    return None, None, None


def _daymet(table: Table) -> Provider | None:
    if not (table.find("yday") and ("Daymet" in table.preamble or table.find("dayl"))):
        return None
    columns = {
        "prcp": ("precipitation", "mm/day"),
        "tmin": ("min_temperature", "degC"),
        "tmax": ("max_temperature", "degC"),
        "vp": ("vapour_pressure", "Pa"),
    }
    if table.find("dayl"):
        columns["srad"] = ("solar_radiation", "W/m^2")
    note = " Daymet leaves out 31 December in leap years."
    site = _stated_station(table.preamble, rf"elevation:\s*{_DECIMAL}")
    return Provider("Daymet", columns, site, daylight_means=["srad"], gap_note=note)


def _aemet(table: Table) -> Provider | None:
    if not (table.find("indicativo") and table.find("prec", "tmax")):
        return None
    columns = {
        "prec": ("precipitation", "mm"),
        "tmed": ("temperature", "degC"),
        "tmin": ("min_temperature", "degC"),
        "tmax": ("max_temperature", "degC"),
        "sol": ("sunshine", "h"),
        "velmedia": ("wind_speed", "m/s"),
        "hrmedia": ("relative_humidity", "percent"),
    }
    elevation = next((table.first_row()[place] for place in table.find("altitud")), None)
    site = station(elevation=elevation, wind_height="10")
    return Provider("AEMET", columns, site, missing=["Acum"])


def _power(table: Table) -> Provider | None:
    """Units depend on the order, and the block above the table states them."""
    if not (table.find("YEAR") and table.find("PRECTOTCORR", "PRECTOT", "T2M_MAX", "T2M_MIN")):
        return None
    rain = None if table.find("HR") else "mm/day"
    height = "10" if table.find("WS10M") and not table.find("WS2M") else "2"
    columns: dict[str, tuple[str, str | None]] = {
        "PRECTOTCORR": ("precipitation", rain),
        "PRECTOT": ("precipitation", rain),
        "T2M": ("temperature", "degC"),
        "T2M_MIN": ("min_temperature", "degC"),
        "T2M_MAX": ("max_temperature", "degC"),
        "T2MDEW": ("dew_point", "degC"),
        "RH2M": ("relative_humidity", "percent"),
        f"WS{height}M": ("wind_speed", "m/s"),
        "ALLSKY_SFC_SW_DWN": ("solar_radiation", None),
    }
    for heading, (name, _) in columns.items():
        if stated := re.search(rf"^\"?{heading}\s.*\(([^()]+)\)", table.preamble, re.M):
            columns[heading] = name, unit_in_heading(stated[1])
    site = _stated_station(table.preamble, rf"elevation from.*=\s*{_DECIMAL}")
    return Provider("NASA POWER", columns, site | station(wind_height=height))


def _stated_station(preamble: str, elevation: str) -> dict[str, str]:
    patterns = {key: rf"{key}:?\s+{_DECIMAL}" for key in ("latitude", "longitude")}
    found = {
        k: re.search(p, preamble, re.I) for k, p in (patterns | {"elevation": elevation}).items()
    }
    return station(**{key: match[1] for key, match in found.items() if match})


def by_headings(table: Table) -> list[tuple[str | None, str | None]]:
    """For each column of any other table: the series and the units that its heading states."""
    meanings = []
    for place, heading in enumerate(table.header):
        name, units = recognise(heading)
        below = (row[place].strip("()[]") for row in table.subheads if place < len(row))
        meanings.append((name, units or next(filter(None, map(unit_in_heading, below)), None)))
    return meanings


_PROVIDERS: tuple[Callable[[Table], Provider | None], ...] = (_knmi, _ghcn, _daymet, _aemet, _power)
