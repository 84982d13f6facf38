"""A case driven through a weather record, one output interval at a time."""

import datetime
import math
import time
from collections.abc import Iterator

import attrs
import numpy as np

from gar_component.config.sections import Case, Output
from gar_component.engine.forcing import Drivers
from gar_component.engine.outputs import read_output
from gar_component.engine.simulation import Simulation
from gar_component.support.checks import per_column, require
from gar_component.support.limits import limit
from gar_component.support.units import to_si
from gar_component.weather.record import Weather
from gar_component.weather.storms import site_rain, warn_of_even_rain
from gar_component.weather.sun import daylight_shares
from gar_interfaces import Array, InputError

_SCHEME_DEPTHS = {
    "infiltration": "infiltration",
    "runoff": "runoff",
    "evaporation": "evaporation",
    "transpiration": "transpiration",
    "drainage": "drainage",
    "ponded": "ponded_depth",
    "storage": "storage",
    "balance_error": "balance_error",
}


@attrs.frozen(eq=False)
class Interval:
    """The results of one output interval, for every column."""

    end: datetime.datetime
    depths: dict[str, Array]
    """Water [m] moved over the interval, or held at its end, in the order of the CSV."""
    water_content: Array
    """(columns, bands)"""


class Run:
    """Iterating runs the case and yields each `Interval` in turn."""

    def __init__(self, case: Case, weather: Weather) -> None:
        self.simulation = Simulation.of(case)
        self.weather = weather
        site = self.simulation.site
        if site.roots is None and weather.transpires:
            raise InputError(
                "potential_transpiration is demanded but the case has no [roots]; "
                'add that table with a depth, like "100 cm".'
            )
        self.length = weather.step * weather.rows
        self.interval = min(_interval(case.output, weather.step), self.length)
        self.band_edges = _band_edges(case.output, site.edges)
        limit("rows of output", len(self), "output.interval", "give a longer interval")
        self._dt = weather.step.total_seconds()
        self._shape = site_rain(self._dt, self.simulation.storm_duration)
        warn_of_even_rain(self._dt, self._shape, weather.rates.get("precipitation", np.zeros(1)))
        self._depths = _SCHEME_DEPTHS | _optional_depths(self.simulation)
        inflows = ["precipitation", *["irrigation"] * ("irrigation" in weather.rates)]
        self.depth_names = [*inflows, *self._depths]
        self.seconds = 0.0
        """Time spent in the scheme so far."""
        self._no_uptake = np.zeros(site.thickness.shape)

    def __len__(self) -> int:
        return math.ceil(self.length / self.interval)

    def __iter__(self) -> Iterator[Interval]:
        for start, end in self.intervals():
            began = time.perf_counter()
            inflows = self._advance(start, end)
            self.seconds += time.perf_counter() - began
            results = {k: read_output(self.simulation, v) for k, v in self._depths.items()}
            yield Interval(self.weather.start + end, inflows | results, self.profile())

    def intervals(self) -> Iterator[tuple[datetime.timedelta, datetime.timedelta]]:
        """The start and the end of each interval, from the start of the run."""
        for i in range(len(self)):
            yield i * self.interval, min((i + 1) * self.interval, self.length)

    def profile(self, edges: Array | None = None) -> Array:
        """(columns, bands): mean θ now, between `edges` [m] or else in the case's bands."""
        edges = self.band_edges if edges is None else edges
        shape = (self.simulation.site.columns, len(edges))
        return self.simulation.scheme.mean_water_content(np.broadcast_to(edges, shape))

    def _advance(self, start: datetime.timedelta, end: datetime.timedelta) -> dict[str, Array]:
        """Run from one time to another. Returns the depths that came in."""
        weather, step = self.weather, self.weather.step
        first, stop = start // step, -(-end // step)
        drivers = Drivers(weather.window(first, stop), self._dt, self._shape, self._no_uptake)
        if weather.sun is not None:
            opening = weather.start + first * step
            drivers.daylight = daylight_shares(weather.sun, opening, stop - first, 24)
        if start % step or end % step:
            opens, closes = ((time - first * step).total_seconds() for time in (start, end))
            drivers.window = opens, closes
        forcing, steady = self.simulation.step(drivers)

        steady = steady.repeat(forcing.duration.shape[1] // (stop - first), axis=1)
        rain = ((forcing.supply - steady) * forcing.duration).sum(axis=1)
        snow = self.simulation.snow
        inflows = {"precipitation": rain if snow is None else rain + snow.fallen}
        if "irrigation" in weather.rates:
            given = drivers.rates["irrigation"] * drivers.spans()
            inflows["irrigation"] = np.zeros(len(rain)) + given.sum(axis=1)
        return inflows


def _optional_depths(simulation: Simulation) -> dict[str, str]:
    """The outputs that only some cases and schemes have."""
    site, names = simulation.site, []
    if np.isfinite([site.surface_condition.head, site.surface_condition.flux]).any():
        names.append("surface_inflow")
    found = simulation.scheme.diagnostic("water_table_depth") is not None
    if found or "water-table" in site.bottom:
        names.append("water_table_depth")
    if simulation.snow is not None:
        names += ["snowmelt", "snow"]
    return {name: name for name in names}


def _interval(output: Output, forcing_step: datetime.timedelta) -> datetime.timedelta:
    given, field = output.interval, "output.interval"
    if given is None:
        return forcing_step
    seconds = float(per_column(to_si(given, "s", field), 1, field)[0])
    require(1.0 <= seconds <= 1e11, field, given, 'give a second or more, like "1 day"')
    calendar = "month" in str(given) or "year" in str(given)
    require(not calendar, field, given, 'rows are evenly spaced, so give days, like "30 day"')
    return datetime.timedelta(seconds=seconds)


def _band_edges(output: Output, layer_edges: Array) -> Array:
    given, field = output.depths, "output.depths"
    if given is None:
        if np.ptp(layer_edges, axis=0).any():
            raise InputError(f"{field} is missing; give it, as the columns' layers differ.")
        edges: Array = layer_edges[0]
        return edges
    edges, base = to_si(given, "m", field), layer_edges[:, -1].min()
    listed = edges.ndim == 1 and len(edges) >= 2 and (np.diff(edges) >= 1e-5).all()
    require(listed, field, given, 'give two or more rising depths, like ["0 cm", "10 cm"]')
    limit("depth bands", len(edges) - 1, field, "give fewer depths")
    remedy = f"give depths from 0 to the profile's base at {base * 100:g} cm"
    require((edges >= 0.0) & (edges <= base + 1e-9), field, given, remedy)
    return np.asarray(np.minimum(edges, base))
