"""What a series may hold. Tables and grids keep the same rules."""

import datetime
import warnings
from collections.abc import Callable

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.demand import PET
from gar_component.config.sections import Series
from gar_component.readers.series import KINDS, WATER, Conversion, as_written, conversion
from gar_component.readers.text.numbers import is_code
from gar_component.readers.totals import amounts, looks_running
from gar_component.support.checks import refuse, require
from gar_component.support.units import to_si
from gar_component.weather.record import DAY, DEMANDS, Record, rows_per_day
from gar_interfaces import Array, InputError

_DEMANDS = (*DEMANDS, PET)
_NOISE = 0.05e-3  # [m] in a row: a gauge would round it to zero
_ROUNDING = 1e-4  # of the range of any other series
_DEW = 1e-3  # [m] in a row: no night brings this much
_FROST = 0.5e-3  # [m] a day, on average, is more than an ice sheet gains from the air
_BRIGHTEST_DAY = 600.0  # [W/m²]; above the air, a pole has 560 at midsummer

WITHOUT_DAYLIGHT = "is a mean over the hours of daylight; add Daymet's dayl, the length of those"

Place = Callable[[int], str]
"""From an index into some numbers, flattened, to where the user finds that one."""


def is_as_measured(series: Series, units: object) -> bool:
    """Whether radiation is still a flux, which the user has not scaled or made a total."""
    return "w" in str(series.units or units).lower() and np.array_equal(series.scale, 1.0)


