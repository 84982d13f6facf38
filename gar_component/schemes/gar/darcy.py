"""K and the Kirchhoff potential φ = ∫ K dh in a cell, and the Darcy flux between two points."""

from gar_component.schemes.gar.records import Cell, Column
from gar_component.soil.flow import fringe_conductance, in_fringe, steady_flux
from gar_component.soil.tables import Tables, head_within, walk, within_table
from gar_component.support.compiling import kernel, large_kernel
from gar_component.support.compiling.lanes import each, following, lane, only, some, where

# [1/m] Far too small to store water; it only keeps a saturated column's pressure defined.
_SPECIFIC_STORAGE = 1e-9

DRY_EDGE = 0.36
"""Beside much drier soil, a cell drives flow as if it lay this share of its thickness away.

φ falls evenly toward the dry edge, so θ stays high and then drops. The mean θ then lies at 0.41 of
the thickness in steady flow with a diffusivity of θ⁴, and at 1/3 where the cell gives up the water.
"""

Tangent = tuple[float, float, float]
"""A `Face`'s `trial_flux`, `upper` and `lower`."""
Point = tuple[float, float, float]
"""K, φ and h."""


@kernel
def find_row(cell: Cell, tables: Tables) -> None:
    """Make `row` that of the trial. It is an estimate, so only lanes in which it missed search."""
    content, low = within_table(cell.trial, cell.full), tables[cell.soil][cell.row]
    for w in each((content < low.content) | (following(low).content <= content)):
        own = lane(cell, w)
        own.row = walk(tables[own.soil], lane(content, w), own.row)[0]


@kernel
def linearise_cell(cell: Cell, tables: Tables, lead: float) -> None:
    """K, φ and the slopes at the cell's trial state.

    Its water changes `lead` times as far as the state at which fluxes are taken.
    """
    row, low, ks = cell.row, tables[cell.soil][cell.row], cell.ks
    share = (within_table(cell.trial, cell.full) - low.content) * low.per_span
    high, conductivity, potential = following(low), ks * low.conductivity, ks * low.potential
    rise, potential_rise = ks * high.conductivity - conductivity, ks * high.potential - potential
    span, (head, head_slope) = high.content - low.content, head_within(row, share)
    cell.per_span, cell.level = low.per_span, row + share
    cell.head, cell.head_slope = head, head_slope
    cell.conductivity, cell.conductivity_slope = conductivity + share * rise, rise
    cell.potential, cell.potential_slope = potential + share * potential_rise, potential_rise
    cell.storage_slope = span * cell.thickness * lead
    if some(cell.saturated):
        full = only(cell.saturated, cell)
        _linearise_saturated(full, conductivity + rise, potential + potential_rise)


@kernel
def _linearise_saturated(cell: Cell, conductivity: float, at_air_entry: float) -> None:
    """The shift is in head, and φ goes on rising by K for each metre of it."""
    cell.conductivity = cell.potential_slope = conductivity
    cell.potential = at_air_entry + conductivity * cell.trial_pressure
    cell.storage_slope = _SPECIFIC_STORAGE * cell.thickness
    cell.head += cell.trial_pressure
    cell.conductivity_slope, cell.head_slope = 0.0, 1.0


@kernel
def infiltration_capacity(column: Column, top: Cell) -> tuple[float, float]:
    """Flux [m/s] and conductance into the top cell from a surface at the pond's head."""
    ks = column.wet_conductivity
    potential = column.wet_potential + ks * column.pond
    return steady_flux(ks, potential, top.conductivity, top.potential, top.to_top)


@kernel
def evaporation_capacity(column: Column, top: Cell) -> tuple[float, float]:
    """The same from a surface at the critical head. The flux is negative."""
    conductivity, potential = column.dry_conductivity, column.dry_potential
    distance = DRY_EDGE * top.thickness
    return steady_flux(conductivity, potential, top.conductivity, top.potential, distance)


@kernel
def other_soil(above: Cell, below: Cell) -> bool:
    """Whether two cells are of different soils."""
    return (above.soil != below.soil) | (above.ks != below.ks)


@kernel
def point(cell: Cell) -> Point:
    """The middle of a cell that is linearised."""
    return cell.conductivity, cell.potential, cell.head


@kernel
def flow(
    cell: Cell, tables: Tables, above: Point, below: Point, distance: float, fringed: bool
) -> tuple[float, float, float]:
    """The flux [m/s] between two points in a cell's soil, ∂q/∂φ above and −∂q/∂φ below [1/m]."""
    (k_above, phi_above, head_above), (k_below, phi_below, head_below) = above, below
    conductance = back = steady_flux(k_above, phi_above, k_below, phi_below, distance)[1]
    if some(fringed):
        fringed &= (k_below > k_above) & in_fringe(head_above, head_below, distance)
        if some(fringed):
            at_rest = _in_fringe(cell, tables, phi_above, below, distance)
            conductance, back = where(fringed, at_rest, (conductance, back))
    return k_above + conductance * (phi_above - phi_below), conductance, back


@large_kernel
def _in_fringe(
    cell: Cell, tables: Tables, phi_above: float, below: Point, distance: float
) -> tuple[float, float]:
    (k, phi, head), per_ks = below, 1.0 / cell.ks
    return fringe_conductance(
        tables[cell.soil], phi_above * per_ks, k * per_ks, phi * per_ks, head, distance
    )
