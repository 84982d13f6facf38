"""Roots that reach as deep as the dry season needs.

The need is the deficit of Gao and others (2014), "Climate controls how ecosystems size the root
zone storage capacity at catchment scale": what ET draws from the soil before rain makes it up.
docs/fluxes.md says which of these constants are tuned.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from gar_component.config import Case
from gar_component.config.demand import PET
from gar_component.config.layers import POINTS, read_curve
from gar_component.plants.land_cover import LandCover
from gar_component.plants.season import ramp
from gar_component.plants.types import PLANT_TYPES, PlantType
from gar_component.readers.case_weather import prepare_weather
from gar_component.starter.climate import whole_years
from gar_component.starter.source import Source
from gar_component.starter.stand import Stand, as_value, rounded, span
from gar_component.support.units import WATER_WEIGHT, to_si
from gar_component.weather.record import Record
from gar_interfaces import Array

LEAST_DEPTH, _USUAL_DEPTH = 1.5, 3.0  # [m]; the second is of woody plants in an unknown climate
_RESERVE = 2.0  # woody roots reach so many of the usual year's deficits, for the dry years
_SHALLOW, _MOST_DEEP_SHARE = 0.5, 0.35  # [m] that grass dries with its main roots, and the others
_DRY, _HUMID = 0.5, 0.65  # supply over demand
_GRASS_BETA = 0.943  # Jackson's for temperate grassland
_FU = 2.6  # ω of Fu's form of the Budyko curve, as is usual


def first_roots(
    source: Source, stand: Stand, measure: Callable[..., list[Any]] | None, notes: list[str]
) -> tuple[dict[str, Any], Any]:
    """`[roots]`, or `[[plants]]` if some cell mixes two kinds; and the depth [cm] of their soil.

    `measure` is the source's, with the demand and its season. It is None if they are unknown.
    """
    share = stand.value(lambda c: c.woody_share)
    # The cells' own values reach `_reach` as the keys of two kinds of plant.
    deepest = stand.value(lambda c: PLANT_TYPES[c.woody].depth)
    grass = stand.value(lambda c: c.herb == "grass")
    herb = {"beta": stand.value(_herb_beta), "deep_share": grass}
    tables = {"plants": [{"share": share, "depth": deepest}, herb]}
    if measure is None:
        found = source.measure(lambda case, _: _keys(case, np.array([_USUAL_DEPTH]), 0), (), tables)
    else:
        found = measure(lambda case, record: _keys(case, *_reach(case, record)), tables)
    notes.append(f"Plants: {stand}, with roots to {span(found[0] / 100, 'g')} m.")
    if not stand.has(lambda c: 0 < c.woody_share < 1):
        roots = _kind(stand, lambda c: c.woody if c.woody_share else c.herb, *found[:3])
        return {"roots": roots}, found[0]
    woody = _kind(stand, lambda c: c.woody, found[3], found[4], 0.0)
    name = "tree" if all(cover.woody == "tree" for cover in stand.covers) else "woody"
    herbs = "grass" if all(cover.herb == "grass" for cover in stand.covers) else "herb"
    kinds = [{"name": name, "share": share} | woody]
    kinds.append({"name": herbs} | _kind(stand, lambda c: c.herb, *found[5:]))
    return {"plants": kinds}, found[0]


def _herb_beta(cover: LandCover) -> float:
    return _GRASS_BETA if cover.herb == "grass" else PLANT_TYPES[cover.herb].beta


def _kind(
    stand: Stand, type_of: Callable[[LandCover], str], depth: Any, beta: Any, deep_share: Any
) -> dict[str, Any]:
    def head(of: Callable[[PlantType], float]) -> Any:
        def rough(cover: LandCover) -> float:
            return float(f"{of(PLANT_TYPES[type_of(cover)]) * WATER_WEIGHT / 1e6:.2g}")

        return stand.value(rough, "MPa")

    keys = {"depth": as_value(depth, "cm"), "distribution": "exponential", "beta": as_value(beta)}
    keys |= {"deep_share": as_value(deep_share)} if np.nanmax(deep_share) else {}
    keys["stress_head"] = head(lambda usual: usual.stress_head)
    return keys | {"wilting_head": head(lambda usual: usual.wilting_head)}


def _keys(case: Case, reach: Array, deep_share: Array | int) -> list[Array]:
    """Depth [cm], β and deep share of the main kind; two of those of the woody; three of the herbs.

    Woody roots have 95% of their profile within their depth. A kind that is absent from a cell has
    the other's depth, so that it does not deepen the soil.
    """
    woody, herb = case.plants
    given = woody.share, woody.depth, herb.beta, herb.deep_share
    share, deepest, herb_beta, grass = (
        np.broadcast_to(to_si(values, "1", "plants"), case.columns) for values in given
    )
    deep = rounded(deep_share * grass * (share < 1.0), 2)
    low = 10.0 * np.rint(10.0 * LEAST_DEPTH * (1.0 + deep / _MOST_DEEP_SHARE))
    high = np.where(share > 0.0, 10.0 * np.rint(10.0 * np.clip(reach, LEAST_DEPTH, deepest)), low)
    low, beta = np.where(share < 1.0, low, high), rounded(0.05 ** (1.0 / high), 4)
    main = np.maximum(low, high), np.where(share > 0.0, beta, herb_beta), deep
    return [*main, high, beta, low, herb_beta, deep]


def _reach(case: Case, record: Record) -> tuple[Array, Array]:
    """The depth [m] that woody roots need, and the share of deep roots that grass needs.

    In a dry climate, a deficit beyond the reach of the grass's main roots is met from below.
    """
    years, rows = whole_years(record)
    weather = prepare_weather(case, record)
    dt, potential = record.step.total_seconds(), weather.rates[PET]
    supply = dt * record.supply[:, :rows]
    demand = dt * weather.window(slice(0, rows))["potential_transpiration"]
    deficit = _deficit(supply, demand, years)
    curve = read_curve(case.layers[-1], case.columns, "layers[1]")
    wet, dry = (curve.water_content(np.array(head)) for head in POINTS.values())
    beyond = np.maximum(deficit - _SHALLOW * (wet - dry), 0.0) * years / (demand.sum(axis=1) + 1e-9)
    wetness = supply.sum(axis=1) / (dt * potential[:, :rows].sum(axis=1) + 1e-9)
    dryness = 1.0 - ramp(wetness, np.array(_DRY), np.array(_HUMID))
    deep_share = np.minimum(_RESERVE * beyond * dryness, _MOST_DEEP_SHARE)
    return _RESERVE * deficit / (wet - dry), deep_share


def _deficit(supply: Array, demand: Array, years: int) -> Array:
    """The mean of each year's greatest deficit [m], from the depths of each row.

    ET goes as the demand, and its total is Fu's P + PET − (P^ω + PET^ω)^(1/ω).
    """
    water, wanted = (depths.sum(axis=1, keepdims=True) for depths in (supply, demand))
    used = water + wanted - (water**_FU + wanted**_FU) ** (1.0 / _FU)
    drawn = np.cumsum(demand * (used / (wanted + 1e-300)) - supply, axis=1)
    deficits = drawn - np.minimum.accumulate(np.minimum(drawn, 0.0), axis=1)
    starts = np.arange(years) * deficits.shape[1] // years
    return np.asarray(np.maximum.reduceat(deficits, starts, axis=1).mean(axis=1))
