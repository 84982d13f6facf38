"""The buckets and the capacity laws."""

import numpy as np
import pytest
from helpers import ROUND_SOIL, Q, bucket, layers, mm, plain, start, step, totals
from pytest import approx

from benchmarks.random_columns import draw_batch
from benchmarks.sweep import check
from gar_component import InputError, SchemeWarning

BUCKETS = ["thornthwaite", "milly", "kim", "simmons-meyer", "orlandini"]
FRONTED = ["green-ampt", "smith-parlange"]
KS, B = 10.0, 280 * 0.3  # the round soil in mm and h, with the suction below
SUCTION = {"suction": "28 cm"}
CAPACITY = {
    "green-ampt": lambda f, pond: KS * (1 + (B + 0.3 * pond) / f),
    "smith-parlange": lambda f, pond: KS / -np.expm1(-f / (B + 0.3 * pond)),
}


def by_small_steps(capacity, storm, max_ponding):
    """Infiltration [mm] after each (hours, rain), straight from the rate law."""
    taken, pond, dt, sums = 1e-9, 0.0, 1e-4, []
    for hours, rain in storm:
        for _ in range(round(hours / dt)):
            entered = min(capacity(taken, pond) * dt, pond + rain * dt)
            taken, pond = taken + entered, min(pond + rain * dt - entered, max_ponding)
        sums.append(taken)
    return sums


@pytest.mark.parametrize("max_ponding", [0, 20])
@pytest.mark.parametrize("scheme", FRONTED)
def test_unsteady_rain_ponds_unponds_and_ponds_again(scheme, max_ponding):
    storm = [(0.5, 5), (1, 80), (1.5, 4), (0.5, 0), (1, 20), (1, 50)]
    soil, taken = bucket(scheme, SUCTION, surface={"max_ponding": f"{max_ponding} mm"}), []
    for hours, rain in storm:
        step(soil, hours, rain)
        taken.append(mm(soil, "infiltration"))
    assert np.cumsum(taken) == approx(by_small_steps(CAPACITY[scheme], storm, max_ponding), abs=0.1)


def test_the_explicit_form_stays_near_the_implicit_under_unsteady_rain():
    storm = [(1, 80), (1, 4), (20, 30)]
    runoff = [
        totals(bucket("green-ampt", {"form": f}), storm)["runoff"] for f in ("implicit", "explicit")
    ]
    assert 0 < abs(runoff[0] - runoff[1]) < 0.024 * (684 - runoff[0])


def test_kim_follows_philips_two_terms():
    soil = bucket("kim")
    step(soil, 2, rain=1e5)
    drive = 200 + 80 * (1 - 0.25**5)  # ∫ K dh / Ks from Θ = 0.25
    assert mm(soil, "infiltration") == approx(
        (2 * KS * 0.3 * drive * 2) ** 0.5 + 4 / 3 * KS, rel=1e-3
    )


@pytest.mark.parametrize("scheme", FRONTED)
def test_a_front_is_a_rectangle_until_the_storm_ends_and_the_capacity_recovers(scheme):
    soil = bucket(scheme, {"recovery": "3 h"}, layers=layers((10, ROUND_SOIL), (190, ROUND_SOIL)))
    step(soil, 1, rain=100)
    first = mm(soil, "infiltration")
    assert mm(soil, "front_depth") == approx([first / 0.3], rel=1e-4)
    assert plain(soil, "water_content")[0] == approx(0.45)
    assert plain(soil, "surface_water_content") == 0.45
    step(soil, 2.9)
    assert plain(soil, "front_water_content") == approx([0.45])
    step(soil, 0.2)
    assert np.isnan(plain(soil, "front_depth")).all()
    assert plain(soil, "water_content") == approx([0.15 + first / 2000] * 2, abs=1e-4)
    step(soil, 1, rain=100)
    assert 0.9 * first < mm(soil, "infiltration") < first


@pytest.mark.parametrize("scheme", ["thornthwaite", "milly"])
def test_the_surplus_drains_or_on_a_closed_base_runs_off(scheme):
    bounded = bucket(scheme, bounds={"drainage": 0.25})
    assert totals(bounded, [(10, 30)])["drainage"] == approx(300 - 200)
    closed = bucket(scheme, bottom={"kind": "no-flow"})
    assert totals(closed, [(10, 70)]) == approx(
        {"runoff": 100, "evaporation": 0, "transpiration": 0, "drainage": 0}
    )


