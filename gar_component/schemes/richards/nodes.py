"""A node's water at its level, and how an iteration moves that level.

Head is a poor unknown in dry soil, and water content in wet soil. An iteration's shift is therefore
applied to the node's own part of its balance: the water it holds plus the water its own state
drives out in the step. That sum is θ where the soil is dry and head where it is saturated.
"""

from gar_component.schemes.richards.records import Half, Mesh
from gar_component.soil.flow import in_fringe
from gar_component.soil.tables import (
    HEADS,
    LAST_ROW,
    ZERO_HEAD,
    Table,
    flow_at,
    head_within,
    level_at,
)
from gar_component.support.compiling import kernel, large_kernel, unsigned

EDGE = 1e-6  # [rows] just inside an interval
_AT_REST = 0.5  # [rows] from equilibrium with the node above


@kernel
def read_node(mesh: Mesh, j: int) -> None:
    """Look up the water, K and φ of node `j` at its level, with their slopes."""
    node, above, below = mesh.nodes[j], mesh.halves[2 * j], mesh.halves[2 * j + 1]
    row = unsigned(int(node.level))
    share = node.level - row
    head, head_slope = head_within(row, share)
    above.head = below.head = head
    above.head_slope = below.head_slope = head_slope
    node.held_slope = _read_half(above, mesh.tables[above.soil], row, share)
    node.held_slope += _read_half(below, mesh.tables[below.soil], row, share)
    node.held = above.thickness * above.level_content + below.thickness * below.level_content
    if node.ponds and row >= ZERO_HEAD:
        node.held += head
        node.held_slope += head_slope


@kernel
def _read_half(half: Half, table: Table, row: int, share: float) -> float:
    """Returns the slope of the half's water [m]."""
    low, high = table[row], table[row + 1]
    half.conductivity_slope = high.conductivity - low.conductivity
    half.potential_slope = high.potential - low.potential
    half.conductivity = low.conductivity + share * half.conductivity_slope
    half.potential = low.potential + share * half.potential_slope
    half.content_slope = high.content - low.content
    half.level_content = low.content + share * half.content_slope
    return half.thickness * half.content_slope


@kernel
def move_nodes(mesh: Mesh, pace: float, pause: bool) -> None:
    """Apply the shifts from the top down. A node that falls short does not drag the next along.

    Nodes go `pace` of the way. They stop on leaving saturation, as their slopes jump there, and
    if they `pause` then on entering it too, and where a capillary fringe comes to rest.
    """
    shortfall = 0.0
    for j in range(len(mesh.nodes)):
        node, below = mesh.nodes[j], mesh.halves[2 * j + 1]
        shift = pace * node.shift - (node.coupling * shortfall if j > 0 else 0.0)
        row, level = int(node.level), node.level + shift
        if not row <= level < row + 1:
            level = _level_after(mesh, j, row, level - row)
            if pause and j > 0 and level < row:
                level = _stop_at_rest(mesh, j, level)
            if row > node.last_row:
                level = max(level, air_entry_level(mesh, j))
            elif pause:
                level = min(level, node.last_row + 1.0 + EDGE)
            gain = flow_at(mesh.tables[below.soil], level)[1] - below.potential
            made = gain / below.potential_slope
            shift = made if abs(made) < abs(shift) else shift
        node.level, shortfall = level, pace * node.shift - shift


@kernel
def _stop_at_rest(mesh: Mesh, j: int, level: float) -> float:
    """How far node `j` may fall toward a level, if it feeds a capillary fringe above it.

    In a steep soil the fringe's conductance collapses just past equilibrium, so a tangent from
    the wet side leads far beyond the solution.
    """
    top, bottom = mesh.halves[2 * j - 1], mesh.halves[2 * j]
    distance, above = 2.0 * top.thickness, mesh.nodes[j - 1].level
    if bottom.conductivity > top.conductivity and in_fringe(top.head, bottom.head, distance):
        rest = level_at(head_within(int(above), above - int(above))[0] + distance)
        if rest < mesh.nodes[j].level - _AT_REST:
            return max(level, rest)
    return level


@kernel
def air_entry_level(mesh: Mesh, j: int) -> float:
    """The level at which node `j` has just begun to drain."""
    return mesh.nodes[j].last_row + 1.0 - EDGE


@large_kernel
def shift_to(mesh: Mesh, j: int, level: float) -> float:
    """The shift that would bring node `j` to a level."""
    now = mesh.nodes[j].level
    row, goal_row = int(now), int(level)
    if row == goal_row:
        return level - now
    low, goal_low = _own_water(mesh, j, row), _own_water(mesh, j, goal_row)
    goal = goal_low + (level - goal_row) * (_own_water(mesh, j, goal_row + 1) - goal_low)
    return (goal - low) / max(_own_slope(mesh, j, row), 1e-280) - (now - row)


@large_kernel
def _level_after(mesh: Mesh, j: int, row: int, reach: float) -> float:
    """Where the node's own water is what `reach` rows from `row` give along that row's slope."""
    goal = _own_water(mesh, j, row) + reach * _own_slope(mesh, j, row)
    dry, wet, probe = (row, LAST_ROW, row + 2) if reach > 0.0 else (0, row, row - 1)
    if reach > 0.0:
        dry = min(row + 1, LAST_ROW - 1)
    while wet - dry > 1:  # the next interval is tried first, and then bisection
        dry, wet = (probe, wet) if _own_water(mesh, j, probe) <= goal else (dry, probe)
        probe = (dry + wet) // 2
    low, high = _own_water(mesh, j, dry), _own_water(mesh, j, dry + 1)
    return dry + min(max(0.0, (goal - low) / max(high - low, 1e-300)), 1.0 - 1e-12)


@kernel
def _own_water(mesh: Mesh, j: int, row: int) -> float:
    """What node `j` would hold at a row, and drive out during the step [m]. It rises with row."""
    node, above, below = mesh.nodes[j], mesh.halves[2 * j], mesh.halves[2 * j + 1]
    upper, lower = mesh.tables[above.soil][unsigned(row)], mesh.tables[below.soil][unsigned(row)]
    head = float(HEADS[unsigned(row)])
    held = above.thickness * upper.content + below.thickness * lower.content
    held += max(head, 0.0) if node.ponds else 0.0
    pulled = node.by_potential_above * upper.potential + node.by_potential_below * lower.potential
    return held + pulled + node.by_conductivity * lower.conductivity + node.by_head * head


@kernel
def _own_slope(mesh: Mesh, j: int, row: int) -> float:
    """The rise of `_own_water` to the next row, term by term.

    Between a saturated soil and a very dry one, the difference of the two sums rounds to nothing.
    """
    node, above, below = mesh.nodes[j], mesh.halves[2 * j], mesh.halves[2 * j + 1]
    upper, lower, row = mesh.tables[above.soil], mesh.tables[below.soil], unsigned(row)
    by_head = node.by_head + (1.0 if node.ponds and row >= ZERO_HEAD else 0.0)
    return (
        above.thickness * (upper[row + 1].content - upper[row].content)
        + below.thickness * (lower[row + 1].content - lower[row].content)
        + node.by_potential_above * (upper[row + 1].potential - upper[row].potential)
        + node.by_potential_below * (lower[row + 1].potential - lower[row].potential)
        + node.by_conductivity * (lower[row + 1].conductivity - lower[row].conductivity)
        + by_head * head_within(row, 0.0)[1]
    )
