"""How these samples were made. Run with an old release's Python, this adds that release's files.

Format 1 is from 0.4.0, 2 from 0.5.0 and 8 from 0.13.0. Each `.json` has what the release reported:
the profile as it was saved, and the totals [mm] of each step of `SEQUEL`.
"""

import copy
import json
from pathlib import Path

import numpy as np
from pint import Quantity as Q

from gar_component import SoilWaterComponent

SEQUEL = [(0.5, 30, 0.05, 0.1), (6, 0, 0.05, 0.1), (72, 0, 0.1, 0.1)]
TOTALS = ("infiltration", "runoff", "evaporation", "transpiration", "drainage", "storage")
BANDS = [0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6]  # [m]
ROUND_SOIL = {
    "model": "brooks-corey",
    "theta_r": 0.05,
    "theta_s": 0.45,
    "air_entry": "20 cm",
    "pore_size_index": 0.5,
}


def step(soil, hours, rain, evaporation=0.05, transpiration=0.1):
    soil.set_value("precipitation", Q(rain, "mm/h"))
    soil.set_value("potential_evaporation", Q(evaporation, "mm/h"))
    soil.set_value("potential_transpiration", Q(transpiration, "mm/h"))
    soil.update(Q(hours, "h"))


def start(**case):
    soil = SoilWaterComponent()
    soil.initialize({"columns": 3, "initial": {"head": "-5 m"}, "roots": {"depth": "50 cm"}} | case)
    return soil


def steered():
    """Two fronts under a pond, with bounds. A crust has parted two layers that were one soil."""
    top = ["loam", "silt loam", "sandy loam"]
    soil = start(
        layers=[
            {"thickness": Q([3, 5, 4], "cm"), "texture": top},
            {"thickness": Q([9, 30, 21], "cm"), "texture": top},
            {"thickness": Q([60, 115, 50], "cm"), "texture": "clay loam"},
        ],
        surface={"max_ponding": "5 mm"},
        bounds={"drainage": "field-capacity", "uptake": "-80 m"},
    )
    soil.set_value("root_depth", Q([25, 70, 35], "cm"))
    soil.set_value("surface_ks", 0.7 * soil.get_value("surface_ks"))
    for hours, rain in ((0.5, 40), (2, 0), (0.06, 120)):
        step(soil, hours, rain)
    return soil


def water_table():
    """Fronts above a table that the host has moved: within the profile, and below it."""
    soil = start(
        layers=[
            {"thickness": "30 cm", "texture": "loam"},
            {"thickness": "90 cm", "texture": ["loam", "sandy loam", "silt loam"]},
        ],
        bottom={"kind": "water-table", "depth": "1.5 m"},
        surface={"max_ponding": "10 mm"},
    )
    soil.set_value("water_table_depth", Q([90, 105, 140], "cm"))
    step(soil, 240, 0)
    step(soil, 0.75, 35)
    return soil


def draining():
    """Fronts in coarse soil after the rain, wetter at the tip than at the top, across a layer."""
    top = ["sand", "loamy sand", "sandy loam"]
    soil = start(layers=[{"thickness": f"{cm} cm", "texture": top} for cm in (10, 90)])
    step(soil, 1, 45)
    step(soil, 0.5, 0)
    return soil


def perched():
    """Saturated soil on a tight layer, which one column's front has yet to reach."""
    soil = start(
        layers=[
            {"thickness": Q([10, 20, 45], "cm"), "ks": "40 mm/h", **ROUND_SOIL},
            {"thickness": "50 cm", "ks": "1 mm/h", **ROUND_SOIL},
        ],
        bottom={"kind": ["no-flow", "free-drainage", "no-flow"]},
        surface={"max_ponding": "20 mm"},
    )
    step(soil, 2, 45)
    return soil


def thick_cells():
    """Fronts where cells are now thinner: a bound over a table, lift, and a tight surface."""
    soil = start(
        layers=[
            {"thickness": "12 cm", "ks": Q([10, 20, 0.005], "mm/h"), **ROUND_SOIL},
            {"thickness": "88 cm", "texture": "loam"},
        ],
        roots=None,
        plants=[{"type": "shrub", "depth": "8 cm", "lift": [False, True, False]}],
        bounds={"drainage": "field-capacity"},
        bottom={"kind": ["water-table", "no-flow", "free-drainage"], "depth": "90 cm"},
        surface={"max_ponding": "5 mm"},
    )
    soil.set_value("drainage_bound", "-2 m")
    for hours, rain in ((0.5, 40), (2, 0), (0.06, 120)):
        step(soil, hours, rain)
    return soil


def profile(soil):
    """What the checkpoint's own profile leaves out."""
    edges = np.tile(BANDS, (3, 1))
    bands = soil._running("the sample").simulation.scheme.mean_water_content(edges)
    fronts = soil.get_value("front_depth").m_as("m")
    return {"bands": bands.round(6).tolist(), "fronts": np.nan_to_num(fronts).round(9).tolist()}


def sequel(soil):
    totals = {name: [] for name in TOTALS}
    for arguments in SEQUEL:
        step(soil, *arguments)
        for name, values in totals.items():
            values.append(soil.get_value(name).m_as("mm").round(3).tolist())
    return totals


if __name__ == "__main__":
    try:
        from gar_component.engine.archive import FORMAT_VERSION
    except ImportError:  # 0.4.0 and 0.5.0
        from gar_component.checkpoint.archive import FORMAT_VERSION

    assert FORMAT_VERSION in (1, 2, 8), "run this with release 0.4.0, 0.5.0 or 0.13.0"
    for make in (steered, water_table, draining, perched) if FORMAT_VERSION < 3 else [thick_cells]:
        soil, path = make(), Path(__file__).with_name(f"{make.__name__}-{FORMAT_VERSION}.npz")
        soil.save(path)
        reported = profile(soil) | {"sequel": sequel(copy.copy(soil))}
        path.with_suffix(".json").write_text(json.dumps(reported) + "\n")
