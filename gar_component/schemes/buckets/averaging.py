"""A layered profile as one bucket, with one saturation s."""

import numpy as np

from gar_component.soil.curves import head_at
from gar_component.soil.tables import ZERO_HEAD, tabulate
from gar_interfaces import Array, Site

SLOW_DRAINAGE = 1e-3 / 86400
"""[m/s] A soil has drained when K falls to this, or to a tenth of Ks if that is less."""


def water_at(site: Site, water_content: Array) -> Array:
    """(columns,): the water [m] above θr at (columns, layers) water contents."""
    water: Array = ((water_content - site.theta_r) * site.thickness).sum(axis=1)
    return water


def power_law(site: Site) -> tuple[Array, Array]:
    """ks [m/s] and c of k = ks s^c: the layers in series, matched when saturated and when drained.

    For one Brooks-Corey soil that is its own curve, with c = 3 + 2/λ.
    """

    def conductivity(s: Array) -> Array:
        heads = head_at(site.curves, site.theta_r + s[:, None] * (site.theta_s - site.theta_r))
        each = [curve.conductivity(heads[:, i]) for i, curve in enumerate(site.curves)]
        return in_series(np.stack(each, axis=1))

    def in_series(each: Array) -> Array:
        mean: Array = site.edges[:, -1] / (site.thickness / (each + 1e-200)).sum(axis=1)
        return mean

    ks = in_series(np.stack([curve.ks for curve in site.curves], axis=1))
    dry, wet = np.zeros_like(ks), np.ones_like(ks)
    for _ in range(16):
        s = 0.5 * (dry + wet)
        drained = conductivity(s) < np.minimum(SLOW_DRAINAGE, 0.1 * ks)
        dry, wet = np.where(drained, s, dry), np.where(drained, wet, s)
    s = 0.5 * (dry + wet)
    return ks, np.maximum(np.log(conductivity(s) / ks) / np.log(s), 1.0)


def desorptivity(site: Site) -> Array:
    """Se [m/√s] from the scheme's option, or else of the top soil once it has drained to θ₀.

    Se² = (8/3) ∫ (θ₀ − θ) dφ from dry soil. For a constant diffusivity that is 2% above exact.
    """
    tables, soils = tabulate(site.curves[:1])
    content, conductivity = tables["content"], tables["conductivity"]
    slow = np.minimum(SLOW_DRAINAGE, 0.1 * conductivity[:, ZERO_HEAD, None])
    drained = np.where(conductivity <= slow, content, 0.0).max(axis=1, keepdims=True)
    integral = np.trapezoid(np.maximum(drained - content, 0.0), tables["potential"], axis=1)
    given = site.options["desorptivity"]
    return np.where(np.isnan(given), np.sqrt(8.0 / 3.0 * np.asarray(integral))[soils[:, 0]], given)
