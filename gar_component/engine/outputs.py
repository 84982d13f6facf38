"""Outputs by their names in the variable table, in metres and seconds, the column leading."""

from collections.abc import Callable

import numpy as np

from gar_component.config.site import named_heads
from gar_component.engine.simulation import Simulation
from gar_component.soil.curves import head_at, water_content_at
from gar_component.soil.tables import capillary_length
from gar_component.support.compiling import entry_kernel
from gar_interfaces import VARIABLES, Array, Role

OUTPUT_NAMES = [name for name, variable in VARIABLES.items() if Role.OUTPUT in variable.role]


def read_output(simulation: Simulation, name: str) -> Array:
    """An output of the scheme or the balance. It may be a view of the state.

    Of a history, what changes has the interval in front.
    """
    if name in _DIAGNOSTICS:
        values = simulation.scheme.diagnostic(name)
        return _DIAGNOSTICS[name](simulation) if values is None else values
    return _OUTPUTS[name](simulation)


def _water_content(simulation: Simulation) -> Array:
    site = simulation.site
    means = np.empty(simulation.fluxes.uptake.shape)
    means[...] = simulation.scheme.mean_water_content(site.edges)
    _trim_rounding(means.reshape(-1, *site.theta_r.shape), site.theta_r, site.theta_s)
    return means


@entry_kernel
def _trim_rounding(intervals: Array, theta_r: Array, theta_s: Array) -> None:
    """Only rounding is trimmed: a scheme that truly leaves [θr, θs] must be seen to."""
    for means in intervals:
        for c in range(means.shape[0]):
            for layer in range(means.shape[1]):
                trimmed = min(max(means[c, layer], theta_r[c, layer]), theta_s[c, layer])
                if abs(trimmed - means[c, layer]) < 1e-11:
                    means[c, layer] = trimmed


def water_stress(met: Array, demanded: Array) -> Array:
    """1 − transpiration met / demanded, and 0 without demand."""
    share = np.divide(met, demanded, out=np.ones_like(met), where=demanded > 0)
    stress: Array = np.maximum(1.0 - share, 0.0)
    return stress


def _available_water(simulation: Simulation) -> Array:
    site = simulation.site
    return np.maximum(_water_content(simulation) - site.uptake_bound, 0.0) * site.thickness


def _at_named_head(simulation: Simulation, name: str) -> Array:
    return water_content_at(simulation.site.curves, named_heads(simulation.site.roots)[name])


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
    "pressure_head": lambda run: head_at(run.site.curves, _water_content(run)),
    "available_water": _available_water,
    "layer_thickness": lambda run: run.site.thickness,
    "saturated_water_content": lambda run: run.site.theta_s,
    "field_capacity": lambda run: _at_named_head(run, "field-capacity"),
    "wilting_point": lambda run: _at_named_head(run, "wilting-point"),
    "capillary_length": lambda run: capillary_length(run.site.curves),
    "storage": lambda run: run.scheme.storage(),
    "ponded_depth": lambda run: run.scheme.ponded_depth(),
    "snow": lambda run: run.snow.depth if run.snow else np.zeros(run.site.columns),
    "snowmelt": lambda run: run.snow.melted if run.snow else np.zeros(run.site.columns),
    "added_water": lambda run: run.balance.added_water,
    "balance_error": Simulation.balance_error,
}

# What a scheme may offer, and what stands in when it does not.
_DIAGNOSTICS: dict[str, Callable[[Simulation], Array]] = {
    "surface_water_content": lambda run: _water_content(run)[..., 0],
    "water_table_depth": _base_water_table,
    "front_depth": _no_fronts,
    "front_water_content": _no_fronts,
}
