"""Run random columns for a year each, and report any that fails or is slow.

python -m benchmarks.sweep [--columns 100000] [--scheme gar] [--wide]
"""

import argparse
import collections
import os
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from benchmarks.random_columns import HOURS, Batch, draw_batch
from benchmarks.timing import threads
from gar_component.config.load import load_case
from gar_component.engine.outputs import read_output
from gar_component.engine.simulation import Simulation
from gar_component.registry import find_scheme
from gar_interfaces import Array, SchemeError, SchemeWarning

BATCH = 250
BALANCE_LIMIT = 1e-9  # [m]
COST_LIMIT = 50.0  # times the median

_FLUXES = ("infiltration", "runoff", "evaporation", "uptake", "drainage")


class Checked(NamedTuple):
    """What a batch's year showed."""

    faults: dict[int, set[str]]
    """The outputs that were unsound, by column."""
    balance_error: float
    """The largest [m]."""
    hurried: int
    """How many columns ended some day with their allowance of work used up."""


def _start(batch: Batch, scheme: str) -> Simulation:
    with warnings.catch_warnings(action="ignore", category=SchemeWarning):
        return Simulation.of(load_case(batch.case() | {"scheme": scheme}))


def check(batch: Batch, scheme: str = "gar", hours: int = HOURS) -> Checked:
    """Run a year, or its first `hours`, and check every day."""
    simulation = _start(batch, scheme)
    site, faults, worst = simulation.site, collections.defaultdict(set), 0.0
    hurried = np.zeros(site.columns, bool)
    for hour in range(0, hours, 24):
        simulation.advance(batch.forcing(slice(hour, hour + 24)))
        theta, balance = read_output(simulation, "water_content"), abs(simulation.balance_error())
        # Each is written as what must hold, so that NaN is a fault too.
        sound = {name: read_output(simulation, name) >= 0.0 for name in _FLUXES}
        sound["drainage"] |= site.bottom == "water-table"
        sound["water_content"] = (site.theta_r <= theta) & (theta <= site.theta_s)
        sound["balance"] = balance <= BALANCE_LIMIT
        for name, holds in sound.items():
            for column in np.nonzero(~holds)[0]:
                faults[int(column)].add(name)
        worst = max(worst, balance.max())
        if scheme == "gar":
            hurried |= simulation.scheme.state["columns"]["iteration_budget"] <= 0.0
    return Checked(dict(faults), worst, int(hurried.sum()))


def cost(column: Batch, scheme: str) -> float:
    """Processor time [s] of one column's year, in one call; NaN if the scheme fails."""
    simulation, forcing = _start(column, scheme), column.forcing(slice(None))
    start = time.thread_time()
    try:
        simulation.advance(forcing)
    except SchemeError:
        return np.nan
    return time.thread_time() - start


def _run_batch(scheme: str, wide: bool, seed: int) -> tuple[dict[int, set[str]], float, int, Array]:
    tables = wide and "water-table" in getattr(find_scheme(scheme), "bottoms", ())
    batch = draw_batch(seed, BATCH, all_curves=wide, water_tables=tables)
    costs = np.array([cost(batch.column(i), scheme) for i in range(BATCH)])
    # One timing can be stretched by the machine, so those that stand out are taken again.
    for i in np.flatnonzero((costs > 10 * np.median(costs)) & (costs < 1.0)):
        costs[i] = min(costs[i], *(cost(batch.column(int(i)), scheme) for _ in range(2)))
    solved = np.flatnonzero(np.isfinite(costs))
    with threads(1):
        checked = check(batch.columns(solved), scheme)
    faults = {int(solved[i]): names for i, names in checked.faults.items()}
    faults |= {int(i): {"no solution"} for i in np.flatnonzero(np.isnan(costs))}
    return faults, checked.balance_error, checked.hurried, costs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--columns", type=int, default=100_000, help=f"in batches of {BATCH}")
    parser.add_argument("--scheme", default="gar")
    parser.add_argument("--wide", action="store_true", help="draw all curves, and water tables")
    args = parser.parse_args()
    seeds, run = range(max(args.columns // BATCH, 1)), partial(_run_batch, args.scheme, args.wide)
    cost(draw_batch(0, 1), args.scheme)  # compile once, before the workers start
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        results = list(tqdm(pool.map(run, seeds), total=len(seeds), disable=None))
    faults, balances, hurried, costs = zip(*results, strict=True)
    for seed, found in enumerate(faults):
        for column, names in found.items():
            print(f"batch {seed}, column {column}: {', '.join(sorted(names))}")

    times = np.concatenate(costs)
    median, slowest = np.nanmedian(times), divmod(int(np.nanargmax(times)), BATCH)
    print(f"{len(times):,} column-years, {sum(map(len, faults))} with a fault")
    print(f"largest balance error: {max(balances) * 1e3:.1e} mm")
    print(f"columns that used up their allowance of work: {sum(hurried)}")
    print(f"median cost: {median * 1e3:.1f} ms")
    print(f"99.9th percentile: {np.nanpercentile(times, 99.9) / median:.1f} times the median")
    print(
        f"slowest, at (batch, column) {slowest}: {np.nanmax(times) / median:.1f} times the median"
    )
    held_to_cost = args.scheme == "gar" and not args.wide  # a water table takes more cells
    return int(any(faults) or (held_to_cost and np.nanmax(times) > COST_LIMIT * median))


if __name__ == "__main__":
    raise SystemExit(main())
