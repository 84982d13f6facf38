"""Values of a case that differ from cell to cell of a grid."""

import sys
from collections.abc import Callable, Mapping
from typing import Any

import attrs

from gar_component.config.load import weather_files
from gar_component.config.sections import Case
from gar_component.processes import PROCESSES
from gar_interfaces import InputError

_GRID_ENDINGS = (".nc", ".nc4", ".zarr")
_SAME_EVERYWHERE = (
    "columns",
    "initial.spin_up",
    "initial.date",
    "output.",
    "bmi.",
    "forcing.",
    "surface.kind",
    "bottom.kind",
    "storms.monthly_factor",
    "storms.start",
    "season.leaf_area_index",
    *(f"{process.name}.{key}" for process in PROCESSES for key in process.uniform),
)


def is_gridded(case: Case) -> bool:
    """Whether the case has maps, or weather in a file of arrays."""
    return bool(maps_of(case)) or has_gridded_weather(case)


def has_gridded_weather(case: Case) -> bool:
    """Whether the weather is in NetCDF or Zarr."""
    return any(path.suffix.lower() in _GRID_ENDINGS for path in weather_files(case))


def maps_of(case: Case) -> dict[str, Any]:
    """Each DataArray, or table that names a file, by its field: "layers[0].sand"."""
    found: dict[str, Any] = {}
    replace_maps(case, found.setdefault)
    return found


def replace_maps(value: Any, change: Callable[[str, Any], Any], field: str = "") -> Any:
    """A case or a part of one, with `change(field, map)` in place of each map."""
    if value is None or isinstance(value, str | float):
        return value
    prefix = f"{field}." if field else ""
    schemes_table = field.startswith("options.") and field.count(".") == 1  # its keys may be any
    if is_map(value) and not schemes_table:
        if field.startswith(_SAME_EVERYWHERE):
            raise InputError(f"{field} is a map; give one value for the whole grid.")
        return change(field, value)
    if attrs.has(type(value)):
        items = attrs.asdict(value, recurse=False).items()
        return attrs.evolve(value, **{k: replace_maps(v, change, prefix + k) for k, v in items})
    if isinstance(value, Mapping):
        return {key: replace_maps(item, change, f"{prefix}{key}") for key, item in value.items()}
    if isinstance(value, list | tuple) and value and attrs.has(type(value[0])):
        return [replace_maps(table, change, f"{field}[{i}]") for i, table in enumerate(value)]
    if isinstance(value, list | tuple) and any(map(is_map, value)):
        raise InputError(f"{field} is a list with a map in it; give one map for all the layers.")
    return value


def is_map(value: Any) -> bool:
    """Whether it is a DataArray, or a table that names one in a file."""
    if isinstance(value, Mapping):
        return "variable" in value or value.keys() == {"file"}
    return "xarray" in sys.modules and isinstance(value, sys.modules["xarray"].DataArray)
