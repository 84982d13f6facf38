"""Whole runs as a user waits for them, beside SOILWAT2 and beside another release of `gar`."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks.timing import in_turns
from gar_component import run
from gar_component.weather.generator import generate_weather

_LAYER = '[[layers]]\nthickness = "{} cm"\nsand = "{} %"\nclay = "{} %"\n'
_EIGHT_LAYERS = [
    (cm, 55 - 3 * i, 15 + 3 * i) for i, cm in enumerate([5, 5, 10, 10, 10, 20, 20, 20])
]
_COMMON = 'initial.head = "-3 m"\nroots.depth = "1 m"\nforcing.file = "{}.csv"\n'
_DAILY = """storms.duration = "2 h"
snow = {}
evapotranspiration = { method = "hargreaves", latitude = "40 degree", cover = 0.7 }
""" + "".join(_LAYER.format(*layer) for layer in _EIGHT_LAYERS)
_HOURLY = """evapotranspiration = { method = "given", cover = 0.7 }
output.depths = ["0 cm", "10 cm", "25 cm", "50 cm", "100 cm"]
layers = [{ thickness = "30 cm", texture = "silt" }, { thickness = "170 cm", texture = "loam" }]
"""
_JOBS = {
    # its label, its rows, and whether they are hours
    "start": ("two rows, which is start-up", 2, True),
    "days": ("31 years of days", 11_323, False),
    "year": ("a year of hours", 8_760, True),
    "decade": ("ten years of hours", 87_600, True),
    "million": ("a million hours", 1_000_000, True),
}


def write_job(folder: Path, name: str) -> pd.DataFrame:
    """A case, and its generated weather as a CSV and as a frame."""
    _, rows, hourly = _JOBS[name]
    rates = generate_weather(-(-rows // 24) if hourly else rows, seed=2).rates
    rain = 3.6e6 * rates["precipitation"]
    if hourly:
        series = {
            "rain_mm": rain[:rows],
            "pet_mm": 3.6e6 / 0.7 * rates["potential_transpiration"][:rows],
        }
    else:
        low = 2.0 - 13.0 * np.cos(2 * np.pi * (np.arange(rows) - 15) / 365.25)
        series = {"rain_mm": rain.reshape(-1, 24).sum(axis=1), "tmin_C": low, "tmax_C": low + 13.0}
    times = pd.date_range("1980-01-01", periods=rows, freq="h" if hourly else "D", name="time")
    weather = pd.DataFrame(series, times).round(3)
    weather.to_csv(folder / f"{name}.csv")
    (folder / f"{name}.toml").write_text(_COMMON.format(name) + (_HOURLY if hourly else _DAILY))
    return weather


def time_call(call: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    call(*arguments)
    return time.perf_counter() - start


def time_process(command: Sequence[Any]) -> float:
    return time_call(partial(subprocess.run, command, check=True, stdout=subprocess.DEVNULL))


def peak_memory(command: Sequence[Any]) -> float:
    """[MB]. A small process starts the command, as a child's peak includes its parent's."""
    probe = "import os, subprocess as s, sys; p = s.Popen(sys.argv[1:], stdout=s.DEVNULL); "
    probe += "print(os.wait4(p.pid, 0)[2].ru_maxrss)"
    peak = int(subprocess.check_output([sys.executable, "-c", probe, *command]))
    return peak * (1 if sys.platform == "darwin" else 1024) / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.whole_runs", description=__doc__)
    parser.add_argument("--soilwat2", type=Path, nargs=2, metavar=("EXECUTABLE", "PROJECT"))
    parser.add_argument("--other", type=Path, help="the `gar` command of another release")
    parser.add_argument("--rounds", type=int, default=7, help="how often each is timed")
    args = parser.parse_args()
    gar = shutil.which("gar", path=os.path.dirname(sys.executable))

    with tempfile.TemporaryDirectory() as name:
        folder, processes = Path(name), {}
        contenders: dict[str, Callable[[], float]] = {}
        for job, (label, *_) in _JOBS.items():
            weather, case = write_job(folder, job), folder / f"{job}.toml"
            if job in ("days", "year"):
                contenders[f"`run`, {label}, from a DataFrame"] = partial(
                    time_call, run, case, weather
                )
                contenders[f"`run`, {label}, from a CSV"] = partial(time_call, run, case)
            if job == "days" and args.soilwat2:
                peer = [args.soilwat2[0], "-d", args.soilwat2[1], "-f", "files.in", "-q"]
                contenders[f"SOILWAT2, {label}"] = partial(time_process, peer)
            commands = {f"`gar run`, {label}": gar}
            if args.other and job != "million":
                commands[f"`gar run`, {label}, other release"] = args.other
            for title, program in commands.items():
                command = [program, "run", case, "--out", folder / "out.csv"]
                contenders[title] = partial(time_process, command)
                processes[title] = command
        times = in_turns(contenders, args.rounds)
        memory = {title: f"{peak_memory(command):.0f} MB" for title, command in processes.items()}
    print("| Run | Best | Median | Peak memory |\n|---|---|---|---|")
    for title, timing in times.items():
        best, median = (f"{t:.3g} s" if t > 1.0 else f"{1e3 * t:.3g} ms" for t in timing)
        print(f"| {title} | {best} | {median} | {memory.get(title, '')} |")


if __name__ == "__main__":
    main()
