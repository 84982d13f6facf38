"""Spin-up: the same weather again and again, until the soil no longer remembers its start."""

import math
import warnings
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.engine.simulation import Simulation
from gar_component.forcing.drivers import Drivers
from gar_component.support.units import quantity
from gar_component.weather.storms import DAY
from gar_interfaces import Array

YEAR = 365.25 * DAY
SHORTEST_YEAR = 360 * DAY
SETTLED_DRIFT = 1e-4
"""[m] A column has settled when its stores together change by less than this in a year."""
MOST_YEARS = 300
_PART = 30 * DAY  # of the weather in one step of the engine, which bounds the memory


@attrs.frozen(kw_only=True, eq=False)
class SpinUp:
    """The report of a spin-up. With several columns, each field has one value for each."""

    years: Any
    """The years of weather that were run."""
    settled: Any
    """Whether storage settled. It is false if the spin-up stopped at its limit of 300 years."""
    storage_change: Any
    """The depth of water gained since the initial state, with any pond and snow. A quantity."""
    drift: Any
    """The depth of water by which the layers, pond and snow still changed in a year at the end. A
    quantity; below 0.1 mm, a column has settled."""

    def __str__(self) -> str:
        low, high = np.min(self.years), np.max(self.years)
        years = f"{high:g} years" if low == high else f"{low:g} to {high:g} years"
        change = np.mean(self.storage_change.m_as("mm"))
        outcome = "settled" if np.all(self.settled) else "had not settled"
        mean = " on average" * (np.size(self.years) > 1)
        return f"Spin-up: storage {outcome} after {years}, {change:+z.1f} mm from the start{mean}"


def spin_up(
    simulation: Simulation,
    drivers: Callable[[slice], Drivers],
    steps: int,
    dt: float,
    most_years: int = MOST_YEARS,
) -> SpinUp:
    """Repeat `steps` of `dt` [s] until each column has settled, and start the balance there.

    A column stops as soon as it has settled, so its result does not depend on the others.
    """
    years, columns = max(round(steps * dt / YEAR), 1), simulation.site.columns
    first_guess, piles = simulation.water(), _Piles(simulation)
    spent, drift, resting = np.zeros(columns, int), np.zeros(columns), np.zeros(columns, bool)
    with simulation.undone_on_failure():
        earlier = {0: _stores(simulation)}
        for cycle in range(1, math.ceil(most_years / years) + 1):
            with simulation.sparing(resting):
                pass_through(simulation, drivers, steps, dt, resting)
            piles.level()
            # Automatic irrigation need never repeat its dates, so the drift is also judged over
            # longer spans: since each cycle whose number is a power of two.
            now = _stores(simulation)
            changes = [abs(now - then).sum(axis=1) / (cycle - k) for k, then in earlier.items()]
            earlier = {k: then for k, then in earlier.items() if k.bit_count() == 1} | {cycle: now}
            drift = np.where(resting, drift, np.min(changes, axis=0) / years)
            spent += years * ~resting
            if (settled := drift < SETTLED_DRIFT).all():
                break
            resting = settled & simulation.by_column
        piles.warn()
        if not settled.all():
            _warn_unsettled(drift, int(spent.max()))
        simulation.restart_balance()
    each = 0 if columns == 1 else slice(None)
    return SpinUp(
        years=spent[each],
        settled=settled[each],
        storage_change=quantity((simulation.balance.initial_water - first_guess)[each], "m"),
        drift=quantity(drift[each], "m"),
    )


def pass_through(
    simulation: Simulation,
    drivers: Callable[[slice], Drivers],
    steps: int,
    dt: float,
    resting: NDArray[np.bool_] | None = None,
) -> None:
    """Run the first `steps` of `dt` [s] once, in all but the `resting` columns."""
    per_part = max(int(_PART / dt), 1)
    for first in range(0, steps, per_part):
        part = drivers(slice(first, min(first + per_part, steps)))
        simulation.step(part if resting is None else part.resting(resting))


class _Piles:
    """Stores that can grow without end. One that does has no settled state, and keeps its first.

    A store that runs out in each cycle ends them all alike, so any gain after the first is a pile.
    """

    def __init__(self, simulation: Simulation) -> None:
        self._now = simulation.stack.piles()
        self._first = {name: store.copy() for name, store in self._now.items()}
        self._last = {name: np.full_like(store, np.inf) for name, store in self._now.items()}
        self._growing = {name: np.zeros(len(store), bool) for name, store in self._now.items()}

    def level(self) -> None:
        """At the end of a cycle."""
        for name, store in self._now.items():
            self._growing[name] |= store > self._last[name] + SETTLED_DRIFT
            np.copyto(store, self._first[name], where=self._growing[name])
            self._last[name] = store.copy()

    def warn(self) -> None:
        for name, growing in self._growing.items():
            if growing.any():
                place = f" in {growing.sum()} of {len(growing)} columns" * (len(growing) > 1)
                warnings.warn(
                    f"{name} piles up from year to year in the weather of the spin-up{place}, so "
                    f"the run starts with the case's initial {name} instead. Check the first "
                    "years of the weather.",
                    stacklevel=4,
                )


def _stores(simulation: Simulation) -> Array:
    """(columns, layers + 1): the water [m] in each layer, and on the surface."""
    site = simulation.site
    layers = simulation.scheme.mean_water_content(site.edges) * site.thickness
    return np.column_stack([layers, simulation.water(np.zeros(site.columns))])


def _warn_unsettled(drift: Array, years: int) -> None:
    count, worst = np.count_nonzero(drift >= SETTLED_DRIFT), int(drift.argmax())
    place = f" in {count} of {len(drift)} columns, most in column {worst}" * (len(drift) > 1)
    warnings.warn(
        f"the spin-up had not settled after {years} years{place}: storage still changes by "
        f"{1e3 * drift[worst]:.2g} mm a year. The run starts from there. Give an [initial] state "
        "nearer to the settled one, or check for a pond that never leaves.",
        stacklevel=4,
    )
