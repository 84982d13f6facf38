"""What a plugin gets by declaring it, using `gar_interfaces` alone."""

import copy
import warnings

import attrs
import numpy as np
import pandas as pd
import pytest
from helpers import ECOSYSTEM, Q, case, daily_weather, mm, plain, start, step

from gar_component import InputError, SchemeError, SchemeWarning, SoilWaterComponent, registry, run
from gar_component.bmi import SoilWaterBmi
from gar_component.conformance import Conformance
from gar_interfaces import Abilities, Option, Variable

PEAK = Variable(name="peak_rain", units="m/s", doc="", standard_name="rain__max_of_volume_flux")
RAIN = pd.DataFrame(
    {"rain_mm": daily_weather(40)[0], "potential_evaporation_mm": 1.0, "temp_C": np.arange(40) - 9},
    pd.date_range("2021", periods=40),
)


class Sponge:
    """The top layer keeps a hundredth of the supply, and the rest passes through the others."""

    def __init__(self, site):
        self.site, self.calls = site, []
        self.state = {"water": site.initial_water_content * site.thickness}
        self.state["peak"] = np.zeros(site.columns)

    def advance(self, forcing, fluxes):
        self.calls.append(forcing)
        supplied, intensity = (forcing.supply * forcing.duration).sum(axis=1), forcing.supply
        if storms := forcing.storms:
            intensity = storms.steady + storms.rain * storms.pieces[..., 1].max(axis=-1)
        self.state["peak"][:] = np.maximum(self.state["peak"], intensity.max(axis=1))
        self.state["water"][:, 0] += 1e-2 * supplied
        fluxes.infiltration[:] += supplied
        fluxes.drainage[:] += 0.99 * supplied
        fluxes.downward_flow[:] += 0.99 * supplied[:, None]

    def storage(self):
        return self.state["water"].sum(axis=-1)

    def ponded_depth(self):
        return 0 * self.storage()

    def mean_water_content(self, edges):
        return self.state["water"] / np.diff(edges)

    def diagnostic(self, name):
        return self.state["peak"] if name == "peak_rain" else None

    def advance_intervals(self, forcing, stops, fluxes):
        self.calls.append(forcing)
        depths = np.add.reduceat(forcing.supply * forcing.duration, np.r_[0, stops[:-1]], axis=1).T
        fluxes.infiltration[:], fluxes.drainage[:] = depths, 0.99 * depths
        history = copy.copy(self)
        history.state = {"water": np.repeat(self.state["water"][None], len(stops), axis=0)}
        history.state["water"][..., 0] += 1e-2 * depths.cumsum(axis=0)
        self.state["water"][:] = history.state["water"][-1]
        return history


@pytest.fixture
def offer(monkeypatch):
    """Installs a `Sponge` that declares some abilities, and returns those that get built."""
    built = []

    def offer(base=Sponge, **abilities):
        class Offered(base):
            def __init__(self, site):
                super().__init__(site)
                built.append(self)

        Offered.abilities = Abilities(**abilities)
        monkeypatch.setitem(registry.available_schemes(), "sponge", Offered)
        return built

    return offer


def test_its_own_flows_are_reported_without_a_warning(offer):
    offer(layer_flows=True)
    soil = start(scheme="sponge")
    step(soil, 1, rain=10)
    assert mm(soil, "downward_flow") == pytest.approx([9.9, 9.9])


def test_a_seal_cuts_the_storm_of_a_scheme_that_would_take_it_whole(offer):
    built = offer(storms=True)
    loam = [{"thickness": "10 cm", "texture": "loam"}]  # a sponge knows only its layers' water
    soil = start(scheme="sponge", layers=loam, roots=None, storms={"duration": "2 h"}, seal={})
    step(soil, 24, rain=2)
    assert built[-1].calls[0].duration.shape == (1, 7)
    assert 10 < mm(soil, "runoff") == pytest.approx(48 - mm(soil, "infiltration"))
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


def test_a_storm_comes_whole_or_cut_and_has_the_same_peak(offer):
    peaks = []
    for storms, steps in ((False, 7), (True, 1)):
        built = offer(storms=storms, outputs=(PEAK,))
        soil = start(scheme="sponge", storms={"duration": "2 h"}, litter={"cover": 0.5})
        soil.set_value("irrigation", "1 mm/day")
        step(soil, 24, rain=1)
        assert built[-1].calls[0].duration.shape == (1, steps)
        assert mm(soil, "infiltration") == pytest.approx(24.5)
        peaks.append(soil.get_value("peak_rain").m_as("mm/h"))
    assert peaks[0] == pytest.approx(peaks[1])
    assert peaks[0] > 10


@pytest.mark.parametrize("interval", [None, "7 h", "6 day"])
def test_a_block_of_intervals_takes_one_call(offer, interval):
    site = case(scheme="sponge", snow={}, storms={"duration": "2 h"}, litter={"cover": 0.5})
    site |= {"output": {"interval": interval}}
    built = offer()
    stepped = run(site, RAIN)
    offer(intervals=True)
    pd.testing.assert_frame_equal(run(site, RAIN), stepped, atol=1e-10)
    assert [len(scheme.calls) for scheme in built] == [len(stepped), 1]
    assert stepped["snow_mm"].max() > 0 < stepped["interception_mm"].sum()


