"""How well one series matches another."""

import math
from typing import NamedTuple

import numpy as np

from gar_interfaces import Array


class Skill(NamedTuple):
    """Over the times at which both have a value. A score that is undefined is NaN."""

    pairs: int
    nash_sutcliffe: float
    """1 − Σ(model − reference)² / Σ(reference − its mean)². It is 1 for a perfect match."""
    rmse: float
    relative_error: float
    """Σ(model − reference) / Σ|reference|."""


def skill(model: Array, reference: Array) -> Skill:
    """Score `model` against `reference`, leaving out pairs with a NaN."""
    paired = ~(np.isnan(model) | np.isnan(reference))
    error, truth = (model - reference)[paired], reference[paired]
    if not len(truth):
        return Skill(0, math.nan, math.nan, math.nan)
    squared, size = float(np.mean(error**2)), float(abs(truth).sum())
    varies = np.ptp(truth) > 1e-9  # beyond rounding, in mm or in water content
    steady = 1.0 if abs(error).max() <= 1e-9 else math.nan
    return Skill(
        pairs=len(truth),
        nash_sutcliffe=1.0 - squared / float(truth.var()) if varies else steady,
        rmse=math.sqrt(squared),
        relative_error=float(error.sum()) / size if size > 1e-9 else math.nan,
    )
