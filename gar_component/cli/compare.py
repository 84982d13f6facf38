"""`gar compare`: several schemes on one case, scored against a scheme or observations."""

import argparse
import csv
import math
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import attrs
import numpy as np
from tqdm import tqdm

from gar_component.cli.arguments import check_outputs, output_drafts, reading_keys
from gar_component.cli.compare_plot import draw_comparison
from gar_component.config import Case
from gar_component.config.load import load_case, weather_files
from gar_component.config.maps import is_gridded
from gar_component.readers.case_weather import read_weather
from gar_component.readers.observations import FLUXES, Bands, read_observations
from gar_component.readers.text.spelling import Spelling
from gar_component.registry import available_schemes
from gar_component.study.compare import Series, run_series
from gar_component.study.fields import band_names
from gar_component.study.run import Run
from gar_component.study.skill import Skill, skill
from gar_component.support.checks import choose, located, require
from gar_component.weather.record import Weather
from gar_interfaces import GarError, InputError

Scores = Mapping[str, Mapping[str, Skill]]
"""By scheme, and then by variable."""

_PER_TABLE = 9  # variables side by side
_TABLES = {
    # the score, its factor, and its decimals
    "Nash-Sutcliffe efficiency": ("nash_sutcliffe", 1.0, 3),
    "RMSE [volume fraction or mm]": ("rmse", 1.0, 4),
    "Relative error of the sum [%]": ("relative_error", 100.0, 1),
}


def run_compare(options: argparse.Namespace) -> None:
    """Run the schemes, print their scores, and write the files asked for."""
    known, against = available_schemes(), options.against
    observed = against not in known and (Path(against).suffix != "" or Path(against).exists())
    if not observed:
        choose(against, known, "--against")
    with located(options.case):
        case = load_case(options.case)
        if is_gridded(case):
            raise InputError("the case is on a grid, and gar compare takes one site; give that.")
        weather, inputs = read_weather(case), [options.case, *weather_files(case)]
    names = sorted(known.keys() - {against}, key=lambda name: (name != case.scheme, name))
    if options.schemes is not None:
        names = [choose(name.strip(), known, "--schemes") for name in options.schemes.split(",")]

    with located(options.case):
        require(case.columns == 1, "columns", case.columns, "gar compare takes one column")
        outline = Run(case if observed else attrs.evolve(case, scheme=against), weather)
    bands: Bands = band_names(outline.fields.band_edges)
    if observed:
        spelling = Spelling(flags=True, **reading_keys(options))
        times, base = outline.intervals.times(), float(outline.simulation.site.edges[0, -1])
        values, bands = read_observations(Path(against), times, base, spelling)
        reference = Series(times[1:], values)
        inputs.append(Path(against))
    check_outputs(options.out, options.plot, inputs)

    with output_drafts(options.out, options.plot) as drafts:
        with located(options.case):
            if not observed:
                reference = run_series(attrs.evolve(case, scheme=against), weather, bands)
            results = dict(_run_each(case, weather, bands, names, options.schemes is None))
        variables = list(reference.values) if observed else _telling(reference, results, bands)
        scores = {
            name: {key: skill(series.get(key), reference.get(key)) for key in variables}
            for name, series in results.items()
        }
        label = Path(against).name if observed else against
        if options.out:
            _write_scores(drafts[options.out], scores, results)
        if options.plot:
            title = f"{options.case.stem}, against {label}"
            draw_comparison(drafts[options.plot], title, label, reference, results, variables)
        print(f"{options.case.name} against {label}, over {len(reference.times)} intervals")
        _print_scores(scores, variables)
        print("\nTime in the scheme [ms]")
        for name, series in (results if observed else results | {against: reference}).items():
            print(f"{name:<16}{1e3 * series.seconds:>10.1f}")


def _run_each(
    case: Case, weather: Weather, bands: Bands, names: list[str], may_skip: bool
) -> Iterator[tuple[str, Series]]:
    """A scheme that was not asked for by name is left out if it cannot run the case."""
    ran = False
    for name in tqdm(names, unit=" schemes", delay=2.0, leave=False, disable=None):
        try:
            yield name, run_series(attrs.evolve(case, scheme=name), weather, bands)
            ran = True
        except GarError as error:
            if not may_skip:
                raise
            tqdm.write(f"{name} is left out: {error}", file=sys.stderr)
    if not ran:
        raise InputError("no other scheme takes this case; compare it --against observations.")


def _telling(reference: Series, results: Mapping[str, Series], bands: Bands) -> list[str]:
    """Water content, storage, and the fluxes that are not zero in every run."""
    runs = [reference, *results.values()]
    fluxes = [name for name in FLUXES if any(np.any(abs(run.get(name)) > 1e-6) for run in runs)]
    return [*bands, "storage_mm", *fluxes]


def _print_scores(scores: Scores, variables: list[str]) -> None:
    for title, (field, factor, decimals) in _TABLES.items():
        print(f"\n{title}")
        for first in range(0, len(variables), _PER_TABLE):
            shown = variables[first : first + _PER_TABLE]
            heads = [n.removeprefix("theta_").removesuffix("_mm").replace("_", "-") for n in shown]
            _print_row("", heads, heads)
            for name, row in scores.items():
                cells = [_brief(factor * getattr(row[key], field), decimals) for key in shown]
                _print_row(name, cells, heads)


def _print_row(name: str, cells: list[str], heads: list[str]) -> None:
    pairs = zip(cells, heads, strict=True)
    print(f"{name:<16}" + "".join(cell.rjust(max(len(head), 8) + 1) for cell, head in pairs))


def _brief(value: float, decimals: int) -> str:
    """At most eight characters."""
    if math.isnan(value):
        return "-"
    if abs(value) >= 1e6:
        return f"{value:.0e}"
    return f"{value:z.{decimals if abs(value) < 100 else 0}f}"


def _write_scores(path: Path, scores: Scores, results: Mapping[str, Series]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(["scheme", "variable", *Skill._fields, "seconds"])
        for name, row in scores.items():
            for variable, score in row.items():
                numbers = (*score, results[name].seconds)
                cells = ["" if math.isnan(number) else f"{number:.8g}" for number in numbers]
                writer.writerow([_as_text(name), variable, *cells])


def _as_text(name: str) -> str:
    """A spreadsheet would run a plugin's name that starts like a formula."""
    return f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name
