"""The component's variables under standard names, as flat arrays that can be kept live."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from gar_component.component import SoilWaterComponent
from gar_component.engine.inputs import HELD
from gar_component.processes import VARIABLES
from gar_component.support.checks import require
from gar_component.support.rounding import unrounded
from gar_component.support.units import quantity
from gar_interfaces import Array, Per, Role, Variable

_INTEGRAL = "__time_integral_of_volume_flux"


class Item(NamedTuple):
    """What a standard name stands for."""

    variable: Variable
    is_rate: bool = False  # the variable's depth, divided by the last step's length

    @property
    def units(self) -> str:
        return "m/s" if self.is_rate else self.variable.units


def items_of(variables: Iterable[Variable]) -> dict[str, Item]:
    """By their standard names. A total over the step is offered as a rate too."""
    items = {v.standard_name: Item(v) for v in variables if v.standard_name}
    totals = {name: item for name, item in items.items() if name.endswith(_INTEGRAL)}
    return items | {
        name.replace(_INTEGRAL, "__volume_flux"): Item(item.variable, is_rate=True)
        for name, item in totals.items()
    }


ITEMS = items_of(VARIABLES.values())
INPUTS = tuple(name for name, item in ITEMS.items() if Role.INPUT in item.variable.role)
OUTPUTS = tuple(name for name, item in ITEMS.items() if Role.OUTPUT in item.variable.role)


class Values:
    """Only the arrays that a host points to are kept up to date, so the rest cost nothing."""

    def __init__(self, component: SoilWaterComponent, own: dict[str, Item]) -> None:
        """`own` are the outputs that the scheme adds."""
        self._component, self.own, self.items = component, own, ITEMS | own
        self._columns, self._layers = np.atleast_2d(component.get_value("uptake").magnitude).shape
        self._live: dict[str, Array] = {}
        self._agreed: dict[str, Array] = {}  # what each held when it was last like the component

    @property
    def elapsed(self) -> float:
        return self._component._running("get_current_time").last.elapsed

    def get(self, name: str) -> Array:
        return self._live[name] if name in self._live else self._read(name)

    def pointer(self, name: str) -> Array:
        if name not in self._live:
            self._agreed[name] = self._read(name)
            self._live[name] = self._agreed[name].copy()
        return self._live[name]

    def set(self, name: str, values: Array) -> None:
        self._write(name, values)
        if ITEMS[name].variable.name not in HELD:  # those change nothing else before the next step
            self._refresh()
        if name in self._live:
            self._take_from_component(name)

    def advance(self, seconds: float) -> None:
        """Take what the host wrote through pointers, and run one step."""
        try:
            for name in filter(self._is_written, INPUTS):
                self._write(name, self._live[name])
                self._agreed[name][:] = self._live[name]
            self._component.update(quantity(seconds, "s"))
        finally:
            self._refresh()

    def _is_written(self, name: str) -> bool:
        if name not in self._live or name not in INPUTS:
            return False
        return self._live[name].tobytes() != self._agreed[name].tobytes()

    def _refresh(self) -> None:
        """Bring pointers up to date, but for those that hold a value not yet taken."""
        for name in self._live:
            if not self._is_written(name):
                self._take_from_component(name)

    def _take_from_component(self, name: str) -> None:
        self._live[name][:] = self._agreed[name] = self._read(name)

    def _read(self, name: str) -> Array:
        item = self.items[name]
        values: Array = np.ravel(self._component.get_value(item.variable.name).magnitude)
        last_step = self._component._running("get_value").last.dt
        return values / (last_step or np.inf) if item.is_rate else values

    def _write(self, name: str, values: Array) -> None:
        """Set what differs. NaN stands for None, where an input may be unset."""
        variable, now = ITEMS[name].variable, self._read(name)
        if variable.name not in HELD:  # what a host only rounded must not reset fronts or roots
            values = unrounded(values, now)
        same, unset = (values == now) | (np.isnan(values) & np.isnan(now)), np.isnan(values)
        if same.all():
            return
        shape = {Per.COLUMN: (-1,), Per.PLANT_LAYER: (self._columns, -1, self._layers)}.get(
            variable.per, (self._columns, -1)
        )
        given: Any = quantity(values.reshape(shape), variable.units)
        if variable.name == "water_content":
            given = np.ma.masked_array(values, same).reshape(shape)
        elif variable.name == "storm_duration" and unset.all():
            given = None
        elif variable.name == "surface_head" and unset.any():
            given = [None if dry else head for head, dry in zip(given, unset, strict=True)]
        elif variable.name == "water_table_depth":
            require(same | ~unset, name, values, "give a depth where there is a water table")
            given = quantity(np.where(unset, 0.0, values), "m")  # other columns ignore theirs
        self._component.set_value(variable.name, given)
