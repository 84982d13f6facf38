"""Probes read ice as dry soil, and the model never freezes, so those readings are dropped."""

import contextlib
import datetime
import itertools
import warnings
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case, Forcing
from gar_component.readers.observations import Observations
from gar_component.readers.weather_table import WeatherFile, named_series
from gar_component.weather.record import Record, mean_temperature, temperature_series
from gar_component.weather.storms import DAY
from gar_interfaces import Array, InputError

_ONSET = 5.0  # [K days] of frost before a probe may freeze
_DEEPEST = 150.0  # [K days] of warmth thaw the soil after any winter
_LIQUID = 0.75  # of the water before a frost; cold soil does not dry that far


def without_frozen(seen: Observations, case: Case, frame: Any = None) -> Observations:
    """Less the readings that fell in a frost, and with a warning if there were any."""
    probes = np.flatnonzero(~np.isnan(seen.depths[:, 0]))
    record = _temperatures(case.forcing or Forcing(), frame) if len(probes) else None
    if record is None:
        return seen
    rows = ((seen.opens + 0.5 * seen.span) // record.step.total_seconds()).astype(int)
    cold, values = _in_frost(record)[rows.clip(0, record.rows - 1)], seen.values.copy()
    for i in probes:
        known = np.flatnonzero(~np.isnan(values[:, i]))
        if len(known) and cold[known].all():
            message = f"{seen.names[i]} was read only in frost; check that its soil was not frozen."
            warnings.warn(message, stacklevel=2)
        elif len(known):
            values[known[_fallen(values[known, i], cold[known])], i] = np.nan
    if (dropped := np.isnan(values) & ~np.isnan(seen.values)).any():
        counts = (f"{n} of {name}" for name, n in zip(seen.names, dropped.sum(0), strict=True) if n)
        ends = seen.opens[dropped.any(axis=1)][[0, -1]]
        first, last = ((record.start + datetime.timedelta(seconds=s)).date() for s in ends)
        warnings.warn(
            "probes read frozen soil as dry, so readings that fell in a frost are not used: "
            f"{', '.join(counts)}, between {first} and {last}.",
            stacklevel=2,
        )
    return attrs.evolve(seen, values=values)


def _temperatures(forcing: Forcing, frame: Any) -> Record | None:
    """The weather may have them though the case does not use them, and then with gaps or faults."""
    with warnings.catch_warnings(action="ignore"), contextlib.suppress(InputError):
        file = WeatherFile(forcing, frame=frame)
        return file.read(temperature_series(named_series(forcing), file.offered))
    return None


def _in_frost(record: Record) -> NDArray[np.bool_]:
    """By row, whether the degree-days of frost outweigh those of the warmth since."""
    air = np.nan_to_num(np.ravel(np.asarray(mean_temperature(record.values))))
    changes = (-air * record.step.total_seconds() / DAY).tolist()
    sums = itertools.accumulate(changes, lambda s, c: min(max(s + c, 0.0), _DEEPEST), initial=0.0)
    return np.array(list(sums)[1:]) > _ONSET


def _fallen(readings: Array, cold: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The `cold` readings that are far below the last mild one, or else below the first."""
    mild = np.maximum.accumulate(np.where(cold, cold.argmin(), np.arange(len(cold))))
    return cold & (readings < _LIQUID * readings[mild])
