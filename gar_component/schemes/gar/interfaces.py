"""The face between two soils, whose head is that at which as much water leaves it as arrives."""

from gar_component.schemes.gar.darcy import Point, Tangent, flow, point
from gar_component.schemes.gar.records import Cell
from gar_component.soil.flow import in_fringe
from gar_component.soil.tables import HEADS, LAST_ROW, Row, Tables
from gar_component.support.compiling import kernel
from gar_component.support.compiling.lanes import following, only, some, where

_LEAP = 12.0  # rows by which the search may move at once

Sides = tuple[float, float, float, float]
"""The flux and conductance down to an interface, then those onward from it."""


@kernel
def join_soils(
    above: Cell, below: Cell, tables: Tables, joined: bool, water_table: bool
) -> Tangent:
    """The tangent, in the lanes where two soils are `joined`.

    The search starts from the last answer, and follows the secant between two rows of the tables.
    """
    fringed = water_table & (not above.front)
    fringed &= in_fringe(above.head, below.head, above.to_base + below.to_top)
    row, driest, wettest = below.face_row, 0, LAST_ROW - 1
    while True:  # each miss narrows the rows that are left
        upper, lower = tables[above.soil][row], tables[below.soil][row]
        dry = _sides(above, below, tables, (upper, lower, HEADS[row]), fringed)
        wetter_rows = following(upper), following(lower), HEADS[row + 1]
        wet = _sides(above, below, tables, wetter_rows, fringed)
        fall, gain = max(dry[0] - wet[0], 1e-300), max(wet[2] - dry[2], 1e-300)
        per_span = 1.0 / (fall + gain)
        share = (dry[0] - dry[2]) * per_span
        drier = joined & (row > driest) & (share < 0.0)
        wetter = joined & (row < wettest) & (share > 1.0)
        driest, wettest = where(wetter, row + 1, driest), where(drier, row - 1, wettest)
        aim = int(min(max(driest, row + min(max(-_LEAP, share), _LEAP)), wettest))
        if not some(drier | wetter):
            break
        row = where(drier | wetter, aim, row)
    only(joined, below).face_row = aim

    # The side that is less sensitive to the interface's head controls the flux.
    share = min(max(share, 0.0), 1.0)
    upper_control, lower_control = gain * per_span, fall * per_span
    arriving = (dry[1] + share * (wet[1] - dry[1])) * above.potential_slope
    leaving = (dry[3] + share * (wet[3] - dry[3])) * below.potential_slope
    return (
        upper_control * dry[0] + lower_control * dry[2],
        upper_control * (above.conductivity_slope + arriving),
        lower_control * leaving,
    )


@kernel
def _sides(
    above: Cell, below: Cell, tables: Tables, at: tuple[Row, Row, float], fringed: bool
) -> Sides:
    """With the interface `at` a row of each soil, and their head."""
    base, top = _in_soil(above, at[0], at[2]), _in_soil(below, at[1], at[2])
    arriving, upper_conductance, _ = flow(above, tables, point(above), base, above.to_base, fringed)
    leaving, _, lower_conductance = flow(below, tables, top, point(below), below.to_top, fringed)
    return arriving, upper_conductance, leaving, lower_conductance


@kernel
def _in_soil(cell: Cell, row: Row, head: float) -> Point:
    return cell.ks * row.conductivity, cell.ks * row.potential, head
