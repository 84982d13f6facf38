"""The drainage bound within a solve, and the last guard on every cell's water.

Soil at its bound passes down what it receives, and drier soil nothing. Water rises out of such soil
only as it is replaced from below, or to meet the demand for evaporation. Otherwise the bound would
cut the top cell off, and evaporation would stop within a few millimetres.

The solve's upward sweep assumes which faces are at a limit. Its downward sweep then finds each
flow from what the cell truly received, so a wrong guess costs accuracy but breaks no bound.

Only flows change here, never contents, so no water is made or lost.
"""

import math

from gar_component.schemes.gar.records import Cell, Cells, Column, Face, Faces, part_count
from gar_component.schemes.gar.roots import uptake_at
from gar_component.support.compiling import kernel, large_kernel
from gar_component.support.compiling.lanes import where

FREE, HELD, CLOSED, CAPPED = range(4)
"""A face has Darcy's flow; what holds the cell above at its bound; none; or all that may rise."""

_STIFF = 1e6  # a held cell's outflow responds so strongly that its shift is fixed
_MISLED = 1e-4  # [m] by which a wrong regime may change the flow into the cell above it
_ROUNDING = 1e-17  # [m]


@large_kernel
def foresee_descent(cells: Cells, faces: Faces, offered: float, dt: float) -> None:
    """Set each face's `descent` for `dt` [s], from trial fluxes and a net one `offered` [m/s]."""
    inflow, per_dt = max(offered, 0.0), 1.0 / dt
    for i in range(len(cells)):
        cell, face = cells[i], faces[i + 1]
        face.descent = max(_spare(cell) * per_dt - cell.sink + inflow, 0.0)
        inflow = min(face.trial_flux, face.descent)
        ahead = cells[min(i + 1, len(cells) - 1)].conductivity
        inflow = where(cell.front, min(inflow, ahead), inflow)


@kernel
def assume_flux(
    column: Column, above: Cell, face: Face, rise: float, bounded: bool
) -> tuple[float, float]:
    """The flux [m/s] and slope with which the solve goes on from a face that it has eliminated.

    A step's first solve guesses the face's regime, and later ones take what the last one found.
    """
    excess = (face.flux - face.descent) * above.storage_slope
    stopped = excess > face.slope * max(_spare(above), 0.0)
    guess = _regime(stopped, face.descent, face.flux < -rise)
    regime = where(column.solves == 0, guess, face.regime)
    face.regime = regime = where(bounded & (not above.saturated), regime, FREE)
    stiff = where(regime == HELD, _STIFF * (above.storage_slope / column.dt + face.slope), 0.0)
    limit = where(regime == CAPPED, -rise, -stiff * _shift_to(above, above.drainage_floor))
    face.assumed, face.assumed_slope = where(
        regime == FREE, (face.flux, face.slope), (limit, stiff)
    )
    face.rise = rise
    return face.assumed, face.assumed_slope


@kernel
def allowed_rise(cell: Cell, base: Face, demand: float, dt: float) -> float:
    """The flux [m/s] that may leave a cell upward, under a `demand` for evaporation.

    It is the cell's spare water, and what its `base` would let in once that is gone.
    """
    taken = min(cell.sink * dt, cell.allowance)
    left = min(cell.drainage_floor, cell.content - taken / (cell.thickness + 1e-300))
    shift = where(cell.saturated, -cell.trial_pressure, _shift_to(cell, left))
    beneath = max(base.flux + base.slope * shift, -base.rise)
    return max(max(_spare(cell) - taken, 0.0) / dt - min(beneath, 0.0), demand)


@large_kernel
def project(column: Column, cells: Cells, faces: Faces) -> tuple[bool, bool]:
    """The solve's downward sweep under a bound: each cell passes on what it truly received.

    After Brennan and Schwartz (1977), "The valuation of American put options". Returns whether no
    more water rises than the bound allows, and whether the regimes assumed were near enough right.
    """
    dt, count, demand = column.dt, part_count(column), column.evaporation_demand
    within, right = True, True
    for i in range(len(cells)):
        cell, face, inflow = cells[i], faces[i + 1], entering(faces[i])
        left, storage = inflow - cell.kept * dt, cell.storage_slope + cell.sink_slope * dt
        expected = (left - face.assumed * dt) / (storage + face.assumed_slope * dt)
        cell.shift = (left - face.flux * dt) / (storage + face.slope * dt)
        face.moved = darcy = (face.flux + face.slope * cell.shift) * dt
        spare = _spare(cell) - uptake_at(cell, inflow - min(darcy, 0.0), dt)
        most = min(max(spare + inflow, 0.0), where(i + 1 == count, column.leak * dt, math.inf))
        _limit(face, min(max(darcy, -face.rise * dt), most), dt)
        limited = (face.moved != darcy) & (not cell.saturated)
        cell.shift = where(limited, (left - face.moved) / storage, cell.shift)
        allowed = max(max(spare, 0.0) - face.moved, demand * dt) + _ROUNDING
        within &= (-inflow <= allowed) | (i >= count)
        found = _regime(darcy > max(spare + inflow, 0.0), most, darcy < face.moved)
        misled = abs(cell.shift - expected) * faces[i].lower * dt > _MISLED * column.slack
        right &= (found == face.regime) | (not misled) | (i >= count)
        face.regime = found
    return within, right


@large_kernel
def keep_within_bounds(cells: Cells, faces: Faces, demand: float, dt: float) -> None:
    """Cut flows back so that no cell overfills or is overdrawn, however well the solves agreed."""
    for i in range(len(cells)):
        spare = _spare(cells[i]) - cells[i].taken + entering(faces[i])
        _limit(faces[i + 1], min(faces[i + 1].moved, max(spare, 0.0)), dt)
        # Nor does water rise into a full cell, which would squeeze it out of the surface.
        overflow = entering(faces[i]) - _room(cells[i])
        faces[i + 1].moved = max(faces[i + 1].moved, min(overflow, 0.0))
    for i in range(len(cells) - 1, -1, -1):
        cell, face, outflow = cells[i], faces[i], faces[i + 1].moved
        if i > 0 and cells[i - 1].front:
            face.passing = min(face.passing, outflow + _room(cell))
            continue
        held = cell.content * cell.thickness - cell.taken - outflow
        spare = max(_spare(cell) - cell.taken, 0.0) - outflow
        _limit(face, max(face.moved, -max(spare, min(demand * dt, held), 0.0)), dt)
        face.moved = min(face.moved, outflow + _room(cell))


@kernel
def entering(face: Face) -> float:
    """The water [m] that the cell below a face receives."""
    return min(face.moved, face.passing)


@kernel
def _limit(face: Face, moved: float, dt: float) -> None:
    """A flow that a bound decides has no error of time stepping."""
    face.start_flux = where(moved == face.moved, face.start_flux, moved / dt)
    face.moved = moved


@kernel
def _regime(stopped: bool, descent: float, capped: bool) -> int:
    return where(stopped, where(descent > 0.0, HELD, CLOSED), where(capped, CAPPED, FREE))


@kernel
def _shift_to(cell: Cell, content: float) -> float:
    """The shift at which an unsaturated cell ends the step with this content."""
    return (content - cell.trial) * cell.thickness / (cell.storage_slope + 1e-300)


@kernel
def _spare(cell: Cell) -> float:
    """Water [m] above the drainage bound; negative below it."""
    return (cell.content - cell.drainage_floor) * cell.thickness


@kernel
def _room(cell: Cell) -> float:
    """Water [m] that would fill the cell, once the roots have had theirs."""
    return (cell.full - cell.content) * cell.thickness + cell.taken
