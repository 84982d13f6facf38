"""The component that a host drives: units in and out, inputs that hold, outputs by name."""

import copy
import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import attrs
import numpy as np

from gar_component.config.load import CaseSource, load_case, path_of, spins_up_on_file
from gar_component.config.site import freeze
from gar_component.config.steering import STEERED
from gar_component.engine.archive import (
    MORE_MEMORY,
    bytes_to_load,
    check_seal,
    read_archive,
    seal,
    write_archive,
)
from gar_component.engine.checkpoint import describe, rebuild
from gar_component.engine.inputs import (
    HELD,
    apply_input,
    read_held,
    read_named_demand,
    read_series,
    read_step,
    row_length,
)
from gar_component.engine.outputs import STRESSES, read_output, spared_transpiration, stress
from gar_component.engine.simulation import Simulation
from gar_component.forcing.drivers import Drivers
from gar_component.plants.roots import kind_count, living, plant_shares
from gar_component.processes import VARIABLES, steady_inputs
from gar_component.study.host_start import start_for_host
from gar_component.study.spin_up import SHORTEST_YEAR, SpinUp, spin_up
from gar_component.support.checks import choose, located, require
from gar_component.support.memory import ran_out
from gar_component.support.trees import Arrays, Tree, flatten, unflatten
from gar_component.support.units import quantity
from gar_component.weather.record import RATES
from gar_component.weather.storms import DAY, RainShape, burst, warn_of_drizzle, warn_of_even_rain
from gar_interfaces import Array, Per, Role, StateError, StormWarning, Variable

_INPUTS = {name: entry for name, entry in VARIABLES.items() if Role.INPUT in entry.role}
_NO_SPIN_UP = (
    "initial.spin_up is true, but the run starts from the first guess, as no weather was given "
    "for it; call spin_up before update, or add [forcing] to the case."
)
_NO_MONTHS = (
    "storms.monthly_factor is not used, as the date is unknown; give storms.start, the date of the "
    "host's first step, like 2024-01-01."
)


class _LastStep(NamedTuple):
    stepped: dict[str, Array]  # its inputs
    dt: float = 0.0
    elapsed: float = 0.0


