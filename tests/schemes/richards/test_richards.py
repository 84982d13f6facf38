"""`richards`: its boundaries, its grid and its iteration."""

import numpy as np
import pytest
from helpers import ROUND_SOIL, Q, layers, mm, plain, start, start_round, step, totals
from pytest import approx

from benchmarks.random_columns import draw_batch
from benchmarks.sweep import check
from gar_component import InputError, SchemeError
from gar_component.config.load import load_case
from gar_component.engine.simulation import Simulation

SHOWERS = [(1, 60), (5, 0, 0.3, 0.3), (0.5, 200), (72, 0, 0.1, 0.1)]


def richards(options=None, **changes):
    return start(scheme="richards", options={"richards": options or {}}, **changes)


def saturated(**changes):
    """A metre of the round soil, which stays saturated above −20 cm and has Ks = 10 mm/h."""
    full = {"layers": layers((100, ROUND_SOIL)), "initial": {"head": "0 cm"}}
    return start_round(scheme="richards", **full | changes)


@pytest.mark.parametrize(
    ("surface", "bottom", "flux"),
    [
        # Darcy's law in series: the soil's resistance is 100 h.
        ({"kind": "head", "head": "50 cm"}, {"kind": "head", "head": "0 cm"}, 15),
        ({"kind": "head", "head": "0 cm"}, {"kind": "head", "head": "150 cm"}, -5),
        (
            {"kind": "robin", "head": "3 m", "resistance": "300 h"},
            {"kind": "head", "head": "0 m"},
            10,
        ),
        (
            {"kind": "head", "head": "0 m"},
            {"kind": "robin", "head": "0.2 m", "resistance": "100 h"},
            4,
        ),
        ({"kind": "flux", "flux": "25 mm/h"}, {"kind": "head", "head": "0 cm"}, 25),
        ({"kind": "head", "head": "5 cm"}, {"kind": "flux", "flux": "3 mm/h"}, 3),
    ],
)
def test_steady_saturated_flow_between_each_pair_of_ends(surface, bottom, flux):
    soil = saturated(surface=surface, bottom=bottom)
    step(soil, 2)
    for name in ("surface_inflow", "infiltration", "drainage"):
        assert mm(soil, name) == approx(2 * flux, rel=1e-6)
    assert abs(mm(soil, "balance_error")) < 1e-9


def test_a_steady_flux_wets_the_soil_until_k_equals_it():
    soil = start_round(scheme="richards", surface={"kind": "flux", "flux": f"{0.7**7} cm/h"})
    step(soil, 3000)
    assert plain(soil, "water_content") == approx(0.05 + 0.4 * 0.7, abs=5e-4)


def test_weather_acts_on_a_flood_and_not_on_the_soil():
    calm, stormy = (start_round(scheme="richards") for _ in range(2))
    for soil in (calm, stormy):
        soil.set_value("surface_head", "2 cm")
    step(calm, 1)
    step(stormy, 1, rain=5, evaporation=1)
    assert mm(stormy, "storage") == mm(calm, "storage")
    assert mm(stormy, "surface_inflow") == approx(mm(calm, "surface_inflow") - 4)
    assert (mm(stormy, "evaporation"), mm(stormy, "runoff")) == approx((1, 0))


@pytest.mark.parametrize("scheme", ["richards", "green-ampt", "smith-parlange"])
def test_a_flood_takes_over_a_pond_and_leaves_none_behind(scheme):
    soil = start_round(scheme=scheme, columns=2, surface={"max_ponding": "1 cm"})
    step(soil, 1, rain=200)
    soil.set_value("surface_head", [Q(3, "cm"), None])
    step(soil, 0.1)
    assert plain(soil, "surface_head") == approx([0.03, np.nan], nan_ok=True)
    assert mm(soil, "surface_inflow") == approx([mm(soil, "infiltration")[0] - 10, 0])
    assert mm(soil, "ponded_depth")[0] == 0 < mm(soil, "ponded_depth")[1]
    soil.set_value("surface_head", None)
    step(soil, 1)
    assert (mm(soil, "infiltration")[0], mm(soil, "surface_inflow")[0]) == approx((0, 0), abs=1e-9)
    assert mm(soil, "balance_error") == approx([0, 0], abs=1e-9)


