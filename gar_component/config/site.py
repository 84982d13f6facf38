"""A case to the checked arrays that a scheme is built from."""

from typing import Any

import attrs
import numpy as np

from gar_component.config import sections
from gar_component.config.bedrock import cut_at_bedrock
from gar_component.config.boundaries import read_boundaries
from gar_component.config.layers import read_curve, read_parameter, read_point_head
from gar_component.config.options import read_options
from gar_component.config.plants import joined_roots, read_plants
from gar_component.config.roots import Layering, read_head, read_roots
from gar_component.soil.curves import water_content_at
from gar_component.soil.named_points import named_head
from gar_component.support.checks import (
    between,
    choose,
    fit_water_content,
    per_column,
    require,
)
from gar_component.support.limits import limit
from gar_component.support.rounding import ROUNDING
from gar_component.support.units import HEAD, has_units, to_si
from gar_component.support.values import over_layers
from gar_interfaces import Array, Curve, InputError, Roots, Site

MAX_DEPTH = 100.0
_NAMES = ("field-capacity", "wilting-point")


def build_site(case: sections.Case) -> Site:
    """Convert and check everything that describes the soil."""
    columns = count_columns(case)
    named = [(layer, f"layers[{i}]") for i, layer in enumerate(case.layers)]
    curves = tuple(read_curve(layer, columns, name) for layer, name in named)
    thickness = np.stack(
        [read_parameter(layer, "thickness", columns, name) for layer, name in named], axis=1
    )
    depth, field = thickness.sum(axis=1).max(), "the layers' total thickness"
    require(depth <= MAX_DEPTH * (1.0 + ROUNDING), field, f"{depth:.8g} m", "keep it to 100 m")

    fields = cut_at_bedrock(thickness, read_boundaries(case), case.scheme)
    layers = Layering(fields["thickness"], thickness)
    plants = read_plants(case, layers)
    roots = None if case.roots is None else read_roots(case.roots, layers)
    roots = joined_roots(plants) if plants else roots
    for point in ("field_capacity", "wilting_point"):
        fields[f"{point}_head"] = np.broadcast_to(np.nan, thickness.shape)
        if any(layer.field_capacity is not None for layer in case.layers):
            heads = [read_point_head(layer, point, columns, name) for layer, name in named]
            fields[f"{point}_head"] = np.stack(heads, axis=1)
    profile = _Profile(curves, roots, fields["field_capacity_head"], fields["wilting_point_head"])
    given, field = case.surface.max_ponding, "surface.max_ponding"
    ponding = between(to_si(given, "m", field), 0.0, MAX_DEPTH, field, given, "give 0 to 100 m")
    critical_head = read_head(case.surface.critical_head, "surface.critical_head")
    site = Site(
        curves=curves,
        initial_water_content=profile.initial(case.initial),
        drainage_bound=profile.bound(case.bounds.drainage, "bounds.drainage"),
        uptake_bound=profile.uptake_bound(case.bounds.uptake, "bounds.uptake"),
        max_ponding=per_column(ponding, columns, "surface.max_ponding"),
        critical_head=per_column(critical_head, columns, "surface.critical_head"),
        roots=roots,
        plants=plants,
        options=read_options(case),
        **fields,
    )
    freeze(site)
    return site


def count_columns(case: sections.Case) -> int:
    """The case's `columns`, if it and the layers are within the limits."""
    columns = case.columns
    whole = isinstance(columns, int | np.integer) and not isinstance(columns, bool)
    require(whole and columns >= 1, "columns", columns, "give a whole number of 1 or more")
    require(case.mask is None, "mask", case.mask, "remove it, as a mask applies only to a grid")
    remedy = "run them in parts, as run_grid does"
    limit("columns", columns, "columns", remedy)
    limit("columns × layers", columns * len(case.layers), "columns × layers", remedy)
    what = "columns × layers × kinds of plant"
    limit(what, int(columns) * len(case.layers) * len(case.plants), what, remedy)
    return columns


