"""A degree-day snowpack above the soil, in metres, seconds and °C."""

from collections.abc import Mapping

import attrs
import numpy as np

from gar_interfaces import Array


@attrs.frozen(kw_only=True, eq=False)
class Snowpack:
    """Arrays are (columns,), and depths are of water."""

    snow_temperature: Array
    melt_temperature: Array
    melt_factor: Array
    depth: Array
    fallen: Array
    """Over the last steps."""
    melted: Array
    """Over the last steps."""


def run_snow(
    pack: Snowpack, rates: Mapping[str, Array], durations: Array
) -> tuple[dict[str, Array], Snowpack]:
    """The rates that reach the soil in steps of `durations`, and the pack after them.

    `rates` are (1 or columns, steps), with `air_temperature` T among them. Precipitation is snow
    at T ≤ `snow_temperature`. Melt is `melt_factor` (T − `melt_temperature`) while snow lasts. It
    arrives evenly, as irrigation does. Soil that stays under snow does not evaporate.
    """
    precipitation, temperature = rates["precipitation"], rates["air_temperature"]
    cold = temperature <= pack.snow_temperature[:, None]
    snowfall = np.where(cold, precipitation * durations, 0.0)
    warmth = np.maximum(temperature - pack.melt_temperature[:, None], 0.0)
    melt = pack.melt_factor[:, None] * warmth * durations
    covered, depth = np.empty(melt.shape, bool), pack.depth
    for step in range(len(durations)):
        depth = depth + snowfall[:, step]
        melt[:, step] = np.minimum(melt[:, step], depth)
        depth = depth - melt[:, step]
        covered[:, step] = depth > 0.0
    below = dict(rates) | {
        "precipitation": np.where(cold, 0.0, precipitation),
        "irrigation": rates["irrigation"] + melt / durations,
        "potential_evaporation": np.where(covered, 0.0, rates["potential_evaporation"]),
    }
    fallen, melted = snowfall.sum(axis=1), melt.sum(axis=1)
    return below, attrs.evolve(pack, depth=depth, fallen=fallen, melted=melted)
