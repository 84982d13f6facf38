"""`gar storms`: a site's storm duration from its hourly rain."""

import argparse
import re

import attrs

from gar_component.cli.arguments import reading_keys
from gar_component.config import Forcing, Series
from gar_component.config.load import load_case
from gar_component.readers.weather_table import WeatherFile
from gar_component.support.checks import located, refuse, require
from gar_component.weather.record import DAY, Record
from gar_component.weather.storms import estimate_storm_duration
from gar_interfaces import InputError


def run_storms(options: argparse.Namespace) -> None:
    """Print the `[storms]` table, with what it rests on as a comment."""
    column, weather = _read_rain(options)
    with located(options.file):
        remedy = "give a record whose rows divide the day and are at most an hour apart"
        fine = weather.step <= DAY / 24 and not DAY % weather.step
        require(fine, "the time between rows", weather.step, remedy)
        per_day = DAY // weather.step
        rain = weather.values["precipitation"][0, -weather.rows_skipped % per_day :]
        days = len(rain) // per_day
        require(days > 0, "the number of whole days", days, "give a year of rows or more")
        rain = rain[: days * per_day]
        hours = estimate_storm_duration(rain, weather.step).m_as("hour")
    wet = rain.reshape(days, per_day).any(axis=1).sum()
    print(f"# From {column!r}: {days} whole days, {wet} of them with rain.")
    print(f'[storms]\nduration = "{hours:.3g} h"')


def _read_rain(options: argparse.Namespace) -> tuple[str, Record]:
    """The heading of the rain's column, and the record."""
    path, keys = options.file, reading_keys(options)
    if options.rain is not None:
        keys["precipitation"] = Series(column=options.rain)
    with located(path):
        if path.suffix.lower() != ".toml":
            file = _open_table(Forcing(file=path, **keys))
        else:
            for key, given in ({"rain": options.rain} if options.rain else keys).items():
                raise refuse(f"--{key}", given, "remove it, as a case names its own columns")
            forcing = load_case(path).forcing
            if forcing is None or forcing.file is None:
                raise InputError("forcing.file is missing; add it to the case.")
            file = WeatherFile(forcing)
        heading = file.table.header[file.column("precipitation").place]
        return heading, file.close_gaps(file.read(["precipitation"]))


def _open_table(forcing: Forcing) -> WeatherFile:
    """The rain's unit cancels, so here it need not be stated."""
    file = WeatherFile(forcing, flags=True)
    header, columns = file.table.header, file.offered.get("precipitation", [])
    if len(columns) == 1 and (columns[0].units or getattr(forcing.precipitation, "units", None)):
        return file
    named = [header[column.place] for column in columns]
    named = named or [h for h in header if re.search(r"(?<![a-z])(rain|precip|prcp)", h.lower())]
    if len(named) != 1:
        raise refuse("the header", ",".join(header), "name the column of rain with --rain")
    rain = Series(column=named[0], units="mm")
    return WeatherFile(attrs.evolve(forcing, precipitation=rain), flags=True)
