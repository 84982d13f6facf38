"""Leaves that catch rain and shade the ground."""

from collections.abc import Collection
from typing import Any

import attrs
import numpy as np

from gar_component.plants.leaves import LEAF_RANGES
from gar_component.processes import cover
from gar_component.processes.canopy import kernel
from gar_component.processes.interception import CAPACITY, OUTPUTS, Interceptor
from gar_component.processes.process import Clock, Value, Values, key
from gar_component.support.checks import require
from gar_interfaces import Array, Site


@attrs.frozen(kw_only=True, eq=False)
class Canopy:
    """Leaves that catch rain and shade the ground."""

    capacity: Value = key("0.2 mm", *CAPACITY)
    """The depth of water that the leaves hold for each unit of leaf area index."""
    leaf_area_index: Value = key(None, *LEAF_RANGES["leaf_area_index"])
    """The leaf area index until a host sets another. `run` can also take it from the weather or
    from `[evapotranspiration]`."""
    extinction: Value = key(None, *LEAF_RANGES["extinction"])
    """The leaves cover a share 1 − exp(−`extinction` × leaf area index) of the ground. The default
    is that of `[evapotranspiration]`, or 0.5."""
    shade: Value = None
    """If true, that cover reduces potential evaporation. The default is true, unless
    `[evapotranspiration]` has already allowed for the cover."""


class WetLeaves(Interceptor):
    name, Table, variables, before = "canopy", Canopy, (cover.LEAVES, *OUTPUTS), kernel.before
    uniform = ("shade",)

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        shade = case.evapotranspiration is None if case.canopy.shade is None else case.canopy.shade
        require(isinstance(shade, bool | np.bool_), "canopy.shade", shade, "give true or false")
        keys = cover.leaf_keys(case)
        return {"capacity": keys["capacity"], "extinction": keys["extinction"], "shades": shade}

    def steady_inputs(self, case: Any) -> dict[str, Array]:
        return cover.steady_leaves(case)

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        keyed = case.canopy.leaf_area_index is not None or case.evapotranspiration is not None
        return ["leaf_area_index"] * ("leaf_area_index" in named or not keyed)

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        return cover.changing_leaves(case, series, green)
