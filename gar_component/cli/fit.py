"""`gar fit`: a case fitted to measurements, written as a copy of its file."""

import argparse
import re

from gar_component.cli.arguments import check_outputs, observed_spelling, output_drafts
from gar_component.cli.fit_plot import draw_fit
from gar_component.config import Case
from gar_component.config.load import weather_files
from gar_component.config.save import case_text
from gar_component.readers.observations.sheet import Choices
from gar_component.study.fitting import Fit, Problem
from gar_component.support.checks import printable, refuse


def run_fit(options: argparse.Namespace) -> None:
    """Fit, print what was found, and write the files asked for."""
    vary = dict(map(_read_bounds, options.vary))
    choices = Choices(options.use, options.by, options.stamp, options.instants, fitting=True)
    problem = Problem(options.case, None, options.against, observed_spelling(options), choices)
    inputs = [options.case, options.against, *weather_files(problem.case)]
    check_outputs(options.out, options.plot, inputs, (".toml",))
    with output_drafts(options.out, options.plot) as drafts:
        found = problem.solve(
            options.until, vary, options.fix, options.keep_layers, options.seed, True
        )
        if options.out:
            drafts[options.out].write_text(_edited(options, found.case), "utf-8")
        if options.plot:
            title = printable(f"{options.case.stem}, fitted to {options.against.name}")
            draw_fit(drafts[options.plot], title, found, options.by)
        if problem.reading:
            print(problem.reading, end="\n\n")
        _print_fit(found, options.until)


def _read_bounds(text: str) -> tuple[str, tuple[str, str]]:
    if (parts := re.fullmatch(r"\s*([^=]+?)\s*=([^:]+):([^:]+)", text)) is None:
        raise refuse("--vary", text, 'give KEY=LOW:HIGH, like "roots.depth=30 cm:120 cm"')
    return parts[1], (parts[2], parts[3])


def _print_fit(found: Fit, until: str | None) -> None:
    print(f"{'':<36}{'start':>10}{'fitted':>10}{'low':>10}{'high':>10}")
    for key, *numbers, units in found.parameters.itertuples():
        print(f"{key:<36}{''.join(f'{n:>10.4g}' for n in numbers)}  {units}".rstrip())
    titles = {"before": f"Before {until}, fitted", "after": f"From {until} on, not fitted"}
    for period, scores in found.scores.groupby(level="period", sort=False):
        heads = "".join(f"{head.replace('_pct', ' %'):>8}" for head in scores.columns[:-1])
        print(f"\n{titles[period] if until else 'Fitted':<32}{heads}  RMSE of the start")
        for (_, probe), pairs, *numbers in scores.itertuples():
            cells = "".join(f"{n:>z8.{3 if abs(n) < 10 else 1}f}" for n in numbers)
            cells = cells.replace("nan", "  -")
            print(f"{probe:<32}{pairs:>8}{cells}")
    if until and "after" not in found.scores.index:
        print(f"\nThere are no values from {until} on, so the fit is not tested.")


def _edited(options: argparse.Namespace, fitted: Case) -> str:
    """The case's file with the keys that the fit has changed, under a line on where it is from."""
    period = f", before {options.until}" if options.until else ""
    source = f"{options.case.name} fitted to {options.against.name}{period}"
    text = re.sub(r"\A# Run this with:.*\n", "", case_text(fitted, options.out, options.case))
    return f"# {printable(source)}, with seed {options.seed}.\n{text}"
