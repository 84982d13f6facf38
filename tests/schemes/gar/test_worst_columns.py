"""Kinds of column in which `gar`, stepped daily, is hard to keep near `richards`."""

import numpy as np
import pytest
from helpers import LOSSES, ROUND_SOIL, Q, daily_weather, layers, plain, start, totals
from pytest import approx

from benchmarks import error_tail
from benchmarks.random_columns import draw_mixed
from gar_component.config.load import load_case
from gar_component.engine.simulation import Simulation

DRY_MONTH = [(24, 0, 0, 4 / 24)] * 30
COSBY_CLAY = {"sand": "20 %", "clay": "40 %", "pedotransfer": "cosby-field"}
TIGHT = ROUND_SOIL | {"air_entry": "340 cm", "pore_size_index": 0.2, "ks": "0.1 cm/h"}


def misplaced(steps, **case):
    """As a share of the water that `richards` loses."""
    got, want = (totals(start(scheme=name, **case), steps) for name in ("gar", "richards"))
    gaps = np.array([got[name] - want[name] for name in LOSSES])
    lost = sum(np.maximum(total, 0) for total in want.values())
    return (abs(gaps).sum(axis=0) + abs(gaps.sum(axis=0))) / 2 / lost


def season(days):
    return [
        (24, r / 24, 0.3 * e / 24, 0.7 * e / 24) for r, e in zip(*daily_weather(days), strict=True)
    ]


@pytest.mark.parametrize(
    ("profile", "bound", "table", "roots"),
    [
        (layers((25, "loam"), (25, "loam")), 0.43, "25 cm", "30 cm"),
        (layers((80, COSBY_CLAY), (20, COSBY_CLAY)), "-33 cm", "80 cm", "50 cm"),
        (layers((50, "loam"), (20, TIGHT)), "field-capacity", "25 cm", "30 cm"),
    ],
)
def test_a_bound_at_saturation_lets_water_rise_and_fill_the_soil_under_the_table(
    profile, bound, table, roots
):
    soil = start(
        layers=profile,
        initial={"head": "0 cm"},
        roots={"depth": roots},
        bounds={"drainage": bound},
        bottom={"kind": "water-table", "depth": table},
    )
    saturated, month = plain(soil, "water_content")[-1], totals(soil, DRY_MONTH)
    assert month["transpiration"] == approx(120, abs=3)
    assert month["drainage"] < -90
    assert plain(soil, "water_content")[-1] == approx(saturated, abs=1e-3)


def test_shallow_kinds_over_a_table_are_fed_within_a_daily_step():
    kinds = [("tree", 3.5, 0.4), ("grass", 3.6, 1), ("crop", 5.2, 1)]
    case = {
        "layers": layers((15, "clay")),
        "roots": None,
        "plants": [{"type": t, "depth": Q(cm, "cm"), "compensation": c} for t, cm, c in kinds],
        "bounds": {"drainage": "field-capacity", "uptake": "wilting-point"},
        "bottom": {"kind": "water-table", "depth": "28 cm"},
    }
    assert misplaced([(24, 20 / 24 * (d % 10 == 0), 0, 3 / 24) for d in range(30)], **case) < 0.04


@pytest.mark.parametrize("scheme", ["gar", "richards"])
@pytest.mark.parametrize("top", ["sand", "sandy loam"])
def test_lift_through_unlike_layers_does_not_depend_on_the_step(scheme, top):
    def month(hours):
        soil = start(
            scheme=scheme,
            layers=layers((30, top), (70, "silt loam")),
            initial={"head": "-1 m"},
            roots=None,
            plants=[{"type": "shrub", "depth": "60 cm", "lift": True}],
        )
        return totals(soil, [(hours, 0, 0, 2 / 24)] * round(720 / hours))["transpiration"]

    assert month(24) == approx(month(0.5), rel=0.02)


def test_roots_wet_sand_that_has_dried_out():
    profile = layers((15, "sand"), (25, "silt"), (60, "sandy loam"))
    plants = [{"type": "tree", "depth": "46 cm", "lift": True}]
    case = {"layers": profile, "roots": None, "plants": plants, "storms": {"duration": "2 h"}}
    assert misplaced(season(200), **case) < 0.015


def test_a_very_tight_surface_gets_cells_as_thin_as_its_wetting():
    soil = ROUND_SOIL | {"ks": "0.003 mm/h", "air_entry": "2 cm"}
    case = {"layers": layers((30, soil)), "roots": {"depth": "3 cm"}}
    assert misplaced(season(100), **case, surface={"max_ponding": "5 mm"}) < 0.02


@pytest.mark.parametrize("family", ["bounded", "lifting"])
@pytest.mark.parametrize("seed", [2, 7])
def test_real_soils_misplace_little(family, seed):
    assert error_tail.compare(family, seed, 12)[1].max() < 0.03


def test_a_long_run_of_closed_faces_does_not_blow_up():
    batch = draw_mixed(154, 500).column(380)
    simulation = Simulation.of(load_case(batch.case()))
    simulation.step(batch.drivers(slice(0, 24 * 73)))
    assert abs(simulation.balance_error()) < 1e-12
