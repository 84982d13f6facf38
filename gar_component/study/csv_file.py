"""A run's results as CSV, written block by block."""

import datetime
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, BinaryIO

import numpy as np

from gar_component.study.csv_text import Bytes, as_lines
from gar_component.study.run import Block, Run


class CsvTable:
    """One row per interval, stamped at its end; with many columns, one row for each of them."""

    def __init__(self, stream: BinaryIO, run: Run) -> None:
        self._stream, self._intervals = stream, run.intervals
        self._printer = ThreadPoolExecutor(1)
        self._printing: Future[None] | None = None
        start = run.weather.start
        midnight = start.tzinfo is None and start.time() == datetime.time()
        self._dates_only = midnight and run.intervals.whole_days
        fractions = start.microsecond or run.intervals.usual.microseconds
        self._precision = (
            "microseconds" if fractions or run.weather.step.microseconds else "seconds"
        )
        many = run.simulation.site.columns > 1
        stream.write(",".join(["time", *["column"] * many, *run.fields.headings]).encode() + b"\n")

    def add(self, block: Block) -> None:
        """A second thread prints the block while the next one runs."""
        self._wait()
        self._printing = self._printer.submit(self._write, block)

    def close(self) -> None:
        """Wait until all is written."""
        self._printer.shutdown()
        self._wait()

    def _wait(self) -> None:
        if self._printing is not None:
            self._printing.result()

    def _write(self, block: Block) -> None:
        self._stream.write(as_lines(self._stamps(block), block.table).data)

    def _stamps(self, block: Block) -> Bytes:
        """(intervals, characters). Each date and each time of day is put in words only once."""
        ends = self._intervals.clock(block.bounds[1:])
        dates = ends.astype("M8[D]")
        days, day = np.unique(dates, return_inverse=True)
        stamps = _characters(days.astype("S10"))[day]
        if self._dates_only:
            return stamps
        spans, span = np.unique(ends - dates, return_inverse=True)
        midnight = datetime.datetime(2000, 1, 1, tzinfo=self._intervals.start.tzinfo)
        clocks = [(midnight + time).isoformat(" ", self._precision)[10:] for time in spans.tolist()]
        return np.hstack([stamps, _characters(np.array(clocks, "S"))[span]])


def _characters(texts: Any) -> Bytes:
    return np.frombuffer(texts, np.uint8).reshape(len(texts), -1)
