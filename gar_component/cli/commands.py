"""The commands and their flags."""

import argparse
import functools
import importlib.metadata
import inspect
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from gar_component.cli.arguments import add_reading_flags
from gar_component.cli.compare import run_compare
from gar_component.cli.fit import run_fit
from gar_component.cli.init import run_init
from gar_component.cli.init_site import STANDS
from gar_component.cli.run import run_case, run_demo
from gar_component.cli.storms import run_storms
from gar_component.cli.weather import run_weather
from gar_component.readers.one_file import STAMPS
from gar_component.registry import available_schemes
from gar_interfaces import GarError, InputError

_Add = Callable[..., Any]


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. The status is 0, or 2 for bad input, or 1 if the run itself failed."""
    options = _parser().parse_args(arguments)
    with warnings.catch_warnings():
        say_once = functools.cache(lambda text: print(f"warning: {text}", file=sys.stderr))
        warnings.showwarning = lambda message, *_: say_once(str(message))
        try:
            options.command(options)
        except (GarError, OSError, MemoryError) as error:
            print(f"error: {error}", file=sys.stderr)
            return 2 if isinstance(error, InputError) else 1
        except KeyboardInterrupt:
            print("Interrupted; no file was written.", file=sys.stderr)
            return 130
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="gar", description="Soil water by Green-Ampt with Redistribution."
    )
    version = importlib.metadata.version("gar-component")
    parser.add_argument("--version", action="version", version=f"gar-component {version}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    for name, summary, command, add_flags in (
        ("init", "write a commented case that runs", run_init, _init_flags),
        ("weather", "read a provider's weather file", run_weather, _weather_flags),
        ("run", "run a case file on its weather", run_case, _run_flags),
        ("demo", "run a year of generated weather and plot it", run_demo, _demo_flags),
        ("compare", "run several schemes on one case, and score them", run_compare, _compare_flags),
        ("fit", "fit a case to measured water contents", run_fit, _fit_flags),
        ("storms", "estimate [storms] from hourly rain", run_storms, _storms_flags),
        ("schemes", "list the installed schemes", _schemes, None),
    ):
        subparser = commands.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(command=command)
        if add_flags:
            add_flags(subparser.add_argument)
        if name in ("init", "weather", "storms", "compare", "fit"):
            add_reading_flags(subparser, weather=name not in ("compare", "fit"))
    return parser


def _init_flags(add: _Add) -> None:
    add("case", type=Path, nargs="?", default="case.toml", metavar="CASE", help="(case.toml)")
    weather = "the weather, in one file or several (default: a generated year)"
    add("--weather", type=Path, nargs="+", action="extend", metavar="FILE", help=weather)
    add("--sand", type=float, metavar="PERCENT", help="by mass, in the top metre (default: a loam)")
    add("--clay", type=float, metavar="PERCENT", help="likewise")
    add("--bulk-density", type=float, metavar="G_PER_CM3", help="if it is known")
    for flag, unit in (("latitude", "DEGREES"), ("longitude", "DEGREES"), ("elevation", "METRES")):
        add(f"--{flag}", type=float, metavar=unit, help="if the weather file does not say")
    add("--wind-height", type=float, metavar="METRES", help="of the anemometer, likewise")
    add("--plants", choices=STANDS, default="grass", help="what grows there (default: grass)")
    leaves = "its peak, or twelve months from January (default: from the file, or the climate)"
    add("--leaf-area", metavar="LAI[,LAI...]", help=leaves)


def _weather_flags(add: _Add) -> None:
    files = "delimited text, Excel, or a provider's format; several are one record"
    add("file", type=Path, nargs="+", metavar="FILE", help=files)
    add("--out", type=Path, metavar="FILE.csv", help="write it as time, precipitation_mm, ...")


def _run_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help="a TOML case file")
    add("--scheme", metavar="NAME", help="use this scheme in place of the case's")
    add("--out", type=Path, metavar="FILE.csv|.nc|.zarr", help="write the results")
    add("--plot", type=Path, metavar="FILE.png", help="draw the run, or maps of a grid's totals")
    add("--chunk", type=int, metavar="COLUMNS", help="on a grid: the most columns in one task")
    add("--scheduler", metavar="ADDRESS", help="on a grid: run on this dask cluster")


def _demo_flags(add: _Add) -> None:
    add("--out", type=Path, metavar="FILE.csv|.nc|.zarr", help="write the results")
    add("--plot", type=Path, default="demo.png", metavar="FILE.png", help="(default: demo.png)")


def _compare_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help="a TOML case file")
    add("--schemes", metavar="A,B", help="the schemes to run (default: all that take the case)")
    against = "a scheme, or observations like theta_5cm or runoff_mm (default: richards)"
    add("--against", default="richards", metavar="NAME|FILE", help=against)
    stamp = "which end of its period a time marks (default: by the file's span and heading)"
    add("--stamp", choices=STAMPS, help=stamp)
    add("--out", type=Path, metavar="FILE.csv", help="write the scores")
    add("--plot", type=Path, metavar="FILE.png", help="draw series and 1:1 plots")


def _fit_flags(add: _Add) -> None:
    add("case", type=Path, metavar="CASE", help="a TOML case file")
    probes = "water contents, in columns like theta_5cm or theta_0_30cm"
    add("--against", type=Path, required=True, metavar="PROBES", help=probes)
    add("--until", metavar="DATE", help="fit the values before it, and test on the rest")
    add("--out", type=Path, metavar="FITTED.toml", help="write the fitted case")
    add("--plot", type=Path, metavar="FILE.png", help="draw it against the probes")
    vary = 'fit this key too, or within other bounds, like "layers[0].ks=1 cm/day:50 cm/day"'
    add("--vary", action="append", default=[], metavar="KEY=LOW:HIGH", help=vary)
    fix = 'keep this key as it is, like layers.theta_s; "*" is all but those of --vary'
    add("--fix", action="append", default=[], metavar="KEY", help=fix)
    add("--keep-layers", action="store_true", help="do not give each probe a layer of its own")
    add("--instants", action="store_true", help="dates are readings at midnight, not daily means")
    add("--seed", type=int, default=0, help="of the search (default: 0)")


def _storms_flags(add: _Add) -> None:
    add("file", type=Path, nargs="+", metavar="FILE", help="weather files, or a case with them")
    add("--rain", metavar="NAME", help="the column of rain, if its name is unclear")


def _schemes(options: argparse.Namespace) -> None:
    schemes = available_schemes()
    width = max(map(len, schemes), default=0)
    for name, factory in schemes.items():
        summary = (inspect.getdoc(factory) or "").partition("\n")[0]
        print(f"{name:<{width}}  {summary}")
