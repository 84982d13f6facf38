"""Hydraulic redistribution: roots pass water from wet soil to dry.

    q = C r c(h) (H_root − H),   c = 1 / (1 + (h / h50)³)

q is the flux into soil that has a share r of a kind's roots, at a head h and a total head
H = h − z. H_root is the head at which the fluxes sum to zero. C, h50 and the form of c are from
Ryel and others (2002), "Hydraulic redistribution in a stand of Artemisia tridentata". There the
wetter of two layers sets c for both. Here each has its own, so that air-dry soil at the surface
cannot drain the profile.

Dry sand holds less than roots pass through it in an hour, so its head is set by the balance of
lift and uptake. The fluxes are therefore taken at the heads that end the step, which Newton's
method foresees from the roots alone. With the piece's water W, and the sink S of transpiration,

    W(h) − W(start) = Δt (q(h) − S(h))
"""

import math
from collections.abc import Sequence
from typing import Protocol

from gar_component.plants.records import Draw, Kind, Rooting, Shared, Stand
from gar_component.schemes.gar.plants.kinds import reach
from gar_component.schemes.gar.plants.uptake import stress_factor
from gar_component.soil.tables import HEADS, Tables, retention_at
from gar_component.support.compiling import kernel, large_kernel
from gar_component.support.compiling.lanes import some, where
from gar_component.support.units import WATER_WEIGHT

_NIGHT = 0.5  # the share of the time in which stomata are closed
_HALF_HEAD = -1e6 / WATER_WEIGHT  # h50 [m]
_DRIEST = float(HEADS[0])
_WET = -3.3  # [m] Wetter soil is held at its head by flow, unless roots would empty it.

# A pass may change a suction by a factor that starts at _FIRST_REACH, and is then its own root.
# That ends the cycles which the kinks of Feddes's function cause.
_PASSES, _FIRST_REACH, _CLOSE = 7, 32.0, 0.05
_NEGLIGIBLE = 1e-10  # [m/s] of lift in all pieces together, which is 0.01 mm a day
_HELD = 1e100  # the stiffness of a piece whose head stays
_KEPT = 0.8  # roots leave a piece this share of the water that they were foreseen to leave


class Exchanging(Shared, Protocol):
    """A piece that roots may give water to."""

    soil: int
    top: float
    content: float
    full: float
    uptake_floor: float
    release: float  # what roots give it in a step [m]; negative if they take
    foreseen: float  # its head at the end of the step [m], so far
    gain: float  # the content that it gains by that head
    capacity: float  # dθ/dh there [1/m]; the scheme sets it for the present head
    least: float  # the content that roots must leave it
    lack: float  # the water [m] that it needs to end at that head
    stiffness: float  # how that grows with the head
    pull: float  # the part of that which is lift's


@kernel
def lifts(stand: Stand) -> bool:
    """Whether any kind does."""
    found = False
    for k in range(len(stand.kinds)):
        found |= stand.kinds[k].lift > 0.0
    return found


@large_kernel
def plan_lift(
    cells: Sequence[Exchanging], stand: Stand, tables: Tables, demand: float, dt: float, due: bool
) -> None:
    """Set each piece's `release` over `dt` [s] under a `demand` [m/s], where a plan is `due`.

    All kinds plan from the same heads, so their order does not matter.
    """
    wanted, factor = demand * dt, _FIRST_REACH
    for i in range(len(cells)):
        _start(cells[i], tables, wanted, due)
    for left in range(_PASSES - 1, -1, -1):
        _balance(cells, stand, wanted, dt)
        if left == 0 or not some(_move_heads(cells, tables, factor, dt, due)):
            break
        factor = math.sqrt(factor)
    for i in range(len(cells)):
        cell = cells[i]
        driest = cell.content + min(cell.gain, 0.0)
        cell.least = where(cell.stiffness < _HELD, _KEPT, 1.0 - _KEPT) * driest
        cell.lack, cell.release = _rise(cell), 0.0
    for k in range(len(stand.kinds)):
        kind = stand.kinds[k]
        if some(kind.lift > 0.0):
            _exchange(cells[: reach(cells, kind)], kind, stand.rooting[k], stand.draws[k])


