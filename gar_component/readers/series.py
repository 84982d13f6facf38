"""The series that weather may hold: their names, units and ranges."""

import datetime
import functools
from typing import NamedTuple

from gar_component.readers.text.heading import bare_name, split_heading
from gar_component.support.checks import refuse
from gar_component.support.unit_names import split_factor, unit_in_heading
from gar_component.support.units import to_celsius, to_si
from gar_component.weather.record import MAX_RATE
from gar_interfaces import Array, InputError


class Kind(NamedTuple):
    """What one or more series measure."""

    units: str
    low: float
    high: float
    written: str  # the units of `gar weather`
    summed: str | None = None  # the units of a row's total, if it may be given as one


WATER = Kind("m/s", 0.0, MAX_RATE, "mm", summed="m")
_TEMPERATURE = Kind("degC", -90.0, 60.0, "degC")
_PLAIN = Kind("1", 0.0, 1.0, "1")

_SERIES = {
    # the kind, and other names that files give it
    "precipitation": (WATER, "rain rainfall precip prcp prec ppt pr tp precipitationsum"),
    "irrigation": (WATER, ""),
    "potential_evaporation": (WATER, ""),
    "potential_transpiration": (WATER, ""),
    "potential_evapotranspiration": (WATER, "pet et0 eto etref et0faoevapotranspiration"),
    "temperature": (_TEMPERATURE, "temp tmean tavg tair tas t2m airtemperature temperature2m"),
    "min_temperature": (_TEMPERATURE, "tmin tasmin mintemp tempmin temperature2mmin"),
    "max_temperature": (_TEMPERATURE, "tmax tasmax maxtemp tempmax temperature2mmax"),
    "solar_radiation": (Kind("W/m^2", -50.0, 1600.0, "MJ/m^2", summed="J/m^2"), "rs srad rsds"),
    "sunshine": (Kind("1", 0.0, 1.0, "h", summed="s"), "sunshineduration"),
    "wind_speed": (Kind("m/s", 0.0, 75.0, "m/s"), "wind sfcwind"),
    "vapour_pressure": (Kind("Pa", 0.0, 1e4, "kPa"), "vaporpressure vp vap"),
    "dew_point": (_TEMPERATURE, "tdew tdps dewpt"),
    "vapour_pressure_deficit": (Kind("Pa", -500.0, 2e4, "kPa"), ""),
    "relative_humidity": (Kind("1", 0.0, 1.1, "percent"), "rh hurs"),
    "cover": (_PLAIN, ""),
    "leaf_area_index": (_PLAIN._replace(high=20.0), "lai"),
    "litter_cover": (_PLAIN, ""),
}
KINDS = {name: kind for name, (kind, _) in _SERIES.items()}
_NAMES = {
    bare_name(alias): name
    for name, (_, others) in _SERIES.items()
    for alias in (name, *others.split())
}


class Heading(NamedTuple):
    """The series that it names, and the unit in its brackets."""

    series: str | None
    units: str | None
    ending: str | None = None
    """The unit that its last words spell, though they may mean something else."""


def heading_of(name: str) -> str:
    """The heading that `gar weather` writes, which `recognise` reads."""
    units = KINDS[name].written.replace("/", "_").replace("^", "")
    return name if units == "1" else f"{name}_{units}"


def recognise(heading: str) -> Heading:
    """What a heading like "Rain (mm)" or "tmin_degC" says."""
    name, words, where = split_heading(heading, _NAMES, unit_in_heading)
    unit = unit_in_heading(words) if words else None
    if where == "brackets":
        return Heading(None if "Start of Day" in heading else name, unit)  # no mean of a row
    if where == "front":
        return Heading(name, unit) if suits(str(name), str(unit)) else Heading(None, None)
    if not words:
        return Heading(name, "1" if name and KINDS[name].written == "1" else None)
    least = unit == "min" and name != "sunshine"  # as in RH_Min
    return Heading(None, None) if least else Heading(name, None, unit)


def suits(name: str, units: str) -> bool:
    """Whether a series can be in these units."""
    try:
        conversion(KINDS[name], units, 1.0, name)
    except InputError:
        return False
    return True


class Conversion(NamedTuple):
    """From a file's numbers to the units of their `Kind`."""

    factor: float
    offset: float = 0.0

    def __call__(self, numbers: Array) -> Array:
        return numbers * self.factor + self.offset if self.offset else numbers * self.factor


@functools.lru_cache(maxsize=256)
def conversion(kind: Kind, units: str, step: float, field: str, scale: float = 1.0) -> Conversion:
    """For rows of `step` [s]. Water may be given by its mass."""
    factor, unit = split_factor(units, field)
    if kind.units == "degC":
        try:
            zero, one = (float(to_celsius(f"{n} {unit}", field)) for n in (0, 1))
        except InputError:
            raise refuse(field, units, 'give a temperature\'s unit, like "degC"') from None
        return Conversion((one - zero) * factor * scale, zero)
    choices = {kind.units: 1.0} | ({kind.summed: step} if kind.summed else {})
    if kind is WATER:
        choices |= {"kg/m^2/s": 1e3, "kg/m^2": 1e3 * step}
    for target, divisor in choices.items():
        try:
            return Conversion(float(scale * factor * to_si(f"1 {unit}", target, field)) / divisor)
        except InputError:
            continue
    remedy = 'give a depth per row, like "mm", or a rate, like "mm/h"'
    raise refuse(field, units, remedy if kind is WATER else f'give a unit like "{kind.written}"')


def as_written(name: str, values: Array, step: datetime.timedelta) -> Array:
    """A series' values in the units of `gar weather`."""
    kind = KINDS[name]
    return values / conversion(kind, kind.written, step.total_seconds(), name).factor
