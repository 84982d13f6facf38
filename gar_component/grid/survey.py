"""Numbers from the weather and the maps of every cell, without a run, a chunk at a time."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from gar_component.config.load import weather_files
from gar_component.config.maps import has_gridded_weather
from gar_component.config.sections import Case, Forcing
from gar_component.grid.graph import Variables, active_chunks, plan
from gar_component.grid.tile import Job
from gar_component.readers.gridded import Timeline, gridded_weather, offered_variables, open_files
from gar_component.readers.weather_table import named_series
from gar_component.support.extras import require_extra
from gar_component.weather.record import Record
from gar_interfaces import Array


class Survey:
    """Its weather is a `dataset`, the case's files of arrays, or else one station's record."""

    def __init__(self, case: Case, dataset: xr.Dataset | None) -> None:
        require_extra("dask", "grid", "a case for a grid")
        self.dataset: Any = (
            open_files(weather_files(case)) if has_gridded_weather(case) else dataset
        )
        named = {name: [s.column] for name, s in named_series(case.forcing or Forcing()).items()}
        self.offered = {} if self.dataset is None else offered_variables(self.dataset) | named

    def heading(self, name: str) -> str:
        return self.offered[name][0]

    def outline(self, case: Case, station: Record | None) -> tuple[Timeline | Record, bool]:
        """The weather's times, and whether the cells have latitudes. No series is read."""
        job = self._plan(case, station, ["precipitation"])[0]
        named = station is None and any(key in self.dataset for key in ("lat", "latitude"))
        return job.weather, named or "evapotranspiration.latitude" in job.units

    def _plan(
        self, case: Case, station: Record | None, names: Sequence[str]
    ) -> tuple[Job, Variables, Variables]:
        """As for a run, but with the series `names`."""
        if station is not None:
            return plan(case, station, {}, Path())
        return plan(case, *gridded_weather(case, self.dataset, names), Path())

    def measure(
        self,
        how: Callable[[Case, Record], Sequence[Array]],
        case: Case,
        station: Record | None,
        names: Sequence[str],
    ) -> list[xr.DataArray]:
        """A map of each number that `how` gives. It is NaN in the cells that a run leaves out."""
        job, variables, coords = self._plan(case, station, names)
        shape, maps = [coords[dim].size for dim in job.dims], list[Any]()
        for place, blocks, active in active_chunks(job, variables):
            for cells in job.alike(blocks, active):
                found = job.apply(how, blocks, cells)[0]
                maps = maps or [np.full(shape, np.nan) for _ in found]
                for whole, values in zip(maps, found, strict=True):
                    whole[(*place, ...)].flat[cells] = values
        return [xr.DataArray(values, coords, job.dims) for values in maps]
