import re
import runpy
from pathlib import Path

import pytest

from gar_component.cli.commands import main

ROOT = Path(__file__).parents[1]


def example(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.S)[1]


def test_the_variables_page_is_current():
    render = runpy.run_path(str(ROOT / "docs/variables.py"))["render"]
    assert (ROOT / "docs/variables.md").read_text("utf-8") == render()


def test_the_readme_example_makes_runoff():
    names = {}
    exec(example("README.md", "python"), names)
    assert 0 < names["soil"].get_value("runoff").m_as("mm") < 40


def test_the_coupling_examples_that_stand_alone_run():
    names, page = {}, (ROOT / "docs/coupling.md").read_text("utf-8")
    for code in re.findall("```python\n(from .*?)```", page, re.S):
        exec(code, names)
    assert names["plan"].gross_depth > names["plan"].net_depth
    assert 4 < names["demand"].m_as("mm/day") < 6


def test_the_daily_rain_example_runs():
    names = {}
    exec(example("docs/daily-rain.md", "python"), names)
    assert names["duration"].m_as("h") == 3


@pytest.fixture
def case_file(tmp_path, monkeypatch):
    (tmp_path / "case.toml").write_text(example("docs/case-file.md", "toml"))
    (tmp_path / "weather.csv").write_text(example("docs/case-file.md", "csv"))
    monkeypatch.chdir(tmp_path)
    return "case.toml"


def test_the_case_file_example_runs(case_file, capsys):
    assert main(["run", case_file]) == 0
    assert "15.60 mm" in capsys.readouterr().out


def test_the_bmi_and_restart_examples_run(case_file):
    names = {}
    for page in ("docs/bmi.md", "README.md", "docs/restarts.md"):
        exec(example(page, "python"), names)
    assert names["water_content"][0] > 0.3
    assert names["members"][-1].get_value("runoff") == names["soil"].get_value("runoff") != 0
