"""Leaves that catch rain and shade the ground."""

import warnings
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
    `[evapotranspiration]` has already allowed for the cover. A host is then warned unless it
    sets this key."""


_UNSHADED = (
    "canopy.shade is not given, and the case has [evapotranspiration], so the leaves do not shade "
    "the host's potential_evaporation; set it to true if that is the demand with no plants, or to "
    "false if it is already the soil's part."
)


class WetLeaves(Interceptor):
    name, Table, variables, before = "canopy", Canopy, (cover.LEAVES, *OUTPUTS), kernel.before
    uniform = ("shade",)

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        shade = case.evapotranspiration is None if case.canopy.shade is None else case.canopy.shade
        require(isinstance(shade, bool | np.bool_), "canopy.shade", shade, "give true or false")
        if clock.length is None and case.canopy.shade is None and not shade:
            warnings.warn(_UNSHADED, stacklevel=2)
        keys = cover.leaf_keys(case)
        return {"capacity": keys["capacity"], "extinction": keys["extinction"], "shades": shade}

    def before_host(self, case: Any) -> Any:
        """The shade is meant for the host's demand. That of the file has allowed for its leaves."""
        allowed_for = case.evapotranspiration is not None and case.canopy.leaf_area_index is None
        return attrs.evolve(case.canopy, shade=False) if allowed_for else case.canopy

    def steady_inputs(self, case: Any) -> dict[str, Array]:
        return cover.steady_leaves(case)

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        keyed = case.canopy.leaf_area_index is not None or case.evapotranspiration is not None
        return ["leaf_area_index"] * ("leaf_area_index" in named or not keyed)

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        return cover.changing_leaves(case, series, green)
