"""A case's `[season]`: from a record to the green cover of each row, and the dead cover."""

from collections.abc import Collection

import numpy as np

from gar_component.config.demand import RADIATION, Demand
from gar_component.config.sections import Case, Season
from gar_component.plants.leaves import MOST_LEAVES
from gar_component.plants.season import enough_rain, lagged, ramp
from gar_component.support.checks import require
from gar_component.support.values import SHARE, against_rows, read_monthly, read_number
from gar_component.weather.calendars import midnight, real_dates
from gar_component.weather.months import between_months
from gar_component.weather.record import EXTREMES, Record
from gar_interfaces import Array, InputError

_NIGHT = ("degC", -60.0, 40.0, 'a temperature from -60 to 40 degC, like "5 degC"')
_DAY_LENGTH = ("h", 0.0, 24.0, 'a time from 0 to 24 h, like "11 h"')
_RANGES = {
    # units, least, greatest, and the same in words
    "dormant_temperature": _NIGHT,
    "growing_temperature": _NIGHT,
    "dormant_day_length": _DAY_LENGTH,
    "growing_day_length": _DAY_LENGTH,
    "growing_wetness": ("1", 0.0, 2.0, "a ratio of rain to potential ET from 0 to 2"),
    "lag": ("day", 1.0, 120.0, 'a time from 1 to 120 days, like "30 day"'),
    "evergreen": SHARE,
    "dead_cover": SHARE,
    "harvested": SHARE,
}
_DAY_OF_YEAR = ("1", 1.0, 365.0, "a day of the year from 1 to 365")


def follows_weather(case: Case, series: Collection[str]) -> bool:
    """Whether the season comes from the weather, as neither months nor `series` give it."""
    if case.season is None:
        return False
    if case.evapotranspiration is None:
        raise InputError("[season] needs [evapotranspiration] for the demand; add that table.")
    return case.season.leaf_area_index is None and not {"cover", "leaf_area_index"} & set(series)


def series_for_season(case: Case, named: Collection[str], offered: Collection[str]) -> list[str]:
    """The series that give each day's lowest temperature, if the season needs that."""
    if not follows_weather(case, named):
        return []
    if EXTREMES[0] in offered or "temperature" not in offered:
        return [EXTREMES[0]]
    # Hours need no radiation, and must not stop at its gaps. A demand may read it in any case.
    return ["temperature", *[name for name in RADIATION if name in named][:1]]


def green_and_dead(case: Case, record: Record, demand: Demand, rate: Array) -> tuple[Array, Array]:
    """The shares of the ground under green and under dead leaves, as (1 or columns, rows).

    `rate` is the potential ET [m/s]. What is green at the peak and not now is dead, or gone.
    """
    table = case.season or Season()
    keys = {key: _key(table, key, case.columns) for key in _RANGES}
    if follows_weather(case, record.values):
        if case.irrigation is not None:  # its water is not known ahead of the run
            keys["growing_wetness"] = np.zeros((1, 1))
        index = _index(table, keys, demand, record.supply, rate)
        peak = demand.plant_share()
        green = peak * (keys["evergreen"] + (1.0 - keys["evergreen"]) * demand.by_row(index))
        if table.sowing_day is not None or table.harvest_day is not None:
            standing = demand.by_row(_crop(table, case.columns, demand, keys["lag"]))
            green = green * (1.0 - keys["harvested"] * (1.0 - standing))
    elif table.leaf_area_index is not None:
        field = "season.leaf_area_index"
        dates = real_dates(midnight(demand.start), demand.days)
        monthly = read_monthly(table.leaf_area_index, 0.0, MOST_LEAVES, case.columns, field)
        leaves = demand.by_row(between_months(monthly, dates))
        green, peak = demand.cover_of(leaves), demand.cover_of(monthly.max(axis=1, keepdims=True))
    else:
        green = demand.plant_share()
        peak = green.max(axis=1, keepdims=True)
    return green, keys["dead_cover"] * np.maximum(peak - green, 0.0)


def _index(
    table: Season, keys: dict[str, Array], demand: Demand, supply: Array, rate: Array
) -> Array:
    """(1 or columns, days): the lagged product of the limits by cold, short days and drought."""
    supply, rate = (demand.by_day(values).mean(axis=2) for values in (supply, rate))
    index = enough_rain(supply, rate, keys["growing_wetness"], keys["lag"])
    for name, values in (("temperature", demand.coldest()), ("day_length", demand.day_length())):
        dormant, growing = keys[f"dormant_{name}"], keys[f"growing_{name}"]
        remedy = f"give more than season.dormant_{name}, {getattr(table, f'dormant_{name}')}"
        given = getattr(table, f"growing_{name}")
        require(growing > dormant, f"season.growing_{name}", given, remedy)
        index = index * ramp(values, dormant, growing)
    return lagged(index, keys["lag"], index[:, :1])


def _crop(table: Season, columns: int, demand: Demand, lag: Array) -> Array:
    """(1 or columns, days): 0 from harvest to sowing, and 1 when both are a `lag` away."""
    days = []
    for key in ("sowing_day", "harvest_day"):
        if (given := getattr(table, key)) is None:
            raise InputError(f"season.{key} is missing; give both sowing_day and harvest_day.")
        days.append(against_rows(read_number(given, *_DAY_OF_YEAR, columns, f"season.{key}")))
    sown, length = days[0], (days[1] - days[0]) % 365.0
    require(length > 0.0, "season.harvest_day", table.harvest_day, "give another than sowing_day")
    age = (demand.day_numbers() - sown) % 365.0
    return np.clip(np.minimum(age, length - age) / lag, 0.0, 1.0)


def _key(table: Season, key: str, columns: int) -> Array:
    return against_rows(read_number(getattr(table, key), *_RANGES[key], columns, f"season.{key}"))
