"""The maps and the gridded weather of a case, opened but not yet read."""

import datetime
import warnings
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any, cast

import attrs
import numpy as np
import xarray as xr

from gar_component.config.sections import Case, Forcing, Series
from gar_component.readers.case_weather import series_needed
from gar_component.readers.one_file import STAMPS
from gar_component.readers.rules import WITHOUT_DAYLIGHT, Rule, is_as_measured
from gar_component.readers.series import recognise
from gar_component.readers.text.spelling import Spelling
from gar_component.readers.weather_table import named_series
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
_SHORT_NAMES = {
    # of ERA5, E-OBS and gridMET; too short to trust in a table, or beside a fuller name
    "precipitation": "rr mtpr avg_tprate precipitation_amount",
    "potential_evapotranspiration": "pev daily_mean_reference_evapotranspiration_grass",
    "temperature": "tg",
    "min_temperature": "mn2t tn tmmn daily_minimum_temperature",
    "max_temperature": "mx2t tx tmmx daily_maximum_temperature",
    "solar_radiation": "ssrd qq daily_mean_shortwave_radiation_at_surface",
    "wind_speed": "si10 fg vs daily_mean_wind_speed",
    "vapour_pressure_deficit": "vpd daily_mean_vapor_pressure_deficit",
    "dew_point": "d2m",
    "relative_humidity": "hu",
}
# gridMET's labels, which alone tell its two air_temperature, or relative_humidity, apart
_CODES = ("pr", "pet", "etr", "tmmn", "tmmx", "rmin", "rmax", "srad", "vs", "vpd")
_DAYLIGHT = "daylight"
_JOINING: dict[str, Any] = {
    "data_vars": "minimal",
    "coords": "minimal",
    "compat": "override",  # each series may have a height of its own
    "join": "exact",
    "combine_attrs": "drop_conflicts",  # so that units which differ are asked for
}


def open_file(path: Path) -> xr.Dataset:
    """A NetCDF file or a Zarr store, by a path that workers can open too."""
    require(path.exists(), "the file", str(path), "there is no such file, so check its path")
    how: Any = {"engine": "zarr", "consolidated": False} if path.is_dir() else {"engine": "netcdf4"}
    try:
        # It warns that dates after 2262 become cftime's, which run as well.
        with warnings.catch_warnings(action="ignore", category=xr.SerializationWarning):
            warnings.filterwarnings("ignore", ".* in grid_mapping not in")  # a server's subset
            return xr.open_dataset(
                path.resolve(), decode_coords="all", decode_timedelta=False, **how
            )
    except (OSError, ValueError, KeyError) as error:
        raise InputError(f"cannot open {path} ({error}); give NetCDF or Zarr.") from None


def open_files(paths: Sequence[Path]) -> xr.Dataset:
    """Files of different years or of different series, as one dataset that is not yet read."""
    if len(paths) == 1:
        return open_file(paths[0])
    parts = [_in_blocks(_with_coordinates(open_file(path))) for path in paths]
    labels = {(key, _code(array)) for part in parts for key, array in part.items()}
    shared = [key for key, code in labels if any(k == key and c != code for k, c in labels)]
    parts = [_on(parts[0], p.rename({k: _code(p[k]) for k in p if k in shared})) for p in parts]
    try:
        joined = xr.combine_by_coords(parts, **_JOINING)
    except (ValueError, TypeError) as error:
        raise InputError(
            f"the files do not join ({error}); give files of the same cells, with no time twice."
        ) from None
    return cast(xr.Dataset, joined)


def _code(array: xr.DataArray) -> str:
    labels = (str(array.attrs.get(key)) for key in ("standard_name", "long_name"))
    return next((label for label in labels if label in _CODES), str(array.name))


def _on(first: xr.Dataset, part: xr.Dataset) -> xr.Dataset:
    """With the coordinates of the `first`, where its own differ from those only by rounding."""
    for dim in first.indexes.keys() & part.indexes.keys():
        a, b = first[dim].variable, part[dim].variable
        if a.dtype.kind == b.dtype.kind == "f" and a.shape == b.shape:
            part = part.assign_coords({dim: a}) if np.allclose(a, b, 1e-7, 1e-9) else part
    return part


def _in_blocks(dataset: xr.Dataset) -> xr.Dataset:
    """As dask arrays, or joining would read them whole. A block has all the times of some cells."""
    blocks = {dim: -1 if _calendar(dataset[dim]) else "16 MiB" for dim in dataset.dims}
    numbers = {key: array.variable for key, array in dataset.items() if array.dtype.kind in "fiu"}
    return dataset.assign({k: v.chunk({d: blocks[d] for d in v.dims}) for k, v in numbers.items()})


