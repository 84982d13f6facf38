"""Hydraulic parameters from what a soil survey gives."""

import functools
from typing import Any

import numpy as np

from gar_component.soil.tables import distinct_rows
from gar_interfaces import Array


def rosetta(sand: Array, clay: Array, bulk_density: Array | None) -> dict[str, Array]:
    """`VanGenuchten` fields from mass fractions of the fine earth, and its density [kg/m³].

    By Rosetta 3: Zhang and Schaap (2017), "Weighted recalibration of the Rosetta pedotransfer model
    with improved estimates of hydraulic parameter distributions and summary statistics". θr and θs
    are the means of its ensemble, and α, n and Ks the geometric means.
    """
    inputs = [100.0 * sand, 100.0 * np.maximum(1.0 - sand - clay, 0.0), 100.0 * clay]
    if bulk_density is not None:
        inputs.append(bulk_density / 1e3)
    soils, which = distinct_rows(np.stack(inputs, axis=1))
    means = [_predict(*soil) for soil in soils.tolist()]
    theta_r, theta_s, alpha, n, ks = np.array(means)[which].T.copy()
    return {
        "theta_r": theta_r,
        "theta_s": theta_s,
        "alpha": 100.0 * 10.0**alpha,
        "n": 10.0**n,
        "ks": 10.0**ks / 8.64e6,
    }


def with_rock(fine_earth: dict[str, Array], rock: Array) -> dict[str, Array]:
    """A curve's fields for the whole soil, of which the volume fraction f is impermeable rock.

    θ is 1 − f times the fine earth's. K is 2 (1 − f) / (2 + f) times, which is Maxwell's result for
    flow around spheres.
    """
    return fine_earth | {
        "theta_r": fine_earth["theta_r"] * (1.0 - rock),
        "theta_s": fine_earth["theta_s"] * (1.0 - rock),
        "ks": fine_earth["ks"] * (2.0 * (1.0 - rock) / (2.0 + rock)),
    }


@functools.lru_cache(maxsize=4096)
def _predict(*soil: float) -> Any:
    """One soil at a time: a matrix product's last bit depends on the size of the batch."""
    return np.concatenate(_model(len(soil) - 1).predict(np.array(soil)), axis=2).mean(axis=0)[0]


@functools.cache
def _model(code: int) -> Any:
    from rosetta import Rosetta

    return Rosetta(3, code)
