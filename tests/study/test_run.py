"""`run`: its results, and that they are those of a host and of `gar run`."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import ECOSYSTEM, LOSSES, Q, case, layers, start

from gar_component import InputError, registry, run
from gar_component.cli.commands import main
from gar_component.schemes.gar import Gar
from gar_component.study import run as running
from gar_interfaces import VARIABLES, Per, Role

pytestmark = pytest.mark.filterwarnings("ignore::gar_component.SchemeWarning")
OUTPUTS = [name for name, variable in VARIABLES.items() if Role.OUTPUT in variable.role]
SITE = {"storms": {"duration": "1 h"}, "surface": {"max_ponding": "20 mm"}, "snow": {}}
TOML = """
layers = [{ thickness = "20 cm", texture = "loam" }, { thickness = "80 cm", texture = "sand" }]
initial.head = "-3 m"
roots.depth = "60 cm"
forcing.file = "w.csv"
[output]
probes = ["50 cm", "5 cm"]
variables = ["uptake", "water_content", "water_stress"]
"""


def days(count=12, start="2021-03-25"):
    random = np.random.default_rng(3)
    series = {
        "rain_mm": (random.gamma(0.6, 40, count) * (random.random(count) < 0.5)).round(1),
        "potential_evaporation_mm": 1.0,
        "potential_transpiration_mm": random.uniform(1, 4, count).round(1),
        "temp_C": random.uniform(-3, 12, count).round(1),
    }
    return pd.DataFrame(series, pd.date_range(start, periods=count, name="time"))


@pytest.mark.parametrize("extras", [{}, ECOSYSTEM], ids=["plain", "ecosystem"])
@pytest.mark.parametrize("scheme", registry.available_schemes())
def test_every_output_is_what_a_host_reads(scheme, extras):
    site = SITE | {"scheme": scheme, "columns": 2, "initial": {"head": Q([[-3], [-0.5]], "m")}}
    site |= extras
    weather, soil = days(), start(**site)
    results = run(case(**site, output={"variables": OUTPUTS}), weather)
    for time, day in weather.iterrows():
        soil.set_value("precipitation", Q(day["rain_mm"], "mm/day"))
        soil.set_value("air_temperature", Q(day["temp_C"], "degC"))
        for name in ("potential_evaporation", "potential_transpiration"):
            soil.set_value(name, Q(day[f"{name}_mm"], "mm/day"))
        soil.update("1 day")
        for name in OUTPUTS:
            variable, value = VARIABLES[name], soil.get_value(name).magnitude
            part = r"_(layer|front)\d" * (variable.per not in (Per.COLUMN, Per.PLANT))
            regex = f"^{name}(_grass|_shrub)?{part}(_mm|_s|_MPa|_m/s)?$"
            found = results.loc[time].filter(regex=regex).to_numpy()
            wanted = value.reshape(2, -1) * {"m": 1e3, "Pa": 1e-6}.get(variable.units, 1)
            np.testing.assert_allclose(found, wanted, 1e-6, 1e-8, err_msg=name)


@pytest.mark.parametrize("interval", [None, "7 h", "3 day", "1 month"])
def test_blocks_and_a_plugins_loop_change_nothing(interval, monkeypatch):
    class Plugin(Gar):
        def advance(self, forcing, fluxes):
            calls.append(1)
            super().advance(forcing, fluxes)

    monkeypatch.setitem(registry.available_schemes(), "plugin", Plugin)
    output = {"interval": interval, "probes": ["9 cm"], "variables": OUTPUTS}
    site, calls = case(**SITE, output=output, columns=2), []
    whole, looped = run(site, days()), run(site | {"scheme": "plugin"}, days())
    assert 2 * len(calls) == len(whole)
    pd.testing.assert_frame_equal(looped, whole, rtol=1e-12, atol=1e-10)
    monkeypatch.setattr(running, "_BLOCK_BYTES", 1)
    pd.testing.assert_frame_equal(run(site, days()), whole, check_exact=True)


@pytest.mark.parametrize("interval", [None, "7 h", "5 day", "1 month"])
def test_the_weather_is_all_there_and_the_water_adds_up(interval):
    weather = days()
    results = run(case(**SITE, output={"interval": interval}), weather)
    totals, last = results.sum(), results.iloc[-1]
    assert totals["precipitation_mm"] == pytest.approx(weather["rain_mm"].sum())
    for name in ("potential_evaporation_mm", "potential_transpiration_mm"):
        assert totals[name] == pytest.approx(weather[name].sum())
    gain = last[["storage_mm", "ponded_mm", "snow_mm"]].sum() - start().get_value("storage").m * 1e3
    lost = sum(totals[f"{name}_mm"] for name in LOSSES)
    assert totals["precipitation_mm"] - lost == pytest.approx(gain, abs=1e-9)


def test_rows_join_the_weathers():
    joined = days().join(run(case(), days()), rsuffix="_run")
    assert joined["precipitation_mm"].to_numpy() == pytest.approx(joined["rain_mm"])


def test_each_parameter_set_has_the_bits_of_its_own_run():
    def site(ks):
        return case(**SITE, layers=layers((100, {"texture": "loam", "ks": ks})))

    ks = Q(np.geomspace(0.1, 10, 200), "cm/h")
    together = run(site(ks) | {"columns": 200}, days())
    assert together.index.names == ["time", "column"]
    for i in (0, 199):
        alone = run(site(ks[i]), days())
        pd.testing.assert_frame_equal(together.xs(i, level="column"), alone, check_exact=True)


@pytest.mark.parametrize(
    ("interval", "rule", "first"),
    [
        ("1 month", "MS", "2019-11-20"),
        ("1 year", "YS", "2019-11-20 08:00"),
        (Q(12, "month"), "YS-OCT", "2019-10-01"),
    ],
)
def test_calendar_intervals_hold_the_rows_that_start_in_them(interval, rule, first):
    weather = days(500, first)
    results = run(case(output={"interval": interval}), weather)
    wanted = weather.reset_index().resample(rule, on="time").agg({"rain_mm": "sum"})
    assert results["precipitation_mm"].to_numpy() == pytest.approx(wanted["rain_mm"])
    assert results.index[0] == weather.index[0]
    assert list(results.index[1:].normalize()) == list(wanted.index[1:])


def test_a_probe_reads_the_profile_at_its_depth():
    output = {"depths": ["49.5 mm", "50.5 mm"], "probes": ["100 cm", "5 cm", "0 cm"]}
    results = run(case(output=output), days())
    assert results["theta_5cm"].to_numpy() == pytest.approx(results["theta_4.95_5.05cm"], abs=1e-3)
    assert np.ptp(results["theta_0cm"]) > np.ptp(results["theta_5cm"]) > 0.02
    assert results["theta_100cm"].iloc[0] == pytest.approx(
        start().get_value("water_content").m[1], abs=1e-4
    )


def test_the_files_of_gar_run_hold_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    days().to_csv("w.csv")
    (tmp_path / "c.toml").write_text(TOML)
    assert (
        main(["run", "c.toml", "--out", "r.csv"]) == main(["run", "c.toml", "--out", "r.nc"]) == 0
    )
    results, written = run("c.toml"), pd.read_csv("r.csv", index_col=0, parse_dates=True)
    pd.testing.assert_frame_equal(results, run("c.toml", "w.csv"))
    pd.testing.assert_frame_equal(results, run("c.toml", days()))
    assert list(written.index) == list(results.index + pd.Timedelta(days=1))
    assert list(written) == list(results)
    assert list(written)[10:15] == [
        *("theta_20_100cm", "potential_evaporation_mm", "potential_transpiration_mm"),
        *("theta_50cm", "theta_5cm"),
    ]
    np.testing.assert_allclose(written, results, 1e-12)
    dataset = xr.load_dataset("r.nc")
    assert (dataset["probe_water_content"].sel(probe=0.05) == results["theta_5cm"].array).all()
    assert (dataset["uptake"].isel(layer=1) == results["uptake_layer1_mm"].array).all()
    assert (dataset["layer_water_content"][:, 0] == results["water_content_layer0"].array).all()


@pytest.mark.parametrize(
    ("output", "words"),
    [
        ({"interval": "1.5 month"}, "output.interval.*whole months"),
        ({"interval": "0 year"}, "output.interval.*whole months"),
        ({"probes": ["5 cm", "101 cm"]}, "output.probes.*base at 100 cm"),
        ({"probes": ["5 cm", "50 mm"]}, "output.probes.*apart"),
        ({"probes": [5]}, "output.probes.*a bare number"),
        ({"variables": ["presure_head"]}, r'variables\[0\].*did you mean "pressure_head"'),
        ({"variables": "uptake"}, "output.variables.*a list"),
    ],
)
def test_a_bad_output_table_is_refused(output, words):
    with pytest.raises(InputError, match=words):
        run(case(output=output), days())


def test_the_wrong_kind_of_weather_is_refused():
    for weather, words in ((None, "no weather"), (xr.Dataset(), "run_grid"), ("w.nc", "run_grid")):
        with pytest.raises(InputError, match=words):
            run(case(), weather)
