"""When, within a long step, its rain falls. docs/daily-rain.md has the method and its errors."""

import functools
import warnings
from typing import Any, NamedTuple

import numpy as np

from gar_component.support.checks import require
from gar_component.support.units import quantity, to_si
from gar_interfaces import Array, StormWarning

HOUR, DAY = 3600.0, 86400.0
_SHORTEST_DAY = 23 * HOUR  # when clocks go forward

_RAIN_SHARES = np.array([0.0, 0.5, 0.75, 0.9, 1.0])  # fallen within the nested blocks of a storm
_TIME_TO_PEAK = 3.0 / 8.0


class RainShape(NamedTuple):
    """How the rain of a step falls."""

    pieces: Array
    """(1 or columns, pieces, 2): a duration [s], and a rain rate as a multiple of the mean."""
    storms: int
    """The pieces fill the step when they are run this many times."""


def burst(dt: float, storm_duration: Array) -> RainShape:
    """Rain that falls evenly within each column's `storm_duration` [s], from the step's start."""
    pieces = np.zeros((len(storm_duration), 2, 2))
    pieces[:, 0, 0] = wet = np.minimum(storm_duration, dt)
    pieces[:, 0, 1], pieces[:, 1, 0] = dt / wet, dt - wet
    return RainShape(pieces, 1)


def as_burst(shape: RainShape) -> RainShape:
    """The same storms as even bursts about their peaks, of the duration (∫ i dt)² / ∫ i² dt.

    A storm's shape has drizzle all day, which would keep leaves wet for far too long.
    """
    times, rates = shape.pieces[..., 0], shape.pieces[..., 1]
    whole = times.sum(axis=1)
    wet = np.minimum(whole * whole / (times * rates * rates).sum(axis=1), whole)
    peak = (np.cumsum(times, axis=1) - 0.5 * times)[np.arange(len(times)), rates.argmax(axis=1)]
    before, pieces = np.clip(peak - 0.5 * wet, 0.0, whole - wet), np.zeros((len(times), 3, 2))
    pieces[:, 0, 0], pieces[:, 1, 0], pieces[:, 2, 0] = before, wet, whole - wet - before
    pieces[:, 1, 1] = whole / wet
    return RainShape(pieces, shape.storms)


def site_rain(dt: float, site_duration: Array | None) -> RainShape | None:
    """One storm a day, if the site has a storm duration D [s] and the step is a day or more.

    This is the Chicago storm of Keifer and Chu (1957), "Synthetic storm pattern for drainage
    design": blocks nested about a peak, as wide as makes (∫ i dt)² / ∫ i² dt equal to D.
    """
    if site_duration is None or dt < _SHORTEST_DAY:
        return None
    days = max(round(dt / DAY), 1)
    durations = site_duration if np.ptp(site_duration) else site_duration[:1]
    times = _block_times(np.interp(durations * (days / dt), *_widths_by_duration()))

    order, rain = [3, 2, 1, 0, 1, 2, 3], np.diff(_RAIN_SHARES)
    sides = np.repeat([_TIME_TO_PEAK, 1.0, 1.0 - _TIME_TO_PEAK], [3, 1, 3])
    pieces = np.empty((len(times), len(order), 2))
    pieces[..., 0], pieces[..., 1] = times[:, order] * sides * (dt / days), (rain / times)[:, order]
    return RainShape(pieces, days)


@functools.cache
def _widths_by_duration() -> tuple[Array, Array]:
    """D as a share of the day, and the width that gives it."""
    widths = np.geomspace(1e-5, 1.0, 4096)
    return 1.0 / (np.diff(_RAIN_SHARES) ** 2 / _block_times(widths)).sum(axis=1), widths


def _block_times(width: Array) -> Array:
    """The share of the day that each block adds, where the wettest time t holds rain ∝ t / (t + b).

    That is Talbot's intensity-duration curve. `width` is b / (b + 1 day); at 1 the rain is even.
    """
    reach = width[:, None] * _RAIN_SHARES
    times: Array = np.diff(reach / (1.0 - _RAIN_SHARES + reach))
    return times


def warn_of_even_rain(dt: float, shape: RainShape | None, rain: Array) -> bool:
    """Warn the caller's caller if rain fills a step of a day or more; True if it did."""
    if shape is not None or dt < _SHORTEST_DAY or not rain.any():
        return False
    warnings.warn(
        "each day's rain is spread evenly, which makes far too little runoff; add [storms] with a "
        'duration, like "2 h", which `gar storms` estimates, or set storm_duration. A duration of '
        '"24 h" keeps the rain even.',
        StormWarning,
        stacklevel=3,
    )
    return True


def estimate_storm_duration(rain: Any, step: Any = "1 h") -> Any:
    """A site's `[storms] duration`: Σ(daily total²) / Σ(row²) × `step`.

    `rain` holds whole days of rows, an hour apart or less, along its last axis; other axes are
    sites. It may be depths or rates in any unit or none, as the unit cancels.
    """
    seconds = to_si(step, "s", "step")
    fits = seconds.ndim == 0 and 1.0 <= seconds <= HOUR + 1e-6
    remedy = 'give a record whose rows divide the day and are at most "1 h" apart'
    require(fits and abs(DAY / seconds - np.rint(DAY / seconds)) < 1e-6, "step", step, remedy)
    rows = to_si(getattr(rain, "magnitude", rain), "1", "rain")
    per_day = round(DAY / float(seconds))
    whole = rows.ndim > 0 and rows.size > 0 and rows.shape[-1] % per_day == 0
    remedy = f"give whole days of {per_day} rows, as the last axis"
    require(whole, "rain's shape", rows.shape, remedy)
    require(rows >= 0.0, "rain", rain, "give amounts that are not negative")
    wettest = rows.max(axis=-1, keepdims=True)
    require(wettest[..., 0] > 0.0, "the total rain", 0, "give a record in which it rains")
    rows = rows / wettest
    days = rows.reshape(*rows.shape[:-1], -1, per_day).sum(axis=-1)
    return quantity((days**2).sum(axis=-1) / (rows**2).sum(axis=-1) * (seconds / HOUR), "hour")
