"""How green the plants are through the year. Arrays are (1 or columns, days).

The index is that of Jolly, Nemani and Running (2005), "A generalized, bioclimatic index to predict
foliar phenology in response to climate". Their limit by dry air is replaced by one of little rain,
which needs no humidity, and their running mean by a lag.
"""

import numpy as np

from gar_component.support.compiling import entry_kernel
from gar_interfaces import Array

_YEAR, _WEEK = 365, 7


def ramp(values: Array, none: Array, full: Array) -> Array:
    """0 at `none` and below, 1 at `full` and above, and linear between."""
    return np.clip((values - none) / (full - none), 0.0, 1.0)


def enough_rain(supply: Array, demand: Array, wetness: Array, lag: Array) -> Array:
    """min(1, recent supply / (`wetness` × recent demand)), and 1 where nothing is needed.

    A record under a year has no past, and a dry day is no drought, so its first week counts as one.
    """
    supplied, needed = lagged(supply, lag, 0.0), wetness * lagged(demand, lag, 0.0)
    enough = np.where(supplied < needed, supplied / np.maximum(needed, 1e-300), 1.0)
    if enough.shape[1] < _YEAR:
        enough[:, :_WEEK] = enough[:, :_WEEK][:, -1:]
    return enough


def lagged(values: Array, lag: Array, start: Array | float) -> Array:
    """y of dy/dt = (values − y) / `lag` [days].

    It begins where the first year would leave it, or in a shorter record at `start`.
    """
    shape = np.broadcast_shapes(values.shape, lag.shape)
    found = np.array(np.broadcast_to(values, shape), order="C")
    lag, start = (np.array(np.broadcast_to(each, shape)[:, 0]) for each in (lag, start))
    _follow(found, lag, start)
    return found


@entry_kernel
def _follow(values: Array, lag: Array, start: Array) -> None:
    for c in range(len(values)):
        row, kept, state = values[c], np.exp(-1.0 / lag[c]), start[c]
        for day in range(_YEAR if len(row) >= _YEAR else 0):
            state = row[day] + kept * (state - row[day])
        for day in range(len(row)):
            row[day] = state = row[day] + kept * (state - row[day])
