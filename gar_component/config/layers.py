"""A case's layers to checked curves."""

import warnings
from typing import Any, NamedTuple

import attrs
import numpy as np

from gar_component.config.sections import Layer
from gar_component.soil import curves, pedotransfer
from gar_component.soil.points import Point, curve_through
from gar_component.soil.textures import TEXTURES
from gar_component.support.checks import choose, refuse, require, show
from gar_component.support.units import HEAD, PER_HEAD, WATER_WEIGHT
from gar_component.support.values import read_names, read_number
from gar_interfaces import Array, InputError

MODELS: dict[str, type[curves.SoilCurve]] = {
    "van-genuchten": curves.VanGenuchten,
    "brooks-corey": curves.BrooksCorey,
    "van-genuchten-burdine": curves.VanGenuchtenBurdine,
    "gardner": curves.Gardner,
    "fujita-parlange": curves.FujitaParlange,
}
_PEDOTRANSFERS = ("rosetta", "cosby", "cosby-field", "saxton-rawls")

_FRACTION = ("1", 0.0, 1.0, "a volume fraction from 0 to 1")
_SUCTION = (HEAD, -1e4, -0.1, 'a head from -10 cm to -10 km, like "-33 kPa"')
_RANGES = {
    # units, least, greatest, and the same in words
    "thickness": ("m", 1e-3, 100.0, "a thickness from 1 mm to 100 m"),
    "theta_r": _FRACTION,
    "theta_s": _FRACTION,
    "ks": ("m/s", 1e-14, 1.0, "a conductivity from 1e-14 to 1 m/s"),
    "alpha": (PER_HEAD, 1e-4, 1e3, "a value from 1e-6 to 10 per cm"),
    "n": ("1", 1.001, 15.0, "a number from 1.001 to 15"),
    "tortuosity": ("1", -20.0, 20.0, "a number from -20 to 20"),
    "air_entry": (HEAD, 1e-3, 100.0, "a positive suction from 1 mm to 100 m"),
    "pore_size_index": ("1", 0.001, 15.0, "a number from 0.001 to 15"),
    "conductivity_exponent": ("1", 1.0, 2000.0, "a number from 1 to 2000"),
    "capillary_length": (HEAD, 1e-3, 100.0, "a length from 1 mm to 100 m"),
    "shape_alpha": ("1", 0.0, 0.9999, "a number from 0 to 0.9999"),
    "shape_beta": ("1", 0.0001, 0.9999, "a number from 0.0001 to 0.9999"),
    "sand": ("1", 0.0, 1.0, 'a mass fraction from 0 to 1, or a percentage like "40 %"'),
    "clay": ("1", 0.0, 1.0, 'a mass fraction from 0 to 1, or a percentage like "20 %"'),
    "bulk_density": ("kg/m^3", 500.0, 2000.0, "the fine earth's density, from 0.5 to 2 g/cm^3"),
    "organic_matter": ("1", 0.0, 0.08, 'a mass fraction up to 0.08, or a percentage like "2 %"'),
    "rock_fragments": ("1", 0.0, 0.95, 'a volume fraction up to 0.95, or a percentage like "5 %"'),
    "field_capacity": _FRACTION,
    "wilting_point": _FRACTION,
    "field_capacity_head": _SUCTION,
    "wilting_point_head": _SUCTION,
}
_SURVEYED = ("sand", "clay", "bulk_density", "organic_matter")
POINTS = {"field_capacity": -33e3 / WATER_WEIGHT, "wilting_point": -1.5e6 / WATER_WEIGHT}
DESCRIBE_A_SOIL = (*_SURVEYED, *POINTS)
"""The numbers from which a curve's own are estimated."""
_OF_POINTS = (*POINTS, *(f"{key}_head" for key in POINTS))
_OF_ANY_MODEL = ("thickness", "rock_fragments", *_SURVEYED, *_OF_POINTS)
_USUAL_ORGANIC_MATTER = 0.025  # as in Saxton and Rawls's table of textures
_NO_SOIL = "check it, as soil maps mark lakes, towns and rock in that way"
_MET = 1e-6  # in θ


class _Soil(NamedTuple):
    """The fields of a curve so far, and any two points that it is to pass through."""

    fields: dict[str, Array]
    points: list[Point] | None = None


def read_parameter(layer: Layer, key: str, columns: int, name: str) -> Array:
    """(columns,): one of a layer's numbers, within its range."""
    # Not a broadcast view: a power's last bit would differ after a save and a load.
    return np.array(read_number(getattr(layer, key), *_RANGES[key], columns, f"{name}.{key}"))


def read_ks(given: Any, columns: int, field: str) -> Array:
    """(columns,): a saturated conductivity [m/s], laid out as `read_curve` does."""
    return np.array(read_number(given, *_RANGES["ks"], columns, field))


