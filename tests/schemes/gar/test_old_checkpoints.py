"""`gar` opens what it saved in a storm on other cells, by samples/old-gar/write.py."""

import json
import runpy

import numpy as np
import pytest
from helpers import SAMPLES, mm, plain
from restarts import bits

from gar_component import InputError, SoilWaterComponent
from gar_component.engine import archive
from gar_component.schemes import gar
from gar_component.schemes.cells import Spacing

OLD = SAMPLES / "old-gar"
WRITER = runpy.run_path(str(OLD / "write.py"))
NAMES = [f"{case}-{v}" for case in ("steered", "water_table", "draining", "perched") for v in "12"]
NAMES.append("thick_cells-8")
each_sample = pytest.mark.parametrize("name", NAMES)


def load(name):
    return SoilWaterComponent.load(OLD / f"{name}.npz")


def saved(name):
    return archive.read_archive(OLD / f"{name}.npz")


def reported(name):
    return json.loads((OLD / f"{name}.json").read_text())


def scheme_of(soil):
    return soil._running("the test").simulation.scheme


def load_resealed(arrays, folder):
    """Open arrays that were wrong before they were sealed, which the digest cannot show."""
    arrays = {name: values for name, values in arrays.items() if name != "sha256"}
    np.savez(folder / "state.npz", sha256=archive._digest(arrays), **arrays)
    return SoilWaterComponent.load(folder / "state.npz")


def assert_whole(soil, arrays):
    for name in ("storage", "ponded_depth", "water_content"):
        assert plain(soil, name) == pytest.approx(arrays[f"profile/{name}"], abs=1e-12)
    assert (soil.get_value("elapsed_time").m_as("s") == arrays["host/elapsed"]).all()
    assert plain(soil, "runoff") == pytest.approx(arrays["fluxes/runoff"], abs=1e-15)
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


@each_sample
def test_it_opens_whole(name):
    assert saved(name)["format_version"] == int(name[-1])
    assert_whole(load(name), saved(name))


@each_sample
def test_the_fronts_and_the_shape_of_the_profile_stay(name):
    now, then = WRITER["profile"](load(name)), reported(name)
    assert np.any(then["fronts"])
    assert np.array(now["fronts"])[:, :2] == pytest.approx(np.array(then["fronts"]), abs=1e-8)
    assert np.array(now["bands"]) == pytest.approx(np.array(then["bands"]), abs=0.02)


@pytest.mark.parametrize("name", ["perched-2", "water_table-2"])
def test_saturated_soil_stays_saturated(name):
    before = (saved(name)["state/cells/pressure"] > 0).any(axis=1)
    after = (scheme_of(load(name)).state["cells"]["pressure"] > 0).any(axis=1)
    assert before.sum() == 2
    assert after[before].all()


@each_sample
def test_it_goes_on_much_as_the_old_release_did(name):
    soil = load(name)
    # The old cells blurred the wetting of the tight layer, which therefore takes water faster.
    slack = 5.0 if name.startswith("perched") else 2.5 if name.startswith("draining") else 1.5
    now = WRITER["sequel"](soil)
    for total, then in reported(name)["sequel"].items():
        assert np.array(now[total]) == pytest.approx(np.array(then), abs=slack), total
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


@each_sample
def test_once_saved_again_it_goes_on_bit_for_bit(name, tmp_path):
    soil = load(name)
    soil.save(tmp_path / "again.npz")
    twin = SoilWaterComponent.load(tmp_path / "again.npz")
    for each in (soil, twin):
        WRITER["sequel"](each)
    assert bits(soil) == bits(twin)


@each_sample
@pytest.mark.parametrize("spacing", [Spacing(0.002, 0.05, 0.02), Spacing(0.3, 1.0, 10.0)])
def test_it_opens_whole_on_any_grid(name, spacing, monkeypatch):
    """On the coarse one, two fronts share a cell."""
    monkeypatch.setattr(gar, "spacing_of", lambda *_: spacing)
    soil = load(name)
    assert_whole(soil, saved(name))
    fronts = np.array(WRITER["profile"](soil)["fronts"])[:, :2]
    assert fronts == pytest.approx(np.array(reported(name)["fronts"]), abs=1e-8)
    WRITER["sequel"](soil)
    assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)


def test_with_one_slot_the_deeper_front_stays(monkeypatch):
    monkeypatch.setattr(gar.records, "FRONT_SLOTS", 1)
    scheme = scheme_of(load("steered-2"))  # which checks each layer's water
    deeper = np.array(reported("steered-2")["fronts"])[:, :1]
    assert scheme.diagnostic("front_depth") == pytest.approx(deeper, abs=1e-8)


def test_a_front_on_a_face_leaves_no_empty_part(monkeypatch):
    depth = reported("draining-2")["fronts"][0][0]
    lay_out = gar.lay_out

    def with_a_face_at_the_front(*arguments):
        layout, counts = lay_out(*arguments)
        bases = np.cumsum(layout["thickness"][0])
        i = abs(bases - depth).argmin()
        layout["thickness"][0, i : i + 2] += (depth - bases[i]) * np.array([1, -1])
        return layout, counts

    monkeypatch.setattr(gar, "lay_out", with_a_face_at_the_front)
    soil = load("draining-2")
    assert_whole(soil, saved("draining-2"))
    assert list(scheme_of(soil).state["columns"]["front_count"]) == [0, 1, 1]


def test_a_tilt_beyond_saturation_stays_in_its_layer_and_within_the_pores(tmp_path):
    arrays = saved("water_table-2")  # its saturated fronts lie within the top layer
    arrays["state/fronts/tilt"][:, 0] = 0.05
    soil = load_resealed(arrays, tmp_path)
    assert_whole(soil, arrays)
    assert (plain(soil, "front_water_content")[:, 0] <= 0.43 + 1e-12).all()


@pytest.mark.parametrize(
    ("name", "spoil"),
    [
        ("columns/cell_count", lambda counts: counts + 1),
        ("columns/front_count", lambda counts: counts + 1),
        ("columns/pond", lambda pond: pond.astype(str)),
        ("fronts/level", lambda level: level + 1000),
        ("fronts/depth", lambda depth: -depth),
        ("cells/content", lambda content: content[:, 1:]),
        ("cells/content", lambda content: content * np.nan),
        ("cells/pressure", None),
    ],
)
def test_a_state_that_cannot_be_read_is_named(name, spoil, tmp_path):
    arrays = saved("steered-2")
    values = arrays.pop(f"state/{name}")
    if spoil:
        arrays[f"state/{name}"] = spoil(values)
    with pytest.raises(InputError, match=f"state.npz: .*damaged in state/{name}; copy it again"):
        load_resealed(arrays, tmp_path)


@pytest.mark.parametrize(
    "name", ["state/cells/content", "state/fronts/depth", "state/columns/pond", "profile/storage"]
)
def test_water_that_differs_from_the_saved_profile_is_refused(name, tmp_path):
    arrays = saved("steered-2")
    arrays[name] += 1e-7
    with pytest.raises(InputError, match=r"other (storage|ponded_depth) from the same state"):
        load_resealed(arrays, tmp_path)
