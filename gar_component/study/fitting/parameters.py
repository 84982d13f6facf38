"""The keys of a case that a fit varies, and their bounds."""

import fnmatch
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from gar_component.config import sections
from gar_component.config.layers import DESCRIBE_A_SOIL
from gar_component.config.sections import Case, Layer
from gar_component.plants.roots import kinds_of
from gar_component.processes.seal import bare_surface
from gar_component.study.fitting.layers import by_its_curve, written
from gar_component.support.checks import choose, refuse, require
from gar_component.support.units import HEAD, PER_HEAD, quantity, to_celsius, to_si, written_units
from gar_interfaces import Array, InputError, Site

Bounds = Mapping[str, Sequence[Any]]

_OF_SOIL: Bounds = {
    "theta_r": (0.0, 0.25),
    "theta_s": (0.26, 0.7),
    "ks": ("0.01 cm/day", "5000 cm/day"),
    "alpha": ("0.001 1/cm", "0.3 1/cm"),
    "n": (1.05, 4.0),
    "air_entry": ("1 cm", "300 cm"),
    "pore_size_index": (0.03, 1.0),
}
_OF_TABLES: Bounds = {
    "evapotranspiration.crop_factor": (0.4, 1.6),
    "evapotranspiration.cover": (0.02, 1.0),
    "evapotranspiration.leaf_area_index": (0.05, 8.0),
    "litter.cover": (0.0, 0.95),
}
_BETA = (0.85, 0.995)
_FIELD = re.compile(r"([a-z_]+)(?:\[(\d{1,4})\])?\.([a-z_]+)")
_OF_SEASON: Bounds = {
    "evergreen": (0.0, 1.0),
    "growing_wetness": (0.0, 1.0),
    "lag": ("5 day", "90 day"),
}
_DEMAND = ("roots", "plants", "evapotranspiration.crop_factor")
_LEAVES = (*_DEMAND, "evapotranspiration", "season")
_SET_BY = {
    # Which of the usual keys a flux sets. Probes set them all, and runoff sets the surface.
    "et_mm": _LEAVES,
    "evaporation_mm": _LEAVES,
    "transpiration_mm": _LEAVES,
    "drainage_mm": _DEMAND,
    "yield_mm": _DEMAND,
}
_AT_THE_SURFACE = {"runoff_mm", "infiltration_mm"}
_NOT_NUMBERS = ("scheme", "columns", "forcing", "output", "bmi", "mask", "options")
_TABLES = [name for name in attrs.fields_dict(Case) if name not in _NOT_NUMBERS]


@attrs.frozen
class Parameter:
    """One key. The search sees it from 0 to 1, on a logarithmic scale between far bounds."""

    table: str
    index: int | None
    key: str
    units: str
    low: float
    high: float
    start: float
    threshold: bool = False
    """It sets the runoff, and has no effect while there is none."""

    @property
    def name(self) -> str:
        return f"{self.table}{'' if self.index is None else [self.index]}.{self.key}"

    @property
    def _logarithmic(self) -> bool:
        far = self.low * self.high > 0.0 and not 0.3 < self.high / self.low < 1.0 / 0.3
        return far and not self.key.endswith("temperature")

    def value(self, place: Array) -> Array:
        if self._logarithmic:
            return np.asarray(self.low * (self.high / self.low) ** place)
        return self.low + (self.high - self.low) * place

    def first_place(self) -> float:
        if self._logarithmic:
            return float(np.log(self.start / self.low) / np.log(self.high / self.low))
        return (self.start - self.low) / (self.high - self.low)