@kernel
def spare_water(cell: Exchanging, content: float) -> float:
    """The water [m] that roots may take from a piece, once lift has brought it to a `content`.

    Taken down to θr, as a long step could do, sand would be too dry ever to be wetted by them.
    """
    return (content - max(cell.least, cell.uptake_floor)) * cell.thickness


@kernel
def _holds_little(cell: Exchanging, wanted: float) -> bool:
    """Whether a piece's share of the water [m] that is `wanted` is over half of what it holds."""
    return 2.0 * wanted * cell.root_share > cell.content * cell.thickness


@kernel
def _start(cell: Exchanging, tables: Tables, wanted: float, due: bool) -> None:
    """Roots wet air-dry sand within minutes, which no tangent from so dry a start foresees."""
    cell.foreseen, cell.gain = cell.head, 0.0
    _move(cell, tables, _HALF_HEAD, due & (cell.head < _HALF_HEAD) & _holds_little(cell, wanted))


@kernel
def _move(cell: Exchanging, tables: Tables, head: float, moves: bool) -> None:
    """Foresee another `head` [m] for a piece, if it `moves`."""
    if some(moves):
        content, capacity = retention_at(tables[cell.soil], where(moves, head, _WET))
        now = cell.foreseen, cell.gain, cell.capacity
        new = head, content - cell.content, capacity
        cell.foreseen, cell.gain, cell.capacity = where(moves, new, now)


@kernel
def _balance(cells: Sequence[Exchanging], stand: Stand, wanted: float, dt: float) -> None:
    """Linearise each piece's balance at its foreseen head, as plants have `wanted` [m] in all."""
    for i in range(len(cells)):
        cell = cells[i]
        free = (cell.head < _WET) | _holds_little(cell, wanted)
        free &= (cell.capacity > 0.0) & (cell.root_share > 0.0)
        cell.stiffness = where(free, cell.capacity * cell.thickness + 1e-300, _HELD)
        cell.lack, cell.pull, cell.release = cell.gain * cell.thickness, 0.0, 0.0
    for k in range(len(stand.kinds)):
        kind, rooting, draws = stand.kinds[k], stand.rooting[k], stand.draws[k]
        rooted = cells[: reach(cells, kind)]
        _foresee_uptake(rooted, kind, rooting, draws, wanted * kind.asking)
        if some(kind.lift > 0.0):
            _link(rooted, kind, rooting, draws, dt)
    common = _follow_together(cells) if len(stand.kinds) > 1 else 0.0
    for k in range(len(stand.kinds)):
        if some(stand.kinds[k].lift > 0.0):
            _follow(cells[: reach(cells, stand.kinds[k])], stand.draws[k], common)


@kernel
def _foresee_uptake(
    cells: Sequence[Exchanging],
    kind: Kind,
    rooting: Sequence[Rooting],
    draws: Sequence[Draw],
    wanted: float,
) -> None:
    """Add what a kind transpires, of the water [m] that it has `wanted`; see `kinds`."""
    index = 0.0
    for i in range(len(cells)):
        weight, draws[i].slope = _uptake_weight(cells[i], kind, rooting[cells[i].place])
        draws[i].sink, index = weight, index + weight
    rate = wanted / max(index, kind.critical)
    for i in range(len(cells)):
        cells[i].lack += rate * draws[i].sink
        cells[i].stiffness += rate * draws[i].slope


@kernel
def _uptake_weight(cell: Exchanging, kind: Kind, roots: Rooting) -> tuple[float, float]:
    """r α and its slope [1/m]. The uptake bound counts as a steep stress about its own head."""
    steep = -0.5 / (_CLOSE * roots.bound_head)
    bounded = stress_factor(cell.foreseen, (1.0 + _CLOSE) * roots.bound_head, steep)
    met = stress_factor(cell.foreseen, kind.wilting_head, kind.per_span)
    met, slope = where(bounded < met, (bounded, steep), (met, kind.per_span))
    share = cell.root_share * roots.mix
    return share * met, where(met * (1.0 - met) > 0.0, share * slope, 0.0)


