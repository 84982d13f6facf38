"""The plants' cover and its season: from the file, from the user, or else from the weather.

docs/field.md and docs/fluxes.md say which of these constants are tuned.
"""

from typing import Any

import attrs
import numpy as np

from gar_component.config import Case, Season
from gar_component.config.maps import is_map
from gar_component.config.season import green_and_dead
from gar_component.plants.leaves import MOST_LEAVES
from gar_component.starter.climate import Climate, demand_of, whole_years
from gar_component.starter.source import Source
from gar_component.starter.stand import Stand, as_value, rounded, span
from gar_component.study.spin_up import YEAR
from gar_component.support.checks import refuse, require
from gar_component.support.units import to_si
from gar_component.weather.record import DAY, EXTREMES, Record
from gar_interfaces import Array

Tables = dict[str, Any]

_FULL_COVER, _WETNESS_SCALE = 0.9, 0.5
_USUAL_COVER = 0.7  # where the record is too short to show the climate
_STUBBLE = 0.3  # of a crop's leaves still shades the soil after the harvest
_GROWN = 0.85  # of the year's growing weather has passed at the harvest
_OF_THE_HARVEST = ("sowing_day", "harvest_day", "harvested")


def first_leaves(
    source: Source, climate: Climate, stand: Stand, leaves: Any, notes: list[str]
) -> Tables:
    """`[evapotranspiration]`, `[season]`, and the series that `[forcing]` must name for them."""
    demand = climate.demand or {}
    season = {"dead_cover": stand.value(lambda c: round(1.0 - c.harvested * (1.0 - _STUBBLE), 2))}
    if (name := climate.leaves) is not None:
        require(leaves is None, "`leaf_area`", leaves, f"remove it, or the series {name}")
        notes.append(f"Leaves: the file's column {source.heading(name)!r}.")
        forcing = {name: {"column": source.heading(name)}}
        return {"forcing": forcing, "evapotranspiration": demand, "season": season}
    if isinstance(leaves, list):
        notes.append("Leaves: the monthly leaf area that was given.")
        return {"evapotranspiration": demand, "season": {"leaf_area_index": leaves} | season}

    key = "cover" if leaves is None else "leaf_area_index"
    peak = _cover(source, climate, stand, notes) if leaves is None else leaves
    tables: Tables = {"evapotranspiration": demand | {key: peak}}
    hours = "temperature" in climate.series and source.step <= DAY / 4
    nights = EXTREMES[0] in climate.series or hours or climate.radiation
    if not nights or not ("latitude" in demand or source.has_latitudes) or DAY % source.step:
        notes.append(
            "Season: none, as it needs `latitude` and each day's lowest temperature, or its mean "
            "with radiation. Twelve values of `leaf_area` also give one."
        )
        return tables
    if climate.radiation and demand["method"] == "given":  # else the demand reads it
        tables["forcing"] = {climate.radiation: {"column": source.heading(climate.radiation)}}
    notes.append("Season: leaves follow warm nights, long days and rain. Dead ones shade the soil.")
    usual = attrs.asdict(Season()).items()
    tables["season"] = {k: v for k, v in usual if v is not None and k not in _OF_THE_HARVEST}
    tables["season"] |= season | {"evergreen": stand.value(lambda c: c.evergreen)}
    if source.shows_climate and stand.has(lambda c: c.harvested):
        sown, cut = source.measure(_crop_days, climate.series, tables)
        notes.append(f"Crop: sown on day {span(sown, 'g')}, harvested on day {span(cut, 'g')}.")
        found = as_value(sown), as_value(cut), stand.value(lambda c: c.harvested)
        tables["season"] |= zip(_OF_THE_HARVEST, found, strict=True)
    return tables


def _cover(source: Source, climate: Climate, stand: Stand, notes: list[str]) -> Any:
    """The peak cover, 0.9 (1 − exp(−w / 0.5)), where w is the supply over the potential ET."""
    if not source.shows_climate:
        usual = stand.value(lambda c: min(c.most_cover, _USUAL_COVER))
        notes.append(f"Cover: {span(usual, '.0%')}, as less than a year does not show the climate.")
        return usual

    def of_cells(case: Case, record: Record) -> list[Array]:
        demand, rows = demand_of(case, record), whole_years(record)[1]
        rates = record.supply, demand.rate()
        water, potential = (1e3 * YEAR * rate[:, :rows].mean(axis=1) for rate in rates)
        cover = -_FULL_COVER * np.expm1(-water / np.maximum(potential, 1e-9) / _WETNESS_SCALE)
        return [rounded(np.minimum(cover, demand.plant_share()[:, 0]), 2), water, potential]

    demand = (climate.demand or {}) | {"cover": stand.value(lambda c: c.most_cover)}
    cover, water, potential = source.measure(
        of_cells, climate.series, {"evapotranspiration": demand}
    )
    notes.append(
        f"Cover: {span(100 * cover, '.0f')}% at its peak, for {span(water, '.0f')} mm of water a "
        f"year and {span(potential, '.0f')} mm of potential ET."
    )
    return as_value(cover)


def _crop_days(case: Case, record: Record) -> list[Array]:
    """Sowing is when the usual year is least green, and harvest when most of its green is past."""
    demand = demand_of(case, record)
    green = demand.by_day(green_and_dead(case, record, demand, demand.rate())[0]).mean(axis=2)
    days = demand.day_numbers().astype(int) - 1
    counts = np.bincount(days, minlength=365)
    usual = np.stack([np.bincount(days, row, 365) for row in green]) / np.maximum(counts, 1)
    first = np.where(counts > 0, usual, np.inf).argmin(axis=1)
    so_far = np.take_along_axis(usual, (first[:, None] + np.arange(365)) % 365, 1).cumsum(axis=1)
    length = np.maximum((so_far < _GROWN * so_far[:, -1:]).sum(axis=1), 1)
    return [first + 1.0, (first + length) % 365 + 1.0]


def leaf_areas(given: Any) -> Any:
    """None, a map, one number, or a list of twelve."""
    if given is None or is_map(given):
        return given
    remedy = "give one number, or twelve with commas between them"
    try:
        numbers = list(map(float, given.split(","))) if isinstance(given, str) else given
    except ValueError:
        raise refuse("`leaf_area`", given, remedy) from None
    leaves = to_si(numbers, "1", "`leaf_area`").ravel()
    require(len(leaves) in (1, 12), "`leaf_area`", given, remedy)
    remedy = f"give numbers from 0 to {MOST_LEAVES:g}"
    require((leaves >= 0) & (leaves <= MOST_LEAVES), "`leaf_area`", given, remedy)
    return leaves.squeeze().tolist()
