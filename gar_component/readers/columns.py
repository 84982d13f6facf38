"""The one way into a file or a DataFrame, for weather and for observations."""

import collections
import functools
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.readers import ghcn
from gar_component.readers.fixed_formats import read_fixed_format
from gar_component.readers.frame import frame_table
from gar_component.readers.providers import Provider, identify, matching
from gar_component.readers.spacing import Steps, even_steps
from gar_component.readers.text.layout import Table, find_table
from gar_component.readers.text.numbers import decimal_marks, read_numbers
from gar_component.readers.text.sources import read_texts
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.text.timeline import read_rows
from gar_interfaces import Array

_TRACE = re.compile(r"t|tr|trace|ip|<\s*0?[.,]\d+")


def open_table(
    source: Any, names: Collection[str], how: Spelling
) -> tuple[Table, Provider, Spelling]:
    """A table with some of the headings `names`, its provider, and `how` completed by that."""
    provider = Provider()
    if not isinstance(source, Path):
        table, how = frame_table(source, how.time_headings), attrs.evolve(how, line="row")
    elif fixed := read_fixed_format((texts := read_texts(source, how)).get("", ""), source.name):
        table, provider = fixed
    else:
        if "[weather.met.weather]" in texts.get("", "")[:1000].lower():
            texts[""] = texts[""].replace("\t", " ")  # APSIM's files mix the two
        table = find_table(texts, names, how)
    if not provider.name and (provider := identify(table)).name == ghcn.NAME:
        provider = ghcn.as_ordered(table, provider)
    if provider.other_rows:
        rows, other = table.rows, re.compile(provider.other_rows).fullmatch
        table = attrs.evolve(table, rows=lambda: (r for r in rows() if not other(",".join(r[1]))))
        table = attrs.evolve(table, bulk=None)  # which would read every row
    time = [table.header[matching(table, heading)[0]] for heading in provider.time]
    how = attrs.evolve(how, time=time) if time and how.time == "time" else how
    keys = {key: getattr(how, key) or getattr(provider, key) for key in ("time_zone", "date_order")}
    return table, provider, attrs.evolve(how, missing=(*how.missing, *provider.missing), **keys)


class Columns:
    """Making one reads the times, the columns at `places`, and the provider's flags of those."""

    def __init__(
        self, table: Table, provider: Provider, how: Spelling, places: list[int], visits: bool
    ) -> None:
        self._header, self._spelling = table.header, how
        self._flags = {p: flag for p in places if (flag := provider.flag_of(table, p))}
        self.rows = read_rows(table, [*places, *(p for p, _ in self._flags.values())], how, visits)
        self._marks = decimal_marks({p: self.rows.cells[p] for p in places}, how)

    @functools.cached_property
    def steps(self) -> Steps:
        return even_steps(self.rows.times, self.rows.lines, self._spelling)

    def given(self, place: int, zeros: Collection[str] = ()) -> Array:
        """Row by row, with NaN for no value or one that failed a check. `zeros` are traces."""
        cells, where = self.rows.cells[place], functools.partial(self.where, place)
        given = read_numbers(cells, where, self._marks[place], self._spelling, zeros)
        return np.where(self.flagged(place, "failed"), np.nan, given)

    def numbers(self, place: int, zeros: Collection[str] = ()) -> Array:
        """What is `given`, at even steps. A step with no row is NaN."""
        numbers = np.full(self.steps.length, np.nan)
        numbers[self.steps.places] = self.given(place, zeros)
        return numbers

    def traces(self, place: int, codes: set[str]) -> tuple[set[str], int]:
        """The provider's `codes` for a trace of rain with the usual ones, and the rows of those."""
        cells = self.rows.cells[place]
        counts = collections.Counter(cells if isinstance(cells, list) else ())
        codes = codes | set(filter(_TRACE.fullmatch, map(str.casefold, counts)))
        written = sum(count for cell, count in counts.items() if cell.casefold() in codes)
        return codes, written + int(self.flagged(place, "trace").sum())

    def where(self, place: int, row: int) -> str:
        """Where the user finds a cell."""
        return f"{self._header[place]} on {self._spelling.line} {self.rows.lines[row]}"

    def flagged(self, place: int, meaning: str) -> NDArray[np.bool_]:
        column, flag = self._flags.get(place, (place, {}))
        if meaning not in flag:
            return np.zeros(1, bool)
        fits = re.compile(flag[meaning]).match
        return np.array([fits(str(cell)) is not None for cell in self.rows.cells[column]])
