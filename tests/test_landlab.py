"""Landlab's Vegetation on the component, against the real Landlab."""

import inspect

import numpy as np
import pytest
from helpers import layers, mm, plain

from gar_component import InputError

pytest.importorskip("landlab")
from landlab import RasterModelGrid
from landlab.components import SoilMoisture, VegCA, Vegetation

from examples import landlab_vegetation as example
from gar_component.hosts.landlab import SoilWater

RAIN, DEMAND = "rainfall__daily_depth", "surface__potential_evapotranspiration_rate"
TYPE, STRESS = "vegetation__plant_functional_type", "vegetation__water_stress"
LOSSES = [*example.TOTALS, "surface__interception"]


def begin(case=None, grid=None, **options):
    grid = grid or example.make_grid()
    grid.at_cell["vegetation__cover_fraction"][:] = 0.8
    grid.at_cell["vegetation__live_leaf_area_index"][:] = 2.0
    grid.at_cell[DEMAND][:] = 4.0
    return SoilWater(grid, example.CASE | (case or {}), **options), grid.at_cell


def test_it_writes_what_soil_moisture_writes():
    assert set(SoilMoisture.output_var_names) < set(SoilWater.output_var_names)
    assert set(SoilWater.input_var_names) < set(SoilMoisture.input_var_names)


@pytest.mark.parametrize(("storm", "interstorm"), [(0, 24), (0, 100), (0.5, 70), (3, 0), (0, 6)])
def test_the_fields_account_for_all_the_rain(storm, interstorm):
    water, fields = begin()
    water.Tr, water.Tb = storm, interstorm
    vegetation = Vegetation(water.grid, Tb=interstorm, Tr=storm)
    fields[RAIN][:] = np.linspace(0, 80, 9)
    for _ in range(3):
        before = mm(water.soil, "storage")
        water.update()
        vegetation.update()
        lost = sum(fields[name] for name in LOSSES)
        assert fields[RAIN] - lost == pytest.approx(mm(water.soil, "storage") - before, abs=1e-9)
        assert (fields["surface__evapotranspiration"] <= 4.0 * interstorm / 24 + 1e-9).all()
    assert plain(water.soil, "elapsed_time") == pytest.approx(3 * 3600 * (storm + interstorm))
    assert water.current_time == pytest.approx(3 * (storm + interstorm) / 24 / 365.25)


def test_moist_soil_gives_the_buckets_evapotranspiration():
    water, ours = begin({"initial": {"water_content": 0.25}})
    _, theirs = begin(grid=(grid := example.make_grid()))
    theirs["soil_moisture__initial_saturation_fraction"][:] = 0.5
    ours[RAIN][:] = theirs[RAIN][:] = 5.0
    water.update()
    SoilMoisture(grid).update()
    name = "surface__evapotranspiration"
    assert ours[name] == pytest.approx(theirs[name], rel=1e-6)


def test_a_dry_spell_stresses_shallow_roots_first_and_new_plants_bring_theirs():
    water, fields = begin({"layers": layers((150, "loam")), "initial": {"head": "-2 m"}})
    for _ in range(25):
        water.update()
    grass, shrub, tree = fields[STRESS][:3]
    assert 1 >= grass > 0.3 > tree
    assert shrub > tree
    fields[TYPE][0] = 2
    water.update()
    assert plain(water.soil, "root_depth")[:3] == pytest.approx([1.3, 0.5, 1.3])
    assert fields[STRESS][0] < 0.1


def test_initialize_moves_the_roots_and_keeps_the_water_and_the_clock():
    water, fields = begin(zr_grass=0.4)
    fields[RAIN][:] = 20.0
    water.update()
    theta, time = plain(water.soil, "water_content"), water.current_time
    fields[TYPE] = np.array([0, 1, 2, 3, 4, 5, 2, 2, 2])
    water.initialize(zr_tree=1.0)
    assert plain(water.soil, "root_depth")[:6] == pytest.approx([0.4, 0.5, 1, 0.15, 0.5, 1])
    assert (plain(water.soil, "water_content") == theta).all()
    assert water.current_time == time


def test_soil_moistures_keywords_mean_the_same():
    keywords = {"intercept_cap_shrub": 3.0, "LAIR_max_tree": 8.0, "f_bare": 0.4, "runon": 2.0}
    water, ours = begin({"initial": {"water_content": 0.25}})
    _, theirs = begin(grid=(grid := example.make_grid()))
    theirs["soil_moisture__initial_saturation_fraction"][:] = 0.5
    ours[RAIN][:] = theirs[RAIN][:] = 5.0
    before = mm(water.soil, "storage")
    for each in (water, SoilMoisture(grid)):
        each.initialize(**keywords)
        assert each.update() == 0.0
    name = "surface__evapotranspiration"
    assert ours[name] == pytest.approx(theirs[name], rel=1e-6)
    gain = mm(water.soil, "storage") - before
    assert gain == pytest.approx(7.0 - sum(ours[name] for name in LOSSES), abs=1e-9)


