"""Maps and weather put on one grid, by their coordinates and never by position."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr

from gar_interfaces import InputError

Arrays = dict[str, xr.DataArray]

_RESERVED = ("time", "depth", "bounds")


def match(maps: Arrays, weather: Arrays) -> tuple[Arrays, tuple[Hashable, ...], dict[Any, Any]]:
    """All the arrays with the cells of the grid, its dimensions, and its coordinates.

    The maps must all have the same cells, in any order. The weather may have more.
    """
    arrays = maps | weather
    spans = {name: [d for d in a.dims if name in maps or d != "time"] for name, a in arrays.items()}
    widest = max(spans, key=lambda name: len(spans[name]))
    dims = tuple(spans[widest])
    for name, array in arrays.items():
        _check_dimensions(name, array, spans[name], widest, dims)
    owners = {dim: next(name for name in arrays if dim in spans[name]) for dim in dims}
    matched = {}
    for name, array in arrays.items():
        for dim in spans[name]:
            larger = name in weather and owners[dim] in maps
            found = _places(array[dim], arrays[owners[dim]][dim], name, owners[dim], larger)
            array = array.isel({dim: found})
        matched[name] = array
    return matched, dims, _coordinates(matched)


def geographic(coords: Mapping[Any, xr.Variable], name: str) -> xr.Variable | None:
    """The "latitude" or "longitude" among the coordinates that `match` gives."""
    return next((c for c in coords.values() if c.attrs.get("standard_name") == name), None)


def _coordinates(arrays: Arrays) -> dict[Any, xr.Variable]:
    """Those along the grid; and of the scalars, the projection and the place of a single cell."""
    every = [
        (key, _labelled(key, coordinate.variable))
        for array in reversed(arrays.values())
        for key, coordinate in array.coords.items()
    ]
    along = {key: value for key, value in every if value.dims}
    places = [name for name in ("latitude", "longitude") if geographic(along, name) is None]
    scalars = {
        key: value
        for key, value in every
        if "grid_mapping_name" in value.attrs or value.attrs.get("standard_name") in places
    }
    return scalars | along


def _check_dimensions(
    name: str, array: xr.DataArray, own: list[Hashable], widest: str, dims: tuple[Hashable, ...]
) -> None:
    for dim in own:
        if dim in _RESERVED:
            raise InputError(f"{name} has the dimension {dim}; select one label of it.")
        if dim not in dims:
            raise InputError(
                f"{name} has the dimension {dim}, which {widest} lacks, having "
                f"{', '.join(map(str, dims))}; rename it, select one label, or broadcast the two."
            )
        if dim not in array.indexes or not array.sizes[dim]:
            raise InputError(
                f"{name} has no coordinate for {dim}; add one, as cells are matched by coordinate "
                "and never by position."
            )
        if not array.indexes[dim].is_unique:
            raise InputError(f"{name} has a label of {dim} twice; give each cell once.")


def _places(have: xr.DataArray, want: xr.DataArray, name: str, owner: str, larger: bool) -> Any:
    """Where each wanted label is. Floats may differ as much as single precision rounds them."""
    labels, index = want.to_numpy(), have.to_index()
    kinds = {labels.dtype.kind, have.dtype.kind}
    if "f" in kinds and kinds <= set("fiu"):
        order, labels = np.argsort(index), labels.astype(float)
        spacing = np.diff(np.sort(labels)).min(initial=np.inf)
        tolerance = min(2.5e-7 * abs(labels).max(), 0.1 * spacing)
        found = index[order].astype(float).get_indexer(labels, "nearest", tolerance=tolerance)
        found = np.where(found < 0, -1, order[found])
    else:
        found = index.get_indexer(labels)
    dim, remedy = want.name, "put them on one grid first, with xarray's sel or interp"
    if (found < 0).any():
        raise InputError(
            f"{name} lacks {dim} = {labels[found < 0][0]}, which {owner} has; {remedy}."
        )
    if len(index) > len(labels) and not larger:
        extra = np.delete(index, found)[0]
        raise InputError(f"{owner} lacks {dim} = {extra}, which {name} has; {remedy}.")
    return slice(found[0], found[-1] + 1) if (np.diff(found) == 1).all() else found


def _labelled(key: Hashable, coordinate: xr.Variable) -> xr.Variable:
    """With the attributes that CF asks of latitude and longitude, and no bounds left behind."""
    coordinate = coordinate.copy(deep=False)
    labels = {k: v for k, v in coordinate.attrs.items() if k != "bounds"}
    for name, units in (("latitude", "degrees_north"), ("longitude", "degrees_east")):
        named = str(key).lower() in (name, name[:3]) and "rad" not in labels.get("units", "")
        if named or labels.get("units") == units:
            labels |= {"standard_name": name, "units": units}
    coordinate.attrs = labels if "standard_name" in labels else {"long_name": str(key)} | labels
    return coordinate
