"""Warnings of series that are each possible, but contradict one another or the latitude."""

import warnings

import numpy as np

from gar_component.weather.record import DAY, EXTREMES, Record, rows_per_day
from gar_component.weather.reference_et import saturation_pressure
from gar_component.weather.sun import days_of_year, top_of_atmosphere
from gar_interfaces import Array

HUMIDITY = ("vapour_pressure", "dew_point", "vapour_pressure_deficit", "relative_humidity")
_DRIEST = 0.01  # relative humidity; deserts stay above it
_COLD = -20.0  # [°C] below it, a vapour pressure may be rounded to zero
_SLACK = 5.0  # [K] for series that are of different hours, or from different sensors
_LAGS = {
    # days by which each follows the sun
    "solar_radiation": 0,
    "sunshine": 0,
    "potential_evapotranspiration": 10,
    "min_temperature": 30,
    "temperature": 30,
}
_TROPICS = 15.0  # [degree] within it, the rains set the seasons
_FEWEST_DAYS, _CONTRARY = 120, -0.6  # for a correlation with the sun, and one that is too low
_MOST_DAYS = 730  # two years settle it, and a grid's record may be long
_TWILIGHT = 20.0  # [W/m²] that a sensor may show beyond the radiation above the air


def question_humidity(record: Record) -> None:
    """Zero for a missing value, or a wrong unit, gives air that is too dry or too wet to exist."""
    values = record.values
    mean = values.get("temperature", np.full((1, 1), np.nan))
    for name in filter(values.__contains__, HUMIDITY):
        low, high = (values.get(key, mean) for key in EXTREMES)
        given = values[name]
        if name == "relative_humidity":
            odd = given <= _DRIEST
        elif name == "vapour_pressure_deficit":
            odd = given > saturation_pressure(high + _SLACK * (EXTREMES[1] not in values))
        else:
            vapour = saturation_pressure(given) if name == "dew_point" else given
            odd = (vapour <= _DRIEST * saturation_pressure(low)) & (low > _COLD)
            odd |= vapour > saturation_pressure(high + _SLACK)
        if odd.any():
            warnings.warn(
                f"{name} makes the air impossibly dry or wet {record.list_dates(odd)}. Potential "
                "ET is then wrong, so check the unit, or empty the cells that stand for no value "
                "and fill the gaps.",
                stacklevel=2,
            )


def question_latitude(record: Record, latitude: Array) -> None:
    """`latitude` [degree] is (1 or columns, 1). The first series that follows the sun is judged."""
    name = next(filter(record.values.__contains__, _LAGS), None)
    per_day = rows_per_day(record.step)
    if name is None or not (count := min(record.rows // per_day, _MOST_DAYS)):
        return
    rows = record.values[name][:, : count * per_day]
    daily = rows.reshape(len(rows), count, per_day).mean(axis=2)
    elapsed = (np.arange(count) * (record.step * per_day / DAY)).astype(int)
    days = days_of_year(record.start, elapsed[-1] + 1)[elapsed]
    odd = np.zeros((max(len(daily), len(latitude)), 1), bool)
    fault = f"{name} is low in that latitude's summer and high in its winter"
    if elapsed[-1] >= _FEWEST_DAYS:
        northern = _correlation(daily, np.cos(2.0 * np.pi * (days - 172 - _LAGS[name]) / 365.25))
        odd |= (northern * np.sign(latitude) < _CONTRARY) & (abs(latitude) > _TROPICS)
    if name == "solar_radiation" and not odd.any():
        top = top_of_atmosphere(np.radians(latitude), np.arange(367.0))[:, days.astype(int)]
        odd |= (daily > top + _TWILIGHT).mean(axis=1, keepdims=True) > 0.1
        fault = f"on many days {name} is more than reaches the top of the air there"
    if odd.any():
        warnings.warn(
            f"the latitude is {np.broadcast_to(latitude, odd.shape)[odd][0]:g} degree, but "
            f"{fault}; check the latitude, which is negative in the south, and the weather.",
            stacklevel=2,
        )


def _correlation(series: Array, wave: Array) -> Array:
    """(series, 1), over the days that all have. It is zero for one that does not vary."""
    known = ~np.isnan(series).any(axis=0)
    if known.sum() < 2:
        return np.zeros((1, 1))
    series, wave = series[:, known], wave[known] - wave[known].mean()
    series = series - series[:, :1]  # so that a constant is exactly zero
    size = series.std(axis=1) * wave.std() * len(wave)
    return np.asarray(series @ wave / np.where(size > 0.0, size, np.inf))[:, None]
