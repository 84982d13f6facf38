"""The daily loop: the host sets rain and demand, and the soil says what was met.

Plots lie in slopes, and a plot's runoff joins the same storm on the next plot down. So that one
call can step them all, each plot runs a day behind the one above it.
"""

from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np
import pint

from gar_component import SoilWaterComponent
from gar_interfaces import Array
from host_example import plants
from host_example.weather import YEAR
from host_example.wetting import Wetting

Q: Any = pint.Quantity
MM, MM_A_DAY, DAY = pint.Unit("mm"), pint.Unit("mm/day"), Q(1, "day")  # made once, for speed

TEXTURES = ("sandy loam", "loam", "silt loam", "sandy clay loam")  # slopes take them in turn
PLOTS_IN_SLOPE = 10
LOSSES = ("interception", "evaporation", "grass", "shrub", "drainage", "runoff")


@attrs.frozen
class Year:
    """A year on each plot, as (plots,) in mm."""

    water: dict[str, Array]
    """Rain, run-on and `LOSSES`, by the host's own books."""
    stored: Array
    """The gain in the soil and on it, by the soil's."""
    cover: Array
    """(kinds, plots): the year's mean."""
    wetted: Array
    """The depth [m] of its rain's deepest front, or NaN. A front that outlasts it adds to this."""

    def imbalance(self) -> Array:
        """What the host's books and the soil's disagree by."""
        supplied = self.water["rain"] + self.water["run-on"]
        return supplied - sum(self.water[name] for name in LOSSES) - self.stored


class Landscape:
    """Slopes of plots, each numbered from its top."""

    def __init__(self, slopes: int, scheme: str = "gar") -> None:
        plots = slopes * PLOTS_IN_SLOPE
        self.place = np.arange(plots) % PLOTS_IN_SLOPE
        self.sunshine = np.linspace(0.85, 1.15, slopes).repeat(PLOTS_IN_SLOPE)  # by aspect
        textures = np.resize(TEXTURES, slopes).repeat(PLOTS_IN_SLOPE)
        self.soil = SoilWaterComponent()
        self.soil.initialize(
            {
                "scheme": scheme,
                "columns": plots,
                "layers": [
                    {"thickness": f"{cm} cm", "texture": textures} for cm in plants.LAYERS_CM
                ],
                "initial": {"head": "-10 m"},
                "surface": {"max_ponding": "2 mm"},
                "storms": {"duration": "2.5 h"},
            }
        )
        span = self.soil.get_value("field_capacity") - self.soil.get_value("wilting_point")
        self.full_store = (span * self.soil.get_value("layer_thickness")).m_as(MM)
        self.plants = plants.Plants(np.outer([100.0, 300.0], np.ones(plots)))
        self.wetting = Wetting(*self.fronts())

    def run(self, rain: Array, demand: Array) -> Iterator[Year]:
        """Whole years of daily rain and potential ET [mm]."""
        waiting = np.zeros(PLOTS_IN_SLOPE)  # the lower plots have no weather until their first day
        weather = np.array([np.r_[waiting, rain], np.r_[waiting, demand]])
        for first in range(0, len(rain), YEAR):
            held, cover = self.held(), np.zeros_like(self.plants.biomass)
            water = {name: np.zeros(len(held)) for name in ("rain", "run-on", *LOSSES)}
            wetted = self.wetting.begin_year()
            for day in range(first, first + YEAR):
                for name, depth in self.step(*weather[:, len(waiting) + day - self.place]).items():
                    water[name] += depth
                cover += self.plants.cover() / YEAR
                self.wetting.follow(*self.fronts())
            yield Year(water, self.held() - held, cover, wetted)

    def step(self, rain: Array, demand: Array) -> dict[str, Array]:
        """One day. Returns the water [mm] that came and went."""
        cover = self.plants.cover()
        covered = cover.sum(axis=0)
        demand = demand * self.sunshine
        caught = np.minimum(covered * np.minimum(rain, plants.CANOPY_STORE), demand)
        run_on = np.where(self.place > 0, np.roll(self.read("runoff"), 1), 0.0)
        demand = demand - caught  # wet leaves dry first
        asked = plants.ask(demand * cover, self.read("available_water") / self.full_store)

        self.soil.set_value("precipitation", Q(rain - caught + run_on, MM_A_DAY))
        self.soil.set_value("potential_evaporation", Q(demand * (1.0 - covered), MM_A_DAY))
        self.soil.set_value("root_uptake", Q(asked.sum(axis=0), MM_A_DAY))
        self.soil.update(DAY)

        got = plants.share(asked, self.read("uptake"))
        self.plants.grow(got, demand * cover)
        water = {name: self.read(name) for name in ("evaporation", "drainage", "runoff")}
        water |= dict(zip(plants.KINDS, got, strict=True))
        return water | {"rain": rain, "run-on": run_on, "interception": caught}

    def held(self) -> Array:
        """The water [mm] in the soil and on it."""
        return self.read("storage") + self.read("ponded_depth")

    def fronts(self) -> tuple[Array, Array]:
        """The depth [m] of each wetting front and the θ behind it, as (plots, slots)."""
        return self.soil.get_value("front_depth").m, self.soil.get_value("front_water_content").m

    def read(self, name: str) -> Array:
        """One of the soil's depths [mm]."""
        depth: Array = self.soil.get_value(name).m_as(MM)
        return depth
