"""A column is stored small, and unpacked into a workspace that stays in the processor's cache."""

from collections.abc import Sequence

import numpy as np

from gar_component.kernels import kernel
from gar_component.schemes.gar.pacing import tolerance
from gar_component.schemes.gar.records import CellLayout, Cells, Layer, StoredCell
from gar_component.schemes.gar.saturation import TRUSTED_FALL
from gar_component.soil.tables import LAST_ROW, ZERO_HEAD, Tables
from gar_interfaces import Array


@kernel
def unpack_profile(
    cells: Cells,
    stored: Sequence[StoredCell],
    layout: Sequence[CellLayout],
    layers: Sequence[Layer],
) -> None:
    """Where the cells lie and what they hold."""
    top = 0.0
    for i in range(len(cells)):
        cell, place = cells[i], layout[i]
        cell.top, cell.thickness, cell.content = top, place.thickness, stored[i].content
        cell.layer, cell.soil = place.layer, layers[place.layer].soil
        top += place.thickness


@kernel
def unpack_flow(
    cells: Cells,
    stored: Sequence[StoredCell],
    layout: Sequence[CellLayout],
    layers: Sequence[Layer],
    tables: Tables,
) -> None:
    """What else it takes to move their water."""
    for i in range(len(cells)):
        cell, kept = cells[i], stored[i]
        layer, table = layers[cell.layer], tables[cell.soil]
        cell.per_thickness, cell.per_tolerance = (
            1.0 / cell.thickness,
            1.0 / tolerance(cell.thickness),
        )
        cell.full, cell.air_entry = table[LAST_ROW].content, layer.air_entry
        cell.trusted_fall = TRUSTED_FALL * table[ZERO_HEAD].potential
        cell.drainage_floor, cell.uptake_floor = layer.drainage_floor, layer.uptake_floor
        cell.root_share, cell.uptake, cell.front_water = layout[i].root_share, 0.0, 0.0
        cell.pressure, cell.row, cell.face_row = kept.pressure, int(kept.row), int(kept.face_row)


@kernel
def pack(cells: Cells, stored: Sequence[StoredCell], uptake: Array) -> None:
    """Store the cells again, and add what the roots took to each layer's `uptake`."""
    for i in range(len(cells)):
        cell, kept = cells[i], stored[i]
        kept.content, kept.pressure = cell.content, cell.pressure
        kept.row, kept.face_row = np.uint8(cell.row), np.uint8(cell.face_row)
        uptake[cell.layer] += cell.uptake
