"""One chunk of a grid, run as the columns of one simulation. Workers call this."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.maps import replace_maps
from gar_component.config.sections import Case, Forcing
from gar_component.grid.blanks import Blanks, over_rock
from gar_component.readers.case_weather import prepare_weather
from gar_component.readers.gaps import close_gaps, swap_extremes
from gar_component.readers.gridded import Timeline
from gar_component.study.dataset import SPIN_UP_LABELS, Cube, spin_up_fields
from gar_component.study.run import Run
from gar_component.support.checks import require
from gar_component.support.unit_names import split_factor
from gar_component.support.units import with_units
from gar_component.weather.record import Record
from gar_interfaces import Array, InputError

Blocks = Mapping[Any, NDArray[Any]]
"""Maps and labels with an axis for each dimension of the grid; weather with time after those."""

_FILLED = {"filled_rows": {"long_name": "rows of weather that were filled", "units": "1"}}
_SWAPPED = {"swapped_rows": {"long_name": "rows whose temperatures were swapped", "units": "1"}}


@attrs.frozen(eq=False)
class Job:
    """What all the chunks share."""

    case: Case
    """Its maps are stand-ins, without data."""
    units: Mapping[str, str | None]
    """Of each map, by its field."""
    weather: Timeline | Record
    """A record is one station's, for every cell."""
    dims: tuple[str, ...]

    @property
    def series(self) -> list[str]:
        return list(self.weather.rules) if isinstance(self.weather, Timeline) else []

    @property
    def timeless(self) -> dict[str, dict[str, str]]:
        """The labels of the results that have one value for each cell."""
        forcing = (self.case.forcing if self.series else None) or Forcing()
        repairs = (_FILLED if forcing.fill else {}) | (_SWAPPED if forcing.swap_extremes else {})
        return repairs | (SPIN_UP_LABELS if self.case.initial.spin_up else {})

    def run(self, blocks: Blocks, shape: tuple[int, int]) -> Array:
        """(fields, intervals, *dims): a `Cube`, and then the `timeless` in the first interval."""
        active = self.active(blocks)
        results = np.full((*shape, *active.shape), np.nan)
        by_cell = results.reshape(*shape, -1)
        for cells in self.alike(blocks, active):
            run, repaired = self.apply(start_run, blocks, cells)
            cube = Cube(run)
            for block in run.blocks():
                cube.add(block)
            by_cell[: len(cube.values), :, cells] = cube.values
            found = spin_up_fields(run) | repaired
            for field, name in enumerate(self.timeless, len(cube.values)):
                by_cell[field, 0, cells] = found[name]
        return results

    def alike(self, blocks: Blocks, active: NDArray[np.bool_]) -> Iterator[NDArray[np.intp]]:
        """The active cells, in groups that have the same layers and so can run together."""
        layers = self._blanks(blocks).layers
        return (
            np.flatnonzero(active.ravel() & (layers == n))
            for n in np.unique(layers[active.ravel()])
        )

    def active(self, blocks: Blocks) -> NDArray[np.bool_]:
        """The cells that are in the mask, and have their soil, every other map and some weather."""
        active = np.ones(self._shape(blocks), bool)
        for name, block in blocks.items():
            if name == "mask":
                remedy = "give true or 1 for a cell to run, and false, 0 or NaN for the others"
                odd = block[(block != 0) & (block != 1) & (block == block)]
                require(not odd.size, "a value of mask", odd[:1].tolist(), remedy)
                active &= block == 1
            elif isinstance(self.weather, Timeline) and name in self.weather.rules:
                active &= ~self.weather.rules[name].is_missing(block).all(axis=-1)
            elif name in self.units and not name.startswith("layers["):
                active &= (block == block) & (block != "")
        return self._blanks(blocks).with_soil(active.ravel()).reshape(active.shape)

    def _blanks(self, blocks: Blocks) -> Blanks:
        cells = np.arange(np.prod(self._shape(blocks), dtype=int))

        def value_of(field: str) -> Any:
            values = np.nan_to_num(self._of(blocks, field, cells))
            return _as_value(values, self.units[field], field)

        soil = [field for field in self.units if field.startswith("layers[")]
        return Blanks(
            self.case, {f: self._of(blocks, f, cells) for f in soil}, value_of, len(cells)
        )

    def apply(
        self, use: Callable[[Case, Record], Any], blocks: Blocks, cells: NDArray[np.intp]
    ) -> tuple[Any, Any]:
        """What `use` makes of cells that are `alike`, and their repairs. An error names a cell."""
        try:
            case, record, repaired = self._inputs(blocks, cells)
            return use(case, record), repaired
        except InputError as error:
            if len(cells) > 1:
                for half in np.array_split(cells, 2):
                    self.apply(use, blocks, half)
            if len(cells) > 1 or not self.dims:
                raise
            labels = (f"{dim} = {self._of(blocks, dim, cells)[0]}" for dim in self.dims)
            raise InputError(f"in the cell at {', '.join(labels)}: {error}") from None

    def _inputs(self, blocks: Blocks, cells: NDArray[np.intp]) -> tuple[Case, Record, Any]:
        def values_of(_: str, stand_in: Any) -> Any:
            values = self._of(blocks, field := stand_in["variable"], cells)
            return None if field == "mask" else _as_value(values, self.units[field], field)

        case = over_rock(self.case, int(self._blanks(blocks).layers[cells[0]]))
        case = attrs.evolve(replace_maps(case, values_of), columns=len(cells))
        record, repaired = self.weather, {}
        if isinstance(record, Timeline):
            record = record.record({name: self._of(blocks, name, cells) for name in self.series})
            gaps = np.broadcast_arrays(*map(np.isnan, record.values.values()))
            repaired["filled_rows"] = np.any(gaps, axis=0).sum(axis=1)
            record = close_gaps(record, case.forcing.fill if case.forcing else None, "forcing.fill")
            record, repaired["swapped_rows"] = swap_extremes(record, case.forcing)
        return case, record, repaired

    def _of(self, blocks: Blocks, name: str, cells: NDArray[np.intp]) -> NDArray[Any]:
        """A block's values in some cells. Weather that they share stays one row."""
        block, shape = blocks[name], self._shape(blocks)
        time = block.shape[len(shape) :]
        if time and block.size == time[0]:
            return block.reshape(1, -1)
        return np.broadcast_to(block, shape + time).reshape(-1, *time)[cells]

    def _shape(self, blocks: Blocks) -> tuple[int, ...]:
        return tuple(blocks[dim].size for dim in self.dims)


def start_run(case: Case, record: Record) -> Run:
    return Run(case, prepare_weather(case, record))


def _as_value(values: NDArray[Any], units: str | None, field: str) -> Any:
    """As a case gives one value for each column."""
    if values.dtype.kind in "OUST":
        return values.astype(str)
    by_layer = field.startswith(("initial.", "bounds.")) or field.endswith(".distribution")
    values = values.astype(float)[:, None] if by_layer else values.astype(float)
    if units is None:
        return values
    factor, unit = split_factor(units, f"the unit of {field}")
    return with_units(values * factor, unit, f"the unit of {field}", units)
