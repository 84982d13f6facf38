"""The edge where quantities become plain arrays in metres and seconds, and back."""

import contextlib
import datetime
import functools
import math
import re
from typing import Any

import numpy as np
import pint

from gar_component.support.checks import FEW, refuse, require, show
from gar_component.support.unit_names import with_powers
from gar_interfaces import Array, InputError

HEAD, PER_HEAD = "m of water", "1/m of water"
"""As `units`, these are m and 1/m, and also take a pressure and its inverse."""
WATER_WEIGHT = 9806.65
"""[Pa/m]"""

_AS_PRESSURE = {HEAD: ("m", "Pa", 1.0 / WATER_WEIGHT), PER_HEAD: ("1/m", "1/Pa", WATER_WEIGHT)}
_HEAD_KINDS = {
    HEAD: ("a length or a pressure", '"20 cm" or "2 kPa"'),
    PER_HEAD: ("an inverse length or pressure", '"0.02 1/cm"'),
}
_KINDS = {
    "m": ("a length", '"20 cm"'),
    "m/s": ("a length per time", '"0.2 cm/h"'),
    "1/m": ("an inverse length", '"0.02 1/cm"'),
    "s": ("a time", '"1 day"'),
    "degC": ("a temperature", '"20 degC"'),
    "1": ("a plain number", "0.25"),
    "kg/m^3": ("a density", '"1.4 g/cm^3"'),
    "m/s/K": ("a length per time and degree", '"3 mm/day/K"'),
    "radian": ("an angle", '"37 degree"'),
    "Pa": ("a pressure", '"2 kPa"'),
    "m/Pa/s": ("a length per pressure and time", '"0.097 cm/MPa/h"'),
}
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?(?:\d++\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^,]*)")
_POWER_OF_A_NUMBER = re.compile(r"[\d.⁰¹²³⁴-⁹][\s)]*(\^|\*\*|[⁰¹²³⁴-⁹]{2})")
_pint: Any = pint
_factors: dict[tuple[type, tuple[Any, ...], str], float] = {}


def to_si(value: Any, units: str, field: str) -> Array:
    """A finite magnitude in `units`, from a quantity of any registry, text, or a list of them.

    The result is a new array. Only `units="1"` accepts a bare number.
    """
    if isinstance(value, pint.Quantity) and (common := _common_case(value, units)) is not None:
        return common
    if type(value) is datetime.timedelta and units == "s":
        return np.array(value.total_seconds())
    if isinstance(value, list | tuple) and not all(isinstance(item, float) for item in value):
        items = [to_si(item, units, f"{field}[{i}]") for i, item in enumerate(value)]
        require(len({item.shape for item in items}) == 1, field, value, "give items of one shape")
        return np.array(items)
    given = _as_quantity(value, units, field)
    if isinstance(given, pint.Quantity):
        magnitude, factor = given.magnitude, _factor(given, units)
    else:
        magnitude, factor = given, 1.0 if units == "1" else None
    numbers = _as_numbers(magnitude)
    if numbers is None:
        raise refuse(field, value, _advice(units))
    if factor is None:
        raise InputError(f"{field} is {show(value)}, {_kind_of(given)}; {_advice(units)}.")
    require(np.isfinite(numbers), field, value, "give a finite number")
    return np.asarray(numbers * factor)


def _common_case(given: Any, units: str) -> Array | None:
    """What hosts pass at every step, converted quickly; None for all else, faults included."""
    magnitude, factor = given.magnitude, _factor(given, units)
    if factor is None:
        return None
    if isinstance(magnitude, float) or (type(magnitude) is int and abs(magnitude) < 2**63):
        return np.array(magnitude * factor) if math.isfinite(magnitude) else None
    if type(magnitude) is np.ndarray and magnitude.dtype == np.float64 and magnitude.ndim:
        if magnitude.size <= FEW:
            finite = math.isfinite(sum(magnitude.ravel().tolist()))
        else:
            finite = np.count_nonzero(np.isfinite(magnitude)) == magnitude.size
        return magnitude * factor if finite else None
    return None


def to_celsius(value: Any, field: str) -> Array:
    """A finite temperature in °C. Its scales differ by an offset, so no one factor converts it."""
    if isinstance(value, list | tuple):
        return to_si([to_celsius(v, f"{field}[{i}]") for i, v in enumerate(value)], "1", field)
    given = _as_quantity(value, "degC", field)
    absolute = isinstance(given, pint.Quantity) and given.check("[temperature]")
    require(absolute and "delta" not in str(given.units), field, value, _advice("degC"))
    return to_si(given.m_as("degC"), "1", field)


