"""The BMI's grids: columns alone, or by layers, fronts, plants, or plants and layers."""

from typing import Any, NoReturn

import numpy as np
from bmipy import Bmi
from numpy.typing import NDArray

from gar_component.support.checks import refuse, require
from gar_interfaces import Array, Per

GRIDS = (Per.COLUMN, Per.LAYER, Per.FRONT, Per.PLANT, Per.PLANT_LAYER)


class Grids(Bmi):
    """Every grid is rectilinear, but one column is a scalar and adds no axis to the others."""

    def _axes(self, per: Per) -> tuple[Array, ...]:
        """Coordinates along each axis, the slowest first."""
        raise NotImplementedError

    def get_grid_rank(self, grid: int) -> int:
        return len(self._shape(grid))

    def get_grid_size(self, grid: int) -> int:
        return int(np.prod(self._shape(grid)))

    def get_grid_type(self, grid: int) -> str:
        return "rectilinear" if self._shape(grid) else "scalar"

    def get_grid_shape(self, grid: int, shape: NDArray[Any]) -> NDArray[Any]:
        return fill(shape, np.array(self._shape(grid), int), "shape")

    def get_grid_x(self, grid: int, x: NDArray[Any]) -> NDArray[Any]:
        return fill(x, self._axis(grid, 1), "x")

    def get_grid_y(self, grid: int, y: NDArray[Any]) -> NDArray[Any]:
        return fill(y, self._axis(grid, 2), "y")

    def get_grid_z(self, grid: int, z: NDArray[Any]) -> NDArray[Any]:
        return fill(z, self._axis(grid, 3), "z")

    def get_grid_node_count(self, grid: int) -> int:
        return self.get_grid_size(grid)

    def _only_for_other_grids(self, grid: int, *arrays: Any, **named: Any) -> NoReturn:
        """The standard asks for this error where a function does not apply."""
        raise NotImplementedError(f"grid {grid} is neither uniform nor unstructured.")

    get_grid_spacing = get_grid_origin = _only_for_other_grids
    get_grid_edge_count = get_grid_face_count = get_grid_edge_nodes = _only_for_other_grids
    get_grid_face_edges = get_grid_face_nodes = get_grid_nodes_per_face = _only_for_other_grids

    def _shape(self, grid: int) -> tuple[int, ...]:
        require(grid in range(len(GRIDS)), "grid", grid, "give 0 to 4, from get_var_grid")
        return tuple(map(len, self._axes(GRIDS[grid])))

    def _axis(self, grid: int, from_last: int) -> Array:
        if (rank := self.get_grid_rank(grid)) < from_last:
            raise NotImplementedError(f"grid {grid} has the rank {rank}, and no such axis.")
        return self._axes(GRIDS[grid])[-from_last]


def fill(dest: NDArray[Any], values: NDArray[Any], field: str) -> NDArray[Any]:
    """Copy into a caller's array, and return that very array."""
    fits = isinstance(dest, np.ndarray) and dest.size == values.size
    if not (fits and np.can_cast(values.dtype, dest.dtype, "same_kind")):
        found = f"{np.size(dest)} of {getattr(dest, 'dtype', type(dest).__name__)}"
        raise refuse(field, found, f"give a numpy array with {values.size} of {values.dtype}")
    dest[...] = values.reshape(dest.shape)
    return dest
