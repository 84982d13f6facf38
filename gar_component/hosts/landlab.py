"""A Landlab component to stand in for `SoilMoisture`. Its fields are at cells, in mm."""

import math
import warnings
from collections.abc import Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from gar_component.config.load import CaseSource, load_case, path_of, spins_up_on_file
from gar_component.config.site import build_site
from gar_component.hosts.landlab_traits import TYPES, Traits
from gar_component.hosts.root_zone import rooted_thickness, start_soil, thinly_layered
from gar_component.processes import takes
from gar_component.soil.curves import water_content_at
from gar_component.support.checks import choose, located, require
from gar_component.support.units import quantity, to_si
from gar_interfaces import Array

try:
    from landlab import Component
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        f"{error}; install gar-component with its extra [landlab]."
    ) from error

__all__ = ["SoilWater"]

_YEAR, _SHORTEST_STORM = 24.0 * 365.25, 1e-6  # [hours]
_TYPE, _RAIN = "vegetation__plant_functional_type", "rainfall__daily_depth"
_DEMAND = "surface__potential_evapotranspiration_rate"
_COVER, _LEAVES = "vegetation__cover_fraction", "vegetation__live_leaf_area_index"
_SATURATION, _STRESS = "soil_moisture__saturation_fraction", "vegetation__water_stress"
_CAUGHT, _AIR = "surface__interception", "land_surface_air__temperature"
_FLUXES = {
    "surface__evapotranspiration": ("evaporation", "transpiration"),
    "surface__runoff": ("runoff",),
    "soil_moisture__root_zone_leakage": ("drainage",),
    _CAUGHT: ("interception",),
    "surface__irrigation": ("applied_irrigation",),
}
_STORES = {"surface__snow_water": "snow", "surface__intercepted_water": "intercepted_water"}


def _field(intent: str, units: str, doc: str, dtype: type = float) -> dict[str, Any]:
    place = {"mapping": "cell", "optional": False}
    return {"intent": intent, "units": units, "doc": doc, "dtype": dtype, **place}


