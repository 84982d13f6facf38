"""For `gar init`: the soil, plants and snow that a site is given where no more is known.

docs/field.md says which of these constants are tuned on its stations, and what each one buys.
"""

import argparse
import math
from typing import Any, NamedTuple

import attrs

from gar_component.cli.init_weather import Climate
from gar_component.config import Evapotranspiration, Season, Series, Snow
from gar_component.config.demand import EXTREMES, Demand
from gar_component.plants.types import PLANT_TYPES
from gar_component.readers.case_weather import air_temperature
from gar_component.study.spin_up import SHORTEST_YEAR, YEAR
from gar_component.support.checks import refuse, require
from gar_component.support.units import WATER_WEIGHT, to_celsius
from gar_component.weather.record import DAY, Record

Tables = dict[str, dict[str, Any]]

_TOPSOIL = 0.3  # [m]
_TOPSOIL_CLAY = 2.0 / 3.0  # of the top metre's, as clay washes down into the subsoil
_FULL_COVER, _WETNESS_SCALE = 0.9, 0.5
_USUAL_COVER = 0.7  # where the record is too short to show the climate
_LITTER = 0.4


class Stand(NamedTuple):
    """What `--plants` chooses."""

    depth: float  # of the profile and its roots [m]
    beta: float
    season: dict[str, Any]  # the keys that differ from those of an empty table
    litter: float = _LITTER


_SUMMER_CROP = {"dormant_temperature": "5 degC", "growing_temperature": "12 degC"}
STANDS = {
    "grass": Stand(1.5, 0.943, {}),  # Jackson's β for temperate grassland
    "shrub": Stand(3.0, PLANT_TYPES["shrub"].beta, {"evergreen": 0.5}),
    "tree": Stand(3.0, PLANT_TYPES["tree"].beta, {}),
    "crop": Stand(1.5, PLANT_TYPES["crop"].beta, _SUMMER_CROP | {"dead_cover": 0.3}, litter=0.0),
}


def first_layers(options: argparse.Namespace, notes: list[str]) -> list[dict[str, str]]:
    """A topsoil with less clay than the top metre, and a subsoil with the rest of it."""
    sand, clay = (
        (40.0, 20.0) if options.sand is options.clay is None else (options.sand, options.clay)
    )
    for flag, given in (("--sand", sand), ("--clay", clay)):
        require(given is not None, flag, given, "give both --sand and --clay")
        require(0.0 <= given <= 100.0, flag, given, "give a percentage from 0 to 100")
    require(sand + clay > 1.0, "--sand", sand, "give percentages, like --sand 40 --clay 20")
    remedy = f"--sand is {sand:g}, so give two that sum to 100 or less"
    require(sand + clay <= 100.0 + 1e-9, "--clay", clay, remedy)

    moved = (1.0 - _TOPSOIL_CLAY) * min(clay, 100.0 - clay)
    depth, layers = STANDS[options.plants].depth, []
    below = moved * _TOPSOIL / (1.0 - _TOPSOIL)
    for thickness, more in ((_TOPSOIL, -moved), (depth - _TOPSOIL, below)):
        own_clay = round(clay + more, 1)
        own_sand = round(sand * (100.0 - own_clay) / max(100.0 - clay, 1e-9), 1)
        layer = {"thickness": f"{100 * thickness:g} cm", "sand": f"{own_sand:g} %"}
        layers.append(layer | {"clay": f"{own_clay:g} %", "pedotransfer": "cosby-field"})
        if options.bulk_density is not None:
            layers[-1]["bulk_density"] = f"{options.bulk_density:g} g/cm^3"
    notes.append(
        f"Soil: {depth:g} m, draining freely. The top metre has {sand:g}% sand and {clay:g}% clay, "
        f"with {layers[0]['clay'][:-2]}% clay in the topsoil and {layers[1]['clay'][:-2]}% below."
    )
    return layers


def first_plants(climate: Climate, options: argparse.Namespace, notes: list[str]) -> Tables:
    """`[roots]` and, if the demand is still to be divided, the tables that divide it."""
    stand, usual = STANDS[options.plants], PLANT_TYPES[options.plants]
    roots = {
        "depth": f"{100 * stand.depth:g} cm",
        "distribution": "exponential",
        "beta": stand.beta,
    }
    for key in ("stress_head", "wilting_head"):
        roots[key] = f"{getattr(usual, key) * WATER_WEIGHT / 1e6:.2g} MPa"
    tables: Tables = {"roots": roots}
    shallow = 100.0 * (1.0 - stand.beta**30) / (1.0 - stand.beta ** (100 * stand.depth))
    notes.append(f"Plants: {options.plants}, with {shallow:.0f}% of the roots in the top 30 cm.")
    if climate.demand is None:
        remedy = "remove it, as the weather has no potential ET to divide"
        require(options.leaf_area is None, "--leaf-area", options.leaf_area, remedy)
        return tables

    tables |= _leaves(climate, climate.demand, options, notes)
    if options.plants == "tree":
        tables["canopy"] = {"capacity": "0.2 mm"}
    if "litter_cover" in climate.record.values:
        tables["litter"] = {}
        notes.append("Litter: the file's cover.")
    elif stand.litter and options.weather:  # the adapters for hosts take a case without it
        tables["litter"] = {"cover": stand.litter}
        notes.append(f"Litter: it covers {stand.litter:.0%} of the ground.")
    return tables


