"""The kernels that Python calls. Each works through a range of columns, one at a time."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gar_component.kernels import entry_kernel
from gar_component.schemes.gar import workspace
from gar_component.schemes.gar.column import run_column
from gar_component.schemes.gar.profile import band_means, front_content, surface_content
from gar_component.schemes.gar.records import (
    BUDGET,
    CELL,
    FACE,
    Column,
    Fronts,
    Layer,
    StoredCell,
)
from gar_component.schemes.grid import CellLayout
from gar_component.schemes.packing import FluxArrays
from gar_component.schemes.storms import PackedRates, cut_steps, room_for_steps
from gar_component.soil.flow import water_table_link
from gar_component.soil.tables import Tables
from gar_interfaces import Array

_CACHED_TABLES = 100  # this many stay in the processor's cache by themselves

Model = tuple[
    Sequence[Column],
    Sequence[Fronts],
    Sequence[Sequence[StoredCell]],
    Sequence[Sequence[CellLayout]],
    Sequence[Sequence[Layer]],
    Tables,
]


@entry_kernel
def advance_columns(
    first: int,
    stop: int,
    model: Model,
    rates: PackedRates,
    layer_demand: Array,
    fluxes: FluxArrays,
) -> None:
    """Run columns `first` to `stop` through `rates`."""
    columns, fronts, stored, layout, layers, tables = model
    infiltration, runoff, evaporation, drainage, uptake, _ = fluxes
    space: Any = np.zeros(len(layout[0]), CELL)
    faces: Any = np.zeros(len(layout[0]) + 1, FACE)
    budgets, cut = np.zeros(1, BUDGET), room_for_steps(rates)
    budget = budgets[0]
    for c in range(first, stop):
        if len(tables) > _CACHED_TABLES:
            n = min(c + 1, stop - 1)
            workspace.prefetch_tables(columns[n], stored[n], layout[n], layers[n], tables)
        cells, steps = space[: columns[c].cell_count], cut[: cut_steps(rates, c, cut)]
        workspace.unpack_profile(cells, stored[c], layout[c], layers[c])
        workspace.unpack_flow(cells, stored[c], layout[c], layers[c])
        run_column(columns[c], cells, faces, tables, fronts[c], budget, layer_demand[c], steps)
        workspace.pack(cells, stored[c], uptake[c])
        infiltration[c] += max(budget.infiltration, 0.0)  # a full column rounds to ±1e-18
        runoff[c] += budget.runoff
        evaporation[c] += budget.evaporation
        drainage[c] += budget.drainage
    budgets[0].supply = 0.0  # `budget` borrows this array, which must live until here


@entry_kernel
def describe_columns(
    first: int, stop: int, model: Model, edges: Array, means: Array, tips: Array
) -> None:
    """Mean θ between `edges`; and in `tips`, θ at the surface and then behind each live front."""
    columns, fronts, stored, layout, layers, tables = model
    space: Any = np.zeros(len(layout[0]), CELL)
    for c in range(first, stop):
        column, cells = columns[c], space[: columns[c].cell_count]
        workspace.unpack_profile(cells, stored[c], layout[c], layers[c])
        band_means(column, cells, tables, fronts[c], layers[c], edges[c], means[c])
        tips[c, 0] = layers[c][0].theta_r + surface_content(column, cells, tables, fronts[c])
        for k in range(len(fronts[c])):
            live = k < column.front_count
            tips[c, k + 1] = (
                front_content(cells, tables, fronts[c][k], layers[c]) if live else np.nan
            )


@entry_kernel
def place_water_tables(first: int, stop: int, model: Model, bases: Array, depths: Array) -> None:
    """Link each last cell to a water table at its column's depth [m], unless that is NaN."""
    columns, _, _, layout, layers, tables = model
    for c in range(first, stop):
        if not np.isnan(depths[c]):
            column, last = columns[c], layout[c][columns[c].cell_count - 1]
            column.base_conductance, column.base_potential = water_table_link(
                tables[layers[c][last.layer].soil], 0.5 * last.thickness, depths[c] - bases[c]
            )


@entry_kernel
def sum_storage(first: int, stop: int, model: Model, storage: Array) -> None:
    """The water [m] in each column's cells and fronts."""
    columns, fronts, stored, layout, layers, _ = model
    for c in range(first, stop):
        water = 0.0
        for i in range(columns[c].cell_count):
            place = layout[c][i]
            water += (layers[c][place.layer].theta_r + stored[c][i].content) * place.thickness
        for k in range(columns[c].front_count):
            water += fronts[c][k].volume
        storage[c] = water