def read_point_head(layer: Layer, point: str, columns: int, name: str) -> Array:
    """(columns,): the head [m] of a layer's own field capacity or wilting point; else NaN."""
    if getattr(layer, f"{point}_head") is not None:
        return read_parameter(layer, f"{point}_head", columns, name)
    return np.full(columns, np.nan if getattr(layer, point) is None else POINTS[point])


def read_curve(layer: Layer, columns: int, name: str) -> curves.SoilCurve:
    """The curve of the layer called `name` in messages."""
    model = _model(layer, name)
    keys = attrs.fields_dict(model)
    for key in _given(layer, *_RANGES):
        if key not in _OF_ANY_MODEL and key not in keys:
            remedy = f"remove it, as this layer's model takes {', '.join(keys)}"
            raise refuse(f"{name}.{key}", getattr(layer, key), remedy)

    values, points = _estimate(layer, columns, name)
    given = {key: read_parameter(layer, key, columns, name) for key in _given(layer, *keys)}
    if _given(layer, *_OF_POINTS):
        values |= _fit(layer, values | given, _read_points(layer, columns, name), name)
    elif points is not None:
        values |= _fit(layer, values | given, points, name)
    values |= given
    for key in keys:
        if key not in values:
            raise InputError(f"{name}.{key} is missing; a {layer.model} layer needs it.")
    values = {key: values[key] for key in keys}
    if layer.rock_fragments is not None:
        rock = read_parameter(layer, "rock_fragments", columns, name)
        values = pedotransfer.with_rock(values, rock)
    _check(layer, model, values, name)
    return model(**values)


def _given(layer: Layer, *keys: str) -> list[str]:
    return [key for key in keys if getattr(layer, key) is not None]


def _model(layer: Layer, name: str) -> type[curves.SoilCurve]:
    sources = _given(layer, "texture", *_SURVEYED, *_OF_POINTS)
    if layer.model is None and not sources:
        raise InputError(
            f'{name} has no soil; give a texture, like "loam", or sand and clay, or theta_s, '
            f"field_capacity and wilting_point, or a model: {', '.join(MODELS)}."
        )
    campbell = layer.pedotransfer in ("cosby", "cosby-field") and not _given(layer, *_OF_POINTS)
    implied = "brooks-corey" if campbell else "van-genuchten"
    model = implied if layer.model is None else choose(layer.model, MODELS, f"{name}.model")
    if sources and model != implied:
        curve = "Cosby's soils are Brooks-Corey" if campbell else "textures are van Genuchten"
        remedy = f"{curve} soils, so remove it or {' and '.join(sources)}"
        if _given(layer, *_OF_POINTS):
            remedy = "remove it, as field_capacity and wilting_point give a van Genuchten soil"
        raise refuse(f"{name}.model", model, remedy)
    if model == "van-genuchten" and layer.tortuosity is not None:
        return curves.VanGenuchtenMualem
    return MODELS[model]


def _estimate(layer: Layer, columns: int, name: str) -> _Soil:
    """What follows from a texture, or from sand and clay."""
    surveyed = _given(layer, *_SURVEYED, "pedotransfer")
    if layer.texture is not None:
        remedy = f"remove it, or {' and '.join(surveyed)}"
        require(not surveyed, f"{name}.texture", layer.texture, remedy)
        texture = read_names(layer.texture, TEXTURES, columns, f"{name}.texture")
        rows = list(TEXTURES.values())
        return _Soil({key: np.array([row[key] for row in rows])[texture] for key in rows[0]})
    if not surveyed:
        return _Soil({})
    for key in ("sand", "clay"):
        if key not in surveyed:
            raise InputError(f"{name}.{key} is missing; give both sand and clay.")
    given = {key: read_parameter(layer, key, columns, name) for key in _given(layer, *_SURVEYED)}
    sand, clay, density = given["sand"], given["clay"], given.get("bulk_density")
    remedy = f"sand is {show(layer.sand)}, so give two that sum to 100 % or less"
    require(sand + clay <= 1.0 + 1e-6, f"{name}.clay", layer.clay, remedy)
    if (sand + clay == 0.0).any():
        message = f"{name} has 0 sand and 0 clay, which is run as pure silt; {_NO_SOIL}."
        warnings.warn(message, stacklevel=2)

    method = "rosetta" if layer.pedotransfer is None else layer.pedotransfer
    if choose(method, _PEDOTRANSFERS, f"{name}.pedotransfer") == "saxton-rawls":
        organic = given.get("organic_matter", np.full(columns, _USUAL_ORGANIC_MATTER))
        theta_s, *thetas = pedotransfer.saxton_rawls(sand, clay, organic, density)
        heads = (np.full(columns, head) for head in POINTS.values())
        return _Soil({"theta_s": theta_s}, list(map(Point, thetas, heads)))
    for key in _given(layer, "organic_matter", *["bulk_density"] * (method == "cosby")):
        message = f'pedotransfer "{method}" does not use {key}; "saxton-rawls" does.'
        warnings.warn(message, stacklevel=2)
    if method == "cosby":
        return _Soil(pedotransfer.cosby(sand, clay))
    if method == "cosby-field":
        return _Soil(pedotransfer.cosby_field(sand, clay, density))
    return _Soil(pedotransfer.rosetta(sand, clay, density))