def test_thornthwaite_meets_demand_from_rain_first():
    soil = bucket("thornthwaite", bounds={"drainage": 0.25})  # half full
    step(soil, 0.1, rain=0.2, evaporation=1)
    assert mm(soil, "evaporation") == approx(0.1 * (0.2 + 0.8 * 0.5), rel=1e-3)


def test_orlandini_evaporates_as_the_root_of_time_and_afresh_after_rain():
    soil = bucket("orlandini", {"desorptivity": "2 mm/h**0.5"}, bottom={"kind": "no-flow"})
    for _ in range(2):
        # Demand is met for Se² / 2e² = 2 h, and then Fe² rises at Se².
        assert totals(soil, [(1, 0, 1), (9, 0, 1)])["evaporation"] == approx((4 + 4 * 8) ** 0.5)
        step(soil, 1, rain=1)


@pytest.mark.parametrize("scheme", [*BUCKETS, *FRONTED])
def test_bounds_hold_and_uptake_follows_the_roots(scheme):
    two = {"layers": layers((20, ROUND_SOIL), (20, ROUND_SOIL)), "roots": {"depth": "40 cm"}}
    soil = bucket(scheme, **two, initial={"head": "0 m"}, bounds={"drainage": 0.3, "uptake": 0.2})
    step(soil, 1000)
    assert plain(soil, "water_content") == approx([0.3, 0.3])
    step(soil, 1000, transpiration=1)
    assert mm(soil, "uptake") == approx([30, 10])


@pytest.mark.parametrize("scheme", BUCKETS)
def test_averaging_is_warned_of_and_a_water_table_refused(scheme):
    with pytest.warns(SchemeWarning, match=f"{scheme} averages the layers"):
        start(scheme=scheme)
    with pytest.raises(InputError, match=f'"{scheme}" does not take that, so use "gar" or "rich'):
        start(scheme=scheme, bottom={"kind": "water-table", "depth": "1 m"})


def test_a_capacity_law_refuses_a_surface_under_suction():
    with pytest.raises(InputError, match="needs a ponded surface"):
        bucket("green-ampt", surface={"kind": "head", "head": "-5 cm"})


def test_options_may_differ_by_column():
    soil = bucket("simmons-meyer", {"threshold": 0.5, "exponent": Q([1.0, 2.0], "")}, columns=2)
    step(soil, 0.01, evaporation=1)
    assert mm(soil, "evaporation") == approx([0.005, 0.0025], rel=1e-3)


@pytest.mark.parametrize("scheme", [*BUCKETS, *FRONTED, "equilibrium"])
def test_extreme_columns_stay_sound(scheme):
    for seed in range(6):
        assert check(draw_batch(seed, 20, all_curves=True), scheme, 2400).faults == {}


@pytest.mark.filterwarnings("ignore:.*averages the layers")
@pytest.mark.parametrize("scheme", [*BUCKETS, *FRONTED])
def test_each_of_unlike_layers_keeps_its_own_bounds(scheme):
    unlike = layers((30, "sand"), (40, "clay"), (30, "loam"))
    bounds = {"drainage": "field-capacity", "uptake": "-50 m"}
    soil = start(scheme=scheme, layers=unlike, initial={"head": "0 m"}, bounds=bounds)
    for name, demand in (("drainage_bound", 0), ("uptake_bound", 0.2)):
        for _ in range(60):
            before = plain(soil, "water_content")
            step(soil, 72, transpiration=demand)
            theta = plain(soil, "water_content")
            assert (theta >= plain(soil, name) - 1e-12).all() and (theta <= before + 1e-12).all()
            assert theta @ [300, 400, 300] == approx(mm(soil, "storage"), abs=1e-9)
    assert theta == approx(plain(soil, "uptake_bound"), abs=1e-3)
    soil.set_value("uptake_bound", "-100 m")
    assert (plain(soil, "water_content") == theta).all()
    step(soil, 5000, transpiration=0.2)
    assert plain(soil, "water_content") == approx(plain(soil, "uptake_bound"), abs=1e-3)
