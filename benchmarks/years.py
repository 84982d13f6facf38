"""Years of hourly weather on van Genuchten soils, which `gar` and its peers can all run."""

import csv
import time
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import attrs
import numpy as np
import pandas as pd

from gar_component import run
from gar_component.config import Case, Initial, Layer, Output, Roots
from gar_component.config.load import load_case
from gar_component.config.site import build_site
from gar_component.readers.case_weather import read_weather
from gar_component.soil.curves import VanGenuchten
from gar_component.weather.generator import generate_weather
from gar_component.weather.record import RATES, Weather
from gar_interfaces import Array, SchemeWarning, Site

HOUR = 3600.0
_PROFILES = (
    ("sandy loam", "sandy loam"),
    ("loam", "loam"),
    ("silt loam", "clay loam"),
    ("loamy sand", "silty clay loam"),
    ("silt", "sand"),
    ("clay loam", "sandy clay loam"),
)


class Losses(NamedTuple):
    """A year's totals [m]. Evaporation and transpiration are one, as not all peers part them."""

    runoff: float
    evapotranspiration: float
    drainage: float


class Result(NamedTuple):
    """What one model made of one year."""

    seconds: float
    losses: Losses


@attrs.frozen(eq=False)
class Year:
    """One column under hourly weather, with converged Richards totals if there are any."""

    name: str
    case: Case
    weather: Weather
    reference: Losses | None = None

    @property
    def site(self) -> Site:
        return build_site(self.case)

    def depths(self, name: str) -> Array:
        """One of `RATES` as a depth [m] in each hour."""
        return self.weather.rates.get(name, np.zeros(self.weather.rows)).ravel() * HOUR

    def misplaced(self, losses: Losses) -> float:
        """Half the summed absolute error of the losses and of storage, as a share of the rain."""
        error = np.subtract(losses, self.reference or np.nan)
        return float((abs(error).sum() + abs(error.sum())) / 2 / self.depths("precipitation").sum())


def generated_years() -> list[Year]:
    """Six profiles, each under its own made-up weather."""
    years = []
    for seed, (top, below) in enumerate(_PROFILES):
        layers = [Layer(thickness="30 cm", texture=top), Layer(thickness="170 cm", texture=below)]
        case = Case(layers=layers, initial=Initial(head="-300 cm"), roots=Roots(depth="100 cm"))
        years.append(Year(f"{top} on {below}", case, generate_weather(365, seed)))
    return years


def reference_years(folder: Path) -> list[Year]:
    """Each `year-NAME.toml` that suits all peers, with its Richards results in `year-NAME.csv`."""
    years = []
    for path in sorted(folder.glob("year-*.toml")):
        case = load_case(path)
        if case.forcing is None or (weather := read_weather(case)).step.seconds != HOUR:
            continue
        if not all(isinstance(curve, VanGenuchten) for curve in build_site(case).curves):
            continue
        with path.with_suffix(".csv").open() as stream:
            rows = list(csv.DictReader(stream))
        runoff, evaporation, transpiration, drainage = (
            1e-3 * sum(float(row[f"{name}_mm"]) for row in rows)
            for name in ("runoff", "evaporation", "transpiration", "drainage")
        )
        reference = Losses(runoff, evaporation + transpiration, drainage)
        years.append(Year(path.stem.removeprefix("year-"), case, weather, reference))
    return years


def run_scheme(scheme: str, options: dict[str, Any], year: Year) -> Result:
    """`run`, from a DataFrame of hourly weather to one of hourly results."""
    output = Output(depths=year.case.output.depths)
    case = attrs.evolve(
        year.case, scheme=scheme, options={scheme: options}, forcing=None, output=output
    )
    hours = pd.date_range(year.weather.start, periods=year.weather.rows, freq="h")
    weather = pd.DataFrame({f"{name}_mm": 1e3 * year.depths(name) for name in RATES}, hours)
    with warnings.catch_warnings(action="ignore", category=SchemeWarning):
        start = time.perf_counter()
        results = run(case, weather)
        seconds, totals = time.perf_counter() - start, 1e-3 * results.sum()
    evapotranspiration = totals["evaporation_mm"] + totals["transpiration_mm"]
    return Result(seconds, Losses(totals["runoff_mm"], evapotranspiration, totals["drainage_mm"]))
