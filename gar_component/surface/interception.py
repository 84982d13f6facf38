"""Canopy and litter: each catches rain, loses it to the air, and shades what lies beneath.

    dS/dt = c P − E,   0 ≤ S ≤ capacity

c is the share of the ground covered, P the rain and E the demand on the wet store. This is the
store of Rutter and others (1971), "A predictive model of rainfall interception in forests", with
the instant drip and the undiminished evaporation of Gash (1979), "An analytical model of rainfall
interception by forests".
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.support.compiling import entry_kernel
from gar_component.surface.store import Store, at_ends
from gar_component.weather.record import DEMANDS, Stops, sum_intervals
from gar_component.weather.storms import RainShape, as_burst
from gar_interfaces import Array

_EVAPORATION, _TRANSPIRATION = DEMANDS


class Timing(NamedTuple):
    """How the rates lie within the parts of steps that are run. Times are in seconds."""

    opens: Array  # (steps,): when each part begins within its step
    spans: Array
    rain: Array  # (1 or columns, steps): a part's depth of rain is its rate times this
    demand: Array  # and the same for both demands
    shape: RainShape


@attrs.frozen(kw_only=True, eq=False)
class Interceptor(Store):
    """Depths are of water, over the whole ground."""

    FLUXES = ("caught", "evaporated", "spared")

    capacity: Array
    depth: Array
    caught: Array
    """Net of drip."""
    evaporated: Array
    spared: Array
    """The potential transpiration that wet leaves met."""

    def held(self) -> Array:
        return self.depth

    def gained(self) -> Array:
        return self.caught - self.evaporated


@attrs.frozen(kw_only=True, eq=False)
class Canopy(Interceptor):
    """Its `capacity` is that of one unit of leaf area."""

    extinction: Array
    shades: NDArray[np.bool_]


Wettable = TypeVar("Wettable", bound=Interceptor)


def run_canopy(
    canopy: Canopy, rates: Mapping[str, Array], timing: Timing, stops: Stops | None
) -> tuple[dict[str, Array], Canopy]:
    """The rates beneath the leaves, and the canopy after the steps.

    The cover is Beer's 1 − exp(−k L). Wet leaves dry at the whole demand, and leave the rest of it.
    """
    leaves = rates["leaf_area_index"]
    gaps = np.exp(-canopy.extinction[:, None] * leaves)
    demand = rates[_EVAPORATION] + rates[_TRANSPIRATION]
    below, canopy, met = _intercept(canopy, leaves, 1.0 - gaps, demand, rates, timing, stops)
    below[_EVAPORATION] = (
        rates[_EVAPORATION] * (1.0 - met) * np.where(canopy.shades[:, None], gaps, 1.0)
    )
    below[_TRANSPIRATION] = rates[_TRANSPIRATION] * (1.0 - met)
    spared = sum_intervals(rates[_TRANSPIRATION] * timing.demand * met, stops)
    return below, attrs.evolve(canopy, spared=spared)


def run_litter(
    litter: Interceptor, rates: Mapping[str, Array], timing: Timing, stops: Stops | None
) -> tuple[dict[str, Array], Interceptor]:
    """The same for litter. It takes the demand on the ground that it covers, wet or dry."""
    cover, demand = rates["litter_cover"], rates[_EVAPORATION]
    below, litter, _ = _intercept(litter, cover, cover, cover * demand, rates, timing, stops)
    below[_EVAPORATION] = (1.0 - cover) * demand
    return below, litter


def _intercept(
    store: Wettable,
    area: Array,
    cover: Array,
    demand: Array,
    rates: Mapping[str, Array],
    timing: Timing,
    stops: Stops | None,
) -> tuple[dict[str, Array], Wettable, Array]:
    """The rates with less rain, the store, and the share of each step's `demand` that it met."""
    rain, demand = rates["precipitation"] * timing.rain, demand * timing.demand
    given = np.empty((4, len(store.depth), len(timing.spans)))
    given[0], given[1] = store.capacity[:, None] * area, cover * rates["precipitation"]
    given[2], given[3], found = demand / timing.spans, cover * rain, np.empty(given.shape)
    pieces, storms = as_burst(timing.shape)
    _fill_and_dry(np.array(store.depth), given, timing.opens, timing.spans, pieces, storms, found)
    caught, drip, evaporated, depths = found
    below = dict(rates) | {
        "precipitation": rates["precipitation"] * np.maximum(1.0 - caught / (rain + 1e-300), 0.0),
        "irrigation": rates["irrigation"] + drip / timing.spans,
    }
    lost = sum_intervals(evaporated, stops)
    store = attrs.evolve(
        store,
        depth=at_ends(depths, stops),
        caught=sum_intervals(caught - drip, stops),
        evaporated=lost,
        spared=np.zeros_like(lost),
    )
    return below, store, np.minimum(evaporated / (demand + 1e-300), 1.0)


@entry_kernel
def _fill_and_dry(
    start: Array, given: Array, opens: Array, spans: Array, pieces: Array, storms: int, found: Array
) -> None:
    """Write each step's catch, drip, evaporation and store [m] to (4, columns, steps) `found`.

    `given` are the capacity [m], the mean rates [m/s] of the rain that strikes and of the demand,
    and the most that can be caught [m]. The rain comes as the `pieces` of a `RainShape`. Water
    drips where the capacity has fallen.
    """
    for c in range(len(start)):
        depth, by_step = start[c], pieces[c if len(pieces) > 1 else 0]
        for i in range(len(spans)):
            shape = by_step[i if len(by_step) > 1 else 0]
            capacity, rain, demand = given[0, c, i], given[1, c, i], given[2, c, i]
            drip = max(depth - capacity, 0.0)
            depth, caught, evaporated, time = depth - drip, 0.0, 0.0, -opens[i]
            for k in range(storms * len(shape) if capacity > 0.0 else 0):
                duration, intensity = shape[k % len(shape), 0], shape[k % len(shape), 1]
                dt = max(min(time + duration, spans[i]) - max(time, 0.0), 0.0)
                struck = min(rain * intensity * dt, max(given[3, c, i] - caught, 0.0))
                gain = min(struck, max(capacity - depth, 0.0) + demand * dt)
                loss = min(depth + gain, demand * dt)
                depth, time = depth + gain - loss, time + duration
                caught, evaporated = caught + gain, evaporated + loss
            found[0, c, i], found[1, c, i] = caught, drip
            found[2, c, i], found[3, c, i] = evaporated, depth
