"""Kinds of plant and flows for a scheme that has neither, from the water in its layers."""

import numpy as np

from gar_component.schemes.packing import DOWN, KINDS, RELEASE, UP, LayerFluxes
from gar_component.soil.curves import head_at
from gar_interfaces import Array, Site


def ask_layers(site: Site, water_content: Array, demands: Array) -> Array:
    """(columns, plants, layers): what each kind asks of each layer under its `demands` [m/s].

    This is the law of `plants.kinds`, at the layers' mean heads.
    """
    head, asked = head_at(site.curves, water_content), []
    for plant, demand in zip(site.plants, demands.T, strict=True):
        wet, dry = plant.stress_head[:, None], plant.wilting_head[:, None]
        met = np.clip((head - dry) / (wet - dry), 0.0, 1.0) * (water_content > site.uptake_bound)
        weights = plant.layer_share * met
        index = np.maximum(weights.sum(axis=1), plant.compensation)
        asked.append(weights * (demand / index)[:, None])
    return np.stack(asked, axis=1)


def credit_layers(fluxes: LayerFluxes, asked: Array, total: Array) -> None:
    """Divide each layer's uptake as it was `asked` for. The `total` has the host's part too."""
    fluxes.by_layer[:, KINDS:] = fluxes.uptake[:, None] * (asked / (total[:, None] + 1e-300))


def book_net_flows(fluxes: LayerFluxes, gain: Array) -> None:
    """The flow across each base is what came in above it, less each layer's `gain` and uptake."""
    books = fluxes.by_layer
    kept = gain + fluxes.uptake - (books[..., RELEASE, :] if books.shape[-2] > RELEASE else 0.0)
    net = (fluxes.infiltration - fluxes.evaporation)[..., None] - np.cumsum(kept, axis=-1)
    net[..., -1] = fluxes.drainage
    books[..., DOWN, :], books[..., UP, :] = np.maximum(net, 0.0), np.maximum(-net, 0.0)
