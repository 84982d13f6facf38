"""The records of a bucket, in metres and seconds. Water is counted above θr."""

from collections.abc import Callable, MutableSequence, Sequence
from typing import Any, NamedTuple

from gar_component.forcing.legs import Legs
from gar_component.schemes.packing import FluxArrays
from gar_component.soil.tables import Tables
from gar_component.support.compiling import Index, record_dtype
from gar_interfaces import Array


class Bucket:
    """What the case fixes for one column."""

    capacity: float  # the water at s = 1
    uptake_floor: float  # roots leave this much water
    drainage_floor: float  # and percolation this much
    ks: float  # percolation is ks s^exponent, or at once if ks is infinite
    exponent: float
    max_ponding: float

    top_soil: Index  # these six serve a capacity law
    top_ks: float
    suction: float  # at the front [m]; NaN takes it from the soil
    recovery: float  # a storm ends when nothing has fed it for this long [s]
    keeps_front: bool
    held_head: float  # the site's flood, or NaN


class Store:
    """A column's state."""

    water: float
    front: float  # a storm's water, which mixes with the rest when the storm ends
    pond: float
    lost: float  # evaporation and percolation since the last rain
    infiltrated: float  # F of the storm; these four are zero between storms
    deficit: float  # Δθ at its start
    drive: float  # G at its start [m]
    hiatus: float  # time since it was last fed


class Moment(NamedTuple):
    """What a law of evapotranspiration may depend on."""

    column: int
    s: float  # water as a share of capacity
    rain: float  # [m/s], as are the two demands
    evaporation: float
    transpiration: float
    lost: float  # as in `Store`, with half of this step's percolation
    dt: float


class Storm(NamedTuple):
    """What a law of infiltration capacity may depend on."""

    column: int
    ks: float
    suction_storage: float  # B = (G + pond) Δθ [m]
    infiltrated: float  # F [m]


class Layer:
    """One layer of one column, for drawing its profile."""

    top: float
    bottom: float
    theta_r: float
    span: float  # θs − θr
    drainage_bound: float  # as s
    uptake_bound: float
    drained: float  # the same two in the last step, as a steered bound must move no water
    wilted: float


class Call(NamedTuple):
    """The arguments of one `advance`."""

    stores: MutableSequence[Store]
    buckets: Sequence[Bucket]
    tables: Tables  # of the top layers, if there is a capacity law
    layers: Sequence[Sequence[Layer]]
    root_share: Array
    own: Any  # whatever else the scheme's laws need
    legs: Legs
    layer_demand: Array
    floods: Array
    fluxes: FluxArrays


Evapotranspiration = Callable[[Moment, Any], tuple[float, float]]
"""Evaporation and transpiration [m/s], from a moment and `Call.own`."""
PondingVolume = Callable[[Storm, float], float]
"""The F [m] at which the capacity falls to a rain rate [m/s]."""
PondedIntake = Callable[[Storm, float, Any], float]
"""The water [m] taken in over a time [s] of ponding, given `Call.own`."""
Describe = Callable[[Call, int, int, Array, Array], None]
"""For a column and the row of its store, write the mean θ between some depths [m]."""

LAYER = record_dtype(Layer)
BUCKET = record_dtype(Bucket)
STORE = record_dtype(Store)
