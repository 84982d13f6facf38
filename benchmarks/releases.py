"""Time a host's loop and whole runs, beside another release if one is given.

python -m benchmarks.releases [--other FOLDER] [--rounds 15] [--only TEXT]

The folder is a checkout, such as one from `git worktree add ../old 15bb6a3`. This file runs on it
too, in a process of its own, so it uses only calls that both have.
"""

import argparse
import contextlib
import functools
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tomllib
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pint

from benchmarks.timing import threads
from benchmarks.whole_runs import time_call, write_job
from gar_component import SoilWaterComponent, init_case, run

_TEXTURES = ["sand", "loamy sand", "sandy loam", "loam", "silt", "silt loam", "sandy clay loam"]
_TEXTURES += ["clay loam", "silty clay loam", "sandy clay", "silty clay", "clay"]
_THIN_LAYERS = np.array([2.5, 2.5, 5, 5, 10, 15, 20, 30, 30, 40, 60, 80, 100])  # [cm]
_STORMS = {"storms": {"duration": "2 h"}}
_PROCESSES = {"canopy": {"leaf_area_index": 2}, "litter": {"cover": 0.4}}
_COARSE = {"options": {"gar": {"resolution": "coarse"}}}
_MANY = "10,000 columns, daily, with `[storms]`"
_SEAL_ROW = "the same, with `[seal]`"


def _two_layers(columns: int) -> dict[str, Any]:
    textures = np.random.default_rng(0).choice(_TEXTURES, (2, columns))
    layers = [{"thickness": f"{cm} cm", "texture": textures[i]} for i, cm in enumerate((30, 170))]
    return {"columns": columns, "layers": layers, "roots": {"depth": "100 cm"}}


def _own_soils(columns: int) -> dict[str, Any]:
    """Thirteen layers, whose sand and clay scatter about those of their column."""
    random, layers = np.random.default_rng(0), []
    sand, clay_in_rest = random.uniform(10, 80, columns), random.uniform(0.1, 0.6, columns)
    for cm in _THIN_LAYERS:
        own = np.clip(sand + random.normal(0, 6, columns), 2, 92)
        clay = (100 - own) * clay_in_rest
        shares = {"sand": pint.Quantity(own, "%"), "clay": pint.Quantity(clay, "%")}
        layers.append({"thickness": f"{cm} cm", "bulk_density": "1.4 g/cm^3", **shares})
    return {"columns": columns, "layers": layers}


def _inputs(case: dict[str, Any], steps: int, hours: int) -> list[dict[str, Any]]:
    """One day in four is wet; by the hour, one in 24 is. A year has 820 mm of rain."""
    random, columns, rate = np.random.default_rng(1), case["columns"], pint.Unit("mm/day")
    wet = 1 / 4 if hours == 24 else 1 / 24
    rain = (random.random((steps, columns)) < wet) * random.gamma(0.75, 3 / wet, (steps, columns))
    demand = random.uniform(1.0, 5.0, (steps, columns))
    series = {"precipitation": rain, "potential_evaporation": 0.3 * demand}
    if "roots" in case:
        series["potential_transpiration"] = 0.7 * demand
    else:
        roots = np.diff(1 - 0.975 ** np.r_[0, _THIN_LAYERS.cumsum()])
        series["root_uptake"] = 0.7 * demand[..., None] * roots
    return [
        {k: pint.Quantity(v[i] if columns > 1 else v.item(i), rate) for k, v in series.items()}
        for i in range(steps)
    ]


def _step(case: dict[str, Any], steps: int, hours: int = 24, steer: bool = False) -> float:
    """Microseconds for one column and one step."""
    soil, dt = SoilWaterComponent(), pint.Quantity(hours, "h")
    soil.initialize(case | {"initial": {"head": "-300 cm"}})
    soil.update(dt)
    inputs, shrinking = _inputs(case, steps, hours), np.linspace(0.998, 0.999, case["columns"])
    start = time.perf_counter()
    for given in inputs:
        for name, value in given.items():
            soil.set_value(name, value)
        if steer:
            soil.set_value("surface_ks", soil.get_value("surface_ks") * shrinking)
        soil.update(dt)
        soil.get_value("water_content")
        soil.get_value("runoff")
    return float((time.perf_counter() - start) * 1e6 / (steps * case["columns"]))


def _years(changes: dict[str, Any]) -> float:
    """Milliseconds for the daily case of `whole_runs`."""
    case, weather = _daily_job()
    return 1e3 * time_call(run, case | changes, weather)


