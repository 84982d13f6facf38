"""Several kinds of plant in one column: what each asks of the cells, and what each got.

Every kind plans from the same heads, so none comes first. A cell's sink is the sum of their plans,
and the water that it gave is divided as they asked for it.
"""

from collections.abc import Sequence

from gar_component.plants.records import Draw, Kind, Rooting, Shared, Stand
from gar_component.schemes.gar.plants.uptake import stress_factor
from gar_component.support.compiling import kernel, unsigned
from gar_component.support.compiling.lanes import add_at, some, where
from gar_interfaces import Array

_FAR = 1e9  # [m]
_NEARLY = 0.999  # a kind that has just wilted still asks for a trace, and never for less than none


@kernel
def reach(cells: Sequence[Shared], kind: Kind) -> int:
    """How many pieces lie above the end of a kind's roots."""
    count, end = len(cells), kind.cells
    while count > 1 and not some(cells[unsigned(count - 1)].place < end):
        count -= 1
    return count


@kernel
def plan_kinds(cells: Sequence[Shared], stand: Stand, demand: float, dt: float) -> None:
    """Plan each piece's sink for a step of `dt` [s], under a total `demand` [m/s].

    Its `allowance` must be set.
    """
    for i in range(len(cells)):
        cell = cells[i]
        cell.sink, cell.sensitivity, cell.headroom, cell.footroom = 0.0, 0.0, _FAR, _FAR
    for k in range(len(stand.kinds)):
        kind, rooting, draws = stand.kinds[k], stand.rooting[k], stand.draws[k]
        rooted = cells[: reach(cells, kind)]
        index = _weigh_roots(rooted, kind, rooting, draws, demand, dt)
        _share_demand(rooted, kind, draws, demand * kind.asking, index)
    for i in range(len(cells)):
        cell = cells[i]
        cell.demand = cell.sink + cell.sensitivity * cell.headroom
        cell.sink_slope = cell.sensitivity * cell.head_slope


@kernel
def _weigh_roots(
    cells: Sequence[Shared],
    kind: Kind,
    rooting: Sequence[Rooting],
    draws: Sequence[Draw],
    demand: float,
    dt: float,
) -> float:
    """Set each draw to r α, for a share r of the roots and Feddes's α. Returns ω = Σ r α.

    Where the kind compensates, a piece counts for no more than its share of what the piece can
    give in the step. Soil that conducts well is refilled before it wilts, by up to φ / Δz.
    """
    dry, per_span, compensates = kind.wilting_head, kind.per_span, kind.critical < 1.0
    index, per_water = 0.0, kind.critical / (demand * dt + 1e-100)
    for i in range(len(cells)):
        cell, draw, roots = cells[i], draws[i], rooting[cells[i].place]
        met, share = stress_factor(cell.head, dry, per_span), cell.root_share * roots.mix
        weight, sloping = share * met, met * (1.0 - met) > 0.0
        if some(compensates):
            refill = cell.potential * dt / (cell.thickness + 1e-300)
            kept = max(roots.reserve * cell.thickness - refill, 0.0)
            spare = max(cell.allowance - kept, 0.0) * per_water
            short = compensates & (spare < weight)
            weight, sloping = where(short, spare, weight), sloping & (not short)
        draw.sink, draw.slope = weight, where(sloping, share * per_span, 0.0)
        index += weight
    return index


@kernel
def _share_demand(
    cells: Sequence[Shared], kind: Kind, draws: Sequence[Draw], demand: float, index: float
) -> None:
    """sink = T r α / max(ω, ωc), which at ωc = 1 is Feddes's T r α.

    Jarvis (1989), "A simple empirical model of root water uptake". While ω ≥ ωc the sinks have no
    slope, so they sum to T exactly. Below that, each may rise by its part of the unmet demand.
    """
    wet, dry, critical = kind.stress_head, kind.wilting_head, kind.critical
    rate, stressed = demand / max(index, critical), index < critical
    unmet, rising = where(stressed, ((critical - index) / (1.0 - index), rate), (0.0, 0.0))
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        above, below = unmet * (wet - cell.head), cell.head - dry
        _add(cell, draw, rate * draw.sink, rising * draw.slope, above, below)


@kernel
def _add(cell: Shared, draw: Draw, sink: float, slope: float, above: float, below: float) -> None:
    """Add a kind's plan, whose slope holds for heads so far `above` and `below` the present one."""
    draw.sink, draw.slope = sink, slope
    cell.sink += sink
    cell.sensitivity += slope
    beyond = where(slope > 0.0, 0.0, _FAR)
    cell.headroom = min(cell.headroom, max(above, beyond))
    cell.footroom = min(cell.footroom, max(below, beyond))


@kernel
def settle(cell: Shared, taken: float, rise: float) -> None:
    """Note the water [m] `taken` from a piece, at the sink that it had after a `rise` [m] in head.

    Each kind then gets `met` × its sink + `met_rise` × its slope. The rest is the host's own.
    """
    rise = min(max(rise, -cell.footroom * _NEARLY), cell.headroom)
    met = taken / (cell.sink + cell.sensitivity * rise + 1e-100)
    cell.met, cell.met_rise = where(taken > 0.0, (met, met * rise), (0.0, 0.0))


@kernel
def credit_kinds(cells: Sequence[Shared], stand: Stand, books: Array, first_term: int) -> None:
    """Add each kind's water [m] from settled pieces to (terms, layers) `books`."""
    for k in range(len(stand.kinds)):
        kind, draws = stand.kinds[k], stand.draws[k]
        rooted, end = cells[: reach(cells, kind)], kind.cells
        for i in range(len(rooted)):
            cell, draw = rooted[i], draws[i]
            got = cell.met * draw.sink + cell.met_rise * draw.slope
            add_at(books[first_term + k], cell.layer, where(cell.place < end, got, 0.0))
