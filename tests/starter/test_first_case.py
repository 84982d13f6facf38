"""What `gar init` makes of a site's weather, texture and position."""

import numpy as np
import pandas as pd
import pytest
from helpers import SHARED, Q, needs_shared, weather_year

from gar_component import run
from gar_component.cli.commands import main
from gar_component.config.load import load_case
from validation import field

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FULL = {"solar_radiation (MJ/m2)": 15.0, "relative_humidity (%)": 60.0}


@pytest.fixture
def init(tmp_path, capsys):
    def write(weather, *flags, latitude=45):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.toml"
        weather.to_csv(path.with_suffix(".csv"))
        place = [] if latitude is None else [f"--latitude={latitude}"]
        assert (
            main(["init", str(path), f"--weather={path.with_suffix('.csv')}", *place, *flags]) == 0
        )
        return load_case(path), " ".join(capsys.readouterr().out.split())

    return write


@pytest.mark.parametrize("plants", ["grass", "shrub", "tree", "crop"])
@pytest.mark.parametrize(("latitude", "summer", "winter"), [(45, 7, 1), (-45, 1, 7)])
def test_every_stand_runs_with_a_season_in_each_hemisphere(init, plants, latitude, summer, winter):
    case, said = init(weather_year(latitude), "--plants", plants, latitude=latitude)
    results = run(case)
    used = results["transpiration_mm"].groupby(results.index.month).sum()
    assert used[summer] > 5 * used[winter]
    assert results["snow_mm"].max() > 0
    assert abs(results["balance_error_mm"]).max() < 1e-8
    assert f"Plants: {plants}" in said


def test_the_tropics_have_no_snow_and_no_winter(init):
    case, said = init(weather_year(0), latitude=3)
    assert case.snow is None
    assert "none falls" in said
    assert run(case)["transpiration_mm"].resample("MS").sum().min() > 30


def test_cover_follows_the_climate_of_whole_years(init):
    weather = weather_year(45).assign(pet_mm=4.0)
    covers = [init(weather.assign(rain_mm=mm))[0].evapotranspiration.cover for mm in (0.4, 2, 12)]
    assert covers == [0.16, 0.57, 0.9]
    longer = weather.assign(rain_mm=2.0).reindex(pd.date_range("2021", periods=500), method="ffill")
    longer.iloc[366:, 0] = 30.0
    assert init(longer)[0].evapotranspiration.cover == 0.57


@pytest.mark.parametrize(("sand", "clay"), [(40, 20), (100, 0), (0, 100), (5, 80), (50, 50)])
def test_the_top_metre_has_the_texture_that_was_given(init, sand, clay):
    case, _ = init(weather_year(45), f"--sand={sand}", f"--clay={clay}")
    for key, given in (("sand", sand), ("clay", clay)):
        top, below = (Q(getattr(layer, key)).m for layer in case.layers)
        assert 0.3 * top + 0.7 * below == pytest.approx(given, abs=0.06)
    assert top <= below


@pytest.mark.parametrize(
    ("columns", "flags", "estimated", "wind", "words"),
    [
        ({}, [], ["radiation", "humidity"], "2 m/s", "humidity are estimated"),
        (FULL, [], [], "2 m/s", "give --elevation"),
        (FULL | {"wind (m/s)": 4.0}, [], [], "2 m/s", "give --wind-height"),
        (FULL | {"wind (m/s)": 4.0}, ["--wind-height=10"], [], None, "wind is the file's"),
        (FULL | {"rh (%)": np.nan}, [], ["humidity"], "2 m/s", "Not used: Penman"),
    ],
)
def test_the_demand_is_the_best_that_the_file_allows(init, columns, flags, estimated, wind, words):
    case, said = init(weather_year(45).drop(columns="pet_mm").assign(**columns), *flags)
    table = case.evapotranspiration
    assert (table.method, list(table.estimated), table.wind_speed) == ("canopy", estimated, wind)
    assert words in said


def test_leaf_area_comes_from_the_file_or_the_flag(init):
    weather = weather_year(45).assign(LAI=np.where(np.arange(365) % 16, np.nan, 0.1))
    demand = weather["pet_mm"].sum()
    for flags, leaves in (
        ([], 0.1),
        (["--series", "leaf_area_index=LAI"], 0.1),
        (["--leaf-area", ",".join("2" * 12)], 2),
    ):
        found = run(init(weather, *flags)[0])["potential_transpiration_mm"].sum()
        assert found == pytest.approx(demand * -np.expm1(-0.5 * leaves))
    peak = (
        run(init(weather, "--leaf-area", "2")[0])["potential_transpiration_mm"] / weather["pet_mm"]
    )
    assert peak.max() == pytest.approx(1 - np.exp(-1), abs=0.02)


def test_without_temperatures_or_a_latitude_there_is_no_season(init):
    for case, said in (
        init(weather_year(45)[["rain_mm", "pet_mm"]]),
        init(weather_year(45), latitude=None),
    ):
        assert case.season is None
        assert "Season: none" in said
        assert run(case)["transpiration_mm"].sum() > 100


@needs_shared
def test_the_stations_are_matched_with_nothing_fitted():
    folder, scores = SHARED / "data/stations", []
    for name, site in pd.read_csv(folder / "stations.csv", index_col="name").iterrows():
        probes = pd.read_csv(folder / f"{name}.probes.csv", index_col=0)[field.PROBES]
        ends = run(field.first_case(site, folder / f"{name}.weather.csv"))[field.PROBES]
        scores.append(field.score(field.daily_means(ends, probes), probes).mean())
    r, unbiased, rmse, _ = np.mean(scores, axis=0)
    assert (r > 0.76, unbiased < 0.04, rmse < 0.065) == (True, True, True)
