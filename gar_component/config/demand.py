"""A case's `[evapotranspiration]`: from a record to the demand on the soil and on the plants."""

import functools
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Evapotranspiration
from gar_component.plants import demand as canopy
from gar_component.plants.leaves import LEAF_RANGES, leaves_of
from gar_component.support.checks import choose, require
from gar_component.support.values import against_rows, read_number
from gar_component.weather import reference_et
from gar_component.weather.doubts import HUMIDITY, question_humidity, question_latitude
from gar_component.weather.record import DAY, EXTREMES, Record
from gar_component.weather.sun import (
    LATENT_HEAT,
    Sun,
    daylight_shares,
    days_of_year,
    radiation_from_sunshine,
    sun_path,
    top_of_atmosphere,
)
from gar_interfaces import Array, InputError

PET = "potential_evapotranspiration"
METHODS = ("given", "hargreaves", "fao-56", "canopy")
_CANOPY = ("cover", "leaf_area_index")
RADIATION = ("solar_radiation", "sunshine")
_DEFICIT = "vapour_pressure_deficit"
_MEASURED = {"radiation": RADIATION, "humidity": HUMIDITY}
_RANGES = {
    # units, least, greatest, and the same in words
    "latitude": ("degree", -90.0, 90.0, 'an angle north of the equator, like "39.1 degree"'),
    "longitude": ("degree", -180.0, 360.0, 'an angle east of Greenwich, like "-96.6 degree"'),
    "wind_height": ("m", 0.5, 100.0, 'the height of the anemometer, like "10 m"'),
    "crop_factor": ("1", 0.0, 3.0, "a number from 0 to 3"),
    **LEAF_RANGES,
    **canopy.RANGES,
}


def cover_series(table: Evapotranspiration, named: Collection[str], monthly: bool) -> list[str]:
    """The series that splits the demand, unless a key or the `monthly` leaf area does."""
    wanted = [name for name in _CANOPY if name in named]
    if len(wanted) + monthly + sum(getattr(table, key) is not None for key in _CANOPY) != 1:
        raise InputError(
            "the demand is split by exactly one of cover and leaf_area_index; give one in "
            "[evapotranspiration], like cover = 0.7, by month in [season], or as a series in "
            "[forcing]."
        )
    return wanted


def series_for_demand(
    table: Evapotranspiration, named: Collection[str], offered: Collection[str]
) -> list[str]:
    """The series to read. Where several would serve, one that the user has named comes first."""

    def one_of(*names: str) -> str:
        return next((n for among in (named, offered) for n in names if n in among), names[0])

    if choose(table.method, METHODS, "evapotranspiration.method") == "given":
        return [PET]
    wanted = ["temperature"] if one_of(*EXTREMES, "temperature") == "temperature" else [*EXTREMES]
    if table.method != "hargreaves":
        wanted += [
            one_of(*names) for key, names in _MEASURED.items() if key not in _estimated(table)
        ]
        wanted += ["wind_speed"] if table.wind_speed is None else []
    return wanted


def _estimated(table: Evapotranspiration) -> list[str]:
    given, field = table.estimated, "evapotranspiration.estimated"
    require(isinstance(given, list | tuple), field, given, 'give a list, like ["humidity"]')
    return [choose(name, _MEASURED, f"{field}[{i}]") for i, name in enumerate(given)]


def crossed_extremes(record: Record) -> NDArray[np.bool_]:
    """Where the least temperature is above the greatest; nowhere if the record lacks one."""
    low, high = map(record.values.get, EXTREMES)
    return np.zeros((1, 1), bool) if low is None or high is None else low > high


