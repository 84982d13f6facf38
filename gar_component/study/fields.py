"""What the results of a case hold: their names, units and order, and how each is read."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from gar_component.config.sections import Output
from gar_component.engine.forcing import demand_by_kind
from gar_component.engine.outputs import (
    OUTPUT_NAMES,
    STRESSES,
    read_output,
    spared_transpiration,
    stress,
)
from gar_component.engine.profile import band_means, uncut_edges
from gar_component.engine.simulation import Simulation
from gar_component.support.checks import choose, require
from gar_component.support.limits import limit
from gar_component.support.units import to_si
from gar_component.weather.record import DEMANDS
from gar_interfaces import VARIABLES, Array, InputError, Per

PROBE_REACH = 5e-5  # [m] above and below its depth, over which a probe takes the mean
_DEPTHS = {
    # how it relates to the interval, its long name, and its standard name if it has one as a depth
    "precipitation": ("sum", "precipitation", "lwe_thickness_of_precipitation_amount"),
    "irrigation": ("sum", "irrigation", None),
    "infiltration": ("sum", "infiltration", None),
    "runoff": ("sum", "surface runoff", None),
    "evaporation": ("sum", "evaporation from the soil and from ponds", None),
    "transpiration": ("sum", "transpiration", None),
    "drainage": ("sum", "drainage from the base of the profile", None),
    "ponded": ("point", "water standing on the surface", None),
    "storage": ("point", "water in the soil", "lwe_thickness_of_soil_moisture_content"),
    "balance_error": ("point", "cumulative error of the water balance", None),
    "surface_inflow": ("sum", "water added to hold the surface", None),
    "water_table_depth": ("point", "depth of the water table", "water_table_depth"),
    "snowmelt": ("sum", "snowmelt", None),
    "snow": ("point", "water held as snow", "lwe_thickness_of_surface_snow_amount"),
    "potential_evaporation": ("sum", "potential evaporation", None),
    "potential_transpiration": ("sum", "potential transpiration", None),
    "interception": ("sum", "evaporation from canopy and litter", None),
    "intercepted_water": ("point", "water held on canopy and litter", None),
    "applied_irrigation": ("sum", "the part of the irrigation that the case applied", None),
}
_NEEDS_STORE = {
    "interception": {"canopy", "litter"},
    "intercepted_water": {"canopy", "litter"},
    "applied_irrigation": {"irrigation"},
}
_TABLE_UNITS = {"m": "mm", "Pa": "MPa"}
_SCALES = {"mm": 1e3, "MPa": 1e-6}
_THETA = "volume_fraction_of_condensed_water_in_soil"
_RENAMED = {"ponded": "ponded_depth", "layer_water_content": "water_content"}
_FOUND_ELSEWHERE = ("precipitation", "irrigation", *DEMANDS, *STRESSES, "elapsed_time")


class Field(NamedTuple):
    """One variable of a dataset, which is one column of a table or several."""

    name: str
    headings: list[str]
    units: str
    method: str  # "sum" over the interval, or "point" at its end
    long_name: str
    standard_name: str | None = None
    axes: tuple[tuple[str, int], ...] = ()  # along which its headings lie, with their lengths


class Fields:
    """The fields of a case, in the order of a table. Lengths are in millimetres."""

    def __init__(self, output: Output, simulation: Simulation, irrigated: bool) -> None:
        site, stores = simulation.site, simulation.stores
        self._site, self._edges = site, uncut_edges(site)
        self.band_edges = _band_edges(output, self._edges)
        self.probes = _probes(output, float(self._edges[:, -1].min()))
        self._base = self._edges[:, -1:]
        if output.depths is not None:
            self._edges = self.band_edges[None]
        absent = {*DEMANDS, *_NEEDS_STORE, *_absent_depths(simulation)}
        absent |= set() if irrigated or "irrigation" in stores else {"irrigation"}
        fields = [_depth(name) for name in _DEPTHS if name not in absent]
        bands = list(band_names(self.band_edges))
        axes = (("depth", len(bands)),)
        fields.append(Field("water_content", bands, "1", "point", "water content", _THETA, axes))
        fields += map(_depth, DEMANDS)
        fields += [_depth(name) for name, needs in _NEEDS_STORE.items() if needs & stores.keys()]
        fields += [_variable("plant_transpiration", simulation)] if site.plants else []
        if len(self.probes):
            headings = [f"theta_{depth * 100:.8g}cm" for depth in self.probes]
            label, axes = "water content at a depth", (("probe", len(headings)),)
            fields.append(Field("probe_water_content", headings, "1", "point", label, _THETA, axes))
        fields += [_variable(name, simulation) for name in _variables(output)]
        self.fields = {field.name: field for field in fields}
        self.headings = [heading for field in self.fields.values() for heading in field.headings]

    def place(self, name: str) -> Any:
        """Where a field is among the `headings`: an index, or a slice if it has an axis."""
        field = self.fields[name]
        first = self.headings.index(field.headings[0])
        return slice(first, first + len(field.headings)) if field.axes else first

    def read(self, simulation: Simulation) -> dict[str, Array]:
        """The fields that a simulation or its history holds, in metres."""
        values = {"storage": simulation.scheme.storage()}
        values["balance_error"] = simulation.balance_error(values["storage"])
        values["water_content"] = band_means(simulation.scheme, simulation.site, self._edges)
        if len(self.probes):
            values["probe_water_content"] = self._read_probes(simulation)
        for name in self.fields.keys() - values.keys() - set(_FOUND_ELSEWHERE):
            values[name] = read_output(simulation, _RENAMED.get(name, name))
        if self.fields.keys() & STRESSES:
            values["spared"] = spared_transpiration(simulation)
        return values

    def tabulate(self, values: dict[str, Array]) -> Array:
        """(headings, intervals, columns), from what was `read`, the rates and `elapsed_time`."""
        values = dict(values)
        if "applied_irrigation" in values:
            values["irrigation"] = values["irrigation"] + values["applied_irrigation"]
        for name in self.fields.keys() & STRESSES:
            by_kind = demand_by_kind(values["potential_transpiration"][..., None], 0.0, self._site)
            met = values["transpiration"], values.get("plant_transpiration")
            values[name] = stress(name, *met, values["spared"], by_kind, 0.0)
        table = np.empty((len(self.headings), *values["storage"].shape))
        for name, field in self.fields.items():
            part = table[self.place(name)]
            if field.axes:
                part = part.reshape(*dict(field.axes).values(), *part.shape[1:])
                part = np.moveaxis(part, (-2, -1), (0, 1))
            np.multiply(values[name], _SCALES.get(field.units, 1.0), out=part)
        return table

    def _read_probes(self, simulation: Simulation) -> Array:
        site, order = simulation.site, np.argsort(self.probes)
        edges = (self.probes[order, None] + [-PROBE_REACH, PROBE_REACH]).ravel()
        means = band_means(simulation.scheme, site, np.clip(edges, 0.0, self._base))
        return means[..., 2 * np.argsort(order)]


def band_names(edges: Array) -> dict[str, tuple[float, float]]:
    """The name of each band's column, and its two depths [m]."""
    bands = itertools.pairwise(edges.tolist())
    return {f"theta_{top * 100:.8g}_{bottom * 100:.8g}cm": (top, bottom) for top, bottom in bands}


