"""`init_case`, at a site and on a grid."""

import logging
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import Q, mm, step, weather_year

from gar_component import InputError, SoilWaterComponent, init_case, run, save_case
from gar_component.cli.commands import main
from gar_component.grid import graph, run_grid

pytestmark = [pytest.mark.filterwarnings("ignore::UserWarning"), pytest.mark.usefixtures("folder")]
SITE = {"sand": "35 %", "clay": "25 %", "latitude": "45 degree"}
WEATHER = weather_year(45).drop(columns="pet_mm")
MEANS = WEATHER[["rain_mm"]].assign(
    tmean_C=WEATHER["tmin_C"] + 5, **{"rs (MJ/m2)": 12.0, "rh (%)": 60.0}
)
CELLS = {"lat": [45.0, -30.0], "lon": [7.0, 8.0, 9.0]}


def test_a_frame_gives_the_case_and_the_results_of_the_command():
    WEATHER.to_csv("w.csv")
    flags = ["--sand=35", "--clay=25", "--latitude=45", "--bulk-density=1.4", "--plants=tree"]
    assert main(["init", "--weather=w.csv", *flags]) == 0
    site = SITE | {"sand": 0.35, "clay": Q(250, "g/kg"), "bulk_density": "1.4 g/cm^3"}
    case = init_case(WEATHER, plants="tree", **site)
    assert case | {"forcing": {"file": "w.csv"}} == tomllib.loads(Path("case.toml").read_text())
    assert [layer["clay"] for layer in case["layers"]] == ["16.7 %", "28.6 %"]
    pd.testing.assert_frame_equal(run(case, WEATHER), run("case.toml"))


def test_a_case_keeps_its_files_in_another_folder(monkeypatch):
    WEATHER[:200].to_csv("a.csv")
    WEATHER[200:].to_csv("b.csv")
    case = init_case(["a.csv", Path("b.csv")], **SITE)
    monkeypatch.chdir("..")
    assert run(case)["precipitation_mm"].sum() == pytest.approx(WEATHER["rain_mm"].sum())


def test_a_host_runs_the_case():
    soil = SoilWaterComponent()
    soil.initialize(init_case(WEATHER[150:250], **SITE))
    step(soil, 24, transpiration=0.1)
    assert mm(soil, "transpiration") == pytest.approx(2.4)


@pytest.mark.parametrize(
    "series", [{"precipitation": {"column": "Regen", "units": "cm"}}, "precipitation=Regen:cm"]
)
def test_the_keywords_say_how_to_read_the_weather(series):
    weather = WEATHER.drop(columns="rain_mm").assign(Regen=WEATHER["rain_mm"].cumsum() / 10)
    weather.iloc[50, 0] = np.nan
    case = init_case(
        weather, series=series, accumulated=["precipitation"], fill="interpolate", **SITE
    )
    assert run(case, weather)["precipitation_mm"][1:].to_numpy() == pytest.approx(
        WEATHER["rain_mm"][1:].to_numpy(), abs=1e-9
    )


def test_the_assumptions_are_logged_and_a_series_passed_over_is_a_warning(caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("gar_component"), "disabled", False)  # by PCSE's import
    weather = WEATHER.assign(**{"rs (MJ/m2)": 12.0, "rh (%)": np.nan})
    passed_over = pytest.warns(UserWarning, match="Not used: .*, as relative_humidity is miss")
    with caplog.at_level(logging.INFO, "gar_component"), passed_over:
        case = init_case(weather, **SITE)
    assert f"Cover: {case['evapotranspiration']['cover']:.0%} at its peak" in caplog.text


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"sand": 35}, r"^sand is 35; give a share"),
        ({"clay": None}, r"^clay is None; give both sand and clay"),
        ({"latitude": 45}, r": latitude is 45, a bare number"),
        ({"latitude": None}, r": latitude is missing"),
        ({"elevation": "9 kg"}, r': elevation is "9 kg"'),
        ({"bulk_density": 1.4}, r"^bulk_density is 1.4, a bare number"),
        ({"plants": "gras"}, r'^plants is "gras"; did you mean "grass"'),
        ({"leaf_area": [1, 2]}, r"^leaf_area is \[1, 2\]"),
        ({"lattitude": "3 degree"}, r'^lattitude is an unknown key; did you mean "latitude"'),
        ({"weather": WEATHER.where(WEATHER > -1)}, r' set fill to "interpolate"'),
        ({"weather": WEATHER.rename(columns={"rain_mm": "x"})}, r'series=\{"precipitation": \{"co'),
        ({"weather": [1, 2]}, r"^weather is \"a list\""),
    ],
)
def test_an_error_names_the_keyword(changes, words):
    with pytest.raises(InputError, match=words):
        init_case(**{"weather": WEATHER} | SITE | changes)


@pytest.mark.parametrize(("more", "method"), [({}, "canopy"), ({"pet_mm": 3.0}, "given")])
def test_daily_means_with_radiation_give_demand_season_and_snow(more, method):
    case = init_case(weather := MEANS.assign(**more), **SITE)
    assert case["evapotranspiration"]["method"] == method
    months = run(case, weather).resample("MS").mean()
    assert months["transpiration_mm"].iloc[6] > 1 > 20 * months["transpiration_mm"].iloc[1]
    assert months["snow_mm"].iloc[0] > 5


