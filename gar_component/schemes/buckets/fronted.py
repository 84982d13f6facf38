"""What `green-ampt` and `smith-parlange` share: a saturated front that advances into a bucket."""

import numpy as np

from gar_component.schemes.buckets.scheme import RECOVERY
from gar_component.schemes.buckets.simmons_meyer import SimmonsMeyer
from gar_interfaces import Array, InputError, Option

SUCTION = Option(
    name="suction",
    is_head=True,
    default=None,
    units="m",
    minimum=1e-4,
    maximum=100.0,
    doc="G, the suction at the front; by default ∫ K dh / Ks from the soil as the storm finds it.",
)


class FrontedBucket(SimmonsMeyer):
    """A capacity law lets a storm in. Between storms the soil is `simmons-meyer`'s bucket."""

    surfaces = ("head",)
    options: tuple[Option, ...] = (SUCTION, RECOVERY, *SimmonsMeyer.options)

    def prepare(self) -> None:
        if (head := np.nan_to_num(self.site.surface_condition.head).min()) < 0.0:
            raise InputError(
                f"surface.head is {head:g} m, but {self.name} needs a ponded surface; give zero "
                'or more, or use scheme "richards".'
            )
        super().prepare()
        self.limit_infiltration()
        self.buckets["keeps_front"] = True

    def diagnostic(self, name: str) -> Array | None:
        site, depth = self.site, self.draw_profile(self.site.edges[:, :1])[1][..., None]
        if name == "surface_water_content":
            beneath = self.mean_water_content(site.edges[:, :2])
            return np.where(depth > 0.0, site.theta_s[:, :1], beneath)[..., 0]
        tip = (site.edges[:, 1:-1] < depth).sum(axis=-1, keepdims=True)
        theta_s = np.broadcast_to(site.theta_s, (*self.stores.shape, site.layers))
        values = {
            "front_depth": depth,
            "front_water_content": np.take_along_axis(theta_s, tip, axis=-1),
        }
        return np.where(depth > 0.0, values[name], np.nan) if name in values else None
