"""Intake through a sealed and patchy surface, in metres and seconds.

A patch of conductivity K takes in at most K (1 + G Δθ / F), as Green and Ampt's soil does. K is
lognormal from patch to patch. F is the storm's intake so far, and Δθ the deficit that it found.
"""

import math

from gar_component.forcing.exchange import Exchange
from gar_component.support.compiling import AddressedKernel, kernel
from gar_interfaces import Array

# Equation 10 of Nearing and others (2011), "A rangeland hydrology and erosion model".
_BY_GROUND_COVER, _BY_CANOPY_COVER = 2.975, 0.923
_RECOVERY = 6 * 3600.0  # [s] for a storm's front to fade; the usual gap between two storms
_GROWTH, _FIRST_GAIN, _MOST_PARTS = 0.2, 5e-4, 100  # F grows by 20% and 0.5 mm at a time


class Parameters:
    conductivity: float  # the mean K of bare ground
    capillary_drive: float  # G
    spread: float  # σ of ln K
    ground_cover: float  # beside the litter
    extinction: float
    porosity: float
    max_ponding: float


class Inputs:
    leaf_area_index: float
    litter_cover: float


class State:
    seal_conductivity: float  # the mean K under the present cover
    ponded_depth: float  # the puddles, over the whole ground
    room: float  # the depth that a flooded patch can hold
    infiltrated: float  # F
    deficit: float  # Δθ
    memory: float  # the share of that Δθ which still holds


class Fluxes:
    runoff: float


@AddressedKernel
def before(
    parameters: Parameters,
    inputs: Inputs,
    edges: Array,
    water: Array,
    state: State,
    exchange: Exchange,
) -> None:
    """K = bare ground's × exp(2.975 ground cover + 0.923 canopy cover).

    A storm keeps the Δθ that it found. As its front fades, Δθ returns to that of the topsoil.
    """
    ground = 1.0 - (1.0 - inputs.litter_cover) * (1.0 - parameters.ground_cover)
    canopy = 1.0 - math.exp(-parameters.extinction * inputs.leaf_area_index)
    opening = math.exp(_BY_GROUND_COVER * ground + _BY_CANOPY_COVER * canopy)
    state.seal_conductivity = parameters.conductivity * opening
    deficit = max(parameters.porosity - water[0], 0.0)
    state.deficit, state.memory = deficit + state.memory * (state.deficit - deficit), 1.0
    state.room = max(parameters.max_ponding - exchange.pond, 0.0)
    exchange.puddles = state.ponded_depth


@AddressedKernel
def during(parameters: Parameters, state: State, fluxes: Fluxes, exchange: Exchange) -> None:
    """Pass on what the surface takes in. The rest fills the puddles, and then runs off."""
    rain, left, passed = exchange.supply, exchange.dt, 0.0
    for part in range(_MOST_PARTS):
        on_offer = rain * left + state.ponded_depth
        if not on_offer > 0.0:
            _fade(state, 0.0, left)
            break
        gain = min(_GROWTH * state.infiltrated + _FIRST_GAIN, on_offer)
        rate, flooded = _intake(parameters, state, exchange, gain, left)
        if rate * left < 0.9 * gain:  # the piece ends first
            rate, flooded = _intake(parameters, state, exchange, rate * left, left)
        dt = gain / rate if gain < rate * left and part + 1 < _MOST_PARTS else left
        standing = max(state.ponded_depth + (rain - rate) * dt, 0.0)
        kept = min(standing, max(state.ponded_depth, flooded * state.room))
        state.ponded_depth = kept if kept > 1e-17 else 0.0  # rounding is no puddle
        fluxes.runoff += standing - kept
        state.infiltrated += rate * dt
        _fade(state, rate, dt)
        passed, left = passed + rate * dt, left - dt
        if not left > 0.0:
            break
    exchange.supply = passed / exchange.dt


@kernel
def _intake(
    parameters: Parameters, state: State, exchange: Exchange, gain: float, left: float
) -> tuple[float, float]:
    """The rate while F grows by `gain`, and the share of the ground that is flooded.

    Puddles on patches that are no longer flooded soak in within the time that is `left`, as far as
    there is capacity to spare. Water that is to evaporate at once needs none.
    """
    suction = parameters.capillary_drive * state.deficit / (state.infiltrated + 0.5 * gain + 1e-12)
    capacity = state.seal_conductivity * (1.0 + suction) + exchange.evaporation
    rate, flooded = patchy_intake(exchange.supply, capacity, parameters.spread)
    stranded = max(state.ponded_depth - flooded * state.room, 0.0)
    return min(rate + stranded / left, capacity), flooded


@kernel
def patchy_intake(rain: float, capacity: float, spread: float) -> tuple[float, float]:
    """The mean of min(r, c) over patches of lognormal capacity c, and the share with c < r.

    With z = ln(r / mean c) / σ, that share is Φ(z + σ/2), and the mean is
    r (1 − Φ(z + σ/2)) + mean c × Φ(z − σ/2).
    """
    if not (spread > 0.0 and rain > 0.0):
        return min(rain, capacity), 1.0 if rain > capacity else 0.0
    z = math.log(rain / capacity) / spread
    flooded, weight = _normal(z + 0.5 * spread), _normal(z - 0.5 * spread)
    return min(rain * (1.0 - flooded) + capacity * weight, rain), flooded


@kernel
def _normal(z: float) -> float:
    """Φ(z)"""
    return 0.5 * math.erfc(-z * math.sqrt(0.5))


@kernel
def _fade(state: State, rate: float, dt: float) -> None:
    """The front fades as far as the intake falls short of K, which is GAR's hiatus."""
    kept = math.exp(-max(1.0 - rate / state.seal_conductivity, 0.0) * dt / _RECOVERY)
    state.infiltrated *= kept
    state.memory *= kept
