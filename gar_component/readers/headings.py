"""Which column of a table holds each series, and in what units."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from gar_component.readers.providers import Provider
from gar_component.readers.series import recognise, suits
from gar_component.readers.text.layout import Table
from gar_component.support.unit_names import unit_in_heading

_COUNTED = re.compile(r"(?!0\.)\d")  # wind_10m is at a height, and rain_24h over a time


class Column(NamedTuple):
    """Where a series is, and the units that the file states for it."""

    place: int
    units: str | None
    by_ending: bool = False
    """Only the heading's last words state them."""


def offered_columns(
    table: Table, provider: Provider, named: Mapping[str, int]
) -> dict[str, list[Column]]:
    """The columns that could hold each series. The user has `named` the places of some."""
    known = list(provider.columns(table))
    usual = {place: units for _, place, units in known}
    offered: dict[str, list[Column]] = {}
    doubtful: dict[str, list[Column]] = {}
    for place, heading in enumerate(table.header):
        name, _, ending = recognise(heading)
        if name is not None and place not in usual:
            column = _column(table, place, name)
            group = doubtful if ending and not column.units else offered
            group.setdefault(name, []).append(column)
    chosen = [(name, place) for name, place, _ in known if name not in named] + [*named.items()]
    offered = doubtful | offered | {name: [] for name, _ in chosen}
    for name, place in chosen:
        column = _column(table, place, name)
        if place in usual and (column.by_ending or not column.units):
            column = Column(place, usual[place])
        offered[name].append(column)
    return offered


def _column(table: Table, place: int, name: str) -> Column:
    """Its units are those in brackets, or else in a row below, or else at the heading's end."""
    _, units, ending = recognise(table.header[place])
    # Below the units, a logger says how it got the value: Min is no unit.
    below = (unit_in_heading(cell) for cell in table.below(place) if cell != "Min")
    if units := units or next(filter(None, below), None):
        return Column(place, units)
    if ending and not _COUNTED.match(ending) and suits(name, ending):
        return Column(place, ending, by_ending=True)
    return Column(place, None)
