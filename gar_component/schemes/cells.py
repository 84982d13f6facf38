"""A profile cut into cells: thin at the surface, thicker with depth, each within one layer."""

import itertools
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.plants.roots import decay, kinds_of, roots_below
from gar_component.support.compiling import Index, record_dtype
from gar_interfaces import Array, Site

# A cut within this share of a cell from a layer boundary is left out; less at the end of the roots.
_SLIVER, _ROOT_SLIVER = 0.2, 0.03


class CellLayout:
    """Where a cell lies."""

    thickness: float
    root_share: float
    root_slope: float  # how the density of roots [1/m] changes with depth [1/m²]
    layer: Index


CELL_LAYOUT = record_dtype(CellLayout)


@attrs.frozen(eq=False)
class Spacing:
    """A cell at depth z is about min(surface + growth × z, widest) thick [m].

    Each is one value or one for each column, and positive. Depths have the column last.
    `widest` may also be (layers, columns); `at` then gives the spacing that holds at a depth.
    """

    surface: Array | float
    growth: Array | float
    widest: Array | float
    halvings: int = 0
    """How often the two cells that meet at a change of soil are halved toward it."""
    contrast: Array | float = np.inf
    """A cell is halved where it meets a soil whose Ks is more than this many times its own."""
    extra: float = 0.0
    """Added to the count of cells between two changes of soil, before that is rounded."""
    lift_halvings: int = 0
    """How often the two cells that meet where roots that lift end are halved toward that end."""

    def at(self, site: Site, depth: Array) -> "Spacing":
        """The spacing in the layer that lies just below each column's `depth`."""
        layer = (site.edges[:, 1:-1] <= depth[:, None]).sum(axis=1)
        widest = np.broadcast_to(self.widest, (site.layers, site.columns))
        return attrs.evolve(self, widest=widest[layer, np.arange(site.columns)])

    def cells_above(self, depth: Array) -> Array:
        """How many cells lie above a depth."""
        graded = np.minimum(depth, self._graded_depth)
        cells: Array = np.log1p(graded * (self.growth / self.surface)) / self.growth
        return cells + (depth - graded) / self.widest

    def depth_below(self, cells: Array) -> Array:
        """The inverse of `cells_above`."""
        graded = np.minimum(cells, self.cells_above(self._graded_depth))
        depth: Array = np.expm1(self.growth * graded) * (self.surface / self.growth)
        return depth + (cells - graded) * self.widest

    @property
    def _graded_depth(self) -> Array:
        return np.maximum(np.subtract(self.widest, self.surface), 0.0) / self.growth


def lay_out(
    site: Site, soils: NDArray[np.int64], spacing: Spacing
) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """Cells as (columns, most cells), padded with empty ones, and each column's count.

    `soils` numbers the soil of each (column, layer). The cells have no roots yet.
    """
    edges = site.edges
    cuts = _cuts(site, soils, spacing)
    soil = site.thickness > 0.0  # bedrock may have taken the rest
    bottoms = np.hstack([cuts, np.where(soil, edges[:, 1:], np.inf)])
    for _, layer in itertools.product(range(spacing.halvings), range(1, site.layers)):
        changes = (soils[:, layer, None] != soils[:, layer - 1, None]) & soil[:, layer, None]
        middles = _middles_beside(edges[:, layer, None], bottoms)
        bottoms = np.hstack([bottoms, np.where(changes, middles, np.inf)])
    contrast = np.reshape(spacing.contrast, (-1, 1))
    for layer, (upper, lower) in enumerate(itertools.pairwise(site.curves), start=1):
        ks = np.stack([upper.ks, lower.ks], axis=1)
        if (tighter := (ks[:, ::-1] / contrast > ks) & soil[:, layer, None]).any():
            middles = _middles_beside(edges[:, layer, None], bottoms)
            bottoms = np.hstack([bottoms, np.where(tighter, middles, np.inf)])
    bottoms = np.sort(bottoms, axis=1)
    for _ in range(spacing.lift_halvings * any(kind.lift.any() for kind in site.plants)):
        bottoms = _halve_where_lift_ends(site, bottoms, 0.25 * np.reshape(spacing.surface, (-1, 1)))
    counts = np.isfinite(bottoms).sum(axis=1)
    bottoms = np.minimum(bottoms[:, : counts.max()], edges[:, -1:])

    layout = np.zeros(bottoms.shape, CELL_LAYOUT)
    layout["thickness"] = np.diff(bottoms, prepend=0.0)
    for edge in edges[:, 1:-1].T:
        layout["layer"] += edge[:, None] < bottoms
    return layout, counts


