"""`richards` under a drainage bound, against answers that follow from the water balance."""

import numpy as np
import pytest
from helpers import ROUND_SOIL, layers, mm, plain, start, start_round, step, totals
from pytest import approx

from benchmarks.random_columns import draw_batch, with_plants_and_rock
from benchmarks.sweep import check
from gar_component import InputError

OPTIONS = [{}, {"iteration": "picard"}, {"time_weight": 0.5}]


def bounded(bound, theta, options=None, **changes):
    """A metre of the round soil in ten layers. K is 0.37 mm/h at θ = 0.3."""
    case = {
        "layers": layers(*[(10, ROUND_SOIL)] * 10),
        "initial": {"water_content": theta},
        "bounds": {"drainage": bound},
        "options": {"richards": options or {}},
    }
    return start_round(scheme="richards", **case | changes)


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("bottom", [{"kind": "free-drainage"}, {"kind": "head", "head": "-9 m"}])
def test_a_wet_column_drains_exactly_its_water_above_the_bound(options, bottom):
    soil = bounded(0.3, 0.42, options, bottom=bottom)
    step(soil, 2000)
    assert mm(soil, "drainage") == approx(120, abs=1e-8)
    assert plain(soil, "water_content") == approx(0.3, abs=1e-12)


@pytest.mark.parametrize("bound", [0.3, 0.45])
def test_a_pulse_ends_as_a_block_at_the_bound(bound):
    soil = bounded(bound, 0.1, {"max_spacing": "1 cm"})
    totals(soil, [(20, (bound - 0.1) * 450 / 20), (1000,)])  # enough for 45 cm
    block = [bound] * 4 + [(bound + 0.1) / 2] + [0.1] * 5
    assert plain(soil, "water_content") == approx(block, abs=1e-9)


@pytest.mark.parametrize(("rain", "theta"), [(0.2, 0.3), (10 * 0.75**7, 0.35)])
def test_soil_at_the_bound_passes_on_rain_up_to_darcys_flux(rain, theta):
    soil = bounded(0.3, 0.3)
    step(soil, 1000, rain)
    assert plain(soil, "water_content") == approx(theta, abs=5e-4)
    step(soil, 1, rain)
    assert mm(soil, "drainage") == approx(rain)


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("bound", ["field-capacity", "0 cm", [0.3, "-100 cm", 0.15, 0.0]])
def test_no_layer_drains_below_its_own_bound(bound, options):
    soil = start(
        scheme="richards",
        layers=layers((20, "loamy sand"), (5, "clay"), (30, "loam"), (30, "loam")),
        initial={"head": "0 cm"},
        bounds={"drainage": bound},
        options={"richards": options},
    )
    floor = plain(soil, "drainage_bound")
    for hours, rain in [(1, 0), (500, 0), (1, 40), (2, 0)] * 3:
        step(soil, hours, rain)
        assert (plain(soil, "water_content") >= floor - 1e-12).all()
    assert abs(mm(soil, "balance_error")) < 1e-9


def test_layers_at_different_bounds_stay_as_they_are():
    soil = bounded([0.4, 0.2] * 5, [0.4, 0.2] * 5)
    step(soil, 500)
    assert plain(soil, "water_content") == approx([0.4, 0.2] * 5, abs=1e-12)


def test_a_raised_bound_moves_no_water_and_stops_drainage():
    soil = bounded(0.2, 0.35)
    step(soil, 5)
    before = plain(soil, "water_content")
    soil.set_value("drainage_bound", 0.4)
    step(soil, 100)
    assert plain(soil, "water_content") == approx(before, abs=1e-12)


def test_evaporation_dries_soil_below_the_bound():
    soil = bounded(0.3, 0.3)
    step(soil, 100, evaporation=0.1)
    assert (mm(soil, "evaporation"), mm(soil, "storage")) == approx((10, 290))


def test_a_prescribed_upward_flux_acts_as_evaporation():
    soil = bounded(0.3, 0.3, surface={"kind": "flux", "flux": "-0.1 mm/h"})
    step(soil, 100)
    assert mm(soil, "storage") == approx(290)


def test_a_prescribed_base_flux_ends_at_the_bound():
    soil = bounded(0.3, 0.35, bottom={"kind": "flux", "flux": "0.2 mm/h"})
    assert [totals(soil, [(hours,)])["drainage"] for hours in (100, 900)] == approx([20, 30])


def test_water_rises_from_a_table_through_soil_below_the_bound():
    table = {"kind": "water-table", "depth": "1 m"}
    soil, free = bounded(0.4, 0.1, bottom=table), bounded(0.0, 0.1, bottom=table)
    for each in (soil, free):
        step(each, 2000)
    assert plain(soil, "water_content") == approx(plain(free, "water_content"), abs=1e-3)


@pytest.mark.parametrize("bound", ["field-capacity", "-100 cm"])
def test_gar_follows_richards_under_a_bound(bound):
    def season(scheme):
        profile = layers((10, "sandy loam"), (30, "loam"), (110, "sandy clay loam"))
        soil = start(scheme=scheme, layers=profile, bounds={"drainage": bound})
        thetas, drained = [], 0.0
        for day in range(120):
            drained += totals(soil, [(4, 12 * (day % 10 == 0)), (20, 0, 0.04, 0.08)])["drainage"]
            thetas.append(plain(soil, "water_content"))
        return np.array(thetas), drained

    (theta, drained), (want_theta, want_drained) = season("gar"), season("richards")
    assert np.sqrt(np.mean((theta - want_theta) ** 2)) < 0.002
    assert want_drained > 30
    assert drained == approx(want_drained, abs=5)


def test_surface_suction_beyond_the_bound_is_refused():
    with pytest.raises(InputError, match=r"surface.head is -5 m.*bounds.drainage, 0.3"):
        bounded(0.3, 0.3, surface={"kind": "head", "head": "-5 m"})


@pytest.mark.parametrize("seed", [4, 9, 14, 19])
def test_extreme_columns_with_a_bound_stay_sound(seed):
    batch = draw_batch(seed, 6, all_curves=seed > 5, water_tables=True)
    assert check(batch, "richards", 1440).faults == {}


@pytest.mark.parametrize("column", [34, 38, 216])
def test_a_saturated_layer_whose_bound_is_saturation_can_dry(column):
    assert check(draw_batch(9, 250).column(column), "richards", 1200).faults == {}


@pytest.mark.parametrize(("seed", "column"), [(29, 61), (279, 3)])
def test_saturated_soil_at_its_bound_does_not_stall(seed, column):
    batch = draw_batch(seed, 120, all_curves=seed == 29, water_tables=True)
    batch = with_plants_and_rock(batch, 55) if seed == 279 else batch
    assert check(batch.column(column), "richards", 1440).faults == {}
