"""Scores with each site left out of the choice of the tuned constants."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

from gar_component.plants import land_cover
from gar_component.starter import defaults, leaves, roots
from validation.field import print_scores
from validation.fluxes.scores import print_means, score
from validation.fluxes.sites import Site

SETS, _SEED = 36, 0
RANGES = {
    "herb resistance": (40.0, 160.0),  # [s/m]
    "woody resistance": (60.0, 250.0),
    "ground cover": (0.1, 0.8),
    "reserve": (1.0, 4.0),
    "most deep share": (0.05, 0.5),
    "dry": (0.2, 0.7),
    "humid less dry": (0.05, 0.4),
    "grown": (0.6, 0.98),
    "factor on litter": (0.25, 1.5),
    "factor on evergreens": (0.0, 1.6),  # of shrubland and savanna
}


def sample(count: int) -> Any:
    """A Latin hypercube, with a set of constants in each row."""
    random, columns = np.random.default_rng(_SEED), {}
    for name, (low, high) in RANGES.items():
        shares = (random.permutation(count) + random.random(count)) / count
        columns[name] = low + (high - low) * shares
    return pd.DataFrame(columns).round(2)


@contextmanager
def _constants(values: dict[str, float]) -> Iterator[None]:
    covers = {}
    for code, row in land_cover.LAND_COVERS.items():
        guessed = code in ("CSH", "OSH", "WSA", "SAV")
        covers[code] = row._replace(
            litter=row.litter * values["factor on litter"],
            evergreen=row.evergreen * (values["factor on evergreens"] if guessed else 1.0),
        )
    with (
        patch.dict(land_cover.LAND_COVERS, covers),
        patch.object(land_cover, "HERB_RESISTANCE", values["herb resistance"]),
        patch.object(land_cover, "WOODY_RESISTANCE", values["woody resistance"]),
        patch.object(defaults, "_GROUND_COVER", values["ground cover"]),
        patch.object(roots, "_RESERVE", values["reserve"]),
        patch.object(roots, "_MOST_DEEP_SHARE", values["most deep share"]),
        patch.object(roots, "_DRY", values["dry"]),
        patch.object(roots, "_HUMID", values["dry"] + values["humid less dry"]),
        patch.object(leaves, "_GROWN", values["grown"]),
    ):
        yield


def loss(scores: Any) -> float:
    """The product of the mean errors: 1 − R at each kind of site, both RMSEs, and the basins' two.

    So a tenth off any of the seven counts alike, whatever its unit.
    """
    errors = scores.filter(["RMSE", "error", "quick_error"]).abs().assign(R=1.0 - scores["R"])
    return float(errors.groupby(level=0).mean().prod().prod())


def choose(tried: Sequence[Any]) -> Any:
    """For each site, the place in `tried` of the scores with the least loss at the other sites."""
    sites = tried[0].index
    return pd.Series([np.argmin([loss(s.drop([site])) for s in tried]) for site in sites], sites)


def report(sites: Sequence[Site]) -> None:
    sets, tried = sample(SETS), []
    for values in sets.to_dict("records"):
        with _constants(values):
            tried.append(score((site, site.run()) for site in sites))
    chosen, ranked = choose(tried), sorted(tried, key=loss)
    print_scores("Set", sets.assign(sites=chosen.value_counts()).dropna())
    print_means(
        {
            "the product's constants": score((site, site.run()) for site in sites),
            "each site left out": pd.concat(tried[i].loc[[site]] for site, i in chosen.items()),
            "the best set at all sites": ranked[0],
            "the median set": ranked[len(ranked) // 2],
            "the worst set": ranked[-1],
        }
    )
