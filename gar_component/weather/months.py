"""Values that are given by the month."""

import numpy as np
from numpy.typing import NDArray

from gar_interfaces import Array


def between_months(monthly: Array, dates: NDArray[np.datetime64]) -> Array:
    """Straight lines through (1 or columns, 12) values in the middle of January to December."""
    months = dates.astype("M8[M]")
    first, following = months.astype("M8[D]"), (months + 1).astype("M8[D]")
    part = ((dates - first).astype(float) + 0.5) / (following - first).astype(float)
    before, weight = np.divmod(part - 0.5, 1.0)
    month = months.astype(int) + before.astype(int)
    earlier, later = monthly[:, month % 12], monthly[:, (month + 1) % 12]
    return np.asarray(earlier + weight * (later - earlier))
