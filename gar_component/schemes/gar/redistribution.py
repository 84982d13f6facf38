"""How wet a front is when the surface is not ponded: the redistribution equation of GAR.

    Z dθ/dt = p (r − q),  q = K(θ) + (φ(θ) − φ(θ ahead)) / Z

Ogden and Saghafian (1997), "Green and Ampt infiltration with redistribution". The front keeps its
volume as it dries, and so it deepens.
"""

import math

from gar_component.kernels import kernel
from gar_component.schemes.gar.fronts import SATURATED, Reach, content_beneath, reach
from gar_component.schemes.gar.records import Cells, Fronts
from gar_component.soil.tables import Tables, content_at, flow_at, locate

SHAPE_FACTOR = 2.0
"""p: even drying makes the flux linear in depth, so its mean q is halfway from r to the tip's."""

_MAX_TRIALS = 24
# In rows of the tables: the first stride of the search, and the brackets at which it ends.
_STRIDE, _STRIDE_FROM_SATURATION = 2.0, 16.0
_SMOOTH_BRACKET, BLOCKED_BRACKET = 2.0, 0.1


@kernel
def mean_flux(
    cells: Cells, tables: Tables, fronts: Fronts, k: int, level: float, front: Reach
) -> float:
    """q [m/s] behind front `k`, with the layers' resistances in series."""
    tip, table = cells[front.tip], tables[cells[front.tip].soil]
    row, share = locate(table, content_beneath(tip, table, fronts, k), tip.row)
    conductivity, potential = flow_at(table, level)
    suction = (potential - flow_at(table, row + share)[1]) / (conductivity + 1e-300)
    return (front.depth + max(suction, 0.0)) / (front.resistance + 1e-300)


@kernel
def redistribute(
    cells: Cells, tables: Tables, fronts: Fronts, k: int, inflow: float, dt: float
) -> bool:
    """Move front `k`'s level on by `dt` [s] under a net inflow r [m/s], which its volume holds.

    Returns False when the front was held up, by what stops `reach` or by a lower bound.
    """
    front = fronts[k]
    if _below_bounds(cells, tables, front.level, front.depth):
        return False  # a bound has been raised past it, and must not draw its water up
    held = _water_to(cells, tables, front.level, front.depth)
    # Stride out from the old level until the new one is bracketed, then bisect and interpolate.
    level, start_excess = front.level, 0.0
    stride = _STRIDE if level < SATURATED else _STRIDE_FROM_SATURATION
    dry, wet, dry_gap, wet_gap = 0.0, SATURATED, math.nan, math.nan
    for attempt in range(_MAX_TRIALS):
        trial = reach(cells, tables, fronts, k, level, front.volume)
        excess = mean_flux(cells, tables, fronts, k, level, trial) - inflow
        start_excess = excess if attempt == 0 else start_excess
        if front.depth > 0.0 and start_excess > 0.0 and excess > 0.0:
            excess = math.sqrt(start_excess * excess)  # the flux decays as a power of time
        gap = held - _water_to(cells, tables, level, front.depth) - SHAPE_FACTOR * excess * dt
        if trial.unplaced > 0.0 or _below_bounds(cells, tables, level, trial.depth):
            gap = math.inf
        if gap > 0.0:
            dry, dry_gap = level, gap
        else:
            wet, wet_gap = level, gap
        smooth = math.isfinite(dry_gap - wet_gap)
        if wet - dry <= (_SMOOTH_BRACKET if smooth else BLOCKED_BRACKET):
            break
        level = min(max(0.5 * (dry + wet), level - stride), level + stride)
        stride *= 2.0
    front.level = wet + (wet - dry) * wet_gap / (dry_gap - wet_gap) if smooth else wet
    return dry_gap != math.inf or dry >= SATURATED


@kernel
def tilt_of(cells: Cells, tables: Tables, level: float, front: Reach, inflow: float) -> float:
    """How much drier than its mean a draining front is at the top, and wetter at the tip.

        δθ = (K − r) / (dK/dθ) × (P − 1) / (P + 1),  P = (Z/2) dK/dφ

    Where gravity alone moves the water, K is the flux, which rises evenly from r at the surface.
    Capillarity evens the front out, and prevails where the Péclet number P is below one.
    """
    tip, table = cells[front.tip], tables[cells[front.tip].soil]
    for i in range(front.tip):
        if cells[i].soil != tip.soil:
            return 0.0
    low, high = table[int(level)], table[int(level) + 1]
    rise = high.conductivity - low.conductivity
    gravity, capillarity = 0.5 * front.depth * rise, high.potential - low.potential
    if gravity <= capillarity:
        return 0.0
    by_gravity = (flow_at(table, level)[0] - max(inflow, 0.0)) * (high.content - low.content) / rise
    content = content_at(table, level)
    room = min(tip.full - content, content - max(tip.drainage_floor, tip.uptake_floor))
    return max(min(by_gravity * (gravity - capillarity) / (gravity + capillarity), room), 0.0)


@kernel
def _water_to(cells: Cells, tables: Tables, level: float, depth: float) -> float:
    """Water [m] above θr between the surface and `depth`, all at one level."""
    water = 0.0
    for cell in cells:
        if cell.top >= depth:
            break
        water += content_at(tables[cell.soil], level) * min(cell.thickness, depth - cell.top)
    return water


@kernel
def _below_bounds(cells: Cells, tables: Tables, level: float, depth: float) -> bool:
    """Whether a level is drier than a lower bound anywhere down to `depth` [m]."""
    for cell in cells:
        if cell.top > 0.0 and cell.top >= depth:
            break
        if content_at(tables[cell.soil], level) < max(cell.drainage_floor, cell.uptake_floor):
            return True
    return False
