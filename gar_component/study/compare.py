"""One column's results as whole series, under the names and units of the CSV."""

import datetime

import attrs
import numpy as np

from gar_component.config import Case
from gar_component.engine.profile import band_means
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
    edges = np.unique(list(bands.values()))
    readers = {"bands": lambda at: band_means(at.scheme, at.site, edges[None])} if bands else {}
    first_guess = attrs.evolve(case, initial=attrs.evolve(case.initial, spin_up=False))
    next(Run(first_guess, weather).blocks(1, **readers))  # so that compiling is not timed
    run = Run(case, weather)
    blocks = list(run.blocks(None, **readers))
    table = np.concatenate([block.table[..., 0] for block in blocks], axis=1)
    values = dict(zip(run.fields.headings, table, strict=True))
    if bands:
        water = np.concatenate([block.others["bands"][:, 0] for block in blocks]) * np.diff(edges)
        for name, band in bands.items():
            i, j = np.searchsorted(edges, band)
            values[name] = water[:, i:j].sum(axis=1) / (edges[j] - edges[i])
    return Series(run.intervals.times()[1:], values, run.seconds)
