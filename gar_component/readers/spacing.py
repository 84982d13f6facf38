"""The times of a file's rows as a start, an even step, and each row's place."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.stamps import offsets
from gar_component.readers.text.timeline import steady_clock
from gar_component.support.checks import require, show
from gar_component.support.limits import limit
from gar_component.weather.zones import Offsets, written_offsets
from gar_interfaces import InputError

_HOUR = 3_600_000_000  # [µs], as are all steps here


class Steps(NamedTuple):
    """Places that no row has are gaps."""

    start: datetime.datetime
    step: datetime.timedelta
    places: NDArray[np.int64]
    length: int
    note: str  # on a gap that summer time would explain
    utc_offsets: Offsets


def even_steps(
    times: Sequence[datetime.datetime], lines: Sequence[int], spelling: Spelling
) -> Steps:
    """The rows may run from the newest to the oldest, or come in pieces that are out of order."""
    remedy = "give two or more, so that the time step is known"
    require(len(times) >= 2, "the number of rows", len(times), remedy)
    order = -1 if times[0] > times[1] >= times[-1] else 1
    lines = lines[::order]
    written = times[::order]
    times = steady_clock(written, lines, spelling)
    elapsed, rows = offsets(times), np.arange(len(times))
    if (np.diff(elapsed) < 0).any() and _can_be_sorted(times, elapsed):
        rows = np.argsort(elapsed)
        written, times = sorted(written), sorted(times)
        lines = [lines[row] for row in rows.tolist()]
    steps = np.diff(elapsed[rows])
    sizes, counts = np.unique(steps[steps > 0], return_counts=True)
    usual = int(sizes[counts.argmax()]) if len(sizes) else _HOUR
    step = datetime.timedelta(microseconds=usual)

    def summer_time(row: int) -> str:
        """Clocks change by an hour, in the night."""
        night = (times[row].hour + 1) % 24 <= 4 and times[row].tzinfo is None
        if not (night and usual <= _HOUR and abs(steps[row] - usual) == _HOUR):
            return ""
        key = spelling.key("time_zone", "Europe/Berlin")
        return f" If the clock changes for summer time, give its zone, like {key}."

    def fault(row: int, remedy: str) -> InputError:
        remedy = f"it follows {show(str(times[row]))}, {remedy}"
        error = spelling.fault("the time", lines[row + 1], times[row + 1], remedy)
        return InputError(f"{error}{summer_time(row)}")

    for row in np.flatnonzero(steps <= 0)[:1].tolist():
        remedy = "a backward or repeated step, so keep one station's rows, once each and in order"
        raise fault(row, remedy)
    for row in np.flatnonzero(steps % usual)[:1].tolist():
        raise fault(row, f"while the other rows are {step} apart, so space them evenly")
    places, span = (elapsed - elapsed.min()) // usual, f"{times[0]} to {times[-1]}"
    limit("rows of a file", length := int(places.max()) + 1, span, "check those two times")
    note = next(filter(None, map(summer_time, np.flatnonzero(steps != usual).tolist())), "")
    return Steps(times[0], step, places[::order], length, note, written_offsets(written))


def _can_be_sorted(times: Sequence[datetime.datetime], elapsed: NDArray[np.int64]) -> bool:
    """Not if a date is likely wrong: a stray row beside a gap, or days mistaken for months."""
    steps = np.diff(np.sort(elapsed))
    apart = np.r_[True, abs(np.diff(np.argsort(np.argsort(elapsed)))) > 1, True]
    mended = [t.replace(month=t.day, day=t.month) if t.day <= 12 else t for t in times]
    stray = (apart[:-1] & apart[1:]).any() and np.ptp(steps) > 0
    return bool(steps.all() and not stray and mended != sorted(mended))
