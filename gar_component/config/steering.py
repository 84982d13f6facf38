"""The parts of a site that a host may change during a run."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from gar_component.config import sections
from gar_component.config.layers import read_ks
from gar_component.config.plants import joined_roots
from gar_component.config.roots import (
    Layering,
    change_depth,
    change_distribution,
    change_head,
    read_roots,
)
from gar_component.config.site import freeze, read_uptake_bound, read_water_content
from gar_component.plants.roots import kind_count, kinds_of, living
from gar_component.support.checks import choose, fit_layers, refuse
from gar_component.support.rounding import unrounded
from gar_component.support.units import HEAD, quantity, to_si
from gar_interfaces import Array, InputError, Plant, Site

STEERED: dict[str, Callable[[Site], Array]] = {
    "root_depth": lambda site: site.roots.depth if site.roots else np.full(site.columns, np.nan),
    "root_distribution": lambda site: site.roots.layer_share if site.roots else 0 * site.thickness,
    "drainage_bound": lambda site: site.drainage_bound,
    "uptake_bound": lambda site: site.uptake_bound,
    "surface_ks": lambda site: site.curves[0].ks,
    "plant_root_depth": lambda site: _of_each(site, "depth", np.full(site.columns, np.nan)),
    "plant_root_distribution": lambda site: _of_each(site, "layer_share", 0 * site.thickness),
    "plant_stress_head": lambda site: _of_each(site, "stress_head", np.full(site.columns, np.nan)),
    "plant_wilting_head": lambda site: _of_each(
        site, "wilting_head", np.full(site.columns, np.nan)
    ),
}
"""Each input's name, and where a site has its value."""


def steer_site(site: Site, name: str, value: Any) -> Site:
    """A site with one of `STEERED` changed. Values are given as in a case."""
    changes: dict[str, Any]
    if name == "surface_ks":
        top: Any = site.curves[0]
        ks = unrounded(read_ks(value, site.columns, name), top.ks)
        if np.array_equal(ks, top.ks):
            return site  # new curves would have to be tabulated
        changes = {"curves": (attrs.evolve(top, ks=ks), *site.curves[1:])}
    elif name == "drainage_bound":
        changes = {name: unrounded(read_water_content(value, site, name), site.drainage_bound)}
    elif name == "uptake_bound":
        changes = {name: unrounded(read_uptake_bound(value, site, name), site.uptake_bound)}
    else:
        changes = _steer_plants(site, name, value)
    freeze(changes)
    return attrs.evolve(site, **changes)


def for_scheme(site: Site) -> Site:
    """A scheme expects roots, so a dead kind has some throughout, which lift nothing.

    The engine withholds its demand.
    """
    if living(site).all():
        return site
    kinds: list[Any] = []
    for kind, lives in zip(kinds_of(site), living(site).T, strict=True):
        changes: Any = {"depth": np.where(lives, kind.depth, site.edges[:, -1])}
        if isinstance(kind, Plant):
            changes["lift"] = kind.lift * lives
        kinds.append(attrs.evolve(kind, **changes))
    changes = _as_fields(site, kinds)
    freeze(changes)
    return attrs.evolve(site, **changes)


def by_name(given: Mapping[Any, Any], site: Site, field: str) -> dict[int, tuple[Any, str]]:
    """A dict by the kinds' names, as each one's value and field by its number."""
    names = [plant.name for plant in site.plants]
    if not names:
        raise refuse(
            field, given, "the case has no [[plants]], so give a value and not a dict of names"
        )
    return {
        names.index(choose(name, names, f"a name in {field}")): (value, f'{field}["{name}"]')
        for name, value in given.items()
    }


def _steer_plants(site: Site, name: str, value: Any) -> dict[str, Any]:
    layers, key = Layering(site.thickness, site.uncut_thickness), name.removeprefix("plant_")
    if site.roots is None and key != "root_depth":
        raise InputError(f"{name} is set but the case has no [roots]; set root_depth first.")
    kinds: list[Any] = list(kinds_of(site)) or [read_roots(sections.Roots(depth="1 mm"), layers)]
    for k, (given, field) in _for_each_kind(site, name, value).items():
        if key == "root_depth":
            kinds[k] = change_depth(kinds[k], given, layers, field)
        elif key == "root_distribution":
            depth_field = name.replace("distribution", "depth")
            kinds[k] = change_distribution(kinds[k], given, layers, field, depth_field)
        else:
            kinds[k] = change_head(kinds[k], key, given, field)
    changes = _as_fields(site, kinds)
    if key == "wilting_head":
        old, new = (read_uptake_bound(None, s, name) for s in (site, attrs.evolve(site, **changes)))
        changes["uptake_bound"] = np.where(site.uptake_bound == old, new, site.uptake_bound)
    return changes


def _as_fields(site: Site, kinds: list[Any]) -> dict[str, Any]:
    if site.plants:
        return {"plants": tuple(kinds), "roots": joined_roots(kinds)}
    return {"roots": kinds[0]}


def _for_each_kind(site: Site, name: str, value: Any) -> dict[int, tuple[Any, str]]:
    """The value and the field of each kind that is to change, by its number."""
    if isinstance(value, Mapping):
        return by_name(value, site, name)
    count = kind_count(site)
    if count == 1 and not name.startswith("plant_"):
        return {0: (value, name)}
    if not name.endswith("distribution"):
        values = to_si(value, HEAD if name.endswith("head") else "m", name)
        values = fit_layers(values, site.columns, count, name, "plant")
        items = [quantity(each, "m") for each in np.broadcast_to(values.T, (count, len(values)))]
    elif isinstance(value, str):
        items = [value] * count
    elif (rank := getattr(value, "ndim", 0)) == 3:
        items = list(value.swapaxes(0, 1))
    else:
        items = list(value) if isinstance(value, list | tuple) or rank else []
    if len(items) != count:
        remedy = f"give a distribution for each of the {count} plants, or a dict by their names"
        raise refuse(name, value, remedy)
    return {k: (item, f"{name}[{k}]") for k, item in enumerate(items)}


def _of_each(site: Site, key: str, without: Array) -> Array:
    return np.stack([getattr(kind, key) for kind in kinds_of(site)] or [without], axis=1)
