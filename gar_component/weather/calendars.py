"""Dates in the real calendar, and in those of climate models.

A start is a `datetime`, or one of cftime's, which adds, subtracts and replaces in the same way.
"""

import datetime

import numpy as np
from numpy.typing import NDArray

from gar_component.weather.storms import DAY
from gar_interfaces import Array

_EQUAL_YEARS = {"360_day": 360, "noleap": 365, "all_leap": 366}  # [days]


def calendar_of(time: datetime.datetime) -> str:
    """By its name in the CF conventions."""
    return str(getattr(time, "calendar", "proleptic_gregorian"))


def midnight(time: datetime.datetime) -> datetime.datetime:
    """The start of its day."""
    return time.replace(hour=0, minute=0, second=0, microsecond=0)


def first_of_month(time: datetime.datetime, months_later: int = 0) -> datetime.datetime:
    """The midnight that begins the time's month, or another."""
    years, month = divmod(time.month - 1 + months_later, 12)
    return midnight(time).replace(year=time.year + years, month=month + 1, day=1)


def real_seconds(start: datetime.datetime, elapsed: Array | float) -> Array:
    """Seconds since 1970 on the start's clock, of times that are `elapsed` [s] after it.

    A model's year is stretched over 1970, so that the sun and the seasons keep their places in it.
    """
    of_year = np.add((start - first_of_month(start, 1 - start.month)).total_seconds(), elapsed)
    if days := _EQUAL_YEARS.get(calendar_of(start)):
        return np.asarray(of_year % (days * DAY) * 365.0 / days)
    return np.asarray(of_year + np.datetime64(start.year - 1970, "Y").astype("M8[s]").astype(float))


def day_count(start: datetime.datetime) -> tuple[float, int]:
    """The days since 1 AD began, and zero; or those of a model's year, and that year's length."""
    if days := _EQUAL_YEARS.get(calendar_of(start)):
        return (start - first_of_month(start, 1 - start.month)).total_seconds() / DAY, days
    return float(real_seconds(start, 0.0)) / DAY + datetime.date(1970, 1, 1).toordinal() - 1, 0


def real_dates(start: datetime.datetime, count: int) -> NDArray[np.datetime64]:
    """The dates of the same, in the middle of each of `count` days that begin at `start`."""
    return (real_seconds(start, DAY * (np.arange(count) + 0.5)) // DAY).astype(int).astype("M8[D]")
