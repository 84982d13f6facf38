"""One column through time. A step is solved, judged, tried again shorter if need be, and booked."""

from gar_component.plants.lift import lifts
from gar_component.plants.uptake import any_demand, plan_piece
from gar_component.schemes.gar import bounds, time_step
from gar_component.schemes.gar.darcy import infiltration_capacity, linearise_cell, linearise_faces
from gar_component.schemes.gar.flows import book_step
from gar_component.schemes.gar.fronts import FADED, move_fronts
from gar_component.schemes.gar.parts import look_ahead, part_count
from gar_component.schemes.gar.records import Cells, Column, Faces, Ledger
from gar_component.schemes.gar.roots import (
    Demands,
    book_stand,
    plan_host_uptake,
    plan_stand,
    undo_lift,
)
from gar_component.schemes.gar.saturation import move_trials
from gar_component.schemes.gar.solve import solve
from gar_component.schemes.gar.surface import book_surface
from gar_component.schemes.spells import next_spell
from gar_component.soil.tables import ZERO_HEAD, Tables, estimate_row
from gar_component.support.compiling import driver_kernel, kernel, large_kernel
from gar_interfaces import Array

_MAX_SOLVES = 12
_MAX_TRIES = 30  # enough to get from the longest step to the shortest
_STILL_SATURATED = 1e-6  # the content that a saturated cell may lose with its pressure
_UNSETTLED_ERROR = 2e-4  # [m]

# Fluxes are taken this far through a step. A half is the most accurate, but lets thin cells ring;
# nearly full ones would ring into saturation, so they take the step's end. So do parts of cells.
_TIME_WEIGHT, _NEARLY_FULL = 0.55, 0.997

# A ponded front's depth is taken this far through a step. It is over a half because only the
# intake by suction is counted; gravity's part does not depend on the depth.
_LOOK_AHEAD = 0.65


@driver_kernel
def run_column(
    column: Column,
    space: Cells,
    faces: Faces,
    tables: Tables,
    ledger: Ledger,
    demands: Demands,
    steps: Array,
    by_layer: Array,
) -> None:
    """Run through `steps` of (duration, supply, evaporation and transpiration demanded)."""
    ledger.infiltration = ledger.runoff = ledger.evaporation = ledger.drainage = 0.0
    ledger.host_demand, stand = any_demand(demands[0]), demands[1]
    done = 0
    while done < len(steps):
        spell = next_spell(steps, done)
        done, remaining, ledger.supply = spell.stop, spell.duration, spell.supply
        ledger.evaporation_demand = spell.evaporation
        ledger.transpiration_demand = spell.transpiration
        time_step.add_to_budget(column, ledger.supply, remaining)
        for _ in range(2 * int(remaining / time_step.MIN_STEP) + 4):
            if remaining <= 0.0:
                break
            cells = space[: part_count(column)]
            dt, wetted = _step(column, cells, faces, tables, ledger, demands, remaining)
            book_step(cells, faces, by_layer)
            if len(stand.kinds):
                book_stand(cells, stand, by_layer)
            move_fronts(column, space, faces, tables, ledger, wetted, by_layer)
            remaining -= dt


@large_kernel
def _step(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    ledger: Ledger,
    demands: Demands,
    longest: float,
) -> tuple[float, int]:
    """Move water for at most `longest` [s]. Returns the time taken, and the cell wetted most."""
    dt = time_step.first_try(column, ledger.supply, longest)
    saturated = plain = False
    for _ in range(_MAX_TRIES):
        if not plain:
            saturated = _linearise(column, cells, faces, tables, ledger, demands, dt)
        error, plain = _try_step(column, cells, faces, tables, ledger, dt, saturated)
        shortest = time_step.shortest_step(column)
        if error <= time_step.MAX_ERROR_RATIO or dt <= shortest:
            break
        dt = max(dt / min(error, 10.0), shortest)
        if lifts(demands[1]):
            undo_lift(cells)
            plain = False
    time_step.plan_next(column, dt, error, longest)

    ledger.drainage += faces[len(cells)].moved
    ledger.leak_left = column.leak * dt - faces[len(cells)].moved if column.open_base else 0.0
    book_surface(column, ledger, faces[0].moved, dt)
    return dt, _accept(cells, tables)


