"""The skin of the soil, which raindrops seal and which plants, litter and stones keep open."""

from collections.abc import Collection
from typing import Any

import attrs
import numpy as np

from gar_component.processes import cover
from gar_component.processes.process import Clock, Process, Value, Values, key, read_keys
from gar_component.processes.seal import kernel
from gar_component.soil.tables import capillary_length
from gar_component.support.checks import require
from gar_component.support.values import SHARE, read_number
from gar_interfaces import Array, InputError, Site, Variable

_TOPSOIL = 0.1  # [m] whose dryness draws water through the surface
_MM_AN_HOUR = 1e-3 / 3600.0


@attrs.frozen(kw_only=True, eq=False)
class Seal:
    """A surface that takes in rain more slowly than the soil under it, unless it is covered."""

    conductivity: Value = key(None, "m/s", 1e-14, 1.0, 'a rate above zero, like "0.5 mm/h"')
    """The mean conductivity of bare ground. Cover multiplies it. By default it follows from the top
    layer's texture."""
    variability: Value = key(1.0, "1", 0.0, 10.0, "a coefficient of variation from 0 to 10")
    """The coefficient of variation of the conductivity from patch to patch. Zero is a uniform
    surface."""
    stones: Value = key(None, "1", 0.0, 1.0, "a share of the ground, from 0 to 1")
    """The share of the ground under stones. The default is the top layer's `rock_fragments`."""
    capillary_drive: Value = key(None, "m", 0.0, 100.0, 'a length up to 100 m, like "90 mm"')
    """The suction that draws water into dry soil. The default is the top layer's capillary
    length."""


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

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        held = np.isfinite([site.surface_condition.head, site.surface_condition.flux]).any()
        require(not held, "surface.kind", case.surface.kind, "remove it, or remove [seal]")
        keys = read_keys(case, self.name)
        if "capillary_drive" not in keys:
            keys["capillary_drive"] = capillary_length(site.curves[:1])[:, 0]
        if "stones" not in keys and (rock := case.layers[0].rock_fragments) is not None:
            keys["stones"] = read_number(rock, *SHARE, case.columns, "layers[0].rock_fragments")
        spread = np.sqrt(np.log1p(np.square(keys.pop("variability"))))
        edges = np.minimum(site.edges[:, :2], _TOPSOIL)
        return keys | {
            "conductivity": bare_conductivity(case),
            "spread": spread,
            "extinction": cover.leaf_keys(case)["extinction"],
            "porosity": site.theta_s[:, 0],
            "max_ponding": site.max_ponding,
            "edges": edges,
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


def bare_conductivity(case: Any) -> Array:
    """(columns,) [m/s]: the key, or else 0.3 exp(0.174 − 1.45 clay) mm/h."""
    if (given := read_keys(case, "seal").get("conductivity")) is not None:
        return np.asarray(given)
    if case.layers[0].clay is None:
        raise InputError("seal.conductivity is missing; give it, or the top layer's clay.")
    clay = read_number(case.layers[0].clay, *SHARE, case.columns, "layers[0].clay")
    return 0.3 * _MM_AN_HOUR * np.exp(0.174 - 1.45 * clay)
