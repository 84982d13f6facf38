"""Winter wheat in southern Spain, on PCSE's bucket and on `gar`: `python -m examples.wofost`.

The crop and the weather are those of PCSE's demonstration database.
"""

import contextlib
import sqlite3
from pathlib import Path
from typing import Any

import pcse
from matplotlib.figure import Figure
from pcse.base import ParameterProvider
from pcse.models import Wofost72_WLP_CWB
from pcse.settings import settings
from pcse.start_wofost import namedtuple_factory
from pcse.tests import db_input

from gar_component import SoilWaterComponent
from gar_component.hosts.pcse import wofost

DEPTH_CM = 120
CASE = {
    "layers": [{"thickness": f"{DEPTH_CM} cm", "texture": "silt loam"}],
    "initial": {"water_content": "field-capacity"},
    "storms": {"duration": "4 h"},
}
TOTALS = {"RAINT": "rain", "TSR": "runoff", "EVST": "evaporation", "WTRAT": "transpiration"}
TOTALS |= {"LOSST": "drainage"}


def inputs(grid: int = 31031, crop: int = 1, year: int = 2000) -> tuple[Any, Any, Any]:
    """Parameters, weather and management. The bucket gets the soil and the start of `CASE`."""
    with contextlib.closing(sqlite3.connect(Path(settings.PCSE_USER_HOME, "pcse.db"))) as database:
        database.row_factory = namedtuple_factory
        parameters = ParameterProvider(
            sitedata=db_input.fetch_sitedata(database, grid, year),
            cropdata=db_input.fetch_cropdata(database, grid, year, crop),
            soildata=db_input.fetch_soildata(database, grid),
        )
        weather = db_input.GridWeatherDataProvider(database, grid_no=grid)
        management = db_input.AgroManagementDataProvider(database, grid, crop, year)
    soil = SoilWaterComponent()
    soil.initialize(CASE)
    names = "wilting_point", "field_capacity", "saturated_water_content"
    wilting, moist, full = (soil.get_value(name).item().magnitude for name in names)
    parameters.update(SMW=wilting, SMFCF=moist, SM0=full, RDMSOL=DEPTH_CM)
    parameters.update(SMLIM=moist, WAV=(moist - wilting) * DEPTH_CM)
    return parameters, weather, management


def main(plot: Path = Path("wofost.png")) -> None:
    models = {"gar": wofost(*inputs(), CASE), "bucket": Wofost72_WLP_CWB(*inputs())}
    figure = Figure(figsize=(8, 6), layout="constrained")
    panels = dict(zip(("SM", "LAI", "TWSO"), figure.subplots(3, sharex=True), strict=True))
    print(f"PCSE {pcse.__version__}; water in mm, and yield in kg/ha.")
    print(f"{'':8}", *(f"{name:>13}" for name in [*TOTALS.values(), "yield"]))
    for name, model in models.items():
        model.run_till_terminate()
        days, totals = model.get_output(), model.get_terminal_output()
        row = [10 * totals[key] for key in TOTALS] + [model.get_summary_output()[0]["TWSO"]]
        print(f"{name:8}", *(f"{value:13.0f}" for value in row))
        for key, axes in panels.items():
            axes.plot([day["day"] for day in days], [day[key] for day in days], label=name)
    for axes, label in zip(
        panels.values(), ("Root-zone θ", "Leaf area index", "Grain (kg/ha)"), strict=True
    ):
        axes.set_ylabel(label)
    panels["SM"].legend(frameon=False)
    figure.savefig(plot)
    print(f"Wrote {plot}")


if __name__ == "__main__":
    main()
