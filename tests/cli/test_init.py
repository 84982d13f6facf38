"""`gar init`: the case that it writes runs, and a refusal writes nothing."""

import csv
import os
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import SAMPLES

from gar_component.cli.commands import main

pytestmark = pytest.mark.usefixtures("folder")
PROVIDERS = SAMPLES / "providers"


def test_the_starter_runs_and_netcdf_has_the_tables_numbers():
    assert main(["init"]) == 0
    for name in ("out.csv", "out.nc"):
        assert main(["run", "case.toml", "--out", name]) == 0
    with open("out.csv") as file:
        rows = list(csv.DictReader(file))
    written = xr.load_dataset("out.nc")
    assert np.datetime_as_string(written["time"], "D").tolist() == [row["time"] for row in rows]
    for name in ("runoff", "transpiration", "storage"):
        assert written[name].data == pytest.approx([float(row[f"{name}_mm"]) for row in rows])
    assert written["water_content"][-1, 1] == pytest.approx(float(rows[-1]["theta_10_30cm"]))
    assert written["transpiration"].sum() > 100


@pytest.mark.parametrize(
    ("sample", "method"),
    [("knmi-daily.txt", "given"), ("aemet.csv", "canopy"), ("cabo.021", "canopy")],
)
def test_init_takes_the_best_method_that_the_file_allows(sample, method):
    name = shutil.copy(PROVIDERS / sample, 'my "odd" $name é.txt')
    flags = ["--weather", name, "--sand", "60", "--clay", "10", "--latitude", "52"]
    assert main(["init", *flags]) == main(["run", "case.toml"]) == 0
    assert f'method = "{method}"' in Path("case.toml").read_text("utf-8")


@pytest.mark.filterwarnings("ignore:.*is filled by")
def test_init_keeps_the_flags_that_read_the_file():
    flags = ["--weather", str(PROVIDERS / "cabo.021"), "--fill", "interpolate"]
    assert main(["init", *flags]) == main(["run", "case.toml"]) == 0
    assert "estimated" not in Path("case.toml").read_text("utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["mine.toml"], "that file exists"),
        (["--sand", "0.4", "--clay", "0.2"], "give percentages"),
        (["--sand", "40"], "--clay"),
        (["--sand", "90", "--clay", "20"], "sum to 100"),
        (["--weather", str(PROVIDERS / "aemet.csv")], "--latitude is missing"),
    ],
)
def test_init_refuses_and_writes_nothing(capsys, flags, words):
    Path("mine.toml").write_text("mine")
    assert main(["init", *flags]) == 2
    assert words in capsys.readouterr().err
    assert (os.listdir(), Path("mine.toml").read_text()) == (["mine.toml"], "mine")
