"""`gar run` and `gar demo`."""

import argparse
import contextlib
from pathlib import Path

import attrs
from tqdm import tqdm

from gar_component.cli.arguments import check_outputs, output_drafts
from gar_component.cli.demo import demo_case, demo_weather
from gar_component.cli.plot import RunPlot
from gar_component.config.load import load_case, weather_files
from gar_component.config.maps import is_gridded
from gar_component.readers.case_weather import read_weather
from gar_component.registry import find_scheme
from gar_component.study.csv_file import CsvTable
from gar_component.study.dataset import Cube, columns_as_dataset, write_dataset
from gar_component.study.run import Run
from gar_component.study.summary import BalanceSheet
from gar_component.support.checks import located, printable, require

_TABLES = (".csv", ".nc", ".zarr")


def run_case(options: argparse.Namespace) -> None:
    """Run a case file, at one site or on a grid."""
    changes = {} if options.scheme is None else {"scheme": options.scheme}
    if changes:
        find_scheme(options.scheme)  # so that the error does not blame the case file
    with located(options.case):
        case = attrs.evolve(load_case(options.case), **changes)
        gridded = is_gridded(case)
    if gridded:
        from gar_component.cli.grid import run_on_grid  # it loads xarray, which takes a second

        return run_on_grid(options, case)
    for flag, given in (("--chunk", options.chunk), ("--scheduler", options.scheduler)):
        require(given is None, flag, given, "remove it, as this case has no grid")
    with located(options.case):
        run = Run(case, read_weather(case))
    check_outputs(options.out, options.plot, [options.case, *weather_files(case)], _TABLES)
    _execute(run, printable(options.case.stem), options.out, options.plot)


def run_demo(options: argparse.Namespace) -> None:
    """Run a year of generated weather."""
    check_outputs(options.out, options.plot, [], _TABLES)
    title = "Generated weather on a crusted sandy loam"
    _execute(Run(demo_case(), demo_weather()), title, options.out, options.plot)


def _execute(run: Run, title: str, out: Path | None, plot: Path | None) -> None:
    """Run to the end, feeding each block to the files asked for, then print the balance."""
    balance, cube, blocks = BalanceSheet(run), None, run.blocks()
    sinks: list[BalanceSheet | CsvTable | Cube | RunPlot] = [balance]
    with output_drafts(out, plot) as drafts, contextlib.ExitStack() as stack:
        if out and out.suffix.lower() == ".csv":
            table = CsvTable(stack.enter_context(drafts[out].open("wb")), run)
            sinks.append(stack.enter_context(contextlib.closing(table)))
        elif out:
            sinks.append(cube := Cube(run))
        if plot:
            sinks.append(picture := RunPlot(run, title))
            blocks = picture.blocks()
        rows = len(run.intervals)
        with tqdm(total=rows, unit=" rows", delay=2.0, leave=False, disable=None) as progress:
            for block in blocks:
                for sink in sinks:
                    sink.add(block)
                progress.update(block.stop - block.first)
        stack.close()
        if out and cube:
            write_dataset(columns_as_dataset(run, cube), drafts[out])
        if plot:
            picture.save(drafts[plot])
        print(balance)
