"""Canopy and litter."""

import math
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import LOSSES, Q, case, daily_weather, days, mm, plain, start, step, weather_year

from gar_component import InputError, StormWarning, run

CANOPY = {"capacity": "0.5 mm", "leaf_area_index": 2}
COVER = 1 - math.exp(-1)


def test_leaves_catch_their_share_until_they_are_full():
    soil = start(canopy=CANOPY)
    step(soil, 1, rain=1)
    assert (mm(soil, "intercepted_water"), mm(soil, "infiltration")) == pytest.approx(
        (COVER, 1 - COVER)
    )
    step(soil, 1, rain=5)
    assert mm(soil, "intercepted_water") == pytest.approx(1)
    soil.set_value("leaf_area_index", 0.5)
    step(soil, 1)
    assert (mm(soil, "intercepted_water"), mm(soil, "infiltration")) == pytest.approx((0.25, 0.75))
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


def test_wet_leaves_meet_the_demand_first_and_are_no_stress():
    soil = start(canopy=CANOPY, initial={"head": "-1 m"})
    step(soil, 1, rain=5)
    step(soil, 10, evaporation=0.1, transpiration=0.3)
    found = [mm(soil, name) for name in ("interception", "transpiration", "evaporation")]
    assert found == pytest.approx([1, 2.25, 0.75 * (1 - COVER)])
    assert plain(soil, "water_stress") == pytest.approx(0, abs=1e-9)


def test_litter_takes_the_rain_and_the_demand_where_it_lies():
    soil = start(litter={"capacity": "2 mm", "cover": 0.4}, initial={"head": "-1 m"})
    step(soil, 1, rain=5)
    assert mm(soil, "intercepted_water") == pytest.approx(0.8)
    step(soil, 10, evaporation=0.1)
    assert (mm(soil, "interception"), mm(soil, "evaporation")) == pytest.approx((0.4, 0.6))


def test_a_day_of_storm_loses_what_its_hours_would():
    daily, hourly = (start(canopy=CANOPY, litter={"cover": 0.5}) for _ in range(2))
    daily.set_value("storm_duration", "6 h")
    step(daily, 24, 0.5, 0.1, 0.1)
    lost = 0
    for hour in range(24):
        step(hourly, 1, 2 * (hour < 6), 0.1, 0.1)
        lost += mm(hourly, "interception")
    assert lost > 1 + 6 * 0.2
    assert mm(daily, "interception") == pytest.approx(lost, rel=0.03)


def test_snow_and_irrigation_pass_the_leaves():
    soil = start(canopy=CANOPY, snow={})
    soil.set_value("air_temperature", "-5 degC")
    soil.set_value("irrigation", "1 mm/h")
    step(soil, 1, rain=2)
    assert [mm(soil, n) for n in ("intercepted_water", "snow", "infiltration")] == pytest.approx(
        [0, 2, 1]
    )


def test_the_hosts_books_close():
    soil = start(columns=2, canopy={}, litter={"cover": [0, 1]}, storms={"duration": "2 h"})
    soil.set_value("leaf_area_index", 3)
    random, held = np.random.default_rng(0), mm(soil, "storage")
    for rain, demand in days(soil, 200):
        lost = {name: mm(soil, name) for name in (*LOSSES, "interception")}
        held = held + rain - sum(lost.values())
        assert (
            lost["interception"] + lost["evaporation"] + lost["transpiration"] <= demand + 1e-9
        ).all()
        soil.set_value("leaf_area_index", random.uniform(0, 4, 2))
    assert mm(soil, "storage") + mm(soil, "intercepted_water") == pytest.approx(held, abs=1e-8)


@pytest.mark.parametrize("source", ["cover", "leaf_area_index", "series"])
@pytest.mark.parametrize("interval", [None, "5 h"])
def test_a_run_finds_the_leaves_and_shades_once(source, interval):
    rain, demand = daily_weather(60)
    weather = pd.DataFrame(
        {"rain_mm": rain, "pet_mm": demand, "lai": 2.0}, pd.date_range("2020", periods=60)
    )
    common = {"storms": {"duration": "2 h"}, "output": {"interval": interval}}
    split = {"cover": {"cover": COVER}, "leaf_area_index": {"leaf_area_index": 2}}.get(source, {})
    forcing = {"leaf_area_index": {"column": "lai"}} if source == "series" else None
    given = case(
        canopy={"capacity": "0.5 mm"},
        evapotranspiration={"method": "given"} | split,
        forcing=forcing,
        **common,
    )
    results = run(given, weather)
    host = start(canopy=CANOPY | {"shade": False}, **common)
    totals = np.zeros(2)
    for day in weather.itertuples():
        step(host, 24, day.rain_mm / 24, (1 - COVER) * day.pet_mm / 24, COVER * day.pet_mm / 24)
        totals += mm(host, "interception"), mm(host, "evaporation")
    sums = results.sum()
    assert list(sums[["interception_mm", "evaporation_mm"]]) == pytest.approx(
        totals, rel=0.1 if interval else 1e-9
    )
    gain = results[["storage_mm", "intercepted_water_mm"]].iloc[-1].sum() - mm(start(), "storage")
    lost = sum(sums[f"{name}_mm"] for name in (*LOSSES, "interception"))
    assert sums["precipitation_mm"] - lost == pytest.approx(gain, abs=1e-8)


def test_cover_needs_its_table_and_its_table_needs_cover():
    with pytest.raises(InputError, match=r"add \[canopy\]"):
        start().set_value("leaf_area_index", 1)
    soil = start(litter={})
    with pytest.raises(InputError, match="litter_cover is not set"):
        soil.update("1 h")
    with pytest.raises(InputError, match="give 0 to 1"):
        soil.set_value("litter_cover", 40)
    soil.set_value("litter_cover", Q(40, "%"))
    assert plain(soil, "litter_cover") == pytest.approx(0.4)


def test_a_host_is_told_when_the_table_of_its_spin_up_turns_the_shade_off(tmp_path):
    weather_year(45).to_csv(tmp_path / "w.csv")
    keys = {"evapotranspiration": {"method": "given", "cover": 0.5}}
    keys |= {"forcing": {"file": tmp_path / "w.csv"}, "initial": {"head": "-1 m", "spin_up": True}}
    with pytest.warns(UserWarning, match="canopy.shade is not given"):
        soils = [start(canopy={}, **keys)]
    with warnings.catch_warnings(action="error"):
        warnings.simplefilter("ignore", StormWarning)
        soils += [start(canopy={"shade": shade}, **keys) for shade in (False, True)]
    assert len({float(mm(soil, "storage")) for soil in soils}) == 1  # the spin-up is shaded once
    for soil in soils:
        step(soil, 24, rain=0.5)
        soil.set_value("leaf_area_index", 2)
        step(soil, 24, evaporation=0.1)
        step(soil, 1, evaporation=0.01)
    expected = [0.01, 0.01, 0.01 * (1 - COVER)]
    assert [mm(soil, "evaporation") for soil in soils] == pytest.approx(expected)
