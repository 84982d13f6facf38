"""Irrigation in metres and seconds."""

import math

from gar_component.forcing.exchange import Exchange
from gar_component.support.compiling import AddressedKernel, kernel
from gar_component.weather.storms import DAY
from gar_interfaces import Array

_BLUR = 1e-5  # [s] the rounding of a clock that has run for centuries


class Parameters:
    longest: float  # of the events' durations
    depletion: float  # the rest serve automatic irrigation; a key that is not given is NaN
    amount: float
    duration: float
    zone_depth: float
    full: float  # the water in the zone when it is refilled
    available: float  # the part of that which roots can take
    first_day: float  # these four are zero if there is no season
    last_day: float
    start_day: float  # when the run begins, in days since a new year; in a real calendar, of 1 AD
    year_length: float  # [days] of a climate model's calendar


class State:
    owed: float  # what is left of the automatic irrigation that is under way
    rate: float  # at which that is applied


class Fluxes:
    applied_irrigation: float


@AddressedKernel
def before(
    parameters: Parameters, edges: Array, water: Array, state: State, exchange: Exchange
) -> None:
    """Begin to irrigate if the zone lacks the set share of its available water.

    The end of an output interval is no occasion for that, unless a day of the step ends there too.
    """
    if len(water) and state.owed <= 0.0 and exchange.offset % DAY == 0.0:
        on_its_way = exchange.pond + exchange.puddles
        deficit = parameters.full - water[0] * edges[1] - on_its_way
        due = deficit > parameters.depletion * parameters.available > 0.0
        if due and _in_season(parameters, exchange.began):
            state.owed = deficit if math.isnan(parameters.amount) else parameters.amount
            state.rate = state.owed / parameters.duration


@AddressedKernel
def during(
    parameters: Parameters,
    starts: Array,
    durations: Array,
    amounts: Array,
    state: State,
    fluxes: Fluxes,
    exchange: Exchange,
) -> None:
    """Apply what is under way, and end the piece where an irrigation begins or ends."""
    rate, now = 0.0, exchange.began
    begun = _first_after(starts, now + _BLUR)
    change = starts[begun] - now if begun < len(starts) else math.inf
    for k in range(_first_after(starts, now - parameters.longest), begun):
        left = starts[k] + durations[k] - now
        if left > _BLUR:
            rate, change = rate + amounts[k] / durations[k], min(change, left)
    lasts = state.owed / state.rate if state.owed > 0.0 else math.inf
    if min(change, lasts) < exchange.dt - _BLUR:
        exchange.dt = min(change, lasts)
    if state.owed > 0.0:
        # Rounding must not leave a trace owed, which would put off the next irrigation.
        state.owed = 0.0 if lasts <= exchange.dt + _BLUR else state.owed - state.rate * exchange.dt
        rate += state.rate
    fluxes.applied_irrigation += rate * exchange.dt
    exchange.irrigation = rate


@kernel
def _in_season(parameters: Parameters, time: float) -> bool:
    first, last = parameters.first_day, parameters.last_day
    day = math.floor(parameters.start_day + (time + _BLUR) / DAY)
    day_of_year = _day_of_year(day, parameters.year_length)
    return first == 0.0 or (day_of_year - first) % 365.0 <= (last - first) % 365.0


@kernel
def _day_of_year(day: int, year_length: float) -> int:
    """From 1 to 365, as `[season]` counts: a model's year is stretched, and day 366 is 365."""
    if year_length:
        return int((day % year_length + 0.5) * 365.0 / year_length) + 1
    day %= 146097  # four centuries
    day = (day - 36524 * min(day // 36524, 3)) % 1461  # four years
    return min(day - 365 * min(day // 365, 3) + 1, 365)


@kernel
def _first_after(starts: Array, time: float) -> int:
    """By bisection, the first of the rising `starts` that is not before `time`."""
    low, high = 0, len(starts)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if starts[middle] < time else (low, middle)
    return low
