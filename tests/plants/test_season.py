"""Leaves that come and go: from the weather, by month, or from a sparse series."""

import numpy as np
import pandas as pd
import pytest
from helpers import Q, case, weather_year

from gar_component import InputError, extraterrestrial_radiation, run

DEMANDS = ["potential_transpiration_mm", "potential_evaporation_mm"]


def shares(weather, latitude=45, season=None, demand=None, **tables):
    """The shares of the potential ET that go to the plants and to the soil."""
    demand = {"cover": 0.8} if demand is None else demand
    demand = {"method": "given", "latitude": Q(latitude, "degree")} | demand
    site = case(evapotranspiration=demand, season=season or {}, **tables)
    results = run(site, weather)
    return [results[name].div(weather["pet_mm"], level=None, axis=0) for name in DEMANDS]


@pytest.mark.parametrize(("latitude", "summer", "winter"), [(45, 8, 2), (-45, 2, 8)])
def test_leaves_are_out_in_each_hemispheres_summer(latitude, summer, winter):
    green, soil = shares(weather_year(latitude), latitude)
    by_month = green.groupby(green.index.month).mean()
    assert by_month[summer] > 0.75
    assert by_month[winter] < 0.05
    assert soil.to_numpy() == pytest.approx(0.2)  # dead leaves shade as green ones did


def test_the_wet_tropics_stay_green_and_a_dry_season_browns_them():
    weather = weather_year(0).assign(rain_mm=5.0)
    assert shares(weather, 5)[0].to_numpy() == pytest.approx(0.8)
    weather.loc["2021-05":"2021-10", "rain_mm"] = 0.0
    green = shares(weather, -12)[0]
    assert green["2021-10-31"] < 0.2 < 0.75 < green["2021-03-31"]
    events = {"events": [{"date": "2021-06-01", "amount": "9 mm"}]}
    assert shares(weather, -12, irrigation=events)[0].min() == pytest.approx(0.8)


def test_leaves_follow_a_change_with_their_lag():
    weather = weather_year(0).assign(rain_mm=5.0, tmin_C=20.0).iloc[:200]
    weather.iloc[100:, weather.columns.get_loc("tmin_C")] = -2 + 7 / 4
    season = {"lag": "20 day", "evergreen": 0.5, "dead_cover": 0.25}
    green, soil = shares(weather, 0, season)
    index = 0.25 + 0.75 * np.exp(-np.arange(1, 101) / 20)
    assert green.iloc[100:].to_numpy() == pytest.approx(0.8 * (0.5 + 0.5 * index))
    assert soil.to_numpy() == pytest.approx(1 - green - 0.25 * (0.8 - green))


def test_hours_have_the_season_of_their_days():
    days = weather_year(45)
    hours = days.reindex(pd.date_range("2021", periods=8760, freq="h"), method="ffill")
    hours[["rain_mm", "pet_mm"]] /= 24
    hours = hours.drop(columns="tmax_C").rename(columns={"tmin_C": "temperature_C"})
    assert shares(hours)[0].iloc[12::24].to_numpy() == pytest.approx(shares(days)[0].to_numpy())


def test_each_column_has_its_own_season():
    weather, lags = weather_year(45), Q([10.0, 60.0], "day")
    demand = {"method": "given", "latitude": Q([45, 10], "degree"), "cover": 0.8}
    both = run(case(columns=2, evapotranspiration=demand, season={"lag": lags}), weather)
    alone = shares(weather, 10, {"lag": lags[1]})[0] * weather["pet_mm"]
    assert both[DEMANDS[0]].xs(1, level="column").to_numpy() == pytest.approx(alone.to_numpy())


def test_monthly_leaf_area_holds_in_mid_month_and_joins_over_new_year():
    monthly = [1, 0, 0, 0, 0, 0, 4, 0, 0, 0, 0, 3]
    green, soil = shares(weather_year(45), season={"leaf_area_index": monthly}, demand={})
    leaves = -2 * np.log(1 - green)
    assert leaves[["2021-01-16", "2021-07-16", "2021-12-16"]].tolist() == pytest.approx([1, 4, 3])
    assert leaves[["2021-12-31", "2021-01-01"]].tolist() == pytest.approx([2, 2], abs=0.04)
    assert soil.to_numpy() == pytest.approx(np.exp(-2))


def test_a_canopy_has_the_leaves_of_the_season():
    site = case(evapotranspiration={"method": "given"}, canopy={})
    site["season"] = {"leaf_area_index": [0] * 5 + [4] * 3 + [0] * 4}
    caught = run(site, weather_year(45))["interception_mm"]
    assert caught["2021-01":"2021-04"].sum() == 0 < caught["2021-07"].sum()


