"""The limits on the size of a case and of a file."""

import gzip
from pathlib import Path

import pytest
from helpers import case, layers, start

from gar_component import InputError, run
from gar_component.cli.commands import main
from gar_component.support.limits import LIMITS

pytestmark = pytest.mark.usefixtures("folder")


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"columns": 10**12}, "limit on columns is 10,000,000"),
        ({"layers": layers(*[(1, "loam")] * 1001)}, "limit on layers is 1,000"),
        ({"columns": 10**7, "layers": layers(*[(9, "loam")] * 11)}, "columns × layers"),
        ({"layers": [None] * 10**6}, "layers comes to 1,000,000"),
        ({"plants": [None] * 101}, "limit on kinds of plant is 100"),
        (
            {"columns": 2000, "layers": layers(*[(1, "?")] * 1000), "plants": [{}] * 100},
            "columns × layers × kinds of plant comes to 200,000,000",
        ),
        ({"roots": {"depth": "1 m**9**9**9"}}, "not a known unit"),
    ],
)
def test_a_case_past_a_limit_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        start(**changes)


@pytest.mark.parametrize("columns", [-1, "many", 10**12])
def test_a_run_counts_its_columns_before_it_works_out_their_demand(columns):
    Path("w.csv").write_text("time,rain_mm,pet_mm\n2020-01-01,1,1\n2020-01-02,0,1")
    with pytest.raises(InputError, match=r"^columns "):
        run(case(columns=columns, evapotranspiration={"method": "given", "cover": 1}), "w.csv")


def test_a_file_of_far_too_many_layers_is_refused_before_it_is_parsed(capsys):
    Path("case.toml").write_text('[[layers]]\nthickness = "1 mm"\n' * 5000 + "not TOML")
    assert main(["run", "case.toml"]) == 2
    assert "layers comes to 5,000" in capsys.readouterr().err


def test_a_case_at_the_limit_on_layers_runs():
    soil = start(layers=layers(*[(0.2, "loam"), (0.2, "sand")] * (LIMITS["layers"] // 2)))
    soil.set_value("precipitation", "20 mm/h")
    soil.update("2 h")
    assert soil.get_value("infiltration").m_as("mm") > 10
    assert soil.get_value("balance_error").m_as("mm") == pytest.approx(0, abs=1e-9)


ROWS = b"time,rain_mm\n" + b"".join(b"2020-01-%02d,1\n" % day for day in range(1, 30))


@pytest.mark.parametrize(
    ("content", "what", "most"),
    [
        (ROWS, "rows of a file", 20),
        (ROWS, "bytes of a data file", 300),
        (gzip.compress(ROWS), "bytes of a data file", 300),
        (ROWS, "columns of a file", 1),
        (ROWS + b"9020-01-01,1\n", "rows of a file", 10**6),
    ],
    ids=range(5),
)
def test_a_file_past_a_limit_is_refused(monkeypatch, capsys, content, what, most):
    monkeypatch.setitem(LIMITS, what, most)
    Path("rain").write_bytes(content)
    assert main(["weather", "rain", "--fill", "zero"]) == 2
    assert f"the limit on {what} is {most:,}" in capsys.readouterr().err
