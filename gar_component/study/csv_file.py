"""A run's results as CSV, written block by block."""

import datetime
import itertools
from typing import BinaryIO

import numpy as np
import orjson

from gar_component.study.run import Block, Run
from gar_interfaces import Array

_DIGITS = 14  # they show the balance to 1e-9 mm, and hide binary rounding
_POWERS = np.array([float(10**n) for n in range(23)])  # all that a float holds exactly


class CsvTable:
    """One row per interval, stamped at its end; with many columns, one row for each of them."""

    def __init__(self, stream: BinaryIO, run: Run) -> None:
        self._stream, self._intervals = stream, run.intervals
        start, columns = run.weather.start, run.simulation.site.columns
        midnight = start.tzinfo is None and start.time() == datetime.time()
        self._unit = "D" if midnight and run.intervals.whole_days else "s"
        if start.microsecond or run.intervals.usual.microseconds or run.weather.step.microseconds:
            self._unit = "us"
        offset = str(start).removeprefix(str(start.replace(tzinfo=None)))
        labels = [f",{column}" for column in range(columns)] if columns > 1 else [""]
        self._after_time = [f"{offset}{label},".encode() for label in labels]
        header = ["time", *["column"] * (columns > 1), *run.fields.headings]
        stream.write(f"{','.join(header)}\n".encode())

    def add(self, block: Block) -> None:
        ends = self._intervals.clock(block.bounds[1:]).astype(f"M8[{self._unit}]")
        stamps = np.strings.replace(ends.astype("S"), b"T", b" ").tolist()
        starts = itertools.product(stamps, self._after_time)
        rows = _as_text(block.table.reshape(len(block.table), -1).T)
        self._stream.write(
            b"".join([t + c + row for (t, c), row in zip(starts, rows, strict=True)])
        )


def _as_text(table: Array) -> list[bytes]:
    """Each row as a line, with NaN left empty.

    orjson prints floats ten times as fast as Python or pandas, and a JSON list of numbers is a
    line of CSV but for its brackets.
    """
    text = orjson.dumps(_rounded(table), option=orjson.OPT_SERIALIZE_NUMPY)[2:-2] + b"\n"
    text = text.replace(b"],[", b"\n").replace(b".0,", b",").replace(b".0\n", b"\n")
    return text.replace(b"null", b"").splitlines(keepends=True)


def _rounded(table: Array) -> Array:
    """To `_DIGITS` significant digits, and at most 22 decimals."""
    table = np.ascontiguousarray(table)
    before_point = np.floor(np.log10(np.fmax(abs(table), 1e-30))) + 1.0
    scale = _POWERS.take((_DIGITS - before_point).astype(np.intp), mode="clip")
    rounded: Array = np.rint(table * scale) / scale + 0.0  # the sum turns −0 into 0
    return rounded
