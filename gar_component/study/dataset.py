"""A run's results as an xarray dataset that follows the CF conventions, and that in a file."""

import datetime
import importlib.metadata
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gar_component.study.run import Interval, Run
from gar_component.support.limits import limit
from gar_interfaces import Array

if TYPE_CHECKING:
    import xarray

_DEPTHS = {
    # how it relates to the interval, its long name, and its standard name if it has one as a depth
    "precipitation": ("sum", "precipitation", "lwe_thickness_of_precipitation_amount"),
    "irrigation": ("sum", "irrigation", None),
    "infiltration": ("sum", "infiltration", None),
    "runoff": ("sum", "surface runoff", None),
    "evaporation": ("sum", "evaporation from the soil and from ponds", None),
    "transpiration": ("sum", "transpiration", None),
    "drainage": ("sum", "drainage from the base of the profile", None),
    "surface_inflow": ("sum", "water added to hold the surface", None),
    "snowmelt": ("sum", "snowmelt", None),
    "ponded": ("point", "water standing on the surface", None),
    "storage": ("point", "water in the soil", "lwe_thickness_of_soil_moisture_content"),
    "snow": ("point", "water held as snow", "lwe_thickness_of_surface_snow_amount"),
    "water_table_depth": ("point", "depth of the water table", "water_table_depth"),
    "balance_error": ("point", "cumulative error of the water balance", None),
}
_WATER_CONTENT = {
    "long_name": "water content",
    "standard_name": "volume_fraction_of_condensed_water_in_soil",
    "units": "1",
    "cell_methods": "time: point depth: mean",
}
_DEPTH = {"standard_name": "depth", "units": "m", "positive": "down", "axis": "Z"}


class Cube:
    """Gathers a run as (fields, intervals, columns): each depth in mm, and then each band's θ."""

    def __init__(self, run: Run) -> None:
        columns = run.simulation.site.columns
        remedy = "give a longer output.interval, or write CSV"
        limit("rows of output", len(run) * columns, "intervals × columns", remedy)
        fields = len(run.depth_names) + len(run.band_edges) - 1
        self.values: Array = np.empty((fields, len(run), columns))
        self._count = 0

    def add(self, interval: Interval) -> None:
        row, depths = self.values[:, self._count], len(interval.depths)
        row[:depths], row[depths:] = list(interval.depths.values()), interval.water_content.T
        row[:depths] *= 1e3
        self._count += 1


def as_dataset(
    run: Run, cube: Any, dims: Sequence[Hashable], coords: Mapping[Any, Any]
) -> "xarray.Dataset":
    """`cube` is as a `Cube`'s values, with `dims` in place of its columns. It may be lazy."""
    import xarray

    variables: dict[str, Any] = {}
    for field, name in enumerate(run.depth_names):
        method, long_name, standard_name = _DEPTHS[name]
        labels = {"long_name": long_name, "units": "mm", "cell_methods": f"time: {method}"}
        labels |= {"standard_name": standard_name} if standard_name else {}
        variables[name] = ("time", *dims), cube[field], labels
    edges, first = run.band_edges, len(run.depth_names)
    bands = cube[first : first + len(edges) - 1].swapaxes(0, 1)
    variables["water_content"] = ("time", "depth", *dims), bands, _WATER_CONTENT

    start = run.weather.start
    start = start.astimezone(datetime.UTC).replace(tzinfo=None) if start.tzinfo else start
    spans = np.datetime64(start, "us") + np.array(list(run.intervals()), "timedelta64[us]")
    depths = np.stack([edges[:-1], edges[1:]], axis=1)
    time_labels = {"standard_name": "time", "long_name": "end of the interval", "axis": "T"}
    axes = {
        "time": ("time", spans[:, 1], time_labels),
        "time_bounds": (("time", "bounds"), spans),
        "depth": ("depth", depths.mean(axis=1), _DEPTH),
        "depth_bounds": (("depth", "bounds"), depths),
    }
    version = importlib.metadata.version("gar-component")
    about = {
        "Conventions": "CF-1.9",
        "title": "Soil water",
        "source": f"gar-component {version}, scheme {run.simulation.name}",
        "history": f"Run by gar-component {version}",
    }
    dataset = xarray.Dataset(variables, axes | dict(coords), about)
    for coordinate in dataset.coords.values():
        coordinate.encoding = {"_FillValue": None}
    clock = {"units": f"seconds since {start}", "calendar": "proleptic_gregorian", "dtype": "f8"}
    for name in ("time", "depth"):
        # xarray knows a variable as bounds, and not as a coordinate, only from here.
        dataset[name].encoding["bounds"] = f"{name}_bounds"
    for name in ("time", "time_bounds"):
        dataset[name].encoding |= clock
    return dataset


def columns_as_dataset(run: Run, cube: Cube) -> "xarray.Dataset":
    """With one column there is no column axis."""
    if (columns := run.simulation.site.columns) == 1:
        return as_dataset(run, cube.values[..., 0], (), {})
    numbers = "column", np.arange(columns, dtype=np.int32), {"long_name": "column"}
    return as_dataset(run, cube.values, ("column",), {"column": numbers})


def write_dataset(dataset: "xarray.Dataset", path: Path) -> None:
    """As Zarr if the name ends so, and else as NetCDF."""
    if path.suffix.lower() == ".zarr":
        dataset.to_zarr(path, mode="w", consolidated=False)
    else:
        dataset.to_netcdf(path, engine="netcdf4")
