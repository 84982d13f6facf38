"""What the parts above the soil have in common. Each is replaced by a step, and never changed."""

from typing import Any, ClassVar, Self

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.weather.record import Stops
from gar_interfaces import Array


@attrs.frozen(kw_only=True, eq=False)
class Store:
    """Arrays are (columns,). In a history, the state and the fluxes have the interval in front."""

    STATE: ClassVar[tuple[str, ...]] = ("depth",)
    FLUXES: ClassVar[tuple[str, ...]]
    """Depths of water [m] over the last steps."""

    def held(self) -> Array | float:
        """The water [m] in it."""
        return 0.0

    def gained(self) -> Array | float:
        """What it caught in the last steps, less what it passed on or lost [m]."""
        return 0.0

    def latest(self) -> Self:
        """The store after the last interval of a history."""
        return self._with({name: getattr(self, name)[-1] for name in self.STATE + self.FLUXES})

    def restarted(self) -> Self:
        """As if no step had been taken."""
        return self._with({name: np.zeros_like(getattr(self, name)) for name in self.FLUXES})

    def following(self, earlier: Self) -> Self:
        """With the fluxes of an `earlier` step added."""
        return self._with({n: getattr(self, n) + getattr(earlier, n) for n in self.FLUXES})

    def sparing(self, columns: NDArray[np.bool_], earlier: Self) -> Self:
        """With the `earlier` state in some columns."""
        return self._with(
            {n: np.where(columns, getattr(earlier, n), getattr(self, n)) for n in self.STATE}
        )

    def _with(self, changes: dict[str, Any]) -> Self:
        return attrs.evolve(self, **changes)


def at_ends(states: Array, stops: Stops | None) -> Array:
    """Of (columns, steps), the last step's, or with `stops` those that end the intervals."""
    return states[:, -1] if stops is None else states.T[stops - 1]
