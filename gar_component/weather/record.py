"""Weather at an even step: as it was measured, and as a run takes it."""

import datetime
import functools
from collections.abc import Collection, Mapping

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.weather.calendars import midnight
from gar_component.weather.sun import Sun
from gar_interfaces import Array

DAY = datetime.timedelta(days=1)
DEMANDS = ("potential_evaporation", "potential_transpiration")
RATES = ("precipitation", "irrigation", *DEMANDS)
GROUND_DEMAND = "ground_demand"
"""The demand on bare ground, where it is not the potential evapotranspiration."""
EXTREMES = ("min_temperature", "max_temperature")
MAX_RATE = 100.0
"""[m/s] Far beyond any weather; it only keeps sums finite."""
_SPANS_LISTED = 30

Stops = NDArray[np.int64]
"""For each output interval, the step after its last."""


def rows_per_day(step: datetime.timedelta) -> int:
    """One, if rows of this step do not divide the day."""
    return 1 if DAY % step else DAY // step


def temperature_series(named: Collection[str], offered: Collection[str]) -> list[str]:
    """The day's extremes, unless the user has named a temperature or one of them is lacking."""
    paired = "temperature" not in named and all(name in offered for name in EXTREMES)
    return [*EXTREMES] if paired else ["temperature"]


def mean_temperature(series: Mapping[str, Array]) -> Array | None:
    """Each row's [°C], if the series have one."""
    if "temperature" in series:
        return series["temperature"]
    low, high = map(series.get, EXTREMES)
    return None if low is None or high is None else 0.5 * (low + high)


@attrs.frozen(eq=False)
class Record:
    """Series by name, as (1 or columns, rows) in the units of their kinds. NaN is missing."""

    start: datetime.datetime
    step: datetime.timedelta
    values: dict[str, Array]
    station: Mapping[str, object] = attrs.Factory(dict)
    """What the source says of keys of `[evapotranspiration]`."""
    zone: datetime.tzinfo | None = None
    """In which its times were written. That may have summer time, which `start` has not."""

    @property
    def rows(self) -> int:
        return int(next(iter(self.values.values())).shape[-1])

    @property
    def supply(self) -> Array:
        """Precipitation and any irrigation [m/s]."""
        return self.values["precipitation"] + self.values.get("irrigation", 0.0)

    @property
    def rows_skipped(self) -> int:
        """The rows of its first day that come before its start."""
        return (self.start - midnight(self.start)) // self.step

    @property
    def utc_offset(self) -> datetime.timedelta | None:
        """Of its clock. A climate model's dates cannot say so, but its hours are in UTC."""
        if isinstance(self.start, datetime.datetime):
            return self.start.utcoffset()
        return datetime.timedelta() if self.step < DAY else None

    def stamp(self, row: int) -> str:
        """A row's start, as a date alone if every row starts at midnight."""
        time = str(self.start + row * self.step)
        return time if self.step % DAY else time.removesuffix(" 00:00:00")

    def list_dates(self, missing: NDArray[np.bool_]) -> str:
        """The rows that are missing in any column, as "in 3 rows: 2024-01-05, … to …"."""
        rows = missing.any(axis=0)
        edges = np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2)
        spans = [
            self.stamp(first) + f" to {self.stamp(stop - 1)}" * (stop - first > 1)
            for first, stop in edges[:_SPANS_LISTED].tolist()
        ]
        if len(edges) > _SPANS_LISTED:
            spans.append(f"and {len(edges) - _SPANS_LISTED} more gaps")
        return f"in {rows.sum()} row{'s' * int(rows.sum() > 1)}: {', '.join(spans)}"


@attrs.frozen(eq=False)
class Weather:
    """What drives a run. Each value holds from its row's time for one step."""

    start: datetime.datetime
    step: datetime.timedelta
    rates: dict[str, Array]
    """By the names of inputs, as (rows,) or (1 or columns, rows). A rate left out is zero."""
    plant_share: Array | None = None
    """(1 or columns, 1 or rows): how much of the rate `potential_evapotranspiration` transpires."""
    sun: Sun | None = None
    """Where daily rows have their demand in the hours of daylight."""
    dead_cover: Array | None = None
    """(1 or columns, rows): the share of that rate which neither plants nor soil get."""
    reported: dict[str, Array] = attrs.Factory(dict)
    """(1 or columns, rows): series that are only for the results."""
    zone: datetime.tzinfo | None = None
    """As in a `Record`."""

    @property
    def rows(self) -> int:
        return int(next(iter(self.rates.values())).shape[-1])

    @property
    def transpires(self) -> bool:
        share = self.plant_share
        return bool(
            np.any(self.rates.get("potential_transpiration", 0.0) if share is None else share)
        )

    @functools.cached_property
    def _every_rate(self) -> dict[str, Array]:
        given = {name: np.atleast_2d(rate) for name, rate in self.rates.items()}
        return dict.fromkeys(RATES, np.zeros((1, self.rows))) | given

    def window(self, rows: slice | NDArray[np.int64]) -> dict[str, Array]:
        """Some rows of every input, as (1 or columns, rows)."""
        rates = {name: rate[:, rows] for name, rate in self._every_rate.items()}
        if (share := self.plant_share) is not None:
            share = share if share.shape[1] == 1 else share[:, rows]
            demand = rates.pop("potential_evapotranspiration")
            rates["potential_transpiration"] = demand * share
            dead = 0.0 if self.dead_cover is None else self.dead_cover[:, rows]
            ground = rates.pop(GROUND_DEMAND, demand)
            rates["potential_evaporation"] = ground * np.maximum(1.0 - share - dead, 0.0)
        return rates
