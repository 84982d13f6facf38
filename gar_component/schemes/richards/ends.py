"""The surface and the base: a given head, a given flux, a resistance to a head, or the weather."""

import math

from gar_component.schemes.richards.nodes import air_entry_level, shift_to
from gar_component.schemes.richards.records import Mesh
from gar_component.soil.flow import water_table_link
from gar_component.soil.tables import ZERO_HEAD, content_at, flow_at, level_at
from gar_component.support.compiling import kernel

_FILM = 1e-9  # [rows] of pond
_AT_BASE = 1e-6  # [m] a water table this little below the base fixes the base's head


@kernel
def open_surface(mesh: Mesh, flood: float) -> None:
    """Set the surface's condition for a call, from the host's `flood` [m] unless that is NaN."""
    settings, ends, top = mesh.settings, mesh.ends, mesh.nodes[0]
    ends.top_head, ends.top_resistance = settings.top_head, settings.top_resistance
    ends.top_flux = settings.top_flux
    if not math.isnan(flood):
        ends.top_head, ends.top_resistance, ends.top_flux = flood, 0.0, math.nan
    top.ponds = math.isnan(ends.top_head) and math.isnan(ends.top_flux)
    if top.ponds:
        top.level = min(top.level, level_at(mesh.column.pond))  # a flood may just have ended
        return
    ends.surface_inflow -= mesh.column.pond
    mesh.column.pond = 0.0
    if ends.top_resistance == 0.0:
        top.level, top.floor = level_at(ends.top_head), 0.0


@kernel
def open_base(mesh: Mesh, water_table_depth: float) -> None:
    """Set the base's condition for a call. The depth [m] is NaN without a water table."""
    settings, ends, gap = mesh.settings, mesh.ends, water_table_depth - mesh.settings.depth
    ends.base_fixed = gap <= _AT_BASE or settings.base_resistance == 0.0
    ends.base_gravity = 1.0 if settings.free_drainage or gap > _AT_BASE else 0.0
    ends.base_flux = ends.base_conductance = ends.base_leakance = 0.0
    if ends.base_fixed:
        _fix_base(mesh, level_at(settings.base_head if math.isnan(gap) else -gap))
    elif gap > _AT_BASE:
        table = mesh.tables[mesh.halves[-1].soil]
        ends.base_conductance, potential = water_table_link(table, 0.0, gap)
        ends.base_flux = -ends.base_conductance * potential
    elif settings.base_resistance > 0.0:
        ends.base_leakance = 1.0 / settings.base_resistance
        ends.base_flux = -ends.base_leakance * settings.base_head
    elif not math.isnan(settings.base_flux):
        ends.base_flux = settings.base_flux


@kernel
def _fix_base(mesh: Mesh, level: float) -> None:
    """Hold the base at a level. One drier than the bound acts across a thin gap instead.

    The flow through that gap is limited like any other, so suction cannot dry the last node.
    """
    ends, node, half = mesh.ends, mesh.nodes[-1], mesh.halves[-1]
    table = mesh.tables[half.soil]
    if content_at(table, level) < half.drainage_floor:
        ends.base_fixed, ends.base_conductance = False, 1.0 / _AT_BASE
        ends.base_flux = -ends.base_conductance * flow_at(table, level)[1]
    else:
        node.level, node.floor = level, 0.0


@kernel
def base_flux(mesh: Mesh) -> float:
    """The flux [m/s] out of a base whose head is not fixed."""
    ends, half = mesh.ends, mesh.halves[-1]
    pulled = ends.base_conductance * half.potential + ends.base_leakance * half.head
    return ends.base_flux + ends.base_gravity * min(half.conductivity, mesh.settings.leak) + pulled


@kernel
def solve_surface(mesh: Mesh, need: float, response: float, dt: float) -> bool:
    """Set the water that enters and the top node's shift, where entered = need + response × shift.

    Returns False if the shift was cut short, so that the two do not yet agree.
    """
    ends, top, half = mesh.ends, mesh.nodes[0], mesh.halves[1]
    ends.offered = dt * (ends.supply - ends.evaporation_demand)
    if ends.top_resistance == 0.0:
        ends.entered, top.shift = need, 0.0
        return True
    if ends.top_resistance > 0.0:
        leak = dt / ends.top_resistance
        top.by_head += leak
        top.shift = (leak * (ends.top_head - half.head) - need) / (
            response + leak * half.head_slope
        )
        ends.entered = need + response * top.shift
        return True
    ends.entered = ends.offered if top.ponds else dt * ends.top_flux
    if top.ponds:
        _limit_weather(mesh, need, response)
    else:
        top.shift = (ends.entered - need) / response
    return top.held_slope > 0.0 or _stop_where_storage_begins(mesh)


@kernel
def _stop_where_storage_begins(mesh: Mesh) -> bool:
    """Keep a saturated surface between air entry and ponding; False if that cut its shift.

    A full column stores nothing between the two, so its linear response has no bound.
    """
    top, wanted = mesh.nodes[0], mesh.nodes[0].shift
    if wanted < 0.0:
        top.shift = max(wanted, shift_to(mesh, 0, air_entry_level(mesh, 0)))
    elif top.ponds and mesh.settings.max_ponding > 0.0:
        top.shift = min(wanted, shift_to(mesh, 0, ZERO_HEAD + _FILM))
    return top.shift == wanted


@kernel
def _limit_weather(mesh: Mesh, need: float, response: float) -> None:
    """The surface takes what is offered, as far as its head stays between critical and ponded."""
    ends, top, offered = mesh.ends, mesh.nodes[0], mesh.ends.offered
    wettest = shift_to(mesh, 0, mesh.settings.pond_level)
    if need + response * wettest < offered:
        ends.entered, top.shift = need + response * wettest, wettest
        return
    if offered < 0.0:
        driest = shift_to(mesh, 0, mesh.settings.critical_level)
        ends.entered = min(max(offered, need + response * driest), 0.0)
    top.shift = (ends.entered - need) / response


@kernel
def book_surface(mesh: Mesh, pond: float, dt: float) -> None:
    """Account for the step's rain and evaporation, given the `pond` [m] that it leaves."""
    ends, column = mesh.ends, mesh.column
    supplied, demanded = ends.supply * dt, ends.evaporation_demand * dt
    refused = ends.offered - ends.entered
    if not mesh.nodes[0].ponds:
        ends.evaporation += demanded
        ends.surface_inflow -= refused
        ends.infiltration += supplied - refused
        return
    ends.evaporation += max(demanded + min(refused, 0.0), 0.0)
    kept = min(pond, mesh.settings.max_ponding)
    runoff = max(refused, 0.0) + (pond - kept)
    ends.runoff += runoff
    ends.infiltration += supplied - runoff - (kept - column.pond)
    column.pond = kept
