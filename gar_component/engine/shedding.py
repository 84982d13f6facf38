"""A tally of the irrigation that runs off, for a warning."""

import warnings

import numpy as np

from gar_component.forcing.legs import IRRIGATION, RAIN
from gar_interfaces import Array

_LEAST = 0.01  # [m] of irrigation that is worth a warning


class Shedding:
    """Each interval's runoff is divided between its rain and its irrigation by their depths."""

    def __init__(self, columns: int) -> None:
        self._applied, self._shed = np.zeros((2, columns))
        self._warned = False

    def add(self, ledger: Array, runoff: Array) -> None:
        applied = ledger[..., IRRIGATION]
        share = np.minimum(runoff / (applied + ledger[..., RAIN] + 1e-300), 1.0)
        self._applied += applied.sum(axis=0)
        self._shed += (share * applied).sum(axis=0)

    def warn(self) -> None:
        """Once, if most of it has run off in some column."""
        most = (self._applied >= _LEAST) & (self._shed > 0.5 * self._applied)
        if most.any() and not self._warned:
            c, self._warned = np.argmax(self._shed * most), True
            place = f" in {most.sum()} of {len(most)} columns; in column {c}" * (len(most) > 1)
            warnings.warn(
                f"most of the irrigation has run off{place}: {1e3 * self._shed[c]:.0f} of "
                f"{1e3 * self._applied[c]:.0f} mm. Apply it more slowly, as with a longer "
                "irrigation.duration, or let it stand with surface.max_ponding.",
                stacklevel=5,
            )