def choose_parameters(
    case: Case,
    site: Site,
    measured: Collection[str],
    probed: Sequence[int],
    parents: Sequence[int],
    vary: Bounds,
    fix: Sequence[str],
) -> tuple[Case, list[Parameter]]:
    """The defaults less those to `fix`, and those to `vary`; and the case that can take them.

    The defaults follow the columns that are `measured`, and the soil is fitted in the `probed`
    layers. The user names a layer by its number in `parents`.
    """
    own = {field: bounds for name, bounds in vary.items() for field in _fields(case, name, parents)}
    described = {index for table, index, key in own if table == "layers" and key in DESCRIBE_A_SOIL}
    curves = {i: by_its_curve(layer) for i, layer in enumerate(case.layers) if i not in described}
    usual = _usual(case, site, {i: curves[i] for i in probed if i in curves})
    if not probed:
        set_by = [pattern for name in measured for pattern in _SET_BY.get(name, ())]
        usual = {f: usual[f] for f in usual if any(_matches(f, p, parents) for p in set_by)}
    surface = _surface(case, curves) if _AT_THE_SURFACE & {*measured} else {}
    usual |= surface
    for pattern in fix:
        fixed = [field for field in usual if _matches(field, pattern, parents)]
        names = dict.fromkeys(f"{table}.{key}" for table, _, key in usual)
        require(bool(fixed), "a key to fix", pattern, f"choose from {', '.join(names)}")
        usual = {field: bounds for field, bounds in usual.items() if field not in fixed}
    if not (chosen := usual | own):
        raise InputError("there is nothing to fit; fix fewer keys, or name one to vary.")
    varied = {
        i for table, i, key in chosen if table == "layers" and key != "thickness"
    } & curves.keys()
    layers = tuple(curves[i] if i in varied else layer for i, layer in enumerate(case.layers))
    if case.seal and (0 in varied or any(field[0] == "seal" for field in chosen)):
        case = _with_its_seal(case, site)
    case = attrs.evolve(case, layers=layers)
    found = {field: _parameter(case, site, *field, chosen[field], field in own) for field in chosen}
    return case, [attrs.evolve(p, threshold=field in surface) for field, p in found.items()]


def with_candidates(case: Case, parameters: Sequence[Parameter], places: Array) -> Case:
    """The case with a column for each row of (candidates, parameters) `places`."""
    for parameter, place in zip(parameters, places.T, strict=True):
        values = parameter.value(place)
        values = values[:, None] if parameter.table in ("initial", "bounds") else values
        case = _with(
            case, parameter, quantity(values, parameter.units) if parameter.units else values
        )
    return attrs.evolve(case, columns=len(places))


def with_values(case: Case, parameters: Sequence[Parameter], values: Sequence[float]) -> Case:
    """The case with one value of each, as a file would have it."""
    for parameter, value in zip(parameters, values, strict=True):
        case = _with(case, parameter, written(value, parameter.units))
    return case


_Field = tuple[str, int | None, str]


def _usual(case: Case, site: Site, soils: Mapping[int, Layer]) -> dict[_Field, Sequence[Any]]:
    usual: dict[_Field, Sequence[Any]] = {}
    for i, layer in soils.items():
        keys = [key for key in _OF_SOIL if getattr(layer, key) is not None]
        if layer.model == "van-genuchten-burdine" or layer.tortuosity is not None:
            keys = [key for key in keys if key != "n"]  # another key limits it
        bounds = dict(_OF_SOIL) | _room_for_water(case, site, i, layer)
        usual |= {("layers", i, key): bounds[key] for key in keys}
    for i, roots in enumerate(kinds_of(site)):
        place: tuple[str, int | None] = ("plants", i) if case.plants else ("roots", None)
        if roots.exponential[0]:
            usual[*place, "beta"] = _BETA
        elif not roots.by_layer:
            base = 100.0 * site.edges[0, -1]
            usual[*place, "depth"] = (f"{0.1 * base:.5g} cm", f"{np.floor(10 * base) / 10} cm")
    for name, limits in _OF_TABLES.items():
        table, key = name.split(".")
        if getattr(getattr(case, table), key, None) is not None:
            usual[table, None, key] = limits
    demand = case.evapotranspiration
    if case.season and demand and (demand.cover is not None or demand.leaf_area_index is not None):
        usual |= {("season", None, key): limits for key, limits in _OF_SEASON.items()}
        frost = float(to_celsius(case.season.dormant_temperature, "season").item())
        usual["season", None, "growing_temperature"] = (
            f"{frost + 1:g} degC",
            f"{min(frost + 22, 40):g} degC",
        )
    return usual


def _surface(case: Case, curves: Collection[int]) -> dict[_Field, Sequence[Any]]:
    """The one key that limits what the surface takes in."""
    if case.seal is not None:
        return {("seal", None, "conductivity"): ("0.005 mm/h", "200 mm/h")}
    return {("layers", 0, "ks"): _OF_SOIL["ks"]} if 0 in curves else {}


def _with_its_seal(case: Case, site: Site) -> Case:
    """Its defaults written out, as they follow from a texture that a fitted layer loses."""
    bare = bare_surface(case, site)
    keys = {
        key: written(scale * bare[key][0], units)
        for key, units, scale in (("conductivity", "mm/h", 3.6e6), ("capillary_drive", "mm", 1e3))
        if getattr(case.seal, key) is None
    }
    return attrs.evolve(case, seal=case.seal and attrs.evolve(case.seal, **keys))


