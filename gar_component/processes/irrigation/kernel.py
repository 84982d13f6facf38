"""Irrigation in metres and seconds."""

import math

from gar_component.forcing.exchange import Exchange
from gar_component.support.compiling import AddressedKernel, kernel
from gar_interfaces import Array


class Parameters:
    longest: float  # of the events' durations
    depletion: float  # the rest serve automatic irrigation; a key that is not given is NaN
    amount: float
    duration: float
    zone_depth: float
    full: float  # the water in the zone at field capacity
    available: float  # the part of that above the wilting point


class State:
    owed: float  # what is left of the automatic irrigation that is under way
    rate: float  # at which that is applied


class Fluxes:
    applied_irrigation: float


@AddressedKernel
def before(
    parameters: Parameters,
    starts: Array,
    durations: Array,
    amounts: Array,
    edges: Array,
    water: Array,
    state: State,
    fluxes: Fluxes,
    exchange: Exchange,
) -> None:
    """Apply the part of each event that lies in the step, and what is owed."""
    depth, opens, closes = 0.0, exchange.began, exchange.began + exchange.dt
    for k in range(_first_after(starts, opens - parameters.longest), _first_after(starts, closes)):
        done, to_do = (opens - starts[k]) / durations[k], (closes - starts[k]) / durations[k]
        depth += amounts[k] * (min(max(to_do, 0.0), 1.0) - min(max(done, 0.0), 1.0))
    if len(water):  # a pond is water on its way in
        _call_for_water(parameters, state, water[0] * edges[1] + exchange.pond + exchange.puddles)
    # Rounding must not leave a trace owed, which would put off the next irrigation.
    most = state.rate * exchange.dt
    paid = state.owed if state.owed <= most * (1.0 + 1e-9) else most
    state.owed -= paid
    fluxes.applied_irrigation += depth + paid
    exchange.irrigation += (depth + paid) / exchange.dt


@kernel
def _call_for_water(parameters: Parameters, state: State, in_zone: float) -> None:
    """Begin to irrigate if the zone lacks the set share of its available water."""
    deficit = parameters.full - in_zone
    if state.owed <= 0.0 and deficit > parameters.depletion * parameters.available:
        state.owed = deficit if math.isnan(parameters.amount) else parameters.amount
        state.rate = state.owed / parameters.duration


@kernel
def _first_after(starts: Array, time: float) -> int:
    """By bisection, the first of the rising `starts` that is not before `time`."""
    low, high = 0, len(starts)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if starts[middle] < time else (low, middle)
    return low
