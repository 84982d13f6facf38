"""Between which water contents automatic irrigation keeps a soil.

At the usual field capacity, −330 cm, a coarse soil is nearly as dry as at the wilting point. Water
hardly moves in it, so a refill to that mean wets only the top, and the deeper roots get nothing.
"""

import weakref

import numpy as np

from gar_component.soil.named_points import named_content
from gar_component.weather.storms import DAY
from gar_interfaces import Array, Curve, Site

_SPREADS = 2e-3 / DAY  # [m/s] less than a crop uses, so the roots get the water before it drains
_FOUND: weakref.WeakKeyDictionary[Curve, Array] = weakref.WeakKeyDictionary()


def usable_range(site: Site) -> tuple[Array, Array]:
    """(columns, layers): θ after a refill, and where the roots get no more."""
    capacity = named_content("field-capacity", site)
    spreading = np.stack([_spreading(curve) for curve in site.curves], axis=1)
    wet = np.clip(spreading, capacity, 0.5 * (capacity + site.theta_s))
    wet = np.where(np.isnan(site.field_capacity_head), wet, capacity)
    dry = np.maximum(named_content("wilting-point", site), site.uptake_bound)
    return np.maximum(wet, site.drainage_bound), dry


def _spreading(curve: Curve) -> Array:
    """θ at which K is `_SPREADS`. It is kept, as a host may move the roots in every step."""
    if curve not in _FOUND:
        dry, wet = curve.theta_r, curve.theta_s
        for _ in range(20):
            middle = 0.5 * (dry + wet)
            slow = curve.conductivity(curve.head(middle)) < _SPREADS
            dry, wet = np.where(slow, middle, dry), np.where(slow, wet, middle)
        _FOUND[curve] = dry
    return _FOUND[curve]