@pytest.mark.parametrize("options", [{"iteration": "picard"}, {"time_weight": 0.5}])
@pytest.mark.parametrize("texture", ["sand", "loam"])
def test_iterations_and_time_weights_agree(texture, options):
    dry = {"layers": layers((20, texture), (80, texture)), "initial": {"head": "-15000 cm"}}
    usual, other = richards(**dry), richards(options, **dry)
    assert totals(other, SHOWERS) == approx(totals(usual, SHOWERS), abs=0.005 * 160)
    assert plain(other, "water_content") == approx(plain(usual, "water_content"), abs=1e-3)


def test_a_flux_with_no_solution_raises_and_keeps_the_state():
    closed = {"surface": {"kind": "flux", "flux": "100 mm/h"}, "bottom": {"kind": "no-flow"}}
    soil = start_round(scheme="richards", **closed)
    step(soil, 1)
    before = plain(soil, "water_content")
    with pytest.raises(SchemeError, match=r"no solution in column 0.*prescribed"):
        step(soil, 10)  # the pores hold five more hours of it
    assert (plain(soil, "water_content"), plain(soil, "elapsed_time")) == (before, 3600)
    step(soil, 1)
    assert mm(soil, "storage") == approx(300 + 200)


def test_layers_keep_their_own_water_content_until_a_step():
    soil = richards(initial={"water_content": [0.1, 0.4]})
    assert plain(soil, "water_content") == approx([0.1, 0.4], abs=1e-12)


def test_a_one_cell_layer_between_two_others():
    soil = richards(layers=layers((50, "loam"), (1, "clay"), (49, "sand")))
    totals(soil, SHOWERS)
    assert abs(mm(soil, "balance_error")) < 1e-9


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"spacing": "0.01 mm", "growth": 0}, r"cells, and the limit is 20,000"),
        ({"spacing": "2 cm", "max_spacing": "1 cm"}, "raise max_spacing too"),
    ],
)
def test_a_grid_that_cannot_be_built_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        richards(options)


@pytest.mark.parametrize("seed", range(12))
def test_extreme_columns_converge_and_stay_sound(seed):
    checked = check(draw_batch(seed, 8, all_curves=seed > 5, water_tables=True), "richards", 1440)
    assert checked.faults == {}


@pytest.mark.parametrize(
    ("seed", "columns", "column", "wide"),
    [(9, 250, 177, False), (835, 12, 4, True), (226, 12, 7, True), (139, 12, 4, True)],
)
def test_saturated_pockets_between_tight_soils_do_not_make_the_iteration_cycle(
    seed, columns, column, wide
):
    batch = draw_batch(seed, columns, all_curves=wide, water_tables=wide)
    assert check(batch.column(column), "richards", 2400).faults == {}


def test_pressure_spreads_through_deep_saturated_soil_however_short_the_step():
    batch = draw_batch(15, 250, all_curves=True, water_tables=True)
    assert check(batch.column(48), "richards").faults == {}


def test_a_freely_draining_base_never_draws_water_up():
    batch = draw_batch(1, 250, all_curves=True, water_tables=True)
    assert check(batch.columns(np.array([22, 60, 81])), "richards").faults == {}


@pytest.mark.parametrize(
    ("seed", "column"),
    [(5, 91), (5, 133), (7, 49), (4, 174), (4, 46), (9, 34)],
    ids=["perched", "steep", "fringe", "bound at saturation", "capped rise", "empty below a bound"],
)
def test_hard_columns_take_a_few_solves_an_hour(seed, column):
    batch = draw_batch(seed, 250, all_curves=True, water_tables=True).column(column)
    simulation = Simulation.of(load_case(batch.case() | {"scheme": "richards"}))
    for hour in range(0, 8760, 24):
        simulation.step(batch.drivers(slice(hour, hour + 24)))
        assert simulation.scheme._solves[0] < 18 * 8760
    assert simulation.scheme._solves[0] >= 8760
