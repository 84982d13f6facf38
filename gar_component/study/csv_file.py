"""A run's results as CSV, written as they come."""

import csv
import datetime
import itertools
import math
from typing import TextIO

import numpy as np

from gar_component.study.run import Interval, Run
from gar_component.weather.record import DAY
from gar_interfaces import Array


def band_names(edges: Array) -> dict[str, tuple[float, float]]:
    """The name of each band's column, and its two depths [m]."""
    bands = itertools.pairwise(edges.tolist())
    return {f"theta_{top * 100:.8g}_{bottom * 100:.8g}cm": (top, bottom) for top, bottom in bands}


class CsvTable:
    """One row per interval, stamped at its end; with many columns, one row for each of them."""

    def __init__(self, stream: TextIO, run: Run) -> None:
        self._writer = csv.writer(stream, lineterminator="\n")
        self._many = run.simulation.site.columns > 1
        self._bands = list(band_names(run.band_edges))
        start = run.weather.start
        midnight = start.tzinfo is None and start.time() == datetime.time()
        self._dates_only = midnight and not (run.interval % DAY or run.length % DAY)
        self._started = False

    def add(self, interval: Interval) -> None:
        if not self._started:
            depths = [f"{name}_mm" for name in interval.depths]
            self._writer.writerow(["time", *["column"] * self._many, *depths, *self._bands])
            self._started = True
        stamp = str(interval.end.date() if self._dates_only else interval.end)
        millimetres = 1e3 * np.stack([*interval.depths.values()], axis=1)
        for column, values in enumerate(np.hstack([millimetres, interval.water_content]).tolist()):
            # Fourteen digits show the balance to 1e-9 mm and hide binary rounding. NaN is empty.
            numbers = [f"{value:.14g}" if not math.isnan(value) else "" for value in values]
            self._writer.writerow([stamp, *[column] * self._many, *numbers])
