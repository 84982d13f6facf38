"""A run's results as an xarray dataset that follows the CF conventions, and that in a file."""

import datetime
import importlib.metadata
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gar_component.study.fields import Field
from gar_component.study.run import Block, Run
from gar_component.support.limits import limit
from gar_component.support.memory import require_memory
from gar_component.weather.calendars import calendar_of
from gar_interfaces import Array

if TYPE_CHECKING:
    import xarray

_DEPTH = {"standard_name": "depth", "units": "m", "positive": "down", "axis": "Z"}
_IN_DEPTH = {"depth": " depth: mean", "probe": " probe: point"}
SPIN_UP_LABELS = {
    "spin_up_years": {"long_name": "years of spin-up", "units": "1"},
    "spin_up_settled": {"long_name": "1 where the spin-up settled", "units": "1"},
    "spin_up_storage_change": {"long_name": "water gained in the spin-up", "units": "mm"},
}


class Cube:
    """Gathers a run as (headings, intervals, columns)."""

    def __init__(self, run: Run) -> None:
        intervals, columns = len(run.intervals), run.simulation.site.columns
        remedy = "give a longer output.interval, or write CSV with `gar run`"
        limit("rows of output", intervals * columns, "intervals × columns", remedy)
        size = 8 * len(run.fields.headings) * intervals * columns
        require_memory(size, f"keeping {intervals * columns:,} rows of results", remedy)
        self.values: Array = np.empty((len(run.fields.headings), intervals, columns))

    def add(self, block: Block) -> None:
        self.values[:, block.first : block.stop] = block.table


def spin_up_fields(run: Run) -> dict[str, Any]:
    """A spin-up's report under the names of `SPIN_UP_LABELS`, or nothing without one."""
    if (report := run.spin_up()) is None:
        return {}
    values = report.years, report.settled, report.storage_change.m_as("mm")
    return dict(zip(SPIN_UP_LABELS, values, strict=True))


def as_dataset(
    run: Run, cube: Any, dims: Sequence[Hashable], coords: Mapping[Any, Any]
) -> "xarray.Dataset":
    """`cube` is as a `Cube`'s values, with `dims` in place of its columns. It may be lazy."""
    import xarray

    variables: dict[str, Any] = {}
    for name, field in run.fields.fields.items():
        values = cube[run.fields.place(name)]
        if field.axes:
            sizes = dict(field.axes)
            values = np.moveaxis(values.reshape(*sizes.values(), *values.shape[1:]), len(sizes), 0)
        variables[name] = ("time", *dict(field.axes), *dims), values, _labels(field)

    start = run.weather.start
    start = start.astimezone(datetime.UTC).replace(tzinfo=None) if start.tzinfo else start
    edges, elapsed = run.fields.band_edges, run.intervals.bounds().astype("m8[us]")
    real = isinstance(start, datetime.datetime)
    times = np.datetime64(start, "us") + elapsed if real else elapsed.astype(object) + start
    spans = np.stack([times[:-1], times[1:]], axis=1)
    depths = np.stack([edges[:-1], edges[1:]], axis=1)
    time_labels = {"standard_name": "time", "long_name": "end of the interval", "axis": "T"}
    axes = {
        "time": ("time", spans[:, 1], time_labels),
        "time_bounds": (("time", "bounds"), spans),
        "depth": ("depth", depths.mean(axis=1), _DEPTH),
        "depth_bounds": (("depth", "bounds"), depths),
    }
    if len(probes := run.fields.probes):
        axes["probe"] = "probe", probes, _DEPTH | {"long_name": "depth of the probe"}
    if plants := run.simulation.site.plants:
        names = np.array([plant.name for plant in plants], object)
        axes["plant"] = "plant", names, {"long_name": "kind of plant"}
    version = importlib.metadata.version("gar-component")
    about = {
        "Conventions": "CF-1.9",
        "title": "Soil water",
        "source": f"gar-component {version}, scheme {run.simulation.name}",
        "history": f"Run by gar-component {version}",
    }
    dataset = xarray.Dataset(variables, axes | dict(coords), about)
    if (np.diff(probes) < 0.0).any() and (np.diff(probes) > 0.0).any():  # CF wants them in order
        dataset = dataset.isel(probe=np.argsort(probes))
    for coordinate in dataset.coords.values():
        coordinate.encoding = {"_FillValue": None}
    clock = {"units": f"seconds since {start}", "calendar": calendar_of(start), "dtype": "f8"}
    for name in ("time", "depth"):
        # xarray knows a variable as bounds, and not as a coordinate, only from here.
        dataset[name].encoding["bounds"] = f"{name}_bounds"
    for name in ("time", "time_bounds"):
        dataset[name].encoding |= clock
    return dataset


def _labels(field: Field) -> dict[str, str]:
    methods = f"time: {field.method}" + "".join(_IN_DEPTH.get(axis, "") for axis, _ in field.axes)
    labels = {"long_name": field.long_name, "units": field.units, "cell_methods": methods}
    return labels | ({"standard_name": field.standard_name} if field.standard_name else {})


def columns_as_dataset(run: Run, cube: Cube) -> "xarray.Dataset":
    """With one column there is no column axis."""
    if (columns := run.simulation.site.columns) == 1:
        dataset = as_dataset(run, cube.values[..., 0], (), {})
    else:
        numbers = "column", np.arange(columns, dtype=np.int32), {"long_name": "column"}
        dataset = as_dataset(run, cube.values, ("column",), {"column": numbers})
    for name, values in spin_up_fields(run).items():
        dataset[name] = ("column",) * (columns > 1), np.asarray(values, float), SPIN_UP_LABELS[name]
    return dataset


def write_dataset(dataset: "xarray.Dataset", path: Path) -> None:
    """As Zarr if the name ends so, and else as NetCDF."""
    if "plant" in dataset.indexes and "kind" not in dataset.dims:
        # In CF, text may label a dimension but not be its coordinate.
        dataset = dataset.swap_dims(plant="kind")
    if path.suffix.lower() == ".zarr":
        dataset.to_zarr(path, mode="w", consolidated=False)
    else:
        dataset.to_netcdf(path, engine="netcdf4")
