"""The commands and their flags."""

import argparse
import functools
import importlib.metadata
import inspect
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from gar_component.cli.arguments import add_reading_flags
from gar_component.cli.compare import run_compare
from gar_component.cli.fit import run_fit
from gar_component.cli.init import run_init
from gar_component.cli.run import run_case, run_demo
from gar_component.cli.stopping import report_stop
from gar_component.cli.storms import run_storms
from gar_component.cli.weather import run_weather
from gar_component.plants.land_cover import LAND_COVERS, OF_PLANTS
from gar_component.readers.observations.sums import SUMS
from gar_component.readers.one_file import STAMPS
from gar_component.registry import available_schemes
from gar_component.support.checks import printable
from gar_interfaces import GarError, InputError

_Add = Callable[..., Any]
_CASE = "a case file, as `gar init` writes"
_RESULTS = "write the results as CSV, NetCDF or Zarr"
# By command: its line in `gar --help`, and what its own help adds.
_DESCRIPTIONS = {
    "init": (
        "write a case file for your site",
        "It prints what it assumed, so that you can edit the file. It never overwrites one.",
    ),
    "weather": (
        "show what is read from a weather file",
        "It prints the period, and each series with the column that it came from.",
    ),
    "run": (
        "run a case, and print its water balance",
        "The case names the weather. If it has maps or gridded weather, every cell is run.",
    ),
    "demo": ("run a year of generated weather, and plot it", "It needs no input."),
    "compare": (
        "score schemes against Richards' equation or observations",
        "A scheme is a model of the soil water; `gar schemes` lists them.",
    ),
    "fit": (
        "fit a case to measured water contents, ET, runoff, drainage or yield",
        "It adjusts the soil and the plants, and prints the new values and the scores.",
    ),
    "storms": (
        "estimate how long storms last, from hourly rain",
        "It prints a [storms] table to paste into a case that has daily rain.",
    ),
    "schemes": (
        "list the installed soil-water schemes",
        "Choose one with the key `scheme` of a case, or with `gar run --scheme`.",
    ),
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, or 2 for bad input, or 1 if the run itself failed."""
    options = _parser().parse_args(arguments)
    with warnings.catch_warnings():
        say_once = functools.cache(lambda text: _say(f"warning: {text}"))
        warnings.showwarning = lambda message, *_: say_once(str(message))
        try:
            options.command(options)
            sys.stdout.flush()  # so that a full disk is met here
        except (GarError, OSError, MemoryError) as error:
            _say(f"error: {error}")
            return 2 if isinstance(error, InputError) and not isinstance(error, OSError) else 1
        except KeyboardInterrupt as stop:
            return report_stop(stop)
    return 0


def _say(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gar",
        description="Simulate soil water by Green-Ampt with Redistribution (GAR).",
        epilog="Start with `gar demo`. `gar COMMAND --help` explains each command.",
    )
    version = importlib.metadata.version("gar-component")
    parser.add_argument("--version", action="version", version=f"gar-component {version}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    for name, command, add_flags in (
        ("init", run_init, _init_flags),
        ("weather", run_weather, _weather_flags),
        ("run", run_case, _run_flags),
        ("demo", run_demo, _demo_flags),
        ("compare", run_compare, _compare_flags),
        ("fit", run_fit, _fit_flags),
        ("storms", run_storms, _storms_flags),
        ("schemes", _schemes, None),
    ):
        summary, details = _DESCRIPTIONS[name]
        description = f"{summary[0].upper()}{summary[1:]}. {details}"
        subparser = commands.add_parser(name, help=summary, description=description)
        subparser.set_defaults(command=command)
        if add_flags:
            add_flags(subparser.add_argument)
        if name in ("init", "weather", "storms", "compare", "fit"):
            add_reading_flags(subparser, weather=name not in ("compare", "fit"))
    return parser


def _init_flags(add: _Add) -> None:
    case = "the case file to write (default: case.toml)"
    add("case", type=Path, nargs="?", default="case.toml", metavar="CASE", help=case)
    weather = "the weather, in one file or several (default: a generated year)"
    add("--weather", type=Path, nargs="+", action="extend", metavar="FILE", help=weather)
    for flag, unit, meaning in (
        ("sand", "PERCENT", "sand by mass in the top metre (default: that of a loam)"),
        ("clay", "PERCENT", "clay by mass in the top metre; give it with --sand"),
        ("bulk-density", "G_PER_CM3", "the soil's bulk density, if you know it"),
        ("latitude", "DEGREES", "degrees north (default: from the weather file)"),
        ("longitude", "DEGREES", "degrees east (default: from the weather file)"),
        ("elevation", "METRES", "height above sea level (default: from the weather file, or 0)"),
        ("wind-height", "METRES", "height of the anemometer (default: from the weather file)"),
    ):
        add(f"--{flag}", type=float, metavar=unit, help=meaning)
    classes = f"the IGBP class, by name or code: {', '.join(LAND_COVERS)} (default: GRA)"
    add("--land-cover", metavar="CLASS", help=classes)
    add("--plants", choices=OF_PLANTS, help="one type of plant, in place of --land-cover")
    leaves = (
        "the peak leaf area index, or twelve monthly values from January on "
        "(default: from the weather file, or estimated from the climate)"
    )
    add("--leaf-area", metavar="LAI[,LAI...]", help=leaves)


def _weather_flags(add: _Add) -> None:
    files = "delimited text, Excel, or a provider's format; several files are read as one record"
    add("file", type=Path, nargs="+", metavar="FILE", help=files)
    add("--out", type=Path, metavar="FILE.csv", help="write the weather as a plain CSV")


def _run_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help=_CASE)
    add("--scheme", metavar="NAME", help="use this scheme in place of the case's")
    add("--out", type=Path, metavar="FILE.csv|.nc|.zarr", help=_RESULTS)
    add("--plot", type=Path, metavar="FILE.png", help="draw the run, or maps of a grid's totals")
    add("--chunk", type=int, metavar="COLUMNS", help="on a grid: the most cells in one dask task")
    add("--scheduler", metavar="ADDRESS", help="on a grid: run on this dask cluster")


def _demo_flags(add: _Add) -> None:
    add("--out", type=Path, metavar="FILE.csv|.nc|.zarr", help=_RESULTS)
    plot = "where to draw the run (default: demo.png)"
    add("--plot", type=Path, default="demo.png", metavar="FILE.png", help=plot)


def _compare_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help=_CASE)
    add("--schemes", metavar="A,B", help="the schemes to run (default: all that accept the case)")
    against = (
        "the reference: a scheme, or a table of observations with columns like theta_5cm or "
        "runoff_mm (default: richards)"
    )
    add("--against", default="richards", metavar="NAME|FILE", help=against)
    _observation_flags(add, "all")
    add("--out", type=Path, metavar="FILE.csv", help="write the scores")
    plot = "draw each variable through time, and against the reference"
    add("--plot", type=Path, metavar="FILE.png", help=plot)


def _observation_flags(add: _Add, usual: str) -> None:
    use = f"the measurements to use, like probes,runoff or et, or all (default: {usual})"
    add(
        "--use",
        type=re.compile(r"\s*,\s*").split,
        action="extend",
        default=[],
        metavar="A,B",
        help=use,
    )
    by = "sum the measured fluxes over these periods before comparing (default: row by row)"
    add("--by", choices=SUMS, help=by)
    stamp = (
        "whether an observation's time marks the start or the end of its period "
        "(default: worked out from the table's times, and printed)"
    )
    add("--stamp", choices=STAMPS, help=stamp)


def _fit_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help=_CASE)
    table = "a table of measurements, with columns like theta_5cm, et_mm, runoff_mm or flow_mm"
    add("--against", type=Path, required=True, metavar="FILE", help=table)
    _observation_flags(add, "the probes, or all if there are none")
    add("--until", metavar="DATE", help="fit the values before this date, and test on the rest")
    add("--out", type=Path, metavar="FITTED.toml", help="write the fitted case")
    add("--plot", type=Path, metavar="FILE.png", help="draw the fit against the measurements")
    vary = 'fit a further key, or change its bounds, like "layers[0].ks=1 cm/day:50 cm/day"'
    add("--vary", action="append", default=[], metavar="KEY=LOW:HIGH", help=vary)
    fix = 'do not fit this key, like layers.theta_s; with "*", fit only the keys of --vary'
    add("--fix", action="append", default=[], metavar="KEY", help=fix)
    keep = "keep the case's layers (default: divide them, so that each probe has its own)"
    add("--keep-layers", action="store_true", help=keep)
    instants = "take a date as a reading at midnight (default: as that day's mean)"
    add("--instants", action="store_true", help=instants)
    add("--seed", type=int, default=0, help="the seed of the search (default: 0)")


def _storms_flags(add: _Add) -> None:
    files = "files of hourly or finer rain, or a case file that names them"
    add("file", type=Path, nargs="+", metavar="FILE", help=files)
    add("--rain", metavar="NAME", help="the heading of the rain, if it is not recognised")


def _schemes(options: argparse.Namespace) -> None:
    schemes = available_schemes()
    width = max(map(len, schemes), default=0)
    for name, factory in schemes.items():
        summary = (inspect.getdoc(factory) or "").partition("\n")[0]
        print(f"{name:<{width}}  {summary}")
