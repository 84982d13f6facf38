"""Landlab's `Vegetation` on its own bucket and on `gar`: `python -m examples.landlab_vegetation`.

Grass, shrubs and trees grow for four years of made-up weather.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from landlab import RasterModelGrid
from landlab.components import SoilMoisture, Vegetation
from matplotlib.figure import Figure

from gar_component.hosts.landlab import SoilWater
from gar_interfaces import Array
from host_example.weather import YEAR, daily_weather

CASE = {
    "layers": [{"thickness": "150 cm", "texture": "loam"}],  # as porous as the bucket's soil
    "initial": {"water_content": 0.15},
    "storms": {"duration": "3 h"},
}
TYPES = ("grass", "shrub", "tree")
SERIES = {
    "soil_moisture__saturation_fraction": "Root-zone saturation",
    "vegetation__live_biomass": "Live biomass (g/m²)",
}
TOTALS = {
    "surface__evapotranspiration": "ET",
    "surface__runoff": "runoff",
    "soil_moisture__root_zone_leakage": "leakage",
}


def make_grid() -> Any:
    """Nine cells with the fields that the soil and `Vegetation` need from each other to start."""
    grid = RasterModelGrid((5, 5))
    grid.at_cell["vegetation__plant_functional_type"] = np.arange(9) % len(TYPES)
    for name in (
        "rainfall__daily_depth",
        "surface__potential_evapotranspiration_rate",
        "surface__potential_evapotranspiration_30day_mean",
        "vegetation__cover_fraction",
        "vegetation__live_leaf_area_index",
    ):
        grid.add_zeros(name, at="cell")
    grid.add_full("soil_moisture__initial_saturation_fraction", 0.15 / 0.43, at="cell")
    return grid


def simulate(make_soil: Callable[[Any], Any], years: int) -> dict[str, Array]:
    """Fields as (days, cells)."""
    grid, (rain, demand) = make_grid(), daily_weather(years)
    soil, fields = make_soil(grid), grid.at_cell
    vegetation = Vegetation(grid, PETthreshold_switch=1)
    record: dict[str, list[Array]] = {name: [] for name in SERIES | TOTALS}
    for day in range(len(rain)):
        fields["rainfall__daily_depth"][:] = rain[day]
        fields["surface__potential_evapotranspiration_rate"][:] = demand[day]
        month = demand[max(day - 29, 0) : day + 1]
        fields["surface__potential_evapotranspiration_30day_mean"][:] = month.mean()
        soil.update()
        vegetation.update()
        for name, values in record.items():
            values.append(fields[name].copy())
    return {name: np.array(values) for name, values in record.items()}


def main(plot: Path = Path("landlab.png"), years: int = 4) -> None:
    soils = {"gar": lambda grid: SoilWater(grid, CASE), "bucket": SoilMoisture}
    figure = Figure(figsize=(11, 5), layout="constrained")
    panels = figure.subplots(len(SERIES), len(TYPES), sharex=True, sharey="row")
    print(f"{'mm a year':14}", *(f"{name:>8}" for name in TOTALS.values()))
    for model, make_soil in soils.items():
        record = simulate(make_soil, years)
        for cell, kind in enumerate(TYPES):
            totals = (record[name][:, cell].sum() / years for name in TOTALS)
            print(f"{model:7}{kind:7}", *(f"{total:8.0f}" for total in totals))
            for axes, name in zip(panels[:, cell], SERIES, strict=True):
                axes.plot(np.arange(years * YEAR) / YEAR, record[name][:, cell], lw=1, label=model)
                axes.set(xlabel="Year", ylabel=SERIES[name])
                axes.label_outer()
            panels[0, cell].set_title(kind)
    panels[0, -1].legend(frameon=False)
    figure.savefig(plot)
    print(f"Wrote {plot}")


if __name__ == "__main__":
    main()
