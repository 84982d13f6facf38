"""How green the plants are through the year. Arrays are (1 or columns, days).

The index is that of Jolly, Nemani and Running (2005), "A generalized, bioclimatic index to predict
foliar phenology in response to climate". Their limit by dry air is replaced by one of little rain,
which needs no humidity, and their running mean by a lag.
"""

import numpy as np

from gar_component.support.compiling import entry_kernel
from gar_interfaces import Array

_YEAR = 365


def ramp(values: Array, none: Array, full: Array) -> Array:
    """0 at `none` and below, 1 at `full` and above, and linear between."""
    return np.clip((values - none) / (full - none), 0.0, 1.0)


def enough_rain(supply: Array, demand: Array, wetness: Array, lag: Array) -> Array:
    """min(1, recent supply / (`wetness` × recent demand)), and 1 where nothing is needed."""
    supplied, needed = lagged(supply, lag), wetness * lagged(demand, lag)
    return np.where(supplied < needed, supplied / np.maximum(needed, 1e-300), 1.0)


def lagged(values: Array, lag: Array) -> Array:
    """y of dy/dt = (values − y) / `lag` [days].

    It starts where the first year would leave it, or in a shorter record at the first days' mean.
    """
    shape = np.broadcast_shapes(values.shape, lag.shape)
    found = np.array(np.broadcast_to(values, shape), order="C")
    _follow(found, np.array(np.broadcast_to(lag[:, 0], shape[:1])))
    return found


@entry_kernel
def _follow(values: Array, lag: Array) -> None:
    for c in range(len(values)):
        row, kept = values[c], np.exp(-1.0 / lag[c])
        state, first = 0.0, min(int(lag[c]), len(row))
        for day in range(first):
            state += row[day] / first
        for day in range(_YEAR if len(row) >= _YEAR else 0):
            state = row[day] + kept * (state - row[day])
        for day in range(len(row)):
            row[day] = state = row[day] + kept * (state - row[day])