def test_the_suite_catches_wrong_flows_and_wrong_blocks(offer):
    class Careless(Sponge):
        def advance(self, forcing, fluxes):
            super().advance(forcing, fluxes)
            fluxes.upward_flow[:] += 1e-3

        def advance_intervals(self, forcing, stops, fluxes):
            return super().advance_intervals(forcing, stops - [0, 2, 0], fluxes)

    suite = Conformance()
    suite.scheme = "sponge"
    for test in (
        suite.test_declared_layer_flows_close_each_layers_balance,
        suite.test_a_declared_block_of_intervals_gives_what_its_steps_do,
    ):
        offer(layer_flows=True, intervals=True)
        test()
        offer(Careless, layer_flows=True, intervals=True)
        with pytest.raises(AssertionError):
            test()


def test_kinds_and_bedrock_reach_only_a_scheme_that_takes_them(offer):
    built = offer(plants=True, bedrock=True)
    soil = start(**ECOSYSTEM, scheme="sponge")
    soil.set_value("plant_demand", Q([1, 3], "mm/day"))
    soil.update("1 h")
    assert built[0].calls[0].plant_share == pytest.approx(np.array([[0.25, 0.75]]))
    assert built[0].site.bottom == "bedrock"
    offer()
    with pytest.warns(SchemeWarning, match="takes (plant stress|bedrock)"):
        start(**ECOSYSTEM, scheme="sponge").update("1 h")
    assert built[1].calls[0].plant_share is None
    assert built[1].site.bottom == "no-flow"


def test_its_own_output_reaches_results_and_the_bmi(offer, tmp_path):
    offer(outputs=(PEAK,))
    results = run(case(scheme="sponge", output={"variables": ["peak_rain"]}), RAIN)
    assert results["peak_rain_m/s"].iloc[-1] == pytest.approx(RAIN["rain_mm"].max() / 8.64e7)
    bmi = SoilWaterBmi()
    bmi.initialize(case(scheme="sponge"))
    bmi.set_value("atmosphere_water_precipitation__leq_volume_flux", np.array([1e-7]))
    bmi.update()
    assert PEAK.standard_name in bmi.get_output_var_names()
    assert bmi.get_value(PEAK.standard_name, np.empty(1)) == 1e-7
    with pytest.raises(InputError, match="peak_rain"):
        start().get_value("peak_rain")


def test_a_faulty_output_is_named(offer):
    offer(outputs=(attrs.evolve(PEAK, name="runoff"),))
    with pytest.raises(SchemeError, match='"runoff"; that name is taken'):
        start(scheme="sponge")
    offer(outputs=(attrs.evolve(PEAK, name="crust"),))
    with pytest.raises(SchemeError, match='"crust", but gave none'):
        start(scheme="sponge").get_value("crust")


def test_a_later_version_migrates_its_state_and_gets_its_new_options(offer, tmp_path):
    class Later(Sponge):
        def __init__(self, site):
            super().__init__(site)
            self.state["crust"] = np.array(site.options["crust"])

        def migrate(self, saved, version):
            assert version == 0
            self.state["water"][:] = saved["water"]

    offer()
    soil = start(scheme="sponge")
    step(soil, 1, rain=10)
    soil.save(tmp_path / "old.npz")
    crust = Option(name="crust", default="2 mm", units="m", doc="")
    built = offer(Later, state_version=1, options=(crust,))
    loaded = SoilWaterComponent.load(tmp_path / "old.npz")
    assert plain(loaded, "storage") == plain(soil, "storage")
    assert built[-1].state["crust"] == pytest.approx([0.002])
    loaded.save(tmp_path / "new.npz")
    offer()
    with pytest.raises(InputError, match="install the version of the scheme that saved it"):
        SoilWaterComponent.load(tmp_path / "new.npz")


def test_columns_that_rest_in_a_spin_up_lose_no_water():
    heads = {"head": Q([[-1], [-1000]], "m")}
    with pytest.warns(SchemeWarning, match="averages the layers|takes plant stress|bedrock"):
        soil = start(**ECOSYSTEM, scheme="milly", columns=2, initial=heads)
    soil.set_value("potential_evaporation", "0.1 mm/day")
    report = soil.spin_up("1 day", precipitation=Q(np.resize([0.0, 0.9], 366), "mm/day"))
    assert report.years[0] < report.years[1]


@pytest.mark.parametrize("intervals", [False, True])
def test_a_run_warns_once_of_lost_water(offer, intervals):
    class Leaky(Sponge):
        def storage(self):
            return 0.5 * super().storage()

    offer(Leaky, intervals=intervals)
    with warnings.catch_warnings(record=True, action="always") as caught:
        run(case(scheme="sponge", storms={"duration": "2 h"}), RAIN)
    assert ["sponge does not conserve water" in str(w.message) for w in caught] == [True]
