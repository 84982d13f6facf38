"""How long a step of the cells may be: as accuracy asks, within an allowance of work."""

import math

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Cells, Column, Faces
from gar_component.schemes.gar.saturation import tangent_holds

MIN_STEP = 2.0
MAX_STEP = 86400.0
"""[s] A step of MIN_STEP is never rejected."""
MAX_STRAIN = 2.0
"""A step this many times too long is still accepted."""

FULL_CREDIT = 10_000.0
THRIFTY_STEP = 3600.0
THRIFTY_SOLVES = 3
"""A column earns THRIFTY_SOLVES in each THRIFTY_STEP [s], and can save up FULL_CREDIT of them.

With none left it takes steps of that length and cost, whatever their strain. That bounds the cost
of any run; real soils and weather use a small part of the allowance.
"""

_GAIN_DEPTH, _GAIN_CONTENT = 4e-4, 0.016
_SURFACE_ERROR, _BASE_ERROR = 3e-4, 1e-4  # [m]
_MAX_GROWTH = 4.0
_STRETCH = 0.3  # steps stretch to cover a remainder of up to this share of one


@kernel
def tolerance(thickness: float) -> float:
    """The water [m] that one step may add to a cell or take from it."""
    return _GAIN_DEPTH + _GAIN_CONTENT * thickness


@kernel
def review(cells: Cells, faces: Faces, dt: float) -> tuple[float, bool]:
    """Set each cell's `outcome`. Returns the strain, and whether all the tangents held.

    The strain is how many times longer the step was than accuracy asks. Its error is estimated by
    the water moved beyond what the starting fluxes would move, which grows as dt². The gain itself
    is limited too, as a dry cell's tangent does not foresee how fast it will conduct.
    """
    error, change, held = 0.0, 0.0, True
    top_excess = surface_excess = faces[0].moved - faces[0].start_flux * dt
    for i in range(len(cells)):
        cell, bottom = cells[i], faces[i + 1]
        gain = faces[i].moved - bottom.moved - cell.taken
        bottom_excess = bottom.moved - bottom.start_flux * dt
        # A thin cell settles within the step, and errs by no more than it gains.
        gap = min(abs(top_excess - bottom_excess), 2.0 * abs(gain))
        error = max(error, gap * cell.per_tolerance)
        change = max(change, abs(gain) * cell.per_tolerance)
        cell.outcome = cell.content + gain * cell.per_thickness
        held &= tangent_holds(cell)
        top_excess = bottom_excess
    error = max(error, abs(surface_excess) / _SURFACE_ERROR, abs(top_excess) / _BASE_ERROR)
    return max(math.sqrt(error), change), held


@kernel
def first_try(column: Column, longest: float) -> float:
    """The step [s] to try, as an even part of `longest`."""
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
def earn(column: Column, dt: float, longest: float) -> None:
    """Credit a step's time. One that the forcing ends earns its first solve too."""
    earned = dt * (THRIFTY_SOLVES / THRIFTY_STEP) + (dt >= longest)
    column.credit = min(column.credit + earned, FULL_CREDIT)
