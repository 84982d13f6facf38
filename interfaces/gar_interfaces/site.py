"""A checked case as a scheme sees it: read-only float64 arrays in metres and seconds.

The column is the leading axis. Depth is positive downward and head is negative in dry soil.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol

import attrs
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Curve(Protocol):
    """Retention and conductivity of one layer.

    Parameters have the shape (columns,). Methods broadcast against it on their last axis.
    """

    @property
    def theta_r(self) -> Array:
        """Residual water content."""

    @property
    def theta_s(self) -> Array:
        """Saturated water content."""

    @property
    def ks(self) -> Array:
        """Saturated conductivity [m/s]."""

    def saturation(self, head: Array) -> Array:
        """Effective saturation (θ − θr) / (θs − θr) at a head [m]."""

    def water_content(self, head: Array) -> Array:
        """Water content at a head [m]."""

    def conductivity(self, head: Array) -> Array:
        """Conductivity [m/s] at a head [m]."""

    def head(self, water_content: Array) -> Array:
        """Head [m] at a water content: air entry at θs, and no drier than oven-dry."""


@attrs.frozen(kw_only=True, eq=False)
class Roots:
    """Where roots take water, and at what heads they are stressed."""

    depth: Array
    """(columns,) [m]"""
    layer_share: Array
    """(columns, layers): each layer's share of the roots; a row sums to one."""
    tapered: NDArray[np.bool_]
    """(columns,): density falls linearly to zero at `depth`."""
    stress_head: Array
    """(columns,) [m]: roots take their full demand from soil that is wetter than this."""
    wilting_head: Array
    """(columns,) [m]: uptake falls linearly in head to zero here."""
    by_layer: bool = False
    """True if the case gave the shares as fractions, so that they do not follow from `depth`."""
    exponential: NDArray[np.bool_] = attrs.Factory(
        lambda self: np.zeros(len(self.depth), bool), takes_self=True
    )
    """(columns,): whether a share 1 − `beta`^z of the roots lies above z cm. If neither this nor
    `tapered` is true, roots are spread evenly within a layer."""
    beta: Array = attrs.Factory(lambda self: np.full(len(self.depth), 0.966), takes_self=True)
    """(columns,): the coefficient of exponential roots. The default is the world's mean."""
    deep_share: Array = attrs.Factory(lambda self: np.zeros(len(self.depth)), takes_self=True)
    """(columns,): this share of exponential roots lies evenly in the lower half of `depth`."""


@attrs.frozen(kw_only=True, eq=False)
class Plant(Roots):
    """One of several kinds that share a column."""

    name: str
    share: Array
    """(columns,): its part of the potential transpiration. The kinds' shares sum to one."""
    compensation: Array
    """(columns,): Jarvis's critical index; one is no compensation."""
    lift: Array
    """(columns,) [1/s]: the conductance through which the roots pass water; zero if they do not."""


@attrs.frozen(kw_only=True, eq=False)
class Condition:
    """What is prescribed at one end of the profile. Arrays are (columns,), and NaN if unused."""

    head: Array
    """[m]: the prescribed head, which acts on the soil through `resistance`."""
    resistance: Array
    """[s]: head lost per unit of flux between `head` and the soil. Zero fixes the soil's head."""
    flux: Array
    """[m/s], downward."""


def _unused(site: "Site") -> Array:
    return np.broadcast_to(np.nan, (site.columns,))


def _no_layers(site: "Site") -> Array:
    return np.broadcast_to(np.nan, site.thickness.shape)


def _no_condition(site: "Site") -> Condition:
    return Condition(head=_unused(site), resistance=_unused(site), flux=_unused(site))


@attrs.frozen(kw_only=True, eq=False)
class Site:
    """A case after it has been checked: the soil, initial state and boundaries of every column."""

    thickness: Array
    """(columns, layers) [m], from the top down. A layer below bedrock keeps only 1e-10 m."""
    curves: tuple[Curve, ...]
    """The retention and conductivity curves of each layer."""
    initial_water_content: Array
    """(columns, layers)"""
    drainage_bound: Array
    """(columns, layers): flow does not dry the soil below this; θr where there is no bound."""
    uptake_bound: Array
    """(columns, layers): roots do not dry the soil below this."""
    max_ponding: Array
    """(columns,) [m]: ponded water deeper than this runs off."""
    critical_head: Array
    """(columns,) [m]: evaporation cannot make the surface drier than this."""
    roots: Roots | None
    """None if the case has no roots. With `plants`, the roots of all the kinds together."""
    bottom: NDArray[np.str_]
    """(columns,): "free-drainage", "no-flow", or a kind that the scheme lists in `bottoms`."""
    water_table_depth: Array = attrs.Factory(_unused, takes_self=True)
    """(columns,) [m] at the start, where the bottom is "water-table"; else NaN."""
    bottom_condition: Condition = attrs.Factory(_no_condition, takes_self=True)
    """The values of a bottom of the kind "head", "flux" or "robin"."""
    surface_condition: Condition = attrs.Factory(_no_condition, takes_self=True)
    """The same for the surface. They are all NaN where it is open to the weather."""
    options: Mapping[str, NDArray[Any]] = attrs.Factory(dict)
    """(columns,) for each of the scheme's `options`: numbers in its units, or text."""
    plants: tuple[Plant, ...] = ()
    """The kinds of the case's `[[plants]]`. A plugin gets their demand as `root_uptake`."""
    leak: Array = attrs.Factory(_unused, takes_self=True)
    """(columns,) [m/s]: the most that bedrock lets through; NaN where there is none."""
    uncut_thickness: Array = attrs.Factory(lambda self: self.thickness, takes_self=True)
    """(columns, layers) [m]: the thickness of the layers before bedrock cut them."""
    field_capacity_head: Array = attrs.Factory(_no_layers, takes_self=True)
    """(columns, layers) [m], where a layer was given by its field capacity; else NaN."""
    wilting_point_head: Array = attrs.Factory(_no_layers, takes_self=True)
    """(columns, layers) [m], where a layer was given by its wilting point; else NaN."""

    @cached_property
    def columns(self) -> int:
        return int(self.thickness.shape[0])

    @cached_property
    def layers(self) -> int:
        return len(self.curves)

    @cached_property
    def edges(self) -> Array:
        """(columns, layers + 1): depths of the layer boundaries [m], from zero."""
        return _read_only(np.pad(np.cumsum(self.thickness, axis=1), ((0, 0), (1, 0))))

    @cached_property
    def in_rock(self) -> NDArray[np.bool_] | None:
        """(columns, layers): the layers that lie wholly below bedrock, if any do."""
        gone = self.thickness < 1e-9
        return gone if gone.any() else None

    @cached_property
    def theta_r(self) -> Array:
        """(columns, layers)"""
        return _read_only(np.stack([curve.theta_r for curve in self.curves], axis=1))

    @cached_property
    def theta_s(self) -> Array:
        """(columns, layers)"""
        return _read_only(np.stack([curve.theta_s for curve in self.curves], axis=1))


def _read_only(array: Array) -> Array:
    array.flags.writeable = False
    return array
