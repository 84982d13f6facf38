"""The plants of a column, and the pieces of soil that they draw on, as kernels see them."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from gar_component.support.compiling import record_dtype


class Rooted(Protocol):
    """A piece of one layer. Pieces are listed from the top down."""

    layer: int
    root_share: float
    head: float
    head_slope: float
    demand: float  # the sink without stress [m/s]
    sink: float  # root uptake [m/s]
    sink_slope: float  # as the head changes by `head_slope`
    allowance: float  # the most that roots may take before uptake is planned again [m]
    available: float  # these two serve `add_host_demand`
    spare: float


class Kind:
    """One kind in one column."""

    stress_head: float
    wilting_head: float
    per_span: float  # 1 / the difference of the two
    critical: float  # Jarvis's index ωc
    lift: float  # the conductance [1/s] of all its roots in wet soil
    share: float  # of the vegetation
    asking: float  # its share of the demand in this call
    cells: int  # of the grid, down to the last that has its roots


class Rooting:
    """One kind in one cell of the grid."""

    mix: float  # its share of its own roots, as a multiple of the cell's `root_share`
    reserve: float  # how far the water content at which it wilts lies above the uptake bound
    bound_head: float  # the head at that bound [m]


class Draw:
    """What one kind plans to take from one piece."""

    sink: float  # [m/s]
    slope: float  # as the head rises [1/s]
    conductance: float  # these two serve `lift`
    lifted: float


class Shared(Rooted, Protocol):
    """A piece that kinds share."""

    place: int  # the cell of the grid that it is part of
    thickness: float
    potential: float  # Kirchhoff's φ [m²/s]
    sensitivity: float  # of its sink to its head [1/s]
    headroom: float  # the rise in head [m] at which the first of its stressed kinds has enough
    footroom: float  # and the fall at which the first wilts
    met: float  # these two divide its water; see `settle`
    met_rise: float


class Stand(NamedTuple):
    """The plants of one column. There are no kinds in a case with `[roots]`."""

    kinds: Sequence[Kind]
    rooting: Sequence[Sequence[Rooting]]  # (kinds, cells of the grid)
    draws: Sequence[Sequence[Draw]]  # (kinds, pieces), to work in


KIND, ROOTING, DRAW = record_dtype(Kind), record_dtype(Rooting), record_dtype(Draw)
