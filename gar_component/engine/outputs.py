"""Outputs by their names in the variable table, in metres and seconds, the column leading."""

from collections.abc import Callable

import numpy as np

from gar_component.engine.profile import layer_means
from gar_component.engine.simulation import Simulation
from gar_component.forcing.legs import SPARED
from gar_component.processes import OWN_VARIABLES, VARIABLES
from gar_component.soil.curves import head_at
from gar_component.soil.named_points import named_content
from gar_component.soil.tables import capillary_length
from gar_component.support.units import WATER_WEIGHT
from gar_interfaces import Array, Role, SchemeError
from gar_interfaces.scheme import DOWN, UP

OUTPUT_NAMES = [name for name, variable in VARIABLES.items() if Role.OUTPUT in variable.role]
STRESSES = ("water_stress", "plant_stress")
"""These need the demand too, so `stress` gives them."""


def read_output(simulation: Simulation, name: str) -> Array:
    """An output of the scheme, the processes or the balance. It may be a view of the state.

    Of a history, what changes has the interval in front.
    """
    if name in _OUTPUTS:
        return simulation.stack.add(name, _OUTPUTS[name](simulation))
    if name in OWN_VARIABLES:
        return simulation.stack.add(name, np.zeros(simulation.site.columns))
    values: Array | None = simulation.scheme.diagnostic(name)
    if values is not None:
        return values
    if name not in _DIAGNOSTICS:
        raise SchemeError(
            f'scheme "{simulation.name}" declares the output "{name}", but gave none.'
        )
    return _DIAGNOSTICS[name](simulation)


def _water_content(simulation: Simulation) -> Array:
    return layer_means(simulation.scheme, simulation.site, simulation.fluxes.uptake.shape)


def stress(
    name: str,
    met: Array,
    met_by_kind: Array | None,
    spared: Array,
    by_kind: Array,
    by_host: Array | float,
) -> Array:
    """One of `STRESSES`: 1 − met / demanded, and 0 without demand. All are depths of water.

    The kinds' demand counts as far as processes have not `spared` it.
    """
    left = 1.0 - spared / (by_kind.sum(axis=-1) + 1e-300)
    demanded = by_kind * np.where(left > 1e-9, left, 0.0)[..., None]
    if name == "plant_stress" and met_by_kind is not None:
        met = met_by_kind
    else:
        met, demanded = met[..., None], (demanded.sum(axis=-1) + by_host)[..., None]
    share = np.divide(met, demanded, out=np.ones_like(met), where=demanded > 0)
    stresses: Array = np.maximum(1.0 - share, 0.0)
    return stresses if name == "plant_stress" else stresses[..., 0]


def spared_transpiration(simulation: Simulation) -> Array:
    """The potential transpiration [m] that processes met in the last step."""
    return simulation.ledger[..., SPARED]


def _available_water(simulation: Simulation) -> Array:
    site = simulation.site
    return np.maximum(_water_content(simulation) - site.uptake_bound, 0.0) * site.thickness


def _pressure_head(simulation: Simulation) -> Array:
    return head_at(simulation.site.curves, _water_content(simulation))


def _thickness(simulation: Simulation) -> Array:
    site = simulation.site
    return site.thickness if site.in_rock is None else np.where(site.in_rock, 0.0, site.thickness)


def _flow(simulation: Simulation, term: int) -> Array:
    if not simulation.abilities.layer_flows:
        simulation.warn(
            "does not track flows between layers, so these are net flows from each layer's balance."
        )
    flows, rock = simulation.with_flows().by_layer[..., term, :], simulation.site.in_rock
    if rock is None:
        return flows
    last = np.minimum(np.arange(rock.shape[1]), (~rock).sum(axis=1, keepdims=True) - 1)
    return np.take_along_axis(flows, np.broadcast_to(last, flows.shape), axis=-1)


def _plant_uptake(simulation: Simulation) -> Array:
    """A case without [[plants]] has one kind, which takes all."""
    fluxes = simulation.fluxes
    return fluxes.plant_uptake if simulation.site.plants else fluxes.uptake[..., None, :]


def _root_release(simulation: Simulation) -> Array:
    fluxes = simulation.fluxes
    return fluxes.root_release if simulation.site.plants else 0.0 * fluxes.uptake


def _base_water_table(simulation: Simulation) -> Array:
    return simulation.boundaries.get("water_table_depth", simulation.site.water_table_depth)


def _no_fronts(simulation: Simulation) -> Array:
    return np.full((simulation.site.columns, 1), np.nan)


_OUTPUTS: dict[str, Callable[[Simulation], Array]] = {
    "infiltration": lambda run: run.fluxes.infiltration,
    "surface_inflow": lambda run: run.fluxes.surface_inflow,
    "runoff": lambda run: run.fluxes.runoff,
    "evaporation": lambda run: run.fluxes.evaporation,
    "transpiration": lambda run: run.fluxes.uptake.sum(axis=-1),
    "drainage": lambda run: run.fluxes.drainage,
    "uptake": lambda run: run.fluxes.uptake,
    "water_content": _water_content,
    "pressure_head": _pressure_head,
    "water_potential": lambda run: WATER_WEIGHT * _pressure_head(run),
    "available_water": _available_water,
    "layer_thickness": _thickness,
    "saturated_water_content": lambda run: run.site.theta_s,
    "field_capacity": lambda run: named_content("field-capacity", run.site),
    "wilting_point": lambda run: named_content("wilting-point", run.site),
    "capillary_length": lambda run: capillary_length(run.site.curves),
    "storage": lambda run: run.scheme.storage(),
    "ponded_depth": lambda run: run.scheme.ponded_depth(),
    "plant_uptake": _plant_uptake,
    "plant_transpiration": lambda run: _plant_uptake(run).sum(axis=-1),
    "root_release": _root_release,
    "downward_flow": lambda run: _flow(run, DOWN),
    "upward_flow": lambda run: _flow(run, UP),
    "added_water": lambda run: run.balance.added_water,
    "balance_error": Simulation.balance_error,
}

# What a scheme may offer, and what stands in when it does not.
_DIAGNOSTICS: dict[str, Callable[[Simulation], Array]] = {
    "surface_water_content": lambda run: _water_content(run)[..., 0],
    "water_table_depth": _base_water_table,
    "front_depth": _no_fronts,
    "front_water_content": _no_fronts,
    "uncontrolled_time": lambda run: np.zeros(run.site.columns),
}
