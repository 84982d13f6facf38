"""The demand on a cover of plants, and on the ground between them."""

from typing import Any, NamedTuple

import numpy as np

from gar_component.plants.land_cover import read_land_cover
from gar_component.support.checks import require
from gar_component.support.units import quantity, to_celsius, to_si
from gar_component.weather import reference_et
from gar_component.weather.reference_et import Air
from gar_component.weather.sun import LATENT_HEAT
from gar_interfaces import Array

RANGES = {
    # units, least, greatest, and the same in words
    "albedo": ("1", 0.0, 1.0, "the share of the sunlight that is reflected, from 0 to 1"),
    "roughness": ("m", 1e-4, 3.0, 'a roughness length from 0.1 mm to 3 m, like "0.1 m"'),
    "canopy_resistance": ("s/m", 0.0, 1e4, 'a resistance up to 10,000 s/m, like "85 s/m"'),
    "elevation": ("m", -500.0, 9000.0, 'a height above the sea, like "350 m"'),
    "wind_speed": ("m/s", 0.0, 30.0, 'a speed at 2 m, like "2 m/s"'),
}
_ARGUMENTS = RANGES | {
    "min_temperature": ("degC", -100.0, 70.0, "an air temperature from -100 to 70 degC"),
    "max_temperature": ("degC", -100.0, 70.0, "an air temperature from -100 to 70 degC"),
    "radiation": ("m/s", 0.0, 3e-7, "the rate that extraterrestrial_radiation gives"),
    "cover": ("1", 0.0, 1.0, "the share of the ground under green leaves, from 0 to 1"),
    "solar_radiation": ("W/m^2", 0.0, 600.0, 'a day\'s mean, like "20 MJ/m^2/day"'),
    "vapour_pressure": ("Pa", 0.0, 2e4, 'a pressure up to 20 kPa, like "1.2 kPa"'),
}
_HALF_CLOSED = 1500.0  # [Pa]
_BLENDING_HEIGHT = 10.0  # [m] above the plane of displacement, where all covers have one wind
_PRIESTLEY_TAYLOR = 1.26


class PotentialRates(NamedTuple):
    """What `canopy_demand` returns. Both are quantities, named as the component's inputs."""

    potential_evaporation: Any
    potential_transpiration: Any


def canopy_demand(
    min_temperature: Any,
    max_temperature: Any,
    radiation: Any,
    *,
    cover: Any,
    elevation: Any,
    land_cover: str = "GRA",
    solar_radiation: Any = None,
    vapour_pressure: Any = None,
    wind_speed: Any = "2 m/s",
    albedo: Any = None,
    roughness: Any = None,
    canopy_resistance: Any = None,
) -> PotentialRates:
    """Estimate a day's demand on the soil and on the plants, as the method "canopy" does.

    The plants' is Penman and Monteith's, with stomata that close in dry or cold air. The soil's is
    Priestley and Taylor's. All but `land_cover` may be arrays that broadcast together.

    Args:
        min_temperature: The day's lowest temperature, like `"14 degC"`.
        max_temperature: The day's highest temperature.
        radiation: Ra, from `extraterrestrial_radiation`.
        cover: The share of the ground under green leaves.
        elevation: The height above sea level.
        land_cover: An IGBP class, which gives the last three arguments unless you do.
        solar_radiation: The day's mean, like `"20 MJ/m^2/day"`. By default it is estimated from
            the range of temperature.
        vapour_pressure: That of the air. By default the dew point is the lowest temperature.
        wind_speed: The speed at 2 m over short grass.
        albedo: The share of the sunlight that is reflected.
        roughness: The roughness length, about an eighth of the height of low plants.
        canopy_resistance: That of a full cover of leaves in warm and moist air.

    Returns:
        `potential_evaporation` and `potential_transpiration` in m/s, for `set_value`. The first has
            allowed for the shade of the `cover`.

    Raises:
        InputError: A value has the wrong units or range, or the lowest temperature is above the
            highest.
    """
    usual = read_land_cover(land_cover, "land_cover")
    given = {
        "min_temperature": min_temperature,
        "max_temperature": max_temperature,
        "radiation": radiation,
        "cover": cover,
        "elevation": elevation,
        "wind_speed": wind_speed,
    }
    optional = {
        "solar_radiation": solar_radiation,
        "vapour_pressure": vapour_pressure,
        "albedo": albedo,
        "roughness": roughness,
        "canopy_resistance": canopy_resistance,
    }
    given |= {name: value for name, value in optional.items() if value is not None}
    found = {name: _read(value, name) for name, value in given.items()}
    reference_et.require_broadcast(**found)
    low, high, top = found["min_temperature"], found["max_temperature"], found["radiation"]
    require(high >= low, "max_temperature", max_temperature, "give at least min_temperature")
    measured = found.get("vapour_pressure"), found.get("solar_radiation")
    air = reference_et.air_of(low, high, *measured, top * LATENT_HEAT, found["elevation"])
    leaves = (found.get(name, np.array(getattr(usual, name))) for name in list(RANGES)[:3])
    soil, plants = demands(air, found["wind_speed"], *leaves)
    shares = np.broadcast_arrays((1.0 - found["cover"]) * soil, found["cover"] * plants)
    return PotentialRates(*(quantity(np.array(share)[()], "m/s") for share in shares))


