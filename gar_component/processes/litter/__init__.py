"""Dead matter on the ground, which catches rain and shades the soil."""

from collections.abc import Collection
from typing import Any

import attrs

from gar_component.processes.cover import LITTER
from gar_component.processes.interception import CAPACITY, OUTPUTS, Interceptor
from gar_component.processes.litter import kernel
from gar_component.processes.process import Clock, Value, Values, key, read_keys
from gar_interfaces import Array, Site


@attrs.frozen(kw_only=True, eq=False)
class Litter:
    """Dead matter on the ground, which catches rain and shades the soil."""

    capacity: Value = key("1 mm", *CAPACITY)
    """The depth of water that a full cover of litter holds."""
    cover: Value = key(None, "1", 0.0, 1.0, "a share of the ground, from 0 to 1")
    """The share of the ground under litter, until a host sets `litter_cover`."""


class WetLitter(Interceptor):
    name, Table, variables, before = "litter", Litter, (LITTER, *OUTPUTS), kernel.before

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        return {"capacity": read_keys(case, self.name)["capacity"]}

    def steady_inputs(self, case: Any) -> dict[str, Array]:
        cover = read_keys(case, self.name).get("cover")
        return {} if cover is None else {"litter_cover": cover[:, None]}

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        return ["litter_cover"] * ("litter_cover" in named or case.litter.cover is None)

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        return {"litter_cover": series["litter_cover"]} if "litter_cover" in series else {}
