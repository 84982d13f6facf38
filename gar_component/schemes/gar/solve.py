"""One linearly implicit solve for the water that crosses each face in a step.

After Ross (2003), "Modeling soil water and solute transport: fast, simplified numerical
solutions". The system is tridiagonal, and is swept from the base so that the surface comes last.
"""

import math

from gar_component.schemes.gar.bounds import allowed_rise, assume_flux
from gar_component.schemes.gar.darcy import evaporation_capacity, infiltration_capacity
from gar_component.schemes.gar.records import Cell, Cells, Column, Faces, part_count
from gar_component.support.compiling import kernel, large_kernel, unsigned
from gar_component.support.compiling.lanes import some, where


@large_kernel
def solve(column: Column, cells: Cells, faces: Faces, offered: float, bounded: bool) -> None:
    """Set each face's `moved` and each cell's `shift`, under a net surface flux on offer [m/s].

    In a `bounded` column, `bounds.project` must then make the downward sweep again.
    """
    dt, count, surface = column.dt, part_count(column), faces[0]
    need, response = _eliminate_upward(column, cells, faces, offered, bounded)
    trial_flux, inflow, shift = _surface_flux(column, cells[0], offered, need, response)
    surface.start_flux = where(column.solves == 0, trial_flux, surface.start_flux)
    surface.lower = cells[0].potential_slope / (cells[0].to_top + 1e-300)
    surface.moved, surface.passing, cells[0].shift = inflow * dt, math.inf, shift
    at_base = where(column.base_conductance > 0.0, -math.inf, 0.0), column.leak
    for i in range(1, len(cells) + 1):
        face = faces[i]
        inner = where(cells[unsigned(i - 1)].front, 0.0, -math.inf), math.inf
        least, most = where(i < count, inner, at_base)
        face.moved = max(min(face.flux + face.slope * shift, most), least) * dt
        if i < len(cells):
            cells[i].shift = shift = cells[i].shift + cells[i].coupling * shift


@kernel
def _eliminate_upward(
    column: Column, cells: Cells, faces: Faces, offered: float, bounded: bool
) -> tuple[float, float]:
    """The first sweep. Returns the top cell's inflow as need + response × shift.

    Soil ahead of a front gets only its own K, so the system falls apart there, as at the base.
    """
    dt, count, base = column.dt, part_count(column), faces[len(cells)]
    per_dt, base_rise = 1.0 / dt, where(column.base_conductance > 0.0, math.inf, 0.0)
    flux, slope, leaving = base.trial_flux, base.upper, base.trial_flux
    base.flux, base.slope, base.passing = flux, slope, math.inf
    if some(bounded):
        flux, slope = assume_flux(column, cells[len(cells) - 1], base, base_rise, bounded)
    for i in range(len(cells) - 1, 0, -1):
        above, face, cell = cells[unsigned(i - 1)], faces[unsigned(i)], cells[unsigned(i)]
        ahead, inner, outflow = above.front, i < count, flux
        own = cell.conductivity, 0.0, 0.0
        arriving, upper, lower = where(ahead, own, (face.trial_flux, face.upper, face.lower))
        need, storage = _needs(cell, outflow, arriving - leaving, per_dt)
        response = slope + storage
        per_total = 1.0 / (slope + (storage + lower))
        cell.shift, cell.coupling = (arriving - need) * per_total, upper * per_total
        linked = (
            response * per_total * arriving + lower * per_total * need,
            response * upper * per_total,
        )
        flux, slope = where(inner & (not ahead), linked, (face.trial_flux, face.upper))
        face.flux, face.slope, leaving = flux, slope, face.trial_flux
        face.passing = where(ahead, arriving * dt, math.inf)
        if some(bounded):
            rise = allowed_rise(cell, faces[unsigned(i + 1)], column.evaporation_demand, dt)
            rise = where(inner, where(ahead, 0.0, rise), base_rise)
            flux, slope = assume_flux(column, above, face, rise, bounded)
    need, storage = _needs(cells[0], flux, max(offered, 0.0) - leaving, per_dt)
    return need, slope + storage


@kernel
def _needs(cell: Cell, outflow: float, gaining: float, per_dt: float) -> tuple[float, float]:
    """The inflow [m/s] that a cell needs at its trial state, and what it keeps per unit shift.

    Roots may count on the rate [m/s] at which it is `gaining` water.
    """
    sink = min(cell.sink, max(cell.allowance * per_dt, cell.surplus * per_dt + gaining))
    cell.kept = kept = sink + (cell.trial - cell.content) * cell.thickness * per_dt
    return outflow + kept, cell.storage_slope * per_dt + cell.sink_slope


@kernel
def _surface_flux(
    column: Column, cell: Cell, offered: float, need: float, response: float
) -> tuple[float, float, float]:
    """The surface flux at the trial state and at the solution, and the top cell's shift.

    It is the net flux offered, unless a surface at the pond's head cannot take that much in, or
    one at the critical head cannot give that much up.
    """
    wetting, drying = infiltration_capacity(column, cell), evaporation_capacity(column, cell)
    limit, conductance = where(offered >= 0.0, wetting, drying)
    shift = (limit - need) / (response + conductance * cell.potential_slope)
    low, high = min(offered, 0.0), max(offered, 0.0)
    final_limit = need + response * shift
    inflow = min(max(final_limit, low), high)
    shift = where(inflow == final_limit, shift, (inflow - need) / response)
    return min(max(limit, low), high), inflow, shift