@kernel
def _link(
    cells: Sequence[Exchanging],
    kind: Kind,
    rooting: Sequence[Rooting],
    draws: Sequence[Draw],
    dt: float,
) -> None:
    """Set each draw's g, and the water g (H_root − H) [m] that it lifts at the foreseen heads."""
    total, weighted, in_wet_soil = 1e-100, 0.0, _NIGHT * kind.lift * kind.share * dt
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        dryness = min(cell.foreseen, 0.0) * (1.0 / _HALF_HEAD)
        roots = cell.root_share * rooting[cell.place].mix
        draw.conductance = g = in_wet_soil * roots / (1.0 + dryness * dryness * dryness)
        draw.lifted = drive = g * (cell.foreseen - cell.top - 0.5 * cell.thickness)
        total, weighted = total + g, weighted + drive
    root_head = weighted / total
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        draw.lifted = draw.conductance * root_head - draw.lifted
        cell.lack -= draw.lifted
        cell.pull += draw.conductance


@kernel
def _follow_together(cells: Sequence[Exchanging]) -> float:
    """The rise [m] in H_root that all kinds share. Alone, each is held back by the others."""
    total, weighted = 1e-100, 0.0
    for i in range(len(cells)):
        share = cells[i].pull / (cells[i].stiffness + cells[i].pull)
        total, weighted = total + share * cells[i].stiffness, weighted - share * cells[i].lack
    rise = weighted / total
    for i in range(len(cells)):
        cells[i].lack -= cells[i].pull * rise
    return rise


@kernel
def _follow(cells: Sequence[Exchanging], draws: Sequence[Draw], common: float) -> None:
    """Move a kind's H_root beyond the `common` rise [m], so that its flows still sum to zero."""
    total, weighted = 1e-100, 0.0
    for i in range(len(cells)):
        cell, g = cells[i], draws[i].conductance
        share = g / (cell.stiffness + cell.pull)
        total += share * (cell.stiffness + (cell.pull - g))
        weighted -= share * cell.lack + g * common
    rise = weighted / total
    for i in range(len(cells)):
        draws[i].lifted += draws[i].conductance * (common + rise)
        cells[i].release += draws[i].conductance * rise


@kernel
def _rise(cell: Exchanging) -> float:
    """Newton's step [m] from the foreseen head."""
    return (cell.release - cell.lack) / (cell.stiffness + cell.pull)


@kernel
def _move_heads(
    cells: Sequence[Exchanging], tables: Tables, factor: float, dt: float, due: bool
) -> bool:
    """Move each head that is not yet close, by at most a `factor`. True if any was not."""
    moved = False
    for i in range(len(cells)):
        cell = cells[i]
        head, rise = cell.foreseen, _rise(cell)
        far = due & (abs(rise) > -_CLOSE * head) & (head > _DRIEST) & (head < 0.0)
        far &= cell.pull * abs(rise) > _NEGLIGIBLE * dt * cell.root_share
        if some(far):
            # A step in the logarithm follows θ ∝ 1 / h more closely, and stays below zero.
            growth = where(rise < 0.0, 1.0 + rise / head, 1.0 / (1.0 - rise / head))
            _move(cell, tables, max(_DRIEST, head * min(max(growth, 1.0 / factor), factor)), far)
        moved |= far
    return moved


@kernel
def _exchange(
    cells: Sequence[Exchanging], kind: Kind, rooting: Sequence[Rooting], draws: Sequence[Draw]
) -> None:
    """Release a kind's flows. Each has its share of a piece, so together they overdraw none."""
    given = taken = 1e-100
    for i in range(len(cells)):
        cell, draw = cells[i], draws[i]
        floor, depth = cell.uptake_floor + rooting[cell.place].reserve, kind.share * cell.thickness
        spare, room = max(cell.content - floor, 0.0), max(cell.full - cell.content, 0.0)
        flow = draw.lifted - draw.conductance * cell.lack
        draw.lifted = flow = min(max(flow, -spare * depth), room * depth)
        given, taken = given + max(flow, 0.0), taken + max(-flow, 0.0)
    # Where a limit has cut one side short, the other follows it.
    moved = min(given, taken)
    per_given, per_taken = moved / given, moved / taken
    for i in range(len(cells)):
        cells[i].release += draws[i].lifted * where(draws[i].lifted > 0.0, per_given, per_taken)
