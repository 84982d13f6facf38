"""Results do not depend on how a host cuts its layers or its time."""

import numpy as np
import pytest
from helpers import LOSSES, Q, layers, mm, plain, start, step, totals
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.plots import draw_day
from gar_component.config.load import load_case
from gar_component.engine.forcing import make_forcing
from gar_component.engine.simulation import Simulation
from gar_component.soil.textures import TEXTURES
from gar_component.weather.generator import generate_weather
from gar_component.weather.record import RATES

PAIRS = np.array([(top, below) for top in TEXTURES for below in TEXTURES]).T
quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
TEXTURE = st.sampled_from(list(TEXTURES))


def year_totals(halves=(), parts=1, storm_hours=24):
    """Losses as shares of the rain, for every pair of textures under its own weather."""
    random, columns = np.random.default_rng(7), PAIRS.shape[1]
    profile = []
    for i, (low, high) in enumerate([(10, 60), (50, 150)]):
        count = 2 if i in halves else 1
        thickness = Q(random.uniform(low, high, columns) / count, "cm")
        profile += [{"thickness": thickness, "texture": PAIRS[i]}] * count
    soil = start(columns=columns, layers=profile)

    fallen, lost = 0.0, np.zeros((len(LOSSES), columns))
    for _ in range(365):
        rain, daily_demand = draw_day(random, columns)
        demand = daily_demand / 24
        fallen += rain
        soil.set_value("storm_duration", Q(storm_hours, "h"))
        for part in range(parts):
            falling = part * 24 / parts < storm_hours
            rate = rain / max(storm_hours, 24 / parts) * falling
            step(soil, 24 / parts, rate, 0.3 * demand, 0.7 * demand)
            lost += [mm(soil, name) for name in LOSSES]
    return lost / fallen


@pytest.mark.parametrize("halves", [(0,), (1,), (0, 1)])
def test_halving_layers_changes_totals_by_under_half_a_percent_of_the_rain(halves):
    assert abs(year_totals(halves) - year_totals()).max() < 0.005


@pytest.mark.parametrize("storm_hours", [24, 2])
def test_hours_for_days_change_totals_by_under_half_a_percent_of_the_rain(storm_hours):
    days, hours = (year_totals(parts=parts, storm_hours=storm_hours) for parts in (1, 24))
    assert abs(hours - days).max() < 0.005


def test_a_year_in_one_call_matches_its_hours_one_by_one():
    weather = generate_weather(365, seed=3)
    rates = {name: weather.rates.get(name, np.zeros(weather.rows))[None] for name in RATES}
    profile = [{"thickness": "150 cm", "texture": list(TEXTURES)}]
    config = {
        "columns": 12,
        "layers": profile,
        "initial": {"head": "-3 m"},
        "roots": {"depth": "1 m"},
    }

    def losses(hours):
        simulation, lost = Simulation.of(load_case(config)), 0.0
        for first in range(0, weather.rows, hours):
            these = {name: values[:, first : first + hours] for name, values in rates.items()}
            simulation.advance(make_forcing(these, 3600.0, None, np.zeros((12, 1)), {}))
            f = simulation.fluxes
            lost += np.array([f.runoff, f.evaporation, f.uptake[:, 0], f.drainage])
        return lost / (3600 * rates["precipitation"].sum())

    assert abs(losses(weather.rows) - losses(1)).max() < 0.005


@quick
@given(TEXTURE, st.floats(1e-4, 1.0), st.floats(0.1, 300.0))
def test_a_fractional_step_takes_only_its_share_of_the_rain(texture, share, daily_rain):
    soil = start(layers=layers((100, texture)), surface={"max_ponding": "5 mm"})
    before = mm(soil, "storage")
    soil.set_value("precipitation", Q(daily_rain, "mm/day"))
    soil.update(Q(share, "day"))
    gained = mm(soil, "storage") - before + mm(soil, "ponded_depth")
    assert gained + mm(soil, "runoff") + mm(soil, "drainage") == pytest.approx(
        share * daily_rain, abs=1e-9
    )


@quick
@given(TEXTURE, st.floats(0.0, 60.0), st.floats(0.01, 48.0))
def test_demand_set_back_to_zero_takes_nothing(texture, rain, hours):
    soil = start(layers=layers((20, texture), (80, "loam")), surface={"max_ponding": "5 mm"})
    soil.set_value("root_uptake", Q(0.1, "mm/h"))
    step(soil, 1, rain, 0.3, 0.3)
    assert mm(soil, "transpiration") > 0
    soil.set_value("root_uptake", Q(0, "mm/h"))
    lost = totals(soil, [(hours, rain), (hours, 0)])
    assert lost["evaporation"] == lost["transpiration"] == plain(soil, "water_stress") == 0


@quick
@given(TEXTURE, TEXTURE, st.floats(0.01, 300.0), st.floats(0.01, 48.0))
def test_a_full_profile_turns_rain_into_runoff(top, below, rain, hours):
    full = {"initial": {"head": "0 cm"}, "bottom": {"kind": "no-flow"}}
    soil = start(layers=layers((20, top), (80, below)), **full)
    step(soil, hours, rain)
    assert mm(soil, "runoff") == pytest.approx(rain * hours, abs=1e-6)
