"""Observations: water contents at depths or in bands, stores and totals, at any times."""

from pathlib import Path
from typing import Any

import attrs
import numpy as np

from gar_component.readers.observations.columns import AMOUNTS, TOTALS
from gar_component.readers.observations.periods import (
    choose_stamp,
    even_periods,
    periods_of_totals,
)
from gar_component.readers.observations.sheet import Extent, Sheet
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import located
from gar_component.weather.storms import DAY
from gar_interfaces import Array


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

    def among(self, rows: Any, columns: Any = slice(None)) -> "Observations":
        names, values = np.array(self.names)[columns].tolist(), self.values[rows][:, columns]
        depths, opens = self.depths[columns], self.opens[rows]
        return Observations(names, depths, values, opens, self.span, self.periods[rows])

    def windows(self, name: str) -> Array:
        """(rows, 2): the time that each value of a column stands for."""
        return self.periods if name in TOTALS else np.c_[self.opens, self.opens + self.span]


def read_probes(source: Any, spelling: Spelling, run: Extent, instants: bool) -> Observations:
    """The water contents alone, of a path or a DataFrame. Dates are means, unless `instants`."""
    with located(source if isinstance(source, Path) else "probes"):
        sheet = Sheet(source, spelling, run, (), as_days=True)
        return _within_run(sheet, sheet.times, DAY * (sheet.dated and not instants))


def read_observations(
    path: Path, spelling: Spelling, run: Extent, stamp: str | None
) -> tuple[Observations, str]:
    """All that a scheme is scored on, and how the times were taken, in words.

    `stamp` is the end of its period that a time marks. Without it the times decide.
    """
    with located(path):
        sheet = Sheet(path, spelling, run, AMOUNTS, as_days=stamp == "start")
        timing, times = sheet.timing(), sheet.times
        opens, span, state = times, 0.0, "the value at its time"
        if not (sheet.has_totals or sheet.dated):
            return _within_run(sheet, opens, span), f"Each reading is {state}."
        periods = periods_of_totals(timing) if sheet.has_totals else even_periods(times, DAY)
        stamp, why = (stamp, "it was given") if stamp else choose_stamp(timing, periods)
        covered, total = periods.start if stamp == "start" else periods.end, f"{stamp}s"
        if periods.start is periods.end:
            total = "is the last day of"
        if sheet.has_totals and sheet.table.find("balance_error_mm"):  # a run's own results
            opens, state = covered[:, 1], "the value at the end of its row"
        elif sheet.dated and stamp == "start":
            span, state = DAY, "the mean of its date"
        words = f"Read with --stamp {stamp}, as {why}."
        if sheet.has_totals:
            words += f" Each total is over the {periods.name} that its time {total}."
        if set(sheet.names) - set(TOTALS):
            words += f" Each reading is {state}."
        return _within_run(sheet, opens, span, covered), words


def _within_run(
    sheet: Sheet, opens: Array, span: float, periods: Array | None = None
) -> Observations:
    periods = np.c_[opens, opens] if periods is None else periods
    blank = Observations(sheet.names, sheet.depths, np.empty(0), opens, span, periods)
    values, kept = sheet.values([blank.windows(name) for name in sheet.names])
    return attrs.evolve(blank, values=values).among(kept)