def _read(given: Any, name: str) -> Array:
    units, least, greatest, wanted = _ARGUMENTS[name]
    values = to_celsius(given, name) if units == "degC" else to_si(given, units, name)
    require((values >= least) & (values <= greatest), name, given, f"give {wanted}")
    return values


def demands(
    air: Air, wind: Array, albedo: Array, roughness: Array, resistance: Array
) -> tuple[Array, Array]:
    """[m/s] of wet bare ground, and of a full cover of leaves that does not lack water.

        ground:  1.26 Δ Rn / λ / (Δ + γ)
        leaves:  (Δ Rn + ρ cp D / ra) / λ / (Δ + γ (1 + rs / ra))

    The first is from Priestley and Taylor (1972), "On the assessment of surface heat flux and
    evaporation using large-scale parameters". A day of net dew gives zero.
    """
    radiative = air.slope * ((1.0 - albedo) * air.solar - air.long_wave) / LATENT_HEAT
    soil = _PRIESTLEY_TAYLOR * radiative / (air.slope + air.psychrometric)
    conductance = _air_conductance(wind, roughness)
    # ρ cp / λ in the terms of FAO-56, whose 900 goes with an ra of 208 s/m.
    drying = air.psychrometric * (208.0 * 900e-6 / 86400.0) * air.deficit / (air.mean + 273.0)
    stomata = resistance / _opening(air) * conductance
    plants = (radiative + drying * conductance) / (air.slope + air.psychrometric * (1.0 + stomata))
    return np.maximum(soil, 0.0), np.maximum(plants, 0.0)


def _air_conductance(wind: Array, roughness: Array) -> Array:
    """1 / ra [m/s] = κ² u / (ln(z / z0) ln(10 z / z0)), FAO-56's equation 4, at z = 10 m."""
    aloft = wind / reference_et.wind_at_two_metres(np.ones(1), np.array(_BLENDING_HEIGHT)).item()
    heights = _BLENDING_HEIGHT / roughness
    return np.asarray(0.41**2 * aloft / (np.log(heights) * np.log(10.0 * heights)))


def _opening(air: Air) -> Array:
    """Of the stomata, from 0 to 1: (1 − 0.0016 (25 °C − T)²) / (1 + D / 1.5 kPa).

    The response to dry air is from Leuning (1995), "A critical appraisal of a combined
    stomatal-photosynthesis model for C3 plants". That to cold is from Noilhan and Planton (1989),
    "A simple parameterization of land surface processes for meteorological models".
    """
    warmth = np.maximum(1.0 - 0.0016 * np.square(np.maximum(25.0 - air.mean, 0.0)), 1e-4)
    return warmth / (1.0 + air.deficit / _HALF_CLOSED)
