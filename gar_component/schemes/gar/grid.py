"""The background cells: thin at the surface, thicker with depth, never across a layer boundary."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.gar.records import CELL_LAYOUT
from gar_interfaces import Array, Roots, Site

SURFACE_CELL = 0.01
GROWTH = 0.29
"""A cell at depth z is about SURFACE_CELL + GROWTH z thick [m]."""

# A cut within this share of a cell from a layer boundary is left out; less at the end of the roots.
_SLIVER, _ROOT_SLIVER = 0.2, 0.03


def lay_out(site: Site, soils: NDArray[np.int64]) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """Cells as (columns, most cells), padded with empty ones, and each column's count.

    `soils` numbers the soil of each (column, layer).
    """
    edges = site.edges
    cuts = _cuts(site, soils)
    bottoms = np.sort(np.hstack([cuts, edges[:, 1:]]), axis=1)
    counts = np.isfinite(bottoms).sum(axis=1)
    bottoms = np.minimum(bottoms[:, : counts.max()], edges[:, -1:])

    layout = np.zeros(bottoms.shape, CELL_LAYOUT)
    top = edges[:, 0]
    for i, bottom in enumerate(bottoms.T):
        layer = (edges[:, 1:-1] < bottom[:, None]).sum(axis=1)
        layout["layer"][:, i], layout["thickness"][:, i] = layer, bottom - top
        if site.roots is not None:
            layout["root_share"][:, i] = _root_share(site.roots, edges, layer, top, bottom)
        top = bottom
    return layout, counts


def _cuts(site: Site, soils: NDArray[np.int64]) -> Array:
    """(columns, some): the depths at which cells meet within layers; infinity pads.

    They are spread evenly, counted in cells, between changes of soil and the end of the roots. So
    it matters little how a user divides one soil into layers.
    """
    edges = _in_cells(site.edges)
    changes = np.pad(soils[:, 1:] != soils[:, :-1], ((0, 0), (1, 1)), constant_values=True)
    anchors = np.where(changes, edges, 0.0)
    if site.roots is not None:
        root_end = _in_cells(site.roots.depth)[:, None]
        clear = abs(anchors - root_end).min(axis=1, keepdims=True) > _ROOT_SLIVER
        anchors = np.hstack([anchors, np.where(clear, root_end, 0.0)])
    anchors = np.sort(anchors, axis=1)

    cuts = []
    for top, span in zip(anchors.T, np.diff(anchors).T, strict=False):
        parts = np.maximum(np.rint(span), 1.0)
        for part in range(1, int(parts.max()) + 1):
            cut = top + span * part / parts
            sliver = np.where(part < parts, _SLIVER, _ROOT_SLIVER)
            clear = abs(edges - cut[:, None]).min(axis=1) > sliver
            depth = np.expm1(GROWTH * cut) * (SURFACE_CELL / GROWTH)
            cuts.append(np.where(clear & (part <= parts) & (span > 0.0), depth, np.inf))
    return np.stack(cuts, axis=1)


def _in_cells(depth: Array) -> Array:
    """How many cells lie above a depth."""
    return np.log1p(depth * (GROWTH / SURFACE_CELL)) / GROWTH


def _root_share(
    roots: Roots, edges: Array, layer: NDArray[np.int64], top: Array, bottom: Array
) -> Array:
    """The share of all roots between two depths within each column's `layer`."""

    def deeper(depth: Array) -> Array:
        left = np.maximum(roots.depth - depth, 0.0)
        return np.where(roots.tapered, left**2, left)

    columns = np.arange(len(layer))
    in_layer = deeper(edges[columns, layer]) - deeper(edges[columns, layer + 1])
    within = (deeper(top) - deeper(bottom)) / np.where(in_layer > 0.0, in_layer, 1.0)
    share: Array = roots.layer_share[columns, layer] * within
    return share
