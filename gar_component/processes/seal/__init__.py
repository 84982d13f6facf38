"""The skin of the soil, which raindrops seal and which plants, litter and stones keep open."""

from collections.abc import Collection
from typing import Any

import attrs
import numpy as np

from gar_component.processes import cover
from gar_component.processes.process import Clock, Process, Value, Values, key, read_keys
from gar_component.processes.seal import kernel, textures
from gar_component.soil.tables import capillary_length
from gar_component.support.checks import require
from gar_component.support.values import SHARE, read_names, read_number
from gar_interfaces import Array, Site, Variable

_TOPSOIL = 0.1  # [m] whose dryness draws water through the surface


@attrs.frozen(kw_only=True, eq=False)
class Seal:
    """A surface that takes in rain more slowly than the soil under it, unless it is covered."""

    conductivity: Value = key(None, "m/s", 1e-14, 1.0, 'a rate above zero, like "0.5 mm/h"')
    """The mean conductivity of bare ground. Cover multiplies it. By default it follows from the top
    layer's texture."""
    variability: Value = key(1.0, "1", 0.0, 10.0, "a coefficient of variation from 0 to 10")
    """The coefficient of variation of the conductivity from patch to patch. Zero is a uniform
    surface."""
    ground_cover: Value = key(None, "1", 0.0, 1.0, "a share of the ground, from 0 to 1")
    """The share of the ground under stones, the bases of stems and living crusts. Litter covers
    its own share of the rest. The default is the top layer's `rock_fragments`."""
    capillary_drive: Value = key(None, "m", 0.0, 100.0, 'a length up to 100 m, like "90 mm"')
    """The suction that draws water into dry soil. By default it follows from the texture too."""


_CONDUCTIVITY = Variable(
    name="seal_conductivity",
    units="m/s",
    standard_name="soil_surface_water__effective_hydraulic_conductivity",
    long_name="mean conductivity of the surface",
    doc="The mean conductivity of the case's `[seal]`, under the cover of the last step.",
)


class SealedSurface(Process):
    name, Table, before, during = "seal", Seal, kernel.before, kernel.during
    variables = (cover.LEAVES, cover.LITTER, _CONDUCTIVITY)
    stores, losses = ("ponded_depth",), ("runoff",)
    look_every = 4 * 3600.0  # a storm keeps its deficit, and the soil is slow to dry

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        held = np.isfinite([site.surface_condition.head, site.surface_condition.flux]).any()
        require(not held, "surface.kind", case.surface.kind, "remove it, or remove [seal]")
        keys, tops = read_keys(case, self.name), np.minimum(site.edges, _TOPSOIL)
        return bare_surface(case, site) | {
            "ground_cover": keys.get("ground_cover", _share(case, "rock_fragments")),
            "spread": np.sqrt(np.log1p(np.square(keys["variability"]))),
            "extinction": cover.leaf_keys(case)["extinction"],
            "porosity": (site.theta_s * np.diff(tops)).sum(axis=1) / tops[:, -1],
            "max_ponding": site.max_ponding,
            "edges": tops[:, [0, -1]],
        }

    def steady_inputs(self, case: Any) -> dict[str, Array]:
        """Without a table that says otherwise, the ground is bare."""
        tables = {cover.LEAVES.name: case.canopy, cover.LITTER.name: case.litter}
        bare = {name: np.zeros((1, 1)) for name in tables if tables[name] is None}
        return bare | cover.steady_leaves(case)

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        return [name for name in (cover.LEAVES.name, cover.LITTER.name) if name in named]

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        litter = {name: series[name] for name in series.keys() & {cover.LITTER.name}}
        return litter | cover.changing_leaves(case, series, green)


def bare_surface(case: Any, site: Site) -> Values:
    """Its `conductivity` and `capillary_drive` as (columns,): the keys, or else the top layer's."""
    top, columns = case.layers[0], case.columns
    if top.texture is not None:
        found = textures.of_class(read_names(top.texture, textures.SURFACES, columns, "texture"))
    elif top.sand is not None:
        found = textures.of_fractions(*(_share(case, name) for name in ("sand", "clay")))
    else:
        found = textures.SHARE_OF_KS * site.curves[0].ks, capillary_length(site.curves[:1])[:, 0]
    keys = read_keys(case, "seal")
    return {
        name: keys.get(name, usual)
        for name, usual in zip(("conductivity", "capillary_drive"), found, strict=True)
    }


def _share(case: Any, name: str) -> Array:
    """One of the top layer's, or zero."""
    given = getattr(case.layers[0], name)
    return read_number(0.0 if given is None else given, *SHARE, case.columns, f"layers[0].{name}")