@attrs.frozen
class Rule:
    """How one series' numbers become values in the units of its kind."""

    name: str
    convert: Conversion
    step: datetime.timedelta
    accumulated: bool | None
    """None if the user has not said."""
    scale: float
    """The user's, which is a part of `convert`."""
    labelled_running: bool = False
    """The source's labels say that it is accumulated over some time."""

    @classmethod
    def of(
        cls, name: str, series: Series, units: str, step: datetime.timedelta, field: str
    ) -> "Rule":
        """`field` is where the `units` come from."""
        key, kind = f"forcing.{name}", KINDS[name]
        scale, signed = to_si(series.scale, "1", f"{key}.scale"), name in _DEMANDS
        valid = scale.ndim == 0 and (signed or scale >= 0.0)
        remedy = "give one number" + " that is not negative" * (not signed)
        require(valid, f"{key}.scale", series.scale, remedy)
        given = series.accumulated
        valid = given is None or (isinstance(given, bool) and kind.summed is not None)
        remedy = "give true or false" if kind.summed else f"remove it, as {name} is not a total"
        require(valid, f"{key}.accumulated", given, remedy)
        convert = conversion(kind, units, step.total_seconds(), field, float(scale))
        return cls(name, convert, step, given, float(scale))

    def is_missing(self, numbers: Array) -> NDArray[np.bool_]:
        """NaN, and -999 and its like unless they can be values: -99 tenths of a degree."""
        kind, values = KINDS[self.name], self.convert(numbers)
        high = 0.9 / self.step.total_seconds() if kind is WATER else kind.high
        lowest = -99.5 if kind.units == "degC" and self.convert.factor < 0.5 else -99.0
        large = (numbers >= (9999.0 if self.accumulated else 99.0)) & (abs(values) > high)
        return np.isnan(numbers) | is_code(numbers, large | (numbers <= lowest))

    def over_whole_day(self, means: Array, lit: Array) -> Array:
        """Means over daylight, as means over a day of which the share `lit` has daylight.

        They are NaN where either is missing, as a code would not be known after the product.
        """
        return np.where(self.is_missing(means) | (lit < 0.0), np.nan, means * lit)

    def screen(self, numbers: Array, place: Place, if_missing: str) -> Array:
        """(1 or columns, rows) values, or an error. Running totals are left for `undo_totals`."""
        values = np.where(self.is_missing(numbers), np.nan, self.convert(numbers))
        remedy = f"check it and its units, or {if_missing}"
        if self.accumulated is None and self._is_running(values):
            advice = f"set forcing.{self.name}.accumulated to true if it is one, and else to false"
            message = f"{self.name} rises or stays level for long, like a running total; {advice}."
            if self.labelled_running:
                raise InputError(message)
            warnings.warn(message, stacklevel=2)
            remedy = f"it may be a running total, so {advice}, or {if_missing}"
        if self.name in _DEMANDS:
            self._require_upward(values)
        self._require_possible(values, numbers, place, remedy, bool(self.accumulated))
        return self._without_noise(values)

    def undo_totals(self, record: Record) -> Array:
        """The series' values in a whole record, as the rates of single rows."""
        values = record.values[self.name]
        if not self.accumulated:
            return values
        values = np.array([amounts(totals, rows_per_day(self.step)) for totals in values])
        written, units = as_written(self.name, values, self.step), KINDS[self.name].written

        def place(index: int) -> str:
            return f"the rise of {self.name} at {record.stamp(index % record.rows)} [{units}]"

        self._require_possible(values, written, place, "check the total and its units")
        return values

    def _is_running(self, values: Array) -> bool:
        """From day to day, demand and sunshine may well climb for weeks."""
        supplied = KINDS[self.name] is WATER and self.name not in _DEMANDS
        if not (supplied or (KINDS[self.name].summed and self.step < DAY)):
            return False
        wettest = values[np.nansum(values, axis=1).argmax()]
        return looks_running(wettest, rows_per_day(self.step), self.labelled_running)

    def _require_upward(self, values: Array) -> None:
        """Where the user has turned the sign, a little net frost is no mark of a mistake."""
        least = -(_FROST if self.scale < 0.0 else 1e-3 * _NOISE) / DAY.total_seconds()
        below = np.count_nonzero(values < least, axis=1)
        if ((below > 1) & (np.nansum(values - least, axis=1) < 0.0)).any():
            key, fault = f"forcing.{self.name}", f"{self.name} is negative on average"
            require(self.scale > 0.0, f"{key}.scale", self.scale, f"{fault}, so check that sign")
            turning = f'{key} = {{ column = "NAME", scale = -1 }}'
            raise InputError(f"{fault}; if it is counted downward, as in ERA5, give {turning}.")

    def _require_possible(
        self, values: Array, numbers: Array, place: Place, remedy: str, running: bool = False
    ) -> None:
        low, high = self._limits()
        too_high = values > (np.inf if running else high)
        if (outside := (values < low) | too_high | np.isinf(values)).any():
            index = int(outside.argmax())
            if too_high.flat[index] and KINDS[self.name].summed:
                remedy = f"that is more than has ever been measured in that time, so {remedy}"
            raise refuse(place(index), f"{numbers.flat[index]:g}", remedy)

    def _limits(self) -> tuple[float, float]:
        kind, seconds = KINDS[self.name], self.step.total_seconds()
        days = self.step / DAY
        if self.name == "precipitation":
            # The world's record falls lie under 422 mm × (hours)^0.475.
            most = 0.422 * (24.0 * min(days, 1.0)) ** 0.475 * max(days, 1.0)
            return -_NOISE / seconds, most / seconds
        if self.name in _DEMANDS:
            # What a model counts downward is condensation, however much it is.
            low = -np.inf if self.scale < 0.0 else -0.999 * _DEW / seconds
            return low, max(0.1 * days, 0.02) / seconds
        if kind is WATER:
            return -_NOISE / seconds, 10.0 * max(days, 1.0) / seconds
        if self.name == "solar_radiation":
            return kind.low, _BRIGHTEST_DAY if days >= 1.0 else kind.high
        margin = _ROUNDING * (kind.high - kind.low)
        return kind.low - margin, kind.high + margin

    def _without_noise(self, values: Array) -> Array:
        kind = KINDS[self.name]
        if kind is WATER and (values < 0.0).any():
            cause = "dew or rounding" if self.name in _DEMANDS else "rounding"
            fault = f"{self.name} is a little below zero in places, by {cause}"
            warnings.warn(f"{fault}; it counts as zero.", stacklevel=3)
        return np.clip(values, kind.low, None if self.accumulated else kind.high)
