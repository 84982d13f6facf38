"""A case's layers to checked curves."""

from typing import Any

import attrs
import numpy as np

from gar_component.config.sections import Layer
from gar_component.config.values import read_names, read_number
from gar_component.soil import curves
from gar_component.soil.pedotransfer import rosetta, with_rock
from gar_component.soil.textures import TEXTURES
from gar_component.support.checks import choose, refuse, require, show
from gar_interfaces import Array, InputError

MODELS: dict[str, type[curves.SoilCurve]] = {
    "van-genuchten": curves.VanGenuchten,
    "brooks-corey": curves.BrooksCorey,
    "van-genuchten-burdine": curves.VanGenuchtenBurdine,
    "gardner": curves.Gardner,
    "fujita-parlange": curves.FujitaParlange,
}

_RANGES = {
    # units, least, greatest, and the same in words
    "thickness": ("m", 1e-3, 100.0, "a thickness from 1 mm to 100 m"),
    "theta_r": ("1", 0.0, 1.0, "a volume fraction from 0 to 1"),
    "theta_s": ("1", 0.0, 1.0, "a volume fraction from 0 to 1"),
    "ks": ("m/s", 1e-14, 1.0, "a conductivity from 1e-14 to 1 m/s"),
    "alpha": ("1/m", 1e-4, 1e3, "a value from 1e-6 to 10 per cm"),
    "n": ("1", 1.001, 15.0, "a number from 1.001 to 15"),
    "air_entry": ("m", 1e-3, 100.0, "a positive suction from 1 mm to 100 m"),
    "pore_size_index": ("1", 0.001, 15.0, "a number from 0.001 to 15"),
    "conductivity_exponent": ("1", 1.0, 2000.0, "a number from 1 to 2000"),
    "capillary_length": ("m", 1e-3, 100.0, "a length from 1 mm to 100 m"),
    "shape_alpha": ("1", 0.0, 0.9999, "a number from 0 to 0.9999"),
    "shape_beta": ("1", 0.0001, 0.9999, "a number from 0.0001 to 0.9999"),
    "sand": ("1", 0.0, 1.0, 'a mass fraction from 0 to 1, or a percentage like "40 %"'),
    "clay": ("1", 0.0, 1.0, 'a mass fraction from 0 to 1, or a percentage like "20 %"'),
    "bulk_density": ("kg/m^3", 500.0, 2000.0, "the fine earth's density, from 0.5 to 2 g/cm^3"),
    "rock_fragments": ("1", 0.0, 0.95, 'a volume fraction up to 0.95, or a percentage like "5 %"'),
}
_SURVEYED = ("sand", "clay", "bulk_density")
_OF_ANY_MODEL = ("thickness", "rock_fragments", *_SURVEYED)


def read_parameter(layer: Layer, key: str, columns: int, name: str) -> Array:
    """(columns,): one of a layer's numbers, within its range."""
    return read_number(getattr(layer, key), *_RANGES[key], columns, f"{name}.{key}")


def read_ks(given: Any, columns: int, field: str) -> Array:
    """(columns,): a saturated conductivity [m/s], laid out as `read_curve` does."""
    return np.array(read_number(given, *_RANGES["ks"], columns, field))


def read_curve(layer: Layer, columns: int, name: str) -> curves.SoilCurve:
    """The curve of the layer called `name` in messages."""
    model = MODELS[_model_name(layer, name)]
    keys = attrs.fields_dict(model)
    for key in _RANGES:
        if key not in _OF_ANY_MODEL and key not in keys and getattr(layer, key) is not None:
            remedy = f"remove it, as this layer's model takes {', '.join(keys)}"
            raise refuse(f"{name}.{key}", getattr(layer, key), remedy)

    values = _estimate(layer, columns, name)
    for key in keys:
        if getattr(layer, key) is not None:
            # Not a broadcast view: a power's last bit would differ after a save and a load.
            values[key] = np.array(read_parameter(layer, key, columns, name))
        elif key not in values:
            raise InputError(f"{name}.{key} is missing; a {layer.model} layer needs it.")

    if layer.rock_fragments is not None:
        values = with_rock(values, read_parameter(layer, "rock_fragments", columns, name))

    theta_r, theta_s = values["theta_r"], values["theta_s"]
    column = int(np.argmin(theta_s - theta_r))
    if theta_s[column] - theta_r[column] < 1e-3:
        place = f" in column {column}" if columns > 1 else ""
        raise InputError(
            f"{name}.theta_r is {theta_r[column]:g}{place} and theta_s is {theta_s[column]:g}; "
            "give a theta_r at least 0.001 below theta_s."
        )
    if model is curves.VanGenuchtenBurdine:
        finite = values["conductivity_exponent"] * (values["n"] - 2.0) > 1.0
        remedy = "give over 2 + 1 / conductivity_exponent, or the capillary length is infinite"
        require(finite, f"{name}.n", layer.n, remedy)
    return model(**values)


def _estimate(layer: Layer, columns: int, name: str) -> dict[str, Array]:
    """The parameters that follow from a texture, or from sand and clay."""
    surveyed = [key for key in _SURVEYED if getattr(layer, key) is not None]
    if layer.texture is not None:
        remedy = f"remove it, or {' and '.join(surveyed)}"
        require(not surveyed, f"{name}.texture", layer.texture, remedy)
        texture = read_names(layer.texture, TEXTURES, columns, f"{name}.texture")
        rows = list(TEXTURES.values())
        return {key: np.array([row[key] for row in rows])[texture] for key in rows[0]}
    if not surveyed:
        return {}
    for key in ("sand", "clay"):
        if key not in surveyed:
            raise InputError(f"{name}.{key} is missing; give both sand and clay.")
    given = {key: read_parameter(layer, key, columns, name) for key in surveyed}
    remedy = f"sand is {show(layer.sand)}, so give two that sum to 100 % or less"
    require(given["sand"] + given["clay"] <= 1.0 + 1e-6, f"{name}.clay", layer.clay, remedy)
    return rosetta(given["sand"], given["clay"], given.get("bulk_density"))


def _model_name(layer: Layer, name: str) -> str:
    estimated = [key for key in ("texture", *_SURVEYED) if getattr(layer, key) is not None]
    if layer.model is None and not estimated:
        raise InputError(
            f'{name} has no soil; give a texture, like "loam", or sand and clay, or a model: '
            f"{', '.join(MODELS)}."
        )
    model = "van-genuchten" if layer.model is None else choose(layer.model, MODELS, f"{name}.model")
    if estimated and model != "van-genuchten":
        remedy = f"textures are van Genuchten soils, so remove it or {' and '.join(estimated)}"
        raise refuse(f"{name}.model", model, remedy)
    return model
