"""A case's `[snow]` table to the pack at the start."""

import numpy as np

from gar_component.config.sections import Case
from gar_component.config.values import read_number
from gar_component.surface.snow import Snowpack

_THRESHOLD = ("degC", -10.0, 10.0, "a temperature from -10 to 10 degC")
_RANGES = {
    "snow_temperature": _THRESHOLD,
    "melt_temperature": _THRESHOLD,
    "melt_factor": ("m/s/K", 0.0, 0.1 / 86400.0, "0 to 100 mm/day/K"),
    "initial": ("m", 0.0, 100.0, "a depth of water from 0 to 100 m"),
}


def read_snow(case: Case) -> Snowpack | None:
    """None if the case has no snow."""
    if case.snow is None:
        return None
    values = {
        key: read_number(getattr(case.snow, key), *limits, case.columns, f"snow.{key}")
        for key, limits in _RANGES.items()
    }
    nothing = np.zeros(case.columns)
    return Snowpack(depth=values.pop("initial"), fallen=nothing, melted=nothing, **values)