@pytest.mark.parametrize("fill", [None, "zero", "seasonal"])
def test_leaf_area_every_eight_days_is_joined_and_blank_irrigation_is_none(fill):
    weather = weather_year(45).iloc[:25].assign(lai=np.nan, irrigation_mm=np.nan)
    weather.iloc[::8, -2], weather.iloc[3, -1] = [1.0, 2.0, 4.0, 0.0], 25.0
    site = case(evapotranspiration={"method": "given"})
    site["forcing"] = {"fill": fill, "leaf_area_index": {"column": "lai"}}
    with pytest.warns(UserWarning) as said:
        results = run(site, weather)
    leaves = -2 * np.log(1 - results[DEMANDS[0]] / weather["pet_mm"])
    assert leaves.iloc[[4, 10, 22]].tolist() == pytest.approx([1.5, 2.5, 1.0])
    assert results["irrigation_mm"].sum() == pytest.approx(25)
    assert any("longest span is 8 days" in str(warning.message) for warning in said)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"season": {"leaf_area_index": [1] * 12}}, "exactly one of cover"),
        ({"season": {"leaf_area_index": [1] * 11}, "demand": {}}, "twelve numbers"),
        ({"season": {"growing_temperature": "-5 degC"}}, "more than season.dormant_temperature"),
        ({"season": {"lag": 30}}, "season.lag is 30, a bare number"),
        ({"demand": {"cover": 0.5, "latitude": None}}, "latitude is missing"),
    ],
)
def test_a_season_refuses(changes, words):
    with pytest.raises(InputError, match=words):
        shares(weather_year(45), **changes)


def test_a_season_needs_a_demand_to_divide_and_the_nights_temperatures():
    weather = weather_year(45)
    with pytest.raises(InputError, match=r"add that table"):
        run(case(season={}), weather.assign(potential_evaporation_mm=1.0))
    with pytest.raises(InputError, match="needs min_temperature"):
        shares(weather.drop(columns="tmax_C").rename(columns={"tmin_C": "temperature_C"}))


def test_a_daily_mean_and_radiation_give_the_season_of_the_nights_that_they_imply():
    weather = weather_year(45)
    top = extraterrestrial_radiation("45 degree", weather.index.day_of_year.to_numpy())
    solar = 0.16 * 10**0.5 * 2.45 * top.m_as("mm/day")  # for the weather's range of 10 K
    means = weather[["rain_mm", "pet_mm"]].assign(tmean_C=weather["tmin_C"] + 5, sun=solar)
    named = {"solar_radiation": {"column": "sun", "units": "MJ/m^2"}}
    assert np.allclose(shares(means, forcing=named), shares(weather))


def test_a_grid_has_each_cells_own_season():
    pytest.importorskip("dask")
    import xarray as xr

    from gar_component.grid import run_grid

    weather, latitudes = weather_year(45), [45.0, 5.0]
    names = {"rain_mm": ("pr", "mm"), "pet_mm": ("pet", "mm"), "tmin_C": ("tmin", "degC")}
    series = {k: ("time", weather[h].to_numpy(), {"units": u}) for h, (k, u) in names.items()}
    north = xr.DataArray(latitudes, {"y": [0, 1]}, attrs={"units": "degree"})
    site = case(evapotranspiration={"method": "given", "cover": 0.8, "latitude": north}, season={})
    grid = run_grid(site, xr.Dataset(series, {"time": weather.index.to_numpy()}))
    for y, latitude in enumerate(latitudes):
        expected = shares(weather, latitude)[0] * weather["pet_mm"]
        assert grid["potential_transpiration"].sel(y=y).values == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("first", ["2021-04-01", "2021-07-03", "2021-09-28"])
def test_a_short_record_starts_with_the_leaves_of_its_own_first_days(first):
    days = pd.date_range("2020-01-01", "2021-11-30")
    low = np.where((days.day_of_year > 100) & (days.day_of_year < 280), 7.0, -8.0)
    series = {"rain_mm": 14.0 * (days.day_of_week == 2), "pet_mm": 2.0, "tmin_C": low}
    weather = pd.DataFrame(series, days)
    short, long = shares(weather[first:])[0], shares(weather)[0][first:]
    assert short.to_numpy() == pytest.approx(long.to_numpy(), abs=0.06)


def test_a_short_record_that_starts_in_a_drought_is_brown_until_the_rains():
    days = pd.date_range("2021-05-01", periods=60)
    series = {"rain_mm": 9.0 * (np.arange(60) >= 10), "pet_mm": 4.0, "tmin_C": 20.0}
    green = shares(pd.DataFrame(series, days), 10)[0]
    assert green.iloc[:10].max() == 0 < green.iloc[10]
