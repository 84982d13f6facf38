"""A case's `[snow]`, `[canopy]` and `[litter]` to their stores at the start."""

from typing import Any

import numpy as np

from gar_component.config.sections import Case
from gar_component.config.values import read_number
from gar_component.support.checks import require
from gar_component.surface.interception import Canopy, Interceptor
from gar_component.surface.snow import Snowpack
from gar_component.surface.store import Store
from gar_interfaces import Array

MOST_LEAVES = 20.0
LEAF_RANGES = {
    "leaf_area_index": ("1", 0.0, MOST_LEAVES, "a number from 0 to 20"),
    "extinction": ("1", 0.0, 2.0, "a number from 0 to 2"),
}
"""Of the keys that `[canopy]` and `[evapotranspiration]` both have."""
_THRESHOLD = ("degC", -10.0, 10.0, "a temperature from -10 to 10 degC")
_SNOW = ("snow_temperature", "melt_temperature", "melt_factor", "initial")
_RANGES = {
    # units, least, greatest, and the same in words
    "snow_temperature": _THRESHOLD,
    "melt_temperature": _THRESHOLD,
    "melt_factor": ("m/s/K", 0.0, 0.1 / 86400.0, "0 to 100 mm/day/K"),
    "initial": ("m", 0.0, 100.0, "a depth of water from 0 to 100 m"),
    "capacity": ("m", 0.0, 0.05, "a depth of water from 0 to 50 mm"),
    **LEAF_RANGES,
    "cover": ("1", 0.0, 1.0, "a share of the ground, from 0 to 1"),
}


def read_stores(case: Case) -> dict[str, Store]:
    """Those that the case has, by the names of their tables."""
    stores: dict[str, Store] = {}
    nothing = np.zeros(case.columns)
    dry: dict[str, Any] = dict.fromkeys(("depth", *Interceptor.FLUXES), nothing)
    if case.snow is not None:
        values = {key: _read(case, "snow", key) for key in _SNOW}
        start = values.pop("initial")
        stores["snow"] = Snowpack(depth=start, fallen=nothing, melted=nothing, **values)
    if case.canopy is not None:
        shade = case.evapotranspiration is None if case.canopy.shade is None else case.canopy.shade
        require(isinstance(shade, bool | np.bool_), "canopy.shade", shade, "give true or false")
        stores["canopy"] = Canopy(
            capacity=_read(case, "canopy", "capacity"),
            extinction=_extinction(case),
            shades=np.full(case.columns, shade),
            **dry,
        )
    if case.litter is not None:
        stores["litter"] = Interceptor(capacity=_read(case, "litter", "capacity"), **dry)
    return stores


def steady_cover(case: Case) -> dict[str, Array]:
    """The inputs `leaf_area_index` and `litter_cover` as (columns, 1), where keys give them."""
    inputs, demand = {}, case.evapotranspiration
    if case.litter is not None and case.litter.cover is not None:
        inputs["litter_cover"] = _read(case, "litter", "cover")[:, None]
    if case.canopy is None:
        return inputs
    if case.canopy.leaf_area_index is not None:
        inputs["leaf_area_index"] = _read(case, "canopy", "leaf_area_index")[:, None]
    elif demand is not None and demand.leaf_area_index is not None:
        inputs["leaf_area_index"] = _read(case, "evapotranspiration", "leaf_area_index")[:, None]
    elif demand is not None and demand.cover is not None:
        cover = _read(case, "evapotranspiration", "cover")[:, None]
        inputs["leaf_area_index"] = leaves_of(case, cover)
    return inputs


def leaves_of(case: Case, cover: Array) -> Array:
    """The leaf area index that gives the canopy a cover of (1 or columns, rows)."""
    depth = -np.log(np.maximum(1.0 - cover, 1e-300))
    return np.minimum(depth / np.maximum(_extinction(case)[:, None], 1e-9), MOST_LEAVES)


def _extinction(case: Case) -> Array:
    for table in ("canopy", "evapotranspiration"):
        if getattr(getattr(case, table), "extinction", None) is not None:
            return np.array(_read(case, table, "extinction"))
    return np.full(case.columns, 0.5)


def _read(case: Case, table: str, key: str) -> Array:
    given = getattr(getattr(case, table), key)
    return read_number(given, *_RANGES[key], case.columns, f"{table}.{key}")
