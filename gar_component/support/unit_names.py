"""Units as headings and NetCDF attributes write them, put as pint reads them."""

import re

from gar_component.support.checks import refuse

_SAME = "mm cm m km s min h day kg g W kW J kJ MJ Wh kWh "
_SAME += "Pa hPa kPa mbar mph mile inch knot degC degF percent"
_WORDS = {name.lower(): name for name in _SAME.split()} | {
    alias: name
    for name, aliases in {
        "inch": "in inches",
        "h": "hr hour hours",
        "day": "d",
        "s": "sec second seconds",
        "min": "minute minutes",
        "mm": "millimeters millimetres",
        "m": "meter meters metre metres",
        "km": "kilometers kilometres",
        "mile": "miles",
        "mbar": "mb",
        "knot": "kt knots",
        "percent": "% pct",
        "degC": "c celsius",
        "degF": "f fahrenheit",
        "K": "k kelvin",
    }.items()
    for alias in aliases.split()
}
_DEGREES = re.compile(r"(°|o|deg(rees?)?)[ _]?(?=(c|f|k|celsius|fahrenheit|kelvin)$)", re.I)
_RUN_TOGETHER = re.compile(r"^(w|m?j|m)(?=m-2|s-1)")  # Wm-2
_FACTOR = re.compile(r"\s*(\d++\.?\d*+(?:e[-+]?\d+)?(?![\d.]|\s*/))?\s*(.*)", re.S)
_TERM = re.compile(r"([a-z%]+)\^?(-?\d)?")


def split_factor(text: str, field: str) -> tuple[float, str]:
    """ "0.1 mm" as 0.1 and "mm", and "kg m-2 s-1" as 1 and "kg m^-2 s^-1"."""
    match = _FACTOR.fullmatch(text.strip())
    if match is None or float(match[1] or 1.0) == 0.0:
        raise refuse(field, text, 'give a unit, like "mm"')
    unit = match[2]
    if _DEGREES.match(unit) or unit in ("C", "F", "Celsius"):
        unit = _WORDS[_DEGREES.sub("", unit).lower()]
    unit = re.sub(r"^degrees?_?(north|east|N|E)$", "degree", unit)
    return float(match[1] or 1.0), with_powers(unit)


def with_powers(unit: str) -> str:
    """ "g/cm3" as "g/cm^3", "kg.m-3" as "kg m^-3", and "g/100g" as "g percent/g"."""
    unit = re.sub(r"(?<=[A-Za-z])(-?\d)(?![A-Za-z\d])", r"^\1", unit)
    unit = re.sub(r"(?<=[A-Za-z\d])\.(?=[A-Za-z])", " ", unit)
    return re.sub(r"/ ?100 ?(?=[A-Za-z])", " percent/", unit)


def unit_in_heading(text: str) -> str | None:
    """The unit that some words of a heading spell, in any letter case; None if they spell none.

    Only the units of weather are known, so that "Mm" is not a megametre. "mm_h" is mm per hour.
    """
    text = _RUN_TOGETHER.sub(r"\1 ", text.strip().lower().replace("kw-hr", "kwh"))
    match = _FACTOR.fullmatch(text)
    words = re.split(r"[\s_/*.]+(?:per[\s_]+)?", _DEGREES.sub("", match[2])) if match else []
    terms = [_TERM.fullmatch(word) for word in words]
    if match is None or not all(term and term[1] in _WORDS for term in terms):
        return None
    first, *others = [(_WORDS[term[1]], int(term[2] or 1)) for term in terms if term]
    unit = first[0] + (f"^{first[1]}" if first[1] != 1 else "")
    unit += "".join(f"/{name}" + (f"^{abs(n)}" if abs(n) != 1 else "") for name, n in others)
    return f"{match[1]} {unit}" if match[1] else unit
