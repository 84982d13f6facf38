"""`gar weather`: a provider's file as a plain CSV, with a summary of what it holds."""

import argparse
import csv
import math
import textwrap
import warnings
from pathlib import Path

import attrs
import numpy as np

from gar_component.cli.arguments import check_outputs, output_drafts, reading_keys
from gar_component.config import Forcing
from gar_component.config.demand import crossed_extremes
from gar_component.readers.gaps import swap_extremes
from gar_component.readers.series import KINDS, as_written, heading_of
from gar_component.readers.weather_table import WeatherFile, describe_files, named_series
from gar_component.support.checks import located
from gar_component.weather.doubts import question_humidity, question_latitude
from gar_component.weather.record import Record
from gar_interfaces import Array, InputError


def run_weather(options: argparse.Namespace) -> None:
    """A gap in the rain is an error. Gaps in other series stay empty until a run needs them."""
    forcing = Forcing(file=options.file, **reading_keys(options))
    with located(describe_files(options.file)):
        file = WeatherFile(forcing, flags=True)
        record = file.read(["precipitation", *_other_series(file, forcing)])
        for name, values in record.values.items():
            record.values[name] = _closed(
                file, attrs.evolve(record, values={name: values}), forcing
            )
        record = _with_extremes_in_order(record, forcing)
    question_humidity(record)
    if "latitude" in file.station:
        question_latitude(record, np.array([[float(file.station["latitude"].split()[0])]]))
    check_outputs(options.out, None, options.file)
    with output_drafts(options.out) as drafts:
        if options.out:
            write_record(record, drafts[options.out])
        _print_summary(file, record)


def write_record(record: Record, path: Path) -> None:
    """One row for each step, stamped at its start."""
    columns = [as_written(n, v[0], record.step).tolist() for n, v in record.values.items()]
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["time", *map(heading_of, record.values)])
        for row, values in enumerate(zip(*columns, strict=True)):
            cells = ["" if math.isnan(value) else f"{round(value, 12):z.12g}" for value in values]
            writer.writerow([record.stamp(row), *cells])


def _other_series(file: WeatherFile, forcing: Forcing) -> list[str]:
    """Those that the user names, and those whose column and units the file makes clear."""
    names = []
    for name in KINDS:
        if name == "precipitation" or name not in file.offered:
            continue
        try:
            file.column(name)
            names.append(name)
        except InputError as error:
            if name in named_series(forcing):
                raise
            warnings.warn(f"{name} is left out, as {error}", stacklevel=1)
    return names


def _closed(file: WeatherFile, record: Record, forcing: Forcing) -> Array:
    """The record's one series, filled if it can be."""
    ((name, values),) = record.values.items()
    try:
        if name == "precipitation" or forcing.fill:
            return file.close_gaps(record).values[name]
    except InputError:
        if name == "precipitation":
            raise
    if (gaps := np.isnan(values)).any():
        warnings.warn(f"{name} is left empty {record.list_dates(gaps)}.", stacklevel=1)
    return values


def _with_extremes_in_order(record: Record, forcing: Forcing) -> Record:
    record = swap_extremes(record, forcing)[0]
    if (crossed := crossed_extremes(record)).any():
        fault = f"min_temperature is above max_temperature {record.list_dates(crossed)}"
        warnings.warn(
            f"{fault}, which a run refuses; correct them, or give --swap-extremes.", stacklevel=1
        )
    return record


def _print_summary(file: WeatherFile, record: Record) -> None:
    span = f"{record.stamp(0)} to {record.stamp(record.rows - 1)}"
    step = str(record.step).removesuffix(", 0:00:00")
    providers = dict.fromkeys(part.provider.name or "A table" for part in file.files)
    print(f"{' and '.join(providers)}: {record.rows} rows, {step} apart, from {span}")
    for name in record.values:
        values = as_written(name, record.values[name][0], record.step)
        known, summed = values[~np.isnan(values)], KINDS[name].written == "mm"
        if known.size:
            number, word = (known.sum(), "in all") if summed else (known.mean(), "on average")
            print(f"  {heading_of(name):<34}{number:>z10.1f} {word:<12}from {file.heading(name)}")
    if traces := sum(part.traces for part in file.files):
        print(f"A trace of rain counts as zero in {traces} rows.")
    if file.provider_note:
        print(textwrap.fill(file.provider_note, 100))
    if record.station:
        stated = ", ".join(f'{key} = "{value}"' for key, value in record.station.items())
        print(f"For [evapotranspiration]: {stated}")
