"""Roots as a case gives them, and as a host changes them."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config import sections
from gar_component.config.values import over_layers, read_head, read_names
from gar_component.support.checks import per_column, refuse, require
from gar_component.support.units import to_si
from gar_interfaces import Array, InputError, Roots

_SHAPES = ("linear", "uniform")


def read_roots(given: sections.Roots, thickness: Array) -> Roots:
    """The roots in layers of (columns, layers) thickness [m]."""
    columns = len(thickness)
    stress, wilting = (
        per_column(read_head(getattr(given, key), f"roots.{key}"), columns, f"roots.{key}")
        for key in ("stress_head", "wilting_head")
    )
    remedy = f"give a head wetter than roots.wilting_head, {given.wilting_head}"
    require(stress > wilting, "roots.stress_head", given.stress_head, remedy)
    depth = np.cumsum(thickness, axis=1)[:, -1]
    if given.depth is not None:
        depth = _read_depth(given.depth, thickness, "roots.depth")
    elif _is_named(given.distribution):
        raise InputError('roots.depth is missing; give a length, like "100 cm".')
    spread = _spread(given.distribution, depth, thickness, "roots.distribution", "roots.depth")
    return Roots(depth=depth, stress_head=stress, wilting_head=wilting, **spread)


def change_depth(roots: Roots, given: Any, thickness: Array, field: str) -> Roots:
    """A named distribution stretches to the new depth. Fractions stay as they are."""
    depth = _read_depth(given, thickness, field)
    if not roots.by_layer:
        share = _shares(depth, roots.tapered, thickness)
        return attrs.evolve(roots, depth=depth, layer_share=share)
    remedy = "the root fractions reach deeper, so set root_distribution first"
    require(_rooted(depth, thickness) | (roots.layer_share == 0.0), field, given, remedy)
    return attrs.evolve(roots, depth=depth)


def change_distribution(
    roots: Roots, given: Any, thickness: Array, field: str, depth_field: str
) -> Roots:
    """The same depth under another name, or other fractions."""
    return attrs.evolve(roots, **_spread(given, roots.depth, thickness, field, depth_field))


def _read_depth(given: Any, thickness: Array, field: str) -> Array:
    base = np.cumsum(thickness, axis=1)[:, -1]
    depth = per_column(to_si(given, "m", field), len(base), field)
    remedy = f"give a depth above zero and within the profile's {base.min() * 100:g} cm"
    require((depth >= 1e-6) & (depth <= base + 1e-9), field, given, remedy)
    return np.minimum(depth, base)


def _is_named(given: Any) -> bool:
    items = getattr(given, "magnitude", given)
    first = np.ravel(items if isinstance(items, np.ndarray) else np.array(items, object))[:1]
    return any(isinstance(item, str) for item in first)


def _spread(
    given: Any, depth: Array, thickness: Array, field: str, depth_field: str
) -> dict[str, Any]:
    """The fields of `Roots` that a distribution sets."""
    columns, layers = thickness.shape
    if _is_named(given):
        tapered = read_names(given, _SHAPES, columns, field) == 0
        share = _shares(depth, tapered, thickness)
        return {"layer_share": share, "tapered": tapered, "by_layer": False}
    share = over_layers(to_si(given, "1", field), given, columns, layers, field)
    total = share.sum(axis=1, keepdims=True)
    if (share < 0.0).any() or (abs(total - 1.0) > 1e-6).any():
        raise refuse(field, given, "give one fraction per layer, none negative, that sum to 1")
    remedy = f"give 0 to the layers below {depth_field}, or deepen that first"
    require(_rooted(depth, thickness) | (share == 0.0), field, given, remedy)
    return {"layer_share": share / total, "tapered": np.zeros(columns, bool), "by_layer": True}


def _shares(depth: Array, tapered: NDArray[np.bool_], thickness: Array) -> Array:
    left = _reach(depth, thickness) / depth[:, None]
    deeper = np.where(tapered[:, None], left * left, left)  # a power's bits vary with the batch
    return -np.diff(deeper, append=0.0)


def _rooted(depth: Array, thickness: Array) -> NDArray[np.bool_]:
    return _reach(depth, thickness) > 1e-9


def _reach(depth: Array, thickness: Array) -> Array:
    """How far [m] the roots go beyond the top of each layer."""
    return np.maximum(depth[:, None] - (np.cumsum(thickness, axis=1) - thickness), 0.0)
