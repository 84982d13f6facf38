"""How finely `gar` cuts depth and time."""

from typing import Any, NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.cells import Spacing
from gar_component.soil.tables import HEADS, ZERO_HEAD
from gar_interfaces import Option, Site

_FRINGE_JUMP, _FRINGE_CELLS, _MOST_FRINGE_CELLS = 0.03, (0.03, 0.06), 100
_ROUND_UP = 0.3
_OVER_TABLE = 0.55
_LIFT_HALVINGS = 2
_DAY, _USUAL_REACH, _THINNEST_TOP = 86400.0, 0.025, 0.1  # [s], [m], and a share of the usual cell


class Resolution(NamedTuple):
    """Each is one value, or one for each column."""

    surface: Any  # the thickness [m] of the top cell
    growth: Any  # cells grow by this share of their depth
    fringe: Any  # a factor on their thickness over a water table
    contrast: Any  # as in `Spacing`
    slack: Any  # how many times longer than usual a step may be


RESOLUTIONS = {
    "coarse": Resolution(0.025, 0.3, 1.5, 50.0, 3.0),
    "standard": Resolution(0.01, 0.29, 1.0, 5.0, 1.0),
    "fine": Resolution(0.004, 0.12, 0.5, 5.0, 0.35),
}
RESOLUTION = Option(
    name="resolution",
    default="standard",
    choices=tuple(RESOLUTIONS),
    doc="Fewer cells and longer steps for speed, or more and shorter ones to check a result.",
)


def chosen_resolution(site: Site) -> Resolution:
    """That which each column's option names."""
    chosen = (site.options["resolution"][:, None] == list(RESOLUTIONS)).argmax(axis=1)
    return Resolution(*np.array(list(RESOLUTIONS.values()))[chosen].T)


def resolution_of(site: Site) -> Resolution:
    """Finer where a drainage bound or hydraulic lift sets the rise from a water table.

    Soil below its bound cannot dry again, so an error in its wetting stays.
    """
    bounded = (site.drainage_bound > site.theta_r).any(axis=1)
    lifting = np.any([kind.lift > 0.0 for kind in site.plants], axis=0)
    scale = np.where((bounded | lifting) & (site.bottom == "water-table"), _OVER_TABLE, 1.0)
    chosen = chosen_resolution(site)
    return Resolution(*(scale * each for each in chosen))._replace(contrast=chosen.contrast)


def spacing_of(site: Site, tables: NDArray[Any], soils: NDArray[np.int64]) -> Spacing:
    """The top cell is thinner in very tight soil, and so are those where roots that lift end.

    Suction draws water about √(φ t / Δθ) into dry soil in a time t.
    """
    spacing = graded_spacing(site, resolution_of(site), tables, soils)
    potential = site.curves[0].ks * tables["potential"][soils[:, 0], ZERO_HEAD]
    reach = np.sqrt(potential * _DAY / (site.theta_s - site.theta_r)[:, 0])
    surface = spacing.surface * np.clip(reach / _USUAL_REACH, _THINNEST_TOP, 1.0)
    return attrs.evolve(spacing, surface=surface, lift_halvings=_LIFT_HALVINGS)


def graded_spacing(
    site: Site, resolution: Resolution, tables: NDArray[Any], soils: NDArray[np.int64]
) -> Spacing:
    """A water table can put a capillary fringe at any depth, and the cells must resolve that.

    At rest h falls as fast as z rises, so θ changes across a cell by its thickness times dθ/dh.
    """
    widest, fringed = np.full((site.layers, site.columns), 1e3), site.bottom == "water-table"
    if fringed.any():
        capacity = (np.diff(tables["content"]) / np.diff(HEADS)).max(axis=1)
        fringe = np.clip(_FRINGE_JUMP / capacity[soils.T], *_FRINGE_CELLS)
        fringe = np.maximum(fringe, site.edges[:, -1] / _MOST_FRINGE_CELLS)
        widest = np.where(fringed, resolution.fringe * fringe, widest)
    return Spacing(
        resolution.surface, resolution.growth, widest, contrast=resolution.contrast, extra=_ROUND_UP
    )
