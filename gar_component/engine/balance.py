"""The water that each column should hold, from its start and its fluxes."""

import math

import attrs

from gar_component.support.compiling import entry_kernel
from gar_interfaces import Array, Fluxes, SchemeError


@attrs.define(eq=False)
class Balance:
    """The water [m] that each column should hold, in three parts."""

    initial_water: Array
    net_inflow: Array
    added_water: Array

    def add_up(self, inflow: Array, fluxes: Fluxes, scheme: str) -> None:
        """Turn each row's `inflow` into the net inflow since the start. Nothing is booked yet."""
        totals = (fluxes.infiltration, fluxes.runoff, fluxes.evaporation, fluxes.drainage)
        faulty = _net_inflow(inflow, self.net_inflow, *totals, fluxes.uptake, fluxes.surface_inflow)
        if faulty >= 0:
            raise SchemeError(
                f'scheme "{scheme}" gave a flux that is not finite in column '
                f"{faulty}; the step was undone. Report it to the scheme's authors."
            )


@entry_kernel
def _net_inflow(
    inflow: Array,
    earlier: Array,
    infiltration: Array,
    runoff: Array,
    evaporation: Array,
    drainage: Array,
    uptake: Array,
    surface_inflow: Array,
) -> int:
    """Turn each row's supply in `inflow` into the net inflow since the start.

    `earlier` is that of each column before these rows. Returns the first column with a flux that
    is not finite, or −1.
    """
    columns = len(earlier)
    for row in range(len(inflow)):
        lost = runoff[row] + evaporation[row] + drainage[row] - surface_inflow[row]
        for layer in range(uptake.shape[1]):
            lost += uptake[row, layer]
        if not math.isfinite(lost + infiltration[row]):
            return row % columns
        before = earlier[row] if row < columns else inflow[row - columns]
        inflow[row] = before + (inflow[row] - lost)
    return -1
