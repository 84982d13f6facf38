"""`fit`, `gar fit` and `gar compare`, on fluxes that a known site has made."""

from pathlib import Path

import pandas as pd
import pytest
from helpers import case, layers, weather_year
from pytest import approx

from gar_component import fit, run, save_case
from gar_component.cli.commands import main

WEATHER = weather_year(45)
DEMAND = {"method": "given", "cover": 0.7}
SOIL = {"sand": "40 %", "clay": "20 %", "pedotransfer": "cosby-field"}
ROOTS = ["roots.depth", "evapotranspiration.crop_factor"]


def site(**changes):
    usual = {"evapotranspiration": DEMAND, "storms": {"duration": "1 h"}, "litter": {"cover": 0.3}}
    return case(**usual | {"layers": layers((100, SOIL)), "output": {"probes": ["5 cm"]}} | changes)


def measured(**changes):
    days = run(site(**changes), WEATHER)
    days["et_mm"] = days[["evaporation_mm", "transpiration_mm", "interception_mm"]].sum(axis=1)
    return days.assign(flow_mm=days["runoff_mm"] + days["drainage_mm"])


@pytest.mark.parametrize(("true", "by"), [(0.05, None), (2.0, "event")])
def test_runoff_sets_the_seal(true, by):
    runoff = measured(seal={"conductivity": f"{true} mm/h"})["runoff_mm"]
    found = fit(site(seal={}), runoff, WEATHER, by=by)
    assert found.parameters.index.tolist() == ["seal.conductivity"]
    assert found.parameters["fitted"].item() == approx(true, rel=0.01)
    assert found.results["runoff_mm"].sum() == approx(runoff.sum(), rel=0.01)


def test_without_a_seal_runoff_sets_the_top_layer_even_if_that_sheds_none():
    runoff = measured(layers=layers((100, SOIL | {"ks": "1 cm/day"})))["runoff_mm"]
    events = pd.DataFrame({"end": runoff.index, "runoff (cm)": runoff / 10})[runoff > 1]
    found = fit(site(layers=layers((100, SOIL | {"ks": "500 cm/day"}))), events, WEATHER)
    assert found.readings["unfitted"].sum().item() == 0
    assert found.parameters["fitted"].to_dict() == {"layers[0].ks": approx(1, rel=0.02)}


@pytest.mark.parametrize(
    ("use", "keys"),
    [("et", [*ROOTS, "evapotranspiration.cover"]), ("yield", ROOTS), ("drainage", ROOTS)],
)
def test_the_other_fluxes_set_the_demand_and_the_plants(use, keys):
    days = measured(evapotranspiration=DEMAND | {"crop_factor": 0.7})
    found = fit(site(), days.drop(days.index[40:50]), WEATHER, use=use, by="month")
    assert found.parameters.index.tolist() == keys
    assert found.case.evapotranspiration.crop_factor == approx(0.7, abs=0.04)
    assert found.scores.loc[("before", f"{use}_mm"), ["pairs", "NSE"]].tolist() == approx(
        [12, 1], abs=1e-3
    )


def test_no_part_of_a_later_sum_moves_the_fit():
    et = measured(evapotranspiration=DEMAND | {"crop_factor": 0.7})["et_mm"]
    spoilt = et.where(et.index < "2021-07-10", 9.0)
    found = fit(site(), spoilt, WEATHER, by="year", until="2021-07-10", fix=["roots", "*cover"])
    assert found.case.evapotranspiration.crop_factor == approx(0.7, abs=0.003)
    assert found.readings["measured", "et_mm"].tolist() == approx([et[:190].sum(), 9 * 175])


def test_probes_alone_leave_the_seal_as_it_was():
    days = measured(seal={})
    probes = days[["theta_5cm"]].shift(1, "D")[:60]
    found = fit(site(seal={}), probes, WEATHER, instants=True, fix=["roots", "evap*", "litter"])
    assert found.case.layers[0].clay is None
    assert days["runoff_mm"].sum() > 10
    assert found.results["runoff_mm"].sum() == approx(days["runoff_mm"].sum(), rel=0.002)


def test_the_commands_take_a_runs_own_results_with_probes_and_fluxes(folder, capsys):
    WEATHER.to_csv("w.csv")
    known = {"forcing": {"file": "w.csv"}, "roots": None, "plants": [{"type": "shrub"}]}
    save_case(site(seal={"conductivity": "1 mm/h"}, **known), "true.toml")
    save_case(site(seal={}, **known), "case.toml")
    main(["run", "true.toml", "--out", "own.csv"])
    flags = ["--against", "own.csv", "--use", "theta_5cm,runoff", "--by", "event"]
    held = [f"--fix={table}" for table in ("layers", "evapotranspiration", "litter")]
    assert main(["fit", "case.toml", *flags, *held, "--out", "f.toml", "--plot", "f.png"]) == 0
    assert "summed by event" in capsys.readouterr().out
    assert Path("f.png").stat().st_size > 10_000
    assert main(["compare", "f.toml", *flags, "--schemes", "gar", "--out", "s.csv"]) == 0
    scores = pd.read_csv("s.csv", index_col="variable")["nash_sutcliffe"].to_dict()
    assert scores == approx({"runoff_mm": 1, "theta_5cm": 1}, abs=1e-4)


def test_compare_sums_a_year_over_the_days_that_were_measured(folder):
    WEATHER.to_csv("w.csv")
    save_case(site(seal={}, forcing={"file": "w.csv"}), "case.toml")
    days = measured(seal={})[["et_mm", "flow_mm"]] + [0.0, 0.5]
    days.iloc[100:200] = None
    days.to_csv("seen.csv", index_label="date")
    flags = ["--against", "seen.csv", "--schemes", "gar", "--by", "year", "--out", "s.csv"]
    assert main(["compare", "case.toml", *flags]) == 0
    scores = pd.read_csv("s.csv", index_col="variable")["rmse"].to_dict()
    assert scores == approx({"et_mm": 0, "yield_mm": 0.5 * 265}, abs=1e-6)
