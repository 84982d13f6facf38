"""Several kinds of plant in one column: what each asks of the cells, and what each got.

Every kind plans from the same heads, so none comes first. A cell's sink is the sum of their plans,
and the water that it gave is divided as they asked for it.
"""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from gar_component.plants.uptake import Rooted, stress_factor
from gar_component.support.compiling import kernel, record_dtype, unsigned
from gar_interfaces import Array

_FAR = 1e9  # [m]
_NEARLY = 0.999  # a kind that has just wilted still asks for a trace, and never for less than none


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


@kernel
def reach(cells: Sequence[Shared], kind: Kind) -> int:
    """How many pieces lie above the end of a kind's roots."""
    count = len(cells)
    while cells[unsigned(count - 1)].place >= kind.cells:
        count -= 1
    return count


@kernel
def plan_kinds(cells: Sequence[Shared], stand: Stand, demand: float, dt: float) -> None:
    """Plan each piece's sink for a step of `dt` [s], under a total `demand` [m/s].

    Its `allowance` must be set.
    """
    for cell in cells:
        cell.sink, cell.sensitivity, cell.headroom, cell.footroom = 0.0, 0.0, _FAR, _FAR
    for k in range(len(stand.kinds)):
        kind, rooting, draws = stand.kinds[k], stand.rooting[k], stand.draws[k]
        rooted = cells[: reach(cells, kind)]
        if kind.critical < 1.0:
            _plan_compensated(rooted, kind, rooting, draws, demand, dt)
        else:
            _plan_feddes(rooted, kind, rooting, draws, demand * kind.asking)
    for cell in cells:
        cell.demand = cell.sink + cell.sensitivity * cell.headroom
        cell.sink_slope = cell.sensitivity * cell.head_slope


@kernel
def _plan_feddes(
    cells: Sequence[Shared],
    kind: Kind,
    rooting: Sequence[Rooting],
    draws: Sequence[Draw],
    demand: float,
) -> None:
    """sink = T r α, for a share r of the roots and Feddes's α."""
    wet, dry, per_span = kind.stress_head, kind.wilting_head, kind.per_span
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        head, most = cell.head, demand * cell.root_share * rooting[cell.place].mix
        met = stress_factor(head, dry, per_span)
        slope = most * per_span if met * (1.0 - met) > 0.0 else 0.0
        _add(cell, draw, most * met, slope, wet - head, head - dry)


@kernel
def _plan_compensated(
    cells: Sequence[Shared],
    kind: Kind,
    rooting: Sequence[Rooting],
    draws: Sequence[Draw],
    total_demand: float,
    dt: float,
) -> None:
    """sink = T r α / max(ω, ωc), with ω = Σ r α.

    Jarvis (1989), "A simple empirical model of root water uptake". A piece counts for no more than
    the kind's share of what it can give in the step. While ω ≥ ωc the sinks have no slope, so they
    sum to T exactly. Below that, each may rise by its part of the demand that is unmet.
    """
    wet, dry, per_span = kind.stress_head, kind.wilting_head, kind.per_span
    index, per_water = 0.0, kind.critical / (total_demand * dt + 1e-100)
    for i in range(len(cells)):
        cell, draw, roots = cells[i], draws[i], rooting[cells[i].place]
        met, share = stress_factor(cell.head, dry, per_span), cell.root_share * roots.mix
        spare = max(cell.allowance - roots.reserve * cell.thickness, 0.0) * per_water
        sloping = (met * (1.0 - met) > 0.0) & (share * met <= spare)
        draw.sink, draw.slope = min(share * met, spare), share * per_span if sloping else 0.0
        index += draw.sink
    rate, stressed = total_demand * kind.asking / max(index, kind.critical), index < kind.critical
    unmet = (kind.critical - index) / (1.0 - index) if stressed else 0.0
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        slope = rate * draw.slope if stressed else 0.0
        _add(cell, draw, rate * draw.sink, slope, unmet * (wet - cell.head), cell.head - dry)


@kernel
def _add(cell: Shared, draw: Draw, sink: float, slope: float, above: float, below: float) -> None:
    """Add a kind's plan, whose slope holds for heads so far `above` and `below` the present one."""
    draw.sink, draw.slope = sink, slope
    cell.sink += sink
    cell.sensitivity += slope
    beyond = 0.0 if slope > 0.0 else _FAR
    cell.headroom = min(cell.headroom, max(above, beyond))
    cell.footroom = min(cell.footroom, max(below, beyond))


@kernel
def settle(cell: Shared, taken: float, rise: float) -> None:
    """Note the water [m] `taken` from a piece, at the sink that it had after a `rise` [m] in head.

    Each kind then gets `met` × its sink + `met_rise` × its slope. The rest is the host's own.
    """
    rise = min(max(rise, -cell.footroom * _NEARLY), cell.headroom)
    cell.met = taken / (cell.sink + cell.sensitivity * rise + 1e-100)
    cell.met_rise = cell.met * rise


@kernel
def credit_kinds(cells: Sequence[Shared], stand: Stand, uptake: Array) -> None:
    """Add each kind's water [m] from settled pieces to (kinds, layers) `uptake`."""
    for k in range(len(stand.kinds)):
        rooted, draws, books = cells[: reach(cells, stand.kinds[k])], stand.draws[k], uptake[k]
        layer, got = rooted[0].layer, 0.0
        for i in range(len(rooted)):
            cell = rooted[i]
            if cell.layer != layer:
                books[layer] += got
                layer, got = cell.layer, 0.0
            got += cell.met * draws[i].sink + cell.met_rise * draws[i].slope
        books[layer] += got
