"""Plants, canopy, bedrock and irrigation together: on wild soils, through the BMI, on a grid."""

import numpy as np
import pytest
import xarray as xr
from helpers import ECOSYSTEM, Q, case, layer_water, layers, mm, plain, start, step

from benchmarks.random_columns import draw_batch, with_plants_and_rock
from gar_component import SoilWaterComponent
from gar_component.bmi import SoilWaterBmi
from gar_component.cli.commands import main
from gar_component.grid import run_grid
from gar_interfaces import VARIABLES

CASE = """
initial.head = "-0.1 MPa"
storms.duration = "2 h"
canopy.leaf_area_index = 2
litter.cover = 0.3
irrigation.depletion = 0.5
irrigation.start = 2024-05-01
irrigation.events = [{ date = 2024-05-02, amount = "9 mm" }]
bottom = { kind = "bedrock", depth = "70 cm", leak = "1 mm/day" }
plants = [{ type = "grass", depth = "40 cm" }, { type = "shrub", compensation = 0.5, lift = true }]
layers = [
  { thickness = "20 cm", theta_s = 0.44, field_capacity = 0.22, wilting_point = 0.09 },
  { thickness = "40 cm", sand = "40 %", clay = "20 %", pedotransfer = "cosby" },
  { thickness = "40 cm", texture = "loam" },
]
"""


def check_days(batch, scheme, count):
    """Step a batch by the day, and hold every column to what must be true on any soil."""
    soil = SoilWaterComponent()
    soil.initialize(batch.case() | {"scheme": scheme, "storms": {"duration": "2 h"}})
    series = (batch.rain, batch.evaporation, batch.transpiration)
    for day in range(count):
        rates = [3.6e6 * rate[:, 24 * day : 24 * day + 24].mean(axis=1) for rate in series]
        before = layer_water(soil)
        step(soil, 24, *rates)
        got, release = mm(soil, "plant_uptake"), mm(soil, "root_release")
        down, up = mm(soil, "downward_flow"), mm(soil, "upward_flow")
        assert min(got.min(), down.min(), up.min()) >= 0
        assert abs(got.sum(axis=1) - mm(soil, "uptake")).max() < 1e-9
        assert (got.sum(axis=2) <= 24 * rates[2][:, None] / 3 + 1e-9).all()
        assert abs(release.sum(axis=1)).max() < 1e-9
        top = mm(soil, "infiltration") - mm(soil, "evaporation")
        gain = release - mm(soil, "uptake") - np.diff(down - up, prepend=top[:, None])
        assert abs(layer_water(soil) - before - gain).max() < 1e-6
        assert (plain(soil, "water_content") <= plain(soil, "saturated_water_content")).all()
        bottom = batch.settings["bottom"]
        leak = np.where(bottom["kind"] == "bedrock", bottom["leak"].m_as("mm/day"), np.inf)
        assert (mm(soil, "drainage") <= leak + 1e-9).all()
    assert abs(mm(soil, "balance_error")).max() < 1e-6


@pytest.mark.parametrize("seed", range(1, 5))
@pytest.mark.parametrize(("scheme", "columns", "count"), [("gar", 400, 40), ("richards", 8, 20)])
def test_any_soil_stays_sound(scheme, columns, count, seed):
    batch = draw_batch(seed, columns, water_tables=True)
    check_days(with_plants_and_rock(batch, seed), scheme, count)


def test_a_column_has_the_same_bits_alone():
    depths = Q([15, 70, 100], "cm")
    batch = start(**ECOSYSTEM | {"bottom": ECOSYSTEM["bottom"] | {"depth": depths}}, columns=3)
    alone = start(**ECOSYSTEM)
    for soil in (batch, alone):
        for rain in (8, 0, 0, 3, 0):
            step(soil, 12, rain, 0.1, 0.3)
    for name in ("water_content", "plant_uptake", "root_release", "upward_flow", "interception"):
        assert (plain(batch, name)[1] == plain(alone, name)).all()


