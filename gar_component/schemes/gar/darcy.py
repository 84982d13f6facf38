"""Darcy fluxes between cells, from the Kirchhoff potential φ = ∫ K dh, and their tangents."""

from gar_component.schemes.gar.records import Cell, Cells, Column, Face, Faces
from gar_component.soil.flow import fringe_conductance, in_fringe, steady_flux
from gar_component.soil.tables import (
    HEADS,
    LAST_ROW,
    ZERO_HEAD,
    Table,
    Tables,
    flow_at,
    head_within,
    walk,
)
from gar_component.support.compiling import kernel, large_kernel

# [1/m] Far too small to store water; it only keeps a saturated column's pressure defined.
_SPECIFIC_STORAGE = 1e-9
_BASE_PECLET = 8.0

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
def linearise_cell(cell: Cell, table: Table, lead: float) -> None:
    """K, φ and the slopes at the cell's trial state.

    Its water changes `lead` times as far as the state at which fluxes are taken.
    """
    row, share = walk(table, cell.trial, cell.row)
    low, high = table[row], table[row + 1]
    cell.row = row
    cell.head, cell.head_slope = head_within(row, share)
    if cell.saturated:
        cell.conductivity = high.conductivity
        cell.potential = high.potential + high.conductivity * cell.trial_pressure
        cell.storage_slope = _SPECIFIC_STORAGE * cell.thickness
        cell.conductivity_slope = cell.head_slope = 0.0
        cell.potential_slope = high.conductivity
        return
    rise, potential_rise = high.conductivity - low.conductivity, high.potential - low.potential
    cell.conductivity = low.conductivity + share * rise
    cell.potential = low.potential + share * potential_rise
    cell.storage_slope = (high.content - low.content) * cell.thickness * lead
    cell.conductivity_slope = rise
    cell.potential_slope = potential_rise


@large_kernel
def linearise_faces(
    column: Column, cells: Cells, faces: Faces, tables: Tables, at_start: bool
) -> None:
    """The tangent at every face below the surface, from cells that are linearised."""
    if column.base_conductance > 0.0:  # compiled twice, so other columns do not pay for a fringe
        _linearise_inner(cells, faces, tables, at_start, True)
    else:
        _linearise_inner(cells, faces, tables, at_start, False)
    _set_face(faces[len(cells)], _at_base(column, cells, faces), at_start)


@kernel
def _linearise_inner(
    cells: Cells, faces: Faces, tables: Tables, at_start: bool, water_table: bool
) -> None:
    above = cells[0]
    for i in range(1, len(cells)):
        _set_face(faces[i], _between(above, cells[i], tables, water_table), at_start)
        above = cells[i]


@kernel
def _set_face(face: Face, tangent: Tangent, at_start: bool) -> None:
    face.trial_flux, face.upper, face.lower = tangent
    if at_start:
        face.start_flux = face.trial_flux


@kernel
def infiltration_capacity(column: Column, top: Cell, table: Table) -> tuple[float, float]:
    """Flux [m/s] and conductance into the top cell from a surface at the pond's head."""
    ks = table[ZERO_HEAD].conductivity
    potential = table[ZERO_HEAD].potential + ks * column.pond
    return steady_flux(ks, potential, top.conductivity, top.potential, top.to_top)


@kernel
def evaporation_capacity(column: Column, top: Cell, table: Table) -> tuple[float, float]:
    """The same from a surface at the critical head. The flux is negative."""
    conductivity, potential = flow_at(table, column.critical_level)
    distance = DRY_EDGE * top.thickness
    return steady_flux(conductivity, potential, top.conductivity, top.potential, distance)


@kernel
def _at_base(column: Column, cells: Cells, faces: Faces) -> Tangent:
    """Free drainage is a unit gradient, q = K. A water table adds its pull; bedrock caps it.

    Where gravity prevails, the last cell's K is the flux at its middle. The base lies half a cell
    further, so q = K + (K − inflow) P / (P + 8), with the cell's Péclet number P.
    """
    n = len(cells)
    last, pull = cells[n - 1], column.base_conductance
    if not column.open_base:
        return 0.0, 0.0, 0.0
    flux = last.conductivity + pull * (last.potential - column.base_potential)
    if pull == 0.0 and n > 1 and not cells[n - 2].front:
        gravity = last.thickness * last.conductivity_slope
        share = gravity / (gravity + _BASE_PECLET * last.potential_slope + 1e-300)
        flux += share * min(max(flux - faces[n - 1].trial_flux, -flux), flux)
    if flux > column.leak:
        return column.leak, 0.0, 0.0
    return flux, last.conductivity_slope + pull * last.potential_slope, 0.0


