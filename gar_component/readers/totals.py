"""Running totals, as a gauge or a reanalysis keeps them: noticed, and turned into amounts."""

import numpy as np
from numpy.typing import NDArray

from gar_interfaces import Array

_JITTER = 0.1  # a gauge's reading may sag by this share, with heat or wind, and not start anew
_FLOOR = 0.02  # of the greatest value; below it lie offsets and the noise of packed numbers
_FEWEST_ROWS = 10  # above zero, to judge by
_MOST_RESTARTS = 0.2  # of those rows; real rain falls off in a third of them or more


def looks_running(values: Array, per_day: int, expected: bool = False) -> bool:
    """Whether (rows,) values hold or climb for long, and then drop or never do.

    Unless that is `expected`, it takes steps upon steps, or drops at one time of day, as one
    steady storm has neither.
    """
    values = values[~np.isnan(values)]
    values = np.where(values > _FLOOR * values.max(initial=0.0), values, 0.0)
    # Amounts that were spread evenly over several rows count once.
    changes = np.flatnonzero(np.diff(values))
    repeat = max(int(np.gcd.reduce(np.diff(changes))), 1)
    values = values[::repeat]
    wet, change = values[:-1] > 0.0, np.diff(values)
    restarts = _restarts(values[:-1], values[1:])
    if wet.sum() < _FEWEST_ROWS or restarts.sum() > _MOST_RESTARTS * wet.sum():
        return False
    rises, sags = change[change > 0.0].sum(), -change[(change < 0.0) & ~restarts].sum()
    hours = np.flatnonzero(restarts) * repeat % per_day
    daily = per_day > 1 and len(hours) > 1 and not np.ptp(hours)
    return bool(sags < 0.25 * rises and (expected or daily or (wet & (change > 0.0)).sum() > 2))


def amounts(totals: Array, per_day: int) -> Array:
    """What each of (rows,) running totals adds to the one before; the first adds nothing.

    After a restart the total is itself the amount. What fell in a gap comes in the row after it.
    """
    rows, known = np.arange(len(totals)), ~np.isnan(totals)
    daily = _daily_restarts(totals, per_day)
    totals, held = np.where(daily & ~known, 0.0, totals), known | daily
    totals = totals[np.maximum.accumulate(np.where(held, rows, held.argmax()))]
    restarts = daily[1:] if daily.any() else _restarts(totals[:-1], totals[1:])
    unbroken = totals + np.append(0.0, np.cumsum(totals[:-1] * restarts))
    # A reading that sags and recovers adds nothing.
    added = np.diff(np.maximum.accumulate(unbroken), prepend=0.0 if daily[0] else unbroken[0])
    return np.where(known, added, np.nan)


def _restarts(before: Array, after: Array) -> NDArray[np.bool_]:
    return (before > 0.0) & (after < (1.0 - _JITTER) * before)


def _daily_restarts(totals: Array, per_day: int) -> NDArray[np.bool_]:
    """The rows at the time of day when the total starts anew, if it does so every day.

    They are needed, as a restart shows no drop where a wet hour follows a nearly dry day.
    """
    hours = np.arange(len(totals)) % per_day
    drops = np.bincount(hours[1:], _restarts(totals[:-1], totals[1:]), per_day)
    hour = drops.argmax()
    chances = (totals[:-1] > 0.0) & (hours[1:] == hour)
    # A total that stands still at that hour has not started anew.
    against = chances.sum() - drops[hour] + (chances & (np.diff(totals) == 0.0)).sum()
    daily = per_day > 1 and drops[hour] >= against and 2 * drops[hour] > drops.sum()
    return np.asarray((hours == hour) & daily)