@kernel
def _accept(cells: Cells, tables: Tables) -> int:
    """Make each cell's outcome its state. Returns the cell whose content rose the most."""
    wetted, most = 0, 0.0
    for i in range(len(cells)):
        cell = cells[i]
        rise = cell.outcome - cell.content
        wetted, most = i if rise > most else wetted, max(rise, most)
        cell.content = max(cell.outcome, 0.0)
        cell.pressure = max(cell.trial_pressure, 1e-30) if cell.saturated else 0.0
        cell.uptake += cell.taken
        cell.row = estimate_row(tables[cell.soil], cell.content, cell.row)
    return wetted


@kernel
def _linearise(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    ledger: Ledger,
    demands: Demands,
    dt: float,
) -> bool:
    """Take the tangents of flow and uptake as the cells stand; True if any is saturated."""
    saturated = False
    demand, wilting_head = ledger.transpiration_demand, column.wilting_head
    per_span = 1.0 / (column.stress_head - wilting_head)
    for cell in cells:
        cell.saturated = (cell.pressure > 0.0) & (cell.content >= cell.full - _STILL_SATURATED)
        cell.trial = cell.full if cell.saturated else cell.content
        cell.trial_pressure, cell.released, cell.eased = cell.pressure, False, False
        saturated |= cell.saturated
        steady = (cell.trial < _NEARLY_FULL * cell.full) & (cell.thickness == cell.whole)
        linearise_cell(cell, tables[cell.soil], 1.0 / _TIME_WEIGHT if steady else 1.0)
        cell.surplus = (cell.content - cell.uptake_floor) * cell.thickness
        plan_piece(cell, cell.surplus, wilting_head, per_span, demand)
    layer_demand, stand = demands
    if len(stand.kinds):
        plan_stand(cells, stand, demand, dt)
    if ledger.host_demand:
        plan_host_uptake(cells, layer_demand)
    offered = _offered(column, ledger, dt)
    if offered > 0.0 and column.front_count > 0:
        # Under a pond the front's depth sets the runoff, so it is taken well into the step.
        table = tables[cells[0].soil]
        capacity = infiltration_capacity(column, cells[0], table)[0]
        ks = table[ZERO_HEAD].conductivity
        if ks < capacity < offered:
            look_ahead(cells, _LOOK_AHEAD * (capacity - ks) * dt, FADED)
    linearise_faces(column, cells, faces, tables, True)
    return saturated


@kernel
def _offered(column: Column, ledger: Ledger, dt: float) -> float:
    """The flux [m/s] that the pond and the supply offer over `dt` [s], less evaporation."""
    return column.pond / dt + ledger.supply - ledger.evaporation_demand


@kernel
def _try_step(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    ledger: Ledger,
    dt: float,
    saturated: bool,
) -> tuple[float, bool]:
    """Set each cell's `outcome`. Returns the error ratio, and if the tangents are still the first.

    Solves that never settle are judged by how far the last two differ.
    """
    demand = ledger.evaporation_demand
    offered, unsettled = _offered(column, ledger, dt), 0.0
    most = _MAX_SOLVES if column.iteration_budget > 0.0 else time_step.CAPPED_SOLVES
    for solves in range(1, 1 + most):
        column.iteration_budget -= 1.0
        if column.bounded:
            bounds.foresee_descent(cells, faces, offered, dt)
        surface_flux = solve(column, cells, faces, tables, offered, demand, dt)
        if solves == 1:
            faces[0].start_flux = surface_flux
        within = bounds.project(cells, faces, demand, column.leak, dt) if column.bounded else True
        error, held = time_step.review(cells, faces, dt, False)
        plain, unsettled = held and solves == 1 and not saturated, 0.0
        if plain and within:
            return error, True
        if plain or not move_trials(column, cells, tables, solves, faces[0].moved < offered * dt):
            break
        linearise_faces(column, cells, faces, tables, False)
        for i in range(len(cells) + 1):
            unsettled = max(unsettled, abs(faces[i].moved - faces[i].moved_before))
            faces[i].moved_before = faces[i].moved
    bounds.keep_within_bounds(cells, faces, demand, dt)
    error = time_step.review(cells, faces, dt, True)[0]
    return max(error, min(unsettled / _UNSETTLED_ERROR, 4.0)), False
