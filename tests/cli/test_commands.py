"""`gar run`, `gar demo` and `gar schemes`: what they write, and what they refuse."""

import csv
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import LOSSES, SAMPLES

import gar_component
from gar_component import InputError, registry
from gar_component.cli.commands import main
from gar_component.schemes.gar import Gar

RUN = ["run", "case.toml", "--out", "out.csv"]


@pytest.fixture(autouse=True)
def inputs(folder):
    shutil.copy(SAMPLES / "case-0.1.toml", "case.toml")
    shutil.copy(SAMPLES / "weather.csv", "weather.csv")


def edit(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def results(arguments=RUN):
    assert main(arguments) == 0
    with open("out.csv") as file:
        columns = zip(*csv.reader(file), strict=True)
    return {name: cells if name == "time" else np.array(cells, float) for name, *cells in columns}


def test_the_released_case_format_runs_and_the_table_has_its_columns():
    table = results()
    assert " ".join(table) == (
        "time precipitation_mm irrigation_mm infiltration_mm runoff_mm evaporation_mm "
        "transpiration_mm drainage_mm ponded_mm storage_mm balance_error_mm "
        "theta_0_2.5cm theta_2.5_25cm theta_25_100cm "
        "potential_evaporation_mm potential_transpiration_mm"
    )
    assert table["time"] == ["2024-06-13", "2024-06-15", "2024-06-16"]
    assert table["precipitation_mm"] == pytest.approx([42.5, 3.5, 0])
    assert table["irrigation_mm"] == pytest.approx([0, 0, 12])
    assert table["runoff_mm"][0] > 5
    bands = np.array([values for name, values in table.items() if name.startswith("theta")])
    assert [25, 225, 750] @ bands == pytest.approx(table["storage_mm"], abs=1e-8)


def test_rows_finer_than_the_forcing_share_its_rain():
    coarse = results()
    edit("case.toml", '"2 day"', '"5 h"')
    fine = results()
    assert fine["time"][0] == "2024-06-11 05:00:00"
    assert fine["precipitation_mm"].sum() == pytest.approx(46)
    assert fine["runoff_mm"].sum() == pytest.approx(coarse["runoff_mm"].sum(), abs=0.2)


def test_output_defaults_to_the_forcings_step_and_the_layers():
    text = Path("case.toml").read_text()
    Path("case.toml").write_text(text[: text.index("[output]")])
    table = results()
    assert len(table["time"]) == 5
    assert list(table)[-5:-2] == ["theta_0_10cm", "theta_10_40cm", "theta_40_100cm"]


def test_many_columns_get_a_row_each():
    edit("case.toml", "columns = 1", "columns = 2")
    edit("case.toml", '"silt loam"', '["sand", "clay"]')
    table = results([*RUN, "--plot", "out.svg"])
    assert table["column"].tolist() == [0, 1] * 3
    assert table["runoff_mm"][0] < table["runoff_mm"][1]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_give_the_same_result(encoding):
    want = results()
    for path in map(Path, ("case.toml", "weather.csv")):
        path.write_bytes((path.read_text() + "\n").replace("\n", "\r\n").encode(encoding))
    np.testing.assert_equal(results(), want)


def test_demo_closes_its_balance_in_the_csv_and_draws(capsys):
    table = results(["demo", "--out", "out.csv"])
    gained = np.cumsum(table["precipitation_mm"] - sum(table[f"{name}_mm"] for name in LOSSES))
    assert len(gained) == 365
    assert list(table)[-4:-2] == ["theta_0_40cm", "theta_40_120cm"]
    assert np.ptp(table["storage_mm"] + table["ponded_mm"] - gained) < 1e-6
    assert Path("demo.png").read_bytes().startswith(b"\x89PNG")
    assert f"{table['runoff_mm'].sum():.2f} mm" in capsys.readouterr().out


def test_schemes_are_listed(capsys):
    assert main(["schemes"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert {"gar", "gar-classic"} <= set(names)


def assert_refused(capsys, arguments, words):
    Path("out.csv").write_text("earlier results")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert main(arguments) == 2
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("weather.csv", "2024-06-13,3.5,0,3.0\n", "", "missing in 1 row: 2024-06-13"),
        ("weather.csv", "06-15", "06-19", "4 rows: 2024-06-15 to 2024-06-18"),
        ("weather.csv", "06-14", "06-10", "backward"),
        ("weather.csv", "06-14", "06-13", "repeated"),
        ("weather.csv", "06-15", "06-14 12:00", "space them evenly"),
        ("weather.csv", "06-15", "06-15 00:00+02:00", "UTC offset"),
        ("weather.csv", "2024-06-14", "2024-06-31", 'time on line 5 is "2024-06-31"'),
        ("weather.csv", "42.5", "-9999", "precipitation is missing in 1 row: 2024-06-12"),
        ("weather.csv", "42.5", "NaN", "2024-06-12. Add the values, or set forcing.fill"),
        ("weather.csv", "42.5", "-4", 'rain on line 3 is "-4"'),
        ("weather.csv", "42.5", "1e30", "check it and its units"),
        ("weather.csv", "42.5", "42,5", "line 3 has 5 cells under 4"),
        ("weather.csv", "rain", "rainfall", 'did you mean "rainfall"'),
        ("case.toml", "weather.csv", "gone.csv", "gone.csv: cannot read"),
        ("case.toml", 'units = "mm" }', 'units = "kg" }', 'precipitation.units is "kg"'),
        ("case.toml", "scale = 0.3", "scale = -0.3", "scale is -0.3"),
        ("case.toml", '"1 cm/h"', "1 cm/h", "not valid TOML"),
        ("case.toml", '"1 cm/h"', '"1 cm"', 'case.toml: layers[2].ks is "1 cm"'),
        ("case.toml", '"100 cm"]', '"150 cm"]', "base at 100 cm"),
        ("case.toml", '"2.5 cm"', '"30 cm"', "rising depths"),
        ("case.toml", '"2 day"', '"1.5 month"', "whole months"),
    ],
)
def test_a_bad_file_gives_status_2_and_touches_nothing(capsys, name, old, new, words):
    edit(name, old, new)
    assert_refused(capsys, [*RUN, "--plot", "out.png"], words)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--scheme", "bucket"], 'error: scheme is "bucket"'),
        (["--plot", "nowhere/out.png"], "cannot write nowhere/out.png"),
        (["--plot", "out.doc"], ".png"),
        (["--out", "out.xlsx"], ".csv, .nc"),
        (["--out", "weather.csv"], "an input of this run"),
    ],
)
def test_a_bad_flag_gives_status_2_and_touches_nothing(capsys, flags, words):
    assert_refused(capsys, [*RUN, *flags], words)


@pytest.mark.filterwarnings("default")
def test_a_failure_in_mid_run_leaves_no_partial_file(capsys, monkeypatch):
    class GivesUp(Gar):
        calls = 0

        def advance(self, forcing, fluxes):
            self.calls += 1
            if self.calls == 3:
                raise InputError("the third step is refused")
            super().advance(forcing, fluxes)

    monkeypatch.setitem(registry.available_schemes(), "gives-up", GivesUp)
    assert_refused(capsys, [*RUN, "--scheme", "gives-up"], "the third step is refused")


def test_the_package_and_the_command_give_one_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"gar-component {gar_component.__version__}\n"
