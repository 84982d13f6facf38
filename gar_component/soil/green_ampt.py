"""Green and Ampt (1911): f = Ks (1 + B / F), with B = (front suction + pond) × Δθ [m]."""

import math

from gar_component.support.compiling import kernel


@kernel
def ponding_volume(ks: float, suction_storage: float, rain: float) -> float:
    """F = Ks B / (r − Ks) [m], at which the capacity falls to the rain rate (Mein and Larson)."""
    return ks * suction_storage / (rain - ks) if rain > ks else math.inf


@kernel
def ponded_intake(ks: float, suction_storage: float, infiltrated: float, dt: float) -> float:
    """Water [m] taken in over `dt` [s] of ponding, from F onward.

    Ks dt = ΔF − B ln(1 + ΔF / (F + B)), by Newton's method from above the root.
    """
    gravity, reach = ks * dt, infiltrated + suction_storage
    if suction_storage <= 0.0 or dt <= 0.0:
        return gravity
    intake = gravity + math.sqrt(2.0 * gravity * suction_storage)
    for _ in range(50):
        excess = intake - suction_storage * math.log1p(intake / reach) - gravity
        correction = excess * (reach + intake) / (infiltrated + intake)
        intake -= correction
        if correction <= 1e-12 * intake:
            break
    return intake
