"""`gar compare`, and the columns that boundaries add to `gar run`."""

import csv
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from restarts import SCHEMES

from gar_component.cli.commands import main
from gar_component.study.skill import skill

pytestmark = pytest.mark.filterwarnings("always::gar_interfaces.SchemeWarning")
CASE = """
[[layers]]
thickness = "100 cm"
texture = "loam"
[initial]
head = "-100 cm"
[forcing]
file = "weather.csv"
precipitation = { column = "rain", units = "mm" }
potential_evaporation = { column = "pet", units = "mm" }
[output]
depths = ["0 cm", "10 cm", "50 cm"]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = [f"2024-06-{day:02},{rain},3" for day, rain in enumerate([0, 400, 0, 20, 0, 0], 1)]
    Path("weather.csv").write_text("\n".join(["time,rain,pet", *rows]))
    Path("case.toml").write_text(CASE)


def rows(name):
    with open(name) as file:
        return list(csv.DictReader(file))


def scores():
    return {(row["scheme"], row["variable"]): row for row in rows("scores.csv")}


def test_the_scores_by_hand():
    score = skill(np.array([2, 2, 5, 9.0]), np.array([1, 2, 3, np.nan]))
    assert score == approx((3, 1 - 5 / 2, (5 / 3) ** 0.5, 3 / 6))
    assert np.isnan(skill(np.ones(3), np.zeros(3))).tolist() == [False, True, False, True]


def test_every_scheme_that_can_runs_against_richards(capsys):
    assert main(["compare", "case.toml", "--out", "scores.csv", "--plot", "plot.png"]) == 0
    printed = capsys.readouterr()
    assert "left out" not in printed.err
    assert printed.err.count("equilibrium has a closed base") == 1
    assert all(word in printed.out for word in ("Nash-Sutcliffe", "RMSE", "Relative", "Time"))
    assert set(SCHEMES) - {scheme for scheme, _ in scores()} == {"richards"}
    gar, milly = (scores()[scheme, "theta_0_10cm"] for scheme in ("gar", "milly"))
    assert float(milly["nash_sutcliffe"]) < 0.9 < float(gar["nash_sutcliffe"])
    assert float(gar["seconds"]) > 0
    assert Path("plot.png").read_bytes().startswith(b"\x89PNG")


def test_a_scheme_that_refuses_the_case_is_left_out_unless_it_was_named(capsys):
    Path("case.toml").write_text(CASE + '[bottom]\nkind="water-table"\ndepth="80 cm"\n')
    assert main(["compare", "case.toml", "--schemes", "gar-classic", "--plot", "plot.png"]) == 2
    assert "water-table" in capsys.readouterr().err
    assert not Path("plot.png").exists()
    assert main(["compare", "case.toml", "--out", "scores.csv"]) == 0
    assert "gar-classic is left out" in capsys.readouterr().err
    assert {scheme for scheme, _ in scores()} == {"gar"}


def test_a_run_matches_its_own_output():
    main(["run", "case.toml", "--out", "own.csv"])
    flags = ["--against", "own.csv", "--schemes", "gar", "--out", "scores.csv"]
    assert main(["compare", "case.toml", *flags]) == 0
    assert max(float(row["rmse"]) for row in scores().values()) < 1e-10
    assert ("gar", "runoff_mm") in scores()


def test_observations_with_gaps_and_their_own_bands(capsys):
    main(["run", "case.toml", "--out", "own.csv"])
    day = rows("own.csv")[2]
    theta = 0.2 * float(day["theta_0_10cm"]) + 0.8 * float(day["theta_10_50cm"])
    lines = [f"{day['time']},{theta + 0.01},a", "2024-06-05,NA,b", "2030-01-01,0.2,c"]
    Path("probe.csv").write_text("\n".join(["time,theta_0_50cm,site", *lines]))
    flags = ["--against", "probe.csv", "--schemes", "gar", "--out", "scores.csv", "--plot", "p.svg"]
    assert main(["compare", "case.toml", *flags]) == 0
    score = scores()["gar", "theta_0_50cm"]
    assert (score["pairs"], score["nash_sutcliffe"], float(score["rmse"])) == (
        "1",
        "",
        approx(0.01),
    )
    warned = capsys.readouterr().err
    assert "outside the run are not used: 1" in warned
    assert "not compared: site" in warned


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,moisture\n2024-06-02,0.2", "no column can be compared"),
        ("site,theta_0_10cm\nnorth,0.2", "no column of times"),
        ("date;THETA_0_10CM\n02/06/2024;0,2", '--date-order "dmy"'),
        ("time,theta_0_10cm\n2024-06-02,25", 'theta_0_10cm on line 2 is "25"; give a volume'),
        ("time,drainage_mm\n2024-06-02,-999", "no value lies in the run"),
        ("time,theta_0_10cm\n2024-06-02 12:00,0.2", "set output.interval to suit"),
        ("time,theta_0_10cm\n2024-06-02,0.2\n2024-06-02,0.3", "each time only once"),
        ("time,theta_0_10cm\n2024-06-02T00:00Z,0.2", "give no UTC offset"),
        ("time,theta_50_150cm\n2024-06-02,0.2", "within the profile's 100 cm"),
        ("time,theta_0_10cm\n1999-06-02,0.2", "no value lies in the run"),
    ],
)
def test_bad_observations(capsys, text, words):
    Path("probe.csv").write_text(text)
    assert main(["compare", "case.toml", "--against", "probe.csv", "--out", "scores.csv"]) == 2
    assert words in capsys.readouterr().err
    assert not Path("scores.csv").exists()


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--schemes", "gar,mily"], 'did you mean "milly"'),
        (["--against", "richard"], 'did you mean "richards"'),
        (["--against", "none.csv"], "cannot read the file"),
        (["--out", "weather.csv"], "an input of this run"),
    ],
)
def test_bad_flags_write_nothing(capsys, flags, words):
    assert main(["compare", "case.toml", *flags]) == 2
    assert words in capsys.readouterr().err
    assert sorted(path.name for path in Path().iterdir()) == ["case.toml", "weather.csv"]


def test_a_held_surface_and_a_water_table_get_columns(capsys):
    ends = '[surface]\nkind="head"\nhead="1 cm"\n[bottom]\nkind="water-table"\ndepth="80 cm"\n'
    Path("case.toml").write_text(CASE + ends)
    assert main(["run", "case.toml", "--scheme", "richards", "--out", "out.csv"]) == 0
    last = rows("out.csv")[-1]
    assert float(last["surface_inflow_mm"]) == approx(249.6 * 0.81 + 3)
    assert last["water_table_depth_mm"] == "800"
    assert "surface inflow" in capsys.readouterr().out


def test_a_table_that_is_gone_is_an_empty_cell():
    assert main(["run", "case.toml", "--scheme", "equilibrium", "--out", "out.csv"]) == 0
    depths = [row["water_table_depth_mm"] for row in rows("out.csv")]
    assert depths[0] == ""
    assert 0 < float(depths[2]) < 1000
