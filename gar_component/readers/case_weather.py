"""From what a case says to the weather that it runs on."""

import warnings
from collections.abc import Collection
from typing import Any

import attrs
import numpy as np

from gar_component.config.demand import PET, Demand, cover_series, series_for_demand
from gar_component.config.load import weather_files
from gar_component.config.season import green_and_dead, series_for_season
from gar_component.config.sections import Case
from gar_component.config.site import count_columns
from gar_component.processes import processes_of, steady_inputs
from gar_component.readers.weather_table import WeatherFile, describe_files, named_series
from gar_component.support.checks import located
from gar_component.weather.record import DEMANDS, GROUND_DEMAND, RATES, Record, Weather
from gar_component.weather.zones import written_zone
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
        record = file.close_gaps(file.read(names))
    offsets = {since: offset for each in file.files for since, offset in each.utc_offsets.items()}
    return attrs.evolve(record, zone=written_zone(case.forcing.time_zone, frame, offsets))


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
    wanted += series_for_season(case, named, offered)
    wanted += [name for each in processes_of(case) for name in each.series(case, named, offered)]
    return list(dict.fromkeys(wanted))


def prepare_weather(case: Case, record: Record) -> Weather:
    """The inputs of a run, from the `series_needed`."""
    values, share, dead, sun = record.values, None, None, None
    rates = {name: values[name] for name in RATES if name in values}
    if case.evapotranspiration is not None:
        demand = Demand(case.evapotranspiration, record, count_columns(case))
        rates[PET], sun = demand.rate(), demand.sun_within_rows()
        demand.question()
        if (ground := demand.ground_rate()) is not None:
            rates[GROUND_DEMAND] = ground
        if case.season is None:
            share = demand.plant_share()
        else:
            share, dead = green_and_dead(case, record, demand, rates[PET])
    inputs = steady_inputs(case)
    for each in processes_of(case):
        inputs |= each.weather(case, values, share)
    if share is None:
        reported = {name: inputs[name] for name in inputs.keys() & {"leaf_area_index"}}
    else:
        reported = _leaves(case, demand, share)
    for series in (inputs, reported):
        series |= {k: np.broadcast_to(v, (len(v), record.rows)) for k, v in series.items()}
    rates |= inputs
    return Weather(record.start, record.step, rates, share, sun, dead, reported, record.zone)


def _leaves(case: Case, demand: Demand, green: Array) -> dict[str, Array]:
    """The green cover and the leaf area that divide the demand."""
    if "leaf_area_index" not in str(case.output.variables):  # it takes a logarithm of every row
        return {"green_cover": green}
    return {"green_cover": green, "leaf_area_index": demand.leaves_of(green)}
