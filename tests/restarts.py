"""A run that is stopped in a storm. `python tests/restarts.py` writes a new format's samples."""

import hashlib
import warnings
from pathlib import Path

import numpy as np
from helpers import ECOSYSTEM, ROUND_SOIL, Q, layers, plain, start, step

from gar_component.engine.archive import FORMAT_VERSION
from gar_component.registry import available_schemes
from gar_interfaces import VARIABLES, SchemeWarning

SCHEMES = [n for n, s in available_schemes().items() if s.__module__.startswith("gar_component.")]
VARIED_STORMS = {
    "monthly_factor": [3, 3, 2, 1, 0.2, 0.2, 0.2, 0.5, 1, 2, 3, 3],
    "typical_depth": "30 mm",
    "depth_exponent": 0.3,
    "start": "2024-05-01",
}


def is_uniform(scheme, version):
    """Before format 3, `gar-classic` took one soil and no evapotranspiration."""
    return scheme == "gar-classic" and version < 3


def run_into_a_storm(scheme, version=FORMAT_VERSION):
    """Two columns, overwritten and steered, with a pond, two fronts and, from format 2, snow."""
    uniform = is_uniform(scheme, version)
    soil = start(
        scheme=scheme,
        columns=2,
        layers=layers((100, ROUND_SOIL)) if uniform else layers((20, "loam"), (80, ROUND_SOIL)),
        surface={"max_ponding": "4 mm"},
        storms={"duration": Q([1.5, 4], "h")},
        snow={"initial": Q([0, 30], "mm")} if version >= 2 else None,
    )
    if version >= 2:
        soil.set_value("air_temperature", "2 degC")
    soil.set_value("water_content", 0.18)
    step(soil, 24, 0.5, 0.05 * (not uniform), 0.1 * (not uniform))
    soil.set_value("root_depth", Q([45, 90], "cm"))
    soil.set_value("surface_ks", Q([5, 8], "mm/h"))
    soil.set_value("uptake_bound", "-80 m")
    soil.set_value("irrigation", "0.1 mm/h")
    soil.set_value("root_uptake", Q(np.full((2, 1), 0.01 * (not uniform)), "mm/h"))
    for hours, rain in ((0.5, 50), (1, 0), (0.2, 70)):
        step(soil, hours, rain, 0.05 * (not uniform), 0.1 * (not uniform))
    return soil


def go_on(soil, scheme, version=FORMAT_VERSION):
    """The storm ends under the inputs that were saved, and two days follow."""
    soil.update("20 min")
    step(soil, 48, 0.8, 0.1 * (not is_uniform(scheme, version)))
    return soil


def run_an_ecosystem(scheme="gar", version=FORMAT_VERSION):
    """Steered kinds under wet leaves, while the case irrigates, in a layer given by its points.

    From format 8, puddles stand on its seal.
    """
    points = {"theta_s": 0.44, "field_capacity": 0.22, "wilting_point": 0.09, "tortuosity": 0.1}
    events = [{"date": "2024-05-02", "amount": "9 mm"}]
    grass, shrub = ECOSYSTEM["plants"]
    grass = grass | {"deep_share": 0.3} if version >= 8 else grass
    soil = start(
        **ECOSYSTEM
        | {"bottom": ECOSYSTEM["bottom"] | {"depth": Q([15, 70], "cm")}, "plants": [grass, shrub]},
        scheme=scheme,
        columns=2,
        layers=layers((20, points), (80, "loam")),
        initial={"head": "-0.8 MPa"},
        storms={"duration": "2 h"} | (VARIED_STORMS if version >= 5 else {}),
        seal={"conductivity": "0.01 mm/h"} if version >= 8 else None,
        surface={"max_ponding": f"{version >= 8:d} mm"},
        irrigation={"depletion": 0.5, "events": events, "start": "2024-05-01"},
    )
    soil.set_value("plant_wilting_head", {"shrub": "-6 MPa"})
    soil.set_value("plant_demand", Q([[1, 2]], "mm/day"))
    soil.set_value("leaf_area_index", [1, 3])
    step(soil, 3, 2, 0.05)
    return soil


def bits(soil):
    with warnings.catch_warnings(action="ignore", category=SchemeWarning):
        values = b"".join(np.asarray(plain(soil, name)).tobytes() for name in VARIABLES)
    return hashlib.sha256(values).hexdigest()


if __name__ == "__main__":
    folder = Path(__file__).parent / "samples" / f"checkpoints-{FORMAT_VERSION}"
    folder.mkdir()  # a released format's samples are never written again
    for name in SCHEMES:
        run_into_a_storm(name).save(folder / f"{name}.npz")
    run_an_ecosystem().save(folder.with_name(f"ecosystem-{FORMAT_VERSION}.npz"))
