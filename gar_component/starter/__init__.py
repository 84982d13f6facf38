"""A site's first case, from its weather, texture and position: `init_case` and `gar init`."""

import logging
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from gar_component.config.load import load_case
from gar_component.config.maps import is_map, maps_of
from gar_component.starter.climate import read_climate
from gar_component.starter.defaults import first_tables
from gar_component.starter.keywords import PLACE, forcing_keys, in_callers_words
from gar_component.starter.leaves import leaf_areas
from gar_component.starter.source import Source
from gar_component.starter.stand import Stand, as_value
from gar_component.support.checks import require
from gar_interfaces import InputError

_OF_THE_CLIMATE = ("roots", "plants", "layers[1].thickness", "season.sowing", "season.harvest_day")


def init_case(
    weather: Any,
    *,
    sand: Any = None,
    clay: Any = None,
    bulk_density: Any = None,
    latitude: Any = None,
    longitude: Any = None,
    elevation: Any = None,
    wind_height: Any = None,
    land_cover: Any = None,
    plants: str | None = None,
    leaf_area: Any = None,
    **reading: Any,
) -> dict[str, Any]:
    """Make the case that `gar init` writes, from the weather, the texture and the position.

    What it assumes goes to the logger "gar_component" at the level INFO, and a series that it
    cannot use gives a warning. Any quantity, `land_cover` and a single `leaf_area` may be maps.

    Args:
        weather: A DataFrame, a path or a list of paths, as for `run`. For a grid, an xarray Dataset
            or the paths of NetCDF files or Zarr stores.
        sand: Sand by mass in the top metre, like `"35 %"` or 0.35. The default is a loam's.
        clay: Clay by mass in the top metre. Give it with `sand`.
        bulk_density: The soil's bulk density, like `"1.4 g/cm^3"`.
        latitude: An angle north of the equator, like `"36.6 degree"`. The default is what the
            weather's file or the grid's coordinates say, as for the next three.
        longitude: An angle east of Greenwich.
        elevation: The height above sea level, like `"995 m"`. If it is unknown, it is 0 m.
        wind_height: The height of the anemometer. If it is unknown, the wind is a steady 2 m/s.
        land_cover: An IGBP class by its code, name or number, like "WSA", "woody savanna" or 8. The
            default is grassland. In a map, NaN leaves a cell out.
        plants: In place of `land_cover`: "grass", "shrub", "tree" or "crop".
        leaf_area: The peak leaf area index, or twelve monthly values from January on. By default
            the leaves are from the weather's series, or else are estimated from the climate.
        **reading: How to read the weather, by the keys of `[forcing]`, like `fill="seasonal"`.
            `series={"precipitation": {"column": "Regen", "units": "mm"}}` names columns, and
            `accumulated=["precipitation"]` marks those that are running totals.

    Returns:
        The case as a dict, for `run`, `fit`, `save_case` or, on a grid, `run_grid`. It names the
            weather's files. Pass a DataFrame or a Dataset to those calls again.

    Raises:
        InputError: The weather or a keyword cannot be used.
    """
    site = {"sand": sand, "clay": clay, "bulk_density": bulk_density, "leaf_area": leaf_area}
    site |= zip(PLACE, (latitude, longitude, elevation, wind_height), strict=True)
    site |= {"land_cover": land_cover, "plants": plants}
    case, notes = first_case(weather, site, reading, flags=False)
    for note in notes:
        logging.getLogger("gar_component").info(note)
        if note.startswith("Not used"):
            warnings.warn(note, stacklevel=2)
    return case


def first_case(
    weather: Any, site: Mapping[str, Any], reading: Mapping[str, Any], flags: bool
) -> tuple[dict[str, Any], list[str]]:
    """A case that runs, and what it assumes. With `flags`, messages name those of `gar init`."""
    try:
        case, notes = _first_case(weather, site, forcing_keys(reading, flags), flags)
    except InputError as error:
        raise InputError(in_callers_words(str(error), flags)) from None
    return case, [in_callers_words(note, flags) for note in notes]


def _first_case(
    weather: Any, site: Mapping[str, Any], forcing: dict[str, Any], flags: bool
) -> tuple[dict[str, Any], list[str]]:
    given = {key: value for key, value in site.items() if value is not None}
    stand, leaves = Stand(site["land_cover"], site["plants"]), leaf_areas(site["leaf_area"])
    soil = {key: given[key] for key in ("sand", "clay", "bulk_density") if key in given}
    for key, other in (("sand", "clay"), ("clay", "sand")):
        remedy = "give both `sand` and `clay`"
        require(key in soil or other not in soil, f"`{key}`", None, remedy)
    place = {key: given[key] for key in PLACE if key in given}
    # All that may be a map is in the draft, so that every pass over a grid has the same cells.
    mask = {} if stand.mask is None else {"mask": stand.mask}
    draft = {
        "layers": [{"thickness": "1 m", "sand": "40 %", "clay": "20 %"} | soil],
        "initial": {},
        "forcing": forcing,
        "evapotranspiration": {"method": "given"} | place,
        "canopy": {"leaf_area_index": leaves} if is_map(leaves) else None,
    } | mask
    source, notes = Source(load_case(draft), weather, flags), list[str]()
    climate = read_climate(source, place, stand, leaves is None, notes)
    tables = first_tables(source, climate, stand, leaves, notes)
    tables["forcing"] = source.files | tables["forcing"] | forcing
    case = {"scheme": "gar"} | mask | tables
    if not tables["forcing"]:
        del case["forcing"]
    if flags or site["land_cover"] is None:
        _spare_maps(case, notes)
    source.check(load_case(case), climate.series)
    return case, notes


def _spare_maps(case: dict[str, Any], notes: list[str]) -> None:
    """If only the roots and the crop's days are maps, take their medians, which TOML can hold."""
    maps = maps_of(load_case(case))
    if not maps or not all(field.startswith(_OF_THE_CLIMATE) for field in maps):
        return
    tables = [*case["layers"], *case.get("plants", [case.get("roots")]), case.get("season", {})]
    for table in tables:
        for key, cells in [item for item in table.items() if is_map(item[1])]:
            median = np.nanquantile(cells, 0.5, method="lower")
            table[key] = as_value(median, cells.attrs["units"].removeprefix("1"))
    notes.append(
        "Cells: all have the median's roots and season. A map of land cover gives each its own."
    )
