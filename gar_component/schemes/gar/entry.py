"""The kernels that Python calls. Each works through a range of columns, or of a history's rows."""

from collections.abc import MutableSequence, Sequence
from typing import Any

import numpy as np

from gar_component.plants.kinds import DRAW, Kind, Rooting, Stand
from gar_component.schemes.cells import CellLayout
from gar_component.schemes.gar import workspace
from gar_component.schemes.gar.column import run_column
from gar_component.schemes.gar.parts import part_count
from gar_component.schemes.gar.profile import band_means
from gar_component.schemes.gar.records import (
    CELL,
    FACE,
    FRONT_SLOTS,
    LEDGER,
    Column,
    Layer,
    StoredCell,
    StoredFront,
)
from gar_component.schemes.packing import FluxArrays
from gar_component.schemes.steps import PackedRates, cut_steps, interval_count, room_for_steps
from gar_component.soil.flow import water_table_link
from gar_component.soil.tables import Tables
from gar_component.support.compiling import borrowed, entry_kernel
from gar_interfaces import Array

_CACHED_TABLES = 100  # this many stay in the processor's cache by themselves

Model = tuple[
    MutableSequence[Column],
    Sequence[Sequence[StoredFront]],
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
    kinds: Sequence[Sequence[Kind]],
    rooting: Sequence[Sequence[Sequence[Rooting]]],
    rates: PackedRates,
    layer_demand: Array,
    fluxes: FluxArrays,
    by_layer: Array,
) -> None:
    """Run columns `first` to `stop` through `rates`."""
    columns, fronts, stored, layout, layers, tables = borrowed(model)
    infiltration, runoff, evaporation, drainage, uptake, _ = borrowed(fluxes)
    kinds, rooting, layer_demand, by_layer = borrowed((kinds, rooting, layer_demand, by_layer))
    parts = len(layout[0]) + FRONT_SLOTS
    owned: Any = (
        np.zeros(parts, CELL),
        np.zeros(parts + 1, FACE),
        np.zeros((len(kinds[0]), parts), DRAW),
        np.zeros(1, LEDGER),
        room_for_steps(rates),
    )
    space, faces, draws, ledgers, cut = borrowed(owned)
    ledger, rates = ledgers[0], borrowed(rates)
    for c in range(first, stop):
        demands = layer_demand[c], Stand(kinds[c], rooting[c], draws)
        if len(tables) > _CACHED_TABLES:
            n = min(c + 1, stop - 1)
            workspace.prefetch_tables(columns[n], stored[n], layout[n], layers[n], tables)
        row = c
        for interval in range(interval_count(rates)):
            before, row = row, interval * len(layout) + c
            columns[row] = columns[before]
            column, steps = columns[row], cut[: cut_steps(rates, c, interval, cut)]
            workspace.unpack(column, space, stored[before], fronts[before], layout[c], layers[c])
            run_column(column, space, faces, tables, ledger, demands, steps, by_layer[row])
            workspace.pack(space[: part_count(column)], stored[row], fronts[row], uptake[row])
            infiltration[row] += max(ledger.infiltration, 0.0)  # a full column rounds to ±1e-18
            runoff[row] += ledger.runoff
            evaporation[row] += ledger.evaporation
            drainage[row] += ledger.drainage
    owned[3][0].supply = 0.0  # the borrowed arrays must live until here


@entry_kernel
def describe_columns(first: int, stop: int, model: Model, edges: Array, means: Array) -> None:
    """Mean θ between `edges`."""
    columns, fronts, stored, layout, layers, tables = borrowed(model)
    space: Any = np.zeros(len(layout[0]) + FRONT_SLOTS, CELL)
    for row in range(first, stop):
        c = row % len(layout)
        workspace.unpack_profile(
            columns[row], space, stored[row], fronts[row], layout[c], layers[c]
        )
        band_means(space[: part_count(columns[row])], tables, layers[c], edges[c], means[row])


@entry_kernel
def average_layers(first: int, stop: int, model: Model, means: Array) -> None:
    """Mean θ of each layer. Hosts ask for this every day, so the column is not unpacked."""
    columns, fronts, stored, layout, layers, _ = borrowed(model)
    for row in range(first, stop):
        c = row % len(layout)
        i = k = 0
        for layer in range(means.shape[1]):
            water = thickness = 0.0
            while i < columns[row].cell_count and layout[c][i].layer == layer:
                water += stored[row][i].content * layout[c][i].thickness
                thickness += layout[c][i].thickness
                i += 1
            while k < columns[row].front_count and fronts[row][k].cell < i:
                front = fronts[row][k]
                water += (front.content - stored[row][front.cell].content) * front.thickness
                k += 1
            means[row, layer] = layers[c][layer].theta_r + water / (thickness + 1e-300)


@entry_kernel
def describe_fronts(first: int, stop: int, model: Model, depths: Array, thetas: Array) -> None:
    """Each live front's depth [m] and the θ behind it, from the deepest up."""
    columns, fronts, _, layout, layers, _ = borrowed(model)
    for row in range(first, stop):
        c = row % len(layout)
        count, cell, wetted = columns[row].front_count, 0, 0.0
        top = 0.0
        for k in range(count):
            front = fronts[row][k]
            while cell < front.cell:
                top, wetted, cell = top + layout[c][cell].thickness, 0.0, cell + 1
            wetted += front.thickness
            depths[row, count - 1 - k] = top + wetted
            thetas[row, count - 1 - k] = layers[c][layout[c][cell].layer].theta_r + front.content


@entry_kernel
def place_water_tables(first: int, stop: int, model: Model, bases: Array, depths: Array) -> None:
    """Link each last cell to a water table at its column's depth [m], unless that is NaN."""
    columns, _, _, layout, layers, tables = borrowed(model)
    for c in range(first, stop):
        if not np.isnan(depths[c]):
            column, last = columns[c], layout[c][columns[c].cell_count - 1]
            column.base_conductance, column.base_potential = water_table_link(
                tables[layers[c][last.layer].soil], 0.5 * last.thickness, depths[c] - bases[c]
            )
