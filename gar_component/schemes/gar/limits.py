"""Cut back the flows of a step so that no cell overfills or is drained below its bound.

Only flows change, never contents, so no water is made or lost.
"""

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Cell, Cells, Face, Faces


@kernel
def keep_within_bounds(cells: Cells, faces: Faces, evaporation_demand: float, dt: float) -> None:
    """Limit each face's `moved`, given the step's demand for evaporation [m].

    Water may rise out of soil at the drainage bound only to meet that demand. Otherwise the bound
    would cut the top cell off, and evaporation would stop within a few millimetres.
    """
    for i in range(len(cells)):
        spare = _water_above(cells[i], cells[i].drainage_floor) + faces[i].moved
        _limit(faces[i + 1], min(faces[i + 1].moved, max(spare, 0.0)), dt)
        # Nor does water rise into a full cell, which would squeeze it out of the surface.
        overflow = _water_above(cells[i], cells[i].full) + faces[i].moved
        faces[i + 1].moved = max(faces[i + 1].moved, min(overflow, 0.0))
    for i in range(len(cells) - 1, -1, -1):
        cell, outflow = cells[i], faces[i + 1].moved
        held = _water_above(cell, 0.0) - outflow
        spare = _water_above(cell, cell.drainage_floor) - outflow
        inflow = max(faces[i].moved, -max(spare, min(evaporation_demand, held), 0.0))
        _limit(faces[i], inflow, dt)
        faces[i].moved = min(inflow, outflow - _water_above(cell, cell.full))


@kernel
def _limit(face: Face, moved: float, dt: float) -> None:
    """A flow that a bound decides has no error of time stepping."""
    if moved != face.moved:
        face.moved, face.start_flux = moved, moved / dt


@kernel
def _water_above(cell: Cell, content: float) -> float:
    """Water [m] in the cell beyond a given content, once the roots have had theirs."""
    return (cell.content - content) * cell.thickness - cell.taken
