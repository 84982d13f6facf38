"""`gar storms`: a site's storm duration from its hourly rain."""

import argparse
import re

import attrs
import numpy as np

from gar_component.cli.arguments import reading_keys
from gar_component.config import Forcing, Series
from gar_component.config.load import load_case
from gar_component.readers.weather_table import WeatherFile, describe_files
from gar_component.support.checks import located, refuse, require
from gar_component.weather.record import DAY, Record
from gar_component.weather.storm_fit import (
    FEWEST_DAYS,
    FEWEST_WET_DAYS,
    estimate_storm_duration,
    estimate_trends,
)
from gar_component.weather.sun import days_of_year
from gar_interfaces import InputError


def run_storms(options: argparse.Namespace) -> None:
    """Print the `[storms]` table, with what it rests on as a comment."""
    column, weather, has_units = _read_rain(options)
    with located(describe_files(options.file)):
        remedy = "give a record whose rows divide the day and are at most an hour apart"
        fine = weather.step <= DAY / 24 and not DAY % weather.step
        require(fine, "the time between rows", weather.step, remedy)
        per_day = DAY // weather.step
        rain = weather.values["precipitation"][0, -weather.rows_skipped % per_day :]
        days = len(rain) // per_day
        require(days > 0, "the number of whole days", days, "give a year of rows or more")
        rain = rain[: days * per_day]
        hours = estimate_storm_duration(rain, weather.step).m_as("hour")
    by_day = rain.reshape(days, per_day) * (1e3 * weather.step.total_seconds())
    wet = by_day.any(axis=1).sum()
    print(f"# From {column!r}: {days} whole days, {wet} of them with rain.")
    print(f'[storms]\nduration = "{hours:.3g} h"')
    if days < FEWEST_DAYS or wet < FEWEST_WET_DAYS:
        print(f"# To vary that by season and depth takes a year, with {FEWEST_WET_DAYS} wet days.")
        return
    first = weather.start + (-weather.rows_skipped % per_day) * weather.step
    depth, exponent, factors = estimate_trends(by_day, days_of_year(first, days))
    print(f"monthly_factor = [{', '.join(f'{n:.3g}' for n in factors.clip(0.01, 100.0))}]")
    if has_units:
        print(f'typical_depth = "{np.clip(depth, 0.1, 1e3):.3g} mm"')
        print(f"depth_exponent = {np.clip(exponent, -1.0, 1.0):z.2f}")
    else:
        print("# To vary that by depth too, give the rain's unit with --series.")
    print("# start = 2024-01-01  # for a host: the date of its first step")


def _read_rain(options: argparse.Namespace) -> tuple[str, Record, bool]:
    """The heading of the rain's column, the record, and whether its unit is known."""
    (path, *others), keys = options.file, reading_keys(options)
    if options.rain is not None:
        keys["precipitation"] = Series(column=options.rain)
    with located(describe_files(options.file)):
        if others or path.suffix.lower() != ".toml":
            file, has_units = _open_table(Forcing(file=options.file, **keys))
        else:
            for key, given in ({"rain": options.rain} if options.rain else keys).items():
                raise refuse(f"--{key}", given, "remove it, as a case names its own columns")
            forcing = load_case(path).forcing
            if forcing is None or forcing.file is None:
                raise InputError("forcing.file is missing; add it to the case.")
            file, has_units = WeatherFile(forcing), True
        heading = file.heading("precipitation")
        return heading, file.close_gaps(file.read(["precipitation"])), has_units


def _open_table(forcing: Forcing) -> tuple[WeatherFile, bool]:
    """The rain's unit cancels in a duration, so it need not be stated. True if it is."""
    file = WeatherFile(forcing, flags=True)
    header, columns = (
        file.holder("precipitation").table.header,
        file.offered.get("precipitation", []),
    )
    if len(columns) == 1 and (columns[0].units or getattr(forcing.precipitation, "units", None)):
        return file, True
    named = [header[column.place] for column in columns]
    named = named or [h for h in header if re.search(r"(?<![a-z])(rain|precip|prcp)", h.lower())]
    if len(named) != 1:
        raise refuse("the header", ",".join(header), "name the column of rain with --rain")
    rain = attrs.evolve(forcing.precipitation or Series(column=named[0]), units="mm")
    return WeatherFile(attrs.evolve(forcing, precipitation=rain), flags=True), False
