"""The BMI: bmi-tester, and what that never exercises."""

import os
import re
import subprocess
import sys

import numpy as np
import pytest
from helpers import Q, plain

from gar_component import InputError, SoilWaterComponent, StateError
from gar_component.bmi import SoilWaterBmi

RAIN = "atmosphere_water_precipitation__leq_volume_flux"
DEMAND = "crop_water_transpiration__potential_volume_flux"
STORM = "atmosphere_water_precipitation__duration"
THETA = "soil_water__volume_fraction"
RUNOFF = "land_surface_water_runoff__volume_flux"
RUNOFF_DEPTH = "land_surface_water_runoff__time_integral_of_volume_flux"
ADDED = "soil_water~added__volume-per-area_concentration"
DAY = 86400.0
CASE = """
layers = [{ thickness = "20 cm", texture = "loam" }, { thickness = "80 cm", texture = "clay" }]
initial = { head = "-3 m" }
roots = { depth = "60 cm" }
storms = { duration = "2 h" }
"""


@pytest.fixture
def begin(tmp_path):
    def begin(extra="columns = 3"):
        (tmp_path / "case.toml").write_text(CASE + extra)
        bmi, soil = SoilWaterBmi(), SoilWaterComponent()
        bmi.initialize(str(tmp_path / "case.toml"))
        soil.initialize(tmp_path / "case.toml")
        return bmi, soil

    return begin


