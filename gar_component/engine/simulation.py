"""A scheme with its clock and its balance, in metres and seconds. A failed call changes nothing."""

import contextlib
import copy
import math
from collections.abc import Callable, Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case
from gar_component.config.site import build_site, read_storm_duration
from gar_component.config.snow import read_snow
from gar_component.engine.forcing import Drivers, cut_storms, reach_soil
from gar_component.registry import find_scheme
from gar_component.schemes.history import keeps_history
from gar_component.support.compiling import entry_kernel
from gar_component.surface.snow import Snowpack, run_snow
from gar_component.weather.record import Stops, sum_intervals
from gar_interfaces import Array, Fluxes, Forcing, InputError, SchemeError, Site


@attrs.define(eq=False)
class Balance:
    """The water [m] that each column should hold, in three parts."""

    initial_water: Array
    net_inflow: Array
    added_water: Array


class Simulation:
    """What every way in drives: the component, `run`, grids and the command line.

    Its *history* over several intervals is a copy in which all that changes has an axis of
    intervals in front. Outputs are read from either in the same way.
    """

    def __init__(
        self, name: str, site: Site, storm_duration: Array | None, snow: Snowpack | None = None
    ) -> None:
        self.name, self.storm_duration, self.snow = name, storm_duration, snow
        self.first_site = self.site = site
        self.scheme = find_scheme(name)(site)
        self._cuts_storms = getattr(self.scheme, "cuts_storms", False)
        self.boundaries: dict[str, Array] = {}
        """Those that a host has set, as (columns,), by their names in `Forcing`."""
        self.fluxes = self._no_fluxes()
        self.balance = Balance(self.water(), np.zeros(site.columns), np.zeros(site.columns))

    @classmethod
    def of(cls, case: Case) -> "Simulation":
        """The start of a case."""
        find_scheme(case.scheme)  # a wrong name would else be blamed on what the scheme refuses
        return cls(case.scheme, build_site(case), read_storm_duration(case), read_snow(case))

    def step(self, drivers: Drivers, stops: Stops | None = None) -> "Simulation":
        """Pass the drivers through the surface and the soil, and book the water.

        With `stops`, which only a built-in scheme takes, the result is the history.
        """
        rates, snow = drivers.rates, self.snow
        if snow is not None:
            if "air_temperature" not in rates:
                raise InputError("air_temperature is not set; set it, as the case has [snow].")
            rates, snow = run_snow(snow, rates, drivers.spans(), stops)
        forcing = reach_soil(drivers, rates, **self.boundaries)
        if stops is not None:
            stops = stops * (forcing.duration.shape[1] // stops[-1])
        return self.advance(forcing, snow, stops)

    def record(
        self, drivers: Drivers, stops: Stops, read: Callable[["Simulation"], dict[str, Array]]
    ) -> dict[str, Array]:
        """Step through intervals, and give what `read` finds after each, the interval leading."""
        if keeps_history(self.scheme):
            return read(self.step(drivers, stops))
        found = []
        for first, stop in zip([0, *stops], stops, strict=False):
            self.step(drivers.part(slice(first, stop)))
            found.append({name: np.array(values) for name, values in read(self).items()})
        return {name: np.stack([each[name] for each in found]) for name in found[0]}

    def advance(
        self, forcing: Forcing, snow: Snowpack | None = None, stops: Stops | None = None
    ) -> "Simulation":
        """The soil's part of `step`. `snow` is the pack after it, whose melt is in the supply."""
        scheme: Any = self.scheme
        fluxes, saved = self._no_fluxes(1 if stops is None else len(stops)), self._save()
        try:
            if stops is None:
                scheme.advance(forcing if self._cuts_storms else cut_storms(forcing), fluxes)
                inflow = np.vecdot(forcing.supply, forcing.duration)
            else:
                scheme = scheme.advance_intervals(forcing, stops, fluxes)
                inflow = sum_intervals(forcing.supply * forcing.duration, stops).ravel()
            if snow is not None:
                inflow += (snow.fallen - snow.melted).ravel()
            self._book(inflow, fluxes)
        except BaseException:  # an interrupt, too, must not leave half a step behind
            self._restore(saved)
            raise
        if stops is not None:
            return self._keep_history(scheme, fluxes, inflow, snow)
        self.fluxes, self.balance.net_inflow, self.snow = fluxes, inflow, snow or self.snow
        return self

    def _book(self, inflow: Array, fluxes: Fluxes) -> None:
        totals = (fluxes.infiltration, fluxes.runoff, fluxes.evaporation, fluxes.drainage)
        faulty = _net_inflow(
            inflow, self.balance.net_inflow, *totals, fluxes.uptake, fluxes.surface_inflow
        )
        if faulty >= 0:
            raise SchemeError(
                f'scheme "{self.name}" gave a flux that is not finite in column '
                f"{faulty}; the step was undone. Report it to the scheme's authors."
            )

    def _keep_history(
        self, scheme: Any, fluxes: Fluxes, net_inflow: Array, snow: Snowpack | None
    ) -> "Simulation":
        """Make the history from rows of results, and go on from its last interval."""
        columns, history = self.site.columns, copy.copy(self)
        each = attrs.asdict(fluxes, recurse=False)
        each = {name: rows.reshape(-1, columns, *rows.shape[1:]) for name, rows in each.items()}
        history.scheme, history.fluxes, history.snow = scheme, Fluxes(**each), snow
        history.balance = attrs.evolve(self.balance, net_inflow=net_inflow.reshape(-1, columns))
        self.fluxes = Fluxes(**{name: values[-1] for name, values in each.items()})
        self.balance.net_inflow, self.snow = net_inflow[-columns:], snow and snow.latest()
        return history

    def restart_balance(self) -> None:
        """Count from the water that is there now, as if no step had been taken."""
        columns, self.fluxes = self.site.columns, self._no_fluxes()
        if self.snow is not None:
            self.snow = attrs.evolve(self.snow, fallen=np.zeros(columns), melted=np.zeros(columns))
        self.balance = Balance(self.water(), np.zeros(columns), np.zeros(columns))

    @contextlib.contextmanager
    def undone_on_failure(self) -> Iterator[None]:
        """Whatever the block does to the water is kept only if it ends without an error."""
        saved, others = self._save(), (self.snow, self.fluxes, copy.copy(self.balance))
        try:
            yield
        except BaseException:
            self._restore(saved)
            self.snow, self.fluxes, self.balance = others
            raise

    @property
    def by_column(self) -> bool:
        """Whether the column leads in all of the scheme's state."""
        return all(array.shape[:1] == (self.site.columns,) for array in self.scheme.state.values())

    @contextlib.contextmanager
    def sparing(self, columns: NDArray[np.bool_]) -> Iterator[None]:
        """These columns end the block with the state they began it. The balance is not mended."""
        state = self.scheme.state.items() if columns.any() else ()
        rows, snow = {name: array[columns] for name, array in state}, self.snow
        yield
        for name, values in rows.items():
            self.scheme.state[name][columns] = values
        if snow is not None and self.snow is not None:
            self.snow = attrs.evolve(
                self.snow, depth=np.where(columns, snow.depth, self.snow.depth)
            )

    def overwrite(self, water_content: Array, kept: NDArray[np.bool_]) -> None:
        """Replace the profile but for the `kept` columns, and book the water that this adds."""
        if kept.any() and not self.by_column:
            raise InputError(
                f'water_content is masked, but scheme "{self.name}" does not keep its state by '
                "column; give a value for every column."
            )
        before = self.water()
        with self.undone_on_failure():
            # The kept columns get a profile that the scheme is known to take, and then their own.
            with self.sparing(kept):
                stand_in = self.site.initial_water_content
                self.scheme.set_water_content(np.where(kept[:, None], stand_in, water_content))
            self.balance.added_water += self.water() - before

    def steer(self, site: Site) -> None:
        """Go on with a site that differs as `Scheme` allows."""
        scheme: Any = self.scheme
        if not hasattr(scheme, "steer"):
            raise InputError(
                f'scheme "{self.name}" cannot change its roots, bounds or Ks during a run; give '
                'them in the case, or use scheme "gar".'
            )
        saved = self._save()
        try:
            scheme.steer(site)
        except BaseException:
            scheme.steer(self.site)
            self._restore(saved)
            raise
        self.site = site

    def balance_error(self, storage: Array | None = None) -> Array:
        """The water held now, from the state, less what the start and the fluxes account for."""
        balance = self.balance
        return (
            self.water(storage) - balance.initial_water - balance.net_inflow - balance.added_water
        )

    def water(self, storage: Array | None = None) -> Array:
        """Water in the soil and on it, snow included. `storage` spares summing the soil again."""
        liquid = (
            self.scheme.storage() if storage is None else storage
        ) + self.scheme.ponded_depth()
        return liquid if self.snow is None else liquid + self.snow.depth

    def _no_fluxes(self, intervals: int = 1) -> Fluxes:
        rows = intervals * self.site.columns
        return Fluxes(
            infiltration=np.zeros(rows),
            runoff=np.zeros(rows),
            evaporation=np.zeros(rows),
            drainage=np.zeros(rows),
            uptake=np.zeros((rows, self.site.layers)),
            surface_inflow=np.zeros(rows),
        )

    def _save(self) -> dict[str, bytes]:
        return {name: array.tobytes() for name, array in self.scheme.state.items()}

    def _restore(self, saved: dict[str, bytes]) -> None:
        for name, array in self.scheme.state.items():
            array[...] = np.frombuffer(saved[name], array.dtype).reshape(array.shape)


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
