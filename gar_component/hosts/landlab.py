"""A Landlab component to stand in for `SoilMoisture`. Its fields are at cells, in mm."""

from collections.abc import Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from gar_component.component import SoilWaterComponent
from gar_component.config.load import CaseSource, load_case, path_of
from gar_component.config.site import build_site
from gar_component.config.values import read_number
from gar_component.hosts.root_zone import rooted_thickness, thinly_layered
from gar_component.soil.curves import water_content_at
from gar_component.support.checks import located, require
from gar_component.support.units import quantity, to_si
from gar_interfaces import Array

try:
    from landlab import Component
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"{error}; install gar-component with its extra [landlab]."
    ) from error

__all__ = ["SoilWater"]

_TYPES = 6  # grass, shrub, tree, bare, shrub seedling, tree seedling
_TYPE, _RAIN = "vegetation__plant_functional_type", "rainfall__daily_depth"
_DEMAND = "surface__potential_evapotranspiration_rate"
_COVER, _LEAVES = "vegetation__cover_fraction", "vegetation__live_leaf_area_index"
_SATURATION, _STRESS = "soil_moisture__saturation_fraction", "vegetation__water_stress"
_CAUGHT = "surface__interception"
_LOSSES = {
    "surface__evapotranspiration": ("evaporation", "transpiration"),
    "surface__runoff": ("runoff",),
    "soil_moisture__root_zone_leakage": ("drainage",),
}


def _field(intent: str, units: str, doc: str, dtype: type = float) -> dict[str, Any]:
    place = {"mapping": "cell", "optional": False}
    return {"intent": intent, "units": units, "doc": doc, "dtype": dtype, **place}