class SoilWater(Component):
    """A Landlab component to use in place of `SoilMoisture`, with a soil column in each cell.

    It needs the package's extra `landlab`. Its attribute `soil` is the `SoilWaterComponent`, for
    the outputs that Landlab has no field for. Each of the three lists has a value for each of
    Landlab's six plant functional types, and the defaults are those of `SoilMoisture`.

    Landlab gives the weather, the demand, the leaf area, its shade and the depth of the roots. The
    case gives the rest, and its `[canopy]` replaces `interception`. `[snow]` needs the field
    `land_surface_air__temperature`, in °C; without it there is a warning, and no snow. A spin-up
    runs on the case's weather file, with the case's roots and demand.

    Args:
        grid: A Landlab grid that has `SoilMoisture`'s input fields at its cells.
        case: A case, in which any value may be given for each cell.
        Tb: The hours between storms in one update. It is an attribute too, and may be changed.
        Tr: The hours of storm in one update, likewise. With 0, the rain falls in the first day.
        root_depth: The depth of each type's roots.
        interception: The depth of rain that a full cover of each type catches in one update.
        full_leaf_area: The leaf area index at which all the demand falls on the plants.
        current_time: The time at the start, in years.
        method: Accepted for compatibility with `SoilMoisture`. It has no effect.
        **keywords: `SoilMoisture`'s other keywords, as for `initialize`.

    Raises:
        InputError: The case cannot be used, has `[[plants]]`, or is shallower than the roots.
    """

    _name = "gar-component soil water"
    _unit_agnostic = False
    _info: ClassVar = {
        _RAIN: _field("in", "mm", "rain in this update"),
        _DEMAND: _field("in", "mm", "potential evapotranspiration in a day"),
        _COVER: _field("in", "None", "share of the ground under plants"),
        _LEAVES: _field("in", "None", "green leaf area over ground area"),
        _TYPE: _field("in", "None", "grass, shrub, tree, bare, and the two seedlings: 0 to 5", int),
        _AIR: _field("in", "degC", "mean air temperature in this update") | {"optional": True},
        _SATURATION: _field("out", "None", "water in the root zone over its pore space"),
        _STRESS: _field("out", "None", "0 while stomata are open, and 1 at wilting"),
        _CAUGHT: _field("out", "mm", "rain that evaporated from leaves and litter"),
        "surface__intercepted_water": _field("out", "mm", "water held on leaves and litter"),
        "surface__snow_water": _field("out", "mm", "water held as snow"),
        "surface__irrigation": _field("out", "mm", "water that the case's [irrigation] applied"),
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
        current_time: float = 0.0,
        method: str = "Grid",
        **keywords: float,
    ) -> None:
        super().__init__(grid)
        choose(method, ("Grid", "Multi"), "method")  # they do the same in `SoilMoisture` too
        self.Tb, self.Tr, self.current_time = Tb, Tr, current_time
        self._traits = Traits.read(root_depth, interception, full_leaf_area).changed(keywords)
        self._depth = self._traits.root_depth[self._types()]
        with located(path_of(case)):
            self._start(case)
        self.initialize_output_fields()
        self._write_state()

    def initialize(self, **keywords: float) -> None:
        """Read the plant types again, as after a step of `VegCA`. The water and the clock stay.

        Args:
            **keywords: Those of `SoilMoisture`, in Landlab's units. One that is left out keeps its
                value. Those that describe the soil give a warning and are not used, as the case
                gives the soil.
        """
        traits = self._traits.changed(keywords)
        self._move_roots(traits.root_depth[self._types()])
        self._traits = traits

    def update(
        self, current_time: float | None = None, Tb: float | None = None, Tr: float | None = None
    ) -> float:
        """Run one storm and the dry period after it, and write the output fields.

        The arguments are for loops written for Landlab 1. Each sets the attribute of its name.

        Args:
            current_time: The time at which this update begins, in years.
            Tb: The hours between storms.
            Tr: The hours of storm.

        Returns:
            The time in years at which the update began, as `SoilMoisture` does. If `current_time`
                is given, it is the time at which the update ended.
        """
        given = [self.Tr if Tr is None else Tr, self.Tb if Tb is None else Tb]
        hours = to_si(given, "1", "[Tr, Tb]")
        remedy = "give hours that are not negative, nor both zero"
        require(hours.shape == (2,) and hours.min() >= 0 < hours.sum(), "[Tr, Tb]", given, remedy)
        began = self.current_time if current_time is None else current_time
        began = to_si(began, "1", "current_time").item()
        self._advance(*hours.tolist())
        self.Tr, self.Tb = given
        self._current_time = ended = began + hours.sum().item() / _YEAR
        return float(began if current_time is None else ended)

    def _advance(self, storm: float, interstorm: float) -> None:
        """Run for these hours, from the input fields to the output fields."""
        fields, types, traits = self.grid.at_cell, self._types(), self._traits
        rain, demand, cover, leaves = map(self._input, (_RAIN, _DEMAND, _COVER, _LEAVES))
        caught = np.minimum(cover * traits.interception[types], rain)
        if self._takes_temperature:
            with located(_AIR):
                self.soil.set_value("air_temperature", quantity(fields[_AIR], "degC"))
        if self._case.canopy is not None or self._case.seal is not None:
            with located(_LEAVES):
                self.soil.set_value("leaf_area_index", leaves)
        if self._case.canopy is not None:
            caught = np.zeros_like(caught)
        self._move_roots(traits.root_depth[types])

        rates = self._demands(demand, leaves / traits.full_leaf_area[types], caught, interstorm)
        before = self._saturation()
        for name, depth in self._run(rain - caught, rates, storm, interstorm).items():
            fields[name][:] = depth
        fields[_CAUGHT][:] += caught
        self._write_state()
        fields[_STRESS][:] = self._stress((before + fields[_SATURATION]) / 2.0)

    def _write_state(self) -> None:
        self.grid.at_cell[_SATURATION][:] = self._saturation()
        for field, name in _STORES.items():
            self.grid.at_cell[field][:] = self.soil.get_value(name).m_as("mm")

    def _move_roots(self, depth: Array) -> None:
        if (depth != self._depth).any():
            self.soil.set_value("root_depth", quantity(depth, "m"))
            self._depth = depth

    def _start(self, source: CaseSource) -> None:
        case, cells = load_case(source), self.grid.number_of_cells
        remedy = f"remove it, or give the grid's {cells} cells"
        require(case.columns in (1, cells), "columns", case.columns, remedy)
        shape = case.roots.distribution if case.roots else "uniform"
        remedy = 'give "linear" or "uniform", as the depth follows the plants'
        require(isinstance(shape, str), "roots.distribution", shape, remedy)
        has_air = _AIR in self.grid.at_cell
        if case.snow is not None and not has_air:
            warnings.warn(
                "[snow] is not used, so all precipitation is rain, as the grid has no temperature; "
                f'add the field "{_AIR}" at cells, in °C, before you make SoilWater.',
                stacklevel=3,
            )
            case = attrs.evolve(case, snow=None)
        if case.canopy is not None:
            message = "the case's [canopy] catches the rain, so Landlab's interception is not used"
            warnings.warn(f"{message}; remove that table to use it.", stacklevel=3)
        self._case = case = thinly_layered(attrs.evolve(case, columns=cells), self._depth, shape)
        site: Any = build_site(case)
        self.soil = start_soil(case, "Landlab")
        self._takes_temperature = has_air and takes(case, "air_temperature")
        if spins_up_on_file(case):
            self.soil.set_value("root_depth", quantity(self._depth, "m"))
        self._thickness, self._theta_s = site.thickness, site.theta_s
        heads = site.roots.stress_head, site.roots.wilting_head
        self._stress_contents = [water_content_at(site.curves, head[:, None]) for head in heads]

    def _run(self, rain: Array, rates: Array, storm: float, interstorm: float) -> dict[str, Array]:
        """The fluxes [mm], under evaporation and transpiration `rates` [mm/day] outside a storm."""
        # A generator's storm may be too short for a step, and its rain must still fall.
        soil, wet = self.soil, max(storm or min(interstorm, 24.0), _SHORTEST_STORM)
        soil.set_value("storm_duration", quantity(wet, "hour") if storm else None)
        case, dry, runon = self._case, storm + interstorm - wet, self._traits.runon
        # Run-on comes with the storm, unless it would then freeze or be caught.
        beneath = runon if case.snow or case.canopy or case.litter else 0.0
        # Snow runs out, and irrigation falls due, within a long dry spell.
        days = max(math.ceil(dry / 24.0), 1) if self._takes_temperature or case.irrigation else 1
        spells = [(wet, rain + (runon - beneath), beneath / wet, rates * (storm == 0))]
        spells += [(dry / days, 0 * rain, 0.0, rates)] * days
        fluxes = dict.fromkeys(_FLUXES, np.zeros(len(rain)))
        for hours, depth, inflow, (evaporation, transpiration) in spells:
            if beneath:
                soil.set_value("irrigation", quantity(inflow, "mm/hour"))
            if hours > 1e-9:
                soil.set_value("precipitation", quantity(depth / hours, "mm/hour"))
                soil.set_value("potential_evaporation", quantity(evaporation, "mm/day"))
                soil.set_value("potential_transpiration", quantity(transpiration, "mm/day"))
                soil.update(quantity(hours, "hour"))
                for field, names in _FLUXES.items():
                    fluxes[field] = fluxes[field] + sum(soil.get_value(n).m_as("mm") for n in names)
        return fluxes

    def _demands(self, demand: Array, foliage: Array, caught: Array, hours: float) -> Array:
        """(2, cells): potential evaporation and transpiration [mm/day], after wet leaves dry."""
        green = np.minimum(foliage, 1.0)
        rates = demand * np.array([self._traits.f_bare * (1.0 - green), green])
        total = rates.sum(axis=0) * hours / 24.0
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
        require((types >= 0) & (types < TYPES), _TYPE, types, f"give 0 to {TYPES - 1}")
        return types
