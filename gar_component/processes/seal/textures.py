"""The conductivity and the capillary drive of a bare surface, by its texture.

Both are those of version 2.3 of the Rangeland Hydrology and Erosion Model: Hernandez and others
(2017), "The Rangeland Hydrology and Erosion Model: a dynamic approach for predicting soil loss on
rangelands". The conductivity is multiplied by the 0.3 of Nearing and others (2011), which turns one
under a rainfall simulator into one under natural rain.
"""

import numpy as np

from gar_interfaces import Array

SURFACES = {
    # sand and clay [%] in the middle of the class, conductivity [mm/h], capillary drive [mm]
    "sand": (92, 3, 24.0, 50),
    "loamy sand": (82, 6, 10.0, 70),
    "sandy loam": (65, 10, 5.0, 130),
    "loam": (41, 18, 2.5, 110),
    "silt": (7, 6, 1.2, 200),
    "silt loam": (22, 13, 1.2, 200),
    "sandy clay loam": (60, 27, 0.8, 260),
    "clay loam": (32, 34, 0.5, 260),
    "silty clay loam": (10, 34, 0.4, 350),
    "sandy clay": (52, 42, 0.3, 300),
    "silty clay": (7, 47, 0.25, 380),
    "clay": (20, 60, 0.2, 410),
}
_NATURAL_RAIN = 0.3
_TABLE = np.array([*SURFACES.values()]) * [0.01, 0.01, _NATURAL_RAIN * 1e-3 / 3600.0, 1e-3]

SHARE_OF_KS = _NATURAL_RAIN * 0.2
"""Over the twelve classes, the model's conductivity is about a fifth of the soil's Ks."""


def of_class(index: Array) -> tuple[Array, Array]:
    """The conductivity [m/s] and the drive [m], by places in `SURFACES`."""
    rows = _TABLE[index.astype(int)]
    return rows[:, 2], rows[:, 3]


def of_fractions(sand: Array, clay: Array) -> tuple[Array, Array]:
    """The same, as geometric means of the classes by the inverse fourth power of their distance.

    So a map of texture shows no steps at the borders of the classes.
    """
    total, sums = np.zeros(len(sand)), np.zeros((2, len(sand)))
    for row in _TABLE:
        more_sand, more_clay = sand - row[0], clay - row[1]
        weight = 1.0 / np.square(more_sand**2 + more_clay**2 + (more_sand + more_clay) ** 2 + 1e-12)
        total, sums = total + weight, sums + weight * np.log(row[2:, None])
    conductivity, drive = np.exp(sums / total)
    return conductivity, drive
