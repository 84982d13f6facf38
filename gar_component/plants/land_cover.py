"""What grows in each of the IGBP's classes of land cover.

- The numbers, the trees' share in savannas, the evergreens' in mixed forest and the most cover are
  from the definitions in Sulla-Menashe and Friedl (2018), "User guide to Collection 6 MODIS land
  cover". A range is taken at its middle.
- Albedo and roughness are those of full leaf in the table of the Noah land surface model for these
  classes. Woody savanna has savanna's, as the table gives it a shrubland's.
- The litter, and what stays green in shrubland and savanna, are guesses.
"""

import re
from typing import Any, NamedTuple

from gar_component.support.checks import choose

# [s/m]; both are tuned on the sites of docs/fluxes.md.
HERB_RESISTANCE, WOODY_RESISTANCE = 85.0, 110.0


class LandCover(NamedTuple):
    """Shares are of the plants' cover, but for the litter's, which is of the ground."""

    number: int
    name: str
    woody: str  # the two types of `PLANT_TYPES`
    herb: str
    woody_share: float
    evergreen: float
    harvested: float
    most_cover: float
    litter: float
    albedo: float
    roughness: float  # [m]

    @property
    def canopy_resistance(self) -> float:
        """[s/m]; the two kinds conduct side by side."""
        share = self.woody_share
        return float(round(1.0 / (share / WOODY_RESISTANCE + (1.0 - share) / HERB_RESISTANCE)))


_ROWS = {
    "ENF": (1, "evergreen needleleaf forest", "tree", "grass", 1, 1, 0, 1, 0.6, 0.12, 0.5),
    "EBF": (2, "evergreen broadleaf forest", "tree", "grass", 1, 1, 0, 1, 0.6, 0.12, 0.5),
    "DNF": (3, "deciduous needleleaf forest", "tree", "grass", 1, 0, 0, 1, 0.6, 0.14, 0.5),
    "DBF": (4, "deciduous broadleaf forest", "tree", "grass", 1, 0, 0, 1, 0.6, 0.16, 0.5),
    "MF": (5, "mixed forest", "tree", "grass", 1, 0.5, 0, 1, 0.6, 0.17, 0.5),
    "CSH": (6, "closed shrubland", "shrub", "grass", 1, 0.5, 0, 1, 0.4, 0.25, 0.05),
    "OSH": (7, "open shrubland", "shrub", "grass", 1, 0.5, 0, 0.6, 0.4, 0.22, 0.06),
    "WSA": (8, "woody savanna", "tree", "grass", 0.45, 0.3, 0, 1, 0.4, 0.2, 0.15),
    "SAV": (9, "savanna", "tree", "grass", 0.2, 0.15, 0, 1, 0.4, 0.2, 0.15),
    "GRA": (10, "grassland", "tree", "grass", 0, 0, 0, 1, 0.4, 0.19, 0.12),
    "CRO": (12, "cropland", "tree", "crop", 0, 0, 1, 1, 0.2, 0.17, 0.15),
    "CVM": (
        14,
        "cropland/natural vegetation mosaic",
        "tree",
        "crop",
        0,
        0,
        0.5,
        1,
        0.3,
        0.18,
        0.14,
    ),
    "BSV": (16, "barren or sparsely vegetated", "shrub", "grass", 1, 0.5, 0, 0.1, 0, 0.38, 0.01),
}
LAND_COVERS = {code: LandCover(*row) for code, row in _ROWS.items()}
OF_PLANTS = {"grass": "GRA", "shrub": "CSH", "tree": "DBF", "crop": "CRO"}
"""The class that a single type of plant stands for."""


def _plain(name: object) -> str:
    """Without case, plurals and punctuation."""
    return re.sub(r"s\b|\.0$|\b(or|and)\b|[^\w.]", "", str(name).lower().replace("_", " "))


_CODES = {"barren": "BSV"} | {
    _plain(name): code for code, row in LAND_COVERS.items() for name in (code, row.name, row.number)
}


def read_land_cover(given: Any, field: str) -> LandCover:
    """By its code, its name or its number."""
    if _plain(given) not in _CODES:
        names = [row.name for row in LAND_COVERS.values()]
        choose(given, names if len(str(given)) > 4 else LAND_COVERS, field)
    return LAND_COVERS[_CODES[_plain(given)]]