@kernel
def _between(above: Cell, below: Cell, tables: Tables, water_table: bool) -> Tangent:
    """The face between two cells. At a front this is GAR's q = K + Δφ / Z; see `fronts`."""
    distance, fringed = above.to_base + below.to_top, water_table and not above.front
    if above.soil != below.soil:
        fringed = fringed and in_fringe(above.head, _point(below)[2], distance)
        return _join_soils(above, tables[above.soil], below, tables[below.soil], fringed)
    flux, conductance, back = _flow(
        tables[above.soil], _point(above), _point(below), distance, fringed
    )
    upper = above.conductivity_slope + conductance * above.potential_slope
    return flux, upper, back * below.potential_slope


@kernel
def _point(cell: Cell) -> Point:
    head = cell.head + (cell.trial_pressure if cell.saturated else 0.0)
    return cell.conductivity, cell.potential, head


@kernel
def _flow(
    table: Table, above: Point, below: Point, distance: float, fringed: bool
) -> tuple[float, float, float]:
    """The flux [m/s] between two points in one soil, ∂q/∂φ above and −∂q/∂φ below [1/m]."""
    (k_above, phi_above, head_above), (k_below, phi_below, head_below) = above, below
    if fringed and k_below > k_above and in_fringe(head_above, head_below, distance):
        conductance, back = fringe_conductance(
            table, phi_above, k_below, phi_below, head_below, distance
        )
    else:
        conductance = back = steady_flux(k_above, phi_above, k_below, phi_below, distance)[1]
    return k_above + conductance * (phi_above - phi_below), conductance, back


@kernel
def _half_fluxes(
    above: Cell, upper: Table, below: Cell, lower: Table, row: int, fringed: bool
) -> tuple[float, float, float, float]:
    """Flux and conductance down to an interface at a row's head, then onward from it."""
    base = upper[row].conductivity, upper[row].potential, HEADS[row]
    top = lower[row].conductivity, lower[row].potential, HEADS[row]
    arriving, upper_conductance, _ = _flow(upper, _point(above), base, above.to_base, fringed)
    leaving, _, lower_conductance = _flow(lower, top, _point(below), below.to_top, fringed)
    return arriving, upper_conductance, leaving, lower_conductance


@kernel
def _join_soils(above: Cell, upper: Table, below: Cell, lower: Table, fringed: bool) -> Tangent:
    """The face between two soils, at the head where as much water leaves it as arrives."""
    row = below.face_row
    dry = _half_fluxes(above, upper, below, lower, row, fringed)
    wet = _half_fluxes(above, upper, below, lower, row + 1, fringed)
    while row > 0 and dry[0] < dry[2]:
        row -= 1
        wet, dry = dry, _half_fluxes(above, upper, below, lower, row, fringed)
    while row < LAST_ROW - 1 and wet[0] > wet[2]:
        row += 1
        dry, wet = wet, _half_fluxes(above, upper, below, lower, row + 1, fringed)
    below.face_row = row

    # The side that is less sensitive to the interface's head controls the flux.
    fall, gain = max(dry[0] - wet[0], 1e-300), max(wet[2] - dry[2], 1e-300)
    per_span = 1.0 / (fall + gain)
    share = min(max((dry[0] - dry[2]) * per_span, 0.0), 1.0)
    upper_control, lower_control = gain * per_span, fall * per_span
    arriving = (dry[1] + share * (wet[1] - dry[1])) * above.potential_slope
    leaving = (dry[3] + share * (wet[3] - dry[3])) * below.potential_slope
    return (
        upper_control * dry[0] + lower_control * dry[2],
        upper_control * (above.conductivity_slope + arriving),
        lower_control * leaving,
    )
