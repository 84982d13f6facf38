"""Which columns of a table are observations, what each measures, and their numbers."""

import re
import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.observations.totals import TOTALS, find_total
from gar_component.readers.text.heading import split_depths, split_heading
from gar_component.readers.text.layout import Table
from gar_component.readers.text.numbers import is_code
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import choose, require
from gar_interfaces import Array, InputError

AMOUNTS = ("storage_mm", "ponded_mm", "snow_mm", "water_table_depth_mm", *TOTALS)

_SIGNED = ("infiltration_mm", "drainage_mm", "et_mm")  # a tower sees dew
_NO_UNIT = (
    'give its unit as a depth of water or a rate, like "et_mm" or "flow (mm/day)"; divide a '
    "volume by its area first"
)
_WATER = "theta θ vwc swc sm moisture soilmoisture watercontent soilwatercontent"
_NAMES = dict.fromkeys([*_WATER.split(), "volumetricwatercontent"], "theta")
_USCRN = re.compile(r"SOIL_MOISTURE_(\d+)(?:_DAILY)?")
_FRACTION = r"|-|1|frac(tion)?|wfv|(c?m)[3³]/?\2[-⁻−]?[3³]|([cm]m|in|m?l)/\3"
_VOLUME = re.compile(r"[\s_,.^*()\[\]]|(by )?vol(ume(tric)?)?-?(/vol)?|v/v|vwc|avg")
# Under a heading, words that are none of these may be a sensor's name or a statistic.
_UNIT = re.compile(
    r"%|pct|percent|grav|mass|weight|satur|[gm]-[13]$|^(?!n/a)[a-zμ]{1,4}\d?/\w{1,5}$"
    r"|^((k?g)+|wt|sat|s[erw]?|pf|raw|[cm]?m|in|m?v|[uμm]s(ec)?|[hkm]?pa|c?bar|counts?)$"
)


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
        below = table.below(place)
        column = Column(name, heading) if name in amounts else _probe(heading, below, base)
        if column is None and (total := find_total(heading, below)):
            column = Column(total[0], heading, units=total[1])
        if column is not None:
            found[place] = column._replace(heading=table.header[place])
    if not found:
        reasons = passed_over(table, range(len(table.header)), amounts, "")
        raise InputError(f"no column can be compared, among {reasons}")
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


def passed_over(table: Table, places: Sequence[int], amounts: Collection[str], use_all: str) -> str:
    """Why some columns are not used. `use_all` is the option for fluxes."""
    reasons: dict[str, list[str]] = {"": []}
    for place in places[:60]:
        heading, why = table.header[place][:100], ""
        if total := find_total(heading, table.below(place)):
            why = f": give {use_all} to fit fluxes too" if total[1] else f": {_NO_UNIT}"
        elif split_heading(split_depths(heading)[1], _NAMES, bool).name:
            heading += "".join(f" ({cell})" for cell in table.below(place)[:1] if cell)
            why = ": a water content needs its depth, and no unit but m3/m3 or % by volume"
        reasons.setdefault(why, []).append(heading)
    listed = "; ".join(", ".join(names) + why for why, names in reasons.items() if names)
    others = f", or as one of {', '.join(amounts)}"
    return f"{listed}. To use one, name it like theta_5cm, or theta_0_30cm for a band{others}."


def checked_numbers(
    numbers: Array, column: Column, lines: Sequence[int], used: NDArray[np.bool_], how: Spelling
) -> Array:
    """In mm or as volume fractions, with NaN for the usual codes and in rows that are not used."""
    impossible = abs(numbers) >= np.where(numbers > 0.0, 9999 if column.name in AMOUNTS else 99, 99)
    numbers = np.where(is_code(numbers, impossible) | ~used, np.nan, numbers)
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
        raise how.fault(column.heading, lines[row], f"{numbers[row]:g}", remedy)
    if column.percent and 0.0 < np.nanmax(numbers, initial=0.0) <= 1.0:
        message = f"{column.heading} is in per cent, yet never above 1; check its unit."
        warnings.warn(message, stacklevel=2)
    return numbers / 100.0 if column.percent else numbers


def _with_uscrn_depths(header: list[str]) -> list[str]:
    """USCRN's numbers are centimetres. Any others would be those of sensors."""
    numbers = {match[1] for match in map(_USCRN.fullmatch, header) if match}
    if numbers <= {"5", "10", "20", "50", "100"}:
        return [f"theta_{m[1]}cm" if (m := _USCRN.fullmatch(h)) else h for h in header]
    return header


def _probe(heading: str, below: list[str], base: float) -> Column | None:
    """None unless the heading has a depth, and every unit in it or `below` it is by volume."""
    depths, rest = split_depths(heading)
    known, words, _ = split_heading(rest, _NAMES, bool)
    units = [_VOLUME.sub("", text.lower()) for text in (words, *below)]
    units[1:] = filter(_UNIT.search, units[1:])
    others = [unit for unit in units if not re.fullmatch(_FRACTION, unit)]
    if not (known and depths and all(re.fullmatch("-?(%|pct|percent)+", unit) for unit in others)):
        return None
    rising = len(depths) == 1 or depths[0] + 1e-5 <= min(depths[1], base)
    remedy = f"give a depth, or two rising ones, within the soil's {base * 100:g} cm"
    require(rising and depths[-1] <= base + 1e-9, "a column", heading, remedy)
    name = f"theta_{'_'.join(f'{100.0 * depth:.8g}' for depth in depths)}cm"
    return Column(name, heading, (min(depths[0], base), min(depths[-1], base)), bool(others))