def open_map(given: Any, folder: Path, field: str) -> xr.DataArray:
    """A DataArray as it is, or the one that a table of `_MAP_KEYS` names."""
    if isinstance(given, xr.DataArray):
        return given
    require_known_keys(given, _MAP_KEYS, f"{field}.")
    remedy = 'give a file and a variable, like { file = "soil.nc", variable = "sand" }'
    require(isinstance(given.get("file"), str | Path) and "variable" in given, field, given, remedy)
    with located(field):
        dataset = open_file(folder / given["file"])
    name = choose(given["variable"], list(map(str, dataset.variables)), f"{field}.variable")
    try:
        array = dataset[name].sel(given.get("select", {}), drop=True)
    except (KeyError, ValueError, TypeError):
        remedy = (
            f"give one label of some of the dimensions {', '.join(map(str, dataset[name].dims))}"
        )
        raise refuse(f"{field}.select", given["select"], remedy) from None
    return array.assign_attrs(units=given["units"]) if "units" in given else array


@attrs.frozen(eq=False)
class Timeline:
    """What makes a `Record` of the numbers in gridded weather."""

    start: datetime.datetime
    step: datetime.timedelta
    places: Any  # of each time, among even rows
    rules: Mapping[str, Rule]
    """By the names of series, and of `_DAYLIGHT` where radiation is a mean over it."""

    @property
    def rows(self) -> int:
        return int(self.places[-1]) + 1

    def record(self, numbers: Mapping[str, Array]) -> Record:
        """From (1 or columns, times). Times that the grid lacks become gaps."""
        record, numbers = Record(self.start, self.step, {}), dict(numbers)
        if _DAYLIGHT in numbers:
            rule, solar = self.rules["solar_radiation"], numbers["solar_radiation"]
            lit = self.rules[_DAYLIGHT].convert(numbers.pop(_DAYLIGHT).astype(float))
            numbers["solar_radiation"] = rule.over_whole_day(solar, lit)
        for name, given in numbers.items():

            def place(index: int, name: str = name) -> str:
                return f"{name} at {record.stamp(int(self.places[index % len(self.places)]))}"

            rule = self.rules[name]
            values = rule.screen(given.astype(float), place, "make it NaN if it is missing")
            record.values[name] = np.full((len(values), self.rows), np.nan)
            record.values[name][:, self.places] = values
            record.values[name] = rule.undo_totals(record)
        return record


def gridded_weather(
    case: Case, dataset: xr.Dataset, needed: Sequence[str] = ()
) -> tuple[Timeline, dict[str, xr.DataArray]]:
    """The series `needed`, or else those of the case, each with a dimension called time."""
    forcing = case.forcing or Forcing()
    for key in _KEYS_OF_TEXT:
        given = getattr(forcing, key)
        require(given is None, f"forcing.{key}", given, "remove it, as only tables of text take it")
    time, dataset = _time_dimension(dataset, forcing), _with_coordinates(dataset)
    named, offered = named_series(forcing), offered_variables(dataset)
    needed = needed or series_needed(case, named, offered.keys() | named.keys())
    series = {name: named.get(name) or _only(name, offered, dataset) for name in needed}
    arrays = {name: _variable(dataset, name, series[name], time) for name in needed}
    if "solar_radiation" in arrays and _is_daylight_mean(series["solar_radiation"], dataset):
        series[_DAYLIGHT] = Series(column="dayl")
        arrays[_DAYLIGHT] = _variable(dataset, "solar_radiation", series[_DAYLIGHT], time)

    # ECMWF stamps what it accumulates at the end of its time, as any running total is stamped.
    kinds = {name: array.attrs.get("GRIB_stepType") for name, array in arrays.items()}
    closing = any(kinds[name] in ("accum", "avg") or s.accumulated for name, s in series.items())
    start, step, places = _even_times(dataset, time, forcing, closing)
    rules = {}
    for name, given in series.items():
        units = given.units or arrays[name].attrs.get("units")
        if units is None:
            key = f"forcing.{name}.units"
            raise InputError(f"{given.column} has no units attribute; add it, or {key}.")
        kind = "sunshine" if name == _DAYLIGHT else name  # both are shares of a row's time
        rule = Rule.of(kind, given, str(units), step, f"the unit of {given.column}")
        rules[name] = attrs.evolve(rule, labelled_running=kinds[name] == "accum")
    return Timeline(start, step, places, rules), arrays


def _with_coordinates(dataset: xr.Dataset) -> xr.Dataset:
    """Some files hold their projection, or their cells' places, as plain variables."""
    placing = ("lat", "lon", "latitude", "longitude")
    return dataset.set_coords(
        [k for k, v in dataset.items() if "grid_mapping_name" in v.attrs or k in placing]
    )


