"""Which rows of totals are summed before they are compared."""

import numpy as np
from numpy.typing import NDArray

from gar_component.support.checks import choose
from gar_component.weather.record import Weather
from gar_interfaces import Array

_MONTHS = {"month": (1, 0), "year": (12, 0), "water-year": (12, 3)}  # how many, and how early
SUMS = ("day", "event", *_MONTHS)
_WET_DAY = 1e-3  # [m] of precipitation


def sum_numbers(by: str, begun: Array, weather: Weather) -> NDArray[np.int64]:
    """The day, event, month or year in which each time [s] lies, as a number that rises.

    An event begins with a wet day after a dry one, and lasts until the next. So it takes in late
    flow, and a storm counts even if only the model sheds any of it.
    """
    start = np.datetime64(weather.start.replace(tzinfo=None), "s")

    def count(seconds: Array, unit: str) -> NDArray[np.int64]:
        times = (start + seconds.clip(0.0).astype(np.int64)).astype(f"M8[{unit}]")
        return np.asarray(times.astype(np.int64))

    if choose(by, SUMS, "by") in _MONTHS:
        return (count(begun, "M") + _MONTHS[by][1]) // _MONTHS[by][0]
    if by == "day":
        return count(begun, "D")
    step = weather.step.total_seconds()
    days = count(np.arange(weather.rows, dtype=float) * step, "D")
    rain = np.broadcast_to(weather.rates.get("precipitation", np.zeros(1)), (1, weather.rows))[0]
    wet = np.bincount(days - days[0], step * rain) > _WET_DAY - 1e-12
    onsets = days[0] + np.flatnonzero(wet & ~np.r_[False, wet[:-1]])
    return np.searchsorted(onsets, count(begun, "D"), "right")
