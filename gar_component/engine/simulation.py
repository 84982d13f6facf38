"""A scheme with its clock and its balance, in metres and seconds. A failed call changes nothing."""

import contextlib
import copy
import traceback
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, TypeVar

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case
from gar_component.config.site import build_site, count_columns
from gar_component.config.steering import for_scheme
from gar_component.config.storms import read_storm_duration, read_variation
from gar_component.engine.balance import Balance
from gar_component.engine.by_layers import book_net_flows
from gar_component.engine.plugin_loop import run_block, run_legs
from gar_component.engine.profile import layer_means
from gar_component.engine.shedding import Shedding
from gar_component.engine.stack import Stack
from gar_component.forcing.drivers import Drivers, Held, leg_ends
from gar_component.forcing.legs import IRRIGATION, LEDGER_TERMS
from gar_component.plants.roots import living
from gar_component.processes import VARIABLES, processes_of
from gar_component.processes.process import Clock, Process, Values
from gar_component.registry import find_scheme
from gar_component.schemes.packing import layer_terms
from gar_component.schemes.simplifying import Warner
from gar_component.support.compiling import frozen_view
from gar_component.support.memory import ran_out, require_memory
from gar_component.weather.record import Stops
from gar_component.weather.storms import RainShape, Variation, site_rain, varied_rain
from gar_interfaces import Array, Fluxes, InputError, Scheme, SchemeError, Site
from gar_interfaces.abilities import abilities_of

_FEWER_COLUMNS = "run fewer columns at a time, as run_grid does, or give the process more memory"
_LAYER_BYTES, _KIND_BYTES = 48, 16  # the least that a column's layer takes, and a kind in it
_LEAK = 1e-5  # [m]; far above rounding, even that of single precision
_LEAKS = (
    "does not conserve water: its storage differs by over 0.01 mm from what its fluxes account "
    "for. The output balance_error says where and how much."
)
_Saved = dict[str, bytes]
Result = TypeVar("Result")


