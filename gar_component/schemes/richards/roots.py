"""What roots take from the half cells, and give to them. Both go by the state at a step's start."""

from gar_component.plants.records import Stand
from gar_component.schemes.gar.plants.kinds import credit_kinds, plan_kinds, settle
from gar_component.schemes.gar.plants.lift import lifts, plan_lift, spare_water
from gar_component.schemes.gar.plants.uptake import add_host_demand, any_demand, plan_feddes
from gar_component.schemes.richards.records import Half, Mesh
from gar_component.support.compiling import kernel, large_kernel
from gar_interfaces import Array
from gar_interfaces.scheme import KINDS, RELEASE


@large_kernel
def plan_roots(mesh: Mesh, layer_demand: Array, stand: Stand, dt: float) -> None:
    """Set each half's sink and release for a step of `dt` [s]."""
    settings, halves, demand = mesh.settings, mesh.halves, mesh.ends.transpiration_demand
    for half in halves:
        half.release = 0.0
    plan_feddes(halves, _surplus, settings.stress_head, settings.wilting_head, demand)
    lifting = lifts(stand)
    if lifting:
        for half in halves:
            half.capacity = half.content_slope / half.head_slope
        plan_lift(halves, stand, mesh.tables, demand, dt, lifting)
        for half in halves:
            half.allowance = max(_surplus(half), 0.0)
    if len(stand.kinds):
        plan_kinds(halves, stand, demand, dt)
    if any_demand(layer_demand):  # a host may take all above the bound
        add_host_demand(halves, _surplus, layer_demand)
    elif lifting:
        for half in halves:
            half.allowance = max(spare_water(half, half.content) + half.release, 0.0)


@large_kernel
def book_roots(mesh: Mesh, stand: Stand, dt: float, by_layer: Array) -> None:
    """Book what the roots did in a step that stands."""
    for half in mesh.halves:
        half.uptake += _taken(half, dt)
    if len(stand.kinds):
        for half in mesh.halves:
            settle(half, _taken(half, dt), 0.0)
            by_layer[RELEASE, half.layer] += half.release
        credit_kinds(mesh.halves, stand, by_layer, KINDS)


@kernel
def water_left(half: Half, dt: float) -> float:
    """The water [m] in a half once the roots have had their step."""
    return half.content * half.thickness - _taken(half, dt) + half.release


@kernel
def _surplus(half: Half) -> float:
    return (half.content - half.uptake_floor) * half.thickness + half.release


@kernel
def _taken(half: Half, dt: float) -> float:
    return min(half.sink * dt, half.allowance)
