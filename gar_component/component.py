"""The component that a host drives: units in and out, inputs that hold, outputs by name."""

import math
from typing import Any

import numpy as np

from gar_component.checks import (
    choose,
    fit_columns,
    fit_layers,
    located,
    per_layer,
    refuse,
    require,
    require_between,
    require_water_content,
)
from gar_component.config.boundaries import move_water_table, read_surface_head
from gar_component.config.load import CaseSource, load_case, path_of
from gar_component.kernels import frozen_view
from gar_component.outputs import read_output
from gar_component.schemes.storms import RainShape
from gar_component.simulation import Simulation
from gar_component.units import quantity, to_si
from gar_component.weather.forcing import MAX_RATE, RATES, make_forcing
from gar_component.weather.storms import DAY, SHORTEST_DAY, burst, site_rain, warn_of_even_rain
from gar_interfaces import VARIABLES, Array, Per, Role, StateError

MAX_STEP = 3660 * DAY
MIN_STEP = 1e-6

_INPUTS = [name for name, variable in VARIABLES.items() if Role.INPUT in variable.role]
_RATE_REMEDY = f"give a rate that is not negative, up to {MAX_RATE:g} m/s"


class SoilWaterComponent:
    """Soil water in one column or many, stepped by a host.

    Values go in and out as pint quantities under the names of `gar_interfaces.VARIABLES`. With
    more than one column, the column is the leading axis. A call that fails changes nothing.
    """

    def __init__(self) -> None:
        self._simulation: Simulation | None = None
        # Inputs are (1 or columns, 1 or layers). They are replaced and never changed in place.
        self._inputs: dict[str, Array] = {}
        self._stepped: dict[str, Array] = {}  # the inputs of the last step
        self._rain_shape: RainShape | None = None  # the last step's, while it still applies
        self._dt = self._elapsed = 0.0
        self._warned_of_even_rain = False

    def initialize(self, case: CaseSource) -> None:
        """Start afresh from a case file's path, the same content as a dict, or a `config.Case`.

        All rates start at zero. The host supplies the weather, so `[forcing]` is not read.
        """
        with located(path_of(case)):
            simulation = Simulation(load_case(case))
        self._inputs = {name: np.zeros((1, 1)) for name in RATES}
        self._inputs["root_uptake"] = frozen_view(np.zeros(simulation.site.thickness.shape))
        self._stepped, self._rain_shape = dict(self._inputs), None
        self._dt = self._elapsed = 0.0
        self._warned_of_even_rain = False
        self._simulation = simulation

    def set_value(self, name: str, value: Any) -> None:
        """Set an input, which holds until it is set again, or overwrite `water_content`."""
        simulation = self._running("set_value")
        variable = VARIABLES[choose(name, _INPUTS, "the input's name")]
        if name == "storm_duration" and value is None:
            self._inputs.pop(name, None)
            self._rain_shape = None
            return
        if name == "surface_head":
            if value is None:
                simulation.boundaries.pop(name, None)
            else:
                simulation.boundaries[name] = read_surface_head(
                    value, simulation.name, simulation.site
                )
            return
        if name == "water_table_depth":
            simulation.boundaries[name] = move_water_table(value, simulation.site)
            return
        site, values = simulation.site, to_si(value, variable.units, name)
        columns, layers = site.thickness.shape
        if name == "water_content":
            shaped = per_layer(values, columns, layers, name)
            require_water_content(shaped, site.theta_r, site.theta_s, name, value)
            simulation.overwrite(np.clip(shaped, site.theta_r, site.theta_s))
            return
        if variable.per is Per.LAYER:
            shaped = np.empty((columns, layers))
            shaped[...] = fit_layers(values, columns, layers, name)
            shaped.setflags(write=False)
        else:
            shaped = fit_columns(values, columns, name)
        if name == "storm_duration":
            remedy = "give a positive time, or None to unset it"
            require_between(values, MIN_STEP, math.inf, name, value, remedy)
            self._rain_shape = None
        else:
            require_between(values, 0.0, MAX_RATE, name, value, _RATE_REMEDY)
        if name == "potential_transpiration" and site.roots is None and values.any():
            raise refuse(name, value, "the case has no [roots], so add them or set root_uptake")
        self._inputs[name] = shaped

    def update(self, dt: Any) -> None:
        """Advance by `dt`, a quantity or a timedelta that may differ from call to call."""
        simulation, inputs = self._running("update"), self._inputs
        span = to_si(dt, "s", "dt")
        seconds = float(span) if span.ndim == 0 else math.nan
        remedy = 'give one positive time of up to ten years, like "1 day"'
        require(MIN_STEP <= seconds <= MAX_STEP, "dt", dt, remedy)
        if self._rain_shape is not None and seconds == self._dt:
            shape: RainShape | None = self._rain_shape
        elif "storm_duration" in inputs:
            shape = burst(seconds, inputs["storm_duration"][:, 0])
        else:
            shape = site_rain(seconds, simulation.storm_duration)
        even_day = shape is None and seconds >= SHORTEST_DAY
        if even_day and not self._warned_of_even_rain and inputs["precipitation"].any():
            warn_of_even_rain(stacklevel=2)
            self._warned_of_even_rain = True
        demand = inputs["root_uptake"]
        simulation.advance(make_forcing(inputs, seconds, shape, demand, **simulation.boundaries))
        self._stepped, self._rain_shape, self._dt = dict(inputs), shape, seconds
        self._elapsed += seconds

    def get_value(self, name: str) -> Any:
        """A copy of an output, or of an input as it was set, as a pint quantity."""
        simulation = self._running("get_value")
        variable = VARIABLES[choose(name, VARIABLES, "the variable's name")]
        columns = simulation.site.columns
        if name == "elapsed_time":
            values = np.full(columns, self._elapsed)
        elif name == "water_stress":
            values = self._water_stress(simulation)
        elif variable.role is not Role.INPUT:
            values = read_output(simulation, name)
        elif name in simulation.boundaries:
            values = simulation.boundaries[name]
        elif variable.per is Per.LAYER:
            values = self._inputs[name]
        else:
            values = np.full((columns, 1), self._inputs.get(name, np.nan))[:, 0]
        values = np.array(values)
        return quantity(values if columns > 1 else values[0], variable.units)

    def finalize(self) -> None:
        """Release the state. `initialize` may be called again."""
        self._simulation, self._rain_shape = None, None
        self._inputs, self._stepped = {}, {}

    def _running(self, call: str) -> Simulation:
        if self._simulation is None:
            raise StateError(
                f"{call} was called before initialize or after finalize; "
                "call initialize(case) first."
            )
        return self._simulation

    def _water_stress(self, simulation: Simulation) -> Array:
        by_host = self._stepped["root_uptake"].sum(axis=1)
        demanded = (self._stepped["potential_transpiration"][:, 0] + by_host) * self._dt
        met = simulation.fluxes.uptake.sum(axis=1)
        share = np.divide(met, demanded, out=np.ones_like(met), where=demanded > 0)
        stress: Array = np.maximum(1.0 - share, 0.0)
        return stress
