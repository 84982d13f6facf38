"""Where the wetting fronts stand, and how they begin, merge and hand their water to the cells.

Front 0 is the oldest and deepest. Each later one is wetter and lies within the one before it.
"""

from typing import NamedTuple

from gar_component.kernels import kernel, large_kernel
from gar_component.schemes.gar.records import FRONT_SLOTS, Budget, Cell, Cells, Column, Fronts
from gar_component.schemes.gar.surface import return_to_surface
from gar_component.soil.tables import ZERO_HEAD, Table, Tables, content_at, flow_at

SATURATED = float(ZERO_HEAD)
"""The level behind a ponded front."""
SHARP = 0.01
"""The least jump in water content that counts as a front."""
_SIMILAR = 2.0  # one head can stand for two soils whose K differs by less than this factor


class Reach(NamedTuple):
    """How far a volume of water reaches behind a front."""

    depth: float
    tip: int  # the cell in which it ends
    resistance: float  # ∫ dz / K from the surface [s]
    unplaced: float  # water for which there was no room before the front had to stop


@kernel
def content_beneath(cell: Cell, table: Table, fronts: Fronts, k: int) -> float:
    """The content into which front `k` advances."""
    return cell.content if k == 0 else max(cell.content, content_at(table, fronts[k - 1].level))


@large_kernel
def reach(
    cells: Cells, tables: Tables, fronts: Fronts, k: int, level: float, volume: float
) -> Reach:
    """Fill the profile from the top to `level` with `volume` [m], as front `k`.

    A front stops at the base, at the front before it, at soil nearly as wet as itself, and at a
    soil that it cannot enter as a front.
    """
    depth = resistance = wet = conductivity = resistivity = 0.0
    tip = 0
    for i in range(len(cells)):
        cell, table = cells[i], tables[cells[i].soil]
        if i == 0 or cell.soil != cells[tip].soil:
            above, conductivity = conductivity, flow_at(table, level)[0] + 1e-300
            wet, resistivity = content_at(table, level), 1.0 / conductivity
            if i > 0 and not _can_enter(above, conductivity, level):
                break
        jump = wet - content_beneath(cell, table, fronts, k)
        length = cell.thickness if k == 0 else min(cell.thickness, fronts[k - 1].depth - cell.top)
        if jump < SHARP or length <= 0.0:
            break
        tip = i
        if volume <= jump * length:
            length = volume / jump
            return Reach(cell.top + length, tip, resistance + length * resistivity, 0.0)
        volume -= jump * length
        depth = cell.top + length
        resistance += length * resistivity
    return Reach(depth, tip, resistance, volume + 1e-300)


@kernel
def _can_enter(conductivity_above: float, conductivity_below: float, level: float) -> bool:
    """Whether one head still describes the soil behind a front that crosses into another soil.

    It does not where the lower soil would stay much drier, or where water would perch on it.
    """
    if conductivity_below > _SIMILAR * conductivity_above:
        return False
    return level >= SATURATED or _SIMILAR * conductivity_below >= conductivity_above


@kernel
def open_front(
    column: Column, cells: Cells, tables: Tables, fronts: Fronts, budget: Budget
) -> None:
    """Give a storm a front: the one it has been feeding, or a new one if there is room on top."""
    count, top, table = column.front_count, cells[0], tables[cells[0].soil]
    if count > 0 and fronts[count - 1].hiatus == 0.0:
        return
    if top.full - content_beneath(top, table, fronts, count) < 2.0 * SHARP:
        if count > 0:
            fronts[count - 1].hiatus = 0.0
        return
    if count == FRONT_SLOTS:
        hand_over(column, cells, tables, fronts, budget, 1)
    front = fronts[column.front_count]
    front.volume = front.depth = front.tilt = front.hiatus = 0.0
    front.level = SATURATED
    column.front_count += 1


@kernel
def place_fronts(column: Column, cells: Cells, tables: Tables, fronts: Fronts) -> bool:
    """Set the depths from the volumes; False if some front's water has no place."""
    placed = True
    for k in range(column.front_count):
        extent = reach(cells, tables, fronts, k, fronts[k].level, fronts[k].volume)
        placed &= extent.unplaced == 0.0
        fronts[k].depth = extent.depth if placed else max(extent.depth, fronts[k].depth)
    return placed


@kernel
def merge_youngest(column: Column, fronts: Fronts) -> None:
    """The youngest front has caught up: the two go on as one, as wet as the younger."""
    column.front_count -= 1
    older, younger = fronts[column.front_count - 1], fronts[column.front_count]
    older.volume += younger.volume
    older.level, older.tilt, older.hiatus = younger.level, younger.tilt, younger.hiatus


@large_kernel
def hand_over(
    column: Column, cells: Cells, tables: Tables, fronts: Fronts, budget: Budget, count: int
) -> None:
    """Move all the water of the `count` oldest fronts into the cells, where it stands."""
    for k in range(count):
        left, tip = fronts[k].volume, 0
        for i in range(len(cells)):
            cell = cells[i]
            if i > 0 and cell.top >= fronts[k].depth - 1e-12:
                break
            jump = content_at(tables[cell.soil], fronts[k].level) - cell.content
            tilted = tilted_water(column, fronts, k, cell.top, cell.top + cell.thickness)
            room = min(jump + tilted * cell.per_thickness, cell.full - cell.content)
            left, tip = _fill(cell, left, room), i
        # What does not fit backs up from the tip, as perched water does; then it is pushed on down.
        for i in range(tip, -1, -1):
            left = _fill(cells[i], left, cells[i].full - cells[i].content)
        for i in range(tip + 1, len(cells)):
            if left > 0.0:
                left = _fill(cells[i], left, cells[i].full - cells[i].content)
        return_to_surface(column, budget, left)
    column.front_count -= count
    for k in range(column.front_count):
        kept, place = fronts[k + count], fronts[k]
        place.volume, place.level = kept.volume, kept.level
        place.depth, place.tilt, place.hiatus = kept.depth, kept.tilt, kept.hiatus


@kernel
def tilted_water(column: Column, fronts: Fronts, k: int, top: float, bottom: float) -> float:
    """Water [m] that front `k`'s tilt moves to between two depths.

    The tilt spans the part of the front that no younger one covers, and sums to zero over it.
    """
    start, end = fronts[k + 1].depth if k + 1 < column.front_count else 0.0, fronts[k].depth
    top, bottom = max(top, start), min(bottom, end)
    if bottom <= top:
        return 0.0
    return fronts[k].tilt * (bottom - top) * (top + bottom - start - end) / (end - start)


@kernel
def _fill(cell: Cell, water: float, room: float) -> float:
    """Raise the cell's content by at most `room` from `water` [m]; returns the water left."""
    added = min(water, max(room, 0.0) * cell.thickness)
    cell.content += added / cell.thickness
    return water - added


@kernel
def spread_front_water(column: Column, cells: Cells, tables: Tables, fronts: Fronts) -> None:
    """Set each cell's `front_water` from the fronts as they stand."""
    for cell in cells:
        cell.front_water = 0.0
        for k in range(column.front_count):
            covered = min((fronts[k].depth - cell.top) / cell.thickness, 1.0)
            if covered > 0.0:
                cell.front_water += covered * jump_in(cell, tables[cell.soil], fronts, k)


@kernel
def jump_in(cell: Cell, table: Table, fronts: Fronts, k: int) -> float:
    """The water content that front `k` adds where it covers the cell."""
    return max(content_at(table, fronts[k].level) - content_beneath(cell, table, fronts, k), 0.0)
