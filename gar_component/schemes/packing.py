"""Layers, plants, boundaries and fluxes in the one layout that kernels are compiled for."""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.plants.kinds import KIND, ROOTING
from gar_component.soil.curves import water_content_at
from gar_component.soil.tables import LAST_ROW, last_unsaturated_row
from gar_component.support.compiling import frozen_view, kernel
from gar_interfaces import Array, Fluxes, Forcing, Site

FluxArrays = tuple[Array, Array, Array, Array, Array, Array]

DOWN, UP, RELEASE, KINDS = range(4)
"""The terms of `LayerFluxes.by_layer`. Each kind's uptake has one, from `KINDS` on."""


@attrs.frozen(kw_only=True, eq=False)
class LayerFluxes(Fluxes):
    """Only a scheme that `resolves_layers` writes to the further field."""

    by_layer: Array
    """(columns, terms, layers): the flows across each base, and with plants the other terms."""


def layer_terms(site: Site) -> int:
    """How many terms a site has by layer."""
    return KINDS + len(site.plants) if site.plants else RELEASE


@kernel
def book_flow(by_layer: Array, layer: int, moved: float) -> None:
    """Add the water [m] that `moved` down across a layer's base to a column's terms."""
    by_layer[DOWN, layer] += max(moved, 0.0)
    by_layer[UP, layer] += max(-moved, 0.0)


def pack_by_layer(fluxes: Fluxes, site: Site) -> Array:
    """Where a kernel books the terms by layer. A plugin's own `Fluxes` have no place for them."""
    if isinstance(fluxes, LayerFluxes):
        return fluxes.by_layer
    return np.zeros((len(fluxes.runoff), layer_terms(site), site.layers))


def pack_plants(
    site: Site, layout: NDArray[Any], shares: list[Array]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """(columns, kinds) `Kind` and (columns, kinds, cells) `Rooting`, from `spread_roots`."""
    kinds = np.zeros((site.columns, len(site.plants)), KIND)
    rooting = np.zeros((*kinds.shape, layout.shape[1]), ROOTING)
    if not site.plants:
        return kinds, rooting
    for k, (plant, roots) in enumerate(zip(site.plants, shares, strict=True)):
        for name in ("stress_head", "wilting_head", "lift", "share"):
            kinds[name][:, k] = getattr(plant, name)
        kinds["critical"][:, k] = plant.compensation
        kinds["cells"][:, k] = roots.shape[1] - np.argmax(roots[:, ::-1] > 0.0, axis=1)
        rooting["mix"][:, k] = roots / np.maximum(layout["root_share"], 1e-300)
        wilted = water_content_at(site.curves, plant.wilting_head[:, None])
        reserve = np.maximum(wilted - site.uptake_bound, 0.0)
        rooting["reserve"][:, k] = np.take_along_axis(reserve, layout["layer"], axis=1)
    kinds["per_span"] = 1.0 / (kinds["stress_head"] - kinds["wilting_head"])
    return kinds, rooting


def divide_demand(kinds: NDArray[Any], forcing: Forcing) -> None:
    """Give each kind its share of this call's potential transpiration."""
    if kinds.size:
        kinds["asking"] = kinds["share"] if forcing.plant_share is None else forcing.plant_share


def pack_layers(
    record: np.dtype[np.void], site: Site, tables: NDArray[Any], soils: NDArray[np.int64]
) -> NDArray[Any]:
    """(columns, layers) records, with the fields that all schemes with cells need filled in."""
    layers = np.zeros(soils.shape, record)
    layers["soil"] = soils
    layers["last_row"] = last_unsaturated_row(tables)[soils]
    layers["full"] = tables["content"][soils, LAST_ROW]
    layers["theta_r"] = site.theta_r
    layers["uptake_floor"] = site.uptake_bound - site.theta_r
    return layers


def pack_fluxes(fluxes: Fluxes) -> FluxArrays:
    """The arrays of `fluxes`, in the order of its fields."""
    return (
        fluxes.infiltration,
        fluxes.runoff,
        fluxes.evaporation,
        fluxes.drainage,
        fluxes.uptake,
        fluxes.surface_inflow,
    )


def floods(forcing: Forcing) -> Array:
    """(columns,): the head [m] at which the host holds each surface; NaN where it does not."""
    heads = forcing.surface_head
    return frozen_view(np.full(len(forcing.duration), np.nan) if heads is None else heads)


def water_tables(site: Site, forcing: Forcing) -> Array:
    """(columns,): the depth [m] of each water-table base now; NaN in other columns."""
    moved = forcing.water_table_depth
    return frozen_view(site.water_table_depth if moved is None else moved)