class SoilWater(Component):
    """Each cell is a column of the case's soil. `soil` is the component, for its other outputs.

    The three lists are by plant functional type, and their defaults are `SoilMoisture`'s.
    `Tr` and `Tb` are the hours of storm and of interstorm in an update, and may be set at any time.
    """

    _name = "gar-component soil water"
    _unit_agnostic = False
    _info: ClassVar = {
        _RAIN: _field("in", "mm", "rain in this update"),
        _DEMAND: _field("in", "mm", "potential evapotranspiration in a day"),
        _COVER: _field("in", "None", "share of the ground under plants"),
        _LEAVES: _field("in", "None", "green leaf area over ground area"),
        _TYPE: _field("in", "None", "grass, shrub, tree, bare, and the two seedlings: 0 to 5", int),
        _SATURATION: _field("out", "None", "water in the root zone over its pore space"),
        _STRESS: _field("out", "None", "0 while stomata are open, and 1 at wilting"),
        _CAUGHT: _field("out", "mm", "rain that evaporated from the canopy"),
        "surface__evapotranspiration": _field("out", "mm", "from the soil and through roots"),
        "surface__runoff": _field("out", "mm", "water that left over the surface"),
        "soil_moisture__root_zone_leakage": _field("out", "mm", "water that left the profile"),
    }

    def __init__(
        self,
        grid: Any,
        case: CaseSource,
        *,
        Tb: float = 24.0,
        Tr: float = 0.0,
        root_depth: Sequence[Any] = ("30 cm", "50 cm", "130 cm", "15 cm", "50 cm", "130 cm"),
        interception: Sequence[Any] = ("1 mm", "1.5 mm", "2 mm", "1 mm", "1.5 mm", "2 mm"),
        full_leaf_area: Sequence[float] = (2.88, 2.0, 4.0, 0.01, 2.0, 4.0),
        f_bare: float = 0.7,
        current_time: float = 0.0,
    ) -> None:
        super().__init__(grid)
        self.Tb, self.Tr, self.current_time = Tb, Tr, current_time
        self._root_depth = _by_type(root_depth, "m", 1e-3, "root_depth")
        self._canopy_store = 1e3 * _by_type(interception, "m", 0.0, "interception")
        self._full_leaf_area = _by_type(full_leaf_area, "1", 1e-6, "full_leaf_area")
        self._f_bare = read_number(f_bare, "1", 0.0, 1.0, "a share from 0 to 1", 1, "f_bare")
        self._depth = self._root_depth[self._types()]
        self.soil = SoilWaterComponent()
        with located(path_of(case)):
            self._start(case)
        self.initialize_output_fields()
        grid.at_cell[_SATURATION][:] = self._saturation()

    def update(self) -> float:
        """Run a storm and an interstorm. With no `Tr`, the rain falls in the first day.

        Like `SoilMoisture`, it returns the `current_time` [years] at which it began.
        """
        hours = to_si([self.Tr, self.Tb], "1", "[Tr, Tb]")
        remedy = "give hours that are not negative, nor both zero"
        require(hours.min() >= 0.0 and hours.sum() > 0.0, "[Tr, Tb]", [self.Tr, self.Tb], remedy)
        fields, types = self.grid.at_cell, self._types()
        rain, demand, cover, leaves = map(self._input, (_RAIN, _DEMAND, _COVER, _LEAVES))
        if (self._root_depth[types] != self._depth).any():
            self.soil.set_value("root_depth", quantity(self._root_depth[types], "m"))
            self._depth = self._root_depth[types]

        caught = np.minimum(cover * self._canopy_store[types], rain)
        rates = self._demands(demand, leaves / self._full_leaf_area[types], caught)
        before = self._saturation()
        for name, depth in self._run(rain - caught, rates).items():
            fields[name][:] = depth
        fields[_CAUGHT][:] = caught
        fields[_SATURATION][:] = after = self._saturation()
        fields[_STRESS][:] = self._stress((before + after) / 2.0)
        began = self.current_time
        self.current_time = began + (self.Tr + self.Tb) / (24.0 * 365.25)
        return began

    def _start(self, source: CaseSource) -> None:
        case, cells = load_case(source), self.grid.number_of_cells
        remedy = f"remove it, or give the grid's {cells} cells"
        require(case.columns in (1, cells), "columns", case.columns, remedy)
        shape = case.roots.distribution if case.roots else "uniform"
        remedy = 'give "linear" or "uniform", as the depth follows the plants'
        require(isinstance(shape, str), "roots.distribution", shape, remedy)
        case = thinly_layered(attrs.evolve(case, columns=cells), self._depth, shape)
        site: Any = build_site(case)
        self.soil.initialize(case)
        self._thickness, self._theta_s = site.thickness, site.theta_s
        heads = site.roots.stress_head, site.roots.wilting_head
        self._stress_contents = [water_content_at(site.curves, head[:, None]) for head in heads]

    def _run(self, rain: Array, rates: Array) -> dict[str, Array]:
        """The losses [mm], under evaporation and transpiration `rates` [mm/day] outside a storm."""
        soil, wet = self.soil, self.Tr or min(self.Tb, 24.0)
        soil.set_value("storm_duration", quantity(self.Tr, "hour") if self.Tr else None)
        spells = [(wet, rain, rates * (self.Tr == 0)), (self.Tr + self.Tb - wet, 0 * rain, rates)]
        losses = dict.fromkeys(_LOSSES, np.zeros(len(rain)))
        for hours, depth, (evaporation, transpiration) in spells:
            if hours > 1e-9:
                soil.set_value("precipitation", quantity(depth / hours, "mm/hour"))
                soil.set_value("potential_evaporation", quantity(evaporation, "mm/day"))
                soil.set_value("potential_transpiration", quantity(transpiration, "mm/day"))
                soil.update(quantity(hours, "hour"))
                for field, names in _LOSSES.items():
                    losses[field] = losses[field] + sum(soil.get_value(n).m_as("mm") for n in names)
        return losses

    def _demands(self, demand: Array, foliage: Array, caught: Array) -> Array:
        """(2, cells): potential evaporation and transpiration [mm/day], after wet leaves dry."""
        green = np.minimum(foliage, 1.0)
        rates = demand * np.array([self._f_bare * (1.0 - green), green])
        total = rates.sum(axis=0) * self.Tb / 24.0
        left: Array = rates * np.maximum(total - caught, 0.0) / (total + 1e-300)
        return left

    def _stress(self, saturation: Array) -> Array:
        """Landlab's law: ((sc − s) / (sc − wp))⁴, with the ratio kept within [0, 1]."""
        closing, wilting = map(self._root_zone, self._stress_contents)
        stress: Array = np.clip((closing - saturation) / (closing - wilting + 1e-300), 0, 1) ** 4
        return stress

    def _root_zone(self, water_content: Array) -> Array:
        """The saturation of each root zone at (cells, layers) water contents."""
        rooted = rooted_thickness(self._thickness, self._depth)
        saturation: Array = np.vecdot(water_content, rooted) / np.vecdot(self._theta_s, rooted)
        return saturation

    def _saturation(self) -> Array:
        return self._root_zone(self.soil.get_value("water_content").magnitude)

    def _input(self, name: str) -> Array:
        values = to_si(self.grid.at_cell[name], "1", name)
        require(values >= 0.0, name, values, "give values that are not negative")
        return values

    def _types(self) -> Any:
        types = self.grid.at_cell[_TYPE]
        require((types >= 0) & (types < _TYPES), _TYPE, types, f"give 0 to {_TYPES - 1}")
        return types


def _by_type(given: Sequence[Any], units: str, least: float, field: str) -> Array:
    values = to_si(given, units, field)
    remedy = f"give {_TYPES} values of {least:g} or more, one for each plant functional type"
    require(values.shape == (_TYPES,) and values >= least, field, given, remedy)
    return values
