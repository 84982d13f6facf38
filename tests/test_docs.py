"""The manual's examples, run page by page as a reader would."""

import re
import runpy
import shlex
import tomllib
from pathlib import Path

import pytest

from gar_component import config
from gar_component.cli.commands import main

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted(ROOT.glob("docs/*.md")))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.S)
GENERATE = runpy.run_path(str(ROOT / "docs/generate.py"))

HOSTS = """
from examples import landlab_vegetation, wofost
from landlab.components import Vegetation
parameters, weather, agromanagement = wofost.inputs()
grid = landlab_vegetation.make_grid()
grid.at_cell["vegetation__cover_fraction"][:] = 0.8
for name in ("vegetation__water_stress", "surface__evapotranspiration"):
    grid.add_zeros(name, at="cell", clobber=True)
vegetation = Vegetation(grid)
"""
SOIL = "from gar_component import SoilWaterComponent\nsoil = SoilWaterComponent()\n"

# What a page takes for granted: libraries, and code that has run. Such pages also get a case.toml.
GIVEN = {
    "docs/bmi.md": ([], ""),
    "docs/restarts.md": ([], SOIL + "soil.initialize('case.toml')"),
    "docs/hosts.md": (["landlab", "pcse"], HOSTS),
    "docs/grids.md": (["distributed"], ""),
}
# What must then hold of the page's names, and of what it has `printed`.
CHECKS = {
    "README.md": "0 < soil.get_value('runoff').m_as('mm') < 40",
    "docs/index.md": "'42.70 mm' in printed and 'Wrote probe.png' in printed",
    "docs/weather.md": "open('clean.csv').read().endswith('02-02,0,0.6\\n2024-02-03,12,0.2\\n')",
    "docs/demand.md": "'23.00 mm' in printed and round(soil.get_value('snow').m_as('mm')) == 18",
    "docs/soils.md": "(soil.get_value('field_capacity') > soil.get_value('wilting_point')).all()",
    "docs/plants.md": "soil.get_value('plant_stress')[0] > 0.1 > soil.get_value('plant_stress')[1]",
    "docs/irrigation.md": "results['irrigation_mm'].iloc[1] == 20 < results['irrigation_mm'].max()",
    "docs/runs.md": "np.allclose(both.rain_mm, both.precipitation_mm) and runoff[0] > runoff[199]",
    "docs/grids.md": "'5 cells; 1 are masked' in printed and np.allclose("
    "table.precipitation, weather.pr.where(sand > 0).to_series(), equal_nan=True)",
    "docs/coupling.md": "plan.gross_depth > plan.net_depth and 4 < demand.m_as('mm/day') < 6",
    "docs/daily-rain.md": "duration.m_as('h') == 3",
    "docs/fitting.md": "fitted.scores.RMSE['after', 'mean'] < 0.01",
    "docs/bmi.md": "water_content[0] > 0.25",
    "docs/restarts.md": "members[-1].get_value('storage') == soil.get_value('storage')",
    "docs/hosts.md": "model.get_summary_output()[0]['TWSO'] > 0 < water.current_time",
    "docs/schemes.md": "'theta_0_10cm,1,' in open('scores.csv').read()",
    "docs/commands.md": "results['runoff'].sum() > 0",
    "docs/extending.md": "TestCrusted.scheme == 'crusted'",
}


def steps(page):
    """Files to write, Python to run, and `gar` commands. `uv run gar` counts as one."""
    for name, language, text in BLOCK.findall((ROOT / page).read_text("utf-8")):
        if language == "toml":
            tomllib.loads(text)
        if name or language == "python":
            yield name or "python", text
        elif language == "sh":
            yield from (("gar", line) for line in re.findall(r"^(?:uv run )?gar (.*)", text, re.M))


@pytest.mark.parametrize("page", GENERATE["PAGES"])
def test_a_generated_page_is_current(page):
    assert (ROOT / "docs" / page).read_text("utf-8") == GENERATE["PAGES"][page]()


def test_every_case_key_is_documented():
    tables = {"layers", "plants", *(name.lower() for name in config.__all__)}
    for name in config.__all__:
        section = getattr(config, name)
        undocumented = set(section.__annotations__) - set(GENERATE["key_docs"](section))
        assert section in GENERATE["TABLES"]
        assert undocumented <= (tables if name == "Case" else set())


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))])
def test_the_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    if page in GIVEN:
        for library in GIVEN[page][0]:
            pytest.importorskip(library)
        assert main(["init"]) == 0
        exec(GIVEN[page][1], names)
    for kind, text in steps(page):
        if kind == "python":
            exec(text, names)
        elif kind == "gar":
            assert main(shlex.split(text, comments=True)) == 0, capsys.readouterr().err
        else:
            Path(kind).write_text(text, "utf-8")
    assert eval(CHECKS[page], names | {"printed": capsys.readouterr().out})
