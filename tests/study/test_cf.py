"""What the CF conventions ask of a NetCDF file of results."""

from pathlib import Path

import netCDF4
import pytest
import xarray as xr
from helpers import case

from gar_component import run, save_case
from gar_component.cli.commands import main

pytestmark = pytest.mark.usefixtures("folder")


def test_coordinates_and_methods_follow_the_conventions():
    rows = "".join(f"2021-06-{day:02},0,6\n" for day in range(1, 9))
    Path("weather.csv").write_text("time,rain_mm,potential_transpiration_mm\n" + rows)
    output = {"interval": "8 day", "probes": ["50 cm", "5 cm", "20 cm"]}
    output["variables"] = ["water_stress", "plant_stress"]
    plants = [{"type": "shrub"}, {"type": "grass"}]
    given = case(roots=None, plants=plants, output=output, forcing={"file": "weather.csv"})
    save_case(given, "case.toml")
    assert main(["run", "case.toml", "--out", "out.nc"]) == 0

    with netCDF4.Dataset("out.nc") as file:
        for name in file.dimensions.keys() & file.variables.keys():
            assert file[name].dtype == float and sorted(file[name][:]) == list(file[name][:])
        assert (file["probe"].positive, file["plant_stress"].coordinates) == ("down", "plant")
        for name in output["variables"]:
            assert file[name].cell_methods == "time: mean (weighted by demand)"
    written, table = xr.load_dataset("out.nc").set_xindex("plant"), run(given)
    for cm in (5, 20, 50):
        assert written["probe_water_content"].sel(probe=cm / 100) == table[f"theta_{cm}cm"].item()
    assert written["plant_stress"].sel(plant="grass") == table["plant_stress_grass"].item()
    days = run(given | {"output": output | {"interval": None}})
    assert written["water_stress"].item() == pytest.approx(days["water_stress"].mean(), abs=1e-3)
