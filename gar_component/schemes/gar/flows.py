"""The water that crosses the base of each layer, down and up apart, in (terms, layers) books."""

from gar_component.schemes.gar.records import Cells, Faces
from gar_component.schemes.packing import DOWN, UP, book_flow
from gar_component.support.compiling import kernel
from gar_interfaces import Array


@kernel
def book_step(cells: Cells, faces: Faces, by_layer: Array) -> None:
    """The flows of a solve."""
    for i in range(1, len(cells) + 1):
        if _is_base(cells, i):
            book_flow(by_layer, cells[i - 1].layer, faces[i].moved)


@kernel
def book_front(cells: Cells, i: int, water: float, by_layer: Array) -> None:
    """A front carried `water` [m] through the top of `cells[i]`, or through the base.

    Negative water found no room, so it never did go down.
    """
    if i > 0 and _is_base(cells, i):
        layer = cells[i - 1].layer
        down = by_layer[DOWN, layer] + water
        by_layer[DOWN, layer] = max(down, 0.0)
        by_layer[UP, layer] += max(-down, 0.0)


@kernel
def _is_base(cells: Cells, i: int) -> bool:
    return i == len(cells) or cells[i].layer != cells[i - 1].layer
