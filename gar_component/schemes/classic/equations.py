"""The equations of the published method, in metres and seconds, written for Θ and pore depth.

Numbers refer to Muñoz-Carpena and Gowdish, "Aplicación del método de infiltración de Green-Ampt
con redistribución de humedad del suelo entre encharcamientos". A `deficit` is 1 − Θi, and so the
paper's Sav M is `suction_storage` times the deficit.
"""

import math

from gar_component.schemes.classic.records import Soil
from gar_component.soil import green_ampt
from gar_component.support.compiling import kernel, large_kernel

LEAST_JUMP = 1e-4
"""A front that is no wetter than this, in Θ, cannot be told from the soil ahead."""


@kernel
def conductivity(soil: Soil, saturation: float) -> float:
    """K = Ks Θ^(3 + 2/λ) [m/s], eq. 8."""
    return soil.ks * math.pow(saturation, soil.conductivity_exponent)


@kernel
def capillary_drive(soil: Soil, ahead: float, level: float) -> float:
    """G (θs − θr) [m], where G = Sav (Θo^c − Θi^c) / (1 − Θi^c) and c = 3 + 1/λ, eq. 9."""
    low, high = math.pow(ahead, soil.drive_exponent), math.pow(level, soil.drive_exponent)
    return soil.suction_storage * (high - low) / (1.0 - low)


@kernel
def capacity(soil: Soil, deficit: float, infiltrated: float) -> float:
    """fp = Ks (1 + Sav M / F) [m/s], eq. 1. Unbounded at F = 0, unless M = 0."""
    if deficit <= 0.0:
        return soil.ks
    if infiltrated <= 0.0:
        return math.inf
    return soil.ks * (1.0 + soil.suction_storage * deficit / infiltrated)


@kernel
def ponded_intake(soil: Soil, deficit: float, infiltrated: float, dt: float) -> float:
    """Water [m] taken in over `dt` of ponding, from F onward; eq. 3 between two times."""
    return green_ampt.ponded_intake(soil.ks, soil.suction_storage * deficit, infiltrated, dt)


@kernel
def time_to_ponding(soil: Soil, deficit: float, infiltrated: float, rain: float) -> float:
    """Time [s] until fp falls to the rain rate."""
    volume = green_ampt.ponding_volume(soil.ks, soil.suction_storage * deficit, rain)
    return max(volume - infiltrated, 0.0) / rain


@kernel
def level_before_ponding(soil: Soil, deficit: float, infiltrated: float, rain: float) -> float:
    """Θo = Θi + (1 − Θi) (r / fp)^(1 / (3 + 2/λ)), eq. 12."""
    ratio = min(rain / capacity(soil, deficit, infiltrated), 1.0)
    return 1.0 - deficit * (1.0 - math.pow(ratio, 1.0 / soil.conductivity_exponent))


@large_kernel
def redistribution_rate(
    soil: Soil, ahead: float, level: float, volume: float, rain: float
) -> float:
    """dθo/dt = (r − K(θi) − K(θo) − Ks G / Z) / Z with Z = F / (θo − θi), eq. 7, as dΘo/dt."""
    depth = volume / (level - ahead)
    gravity = conductivity(soil, ahead) + conductivity(soil, level)
    return (rain - gravity - soil.ks * capillary_drive(soil, ahead, level) / depth) / depth


@kernel
def driest_level(soil: Soil, ahead: float) -> float:
    """The Θo at which redistribution stops: the bound, or where the front has faded."""
    return min(max(soil.bound, ahead + 0.5 * LEAST_JUMP), 1.0)


@large_kernel
def redistributed_level(
    soil: Soil, ahead: float, level: float, volume: float, rain: float, dt: float
) -> float:
    """Θo after `dt` of eq. 7 from F = `volume`: one implicit step and two halves, extrapolated."""
    end = volume + rain * dt
    whole = _implicit_step(soil, ahead, level, end, rain, dt)
    half = _implicit_step(soil, ahead, level, end - rain * dt / 2, rain, dt / 2)
    halves = _implicit_step(soil, ahead, half, end, rain, dt / 2)
    return min(max(2.0 * halves - whole, driest_level(soil, ahead)), 1.0)


@large_kernel
def _implicit_step(
    soil: Soil, ahead: float, level: float, volume: float, rain: float, dt: float
) -> float:
    """Θo after a backward Euler step, as eq. 7 is stiff while the front is shallow.

    Bisection narrows the root to a hundredth of the jump, and a secant ends the search.
    """
    dry, wet = driest_level(soil, ahead), 1.0
    at_dry = dry - level - dt * redistribution_rate(soil, ahead, dry, volume, rain)
    if at_dry >= 0.0:
        return dry
    at_wet = wet - level - dt * redistribution_rate(soil, ahead, wet, volume, rain)
    for _ in range(40):
        if wet - dry <= 0.01 * (dry - ahead):
            break
        trial = 0.5 * (dry + wet)
        excess = trial - level - dt * redistribution_rate(soil, ahead, trial, volume, rain)
        if excess > 0.0:
            wet, at_wet = trial, excess
        else:
            dry, at_dry = trial, excess
    return dry + (wet - dry) * at_dry / (at_dry - max(at_wet, 0.0))
