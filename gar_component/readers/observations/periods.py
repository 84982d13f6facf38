"""The time that each row of observations stands for. The times alone decide, never the values."""

import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.weather.storms import DAY
from gar_interfaces import Array, InputError

_WEEK = 7 * DAY


class Timing(NamedTuple):
    """A table's times against a run's. Both rise, in seconds since the run's start."""

    times: Array
    bounds: Array  # of the run's output intervals
    dates: NDArray[np.datetime64] | None  # if every row falls on midnight
    headed_time: bool  # as the CSV of `gar run` is


class Periods(NamedTuple):
    """(rows, 2): what each row covers if its time marks the start, and if it marks the end."""

    start: Array
    end: Array
    name: str


def even_periods(times: Array, seconds: float) -> Periods:
    """Periods that all last the same."""
    units = (("day", DAY), ("hour", 3600.0), ("minute", 60.0))
    unit, size = next((pair for pair in units if not seconds % pair[1]), ("second", 1.0))
    name = unit if seconds == size else f"{seconds / size:g} {unit}s"
    return Periods(np.c_[times, times + seconds], np.c_[times - seconds, times], name)


def periods_of_totals(timing: Timing) -> Periods:
    """From the spacing of the rows. A wider gap is rows that are missing."""
    times, bounds, dates, _ = timing
    gaps, interval = np.diff(times).round(6), bounds[1]
    if np.array_equal(times, bounds[-len(times) :]) and len(times) > 1:
        return _output_intervals(timing)  # of which the last may be cut short
    if dates is not None and (months := _months(times, dates)) is not None:
        return months
    step = gaps.min(initial=np.inf)
    usual = step in (DAY, _WEEK, interval)
    if (usual or (gaps == step).sum() > 1) and not (gaps % step).any():
        periods = even_periods(times, step)
        if np.median(gaps) == step and (usual or step < DAY):
            return periods
    else:
        periods = _uneven_periods(timing, gaps)
    warnings.warn(
        f"the rows do not show how long a total lasts, and each is taken over the "
        f"{periods.name} at its time. If not, give a row for every period, blank if unmeasured.",
        stacklevel=2,
    )
    return periods


def choose_stamp(timing: Timing, periods: Periods, flag: Callable[[str], str]) -> tuple[str, str]:
    """Whether the times mark the "start" or the "end" of their periods, and the reason."""
    times, end = timing.times, timing.bounds[-1]
    dated = timing.dates is not None and not timing.headed_time
    if periods.start is periods.end:
        return "start", "the dates are the last of their months"
    if times[0] == 0.0 and times[-1] < end:
        stamp, why = "start", "the first row is at the run's start"
        sure = dated or periods.start[-1, 1] >= end
    elif times[-1] == end and times[0] > 0.0:
        stamp, why = "end", "the last row is at the run's end"
        sure = not dated or periods.end[0, 0] <= 0.0
    elif not dated:
        stamp, why, sure = "end", "that is how gar run writes times", False
    elif periods.name.endswith("days"):
        raise InputError(
            f"the totals are over {periods.name}, and nothing shows whether a date begins or ends "
            f"those; date each by its first day and give {flag('start')}, or by the day after its "
            f"last and give {flag('end')}."
        )
    else:
        stamp, why, sure = "start", "the rows are dated as weather is", True
    if not sure:
        other = "end" if stamp == "start" else "start"
        warnings.warn(
            f"it is in doubt whether a time marks the start or the end of its {periods.name}. The "
            f"{stamp} is taken; give {flag(other)} if that is wrong, or {flag(stamp)} if not.",
            stacklevel=2,
        )
    return stamp, why


def _uneven_periods(timing: Timing, gaps: Array) -> Periods:
    """Scattered rows are single days or intervals, but nearly even ones look like collections."""
    times, bounds, dates, _ = timing
    collected = len(gaps) > 2 and np.mean(abs(gaps / np.median(gaps) - 1.0) < 0.25) >= 0.75
    on_bounds = np.isin(times[(times > 0.0) & (times < bounds[-1])], bounds).all()
    if on_bounds and np.diff(bounds).max() > DAY:
        return _output_intervals(timing)
    if collected or not (on_bounds or dates is not None):
        apart = f"from {gaps.min() / DAY:.3g} to {gaps.max() / DAY:.3g} days" if len(gaps) else ""
        raise InputError(
            f"{f'the rows are {apart} apart' if apart else 'there is one row'}, so the time that a "
            "total covers is unknown; give each row a start and an end, or give even periods."
        )
    return _output_intervals(timing) if dates is None else even_periods(times, DAY)


def _output_intervals(timing: Timing) -> Periods:
    times, bounds = timing.times, np.r_[-np.inf, timing.bounds, np.inf]
    before = bounds[np.searchsorted(bounds, times) - 1]
    after = bounds[np.searchsorted(bounds, times, "right")]
    return Periods(np.c_[times, after], np.c_[before, times], "output interval")


def _months(times: Array, dates: NDArray[np.datetime64]) -> Periods | None:
    """If the dates are all the first of a month, or all the last."""
    months = dates.astype("M8[M]")
    if len(months) < 2 or not (count := int(np.diff(months).astype(int).min())):
        return None

    def between(first: int, stop: int) -> Array:
        days = np.c_[months + first, months + stop].astype("M8[D]") - dates[:, None]
        return np.asarray(times[:, None] + DAY * days.astype(float))

    name = "month" if count == 1 else f"{count} months"
    if (dates == months).all():
        return Periods(between(0, count), between(-count, 0), name)
    ended = between(1 - count, 1)
    return Periods(ended, ended, name) if (dates + 1 == months + 1).all() else None
