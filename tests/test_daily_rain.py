"""A daily total as a storm: its shape, runoff and warning, and the estimate of its duration."""

import datetime
import warnings

import attrs
import numpy as np
import pytest
from helpers import SHARED, Q, mm, needs_shared, plain, results_of, start, step

from gar_component import InputError, StormWarning, estimate_storm_duration, registry
from gar_component.cli.commands import main
from gar_component.config import Output, Storms
from gar_component.config.load import load_case
from gar_component.readers.case_weather import read_weather
from gar_component.schemes.gar import Gar
from gar_component.study.run import Run
from gar_component.weather.generator import generate_weather
from gar_component.weather.record import Weather
from gar_component.weather.storms import DAY, HOUR, site_rain


@pytest.mark.parametrize("dt", [DAY, 23 * HOUR, 3.4 * DAY])
def test_a_storm_has_the_days_rain_and_the_sites_duration(dt):
    wanted = np.array([60.0, 1.5 * HOUR, 8 * HOUR, 22 * HOUR])
    pieces, storms = site_rain(dt, wanted)
    duration, intensity = pieces[:, 0, :, 0], pieces[:, 0, :, 1]
    assert storms * duration.sum(axis=1) == pytest.approx(dt, rel=1e-14)
    assert storms * (duration * intensity).sum(axis=1) == pytest.approx(dt, rel=1e-14)
    got = (dt / storms) ** 2 / (duration * intensity**2).sum(axis=1)
    assert got == pytest.approx(wanted, rel=1e-5)


def test_a_duration_of_a_day_is_even_rain():
    assert site_rain(DAY, np.array([DAY])).pieces[..., 1] == pytest.approx(1.0)


def test_a_plugin_gets_the_storm_that_the_kernels_cut(monkeypatch):
    class Plugin(Gar):
        cuts_storms = False

        def advance(self, forcing, fluxes):
            assert forcing.duration.shape == (3, 14)
            super().advance(forcing, fluxes)

    monkeypatch.setitem(registry.available_schemes(), "plugin", Plugin)
    runoff = []
    for scheme in ("gar", "plugin"):
        soil = start(scheme=scheme, columns=3, storms={"duration": Q([1, 4, 1], "h")})
        soil.set_value("irrigation", "2 mm/day")
        step(soil, 48, np.array([2.0, 2.0, 0.0]), 0.05, 0.1)
        assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)
        runoff.append(mm(soil, "runoff"))
    assert runoff[0] == pytest.approx(runoff[1], rel=1e-9)
    assert runoff[0][0] > runoff[0][1] > runoff[0][2] == 0


def runoff_from_hours_and_days(case, hourly):
    duration = estimate_storm_duration(hourly.rates["precipitation"].ravel())
    rates = {name: rate.reshape(-1, 24).mean(axis=1) for name, rate in hourly.rates.items()}
    daily = Weather(hourly.start, datetime.timedelta(days=1), rates)
    case = attrs.evolve(case, storms=Storms(duration=duration), output=Output(interval="1 day"))
    return [results_of(Run(case, w))["runoff_mm"].sum() for w in (hourly, daily)]


def test_daily_totals_make_the_runoff_of_generated_hours():
    soils = (("40 cm", "silt loam"), ("80 cm", "clay loam"))
    site = {
        "layers": [{"thickness": thickness, "texture": texture} for thickness, texture in soils],
        "initial": {"head": "-300 cm"},
        "surface": {"max_ponding": "2 mm"},
        "roots": {"depth": "90 cm"},
    }
    hours, days = runoff_from_hours_and_days(load_case(site), generate_weather(3650, seed=3))
    assert hours > 300
    assert days == pytest.approx(hours, rel=0.25)


@needs_shared
def test_daily_totals_make_the_runoff_of_real_hours():
    cases = map(load_case, (SHARED / "reference/cases").glob("year-*.toml"))
    records = [(case, read_weather(case)) for case in cases]
    hourly = [pair for pair in records if pair[1].step.seconds == HOUR]
    hours, days = np.transpose([runoff_from_hours_and_days(*pair) for pair in hourly])
    assert days == pytest.approx(hours, rel=0.25, abs=10)


