"""A call that is interrupted at any line has done all of its work or none."""

import copy
import itertools
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import case, start, step

from gar_component import save_case
from gar_component.bmi import SoilWaterBmi
from gar_component.engine import simulation

FILES = ("component.py", "simulation.py", "model.py")
NAMES = ("elapsed_time", "storage", "runoff", "water_stress", "added_water", "root_depth")


def interrupted(call, line):
    """Whether the call had that many lines, and so was stopped at the last of them."""
    lines, earlier = itertools.count(), sys.gettrace()

    def trace(frame, event, _):
        if event == "line" and next(lines) == line:
            raise KeyboardInterrupt
        return trace if Path(frame.f_code.co_filename).name in FILES else None

    sys.settrace(trace)
    try:
        call()
    except KeyboardInterrupt:
        return True
    finally:
        sys.settrace(earlier)
    return False


def future(soil):
    now = [soil.get_value(name).m for name in NAMES]
    soil.update("3 h")
    return tuple(now + [soil.get_value(name).m for name in NAMES])


@pytest.mark.filterwarnings("ignore::gar_interfaces.SchemeWarning")
@pytest.mark.parametrize(
    ("scheme", "call"),
    [
        ("gar", lambda soil: soil.update("1 h")),
        ("gar", lambda soil: soil.set_value("water_content", 0.3)),
        ("gar", lambda soil: soil.set_value("root_depth", "10 cm")),
        ("milly", lambda soil: soil.get_value("downward_flow")),
    ],
)
def test_no_line_splits_a_call(scheme, call):
    first = start(scheme=scheme)
    step(first, 1, rain=20.0, transpiration=0.3)

    def outcome(line):
        soil = copy.copy(first)
        soil.update("1 h")
        return interrupted(lambda: call(soil), line), future(soil)

    whole = {outcome(0)[1], outcome(-1)[1]}
    found = list(itertools.takewhile(lambda pair: pair[0], map(outcome, range(1000))))
    assert len(found) > 10 and {state for _, state in found} <= whole


def test_an_interrupt_while_a_step_is_undone_is_mended_by_the_next_call(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    soil = start()
    step(soil, 1, rain=20.0)
    twin = copy.copy(soil)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(simulation.Balance, "add_up", interrupt)
        patch.setattr(simulation, "_restore", interrupt)
        soil.update("1 h")
    assert future(soil) == future(twin)


def test_the_bmis_time_moves_with_its_water(tmp_path):
    save_case(case(), tmp_path / "case.toml")
    model = SoilWaterBmi()
    model.initialize(str(tmp_path / "case.toml"))

    def state():
        water = model.get_value("soil_water__volume-per-area_concentration", np.zeros(1))
        return np.array([model.get_current_time(), water[0]])

    for line in range(1000):
        before, stopped = state(), interrupted(model.update, line)
        assert len(set(state() == before)) == 1
        if not stopped:
            break
    assert line > 10
