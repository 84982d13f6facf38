"""The columns of a plain delimited table, split and parsed in one pass by numpy.

Whatever is not plain is left to the careful reader, which goes line by line and names the fault.
"""

import io
import re
import sys
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from gar_component.readers.text.stamps import Stamps, iso_stamps
from gar_interfaces import Array

Places = Collection[int]
Cells = list[str] | Array | Stamps
"""A column as text, or already as numbers or times."""
Split = tuple[Sequence[int], dict[int, Cells]]  # the lines' numbers, and columns by their places

_ODD_LINE = re.compile(rb'\n(?![\w]|"\w|-\d)')  # blank, indented, or perhaps a comment
_WIDEST_STAMP = 26


def split_columns(
    text: str, first: int, separator: str, width: int, places: Places, timed: Places
) -> Split | None:
    """The lines' numbers from line `first` on, and the columns at `places` and those `timed`."""
    if separator == " " or len(timed) != 1 or set(timed) & set(places):
        return None
    body, (when,) = text.encode().split(b"\n", first)[-1].rstrip(b"\n"), timed
    stamp = {when: f"S{_WIDEST_STAMP}"}
    # The first line shows most other spellings of the time, before the whole file is parsed.
    top = _load(io.BytesIO(body).readline(), separator, width, stamp)
    if top is None or iso_stamps(top[str(when)]) is None or _ODD_LINE.search(body):
        return None
    lines = range(first + 1, first + 2 + body.count(b"\n"))
    for kind in ("f8", "O"):  # a gap or a code in words leaves the numbers as text
        table = _load(body, separator, width, stamp | dict.fromkeys(places, kind))
        if table is None or (kind == "f8" and any(np.isinf(table[str(p)]).any() for p in places)):
            continue
        if len(table) != len(lines) or (stamps := iso_stamps(table[str(when)])) is None:
            return None
        columns = {place: table[str(place)] for place in places}
        cells = {p: c.tolist() if kind == "O" else c.copy() for p, c in columns.items()}
        return lines, cells | {when: stamps}
    return None


def _load(body: bytes, separator: str, width: int, kinds: dict[int, str]) -> Any:
    """None unless every line has `width` cells of these kinds."""
    record = [(str(place), kinds.get(place, "U1")) for place in range(width)]
    words = {place: _word for place, kind in kinds.items() if kind == "O"}
    options: Any = {"quotechar": '"', "converters": words, "encoding": "utf-8", "ndmin": 1}
    try:
        return np.loadtxt(io.BytesIO(body), record, None, separator, **options)
    except ValueError:
        return None


def _word(cell: str) -> str:
    """Cells that are alike share one string. A quote after a space is for the careful reader."""
    if '"' in cell:
        raise ValueError(cell)
    return sys.intern(cell.strip())
