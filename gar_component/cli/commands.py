"""`gar run`, `gar demo`, `gar compare`, `gar storms` and `gar schemes`."""

import argparse
import contextlib
import functools
import importlib.metadata
import inspect
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path

import attrs
from tqdm import tqdm

from gar_component.case.run import Run
from gar_component.case.summary import BalanceSheet
from gar_component.case.table import CsvTable
from gar_component.checks import located
from gar_component.cli.arguments import check_outputs, read_case
from gar_component.cli.compare import run_compare
from gar_component.cli.demo import demo_case, demo_weather
from gar_component.cli.plot import RunPlot
from gar_component.cli.storms import run_storms
from gar_component.files import whole_file
from gar_component.registry import available_schemes, find_scheme
from gar_interfaces import GarError, InputError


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

    run = commands.add_parser("run", help="run a case file on its weather")
    run.add_argument("case", type=Path, metavar="CASE", help="a TOML case file")
    run.add_argument("--scheme", metavar="NAME", help="use this scheme in place of the case's")
    demo = commands.add_parser("demo", help="run a year of generated weather and plot it")
    for command, plot in ((run, None), (demo, Path("demo.png"))):
        command.add_argument("--out", type=Path, metavar="FILE.csv", help="write the results")
        command.add_argument(
            "--plot",
            type=Path,
            default=plot,
            metavar="FILE.png",
            help="draw rain, runoff and water content" + (f" (default: {plot})" if plot else ""),
        )
    compare = commands.add_parser("compare", help="run several schemes on one case, and score them")
    compare.add_argument("case", type=Path, metavar="CASE", help="a TOML case file")
    compare.add_argument(
        "--schemes", metavar="A,B", help="the schemes to run (default: all that take the case)"
    )
    compare.add_argument(
        "--against",
        default="richards",
        metavar="NAME|FILE.csv",
        help="a scheme, or observations under the names that `run` writes (default: richards)",
    )
    compare.add_argument("--out", type=Path, metavar="FILE.csv", help="write the scores")
    compare.add_argument("--plot", type=Path, metavar="FILE.png", help="draw series and 1:1 plots")
    storms = commands.add_parser("storms", help="estimate [storms] duration from hourly rain")
    storms.add_argument("file", type=Path, metavar="FILE", help="a CSV file, or a case with one")
    storms.add_argument("--rain", metavar="NAME", help="the column of rain, if its name is unclear")
    storms.add_argument("--time", metavar="NAME", help="the column of times (default: time)")
    storms.set_defaults(command=run_storms)
    compare.set_defaults(command=run_compare)
    run.set_defaults(command=_run)
    demo.set_defaults(command=_demo)
    commands.add_parser("schemes", help="list the installed schemes").set_defaults(command=_schemes)
    return parser


def _run(options: argparse.Namespace) -> None:
    if options.scheme is not None:
        find_scheme(options.scheme)  # so that the error does not blame the case file
    case, weather, inputs = read_case(options.case)
    with located(options.case):
        run = Run(attrs.evolve(case, scheme=options.scheme or case.scheme), weather)
    check_outputs(options.out, options.plot, inputs)
    _execute(run, options.case.stem, options.out, options.plot)


def _demo(options: argparse.Namespace) -> None:
    check_outputs(options.out, options.plot, [])
    title = "Generated weather on silt loam over clay loam"
    _execute(Run(demo_case(), demo_weather()), title, options.out, options.plot)


def _schemes(options: argparse.Namespace) -> None:
    schemes = available_schemes()
    width = max(map(len, schemes), default=0)
    for name, factory in schemes.items():
        summary = (inspect.getdoc(factory) or "").partition("\n")[0]
        print(f"{name:<{width}}  {summary}")


def _execute(run: Run, title: str, out: Path | None, plot: Path | None) -> None:
    """Run to the end, feeding each interval to the files asked for, then print the balance."""
    balance = BalanceSheet(run)
    sinks: list[BalanceSheet | CsvTable | RunPlot] = [balance]
    with contextlib.ExitStack() as stack:
        drafts = {path: stack.enter_context(whole_file(path)) for path in (out, plot) if path}
        if out:
            stream = stack.enter_context(drafts[out].open("w", encoding="utf-8", newline=""))
            sinks.append(CsvTable(stream, run))
        if plot:
            sinks.append(picture := RunPlot(run, title))
        with tqdm(run, unit=" rows", delay=2.0, leave=False, disable=None) as intervals:
            for interval in intervals:
                for sink in sinks:
                    sink.add(interval)
        if plot:
            picture.save(drafts[plot])
    print(balance)
    for path in drafts:
        print(f"Wrote {path}")
