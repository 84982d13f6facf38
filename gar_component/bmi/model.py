"""`SoilWaterBmi`: control, time and variables. docs/hosts.md says what the BMI leaves open."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.bmi.axes import GRIDS, Grids, fill
from gar_component.bmi.listing import listed_inputs
from gar_component.bmi.values import INPUTS, ITEMS, OUTPUTS, Item, Values, items_of
from gar_component.component import SoilWaterComponent
from gar_component.config.load import load_case, path_of
from gar_component.engine.inputs import MIN_STEP, read_step
from gar_component.support.checks import choose, located, require
from gar_component.support.rounding import ROUNDING
from gar_interfaces import Array, Per, StateError

_MOST_STEPS = 1e9


class _Model(NamedTuple):
    values: Values
    time_step: float
    inputs: tuple[str, ...]
    axes: dict[Per, tuple[Array, ...]]


class SoilWaterBmi(Grids):
    """The component behind the CSDMS Basic Model Interface (BMI) 2.0.

    It has all the methods of `bmipy.Bmi`. Variables go by their standard names, and values are flat
    float64 arrays in metres and seconds, with no units attached. Time is in seconds from zero.
    """

    def __init__(self) -> None:
        self._model: _Model | None = None
        self._reached = 0.0, 0.0  # the last time that was asked for, and the component's then

    @property
    def _time(self) -> float:
        """It follows the component's clock, so that an interrupt cannot part the two."""
        asked, then = self._reached
        return asked + (self._model.values.elapsed - then) if self._model else asked

    def initialize(self, config_file: str) -> None:
        """Build the soil from a case, and start the clock at zero.

        Args:
            config_file: The path of a case file.

        Raises:
            InputError: The case cannot be read, or a value in it cannot be used.
        """
        component = SoilWaterComponent()
        with located(path_of(config_file)):
            case = load_case(config_file)
            time_step = read_step(case.bmi.time_step, "bmi.time_step")
            component.initialize(case)
            abilities = component._running("initialize").simulation.abilities
            inputs = listed_inputs(case, abilities)
        values = Values(component, items_of(abilities.outputs))
        model = _Model(values, time_step, inputs, _axes_of(component))
        self._model, self._reached = model, (0.0, 0.0)

    def update(self) -> None:
        """Advance by the case's `bmi.time_step`, which is a day by default."""
        model = self._running()
        model.values.advance(model.time_step)

    def update_until(self, time: float) -> None:
        """Advance by whole steps, and by a shorter last one if need be.

        The fluxes are then those of the last step only. If a step fails, the earlier ones stand.

        Args:
            time: The time to reach, in seconds since the start.

        Raises:
            InputError: The time is in the past.
        """
        model = self._running()
        target = float(time) if isinstance(time, int | float | np.number) else math.nan
        ahead, step = target - self._time, model.time_step
        rounding = _rounding_of(time, ahead)
        if rounding and float(np.float32(self._time)) == target:
            return
        slack = max(min(rounding, step / 4), MIN_STEP)
        remedy = f"give seconds since the start, from the present {self._time:.15g} on"
        require(-MIN_STEP < ahead < _MOST_STEPS * step, "time", time, remedy)
        steps = int((ahead + slack) / step)
        for _ in range(steps):
            self.update()
        if (rest := target - self._time) >= (slack if steps else MIN_STEP):
            model.values.advance(rest)
        self._reached = target, model.values.elapsed

    def finalize(self) -> None:
        self._model, self._reached = None, (self._time, 0.0)

    def get_component_name(self) -> str:
        return "gar-component soil water"

    def get_input_item_count(self) -> int:
        return len(self.get_input_var_names())

    def get_output_item_count(self) -> int:
        return len(self.get_output_var_names())

    def get_input_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        """Those of the case, or all of them before `initialize`. The others can still be set."""
        return INPUTS if self._model is None else self._model.inputs

    def get_output_var_names(self) -> tuple[str, ...]:  # type: ignore[override]
        return OUTPUTS if self._model is None else (*OUTPUTS, *self._model.values.own)

    def get_var_grid(self, name: str) -> int:
        return GRIDS.index(self._items()[self._known(name)].variable.per)

    def get_var_type(self, name: str) -> str:
        self._known(name)
        return "float64"

    def get_var_units(self, name: str) -> str:
        return self._items()[self._known(name)].units

    def get_var_itemsize(self, name: str) -> int:
        return np.dtype(self.get_var_type(name)).itemsize

    def get_var_nbytes(self, name: str) -> int:
        return self.get_var_itemsize(name) * self.get_grid_size(self.get_var_grid(name))

    def get_var_location(self, name: str) -> str:
        self._known(name)
        return "node"

    def get_current_time(self) -> float:
        return self._time

    def get_start_time(self) -> float:
        return 0.0

    def get_end_time(self) -> float:
        """The host supplies the weather, so there is no end."""
        return sys.float_info.max

    def get_time_units(self) -> str:
        return "s"

    def get_time_step(self) -> float:
        return self._running().time_step

    def get_value(self, name: str, dest: NDArray[Any]) -> NDArray[Any]:
        return fill(dest, self._running().values.get(self._known(name)), "dest")

    def get_value_ptr(self, name: str) -> NDArray[Any]:
        """An array that follows the model. The next step takes what is written to an input's."""
        return self._running().values.pointer(self._known(name))

    def get_value_at_indices(
        self, name: str, dest: NDArray[Any], inds: NDArray[Any]
    ) -> NDArray[Any]:
        values = self._running().values.get(self._known(name))
        return fill(dest, values[_indices(inds, values.size)], "dest")

    def set_value(self, name: str, src: NDArray[Any]) -> None:
        self.set_value_at_indices(name, np.arange(self.get_grid_size(self.get_var_grid(name))), src)

    def set_value_at_indices(self, name: str, inds: NDArray[Any], src: NDArray[Any]) -> None:
        model = self._running()
        values = model.values.get(choose(name, INPUTS, "the input's name")).copy()
        places = _indices(inds, values.size)
        remedy = f"give a plain array of {places.size} in {self.get_var_units(name)}"
        plain = not hasattr(src, "units") and not np.ma.is_masked(src)
        fits = plain and np.size(src) == places.size and np.asarray(src).dtype.kind in "fiu"
        require(fits, name, src, remedy)
        values[places] = np.ravel(src)
        model.values.set(name, values)

    def _items(self) -> dict[str, Item]:
        return ITEMS if self._model is None else self._model.values.items

    def _known(self, name: str) -> str:
        return choose(name, self._items(), "the variable's name")

    def _axes(self, per: Per) -> tuple[Array, ...]:
        return self._running().axes[per]

    def _running(self) -> _Model:
        if self._model is None:
            raise StateError("the model is not running; call initialize(config_file) first.")
        return self._model


