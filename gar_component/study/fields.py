"""What the results of a case hold: their names, units and order, and how each is read."""

import itertools
from typing import Any, NamedTuple

import numpy as np

from gar_component.config.sections import Output
from gar_component.engine.outputs import (
    STRESSES,
    read_output,
    spared_transpiration,
    stress,
)
from gar_component.engine.profile import band_means, uncut_edges
from gar_component.engine.simulation import Simulation
from gar_component.plants.roots import plant_shares
from gar_component.support.checks import choose, require
from gar_component.support.limits import limit
from gar_component.support.units import to_si
from gar_component.weather.record import DEMANDS, RATES, Weather
from gar_interfaces import Array, InputError, Per, Role

PROBE_REACH = 5e-5  # [m] above and below its depth, over which a probe takes the mean
_FIRST = (
    *("precipitation", "irrigation", "infiltration", "runoff", "evaporation", "transpiration"),
    *("drainage", "ponded", "storage", "balance_error", "surface_inflow", "water_table_depth"),
)
_OF_THE_WEATHER = {
    # the long name, and the standard one
    "green_cover": ("share of the ground under green leaves", None),
    "leaf_area_index": ("leaf area index", "leaf_area_index"),
}
_TABLE_UNITS = {"m": "mm", "Pa": "MPa"}
_SCALES = {"mm": 1e3, "MPa": 1e-6}
_THETA = "volume_fraction_of_condensed_water_in_soil"
_RENAMED = {"ponded": "ponded_depth", "layer_water_content": "water_content"}
_FOUND_ELSEWHERE = (*_OF_THE_WEATHER, *STRESSES, "elapsed_time")


class Field(NamedTuple):
    """One variable of a dataset, which is one column of a table or several."""

    name: str
    headings: list[str]
    units: str
    method: str  # "sum" or "mean" over the interval, or "point" at its end
    long_name: str
    standard_name: str | None = None
    axes: tuple[tuple[str, int], ...] = ()  # along which its headings lie, with their lengths


class Fields:
    """The fields of a case, in the order of a table. Lengths are in millimetres."""

    def __init__(self, output: Output, simulation: Simulation, weather: Weather) -> None:
        site, processes = simulation.site, simulation.stack.processes
        self._site, self._edges = site, uncut_edges(site)
        self.band_edges = _band_edges(output, self._edges)
        self.probes = _probes(output, float(self._edges[:, -1].min()))
        self._base = self._edges[:, -1:]
        if output.depths is not None:
            self._edges = self.band_edges[None]
        early, late = (
            [n for p in processes if p.leads is leads for n in p.results] for leads in (True, False)
        )
        absent = _absent(simulation, weather) - {*early, *late}
        names = [*(name for name in _FIRST if name not in absent), *early]
        fields = [_variable(name, simulation) for name in names]
        bands = list(band_names(self.band_edges))
        axes = (("depth", len(bands)),)
        fields.append(Field("water_content", bands, "1", "point", "water content", _THETA, axes))
        names = [*DEMANDS, *late, *["plant_transpiration"] * bool(site.plants)]
        fields += [_variable(name, simulation) for name in names]
        if len(self.probes):
            headings = [f"theta_{depth * 100:.8g}cm" for depth in self.probes]
            label, axes = "water content at a depth", (("probe", len(headings)),)
            fields.append(Field("probe_water_content", headings, "1", "point", label, _THETA, axes))
        fields += _asked_for(output, simulation, weather)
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
        values |= {name: simulation.ledger[..., term] for term, name in enumerate(RATES)}
        if len(self.probes):
            values["probe_water_content"] = self._read_probes(simulation)
        for name in self.fields.keys() - values.keys() - set(_FOUND_ELSEWHERE):
            values[name] = read_output(simulation, _RENAMED.get(name, name))
        if self.fields.keys() & STRESSES:
            values["spared"] = spared_transpiration(simulation)
        return values

    def tabulate(self, values: dict[str, Array]) -> Array:
        """(headings, intervals, columns), from what was `read`, the weather and `elapsed_time`."""
        values = dict(values)
        for name in self.fields.keys() & STRESSES:
            by_kind = values["potential_transpiration"][..., None] * plant_shares(self._site)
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