@attrs.define(eq=False)
class _Running:
    """What the component holds between `initialize` and `finalize`."""

    simulation: Simulation
    inputs: dict[str, Array]  # those that are `HELD`; each is replaced, and never changed in place
    warned_of_even_rain: bool = False
    warned_of_drizzle: bool = False
    rain_shape: RainShape | None = None  # the last step's, while it still applies
    awaits_spin_up: bool = False

    @property
    def last(self) -> _LastStep:
        """The simulation holds it, so that the clock and the water can only move together."""
        last: _LastStep = self.simulation.clock
        return last

    def shape_of_rain(self, dt: float, rain: Array, began: Array | float) -> RainShape | None:
        """The host's own storm duration comes before the site's."""
        if "storm_duration" in self.inputs:
            return burst(dt, self.inputs["storm_duration"][:, 0])
        return self.simulation.shape_of_rain(dt, rain, began)

    def drivers(self, dt: float, series: dict[str, Array], began: float) -> Drivers:
        """Steps of `dt` [s] with these `series`, and with all else as it is set. Rain is even."""
        rates = dict(self.inputs)
        self.simulation.root_uptake = rates.pop("root_uptake")
        if "plant_demand" in rates:
            rates["plant_demand"] = rates["plant_demand"][:, None]
        if not series:
            return Drivers(rates, dt, began=began)
        steps = next(iter(series.values())).shape[1]
        rates = {k: np.broadcast_to(v, (len(v), steps, *v.shape[2:])) for k, v in rates.items()}
        return Drivers(rates | series, dt, steps, began + dt * np.arange(steps))

    def warn_of_rain(
        self, dt: float, held_for: float, shape: RainShape | None, rain: Array
    ) -> None:
        """Warn the caller's caller, once of each fault. A host's own storm duration is meant."""
        if "storm_duration" in self.inputs:
            return
        if not self.warned_of_drizzle:
            self.warned_of_drizzle = warn_of_drizzle(held_for, rain)
        if not self.warned_of_even_rain:
            self.warned_of_even_rain = warn_of_even_rain(dt, shape, rain)

    def set(self, name: str, value: Any) -> None:
        if name not in HELD:
            apply_input(self.simulation, name, value)
            return
        if name == "storm_duration":
            self.rain_shape = None
        if name == "storm_duration" and value is None:
            self.inputs.pop(name, None)
        elif name == "plant_demand" and isinstance(value, Mapping):
            self.inputs[name] = read_named_demand(value, self.inputs.get(name), self.simulation)
        else:
            self.inputs[name] = read_held(name, value, self.simulation)

    def get(self, variable: Variable) -> Array:
        """With the column leading. It may be a view of the state."""
        name, simulation, columns = variable.name, self.simulation, self.simulation.site.columns
        if name == "elapsed_time":
            return np.full(columns, self.last.elapsed)
        if name in STRESSES:
            return _stress(self, name)
        if variable.role is not Role.INPUT:
            return read_output(simulation, name)
        if name in STEERED:
            return STEERED[name](simulation.site)
        if name in simulation.boundaries:
            return simulation.boundaries[name]
        if variable.per is Per.LAYER:
            return self.inputs[name]
        if variable.per is Per.PLANT:
            return np.full((columns, kind_count(simulation.site)), self.inputs.get(name, 0.0))
        return np.full((columns, 1), self.inputs.get(name, np.nan))[:, 0]

    def to_arrays(self) -> Arrays:
        unsaved = dict.fromkeys(("simulation", "rain_shape", "awaits_spin_up"))
        self.simulation.mend()
        host = attrs.asdict(self, recurse=False) | self.last._asdict() | unsaved
        return seal(flatten(describe(self.simulation) | {"host": host}))

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        check_seal(arrays)
        tree = unflatten(arrays)
        host: Tree = {k: v if isinstance(v, dict) else v.item() for k, v in tree["host"].items()}
        freeze(host)
        simulation = rebuild(tree)
        simulation.clock = _LastStep(**{k: host.pop(k) for k in _LastStep._fields if k in host})
        return cls(simulation, **host)

    def __reduce__(self) -> tuple[Any, ...]:
        """A scheme's arrays may be views of each other, which a plain copy would part."""
        return self.from_arrays, (self.to_arrays(),)


