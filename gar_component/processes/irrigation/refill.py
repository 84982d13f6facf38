"""Between which water contents automatic irrigation keeps a soil."""

import numpy as np

from gar_component.soil.named_points import named_content
from gar_interfaces import Array, Site

_LEAST_AVAILABLE = 0.14  # as a share of the pores; more would drain from a sand unused


def usable_range(site: Site) -> tuple[Array, Array]:
    """(columns, layers): θ after a refill, and where the roots get no more.

    At the usual field capacity, −330 cm, a coarse soil is nearly as dry as at the wilting point.
    It is refilled further, unless the case gives its field capacity.
    """
    capacity, wilted = named_content("field-capacity", site), named_content("wilting-point", site)
    least = np.minimum(wilted + _LEAST_AVAILABLE * site.theta_s, 0.5 * (capacity + site.theta_s))
    wet = np.where(np.isnan(site.field_capacity_head), np.maximum(capacity, least), capacity)
    return np.maximum(wet, site.drainage_bound), np.maximum(wilted, site.uptake_bound)
