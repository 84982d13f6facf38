"""The daily buckets of PCSE and Landlab, each timed alone, without the rest of its host."""

import datetime
import time
import types

import numpy as np
from landlab import RasterModelGrid
from landlab.components import SoilMoisture
from pcse.base import VariableKiosk
from pcse.soil.classic_waterbalance import WaterbalanceFD

from benchmarks.plots import draw_day
from benchmarks.years import Losses, Result, Year
from gar_component.soil.curves import FIELD_CAPACITY_HEAD, WILTING_HEAD, water_content_at
from gar_interfaces import Array

_TODAY = datetime.date(2025, 1, 1)


def run_pcse(year: Year) -> Result:
    """`WaterbalanceFD` on the year's daily totals [cm], with the profile's mean soil.

    In place of a crop, transpiration falls linearly over the drier half of the available water.
    """
    site = year.site
    depth = 100 * site.edges[0, -1]

    def mean(water_content: Array) -> float:
        return float(np.average(water_content[0], weights=site.thickness[0]))

    wilting, capacity = (
        mean(water_content_at(site.curves, np.array(head)))
        for head in (WILTING_HEAD, FIELD_CAPACITY_HEAD)
    )
    initial = max(mean(site.initial_water_content), wilting)
    ks = [8.64e6 * float(curve.ks[0]) for curve in site.curves]
    soil = {"SMW": wilting, "SMFCF": capacity, "SM0": mean(site.theta_s), "CRAIRC": 0.05}
    soil |= {"SOPE": ks[0], "KSUB": min(ks), "RDMSOL": depth, "SSMAX": 100 * site.max_ponding[0]}
    soil |= {
        "SMLIM": initial,
        "WAV": (initial - wilting) * depth,
        "SSI": 0,
        "IFUNRN": 0,
        "NOTINF": 0,
    }
    kiosk, crop = VariableKiosk(), id(year)
    for name in ("TRA", "EVWMX", "EVSMX", "RD"):
        kiosk.register_variable(crop, name, type="R", publish=True)
    kiosk.set_variable(
        crop, "RD", depth / 2 if site.roots is None else min(100 * site.roots.depth[0], 0.9 * depth)
    )
    bucket = WaterbalanceFD(_TODAY, kiosk, soil)

    series = ("precipitation", "potential_evaporation", "potential_transpiration")
    days = zip(
        *((100 * year.depths(n)).reshape(-1, 24).sum(axis=1).tolist() for n in series), strict=True
    )
    start = time.perf_counter()
    for rain, evaporation, transpiration in days:
        met = min(max(2 * (bucket.states.SM - wilting) / (capacity - wilting), 0.0), 1.0)
        kiosk.set_variable(crop, "TRA", met * transpiration)
        kiosk.set_variable(crop, "EVWMX", evaporation)
        kiosk.set_variable(crop, "EVSMX", evaporation)
        bucket.calc_rates(_TODAY, types.SimpleNamespace(RAIN=rain))
        bucket.integrate(_TODAY, 1.0)
    seconds, total = time.perf_counter() - start, bucket.states
    evapotranspiration = total.WTRAT + total.EVST + total.EVWT
    return Result(seconds, Losses(total.TSR / 100, evapotranspiration / 100, total.LOSST / 100))


def step_landlab(side: int, days: int) -> float:
    """Seconds a cell-day of `SoilMoisture.update` on a square of grass, shrubs and trees."""
    grid, random = RasterModelGrid((side + 2, side + 2)), np.random.default_rng(1)
    cells, fields = side * side, grid.at_cell
    fields["vegetation__plant_functional_type"] = random.integers(3, size=cells)
    fields["vegetation__cover_fraction"] = np.full(cells, 0.7)
    fields["vegetation__live_leaf_area_index"] = np.full(cells, 2.0)
    fields["soil_moisture__initial_saturation_fraction"] = np.full(cells, 0.5)
    rain = grid.add_zeros("rainfall__daily_depth", at="cell")
    demand = grid.add_zeros("surface__potential_evapotranspiration_rate", at="cell")
    bucket, elapsed = SoilMoisture(grid), 0.0
    for _ in range(days):
        rain[:], demand[:] = draw_day(random, cells)
        start = time.perf_counter()
        bucket.update()
        elapsed += time.perf_counter() - start
    return elapsed / (days * cells)
