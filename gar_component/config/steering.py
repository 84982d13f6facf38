"""The parts of a site that a host may change during a run."""

from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from gar_component.config import sections
from gar_component.config.layers import read_ks
from gar_component.config.roots import change_depth, change_distribution, read_roots
from gar_component.config.site import freeze, read_water_content
from gar_interfaces import Array, InputError, Site

STEERED: dict[str, Callable[[Site], Array]] = {
    "root_depth": lambda site: site.roots.depth if site.roots else np.full(site.columns, np.nan),
    "root_distribution": lambda site: site.roots.layer_share if site.roots else 0 * site.thickness,
    "drainage_bound": lambda site: site.drainage_bound,
    "uptake_bound": lambda site: site.uptake_bound,
    "surface_ks": lambda site: site.curves[0].ks,
}
"""Each input's name, and where a site has its value."""


def steer_site(site: Site, name: str, value: Any) -> Site:
    """A site with one of `STEERED` changed. Values are given as in a case."""
    changes: dict[str, Any]
    if name == "surface_ks":
        top: Any = site.curves[0]
        ks = read_ks(value, site.columns, name)
        if np.array_equal(ks, top.ks):
            return site  # new curves would have to be tabulated
        changes = {"curves": (attrs.evolve(top, ks=ks), *site.curves[1:])}
    elif name == "root_depth":
        roots = site.roots or read_roots(sections.Roots(depth="1 mm"), site.thickness)
        changes = {"roots": change_depth(roots, value, site.thickness, name)}
    elif name == "root_distribution":
        if site.roots is None:
            raise InputError(f"{name} is set but the case has no [roots]; set root_depth first.")
        fields = name, "root_depth"
        changes = {"roots": change_distribution(site.roots, value, site.thickness, *fields)}
    else:
        default = getattr(sections.Bounds(), name.removesuffix("_bound"))
        changes = {name: read_water_content(default if value is None else value, site, name)}
    freeze(changes)
    return attrs.evolve(site, **changes)
