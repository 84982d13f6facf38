"""Compare `gar` with `richards` on random columns, and print how the error is distributed.

python -m benchmarks.error_tail [--families bounded lifting] [--columns 2000] [--cache FOLDER]
"""

import argparse
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import attrs
import numpy as np
from tqdm import tqdm

from benchmarks.random_columns import HOURS, Batch, draw_batch, with_plants_and_rock
from benchmarks.real_columns import draw_bounded, draw_lifting
from benchmarks.timing import threads
from gar_component.config.load import load_case
from gar_component.engine.outputs import read_output
from gar_component.engine.simulation import Simulation
from gar_interfaces import Array, SchemeWarning

BATCH = 250
_LOSSES = ("runoff", "evaporation", "transpiration", "drainage")
_MEASURES = (("θ RMSE", ".4f"), ("Misplaced", ".2%"))
_WORST, _LIMIT = 5, 0.03
_FINER = {"spacing": "0.3 mm", "growth": 0.03, "max_spacing": "1 cm", "max_step": "10 min"}


def draw_extreme(seed: int, columns: int) -> Batch:
    """Two batches in four have plants and rock; one in two would tie them to even layer counts."""
    batch = draw_batch(seed, columns, all_curves=True, water_tables=True)
    return with_plants_and_rock(batch, seed) if seed % 4 in (1, 2) else batch


FAMILIES = {"extreme": draw_extreme, "bounded": draw_bounded, "lifting": draw_lifting}


def run_batch(batch: Batch, scheme: str, hours: int = HOURS) -> dict[str, Array]:
    """Daily θ as (days, columns, layers), NaN in rock, and the total `_LOSSES` [m] by column."""
    with warnings.catch_warnings(action="ignore", category=SchemeWarning), threads(1):
        simulation = Simulation.of(load_case(batch.case() | {"scheme": scheme}))
        soil = read_output(simulation, "layer_thickness") > 0.0
        theta, losses = [], np.zeros((len(_LOSSES), len(soil)))
        for hour in range(0, min(hours, batch.rain.shape[1]), 24):
            simulation.step(batch.drivers(slice(hour, hour + 24)))
            theta.append(np.where(soil, read_output(simulation, "water_content"), np.nan))
            losses += [read_output(simulation, name) for name in _LOSSES]
    rain = 3600.0 * batch.rain[:, :hours].sum(axis=1)
    return {"theta": np.array(theta), "losses": losses, "rain": rain}


def errors(result: dict[str, Array], reference: dict[str, Array], dry: bool = False) -> Array:
    """(2, columns): the `_MEASURES`. The error of storage is what those of the losses leave.

    Misplaced water is a share of the rain or, in a `dry` season, of the losses if they are larger.
    """
    water = np.maximum(result["rain"], dry * np.maximum(reference["losses"], 0.0).sum(axis=0))
    rmse = np.sqrt(np.nanmean(np.square(result["theta"] - reference["theta"]), axis=(0, 2)))
    gaps = result["losses"] - reference["losses"]
    return np.array([rmse, (abs(gaps).sum(axis=0) + abs(gaps.sum(axis=0))) / 2 / water])


def compare(
    family: str, seed: int, columns: int = BATCH, cache: Path | None = None, hours: int = HOURS
) -> Array:
    """The `errors` of `gar` in the first columns of a batch."""
    batch = FAMILIES[family](seed, BATCH).columns(np.arange(columns))
    path = cache / f"richards-{family}-{seed}-{columns}-{hours}.npz" if cache else None
    if path and path.exists():
        with np.load(path) as stored:
            reference = dict(stored)
    else:
        reference = run_batch(batch, "richards", hours)
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            np.savez(path, allow_pickle=False, **reference)
    return errors(run_batch(batch, "gar", hours), reference, family != "extreme")


def recheck(family: str, place: int) -> float:
    """What `gar` misplaces in a column of real soil, against a `richards` that is finer."""
    seed, column = divmod(place, BATCH)
    batch = FAMILIES[family](seed, BATCH).column(column)
    finer = attrs.evolve(batch, settings=batch.settings | {"options": {"richards": _FINER}})
    return float(errors(run_batch(batch, "gar"), run_batch(finer, "richards"), True)[1, 0])


def report(found: Array) -> str:
    """A Markdown table of `errors`, and the worst columns."""
    heading = f"| {found.shape[1]:,} columns | median | mean | 90th percentile | 99th | worst |"
    table, worst = [heading, "|---" * 6 + "|"], [""]
    for (name, form), values in zip(_MEASURES, found, strict=True):
        figures = np.median(values), values.mean(), *np.percentile(values, [90, 99, 100])
        table.append(f"| {name} | {' | '.join(format(figure, form) for figure in figures)} |")
        places = np.argsort(values)[::-1][:_WORST]
        named = (f"{divmod(int(i), BATCH)} {values[i]:{form}}" for i in places)
        worst.append(f"- {name}, worst at (seed, column): {', '.join(named)}")
    return "\n".join(table + worst)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--columns", type=int, default=2000, help=f"of each, in batches of {BATCH}")
    parser.add_argument(
        "--cache", type=Path, help="keeps richards' results; empty it if that or the draws change"
    )
    args = parser.parse_args()
    seeds = range(max(args.columns // BATCH, 1))
    for scheme in ("gar", "richards"):  # compile once, before the workers start
        run_batch(draw_batch(0, 1), scheme, 24)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ProcessPoolExecutor(cores) as pool:
        for family in args.families:
            batches = pool.map(partial(compare, family, cache=args.cache), seeds)
            found = np.hstack(list(tqdm(batches, total=len(seeds), disable=None)))
            over = np.flatnonzero(found[1] > _LIMIT).tolist()
            print(f"\n## {family}\n\n{report(found)}\n- Over {_LIMIT:.0%} misplaced: {len(over)}")
            if family != "extreme" and over:
                again = np.array(list(pool.map(partial(recheck, family), over)))
                still = f"{np.count_nonzero(again > _LIMIT)}, and at most {again.max():.1%}"
                print(f"- Of these, against a finer richards: {still}")


if __name__ == "__main__":
    main()
