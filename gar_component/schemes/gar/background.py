"""One step of the cells: solved, judged, tried again shorter if need be, and booked."""

from gar_component.kernels import kernel, large_kernel
from gar_component.schemes.gar import pacing
from gar_component.schemes.gar.darcy import linearise_cell
from gar_component.schemes.gar.limits import keep_within_bounds
from gar_component.schemes.gar.records import Budget, Cells, Column, Faces
from gar_component.schemes.gar.roots import plan_uptake
from gar_component.schemes.gar.saturation import move_trials
from gar_component.schemes.gar.solve import solve
from gar_component.schemes.gar.surface import book_surface
from gar_component.soil.tables import Tables, leap
from gar_interfaces import Array

_MAX_SOLVES = 12
_MAX_TRIES = 30  # enough to get from the longest step to the shortest
_STILL_SATURATED = 1e-6  # the content that a saturated cell may lose with its pressure
_UNSETTLED_ERROR = 2e-4  # [m]

# Fluxes are taken this far through a step. A half is the most accurate, but lets thin cells ring;
# nearly full ones would ring into saturation, so they take the step's end.
_TIME_WEIGHT, _NEARLY_FULL = 0.55, 0.997


@large_kernel
def step_cells(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    budget: Budget,
    layer_demand: Array,
    longest: float,
    exposed: bool,
) -> float:
    """Advance the cells by at most `longest` [s] and return the time taken.

    Unless they are `exposed`, a front has the surface and the roots, and the cells' top is closed.
    """
    demand = budget.evaporation_demand if exposed else 0.0
    dt = pacing.first_try(column, budget.supply if exposed else 0.0, longest)
    saturated = _start(cells, tables)
    plan_uptake(column, cells, budget, layer_demand, exposed)
    for _ in range(_MAX_TRIES):
        offered = column.pond / dt + budget.supply - demand if exposed else 0.0
        strain, plain = _try_step(column, cells, faces, tables, offered, demand, dt, saturated)
        shortest = pacing.shortest_step(column)
        if strain <= pacing.MAX_STRAIN or dt <= shortest:
            break
        dt = max(dt / min(strain, 10.0), shortest)
        if not plain:
            _start(cells, tables)
    pacing.plan_next(column, dt, strain, longest)

    for cell in cells:
        cell.content = max(cell.outcome, 0.0)
        cell.pressure = max(cell.trial_pressure, 1e-30) if cell.saturated else 0.0
        cell.uptake += cell.taken
    budget.drainage += faces[len(cells)].moved
    if exposed:
        book_surface(column, budget, faces[0].moved, dt)
    return dt


@kernel
def _start(cells: Cells, tables: Tables) -> bool:
    """Linearise the cells as they stand; True if any is saturated."""
    saturated = False
    for cell in cells:
        cell.saturated = (cell.pressure > 0.0) & (cell.content >= cell.full - _STILL_SATURATED)
        cell.trial = cell.full if cell.saturated else cell.content
        cell.trial_pressure, cell.released, cell.eased = cell.pressure, False, False
        saturated |= cell.saturated
        cell.row = leap(tables[cell.soil], cell.trial, cell.row)
    for cell in cells:  # two short loops overlap better in the processor than one long one
        roomy = cell.trial < _NEARLY_FULL * cell.full
        linearise_cell(cell, tables[cell.soil], 1.0 / _TIME_WEIGHT if roomy else 1.0)
    return saturated


@kernel
def _try_step(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    offered: float,
    demand: float,
    dt: float,
    saturated: bool,
) -> tuple[float, bool]:
    """Set each cell's `outcome`. Returns the strain, and whether one plain solve was enough.

    Solves that never settle are judged by how far the last two differ.
    """
    for solves in range(1, 1 + (_MAX_SOLVES if column.credit > 0.0 else pacing.THRIFTY_SOLVES)):
        column.credit -= 1.0
        solve(column, cells, faces, tables, offered, dt, solves == 1)
        strain, held = pacing.review(cells, faces, dt)
        plain, doubt = held and solves == 1 and not saturated, 0.0
        if plain and not column.bounded:
            return strain, True
        if plain or not move_trials(column, cells, tables, solves, faces[0].moved < offered * dt):
            break
        for i in range(len(cells) + 1):
            doubt = max(doubt, abs(faces[i].moved - faces[i].moved_before))
            faces[i].moved_before = faces[i].moved
    keep_within_bounds(cells, faces, demand * dt, dt)
    return max(pacing.review(cells, faces, dt)[0], min(doubt / _UNSETTLED_ERROR, 4.0)), plain