def _variable(dataset: xr.Dataset, name: str, series: Series, time: Hashable) -> xr.DataArray:
    field = f"forcing.{name}"
    array = dataset[choose(series.column, list(map(str, dataset.data_vars)), f"{field}.column")]
    usable = time in array.dims and array.dtype.kind in "fiu"
    require(usable, field, series.column, f"give a variable of numbers along {time}")
    timed = [key for key, coordinate in array.coords.items() if time in coordinate.dims]
    return array.drop_vars(timed).rename({time: "time"})


def _is_daylight_mean(series: Series, dataset: xr.Dataset) -> bool:
    """Daymet's srad is, unless the user has made something else of it."""
    labels = dataset[series.column].attrs
    stated = "daylight" in str(labels.get("long_name", "")).lower()
    beside = series.column == "srad" and "dayl" in dataset and "long_name" not in labels
    if not ((stated or beside) and is_as_measured(series, labels.get("units"))):
        return False
    if "dayl" not in dataset:
        raise InputError(f"{series.column} {WITHOUT_DAYLIGHT}.")
    return True


def offered_variables(dataset: xr.Dataset) -> dict[str, list[str]]:
    """Those that could hold each series."""
    offered: dict[str, list[str]] = {}
    short: dict[str, list[str]] = {}
    for variable, array in dataset.data_vars.items():
        code, standard = _code(array), str(array.attrs.get("standard_name"))
        if name := recognise(code)[0] or _STANDARD_NAMES.get(standard):
            offered.setdefault(name, []).append(str(variable))
        for name in (name for name, keys in _SHORT_NAMES.items() if code in keys.split()):
            short.setdefault(name, []).append(str(variable))
    return short | offered


def _only(name: str, offered: dict[str, list[str]], dataset: xr.Dataset) -> Series:
    if len(offered.get(name, ())) != 1:
        among = ", ".join(map(str, offered.get(name, dataset.data_vars)))
        raise InputError(
            f"{name} is not one known variable among {among}; name it, like "
            f'forcing.{name} = {{ column = "NAME" }}.'
        )
    return Series(column=offered[name][0])


def _time_dimension(dataset: xr.Dataset, forcing: Forcing) -> Hashable:
    dated = [str(dim) for dim in dataset.dims if _calendar(dataset[dim])]
    if forcing.time in dated:
        return str(forcing.time)
    if forcing.time == "time" and len(dated) == 1:
        return dated[0]
    raise InputError(
        f"the weather has no dimension {forcing.time} of dates; give one, or name it with "
        "forcing.time. xarray's decode_cf makes dates of a count of days."
    )


def _calendar(times: xr.DataArray) -> str | None:
    """None if they are no dates. Those of other calendars and of far centuries are cftime's."""
    if times.dtype.kind == "O" and times.size:
        return getattr(times.to_numpy().flat[0], "calendar", None)
    return "real" if times.dtype.kind == "M" else None


def _even_times(
    dataset: xr.Dataset, time: Hashable, forcing: Forcing, closing: bool
) -> tuple[datetime.datetime, datetime.timedelta, Any]:
    """Rows start at their lower bounds if they have any. Rows within a day are in UTC.

    With `closing`, those are stamped at their end unless the case says otherwise.
    """
    axis = dataset[time]
    bounds = axis.encoding.get("bounds", axis.attrs.get("bounds"))
    if forcing.stamp is None and bounds in dataset.variables:
        if _calendar(dataset[bounds]) != _calendar(axis):
            raise InputError(
                f"{bounds} is not in the calendar of {time}; drop it, or give the weather in its "
                "own calendar, which needs no conversion."
            )
        axis, closing = dataset[bounds].transpose(time, ...)[:, 0], False
    times = axis.dt.round("s").to_numpy()
    times = times.astype("M8[s]") if times.dtype.kind == "M" else times
    steps = np.diff(times).astype("m8[s]").astype(int)
    require(len(steps) > 0, "the number of times", len(times), "give two or more")
    sizes, counts = np.unique(steps, return_counts=True)
    usual = max(int(sizes[counts.argmax()]), 1)
    for row in np.flatnonzero((steps <= 0) | (steps % usual != 0))[:1]:
        remedy = f"it follows {times[row]}, so give times that rise evenly"
        raise refuse(f"{time}[{row + 1}]", str(times[row + 1]), remedy)
    places, step = np.pad(np.cumsum(steps), (1, 0)) // usual, datetime.timedelta(seconds=usual)
    limit("rows of a file", int(places[-1]) + 1, "the weather", "check its first and last times")
    stamp = forcing.stamp or ("end" if closing and step < DAY else "start")
    start = times.item(0) - step * (choose(stamp, STAMPS, "forcing.stamp") == "end")
    zoned = step < DAY and isinstance(start, datetime.datetime)
    return start.replace(tzinfo=datetime.UTC) if zoned else start, step, places
