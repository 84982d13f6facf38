"""A root depth of zero."""

import copy

import numpy as np
import pytest
from helpers import Q, layers, mm, plain, start, step
from restarts import SCHEMES

from gar_component import InputError

pytestmark = pytest.mark.filterwarnings("ignore::gar_interfaces.SchemeWarning")

STAND = {
    "layers": layers((20, "loam"), (80, "loam")),
    "initial": {"head": ["-100 m", "-4 m"]},
    "roots": None,
    "plants": [{"type": "grass"}, {"type": "shrub", "lift": True, "deep_share": 0.2}],
}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_dead_kind_takes_and_lifts_nothing_until_it_has_roots_again(scheme):
    soil = start(**STAND, scheme=scheme, columns=2)
    soil.set_value("plant_root_depth", {"shrub": Q([0, 100], "cm")})
    soil.set_value("plant_demand", "1 mm/day")
    step(soil := copy.copy(soil), 24, transpiration=0.05)
    got, lifted = mm(soil, "plant_transpiration"), mm(soil, "root_release")
    assert got[0, 1] == 0 < min(got[0, 0], got[1, 1])
    assert not lifted[0].any()
    assert lifted[1].any() == (scheme in ("gar", "richards"))
    assert plain(soil, "plant_stress")[0, 1] == 1
    assert plain(soil, "plant_root_depth")[0, 1] == 0
    soil.set_value("plant_root_depth", {"shrub": "1 m"})
    step(soil, 24)
    assert mm(soil, "plant_transpiration")[0, 1] > 0
    assert mm(soil, "root_release")[0].any() == lifted[1].any()
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("distribution", ["linear", [0.7, 0.3]])
def test_the_one_plant_dies_and_comes_back_as_it_was(scheme, distribution):
    soil = start(scheme=scheme, roots={"depth": "60 cm", "distribution": distribution})
    twin = copy.copy(soil)
    soil.set_value("root_depth", "0 m")
    step(soil := copy.copy(soil), 24, transpiration=0.2)
    step(twin, 24)
    assert (mm(soil, "transpiration"), plain(soil, "water_stress")) == (0, 1)
    soil.set_value("root_depth", "60 cm")
    for each in (soil, twin):
        step(each, 24, transpiration=0.2)
    assert mm(soil, "uptake") == pytest.approx(mm(twin, "uptake"), rel=1e-4)


def test_a_plant_without_demand_still_lifts():
    soil = start(**STAND)
    step(soil, 12)
    assert mm(soil, "root_release")[0] > 0


def test_a_dead_plant_is_not_irrigated_and_does_not_stress_its_neighbour():
    soil = start(**STAND, irrigation={"depletion": 0.1})
    soil.set_value("plant_root_depth", "0 m")
    step(soil, 24, transpiration=0.2)
    assert mm(soil, "applied_irrigation") == mm(soil, "transpiration") == 0
    soil = start(**STAND | {"initial": {"head": "-1 m"}}, canopy={"leaf_area_index": 3})
    soil.set_value("plant_root_depth", {"shrub": "0 m"})
    step(soil, 24, rain=0.05, transpiration=0.2)
    assert plain(soil, "plant_stress") == pytest.approx(np.array([0, 1]), abs=1e-9)


def test_a_case_needs_living_roots_and_no_depth_is_negative():
    with pytest.raises(InputError, match="give a depth above zero"):
        start(roots={"depth": "0 m"})
    with pytest.raises(InputError, match="or zero to kill"):
        start().set_value("root_depth", "-1 cm")
