"""Root uptake from the cells: the case's roots under stress, and the host's own demand."""

import math

from gar_component.plants.records import Stand
from gar_component.schemes.gar.darcy import DRY_EDGE
from gar_component.schemes.gar.plants.kinds import credit_kinds, plan_kinds, settle
from gar_component.schemes.gar.plants.lift import lifts, plan_lift, spare_water
from gar_component.schemes.gar.plants.uptake import add_host_demand
from gar_component.schemes.gar.records import Cell, Cells, Column
from gar_component.soil.tables import Tables
from gar_component.support.compiling import kernel, large_kernel
from gar_component.support.compiling.lanes import add_at, some, where
from gar_interfaces import Array
from gar_interfaces.scheme import KINDS, RELEASE

_RESERVE = 3 * 86400.0  # [s] a cell that cannot meet the host's demand this long is running dry
_TWICE_THE_SUCTION = 8  # rows of the tables
_LEAST_REACH = 0.05


@large_kernel
def plan_stand(column: Column, cells: Cells, stand: Stand, tables: Tables, due: bool) -> None:
    """Plan the kinds' uptake and lift, in the columns where that is `due`.

    Lifted water changes the contents but not the trial state. The solve then takes it as a source
    that lasts through the step.
    """
    demand, dt, lifting = column.transpiration_demand, column.dt, due & lifts(stand)
    if some(lifting):
        for i in range(len(cells)):
            cell = cells[i]
            cell.capacity = where(cell.saturated, 0.0, 1.0 / (cell.per_span * cell.head_slope))
        plan_lift(cells, stand, tables, demand, dt, lifting)
        for i in range(len(cells)):
            cell = cells[i]
            cell.content += cell.release / (cell.thickness + 1e-300)
            cell.surplus += cell.release
            cell.allowance = max(cell.surplus, 0.0)
    plan_kinds(cells, stand, demand, dt)
    sparing = lifting & (not column.host_demand)  # a host may take all above the bound
    if some(sparing):
        for i in range(len(cells)):
            cell = cells[i]
            cell.surplus = where(sparing, spare_water(cell, cell.content), cell.surplus)
            cell.allowance = max(cell.surplus, 0.0)


@kernel
def undo_lift(cells: Cells) -> None:
    """For a step that is to be tried again."""
    for i in range(len(cells)):
        cell = cells[i]
        cell.content = max(cell.content - cell.release / (cell.thickness + 1e-300), 0.0)


@large_kernel
def book_stand(cells: Cells, count: int, stand: Stand, by_layer: Array) -> None:
    """Credit each kind with its uptake from `count` cells, and each layer with the lift."""
    lifting = lifts(stand)
    for i in range(len(cells)):
        cell = cells[i]
        rise = where(cell.sink_slope > 0.0, cell.shift * cell.head_slope, 0.0)
        settle(cell, where(i < count, cell.taken, 0.0), rise)
        if some(lifting):
            add_at(by_layer[RELEASE], cell.layer, where(lifting & (i < count), cell.release, 0.0))
    credit_kinds(cells, stand, by_layer, KINDS)


@large_kernel
def plan_host_uptake(cells: Cells, count: int, layer_demand: Array) -> None:
    """Add the host's demand to the plan. Water that arrives is the host's from the next step."""
    add_host_demand(cells, _surplus, layer_demand)
    for i in range(len(cells)):
        cell, asked = cells[i], layer_demand[cells[i].layer] > 0.0
        cell.surplus = where(asked, -math.inf, cell.surplus)
        if i + 1 < len(cells):
            _shorten_rise(cell, cells[i + 1], asked & (i + 1 < count) & (not cell.front))


@kernel
def _shorten_rise(cell: Cell, below: Cell, asked: bool) -> None:
    """Water that rises into a cell that the host has dried is taken at once, at its base."""
    dried = (below.row > cell.row + _TWICE_THE_SUCTION) & (cell.demand != 0.0)
    reserve = where(dried, min(cell.allowance / (_RESERVE * cell.demand + 1e-300), 1.0), 1.0)
    cell.to_base = where(asked, 0.5 * cell.thickness * max(reserve, _LEAST_REACH), cell.to_base)
    reach = (DRY_EDGE + (0.5 - DRY_EDGE) * reserve) * below.thickness
    below.to_top = where(asked & (not below.front), reach, below.to_top)


@kernel
def uptake_at(cell: Cell, inflow: float, dt: float) -> float:
    """The water [m] that roots take in `dt` [s], at the cell's shift and net `inflow` [m]."""
    sink = min(max(cell.sink + cell.sink_slope * cell.shift, 0.0), cell.demand)
    return min(sink * dt, max(cell.allowance, cell.surplus + inflow))


@kernel
def _surplus(cell: Cell) -> float:
    return cell.surplus