class Simulation:
    """What every way in drives: the component, `run`, grids and the command line.

    Its *history* over several intervals is a copy in which all that changes has an axis of
    intervals in front. Outputs are read from either in the same way.
    """

    fluxes: Fluxes
    ledger: Array
    """What the weather gave in the last step; see `forcing.legs`."""
    balance: Balance
    shedding: Shedding | None
    """Of a case that irrigates. A host's steps heed it at once, and a run at its end."""
    _before: tuple[Any, _Saved] | None
    """Until flows are asked of a scheme without its own: it, and its state before the step."""
    clock: Any = None
    """What the caller noted of the last step. It is kept, or undone, together with the water."""
    _undo: Callable[[], None] | None = None
    """Set while a change is half made."""

    def __init__(
        self,
        name: str,
        site: Site,
        processes: Mapping[Process, Values],
        storm_duration: Array | None,
    ) -> None:
        self.name, self.storm_duration = name, storm_duration
        self.storm_variation: Variation | None = None
        self.first_site = self.site = site
        self.scheme, self.warn = find_scheme(name)(site), Warner(name)
        self.abilities, self.stack = abilities_of(self.scheme), Stack(processes, site)
        self.variables = {**VARIABLES, **{entry.name: entry for entry in self.abilities.outputs}}
        for entry in self.abilities.outputs:
            if entry.name in VARIABLES:
                raise SchemeError(
                    f'scheme "{name}" has an output "{entry.name}"; that name is taken.'
                )
        self.boundaries: dict[str, Array] = {}
        """Those that a host has set, as (columns,), by their names in `Forcing`."""
        self.root_uptake = frozen_view(np.zeros(site.thickness.shape))
        """The host's own demand [m/s]."""
        self._all_live = True
        self._by_layers = bool(site.plants) and not self.abilities.plants
        self._compiled = self.abilities.compiled and not self._by_layers
        self._open_books()
        if self._by_layers:
            lift = ", and ignores lift" * any(plant.lift.any() for plant in site.plants)
            self.warn(
                f"takes plant stress from each layer's mean head at the start of a step{lift}."
            )

    @classmethod
    def of(cls, case: Case, clock: Clock = Clock()) -> "Simulation":
        """The start of a case."""
        least = abilities_of(find_scheme(case.scheme)).bytes_per_column
        columns = int(count_columns(case))
        least = max(least, len(case.layers) * (_LAYER_BYTES + _KIND_BYTES * len(case.plants)))
        what = f'a case of {columns:,} columns under "{case.scheme}"'
        require_memory(columns * least, what, _FEWER_COLUMNS)
        try:
            site = build_site(case)
            processes = {each: each.start(case, site, clock) for each in processes_of(case)}
            simulation = cls(case.scheme, site, processes, read_storm_duration(case))
        except MemoryError as error:
            raise ran_out(error, columns * least, what, _FEWER_COLUMNS) from None
        simulation.storm_variation = read_variation(case, clock)
        return simulation

    def set_clock(self, case: Case, clock: Clock) -> None:
        """Read the case's dates again, against another clock. The state stays."""
        state = self.stack.changing.copy()
        for each in self.stack.processes:
            self.stack.put(each, each.start(case, self.site, clock))
        self.stack.changing[...] = state
        self.storm_variation = read_variation(case, clock)

    def ran_out(self, error: MemoryError, call: str) -> MemoryError:
        """What to raise for an allocation that failed in a `call`."""
        columns = self.site.columns
        what = f'{call} on {columns:,} columns under "{self.name}"'
        return ran_out(error, columns * self.abilities.bytes_per_column, what, _FEWER_COLUMNS)

    def shape_of_rain(self, dt: float, rain: Array, began: Array | float) -> RainShape | None:
        """The site's storms, for steps of `rain` [m/s] that `began` at those times [s]."""
        if self.storm_variation is None or self.storm_duration is None:
            return site_rain(dt, self.storm_duration)
        return varied_rain(
            dt, self.storm_duration, self.storm_variation, rain, np.atleast_1d(began)
        )

    def step(self, drivers: Drivers, stops: Stops | None = None, clock: Any = None) -> "Simulation":
        """Pass the drivers through the processes and the soil, and book the water.

        With `stops`, which only `record` gives, the result is the history.
        """
        self.stack.require_inputs(drivers.rates)
        saved = self._saved()
        step = partial(self._step, drivers, stops, saved[0], clock)
        return self._whole(step, partial(self._go_back, *saved))

    def _whole(self, change: Callable[[], Result], undo: Callable[[], None]) -> Result:
        """Make all of a change or none. One assignment commits it, so no interrupt can split it."""
        try:
            self._undo = undo
            result = change()
            self._undo = None
        except BaseException as error:
            if isinstance(error, MemoryError):  # undoing may need the memory that this held
                traceback.clear_frames(error.__traceback__)
            self.mend()
            raise
        return result

    def mend(self) -> None:
        """Undo a change that is half made. If this is interrupted too, it can be called again."""
        try:
            if self._undo is not None:
                self._undo()
        except Exception:  # it would only fail again
            self._undo = None
            raise
        self._undo = None

    def _step(
        self, drivers: Drivers, stops: Stops | None, before: _Saved, clock: Any
    ) -> "Simulation":
        site, able, uptake = self.site, self.abilities, self.root_uptake
        scheme: Any = self.scheme
        if not able.bedrock and site.in_rock is not None:
            uptake = uptake * ~site.in_rock
        if not self._all_live:
            drivers = drivers.of_the_living(site)
        if self.stack.sees_soil:
            self.stack.show(scheme)
        self.stack.make_room(drivers.dt)
        stack = self.stack if stops is None else self.stack.history(len(stops))
        ends = leg_ends(drivers.steps, stops, self._longest_leg(drivers))
        legs = drivers.as_legs(site, stack.inputs, ends, stack.calls)
        held = Held(uptake, **self.boundaries)
        fluxes = self._no_fluxes(() if stops is None else (len(stops),))
        if self._compiled:
            soil = (scheme.run if stops is None else scheme.run_intervals)(legs, held, fluxes)
        elif stops is None:
            run_legs(scheme, able, site, stack, legs, held, fluxes)
        else:
            soil = run_block(scheme, able, legs, held, fluxes)
        stack.book_losses(legs.ledger)
        net_inflow = self.balance.add_up(legs.ledger, fluxes, self.name)
        if self.shedding and legs.ledger[..., IRRIGATION].any():
            self.shedding.add(legs.ledger, stack.add("runoff", fluxes.runoff))
            if drivers.apart:
                self.shedding.warn()
        self._before = None if able.layer_flows else (scheme, before)
        self.fluxes, self.ledger, self.clock = fluxes, legs.ledger[-1], clock or self.clock
        self.balance = Balance(self.balance.initial_water, net_inflow[-1], self.balance.added_water)
        if stops is None:
            if not self._compiled:
                self.balance_error()  # for its warning
            return self
        history = copy.copy(self)
        history.scheme, history.stack, history.ledger = soil, stack, legs.ledger
        history.balance = self.balance._replace(net_inflow=net_inflow)
        last = {name: rows[-1] for name, rows in attrs.asdict(fluxes, recurse=False).items()}
        self.fluxes, self._before = Fluxes(**last), None
        return history

    def _longest_leg(self, drivers: Drivers) -> int:
        """In steps, or zero for any. Forcing that depends on the soil or the kinds ends a leg."""
        if drivers.apart or self._by_layers or "plant_demand" in drivers.rates:
            return 1
        if not self.stack.sees_soil:
            return 0
        return max(int(self.stack.look_every / max(np.max(drivers.dt), 1e-6)), 1)

    def record(
        self, drivers: Drivers, stops: Stops, read: Callable[["Simulation"], dict[str, Array]]
    ) -> dict[str, Array]:
        """Step through intervals, and give what `read` finds after each, the interval leading."""
        try:
            if self._compiled or (self.abilities.intervals and not self._longest_leg(drivers)):
                return read(self.step(drivers, stops))
            found = []
            for first, stop in zip([0, *stops], stops, strict=False):
                self.step(drivers.part(slice(first, stop)))
                found.append({name: np.array(values) for name, values in read(self).items()})
            return {name: np.stack([each[name] for each in found]) for name in found[0]}
        except MemoryError as error:
            raise self.ran_out(error, "the run") from None

    def with_flows(self) -> Fluxes:
        """The last step's fluxes. Flows that the scheme did not book are worked out only now."""
        if self._before is not None:
            (scheme, saved), site = self._before, self.site
            after = layer_means(self.scheme, site, self.fluxes.uptake.shape)
            try:
                self._undo = partial(_restore, scheme, _save(scheme))
                _restore(scheme, saved)
                first = layer_means(scheme, site, (1, *site.thickness.shape))
            finally:
                self.mend()
            gain = np.diff(after.reshape(-1, *site.thickness.shape), axis=0, prepend=first)
            book_net_flows(self.fluxes, gain.reshape(after.shape) * site.thickness)
            self._before = None
        return self.fluxes

    def restart_balance(self) -> None:
        """Count from the water that is there now, as if no step had been taken."""
        self.stack.clear_fluxes()
        self._open_books()

    def _open_books(self) -> None:
        columns, self.fluxes = self.site.columns, self._no_fluxes(())
        self.ledger, self._before = np.zeros((columns, LEDGER_TERMS)), None
        self.balance = Balance(self.water(), np.zeros(columns), np.zeros(columns))
        irrigates = any(each.irrigates for each in self.stack.processes)
        self.shedding = Shedding(columns) if irrigates else None

    @contextlib.contextmanager
    def undone_on_failure(self) -> Iterator[None]:
        """Whatever the block does to the water is kept only if it ends without an error."""
        saved = self._saved()
        try:
            yield
        except GeneratorExit:  # the block had ended, and much may have happened since
            raise
        except BaseException:
            self._undo = partial(self._go_back, *saved)
            self.mend()
            raise

    def _saved(self) -> tuple[_Saved, Array, tuple[Any, ...]]:
        books = self.fluxes, self.ledger, self._before, self.balance, self.clock
        return _save(self.scheme), self.stack.changing.copy(), books

    def _go_back(self, soil: _Saved, processes: Array, books: tuple[Any, ...]) -> None:
        _restore(self.scheme, soil)
        self.stack.changing[...] = processes
        self.fluxes, self.ledger, self._before, self.balance, self.clock = books

    @property
    def by_column(self) -> bool:
        """Whether the column leads in all of the scheme's state."""
        return all(array.shape[:1] == (self.site.columns,) for array in self.scheme.state.values())

    @contextlib.contextmanager
    def sparing(self, columns: NDArray[np.bool_]) -> Iterator[None]:
        """These columns end the block with the state they began it. The balance is not mended.

        The processes pass over a column that takes no time, but a scheme may not.
        """
        state = self.scheme.state.items() if columns.any() else ()
        rows = {name: array[columns] for name, array in state}
        yield
        for name, values in rows.items():
            self.scheme.state[name][columns] = values

    def overwrite(self, water_content: Array, kept: NDArray[np.bool_]) -> None:
        """Replace the profile but for the `kept` columns, and book the water that this adds."""
        if kept.any() and not self.by_column:
            raise InputError(
                f'water_content is masked, but scheme "{self.name}" does not keep its state by '
                "column; give a value for every column."
            )
        self.with_flows()
        before = self.water()

        def change() -> None:
            # The kept columns get a profile that the scheme is known to take, and then their own.
            with self.sparing(kept):
                stand_in = self.site.initial_water_content
                self.scheme.set_water_content(np.where(kept[:, None], stand_in, water_content))
            added = self.balance.added_water + (self.water() - before)
            self.balance = self.balance._replace(added_water=added)

        self._whole(change, partial(self._go_back, *self._saved()))

    def steer(self, site: Site) -> None:
        """Go on with a site that differs as `Abilities.steers` allows."""
        scheme: Any = self.scheme
        if not self.abilities.steers:
            raise InputError(
                f'scheme "{self.name}" cannot change its roots, bounds or Ks during a run; give '
                'them in the case, or use scheme "gar".'
            )
        earlier, saved = self.site, _save(scheme)

        def follow(site: Site) -> None:
            self.site, self._all_live = site, bool(living(site).all())
            scheme.steer(for_scheme(site))
            self.stack.follow(site)

        def undo() -> None:
            try:
                follow(earlier)
            finally:
                _restore(scheme, saved)

        self._whole(partial(follow, site), undo)

    def balance_error(self, storage: Array | None = None) -> Array:
        """The water held now, from the state, less what the start and the fluxes account for."""
        balance = self.balance
        error = (
            self.water(storage) - balance.initial_water - balance.net_inflow - balance.added_water
        )
        if abs(error).max() > _LEAK:
            self.warn(_LEAKS)
        return error

    def water(self, storage: Array | None = None) -> Array:
        """Water in the soil and above it. `storage` spares summing the soil again."""
        water = (self.scheme.storage() if storage is None else storage) + self.scheme.ponded_depth()
        return water + self.stack.held()

    def _no_fluxes(self, intervals: tuple[int, ...]) -> Fluxes:
        rows, layers = (*intervals, self.site.columns), self.site.layers
        return Fluxes(
            infiltration=np.zeros(rows),
            runoff=np.zeros(rows),
            evaporation=np.zeros(rows),
            drainage=np.zeros(rows),
            uptake=np.zeros((*rows, layers)),
            surface_inflow=np.zeros(rows),
            by_layer=np.zeros((*rows, layer_terms(self.site), layers)),
        )


def _save(scheme: Scheme) -> _Saved:
    return {name: array.tobytes() for name, array in scheme.state.items()}


def _restore(scheme: Scheme, saved: _Saved) -> None:
    for name, array in scheme.state.items():
        array[...] = np.frombuffer(saved[name], array.dtype).reshape(array.shape)
