"""Landlab's Vegetation on the component, against the real Landlab."""

import inspect
import warnings

import numpy as np
import pytest
from helpers import layers, mm, plain, weather_year

from gar_component import InputError, SoilWaterComponent
from gar_component.cli.commands import main
from gar_component.config.load import load_case

pytest.importorskip("landlab")
from landlab import RasterModelGrid
from landlab.components import SoilMoisture, VegCA, Vegetation

from examples import landlab_vegetation as example
from gar_component.hosts.landlab import SoilWater
from gar_component.hosts.root_zone import thinly_layered

RAIN, DEMAND = "rainfall__daily_depth", "surface__potential_evapotranspiration_rate"
TYPE, STRESS = "vegetation__plant_functional_type", "vegetation__water_stress"
LOSSES = [*example.TOTALS, "surface__interception"]
AIR, SNOW = "land_surface_air__temperature", "surface__snow_water"
HELD, APPLIED = "surface__intercepted_water", "surface__irrigation"


def begin(case=None, grid=None, **options):
    grid = grid or example.make_grid()
    grid.at_cell["vegetation__cover_fraction"][:] = 0.8
    grid.at_cell["vegetation__live_leaf_area_index"][:] = 2.0
    grid.at_cell[DEMAND][:] = 4.0
    return SoilWater(grid, example.CASE | (case or {}), **options), grid.at_cell


def grid_at(temperature):
    grid = example.make_grid()
    grid.add_full(AIR, temperature, at="cell", dtype=float)
    return grid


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
        ({"case": {"plants": [{"type": "grass"}]}}, r"give \[roots\]"),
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


@pytest.mark.filterwarnings("ignore:the case's .canopy")
@pytest.mark.parametrize(("storm", "interstorm"), [(0, 24), (0, 100), (60, 200), (3, 0)])
def test_the_case_of_gar_init_starts_spun_up_and_closes(tmp_path, storm, interstorm):
    path, file = tmp_path / "case.toml", tmp_path / "weather.csv"
    weather_year(55).to_csv(file)
    main(["init", str(path), "--weather", str(file), "--latitude", "55", "--plants", "tree"])
    irrigation = {"start": "2021-06-01", "events": [{"date": "2021-06-01", "amount": "9 mm"}]}
    case = load_case(path) | {"irrigation": irrigation}
    alone, grid = SoilWaterComponent(), grid_at(0.0)
    alone.initialize(case)
    water, fields = SoilWater(grid, case, Tr=storm, Tb=interstorm, runon=1.0), grid.at_cell
    assert mm(water.soil, "storage") == pytest.approx(mm(alone, "storage"), abs=1.0)
    assert fields[SNOW] == pytest.approx(mm(alone, "snow")) != 0
    assert plain(water.soil, "root_depth")[:3] == pytest.approx([0.3, 0.5, 1.3])

    def stored():
        in_soil = mm(water.soil, "storage") + mm(water.soil, "ponded_depth")
        return in_soil + fields[SNOW] + fields[HELD]

    fields["vegetation__live_leaf_area_index"][:], fields[DEMAND][:] = 3.0, 0.2
    fields[RAIN][:], applied = np.linspace(0, 80, 9), 0.0
    for fields[AIR][:] in [-5.0, 10.0] * 4:
        before = stored()
        with warnings.catch_warnings(action="error"):  # none is due for long steps
            water.update()
        gain = fields[RAIN] + 1.0 + fields[APPLIED] - sum(fields[name] for name in LOSSES)
        assert stored() - before == pytest.approx(gain, abs=1e-9)
        applied = applied + fields[APPLIED]
    assert applied == pytest.approx(9.0)


def test_a_spin_up_without_weather_warns():
    water, _ = begin({"initial": {"head": "-3 m", "spin_up": True}})
    with pytest.warns(UserWarning, match="spin_up is true, but the run starts from the first"):
        water.update()


def test_a_spin_up_keeps_roots_that_are_given_by_layer(tmp_path):
    roots = {"depth": "35 cm", "distribution": [0.4, 0.6]}
    initial, forcing = {"head": "-3 m", "spin_up": True}, {"file": tmp_path / "weather.csv"}
    soil = {"layers": layers((20, "loam"), (30, "clay")), "initial": initial}
    thin = thinly_layered(load_case(soil | {"roots": roots, "forcing": forcing}))
    assert thin.roots.distribution[0] == pytest.approx([0.2, 0.2, 0.4, 0.2, 0])


