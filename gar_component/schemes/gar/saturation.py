"""Tangents fail at the ends of a soil's curves. A solve that ends there is repeated from there."""

from gar_component.schemes.gar.records import Cell, Cells, Column
from gar_component.soil.tables import Table, Tables
from gar_component.support.compiling import kernel, large_kernel

TRUSTED_FALL = 1.0 / 3.0
"""A tangent is trusted to lower φ by this share of its value at saturation."""

_UNDAMPED_SOLVES = 3  # later ones move contents halfway, which breaks Newton's cycles
_PATIENT_SOLVES = 6
_OVERFULL = 1e-8  # as a content
_OVERDRAWN = 1e-5  # [m]


@kernel
def tangent_holds(cell: Cell) -> bool:
    """Whether an unsaturated cell's outcome can stand as it is."""
    within = (cell.outcome >= 0.0) & (cell.outcome <= cell.full)
    return within & (-cell.shift * cell.potential_slope < cell.trusted_fall)


@large_kernel
def move_trials(column: Column, cells: Cells, tables: Tables, refusing: bool, again: bool) -> bool:
    """Move the trial state to the solution; True if the step must be solved again from there.

    Pressure that will not settle does no harm, unless the surface is `refusing` water.
    """
    solves = column.solves
    pace = 1.0 if solves <= _UNDAMPED_SOLVES else 0.5
    vent, lowest = -1, 0.0
    for i in range(len(cells)):
        cell, emptying = cells[i], False
        if solves == 1:
            cell.released = cell.eased = False
        if cell.saturated:
            pressure = cell.trial_pressure + cell.shift
            # A cell that left and came back is on the brink, and may stay: this ends any cycle.
            emptying = pressure < -1e-6 and not cell.released
            if emptying and pressure < lowest:
                vent, lowest = i, pressure
            again |= _move_saturated(column, cell) and (refusing or solves <= _PATIENT_SOLVES)
        else:
            again |= _move_unsaturated(cell, tables[cell.soil], pace)
        # Air enters a saturated zone one cell at a time, where the pressure is lowest.
        if vent >= 0 and (not emptying or i == len(cells) - 1):
            cells[vent].saturated, cells[vent].released = False, True
            again, vent, lowest = True, -1, 0.0
    if again:
        for cell in cells:
            cell.sink_slope = 0.0  # it was for shifts from the start
    return again


@kernel
def _move_saturated(column: Column, cell: Cell) -> bool:
    """True after a jump in pressure, which opens drier neighbours more than they foresee."""
    before, hydrostatic = cell.trial_pressure, column.pond + cell.top + cell.thickness
    cell.trial_pressure = min(max(before + cell.shift, 0.0), hydrostatic + cell.air_entry)
    return cell.trial_pressure - before > cell.thickness


@kernel
def _move_unsaturated(cell: Cell, table: Table, pace: float) -> bool:
    """True if the cell was overfilled or overdrawn, or its φ fell too far."""
    cell.trial_pressure = 0.0
    fall = -cell.shift * cell.potential_slope
    if fall > cell.trusted_fall and not cell.eased:
        # Nearly full pores yield little water, and their tangent takes all pores to be like them.
        halfway, row = (cell.potential - 0.5 * min(fall, cell.potential)) / cell.ks, cell.row
        while row > 0 and table[row].potential > halfway:
            row -= 1
        cell.trial, cell.eased = max(min(table[row].content, cell.outcome), 0.0), True
        cell.row = row
        return True
    if cell.outcome > cell.full + _OVERFULL:
        # K may yet rise enough to pass the water on, so the last interval is tried first.
        cell.saturated = cell.row == cell.last_row
        cell.trial, cell.row = cell.full, cell.last_row
        return True
    target = min(max(cell.outcome, 0.1 * cell.trial), cell.full)
    cell.trial = target + (1.0 - pace) * (cell.trial - target)
    return cell.outcome * cell.thickness < -_OVERDRAWN
