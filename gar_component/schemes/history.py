"""How a built-in scheme crosses many output intervals in one call, and keeps its state after each.

A *history* is a copy of the scheme whose changing arrays have an axis of intervals in front. All
that reads the scheme reads its history too, and answers with that axis in front. Kernels see the
two axes as one: row k × columns + c is column c after interval k.
"""

import copy
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.steps import PackedRates, pack_rates
from gar_component.weather.record import Stops
from gar_interfaces import Fluxes, Forcing


class CompiledScheme:
    """What the built-in schemes share. A subclass gives `changing` and `run`."""

    cuts_storms = True
    changing: ClassVar[tuple[str, ...]]
    """The attributes that a history keeps for each interval: arrays with the column leading."""
    _intervals = 0

    def run(self, forcing: Forcing, rates: PackedRates, fluxes: Fluxes) -> None:
        """Call the kernels. Each interval starts from the row before it, the first from its own."""
        raise NotImplementedError

    def bind(self) -> None:
        """Gather the kernels' arguments again, as the `changing` arrays have been replaced."""

    def advance(self, forcing: Forcing, fluxes: Fluxes) -> None:
        self.run(forcing, pack_rates(forcing), fluxes)

    def advance_intervals(self, forcing: Forcing, stops: Stops, fluxes: Fluxes) -> Self:
        """Advance through intervals that end before the steps `stops`, and return the history.

        `fluxes` has a row for each interval and column. The bits are those of one `advance` each.
        """
        history = copy.copy(self)
        history._intervals = len(stops)
        for name in self.changing:
            setattr(history, name, getattr(self, name)[None].repeat(len(stops), axis=0))
        history.bind()
        history.run(forcing, pack_rates(forcing, stops), fluxes)
        for name in self.changing:
            getattr(self, name)[...] = getattr(history, name)[-1]
        return history

    def bytes_an_interval(self) -> int:
        """What a history holds for each interval."""
        return sum(getattr(self, name).nbytes for name in self.changing)

    def rows(self, array: NDArray[Any]) -> Any:
        """A view of a changing array, or of one for results, as kernels take it."""
        if not self._intervals:
            return array
        return array.reshape(self._intervals * array.shape[1], *array.shape[2:])

    def zeros(self, columns: int, *axes: int) -> NDArray[np.float64]:
        """Room for a result in each column, and in each interval if this is a history."""
        return np.zeros((self._intervals, columns, *axes) if self._intervals else (columns, *axes))


def keeps_history(scheme: object) -> bool:
    """False for a plugin, even one that only wraps a built-in scheme's `advance`."""
    return getattr(type(scheme), "advance", None) is CompiledScheme.advance
