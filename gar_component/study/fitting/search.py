"""Least squares in a unit cube, for a model that runs many candidates at once."""

from collections.abc import Callable
from functools import partial

import numpy as np

from gar_interfaces import Array

Misfit = Callable[[Array], Array]
"""From (candidates, parameters) to (candidates, residuals)."""

_SAMPLES, _SPREAD, _WIDE = 64, 0.15, 0.6
# The solver's own error roughens the misfit, so slopes are first taken over a wide step.
_PASSES = ((0.03, 16), (0.01, 12))  # that step, and the most trials
MOST_STEPS = sum(trials for _, trials in _PASSES)
_PULL = 0.3


def search(
    misfit: Misfit, start: Array, wide: list[bool], seed: int, stepped: Callable[[float], object]
) -> Array:
    """The best of a sample around `start`, refined by scipy's trust-region method.

    The sum of squares is multiplied by 1 + (0.3 × the distance from `start`)². That holds a
    parameter on which the data are silent, yet lets exact data be met. `stepped` is told the misfit
    after each step. The sample is `wide` in a parameter that may have no effect near `start`.
    """
    from scipy.optimize import least_squares  # here, as it is slow to import
    from scipy.stats import qmc

    def residuals(places: Array) -> Array:
        errors = misfit(places)
        size = np.linalg.norm(errors, axis=1, keepdims=True)
        return np.hstack([errors, _PULL * size * (places - start)])

    def at(place: Array) -> Array:
        found: Array = residuals(place[None])[0]
        stepped(float(np.linalg.norm(found[: -len(start)])))
        return found

    def slopes(nudge: float, place: Array) -> Array:
        nudges = np.where(place > 0.5, -nudge, nudge)
        found = residuals(np.vstack([place, place + np.diag(nudges)]))
        return np.asarray((found[1:] - found[0]).T / nudges)

    spread = np.where(wide, _WIDE, _SPREAD)
    shifts = spread * (2.0 * qmc.Sobol(len(start), rng=seed).random(_SAMPLES) - 1.0)
    sample = np.vstack([start, np.clip(start + shifts, 0.0, 1.0)])
    best: Array = sample[np.argmin((residuals(sample) ** 2).sum(axis=1))]
    for nudge, trials in _PASSES:
        limits = {"ftol": 1e-3, "xtol": 1e-4, "gtol": None, "max_nfev": trials}
        best = least_squares(at, best, partial(slopes, nudge), (0.0, 1.0), **limits).x
    return best
