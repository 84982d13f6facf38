"""What `init_case` makes of a land cover."""

from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from helpers import Q, case, plain, start, weather_year

from gar_component import InputError, init_case, run, save_case
from gar_component.cli.commands import main
from gar_component.grid import run_grid
from gar_component.plants.land_cover import LAND_COVERS

pytestmark = pytest.mark.usefixtures("folder")
HUMID = weather_year(45).drop(columns="pet_mm")
SUMMER = HUMID.index.month.isin([5, 6, 7, 8, 9])
DRY_SUMMERS = HUMID.assign(
    rain_mm=HUMID["rain_mm"] * ~SUMMER, tmin_C=HUMID["tmin_C"] + 12, tmax_C=HUMID["tmax_C"] + 16
)


def site(land_cover, weather=DRY_SUMMERS, latitude=45):
    return init_case(weather, latitude=f"{latitude} degree", land_cover=land_cover)


@pytest.mark.parametrize("code", LAND_COVERS)
def test_every_class_runs_by_code_name_or_number(code):
    row, found = LAND_COVERS[code], site(code)
    assert site(row.name.title() + "s") == site(row.number) == found
    results = run(found, DRY_SUMMERS)
    assert min(results[["runoff_mm", "transpiration_mm"]].sum()) > 1
    assert abs(results["balance_error_mm"]).max() < 1e-8


def test_a_savannas_trees_outlast_its_grass():
    results = run(site("WSA"), DRY_SUMMERS)
    share = results["plant_transpiration_tree_mm"] / results["transpiration_mm"]
    assert share["2021-04"].mean() == pytest.approx(0.45, abs=0.02)
    assert share["2021-08"].mean() > 0.5


def test_roots_reach_as_deep_as_the_dry_season_needs():
    humid, dry = (site("ENF", weather)["roots"] for weather in (HUMID, DRY_SUMMERS))
    assert Q(dry["depth"]) > 2 * Q(humid["depth"]) == Q("3 m")
    cases = site("ENF"), site("ENF") | {"roots": humid}
    deep, shallow = (run(each, DRY_SUMMERS)["transpiration_mm"]["2021-07"].sum() for each in cases)
    assert deep > 1.5 * shallow
    assert "deep_share" not in site("GRA", HUMID)["roots"]
    assert site("GRA", DRY_SUMMERS * [0.5, 1, 1])["roots"]["deep_share"] > 0.1


def test_a_deep_share_lies_evenly_in_the_lower_half():
    roots = {"depth": "1 m", "distribution": "exponential", "beta": 0.9, "deep_share": 0.3}
    layers = [{"thickness": "25 cm", "texture": "loam"}] * 4
    above = 1 - 0.9 ** np.arange(0, 101, 25)
    expected = 0.7 * np.diff(above) / above[-1] + [0, 0, 0.15, 0.15]
    assert plain(start(layers=layers, roots=roots), "root_distribution") == pytest.approx(expected)


@pytest.mark.parametrize(("latitude", "grown", "cut"), [(45, 7, 11), (-45, 1, 5)])
def test_a_crop_is_harvested_in_each_hemisphere(latitude, grown, cut):
    weather = weather_year(latitude).drop(columns="pet_mm")

    def green(code):
        found = site(code, weather, latitude) | {"output": {"variables": ["green_cover"]}}
        return run(found, weather)["green_cover"].groupby(weather.index.month).mean()

    crop, mosaic, grass = map(green, ("CRO", "CVM", "GRA"))
    assert crop[grown] > 0.5
    assert crop[cut] == 0
    assert mosaic[cut] == pytest.approx(grass[cut] / 2, rel=0.05)


def test_a_harvest_needs_its_sowing():
    demand = {"method": "given", "latitude": "45 degree", "cover": 0.8}
    with pytest.raises(InputError, match=r"season\.sowing_day is missing"):
        run(case(evapotranspiration=demand, season={"harvest_day": 250}), weather_year(45))


def as_map(values):
    return xr.DataArray(values, {"x": np.arange(len(values))})


@pytest.mark.parametrize("cells", [[1, 12, np.nan, 10], ["SAV", "OSH", "", "cropland"]])
def test_each_cell_of_a_map_gets_what_it_would_alone(cells):
    pytest.importorskip("dask")
    save_case(site(as_map(cells)), "grid.toml")
    results = run_grid("grid.toml", DRY_SUMMERS).compute()
    assert results["runoff"][:, 2].isnull().all()
    for x in (0, 1, 3):
        alone = run(site(cells[x]), DRY_SUMMERS).sum()
        for name in ("runoff", "transpiration", "drainage"):
            assert results[name][:, x].sum() == pytest.approx(alone[f"{name}_mm"], abs=0.5)


def test_a_grid_whose_only_maps_would_be_its_roots_is_still_written():
    pytest.importorskip("dask")
    weather = xr.Dataset(DRY_SUMMERS.rename_axis("time"))
    weather["rain_mm"] = weather["rain_mm"] * as_map([0.3, 1, 2])
    for name, units in zip(weather, ("mm", "degC", "degC"), strict=True):
        weather[name].attrs["units"] = units
    weather.to_netcdf("w.nc")
    assert main(["init", "--weather=w.nc", "--latitude=45", "--leaf-area=2", "--plants=tree"]) == 0
    assert main(["run", "case.toml", "--out=out.nc"]) == 0


def test_a_class_that_is_not_land_is_named(capsys):
    with pytest.raises(InputError, match=r"^land_cover is 17 in some cells; give ENF or 1, .* NaN"):
        site(as_map([1, 17]))
    assert main(["init", "--land-cover=grasland"]) == 2
    assert '--land-cover is "grasland"; did you mean "grassland"' in capsys.readouterr().err
    assert main(["init", "--land-cover=GRA", "--plants=tree"]) == 2
    assert "remove it, or --land-cover" in capsys.readouterr().err
    assert not list(Path().iterdir())
