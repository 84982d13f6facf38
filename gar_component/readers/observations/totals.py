"""The fluxes that may be measured: their headings, their units, and the results that they sum."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from gar_component.processes import PROCESSES
from gar_component.readers.series import WATER, conversion, suits
from gar_component.readers.text.heading import split_heading
from gar_component.support.unit_names import unit_in_heading
from gar_component.weather.storms import DAY
from gar_interfaces import Array

FLUXES = ("runoff_mm", "evaporation_mm", "transpiration_mm", "drainage_mm")
TOTALS = ("infiltration_mm", *FLUXES, "et_mm", "yield_mm")

_YIELD = ("runoff_mm", "drainage_mm")
# What a process loses goes to the air, unless it is part of the yield.
_TO_AIR = {f"{name}_mm" for process in PROCESSES for name in process.losses} | {*FLUXES}
_PARTS = {"yield_mm": _YIELD, "et_mm": tuple(sorted(_TO_AIR - {*_YIELD}))}
_ALIASES = {
    "et_mm": "aet eta actualet evapotranspiration actualevapotranspiration",
    "runoff_mm": "surfacerunoff overlandflow",
    "drainage_mm": "recharge percolation deepdrainage deeppercolation",
    "yield_mm": "wateryield flow streamflow riverflow discharge q",
}
_NAMES = {a: name for name in TOTALS for a in (name[:-3], *_ALIASES.get(name, "").split())}
HEADINGS = [alias + unit for alias in _NAMES for unit in ("", "_mm")]
_CALENDAR = re.compile(r"(.+?)[\s_/]+(?:per[\s_])?(?:(yr?|year|a)|mo|month)(?:\^?-1)?", re.I)


def total_of(name: str, results: Mapping[str, Array]) -> Array:
    """One of `TOTALS`, from the columns that a run has."""
    return np.asarray(sum(results[part] for part in _PARTS.get(name, (name,)) if part in results))


def find_total(heading: str, below: Sequence[str]) -> tuple[str, str | None] | None:
    """The total that a heading names, and any unit of water in it or in the rows `below` it."""
    name, words, _ = split_heading(heading, _NAMES, _is_water)
    return (name, next(filter(_is_water, [words] if words else below), None)) if name else None


def millimetres(units: str, seconds: Array) -> Array:
    """What one of these `units` comes to in rows that last so long. A rate is the row's mean."""
    if calendar := _CALENDAR.fullmatch(units):
        count = seconds / (365.25 * DAY) * (1 if calendar[2] else 12)
        # A month is one month, whatever its days.
        count = np.where(abs(count - 1.0) < 0.1, 1.0, count)
        return millimetres(calendar[1], seconds) * count
    lengths, rows = np.unique(seconds, return_inverse=True)
    unit = unit_in_heading(units) or "1"
    metres = [length * conversion(WATER, unit, length, units).factor for length in lengths]
    return np.asarray(1e3 * np.array(metres)[rows])


def _is_water(units: str) -> bool:
    depth = calendar[1] if (calendar := _CALENDAR.fullmatch(units)) else units
    return suits("precipitation", unit_in_heading(depth) or "1")
