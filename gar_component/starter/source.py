"""The weather and the maps that a first case is made from: of one site, or of a grid's cells."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from gar_component.config import Case, Forcing
from gar_component.config.load import weather_files
from gar_component.config.maps import is_gridded
from gar_component.readers.case_weather import prepare_weather
from gar_component.readers.weather_table import WeatherFile, describe_files, named_series
from gar_component.study.frame import frame_of, with_files_of
from gar_component.study.run import Run
from gar_component.study.spin_up import SHORTEST_YEAR
from gar_component.support.checks import located, require
from gar_component.weather.record import Record
from gar_interfaces import Array

Measure = Callable[[Case, Record], Sequence[Array]]
"""From the case and the weather of some cells, numbers that are each (1 or cells,)."""


class Source:
    """A table's series are read once and kept. A grid's are read a chunk at a time, and dropped.

    `draft` is a case that has the user's values and maps, as they were given.
    """

    def __init__(self, draft: Case, weather: Any, flags: bool) -> None:
        require(weather is not None, "weather", None, "give a DataFrame, a path or a Dataset")
        dataset = weather if hasattr(weather, "data_vars") else None
        frame = frame_of(weather) if dataset is None else None
        self.draft = with_files_of(draft, weather)
        forcing, paths = self.draft.forcing or Forcing(), weather_files(self.draft)
        names = [path.resolve().as_posix() for path in paths]
        self.files = {"file": names if len(names) > 1 else names[0]} if names else {}
        """The key of `[forcing]` that names the weather, if it is in files."""
        self.label = describe_files(paths) if paths else "weather"
        self.named = named_series(forcing)
        self._weather, self._values = None if paths else weather, dict[str, Array]()
        self._grid: Any = None
        self.table: WeatherFile | None = None
        with located(self.label):
            if dataset is not None or is_gridded(self.draft):
                from gar_component.grid.survey import Survey  # xarray takes a second to load

                self._grid = Survey(self.draft, dataset)
            if self._grid is None or self._grid.dataset is None:
                self.table = WeatherFile(forcing, flags, frame)
                self._rain = times = self.table.close_gaps(self.table.read(["precipitation"]))
                self._values |= self._rain.values
        self.has_latitudes = False
        """Whether a grid's coordinates give them."""
        if self._grid is not None:
            station = times if self.table else None
            times, self.has_latitudes = self._grid.outline(self.draft, station)
        self.step = times.step
        self.shows_climate = (times.step * times.rows).total_seconds() >= SHORTEST_YEAR
        self.offered: Collection[str] = (self.table or self._grid).offered.keys()

    def heading(self, name: str) -> str:
        """Of the column or the variable that holds a series."""
        return str((self.table or self._grid).heading(name))

    def measure(
        self, how: Measure, names: Sequence[str] = (), tables: Mapping[str, Any] | None = None
    ) -> list[Any]:
        """Each number of `how` as a float, or on a grid as a map.

        It is given the rain and the series `names`, and the draft with other `tables`.
        """
        changes = {name: table for name, table in (tables or {}).items() if name != "forcing"}
        case = self.draft | changes
        if self._grid is None:
            return [np.asarray(found).item() for found in how(case, self._record(names))]
        record = self._record(names) if self.table else None
        return list(self._grid.measure(how, case, record, ["precipitation", *names]))

    def check(self, case: Case, names: Sequence[str]) -> None:
        """Refuse a case that would not run."""
        if self._grid is None:
            Run(case, prepare_weather(case, self._record(names)))
        else:
            from gar_component.grid import run_grid

            run_grid(case, self._weather)

    def _record(self, names: Sequence[str]) -> Record:
        if self.table and (missing := [name for name in names if name not in self._values]):
            self._values |= self.table.close_gaps(self.table.read(missing)).values
        values = {name: self._values[name] for name in ("precipitation", *names)}
        return attrs.evolve(self._rain, values=values)