def _depth(name: str) -> Field:
    return Field(name, [f"{name}_mm"], "mm", *_DEPTHS[name])


def _absent_depths(simulation: Simulation) -> list[str]:
    """Those of `_DEPTHS` that only other cases and schemes have."""
    site, names = simulation.site, []
    if not np.isfinite([site.surface_condition.head, site.surface_condition.flux]).any():
        names.append("surface_inflow")
    found = simulation.scheme.diagnostic("water_table_depth") is not None
    if not found and "water-table" not in site.bottom:
        names.append("water_table_depth")
    return names + ["snowmelt", "snow"] * ("snow" not in simulation.stores)


def _variables(output: Output) -> list[str]:
    given, field = () if output.variables is None else output.variables, "output.variables"
    require(isinstance(given, list | tuple), field, given, 'give a list, like ["pressure_head"]')
    known = [*OUTPUT_NAMES, *DEMANDS]
    return [choose(name, known, f"{field}[{i}]") for i, name in enumerate(given)]


def _variable(name: str, simulation: Simulation) -> Field:
    if name in _DEPTHS:
        return _depth(name)
    variable, site, parts, axes = VARIABLES[name], simulation.site, [name], []
    if variable.per in (Per.PLANT, Per.PLANT_LAYER):
        parts = [f"{name}_{plant.name}" for plant in site.plants] or parts
        axes.append(("plant", len(parts)))
    if variable.per not in (Per.COLUMN, Per.PLANT):
        axis, count = "layer", site.layers
        if variable.per is Per.FRONT:
            axis, count = "front", read_output(simulation, name).shape[-1]
        parts = [f"{part}_{axis}{i}" for part in parts for i in range(count)]
        axes.append((axis, count))
    units = _TABLE_UNITS.get(variable.units, variable.units)
    headings = parts if units == "1" else [f"{part}_{units}" for part in parts]
    method = "sum" if "time_integral" in str(variable.standard_name) else "point"
    label = "layer_water_content" if name == "water_content" else name  # the bands have that name
    return Field(label, headings, units, method, label.replace("_", " "), None, tuple(axes))


def _band_edges(output: Output, layer_edges: Array) -> Array:
    given, field = output.depths, "output.depths"
    if given is None:
        if np.ptp(layer_edges, axis=0).any():
            raise InputError(f"{field} is missing; give it, as the columns' layers differ.")
        edges: Array = layer_edges[0]
        return edges
    edges = to_si(given, "m", field)
    listed = edges.ndim == 1 and len(edges) >= 2 and (np.diff(edges) >= 1e-5).all()
    require(listed, field, given, 'give two or more rising depths, like ["0 cm", "10 cm"]')
    limit("depth bands", len(edges) - 1, field, "give fewer depths")
    return _within_profile(edges, float(layer_edges[:, -1].min()), field, given)


def _probes(output: Output, base: float) -> Array:
    given, field = output.probes, "output.probes"
    if given is None or (isinstance(given, list | tuple) and not given):
        return np.zeros(0)
    depths = np.atleast_1d(to_si(given, "m", field))
    apart = depths.ndim == 1 and (np.diff(np.sort(depths)) > 1e-3 - 1e-9).all()
    require(apart, field, given, 'give depths that are 1 mm or more apart, like ["5 cm", "50 cm"]')
    limit("depth bands", len(depths), field, "give fewer depths")
    return _within_profile(depths, base, field, given)


def _within_profile(depths: Array, base: float, field: str, given: object) -> Array:
    remedy = f"give depths from 0 to the profile's base at {base * 100:g} cm"
    require((depths >= 0.0) & (depths <= base + 1e-9), field, given, remedy)
    return np.asarray(np.minimum(depths, base))
