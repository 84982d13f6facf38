"""The CSDMS Basic Model Interface, version 2.0, over the component."""

from gar_component.bmi.model import SoilWaterBmi

__all__ = ["SoilWaterBmi"]