def spread_roots(layout: NDArray[Any], site: Site) -> list[Array]:
    """Give each cell its share of the roots, and return the (columns, cells) shares of each kind.

    The cells stay where they are if the roots move.
    """
    layers = layout["layer"] + site.layers * np.arange(site.columns)[:, None]
    edges, shares = _cell_edges(layout), []
    for roots in kinds_of(site):
        in_cell = -np.diff(roots_below(roots, edges))
        in_layer = np.bincount(layers.ravel(), in_cell.ravel())[layers]
        within = in_cell / np.where(in_layer > 0.0, in_layer, 1.0)
        shares.append(roots.layer_share.ravel()[layers] * within)
    layout["root_share"] = sum(shares) / max(len(shares), 1)
    return shares


def slope_roots(layout: NDArray[Any], site: Site, shares: list[Array]) -> None:
    """Set each cell's `root_slope`. A tapered density goes as the depth of roots that is left."""
    thickness, edges, slopes = layout["thickness"], _cell_edges(layout), []
    for roots, share in zip(kinds_of(site), shares, strict=True):
        left = np.maximum(roots.depth[:, None] - edges, 0.0)
        left_at_middle = 0.5 * np.maximum(left[:, :-1] + left[:, 1:], thickness)
        tapering = share / np.maximum(thickness * left_at_middle, 1e-300)
        decaying = share * decay(roots)[:, None] / np.maximum(thickness, 1e-300)
        deep = (roots.deep_share[:, None] > 0.0) & (left_at_middle < 0.5 * roots.depth[:, None])
        decaying = np.where(deep, 0.0, decaying)
        slopes.append(-np.where(roots.tapered[:, None], tapering, decaying))
    layout["root_slope"] = sum(slopes) / max(len(slopes), 1)


def _cell_edges(layout: NDArray[Any]) -> Array:
    edges = np.zeros((len(layout), layout.shape[1] + 1))
    np.cumsum(layout["thickness"], axis=1, out=edges[:, 1:])
    return edges


def _cuts(site: Site, soils: NDArray[np.int64], spacing: Spacing) -> Array:
    """(columns, some): the depths at which cells meet within layers; infinity pads.

    They are spread evenly, counted in cells, between changes of soil and the end of the roots. So
    it matters little how a user divides one soil into layers.
    """
    changes = np.pad(soils[:, 1:] != soils[:, :-1], ((0, 0), (1, 1)), constant_values=True)
    anchors = np.where(changes, site.edges, 0.0)
    for root_end in np.sort([roots.depth for roots in kinds_of(site)], axis=0):
        local = spacing.at(site, root_end)
        gaps = abs(local.cells_above(anchors.T) - local.cells_above(root_end))
        clear = gaps.min(axis=0) > _ROOT_SLIVER
        anchors = np.column_stack([anchors, np.where(clear, root_end, 0.0)])

    cuts = []
    for upper, lower in itertools.pairwise(np.sort(anchors, axis=1).T):
        if not (lower > upper).any():  # layers of one soil leave many anchors at the surface
            continue
        local = spacing.at(site, upper)
        top, edges = local.cells_above(upper), local.cells_above(site.edges.T).T
        span = local.cells_above(lower) - top
        parts = np.maximum(np.rint(span + spacing.extra), 1.0)
        part = np.arange(1.0, parts.max() + 1.0)[:, None]
        cut, sliver = top + span * part / parts, np.where(part < parts, _SLIVER, _ROOT_SLIVER)
        clear = (part <= parts) & (span > 0.0)
        near = (edges > top[:, None] - 1.0) & (edges < (top + span)[:, None] + 1.0)
        for edge in edges.T[near.any(axis=0)]:
            clear &= abs(edge - cut) > sliver
        cuts.append(np.where(clear, local.depth_below(cut), np.inf))
    return np.concatenate(cuts).T


def _halve_where_lift_ends(site: Site, bottoms: Array, thinnest: Array) -> Array:
    """Add the middles of the cells beside those ends, unless the halves are too thin [m]."""
    tops = np.pad(bottoms[:, :-1], ((0, 0), (1, 0)))
    chosen, places = np.zeros(bottoms.shape, bool), np.arange(bottoms.shape[1])
    for kind in site.plants:
        last = abs(bottoms - kind.depth[:, None]).argmin(axis=1)[:, None]
        within = (kind.lift > 0.0) & (kind.depth < site.edges[:, -1])
        chosen |= within[:, None] & ((places == last) | (places == last + 1))
    chosen &= bottoms > tops + 2.0 * thinnest
    return np.sort(np.hstack([bottoms, np.where(chosen, 0.5 * (tops + bottoms), np.inf)]), axis=1)


def _middles_beside(edge: Array, bottoms: Array) -> Array:
    """(columns, 2): the middles of the two cells that meet at each column's `edge`."""
    above = np.where(bottoms < edge, bottoms, 0.0).max(axis=1)
    below = np.where(bottoms > edge, bottoms, np.inf).min(axis=1)
    middles: Array = 0.5 * (edge + np.stack([above, below], axis=1))
    return middles
