"""Some columns of a table of weather, as numbers at even steps."""

import collections
import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from gar_component.readers.providers import Provider
from gar_component.readers.rules import Place
from gar_component.readers.spacing import even_steps
from gar_component.readers.text.layout import Table
from gar_component.readers.text.numbers import decimal_marks, read_numbers
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import read_rows
from gar_interfaces import Array

_TRACE = re.compile(r"t|tr|trace|ip|<\s*0?[.,]\d+")


class Columns:
    """Making one reads the times, the columns at `places`, and the provider's flags of those."""

    def __init__(
        self, table: Table, provider: Provider, spelling: Spelling, places: Collection[int]
    ) -> None:
        self._header, self._spelling = table.header, spelling
        self._flags = {p: flag for p in places if (flag := provider.flag_of(table, p))}
        self._rows = read_rows(table, [*places, *(p for p, _ in self._flags.values())], spelling)
        self._marks = decimal_marks({p: self._rows.cells[p] for p in places}, spelling)
        self.steps = even_steps(self._rows.times, self._rows.lines, spelling)
        self.length = int(self.steps.places.max()) + 1

    def numbers(self, place: int, zeros: Collection[str] = ()) -> Array:
        """NaN for a step with no row, no value, or one that failed a check. `zeros` are traces."""
        rows, heading, mark = self._rows, self._header[place], self._marks[place]
        given = read_numbers(rows.cells[place], rows.lines, heading, mark, self._spelling, zeros)
        numbers = np.full(self.length, np.nan)
        numbers[self.steps.places] = np.where(self._flagged(place, "failed"), np.nan, given)
        return numbers

    def traces(self, place: int, codes: set[str]) -> tuple[set[str], int]:
        """The provider's `codes` for a trace of rain with the usual ones, and the rows of those."""
        cells = self._rows.cells[place]
        counts = collections.Counter(cells if isinstance(cells, list) else ())
        codes = codes | set(filter(_TRACE.fullmatch, map(str.casefold, counts)))
        written = sum(count for cell, count in counts.items() if cell.casefold() in codes)
        return codes, written + int(self._flagged(place, "trace").sum())

    def place(self, place: int) -> Place:
        """Where the user finds each of a column's `numbers`."""

        def at(step: int) -> str:
            line = self._rows.lines[int(np.argmax(self.steps.places == step))]
            return f"{self._header[place]} on {self._spelling.line} {line}"

        return at

    def _flagged(self, place: int, meaning: str) -> NDArray[np.bool_]:
        column, flag = self._flags.get(place, (place, {}))
        if meaning not in flag:
            return np.zeros(1, bool)
        fits = re.compile(flag[meaning]).match
        return np.array([fits(str(cell)) is not None for cell in self._rows.cells[column]])
