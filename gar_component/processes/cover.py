"""The leaves and the litter of a case, which are inputs of more than one process."""

from typing import Any

import numpy as np

from gar_component.plants.leaves import LEAF_RANGES, MOST_LEAVES, leaves_of
from gar_component.processes.process import Values, read_keys
from gar_component.support.values import read_number
from gar_interfaces import Array, Role, Variable

LEAVES = Variable(
    name="leaf_area_index",
    role=Role.INPUT,
    units="1",
    standard_name="land_vegetation__leaf-area_index",
    limits=(0.0, MOST_LEAVES),
    doc="Leaf area index, for the case's `[canopy]` and `[seal]`.",
)
LITTER = Variable(
    name="litter_cover",
    role=Role.INPUT,
    units="1",
    standard_name="land_surface_litter__area_fraction",
    limits=(0.0, 1.0),
    doc="The share of the ground under litter, for the case's `[litter]` and `[seal]`.",
)


def leaf_keys(case: Any) -> Values:
    """Those of `[canopy]`. What it leaves open comes from `[evapotranspiration]`."""
    keys = {"extinction": np.full(case.columns, 0.5)}
    for name, limits in LEAF_RANGES.items():
        if (given := getattr(case.evapotranspiration, name, None)) is not None:
            keys[name] = read_number(given, *limits, case.columns, f"evapotranspiration.{name}")
    return keys if case.canopy is None else keys | read_keys(case, "canopy")


def steady_leaves(case: Any) -> dict[str, Array]:
    """The input as (columns, 1), if a key gives it."""
    keys = leaf_keys(case)
    if LEAVES.name not in keys and "cover" in keys:
        keys[LEAVES.name] = leaves_of(keys["cover"], keys["extinction"])
    return {name: keys[name][:, None] for name in keys.keys() & {LEAVES.name}}


def changing_leaves(case: Any, series: Values, green: Array | None) -> dict[str, Array]:
    """The input in each row, if a series or the `green` cover of a season gives it."""
    if LEAVES.name in series:
        return {LEAVES.name: series[LEAVES.name]}
    varies = case.season is not None or "cover" in series
    if green is None or not varies or getattr(case.canopy, LEAVES.name, None) is not None:
        return {}
    return {LEAVES.name: leaves_of(green, leaf_keys(case)["extinction"][:, None])}
