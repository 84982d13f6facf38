"""The soil, its surface and the snow that a site is given where no more is known.

docs/field.md and docs/fluxes.md say which of these constants are tuned, and what each one buys.
"""

from typing import Any

import numpy as np

from gar_component.config import Case, Snow
from gar_component.config.maps import is_map
from gar_component.starter.climate import Climate
from gar_component.starter.leaves import Tables, first_leaves
from gar_component.starter.roots import LEAST_DEPTH, first_roots
from gar_component.starter.source import Measure, Source
from gar_component.starter.stand import Stand, as_value, rounded, span
from gar_component.support.checks import require
from gar_component.support.units import to_celsius
from gar_component.support.values import read_number
from gar_component.weather.record import EXTREMES, Record, mean_temperature
from gar_interfaces import Array

_TOPSOIL = 0.3  # [m]
_TOPSOIL_CLAY = 2.0 / 3.0  # of the top metre's, as clay washes down into the subsoil
_GROUND_COVER, _ALL_COVER = 0.55, 0.8  # beside litter and leaves, and in place of them
_LEAF_STORE = 0.2  # [mm] for each unit of a tree's leaf area
_SHARE = ("1", 0.0, 1.0, 'a share from 0 to 100%, like "35 %"')


def first_layers(source: Source, notes: list[str]) -> list[dict[str, Any]]:
    """A topsoil with less clay than the top metre, and a subsoil with the rest of it."""
    given = source.draft.layers[0]
    if mapped := is_map(given.sand) or is_map(given.clay):
        found = source.measure(lambda case, _: _textures(case))
    else:
        found = [values.item() for values in _textures(source.draft)]
    layers = []
    for thickness, texture in ((_TOPSOIL, found[2:4]), (LEAST_DEPTH - _TOPSOIL, found[4:])):
        sand, clay = (n.assign_attrs(units="%") if mapped else f"{n:g} %" for n in texture)
        layer = {"thickness": f"{100 * thickness:g} cm", "sand": sand, "clay": clay}
        dense = {} if given.bulk_density is None else {"bulk_density": given.bulk_density}
        layers.append(layer | {"pedotransfer": "cosby-field"} | dense)
    sand, clay, _, above, _, below = (span(values, "g") for values in found)
    notes.append(
        f"Soil: as deep as the roots, and draining freely. The top metre has {sand}% sand and "
        f"{clay}% clay, with {above}% clay in the topsoil and {below}% below."
    )
    return layers


def _textures(case: Case) -> list[Array]:
    """Sand and clay [%] of the top metre, of the topsoil and of the subsoil."""
    given = case.layers[0]
    sand, clay = (
        np.round(100.0 * read_number(getattr(given, key), *_SHARE, case.columns, f"`{key}`"), 12)
        for key in ("sand", "clay")
    )
    require(sand + clay > 1.0, "`sand`", given.sand, "give percentages, like 40 % and 20 %")
    remedy = f"`sand` is {given.sand}, so give two that sum to 100% or less"
    require(sand + clay <= 100.0 + 1e-9, "`clay`", given.clay, remedy)
    moved, found = (1.0 - _TOPSOIL_CLAY) * np.minimum(clay, 100.0 - clay), [sand, clay]
    for more in (-moved, moved * _TOPSOIL / (1.0 - _TOPSOIL)):
        own = rounded(clay + more, 1)
        found += [rounded(sand * (100.0 - own) / np.maximum(100.0 - clay, 1e-9), 1), own]
    return found


def first_tables(
    source: Source, climate: Climate, stand: Stand, leaves: Any, notes: list[str]
) -> Tables:
    """All the tables. `[forcing]` has only the series that the case must name."""
    spin_up, layers = source.shows_climate, first_layers(source, notes)
    tables: Tables = {
        "layers": layers,
        "surface": {"max_ponding": "2 mm"},
        "seal": {"ground_cover": _GROUND_COVER if climate.demand else _ALL_COVER, "variability": 1},
        "storms": {"duration": "2 h"},
        "initial": {"head": "-300 cm", "spin_up": spin_up},
        "forcing": {},
    }
    notes.append(
        "Surface: patchy, and sealed by rain where plants, litter and stones leave it bare."
    )
    remedy = "remove it, as the weather has no potential ET to divide"
    require(climate.demand is not None or leaves is None, "`leaf_area`", leaves, remedy)
    demand = first_leaves(source, climate, stand, leaves, notes) if climate.demand else {}

    def measure(how: Measure, more: Tables) -> list[Any]:
        return source.measure(how, climate.series, {"layers": layers} | demand | more)

    roots, depth = first_roots(source, stand, measure if demand and spin_up else None, notes)
    layers[1]["thickness"] = as_value(depth - 100.0 * _TOPSOIL, "cm")
    tables |= roots | demand | (_interception(climate, stand, notes) if demand else {})
    tables |= _snow(source, climate, notes)
    notes.append("Storms: 2 h long. `gar storms` estimates that from hourly rain.")
    notes.append("Start: spun up on the first years." if spin_up else "Start: at field capacity.")
    depths = [f"{depth} cm" for depth in (0, 10, 30, 60, 150)]
    return tables | {"output": {"interval": "1 day", "depths": depths}}


def _interception(climate: Climate, stand: Stand, notes: list[str]) -> Tables:
    """`[canopy]` for trees, and `[litter]`."""
    tables: Tables = {}
    if stand.has(lambda c: c.woody == "tree" and c.woody_share):
        held = stand.value(lambda c: _LEAF_STORE * c.woody_share * (c.woody == "tree"), "mm")
        tables["canopy"] = {"capacity": held}
    if "litter_cover" in climate.series:
        notes.append("Litter: the file's cover.")
        return tables | {"litter": {}}
    cover = stand.value(lambda c: c.litter)
    notes.append(f"Litter: it covers {span(cover, '.0%')} of the ground.")
    return tables | {"litter": {"cover": cover}}


def _snow(source: Source, climate: Climate, notes: list[str]) -> Tables:
    """`[snow]`, if any falls in any cell."""
    table = Snow()

    def of_cells(_: Case, record: Record) -> list[Array]:
        rain, temperature = record.values["precipitation"], mean_temperature(record.values)
        cold = temperature is not None and temperature <= to_celsius(table.snow_temperature, "snow")
        return [100.0 * (rain * cold).sum(axis=1) / np.maximum(rain.sum(axis=1), 1e-300)]

    (share,) = source.measure(of_cells, climate.series)
    if np.nanmax(share) > 0.0:
        notes.append(f"Snow: {span(share, '.2g')}% of the precipitation. It melts by degree-days.")
        return {"snow": {"melt_factor": table.melt_factor}}
    known = "temperature" in climate.series or set(EXTREMES) <= set(climate.series)
    reason = " falls in this record" if known else ", as the weather has no temperatures"
    notes.append(f"Snow: none{reason}.")
    return {}
