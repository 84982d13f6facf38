"""From what a case says to the weather that it runs on."""

import warnings
from collections.abc import Collection
from typing import Any

import numpy as np

from gar_component.config.demand import EXTREMES, PET, Demand, cover_series, series_for_demand
from gar_component.config.load import weather_files
from gar_component.config.season import green_and_dead, series_for_season
from gar_component.config.sections import Case
from gar_component.config.surface import leaves_of, steady_cover
from gar_component.readers.weather_table import WeatherFile, describe_files, named_series
from gar_component.support.checks import located
from gar_component.weather.record import DEMANDS, RATES, Record, Weather
from gar_interfaces import Array, InputError


def read_record(case: Case, frame: Any = None) -> Record:
    """The series that the case needs, with no gaps, from `[forcing]` or a pandas `frame`."""
    if case.forcing is None or (case.forcing.file is None and frame is None):
        raise InputError("forcing.file is missing; add a [forcing] table that names the weather.")
    source = f"forcing.file {describe_files(weather_files(case))}" if frame is None else "weather"
    with located(source):
        file = WeatherFile(case.forcing, frame=frame)
    names = series_needed(case, named_series(case.forcing), file.offered)
    with located(source):
        return file.close_gaps(file.read(names))


def read_weather(case: Case, frame: Any = None) -> Weather:
    """The weather of a case that has `[forcing]`."""
    return prepare_weather(case, read_record(case, frame))


def series_needed(case: Case, named: Collection[str], offered: Collection[str]) -> list[str]:
    """Of the series that a source offers, those to read. The user has `named` some of them.

    Without `[evapotranspiration]`, a case that names any of the four rates has no others.
    """
    table, wanted = case.evapotranspiration, [name for name in RATES if name in named]
    if table is not None:
        for name in set(DEMANDS) & set(named):
            raise InputError(f"forcing.{name} is given beside [evapotranspiration]; remove one.")
        wanted = ["precipitation", *["irrigation"] * ("irrigation" in offered)]
        monthly = case.season is not None and case.season.leaf_area_index is not None
        wanted += cover_series(table, named, monthly) + series_for_demand(table, named, offered)
    elif PET in named:
        raise InputError(
            f'forcing.{PET} needs [evapotranspiration]; add it, with method = "given".'
        )
    elif not wanted:
        wanted = ["precipitation", *(name for name in RATES if name in offered)]
        if not set(wanted) & set(DEMANDS):
            message = "nothing evaporates or transpires; add [evapotranspiration] to the case."
            warnings.warn(message, stacklevel=2)
    if case.snow is not None:
        wanted += series_for_snow(named, offered)
    wanted += series_for_season(case, named, offered) + _shade_series(case, named)
    return list(dict.fromkeys(wanted))


def series_for_snow(named: Collection[str], offered: Collection[str]) -> list[str]:
    """The day's extremes, unless the user has named a temperature or one of them is lacking."""
    paired = "temperature" not in named and all(name in offered for name in EXTREMES)
    return [*EXTREMES] if paired else ["temperature"]


def air_temperature(record: Record) -> Array | None:
    """The temperature [°C] that snow goes by, if the record has one."""
    values = record.values
    if "temperature" in values:
        return values["temperature"]
    low, high = map(values.get, EXTREMES)
    return None if low is None or high is None else 0.5 * (low + high)


def _shade_series(case: Case, named: Collection[str]) -> list[str]:
    """What canopy and litter need of the weather: a series that is named, or that no key gives."""
    wanted, canopy, litter = [], case.canopy, case.litter
    if canopy is not None:
        keyed = canopy.leaf_area_index is not None or case.evapotranspiration is not None
        wanted += ["leaf_area_index"] * ("leaf_area_index" in named or not keyed)
    if litter is not None:
        wanted += ["litter_cover"] * ("litter_cover" in named or litter.cover is None)
    return wanted


def prepare_weather(case: Case, record: Record) -> Weather:
    """The inputs of a run, from the `series_needed`."""
    values, share, dead, sun = record.values, None, None, None
    rates = {name: values[name] for name in RATES if name in values}
    if case.evapotranspiration is not None:
        demand = Demand(case.evapotranspiration, record, case.columns)
        rates[PET], sun = demand.rate(), demand.sun_within_rows()
        if case.season is None:
            share = demand.plant_share()
        else:
            share, dead = green_and_dead(case, record, demand, rates[PET])
    if case.snow is not None and (temperature := air_temperature(record)) is not None:
        rates["air_temperature"] = temperature
    for name, steady in steady_cover(case).items():
        rates[name] = np.broadcast_to(steady, (case.columns, record.rows))
    if case.canopy is not None and "leaf_area_index" in values:
        rates["leaf_area_index"] = values["leaf_area_index"]
    elif case.canopy and case.season and case.canopy.leaf_area_index is None and share is not None:
        rates["leaf_area_index"] = leaves_of(case, share)
    elif case.canopy is not None and "leaf_area_index" not in rates:
        rates["leaf_area_index"] = leaves_of(case, np.atleast_2d(values["cover"]))
    if case.litter is not None and "litter_cover" in values:
        rates["litter_cover"] = values["litter_cover"]
    return Weather(record.start, record.step, rates, share, sun, dead)
