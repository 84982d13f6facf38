"""A user's weather, in one file or several: which series it offers, and those as a `Record`."""

import warnings
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from gar_component.config.load import files_of
from gar_component.config.sections import Forcing, Series
from gar_component.readers.gaps import close_gaps, swap_extremes
from gar_component.readers.headings import Column
from gar_component.readers.one_file import OneFile
from gar_component.readers.series import KINDS
from gar_component.support.checks import located
from gar_component.support.limits import limit
from gar_component.weather.record import Record
from gar_interfaces import Array, InputError


def named_series(forcing: Forcing) -> dict[str, Series]:
    """The series whose columns the user has named."""
    return {name: getattr(forcing, name) for name in KINDS if getattr(forcing, name)}


def describe_files(paths: Sequence[Path]) -> str:
    """For the start of a message."""
    return str(paths[0]) if len(paths) == 1 else f"{paths[0]} and {len(paths) - 1} more"


class WeatherFile:
    """Opening it finds the tables and what their headings mean. `flags` is for the messages.

    The files may hold different years or different series. A pandas `frame` stands in for them.
    """

    def __init__(self, forcing: Forcing, flags: bool = False, frame: Any = None) -> None:
        self._forcing, named = forcing, named_series(forcing)
        sources = files_of(forcing) if frame is None else [frame]
        self._labels = [str(source) if len(sources) > 1 else None for source in sources]
        self.files: list[OneFile] = []
        for source, label in zip(sources, self._labels, strict=True):
            with located(label):
                self.files.append(OneFile(source, forcing, named, flags))
        self.offered: dict[str, list[Column]] = {}
        """The columns that could hold each series, in the first file that has it."""
        # A named column need not be in every file. If it is in none, the first file says so.
        held = [{n for n, s in named.items() if f.table.find(s.column)} for f in self.files]
        held[0] |= named.keys() - set().union(*held)
        for file, label, names in zip(self.files, self._labels, held, strict=True):
            with located(label):
                self.offered = file.offer(names) | self.offered
        self.station = _station(self.files)

    def read(self, names: Collection[str]) -> Record:
        """The series, with NaN where they are missing."""
        for name in names:
            self.column(name)
        parts = []
        for file, label in zip(self.files, self._labels, strict=True):
            with located(label):
                parts.append(file.read([name for name in names if name in file.offered]))
        record = parts[0] if len(parts) == 1 else self._joined(parts, names)
        for name in names:
            record.values[name] = self.holder(name).rules[name].undo_totals(record)
        return record

    def close_gaps(self, record: Record) -> Record:
        """Refuse a record's gaps, or repair it as the user has picked."""
        note = "".join(dict.fromkeys(file.gap_note for file in self.files))
        record = close_gaps(record, self._forcing.fill, self.files[0].spelling.key("fill"), note)
        return swap_extremes(record, self._forcing)[0]

    @property
    def provider_note(self) -> str:
        """What its user should know of the provider's times."""
        return " ".join(dict.fromkeys(file.provider.note for file in self.files)).strip()

    def holder(self, name: str) -> OneFile:
        """The first file that has a series, or else the first of all."""
        return next((file for file in self.files if name in file.offered), self.files[0])

    def column(self, name: str) -> Column:
        """The one column of a series in that file. The error says how to name it."""
        return self.holder(name).column(name)

    def heading(self, name: str) -> str:
        return self.holder(name).table.header[self.column(name).place]

    def _joined(self, parts: list[Record], names: Collection[str]) -> Record:
        """The record lasts as long as the files that have rain."""
        first, step = parts[0], parts[0].step
        for part, label in zip(parts, self._labels, strict=True):
            alike = (part.start.tzinfo is None) == (first.start.tzinfo is None)
            if not alike or part.step != step or (part.start - first.start) % step:
                raise InputError(
                    f"{label} has rows {part.step} apart from {part.stamp(0)}, and the first file "
                    f"{step} apart from {first.stamp(0)}; give files of one step and one clock."
                )
        firsts = [(part.start - first.start) // step for part in parts]
        spans = [(row, row + file.rows) for row, file in zip(firsts, self.files, strict=True)]
        rainy = [s for s, f in zip(spans, self.files, strict=True) if "precipitation" in f.offered]
        spans = rainy or spans
        begin, rows = min(spans)[0], max(stop for _, stop in spans) - min(spans)[0]
        limit("rows of a file", rows, "the files' span", "check their first and last times")
        values = {name: np.full((1, rows), np.nan) for name in names}
        record = Record(first.start + begin * step, step, values, self.station)
        for part, row, label in zip(parts, firsts, self._labels, strict=True):
            with located(label):
                for name, given in part.values.items():
                    _lay_in(record, name, given[0], row - begin)
        return record


def _lay_in(record: Record, name: str, given: Array, first: int) -> None:
    """Files may overlap where they agree, or where one has no value."""
    rows = np.arange(len(given)) + first
    kept = (rows >= 0) & (rows < record.rows) & ~np.isnan(given)
    rows, given, values = rows[kept], given[kept], record.values[name][0]
    if (differ := abs(values[rows] - given) > 1e-9 * abs(given)).any():
        dates = record.list_dates(np.isin(np.arange(record.rows), rows[differ])[None])
        raise InputError(f"{name} differs from an earlier file's {dates}; give each time once.")
    values[rows] = given


def _station(files: Sequence[OneFile]) -> dict[str, str]:
    """What the files say of the place, of which the first to say holds."""
    station: dict[str, str] = {}
    for key, value in (item for file in files for item in file.station.items()):
        if abs(float(station.setdefault(key, value).split()[0]) - float(value.split()[0])) > 0.1:
            message = f"the files give {key} as {station[key]} and as {value}; the first is taken."
            warnings.warn(message, stacklevel=2)
    return station
