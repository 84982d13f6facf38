"""Reference evapotranspiration of a day, from temperature alone or from full weather.

In the forms of Allen, Pereira, Raes and Smith (1998), "Crop evapotranspiration" (FAO-56).
"""

from typing import Any, NamedTuple

import numpy as np

from gar_component.support.checks import require
from gar_component.support.units import quantity, to_celsius, to_si
from gar_component.weather.sun import LATENT_HEAT, top_of_atmosphere
from gar_interfaces import Array, InputError


def hargreaves(min_temperature: Any, max_temperature: Any, radiation: Any) -> Any:
    """Estimate a day's reference evapotranspiration from its temperatures.

    This is Hargreaves' equation as FAO-56 gives it, 0.0023 Ra (T + 17.8) √(Tmax − Tmin), where T is
    the mean of the two temperatures in °C. The arguments may be arrays that broadcast together.

    Args:
        min_temperature: The day's lowest temperature, like `"14 degC"`.
        max_temperature: The day's highest temperature.
        radiation: Ra, from `extraterrestrial_radiation`.

    Returns:
        A rate in m/s, for a host to divide between `potential_evaporation` and
            `potential_transpiration`. It is zero where T is below −17.8 °C.

    Raises:
        InputError: A value has the wrong units or range, or the lowest temperature is above the
            highest.
    """
    low = to_celsius(min_temperature, "min_temperature")
    high = to_celsius(max_temperature, "max_temperature")
    sunshine = to_si(radiation, "m/s", "radiation")
    require_broadcast(min_temperature=low, max_temperature=high, radiation=sunshine)
    remedy = "give an air temperature from -100 to 70 degC"
    require(low >= -100.0, "min_temperature", min_temperature, remedy)
    require(high <= 70.0, "max_temperature", max_temperature, remedy)
    require(high >= low, "max_temperature", max_temperature, "give at least min_temperature")
    require(sunshine >= 0.0, "radiation", radiation, "give a rate that is not negative")
    return quantity(hargreaves_rate(low, high, sunshine), "m/s")


def extraterrestrial_radiation(latitude: Any, day_of_year: Any) -> Any:
    """Compute a day's solar radiation at the top of the atmosphere, Ra, for `hargreaves`.

    The arguments may be arrays that broadcast together.

    Args:
        latitude: An angle, like `"37 degree"`. North is positive.
        day_of_year: A number from 1 to 366.

    Returns:
        The radiation as the rate of evaporation that it could sustain, in m/s.

    Raises:
        InputError: A value has the wrong units or range.
    """
    angle, day = to_si(latitude, "radian", "latitude"), to_si(day_of_year, "1", "day_of_year")
    require_broadcast(latitude=angle, day_of_year=day)
    require(abs(angle) <= np.pi / 2 + 1e-12, "latitude", latitude, "give -90 to 90 degree")
    require((day >= 1.0) & (day <= 366.0), "day_of_year", day_of_year, "give 1 to 366")
    return quantity(top_of_atmosphere(angle, day) / LATENT_HEAT, "m/s")


def hargreaves_rate(low: Array, high: Array, sunshine: Array) -> Array:
    """`hargreaves` on plain arrays in °C and m/s."""
    return 0.0023 * sunshine * np.maximum(0.5 * (low + high) + 17.8, 0.0) * np.sqrt(high - low)


class Air(NamedTuple):
    """A day's weather, in the terms of the combination equation."""

    mean: Array  # T [°C]
    slope: Array  # Δ [Pa/K]
    psychrometric: Array  # γ [Pa/K]
    deficit: Array  # D = es − ea [Pa]
    solar: Array  # Rs [W/m²]
    long_wave: Array  # the net loss Rnl [W/m²]


def air_of(
    low: Array, high: Array, vapour: Array | None, solar: Array | None, top: Array, elevation: Array
) -> Air:
    """From temperatures in °C, `vapour` ea in Pa, radiation in W/m² and `elevation` in m.

    Without ea, the dew point is the lowest temperature (equation 48). Without Rs, it is
    0.16 Ra √(Tmax − Tmin), up to that of a clear sky (equation 50).
    """
    mean, clear_sky = 0.5 * (low + high), (0.75 + 2e-5 * elevation) * top
    vapour = saturation_pressure(low) if vapour is None else vapour
    solar = np.minimum(0.16 * top * np.sqrt(high - low), clear_sky) if solar is None else solar
    slope = 4098.0 * saturation_pressure(mean) / np.square(mean + 237.3)
    psychrometric = 0.665e-3 * 101.3e3 * np.exp(5.26 * np.log(1.0 - 0.0065 * elevation / 293.0))
    deficit = np.maximum(0.5 * (saturation_pressure(low) + saturation_pressure(high)) - vapour, 0.0)
    long_wave = _long_wave(low, high, vapour, solar, clear_sky)
    return Air(mean, slope, psychrometric, deficit, solar, long_wave)


def penman_monteith(air: Air, wind: Array) -> Array:
    """ET0 [m/s] of grass: (Δ Rn / λ + γ 900 u (es − ea) / (T + 273)) / (Δ + γ (1 + 0.34 u)).

    That is equation 6, with an albedo of 0.23 and no heat into the soil. The `wind` u is in m/s at
    2 m. A day of net dew gives zero.
    """
    mean, slope, psychrometric, deficit, solar, long_wave = air
    radiative = slope * (0.77 * solar - long_wave) / LATENT_HEAT
    aerodynamic = psychrometric * 900e-6 / 86400.0 * wind * deficit / (mean + 273.0)
    return np.maximum((radiative + aerodynamic) / (slope + psychrometric * (1 + 0.34 * wind)), 0.0)


def temperature_range(solar: Array, top: Array) -> Array:
    """A day's Tmax − Tmin [K], by solving equation 50 for it: Rs = 0.16 Ra √(Tmax − Tmin).

    0.16 is that of inland sites. Rs / Ra is at most that of a clear sky, 0.75, as twilight would
    else give any range near the polar night.
    """
    return np.square(np.minimum(solar / np.maximum(top, 1e-9), 0.75) / 0.16)


def saturation_pressure(celsius: Array) -> Array:
    """e°(T) [Pa], equation 11."""
    return 610.8 * np.exp(17.27 * celsius / (celsius + 237.3))


def wind_at_two_metres(speed: Array, height: Array) -> Array:
    """By the logarithmic profile over grass, equation 47."""
    return speed * 4.87 / np.log(67.8 * height - 5.42)


def _long_wave(low: Array, high: Array, vapour: Array, solar: Array, clear_sky: Array) -> Array:
    """Rnl [W/m²], equation 39.

    Rs / Rso is kept from 0.3 to 1, below which the sky would warm the ground.
    """
    clearness = np.clip(solar / np.maximum(clear_sky, 1e-9), 0.3, 1.0)
    emitted = 0.5 * 5.675e-8 * sum(np.square(np.square(t + 273.16)) for t in (low, high))
    return emitted * (0.34 - 0.14 * np.sqrt(vapour / 1e3)) * (1.35 * clearness - 0.35)


def require_broadcast(**arrays: Array) -> None:
    try:
        np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes are {shapes}; give arrays of one shape.") from None