def warnings_from(soil, *steps):
    with warnings.catch_warnings(record=True, action="always") as caught:
        for arguments in steps:
            step(soil, *arguments)
    return [warning.category for warning in caught]


def test_even_daily_rain_is_warned_of_once_and_only_by_default():
    soil = start()
    assert warnings_from(soil, (24, 0), (1, 5), (12, 1)) == []
    assert warnings_from(soil, (24, 1), (24, 2), (48, 1)) == [StormWarning]
    assert warnings_from(start(storms={"duration": "24 h"}), (24, 1)) == []
    soil = start()
    soil.set_value("storm_duration", "1 day")
    assert warnings_from(soil, (24, 1)) == []


def test_the_warning_as_an_error_changes_nothing():
    soil = start()
    with warnings.catch_warnings(action="error"), pytest.raises(StormWarning, match="gar storms"):
        step(soil, 24, 1)
    assert plain(soil, "elapsed_time") == 0


def test_the_estimate_weighs_days_by_their_rain():
    rain = np.zeros((2, 48))
    rain[0, 3:7] = 5.0
    rain[1, 3], rain[1, 30:33] = 1.0, 2.0
    expected = [4.0, (1 + 36) / (1 + 12)]
    assert estimate_storm_duration(Q(rain, "inch")).m_as("h") == pytest.approx(expected)
    assert estimate_storm_duration(rain[0], "30 min").m_as("h") == pytest.approx(2.0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((np.ones(25),), "whole days of 24"),
        ((np.zeros(24),), "in which it rains"),
        ((np.r_[-1.0, np.ones(23)],), "not negative"),
        ((np.r_[np.nan, np.ones(23)],), "finite"),
        ((np.ones(24), "1 day"), "step is"),
        ((np.ones(24), "7 min"), "divide the day"),
    ],
)
def test_the_estimate_refuses(arguments, words):
    with pytest.raises(InputError, match=words):
        estimate_storm_duration(*arguments)


def write_record(path, rain, header="time,rain_mm,drain", hours=1):
    first = datetime.datetime(2024, 5, 1, 22)
    rows = [f"{first + datetime.timedelta(hours=i * hours)},{x},0" for i, x in enumerate(rain)]
    path.write_text("\n".join([header, *rows]))
    return str(path)


CASE = """
layers = [{ thickness = "1 m", texture = "loam" }]
initial = { head = "-1 m" }
forcing = { file = "rain.csv", precipitation = { column = "rain_mm", units = "mm" } }
"""


def test_the_command_prints_a_table_from_whole_days(tmp_path, capsys):
    record = write_record(tmp_path / "rain.csv", [9, 0] + [2, 2, 2] + [0] * 21 + [7])
    (tmp_path / "case.toml").write_text(CASE)
    for source in (record, str(tmp_path / "case.toml")):
        assert main(["storms", source]) == 0
        (tmp_path / "both.toml").write_text(CASE + capsys.readouterr().out)
        assert load_case(tmp_path / "both.toml").storms.duration == "3 h"


@pytest.mark.parametrize(
    ("changes", "flags", "words"),
    [
        ({"hours": 24}, [], "at most an hour apart"),
        ({"header": "time,rain,precip"}, [], "--rain"),
        ({}, ["--rain", "drain"], "in which it rains"),
        ({}, ["--time", "date"], '--time is "date"'),
        ({"rain": [1] * 25}, [], "whole days is 0"),
    ],
)
def test_the_command_refuses(tmp_path, capsys, changes, flags, words):
    record = write_record(tmp_path / "rain.csv", **{"rain": [1] * 50} | changes)
    assert main(["storms", record, *flags]) == 2
    assert words in capsys.readouterr().err


def test_a_run_on_daily_rain_warns_once(tmp_path, capsys):
    write_record(tmp_path / "rain.csv", [5, 0, 8], hours=24)
    (tmp_path / "case.toml").write_text(CASE)
    with warnings.catch_warnings(action="always"):
        assert main(["run", str(tmp_path / "case.toml")]) == 0
    assert capsys.readouterr().err.count("spread evenly") == 1
