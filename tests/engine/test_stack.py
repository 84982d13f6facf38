"""Processes between the steps of every built-in scheme, and in a checkpoint of format 6."""

from pathlib import Path

import attrs
import numpy as np
import pandas as pd
import pytest
from helpers import case, daily_weather, mm, plain
from restarts import SCHEMES, run_an_ecosystem

from gar_component import SoilWaterComponent, registry, run

pytestmark = pytest.mark.filterwarnings("ignore::gar_component.SchemeWarning")


@pytest.mark.parametrize("scheme", SCHEMES)
def test_automatic_irrigation_takes_one_call_and_gives_a_plugins_results(scheme, monkeypatch):
    calls = []

    class Counted(registry.find_scheme(scheme)):
        def run(self, *arguments):
            calls.append(1)
            super().run(*arguments)

    class Looped(Counted):
        abilities = attrs.evolve(Counted.abilities, compiled=False)

    rain, demand = daily_weather(60)
    weather = {"rain_mm": rain / 4, "potential_transpiration_mm": demand, "temp_C": demand - 2.5}
    weather = pd.DataFrame(weather, pd.date_range("2021", periods=60))
    site = case(columns=2, irrigation={"depletion": [0.1, 0.3]}, snow={}, litter={"cover": 0.3})
    site |= {"scheme": scheme, "storms": {"duration": "2 h"}, "output": {"interval": "3 day"}}
    results = []
    for each, count in ((Counted, 1), (Looped, 61)):
        monkeypatch.setitem(registry.available_schemes(), scheme, each)
        results.append(run(site, weather))
        assert len(calls) == count
    pd.testing.assert_frame_equal(*results, atol=1e-9)
    assert results[0]["applied_irrigation_mm"].sum() > 20


def test_an_older_checkpoint_keeps_the_last_step_and_its_events():
    path = Path(__file__).parents[1] / "samples" / "ecosystem-6.npz"
    soil, fresh = SoilWaterComponent.load(path), run_an_ecosystem(version=6)
    with np.load(path) as saved:  # if that were lost, it would show as stress
        assert saved["canopy/spared"].min() > 0
    for name in ("interception", "plant_stress"):
        assert plain(soil, name) == pytest.approx(plain(fresh, name), abs=1e-9)
    for each in (soil, fresh):
        each.update("2 day")
    assert mm(soil, "applied_irrigation") == pytest.approx(mm(fresh, "applied_irrigation"))
    assert np.min(mm(soil, "applied_irrigation")) > 9
