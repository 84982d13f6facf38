"""The water-content profile that cells and fronts make together."""

from collections.abc import Sequence

from gar_component.kernels import kernel
from gar_component.schemes.gar.fronts import content_beneath, jump_in, tilted_water
from gar_component.schemes.gar.records import Cells, Column, Front, Fronts, Layer
from gar_component.soil.tables import LAST_ROW, Tables, content_at
from gar_interfaces import Array


@kernel
def band_means(
    column: Column,
    cells: Cells,
    tables: Tables,
    fronts: Fronts,
    layers: Sequence[Layer],
    edges: Array,
    means: Array,
) -> None:
    """Mean θ between each pair of rising depths."""
    first = 0
    for band in range(len(means)):
        top, bottom, water = edges[band], edges[band + 1], 0.0
        for i in range(first, len(cells)):
            cell = cells[i]
            if cell.top >= bottom:
                break
            first, start, end = i, max(top, cell.top), min(bottom, cell.top + cell.thickness)
            if end > start:
                water += layers[cell.layer].theta_r * (end - start)
                water += _water_between(column, cells, tables, fronts, i, start, end)
        means[band] = water / (bottom - top)


@kernel
def _water_between(
    column: Column, cells: Cells, tables: Tables, fronts: Fronts, i: int, start: float, end: float
) -> float:
    """∫ (θ − θr) dz [m] between two depths within cell `i`."""
    cell = cells[i]
    water = cell.content * (end - start)
    if column.front_count > 0 and fronts[0].depth > cell.top:
        for k in range(column.front_count):
            covered = max(min(end, fronts[k].depth) - start, 0.0)
            water += covered * jump_in(cell, tables[cell.soil], fronts, k)
            water += tilted_water(column, fronts, k, start, end)
    elif end - start < cell.thickness - 1e-12:
        off_centre = 0.5 * (start + end - cell.thickness) - cell.top
        water += _gradient(cells, i) * off_centre * (end - start)
    return water


@kernel
def surface_content(column: Column, cells: Cells, tables: Tables, fronts: Fronts) -> float:
    """θ − θr at the surface: saturation under a pond, else the youngest front's or top cell's."""
    if column.pond > 0.0:
        return tables[cells[0].soil][LAST_ROW].content
    return content_beneath(cells[0], tables[cells[0].soil], fronts, column.front_count)


@kernel
def front_content(cells: Cells, tables: Tables, front: Front, layers: Sequence[Layer]) -> float:
    """θ just behind a front, in the soil that it has reached."""
    tip = 0
    while tip + 1 < len(cells) and cells[tip + 1].top < front.depth:
        tip += 1
    return layers[cells[tip].layer].theta_r + content_at(tables[cells[tip].soil], front.level)


@kernel
def _gradient(cells: Cells, i: int) -> float:
    """dθ/dz within a cell from its neighbours in the same soil, limited to make no new extreme."""
    cell = cells[i]
    above = cells[i - 1] if i > 0 and cells[i - 1].soil == cell.soil else cell
    below = cells[i + 1] if i + 1 < len(cells) and cells[i + 1].soil == cell.soil else cell
    rise_above, rise_below = cell.content - above.content, below.content - cell.content
    if rise_above * rise_below <= 0.0:
        return 0.0
    central = (rise_above + rise_below) / (cell.thickness + (above.thickness + below.thickness) / 2)
    steepest = 2.0 * min(abs(rise_above), abs(rise_below)) / cell.thickness
    return min(max(central, -steepest), steepest)
