"""The demand of the method "canopy", and the function that gives it to hosts."""

import math

import numpy as np
import pytest
from helpers import Q, case, weather_year

from gar_component import InputError, canopy_demand, extraterrestrial_radiation, run

# Example 18 of FAO-56: Brussels on 6 July.
BRUSSELS = {
    "min_temperature": "12.3 degC",
    "max_temperature": "21.5 degC",
    "radiation": extraterrestrial_radiation("50.8 degree", 187),
    "elevation": "100 m",
    "solar_radiation": "22.07 MJ/m^2/day",
    "vapour_pressure": "1.409 kPa",
    "wind_speed": "2.078 m/s",
    "cover": 1,
}


def rates(**changes):
    return [rate.m_as("mm/day") for rate in canopy_demand(**BRUSSELS | changes)]


def test_the_rates_follow_from_the_terms_that_fao_56_prints():
    slope, gamma, deficit, net = 0.122, 0.0666, 0.589, 13.28
    wind = 2.078 * math.log(67.8 * 10 - 5.42) / 4.87
    air = math.log(10 / 0.12) * math.log(100 / 0.12) / (0.41**2 * wind)
    stomata = 85 * (1 + deficit / 1.5) / (1 - 0.0016 * (25 - 16.9) ** 2)
    heat = 100.1 / (1.01 * 289.9 * 0.287) * 1.013e-3  # ρ cp [MJ/m³/K]
    leaves = (slope * net + 86400 * heat * deficit / air) / (slope + gamma * (1 + stomata / air))
    ground = 1.26 * slope * net / (slope + gamma)
    expected = [0.3 * ground / 2.45, 0.7 * leaves / 2.45]
    assert rates(albedo=0.23, cover=0.7) == pytest.approx(expected, rel=0.005)


def test_stomata_close_in_dry_air_and_in_frost():
    def share(**changes):
        return rates(**changes)[1] / rates(canopy_resistance="0 s/m", **changes)[1]

    assert share(vapour_pressure="0.2 kPa") < 0.9 * share()
    frost = {"min_temperature": "-8 degC", "max_temperature": "2 degC", "vapour_pressure": None}
    assert share(**frost) < 0.001
    assert rates(cover=0, **frost)[0] > 1


def test_a_class_gives_the_values_that_are_left_out():
    own = {"albedo": 0.12, "roughness": "50 cm", "canopy_resistance": "110 s/m"}
    assert rates(land_cover="evergreen needleleaf forests") == rates(**own) != rates()


@pytest.mark.parametrize("measured", [True, False])
def test_a_run_has_the_demand_of_the_function(measured):
    weather = weather_year(45).drop(columns="pet_mm").assign(**{"rs (W/m2)": 90.0, "vp (kPa)": 0.3})
    keys = {"elevation": "800 m", "cover": 0.6, "wind_speed": "3 m/s", "roughness": "0.3 m"}
    table = {"method": "canopy", "latitude": "45 degree"} | keys
    table["estimated"] = [] if measured else ["radiation", "humidity"]
    results = run(case(evapotranspiration=table, storms={"duration": "2 h"}), weather)
    keys |= {"solar_radiation": "90 W/m^2", "vapour_pressure": "300 Pa"} if measured else {}
    low, high = (Q(weather[name].to_numpy(), "degC") for name in ("tmin_C", "tmax_C"))
    top = extraterrestrial_radiation("45 degree", np.arange(1, 366))
    for name, rate in canopy_demand(low, high, top, **keys)._asdict().items():
        assert results[f"{name}_mm"].sum() > 50
        assert results[f"{name}_mm"].to_numpy() == pytest.approx(rate.m_as("mm/day"))


def test_nothing_is_estimated_unless_the_case_says_so():
    table = {"method": "canopy", "cover": 0.6, "wind_speed": "2 m/s"}
    table |= {"latitude": "45 degree", "elevation": "0 m"}
    with pytest.raises(InputError, match="solar_radiation"):
        run(case(evapotranspiration=table), weather_year(45))
    with pytest.raises(InputError, match=r'estimated\[0\] is "humid"; did you mean "humidity"'):
        run(case(evapotranspiration=table | {"estimated": ["humid"]}), weather_year(45))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"cover": 60}, "cover is 60; give the share"),
        ({"max_temperature": "5 degC"}, "max_temperature .* give at least min_temperature"),
        ({"solar_radiation": 22}, "solar_radiation is 22, a bare number"),
        ({"radiation": "41 MJ/m^2/day"}, "^radiation is"),
        ({"land_cover": "WET"}, 'land_cover is "WET"'),
        ({"cover": [0, 1], "albedo": [0.1, 0.2, 0.3]}, "give arrays of one shape"),
    ],
)
def test_bad_input_is_named(changes, words):
    with pytest.raises(InputError, match=words):
        rates(**changes)
