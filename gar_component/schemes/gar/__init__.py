"""`gar`: Green-Ampt with Redistribution for continuous runs. docs/method.md has the method."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.kernels import frozen_view
from gar_component.schemes.gar import records
from gar_component.schemes.gar.entry import (
    advance_columns,
    describe_columns,
    place_water_tables,
    sum_storage,
)
from gar_component.schemes.gar.pacing import SAVED_CREDIT
from gar_component.schemes.gar.saturation import TRUSTED_FALL
from gar_component.schemes.grid import Spacing, lay_out, spread_roots
from gar_component.schemes.packing import pack_fluxes, pack_layers, water_tables
from gar_component.schemes.storms import pack_rates
from gar_component.schemes.uptake import stress_heads
from gar_component.soil.curves import air_entry
from gar_component.soil.tables import ZERO_HEAD, level_of, tabulate
from gar_component.threads import over_columns
from gar_interfaces import Array, Fluxes, Forcing, Site, hookimpl
from gar_interfaces.hooks import SchemeFactory

_SURFACE_CELL, _GROWTH = 0.01, 0.29
_FRINGE_CELL, _MOST_FRINGE_CELLS = 0.06, 100
_FIRST_STEP = 600.0
_DESCRIBE_WORK, _SUM_WORK = 0.1, 0.02  # as shares of the work of a step


class Gar:
    """Wetting fronts through storms, cells through dry spells; layers, ET and drainage."""

    bottoms = ("water-table",)
    cuts_storms = True

    def __init__(self, site: Site) -> None:
        self._site, self._any_water_table = site, "water-table" in site.bottom
        self._tables, self._soils = tabulate(site.curves)
        self._layout, cell_counts = lay_out(site, self._soils, _spacing(site))
        self._columns = _column_records(site, cell_counts)
        self._fronts = np.zeros((site.columns, records.FRONT_SLOTS), records.FRONT)
        self._cells = np.zeros(self._layout.shape, records.STORED_CELL)
        self.steer(site)
        self.set_water_content(site.initial_water_content)

    def steer(self, site: Site) -> None:
        if site.curves is not self._site.curves:
            self._tables, self._soils = tabulate(site.curves)
        self._site, columns = site, self._columns
        spread_roots(self._layout, site)
        self._layers = _layer_records(site, self._tables, self._soils)
        columns["bounded"] = (site.drainage_bound > site.theta_r).any(axis=1)
        columns["stress_head"], columns["wilting_head"] = stress_heads(site)
        self._model: Any = (*self.state.values(), self._layout, self._layers, self._tables)

    @property
    def state(self) -> Mapping[str, NDArray[Any]]:
        return {"columns": self._columns, "fronts": self._fronts, "cells": self._cells}

    def advance(self, forcing: Forcing, fluxes: Fluxes) -> None:
        if self._any_water_table:
            ends = frozen_view(self._site.edges[:, -1]), water_tables(self._site, forcing)
            over_columns(place_water_tables, len(self._columns), _SUM_WORK, self._model, *ends)
        over_columns(
            advance_columns,
            *forcing.duration.shape,
            self._model,
            pack_rates(forcing),
            frozen_view(forcing.root_uptake),
            pack_fluxes(fluxes),
        )

    def storage(self) -> Array:
        storage = np.empty(len(self._columns))
        over_columns(sum_storage, len(storage), _SUM_WORK, self._model, storage)
        return storage

    def ponded_depth(self) -> Array:
        return self._columns["pond"].copy()

    def mean_water_content(self, edges: Array) -> Array:
        return self._describe(edges)[0]

    def set_water_content(self, water_content: Array) -> None:
        contents = water_content - self._layers["theta_r"]
        self._cells["content"] = np.take_along_axis(contents, self._layout["layer"], axis=1)
        self._cells["pressure"] = 0.0
        self._columns["front_count"] = 0
        self._columns["cells_have_storm"] = False
        self._columns["step"] = _FIRST_STEP
        self._columns["credit"] = SAVED_CREDIT

    def diagnostic(self, name: str) -> Array | None:
        if name == "front_depth":
            return np.where(self._live(), self._fronts["depth"], np.nan)
        if name in ("surface_water_content", "front_water_content"):
            tips = self._describe(np.zeros((len(self._columns), 1)))[1]
            return tips[:, 0] if name == "surface_water_content" else tips[:, 1:]
        return None

    def _live(self) -> NDArray[np.bool_]:
        return np.arange(records.FRONT_SLOTS) < self._columns["front_count"][:, None]

    def _describe(self, edges: Array) -> tuple[Array, Array]:
        means = np.empty((len(edges), edges.shape[1] - 1))
        tips = np.empty((len(edges), 1 + records.FRONT_SLOTS))
        arguments = self._model, frozen_view(edges), means, tips
        over_columns(describe_columns, len(edges), _DESCRIBE_WORK, *arguments)
        return means, tips


def _spacing(site: Site) -> Spacing:
    """A capillary fringe is sharp, and a water table can put it at any depth."""
    fringe = np.maximum(_FRINGE_CELL, site.edges[:, -1] / _MOST_FRINGE_CELLS)
    return Spacing(_SURFACE_CELL, _GROWTH, np.where(site.bottom == "water-table", fringe, 1e3))


def _layer_records(site: Site, tables: NDArray[Any], soils: NDArray[np.int64]) -> NDArray[Any]:
    layers = pack_layers(records.LAYER, site, tables, soils)
    layers["trusted_fall"] = TRUSTED_FALL * tables["potential"][soils, ZERO_HEAD]
    layers["air_entry"] = np.stack([air_entry(curve) for curve in site.curves], axis=1)
    layers["drainage_floor"] = site.drainage_bound - site.theta_r
    return layers


def _column_records(site: Site, cell_counts: NDArray[np.int64]) -> NDArray[Any]:
    columns = np.zeros(site.columns, records.COLUMN)
    columns["cell_count"] = cell_counts
    columns["max_ponding"] = site.max_ponding
    columns["critical_level"] = level_of(site.critical_head)
    columns["open_base"] = site.bottom != "no-flow"
    return columns


@hookimpl
def gar_schemes() -> Mapping[str, SchemeFactory]:
    return {"gar": Gar}
