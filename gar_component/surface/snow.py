"""A degree-day snowpack above the soil, in metres, seconds and °C."""

from collections.abc import Mapping

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.support.compiling import entry_kernel
from gar_component.surface.store import Store, at_ends
from gar_component.weather.record import Stops, sum_intervals
from gar_interfaces import Array


@attrs.frozen(kw_only=True, eq=False)
class Snowpack(Store):
    """Depths are of water."""

    FLUXES = ("fallen", "melted")

    snow_temperature: Array
    melt_temperature: Array
    melt_factor: Array
    depth: Array
    fallen: Array
    melted: Array

    def snows(self, temperature: Array) -> NDArray[np.bool_]:
        """(columns, steps): whether precipitation is snow at these temperatures."""
        return temperature <= self.snow_temperature[:, None]

    def held(self) -> Array:
        return self.depth

    def gained(self) -> Array:
        return self.fallen - self.melted


def run_snow(
    pack: Snowpack, rates: Mapping[str, Array], durations: Array, stops: Stops | None
) -> tuple[dict[str, Array], Snowpack]:
    """The rates that reach the soil in steps of `durations`, and the pack after them.

    `rates` are (1 or columns, steps), with `air_temperature` T among them. Precipitation is snow
    at T ≤ `snow_temperature`. Melt is `melt_factor` (T − `melt_temperature`) while snow lasts. It
    arrives evenly, as irrigation does. Soil that stays under snow does not evaporate. With `stops`,
    the pack's changing arrays have a row for each interval.
    """
    precipitation, temperature = rates["precipitation"], rates["air_temperature"]
    cold = pack.snows(temperature)
    snowfall = np.where(cold, precipitation * durations, 0.0)
    warmth = np.maximum(temperature - pack.melt_temperature[:, None], 0.0)
    melt = pack.melt_factor[:, None] * warmth * durations
    melt, depths = np.ascontiguousarray(melt), np.empty(melt.shape)
    _accumulate(np.array(pack.depth), np.ascontiguousarray(snowfall), melt, depths)
    below = dict(rates) | {
        "precipitation": np.where(cold, 0.0, precipitation),
        "irrigation": rates["irrigation"] + melt / durations,
        "potential_evaporation": np.where(depths > 0.0, 0.0, rates["potential_evaporation"]),
    }
    depth = at_ends(depths, stops)
    fallen, melted = sum_intervals(snowfall, stops), sum_intervals(melt, stops)
    return below, attrs.evolve(pack, depth=depth, fallen=fallen, melted=melted)


@entry_kernel
def _accumulate(start: Array, snowfall: Array, melt: Array, depths: Array) -> None:
    """Write the depth [m] after each step, and cut its `melt` to the snow that there is."""
    for c in range(len(start)):
        depth = start[c]
        for step in range(snowfall.shape[1]):
            depth += snowfall[c, step]
            melt[c, step] = min(melt[c, step], depth)
            depth -= melt[c, step]
            depths[c, step] = depth
