"""The scores with each mechanism switched off."""

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple
from unittest.mock import patch

from gar_component.plants import demand
from gar_component.plants.land_cover import LAND_COVERS
from gar_component.starter import roots
from validation.fluxes.scores import print_means, score
from validation.fluxes.sites import Change, Site, Tables
from validation.tools import table


class Variant(NamedTuple):
    """A change to the case, or to the code that makes and runs it."""

    change: Change = dict
    patched: AbstractContextManager[Any] = nullcontext()
    land_cover: str | None = None


def _without(tables: Tables, *keys: str) -> Tables:
    return {key: value for key, value in tables.items() if key not in keys}


def _lawn(case: Tables) -> Tables:
    keys = _without(case["evapotranspiration"], "albedo", "roughness", "canopy_resistance")
    return case | {"evapotranspiration": keys | {"method": "fao-56"}}


def _one_kind(place: int) -> Change:
    def change(case: Tables) -> Tables:
        if "plants" not in case:
            return case
        kind = _without(case["plants"][place], "name", "share")
        return _without(case, "plants") | {"roots": kind}

    return change


def _stomata(**steady: float) -> Variant:
    """They feel this weather, whatever the day's is."""
    opening: Callable[..., Any] = demand._opening
    return Variant(
        patched=patch.object(demand, "_opening", lambda air: opening(air._replace(**steady)))
    )


def _roots(woody: float, grass: float) -> Variant:
    """Factors on the depth that woody plants need, and on the deep share of grass."""
    reach = roots._reach

    def scaled(*given: Any) -> Any:
        depth, deep_share = reach(*given)
        return woody * depth, grass * deep_share

    return Variant(patched=patch.object(roots, "_reach", scaled))


_UNCUT = {code: row._replace(harvested=0.0) for code, row in LAND_COVERS.items()}
VARIANTS = {
    "nothing": Variant(),
    "no seal": Variant(lambda case: _without(case, "seal")),
    "a uniform seal": Variant(lambda case: case | {"seal": case["seal"] | {"variability": 0}}),
    "FAO-56 in place of canopy": Variant(_lawn),
    "stomata ignore dry air": Variant(patched=patch.object(demand, "_HALF_CLOSED", math.inf)),
    "stomata always feel a deficit of 1 kPa": _stomata(deficit=1000.0),
    "stomata ignore cold": _stomata(mean=25.0),
    "woody roots of 1.5 m": _roots(woody=0.0, grass=1.0),
    "no deep roots for grass": _roots(woody=1.0, grass=0.0),
    "savannas with the trees' roots alone": Variant(_one_kind(0)),
    "savannas with the grass's roots alone": Variant(_one_kind(1)),
    "no harvest": Variant(patched=patch.dict(LAND_COVERS, _UNCUT)),
    "every site as grassland": Variant(land_cover="GRA"),
}


def report(sites: Sequence[Site]) -> None:
    found = {}
    for label, (change, patched, land_cover) in VARIANTS.items():
        with patched:
            found[label] = score((site, site.run(change, land_cover)) for site in sites)
    print_means(found)
    rows = []
    for label, scores in list(found.items())[1:]:
        moved = (scores["R"] - found["nothing"]["R"]).droplevel(0).sort_values()
        rows.append([label, *(f"{moved.index[i]}, {moved.iloc[i]:+.3f}" for i in (0, -1))])
    print(table(["Change", "R falls most at", "R rises most at"], rows))
