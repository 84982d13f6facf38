"""The sun's path, as in Allen, Pereira, Raes and Smith (1998), "Crop evapotranspiration"."""

import datetime
from typing import NamedTuple

import numpy as np

from gar_component.weather.calendars import real_dates
from gar_interfaces import Array

_SOLAR_CONSTANT = 0.0820e6 / 60.0  # [W/m²]
LATENT_HEAT = 2.45e9  # [J/m³]


class Sun(NamedTuple):
    """Where a record's clock is. Arrays are (1 or columns, 1)."""

    latitude: Array  # [rad]
    lead: Array  # [s] of mean solar time over the clock


def sun_path(latitude: Array, day_of_year: Array) -> tuple[Array, Array, Array]:
    """a and b of the sine of the sun's height, a + b cos ω, and the hour angle ω of sunset."""
    declination = 0.409 * np.sin(2.0 * np.pi * day_of_year / 365.0 - 1.39)
    # In polar day and night the sun does not cross the horizon.
    sunset = np.arccos(np.clip(-np.tan(latitude) * np.tan(declination), -1.0, 1.0))
    return np.sin(latitude) * np.sin(declination), np.cos(latitude) * np.cos(declination), sunset


def top_of_atmosphere(latitude: Array, day_of_year: Array) -> Array:
    """Ra [W/m²], as the day's mean: S dr (a ωs + b sin ωs) / π."""
    a, b, sunset = sun_path(latitude, day_of_year)
    nearness = 1.0 + 0.033 * np.cos(2.0 * np.pi * day_of_year / 365.0)
    return _SOLAR_CONSTANT / np.pi * nearness * (a * sunset + b * np.sin(sunset))


def radiation_from_sunshine(
    sunshine: Array,
    latitude: Array,
    day_of_year: Array,
    top: Array,
    a: float = 0.25,
    b: float = 0.5,
) -> Array:
    """Rs [W/m²] by Ångström's formula, (a + b n / N) Ra.

    `sunshine` n is a share of 24 hours, and `top` is Ra [W/m²].
    """
    day_length = np.maximum(sun_path(latitude, day_of_year)[2] / np.pi, 1e-9)
    sunny = np.minimum(sunshine / day_length, 1.0)
    return (a + b * sunny) * top


def days_of_year(start: datetime.datetime, count: int) -> Array:
    """From 1 to 366, in the middle of each of `count` days that begin at `start`."""
    dates = real_dates(start, count)
    days: Array = (dates - dates.astype("M8[Y]")).astype(float)
    return days + 1.0


def daylight_shares(sun: Sun, start: datetime.datetime, days: int, parts: int) -> Array:
    """(1 or columns, days, parts): the share of a day's sunshine in each of its equal parts.

    The first day begins at `start`. A day of polar night is shared evenly.
    """
    day = days_of_year(start, days)
    a, b, sunset = (value[..., None] for value in sun_path(sun.latitude, day))
    clock = 3600.0 * start.hour + 60.0 * start.minute + 86400.0 * np.arange(parts + 1) / parts
    angle = 2.0 * np.pi * ((clock + sun.lead[..., None]) / 86400.0 - 0.5)
    turns = np.rint(angle / (2.0 * np.pi))
    lit = np.clip(angle - 2.0 * np.pi * turns, -sunset, sunset)
    so_far = a * lit + b * np.sin(lit) + turns * 2.0 * (a * sunset + b * np.sin(sunset))
    sunshine = np.maximum(np.diff(so_far), 0.0)
    total = sunshine.sum(axis=-1, keepdims=True)
    shares = np.full(sunshine.shape, 1.0 / parts)
    np.divide(sunshine, total, out=shares, where=total > 1e-12)
    return shares
