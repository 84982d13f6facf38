"""Soil maps where there is no soil: in lakes and towns, and under the bedrock."""

import numpy as np
import pytest
import xarray as xr
from helpers import case, layers, start

from gar_component import init_case
from gar_component.grid import run_grid

pytest.importorskip("dask")
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
CELLS, NAN = {"plot": [0, 1, 2]}, np.nan
TOP = {"thickness": "30 cm", "sand": "40 %", "clay": "20 %"}
WEATHER = xr.Dataset(
    {"pr": ("time", [30.0, 0, 9], {"units": "mm"}), "pet": ("time", [4.0] * 3, {"units": "mm"})},
    {"time": xr.date_range("2020-06-01", periods=3), **CELLS},
)


def mapped(values, units=None):
    return xr.DataArray(values, CELLS, attrs={"units": units} if units else {})


def storage(soil, chunk=None, **tables):
    tables |= {"evapotranspiration": {"method": "given", "cover": 0.7}}
    tables |= {"storms": {"duration": "3 h"}, "output": {"depths": ["0 cm", "60 cm"]}}
    return run_grid(case(layers=soil, **tables), WEATHER, chunk=chunk)["storage"][-1].to_numpy()


def rock(*cm):
    return {"kind": "bedrock", "depth": mapped(list(cm), "cm")}


def deep(blank, thickness=40):
    sand, clay = (mapped([value, blank, blank], "g/kg") for value in (600, 100))
    return {"thickness": mapped([40, thickness, 40], "cm"), "sand": sand, "clay": clay}


@pytest.mark.parametrize(
    ("below", "chunk"),
    [
        (deep(NAN), None),
        (deep(NAN, thickness=NAN), 1),
        (deep(0), 2),
        ({"thickness": "40 cm", "texture": mapped(["sand", "", ""])}, None),
    ],
)
def test_a_map_may_be_blank_under_the_bedrock(below, chunk):
    full = below | {"texture": "sand"} if "texture" in below else deep(450)
    expected = storage([TOP, full], bottom=rock(70, 30, 12))
    found = storage([TOP, below], chunk, bottom=rock(70, 30, 12))
    assert np.isfinite(expected).all()
    assert found == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(
    ("tables", "ran"), [({}, [1, 0, 0]), ({"bottom": rock(70, 35, 9)}, [1, 0, 1])]
)
def test_a_cell_that_is_blank_above_its_bedrock_is_left_out_with_a_warning(tables, ran):
    top = TOP | {"sand": mapped([40, 40, 40], "%")}
    with pytest.warns(UserWarning, match=r"soil above layers\[1\] but none in it"):
        assert np.isfinite(storage([top, deep(NAN)], **tables)).tolist() == ran


def test_no_sand_with_no_clay_is_no_soil():
    soil = {"thickness": "1 m", "sand": mapped([40, 0, 0], "%"), "clay": mapped([20, 0, 30], "%")}
    soil["bulk_density"] = mapped([130, 0, 130], "cg/cm3")
    with pytest.warns(UserWarning, match="0 sand and 0 clay in layers"):
        assert np.isnan(storage([soil])).tolist() == [False, True, False]


def test_a_first_case_leaves_out_cells_with_no_soil():
    with pytest.warns(UserWarning, match="0 sand and 0 clay"):
        first = init_case(WEATHER, sand=mapped([40, 0, 30], "%"), clay=mapped([20, 0, 9], "%"))
        assert np.isnan(run_grid(first, WEATHER)["storage"][-1].values).tolist() == [0, 1, 0]


def test_a_site_with_no_sand_and_no_clay_is_warned_of():
    with pytest.warns(UserWarning, match=r"layers\[0\] has 0 sand and 0 clay"):
        start(layers=layers((100, {"sand": "0 %", "clay": "0 g/kg"})))


@pytest.mark.parametrize(
    ("density", "stones", "ks"),
    [
        ("130 cg/cm3", "100 cm3/dm3", "24 cm d-1"),
        ("1.3 g cm-3", "0.1 m3 m-3", "1 cm.h-1"),
        ("1.3 Mg/m3", "10 cm3/100cm3", "10 mm/h"),
        ("1300 kg.m-3", "0.1 cm³/cm³", "1 cm h^-1"),
    ],
)
def test_a_site_takes_the_units_of_a_map(density, stones, ks):
    def soil(density, stones, ks):
        keys = {"sand": 0.4, "clay": 0.2, "bulk_density": density, "rock_fragments": stones}
        site = start(layers=layers((100, keys | {"ks": ks})))
        return [site.get_value(name).m.item() for name in ("saturated_water_content", "surface_ks")]

    assert soil(density, stones, ks) == pytest.approx(soil("1.3 g/cm^3", "10 %", "1 cm/h"))
