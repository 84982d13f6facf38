"""Reading the state that `gar` kept in checkpoint formats 1 and 2, which is the same in both.

Its cells lay elsewhere, and a front was a block of water on top of them, from the surface down,
with one head throughout. Front 0 was the deeper. Each new cell or part gets the water that this
profile held between the same depths. Arrays have the column first.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.cells import Spacing, lay_out
from gar_component.schemes.gar.time_step import MIN_STEP
from gar_component.soil.tables import ZERO_HEAD, distinct_soils
from gar_interfaces import Array, InputError, Site

Records = NDArray[Any]
State = Mapping[str, Records]

_OLD_SLOTS = 2
_THINNEST = 1e-6  # [m] a front nearer than this to a face needs no part to keep it sharp
_NEARLY_FULL = 1e-6  # the content that a saturated part may lack
_LEAST_PRESSURE = 1e-30  # [m] marks a part as saturated; the next solve finds its true pressure


class OldProfile(NamedTuple):
    """Contents are θ − θr. A front that is not live has no depth."""

    edges: Array  # of the cells
    content: Array  # of each cell, without the fronts
    gradient: Array  # dθ/dz within each cell
    pressure: Array
    depth: Array  # of each front
    tilt: Array  # how much wetter than its mean a front is at the tip, and drier at its top
    jump: Array  # (columns, fronts, cells): what a front adds where it covers a cell


def read_profile(old: State, first_site: Site, layers: Records, tables: Records) -> OldProfile:
    """The cells were laid out for the `first_site`; `layers` and `tables` are as steered since."""
    layout, counts = _old_layout(first_site)
    _check(old, counts, layout.shape)
    live = np.arange(_OLD_SLOTS) < old["columns/front_count"][:, None]
    depth, level, tilt = (np.where(live, old[f"fronts/{k}"], 0) for k in ("depth", "level", "tilt"))
    edges, content = _edges(layout), old["cells/content"]
    soil = np.take_along_axis(layers["soil"], layout["layer"], axis=1)

    behind = [_content_at(tables, soil, level[:, k, None]) for k in range(_OLD_SLOTS)]
    jump = np.diff(np.maximum.accumulate(np.stack([content, *behind], axis=1), axis=1), axis=1)
    gradient = np.where(edges[:, :-1] < depth[:, :1], 0.0, _gradient(content, layout, soil))
    ponded_depth = np.where(level >= ZERO_HEAD, depth, 0.0).max(axis=1, keepdims=True)
    pressure = np.where(edges[:, :-1] < ponded_depth, _LEAST_PRESSURE, 0.0) + old["cells/pressure"]
    return OldProfile(edges, content, gradient, pressure, depth, tilt, jump)


def remap(old: OldProfile, state: State, layout: Records, layers: Records) -> None:
    """Fill the cells and fronts of `state`, which lie as `layout` says."""
    cells, fronts, edges = state["cells"], state["fronts"], _edges(layout)
    depth = _fronts_to_keep(old.depth, edges, fronts.shape[1])
    cell = (edges[:, None, 1:] < depth[:, :, None]).sum(axis=2)
    front_above = np.pad(depth[:, :-1], ((0, 0), (1, 0)))
    wet_top = np.clip(np.take_along_axis(edges, cell, axis=1), front_above, depth)
    cuts = np.where(depth[:, None, :] < edges[:, 1:, None], depth[:, None, :], 0.0)
    dry_top = np.maximum(edges[:, :-1], cuts.max(axis=2))

    top, base = np.hstack([wet_top, dry_top]), np.hstack([depth, edges[:, 1:]])
    layer = np.hstack([np.take_along_axis(layout["layer"], cell, axis=1), layout["layer"]])
    full = np.take_along_axis(layers["full"], layer, axis=1)
    content, pressure = _means_between(old, top, base)
    content = _fit_pores(content, full, base - top, layer)
    pressure = np.where(content >= full - _NEARLY_FULL, pressure, 0.0)

    fronts["content"], cells["content"] = np.hsplit(content, [fronts.shape[1]])
    fronts["pressure"], cells["pressure"] = np.hsplit(pressure, [fronts.shape[1]])
    fronts["cell"], fronts["thickness"] = cell, depth - wet_top
    state["columns"]["front_count"] = (depth > 0.0).sum(axis=1)
    state["columns"]["time_step"] = MIN_STEP  # the pressures are only near their new values


def _old_layout(site: Site) -> tuple[Records, NDArray[np.int64]]:
    """These numbers belong to the old formats, and must not follow today's grid."""
    fringe = np.maximum(0.06, site.edges[:, -1] / 100)
    widest = np.where(site.bottom == "water-table", fringe, 1e3)
    spacing = Spacing(0.01, 0.29, widest, halvings=0, contrast=np.inf, extra=0.0)
    return lay_out(site, distinct_soils(site.curves)[1], spacing)


