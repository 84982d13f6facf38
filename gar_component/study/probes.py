"""What probes would read in a simulation."""

import numpy as np

from gar_component.engine.profile import band_means
from gar_component.engine.simulation import Simulation
from gar_component.study.fields import PROBE_REACH
from gar_component.study.run import Reader
from gar_interfaces import Array


def probe_reader(depths: Array, base: float) -> Reader:
    """It gives (..., columns, probes): the mean θ between each probe's two `depths` [m].

    Bands may overlap. Only the soil above `base` counts, and a probe wholly below it reads NaN.
    """
    reach = np.array([-PROBE_REACH, PROBE_REACH]) * (np.diff(depths) == 0.0)
    spans = np.clip(depths + reach, 0.0, base)
    edges = np.unique(spans if np.diff(spans).any() else [0.0, base])
    lengths = np.where(np.diff(spans) > 0.0, np.diff(spans), np.nan)
    overlap = np.diff(np.clip(edges, spans[:, :1], spans[:, 1:])) / lengths

    def read(simulation: Simulation) -> Array:
        return np.asarray(band_means(simulation.scheme, simulation.site, edges[None]) @ overlap.T)

    return read
