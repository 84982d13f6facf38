"""The roots of a site, and how their density changes with depth."""

import numpy as np
from numpy.typing import NDArray

from gar_interfaces import Array, Roots, Site


def kinds_of(site: Site) -> tuple[Roots, ...]:
    """The site's `[[plants]]`, or its `[roots]` as one kind, or nothing."""
    return site.plants or (() if site.roots is None else (site.roots,))


def kind_count(site: Site) -> int:
    """The length of the plants' axis in inputs and outputs. A site without plants has one."""
    return max(len(site.plants), 1)


def plant_shares(site: Site) -> Array:
    """(1 or columns, kinds): each kind's share of the potential transpiration."""
    return np.stack([plant.share for plant in site.plants] or [np.ones(1)], axis=1)


def living(site: Site) -> NDArray[np.bool_]:
    """(1 or columns, kinds): false where a host has set the depth of a kind's roots to zero."""
    return np.stack([kind.depth > 0.0 for kind in kinds_of(site)] or [np.ones(1, bool)], axis=1)


def stress_heads(site: Site) -> tuple[Array | float, Array | float]:
    """The heads [m] at which stress begins and uptake ends. Without roots, any two will do."""
    return (0.0, -1.0) if site.roots is None else (site.roots.stress_head, site.roots.wilting_head)


def roots_below(roots: Roots, depths: Array) -> Array:
    """(columns, some): the roots below each depth [m], in a unit of each column's own.

    An exponential profile is 1 − β^d of Jackson and others (1996), "A global analysis of root
    distributions for terrestrial biomes", with d in cm. It is cut off where the roots end. The
    `deep_share` is taken from it, and lies evenly in the lower half.
    """
    left = np.maximum(roots.depth[:, None] - depths, 0.0)
    below = np.where(roots.tapered[:, None], left * left, left)
    if not roots.exponential.any():
        return below
    rate = decay(roots)[:, None]
    falling = -np.exp(-rate * depths) * np.expm1(-rate * left)
    if (deep := roots.deep_share[:, None]).any():
        depth = roots.depth[:, None]
        tail = -np.expm1(-rate * depth) * np.minimum(2.0 * left / depth, 1.0)
        falling = (1.0 - deep) * falling + deep * tail
    return np.where(roots.exponential[:, None], falling, below)


def decay(roots: Roots) -> Array:
    """(columns,): −d ln(density) / dz [1/m] of an exponential profile; else zero."""
    return np.where(roots.exponential, -100.0 * np.log(np.array(roots.beta)), 0.0)
