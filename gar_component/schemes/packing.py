"""Layers, boundaries and fluxes in the one memory layout that built-in kernels are compiled for."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.soil.tables import LAST_ROW, last_unsaturated_row
from gar_component.support.compiling import frozen_view
from gar_interfaces import Array, Fluxes, Forcing, Site

FluxArrays = tuple[Array, Array, Array, Array, Array, Array]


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
