"""The maps and the gridded weather of a case, opened but not yet read."""

import datetime
from collections.abc import Hashable, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import xarray as xr

from gar_component.config.sections import Case, Forcing, Series
from gar_component.readers.case_weather import series_needed
from gar_component.readers.series import (
    KINDS,
    Conversion,
    conversion,
    read_scale,
    recognise,
    require_range,
)
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.weather_table import STAMPS, named_series
from gar_component.support.checks import choose, located, refuse, require, require_known_keys
from gar_component.support.limits import limit
from gar_component.weather.record import DAY, Record
from gar_interfaces import Array, InputError

_MAP_KEYS = ("file", "variable", "units", "select")
_KEYS_OF_TEXT = [key for key in attrs.fields_dict(Spelling) if key not in ("time", "flags", "line")]
_STANDARD_NAMES = {
    "precipitation_flux": "precipitation",
    "precipitation_amount": "precipitation",
    "lwe_precipitation_rate": "precipitation",
    "lwe_thickness_of_precipitation_amount": "precipitation",
    "thickness_of_rainfall_amount": "precipitation",
    "surface_downwelling_shortwave_flux_in_air": "solar_radiation",
    "dew_point_temperature": "dew_point",
}


def open_file(path: Path) -> xr.Dataset:
    """A NetCDF file or a Zarr store, by a path that workers can open too."""
    require(path.exists(), "the file", str(path), "there is none, so check its path")
    zarr: Any = (
        {"engine": "zarr", "consolidated": False} if path.is_dir() else {"engine": "netcdf4"}
    )
    try:
        return xr.open_dataset(path.resolve(), decode_coords="all", decode_timedelta=False, **zarr)
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"cannot open {path} ({error}); give NetCDF or Zarr.") from None


def open_map(given: Any, folder: Path, field: str) -> xr.DataArray:
    """A DataArray as it is, or the one that a table of `_MAP_KEYS` names."""
    if isinstance(given, xr.DataArray):
        return given
    require_known_keys(given, _MAP_KEYS, f"{field}.")
    remedy = 'give a file and a variable, like { file = "soil.nc", variable = "sand" }'
    require(isinstance(given.get("file"), str | Path) and "variable" in given, field, given, remedy)
    with located(field):
        dataset = open_file(folder / given["file"])
    array = dataset[
        choose(given["variable"], list(map(str, dataset.variables)), f"{field}.variable")
    ]
    try:
        array = array.sel(given.get("select", {}), drop=True)
    except (KeyError, ValueError, TypeError):
        remedy = f"give one label of some of the dimensions {', '.join(map(str, array.dims))}"
        raise refuse(f"{field}.select", given["select"], remedy) from None
    return array.assign_attrs(units=given["units"]) if "units" in given else array


@attrs.frozen(eq=False)
class Timeline:
    """What makes a `Record` of the numbers in gridded weather."""

    start: datetime.datetime
    step: datetime.timedelta
    places: Any  # of each time, among even rows
    conversions: Mapping[str, Conversion]

    @property
    def rows(self) -> int:
        return int(self.places[-1]) + 1

    def record(self, numbers: Mapping[str, Array]) -> Record:
        """From (1 or columns, times). Times that the grid lacks become gaps."""
        record = Record(self.start, self.step, {})
        for name, given in numbers.items():
            values = self.conversions[name](given.astype(float))

            def field(index: int, name: str = name) -> str:
                return f"{name} at {record.stamp(int(self.places[index % len(self.places)]))}"

            require_range(KINDS[name], values, given, field, "make it NaN if it is missing")
            record.values[name] = np.full((len(values), self.rows), np.nan)
            record.values[name][:, self.places] = values
        return record


