"""Soil water for vegetation models: Green-Ampt with Redistribution, fit for continuous runs."""

import importlib.metadata

from gar_component.component import SoilWaterComponent
from gar_component.config.save import save_case
from gar_component.plants.demand import canopy_demand
from gar_component.starter import init_case
from gar_component.study.fitting import Fit, fit
from gar_component.study.frame import run
from gar_component.study.irrigation import IrrigationPlan, plan_irrigation
from gar_component.study.plot import plot_results
from gar_component.study.spin_up import SpinUp
from gar_component.weather.reference_et import extraterrestrial_radiation, hargreaves
from gar_component.weather.storm_fit import estimate_storm_duration
from gar_interfaces import (
    GarError,
    InputError,
    SchemeError,
    SchemeWarning,
    StateError,
    StormWarning,
)

__version__ = importlib.metadata.version("gar-component")
__all__ = [
    "Fit",
    "GarError",
    "InputError",
    "IrrigationPlan",
    "SchemeError",
    "SchemeWarning",
    "SoilWaterComponent",
    "SpinUp",
    "StateError",
    "StormWarning",
    "canopy_demand",
    "estimate_storm_duration",
    "extraterrestrial_radiation",
    "fit",
    "hargreaves",
    "init_case",
    "plan_irrigation",
    "plot_results",
    "run",
    "save_case",
]