def _axes_of(component: SoilWaterComponent) -> dict[Per, tuple[Array, ...]]:
    """Layers go by the mean depth [m] of their middle, and all else by its number."""
    thickness = np.atleast_2d(component.get_value("layer_thickness").magnitude)
    columns = (np.arange(len(thickness), dtype=float),) if len(thickness) > 1 else ()
    middles = (np.cumsum(thickness, axis=1) - thickness / 2).mean(axis=0)
    fronts = np.arange(component.get_value("front_depth").shape[-1], dtype=float)
    plants = np.arange(component.get_value("plant_demand").shape[-1], dtype=float)
    further = (), (middles,), (fronts,), (plants,), (plants, middles)
    return {per: (*columns, *axes) for per, axes in zip(GRIDS, further, strict=True)}


def _rounding_of(time: Any, ahead: float) -> float:
    """How far [s] single precision may have moved a time that lies `ahead` of the present.

    A host in C or Fortran passes it on as a double. Whole seconds to come are then taken as meant.
    """
    if not isinstance(time, int | float | np.number) or not abs(float(time)) < 1e30:
        return 0.0
    seconds = float(time)
    widened = float(np.float32(seconds)) == seconds and (ahead < 0.0 or not seconds.is_integer())
    return ROUNDING * abs(seconds) if widened or isinstance(time, np.float32) else 0.0


def _indices(inds: Any, size: int) -> NDArray[Any]:
    places = np.ravel(inds)
    whole = places.dtype.kind in "iu"
    require(whole and (places >= 0) & (places < size), "inds", inds, f"give 0 to {size - 1}")
    return places
