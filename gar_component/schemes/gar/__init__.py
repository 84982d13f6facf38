"""`gar`: Green-Ampt with Redistribution for continuous runs. docs/method.md has the method."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.forcing.drivers import Held
from gar_component.forcing.legs import Legs
from gar_component.plants.roots import stress_heads
from gar_component.schemes.cells import lay_out, slope_roots, spread_roots
from gar_component.schemes.compiled import CompiledScheme
from gar_component.schemes.gar import format_2, format_8, records
from gar_component.schemes.gar.entry import (
    advance_alone,
    advance_in_lanes,
    average_layers,
    describe_columns,
    describe_fronts,
    place_water_tables,
)
from gar_component.schemes.gar.queue import queue_order
from gar_component.schemes.gar.resolution import RESOLUTION, resolution_of, spacing_of
from gar_component.schemes.gar.saturation import TRUSTED_FALL
from gar_component.schemes.gar.time_step import MAX_BUDGET
from gar_component.schemes.packing import (
    flux_rows,
    pack_by_layer,
    pack_layers,
    pack_plants,
    water_tables,
)
from gar_component.schemes.simplifying import Warner
from gar_component.soil.curves import air_entry
from gar_component.soil.tables import ZERO_HEAD, distinct_soils, level_of, tabulate_shapes
from gar_component.support.compiling import frozen_view
from gar_component.support.threads import over_columns
from gar_component.support.trees import put_arrays
from gar_interfaces import Array, Fluxes, Site, hookimpl
from gar_interfaces.hooks import SchemeFactory

_FIRST_STEP = 600.0
_AT_THE_CAP = (
    "reached its limit on work in some columns, and took steps there without error control. No "
    "water was lost, but their results are less accurate. The output uncontrolled_time says which; "
    'check their soils, or run them with scheme "richards".'
)
_LATER_FIELDS = ("leak", "uncontrolled_time", "slack")
_OF_THE_GRID = ("cell_count", "slack")
_OF_ROOTS = ("roots", "plants", "drainage_bound", "uptake_bound")
_DESCRIBE_WORK, _SUM_WORK = 0.1, 0.02  # as shares of the work of a step


class Gar(CompiledScheme):
    """Wetting fronts that last, within a few cells; layers, ET and drainage."""

    abilities = attrs.evolve(
        CompiledScheme.abilities,
        options=(RESOLUTION,),
        bottoms=("water-table",),
        bedrock=True,
        plants=True,
        layer_flows=True,
        state_version=2,
        bytes_per_column=1400,
    )
    changing = ("_columns", "_fronts", "_cells")

    def __init__(self, site: Site) -> None:
        self.site, self._any_water_table = site, "water-table" in site.bottom
        self._warn = Warner("gar")
        self._steered: Site | None = site
        self._first_site = site  # the cells stay as they were laid out for it
        self._tables, shapes = tabulate_shapes(site.curves)
        spacing = spacing_of(site, self._tables, shapes)
        self._layout, cell_counts = lay_out(site, distinct_soils(site.curves)[1], spacing)
        self._layers = _layer_records(site, self._tables, shapes)
        self._columns, self._order = _column_records(site, cell_counts), queue_order(cell_counts)
        self._fronts = np.zeros((site.columns, records.FRONT_SLOTS), records.STORED_FRONT)
        self._cells = np.zeros(self._layout.shape, records.STORED_CELL)
        self._spread_roots(site)
        self._set_bounds(site)
        self._set_ks(site, site.layers)
        self.bind()
        self.set_water_content(site.initial_water_content)

    def steer(self, site: Site) -> None:
        # Should this fail halfway, steering back must do everything again.
        old, self._steered = self._steered, None
        if old is None or site.curves is not old.curves:
            self._set_ks(site, 1)
        if old is None or any(getattr(site, k) is not getattr(old, k) for k in _OF_ROOTS):
            self._spread_roots(site)
            self._set_bounds(site)
        self.site = self._steered = site

    def _spread_roots(self, site: Site) -> None:
        shares = spread_roots(self._layout, site)
        slope_roots(self._layout, site, shares)
        self._plants: Any = pack_plants(site, self._layout, shares)
        self._columns["stress_head"], self._columns["wilting_head"] = stress_heads(site)

    def _set_bounds(self, site: Site) -> None:
        self._layers["drainage_floor"] = site.drainage_bound - site.theta_r
        self._layers["uptake_floor"] = site.uptake_bound - site.theta_r
        self._columns["bounded"] = (site.drainage_bound > site.theta_r).any(axis=1)

    def _set_ks(self, site: Site, layers: int) -> None:
        """Of so many layers from the top."""
        trusted = TRUSTED_FALL * self._tables["potential"][:, ZERO_HEAD]
        for layer, curve in zip(self._layers.T[:layers], site.curves, strict=False):
            layer["ks"], layer["trusted_fall"] = curve.ks, curve.ks * trusted[layer["soil"]]

    def bind(self) -> None:
        state = map(self.rows, (self._columns, self._fronts, self._cells))
        self._model: Any = (*state, self._layout, self._layers, self._tables)

    @property
    def state(self) -> Mapping[str, NDArray[Any]]:
        return {"columns": self._columns, "fronts": self._fronts, "cells": self._cells}

    def run(self, legs: Legs, held: Held, fluxes: Fluxes) -> None:
        if self._any_water_table:
            ends = frozen_view(self.site.edges[:, -1]), water_tables(self.site, held)
            over_columns(place_water_tables, len(self._layout), _SUM_WORK, self._model, *ends)
        columns, by_layer, capped = self.site.columns, pack_by_layer(fluxes, self.site), np.zeros(1)
        others = frozen_view(held.root_uptake), flux_rows(fluxes), by_layer, capped
        # As plain tuples, since numba takes microseconds longer with named ones.
        arguments = legs[:-1], legs.calls[:], (self._model, self._order, *self._plants, *others)
        advance = advance_in_lanes if columns > 1 else advance_alone
        over_columns(advance, columns, legs.steps.shape[1], arguments)
        if capped[0]:
            self._warn(_AT_THE_CAP)

    def storage(self) -> Array:
        site = self.site
        storage: Array = (self.mean_water_content(site.edges) * site.thickness).sum(axis=-1)
        return storage

    def ponded_depth(self) -> Array:
        return self._columns["pond"].copy()

    def mean_water_content(self, edges: Array) -> Array:
        means = self.zeros(len(edges), edges.shape[1] - 1)
        rows = self.rows(means)
        if edges is self.site.edges:
            arguments = self._model, frozen_view(self.site.thickness), rows
            over_columns(average_layers, len(rows), _SUM_WORK, *arguments)
        else:
            arguments = self._model, frozen_view(edges), rows
            over_columns(describe_columns, len(rows), _DESCRIBE_WORK, *arguments)
        return means

    def set_water_content(self, water_content: Array) -> None:
        contents = water_content - self._layers["theta_r"]
        self._cells["content"] = np.take_along_axis(contents, self._layout["layer"], axis=1)
        self._cells["pressure"] = 0.0
        self._columns["front_count"] = 0
        self._columns["time_step"] = _FIRST_STEP
        self._columns["iteration_budget"] = MAX_BUDGET

    def diagnostic(self, name: str) -> Array | None:
        if name == "uncontrolled_time":
            return self._columns[name]
        if name == "surface_water_content":
            return self._surface_water_content()
        if name not in ("front_depth", "front_water_content"):
            return None
        depths, thetas = np.full((2, *self._fronts.shape), np.nan)
        rows = self.rows(depths), self.rows(thetas)
        over_columns(describe_fronts, self._columns.size, _SUM_WORK, self._model, *rows)
        described: Array = depths if name == "front_depth" else thetas
        return described

    def migrate(self, saved: Mapping[str, NDArray[Any]], version: int) -> None:
        """Fields that an older checkpoint lacks stay as in a new run."""
        if "fronts/level" in saved:
            old = format_2.read_profile(saved, self._first_site, self._layers, self._tables)
            format_2.remap(old, self.state, self._layout, self._layers)
            self._columns["pond"] = saved["columns/pond"]
            return
        fresh = {f"columns/{name}": self._columns[name] for name in _LATER_FIELDS}
        layout = format_8.old_layout(self._first_site, self._tables, self._layers["soil"])
        if np.array_equal(layout["thickness"], self._layout["thickness"]):
            put_arrays(self.state, fresh | dict(saved))
        else:
            own = {f"columns/{name}": self._columns[name].copy() for name in _OF_THE_GRID}
            state = {**self.state, "cells": np.zeros(layout.shape, records.STORED_CELL)}
            put_arrays(state, fresh | dict(saved) | own)
            old = format_8.read_profile(state, layout)
            format_2.remap(old, self.state, self._layout, self._layers)
        if "columns/uncontrolled_time" not in saved:  # the budget then had another scale
            self._columns["iteration_budget"] = MAX_BUDGET

    def _surface_water_content(self) -> Array:
        """Saturation under a pond; else that of the top cell, or of its wet part."""
        columns, front, top = self._columns, self._fronts[..., 0], self._layers[:, 0]
        wetted = (columns["front_count"] > 0) & (front["cell"] == 0)
        content = np.where(wetted, front["content"], self._cells["content"][..., 0])
        theta: Array = top["theta_r"] + np.where(columns["pond"] > 0.0, top["full"], content)
        return theta


def _layer_records(site: Site, tables: NDArray[Any], soils: NDArray[np.int64]) -> NDArray[Any]:
    layers = pack_layers(records.LAYER, site, tables, soils)
    layers["air_entry"] = np.stack([air_entry(curve) for curve in site.curves], axis=1)
    return layers


def _column_records(site: Site, cell_counts: NDArray[np.int64]) -> NDArray[Any]:
    columns = np.zeros(site.columns, records.STORED_COLUMN)
    columns["cell_count"] = cell_counts
    columns["front_slots"] = records.FRONT_SLOTS
    columns["slack"] = resolution_of(site).slack
    columns["max_ponding"] = site.max_ponding
    columns["critical_level"] = level_of(site.critical_head)
    columns["open_base"] = (site.bottom != "no-flow") & (site.leak != 0.0)
    columns["leak"] = np.where(np.isnan(site.leak), np.inf, site.leak)
    return columns


@hookimpl
def gar_schemes() -> Mapping[str, SchemeFactory]:
    return {"gar": Gar}
