"""Which columns of a table are observations, what each measures, and their numbers."""

import re
import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.observations.totals import TOTALS, find_total
from gar_component.readers.text.layout import Table
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import choose, refuse, require, show
from gar_interfaces import Array, InputError

AMOUNTS = ("storage_mm", "ponded_mm", "snow_mm", "water_table_depth_mm", *TOTALS)

_SIGNED = ("infiltration_mm", "drainage_mm", "et_mm")  # a tower sees dew
_NO_UNIT = (
    'give its unit as a depth of water or a rate, like "et_mm" or "flow (mm/day)"; divide a '
    "volume by its area first"
)
# What providers write for a missing value.
_CODES = (-99.0, -99.9, -99.99, -999.0, -999.9, -9999.0, -9999.9, -99999.0, 9999.0, 99999.0)
_WATER = r"theta|θ|vwc|swc|sm|(?:soil[_ ]?)?(?:moisture|water[_ ]?content)"
_PROBE = re.compile(
    rf"(?:{_WATER})[_ ]?(?P<top>\d+\.?\d*)(?:(?:[-–_ ]|[_ ]?to[_ ]?)(?P<bottom>\d+\.?\d*))?"
    r"[_ ]?(?P<length>cm|mm|m)(?:[_ ](?:avg|mean))?(?P<unit>(?![a-z]).*)",
    re.IGNORECASE,
)
_USCRN = re.compile(r"SOIL_MOISTURE_(\d+)(?:_DAILY)?")
_PER_METRE = {"mm": 1000.0, "cm": 100.0, "m": 1.0}
_FRACTION = re.compile(r"|-|1|frac(tion)?|v/v|vol/vol|(c?m)[3³]/?\2[-⁻−]?[3³]")
_PERCENT = re.compile(r"(vol-?)?(%|pct|percent)(vol|v/v|vwc)?")


class Column(NamedTuple):
    """A column that is used."""

    name: str  # as `gar run` writes it
    heading: str
    depths: tuple[float, float] = (np.nan, np.nan)  # of a water content [m]
    percent: bool = False
    units: str | None = "mm"  # of a total; None if it states none

    @property
    def called(self) -> tuple[str, ...]:
        """The words that choose it."""
        kind = self.name.removesuffix("_mm") if self.name in AMOUNTS else "probes"
        return "all", kind, self.name, self.heading


def find_columns(
    table: Table, base: float, amounts: Collection[str], use: Sequence[str], probes_first: bool
) -> dict[int, Column]:
    """By place: those to `use`, of the water contents in soil `base` [m] deep and the `amounts`.

    By default they are all that can be compared, or with `probes_first` only the probes, if any.
    """
    found: dict[int, Column] = {}
    for place, heading in enumerate(_with_uscrn_depths(table.header)):
        name = "_".join(re.findall(r"[^\W_]+", heading.lower()))
        below = [row[place] for row in table.subheads if place < len(row)]
        column = Column(name, heading) if name in amounts else _probe(heading, below, base)
        if column is None and (total := find_total(heading, below)):
            column = Column(total[0], heading, units=total[1])
        if column is not None:
            found[place] = column._replace(heading=table.header[place])
    if not found:
        headings = show(", ".join(table.header))
        raise InputError(f"no column can be compared, among {headings}; {_naming(amounts)}.")
    known = dict.fromkeys(word for column in found.values() for word in column.called)
    if probes_first and not use:
        use = ["probes" if "probes" in known else "all"]
    wanted = {choose(word, known, "a measurement to use") for word in use}
    chosen = {p: c for p, c in found.items() if (wanted & {*c.called} if use else c.units)} or found
    names = set()
    for column in chosen.values():
        require(column.units is not None, "a column", column.heading, _NO_UNIT)
        remedy = f"give each {'name' if column.name in amounts else 'depth'} once, as a mean"
        require(column.name not in names, "a column", column.heading, remedy)
        names.add(column.name)
    return chosen