def _room_for_water(case: Case, site: Site, i: int, layer: Layer) -> dict[str, tuple[float, float]]:
    """Bounds on θr and θs that keep the soil's own, and any water content given, between them."""
    theta_r, theta_s = (
        float(to_si(v, "1", "layers").item()) for v in (layer.theta_r, layer.theta_s)
    )
    solid = theta_s / site.theta_s[0, i]  # of the fine earth, beside rock fragments
    high = min(max(_OF_SOIL["theta_r"][1], theta_r), theta_s - 0.01)
    low = min(high + 0.01, theta_s)
    if case.initial.water_content is not None:
        start = solid * site.initial_water_content[0, i]
        high, low = min(high, max(start, 1e-4)), max(low, start)
    for given, bound in (
        (case.bounds.drainage, site.drainage_bound),
        (case.bounds.uptake, site.uptake_bound),
    ):
        low = low if given is None else max(low, solid * bound[0, i])
    return {"theta_r": (0.0, high), "theta_s": (low, max(_OF_SOIL["theta_s"][1], low + 0.05))}


def _fields(case: Case, name: str, parents: Sequence[int]) -> list[_Field]:
    """What a name like "roots.depth", "layers[0].ks" or "layers.ks" stands for."""
    if (match := _FIELD.fullmatch(str(name))) is None:
        raise refuse("a key to vary", name, 'give one like "roots.depth" or "layers[0].ks"')
    table, number, key = choose(match[1], _TABLES, f"the table of {name}"), match[2], match[3]
    given = getattr(case, table)
    require(bool(given), "a key to vary", name, f"add [{table}] to the case first")
    listed = table in ("layers", "plants")
    choose(key, attrs.fields_dict(type(given[0] if listed else given)), f"the key of {name}")
    owners = parents if table == "layers" else range(len(given) if listed else 0)
    indices = [i for i, owner in enumerate(owners) if number is None or owner == int(number)]
    require(
        bool(indices) or number is None,
        "a key to vary",
        name,
        "check the number in brackets, which counts from 0",
    )
    return [(table, i, key) for i in indices] if listed else [(table, None, key)]


def _matches(field: _Field, pattern: str, parents: Sequence[int]) -> bool:
    table, index, key = field
    number = parents[index] if table == "layers" and index is not None else index
    names = (table, f"{table}.{key}", f"{table}[{number}]", f"{table}[{number}].{key}")
    return any(fnmatch.fnmatchcase(name, pattern.replace("[", "[[]")) for name in names)


def _parameter(
    case: Case, site: Site, table: str, index: int | None, key: str, bounds: Any, own: bool
) -> Parameter:
    """The user's `own` bounds hold. The usual ones widen to take in the case's value."""
    parameter = Parameter(table, index, key, "", 0.0, 1.0, 0.0)
    field = f"the bounds of {parameter.name}"
    remedy = 'give two different values, like (0.3, 0.5) or ("1 cm", "2 m")'
    require(isinstance(bounds, list | tuple) and len(bounds) == 2, field, bounds, remedy)
    units = written_units(bounds[0], field)
    low, high = sorted(_number(bound, units, key, field) for bound in bounds)
    require(low < high, field, bounds, remedy)
    given, start = getattr(_table(case, parameter), key), 0.5 * (low + high)
    if given is None and table in ("roots", "plants") and key in attrs.fields_dict(sections.Roots):
        found = np.ravel(getattr(kinds_of(site)[index or 0], key, np.nan))[0]
        given = found if key == "beta" else f"{found} m"
    if given is not None:
        start = _number(given, units, key, parameter.name)
    if own:
        start = min(max(start, low), high)
    return attrs.evolve(
        parameter, units=units, low=min(low, start), high=max(high, start), start=start
    )


def _number(value: Any, units: str, key: str, field: str) -> float:
    """One value in `units`. Heads may be lengths or pressures, and temperatures have offsets."""
    if key.endswith("temperature"):
        number = quantity(to_celsius(value, field), "degC").m_as(units)
    else:
        suction = key.endswith(("head", "air_entry", "capillary_length"))
        common = HEAD if suction else PER_HEAD if key == "alpha" else units or "1"
        number = to_si(value, common, field) / to_si(f"1 {units}", common, field)
    require(np.size(number) == 1, field, value, "give one value, as it is to be fitted")
    return float(np.ravel(number)[0])


def _table(case: Case, parameter: Parameter) -> Any:
    table = getattr(case, parameter.table)
    return table if parameter.index is None else table[parameter.index]


def _with(case: Case, parameter: Parameter, value: Any) -> Case:
    table = attrs.evolve(_table(case, parameter), **{parameter.key: value})
    if (i := parameter.index) is not None:
        others = getattr(case, parameter.table)
        table = (*others[:i], table, *others[i + 1 :])
    return attrs.evolve(case, **{parameter.table: table})
