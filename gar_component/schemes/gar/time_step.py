"""How long a time step may be: as its error estimate asks, within a budget of iterations."""

import math

from gar_component.schemes.gar.bounds import entering
from gar_component.schemes.gar.records import Cells, Column, Faces
from gar_component.schemes.gar.roots import uptake_at
from gar_component.schemes.gar.saturation import tangent_holds
from gar_component.support.compiling import kernel

MIN_STEP = 2.0
MAX_STEP = 86400.0
"""[s] A step of MIN_STEP is never rejected."""
MAX_ERROR_RATIO = 1.5
"""A step this many times too long is still accepted."""

MAX_BUDGET = 5000.0
CAPPED_STEP = 5400.0
CAPPED_SOLVES = 3
"""A column's budget grows by CAPPED_SOLVES in each CAPPED_STEP [s], up to MAX_BUDGET.

With none left it takes steps of that length and cost, whatever their error. That bounds the cost
of any run; real soils and weather use a small part of the budget.
"""
# A change in the forcing takes work, however soon the next one comes.
_WET_SPELL_SOLVES, _DRY_SPELL_SOLVES = 16.0, 2.0

_GAIN_DEPTH, _GAIN_CONTENT = 5e-4, 0.02
# Water [m] that a step may move beyond what its starting flux would. Errors at the ends of the
# column go straight into the totals, while those within it only delay the water.
_INNER_EXCESS, _SURFACE_EXCESS, _BASE_EXCESS = 2e-3, 2e-4, 1e-4
_SETTLED = 3e-4  # [m] gained or lost by all cells together, below which any excess is allowed
_ONSET = 1e-3  # [m] that a change in supply may add to the first step after it, or take from it
_MAX_GROWTH = 5.0
_STRETCH = 0.3  # steps stretch to cover a remainder of up to this share of one


@kernel
def tolerance(thickness: float) -> float:
    """The water [m] that one step may add to a cell or its front, or take from it."""
    return _GAIN_DEPTH + _GAIN_CONTENT * thickness


@kernel
def review(cells: Cells, faces: Faces, dt: float, cut_back: bool) -> tuple[float, bool]:
    """Set each cell's `taken` and `outcome`. Returns the error ratio, and if all tangents held.

    The ratio is how many times longer the step was than accuracy asks. A face's excess over its
    starting flux grows as dt². A cell's gain is limited too, as the tangent of dry soil does not
    foresee how fast it will conduct. Once flows are `cut_back`, roots get no more than before.
    """
    largest = excess = change = gains = 0.0
    held = True
    for i in range(len(cells)):
        cell, top, bottom = cells[i], faces[i], faces[i + 1]
        inflow, advance = entering(top) - bottom.moved, top.moved - entering(top)
        taken = uptake_at(cell, inflow, dt)
        cell.taken = min(taken, cell.taken) if cut_back else taken
        gain = inflow - cell.taken
        cell.outcome = cell.content + gain * cell.per_thickness
        excess, gained = abs(bottom.moved - bottom.start_flux * dt), abs(gain) + 0.5 * advance
        largest, change = max(largest, excess), max(change, gained * cell.per_tolerance)
        gains += gained
        held &= tangent_holds(cell)
    at_surface = abs(faces[0].moved - faces[0].start_flux * dt)
    error = max(largest / _INNER_EXCESS, at_surface / _SURFACE_EXCESS, excess / _BASE_EXCESS)
    # Where fluxes change but contents hardly do, the flow has settled within the step.
    error = min(error, gains / _SETTLED)
    return max(math.sqrt(error), change), held


@kernel
def first_try(column: Column, supply: float, longest: float) -> float:
    """The step [s] to try under a surface supply [m/s], as an even part of `longest`."""
    change, column.supply = abs(supply - column.supply), supply
    if change * column.time_step > _ONSET:
        column.time_step = max(_ONSET / change, MIN_STEP)
    step = max(column.time_step, shortest_step(column))
    return longest if longest <= step else longest / math.ceil(longest / step - _STRETCH)


@kernel
def shortest_step(column: Column) -> float:
    """The step [s] that is accepted whatever its error."""
    return MIN_STEP if column.iteration_budget > 0.0 else CAPPED_STEP


@kernel
def plan_next(column: Column, dt: float, error: float, longest: float) -> None:
    """Set the next step from one that was accepted with an `error` ratio."""
    planned = max(min(dt / max(error, 1.0 / _MAX_GROWTH), MAX_STEP), MIN_STEP)
    # A step cut short by the forcing says nothing against the longer one that was planned.
    cut_short = dt >= longest and error * _MAX_GROWTH < 1.0
    column.time_step = max(planned, column.time_step) if cut_short else planned


@kernel
def add_to_budget(column: Column, supply: float, duration: float) -> None:
    """Add the solves that a spell of `duration` [s] is allowed."""
    allowed = _WET_SPELL_SOLVES if supply > 0.0 else _DRY_SPELL_SOLVES
    allowed += duration * (CAPPED_SOLVES / CAPPED_STEP)
    column.iteration_budget = min(column.iteration_budget, MAX_BUDGET) + allowed
