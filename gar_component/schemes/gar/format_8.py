"""Reading the state that `gar` kept in checkpoint formats 3 to 8.

Its fields are today's, but some columns had thicker cells. Arrays have the column first.
"""

import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.cells import lay_out
from gar_component.schemes.gar.format_2 import OldProfile, Records, State
from gar_component.schemes.gar.resolution import chosen_resolution, graded_spacing
from gar_component.soil.tables import distinct_soils
from gar_interfaces import Site


def old_layout(first_site: Site, tables: Records, shapes: NDArray[np.int64]) -> Records:
    """The cells followed the option `resolution` alone."""
    spacing = graded_spacing(first_site, chosen_resolution(first_site), tables, shapes)
    return lay_out(first_site, distinct_soils(first_site.curves)[1], spacing)[0]


def read_profile(old: State, layout: Records) -> OldProfile:
    """Of a state whose cells lay as `layout` says. A front then covers only its own cell."""
    cells, fronts = old["cells"], old["fronts"]
    edges = np.pad(np.cumsum(layout["thickness"], axis=1), ((0, 0), (1, 0)))
    live = np.arange(fronts.shape[1]) < old["columns"]["front_count"][:, None]
    cut = live[:, :, None] & (fronts["cell"][:, :, None] == np.arange(cells.shape[1]))
    wetted = np.cumsum(cut * fronts["thickness"][:, :, None], axis=1)
    depth = (cut * (edges[:, None, :-1] + wetted)).sum(axis=2)
    jump, ahead, pressure = np.zeros(cut.shape), cells["content"], cells["pressure"].astype(float)
    for k in reversed(range(fronts.shape[1])):
        behind = np.where(cut[:, k], fronts["content"][:, k, None], ahead)
        jump[:, k], ahead = behind - ahead, behind
        pressure = np.maximum(pressure, np.where(cut[:, k], fronts["pressure"][:, k, None], 0.0))
    deeper_first = np.argsort(-depth, axis=1)
    depth = np.take_along_axis(depth, deeper_first, axis=1)
    jump = np.take_along_axis(jump, deeper_first[:, :, None], axis=1)
    level, upright = np.zeros(cells.shape), np.zeros(depth.shape)
    return OldProfile(edges, cells["content"], level, pressure, depth, upright, jump)
