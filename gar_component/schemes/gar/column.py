"""One round of work on a block of columns: a step is solved, judged and, if it stands, booked.

Each column has its own clock. In one round, one may finish its day while another solves its step
again, and a third tries a shorter one.
"""

from gar_component.plants.records import Stand
from gar_component.schemes.gar import bounds, time_step
from gar_component.schemes.gar.darcy import find_row, infiltration_capacity, linearise_cell
from gar_component.schemes.gar.faces import linearise_faces
from gar_component.schemes.gar.fronts import FADED, keeps_inflow, move_fronts
from gar_component.schemes.gar.parts import look_ahead
from gar_component.schemes.gar.plants.lift import lifts
from gar_component.schemes.gar.plants.uptake import plan_piece
from gar_component.schemes.gar.records import Cells, Column, Faces, part_count
from gar_component.schemes.gar.roots import book_stand, plan_host_uptake, plan_stand, undo_lift
from gar_component.schemes.gar.saturation import move_trials
from gar_component.schemes.gar.solve import solve
from gar_component.schemes.gar.surface import book_surface, on_offer
from gar_component.soil.tables import Tables
from gar_component.support.compiling import driver_kernel, kernel, large_kernel
from gar_component.support.compiling.lanes import each, lane, most, only, some, where
from gar_interfaces import Array

_MAX_SOLVES = 12
_STILL_SATURATED = 1e-6  # the content that a saturated cell may lose with its pressure
_UNSETTLED_ERROR, _HARD_UNSETTLED_ERROR = 2e-4, 2e-3  # [m]
_NEGLIGIBLE = 0.3  # as an error ratio; a hard column does not solve again to improve on that

# Fluxes are taken this far through a step. A half is the most accurate, but lets thin cells ring;
# nearly full ones would ring into saturation, so they take the step's end. So do parts of cells,
# and all cells of a column that has proved hard.
_TIME_WEIGHT, _NEARLY_FULL = 0.55, 0.997

# A ponded front's depth is taken this far through a step. It is over a half because only the
# intake by suction is counted; gravity's part does not depend on the depth.
_LOOK_AHEAD = 0.65


@driver_kernel
def work_round(
    column: Column,
    space: Cells,
    faces: Faces,
    tables: Tables,
    layer_demand: Array,
    stand: Stand,
    by_layer: Array,
) -> None:
    """Make one solve for each column whose spell has time left."""
    cells, busy = space[: most(part_count(column))], column.remaining > 0.0
    fresh = busy & (column.solves == 0)
    column.dt = where(fresh & (not column.retrying), time_step.first_try(column), column.dt)
    saturated = _linearise(column, cells, tables)
    if len(stand.kinds):
        planning = Stand(stand.kinds, stand.rooting, only(fresh, stand.draws))
        plan_stand(column, only(fresh, cells), planning, tables, fresh)
    if some(fresh & column.host_demand):
        plan_host_uptake(only(fresh, cells), part_count(column), layer_demand)
    solved = busy & _try_step(column, cells, faces, tables, saturated)

    close = column.error <= time_step.MAX_ERROR_RATIO
    accepted = solved & (close | (column.dt <= time_step.shortest_step(column)))
    rejected = solved & (not accepted)
    column.retrying = where(solved, rejected, column.retrying)
    if some(rejected):
        column.dt = where(rejected, time_step.next_try(column), column.dt)
        undo_lift(only(rejected & lifts(stand), cells))
    if len(stand.kinds):
        book_stand(cells, where(accepted, part_count(column), 0), stand, by_layer)
    _accept(column, space, faces, tables, accepted)


@large_kernel
def _linearise(column: Column, cells: Cells, tables: Tables) -> bool:
    """Take each cell's tangents of flow and uptake; True if any is saturated.

    A step's first solve starts from the cells as they stand, and later ones from their trial.
    """
    fresh, saturated = column.solves == 0, False
    centred = fresh & (not time_step.is_hard(column))
    centred &= not (column.bounded & (column.base_conductance > 0.0))
    for i in range(len(cells)):
        cell, start = cells[i], only(fresh, cells[i])
        start.saturated = (cell.pressure > 0.0) & (cell.content >= cell.full - _STILL_SATURATED)
        start.trial = where(cell.saturated, cell.full, cell.content)
        start.trial_pressure = cell.pressure
        saturated |= cell.saturated
        find_row(cell, tables)
    for cell in cells:
        steady = centred & (cell.trial < _NEARLY_FULL * cell.full) & (cell.thickness == cell.whole)
        linearise_cell(cell, tables, where(steady, 1.0 / _TIME_WEIGHT, 1.0))
    demand, wilting_head = column.transpiration_demand, column.wilting_head
    per_span = 1.0 / (column.stress_head - wilting_head)
    for cell in cells:
        start = only(fresh, cell)
        start.surplus = (cell.content - cell.uptake_floor) * cell.thickness
        plan_piece(start, cell.surplus, wilting_head, per_span, demand)
    return saturated


