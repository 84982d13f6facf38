"""The land cover of a site, or of each cell of a map, as values for a case."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from gar_component.config.maps import is_map
from gar_component.plants.land_cover import LAND_COVERS, OF_PLANTS, LandCover, read_land_cover
from gar_component.support.checks import choose, require
from gar_interfaces import InputError


class Stand:
    """What `land_cover` or `plants` chooses."""

    def __init__(self, land_cover: Any, plants: Any) -> None:
        both = land_cover is not None and plants is not None
        require(not both, "`plants`", plants, "remove it, or `land_cover`")
        self._plants = plants
        if land_cover is None:
            land_cover = OF_PLANTS[
                choose("grass" if plants is None else plants, OF_PLANTS, "`plants`")
            ]
        self.mask: Any = None
        """Of a map, the cells that have a class."""
        if not is_map(land_cover):
            self.covers = [read_land_cover(land_cover, "`land_cover`")]
            return
        from gar_component.readers.gridded import open_map  # xarray takes a second to load

        cells = open_map(land_cover, Path(), "`land_cover`").compute().drop_attrs(deep=False)
        self.mask = cells.notnull() & (cells != "")
        labels, self._places = np.unique(cells.values[self.mask.values], return_inverse=True)
        require(len(labels) > 0, "`land_cover`", "a map of NaN", "give some cell a class")
        self.covers = [_of_cell(label) for label in labels.tolist()]

    def value(self, of: Callable[[LandCover], float], units: str = "") -> Any:
        """A number, or text with its `units`; or a map, if the cells differ in it."""
        values = np.array([of(cover) for cover in self.covers], float)
        if not np.ptp(values):
            return as_value(values, units)
        cells = np.full(self.mask.shape, np.nan)
        cells[self.mask.values] = values[self._places]
        return as_value(self.mask.copy(data=cells), units)

    def has(self, test: Callable[[LandCover], Any]) -> bool:
        """Whether it holds in some cell."""
        return any(map(test, self.covers))

    def __str__(self) -> str:
        return self._plants or ", ".join(dict.fromkeys(cover.name for cover in self.covers))


def _of_cell(label: object) -> LandCover:
    try:
        return read_land_cover(label, "`land_cover`")
    except InputError:
        known = ", ".join(f"{code} or {row.number}" for code, row in LAND_COVERS.items())
        raise InputError(
            f"`land_cover` is {label!r} in some cells; give {known}, or NaN in a cell that is to "
            "be left out, such as water, wetland, town or ice."
        ) from None


def rounded(values: Any, decimals: int) -> Any:
    """By Python's rule, which numpy's misses at ties."""
    return np.array([round(value, decimals) for value in values.tolist()])


def as_value(values: Any, units: str = "") -> Any:
    """Numbers as a case takes them. They stay a map only if the cells differ."""
    if np.nanmin(values) < np.nanmax(values):
        return values.assign_attrs(units=units or "1")
    return f"{np.nanmax(values):g} {units}" if units else float(np.nanmax(values))


def span(values: Any, style: str) -> str:
    """A number, or the least and the greatest of a map."""
    return " to ".join(
        dict.fromkeys(f"{end(np.asarray(values)):{style}}" for end in (np.nanmin, np.nanmax))
    )
