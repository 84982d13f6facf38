"""The times of a file's rows as a start, an even step, and each row's place."""

import collections
import datetime
import itertools
from collections.abc import Sequence
from typing import NamedTuple

from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import steady_clock
from gar_component.support.checks import refuse, require, show
from gar_component.support.limits import limit
from gar_interfaces import InputError

_HOUR = datetime.timedelta(hours=1)


class Steps(NamedTuple):
    """Places that no row has are gaps."""

    start: datetime.datetime
    step: datetime.timedelta
    places: list[int]
    note: str  # on a gap that summer time would explain


def even_steps(times: list[datetime.datetime], lines: Sequence[int], spelling: Spelling) -> Steps:
    """The rows may run from the newest to the oldest."""
    require(len(times) >= 2, "the number of rows", len(times), "give two or more, to set the step")
    order = -1 if times[0] > times[1] >= times[-1] else 1
    lines = lines[::order]
    times = steady_clock(times[::order], lines, spelling)
    steps = [later - earlier for earlier, later in itertools.pairwise(times)]
    counts = collections.Counter(step for step in steps if step > datetime.timedelta(0))
    usual = min(counts, key=lambda step: (-counts[step], step), default=_HOUR)

    def summer_time(row: int) -> str:
        """Clocks change by an hour, in the night."""
        night = (times[row].hour + 1) % 24 <= 4 and times[row].tzinfo is None
        if not (night and usual <= _HOUR and abs(steps[row] - usual) == _HOUR):
            return ""
        key = spelling.key("time_zone", "Europe/Berlin")
        return f" If the clock changes for summer time, give its zone, like {key}."

    def fault(row: int, remedy: str) -> InputError:
        field, earlier = f"the time on line {lines[row + 1]}", show(str(times[row]))
        error = refuse(field, str(times[row + 1]), f"it follows {earlier}, {remedy}")
        return InputError(f"{error}{summer_time(row)}")

    odd = [row for row, step in enumerate(steps) if step != usual]
    for row in odd:
        if steps[row] <= datetime.timedelta(0):
            raise fault(
                row,
                "a backward or repeated step, so keep one station's rows, once each and in order",
            )
    for row in odd:
        if steps[row] % usual:
            raise fault(row, f"while the other rows are {usual} apart, so space them evenly")
    places = [(time - times[0]) // usual for time in times]
    limit("rows of a file", places[-1] + 1, f"{times[0]} to {times[-1]}", "check those two times")
    note = next(filter(None, map(summer_time, odd)), "")
    return Steps(times[0], usual, places[::order], note)
