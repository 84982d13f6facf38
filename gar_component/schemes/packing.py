"""Layers, plants, boundaries and fluxes in the one layout that kernels are compiled for."""

from collections.abc import Sequence
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from gar_component.forcing.drivers import Held
from gar_component.forcing.legs import Legs, first_step, own
from gar_component.plants.records import KIND, ROOTING, Kind
from gar_component.soil.curves import OVEN_DRY_HEAD, head_at, water_content_at
from gar_component.soil.tables import LAST_ROW, last_unsaturated_row
from gar_component.support.compiling import frozen_view, kernel
from gar_interfaces import Array, Fluxes, Site
from gar_interfaces.scheme import DOWN, KINDS, RELEASE, UP

FluxArrays = tuple[Array, Array, Array, Array, Array, Array]


def flux_rows(fluxes: Fluxes) -> FluxArrays:
    """The first six fields of `fluxes`, with a row for each interval and column."""
    f = fluxes
    arrays: Any = f.infiltration, f.runoff, f.evaporation, f.drainage, f.uptake, f.surface_inflow
    if f.runoff.ndim > 1:
        arrays = tuple(array.reshape(-1, *array.shape[2:]) for array in arrays)
    return cast(FluxArrays, arrays)


def layer_terms(site: Site) -> int:
    """How many terms a site has by layer."""
    return KINDS + len(site.plants) if site.plants else RELEASE


@kernel
def book_flow(by_layer: Array, layer: int, moved: float) -> None:
    """Add the water [m] that `moved` down across a layer's base to a column's terms."""
    by_layer[DOWN, layer] += max(moved, 0.0)
    by_layer[UP, layer] += max(-moved, 0.0)


def pack_by_layer(fluxes: Fluxes, site: Site) -> Array:
    """Where a kernel books the terms by layer. A plugin's own `Fluxes` may lack some."""
    books, terms = fluxes.by_layer, layer_terms(site)
    if books.shape[-2] != terms:
        return np.zeros((fluxes.runoff.size, terms, site.layers))
    return books if books.ndim == 3 else books.reshape(-1, terms, site.layers)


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
    bound_head = np.clip(head_at(site.curves, site.uptake_bound), OVEN_DRY_HEAD, -1e-3)
    rooting["bound_head"] = np.take_along_axis(bound_head, layout["layer"], axis=1)[:, None]
    kinds["per_span"] = 1.0 / (kinds["stress_head"] - kinds["wilting_head"])
    return kinds, rooting


@kernel
def divide_demand(legs: Legs, column: int, leg: int, kinds: Sequence[Kind]) -> None:
    """Give each of a column's kinds its share of a leg's potential transpiration."""
    for k in range(len(kinds)):
        kinds[k].asking = kinds[k].share
        if len(legs.shares):
            kinds[k].asking = own(own(legs.shares, column), first_step(legs, leg))[k]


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


def floods(site: Site, held: Held) -> Array:
    """(columns,): the head [m] at which the host holds each surface; NaN where it does not."""
    heads = held.surface_head
    return frozen_view(np.full(site.columns, np.nan) if heads is None else heads)


def water_tables(site: Site, held: Held) -> Array:
    """(columns,): the depth [m] of each water-table base now; NaN in other columns."""
    moved = held.water_table_depth
    return frozen_view(site.water_table_depth if moved is None else moved)
