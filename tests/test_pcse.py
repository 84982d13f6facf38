"""WOFOST on the component, against the real PCSE."""

import datetime

import numpy as np
import pytest
from helpers import layers

from gar_component import InputError

pytest.importorskip("pcse")
from pcse.models import Wofost72_PP, Wofost72_WLP_CWB

from examples import wofost as example
from gar_component.hosts.pcse import wofost


def finish(model):
    model.run_till_terminate()
    return model.get_summary_output()[-1] | model.get_terminal_output()


def series(model, name):
    return np.array([day[name] for day in model.get_output()], float)


def test_a_season_closes_and_is_near_the_buckets():
    model = wofost(*example.inputs(), example.CASE)
    ours, bucket = finish(model), finish(Wofost72_WLP_CWB(*example.inputs()))
    stored = series(model, "WWLOW")
    lost = sum(ours[name] for name in ("TSR", "EVST", "WTRAT", "LOSST"))
    assert ours["RAINT"] == pytest.approx(bucket["RAINT"])
    assert ours["RAINT"] - lost == pytest.approx(stored[-1] - stored[0], abs=1e-9)
    assert (ours["WTRAT"], ours["EVST"]) == pytest.approx((ours["CTRAT"], ours["CEVST"]))
    assert ours["TWSO"] == pytest.approx(bucket["TWSO"], rel=0.15)
    assert series(model, "SM") == pytest.approx(series(model, "THETA"))


def test_sand_limits_the_crop_and_irrigation_relieves_it():
    sand = example.CASE | {"layers": layers((80, "loamy sand"))}
    dry, potential = finish(wofost(*example.inputs(), sand)), finish(Wofost72_PP(*example.inputs()))
    parameters, weather, management = example.inputs()
    ((start, campaign),) = management[0].items()
    days = [start + datetime.timedelta(days=day) for day in range(10, 140, 2)]
    table = [{day: {"amount": 2.0, "efficiency": 0.8}} for day in days]
    events = {"event_signal": "irrigate", "name": "", "comment": "", "events_table": table}
    campaign["TimedEvents"] = [events]
    wet = finish(wofost(parameters, weather, management, sand))
    assert dry["TWSO"] < 0.6 * potential["TWSO"]
    assert wet["TWSO"] == pytest.approx(potential["TWSO"], rel=0.05)
    assert wet["TOTIRR"] == pytest.approx(1.6 * len(days))
    assert dry["RD"] <= 80


def test_a_layered_root_zone_at_field_capacity_is_not_stressed():
    parameters, weather, management = example.inputs()
    before = parameters["SMW"]
    case = example.CASE | {"layers": layers((30, "sandy loam"), (90, "clay"))}
    model = wofost(parameters, weather, management, case)
    (first,) = model.get_output()
    assert first["THETA"] < model.parameterprovider["SMW"]  # as it stands, it would kill the crop
    assert first["SM"] == pytest.approx(model.parameterprovider["SMFCF"])
    assert parameters["SMW"] == before


def test_a_fallow_and_a_second_crop_keep_our_soil():
    parameters, weather, management = example.inputs()
    ((start, campaign),) = management[0].items()

    def crop(*days):
        opens, sown, harvested = (start + datetime.timedelta(day) for day in days)
        dates = {"crop_start_date": sown, "crop_end_date": harvested, "crop_end_type": "harvest"}
        return {opens: campaign | {"CropCalendar": campaign["CropCalendar"] | dates}}

    management[:] = [crop(0, 0, 60), crop(70, 80, 150)]
    model = wofost(parameters, weather, management, example.CASE | {"layers": layers((99, "clay"))})
    model.run(100)
    assert np.isnan(series(model, "LAI")[65:75]).all()
    assert series(model, "LAI")[-1] > 0
    assert model.parameterprovider["SMW"] == pytest.approx(0.27, abs=0.005)


def test_many_columns_are_refused():
    with pytest.raises(InputError, match="columns is 2"):
        wofost(*example.inputs(), example.CASE | {"columns": 2})


def test_the_example_sets_both_side_by_side(tmp_path, capsys):
    example.main(tmp_path / "wofost.png")
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[2:4]] == [
        "gar",
        "bucket",
    ]
    assert (tmp_path / "wofost.png").stat().st_size > 10_000