def _check(old: State, counts: NDArray[np.int64], cells: tuple[int, ...]) -> None:
    """Refuse what cannot be read. Wrong amounts of water are found by the checkpoint's profile."""
    columns, fronts = counts.shape, (len(counts), _OLD_SLOTS)
    allowed: dict[str, tuple[tuple[int, ...], Any, Any]] = {
        "columns/cell_count": (columns, counts, counts),
        "columns/front_count": (columns, 0, _OLD_SLOTS),
        "columns/pond": (columns, -np.inf, np.inf),
        "fronts/depth": (fronts, 0.0, np.inf),
        "fronts/level": (fronts, 0.0, ZERO_HEAD),
        "fronts/tilt": (fronts, -1.0, 1.0),
        "cells/content": (cells, -1.0, 1.0),
        "cells/pressure": (cells, 0.0, np.inf),
    }
    for name, (shape, least, most) in allowed.items():
        values = old.get(name, np.empty(0))
        numbers = values.shape == shape and values.dtype.kind in "if"
        if not (numbers and (np.isfinite(values) & (least <= values) & (values <= most)).all()):
            raise InputError(
                f"the checkpoint is damaged in state/{name}; copy it again, or go back to an "
                "earlier one."
            )


def _edges(layout: Records) -> Array:
    return np.pad(np.cumsum(layout["thickness"], axis=1), ((0, 0), (1, 0)))


def _content_at(tables: Records, soil: Records, level: Array) -> Array:
    row = level.astype(np.int64)
    low, high = tables["content"][soil, row], tables["content"][soil, row + 1]
    content: Array = low + (level - row) * (high - low)
    return content


def _gradient(content: Array, layout: Records, soil: Records) -> Array:
    """dθ/dz within a cell from its neighbours in the same soil, limited to make no new extreme."""
    thickness = np.maximum(layout["thickness"], _THINNEST)
    joined = (soil[:, 1:] == soil[:, :-1]) & (layout["thickness"][:, 1:] > 0.0)
    rise = np.pad(np.diff(content) * joined, ((0, 0), (1, 1)))
    run = np.pad(0.5 * (thickness[:, 1:] + thickness[:, :-1]), ((0, 0), (1, 1)), constant_values=1)
    above, below = rise[:, :-1], rise[:, 1:]
    steepest = (above * below > 0.0) * 2.0 * np.minimum(abs(above), abs(below)) / thickness
    gradient: Array = np.clip((above + below) / (run[:, :-1] + run[:, 1:]), -steepest, steepest)
    return gradient


def _fronts_to_keep(old_depth: Array, edges: Array, slots: int) -> Array:
    """(columns, slots): the depths of the deepest fronts that cut a cell, rising; then zeros."""
    clear = abs(old_depth[:, :, None] - edges[:, None, :]).min(axis=2) >= _THINNEST
    clear &= old_depth < edges[:, -1:]
    clear[:, 1] &= old_depth[:, 0] - old_depth[:, 1] >= _THINNEST
    clear &= np.cumsum(clear, axis=1) <= slots
    depth = np.pad(np.where(clear, old_depth, np.inf), ((0, 0), (0, slots)), constant_values=np.inf)
    kept: Array = np.nan_to_num(np.sort(depth, axis=1)[:, :slots], posinf=0.0)
    return kept


def _means_between(old: OldProfile, top: Array, base: Array) -> tuple[Array, Array]:
    """The mean content and pressure between each `top` and `base`; zero where those meet."""
    water, pressure = _tilted_water(old, top, base), np.zeros_like(top)
    for i in range(old.content.shape[1]):
        upper, lower = old.edges[:, i, None], old.edges[:, i + 1, None]
        start, end = np.clip(top, upper, lower), np.clip(base, upper, lower)
        off_centre = 0.5 * (start + end - upper - lower)
        water += (end - start) * (old.content[:, i, None] + old.gradient[:, i, None] * off_centre)
        pressure += (end - start) * old.pressure[:, i, None]
        for k in range(_OLD_SLOTS):
            water += (np.clip(old.depth[:, k, None], start, end) - start) * old.jump[:, k, i, None]
    thickness = np.where(base > top, base - top, np.inf)
    return water / thickness, pressure / thickness


def _tilted_water(old: OldProfile, top: Array, base: Array) -> Array:
    """A tilt spans the part of its front that no younger one covers, and sums to zero over it."""
    water, upper = np.zeros_like(top), np.zeros((len(top), 1))
    for k in reversed(range(_OLD_SLOTS)):
        lower = np.maximum(old.depth[:, k, None], upper)
        start, end = np.clip(top, upper, lower), np.clip(base, upper, lower)
        span = np.where(lower > upper, lower - upper, np.inf)
        water += old.tilt[:, k, None] * (end - start) * (start + end - upper - lower) / span
        upper = lower
    return water


def _fit_pores(content: Array, full: Array, thickness: Array, layer: Records) -> Array:
    """Share out within its layer what lies beyond θr or θs, as a tilt across two soils can."""
    group = layer + (int(layer.max()) + 1) * np.arange(len(layer))[:, None]

    def in_layer(values: Array) -> Array:
        return np.asarray(np.bincount(group.ravel(), (values * thickness).ravel())[group], float)

    fitted = np.clip(content, 0.0, full)
    excess = in_layer(content - fitted)
    room = np.where(excess > 0.0, full - fitted, fitted)
    all_room = in_layer(room)
    shared = fitted + room * excess / np.where(all_room > 0.0, all_room, 1.0)
    return np.where(all_room > abs(excess), shared, content)
