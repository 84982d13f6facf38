"""Irrigation that a case applies."""

import copy
import datetime
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import LOSSES, Q, case, layer_water, layers, mm, plain, start, step

from gar_component import InputError, run

EVENTS = [
    {"date": datetime.date(2024, 6, 2), "amount": "25 mm"},
    {"date": "2024-06-04T18:00", "amount": "12 mm", "duration": "12 h"},
]
FIELD = {
    "layers": layers(*[(30, {"theta_s": 0.45, "field_capacity": 0.3, "wilting_point": 0.1})] * 3),
    "initial": {"water_content": "field-capacity"},
}


def weather(days):
    rates = {"rain_mm": 0.0, "potential_transpiration_mm": 6.0}
    return pd.DataFrame(rates, pd.date_range("2024-06-01", periods=days))


def test_events_fall_on_their_dates_in_a_run_and_for_a_host():
    results = run(case(irrigation={"events": EVENTS}), weather(6))
    assert list(results["irrigation_mm"]) == pytest.approx([0, 25, 0, 6, 6, 0])
    assert list(results["infiltration_mm"]) == pytest.approx([0, 25, 0, 6, 6, 0])
    soil = start(irrigation={"events": EVENTS, "start": "2024-06-01"})
    for applied in results["applied_irrigation_mm"]:
        step(soil, 24, transpiration=0.25)
        assert mm(soil, "applied_irrigation") == pytest.approx(applied)
    assert mm(soil, "storage") == pytest.approx(results["storage_mm"].iloc[-1])


def test_events_add_to_the_weathers_irrigation_in_any_interval():
    given = case(irrigation={"events": EVENTS}, output={"interval": "9 h"})
    sums = run(given, weather(6).assign(irrigation_mm=1.0)).sum()
    assert (sums["irrigation_mm"], sums["applied_irrigation_mm"]) == pytest.approx((43, 37))
    with pytest.warns(UserWarning, match=r"1 of irrigation.events, from \[1\]"):
        run(given, weather(2))