def _first_case(wetness: float, **site: Any) -> float:
    """Milliseconds for the case that the release's own `init_case` makes, with its spin-up."""
    weather = _daily_job()[1]
    weather = weather.assign(rain_mm=wetness * weather["rain_mm"])
    return 1e3 * time_call(run, init_case(weather, latitude="40 degree", **site), weather)


@functools.cache
def _daily_job() -> tuple[dict[str, Any], Any]:
    with tempfile.TemporaryDirectory() as folder:
        weather = write_job(Path(folder), "days")
        return tomllib.loads(Path(folder, "days.toml").read_text()), weather


def _jobs() -> dict[str, tuple[Callable[[], float], str, int]]:
    """Each with the unit of its time, and its threads."""
    many, one = _two_layers(10_000), _two_layers(1) | _STORMS
    stormy, irrigated = many | _STORMS, {"irrigation": {"depletion": 0.5}}
    steps = {
        _MANY: partial(_step, stormy, 30),
        _SEAL_ROW: partial(_step, stormy | {"seal": {"ground_cover": 0.8}}, 30),
        'the same, with `resolution = "coarse"`': partial(_step, stormy | _COARSE, 30),
        "the same, with canopy and litter": partial(_step, stormy | _PROCESSES, 30),
        "10,000 columns, daily, with even rain": partial(_step, many, 30),
        "the same, with a new `surface_ks` every day": partial(_step, many, 30, steer=True),
        "1,000 columns, hourly": partial(_step, _two_layers(1000), 480, hours=1),
        "1,000 columns of 13 soils each, daily": partial(_step, _own_soils(1000) | _STORMS, 60),
        "one column, daily, with `[storms]`": partial(_step, one, 1000),
        "one column, with canopy and litter too": partial(_step, one | _PROCESSES, 1000),
    }
    return {
        "`run`, 31 daily years": (partial(_years, {}), "ms", 1),
        "`run`, with automatic irrigation too": (partial(_years, irrigated), "ms", 1),
        "`run`, 31 years of `init_case`'s grass": (partial(_first_case, 1.0), "ms", 1),
        "the same, with half the rain": (partial(_first_case, 0.5), "ms", 1),
        "the same, of its trees": (partial(_first_case, 1.0, plants="tree"), "ms", 1),
        **{name: (job, "µs", 1) for name, job in steps.items()},
        f"{_MANY}, on two threads": (steps[_MANY], "µs", 2),
    }


def _serve() -> None:
    """Time each job whose name comes on a line of the input."""
    warnings.simplefilter("ignore")
    jobs = _jobs()
    for line in sys.stdin:
        job, _, count = jobs[line.strip()]
        with threads(count):
            print(job(), flush=True)


def _server(folder: Path) -> "subprocess.Popen[str]":
    paths = os.pathsep.join(str(path.resolve()) for path in (folder, folder / "interfaces"))
    command, pipe = [sys.executable, "-P", __file__, "--serve"], subprocess.PIPE
    settings = os.environ | {"PYTHONPATH": paths}
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=settings)


def _ask(server: Any, name: str) -> float:
    print(name, file=server.stdin, flush=True)
    return float(server.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--other", type=Path, help="a checkout of another release")
    parser.add_argument("--rounds", type=int, default=15, help="how often each is timed")
    parser.add_argument("--only", default="", help="time only the rows that have this text")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.serve:
        return _serve()
    if args.other and not (args.other / "gar_component").is_dir():
        parser.error(f"--other is {args.other}; give a folder that holds gar_component")
    if args.rounds < 1:
        parser.error(f"--rounds is {args.rounds}; give 1 or more")
    with contextlib.ExitStack() as stack:
        folders = [Path(__file__).parents[1], *filter(None, [args.other])]
        servers = [stack.enter_context(_server(folder)) for folder in folders]
        for name, (_, unit, _) in _jobs().items():
            if args.only in name:
                # The other release is timed without a seal. The first turn only warms up.
                names = name, _MANY if name == _SEAL_ROW else name
                turns = [list(map(_ask, servers, names)) for _ in range(args.rounds + 1)][1:]
                cells = [f"{min(times):.3g} {unit}" for times in zip(*turns, strict=True)]
                if args.other:
                    cells.append(f"{statistics.median(old / new for new, old in turns):.2f}")
                print("|", " | ".join([name, *cells]), "|", flush=True)


if __name__ == "__main__":
    main()
