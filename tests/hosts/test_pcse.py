"""WOFOST on the component, against the real PCSE."""

import datetime
import logging

import numpy as np
import pytest
from helpers import Q, layers, mm, weather_year

from gar_component import InputError, SoilWaterComponent
from gar_component.cli.commands import main

pytest.importorskip("pcse")
from pcse.models import Wofost72_PP, Wofost72_WLP_CWB

from examples import wofost as example
from gar_component.hosts.pcse import wofost

# `pytest.warns` passes these of PCSE on, under another module than the one that is filtered.
pytestmark = pytest.mark.filterwarnings("ignore:Passing unrec:DeprecationWarning")


def finish(model):
    model.run_till_terminate()
    return model.get_summary_output()[-1] | model.get_terminal_output()


def series(model, name):
    return np.array([day[name] for day in model.get_output()], float)


def begin(case, days=0, change=lambda day, weather: None, events=()):
    """The example, which starts on 2000-01-01, after some days. Its weather may be changed."""
    parameters, weather, management = example.inputs()
    for (day, _), each in weather.store.items():
        change(day, each)
    if events:
        table = [{day: {"amount": 2.0, "efficiency": 0.5}} for day in events]
        timed = {"event_signal": "irrigate", "name": "", "comment": "", "events_table": table}
        management[0][datetime.date(2000, 1, 1)]["TimedEvents"] = [timed]
    names = ["SWE", "WINT", "SS", "TOTIRR", "TSR", "EVST", "EVINT"]
    model = wofost(parameters, weather, management, example.CASE | case, output_vars=names)
    model.run(days)
    return model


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


def test_the_case_of_gar_init_starts_spun_up_and_closes(tmp_path, caplog):
    path, file = tmp_path / "case.toml", tmp_path / "weather.csv"
    weather_year(55).to_csv(file)
    main(["init", str(path), "--weather", str(file), "--latitude", "55", "--plants", "tree"])
    alone = SoilWaterComponent()
    alone.initialize(path)
    with caplog.at_level(logging.INFO):
        model = wofost(*example.inputs(), path, output_vars=["SWE", "WINT", "SS"])
    assert "WOFOST replaces [forcing], [evapotranspiration], [season], the leaf" in caplog.text
    totals = finish(model)
    assert 10 * series(model, "WWLOW")[0] == pytest.approx(mm(alone, "storage"), abs=1.0)
    assert 10 * series(model, "SWE")[0] == pytest.approx(mm(alone, "snow")) != 0
    held = sum(series(model, name) for name in ("WWLOW", "SS", "SWE", "WINT"))
    lost = sum(totals[name] for name in ("TSR", "EVST", "WTRAT", "LOSST", "EVINT"))
    assert totals["RAINT"] - lost == pytest.approx(held[-1] - held[0], abs=1e-9)
    assert totals["EVINT"] > 1.0
    assert (totals["WTRAT"], totals["EVST"]) == pytest.approx((totals["CTRAT"], totals["CEVST"]))


def test_without_a_file_the_spin_up_is_a_fallow_in_pcses_weather():
    initial = {"water_content": "wilting-point", "spin_up": True}
    case, weather = example.CASE | {"initial": initial}, example.inputs()[1]
    days = [weather(datetime.date(2000, 1, 1) + datetime.timedelta(i)) for i in range(365)]
    rain, demand = Q(np.array([(day.RAIN, day.ES0) for day in days]).T, "cm/day")
    alone = SoilWaterComponent()
    alone.initialize(case | {"layers": layers(*[(10, "silt loam")] * 12)})
    alone.spin_up("1 day", precipitation=rain, potential_evaporation=demand)
    model = begin({"initial": initial, "snow": {}, "canopy": {}})
    assert 10 * series(model, "WWLOW")[0] == pytest.approx(mm(alone, "storage"), abs=0.5)

    parameters, weather, management = example.inputs()
    del weather.store[datetime.date(2000, 12, 1), 0]
    with pytest.warns(UserWarning, match="first guess.*lacks a whole year before or from 2000"):
        wofost(parameters, weather, management, case)


def test_snow_falls_and_melts_by_pcses_temperature():
    def cold_snap(day, weather):
        weather.RAIN, weather.TMIN, weather.TMAX = (1.0, -8, -2) if day.day <= 3 else (0.0, 2, 6)

    snow = series(begin({"snow": {}}, 6, cold_snap), "SWE")
    assert snow == pytest.approx([0, 1, 2, 3, 1.8, 0.6, 0])


