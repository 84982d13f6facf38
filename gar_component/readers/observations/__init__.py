"""Observations: water contents at depths or in bands, stores and totals, at any times."""

import functools
import warnings
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.readers.observations.periods import choose_stamp, even_periods, periods_of_totals
from gar_component.readers.observations.sheet import Choices, Extent, Sheet, option
from gar_component.readers.observations.sums import sum_numbers
from gar_component.readers.observations.totals import TOTALS
from gar_component.readers.one_file import STAMPS
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import choose, located, require
from gar_component.weather.storms import DAY
from gar_interfaces import Array, InputError


@attrs.frozen(eq=False)
class Observations:
    """The rows that lie within a run, in order. Times are seconds since its start."""

    names: list[str]
    depths: Array
    """(names, 2): top and bottom [m]; the same for a probe at one depth, and NaN for an amount."""
    values: Array
    """(rows, names). NaN is missing."""
    opens: Array
    """(rows,): when each row's mean of a water content or a store begins."""
    span: float
    """How long those means last. It is zero for readings at instants."""
    periods: Array
    """(rows, 2): when each row's totals begin and end."""
    sums: NDArray[np.int64]
    """(rows,), rising: the totals of rows with the same number are compared as one sum."""

    def among(self, rows: Any, columns: Any = slice(None)) -> "Observations":
        names, values = np.array(self.names)[columns].tolist(), self.values[rows][:, columns]
        timing = self.opens[rows], self.span, self.periods[rows], self.sums[rows]
        return Observations(names, self.depths[columns], values, *timing)

    def windows(self, name: str) -> Array:
        """(rows, 2): the time that each value of a column stands for."""
        return self.periods if name in TOTALS else np.c_[self.opens, self.opens + self.span]

    def compared(self, name: str) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """The rows in which a column has a value, and where among those each sum begins."""
        rows = np.flatnonzero(~np.isnan(self.values[:, self.names.index(name)]))
        return rows, np.unique(self.sums[rows] if name in TOTALS else rows, return_index=True)[1]

    def summed(self, values: Array) -> Array:
        """Of (rows, names, ...): each sum over what was measured, in its first such row."""
        values = values.copy()
        for i in np.flatnonzero(np.isin(self.names, TOTALS)):
            rows, firsts = self.compared(self.names[i])
            sums = np.add.reduceat(values[rows, i], firsts)
            values[:, i] = np.nan
            values[rows[firsts], i] = sums
        return values


def read_observations(
    source: Any, spelling: Spelling, run: Extent, choices: Choices
) -> tuple[Observations, str]:
    """What a path or a DataFrame has measured, and how its times were taken, in words."""
    if choices.stamp is not None:
        choose(choices.stamp, STAMPS, "stamp")
    others: list[str] = []
    try:
        with located(source if isinstance(source, Path) else "probes"):
            sheet = Sheet(source, spelling, run, choices)
            others = [name for name in sheet.names if name not in ("et_mm", "yield_mm")]
            opens, span, periods, words = _times(sheet, spelling, choices)
            rows = np.arange(len(opens))
            seen = Observations(sheet.names, sheet.depths, np.empty(0), opens, span, periods, rows)
            values, kept = sheet.values([seen.windows(name) for name in sheet.names])
    except InputError as error:
        if choices.use or choices.by or choices.fitting or not others or others == sheet.names:
            raise
        # A logger's own ET, which nobody asked for, should not stop its probes being scored.
        found = read_observations(source, spelling, run, choices._replace(use=others))
        warnings.warn(f"only {', '.join(others)} can be compared. {error}", stacklevel=2)
        return found
    seen = attrs.evolve(seen, values=values).among(kept)
    if (by := choices.by) is not None:
        require(sheet.has_totals, "by", by, "remove it, or use a flux, as only fluxes are summed")
        seen = attrs.evolve(seen, sums=sum_numbers(by, seen.periods[:, 0], run.weather))
        words += f" The totals that were measured are summed by {by}."
    elif "yield_mm" in seen.names and np.nanmedian(np.diff(seen.periods)) <= DAY:
        warnings.warn(
            "the yield is compared row by row, but the model has no aquifer or channel to delay "
            f"it; for a river, give {option(spelling, 'by', 'water-year')}.",
            stacklevel=2,
        )
    return seen, words


def _times(sheet: Sheet, how: Spelling, choices: Choices) -> tuple[Array, float, Array, str]:
    """The `opens`, `span` and `periods` of all the rows, and those in words."""
    opens, stamp, state = sheet.times, choices.stamp, "the value at its time"
    day, span, why = DAY * (sheet.dated and not sheet.instants), 0.0, "it was given"
    if sheet.stated:
        return opens, day, *sheet.stated_periods()
    if sheet.provider.stamp == "end" and stamp != "start":
        stamp, why = "end", f"{sheet.provider.name} stamps its rows so"
        if day or (not sheet.instants and np.diff(opens).min(initial=np.inf) == DAY):
            opens, span, state = opens - DAY, DAY, "the mean of the day that ends at its time"
    if choices.fitting and not sheet.has_totals:  # which may be read twice at once
        return opens, span or day * (stamp != "end"), np.c_[opens, opens], ""
    timing = sheet.timing()
    if not (sheet.has_totals or sheet.dated):
        return opens, span, np.c_[opens, opens], f"Each reading is {state}."
    periods = periods_of_totals(timing) if sheet.has_totals else even_periods(timing.times, DAY)
    flag = functools.partial(option, how, "stamp")
    stamp, why = (stamp, why) if stamp else choose_stamp(timing, periods, flag)
    covered, total = periods.start if stamp == "start" else periods.end, f"{stamp}s"
    if periods.start is periods.end:
        total = "is the last day of"
    if sheet.has_totals and sheet.table.find("balance_error_mm"):  # a run's own results
        opens, state = covered[:, 1], "the value at the end of its row"
    elif day and stamp == "start":
        span, state = day, "the mean of its date"
    words = f"Read with {flag(stamp)}, as {why}."
    if sheet.has_totals:
        words += f" Each total is over the {periods.name} that its time {total}."
    if set(sheet.names) - set(TOTALS):
        words += f" Each reading is {state}."
    return opens, span, covered, words