@driver_kernel
def _try_step(column: Column, cells: Cells, faces: Faces, tables: Tables, saturated: bool) -> bool:
    """Solve once, and set each cell's `outcome`. False if the step must be solved again."""
    busy, offered, within, right = column.remaining > 0.0, on_offer(column), True, True
    # A bound at θr stops a solve from drawing on a cell that is empty.
    bounded = column.bounded | (busy & time_step.is_hard(column))
    _look_ahead(column, cells, offered)
    linearise_faces(column, cells, faces, tables)
    if some(bounded):
        bounds.foresee_descent(cells, faces, offered, column.dt)
    solve(column, cells, faces, offered, bounded)
    if some(bounded):
        found = bounds.project(column, only(bounded, cells), only(bounded, faces))
        within, right = found[0] | (not bounded), found[1] | (not bounded)
    plain = time_step.review(column, cells, faces, False) & (column.solves == 0) & (not saturated)
    column.iteration_budget -= 1.0
    for w in each(busy & (not (plain & within & right))):
        own = lane(cells, w)[: part_count(lane(column, w))]
        _settle(
            lane(column, w), own, lane(faces, w), tables, lane(plain & right, w), lane(right, w)
        )
    return column.solves == 0


@kernel
def _look_ahead(column: Column, cells: Cells, offered: float) -> None:
    """Under a pond the front's depth sets the runoff, so it is taken well into the step."""
    capacity, ks = infiltration_capacity(column, cells[0])[0], column.wet_conductivity
    ponding = (ks < capacity) & (capacity < offered) & (column.solves == 0)
    water = _LOOK_AHEAD * (capacity - ks) * column.dt
    for w in each(ponding & (column.front_count > 0)):
        look_ahead(lane(cells, w), lane(water, w), FADED)


@large_kernel
def _settle(
    column: Column, cells: Cells, faces: Faces, tables: Tables, plain: bool, right: bool
) -> None:
    """Have one column solve again from where this solve ended, or else keep it within bounds.

    Solves that never settle are judged by how far the last two differ.
    """
    column.solves += 1
    refusing, unsettled = faces[0].moved < on_offer(column) * column.dt, 0.0
    hard = time_step.is_hard(column)
    negligible = hard and column.error < _NEGLIGIBLE
    if not plain and move_trials(column, cells, tables, refusing, not right) and not negligible:
        for i in range(len(cells) + 1):
            unsettled = max(unsettled, abs(faces[i].moved - faces[i].moved_before))
            faces[i].moved_before = faces[i].moved
        allowed = _MAX_SOLVES if column.iteration_budget > 0.0 else time_step.CAPPED_SOLVES
        if column.solves < allowed:
            return
    bounds.keep_within_bounds(cells, faces, column.evaporation_demand, column.dt)
    time_step.review(column, cells, faces, True)
    unsettled /= _HARD_UNSETTLED_ERROR if hard else _UNSETTLED_ERROR
    column.error, column.solves = max(column.error, min(unsettled, 4.0)), 0


@large_kernel
def _accept(column: Column, space: Cells, faces: Faces, tables: Tables, accepted: bool) -> None:
    """Book the step in the columns that have `accepted` it, and move their fronts."""
    count, booked = part_count(column), only(accepted, column)
    wetted, deepest = _take_outcomes(space[: most(count)], faces, where(accepted, count, 0))
    drained, inexact = faces[count].moved, column.error > time_step.MAX_ERROR_RATIO
    booked.drainage += drained
    booked.leak_left = where(column.open_base, column.leak * column.dt - drained, 0.0)
    booked.uncontrolled_time += where(inexact & (column.iteration_budget <= 0.0), column.dt, 0.0)
    book_surface(booked, faces[0].moved)
    time_step.plan_next(booked)
    booked.remaining -= column.dt
    forming = keeps_inflow(space, faces, wetted)
    for w in each(accepted & (forming | (deepest >= 0))):
        marked = lane(where(forming, wetted, -1), w), lane(deepest, w)
        move_fronts(lane(column, w), lane(space, w), lane(faces, w), tables, *marked)


@kernel
def _take_outcomes(cells: Cells, faces: Faces, count: int) -> tuple[int, int]:
    """Make the outcome of `count` cells their state.

    Returns the one whose content rose most, and the deepest that ends in a front, or −1.
    """
    wetted, deepest, largest = 0, -1, 0.0
    for i in range(len(cells)):
        cell, moved = only(i < count, cells[i]), faces[i + 1].moved
        rise = where(i < count, cell.outcome - cell.content, 0.0)
        wetted, largest = where(rise > largest, i, wetted), max(largest, rise)
        deepest = where(cell.front, i, deepest)
        cell.content = content = max(cell.outcome, 0.0)
        cell.pressure = where(cell.saturated, max(cell.trial_pressure, 1e-30), 0.0)
        cell.uptake += cell.taken
        cell.down += max(moved, 0.0)
        cell.up += max(-moved, 0.0)
        # The content is about a power of suction, so rows go as its logarithm.
        growth = (content - cell.trial) * (2.0 * cell.trial) / (content + cell.trial + 1e-300)
        cell.row = int(min(max(0.0, cell.level + growth * cell.per_span), cell.last_row))
    return wetted, deepest
