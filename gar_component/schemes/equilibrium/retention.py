"""Retention curves as chains of Brooks-Corey pieces, which integrate in closed form.

A Brooks-Corey soil is met exactly, as the chain starts at its air entry.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.soil.curves import OVEN_DRY_HEAD, air_entry
from gar_component.soil.tables import distinct_soils
from gar_component.support.compiling import kernel, record_dtype
from gar_interfaces import Curve

DEEPEST = -OVEN_DRY_HEAD
_PIECES = 256
_LEAST_ENTRY = 1e-5  # [m]


class Piece:
    """From its suction ψᵢ to the next, s = sᵢ (ψᵢ / ψ)^λ."""

    log_suction: float
    suction: float
    saturation: float
    index: float  # λ
    integral: float  # ∫ s dψ from zero to ψᵢ [m]


Chain = Sequence[Piece]


def chain_soils(curves: Sequence[Curve]) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """Chains of the distinct soils, and each (column, layer)'s index into them."""
    batches, soils = distinct_soils(curves)
    chains = np.zeros((soils.max() + 1, _PIECES), record_dtype(Piece))
    for batch, curve in batches:
        entry = np.maximum(air_entry(curve), _LEAST_ENTRY)
        stride = np.log(DEEPEST / entry) / _PIECES
        logs = np.log(entry) + stride * np.arange(_PIECES + 1)[:, None]
        suction = np.exp(logs)
        saturation = np.maximum(curve.saturation(-suction), 1e-200)
        saturation[0] = 1.0
        index = -np.diff(np.log(saturation), axis=0) / stride
        rise = 1.0 - index + 1e-100
        gain = (saturation * suction)[:-1] * np.expm1(rise * stride) / rise
        chain = chains[batch]
        chain["log_suction"], chain["suction"] = logs[:-1].T, suction[:-1].T
        chain["saturation"], chain["index"] = saturation[:-1].T, index.T
        chain["integral"] = np.cumsum(np.vstack([suction[:1], gain[:-1]]), axis=0).T
    return chains, soils


@kernel
def retained(chain: Chain, suction: float) -> tuple[float, float, float]:
    """s at a suction [m], ∫ s dψ from zero to there [m], and the local λ."""
    if suction <= chain[0].suction:
        return 1.0, suction, 0.0
    log_suction, start = math.log(suction), chain[0].log_suction
    piece = chain[min(int((log_suction - start) / (chain[1].log_suction - start)), _PIECES - 1)]
    rise = 1.0 - piece.index + 1e-100
    growth = math.expm1(rise * (log_suction - piece.log_suction))
    moment = piece.saturation * piece.suction
    return moment * (1.0 + growth) / suction, piece.integral + moment * growth / rise, piece.index
