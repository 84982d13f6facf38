"""`gar storms`: a site's storm duration from its hourly rain."""

import argparse
import datetime
import re
from pathlib import Path

from gar_component.checks import located, refuse, require
from gar_component.cli.arguments import read_case
from gar_component.csvtext import read_header
from gar_component.files import read_text
from gar_component.weather.record import Column, Weather, read_record
from gar_component.weather.storms import estimate_storm_duration
from gar_interfaces import InputError

_DAY = datetime.timedelta(days=1)


def run_storms(options: argparse.Namespace) -> None:
    """Print the `[storms]` table, with what it rests on as a comment."""
    column, weather = _read_rain(options.file, options.rain, options.time)
    with located(options.file):
        remedy = "give a record whose rows divide the day and are at most an hour apart"
        fine = weather.step <= _DAY / 24 and not _DAY % weather.step
        require(fine, "the time between rows", weather.step, remedy)
        midnight = weather.start.replace(hour=0, minute=0, second=0, microsecond=0)
        per_day = _DAY // weather.step
        missed = (weather.start - midnight) // weather.step  # rows of the first day
        rain = weather.rates["precipitation"][-missed % per_day :]
        days = len(rain) // per_day
        require(days > 0, "the number of whole days", days, "give a year of rows or more")
        rain = rain[: days * per_day]
        hours = estimate_storm_duration(rain, weather.step).m_as("hour")
    wet = rain.reshape(days, per_day).any(axis=1).sum()
    print(f"# From {column!r}: {days} whole days, {wet} of them with rain.")
    print(f'[storms]\nduration = "{hours:.3g} h"')


def _read_rain(path: Path, column: str | None, time: str | None) -> tuple[str, Weather]:
    """The name of the rain's column, and the record. Its unit does not matter."""
    if path.suffix.lower() == ".toml":
        for flag, given in (("--rain", column), ("--time", time)):
            require(given is None, flag, given, "remove it, as a case names its own columns")
        case, weather, _ = read_case(path)
        if case.forcing is None or case.forcing.precipitation is None:
            raise InputError(f"{path}: forcing.precipitation is missing; add it to the case.")
        return case.forcing.precipitation.column, weather
    with located(path):
        text = read_text(path)
        rain = Column("--rain", column or _rain_column(read_header(text)), 1e-3, per_row=True)
        return rain.heading, read_record(text, time or "time", "--time", {"precipitation": rain})


def _rain_column(header: list[str]) -> str:
    named = [name for name in header if re.search(r"(?<![a-z])(rain|precip|prcp)", name.lower())]
    if len(named) != 1:
        raise refuse("the header", ",".join(header), "name the column of rain with --rain")
    return named[0]
