"""The drainage bound within a solve, and the last guard on every cell's water.

Soil at its bound passes down what it receives, and drier soil nothing. Water rises out of such soil
only as it is replaced from below, or to meet the demand for evaporation. Otherwise the bound would
cut the top cell off, and evaporation would stop within a few millimetres.

Only flows change here, never contents, so no water is made or lost.
"""

from gar_component.kernels import kernel, large_kernel
from gar_component.schemes.gar.records import Cell, Cells, Face, Faces
from gar_component.schemes.gar.roots import uptake_at


@large_kernel
def hold_faces(cells: Cells, faces: Faces, offered: float, demand: float, dt: float) -> None:
    """Fix the flux at each face that would pass more than the bound allows over `dt` [s].

    The surface has a net flux on offer, and a `demand` for evaporation [m/s].
    """
    inflow, per_dt = max(offered, 0.0), 1.0 / dt
    for i in range(len(cells)):
        cell, face = cells[i], faces[i + 1]
        face.darcy_flux = face.trial_flux
        most = max(_spare(cell) * per_dt - cell.sink + inflow, 0.0)
        if face.trial_flux > most:
            _hold(face, most)
        ahead = cell.front and i + 1 < len(cells)
        inflow = min(face.trial_flux, cells[i + 1].conductivity) if ahead else face.trial_flux
    for i in range(len(cells) - 1, 0, -1):
        most = max(_spare(cells[i]) * per_dt - cells[i].sink - faces[i + 1].trial_flux, demand)
        if faces[i].trial_flux < -most:
            _hold(faces[i], -most)


@large_kernel
def project(cells: Cells, faces: Faces, demand: float, dt: float) -> bool:
    """Finish the solve's downward sweep: each cell passes on what it truly received.

    After Brennan and Schwartz (1977), "The valuation of American put options". Returns False if
    more water rises out of some cell than its bound and the `demand` for evaporation [m/s] allow.
    """
    extra, within = 0.0, True  # [m] beyond the inflow that the solve gave the cell
    for i in range(len(cells)):
        cell, face, inflow = cells[i], faces[i + 1], entering(faces[i])
        shift = extra / (cell.storage_slope + (cell.sink_slope + face.slope) * dt)
        cell.shift += shift
        held = face.darcy_flux > face.trial_flux
        darcy = face.darcy_flux * dt if held else face.moved + face.slope * shift * dt
        spare = _spare(cell) - uptake_at(cell, inflow - min(darcy, 0.0), dt) + inflow
        before, least = entering(face), min(face.moved, 0.0)
        _limit(face, max(darcy, least) if held else face.moved, dt)
        face.moved = max(darcy, least)
        _limit(face, min(face.moved, max(spare, 0.0)), dt)
        extra = entering(face) - before
        within &= (spare >= face.moved) | (inflow >= -demand * dt)
    return within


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
        spare = _spare(cell) - cell.taken - outflow
        _limit(face, max(face.moved, -max(spare, min(demand * dt, held), 0.0)), dt)
        face.moved = min(face.moved, outflow + _room(cell))


@kernel
def entering(face: Face) -> float:
    """The water [m] that the cell below a face receives."""
    return min(face.moved, face.passing)


@kernel
def _hold(face: Face, flux: float) -> None:
    face.trial_flux, face.start_flux, face.upper, face.lower = flux, flux, 0.0, 0.0


@kernel
def _limit(face: Face, moved: float, dt: float) -> None:
    """A flow that a bound decides has no error of time stepping."""
    if moved != face.moved:
        face.moved, face.start_flux = moved, moved / dt


@kernel
def _spare(cell: Cell) -> float:
    """Water [m] above the drainage bound; negative below it."""
    return (cell.content - cell.drainage_floor) * cell.thickness


@kernel
def _room(cell: Cell) -> float:
    """Water [m] that would fill the cell, once the roots have had theirs."""
    return (cell.full - cell.content) * cell.thickness + cell.taken
