"""What every bucket does for the component. A subclass adds its name, its laws and its options."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.forcing.drivers import Held
from gar_component.forcing.legs import Legs
from gar_component.schemes.buckets.averaging import power_law, water_at
from gar_component.schemes.buckets.profile import describe_rows
from gar_component.schemes.buckets.records import BUCKET, LAYER, STORE, Call
from gar_component.schemes.compiled import CompiledScheme
from gar_component.schemes.packing import floods, flux_rows
from gar_component.schemes.simplifying import Warner
from gar_component.soil.curves import BrooksCorey, Gardner
from gar_component.soil.tables import ROW, distinct_soils, tabulate
from gar_component.support.compiling import frozen_view
from gar_component.support.threads import over_columns
from gar_component.support.trees import Arrays, put_arrays
from gar_interfaces import Array, Fluxes, Option, Site

RECOVERY = Option(
    name="recovery",
    default="6 h",
    units="s",
    minimum=60.0,
    maximum=3.2e7,
    doc="A storm ends after this long with no pond and no rain above Ks.",
)
DESORPTIVITY = Option(
    name="desorptivity",
    default=None,
    units="m/s**0.5",
    maximum=1.0,
    doc="How fast drying soil gives up water: evaporation since the last storm grows as this times "
    'the root of time. Give it like "4 mm/day**0.5". By default it is the drained top soil\'s.',
)

_MARKS = ("drained", "wilted")
_STEP_WORK = 0.1  # in steps of `gar`


class BucketScheme(CompiledScheme):
    """One store of water for the whole profile, which percolates at k = ks s^c."""

    abilities = attrs.evolve(CompiledScheme.abilities, bytes_per_column=600, state_version=1)
    changing = ("stores",)
    name: ClassVar[str]
    kernel: ClassVar[Callable[[int, int, Call], None]]
    """An entry kernel that gives the scheme's laws to `run_buckets`."""

    def __init__(self, site: Site) -> None:
        self.stores, self.warn = np.zeros(site.columns, STORE), Warner(self.name)
        self._layers = layers = np.zeros(site.thickness.shape, LAYER)
        self.steer(site)
        layers["drained"], layers["wilted"] = layers["drainage_bound"], layers["uptake_bound"]
        self.set_water_content(site.initial_water_content)

    def steer(self, site: Site) -> None:
        self.site = site
        self.buckets = buckets = np.zeros(site.columns, BUCKET)
        buckets["capacity"] = water_at(site, site.theta_s)
        buckets["uptake_floor"] = water_at(site, site.uptake_bound)
        buckets["drainage_floor"] = water_at(site, site.drainage_bound)
        buckets["max_ponding"] = site.max_ponding
        buckets["top_ks"], buckets["held_head"] = np.inf, site.surface_condition.head
        layers = self._layers
        layers["top"], layers["bottom"] = site.edges[:, :-1], site.edges[:, 1:]
        layers["theta_r"], layers["span"] = site.theta_r, site.theta_s - site.theta_r
        for name in ("drainage_bound", "uptake_bound"):
            layers[name] = np.clip((getattr(site, name) - site.theta_r) / layers["span"], 0.0, 1.0)
        self.own: Any = None
        """What the scheme's laws need besides; see `Call`."""
        self._tables: Any = np.zeros((1, 1), ROW)
        shares = np.zeros(site.thickness.shape) if site.roots is None else site.roots.layer_share
        self._root_share = frozen_view(shares)
        self.prepare()

    def prepare(self) -> None:
        """Set up the scheme's laws."""
        raise NotImplementedError

    def percolate_by_conductivity(self) -> None:
        """fp = k(s), down to any drainage bound."""
        ks, self.buckets["exponent"] = power_law(self.site)
        self.buckets["ks"] = np.where(self.site.bottom == "free-drainage", ks, 0.0)
        exact = all(type(curve) in (BrooksCorey, Gardner) for curve in self.site.curves)
        self._warn_of_averaging([] if exact else ["takes conductivity as a power of saturation"])

    def percolate_surplus(self) -> None:
        """fp = 0 up to the drainage bound, or else to saturation; the rest leaves at once."""
        buckets = self.buckets
        bound = buckets["drainage_floor"]
        buckets["drainage_floor"] = np.where(bound > 0.0, bound, buckets["capacity"])
        buckets["ks"] = np.where(self.site.bottom == "free-drainage", np.inf, 0.0)
        self._warn_of_averaging([])

    def limit_infiltration(self) -> None:
        """Make the top soil ready for a capacity law. The scheme must offer `RECOVERY`."""
        self._tables, soils = tabulate(self.site.curves[:1])
        self.buckets["top_soil"], self.buckets["top_ks"] = soils[:, 0], self.site.curves[0].ks
        self.buckets["recovery"] = self.site.options["recovery"]
        self.buckets["suction"] = self.site.options.get("suction", np.nan)

    @property
    def state(self) -> Mapping[str, NDArray[Any]]:
        return {"stores": self.stores} | {name: self._layers[name] for name in _MARKS}

    def migrate(self, saved: Arrays, version: int) -> None:
        """Before version 1, the layers had one s whatever their bounds."""
        unbounded = {name: 0.0 * self.state[name] for name in _MARKS if name in self.state}
        put_arrays(self.state, saved | unbounded)

    def run(self, legs: Legs, held: Held, fluxes: Fluxes) -> None:
        model: Any = (
            self.rows(self.stores),
            self.buckets,
            self._tables,
            self._layers,
            self._root_share,
            self.own,
        )
        drive = legs, frozen_view(held.root_uptake), floods(self.site, held)
        columns, steps = self.site.columns, legs.steps.shape[1]
        call = Call._make((*model, *drive, flux_rows(fluxes)))
        over_columns(type(self).kernel, columns, steps * _STEP_WORK, call)

    def storage(self) -> Array:
        storage: Array = self.residual_water() + self.stores["water"] + self.stores["front"]
        return storage

    def residual_water(self) -> Array:
        """(columns,): the water [m] that the soil holds at θr."""
        water: Array = (self.site.theta_r * self.site.thickness).sum(axis=1)
        return water

    def ponded_depth(self) -> Array:
        return self.stores["pond"].copy()

    def mean_water_content(self, edges: Array) -> Array:
        return self.draw_profile(edges)[0]

    def draw_profile(self, edges: Array) -> tuple[Array, Array]:
        """The mean θ between `edges`, and the depth [m] that each column's front has reached."""
        means, depths = self.zeros(len(edges), edges.shape[1] - 1), self.zeros(len(edges))
        model: Any = self.rows(self.stores), self.buckets, self._layers
        arguments: Any = *model, frozen_view(edges), self.rows(means), self.rows(depths)
        describe_rows(*arguments)
        return means, depths

    def set_water_content(self, water_content: Array) -> None:
        pond = self.ponded_depth()
        self.stores[...] = 0
        self.stores["water"], self.stores["pond"] = water_at(self.site, water_content), pond

    def diagnostic(self, name: str) -> Array | None:
        return None

    def _warn_of_averaging(self, others: list[str]) -> None:
        site = self.site
        soils = distinct_soils(site.curves)[1]
        layered = np.ptp(soils, axis=1).any() or np.ptp(site.initial_water_content, axis=1).any()
        if limits := ["averages the layers into one store"] * bool(layered) + others:
            self.warn(f"{', and '.join(limits)}.")
