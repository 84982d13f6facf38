"""Roots as a case gives them, and as a host changes them."""

from typing import Any, NamedTuple, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config import sections
from gar_component.plants.roots import roots_below
from gar_component.soil.curves import OVEN_DRY_HEAD
from gar_component.support.checks import between, per_column, refuse, require
from gar_component.support.rounding import ROUNDING, unrounded
from gar_component.support.units import HEAD, to_si
from gar_component.support.values import SHARE, over_layers, read_names, read_number
from gar_interfaces import Array, InputError, Roots

_SHAPES = ("linear", "uniform", "exponential")
_BETA = ("1", 0.5, 0.9999, "a number from 0.5 to 0.9999, like 0.95")

Kind = TypeVar("Kind", bound=Roots)


class Layering(NamedTuple):
    """(columns, layers) thicknesses [m]. Roots may be given any depth in the uncut layers."""

    thickness: Array
    uncut: Array


def read_roots(given: sections.Roots, layers: Layering, name: str = "roots") -> Roots:
    """The roots of the table called `name` in messages."""
    columns = len(layers.thickness)
    stress, wilting = (
        per_column(read_head(getattr(given, key), f"{name}.{key}"), columns, f"{name}.{key}")
        for key in ("stress_head", "wilting_head")
    )
    remedy = f"give a head wetter than {name}.wilting_head, {given.wilting_head}"
    require(stress > wilting, f"{name}.stress_head", given.stress_head, remedy)
    depth = np.cumsum(layers.thickness, axis=1)[:, -1]
    if given.depth is not None:
        depth = _read_depth(given.depth, layers, f"{name}.depth")
    elif _is_named(given.distribution):
        raise InputError(f'{name}.depth is missing; give a length, like "100 cm".')
    roots = Roots(
        depth=depth,
        layer_share=layers.thickness,
        tapered=np.zeros(columns, bool),
        stress_head=stress,
        wilting_head=wilting,
    )
    for key, limits in (("beta", _BETA), ("deep_share", SHARE)):
        if (value := getattr(given, key)) is not None:
            change: Any = {key: read_number(value, *limits, columns, f"{name}.{key}")}
            roots = attrs.evolve(roots, **change)
    fields = f"{name}.distribution", f"{name}.depth"
    return change_distribution(roots, given.distribution, layers, *fields)


def read_head(given: Any, field: str) -> Array:
    """A head [m] from zero to oven-dry, in the shape given."""
    head = to_si(given, HEAD, field)
    remedy = 'give a head from 0 down to -100 km; suction is negative, like "-300 cm" or "-30 kPa"'
    return between(head, OVEN_DRY_HEAD, 0.0, field, given, remedy)


def change_depth(roots: Kind, given: Any, layers: Layering, field: str) -> Kind:
    """A named distribution stretches to the new depth. Fractions stay as they are.

    A depth of zero kills the plant. Its distribution is then kept as that of the whole profile.
    """
    depth = _read_depth(given, layers, field, may_die=True)
    roots = attrs.evolve(roots, depth=unrounded(depth, roots.depth))
    if not roots.by_layer:
        return _with_shares(roots, layers.thickness)
    remedy = "the root fractions reach deeper, so set root_distribution first"
    holds = _rooted(roots.depth, layers.thickness) | (roots.layer_share == 0.0)
    require(holds, field, given, remedy)
    return roots


def change_distribution(
    roots: Kind, given: Any, layers: Layering, field: str, depth_field: str
) -> Kind:
    """The same depth under another name, or other fractions. Those below bedrock are dropped."""
    thickness, (columns, count) = layers.thickness, layers.thickness.shape
    if _is_named(given):
        shape = read_names(given, _SHAPES, columns, field)
        roots = attrs.evolve(roots, tapered=shape == 0, exponential=shape == 2, by_layer=False)
        return _with_shares(roots, thickness)
    share = over_layers(to_si(given, "1", field), given, columns, count, field)
    if (share < 0.0).any() or (abs(share.sum(axis=1) - 1.0) > 1e-6).any():
        raise refuse(field, given, "give one fraction per layer, none negative, that sum to 1")
    share = np.where(thickness > 1e-9, share, 0.0)
    total, neither = share.sum(axis=1, keepdims=True), np.zeros(columns, bool)
    require(total[:, 0] > 0.0, field, given, "give some of the roots to a layer above the bedrock")
    remedy = f"give 0 to the layers below {depth_field}, or deepen that first"
    require(_rooted(roots.depth, thickness) | (share == 0.0), field, given, remedy)
    return attrs.evolve(
        roots, layer_share=share / total, tapered=neither, exponential=neither, by_layer=True
    )


def change_head(roots: Kind, key: str, given: Any, field: str) -> Kind:
    """Another `stress_head` or `wilting_head`."""
    head = per_column(read_head(given, field), len(roots.depth), field)
    change: Any = {key: unrounded(head, getattr(roots, key))}
    roots = attrs.evolve(roots, **change)
    remedy = (
        "keep the stress head wetter than the wilting head, and set the other one first if need be"
    )
    require(roots.stress_head > roots.wilting_head, field, given, remedy)
    return roots


def _read_depth(given: Any, layers: Layering, field: str, may_die: bool = False) -> Array:
    bases, uncut = np.cumsum(layers.thickness, axis=1), np.cumsum(layers.uncut, axis=1)[:, -1]
    depth = per_column(to_si(given, "m", field), len(bases), field)
    fits = (depth >= 1e-6) & (depth <= uncut * (1.0 + ROUNDING) + 1e-9) | may_die & (depth == 0.0)
    remedy = f"give a depth above zero and within the profile's {uncut[fits.argmin()] * 100:.8g} cm"
    require(fits, field, given, remedy + ", or zero to kill the plant" * may_die)
    # Roots that end with a layer must not enter the next by a rounding.
    nearest = bases[np.arange(len(bases)), abs(bases - depth[:, None]).argmin(axis=1)]
    return np.minimum(unrounded(depth, nearest), bases[:, -1])


def _is_named(given: Any) -> bool:
    items = getattr(given, "magnitude", given)
    first = np.ravel(items if isinstance(items, np.ndarray) else np.array(items, object))[:1]
    return any(isinstance(item, str) for item in first)


def _with_shares(roots: Kind, thickness: Array) -> Kind:
    depth = _reach(roots.depth, thickness)
    tops = np.where(thickness > 1e-9, _tops(thickness), depth[:, None])
    deeper = roots_below(attrs.evolve(roots, depth=depth), tops)
    return attrs.evolve(roots, layer_share=-np.diff(deeper / deeper[:, :1], append=0.0))


def _rooted(depth: Array, thickness: Array) -> NDArray[np.bool_]:
    return _reach(depth, thickness)[:, None] - _tops(thickness) > 1e-9


def _reach(depth: Array, thickness: Array) -> Array:
    return np.where(depth > 0.0, depth, np.cumsum(thickness, axis=1)[:, -1])


def _tops(thickness: Array) -> Array:
    return np.cumsum(thickness, axis=1) - thickness
