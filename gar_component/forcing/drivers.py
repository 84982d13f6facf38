"""What a host or a record of weather gives for some steps, and that as `Legs`."""

import functools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.forcing import legs
from gar_component.forcing.legs import Calls, Integers, Legs
from gar_component.plants.roots import living, plant_shares
from gar_component.weather.record import RATES, Stops
from gar_component.weather.storms import RainShape
from gar_interfaces import Array, Site

_EVEN_RAIN = RainShape(np.zeros((1, 1, 1, 2)), 0)
_NO_DAYLIGHT, _NO_SHARES = np.zeros((1, 1, 0)), np.zeros((0, 0, 0))


class Held(NamedTuple):
    """What stays the same through a call. These are fields of a `Forcing`."""

    root_uptake: Array
    surface_head: Array | None = None
    water_table_depth: Array | None = None


@attrs.define(eq=False)
class Drivers:
    """Consecutive steps of weather, before the processes have their say."""

    rates: Mapping[str, Array]
    """`RATES` [m/s] and the processes' inputs, as (1 or columns, 1 or steps). With the name
    `plant_demand`, (1 or columns, 1 or steps, plants) beside the potential transpiration."""
    dt: float | Array
    """[s], or as (1 or columns, 1 or steps). A column takes no time over a step of zero."""
    steps: int = 1
    began: float | Array = 0.0
    """When each step starts [s], on the clock of the run."""
    rain_shape: RainShape | None = None
    """None is even rain."""
    daylight: Array | None = None
    """(1 or columns, steps, hours): the share of each day's demand that comes in each hour."""
    window: tuple[Array, Array] | None = None
    """(steps,) each: the times [s] within a step between which it is run, if not all of it is."""
    apart: bool = False
    """True if each step is to be run as by a call of its own."""

    def as_legs(self, site: Site, inputs: Sequence[str], ends: Integers, calls: Calls) -> Legs:
        """`inputs` are those of the processes, and `ends` are from `leg_ends`."""
        rates, shares = [self.rates[name] for name in (*RATES, *inputs)], _NO_SHARES
        if "plant_demand" in self.rates:
            rates[legs.TRANSPIRATION], shares = self._with_plant_demand(site)
        rows = max(map(len, rates)) if isinstance(self.dt, float) else site.columns
        steps = np.zeros((rows, self.steps, len(rates) + legs.TIMES))
        for term, values in enumerate(rates):
            steps[..., term] = values
        steps[..., legs.DURATION] = self.dt
        if len(calls.kernels):
            steps[..., legs.BEGAN] = self.began
        if windowed := self.window is not None:
            steps[..., legs.OPENS], steps[..., legs.CLOSES] = self.window
        ledger = np.zeros((ends.item(-1) + 1, site.columns, legs.LEDGER_TERMS))
        daylight = _NO_DAYLIGHT if self.daylight is None else np.ascontiguousarray(self.daylight)
        shape = self.rain_shape or _EVEN_RAIN
        return Legs(steps, *shape, daylight, windowed, shares, ends, ledger, calls)

    def _with_plant_demand(self, site: Site) -> tuple[Array, Array]:
        """All the potential transpiration, and each kind's share of it."""
        demands, common = self.rates["plant_demand"], self.rates["potential_transpiration"]
        if common.any():
            demands = demands + common[..., None] * plant_shares(site)[:, None]
        total = demands.sum(axis=-1)
        shares = demands / (total[..., None] + 1e-300) if site.plants else _NO_SHARES
        return total, np.ascontiguousarray(shares)

    def of_the_living(self, site: Site) -> "Drivers":
        """The same, without the demand of the kinds that have no roots."""
        common = self.rates["potential_transpiration"]
        demands = common[..., None] * plant_shares(site)[:, None]
        demands = (demands + self.rates.get("plant_demand", 0.0)) * living(site)[:, None]
        rates = {"plant_demand": demands, "potential_transpiration": 0.0 * common}
        return attrs.evolve(self, rates={**self.rates, **rates})

    def part(self, steps: slice) -> "Drivers":
        """Some steps of drivers that have a value for each."""
        shape = self.rain_shape
        if shape is not None and shape.pieces.shape[1] > 1:
            shape = RainShape(np.ascontiguousarray(shape.pieces[:, steps]), shape.storms)
        return attrs.evolve(
            self,
            rates={name: rate[:, steps] for name, rate in self.rates.items()},
            steps=steps.stop - steps.start,
            began=np.asarray(self.began)[steps],
            rain_shape=shape,
            daylight=None if self.daylight is None else self.daylight[:, steps],
            window=self.window and (self.window[0][steps], self.window[1][steps]),
        )

    def resting(self, columns: NDArray[np.bool_]) -> "Drivers":
        """The same, but some columns take no time over them, which spares the work."""
        return (
            attrs.evolve(self, dt=np.where(columns[:, None], 0.0, self.dt))
            if columns.any()
            else self
        )


def leg_ends(steps: int, stops: Stops | None, longest: int) -> Integers:
    """`Legs.ends` of the intervals that end at `stops`, or of one.

    Each is cut into legs of the `longest` count of steps. If that is zero, it is one leg.
    """
    if stops is None:
        return _one_interval(steps, longest)
    ends = np.arange(1, steps + 1) if longest else stops
    if longest > 1:
        starts = np.append(0, stops)[np.searchsorted(stops, ends)]
        ends = np.union1d(ends[(ends - starts) % longest == 0], stops)
    return np.stack([ends, np.searchsorted(stops, ends)], axis=1).astype(np.int64)


@functools.lru_cache(maxsize=16)
def _one_interval(steps: int, longest: int) -> Integers:
    return leg_ends(steps, np.array([steps]), longest)
