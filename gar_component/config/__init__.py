"""A case as attrs objects, one for each table of the case file."""

from gar_component.config.sections import (
    Bmi,
    Bottom,
    Bounds,
    Case,
    Evapotranspiration,
    Forcing,
    Initial,
    Layer,
    Output,
    Plant,
    Roots,
    Season,
    Series,
    Storms,
    Surface,
)
from gar_component.processes.canopy import Canopy
from gar_component.processes.irrigation import Event, Irrigation
from gar_component.processes.litter import Litter
from gar_component.processes.seal import Seal
from gar_component.processes.snow import Snow

__all__ = [
    "Bmi",
    "Bottom",
    "Bounds",
    "Canopy",
    "Case",
    "Evapotranspiration",
    "Event",
    "Forcing",
    "Initial",
    "Irrigation",
    "Layer",
    "Litter",
    "Output",
    "Plant",
    "Roots",
    "Seal",
    "Season",
    "Series",
    "Snow",
    "Storms",
    "Surface",
]