def _leaves(
    climate: Climate, demand: dict[str, Any], options: argparse.Namespace, notes: list[str]
) -> Tables:
    """The cover and its season: from the file, the flag, or else the weather."""
    record, leaves = climate.record, _leaf_areas(options.leaf_area)
    usual = {key: value for key, value in attrs.asdict(Season()).items() if value is not None}
    by_weather = usual | STANDS[options.plants].season
    season = {"dead_cover": by_weather["dead_cover"]}
    if climate.leaves is not None:
        name, heading = climate.leaves
        require(not leaves, "--leaf-area", options.leaf_area, f"remove it, or the series {name}")
        notes.append(f"Leaves: the file's column {heading!r}.")
        forcing = {name: Series(column=heading)}
        return {"forcing": forcing, "evapotranspiration": demand, "season": season}
    if len(leaves) == 12:
        notes.append("Leaves: the monthly leaf area that was given.")
        return {"evapotranspiration": demand, "season": {"leaf_area_index": leaves} | season}

    keys = {"leaf_area_index": leaves[0]} if leaves else {"cover": _cover(record, demand, notes)}
    tables = {"evapotranspiration": demand | keys}
    nights = EXTREMES[0] in record.values or (
        "temperature" in record.values and record.step <= DAY / 4
    )
    if not nights or "latitude" not in demand or DAY % record.step:
        notes.append(
            "Season: none, as it needs each day's lowest temperature and --latitude, or twelve "
            "values of --leaf-area."
        )
        return tables
    notes.append("Season: leaves follow warm nights, long days and rain. Dead ones shade the soil.")
    return tables | {"season": by_weather}


def _cover(record: Record, demand: dict[str, Any], notes: list[str]) -> float:
    """The peak cover, 0.9 (1 − exp(−w / 0.5)), where w is the supply over the potential ET."""
    seconds = record.step.total_seconds()
    if record.rows * seconds < SHORTEST_YEAR:
        notes.append(f"Cover: {_USUAL_COVER:.0%}, as less than a year does not show the climate.")
        return _USUAL_COVER
    # Whole years, so that no season counts twice.
    years = max((record.rows * record.step) // (365 * DAY), 1)
    rows = slice(round(years * YEAR / seconds))
    supply = record.values["precipitation"] + record.values.get("irrigation", 0.0)
    rate = Demand(Evapotranspiration(**demand), record, 1).rate()
    water, potential = (1e3 * YEAR * float(rates[0, rows].mean()) for rates in (supply, rate))
    cover = round(-_FULL_COVER * math.expm1(-water / max(potential, 1e-9) / _WETNESS_SCALE), 2)
    notes.append(
        f"Cover: {cover:.0%} at its peak, for {water:.0f} mm of water a year and {potential:.0f} "
        "mm of potential ET."
    )
    return cover


def _leaf_areas(given: str | None) -> list[float]:
    remedy = "give one number, or twelve with commas between them"
    try:
        leaves = [] if given is None else [float(part) for part in given.split(",")]
    except ValueError:
        raise refuse("--leaf-area", given, remedy) from None
    require(len(leaves) in (0, 1, 12), "--leaf-area", given, remedy)
    require(all(0 <= n <= 20 for n in leaves), "--leaf-area", given, "give numbers from 0 to 20")
    return leaves


def first_snow(record: Record, notes: list[str]) -> Tables:
    """`[snow]`, if any falls."""
    values, table = record.values, Snow()
    if (temperature := air_temperature(record)) is None:
        notes.append("Snow: none, as the weather has no temperatures.")
        return {}
    cold = temperature <= to_celsius(table.snow_temperature, "snow")
    if not (snow := (values["precipitation"] * cold).sum()):
        notes.append("Snow: none falls in this record.")
        return {}
    share = 100.0 * snow / values["precipitation"].sum()
    notes.append(f"Snow: {share:.2g}% of the precipitation, which melts by degree-days.")
    return {"snow": {"melt_factor": table.melt_factor}}