class Demand:
    """Arrays are (1 or columns, rows or days), and keys are read as they are needed."""

    def __init__(self, table: Evapotranspiration, record: Record, columns: int) -> None:
        self._table, self._record, self._columns = table, record, columns
        for key in _RANGES:
            if getattr(table, key) is not None:
                self._key(key)
        field, computed = "evapotranspiration.daylight", table.method != "given"
        valid = table.daylight is None or isinstance(table.daylight, bool)
        require(valid, field, table.daylight, "give true or false")
        self._in_daylight = (
            computed and record.step < DAY if table.daylight is None else table.daylight
        )
        self._per_day = DAY // record.step
        if computed or self._in_daylight:
            self._require_days("[evapotranspiration]")
        self._skipped = record.rows_skipped
        self.days = -(-(record.rows + self._skipped) // max(self._per_day, 1))
        self.start = record.start - self._skipped * record.step

    def question(self) -> None:
        """Warn of weather that contradicts itself or the latitude."""
        question_humidity(self._record)
        if self._table.latitude is not None or "latitude" in self._record.station:
            question_latitude(self._record, self._key("latitude"))

    def rate(self) -> Array:
        """Potential evapotranspiration [m/s] of each row: the demand on a full cover of plants."""
        record, method = self._record, self._table.method
        if method == "canopy":
            return self._by_daylight(self._of_canopy[1])
        if method == "hargreaves":
            top = self._top() / LATENT_HEAT
            return self._by_daylight(reference_et.hargreaves_rate(*self._extremes(), top))
        if method == "fao-56":
            return self._by_daylight(reference_et.penman_monteith(self._air(), self._wind()))
        if self._in_daylight and self._per_day > 1:
            return self._by_daylight(self._daily(PET).mean(axis=2))
        return self._key("crop_factor") * record.values[PET]

    def ground_rate(self) -> Array | None:
        """The demand [m/s] on bare ground, if it differs from `rate`."""
        return self._by_daylight(self._of_canopy[0]) if self._table.method == "canopy" else None

    def _by_daylight(self, daily: Array) -> Array:
        """Each row's part of a day's rate, times the crop factor."""
        weights = np.ones((1, self.days, self._per_day))
        if self._in_daylight and self._per_day > 1:
            shares = daylight_shares(self._sun(), self.start, self.days, self._per_day)
            weights = self._per_day * shares
        rates = (self._key("crop_factor") * daily)[..., None] * weights
        return rates.reshape(len(rates), -1)[:, self._skipped : self._skipped + self._record.rows]

    def plant_share(self) -> Array:
        """The cover, or by Beer's law 1 − exp(−extinction × leaf area index)."""
        values = self._record.values
        if "cover" in values or self._table.cover is not None:
            return values["cover"] if "cover" in values else self._key("cover")
        leaves = values.get("leaf_area_index")
        return self.cover_of(self._key("leaf_area_index") if leaves is None else leaves)

    def cover_of(self, leaves: Array) -> Array:
        return 1.0 - np.exp(-self._key("extinction") * leaves)

    def leaves_of(self, cover: Array) -> Array:
        return leaves_of(cover, self._key("extinction"))

    def coldest(self) -> Array:
        """Each day's lowest temperature [°C]."""
        values = self._record.values
        if EXTREMES[0] in values:
            return np.asarray(self._daily(EXTREMES[0]).min(axis=2))
        if self._per_day < 4 and not values.keys() & RADIATION:
            raise InputError(
                "[season] needs min_temperature, four rows of temperature a day, or a "
                "solar_radiation that [forcing] names; add one, or give season.leaf_area_index."
            )
        return self._extremes()[0]

    def day_length(self) -> Array:
        """From sunrise to sunset [h]."""
        latitude = np.radians(self._key("latitude"))
        return 24.0 / np.pi * sun_path(latitude, days_of_year(self.start, self.days))[2]

    def day_numbers(self) -> Array:
        """(days,): from 1 to 365. The last day of a leap year counts as the one before it."""
        return np.minimum(days_of_year(self.start, self.days), 365.0)

    def by_day(self, values: Array) -> Array:
        """(1 or columns, days, rows of a day). A broken day at an end is the nearest 24 hours."""
        self._require_days("[season]")
        first = np.arange(self.days) * self._per_day - self._skipped
        rows = first.clip(0, self._record.rows - self._per_day)[:, None] + np.arange(self._per_day)
        return np.asarray(values.take(rows, axis=1))

    def by_row(self, daily: Array) -> Array:
        """Each row with the value of its day."""
        self._require_days("[season]")
        return daily[:, (np.arange(self._record.rows) + self._skipped) // self._per_day]

    def sun_within_rows(self) -> Sun | None:
        """The sun, if the rows are days whose demand the run is to place in their daylight."""
        return self._sun() if self._in_daylight and self._per_day == 1 else None

    @functools.cached_property
    def _of_canopy(self) -> tuple[Array, Array]:
        keys = map(self._key, ("albedo", "roughness", "canopy_resistance"))
        return canopy.demands(self._air(), self._wind(), *keys)

    def _air(self) -> reference_et.Air:
        (low, high), estimated = self._extremes(), _estimated(self._table)
        names = [] if "humidity" in estimated else self._record.values.keys() & HUMIDITY
        mean = {name: self._daily(name).mean(axis=2) for name in names}
        if _DEFICIT in mean:
            mean["vapour_pressure"] = np.maximum(self._saturation(low, high) - mean[_DEFICIT], 0.0)
        vapour = _vapour_pressure(mean, low, high) if mean else None
        solar, top = (None, self._top()) if "radiation" in estimated else self._radiation()
        return reference_et.air_of(low, high, vapour, solar, top, self._key("elevation"))

    def _wind(self) -> Array:
        """At 2 m [m/s]."""
        if "wind_speed" not in self._record.values:
            return self._key("wind_speed")
        speed = self._daily("wind_speed").mean(axis=2)
        return reference_et.wind_at_two_metres(speed, self._key("wind_height"))

    def _top(self) -> Array:
        """Each day's Ra [W/m²]."""
        by_date = top_of_atmosphere(np.radians(self._key("latitude")), np.arange(367.0))
        return by_date.take(days_of_year(self.start, self.days).astype(int), axis=1)

    def _radiation(self) -> tuple[Array, Array]:
        """Each day's Rs and Ra [W/m²]."""
        top, latitude = self._top(), np.radians(self._key("latitude"))
        if "solar_radiation" in self._record.values:
            return np.maximum(self._daily("solar_radiation").mean(axis=2), 0.0), top
        sunshine, day = self._daily("sunshine").mean(axis=2), days_of_year(self.start, self.days)
        return radiation_from_sunshine(sunshine, latitude, day, top), top

    def _saturation(self, low: Array, high: Array) -> Array:
        """The day's mean e°(T) [Pa], from which a deficit is measured row by row."""
        saturated = reference_et.saturation_pressure
        if self._per_day < 4:
            return 0.5 * (saturated(low) + saturated(high))
        names = ["temperature"] if "temperature" in self._record.values else EXTREMES
        return np.asarray(sum(saturated(self._daily(n)).mean(axis=2) for n in names) / len(names))

    def _extremes(self) -> tuple[Array, Array]:
        record = self._record
        if all(name in record.values for name in EXTREMES):
            if (crossed := crossed_extremes(record)).any():
                raise InputError(
                    f"min_temperature is above max_temperature {record.list_dates(crossed)}; "
                    "correct them, or set forcing.swap_extremes = true."
                )
            return self._daily(EXTREMES[0]).min(axis=2), self._daily(EXTREMES[1]).max(axis=2)
        temperature = self._daily("temperature")
        if self._per_day >= 4:
            return temperature.min(axis=2), temperature.max(axis=2)
        remedy = (
            "it needs min_temperature and max_temperature, or four rows a day, so add those, or "
            'give "fao-56" or "canopy", which take a daily mean with measured radiation'
        )
        method, lit = self._table.method, bool(record.values.keys() & RADIATION)
        require(method != "hargreaves" and lit, "evapotranspiration.method", method, remedy)
        mean, span = temperature.mean(axis=2), reference_et.temperature_range(*self._radiation())
        return mean - 0.5 * span, mean + 0.5 * span

    def _daily(self, name: str) -> Array:
        return self.by_day(self._record.values[name])

    def _require_days(self, table: str) -> None:
        record = self._record
        if DAY % record.step or record.rows < self._per_day:
            raise InputError(
                f"the weather has {record.rows} rows that are {record.step} apart; for {table}, "
                "give a day or more of rows that divide the day."
            )

    def _sun(self) -> Sun:
        """A clock with no UTC offset is taken as the sun's."""
        offset, lead = self._record.utc_offset, np.zeros((1, 1))
        if offset is not None:
            lead = 240.0 * self._key("longitude") - offset.total_seconds()
        return Sun(np.radians(self._key("latitude")), lead)

    def _key(self, key: str) -> Array:
        """(1 or columns, 1): from the case, or else from the weather's source."""
        field, given = f"evapotranspiration.{key}", getattr(self._table, key)
        given = self._record.station.get(key) if given is None else given
        if given is None:
            raise InputError(f"{field} is missing; give {_RANGES[key][-1]}.")
        return against_rows(read_number(given, *_RANGES[key], self._columns, field))


def _vapour_pressure(mean: dict[str, Array], low: Array, high: Array) -> Array:
    """ea [Pa] from the daily means that there are: FAO-56's equations 14 and 19."""
    saturated = reference_et.saturation_pressure
    if "relative_humidity" in mean:
        return mean["relative_humidity"] * 0.5 * (saturated(low) + saturated(high))
    return saturated(mean["dew_point"]) if "dew_point" in mean else mean["vapour_pressure"]