def read_water_content(given: Any, site: Site, field: str) -> Array:
    """(columns, layers): a value that is given in any of the ways of a bound."""
    return _Profile.of(site).bound(given, field)


def read_uptake_bound(given: Any, site: Site, field: str) -> Array:
    """The same, where None is the default of `bounds.uptake`."""
    return _Profile.of(site).uptake_bound(given, field)


@attrs.frozen
class _Profile:
    """Reads the values that come to a water content for each (column, layer)."""

    curves: tuple[Curve, ...]
    roots: Roots | None
    field_capacity_head: Array
    wilting_point_head: Array

    @classmethod
    def of(cls, site: Site) -> "_Profile":
        return cls(site.curves, site.roots, site.field_capacity_head, site.wilting_point_head)

    def initial(self, initial: sections.Initial) -> Array:
        valid = isinstance(initial.spin_up, bool | np.bool_)
        require(valid, "initial.spin_up", initial.spin_up, "give true or false")
        if (initial.head is None) == (initial.water_content is None):
            count = "neither" if initial.head is None else "both"
            raise InputError(f"initial has {count} of head and water_content; give exactly one.")
        if initial.head is not None:
            return self._at_head(initial.head, "initial.head")
        field = "initial.water_content"
        water_content = self._read(initial.water_content, field, allow_head=False)
        return fit_water_content(water_content, *self._limits(), field, initial.water_content)

    def bound(self, given: Any, field: str) -> Array:
        theta_r, theta_s = self._limits()
        if given is None:
            return theta_r
        water_content = self._read(given, field, allow_head=True)
        return fit_water_content(water_content, theta_r, theta_s, field, given, is_bound=True)

    def uptake_bound(self, given: Any, field: str) -> Array:
        if given is not None:
            return self.bound(given, field)
        head = named_head("wilting-point", self)
        if self.roots is not None:
            head = np.minimum(head, self.roots.wilting_head[:, None])
        return np.clip(water_content_at(self.curves, head), *self._limits())

    def _read(self, given: Any, field: str, allow_head: bool) -> Array:
        if _is_list_of_scalars(given) and len(given) == len(self.curves):
            items = (self._of(i)._read(v, f"{field}[{i}]", allow_head) for i, v in enumerate(given))
            return np.concatenate(list(items), axis=1)
        if isinstance(given, str) and given[:1].isalpha():
            return water_content_at(self.curves, named_head(choose(given, _NAMES, field), self))
        if allow_head and has_units(given, HEAD, field):
            return self._at_head(given, field)
        return self._spread(to_si(given, "1", field), given, field)

    def _of(self, layer: int) -> "_Profile":
        one = slice(layer, layer + 1)
        heads = self.field_capacity_head[:, one], self.wilting_point_head[:, one]
        return _Profile(self.curves[one], self.roots, *heads)

    def _at_head(self, given: Any, field: str) -> Array:
        return water_content_at(self.curves, self._spread(read_head(given, field), given, field))

    def _spread(self, values: Array, given: Any, field: str) -> Array:
        return over_layers(values, given, len(self.curves[0].ks), len(self.curves), field)

    def _limits(self) -> tuple[Array, Array]:
        theta_r = np.stack([curve.theta_r for curve in self.curves], axis=1)
        return theta_r, np.stack([curve.theta_s for curve in self.curves], axis=1)


def _is_list_of_scalars(given: Any) -> bool:
    return isinstance(given, list | tuple) and not any(
        isinstance(item, list | tuple) or getattr(item, "ndim", 0) for item in given
    )


def freeze(value: Any) -> None:
    """Make every array read-only: the component and the scheme share them."""
    if isinstance(value, np.ndarray):
        value.flags.writeable = False
    elif attrs.has(type(value)):
        freeze(attrs.astuple(value, recurse=False))
    elif isinstance(value, dict):
        freeze(tuple(value.values()))
    elif isinstance(value, tuple):
        for item in value:
            freeze(item)
