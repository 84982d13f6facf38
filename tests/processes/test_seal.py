"""The sealed and patchy surface."""

import math

import numpy as np
import pandas as pd
import pytest
from helpers import ROUND_SOIL, Q, case, days, layers, mm, start, step, totals, weather_year
from restarts import SCHEMES
from scipy import integrate, optimize, stats

from gar_component import InputError, run

pytestmark = pytest.mark.filterwarnings("ignore::gar_component.SchemeWarning")
OPEN_SOIL = ROUND_SOIL | {"ks": "1 m/h"}
UNIFORM = {"conductivity": "4 mm/h", "capillary_drive": "100 mm", "variability": 0}


def sealed(ponding=0, theta=0.15, soil=OPEN_SOIL, **keys):
    """Over a soil that takes all that the seal lets through, with Δθ = 0.3."""
    return start(
        layers=layers((200, soil)),
        initial={"water_content": theta},
        surface={"max_ponding": f"{ponding} mm"},
        seal=UNIFORM | keys,
    )


def conductivity(soil):
    step(soil, 1)
    return soil.get_value("seal_conductivity").m_as("mm/h")


@pytest.mark.parametrize("steps", [1, 7, 120])
def test_a_uniform_seal_is_mein_and_larsons_surface(steps):
    ks, suction, rain = 4, 100 * 0.3, 40
    ponds_at = ks * suction / (rain - ks)

    def hours(intake):
        since = intake - ponds_at - suction * math.log((intake + suction) / (ponds_at + suction))
        return ponds_at / rain + since / ks

    exact = optimize.brentq(lambda intake: hours(intake) - 2, ponds_at, 80)
    found = totals(sealed(), [(2 / steps, rain)] * steps)["runoff"]
    assert 80 - found == pytest.approx(exact, rel=0.005)


@pytest.mark.parametrize("rain", [1, 4, 30])
def test_a_patchy_surface_takes_the_mean_of_its_patches(rain):
    spread = math.sqrt(math.log(1 + 1.5**2))
    patches = stats.lognorm(spread, scale=4 * math.exp(-(spread**2) / 2))
    expected = integrate.quad(lambda k: (rain - k) * patches.pdf(k), 0, rain)[0]
    soil = sealed(variability=1.5, capillary_drive="0 mm")
    assert totals(soil, [(1, rain)])["runoff"] == pytest.approx(expected, rel=1e-6)


def test_patches_shed_rain_that_a_uniform_surface_takes():
    def shed(variability):
        return [totals(sealed(variability=variability), [(1, r)])["runoff"] for r in (3, 6, 9, 12)]

    assert shed(0) == [0, 0, 0, 0]
    assert (np.diff(shed(1), 2) > 0).all()
    assert min(shed(1)) > 0


def test_wet_soil_takes_less_and_a_dry_spell_restores_the_intake():
    storm, clay = [(1, 30)], ROUND_SOIL | {"ks": "5 cm/h", "air_entry": "2 m"}
    dry, wet = (totals(sealed(theta=theta, soil=clay), storm)["runoff"] for theta in (0.15, 0.4))
    assert wet > dry + 5

    def second(hours):
        soil = sealed()
        totals(soil, storm + [(hours / 10,)] * 10)
        return totals(soil, storm)["runoff"]

    assert second(0.1) > second(6) + 1 > second(500) + 2
    assert second(500) == pytest.approx(totals(sealed(), storm)["runoff"], rel=0.05)


def test_puddles_fill_first_and_then_soak_in():
    soil = sealed(ponding=5, capillary_drive="0 mm")
    step(soil, 1, 20)
    found = [mm(soil, name) for name in ("infiltration", "ponded_depth", "runoff")]
    assert found == pytest.approx([4, 5, 11])
    step(soil, 1)
    assert [mm(soil, "infiltration"), mm(soil, "ponded_depth")] == pytest.approx([4, 1])
    step(soil, 1)
    assert (mm(soil, "ponded_depth"), mm(soil, "runoff")) == (0, 0)


def test_a_deep_pond_evaporates_over_a_tight_seal():
    soil = sealed(ponding=100, conductivity="1e-12 m/s", capillary_drive="0 mm")
    step(soil, 1, 50)
    step(soil, 24, 0, 0.25)
    assert [mm(soil, "evaporation"), mm(soil, "ponded_depth")] == pytest.approx([6, 44], abs=1e-3)


def test_the_conductivity_follows_the_cover_that_a_host_sets():
    soil = start(seal={})
    assert conductivity(soil) == pytest.approx(0.3 * 2.5)  # of a bare loam
    soil.set_value("leaf_area_index", 2 * math.log(2))
    assert conductivity(soil) == pytest.approx(0.75 * math.exp(0.923 * 0.5))
    soil.set_value("litter_cover", 0.4)
    assert conductivity(soil) == pytest.approx(0.75 * math.exp(0.923 * 0.5 + 2.975 * 0.4))


