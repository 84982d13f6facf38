"""Hydraulic parameters from what a soil survey gives."""

import functools
from typing import Any

import numpy as np

from gar_component.soil.tables import distinct_rows
from gar_interfaces import Array

_INCH_AN_HOUR = 0.0254 / 3600.0
_PARTICLE_DENSITY = 2650.0
_SAXTON_RAWLS = (
    # sand, clay, organic matter [%], sand × organic, clay × organic, sand × clay, and a constant
    (-0.024, 0.487, 0.006, 0.005, -0.013, 0.068, 0.031),
    (-0.251, 0.195, 0.011, 0.006, -0.027, 0.452, 0.299),
    (0.278, 0.034, 0.022, -0.018, -0.027, -0.584, 0.078),
)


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


def cosby(sand: Array, clay: Array) -> dict[str, Array]:
    """`BrooksCorey` fields from mass fractions. With θr = 0 that is Campbell's curve.

    Table 4 of Cosby, Hornberger, Clapp and Ginn (1984), "A statistical exploration of the
    relationships of soil moisture characteristics to the physical properties of soils".
    """
    silt = 1.0 - sand - clay
    return {
        "theta_r": np.zeros(len(sand)),
        "theta_s": 0.505 - 0.142 * sand - 0.037 * clay,
        "air_entry": 0.01 * 10.0 ** (1.54 - 0.95 * sand + 0.63 * silt),
        "pore_size_index": 1.0 / (3.10 - 0.3 * sand + 15.7 * clay),
        "ks": _INCH_AN_HOUR * 10.0 ** (-0.60 + 1.26 * sand - 0.64 * clay),
    }


def cosby_field(sand: Array, clay: Array, bulk_density: Array | None) -> dict[str, Array]:
    """Cosby's curve with its Ks × 10^(sand − 0.4), and the porosity of a density [kg/m³] as θs.

    Cosby's sands stay too wet in the field, and his silts too dry. The factor is tuned on the
    stations of docs/field.md. It brings Ks near the class means of Carsel and Parrish (1988).
    """
    fields = cosby(sand, clay)
    if bulk_density is not None:
        fields["theta_s"] = 1.0 - bulk_density / _PARTICLE_DENSITY
    return fields | {"ks": fields["ks"] * 10.0 ** (sand - 0.4)}


def saxton_rawls(
    sand: Array, clay: Array, organic_matter: Array, bulk_density: Array | None
) -> tuple[Array, Array, Array]:
    """θ at saturation, at −33 kPa and at −1.5 MPa, from mass fractions and a density [kg/m³].

    Equations 1 to 9 of Saxton and Rawls (2006), "Soil water characteristic estimates by texture
    and organic matter for hydrologic solutions".
    """
    organic = 100.0 * organic_matter
    terms = (sand, clay, organic, sand * organic, clay * organic, sand * clay, np.ones(len(sand)))
    dry, moist, drained = (
        functools.reduce(np.add, map(np.multiply, row, terms)) for row in _SAXTON_RAWLS
    )
    wilting_point = 1.14 * dry - 0.02
    field_capacity = moist * (1.283 * moist + 0.626) - 0.015
    theta_s = field_capacity + (1.636 * drained - 0.107) - 0.097 * sand + 0.043
    if bulk_density is None:
        return theta_s, field_capacity, wilting_point
    porosity = 1.0 - bulk_density / _PARTICLE_DENSITY
    return porosity, field_capacity - 0.2 * (theta_s - porosity), wilting_point


def saxton_rawls_ks(theta_s: Array, at_33_kpa: Array, at_1500_kpa: Array) -> Array:
    """Their Ks [m/s] = 1930 (θs − θ33)^(3 − λ) mm/h, with λ the slope of ln θ on ln suction."""
    slope = np.log(at_33_kpa / at_1500_kpa) / np.log(1500.0 / 33.0)
    ks: Array = (1.93 / 3600.0) * (theta_s - at_33_kpa) ** (3.0 - np.minimum(slope, 1.0))
    return ks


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
