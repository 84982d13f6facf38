"""Humidity and latitudes that the rest of the weather contradicts."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import case

from gar_component import SoilWaterComponent, init_case, run
from gar_component.cli.commands import main
from gar_component.grid import run_grid

pytestmark = [
    pytest.mark.filterwarnings("error:.*(latitude is|impossibly)"),
    pytest.mark.usefixtures("folder"),
]
DAYS = pd.date_range("2021-01-01", "2021-12-31", name="time")
SUMMER = np.cos(2 * np.pi * (DAYS.day_of_year.to_numpy() - 195) / 365)
NORTH = pd.DataFrame({"rain_mm": 2.0, "tmin_C": 8 + 9 * SUMMER, "tmax_C": 18 + 9 * SUMMER}, DAYS)
MILD = pd.DataFrame(
    {"rain_mm": 2.0, "tmin_C": 19.0, "tmax_C": 29.0, "rs (MJ/m^2)": 18.0}, DAYS[170:180]
)
DEMAND = {"method": "hargreaves", "cover": 0.5}
FAO = {"method": "fao-56", "elevation": "50 m", "wind_speed": "2 m/s"}


def site(latitude, **keys):
    return case() | {"evapotranspiration": DEMAND | {"latitude": f"{latitude} degree"} | keys}


@pytest.mark.parametrize(
    ("heading", "sound", "odd"),
    [
        ("vp_kPa", 2.2, 0),
        ("vp_kPa", 2.2, 9),
        ("rh (%)", 60, 0),
        ("rh (%)", 5, 0.6),
        ("tdew_C", 15, 59),
        ("vapour_pressure_deficit_kPa", 1.2, 12),
    ],
)
def test_impossible_humidity_is_dated(heading, sound, odd):
    weather = MILD.assign(**{heading: [sound] * 7 + [odd] * 3})
    with pytest.warns(UserWarning, match="impossibly dry or wet in 3 rows: 2021-06-27 to"):
        run(site(25, **FAO), weather)


def test_a_vapour_pressure_may_round_to_zero_in_deep_frost():
    results = run(site(60, **FAO), MILD.assign(tmin_C=-45, tmax_C=-35, vp_hPa=0))
    assert len(results) == 10


@pytest.mark.parametrize("latitude", [45, -10])
def test_a_latitude_that_fits_or_is_tropical_is_not_questioned(latitude):
    assert len(run(site(latitude), NORTH)) == 365


@pytest.mark.parametrize("way", ["run", "host", "init", "grid"])
def test_a_latitude_of_the_wrong_sign(way):
    NORTH.to_csv("north.csv")
    units = {"pr": "mm", "tasmin": "degC", "tasmax": "degC"}
    series = zip(units.items(), NORTH.to_numpy().T, strict=True)
    grid = xr.Dataset(
        {name: (("lat", "time"), [v, v], {"units": unit}) for (name, unit), v in series},
        {"time": DAYS, "lat": [45.0, -45.0]},
    )
    ways = {
        "run": lambda: run(site(-45), NORTH),
        "host": lambda: SoilWaterComponent().initialize(
            site(-45)
            | {"forcing": {"file": "north.csv"}, "initial": {"head": "-3 m", "spin_up": True}}
        ),
        "init": lambda: init_case(weather=NORTH, latitude="-45 degree"),
        "grid": lambda: run_grid(case() | {"evapotranspiration": DEMAND}, grid).compute(),
    }
    with pytest.warns(UserWarning, match="latitude is -45 degree, but min_temperature is low"):
        ways[way]()


def test_a_few_days_of_radiation_show_a_wrong_latitude():
    with pytest.warns(UserWarning, match="more than reaches the top of the air"):
        run(site(-50, **FAO), MILD.assign(vp_kPa=2.0))


def test_gar_weather_questions_the_files_own_latitude(capsys):
    table = NORTH.set_axis(["daily_rain", "min_temp", "max_temp"], axis=1)
    table.assign(daily_rain_source=0, vp=0, latitude=-45).to_csv(
        "silo.csv", index_label="YYYY-MM-DD"
    )
    with warnings.catch_warnings(action="always"):
        assert main(["weather", "silo.csv"]) == 0
    told = capsys.readouterr().err
    assert "latitude is -45 degree" in told
    assert "vapour_pressure makes the air" in told
