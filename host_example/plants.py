"""Grasses and shrubs that share a plot. The constants are illustrative, and fit no real site.

Arrays are (kinds, plots) or (kinds, plots, layers). Water is in mm and biomass in g/m².
"""

import attrs
import numpy as np

from gar_interfaces import Array

KINDS = ("grass", "shrub")
LAYERS_CM = (10, 20, 30, 90)
ROOTS = np.array([[0.45, 0.45, 0.10, 0.0], [0.10, 0.20, 0.30, 0.40]])[:, None, :]
THIRST = np.array([0.5, 0.25])[:, None, None]  # uptake slows below this share of a layer's store
LEAF_AREA = np.array([[0.006], [0.001]])  # m²/g
GROWTH = np.array([[1.6], [0.9]])  # g/m² for each mm transpired
TURNOVER = np.array([[0.003], [0.0002]])  # per day
DIEBACK = np.array([[0.006], [0.0003]])  # per day without any water
CROWNS = 5.0  # biomass that outlives any drought
LIGHT_EXTINCTION = 0.5
CANOPY_STORE = 1.5  # mm that full cover intercepts in a day


@attrs.define
class Plants:
    """The live biomass of each kind on each plot."""

    biomass: Array

    def cover(self) -> Array:
        """The share of the ground under each kind, by Beer's law."""
        leaves = LEAF_AREA * self.biomass
        total = leaves.sum(axis=0)
        cover: Array = leaves / total * (1.0 - np.exp(-LIGHT_EXTINCTION * total))
        return cover

    def grow(self, got: Array, wanted: Array) -> None:
        """A day of growth on the water that each kind got, and dieback for what it did not."""
        shortage = 1.0 - np.divide(got, wanted, out=np.ones_like(got), where=wanted > 0.0)
        loss = (TURNOVER + DIEBACK * shortage) * (self.biomass - CROWNS)
        self.biomass = self.biomass + GROWTH * got - loss


def ask(wanted: Array, wetness: Array) -> Array:
    """What each kind asks of each layer, whose store of available water is `wetness` full."""
    asked: Array = wanted[:, :, None] * ROOTS * np.minimum(wetness / THIRST, 1.0)
    return asked


def share(asked: Array, given: Array) -> Array:
    """What each kind gets: a layer's water is divided as it was asked for."""
    total = asked.sum(axis=0)
    met = np.divide(given, total, out=np.zeros_like(total), where=total > 0.0)
    got: Array = np.einsum("kpl,pl->kp", asked, met)
    return got
