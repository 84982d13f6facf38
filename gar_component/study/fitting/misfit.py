"""How far candidates are from fluxes, and from probes that drift.

A probe's offset changes over the years, as it settles or is replaced. So the course of its readings
counts in full, each year's own offset counts little, and its level is that of its later readings.
"""

import numpy as np

from gar_component.readers.observations import Observations
from gar_component.readers.observations.totals import TOTALS
from gar_component.study.spin_up import YEAR
from gar_interfaces import Array

_DRIFT = 0.6  # the share of a year's offset that is put down to the probe
_HALF_LIFE = 0.75  # [years] of a reading's weight in the level
_LEAST = 0.01  # of a scale, as θ or in mm, so that a gauge that stayed dry can be fitted


def residuals(predicted: Array, seen: Observations) -> Array:
    """(candidates, residuals), from (rows, names, candidates).

    Each flux counts as much as all the probes, as each error is a share of the measured spread.
    """
    wet, measured = ~np.isin(seen.names, TOTALS), seen.summed(seen.values)
    parts, unit = [], 1.0
    if wet.any():
        parts.append(_of_probes(predicted[:, wet], seen.among(slice(None), wet)))
        unit = max(np.sqrt(np.nanvar(measured[:, wet], axis=0).mean()), _LEAST)
    for i in np.flatnonzero(~wet):
        known = ~np.isnan(measured[:, i])
        error, values = predicted[known, i].T - measured[known, i], measured[known, i]
        size = max(abs(values).mean(), _LEAST)
        spread = max(values.std(), 0.1 * size)  # a few years may be alike by chance
        # The volume counts too, or storms on the wrong day would be best met by no runoff at all.
        volume = error.mean(axis=1, keepdims=True) / size
        parts += [unit * error / (spread * np.sqrt(len(values))), unit * volume]
    return np.hstack(parts)


def _of_probes(predicted: Array, probes: Observations) -> Array:
    """Each counts the same. Without drift, the squares sum to the mean square error."""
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