def test_snow_goes_by_each_cells_temperature_and_run_on_does_not_freeze():
    water, fields = begin({"snow": {}}, grid_at(-5.0), interception=["0 mm"] * 6, runon=2.0)
    fields[RAIN][:], fields[AIR][0] = 20.0, 5.0
    water.update()
    assert fields[SNOW] == pytest.approx([0] + [20] * 8)
    fields[RAIN][:], fields[AIR][:] = 0.0, 2.0
    water.update(Tb=48.0)
    assert fields[SNOW] == pytest.approx([0] + [8] * 8)
    fields[AIR][3] = 275.0
    with pytest.raises(InputError, match=f"{AIR}.*-100 to 70 degC"):
        water.update()
    assert plain(water.soil, "elapsed_time") == pytest.approx(3 * 86400)


def test_snow_without_a_temperature_is_rain_and_warns():
    with pytest.warns(UserWarning, match=f"all precipitation is rain.*{AIR}"):
        snowy = begin({"snow": {}})
    results = []
    for water, fields in (snowy, begin(grid=grid_at(-5.0))):
        fields[RAIN][:] = 20.0
        water.update()
        results.append(mm(water.soil, "storage"))
    assert (results[0] == results[1]).all()


def test_a_canopy_catches_in_place_of_landlab_and_shades_no_more():
    moist = {"initial": {"water_content": 0.25}}
    with pytest.warns(UserWarning, match="Landlab's interception is not used"):
        water, fields = begin(moist | {"canopy": {}}, Tr=1.0, Tb=0.0)
    fields[RAIN][:] = 5.0
    water.update()
    assert fields[HELD] == pytest.approx(0.2 * 2.0)
    assert not fields["surface__interception"].any()
    fields[RAIN][:] = 0.0
    water.update(Tr=0.0, Tb=24.0)
    assert fields["surface__interception"] == pytest.approx(0.4)
    green = np.minimum(2.0 / np.array([2.88, 2.0, 4.0]), 1.0)
    demand = 4.0 * (green + 0.7 * (1.0 - green))
    assert fields["surface__evapotranspiration"][:3] == pytest.approx(demand - 0.4)


def test_litter_catches_what_landlabs_leaves_let_through():
    water, fields = begin({"litter": {"cover": 0.5}}, Tr=1.0, Tb=0.0)
    fields[RAIN][:] = 10.0
    water.update()
    assert fields["surface__interception"][:3] == pytest.approx([0.8, 1.2, 1.6])
    assert fields[HELD] == pytest.approx(0.5)


def test_irrigation_falls_due_within_a_long_dry_spell():
    case = {"initial": {"water_content": "field-capacity"}, "irrigation": {"depletion": 0.3}}
    (long, at_once), (daily, by_day), total = begin(case, Tb=480.0), begin(case), 0.0
    long.update()
    for _ in range(20):
        daily.update()
        total = total + by_day[APPLIED]
    assert at_once[APPLIED] == pytest.approx(total)
    assert total[0] > 40.0


def test_bedrock_may_differ_by_cell():
    depths = [f"{cm} cm" for cm in range(25, 151, 15)]
    water, fields = begin({"bottom": {"kind": "bedrock", "depth": depths}})
    assert mm(water.soil, "storage") == pytest.approx(1.5 * np.arange(25, 151, 15))
    assert fields["soil_moisture__saturation_fraction"] == pytest.approx(0.15 / 0.43)
    fields[RAIN][:], fields[TYPE][0] = 30.0, 2
    water.update()
    assert plain(water.soil, "root_depth")[:3] == pytest.approx([0.25, 0.4, 0.55])
    assert not fields["soil_moisture__root_zone_leakage"].any()


def test_snow_from_the_spin_up_is_warned_of_unless_the_date_is_given(tmp_path):
    weather_year(60).to_csv(tmp_path / "w.csv")
    case = {"layers": layers((150, "loam")), "forcing": {"file": tmp_path / "w.csv"}, "snow": {}}
    case["evapotranspiration"] = {"method": "given", "cover": 0.5}
    initial, grid = {"head": "-3 m", "spin_up": True}, example.make_grid()
    grid.add_zeros("land_surface_air__temperature", at="cell")
    with pytest.warns(UserWarning, match="mm of snow.*give initial.date"):
        SoilWater(grid, case | {"initial": initial})
    SoilWater(grid, case | {"initial": initial | {"date": "2000-07-15"}})
    assert not grid.at_cell["surface__snow_water"].any()