def passed_over(headings: Sequence[str], amounts: Collection[str], use_all: str) -> str:
    """What to tell the user of columns that are not used. `use_all` is the option for fluxes."""
    wet = [h for h in headings if re.match(rf"(?i)({_WATER})(?![a-z])", h)]
    totals = {h: total[1] for h in headings if (total := find_total(h, ()))}
    reasons = (
        ([h for h in headings if h not in wet and h not in totals], ""),
        (wet, ": a water content needs its depth, and no unit but m3/m3 or %"),
        ([h for h in totals if totals[h]], f": give {use_all} to fit fluxes too"),
        ([h for h in totals if not totals[h]], f": {_NO_UNIT}"),
    )
    listed = "; ".join(", ".join(names) + why for names, why in reasons if names)
    return f"columns that are not compared: {listed}. To use one, {_naming(amounts)}."


def checked_numbers(
    numbers: Array, column: Column, lines: Sequence[int], used: NDArray[np.bool_], how: Spelling
) -> Array:
    """In mm or as volume fractions, with NaN for the usual codes and in rows that are not used."""
    numbers = np.where(np.isin(numbers, _CODES) | ~used, np.nan, numbers)
    low, high = -1e-9, 1.0
    wanted = f'a volume fraction from 0 to 1, or declare per cent as "{column.name} (%)"'
    if column.percent:
        high, wanted = 100.0, "a percentage from 0 to 100"
    elif column.name in AMOUNTS:
        low, high = -1e6 if column.name in _SIGNED else low, 1e6
        wanted = f"a depth of water in {column.units}"
    for row in np.flatnonzero((numbers < low) | (numbers > high))[:1]:
        remedy = f"give {wanted}. If it stands for a missing value, empty the cell"
        remedy += f" or give {how.key('missing', f'{numbers[row]:g}')}" * how.flags
        raise refuse(f"{column.heading} on {how.line} {lines[row]}", f"{numbers[row]:g}", remedy)
    if column.percent and (numbers > 0.0).any() and not (numbers > 1.0).any():
        message = f"{column.heading} is in per cent, yet never above 1; check its unit."
        warnings.warn(message, stacklevel=2)
    return numbers / 100.0 if column.percent else numbers


def _naming(amounts: Collection[str]) -> str:
    others = f", or as one of {', '.join(amounts)}" * bool(amounts)
    return f"name it like theta_5cm for a depth or theta_0_30cm for a band{others}"


def _with_uscrn_depths(header: list[str]) -> list[str]:
    """USCRN's numbers are centimetres. Any others would be those of sensors."""
    numbers = {match[1] for match in map(_USCRN.fullmatch, header) if match}
    if numbers <= {"5", "10", "20", "50", "100"}:
        return [f"theta_{m[1]}cm" if (m := _USCRN.fullmatch(h)) else h for h in header]
    return header


def _probe(heading: str, below: list[str], base: float) -> Column | None:
    """Its unit follows its depth in the heading, or is in one of the rows `below` that."""
    if (match := _PROBE.fullmatch(heading)) is None:
        return None
    units = [re.sub(r"[\s_,.^*()\[\]]", "", text.lower()) for text in (match["unit"], *below)]
    percent = any(map(_PERCENT.fullmatch, units))
    if not (_PERCENT.fullmatch(units[0]) or _FRACTION.fullmatch(units[0])):
        return None
    scale = _PER_METRE[match["length"].lower()]
    depths = [float(text) / scale for text in match.group("top", "bottom") if text]
    rising = len(depths) == 1 or depths[0] + 1e-5 <= min(depths[1], base)
    remedy = f"give a depth, or two rising ones, within the soil's {base * 100:g} cm"
    require(rising and depths[-1] <= base + 1e-9, "a column", heading, remedy)
    name = f"theta_{'_'.join(f'{100.0 * depth:.8g}' for depth in depths)}cm"
    return Column(name, heading, (min(depths[0], base), min(depths[-1], base)), percent)