def has_units(value: Any, units: str, field: str) -> bool:
    """Whether a value is a quantity, or text for one, that converts to `units`."""
    given = _as_quantity(value, units, field)
    return isinstance(given, pint.Quantity) and _factor(given, units) is not None


def written_units(value: Any, field: str) -> str:
    """The unit of a quantity or of text for one, as it would be written. A bare number has none."""
    given = _as_quantity(value, "1", field)
    if isinstance(value, str) and (match := _NUMBER_AND_UNIT.fullmatch(value.replace("−", "-"))):
        return match[2].strip()
    return (
        f"{given.units:C}".replace("dimensionless", "") if isinstance(given, pint.Quantity) else ""
    )


def quantity(magnitude: Array | float, units: str) -> Any:
    """A quantity of pint's application registry."""
    registry = _pint.get_application_registry().get()
    template = _one(registry, units)
    if registry.force_ndarray or registry.force_ndarray_like or "_magnitude" not in vars(template):
        return registry.Quantity(magnitude, template.units)
    # Pint's constructor takes longer than a column's day, so a quantity that it made is cloned.
    made = object.__new__(type(template))
    vars(made).update(vars(template), _magnitude=magnitude)
    return made


@functools.lru_cache(maxsize=256)
def _one(registry: Any, units: str) -> Any:
    return registry.Quantity(1.0, registry.Unit(units))


def _as_quantity(value: Any, units: str, field: str) -> Any:
    """Text and time spans as quantities; anything else as it came."""
    if isinstance(value, datetime.timedelta):
        return quantity(value.total_seconds(), "s")
    if isinstance(value, np.generic | np.ndarray) and value.dtype.kind == "m":
        span: Any = np.asarray(value)
        calendar = np.datetime_data(span.dtype)[0] in ("generic", "M", "Y")
        require(not calendar, field, value, "give a time span in days or a finer unit")
        return quantity(span / np.timedelta64(1, "s"), "s")
    if not isinstance(value, str):
        return value
    # Pint would evaluate the whole text, and read "1,5 cm" as 15 cm and "cm" as 1 cm.
    match = _NUMBER_AND_UNIT.fullmatch(value.replace("−", "-"))
    if match is None:
        raise refuse(field, value, _advice(units))
    number, unit = float(match[1]), match[2].strip()
    return with_units(number, unit, field, value, f", so {_advice(units)}")


def with_units(
    magnitude: Array | float, unit: str, field: str, given: Any, advice: str = ", so correct it"
) -> Any:
    """A quantity in the `unit` that a user has written; with no unit, the bare magnitude."""
    if not unit:
        return magnitude
    if len(unit) <= 200 and not _POWER_OF_A_NUMBER.search(unit):  # 9**9**9 would hang pint
        for spelled in (unit, with_powers(unit)):
            with contextlib.suppress(Exception):  # its parser raises many unrelated types
                return quantity(magnitude, "1" + spelled if unit.startswith("/") else spelled)
    raise refuse(field, given, f"{show(unit)} is not a known unit{advice}")


def _as_numbers(magnitude: Any) -> Array | None:
    """Real numbers as floats, with NaN where they are masked; None for anything else."""
    try:
        numbers = np.asanyarray(magnitude)
    except ValueError:
        return None
    if numbers.dtype.kind not in "fiu":
        return None
    filled: Array = np.ma.filled(numbers.astype(np.float64, copy=False), np.nan)
    return filled


def _factor(given: Any, units: str) -> float | None:
    """What converts a quantity to `units`, or None if nothing does. Pint gives each only once."""
    key = (type(given), tuple(given.unit_items()), units)
    if (factor := _factors.get(key)) is None:
        one = 1.0 * given.units
        length, pressure, scale = _AS_PRESSURE.get(units, (units, None, 1.0))
        try:
            is_pressure = pressure is not None and one.is_compatible_with(pressure)
            factor = float(one.m_as(pressure) * scale if is_pressure else one.m_as(length))
        except pint.PintError:
            return None
        _factors[key] = factor
    return factor


def _kind_of(given: Any) -> str:
    if not isinstance(given, pint.Quantity):
        return "a bare number"
    kinds = (kind for units, (kind, _) in _KINDS.items() if given.is_compatible_with(units))
    return next(kinds, f"of the dimension {given.dimensionality}")


def _advice(units: str) -> str:
    kind, example = (_KINDS | _HEAD_KINDS).get(units, ("a quantity", f'"1 {units}"'))
    return f"give {kind}, like {example}"