def test_every_keyword_of_soil_moisture_is_taken_and_those_of_the_soil_warn():
    parameters = list(inspect.signature(SoilMoisture.__init__).parameters.values())[2:]
    with pytest.warns(UserWarning, match="does not use soil_ew, I_B_grass.*case's layers"):
        water, _ = begin(**{each.name: each.default for each in parameters})
    assert (plain(water.soil, "root_depth") == plain(begin()[0].soil, "root_depth")).all()


@pytest.mark.parametrize(
    ("keywords", "error", "words"),
    [
        ({"zr_gras": 0.3}, TypeError, 'did you mean "zr_grass"'),
        ({"runon": -1.0}, InputError, "runon is -1.0"),
        ({"zr_grass": 0.2, "zr_tree": 30.0}, InputError, "root_depth.*within the profile"),
    ],
)
def test_a_bad_keyword_is_named_and_changes_nothing(keywords, error, words):
    water, _ = begin()
    with pytest.raises(error, match=words):
        water.initialize(**keywords)
    water.update()
    assert plain(water.soil, "root_depth")[:3] == pytest.approx([0.3, 0.5, 1.3])


@pytest.mark.parametrize("storm", [1e-12, 1e-8, 1e-4])
def test_the_shortest_storm_brings_all_its_rain(storm):
    water, fields = begin(Tr=storm)
    fields[RAIN][:], before = 20.0, mm(water.soil, "storage")
    water.update()
    gain = mm(water.soil, "storage") - before
    assert gain + sum(fields[name] for name in LOSSES) == pytest.approx(20.0, abs=1e-9)


@pytest.mark.filterwarnings("ignore:.*encountered in:RuntimeWarning")  # from VegCA
def test_years_of_storms_with_plants_that_compete():
    water, fields = begin()
    fields["vegetation__cumulative_water_stress"] = np.full(9, 0.9)
    plants, contest = Vegetation(water.grid), VegCA(water.grid)
    random, time, gained = np.random.default_rng(0), 0.0, -mm(water.soil, "storage")
    np.random.seed(0)
    first = fields[TYPE].copy()
    for year in range(1, 4):
        while time < year:
            plants.Tr, plants.Tb = random.exponential([2.0, 150.0])
            fields[RAIN] = np.full(9, random.exponential(5.0))
            ends = time + (plants.Tr + plants.Tb) / 24 / 365.25
            time = water.update(time, Tr=plants.Tr, Tb=plants.Tb)  # as in Landlab 1
            assert time == water.current_time == pytest.approx(ends)
            plants.update()
            gained -= fields[RAIN] - sum(fields[name] for name in LOSSES)
        contest.update()
        water.initialize()
        plants.initialize()
    assert (fields[TYPE] != first).any()
    depths = np.array([0.3, 0.5, 1.3, 0.15, 0.5, 1.3])[fields[TYPE]]
    assert plain(water.soil, "root_depth") == pytest.approx(depths)
    assert gained + mm(water.soil, "storage") == pytest.approx(0.0, abs=1e-8)


def test_one_cell_and_a_soil_for_each_cell():
    grid = RasterModelGrid((3, 3))
    for name in SoilWater.input_var_names:
        grid.add_zeros(name, at="cell", dtype=SoilWater.var_type(name))
    one, single = begin({"layers": layers((150, "clay"))}, grid)
    many, fields = begin({"layers": [{"thickness": "1.5 m", "texture": ["clay"] + ["sand"] * 8}]})
    for water, each in ((one, single), (many, fields)):
        each[RAIN][:] = 40.0
        water.update()
    assert single["surface__runoff"][0] == fields["surface__runoff"][0] > 0
    assert not fields["surface__runoff"][1:].any()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"case": {"layers": layers((100, "loam"))}}, "root_depth is .1.3 m.*deepen"),
        ({"case": {"columns": 4}}, "9 cells"),
        ({"case": {"roots": {"distribution": [1.0]}}}, "follows the plants"),
        ({"root_depth": [0.3] * 6}, "bare number"),
        ({"interception": ["1 mm"]}, "6 values"),
    ],
)
def test_bad_settings_are_named(arguments, words):
    with pytest.raises(InputError, match=words):
        begin(**arguments)


@pytest.mark.parametrize(("name", "value"), [(RAIN, -1), (DEMAND, np.nan), (TYPE, 6)])
def test_a_bad_field_is_named_and_nothing_runs(name, value):
    water, fields = begin()
    fields[name][4] = value
    with pytest.raises(InputError, match=name):
        water.update()
    assert not plain(water.soil, "elapsed_time").any()


def test_the_example_sets_both_side_by_side(tmp_path, capsys):
    example.main(tmp_path / "landlab.png", years=1)
    rows = [line.split() for line in capsys.readouterr().out.splitlines()[1:7]]
    ours, bucket = np.array([row[2] for row in rows], float).reshape(2, 3)
    assert ours == pytest.approx(bucket, rel=0.35)
    assert (tmp_path / "landlab.png").stat().st_size > 10_000


def test_snow_is_refused():
    with pytest.raises(InputError, match="snow"):
        begin({"snow": {}})
