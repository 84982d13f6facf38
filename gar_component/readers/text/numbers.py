"""Columns of text as numbers, with either decimal mark."""

import math
import re
from collections.abc import Callable, Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.text.bulk import Cells
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import refuse
from gar_interfaces import Array

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "missing", "m", "nd", "n.a.", "?"}
_NUMBER = re.compile(r"[-+]?(\d++\.?\d*|\.\d+)([eE][-+]?\d+)?")
_NINES = re.compile(r"-?99+(\.9+)?")
_OTHER = {".": ",", ",": "."}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d?\d?([{other} ']\d\d\d)+([{mark}]\d+)?")
    for mark, other in _OTHER.items()
}


def decimal_marks(columns: Mapping[int, Cells], spelling: Spelling) -> dict[int, str | None]:
    """Each column's mark, as it or else the others show it. None if nothing does."""
    if spelling.decimal is not None:
        return dict.fromkeys(columns, spelling.decimal)
    shown = {
        place: _marks_shown(set(cells)) if isinstance(cells, list) else set()
        for place, cells in columns.items()
    }
    anywhere = set().union(*shown.values())
    likely = {place: marks or anywhere for place, marks in shown.items()}
    return {place: min(marks) if len(marks) == 1 else None for place, marks in likely.items()}


def read_numbers(
    cells: Cells, at: Callable[[int], str], mark: str | None, how: Spelling, zeros: Collection[str]
) -> Array:
    """NaN is a missing value. `zeros` are codes for a trace, in lower case. `at` names a row."""
    missing = {str(code).casefold() for code in how.missing}
    codes = {float(code) for code in missing if _NUMBER.fullmatch(code)}
    if isinstance(cells, np.ndarray):
        traces = [float(code) for code in zeros if _NUMBER.fullmatch(code)]
        numbers = np.where(np.isin(cells, traces), 0.0, cells)
        return np.where(np.isin(cells, list(codes)), np.nan, numbers)
    cells, values = cells if isinstance(cells, list) else list(map(str, cells)), {}
    for cell in dict.fromkeys(cells):
        word = cell.casefold()
        if word in _MISSING or word in missing or not word.strip("-–—/*."):
            values[cell] = math.nan
        elif word in zeros:
            values[cell] = 0.0
        elif (value := _number(cell, mark, how)) is None:
            raise refuse(at(cells.index(cell)), cell, _remedy(cell, how))
        else:
            values[cell] = math.nan if value in codes else value
    return np.fromiter(map(values.__getitem__, cells), float, len(cells))


def is_code(numbers: Array, impossible: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Where -99, 999.9 and their like stand for a missing value, as they are `impossible` ones."""
    codes = [n for n in np.unique(numbers[impossible]) if _NINES.fullmatch(f"{n:.7g}")]
    return np.isin(numbers, codes)


def _marks_shown(cells: Collection[str]) -> set[str]:
    """1,5 shows a decimal comma, and 1,500 shows nothing."""
    return {
        mark
        for cell in cells
        for mark, other in _OTHER.items()
        if cell.rfind(mark) > cell.rfind(other)
        and cell[-1].isdigit()
        and not _GROUPED[other].fullmatch(cell)
    }


def _number(cell: str, mark: str | None, spelling: Spelling) -> float | None:
    if mark is not None and _GROUPED[mark].fullmatch(cell):
        # Among decimal commas, 1.500 is as likely to be a slip as to be a thousand and a half.
        if spelling.decimal is None and "." in cell and "," not in cell and mark == ",":
            return None
        cell = re.sub(f"[{_OTHER[mark]} ']", "", cell)
    if mark == ",":
        cell = cell.translate(str.maketrans(",.", ".,"))
    return float(cell) if _NUMBER.fullmatch(cell) and math.isfinite(float(cell)) else None


def _remedy(cell: str, spelling: Spelling) -> str:
    if re.fullmatch(r"[-+]?[\d.,]+", cell):
        key = spelling.key("decimal", ",")
        return f'the decimal mark is in doubt, so write one throughout, and give {key} or "."'
    key = spelling.key("missing")
    return f"give a number, or list it in {key} if it stands for a missing value"