def _read_points(layer: Layer, columns: int, name: str) -> list[Point]:
    for key in POINTS:
        if getattr(layer, key) is None:
            raise InputError(f"{name}.{key} is missing; give both {' and '.join(POINTS)}.")
    for key in _given(layer, "alpha", "n"):
        remedy = "remove it, as it follows from field_capacity and wilting_point"
        raise refuse(f"{name}.{key}", getattr(layer, key), remedy)
    wet, dry = (
        Point(read_parameter(layer, key, columns, name), read_point_head(layer, key, columns, name))
        for key in POINTS
    )
    key = "wilting_point_head" if layer.wilting_point_head is not None else "field_capacity_head"
    remedy = "give the wilting point a drier head than field capacity"
    require(dry.head < wet.head, f"{name}.{key}", getattr(layer, key), remedy)
    return [wet, dry]


def _fit(
    layer: Layer, values: dict[str, Array], points: list[Point], name: str
) -> dict[str, Array]:
    """The fields of the curve through two points. A θs and a Ks in `values` stay."""
    if "theta_s" not in values:
        raise InputError(f"{name}.theta_s is missing; give it beside field_capacity.")
    (wet, dry), theta_s = points, values["theta_s"]
    theta_r = None if layer.theta_r is None else values["theta_r"]

    def demand(holds: Any, remedy: str) -> None:
        if not holds.all():
            c = int(holds.argmin())
            place = f" in column {c}" * (len(holds) > 1)
            if layer.field_capacity is None:
                remedy = 'these are from "saxton-rawls", so give another pedotransfer'
            raise InputError(
                f"{name} has theta_s {theta_s[c]:.4g}, field_capacity {wet.water_content[c]:.4g} "
                f"and wilting_point {dry.water_content[c]:.4g}{place}; {remedy}."
            )

    ordered = (theta_s > wet.water_content) & (wet.water_content > dry.water_content)
    demand(ordered, "give a field_capacity below theta_s, and a wilting_point below field_capacity")
    floor = "zero" if theta_r is None else "theta_r"
    demand(dry.water_content > (0.0 if theta_r is None else theta_r), f"keep them above {floor}")
    fields = curve_through(theta_s, wet, dry, theta_r)
    curve = curves.VanGenuchten(theta_s=theta_s, ks=theta_s, **fields)
    misses = [abs(curve.water_content(point.head) - point.water_content) for point in points]
    within = (fields["alpha"] >= _RANGES["alpha"][1]) & (fields["alpha"] <= _RANGES["alpha"][2])
    demand(
        within & (np.max(misses, axis=0) < _MET),
        "no soil's curve passes through them, so set them further apart"
        + " or remove theta_r" * (theta_r is not None),
    )
    usual = (np.maximum(curve.water_content(np.array(head)), 1e-300) for head in POINTS.values())
    ks = np.maximum(pedotransfer.saxton_rawls_ks(theta_s, *usual), _RANGES["ks"][1])
    return fields | {"ks": values.get("ks", ks)}


def _check(layer: Layer, model: type, values: dict[str, Array], name: str) -> None:
    """Refuse parameters that are each in range, but do not go together."""
    theta_r, theta_s = values["theta_r"], values["theta_s"]
    column = int(np.argmin(theta_s - theta_r))
    if theta_s[column] - theta_r[column] < 1e-3:
        place = f" in column {column}" if len(theta_s) > 1 else ""
        raise InputError(
            f"{name}.theta_r is {theta_r[column]:g}{place} and theta_s is {theta_s[column]:g}; "
            "give a theta_r at least 0.001 below theta_s."
        )
    if model is curves.VanGenuchtenBurdine:
        finite = values["conductivity_exponent"] * (values["n"] - 2.0) > 1.0
        remedy = "give over 2 + 1 / conductivity_exponent, or the capillary length is infinite"
        require(finite, f"{name}.n", layer.n, remedy)
    if model is curves.VanGenuchtenMualem:
        least = (1.0 - 2.0 * values["n"]) / (values["n"] - 1.0)
        remedy = f"give over {least.max():.3g} for this n, or the capillary length is infinite"
        require(values["tortuosity"] > least, f"{name}.tortuosity", layer.tortuosity, remedy)