@pytest.mark.parametrize("columns", [1, 2])
def test_the_bmi_gives_and_takes_what_the_component_does(tmp_path, columns):
    (tmp_path / "case.toml").write_text(f"columns = {columns}{CASE}")
    bmi, soil = SoilWaterBmi(), SoilWaterComponent()
    bmi.initialize(str(tmp_path / "case.toml"))
    soil.initialize(tmp_path / "case.toml")
    for name, values in {
        "plant_demand": [2e-8, 1e-8],
        "plant_root_depth": [0.2, 0.7],
        "plant_root_distribution": [[1, 0, 0], [0.2, 0.5, 0.3]],
        "plant_wilting_head": [-200, -600],
        "leaf_area_index": 1.0,
        "precipitation": 1e-7,
    }.items():
        values = np.array([values] * columns, float)
        bmi.set_value(VARIABLES[name].standard_name, values.ravel())
        soil.set_value(name, Q(values, VARIABLES[name].units))
    for _ in range(2):
        bmi.update()
        soil.update("1 day")
    for variable in (v for v in VARIABLES.values() if v.standard_name):
        wanted, name = plain(soil, variable.name), variable.standard_name
        grid = bmi.get_var_grid(name)
        assert tuple(bmi.get_grid_shape(grid, np.empty(np.ndim(wanted), int))) == np.shape(wanted)
        np.testing.assert_equal(bmi.get_value(name, np.empty(np.shape(wanted))), wanted)
    assert np.min(mm(soil, "applied_irrigation")) >= 9


def test_maps_of_rock_and_plants_run_on_a_grid(tmp_path):
    pytest.importorskip("dask")
    cells, time = {"x": [0.0, 1, 2]}, np.arange("2024-05-01", "2024-05-09", dtype="M8[D]")

    def on_map(values, units):
        return xr.DataArray(values, cells, attrs={"units": units})

    rates = {"precipitation": 5.0, "potential_transpiration": 3.0}
    weather = xr.Dataset(
        {
            name: (("time", "x"), np.full((8, 3), mm), {"units": "mm/day"})
            for name, mm in rates.items()
        },
        {"time": time.astype("M8[ns]")} | cells,
    )
    site = ECOSYSTEM | {"storms": {"duration": "2 h"}, "layers": layers((20, "loam"), (80, "sand"))}
    maps = {
        "bottom": ECOSYSTEM["bottom"] | {"depth": on_map([15, 70, 100], "cm")},
        "plants": [{"type": "grass", "depth": on_map([10, 40, 90], "cm")}, site["plants"][1]],
        "output": {"variables": ["plant_uptake", "water_potential"]},
    }
    results = run_grid(case(**site | maps), weather, chunk=2).compute(scheduler="synchronous")
    soil = start(**site)
    for _ in time:
        step(soil, 24, 5 / 24, 0, 3 / 24)
    last = results.isel(time=-1)
    assert last["plant_uptake"].sel(x=1, plant="shrub").values == pytest.approx(
        mm(soil, "plant_uptake")[1]
    )
    assert last["interception"].sel(x=1).item() == pytest.approx(mm(soil, "interception"))
    assert np.isnan(last["water_content"].values).tolist() == [[0, 0, 0], [1, 0, 0]]
    results.to_netcdf(tmp_path / "results.nc")
    assert list(xr.load_dataset(tmp_path / "results.nc")["plant"].values) == ["grass", "shrub"]


def test_the_command_reports_it_all(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rows = "".join(f"2024-05-0{day},{day % 3 * 4},3\n" for day in range(1, 9))
    (tmp_path / "w.csv").write_text(f"date,rain_mm,potential_transpiration_mm\n{rows}")
    (tmp_path / "case.toml").write_text(f'forcing.file = "w.csv"{CASE}')
    for out in ("out.csv", "out.nc"):
        assert main(["run", "case.toml", "--out", out, "--plot", "out.png"]) == 0
    assert "interception" in capsys.readouterr().out
    assert (
        (tmp_path / "out.csv")
        .read_text()
        .splitlines()[0]
        .endswith(
            "potential_transpiration_mm,interception_mm,intercepted_water_mm,applied_irrigation_mm,"
            "plant_transpiration_grass_mm,plant_transpiration_shrub_mm"
        )
    )
