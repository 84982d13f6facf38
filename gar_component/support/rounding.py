"""Values that have been through a host's single precision."""

import numpy as np

from gar_interfaces import Array

ROUNDING = 2.0**-22
"""The relative error left by a few operations in single precision."""
_LARGEST = float(np.finfo(np.float32).max)


def unrounded(values: Array, *originals: Array) -> Array:
    """`values`, with an original in place of each that is its nearest single-precision number."""
    for original in originals:
        single = np.clip(original, -_LARGEST, _LARGEST).astype(np.float32)
        values = np.where(values == single, original, values)
    return values


def digits_to_tell(value: float, *others: float) -> int:
    """The significant digits, six or more, at which a value reads unlike any of the others."""
    for digits in range(6, 17):
        if all(f"{value:.{digits}g}" != f"{other:.{digits}g}" for other in others):
            return digits
    return 17
