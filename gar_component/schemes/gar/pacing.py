"""How long a step of the cells may be: as accuracy asks, within an allowance of work."""

import math

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Cells, Column, Faces
from gar_component.schemes.gar.roots import uptake_at
from gar_component.schemes.gar.saturation import tangent_holds

MIN_STEP = 2.0
MAX_STEP = 86400.0
"""[s] A step of MIN_STEP is never rejected."""
MAX_STRAIN = 1.5
"""A step this many times too long is still accepted."""

SAVED_CREDIT = 5000.0
THRIFTY_STEP = 5400.0
THRIFTY_SOLVES = 3
"""A column earns THRIFTY_SOLVES in each THRIFTY_STEP [s], and can save up SAVED_CREDIT of them.

With none left it takes steps of that length and cost, whatever their strain. That bounds the cost
of any run; real soils and weather use a small part of the allowance.
"""
# A change in the forcing takes work, however soon the next one comes.
_WET_SPELL_CREDIT, _DRY_SPELL_CREDIT = 16.0, 2.0

_GAIN_DEPTH, _GAIN_CONTENT = 5e-4, 0.02
# Water [m] that a step may move beyond what its starting flux would. Errors at the ends of the
# column go straight into the totals, while those within it only delay the water.
_INNER_EXCESS, _SURFACE_EXCESS, _BASE_EXCESS = 7e-4, 2e-4, 1e-4
_SETTLED = 3e-4  # [m] gained or lost by all cells together, below which any excess is allowed
_ONSET = 1e-3  # [m] that a change in supply may add to the first step after it, or take from it
_MAX_GROWTH = 5.0
_STRETCH = 0.3  # steps stretch to cover a remainder of up to this share of one


@kernel
def tolerance(thickness: float) -> float:
    """The water [m] that one step may add to a cell or take from it."""
    return _GAIN_DEPTH + _GAIN_CONTENT * thickness


@kernel
def review(cells: Cells, faces: Faces, dt: float) -> tuple[float, bool]:
    """Set each cell's `taken` and `outcome`. Returns the strain, and whether all tangents held.

    The strain is how many times longer the step was than accuracy asks. A face's excess over its
    starting flux grows as dt². A cell's gain is limited too, as the tangent of dry soil does not
    foresee how fast it will conduct.
    """
    largest = excess = change = gains = 0.0
    held = True
    for i in range(len(cells)):
        cell, bottom = cells[i], faces[i + 1]
        cell.taken = uptake_at(cell, cell.shift, dt)
        gain = faces[i].moved - bottom.moved - cell.taken
        cell.outcome = cell.content + gain * cell.per_thickness
        excess = abs(bottom.moved - bottom.start_flux * dt)
        largest, change = max(largest, excess), max(change, abs(gain) * cell.per_tolerance)
        gains += abs(gain)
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
    if change * column.step > _ONSET:
        column.step = max(_ONSET / change, MIN_STEP)
    step = max(column.step, shortest_step(column))
    return longest if longest <= step else longest / math.ceil(longest / step - _STRETCH)


@kernel
def shortest_step(column: Column) -> float:
    """The step [s] that is accepted whatever its strain."""
    return MIN_STEP if column.credit > 0.0 else THRIFTY_STEP


@kernel
def plan_next(column: Column, dt: float, strain: float, longest: float) -> None:
    """Set the next step from one that was accepted."""
    planned = max(min(dt / max(strain, 1.0 / _MAX_GROWTH), MAX_STEP), MIN_STEP)
    # A step cut short by the forcing says nothing against the longer one that was planned.
    cut_short = dt >= longest and strain * _MAX_GROWTH < 1.0
    column.step = max(planned, column.step) if cut_short else planned


@kernel
def earn(column: Column, supply: float, duration: float) -> None:
    """Credit the solves that a spell of `duration` [s] is allowed."""
    earned = _WET_SPELL_CREDIT if supply > 0.0 else _DRY_SPELL_CREDIT
    earned += duration * (THRIFTY_SOLVES / THRIFTY_STEP)
    column.credit = min(column.credit, SAVED_CREDIT) + earned
