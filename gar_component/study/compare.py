"""One column's results as whole series, under the names and units of the CSV."""

import datetime

import attrs
import numpy as np

from gar_component.config import Case
from gar_component.readers.observations import Bands
from gar_component.study.run import Run
from gar_component.weather.record import Weather
from gar_interfaces import Array


@attrs.frozen(eq=False)
class Series:
    """Values at the end of each output interval. NaN is a value that is missing."""

    times: list[datetime.datetime]
    values: dict[str, Array]
    seconds: float = 0.0
    """The time spent in the scheme."""

    def get(self, name: str) -> Array:
        """A variable, which is missing throughout if it was not recorded."""
        return self.values.get(name, np.full(len(self.times), np.nan))


def run_series(case: Case, weather: Weather, bands: Bands) -> Series:
    """Run a case of one column to its end."""
    next(iter(Run(case, weather)))  # so that compiling is not timed
    run, times, rows = Run(case, weather), [], []
    edges = np.unique(list(bands.values()))
    places = {name: np.searchsorted(edges, band) for name, band in bands.items()}
    for interval in run:
        water = np.cumsum([0.0, *run.profile(edges)[0] * np.diff(edges)]) if bands else edges
        row = {n: (water[j] - water[i]) / (edges[j] - edges[i]) for n, (i, j) in places.items()}
        rows.append(row | {f"{name}_mm": 1e3 * depth[0] for name, depth in interval.depths.items()})
        times.append(interval.end)
    values = {name: np.array([row[name] for row in rows]) for name in rows[0]}
    return Series(times, values, run.seconds)
