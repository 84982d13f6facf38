"""Save, load, copy and pickle. The conformance suite saves every scheme at every step too."""

import copy
import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from helpers import SAMPLES, Q, layers, mm, plain, start, step
from restarts import SCHEMES, bits, go_on, run_an_ecosystem, run_into_a_storm

from gar_component import (
    InputError,
    SchemeError,
    SoilWaterComponent,
    StateError,
    registry,
)
from gar_component.engine.archive import FORMAT_VERSION
from gar_component.schemes.gar import Gar

pytestmark = pytest.mark.filterwarnings("ignore::gar_interfaces.SchemeWarning")

RESUME = """
import json, sys
from gar_component import SoilWaterComponent
from restarts import SCHEMES, bits, go_on
soils = {name: SoilWaterComponent.load(f"{sys.argv[1]}/{name}.npz") for name in SCHEMES}
print(json.dumps({name: [bits(soil), bits(go_on(soil, name))] for name, soil in soils.items()}))
"""


def test_every_scheme_goes_on_from_mid_storm_in_a_new_process(tmp_path):
    expected = {}
    for name in SCHEMES:
        run_into_a_storm(name).save(tmp_path / f"{name}.npz")
        unsaved = run_into_a_storm(name)
        expected[name] = [bits(unsaved), bits(go_on(unsaved, name))]
    command = [sys.executable, "-c", RESUME, tmp_path]
    done = subprocess.run(command, cwd=SAMPLES.parent, capture_output=True, check=True)
    assert json.loads(done.stdout) == expected


def test_every_format_has_samples():
    for version in range(1, FORMAT_VERSION + 1):
        with np.load(SAMPLES / f"checkpoints-{version}/gar.npz") as saved:
            assert saved["format_version"] == version
    assert {path.stem for path in SAMPLES.glob(f"checkpoints-{FORMAT_VERSION}/*")} == set(SCHEMES)


@pytest.mark.parametrize(
    "path", sorted(SAMPLES.glob("checkpoints-*/*.npz")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_the_sample_of_each_format_opens_and_goes_on(path):
    soil, scheme = SoilWaterComponent.load(path), path.stem
    version = int(path.parent.name.removeprefix("checkpoints-"))
    with np.load(path) as saved:
        for name in ("storage", "ponded_depth", "water_content"):
            expected = saved[f"profile/{name}"]
            assert plain(soil, name) == pytest.approx(expected, abs=1e-9)
    fresh = run_into_a_storm(scheme, version)
    for _ in range(2):
        for name in ("storage", "runoff", "ponded_depth", "root_depth", "added_water", "snow"):
            # The solver that wrote the sample may differ a little from today's.
            expected = pytest.approx(mm(fresh, name), rel=0.02, abs=0.75, nan_ok=True)
            assert mm(soil, name) == expected
        assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)
        soil, fresh = go_on(soil, scheme, version), go_on(fresh, scheme, version)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_ecosystem_goes_on_bit_for_bit(scheme):
    soil = run_an_ecosystem(scheme)
    twin = pickle.loads(pickle.dumps(soil))
    assert bits(twin) == bits(soil)
    assert bits(go_on(twin, scheme)) == bits(go_on(soil, scheme))


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("ecosystem-*.npz")), ids=lambda p: p.stem)
def test_the_sample_of_an_ecosystem_opens_and_goes_on(path):
    version = int(path.stem.removeprefix("ecosystem-"))
    soil, fresh = SoilWaterComponent.load(path), run_an_ecosystem(version=version)
    for _ in range(2):
        for name in (
            "storage",
            "plant_uptake",
            "intercepted_water",
            "applied_irrigation",
            "runoff",
        ):
            assert mm(soil, name) == pytest.approx(mm(fresh, name), rel=0.02, abs=0.05)
        assert min(mm(soil, "applied_irrigation")) > 0
        assert mm(soil, "balance_error") == pytest.approx(0, abs=1e-9)
        soil, fresh = go_on(soil, "gar"), go_on(fresh, "gar")


def test_live_fronts_go_on_bit_for_bit(tmp_path):
    """Saved every few minutes, as the fronts pass from cell to cell, merge and spread."""
    soil, path, counts = run_into_a_storm("gar"), tmp_path / "state.npz", set()
    twin = run_into_a_storm("gar")
    for rain in [70] * 8 + [0] * 8 + [40] * 4:
        twin.save(path)
        twin = SoilWaterComponent.load(path)
        counts.update(np.isfinite(plain(twin, "front_depth")).sum(axis=1))
        for each in (soil, twin):
            step(each, 0.1, rain, 0.05, 0.1)
        assert bits(twin) == bits(soil)
    assert counts >= {1, 2}


