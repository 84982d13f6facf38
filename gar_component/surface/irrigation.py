"""Water that a case applies by itself: at set times, and when the root zone has dried."""

import attrs
import numpy as np

from gar_component.surface.store import Store
from gar_component.weather.record import Stops, sum_intervals
from gar_interfaces import Array


@attrs.frozen(kw_only=True, eq=False)
class Irrigator(Store):
    """In metres and seconds. A setting that the case leaves open is NaN."""

    STATE = ("owed", "rate")
    FLUXES = ("applied",)

    starts: Array
    """(events,), since the start of the run."""
    durations: Array
    """(events, columns)"""
    amounts: Array
    """(events, columns)"""
    depletion: Array
    zone_depth: Array
    amount: Array
    duration: Array
    owed: Array
    """What is left of the automatic irrigation that is under way."""
    rate: Array
    """At which that is applied."""
    applied: Array

    @property
    def automatic(self) -> bool:
        return not np.isnan(self.depletion[0])


def call_for_water(irrigator: Irrigator, deficit: Array, available: Array) -> Irrigator:
    """Begin to irrigate where the zone lacks the set share of its `available` water [m]."""
    due = (irrigator.owed <= 0.0) & (deficit > irrigator.depletion * available)
    amount = np.where(np.isnan(irrigator.amount), deficit, irrigator.amount)
    return attrs.evolve(
        irrigator,
        owed=np.where(due, amount, irrigator.owed),
        rate=np.where(due, amount / irrigator.duration, irrigator.rate),
    )


def run_irrigation(
    irrigator: Irrigator, opens: Array, spans: Array, stops: Stops | None
) -> tuple[Array, Irrigator]:
    """The (columns, steps) rates applied in steps from `opens` [s], and the irrigator after them.

    Automatic irrigation comes one step at a time, so only the first pays what is owed.
    """
    depths, closes = np.zeros((len(irrigator.owed), len(spans))), opens + spans
    starts, durations = irrigator.starts, irrigator.durations
    for k in np.flatnonzero((starts < closes[-1]) & (starts + durations.max(axis=1) > opens[0])):
        done = [
            np.clip((time - starts[k]) / durations[k, :, None], 0, 1) for time in (opens, closes)
        ]
        depths += irrigator.amounts[k, :, None] * (done[1] - done[0])
    # Rounding must not leave a trace owed, which would put off the next irrigation.
    most = irrigator.rate * spans[0]
    paid = np.where(irrigator.owed <= most * (1.0 + 1e-9), irrigator.owed, most)
    depths[:, 0] += paid
    applied = sum_intervals(depths, stops)
    owed, rate = (
        np.broadcast_to(a, applied.shape) for a in (irrigator.owed - paid, irrigator.rate)
    )
    return depths / spans, attrs.evolve(irrigator, owed=owed, rate=rate, applied=applied)
