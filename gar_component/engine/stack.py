"""The processes of a simulation, with all their arrays in one row of floats for each column."""

import copy
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from gar_component.forcing.exchange import Exchange
from gar_component.forcing.legs import LOST, Calls
from gar_component.processes.process import Process, Values
from gar_component.support.compiling import record_dtype
from gar_interfaces import Array, InputError, Site

_GROUPS = ("inputs", "fluxes", "state", "the rest")


class _Place(NamedTuple):
    """Where an argument of a process's kernels lies in a column's row."""

    offset: int  # in floats
    dtype: np.dtype[Any]
    length: int | None  # None for one record


_EXCHANGE = _Place(0, record_dtype(Exchange), None)


class Stack:
    """It knows each process only by what `Process` declares."""

    def __init__(self, given: Mapping[Process, Values], site: Site) -> None:
        self.processes = list(given)
        given = {each: values | each.follow(values, site) for each, values in given.items()}
        self._places: dict[tuple[Process, str], _Place] = {}
        starts = [_floats(_EXCHANGE) if given else 0]
        for group in _GROUPS:
            starts.append(self._allot(given, group, starts[-1]))
        memory = np.zeros((site.columns, starts[-1]))
        self.changing = memory[:, starts[1] : starts[3]]
        """(columns, floats): a view of all that a step leaves changed."""
        self.values = self._views(memory, 0)
        """By process and field, views of its arrays. The column leads."""
        self.inputs, self.totals = self._fields("inputs"), self._fields("fluxes")
        for each, values in given.items():
            self.put(each, values)
        self._pond = _view(memory, _EXCHANGE, 0)["pond"] if given else None
        self._watchers = [
            each for each in given if np.size(self.values[each.name].get("water", ()))
        ]
        before = [self._call(each, each.before) for each in given if each.before]
        in_order = sorted(given, key=lambda each: not each.irrigates)
        during = [self._call(each, each.during) for each in in_order if each.during]
        after = [self._call(each, each.after) for each in given if each.after]
        kernels = _table(before + during + after), len(before), len(before + during)
        bands = _table([*map(self._bands, self._watchers)])
        self.calls = Calls(memory, np.zeros((0, 0, 0)), *kernels, bands, *starts[:3])
        self.sees_soil = bool(self._watchers or after)
        """Whether the soil must stop between steps of weather."""
        times = [each.look_every for each in self._watchers] + [0.0] * len(after)
        self.look_every = min(times, default=0.0)
        """[s] for which it may then go on, if the steps are shorter."""

    def put(self, process: Process, values: Values) -> None:
        """Overwrite some fields of a process."""
        for name, given in values.items():
            self.values[process.name][name][...] = given
        self._cut_for = -1.0

    def make_room(self, dt: float | Array) -> None:
        """Let `calls` allow for the pieces that the processes add to steps of `dt` [s]."""
        longest = dt if isinstance(dt, float) else float(np.max(dt))
        if self.processes and longest != self._cut_for:
            cuts = sum(each.cuts(self.values[each.name], longest) for each in self.processes)
            self.calls, self._cut_for = self.calls._replace(cuts=cuts), longest

    def follow(self, site: Site) -> None:
        """Go on with a site that a host has changed."""
        changes = {each: each.follow(self.values[each.name], site) for each in self.processes}
        for each, values in changes.items():
            self.put(each, values)

    def require_inputs(self, rates: Mapping[str, Array]) -> None:
        for name in self.inputs:
            if name not in rates:
                table = next(key for key, own in self.values.items() if name in own)
                raise InputError(f"{name} is not set; set it, as the case has [{table}].")

    def show(self, soil: Any) -> None:
        """Let those that watch the soil see it. `soil` has the methods of a `Profile`."""
        for each in self._watchers:
            own = self.values[each.name]
            own["water"][...] = soil.mean_water_content(np.array(own["edges"]))
        if self._pond is not None:
            self._pond[...] = soil.ponded_depth()

    def history(self, intervals: int) -> Self:
        """A copy that keeps the fluxes and the state of each interval, and reads those."""
        history, now = copy.copy(self), self.changing
        kept = np.zeros((intervals, *now.shape))
        history.calls = self.calls._replace(history=kept)
        history.values = self._views(kept, self.calls.fluxes_at)
        return history

    def clear_fluxes(self) -> None:
        self.calls.memory[:, self.calls.fluxes_at : self.calls.state_at] = 0.0

    def add(self, name: str, values: Array) -> Array:
        """An output: the soil's `values`, and those of the processes that have it."""
        for own in self.values.values():
            values = values + own[name] if name in own else values
        return values

    def held(self) -> Array | float:
        """The water [m] in the processes."""
        return sum(self.values[each.name][name] for each in self.processes for name in each.stores)

    def piles(self) -> dict[str, Array]:
        """Views of the stores that can grow without end, by their names."""
        return {
            name: self.values[each.name][name] for each in self.processes for name in each.piles
        }

    def book_losses(self, ledger: Array) -> None:
        """Enter the water [m] that has left the column through the processes."""
        for each in self.processes:
            for name in each.losses:
                ledger[..., LOST] += self.values[each.name][name]

    def _allot(self, given: Mapping[Process, Values], group: str, offset: int) -> int:
        """Place one group of arguments from an `offset` on, and return its end."""
        for each, values in given.items():
            for name, (dtype, many) in each.arguments.items():
                if (name if name in _GROUPS else _GROUPS[-1]) == group:
                    length = _length(name, dtype, values) if many else None
                    self._places[each, name] = _Place(offset, dtype, length)
                    offset += _floats(self._places[each, name])
        return offset

    def _fields(self, argument: str) -> list[str]:
        """Of all the processes, in the order in which they lie."""
        places = [place for (_, name), place in self._places.items() if name == argument]
        return [field for place in places for field in place.dtype.names or ()]

    def _views(self, rows: Array, first: int) -> dict[str, Values]:
        """Of the arguments that lie in `rows`, whose last axis begins at the offset `first`."""
        views: dict[str, Values] = {each.name: {} for each in self.processes}
        for (each, name), place in self._places.items():
            if not first or name in ("fluxes", "state"):
                view, fields = _view(rows, place, first), place.dtype.names
                views[each.name] |= (
                    {field: view[field] for field in fields} if fields else {name: view}
                )
        return views

    def _call(self, process: Process, kernel: Any) -> list[int]:
        """A row of `Calls.kernels`."""
        numbers = [kernel.address]
        for name in kernel.arguments:
            place = self._places.get((process, name), _EXCHANGE)
            numbers += [place.offset, place.length or 0]
        return numbers

    def _bands(self, process: Process) -> list[int]:
        """A row of `Calls.bands`."""
        edges, water = self._places[process, "edges"], self._places[process, "water"]
        return [edges.offset, water.offset, water.length or 0]


def _table(rows: list[list[int]]) -> NDArray[np.int64]:
    """Padded with zeros."""
    table = np.zeros((len(rows), max(map(len, rows), default=1)), np.int64)
    for row, numbers in zip(table, rows, strict=True):
        row[: len(numbers)] = numbers
    return table


def _length(name: str, dtype: np.dtype[Any], values: Values) -> int:
    """Of a sequence: that of the values given for it. There is `water` between the `edges`."""
    if name == "water":
        return max(_length("edges", dtype, values) - 1, 0)
    given = [values[field] for field in dtype.names or (name,) if field in values]
    return int(np.shape(given[0])[1]) if given else 0


def _floats(place: _Place) -> int:
    return -(-place.dtype.itemsize * (1 if place.length is None else place.length) // 8)


def _view(rows: Array, place: _Place, first: int) -> NDArray[Any]:
    shape, strides = rows.shape[:-1], rows.strides[:-1]
    if place.length is not None:
        shape, strides = (*shape, place.length), (*strides, place.dtype.itemsize)
    return np.ndarray(shape, place.dtype, rows.data, 8 * (place.offset - first), strides)