@pytest.mark.parametrize(
    "duplicate", [copy.copy, copy.deepcopy, lambda soil: pickle.loads(pickle.dumps(soil))]
)
def test_a_duplicate_goes_its_own_way(duplicate):
    soil = run_into_a_storm("gar")
    soil.label = "control"
    before, twin = bits(soil), duplicate(soil)
    go_on(twin, "gar")
    assert (bits(soil), twin.label) == (before, "control")
    assert bits(go_on(soil, "gar")) == bits(twin)
    with pytest.raises(StateError):
        duplicate(SoilWaterComponent()).update("1 s")


def test_a_fresh_run_and_many_layers_are_saved(tmp_path):
    soil = start(layers=layers(*[(10, name) for name in ["sand", "loam", "clay"] * 4]), roots=None)
    soil.save(tmp_path / "no-ending")
    twin = SoilWaterComponent.load(tmp_path / "no-ending")
    for each in (soil, twin):
        step(each, 3, 20, 0.1)
    assert bits(soil) == bits(twin)


@pytest.fixture
def saved(tmp_path):
    run_into_a_storm("gar").save(tmp_path / "state.npz")
    return tmp_path / "state.npz"


def rewrite(path, **changes):
    with np.load(path, allow_pickle=False) as archive:
        arrays = dict(archive)
    np.savez(path, **arrays | changes)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("a pickle in the file was run",)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda path: path.unlink(), "cannot read"),
        (lambda path: path.write_bytes(b""), "truncated"),
        (lambda path: path.write_bytes(path.read_bytes()[:-30]), "truncated"),
        (lambda path: path.write_bytes(path.read_bytes()[:3000]), "truncated"),
        (lambda path: path.write_text("scheme = 'gar'"), "not a gar-component checkpoint"),
        (lambda path: path.write_bytes(pickle.dumps(Trap())), "not a gar-component checkpoint"),
        (lambda path: np.savez(path, a=[1]), "not a gar-component checkpoint"),
        (lambda path: rewrite(path, format="other"), "not a gar-component checkpoint"),
        (lambda path: rewrite(path, format_version=99), "is 99.*newer.*upgrade"),
        (lambda path: rewrite(path, scheme="milly"), "damaged or edited"),
        (lambda path: rewrite(path, scheme=np.array(Trap())), "damaged"),
    ],
)
def test_a_bad_file_is_named(saved, spoil, words):
    spoil(saved)
    with pytest.raises(InputError, match=f"state.npz: .*{words}"):
        SoilWaterComponent.load(saved)


def test_no_flipped_bit_changes_the_run(saved):
    data, expected, refused = saved.read_bytes(), bits(SoilWaterComponent.load(saved)), 0
    for place in np.random.default_rng(0).integers(len(data), size=40):
        saved.write_bytes(data[:place] + bytes([data[place] ^ 4]) + data[place + 1 :])
        try:
            assert bits(SoilWaterComponent.load(saved)) == expected
        except InputError:
            refused += 1
    assert refused > 20


def test_a_failed_save_leaves_the_earlier_file(saved, monkeypatch):
    def fill_the_disk(stream, **arrays):
        stream.write(b"PK")
        raise OSError("no space")

    before = saved.read_bytes()
    monkeypatch.setattr(np, "savez", fill_the_disk)
    with pytest.raises(OSError, match="no space"):
        start().save(saved)
    assert (saved.read_bytes(), list(saved.parent.iterdir())) == (before, [saved])
    with pytest.raises(InputError, match="choose a folder"):
        start().save(saved.parent / "absent" / "state.npz")


class HasMoreState(Gar):
    state = property(lambda self: super().state | {"crust": np.zeros(2)})

    def steer(self, site):
        super().steer(site)
        self._model = self._model[:3] + self._model[4:]


class HoldsMore(Gar):
    def storage(self):
        return super().storage() + 1e-3


@pytest.mark.parametrize(
    ("scheme", "words"),
    [(HasMoreState, "other state arrays"), (HoldsMore, "other storage"), (None, 'scheme is "gar"')],
)
def test_a_scheme_that_has_changed_or_gone_is_refused(saved, monkeypatch, scheme, words):
    schemes = {"gar": scheme} if scheme else {"kim": registry.find_scheme("kim")}
    monkeypatch.setattr(registry, "available_schemes", lambda: schemes)
    with pytest.raises(InputError, match=words):
        SoilWaterComponent.load(saved)


def test_objects_in_a_state_are_never_pickled_into_a_file(tmp_path, monkeypatch):
    soil = start()
    monkeypatch.setattr(Gar, "state", {"notes": np.array([{}])})
    with pytest.raises(SchemeError, match='"notes"'):
        soil.save(tmp_path / "state.npz")


def test_boundaries_that_the_host_set_are_kept():
    soil = start(scheme="richards", bottom={"kind": "water-table", "depth": "2 m"})
    soil.set_value("water_table_depth", Q(90, "cm"))
    soil.set_value("surface_head", Q(1, "cm"))
    twin = copy.copy(soil)
    step(twin, 1)
    assert plain(twin, "water_table_depth") == 0.9
    assert mm(twin, "surface_inflow") > 5
