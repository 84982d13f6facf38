"""One linearly implicit solve for the water that crosses each face in a step.

After Ross (2003), "Modeling soil water and solute transport: fast, simplified numerical
solutions". The system is tridiagonal, and is swept from the base so that the surface comes last.
"""

import math

from gar_component.schemes.gar.bounds import allowed_rise, assume_flux
from gar_component.schemes.gar.darcy import evaporation_capacity, infiltration_capacity
from gar_component.schemes.gar.records import Cell, Cells, Column, Faces
from gar_component.soil.tables import Table, Tables
from gar_component.support.compiling import kernel, unsigned


@kernel
def solve(
    column: Column,
    cells: Cells,
    faces: Faces,
    tables: Tables,
    offered: float,
    demand: float,
    dt: float,
) -> float:
    """Set each face's `moved` and each cell's `shift`, under a net surface flux on offer [m/s].

    `demand` is that for evaporation. Returns the surface flux [m/s] at the trial state.
    """
    need, response = _eliminate_upward(column, cells, faces, offered, demand, dt)
    trial_flux, inflow, shift = _surface_flux(
        column, cells[0], tables[cells[0].soil], offered, need, response
    )
    faces[0].moved, faces[0].passing, cells[0].shift = inflow * dt, math.inf, shift
    for i in range(1, len(cells)):
        cell, face = cells[i], faces[i]
        moved = (face.flux + face.slope * shift) * dt
        face.moved = max(moved, 0.0 if cells[i - 1].front else -math.inf)
        shift = cell.shift + cell.coupling * shift
        cell.shift = shift
    base = faces[len(cells)]
    outflow = min(base.flux + base.slope * shift, column.leak)
    base.moved = (outflow if column.base_conductance > 0.0 else max(outflow, 0.0)) * dt
    return trial_flux


@kernel
def _eliminate_upward(
    column: Column, cells: Cells, faces: Faces, offered: float, demand: float, dt: float
) -> tuple[float, float]:
    """The first sweep. Returns the top cell's inflow as need + response × shift.

    Soil ahead of a front gets only its own K, so the system falls apart there.
    """
    base, per_dt, bounded = faces[len(cells)], 1.0 / dt, column.bounded
    flux, slope, leaving = base.trial_flux, base.upper, base.trial_flux
    base.flux, base.slope, base.passing = flux, slope, math.inf
    if bounded:
        rise = math.inf if column.base_conductance > 0.0 else 0.0
        flux, slope = assume_flux(cells[len(cells) - 1], base, rise)
    for i in range(len(cells) - 1, 0, -1):
        above, face, cell = cells[unsigned(i - 1)], faces[unsigned(i)], cells[unsigned(i)]
        ahead, outflow = above.front, flux
        arriving = cell.conductivity if ahead else face.trial_flux
        upper, lower = (0.0, 0.0) if ahead else (face.upper, face.lower)
        need, storage = _needs(cell, outflow, arriving - leaving, per_dt)
        response = slope + storage
        per_total = 1.0 / (slope + (storage + lower))
        cell.shift, cell.coupling = (arriving - need) * per_total, upper * per_total
        flux = response * per_total * arriving + lower * per_total * need
        slope = response * upper * per_total
        flux, slope = (face.trial_flux, face.upper) if ahead else (flux, slope)
        face.flux, face.slope, leaving = flux, slope, face.trial_flux
        face.passing = arriving * dt if ahead else math.inf
        if bounded:
            rise = 0.0 if ahead else allowed_rise(cell, outflow, demand, per_dt)
            flux, slope = assume_flux(above, face, rise)
    need, storage = _needs(cells[0], flux, max(offered, 0.0) - leaving, per_dt)
    return need, slope + storage


@kernel
def _needs(cell: Cell, outflow: float, gaining: float, per_dt: float) -> tuple[float, float]:
    """The inflow [m/s] that a cell needs at its trial state, and what it keeps per unit shift.

    Roots may count on the rate [m/s] at which it is `gaining` water.
    """
    sink = min(cell.sink, max(cell.allowance * per_dt, cell.surplus * per_dt + gaining))
    kept = sink + (cell.trial - cell.content) * cell.thickness * per_dt
    return outflow + kept, cell.storage_slope * per_dt + cell.sink_slope


@kernel
def _surface_flux(
    column: Column, cell: Cell, table: Table, offered: float, need: float, response: float
) -> tuple[float, float, float]:
    """The surface flux at the trial state and at the solution, and the top cell's shift.

    It is the net flux offered, unless a surface at the pond's head cannot take that much in, or
    one at the critical head cannot give that much up.
    """
    if offered >= 0.0:
        limit, conductance = infiltration_capacity(column, cell, table)
    else:
        limit, conductance = evaporation_capacity(column, cell, table)
    shift = (limit - need) / (response + conductance * cell.potential_slope)
    low, high = min(offered, 0.0), max(offered, 0.0)
    final_limit = need + response * shift
    inflow = min(max(final_limit, low), high)
    if inflow != final_limit:
        shift = (inflow - need) / response
    return min(max(limit, low), high), inflow, shift