class SoilWaterComponent:
    """Soil water in one column or many, stepped by a host model.

    Call `initialize` once. Then, in each step, set the weather with `set_value`, call `update`, and
    read the results with `get_value`. The manual's page Variables lists the names and their units,
    as does `gar_interfaces.VARIABLES`.

    A call that raises an error has changed nothing, and one that is interrupted has done all of its
    work or none. Every call but `initialize`, `load` and `finalize` raises `StateError` if the
    component has not been initialized. Work that does not fit in memory raises a `MemoryError` that
    says how much it needs. `copy.copy`, `copy.deepcopy` and `pickle` each give an independent
    component that goes on with identical results.
    """

    def __init__(self) -> None:
        self._run: _Running | None = None

    def initialize(self, case: CaseSource) -> None:
        """Build the soil from a case, and start the clock at zero. Any earlier state is dropped.

        All rates start at zero. The host supplies the weather, so the case's `[forcing]` and
        `[evapotranspiration]` are read only if `initial.spin_up` is true. If that is true and the
        case names no weather file, call `spin_up` next.

        Args:
            case: The path of a case file, the same content as a dict, or a `config.Case`.

        Raises:
            InputError: The case cannot be read, or a value in it cannot be used.

        Warns:
            SchemeWarning: The scheme simplifies part of the case.
        """
        with located(path_of(case)):
            loaded = load_case(case)
            on_file = spins_up_on_file(loaded)
            simulation = start_for_host(loaded)
            inputs = {name: np.zeros((1, 1)) for name in RATES} | steady_inputs(loaded)
        variation = simulation.storm_variation
        if variation and variation.monthly_factor is not None and variation.start is None:
            warnings.warn(_NO_MONTHS, StormWarning, stacklevel=2)
        inputs["root_uptake"] = simulation.root_uptake
        simulation.clock = _LastStep(dict(inputs))
        awaits = bool(loaded.initial.spin_up) and not on_file
        self._run = _Running(simulation, inputs, awaits_spin_up=awaits)

    def spin_up(self, dt: Any, **series: Any) -> SpinUp:
        """Repeat a year or more of the host's own weather until the soil's storage settles.

        Call this before the first `update`. The clock and the water balance then start from the
        settled state. Inputs that are not given here keep the values that were set, and the series
        given here do not stay set. A column that has not settled after 300 years gives a warning.

        Args:
            dt: The length of each step of the series, like `"1 day"`.
            **series: Quantities with one value for each step, or of the shape (steps, columns). The
                names may be `precipitation`, `irrigation`, `potential_evaporation`,
                `potential_transpiration`, `air_temperature`, `leaf_area_index` and `litter_cover`,
                and `plant_demand`, which has the kinds of plant as a last axis.

        Returns:
            How many years it took, and how much the storage changed.

        Raises:
            InputError: The series cover less than a year, differ in length, or cannot be used.
            StateError: `update` has already been called.
        """
        run = self._running("spin_up")
        if run.last.elapsed:
            raise StateError("spin_up was called after update; call it before the first step.")
        seconds, given = read_step(dt, "dt"), read_series(series, run.simulation)
        drivers = run.drivers(seconds, given, 0.0)
        steps, rain = drivers.steps, drivers.rates["precipitation"]
        remedy = "give a year or more of them"
        span = f"{steps} steps, or {steps * seconds / DAY:.8g} days"
        require(steps * seconds >= SHORTEST_YEAR, "the forcing of the spin-up", span, remedy)

        def with_storms(rows: slice) -> Drivers:
            part = drivers.part(rows)
            part.rain_shape = run.shape_of_rain(seconds, part.rates["precipitation"], part.began)
            return part

        held_for = seconds if "precipitation" in given else steps * seconds
        run.warn_of_rain(seconds, held_for, with_storms(slice(0, 1)).rain_shape, rain)
        try:
            report = spin_up(run.simulation, with_storms, steps, seconds)
        except MemoryError as error:
            raise run.simulation.ran_out(error, "spin_up") from None
        run.awaits_spin_up = False
        return report

    def set_value(self, name: str, value: Any) -> None:
        """Set an input. It keeps that value until it is set again.

        Setting `water_content` overwrites the soil's water at once, and the water gained or lost is
        counted in `added_water`.

        Args:
            name: An input, like `"precipitation"`.
            value: A quantity in any suitable units, like `"12 mm/day"`. One value applies to every
                column. An array has one value for each column, for each layer or kind of plant, or
                for both, with the column first.

        Raises:
            InputError: The name is not an input of this case, or the value has the wrong units,
                shape or range.
        """
        run = self._running("set_value")
        try:
            run.set(choose(name, _INPUTS, "the input's name"), value)
        except MemoryError as error:
            raise run.simulation.ran_out(error, f'set_value("{name}")') from None

    def update(self, dt: Any, **series: Any) -> None:
        """Advance the soil by one step, under the inputs as they are set.

        Args:
            dt: The length of the step: a quantity like `"1 day"`, or a timedelta, from a
                microsecond to ten years. It may differ from call to call. The scheme takes shorter
                steps within it where it needs them.
            **series: The weather within a long step, as for `spin_up`, like `precipitation=rain`
                with a rate for each day. The values divide `dt` evenly. The result is that of a
                loop over them, with the fluxes summed. They do not stay set.

        Raises:
            InputError: `dt` cannot be used, or an input that the case needs is not set, such as
                `air_temperature` with `[snow]`.
            SchemeError: The scheme found no solution.

        Warns:
            StormWarning: A day's rain is spread evenly, as no storm duration is given. Or
                rain is only a mean over more than two days.
        """
        run = self._running("update")
        simulation, whole = run.simulation, read_step(dt, "dt")
        given = read_series(series, simulation) if series else {}
        seconds = row_length(whole, next(iter(given.values())).shape[1], dt) if given else whole
        if run.awaits_spin_up:
            warnings.warn(_NO_SPIN_UP, stacklevel=2)
            run.awaits_spin_up = False
        last = run.last
        shape = run.rain_shape if seconds == last.dt and not simulation.storm_variation else None
        try:
            drivers = run.drivers(seconds, given, last.elapsed)
            rain, drivers.apart = drivers.rates["precipitation"], True
            drivers.rain_shape = shape = shape or run.shape_of_rain(seconds, rain, drivers.began)
            run.warn_of_rain(seconds, seconds if "precipitation" in given else whole, shape, rain)
            stepped, span, run.rain_shape = dict(run.inputs), seconds * drivers.steps, None
            for name, values in given.items():
                stepped[name] = values.mean(axis=1).reshape(len(values), -1)
            simulation.step(drivers, clock=_LastStep(stepped, span, last.elapsed + span))
        except MemoryError as error:
            raise simulation.ran_out(error, "update") from None
        run.rain_shape = None if given else shape

    def get_value(self, name: str) -> Any:
        """Read an output, or the present value of an input.

        Args:
            name: A variable, like `"water_content"` or `"runoff"`.

        Returns:
            A copy, as a pint quantity in the variable's own units, which are SI. A flux such as
                `runoff` is the depth of water moved in the last step. With several columns, the
                column is the first axis; with one, there is no such axis.

        Raises:
            InputError: There is no variable of that name.
        """
        run = self._running("get_value")
        variable = run.simulation.variables[
            choose(name, run.simulation.variables, "the variable's name")
        ]
        try:
            values = np.array(run.get(variable))
        except MemoryError as error:
            raise run.simulation.ran_out(error, f'get_value("{name}")') from None
        return quantity(values if run.simulation.site.columns > 1 else values[0], variable.units)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the whole run to one file, from which `load` can continue it exactly.

        Args:
            path: The file to write, like `"state.npz"`. A file of that name is replaced only once
                the new one is complete.

        Raises:
            InputError: The file cannot be written.
        """
        file, run = _as_path(path), self._running("save")
        try:
            write_archive(file, run.to_arrays())
        except MemoryError as error:
            raise run.simulation.ran_out(error, "save") from None

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Continue a run from a file that `save` wrote. The case file is not needed.

        Args:
            path: The file, from this release or an earlier one.

        Returns:
            A new component with the saved soil, inputs, clock and water balance.

        Raises:
            InputError: The file is missing, damaged, not from `save`, or from a newer format.
        """
        component, file = cls(), _as_path(path)
        try:
            with located(file):
                component._run = _Running.from_arrays(read_archive(file))
        except MemoryError as error:
            raise ran_out(error, bytes_to_load(file), f"loading {file}", MORE_MEMORY) from None
        return component

    def finalize(self) -> None:
        """Release the memory of the run. `initialize` may be called again afterwards."""
        self._run = None

    def __copy__(self) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _run=copy.copy(self._run))
        return twin

    def _running(self, call: str) -> _Running:
        if self._run is None:
            raise StateError(
                f"{call} was called before initialize or after finalize; "
                "call initialize(case) first."
            )
        self._run.simulation.mend()
        return self._run


def _as_path(path: Any) -> Path:
    require(path_of(path) is not None, "path", path, 'give a file\'s name, like "state.npz"')
    return Path(path)


def _stress(run: _Running, name: str) -> Array:
    simulation, site, (inputs, dt, _) = run.simulation, run.simulation.site, run.last
    own = inputs.get("plant_demand", 0.0)
    by_kind = (inputs["potential_transpiration"] * plant_shares(site) + own) * dt
    by_host, met = inputs["root_uptake"].sum(axis=1) * dt, read_output(simulation, "transpiration")
    met_by_kind = read_output(simulation, "plant_transpiration") if site.plants else None
    # Wet leaves have met a share of the demand of the living only.
    spared, asked = spared_transpiration(simulation), (by_kind * living(site)).sum(axis=-1)
    spared = spared * (by_kind.sum(axis=-1) / np.where(asked > 0.0, asked, np.inf))
    return stress(name, met, met_by_kind, spared, by_kind, by_host)
