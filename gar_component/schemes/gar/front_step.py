"""One step of the fronts: fed by a storm or left to redistribute, drawn on by roots, and merged."""

from gar_component.kernels import kernel, large_kernel
from gar_component.schemes.gar.fronts import (
    SATURATED,
    merge_youngest,
    place_fronts,
    reach,
    spread_front_water,
)
from gar_component.schemes.gar.infiltration import infiltrate, is_storm
from gar_component.schemes.gar.pacing import MIN_STEP
from gar_component.schemes.gar.records import Budget, Cells, Column, Fronts
from gar_component.schemes.gar.redistribution import (
    BLOCKED_BRACKET,
    SHAPE_FACTOR,
    mean_flux,
    redistribute,
    tilt_of,
)
from gar_component.schemes.gar.roots import draw_under_fronts
from gar_component.soil.tables import Tables, flow_at
from gar_interfaces import Array

FRONT_LIFETIME = 6 * 3600.0
"""[s] A front that no storm has fed for this long has spread out, and the cells take it over."""

_LONGEST_STEP = 3 * 3600.0
_CAUGHT_UP = 0.999
_STEP_SHARE = 0.2  # of its volume that a front may shift or lose in one step


@large_kernel
def step_fronts(
    column: Column,
    cells: Cells,
    tables: Tables,
    fronts: Fronts,
    budget: Budget,
    layer_demand: Array,
    longest: float,
) -> tuple[float, int]:
    """Advance by at most `longest` [s]. Returns the time taken, and how many fronts have ended."""
    youngest = column.front_count - 1
    storm = is_storm(column, cells, tables, budget)
    dt = min(longest, _LONGEST_STEP)
    volume_before, ponded = fronts[youngest].volume, False
    if storm:
        dt, ponded = infiltrate(column, cells, tables, fronts, budget, dt)
    else:
        dt = min(dt, _hiatus_step(cells, tables, fronts, youngest, budget))
        fronts[youngest].volume += (budget.supply - budget.evaporation_demand) * dt
        budget.infiltration += budget.supply * dt
        budget.evaporation += budget.evaporation_demand * dt
    fed, drawn_share = fronts[youngest].volume - volume_before, 0.0
    if budget.transpiration_demand > 0.0 or budget.host_demand:
        spread_front_water(column, cells, tables, fronts)
        drawn_share = draw_under_fronts(column, cells, tables, fronts, budget, layer_demand, dt)
    for k in range(youngest if storm else youngest + 1):
        fronts[k].hiatus += dt
    return dt, _move_fronts(column, cells, tables, fronts, fed, drawn_share, ponded, dt)


@kernel
def _move_fronts(
    column: Column,
    cells: Cells,
    tables: Tables,
    fronts: Fronts,
    fed: float,
    drawn_share: float,
    ponded: bool,
    dt: float,
) -> int:
    """Bring levels and depths up to date, and merge. Returns how many of the oldest have ended.

    Over `dt` the youngest front was fed `fed` [m], and roots took `drawn_share` of every front.
    """
    youngest, spent = column.front_count - 1, 0
    for k in range(youngest + 1):
        front, free = fronts[k], True
        inflow = ((fed if k == youngest else 0.0) - drawn_share * front.volume) / dt
        if k == youngest and ponded:
            front.level = SATURATED
        else:
            free = redistribute(cells, tables, fronts, k, inflow, dt)
        extent = reach(cells, tables, fronts, k, front.level, front.volume)
        front.depth, front.tilt = extent.depth, tilt_of(cells, tables, front.level, extent, inflow)
        if spent < k and _has_caught_up(cells, tables, fronts, k, free):
            merge_youngest(column, fronts)
            if not place_fronts(column, cells, tables, fronts):
                spent = column.front_count
        elif not free or extent.unplaced > 0.0 or front.hiatus >= FRONT_LIFETIME:
            spent = k + 1
    return spent


@kernel
def _has_caught_up(cells: Cells, tables: Tables, fronts: Fronts, k: int, free: bool) -> bool:
    """Whether front `k` has reached the one before it."""
    front, depth = fronts[k], fronts[k].depth
    if not free:  # it stands just short of what held it up
        drier = max(front.level - BLOCKED_BRACKET, 0.0)
        depth = reach(cells, tables, fronts, k, drier, front.volume).depth
    return depth >= _CAUGHT_UP * fronts[k - 1].depth


@kernel
def _hiatus_step(cells: Cells, tables: Tables, fronts: Fronts, k: int, budget: Budget) -> float:
    """The step [s] in which front `k` shifts or loses a set share of its water."""
    front = fronts[k]
    extent = reach(cells, tables, fronts, k, front.level, front.volume)
    flux = mean_flux(cells, tables, fronts, k, front.level, extent)
    rate = SHAPE_FACTOR * abs(flux - budget.supply + budget.evaporation_demand)
    step = min(_STEP_SHARE * front.volume / (rate + 1e-300), FRONT_LIFETIME - front.hiatus)
    return max(step, MIN_STEP)


@kernel
def too_dry_for_fronts(
    column: Column, cells: Cells, tables: Tables, fronts: Fronts, budget: Budget
) -> bool:
    """Whether evaporation has become soil-limited, which a rectangle of water cannot show."""
    demand = budget.evaporation_demand - budget.supply
    if demand <= 0.0:
        return False
    front, table = fronts[column.front_count - 1], tables[cells[0].soil]
    lift = flow_at(table, front.level)[1] - flow_at(table, column.critical_level)[1]
    return demand * front.depth > lift or demand * MIN_STEP > _STEP_SHARE * front.volume