def test_stones_count_where_litter_does_not_lie():
    stony = layers((100, {"texture": "loam", "rock_fragments": 0.5}))
    soil = start(layers=stony, seal={}, litter={"cover": 0.4})
    assert conductivity(soil) == pytest.approx(0.75 * math.exp(2.975 * 0.7))


def test_sand_and_clay_lie_between_the_classes_and_a_curve_goes_by_its_ks():
    texture = {"sand": [0.41, 0.53, 0.65], "clay": [0.18, 0.14, 0.10], "pedotransfer": "cosby"}
    loam, between, sandy = conductivity(start(columns=3, layers=layers((100, texture)), seal={}))
    assert (loam, sandy) == pytest.approx((0.75, 1.5))
    assert 0.8 < between < 1.3
    assert conductivity(start(layers=layers((100, ROUND_SOIL)), seal={})) == pytest.approx(0.6)


def test_the_conductivity_follows_the_season():
    demand = {"method": "given", "cover": 0.8, "latitude": "45 degree"}
    output = {"variables": ["seal_conductivity", "green_cover"]}
    tables = {"seal": {}, "season": {}, "storms": {"duration": "2 h"}, "output": output}
    results = run(case(evapotranspiration=demand, **tables), weather_year(45))
    found = results.filter(like="seal_conductivity").squeeze() * 3.6e6
    assert np.ptp(results["green_cover"]) > 0.7
    assert found.to_numpy() == pytest.approx(0.75 * np.exp(0.923 * results["green_cover"]))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_every_scheme_sheds_more_and_loses_no_water(scheme):
    def shed(seal):
        ponding = {"surface": {"max_ponding": "2 mm"}, "storms": {"duration": "1 h"}}
        soil, total = (
            start(scheme=scheme, layers=layers((100, "sandy loam")), seal=seal, **ponding),
            0,
        )
        pond = 0
        for rain, _ in days(soil, 40):
            rise, pond = mm(soil, "ponded_depth") - pond, mm(soil, "ponded_depth")
            assert mm(soil, "infiltration") + mm(soil, "runoff") + rise == pytest.approx(
                rain, abs=1e-8
            )
            total += mm(soil, "runoff")
        assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)
        return total

    assert shed({"conductivity": "0.2 mm/h"}) > shed(None) + 8


def test_a_column_does_not_depend_on_its_neighbours():
    def shed(columns, variability):
        soil = start(columns=columns, seal={"variability": variability}, storms={"duration": "1 h"})
        return sum(mm(soil, "runoff") for _ in days(soil, 30))

    assert shed(5, [0, 1, 2, 3, 4])[2] == shed(1, 2) > 0


def test_irrigation_waits_for_the_puddles():
    soil = start(
        initial={"water_content": "wilting-point"},
        surface={"max_ponding": "30 cm"},
        seal={"conductivity": "0.01 mm/h"},
        irrigation={"depletion": 0.5},
    )
    applied = [step(soil, 24) or mm(soil, "applied_irrigation") for _ in range(3)]
    assert applied[0] > mm(soil, "ponded_depth") > 20
    assert applied[1:] == [0, 0]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"seal": {"conductivity": 3}}, "seal.conductivity is 3, a bare number"),
        ({"seal": {"conductivity": Q(0, "mm/h")}}, "seal.conductivity .* above zero"),
        ({"seal": {"variability": -1}}, "seal.variability is -1; give a coefficient"),
        ({"seal": {"ground_cover": 45}}, "seal.ground_cover is 45; give a share"),
        (
            {"seal": {}, "scheme": "richards", "surface": {"kind": "head", "head": "1 cm"}},
            r'surface.kind is "head"; remove it, or remove \[seal\]',
        ),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        start(**changes)


@pytest.mark.parametrize("scheme", ["gar", "kim"])
def test_hourly_rain_sheds_the_same_in_any_output_interval(scheme):
    rain = np.random.default_rng(0).gamma(0.01, 20, 24 * 30)
    hours = pd.DataFrame({"rain_mm": rain, "pet_mm": 0.2}, pd.date_range("2021", None, 720, "h"))
    demand = {"method": "given", "cover": 0.5}
    site = case(scheme=scheme, seal={}, surface={"max_ponding": "2 mm"}, evapotranspiration=demand)
    shed = [run(site | {"output": {"interval": f"{n} h"}}, hours)["runoff_mm"] for n in (1, 6, 720)]
    assert [each.sum() for each in shed[1:]] == pytest.approx([shed[0].sum()] * 2, rel=0.01)
    assert shed[0].sum() > 10