def _absent(simulation: Simulation, weather: Weather) -> set[str]:
    """Those of `_FIRST` that only other cases and schemes have."""
    site, surface = simulation.site, simulation.site.surface_condition
    found = simulation.scheme.diagnostic("water_table_depth") is not None
    present = {
        "irrigation": "irrigation" in weather.rates,
        "surface_inflow": np.isfinite([surface.head, surface.flux]).any(),
        "water_table_depth": found or "water-table" in site.bottom,
    }
    return {name for name in present if not present[name]}


def _asked_for(output: Output, simulation: Simulation, weather: Weather) -> list[Field]:
    given, field = () if output.variables is None else output.variables, "output.variables"
    require(isinstance(given, list | tuple), field, given, 'give a list, like ["pressure_head"]')
    outputs = [name for name, entry in simulation.variables.items() if Role.OUTPUT in entry.role]
    fields = []
    for i, name in enumerate(given):
        if choose(name, [*outputs, *DEMANDS, *_OF_THE_WEATHER], f"{field}[{i}]") in _OF_THE_WEATHER:
            remedy = "remove it, or give the case an [evapotranspiration] with a cover"
            require(name in weather.reported, f"{field}[{i}]", name, remedy)
            fields.append(Field(name, [name], "1", "mean", *_OF_THE_WEATHER[name]))
        else:
            fields.append(_variable(name, simulation))
    return fields


def _variable(name: str, simulation: Simulation) -> Field:
    """A rate of the weather is given as its total."""
    variable = simulation.variables[_RENAMED.get(name, name)]
    site, parts, axes = simulation.site, [name], []
    if variable.per in (Per.PLANT, Per.PLANT_LAYER):
        parts = [f"{name}_{plant.name}" for plant in site.plants] or parts
        axes.append(("plant", len(parts)))
    if variable.per not in (Per.COLUMN, Per.PLANT):
        axis, count = "layer", site.layers
        if variable.per is Per.FRONT:
            axis, count = "front", read_output(simulation, name).shape[-1]
        parts = [f"{part}_{axis}{i}" for part in parts for i in range(count)]
        axes.append((axis, count))
    units = "mm" if name in RATES else _TABLE_UNITS.get(variable.units, variable.units)
    headings = parts if units == "1" else [f"{part}_{units}" for part in parts]
    total = (
        name in RATES
        or name in simulation.stack.totals
        or "time_integral" in str(variable.standard_name)
    )
    label = "layer_water_content" if name == "water_content" else name  # the bands have that name
    long_name = variable.long_name if label == name else label.replace("_", " ")
    method = "sum" if total else "mean (weighted by demand)" if name in STRESSES else "point"
    return Field(label, headings, units, method, long_name, variable.cf_name, tuple(axes))


def _band_edges(output: Output, layer_edges: Array) -> Array:
    given, field = output.depths, "output.depths"
    if given is None:
        if np.ptp(layer_edges, axis=0).any():
            raise InputError(f"{field} is missing; give it, as the columns' layers differ.")
        edges: Array = layer_edges[0]
        return edges
    limit("depth bands", _length(given) - 1, field, "give fewer depths")
    edges = to_si(given, "m", field)
    listed = edges.ndim == 1 and len(edges) >= 2 and (np.diff(edges) >= 1e-5).all()
    require(listed, field, given, 'give two or more rising depths, like ["0 cm", "10 cm"]')
    return _within_profile(edges, float(layer_edges[:, -1].min()), field, given)


def _probes(output: Output, base: float) -> Array:
    given, field = output.probes, "output.probes"
    if given is None or (isinstance(given, list | tuple) and not given):
        return np.zeros(0)
    limit("depth bands", _length(given), field, "give fewer depths")
    depths = np.atleast_1d(to_si(given, "m", field))
    apart = depths.ndim == 1 and (np.diff(np.sort(depths)) > 1e-3 - 1e-9).all()
    require(apart, field, given, 'give depths that are 1 mm or more apart, like ["5 cm", "50 cm"]')
    return _within_profile(depths, base, field, given)


def _length(given: Any) -> int:
    """Before the items are converted, which is slow for text."""
    return len(given) if isinstance(given, list | tuple) else getattr(given, "size", 1)


def _within_profile(depths: Array, base: float, field: str, given: object) -> Array:
    remedy = f"give depths from 0 to the profile's base at {base * 100:g} cm"
    require((depths >= 0.0) & (depths <= base + 1e-9), field, given, remedy)
    return np.asarray(np.minimum(depths, base))