def gridded_weather(case: Case, dataset: xr.Dataset) -> tuple[Timeline, dict[str, xr.DataArray]]:
    """The series that the case needs, each with a dimension called time."""
    forcing = case.forcing or Forcing()
    for key in _KEYS_OF_TEXT:
        given = getattr(forcing, key)
        require(given is None, f"forcing.{key}", given, "remove it, as only tables of text take it")
    dataset = dataset.set_coords([k for k, v in dataset.items() if "grid_mapping_name" in v.attrs])
    time = _time_dimension(dataset, forcing)
    start, step, places = _even_times(dataset, time, forcing)
    named, offered = named_series(forcing), _offered(dataset)
    arrays, conversions = {}, {}
    for name in series_needed(case, named, offered.keys() | named.keys()):
        series, field = named.get(name) or _only(name, offered, dataset), f"forcing.{name}"
        array = dataset[choose(series.column, list(map(str, dataset.data_vars)), f"{field}.column")]
        usable = time in array.dims and array.dtype.kind in "fiu"
        require(usable, field, series.column, f"give a variable of numbers along {time}")
        units = series.units or array.attrs.get("units")
        if units is None:
            raise InputError(f"{series.column} has no units attribute; add it, or {field}.units.")
        scale, field = read_scale(series.scale, f"{field}.scale"), f"the unit of {series.column}"
        conversions[name] = conversion(KINDS[name], str(units), step.total_seconds(), field, scale)
        timed = [key for key, coordinate in array.coords.items() if time in coordinate.dims]
        arrays[name] = array.drop_vars(timed).rename({time: "time"})
    return Timeline(start, step, places, conversions), arrays


def _offered(dataset: xr.Dataset) -> dict[str, list[str]]:
    offered: dict[str, list[str]] = {}
    for variable, array in dataset.data_vars.items():
        name = recognise(str(variable))[0] or _STANDARD_NAMES.get(
            str(array.attrs.get("standard_name"))
        )
        if name is not None:
            offered.setdefault(name, []).append(str(variable))
    return offered


def _only(name: str, offered: dict[str, list[str]], dataset: xr.Dataset) -> Series:
    if len(offered.get(name, ())) != 1:
        among = ", ".join(map(str, offered.get(name, dataset.data_vars)))
        raise InputError(
            f"{name} is not one known variable among {among}; name it, like "
            f'forcing.{name} = {{ column = "NAME" }}.'
        )
    return Series(column=offered[name][0])


def _time_dimension(dataset: xr.Dataset, forcing: Forcing) -> Hashable:
    dated = [str(dim) for dim in dataset.dims if dataset[dim].dtype.kind == "M"]
    if forcing.time in dated:
        return str(forcing.time)
    if forcing.time == "time" and len(dated) == 1:
        return dated[0]
    raise InputError(
        f"the weather has no dimension {forcing.time} of dates; give one, or name it with "
        "forcing.time. Change a model's calendar with xarray's convert_calendar."
    )


def _even_times(
    dataset: xr.Dataset, time: Hashable, forcing: Forcing
) -> tuple[datetime.datetime, datetime.timedelta, Any]:
    """Rows start at their lower bounds if they have any. Rows within a day are in UTC."""
    axis = dataset[time]
    bounds = axis.encoding.get("bounds", axis.attrs.get("bounds"))
    if forcing.stamp is None and bounds in dataset.variables:
        axis = dataset[bounds].transpose(time, ...)[:, 0]
    seconds = axis.dt.round("s").to_numpy().astype("datetime64[s]")
    steps = np.diff(seconds).astype(int)
    require(len(steps) > 0, "the number of times", len(seconds), "give two or more")
    sizes, counts = np.unique(steps, return_counts=True)
    usual = max(int(sizes[counts.argmax()]), 1)
    for row in np.flatnonzero((steps <= 0) | (steps % usual != 0))[:1]:
        remedy = f"it follows {seconds[row]}, so give times that rise evenly"
        raise refuse(f"{time}[{row + 1}]", str(seconds[row + 1]), remedy)
    places, step = np.pad(np.cumsum(steps), (1, 0)) // usual, datetime.timedelta(seconds=usual)
    limit("rows of a file", int(places[-1]) + 1, "the weather", "check its first and last times")
    start = seconds[0].item() - step * (
        choose(forcing.stamp or "start", STAMPS, "forcing.stamp") == "end"
    )
    return start.replace(tzinfo=datetime.UTC if step < DAY else None), step, places