def test_daily_means_alone_say_what_to_add():
    with pytest.warns(UserWarning, match="mean temperature with radiation"):
        assert "evapotranspiration" not in init_case(MEANS.iloc[:, :2], **SITE)


def as_map(values, units):
    return xr.DataArray(np.reshape(values, (2, 3)), CELLS, attrs={"units": units})


def on_grid(frame):
    """Wetter toward the east, and too warm for snow in the south."""
    wetter, warmer = xr.DataArray([0.2, 1, 3], dims="lon"), xr.DataArray([0, 15], dims="lat")
    given = xr.Dataset(frame.rename_axis("time"), CELLS)
    given["rain_mm"] = (given["rain_mm"] * wetter).assign_attrs(units="mm")
    for name in given:
        if name.endswith("_C"):
            given[name] = (given[name] + warmer).assign_attrs(units="degC")
        elif "(" in name:
            given[name].attrs["units"] = name.partition("(")[2][:-1]
    return given


MAPS = {
    "sand": as_map([100, 350, np.nan, 500, 700, 200], "g/kg"),
    "clay": as_map([30, 25, 20, 15, 10, 40], "%").isel(lat=[1, 0]),
    "bulk_density": as_map([1.2, 1.3, 1.4, 1.5, 1.6, 1.3], "g cm-3"),
    "elevation": as_map([0, 500, 1000, 1500, 2000, 2500], "m"),
}


@pytest.mark.parametrize("kind", ["extremes", "means in a file", "one station"])
def test_each_cell_gets_what_it_would_alone(kind, monkeypatch):
    pytest.importorskip("dask")
    monkeypatch.setattr(graph, "_MOST_COLUMNS", 2)
    weather = given = on_grid(WEATHER if kind == "extremes" else MEANS)
    if kind == "means in a file":
        given.rename({"rs (MJ/m2)": "rsds", "rh (%)": "hurs"}).to_netcdf(weather := "w.nc")
    station = MEANS.assign(rain_mm=MEANS["rain_mm"] / 3)
    weather = station if kind == "one station" else weather
    case = init_case(weather, **MAPS)
    results = run_grid(case, None if kind == "means in a file" else weather).compute()
    assert results["storage"].sel(lat=45, lon=9).isnull().all()
    covers = set()
    for at in ({"lat": 45, "lon": 7}, {"lat": 45, "lon": 8}, {"lat": -30, "lon": 9}):
        frame = station if kind == "one station" else given.sel(at, drop=True).to_dataframe()
        own = {
            key: f"{n.sel(at).item()} {n.units}".replace(" cm-3", "/cm^3")
            for key, n in MAPS.items()
        }
        alone = init_case(frame, latitude=f"{at['lat']} degree", **own)
        covers.add(alone["evapotranspiration"]["cover"])
        expected = run(alone, frame)
        for name in ("transpiration", "storage"):
            assert results[name].sel(at).data == pytest.approx(expected[f"{name}_mm"], abs=1e-6)
    assert len(covers) > 1


def test_a_lazy_grid_is_read_a_chunk_at_a_time(monkeypatch):
    pytest.importorskip("dask")
    monkeypatch.setattr(graph, "_MOST_COLUMNS", 2)
    sizes, block = [], graph._block
    monkeypatch.setattr(graph, "_block", lambda v, dims: sizes.append(v.size) or block(v, dims))
    init_case(on_grid(WEATHER).broadcast_like(MAPS["sand"]).chunk(lon=1))
    assert max(sizes) == 2 * 365


def test_a_fault_in_a_grid_names_its_cell():
    pytest.importorskip("dask")
    with pytest.raises(InputError, match=r"lat = -30.0, lon = 8.0: clay is .* sum to 100"):
        init_case(on_grid(WEATHER), sand=MAPS["sand"], clay=as_map([5, 5, 5, 5, 35, 5], "%"))


def test_a_case_is_saved_with_maps_in_files_and_in_memory():
    pytest.importorskip("dask")
    weather = on_grid(WEATHER)  # its rain has no latitude
    weather.assign(tmin_C=weather["tmin_C"].broadcast_like(MAPS["sand"])).to_netcdf("w.nc")
    case = init_case("w.nc")
    assert main(["init", "--weather=w.nc"]) == 2
    assert [path.name for path in Path().iterdir()] == ["w.nc"]
    expected = run_grid(case)["storage"].compute()
    save_case(case, "whole.toml")
    assert Path("whole-evapotranspiration.cover.nc").exists()
    xr.testing.assert_equal(run_grid("whole.toml")["storage"], expected)
    case["evapotranspiration"]["cover"].to_dataset(name="cover").to_netcdf("cover.nc")
    case["evapotranspiration"]["cover"] = {"file": "cover.nc", "variable": "cover"}
    Path("cases").mkdir()
    save_case(case, "cases/grid.toml")
    xr.testing.assert_equal(run_grid("cases/grid.toml")["storage"], expected)
