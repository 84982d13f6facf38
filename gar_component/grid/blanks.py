"""Where soil maps have no soil: in lakes and towns, and in the layers under the bedrock."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.bedrock import THINNEST
from gar_component.config.maps import is_map
from gar_component.config.sections import Case
from gar_component.support.checks import per_column
from gar_component.support.units import to_si
from gar_interfaces import Array

_ROCK = 50.0  # [m] of layers with no thickness given: below any roots, and within a profile's limit
_ZEROS = (
    "some cells have 0 sand and 0 clay in layers[{}], which marks no soil, so they are left out; "
    "make them NaN to leave them out without this warning."
)
_SHALLOW = (
    "some cells have soil above layers[{}] but none in it, so they are left out; to run them, give "
    'bottom.kind = "bedrock" and a bottom.depth that ends their soil above that layer.'
)


class Blanks:
    """Of some cells, from the layers' `maps` by field. `value_of` gives any map with its units."""

    def __init__(
        self, case: Case, maps: Mapping[str, Any], value_of: Callable[[str], Any], cells: int
    ) -> None:
        self._case, self._value_of = case, value_of
        self._mapped = sorted({_layer_of(field) for field in maps})
        self._zeros = np.zeros((len(case.layers), cells), bool)
        blank = np.zeros_like(self._zeros)
        for field, values in maps.items():
            blank[_layer_of(field)] |= (values != values) | (values == "")
            if field.endswith(".sand") and (clay := field.removesuffix("sand") + "clay") in maps:
                self._zeros[_layer_of(field)] = (values == 0) & (maps[clay] == 0)
        self.layers: NDArray[np.intp] = np.cumprod(~(blank | self._zeros), axis=0).sum(axis=0)
        """(cells,): how many layers, from the top down, have a soil."""

    def with_soil(self, wanted: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """Those cells that have a soil in every layer above their bedrock."""
        short = wanted & (self.layers < len(self._case.layers))
        if short.any() and "bedrock" in np.ravel(self._case.bottom.kind).tolist():
            short &= ~self._rock_is_reached()
        for layer in np.unique(self.layers[short]):
            if self._zeros[layer, short & (self.layers == layer)].any():
                warnings.warn(_ZEROS.format(layer), stacklevel=2)
            elif layer > self._mapped[0]:
                warnings.warn(_SHALLOW.format(layer), stacklevel=2)
        return wanted & ~short

    def _rock_is_reached(self) -> NDArray[np.bool_]:
        left = self._metres(self._case.bottom.depth, "bottom.depth")
        for i, layer in enumerate(self._case.layers):
            thickness = self._metres(layer.thickness, f"layers[{i}].thickness")
            left = left - np.where(i < self.layers, thickness, 0.0)
        return (self.layers > 0) & (left <= THINNEST * (1.0 - 1e-6))

    def _metres(self, given: Any, field: str) -> Array:
        if is_map(given):
            return to_si(self._value_of(field), "m", field)
        return per_column(to_si(given, "m", field), 1, field)


def over_rock(case: Case, with_soil: int) -> Case:
    """The layers after the first few are in the rock. They hold no water, so any soil will do."""
    layers, stand_in = list(case.layers), f"{_ROCK / len(case.layers)} m"
    for i, layer in enumerate(layers[with_soil:], with_soil):
        thickness = stand_in if is_map(layer.thickness) else layer.thickness
        layers[i] = attrs.evolve(layers[with_soil - 1], thickness=thickness)
    return attrs.evolve(case, layers=layers)


def _layer_of(field: str) -> int:
    return int(field[len("layers[") : field.index("]")])
