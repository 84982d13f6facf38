"""Forcing in the one memory layout that the built-in kernels are compiled for."""

import numpy as np

from gar_interfaces import Array, Forcing


def pack_rates(forcing: Forcing) -> Array:
    """(columns, steps, 4): duration, supply, potential evaporation and potential transpiration.

    When all columns share the weather there is one row; a kernel reads row `column % rows`.
    """
    duration, supply = forcing.duration, forcing.supply
    evaporation, transpiration = forcing.potential_evaporation, forcing.potential_transpiration
    if not (
        duration.strides[0]
        or supply.strides[0]
        or evaporation.strides[0]
        or transpiration.strides[0]
    ):
        duration, supply = duration[:1], supply[:1]
        evaporation, transpiration = evaporation[:1], transpiration[:1]
    rates = np.empty((*duration.shape, 4))
    rates[..., 0], rates[..., 1] = duration, supply
    rates[..., 2], rates[..., 3] = evaporation, transpiration
    return rates
