"""`gar compare`: several schemes on one case, scored against a scheme or observations."""

import argparse
import csv
import math
import sys
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path

import attrs
import numpy as np
from tqdm import tqdm

from gar_component.cli.arguments import check_outputs, observed_spelling, output_drafts
from gar_component.cli.compare_plot import draw_comparison
from gar_component.config import Case
from gar_component.config.load import load_case, weather_files
from gar_component.config.maps import is_gridded
from gar_component.engine.profile import uncut_edges
from gar_component.readers.case_weather import read_weather
from gar_component.readers.observations import Observations, read_observations
from gar_component.readers.observations.sheet import Choices, Extent
from gar_component.readers.observations.totals import FLUXES
from gar_component.registry import available_schemes
from gar_component.study.compare import Pairs, Series, pair_up, run_series
from gar_component.study.fields import band_names
from gar_component.study.frost import without_frozen
from gar_component.study.run import Run
from gar_component.study.skill import Skill, skill
from gar_component.support.checks import choose, located, printable, require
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
            raise InputError("the case is on a grid; give gar compare the case of a single site.")
        weather, inputs = read_weather(case), [options.case, *weather_files(case)]
    names = sorted(known.keys() - {against}, key=lambda name: (name != case.scheme, name))
    if options.schemes is not None:
        names = [choose(name.strip(), known, "--schemes") for name in options.schemes.split(",")]

    with located(options.case):
        require(
            case.columns == 1,
            "columns",
            case.columns,
            "give 1, as gar compare scores a single column",
        )
        outline = Run(case if observed else attrs.evolve(case, scheme=against), weather)
    seen, heading = None, f"{options.case.name} against {against}, over "
    if observed:
        seen, reading = _read_against(options, outline)
        seen = without_frozen(seen, case)
        heading = f"{options.case.name} against {Path(against).name}, over {len(seen.opens)} rows"
        heading += f"\n{reading}"
        inputs.append(Path(against))
    else:
        remedy = "remove it, as it applies only to a file of observations"
        for flag in ("use", "by", "stamp"):
            require(not getattr(options, flag), f"--{flag}", getattr(options, flag), remedy)
        heading += f"{len(outline.intervals)} intervals"
    check_outputs(options.out, options.plot, inputs)

    with output_drafts(options.out, options.plot) as drafts:
        with located(options.case):
            ran = {} if seen else {against: run_series(attrs.evolve(case, scheme=against), weather)}
            results = dict(_run_each(case, weather, seen, names, options.schemes is None))
        reference = seen or ran[against].as_reference(_telling(outline, results | ran))
        pairs = {name: pair_up(reference, name, results) for name in reference.names}
        scores = _score(pairs, results, told=observed)
        if options.out:
            _write_scores(drafts[options.out], scores, results)
        if options.plot:
            label = printable(Path(against).name) if observed else against
            title = f"{printable(options.case.stem)}, against {label}"
            draw_comparison(drafts[options.plot], title, label, weather.start, pairs, results)
        print(printable(heading))
        _print_scores(scores, reference.names)
        print("\nTime in the scheme [ms]")
        for name, series in (results | ran).items():
            print(f"{name:<16}{1e3 * series.seconds:>10.1f}")


def _read_against(options: argparse.Namespace, outline: Run) -> tuple[Observations, str]:
    base = float(uncut_edges(outline.simulation.site)[0, -1])
    extent = Extent(outline.weather, outline.intervals.bounds() / 1e6, base)
    choices = Choices(options.use, options.by, options.stamp)
    return read_observations(Path(options.against), observed_spelling(options), extent, choices)


def _run_each(
    case: Case, weather: Weather, seen: Observations | None, names: list[str], may_skip: bool
) -> Iterator[tuple[str, Series]]:
    """A scheme that was not asked for by name is left out if it cannot run the case."""
    ran = False
    for name in tqdm(names, unit=" schemes", delay=2.0, leave=False, disable=None):
        try:
            yield name, run_series(attrs.evolve(case, scheme=name), weather, seen)
            ran = True
        except GarError as error:
            if not may_skip:
                raise
            tqdm.write(f"{name} is left out: {error}", file=sys.stderr)
    if not ran:
        raise InputError("no other scheme takes this case; compare it --against observations.")


def _telling(outline: Run, results: Mapping[str, Series]) -> list[str]:
    """Water content, storage, and the fluxes that are not zero in every run."""
    runs = results.values()
    fluxes = [name for name in FLUXES if any(np.any(abs(run.get(name)) > 1e-6) for run in runs)]
    return [*band_names(outline.fields.band_edges), "storage_mm", *fluxes]


def _score(pairs: Mapping[str, Pairs], results: Mapping[str, Series], told: bool) -> Scores:
    """The user may be `told` of what was measured and no scheme has."""
    scores = {
        name: {key: skill(pair.modelled[name], pair.reference) for key, pair in pairs.items()}
        for name in results
    }
    measured = (key for key, pair in pairs.items() if told and len(pair.reference))
    if idle := [key for key in measured if not any(row[key].pairs for row in scores.values())]:
        message = f"{', '.join(idle)} cannot be scored, as the case gives none at those times."
        warnings.warn(message, stacklevel=2)
    return scores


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
