"""SOILWAT2 8.1.1 at a station, with its example's parameters and its own estimate of the plants."""

import re
import shutil
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from gar_interfaces import Array

# [cm] The layers' bases, which put each probe in the middle of one.
_BASES = np.array([2.5, 7.5, 12.5, 17.5, 22.5, 30.0, 45.0, 55.0, 75.0, 90.0, 110.0, 150.0])
_DAILY = ("tmax", "tmin", "rain", "wind", "relative_humidity", "solar_radiation")
# No monthly inputs; then which of its daily ones are given, in its order; then MJ/m².
_FLAGS = (0, 0, 0, 1, 1, 1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 1, 0)


def run_soilwat2(program: Path, example: Path, site: Any, file: Path, cm: Sequence[int]) -> Array:
    """(days, probes): θ at the end of each day, at depths of `cm`."""
    weather = _filled(pd.read_csv(file, index_col=0, parse_dates=True))
    with tempfile.TemporaryDirectory() as scratch:
        inputs = Path(shutil.copytree(example, Path(scratch, "project"))) / "Input"
        for year, days in weather.groupby(weather.index.year):
            rows = days.set_index(days.index.day_of_year)[list(_DAILY)]
            rows.to_csv(inputs / f"data_weather/weath.{year}", sep=" ", header=False)
        _set_values(inputs / "modelrun.in", 0, [site.longitude, site.latitude, site.elevation_m])
        _set_values(inputs / "weathsetup.in", 5, _FLAGS)
        _set_values(inputs / "veg.in", 0, [1])
        for key, day in (("StartYear", weather.index[0]), ("EndYear", weather.index[-1])):
            _replace(inputs / "domain.in", rf"^{key} +\d+", f"{key} {day.year}")
        mean = 0.5 * (weather["tmin"] + weather["tmax"]).mean()
        _replace(inputs / "siteparam.in", r"^\S+(?=\s+# constant soil temperature)", f"{mean:.1f}")
        _replace(inputs / "outsetup.in", r"^TIMESTEP.*", "TIMESTEP dy")
        _write_soil(inputs / "soils.in", site)
        subprocess.run([program, "-d", inputs.parent, "-f", "files.in", "-q"], check=True)
        table = pd.read_csv(inputs.parent / "Output/sw2_daily_slyrs.csv")
    return np.array(table[[f"VWCBULK_Lyr_{i + 1}" for i in np.searchsorted(_BASES, cm)]])


def _filled(weather: Any) -> Any:
    """Gaps are filled as `fill = "seasonal"` does, and the wind is 2 m/s."""
    weather = weather.rename(columns=lambda heading: heading.split()[0])
    weather["rain"] = weather["rain"].fillna(0.0) / 10.0
    usual = weather.groupby(weather.index.day_of_year).transform("mean")
    return weather.fillna(usual).interpolate().assign(wind=2.0).round(3)


def _write_soil(path: Path, site: Any) -> None:
    """The station's texture, with the example's shares of evaporation and of roots by depth."""
    example = np.loadtxt(path)
    depths, above = (
        np.r_[0.0, example[:, 0]],
        np.pad(example[:, 3:8].cumsum(axis=0), ((1, 0), (0, 0))),
    )
    shares = [np.diff(np.interp(_BASES, depths, column), prepend=0.0) for column in above.T]
    columns: list[Any] = [
        _BASES,
        1.4,
        0.0,
        *shares,
        site.sand_pct / 100,
        site.clay_pct / 100,
        0.0,
        5.0,
        0.0,
    ]
    np.savetxt(path, np.column_stack(np.broadcast_arrays(*columns)), "%.5f")


def _set_values(path: Path, first: int, values: Sequence[float]) -> None:
    """Replace the lines that are not comments, from the `first` on."""
    lines = [line for line in path.read_text().splitlines() if line.partition("#")[0].strip()]
    lines[first : first + len(values)] = map(str, values)
    path.write_text("\n".join(lines) + "\n")


def _replace(path: Path, pattern: str, text: str) -> None:
    path.write_text(re.sub(pattern, text, path.read_text(), flags=re.M))
