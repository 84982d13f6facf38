"""Gridded weather as reanalyses and climate models write it."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import case

from gar_component import InputError
from gar_component.cli.commands import main
from gar_component.grid import run_grid
from gar_component.readers.gridded import open_file

pytest.importorskip("dask")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
GIVEN = {"method": "given", "cover": 1.0}
HARGREAVES = {"method": "hargreaves", "cover": 1.0}


def weather(times=None, **series):
    """Each is (values, units, further attributes), alike in two cells."""
    rows = max(np.size(values) for values, *_ in series.values())
    times = xr.date_range("2021-06-01", periods=rows) if times is None else times
    variables = {
        name: (
            ("time", "lat"),
            np.outer(np.broadcast_to(v, len(times)), [1.0, 1.0]),
            {"units": u} | dict(*more),
        )
        for name, (v, u, *more) in series.items()
    }
    return xr.Dataset(variables, {"time": times, "lat": [40.0, 41.0], "lon": 150.0})


def results(given, demand=GIVEN, **tables):
    soil = case(evapotranspiration=demand, storms={"duration": "2 h"}) | tables
    return run_grid(soil, given).compute()


def first(given, name, *arguments, **tables):
    return results(given, *arguments, **tables)[name].isel(lat=0).to_numpy()


WARM = {"tasmin": (285.0, "K"), "tasmax": (297.0, "K")}


def test_noise_below_zero_is_none():
    with pytest.warns(UserWarning, match="a little below zero"):
        rain = first(weather(pr=([2e-5, -2e-10], "kg m-2 s-1"), pet=(1, "mm")), "precipitation")
    assert rain == pytest.approx([1.728, 0])


@pytest.mark.parametrize(
    ("rain", "words"),
    [
        (([0, 12], "m"), 'lat = 40.0: precipitation at 2021-06-02 is "12".*ever been measured'),
        (([0, -1], "mm"), 'is "-1"'),
        (([0, np.inf], "mm"), 'is "inf"'),
        (([0, 9999, 0], "mm"), "missing in 1 row: 2021-06-02"),
    ],
)
def test_a_grid_keeps_the_rules_of_a_table(rain, words):
    with pytest.raises(InputError, match=words):
        results(weather(pr=rain, pet=(1, "mm")))


def test_a_cell_of_nothing_but_a_code_is_left_out():
    given = weather(pr=([3, 1], "mm"), pet=(1, "mm"))
    given["pr"][:, 1] = -9999
    np.testing.assert_allclose(
        results(given)["precipitation"].sum("time", skipna=False), [4, np.nan]
    )


def test_era5_lands_totals_are_refused_until_they_are_undone():
    hourly = np.zeros((3, 24))  # ending at 01:00 to 24:00
    hourly[:, 5], hourly[1, 0] = [1e-3, 2e-3, 3e-3], 4e-3  # the second restart shows no drop
    hours = xr.date_range("2021-06-01 01:00", periods=72, freq="h")
    totals = np.cumsum(hourly, axis=1).ravel(), "m", {"GRIB_stepType": "accum"}
    given = weather(hours, tp=totals, pet=(0.1, "mm"))
    with pytest.raises(InputError, match=r"running total.*precipitation.accumulated"):
        results(given)
    undone = results(given, forcing={"precipitation": {"column": "tp", "accumulated": True}})
    np.testing.assert_allclose(undone["precipitation"][:, 0], 1e3 * hourly.ravel(), atol=1e-9)
    assert (undone["time"] == hours).all()


def test_era5s_hourly_depths_end_at_their_stamps():
    hours = xr.date_range("2021-06-01 01:00", periods=4, freq="h")
    given = weather(hours, tp=([0, 2e-3, 1e-3, 0], "m", {"GRIB_stepType": "accum"}), pet=(0, "mm"))
    assert results(given)["precipitation"].sel(time=hours[1], lat=40) == pytest.approx(2)


@pytest.mark.parametrize("size", [1.0, 0.05])
def test_a_demand_that_is_counted_downward_needs_its_sign_turned(size):
    given = weather(tp=(0, "m"), pev=(size * np.array([-2e-3, -3e-3, 1.5e-3]), "m"))
    with pytest.raises(InputError, match="scale = -1"):
        results(given)
    turned = {"potential_evapotranspiration": {"column": "pev", "scale": -1}}
    with pytest.warns(UserWarning, match="dew"):
        assert first(given, "transpiration", forcing=turned) == pytest.approx(
            size * np.array([2, 3, 0]), 0.01
        )


def test_daymets_radiation_is_a_mean_over_daylight():
    demand = {"method": "fao-56", "cover": 1.0, "wind_speed": "2 m/s", "elevation": "100 m"}
    air = WARM | {"prcp": ([0, 0], "mm/day"), "vp": (900, "Pa")}
    srad = 400, "W/m2", {"long_name": "daylight average incident shortwave radiation"}
    right = first(weather(**air, srad=(200, "W/m2")), "transpiration", demand)
    seen = first(weather(**air, srad=srad, dayl=(43200, "s")), "transpiration", demand)
    assert seen == pytest.approx(right)
    with pytest.raises(InputError, match="srad is a mean over the hours of daylight"):
        results(weather(**air, srad=srad), demand)


@pytest.mark.parametrize(("srad", "dayl"), [(400, -9999), (-9999, 43200)])
def test_an_undeclared_code_in_daymets_radiation_or_daylight_is_a_gap(srad, dayl):
    demand = {"method": "fao-56", "cover": 1.0, "wind_speed": "2 m/s", "elevation": "100 m"}
    air = WARM | {"prcp": (0, "mm/day"), "vp": (900, "Pa")}
    given = weather(**air, srad=([400, srad, 400], "W/m2"), dayl=([43200, dayl, 43200], "s"))
    with pytest.raises(InputError, match=r"solar_radiation.*2021-06-02"):
        results(given, demand)


def test_a_single_cell_keeps_its_place():
    hours = xr.date_range("2021-06-01", periods=24, freq="h")
    given = weather(hours, pr=(0, "mm"), **WARM)
    whole, cell = results(given, HARGREAVES), results(given.sel(lat=41.0), HARGREAVES)
    xr.testing.assert_equal(cell["transpiration"], whole["transpiration"].sel(lat=41.0))
    assert cell["transpiration"][2] > 0 == cell["transpiration"][14]  # noon at 150 degrees east
    assert "grid_mapping" not in cell["transpiration"].encoding


def test_swapped_extremes_are_counted_in_each_cell():
    given = weather(pr=([0, 0, 0], "mm"), **WARM)
    given["tasmin"][1:, 1] = 298.0
    with pytest.raises(InputError, match=r"lat = 41.0.*swap_extremes"):
        results(given, HARGREAVES)
    with pytest.warns(UserWarning, match="swapped"):
        repaired = results(given, HARGREAVES, forcing={"swap_extremes": True})
    assert repaired["swapped_rows"].values.tolist() == [0, 2]


def model_days(calendar, year, days):
    return xr.date_range(f"{year:04}-01-01", periods=days, calendar=calendar, use_cftime=True)


@pytest.mark.parametrize(
    ("calendar", "year", "length", "february"),
    [
        ("360_day", 1, 360, 30),
        ("noleap", 2096, 365, 28),
        ("all_leap", 1850, 366, 29),
        ("standard", 2298, 365, 28),
    ],
)
def test_a_models_calendar_keeps_its_months_and_its_seasons(calendar, year, length, february):
    years = 2 if calendar == "standard" else 12
    given = weather(model_days(calendar, year, years * length), pr=(1, "mm"), **WARM)
    tables = {
        "season": {"leaf_area_index": [0, 0, 0, 1, 3, 3, 3, 1, 0, 0, 0, 0]},
        "output": {"interval": "1 month", "variables": ["potential_transpiration"]},
    }
    found = results(given, {"method": "hargreaves"}, **tables).isel(lat=0)
    assert found["time"].dt.calendar == calendar and (found["time"].dt.day == 1).all()
    assert found["precipitation"][[1, -11]].values == pytest.approx([february] * 2)
    demand = found["potential_transpiration"].to_numpy().reshape(years, 12)
    np.testing.assert_allclose(demand[-1], demand[0])
    assert demand[-1].argmax() == 5 and demand[-1, 0] == 0


def test_storms_and_irrigation_keep_a_models_dates():
    times = model_days("360_day", 2001, 360 * 7)
    rain = np.where((times.month == 7) & (times.day == 15), 60.0, 0.0)
    months = [10.0] * 6 + [0.1] + [10.0] * 5
    tables = {
        "storms": {"duration": "2 h", "monthly_factor": months},
        "irrigation": {"events": [{"date": "2007-03-01", "amount": "5 mm", "duration": "1 h"}]},
    }
    found = results(weather(times, pr=(rain, "mm"), pet=(2, "mm")), **tables).isel(lat=0)
    assert (found["runoff"][rain > 0] > 20).all()
    assert np.flatnonzero(found["irrigation"]).tolist() == [360 * 6 + 60]
    tables["irrigation"]["events"][0]["date"] = "2007-03-31"
    with pytest.raises(InputError, match="360_day calendar"):
        results(weather(times, pr=(rain, "mm"), pet=(2, "mm")), **tables)


def test_bounds_left_in_another_calendar_are_refused():
    times = model_days("360_day", 2001, 4)
    given = weather(times[:3], pr=(1, "mm"), pet=(1, "mm"))
    given["edges"] = ("time", "two"), np.stack([times[:3], times[1:]], axis=1)
    given["time"].attrs["bounds"] = "edges"
    assert first(given, "precipitation") == pytest.approx([1, 1, 1])
    with pytest.raises(InputError, match="edges is not in the calendar of time; drop it"):
        results(given.convert_calendar("standard", align_on="date"))


@pytest.mark.parametrize(("calendar", "year"), [("360_day", 2099), ("standard", 2299)])
def test_files_of_years_and_of_series_run_as_one(tmp_path, monkeypatch, capsys, calendar, year):
    monkeypatch.chdir(tmp_path)
    given, files = weather(model_days(calendar, year, 400), pr=(1, "mm"), pet=(1, "mm")), []
    for name in given:
        for label, part in given[[name]].groupby("time.year"):
            part.to_netcdf(files.append(f"{name}{label}.nc") or files[-1])
    Path("case.toml").write_text(
        f'layers = [{{ thickness = "1 m", texture = "loam" }}]\ninitial.head = "-3 m"\n'
        f'roots.depth = "1 m"\nstorms.duration = "2 h"\nforcing.file = {files[::-1]}\n'
        'evapotranspiration = { method = "given", cover = 1.0 }'
    )
    assert main(["run", "case.toml", "--out", "out.nc"]) == 0
    printed = capsys.readouterr().out
    assert f"{year}-01-01 to {year + 1}-02-" in printed and "400.00 mm" in printed
    with xr.open_dataset("out.nc", decode_times=xr.coders.CFDatetimeCoder(use_cftime=True)) as out:
        assert (out["time_bounds"][:, 0].values == given["time"].values).all()


GRIDMET = {
    # by its label: the name in a yearly file, that on the data server, the value and the units
    "pr": ("precipitation_amount", "precipitation_amount", 2.0, "mm"),
    "tmmn": ("air_temperature", "daily_minimum_temperature", 285.0, "K"),
    "tmmx": ("air_temperature", "daily_maximum_temperature", 297.0, "K"),
    "rmin": ("relative_humidity", "daily_minimum_relative_humidity", 30.0, "%"),
    "rmax": ("relative_humidity", "daily_maximum_relative_humidity", 90.0, "%"),
    "srad": (
        "surface_downwelling_shortwave_flux_in_air",
        "daily_mean_shortwave_radiation_at_surface",
        120.0,
        "W m-2",
    ),
    "vs": ("wind_speed", "daily_mean_wind_speed", 3.0, "m/s"),
    "vpd": ("mean_vapor_pressure_deficit", "daily_mean_vapor_pressure_deficit", 1.0, "kPa"),
    "pet": (
        "potential_evapotranspiration",
        "daily_mean_reference_evapotranspiration_grass",
        4,
        "mm",
    ),
    "etr": (
        "potential_evapotranspiration",
        "daily_mean_reference_evapotranspiration_alfalfa",
        6,
        "mm",
    ),
}
NEW_YEAR = xr.date_range("2020-12-30", periods=4)
FAO = {"method": "fao-56", "cover": 1.0, "elevation": "0 m", "wind_height": "10 m"}


def gridmet_files(folder, codes):
    """One for each label and year. Their latitudes differ in the last digits."""
    for code in codes:
        name, _, value, units = GRIDMET[code]
        labels = {"long_name": code, "standard_name": code, "grid_mapping": "crs"}
        given = weather(NEW_YEAR, **{name: (value, units, labels)}).rename(time="day")
        given["crs"] = "crs", [3], {"grid_mapping_name": "latitude_longitude"}
        for year, part in given.groupby("day.year"):
            part = part.assign_coords(lat=part["lat"] + 1e-13 * (year - 2020))
            part.to_netcdf(folder / f"{code}_{year}.nc")
    return sorted(folder.iterdir())


@pytest.mark.parametrize("demand", [GIVEN, FAO])
def test_gridmets_files_and_its_servers_names_are_understood(tmp_path, demand):
    plain = {"pr": "pr", "tmmn": "tasmin", "tmmx": "tasmax", "srad": "rsds", "vs": "sfcWind"}
    plain |= {"vpd": "vapour_pressure_deficit", "pet": "pet"}
    known = weather(NEW_YEAR, **{name: GRIDMET[code][2:] for code, name in plain.items()})
    served = weather(NEW_YEAR, **{row[1]: row[2:] for row in GRIDMET.values()})
    expected = first(known, "potential_transpiration", demand)
    for given in (served, gridmet_files(tmp_path, GRIDMET)):
        assert first(given, "potential_transpiration", demand) == pytest.approx(expected)


@pytest.mark.filterwarnings("error:.*grid_mapping")
def test_a_servers_subset_may_name_a_projection_that_it_lacks(tmp_path):
    given = weather(NEW_YEAR, pr=(2.0, "mm", {"grid_mapping": "crs"}))
    given.to_netcdf(tmp_path / "subset.nc")
    assert (open_file(tmp_path / "subset.nc")["pr"] == 2.0).all()


def test_gridmets_maximum_alone_is_not_the_mean_temperature(tmp_path):
    with pytest.raises(InputError, match="min_temperature is not one known variable"):
        results(gridmet_files(tmp_path, ["pr", "tmmx"]), HARGREAVES)