def test_the_canopy_has_the_crops_leaves_and_shades_no_more():
    def one_shower(day, weather):
        weather.RAIN = 2.0 * (day == datetime.date(2000, 3, 1))
        weather.ES0 *= day != datetime.date(2000, 3, 1)

    wet = begin({"canopy": {"leaf_area_index": 0.1}}, 61, one_shower)
    assert series(wet, "WINT")[61] == pytest.approx(0.02 * series(wet, "LAI")[60])
    assert (series(wet, "EVST") == series(begin({}, 61, one_shower), "EVST")).all()


def test_litter_without_a_cover_warns():
    with pytest.warns(UserWarning, match=r"\[litter\] is not used.*give litter.cover"):
        assert not series(begin({"litter": {}}, 20), "EVINT").any()


def test_irrigation_comes_on_its_date_beside_that_of_pcse():
    irrigation = {"events": [{"date": "2000-01-03", "amount": "25 mm"}]}
    events = [datetime.date(2000, 1, day) for day in (5, 6)]
    with pytest.warns(UserWarning, match="agromanagement irrigates") as said:
        model = begin({"irrigation": irrigation}, 6, events=events)
    assert np.diff(series(model, "TOTIRR")) == pytest.approx([0, 0, 2.5, 0, 1, 1])
    assert sum("irrigates" in str(each.message) for each in said) == 1


def test_automatic_irrigation_refills_the_crops_root_zone():
    dry = {"initial": {"water_content": "wilting-point"}, "roots": {"distribution": [1.0]}}
    dry["layers"] = layers((150, {"theta_s": 0.45, "field_capacity": 0.3, "wilting_point": 0.1}))
    model = begin(dry | {"irrigation": {"depletion": 0.5}}, 1)
    assert series(model, "TOTIRR")[1] == pytest.approx(0.2 * series(model, "RD")[0])


def test_storms_have_the_factor_of_pcses_month():
    def downpour(day, weather):
        weather.RAIN = 4.0

    def runoff(duration, factors):
        storms = {"duration": duration, "monthly_factor": factors}
        return series(begin({"storms": storms}, 1, downpour), "TSR")[1]

    assert runoff("4 h", [0.25] + [1] * 10 + [0.25]) == pytest.approx(runoff("1 h", [1] * 12))


def test_bedrock_ends_the_roots_and_the_drainage():
    model = begin({"bottom": {"kind": "bedrock", "depth": "45 cm"}}, 70)
    assert series(model, "WWLOW")[0] == pytest.approx(45 * model.parameterprovider["SMFCF"])
    assert series(model, "RD")[-1] == pytest.approx(45)
    assert model.get_variable("LOSST") == 0


@pytest.mark.parametrize("bound", ["-100 kPa", "field-capacity"])
def test_the_crop_wilts_at_the_uptake_bound(bound):
    totals = finish(begin({"bounds": {"uptake": bound}}))
    assert totals["WTRAT"] == pytest.approx(totals["CTRAT"], rel=1e-9)


@pytest.mark.parametrize("soil", [(120, "sand"), (15, "loam")])
def test_the_crop_books_only_what_a_poor_soil_gave(soil):
    model = begin({"layers": layers(soil)})
    totals = finish(model)
    assert totals["WTRAT"] == pytest.approx(totals["CTRAT"], rel=1e-9)
    assert series(model, "TRA")[:-1].sum() == pytest.approx(totals["WTRAT"])


def test_a_summer_crop_does_not_inherit_the_files_winter_snow(tmp_path):
    weather_year(60).to_csv(tmp_path / "w.csv")
    case = example.CASE | {"forcing": {"file": tmp_path / "w.csv"}, "snow": {}}
    case |= {"initial": {"head": "-3 m", "spin_up": True}, "roots": {"depth": "50 cm"}}
    case["evapotranspiration"] = {"method": "given", "cover": 0.5}
    parameters, weather, management = example.inputs()
    ((first, campaign),) = management[0].items()
    july = datetime.date(2000, 7, 15)
    calendar = campaign["CropCalendar"] | {"crop_start_date": july}
    summer = [{july: campaign | {"CropCalendar": calendar}}]
    snow = [wofost(parameters, weather, m, case).get_variable("SWE") for m in (management, summer)]
    assert first.month == 1 and snow[0] > 0 == snow[1]


def test_a_bound_at_saturation_is_refused():
    with pytest.raises(InputError, match=r"bounds.uptake.*drier than saturation"):
        begin({"bounds": {"uptake": "0 kPa"}})


def test_a_flood_is_booked_as_inflow():
    model = begin({"scheme": "richards", "surface": {"kind": "head", "head": "2 cm"}}, 2)
    assert model.get_variable("TOTSIN") > 10
    assert model.get_variable("TOTIRR") == 0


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
