"""Missing values and crossed extremes: an error with their dates, or the user's pick of repair."""

import warnings

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.demand import crossed_extremes
from gar_component.config.sections import Forcing
from gar_component.readers.series import KINDS, WATER
from gar_component.support.checks import choose, require
from gar_component.weather.record import DAY, EXTREMES, Record, rows_per_day
from gar_interfaces import Array, InputError

FILLS = ("interpolate", "seasonal", "zero")
_SUPPLIES = ("precipitation", "irrigation")
# These are slow to change, and seldom measured daily.
_SURVEYED = ("cover", "leaf_area_index", "litter_cover")


def close_gaps(record: Record, fill: str | None, key: str, note: str = "") -> Record:
    """The record with no NaN. Whatever the fill, a gap in rain or irrigation is dry.

    `key` is where the user picks the fill, and `note` ends the error if there is none.
    """
    if fill is not None:
        choose(fill, FILLS, key)
    values, reports = _complete_sparse(record, fill)
    gaps = {name: np.isnan(series) for name, series in values.items()}
    gaps = {name: missing for name, missing in gaps.items() if missing.any()}
    if gaps and fill is None:
        faults = "; ".join(f"{name} is missing {record.list_dates(gaps[name])}" for name in gaps)
        raise InputError(
            f'{faults}. Add the values, or set {key} to "interpolate", "seasonal" or "zero", each '
            f"of which takes missing rain as zero.{note}"
        )
    for name, missing in gaps.items():
        method = "zero" if name in _SUPPLIES else str(fill)
        if missing.mean(axis=1).max() > 0.5:
            raise InputError(
                f"{name} is missing {record.list_dates(missing)}; that is over half of the "
                "record and too much to fill, so check the dates or shorten the file."
            )
        values[name] = np.array([_fill(row, method, name, record) for row in values[name]])
        if (left := np.isnan(values[name])).any():
            raise InputError(
                f'{key} is "{fill}", which has no value for {name} {record.list_dates(left)}; '
                "choose another, or add the values."
            )
        reports.append(f'{name} is filled by "{method}" {record.list_dates(missing)}.')
    for report in reports:
        warnings.warn(report, stacklevel=2)
    return attrs.evolve(record, values=values)


def swap_extremes(record: Record, forcing: Forcing | None) -> tuple[Record, NDArray[np.intp] | int]:
    """The record repaired as `forcing.swap_extremes` asks, and the rows changed in each column."""
    asked = forcing and forcing.swap_extremes
    valid = asked is None or isinstance(asked, bool)
    require(valid, "forcing.swap_extremes", asked, "give true or false")
    if not asked or not (crossed := crossed_extremes(record)).any():
        return record, 0
    dates, (low, high) = record.list_dates(crossed), (record.values[name] for name in EXTREMES)
    warnings.warn(f"min_temperature and max_temperature are swapped {dates}.", stacklevel=2)
    ordered = np.where(crossed, high, low), np.where(crossed, low, high)
    values = record.values | dict(zip(EXTREMES, ordered, strict=True))
    return attrs.evolve(record, values=values), crossed.sum(axis=1)


def _complete_sparse(record: Record, fill: str | None) -> tuple[dict[str, Array], list[str]]:
    """Complete the series that are given only now and then. A few gaps are left to a `fill`."""
    values, reports, rows = dict(record.values), [], np.arange(record.rows)
    blank = np.isnan(values.get("irrigation", np.zeros((1, 1))))
    if (blank.mean(axis=1) > 0.5).any():
        values["irrigation"] = np.where(blank, 0.0, values["irrigation"])
        reports.append("irrigation is blank in most rows, which are taken as zero.")
    for name in filter(values.__contains__, _SURVEYED):
        known = ~np.isnan(values[name])
        sparse = known.any(axis=1) & (known.mean(axis=1) < (1.0 if fill is None else 0.5))
        if sparse.any():
            values[name], longest = np.array(values[name]), 0
            for series, given in ((values[name][c], known[c]) for c in np.flatnonzero(sparse)):
                series[:] = np.interp(rows, rows[given], series[given])
                longest = max(longest, np.diff(np.r_[0, rows[given], rows[-1]]).max())
            reports.append(
                f"{name} is interpolated between the rows that give it, and held before the first "
                f"and after the last; the longest span is {longest * record.step / DAY:.4g} days."
            )
    return values, reports


def _fill(values: Array, method: str, name: str, record: Record) -> Array:
    """A row is filled from others at its time of day, so that nights stay nights."""
    missing, rows = np.isnan(values), np.arange(len(values))
    per_day = rows_per_day(record.step)
    if method == "zero":
        return np.where(missing, 0.0, values) if KINDS[name] is WATER else values
    filled = values.copy()
    if method == "interpolate":
        for slot in np.unique(rows[missing] % per_day):
            known, wanted = rows[slot::per_day][~missing[slot::per_day]], rows[slot::per_day]
            if len(known):
                filled[wanted] = np.interp(wanted, known, values[known])
        return filled
    # The mean of the same day in other years.
    day = np.rint(rows // per_day * (record.step * per_day / DAY) % 365.25).astype(int) % 365
    season = day * per_day + rows % per_day
    counts = np.bincount(season, ~missing)[season]
    sums = np.bincount(season, np.where(missing, 0.0, values))[season]
    np.divide(sums, counts, out=filled, where=missing & (counts > 0))
    return filled
