"""Root uptake: the case's roots under Feddes stress, and the host's own demand by layer."""

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Budget, Cell, Cells, Column, Fronts
from gar_component.soil.tables import Tables, head_within, locate
from gar_interfaces import Array


@kernel
def plan_uptake(
    column: Column, cells: Cells, budget: Budget, layer_demand: Array, drawing: bool
) -> None:
    """Set each cell's sink [m/s] and allowance from its `head`; no sink unless `drawing`."""
    _plan_feddes(column, cells, budget.transpiration_demand if drawing else 0.0)
    if budget.host_demand and drawing:
        _add_host_demand(cells, layer_demand)


@kernel
def uptake_at(cell: Cell, shift: float, dt: float) -> float:
    """The water [m] that roots take in `dt` [s], under the stress at a shift from the plan."""
    sink = min(max(cell.sink + cell.sink_slope * shift, 0.0), cell.demand)
    return min(sink * dt, cell.allowance)


@kernel
def _plan_feddes(column: Column, cells: Cells, demand: float) -> None:
    """The share of `demand` [m/s] met is (h − h_wilting) / (h_stress − h_wilting), within [0, 1].

    Feddes, Kowalik and Zaradny (1978), "Simulation of field water use and crop yield".
    """
    wilting_head = column.wilting_head
    per_span = 1.0 / (column.stress_head - wilting_head)
    for cell in cells:
        met = min(max((cell.head - wilting_head) * per_span, 0.0), 1.0)
        cell.demand = demand * cell.root_share
        cell.sink, cell.allowance = cell.demand * met, max(_surplus(cell), 0.0)
        cell.sink_slope = cell.demand * cell.head_slope * per_span if 0.0 < met < 1.0 else 0.0


@kernel
def _add_host_demand(cells: Cells, layer_demand: Array) -> None:
    """The host's demand on a layer [m/s] falls on its cells by their available water.

    It gets no more than the layer as a whole has above the bound, which is what the host sees as
    `available_water`.
    """
    stop = 0
    for layer in range(len(layer_demand)):
        first, available, surplus = stop, 1e-100, 0.0
        while stop < len(cells) and cells[stop].layer == layer:
            available += cells[stop].allowance
            surplus += _surplus(cells[stop])
            stop += 1
        if layer_demand[layer] > 0.0:
            for i in range(first, stop):
                share = cells[i].allowance / available
                cells[i].sink += share * layer_demand[layer]
                cells[i].demand += share * layer_demand[layer]
                cells[i].allowance = share * max(surplus, 0.0)


@kernel
def draw_under_fronts(
    column: Column,
    cells: Cells,
    tables: Tables,
    fronts: Fronts,
    budget: Budget,
    layer_demand: Array,
    dt: float,
) -> float:
    """Meet the demand over `dt`, from the fronts first. Returns the share of their water taken."""
    for cell in cells:
        row, share = locate(tables[cell.soil], cell.content + cell.front_water, cell.row)
        cell.head, cell.head_slope = head_within(row, share)
    plan_uptake(column, cells, budget, layer_demand, True)
    drawn = volume = 0.0
    for k in range(column.front_count):
        volume += fronts[k].volume
    for cell in cells:
        wanted = uptake_at(cell, 0.0, dt)
        from_fronts = min(wanted, cell.front_water * cell.thickness, volume - drawn)
        from_cell = min((wanted - from_fronts) * cell.per_thickness, cell.content)
        cell.content -= from_cell
        cell.uptake += from_fronts + from_cell * cell.thickness
        cell.front_water = 0.0
        drawn += from_fronts
    share = min(drawn / volume, 1.0) if drawn > 0.0 else 0.0
    for k in range(column.front_count):
        fronts[k].volume *= 1.0 - share
    return share


@kernel
def _surplus(cell: Cell) -> float:
    """Water [m] above the uptake bound, the fronts' included; negative below it."""
    return (cell.content + cell.front_water - cell.uptake_floor) * cell.thickness