def get(bmi, name):
    return bmi.get_value(name, np.empty(bmi.get_var_nbytes(name) // 8))


@pytest.mark.parametrize("columns", [1, 3])
def test_bmi_tester_passes_with_its_unit_checks(tmp_path, columns):
    pytest.importorskip("bmi_tester")
    (tmp_path / "case.toml").write_text(f"{CASE}columns = {columns}")
    command = [sys.executable, "-m", "bmi_tester", "gar_component.bmi:SoilWaterBmi"]
    command += ["--root-dir", ".", "--config-file", "case.toml"]
    env = os.environ | {"PYTEST_ADDOPTS": "--confcutdir=/ -p no:cacheprovider -rp"}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    bmi = SoilWaterBmi()
    checked = set(re.findall(r"^PASSED \S*test_get_var_units\[(.*)\]", done.stdout, re.M))
    assert checked == {*bmi.get_input_var_names(), *bmi.get_output_var_names()}
    assert re.search(r"^PASSED \S*test_time_units_is_valid", done.stdout, re.M)
    assert re.search(r"^PASSED \S*test_get_output_values", done.stdout, re.M)  # the last stage
    assert "not a valid standard name" not in done.stdout


def test_steps_give_the_components_bits(begin):
    bmi, soil = begin()
    rain = np.array([0, 30, 400]) * 1e-3 / DAY
    bmi.set_value(RAIN, rain)
    soil.set_value("precipitation", Q(rain, "m/s"))
    bmi.update()
    bmi.update_until(3.25 * DAY)
    for days in (1, 1, 1, 0.25):
        soil.update(Q(days, "day"))
    assert bmi.get_current_time() == 3.25 * DAY
    assert (get(bmi, THETA) == plain(soil, "water_content").ravel()).all()
    assert (get(bmi, RUNOFF_DEPTH) == plain(soil, "runoff")).all()
    assert get(bmi, RUNOFF)[2] == plain(soil, "runoff")[2] / (0.25 * DAY) > 0
    assert (bmi.get_var_units(RUNOFF), bmi.get_var_units(RUNOFF_DEPTH)) == ("m/s", "m")


def test_rounding_in_the_time_makes_no_extra_step(begin):
    bmi, _ = begin('bmi = { time_step = "0.1 s" }')
    bmi.set_value(RAIN, np.array([1e-6]))
    for i in range(1, 30):
        bmi.update_until(0.3 * i)
        assert get(bmi, "soil_surface_water_infiltration__time_integral_of_volume_flux") == (
            pytest.approx(1e-7)
        )
    bmi.update_until(bmi.get_current_time())


def test_pointers_are_live_both_ways(begin):
    bmi, _ = begin()
    rain, theta, runoff, added = map(bmi.get_value_ptr, (RAIN, THETA, RUNOFF, ADDED))
    start = theta.copy()
    rain[2] = 0.08 / DAY
    bmi.set_value(DEMAND, np.full(3, 1e-8))  # this must not undo the write before it
    bmi.update()
    assert runoff[2] > 0 == runoff[0]
    assert theta[4] > start[4] > theta[0]
    assert theta is bmi.get_value_ptr(THETA)
    bmi.set_value(RAIN, np.zeros(3))
    assert not rain.any()

    before, theta[2] = theta[2], 0.4
    bmi.update()
    assert added == pytest.approx([0, 0.2 * (0.4 - before), 0], abs=1e-15)


def test_indices_touch_only_their_columns(begin):
    (bmi, _), (untouched, _) = begin(), begin()
    for each in (bmi, untouched):
        each.set_value(RAIN, np.full(3, 0.03 / DAY))
        each.update()
    bmi.set_value_at_indices(THETA, np.array([2]), np.array([0.15]))
    assert bmi.get_value_at_indices(THETA, np.empty(1), np.array([2])) == pytest.approx(0.15)
    for each in (bmi, untouched):
        each.update()
    assert (get(bmi, THETA) == get(untouched, THETA)).tolist() == [1, 1, 0, 0, 1, 1]


def test_every_input_takes_back_its_own_value_and_nan_unsets(begin):
    bmi, _ = begin('columns = 3\nscheme = "richards"')
    for name in bmi.get_input_var_names():
        bmi.set_value(name, get(bmi, name))
    assert not get(bmi, ADDED).any()
    bmi.set_value(STORM, np.full(3, 3600.0))
    bmi.set_value(STORM, np.full(3, np.nan))
    assert np.isnan(get(bmi, STORM)).all()
    bmi.set_value("land_surface_water__pressure_head", np.array([np.nan, 0.01, np.nan]))
    bmi.update_until(600)
    assert (get(bmi, "land_surface_water_flooding__volume_flux") > 0).tolist() == [0, 1, 0]


def test_a_water_table_moves_in_the_columns_that_have_one(begin):
    name = "soil_water_phreatic-zone_top__depth"
    bmi, _ = begin('columns = 2\nbottom = { kind = ["no-flow", "water-table"], depth = "2 m" }')
    bmi.set_value_at_indices(name, np.array([1]), np.array([1.5]))
    assert get(bmi, name) == pytest.approx([np.nan, 1.5], nan_ok=True)
    with pytest.raises(InputError, match="where there is a water table"):
        bmi.set_value(name, np.full(2, np.nan))


def test_grids(begin):
    bmi, _ = begin()
    grid = bmi.get_var_grid(THETA)
    assert bmi.get_grid_shape(grid, np.empty(2, int)).tolist() == [3, 2]
    assert bmi.get_grid_x(grid, np.empty(2)) == pytest.approx([0.1, 0.6])
    assert bmi.get_grid_y(grid, np.empty(3)).tolist() == [0, 1, 2]
    with pytest.raises(NotImplementedError):
        bmi.get_grid_spacing(grid, np.empty(2))
    assert begin("")[0].get_grid_type(bmi.get_var_grid(RAIN)) == "scalar"


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda bmi: bmi.set_value(RAIN, np.zeros(2)), "array of 3 in m/s"),
        (lambda bmi: bmi.set_value(RAIN, Q(np.ones(3), "mm/h")), "plain array"),
        (lambda bmi: bmi.set_value(RAIN, np.full(3, -1.0)), "not negative"),
        (lambda bmi: bmi.set_value(RAIN, np.full(3, np.nan)), "finite"),
        (lambda bmi: bmi.set_value(RUNOFF, np.zeros(3)), "input's name"),
        (lambda bmi: bmi.get_value(RAIN, np.empty(3, int)), "3 of float64"),
        (lambda bmi: bmi.get_value("rain", np.empty(3)), "choose from"),
        (lambda bmi: bmi.set_value_at_indices(RAIN, np.array([3]), np.ones(1)), "0 to 2"),
        (lambda bmi: bmi.update_until(-1.0), "from the present"),
        (lambda bmi: bmi.update_until(bmi.get_end_time()), "time is"),
        (lambda bmi: bmi.get_grid_rank(7), "grid is 7"),
    ],
)
def test_bad_calls_are_named(begin, call, words):
    bmi, _ = begin()
    with pytest.raises(InputError, match=words):
        call(bmi)
    assert (bmi.get_current_time(), get(bmi, RAIN).tolist()) == (0, [0, 0, 0])


def test_a_bad_value_behind_a_pointer_stops_the_step_until_it_is_mended(begin):
    bmi, _ = begin()
    rain = bmi.get_value_ptr(RAIN)
    rain[0] = -1.0
    for _ in range(2):
        with pytest.raises(InputError, match="not negative"):
            bmi.update()
    rain[0] = 0.0
    bmi.update()
    assert bmi.get_current_time() == DAY
    bmi.finalize()
    with pytest.raises(StateError):
        bmi.update()
