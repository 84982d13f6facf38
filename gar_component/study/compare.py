"""One column's results at the times of a reference, under the names and units of the CSV."""

from collections.abc import Mapping
from typing import NamedTuple

import attrs
import numpy as np

from gar_component.config import Case
from gar_component.readers.observations import Observations
from gar_component.readers.observations.totals import TOTALS, total_of
from gar_component.study.intervals import MICROSECOND, Offsets
from gar_component.study.probes import probe_reader
from gar_component.study.run import Run
from gar_component.weather.record import Weather
from gar_interfaces import Array


@attrs.frozen(eq=False)
class Series:
    """A run's results. NaN is a value that is missing."""

    times: Array
    """Seconds since the start: zero, and then the end of each interval."""
    values: dict[str, Array]
    """At those times. A total is over the interval before."""
    seconds: float
    """The time spent in the scheme."""

    def get(self, name: str) -> Array:
        """A variable, which is missing throughout if it was not recorded."""
        if name in TOTALS:
            return total_of(name, self.values)
        return self.values.get(name, np.full(len(self.times), np.nan))

    def over(self, name: str, windows: Array) -> Array:
        """The total or the mean in each of (rows, 2) `windows`, or the value at an instant."""
        values, (first, last) = self.get(name), np.searchsorted(self.times, windows.T - 5e-7)
        if name in TOTALS:
            return np.asarray((summed := np.cumsum(values))[last] - summed[first])
        if (first == last).all():
            return np.asarray(values[last])
        areas = np.r_[0.5 * (values[:-1] + values[1:]) * np.diff(self.times), 0.0]
        # Not a running sum, which one missing value would spoil from there on.
        sums = np.add.reduceat(areas, np.c_[first, last].ravel())[::2]
        return np.asarray(sums / (self.times[last] - self.times[first]))

    def as_reference(self, names: list[str]) -> Observations:
        """What a gauge of every interval would have seen."""
        values = np.column_stack([self.get(name)[1:] for name in names])
        depths, periods = np.full((len(names), 2), np.nan), np.c_[self.times[:-1], self.times[1:]]
        rows = np.arange(len(periods))
        return Observations(names, depths, values, self.times[1:], 0.0, periods, rows)


class Pairs(NamedTuple):
    """One variable, wherever the reference has a value."""

    windows: Array
    reference: Array
    modelled: dict[str, Array]  # by scheme


def pair_up(reference: Observations, name: str, results: Mapping[str, Series]) -> Pairs:
    """What each scheme gives for the times that the reference's values stand for."""
    rows, firsts = reference.compared(name)
    windows, values = (
        reference.windows(name)[rows],
        reference.values[:, reference.names.index(name)],
    )
    return Pairs(
        np.c_[windows[firsts, 0], np.maximum.reduceat(windows[:, 1], firsts)],
        np.add.reduceat(values[rows], firsts),
        {key: np.add.reduceat(run.over(name, windows), firsts) for key, run in results.items()},
    )


def run_series(case: Case, weather: Weather, observed: Observations | None = None) -> Series:
    """Run a case of one column to its end, and stop it at each time that was `observed` too."""
    first_guess = attrs.evolve(case, initial=attrs.evolve(case.initial, spin_up=False))
    run, readers, probes = Run(case, weather), {}, []
    if observed is not None:
        run.intervals.cut_at(_times_needed(observed, weather))
        wet = observed.among(slice(0), ~np.isnan(observed.depths[:, 0]))
        if probes := wet.names:
            readers["probes"] = probe_reader(wet.depths, run.simulation.site.edges[0, -1])
    next(Run(first_guess, weather).blocks(1, **readers))  # so that compiling is not timed
    run.spin_up()
    held = {f"{name}_mm": 1e3 * at for name, at in run.fields.read(run.simulation).items()}
    theta = [read(run.simulation) for read in readers.values()]
    blocks = list(run.blocks(None, **readers))
    table = np.concatenate([block.table[..., 0] for block in blocks], axis=1)
    values = {
        name: np.r_[0.0 if name in TOTALS else held.get(name, np.nan), row]
        for name, row in zip(run.fields.headings, table, strict=True)
    }
    if probes:
        theta += [block.others["probes"][:, 0] for block in blocks]
        values |= zip(probes, np.concatenate(theta).T, strict=True)
    return Series(run.intervals.bounds() / 1e6, values, run.seconds)


def _times_needed(observed: Observations, weather: Weather) -> Offsets:
    """Where the values' windows begin and end, and for a mean every row of the weather."""
    columns = zip(observed.names, observed.values.T, strict=True)
    times = [observed.windows(name)[~np.isnan(values)].ravel() for name, values in columns]
    rows = np.arange(weather.rows if observed.span else 0) * (weather.step // MICROSECOND)
    return np.union1d(np.rint(1e6 * np.concatenate(times)).astype(np.int64), rows)
