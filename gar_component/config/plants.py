"""A case's `[[plants]]` to checked kinds."""

import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np

from gar_component.config import sections
from gar_component.config.roots import Layering, read_roots
from gar_component.plants.types import PLANT_TYPES
from gar_component.support.checks import choose, per_column, require
from gar_component.support.units import WATER_WEIGHT, quantity
from gar_component.support.values import SHARE, read_number
from gar_interfaces import Array, InputError, Plant, Roots

_COMPENSATION = ("1", 0.01, 1.0, "a critical index from 0.01 to 1, where 1 is no compensation")
_CONDUCTANCE = ("m/Pa/s", 0.0, 1.0 / 3.6e9, 'up to 100 cm/MPa/h, like "0.097 cm/MPa/h"')


def read_plants(case: sections.Case, layers: Layering) -> tuple[Plant, ...]:
    """Nothing for a case with `[roots]`, or with no plants at all."""
    tables, columns = case.plants, case.columns
    if tables and case.roots is not None:
        raise InputError(
            "the case has both [roots] and [[plants]]; give the roots as one more plant."
        )
    plants: list[Plant] = []
    for i, (table, share) in enumerate(zip(tables, _shares(tables, columns), strict=True)):
        field = f"plants[{i}]"
        roots = read_roots(_with_defaults(table, layers, field), layers, field)
        critical = read_number(table.compensation, *_COMPENSATION, columns, f"{field}.compensation")
        plant = Plant(
            **attrs.asdict(roots, recurse=False),
            name=_name(table, i, [other.name for other in plants]),
            share=share,
            compensation=critical,
            lift=_lift(table, columns, field),
        )
        plants.append(plant)
    return tuple(plants)


def joined_roots(plants: Sequence[Plant]) -> Roots:
    """All the kinds as one, which reaches as deep and as dry as any."""

    def each(key: str) -> Array:
        return np.array([getattr(plant, key) for plant in plants])

    return Roots(
        depth=each("depth").max(axis=0),
        layer_share=(each("share")[..., None] * each("layer_share")).sum(axis=0),
        tapered=np.zeros(len(plants[0].depth), bool),
        stress_head=each("stress_head").min(axis=0),
        wilting_head=each("wilting_head").min(axis=0),
        by_layer=True,
    )


def _with_defaults(table: sections.Plant, layers: Layering, field: str) -> sections.Roots:
    keys: dict[str, Any] = {}
    if table.type is not None:
        usual = PLANT_TYPES[choose(table.type, PLANT_TYPES, f"{field}.type")]
        keys = {
            "depth": quantity(np.minimum(usual.depth, layers.uncut.sum(axis=1)), "m"),
            "distribution": "exponential",
            "beta": usual.beta,
            "stress_head": f"{usual.stress_head:g} m",
            "wilting_head": f"{usual.wilting_head:g} m",
        }
    given = {key: getattr(table, key) for key in attrs.fields_dict(sections.Roots)}
    return sections.Roots(**keys | {k: value for k, value in given.items() if value is not None})


def _name(table: sections.Plant, index: int, taken: list[str]) -> str:
    name = (table.type or f"plant{index}") if table.name is None else table.name
    field, fit = f"plants[{index}].name", re.fullmatch(r"[\w-]{1,60}", name) is not None
    require(fit, field, name, 'give up to 60 letters, digits, "-" and "_", as it goes in headings')
    require(name not in taken, field, name, "give each kind a name of its own")
    return name


def _shares(tables: Sequence[sections.Plant], columns: int) -> list[Array]:
    given = {
        i: read_number(table.share, *SHARE, columns, f"plants[{i}].share")
        for i, table in enumerate(tables)
        if table.share is not None
    }
    total, others = sum(given.values(), np.zeros(columns)), len(tables) - len(given)
    if given:
        fits = total < 1.0 + 1e-6 if others else abs(total - 1.0) < 1e-6
        worst = f"{total[fits.argmin()]:.8g}"
        require(fits, "the sum of the plants' shares", worst, "give shares that sum to 1")
    rest = np.maximum(1.0 - total, 0.0)
    whole = total + rest if others else total
    return [given[i] / whole if i in given else rest / others for i in range(len(tables))]


def _lift(table: sections.Plant, columns: int, field: str) -> Array:
    flags = np.array(table.lift, object)
    valid = all(isinstance(flag, int | float | np.bool_) and flag in (0, 1) for flag in flags.flat)
    require(valid, f"{field}.lift", table.lift, "give true or false")
    key = f"{field}.lift_conductance"
    conductance = WATER_WEIGHT * read_number(table.lift_conductance, *_CONDUCTANCE, columns, key)
    return per_column(flags.astype(float), columns, f"{field}.lift") * conductance
