"""Defaults for four types of plant, by the keys of `[[plants]]`.

- Depths are the means of Canadell and others (1996), "Maximum rooting depth of vegetation types at
  the global scale".
- β is from Jackson and others (1996), "A global analysis of root distributions for terrestrial
  biomes".
- The heads are those at which stomata begin and finish closing in Oleson and others (2013),
  "Technical description of version 4.5 of the Community Land Model", where the tree is broadleaved
  and deciduous. A crop keeps the heads of `[roots]`.
"""

from typing import NamedTuple


class PlantType(NamedTuple):
    """In metres."""

    depth: float
    beta: float
    stress_head: float
    wilting_head: float


PLANT_TYPES = {
    "grass": PlantType(2.6, 0.952, -74.0, -275.0),
    "shrub": PlantType(5.1, 0.978, -83.0, -428.0),
    "tree": PlantType(7.0, 0.970, -35.0, -224.0),
    "crop": PlantType(2.1, 0.961, -4.0, -150.0),
}
