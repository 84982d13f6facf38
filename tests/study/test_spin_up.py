"""Spin-up, in a run, on a grid and for a host."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from helpers import Q, case, layers, mm, start, step

from gar_component import InputError, SchemeError, StateError, registry, run
from gar_component.cli.commands import main
from gar_component.schemes.gar import Gar


def year(rain=25.0):
    """A shower a month, under 4 mm of demand a day."""
    times = pd.date_range("2021-01-01", "2021-12-31", name="time")
    series = {"rain_mm": rain * (times.day == 9), "potential_evaporation_mm": 1.0}
    return pd.DataFrame(series | {"potential_transpiration_mm": 3.0}, times)


def site(head="-1 m", **changes):
    return case(layers=layers((80, "loam")), initial={"head": head, "spin_up": True}) | changes


def host_series(weather):
    names = {"rain_mm": "precipitation"}
    return {names.get(k, k[:-3]): Q(v.to_numpy(), "mm/day") for k, v in weather.items()}


def test_a_desert_no_longer_lives_on_its_wet_start():
    wet, dry = run(site(), year()), run(site("-100 m"), year())
    unspun = run(site(initial={"head": "-1 m"}), year())
    used = [r[["evaporation_mm", "transpiration_mm"]].sum().sum() for r in (wet, unspun)]
    assert used[0] == pytest.approx(300, abs=0.2) and used[1] > 380
    assert wet["storage_mm"].to_numpy() == pytest.approx(dry["storage_mm"], abs=3)
    assert abs(wet["balance_error_mm"]).max() < 1e-9
    gain = wet["storage_mm"].iloc[0] - unspun["storage_mm"].iloc[0]
    assert wet.attrs["spin_up_storage_change_mm"] == pytest.approx(gain, abs=5)
    assert wet.attrs["spin_up_settled"] is True and wet.attrs["spin_up_years"] > 1
    assert unspun.attrs == {}


def test_each_column_stops_by_itself_with_the_bits_that_it_has_alone():
    keys = {"storms": {"duration": "2 h"}, "snow": {}}
    weather = year().assign(temp_C=np.where(np.arange(365) > 330, -5.0, 9.0))
    heads, soils = Q([-1, -100], "m"), ["sand", "clay loam"]
    both = run(site(heads, columns=2, layers=layers((150, soils)), **keys), weather)
    for i in range(2):
        alone = run(site(heads[i], layers=layers((150, soils[i])), **keys), weather)
        pd.testing.assert_frame_equal(both.xs(i, level="column"), alone, check_exact=True)
        assert both.attrs["spin_up_years"][i] == alone.attrs["spin_up_years"]
    assert len(set(both.attrs["spin_up_years"])) == 2


def test_snow_that_never_melts_is_not_piled_up():
    table = {"initial": "40 mm", "melt_temperature": Q([0, 10], "degC")}
    weather = year().assign(temp_C=np.where(np.arange(365) > 300, -5.0, 9.0))
    with pytest.warns(UserWarning, match="snow piles up .* in 1 of 2 columns"):
        results = run(site(columns=2, snow=table), weather)
    assert list(results["snow_mm"].iloc[:2]) == pytest.approx([50 - 27, 40])
    assert results.attrs["spin_up_settled"] == [True, True]


def test_a_pond_that_never_leaves_stops_at_the_limit_and_says_so():
    closed = site(bottom={"kind": "no-flow"}, surface={"max_ponding": "100 m"}, scheme="milly")
    with pytest.warns(UserWarning, match="had not settled after 300 years: .* by 3.*mm a year"):
        results = run(closed, year() * [1, 0, 0])
    assert (results.attrs["spin_up_settled"], results.attrs["spin_up_years"]) == (False, 300)


def test_automatic_irrigation_settles_though_its_dates_never_repeat():
    table = {"depletion": np.linspace(0.3, 0.8, 8)}
    results = run(site(columns=8, irrigation=table), year(0.0))
    assert all(results.attrs["spin_up_settled"])


def test_a_host_takes_over_in_its_own_season(tmp_path):
    weather = year().assign(temp_C=np.where(abs(np.arange(365) - 180) > 120, -5.0, 9.0))
    weather.to_csv(tmp_path / "w.csv")
    given = site(forcing={"file": tmp_path / "w.csv"}, snow={})
    results = run(given)
    assert mm(start(**given), "snow") == pytest.approx(50)
    for date, eve in (("2030-02-15", "2021-02-14"), ("1999-07-01", "2021-06-30")):
        soil = start(**given | {"initial": given["initial"] | {"date": date}})
        assert mm(soil, "snow") == pytest.approx(results.loc[eve, "snow_mm"])
        assert mm(soil, "storage") == pytest.approx(results.loc[eve, "storage_mm"], abs=0.5)
        assert mm(soil, "balance_error") == 0


def test_a_host_spins_up_on_its_own_forcing_to_the_runs_start():
    soil, results = start(**site()), run(site(), year())
    report = soil.spin_up("1 day", **host_series(year()))
    assert report.settled and report.years == results.attrs["spin_up_years"]
    assert report.drift < Q(0.1, "mm")
    assert mm(soil, "added_water") == mm(soil, "balance_error") == mm(soil, "drainage") == 0
    step(soil, 24, 0, 1 / 24, 3 / 24)
    assert mm(soil, "storage") == pytest.approx(results["storage_mm"].iloc[0], abs=1e-6)
    assert soil.get_value("elapsed_time") == Q(1, "day")
    with pytest.raises(StateError, match="before the first step"):
        soil.spin_up("1 day", **host_series(year()))


def test_a_hosts_series_may_differ_by_column_and_other_inputs_hold():
    soil = start(**site(columns=2))
    soil.set_value("potential_transpiration", "3 mm/day")
    rain = Q(np.outer(year()["rain_mm"], [1, 6]), "mm/day")
    change = soil.spin_up("1 day", precipitation=rain).storage_change.m_as("mm")
    assert change[0] < -80 < change[1]


def test_a_case_that_asks_for_one_gets_it_from_its_file_or_is_warned(tmp_path):
    year().to_csv(tmp_path / "w.csv")
    spun = start(**site(forcing={"file": tmp_path / "w.csv"}))
    step(spun, 24)
    with pytest.warns(UserWarning, match="call spin_up"):
        step(unspun := start(**site()), 24)
    assert mm(spun, "storage") < mm(unspun, "storage") - 80


def test_a_spin_up_that_fails_changes_nothing(monkeypatch):
    class Failing(Gar):
        def advance(self, forcing, fluxes):
            super().advance(forcing, fluxes)
            calls.append(1)
            fluxes.runoff[:] = np.nan if len(calls) > 15 else 0.0

    monkeypatch.setitem(registry.available_schemes(), "failing", Failing)
    soil, calls = start(scheme="failing"), []
    before = mm(soil, "storage")
    with pytest.raises(SchemeError):
        soil.spin_up("1 day", **host_series(year()))
    assert (mm(soil, "storage"), mm(soil, "balance_error")) == (before, 0)


@pytest.mark.parametrize(
    ("series", "words"),
    [
        ({}, "give a series"),
        ({"rain": Q(np.ones(365), "mm/day")}, "choose from precipitation"),
        ({"precipitation": np.ones(365)}, "a bare number"),
        ({"precipitation": "1 mm/day"}, "use set_value"),
        ({"precipitation": Q(np.ones((365, 3)), "mm/day")}, r"shape \(365, 3\)"),
        ({"precipitation": Q(-np.ones(365), "mm/day")}, "not negative"),
        ({"precipitation": Q(np.ones(30), "mm/day")}, "30 days.*a year or more"),
        (
            host_series(year()) | {"irrigation": Q(np.ones(366), "mm/day")},
            "the same number of steps",
        ),
    ],
)
def test_a_hosts_bad_forcing_is_refused(series, words):
    with pytest.raises(InputError, match=words):
        start().spin_up("1 day", **series)


def test_a_case_needs_a_year_and_true_or_false():
    with pytest.raises(InputError, match="spin_up is true, but the weather lasts 90 days"):
        run(site(), year()[:90])
    with pytest.raises(InputError, match=r"initial\.spin_up is 3; give true or false"):
        run(case(initial={"head": "-1 m", "spin_up": 3}), year())


def test_gar_init_asks_for_one_and_gar_run_reports_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == main(["run", "case.toml", "--out", "r.nc"]) == 0
    years = int(xr.load_dataset("r.nc")["spin_up_years"])
    assert f"Spin-up: storage settled after {years} years" in capsys.readouterr().out


def test_a_grid_has_the_runs_results_and_reports_each_cell():
    pytest.importorskip("dask")
    from gar_component.grid import run_grid

    wetness = xr.DataArray([1.0, 5.0], {"x": [0, 1]})
    weather = xr.Dataset({k[:-3]: v for k, v in year().to_xarray().items()})
    weather["rain"] = weather["rain"] * wetness
    for array in weather.values():
        array.attrs["units"] = "mm"
    output = {"interval": "1 month", "probes": ["5 cm"], "variables": ["uptake"]}
    cell, alone = (
        run_grid(site(output=output), weather).sel(x=1),
        run(site(output=output), year(125)),
    )
    assert cell["spin_up_years"] == alone.attrs["spin_up_years"]
    assert cell["probe_water_content"][:, 0].values.tolist() == alone["theta_5cm"].tolist()
    assert cell["uptake"][:, 0].values.tolist() == alone["uptake_layer0_mm"].tolist()