@pytest.mark.parametrize("hours", [24, 1])
def test_a_dry_root_zone_is_refilled_over_a_day(hours):
    soil, applied = start(**FIELD, irrigation={"depletion": 0.4}), []
    for _ in range(12 * 24 // hours):
        deficit = 180 - layer_water(soil)[:2].sum()
        step(soil, hours, transpiration=0.25)
        applied.append((deficit, mm(soil, "applied_irrigation")))
    deficits, amounts = np.array(applied).T
    first = np.argmax(amounts > 0)
    assert deficits[first - 1] <= 0.4 * 120 < deficits[first]
    assert amounts.sum() == pytest.approx(deficits[first])
    assert np.count_nonzero(amounts) == 24 // hours
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


@pytest.mark.filterwarnings("ignore::gar_component.SchemeWarning")
@pytest.mark.parametrize("scheme", ["gar", "richards", "kim"])
def test_a_run_reports_the_water_whatever_its_interval(scheme):
    table = {"depletion": [0.3, 0.6], "amount": "30 mm", "depth": "40 cm"}
    given = case(**FIELD, scheme=scheme, columns=2, irrigation=table)
    daily, weekly = (run(given | {"output": {"interval": i}}, weather(70)) for i in (None, "7 day"))
    sums = weekly.groupby("column").sum()
    assert set(daily["irrigation_mm"].round(9)) == {0, 30}
    assert sums["irrigation_mm"].to_numpy() == pytest.approx(
        daily["irrigation_mm"].groupby("column").sum()
    )
    assert sums["irrigation_mm"][0] > sums["irrigation_mm"][1] > 0
    gain = weekly["storage_mm"].iloc[-2:].to_numpy() - 270
    assert (
        sums["irrigation_mm"] - sum(sums[f"{n}_mm"] for n in LOSSES)
    ).to_numpy() == pytest.approx(gain)


def test_the_zone_follows_the_roots():
    soil = start(
        **FIELD | {"initial": {"water_content": [0.15, 0.3, 0.3]}}, irrigation={"depletion": 0.5}
    )
    step(soil, 0.01)
    assert plain(soil, "applied_irrigation") == 0
    soil.set_value("root_depth", "30 cm")
    step(soil, 24)
    assert mm(soil, "applied_irrigation") == pytest.approx(45, abs=0.1)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "neither events nor a depletion"),
        ({"events": EVENTS}, "irrigation.start is missing"),
        ({"events": [{"date": "1 June", "amount": "1 mm"}], "start": "2024-01-01"}, "give a date"),
        ({"events": [{"date": "2024-06-01", "amount": 25}], "start": "2024-01-01"}, "bare number"),
        (
            {"events": [{"date": "2024-06-01T00:00Z", "amount": "1 mm"}], "start": "2024-01-01"},
            "UTC",
        ),
        ({"events": EVENTS, "start": "2024-01-01", "depth": "1 m"}, "or give a depletion"),
        ({"depletion": 0.5, "first_day": 100}, "last_day is missing"),
        ({"depletion": 0.5, "first_day": 100, "last_day": 200}, "start is missing.*season"),
        ({"depletion": 0.5, "first_day": 0, "last_day": 200}, "first_day is 0.*1 to 366"),
        ({"events": EVENTS, "first_day": 1, "last_day": 9}, "or give a depletion"),
        ({"depletion": 50}, "0.01 to 1"),
        ({"depletion": 0.5, "depth": "3 m"}, "profile's 100 cm"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        start(irrigation=table)


@pytest.mark.parametrize("soil", ["sand", "loamy sand", "sandy loam", {"sand": 0.9, "clay": 0.04}])
def test_the_crop_gets_its_water_on_coarse_soil(soil):
    given = case(layers=layers((100, soil)), irrigation={"depletion": 0.4})
    sums = run(given, weather(90) * 0.6).sum()
    assert sums["transpiration_mm"] > 0.75 * sums["potential_transpiration_mm"]
    assert sums["drainage_mm"] < 0.1 * sums["irrigation_mm"]


@pytest.mark.parametrize("texture", ["loam", "sandy clay loam", "silt", "clay"])
def test_finer_soil_is_refilled_to_its_field_capacity(texture):
    profile = {"layers": layers((60, texture))}
    dry = start(
        **profile, initial={"water_content": "wilting-point"}, irrigation={"depletion": 0.5}
    )
    full = start(**profile, initial={"water_content": "field-capacity"})
    deficit = mm(full, "storage") - mm(dry, "storage")
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        dry.update("1 day")
    assert mm(dry, "applied_irrigation") == pytest.approx(deficit)


@pytest.mark.parametrize("bounds", [{"uptake": 0.22}, {"drainage": 0.38}])
def test_the_rule_goes_by_the_bounds(bounds):
    sums = run(case(**FIELD, bounds=bounds, irrigation={"depletion": 0.5}), weather(90)).sum()
    assert sums["transpiration_mm"] > 0.85 * 90 * 6


SHORT = {"amount": "40 mm", "duration": "2 h"}
BURSTS = [
    {"events": [SHORT | {"date": "2024-06-01T23:10"}, SHORT | {"date": "2024-06-02T00:30"}]},
    {"depletion": 0.5, "depth": "1 m"} | SHORT,
]


@pytest.mark.filterwarnings("ignore::gar_component.SchemeWarning", "ignore:most of the irr")
@pytest.mark.parametrize("table", BURSTS)
@pytest.mark.parametrize(
    "changes", [{}, {"seal": {}}, {"scheme": "kim", "roots": None, "plants": [{"type": "crop"}]}]
)
def test_runoff_depends_on_neither_the_interval_nor_the_step(table, changes):
    tight = {"theta_s": 0.45, "field_capacity": 0.3, "wilting_point": 0.1, "ks": "1 mm/h"}
    initial = {"water_content": 0.199, "date": "2024-06-01"}
    given = case(layers=layers((100, tight)), initial=initial, irrigation=table) | changes
    days = weather(2) * 0.0
    hours = days.reindex(pd.date_range("2024-06-01", periods=48, freq="h"), method="ffill")
    runs = [run(given | {"output": {"interval": i}}, days) for i in (None, "1 h", "7 h")]
    soil = start(**given)
    soil.update("2 day")
    for results in (*runs, run(given, hours)):
        assert results["irrigation_mm"].sum() == pytest.approx(mm(soil, "applied_irrigation"))
        assert results["runoff_mm"].sum() == pytest.approx(mm(soil, "runoff"), abs=1.0)
        assert results["balance_error_mm"].abs().max() < 1e-9
    assert mm(soil, "runoff") > 15


def test_events_of_each_column_end_at_their_own_times():
    table = {"duration": Q([1, 20], "h"), "start": "2024-06-01"}
    events = [{"date": f"2024-06-0{day}T02:00", "amount": "9 mm"} for day in range(1, 8)]
    soil = start(columns=2, irrigation=table | {"events": events})
    soil.update("6.5 day")
    assert mm(soil, "applied_irrigation") == pytest.approx([63, 58.5])


def test_irrigation_that_mostly_runs_off_is_warned_of():
    tight = {"layers": layers((100, "silty clay"))}
    table = {"events": [SHORT | {"date": "2024-06-02"}], "start": "2024-06-01"}
    with pytest.warns(UserWarning, match=r"most of the irrigation has run off: 3\d of 40 mm"):
        run(case(**tight, irrigation=table), weather(3))
    with pytest.warns(UserWarning, match="most of the irrigation"):
        run(case(**tight), weather(3).assign(irrigation_mm=50.0))
    with pytest.warns(UserWarning, match="most of the irrigation"):
        start(**tight, irrigation=table).update("3 day")
    storm = weather(3).assign(rain_mm=[0, 0, 200], irrigation_mm=[6, 6, 0])
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert run(case(**tight, storms={"duration": "2 h"}), storm)["runoff_mm"].sum() > 100


@pytest.mark.parametrize("source", ["frame", "offsets", "key"])
@pytest.mark.parametrize(("first", "date"), [("03-26", "03-29T06:00"), ("10-29", "11-01T06:00")])
def test_an_event_keeps_its_hour_when_the_clocks_change(source, first, date, tmp_path):
    hours = pd.date_range(f"2021-{first}", periods=120, freq="h", tz="Europe/Berlin", name="time")
    rows = pd.DataFrame({"rain_mm": 0.0, "potential_transpiration_mm": 0.1}, hours)
    event = {"date": f"2021-{date}", "amount": "5 mm", "duration": "1 h"}
    given = case(irrigation={"events": [event]})
    if source == "key":
        rows, given["forcing"] = rows.tz_localize(None), {"time_zone": "Europe/Berlin"}
    rows.to_csv(tmp_path / "w.csv")
    applied = run(given, rows if source == "frame" else tmp_path / "w.csv")["irrigation_mm"]
    assert applied[pd.Timestamp(event["date"], tz="Europe/Berlin")] == pytest.approx(5)


@pytest.mark.parametrize("date", ["2021-03-29", "2021-03-29T00:00+02:00"])
def test_an_event_keeps_its_day_in_daily_rows(date):
    rows = weather(5).set_axis(pd.date_range("2021-03-26", periods=5, tz="Europe/Berlin"))
    results = run(case(irrigation={"events": [{"date": date, "amount": "5 mm"}]}), rows)
    assert list(results["irrigation_mm"]) == pytest.approx([0, 0, 0, 5, 0])


THIRSTY = {"depletion": 0.01, "amount": "1 mm"}


@pytest.mark.parametrize("year", [2000, 2023, 2100])
def test_a_season_may_cross_the_new_year_and_differ_by_column(year):
    table = THIRSTY | {"first_day": [60, 350], "last_day": [70, 10]}
    days = weather(400).set_axis(pd.date_range(f"{year}-02-01", periods=400))
    watered = run(case(columns=2, irrigation=table), days)["irrigation_mm"].unstack() > 0
    day = days.index.day_of_year
    assert list(watered[0]) == list((day >= 60) & (day <= 70))
    assert list(watered[1]) == list((day >= 350) | (day <= 10))


def test_a_host_has_the_season_after_a_checkpoint():
    soil = start(irrigation=THIRSTY | {"first_day": 365, "last_day": 1, "start": "2023-12-29"})
    applied = []
    for _ in range(6):
        step(soil := copy.copy(soil), 24, transpiration=0.25)
        applied.append(mm(soil, "applied_irrigation"))
    assert applied == pytest.approx([0, 0, 1, 1, 0, 0])


def test_a_grid_has_a_map_of_seasons_in_a_models_calendar():
    pytest.importorskip("dask")
    pytest.importorskip("cftime")
    import xarray as xr

    from gar_component.grid import run_grid

    time = xr.date_range("2001-12-20", periods=20, calendar="noleap", use_cftime=True)
    rates = {"rain": 0.0, "potential_transpiration": 6.0}
    series = {k: ("time", np.full(20, v), {"units": "mm"}) for k, v in rates.items()}
    table = THIRSTY | {"first_day": xr.DataArray([360, 2], {"x": [0, 1]}), "last_day": 4}
    results = run_grid(case(irrigation=table), xr.Dataset(series, {"time": time}))
    assert results["irrigation"].sum("time").values == pytest.approx([10, 3])
