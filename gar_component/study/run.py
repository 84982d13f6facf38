"""A case driven through its weather, in blocks of output intervals."""

import time
from collections.abc import Callable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case
from gar_component.engine.shedding import Shedding
from gar_component.engine.simulation import Simulation
from gar_component.forcing.drivers import Drivers
from gar_component.processes.process import Clock
from gar_component.study.fields import Fields
from gar_component.study.intervals import Intervals, Offsets
from gar_component.study.spin_up import MOST_YEARS, SHORTEST_YEAR, SpinUp, spin_up
from gar_component.weather.calendars import first_of_month, real_seconds
from gar_component.weather.record import DAY, Stops, Weather
from gar_component.weather.storms import site_rain, warn_of_drizzle, warn_of_even_rain
from gar_component.weather.sun import daylight_shares
from gar_interfaces import Array, InputError

_BLOCK_BYTES = 2**21
_BYTES_A_STEP, _PIECES_OF_A_DAY = 80, 30  # roughly, in one column's forcing
_SPIN_UP_YEARS = 3  # enough that one odd year does not set the water at depth

Reader = Callable[[Simulation], Array]


@attrs.frozen(eq=False)
class Block:
    """The results of consecutive output intervals, for every column."""

    first: int
    bounds: Offsets
    """The first interval's start, and each one's end."""
    table: Array
    """(headings, intervals, columns), as `Fields` lays them out."""
    others: dict[str, Array]
    """What the caller's own readers found, as (intervals, columns, ...)."""

    @property
    def stop(self) -> int:
        return self.first + len(self.bounds) - 1


class Run:
    """Making one checks the case. `blocks` then runs it."""

    def __init__(self, case: Case, weather: Weather) -> None:
        length, daily = (weather.step * weather.rows).total_seconds(), not weather.step % DAY
        self.simulation = Simulation.of(case, Clock(weather.start, length, weather.zone, daily))
        self.weather = weather
        site = self.simulation.site
        if site.roots is None and weather.transpires:
            raise InputError(
                "potential_transpiration is demanded but the case has no [roots]; "
                'add that table with a depth, like "100 cm".'
            )
        self.intervals = Intervals(case.output.interval, weather)
        self.fields = Fields(case.output, self.simulation, weather)
        self._spin_up_rows = _first_years(weather) if case.initial.spin_up else 0
        self._report: SpinUp | None = None
        self._dt = weather.step.total_seconds()
        self._shape = site_rain(self._dt, self.simulation.storm_duration)
        rain = weather.rates.get("precipitation", np.zeros(1))
        warn_of_drizzle(self._dt, rain)
        warn_of_even_rain(self._dt, self._shape, rain)
        self.seconds = 0.0
        """Time spent in the engine so far, without the spin-up and the reading of results."""

    def spin_up(self, most_years: int = MOST_YEARS) -> SpinUp | None:
        """Spin up if the case asks for it and it has not been done, and give the report."""
        if self._spin_up_rows and self._report is None:
            rows, dt = self._spin_up_rows, self._dt
            self._report = spin_up(self.simulation, self.drivers, rows, dt, most_years)
        return self._report

    def blocks(self, pause_every: int | None = None, **readers: Reader) -> Iterator[Block]:
        """Run to the end. A block also ends at each multiple of `pause_every` intervals.

        Results do not depend on how the run is cut into blocks.
        """

        def read(simulation: Simulation) -> dict[str, Array]:
            began = time.perf_counter()
            values = self.fields.read(simulation)
            values |= {name: reader(simulation) for name, reader in readers.items()}
            self.seconds -= time.perf_counter() - began
            return values

        self.spin_up()
        if "irrigation" in self.weather.rates:
            self.simulation.shedding = Shedding(self.simulation.site.columns)
        for first, stop in self._cuts(pause_every or len(self.intervals)):
            bounds = self.intervals.bounds(first, stop)
            rows, stops, window = self.intervals.segments(bounds)
            drivers = attrs.evolve(self.drivers(rows), window=window)
            began = time.perf_counter()
            values = self.simulation.record(drivers, stops, read)
            self.seconds += time.perf_counter() - began
            others = {name: values.pop(name) for name in readers}
            spans = np.ones(drivers.steps) if window is None else window[1] - window[0]
            for name in self.fields.fields.keys() & self.weather.reported.keys():
                values[name] = _means(self.weather.reported[name][:, rows], spans, stops)
            values["elapsed_time"] = bounds[1:, None] / 1e6
            yield Block(first, bounds, self.fields.tabulate(values), others)
        if self.simulation.shedding:
            self.simulation.shedding.warn()

    def _cuts(self, pause_every: int) -> Iterator[tuple[int, int]]:
        """Blocks that are large enough to hide Python's work, and small enough for the cache."""
        columns, intervals = self.simulation.site.columns, self.intervals
        steps = 1.0 + intervals.usual / self.weather.step
        if intervals.cut_rows or self.weather.sun is not None:
            steps *= _PIECES_OF_A_DAY
        size = columns * (steps * _BYTES_A_STEP + 16 * len(self.fields.headings))
        size += sum(array.nbytes for array in self.simulation.scheme.state.values())
        most = max(int(_BLOCK_BYTES / size), 1)
        for pause in range(0, len(intervals), pause_every):
            end = min(pause + pause_every, len(intervals))
            yield from ((first, min(first + most, end)) for first in range(pause, end, most))

    def drivers(self, rows: slice | NDArray[np.int64]) -> Drivers:
        """Some rows of the weather."""
        weather, began = self.weather, np.r_[rows] * self._dt
        rates, shape = weather.window(rows), self._shape
        if self.simulation.storm_variation is not None:
            seasonal = real_seconds(weather.start, began) - real_seconds(weather.start, 0.0)
            shape = self.simulation.shape_of_rain(self._dt, rates["precipitation"], seasonal)
        drivers = Drivers(rates, self._dt, len(began), began, shape)
        if weather.sun is not None:
            days = np.r_[rows]
            start, count = weather.start + int(days[0]) * DAY, int(days[-1] - days[0]) + 1
            drivers.daylight = daylight_shares(weather.sun, start, count, 24)[:, days - days[0]]
        return drivers


def _means(values: Array, spans: Array, stops: Stops) -> Array:
    """(intervals, 1 or columns), from (1 or columns, steps) that last for `spans`."""
    starts = np.append(0, stops[:-1])
    return (np.add.reduceat(values * spans, starts, axis=1) / np.add.reduceat(spans, starts)).T


def _first_years(weather: Weather) -> int:
    """The rows of the whole years that a spin-up repeats."""
    length = weather.step * weather.rows
    if length.total_seconds() < SHORTEST_YEAR:
        raise InputError(
            f"initial.spin_up is true, but the weather lasts {length / DAY:.4g} days; give a year "
            "or more, or remove the key."
        )
    years = min(max(length // (365 * DAY), 1), _SPIN_UP_YEARS)
    # From the first of the month, as 29 February has no anniversary.
    span = first_of_month(weather.start, 12 * years) - first_of_month(weather.start)
    return max(min(round(span / weather.step), weather.rows), 1)
