"""How water leaves a bucket: percolation, the bounds, and exfiltration."""

import math
from typing import NamedTuple

from gar_component.schemes.buckets.records import Bucket, Moment
from gar_component.support.compiling import kernel


class Losses(NamedTuple):
    """Water [m] that leaves in one step."""

    evaporation: float
    uptake: float
    drainage: float


@kernel
def exfiltration(now: Moment, demand: float, desorptivity: float) -> float:
    """The step's mean of fe = min(demand, Se² / 2L) [m/s], as fe adds to the water lost, L.

    Rain keeps L at zero.
    """
    if demand <= 0.0 or now.rain > 0.0:
        return demand
    unlimited = max(0.5 * desorptivity**2 / demand - now.lost, 0.0)
    limited_time = now.dt - unlimited / demand
    if limited_time <= 0.0:
        return demand
    later = math.sqrt((now.lost + unlimited) ** 2 + desorptivity**2 * limited_time)
    return min((later - now.lost) / now.dt, demand)


@kernel
def conductivity(bucket: Bucket, water: float) -> float:
    """k = ks s^c [m/s], or zero where the bucket does not percolate gradually."""
    if not 0.0 < bucket.ks < math.inf:
        return 0.0
    return bucket.ks * math.pow(min(water / bucket.capacity, 1.0), bucket.exponent)


@kernel
def bounded_losses(
    bucket: Bucket, water: float, k: float, inflow: float, wanted: tuple[float, float], dt: float
) -> Losses:
    """What `water` [m] and an `inflow` [m] yield to the evaporation and uptake `wanted` [m/s]."""
    left = water + inflow
    evaporation = min(wanted[0] * dt, left)
    uptake = min(wanted[1] * dt, max(left - evaporation - bucket.uptake_floor, 0.0))
    left -= evaporation + uptake
    drainage = max(left - bucket.drainage_floor, 0.0)
    if bucket.ks < math.inf:
        drainage = min(drainage, _percolation(bucket, water, k, left - water, dt))
    return Losses(evaporation, uptake, drainage)


@kernel
def _percolation(bucket: Bucket, water: float, k: float, gain: float, dt: float) -> float:
    """∫ k dt [m] along k's tangent, while other flows add `gain` [m].

    k is taken halfway through the step, or later where the bucket settles within it.
    """
    stiffness = dt * bucket.exponent * k / (water + 1e-300)
    weight = max(0.5, 1.0 - 1.0 / (stiffness + 1e-300))
    change = weight * (gain - k * dt) / (1.0 + weight * stiffness)
    return min(max(k * dt + stiffness * change, 0.0), bucket.ks * dt)
