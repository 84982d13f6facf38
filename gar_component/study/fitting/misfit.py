"""How far candidates are from probes that drift.

A probe's offset changes over the years, as it settles or is replaced. So the course of its readings
counts in full, each year's own offset counts little, and its level is that of its later readings.
"""

import numpy as np

from gar_component.readers.observations import Observations
from gar_component.study.spin_up import YEAR
from gar_interfaces import Array

_DRIFT = 0.6  # the share of a year's offset that is put down to the probe
_HALF_LIFE = 0.75  # [years] of a reading's weight in the level


def residuals(predicted: Array, probes: Observations) -> Array:
    """(candidates, residuals), from (rows, probes, candidates). Each probe counts the same.

    For a probe that does not drift, the squares sum to the mean square error.
    """
    parts = []
    for i, measured in enumerate(probes.values.T):
        known = ~np.isnan(measured)
        error = predicted[known, i] - measured[known, None]
        age = (probes.opens[known].max() - probes.opens[known]) / YEAR
        level = np.average(error, axis=0, weights=np.exp2(-age / _HALF_LIFE))
        course = error - error.mean(axis=0)
        for year in np.unique(age // 1):
            course[age // 1 == year] -= _DRIFT * course[age // 1 == year].mean(axis=0)
        parts += [course / np.sqrt(known.sum()), level[None]]
    return np.asarray(np.concatenate(parts).T / np.sqrt(len(probes.names)))
