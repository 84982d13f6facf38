"""Each node's mass balance over a step, solved by Newton's or Picard's iteration.

    W(end) − W(start) = Δt (q̄ above − q̄ below − roots),  q̄ = ω q(end) + (1 − ω) q(start)

The water booked is always that of the last linear solve, so the iteration's error loses none.
"""

from gar_component.schemes.richards import bound
from gar_component.schemes.richards.ends import base_flux, solve_surface
from gar_component.schemes.richards.nodes import move_nodes, read_node
from gar_component.schemes.richards.records import Face, Half, Mesh, Node
from gar_component.soil.flow import fringe_conductance, in_fringe, steady_flux
from gar_component.soil.tables import Table, flow_at, level_at
from gar_component.support.compiling import kernel, large_kernel

_FREE_ITERATIONS = 3  # later ones keep the conductances, which makes the balances monotone
_PATIENT_ITERATIONS = 10
_SWEEPS = 8  # for the regimes of one solve; the next iteration goes on from the last
_CONTENT_ERROR = 1e-4
_MOVED_ERROR, _MOVED_SHARE = 1e-6, 1e-3  # [m], and as a share of the water moved
_ROUNDING, _LEVEL_ROUNDING = 2e-15, 1e-13


@large_kernel
def read_mesh(mesh: Mesh, new_conductances: bool) -> None:
    """Bring every node and flux up to date with the levels."""
    nodes, halves, faces = mesh.nodes, mesh.halves, mesh.faces
    for j in range(len(nodes)):
        read_node(mesh, j)
    for j in range(len(nodes) - 1):
        top, bottom, face = halves[2 * j + 1], halves[2 * j + 2], faces[j]
        face.stiffening = 0.0
        if new_conductances:
            _set_conductances(face, top, bottom, mesh.tables[top.soil])
        flux = top.conductivity + face.conductance * (top.potential - bottom.potential)
        face.turned |= flux * face.flux < 0.0
        face.flux = flux
    faces[-1].flux = base_flux(mesh)


@kernel
def _set_conductances(face: Face, top: Half, bottom: Half, table: Table) -> None:
    distance = 2.0 * top.thickness
    if bottom.conductivity > top.conductivity and in_fringe(top.head, bottom.head, distance):
        conductance, back = fringe_conductance(
            table, top.potential, bottom.conductivity, bottom.potential, bottom.head, distance
        )
    else:
        conductance = back = steady_flux(
            top.conductivity, top.potential, bottom.conductivity, bottom.potential, distance
        )[1]
    face.conductance, face.stiffening = conductance, back - conductance


@large_kernel
def _settle_fringes(mesh: Mesh) -> None:
    """Give each capillary fringe whose flow has turned the conductance that it has at rest.

    In a steep soil that conductance changes a hundredfold close to equilibrium, and iterates leap
    from side to side. Were that of either side kept, the next step would start far from balance.
    """
    for j in range(len(mesh.nodes) - 1):
        top, bottom, face = mesh.halves[2 * j + 1], mesh.halves[2 * j + 2], mesh.faces[j]
        distance, table = 2.0 * top.thickness, mesh.tables[top.soil]
        head = top.head + distance
        if face.turned and bottom.head > top.head and in_fringe(top.head, head, distance):
            k, potential = flow_at(table, level_at(head))
            g = fringe_conductance(table, top.potential, k, potential, head, distance)[0]
            face.conductance, face.stiffening = g, 0.0
            face.flux = top.conductivity + g * (top.potential - bottom.potential)


@kernel
def iterate(mesh: Mesh, dt: float, most: int) -> int:
    """Find the step's end from its start. Returns the iterations taken, or 0 if `most` fail."""
    for iteration in range(1, most + 1):
        whole = _solve_bounded(mesh, dt) if mesh.settings.bounded else _solve(mesh, dt)
        cycling = iteration > _PATIENT_ITERATIONS  # a change of stride breaks a cycle
        move_nodes(mesh, 0.5 if cycling and iteration % 3 else 1.0, not cycling)
        read_mesh(mesh, iteration <= _FREE_ITERATIONS)
        if cycling and mesh.settings.bounded:
            _turn_back_overflow(mesh)
        if whole and _converged(mesh, dt):
            return iteration
        if iteration == _FREE_ITERATIONS:
            _settle_fringes(mesh)
    return 0


@kernel
def outcome(mesh: Mesh, j: int) -> float:
    """The water [m] that node `j` has after the step's flows."""
    inflow = mesh.faces[j - 1].moved if j > 0 else mesh.ends.entered
    return mesh.nodes[j].water + (inflow - mesh.faces[j].moved)


@large_kernel
def _turn_back_overflow(mesh: Mesh) -> None:
    """Cut the flows that overfill a node. The step still stands only if that changes them little.

    Where the bound is at θs, the edge of a zone under pressure can cycle over traces of water.
    """
    nodes, faces = mesh.nodes, mesh.faces
    for j in range(len(nodes) - (1 if mesh.ends.base_fixed else 0)):
        faces[j].moved += min(_overflow(mesh, j), max(-faces[j].moved, 0.0))
    if mesh.ends.base_fixed:
        faces[-1].moved = faces[-2].moved - lack(nodes[-1])
    for j in range(len(nodes) - 1, 0, -1):
        faces[j - 1].moved -= min(_overflow(mesh, j), max(faces[j - 1].moved, 0.0))
    if nodes[0].ponds:
        mesh.ends.entered -= min(_overflow(mesh, 0), max(mesh.ends.entered, 0.0))


@kernel
def _overflow(mesh: Mesh, j: int) -> float:
    return max(outcome(mesh, j) - max(mesh.nodes[j].full, mesh.nodes[j].held), 0.0)


@kernel
def _mean_flux(face: Face) -> float:
    return face.start_flux + face.weight * (face.flux - face.start_flux)


@kernel
def lack(node: Node) -> float:
    """The water [m] that a node must gain to match its level.

    Rounding counts as none. In a full, closed column the least excess would call for pressure.
    """
    lack = node.held - node.water
    return lack if abs(lack) > 0.25 * _ROUNDING * node.held else 0.0


@kernel
def _solve(mesh: Mesh, dt: float) -> bool:
    """One tridiagonal solve for the shifts and the water moved; False as for `solve_surface`."""
    nodes, faces = mesh.nodes, mesh.faces
    _linearise_base(mesh, dt)
    for j in range(len(nodes) - 2, -1, -1):
        _eliminate_below(mesh, j, dt)
    whole = _solve_top(mesh, dt)
    for j in range(len(nodes)):
        if j > 0:
            nodes[j].shift += nodes[j].coupling * nodes[j - 1].shift
        faces[j].moved += faces[j].moved_slope * nodes[j].shift
    _finish_base(mesh, dt)
    return whole


@large_kernel
def _solve_bounded(mesh: Mesh, dt: float) -> bool:
    """`_solve` under a drainage bound, swept again until the regime of each face is right."""
    last, allowance, whole = len(mesh.nodes) - 1, bound.allowed_rise(mesh, dt), False
    for _ in range(_SWEEPS):
        _linearise_base(mesh, dt)
        bound.assume_regime(mesh, last, allowance)
        for j in range(last - 1, -1, -1):
            mesh.faces[j].need, mesh.faces[j].response = _intake(mesh, j + 1)
            _eliminate_below(mesh, j, dt)
            bound.assume_regime(mesh, j, allowance)
        whole = _solve_top(mesh, dt)
        if bound.project(mesh):
            break
    bound.close_limits(mesh, allowance)
    _finish_base(mesh, dt)
    return whole


@kernel
def _intake(mesh: Mesh, j: int) -> tuple[float, float]:
    """Node `j` and the soil below it take need + response × its shift [m]. Returns the two."""
    node, face = mesh.nodes[j], mesh.faces[j]
    return face.moved + lack(node), face.moved_slope + node.held_slope


@kernel
def _solve_top(mesh: Mesh, dt: float) -> bool:
    mesh.ends.solves += 1
    mesh.nodes[0].by_potential_above = 0.0
    need, response = _intake(mesh, 0)
    return solve_surface(mesh, need, response + 1e-280, dt)


@kernel
def _finish_base(mesh: Mesh, dt: float) -> None:
    faces = mesh.faces
    if mesh.settings.free_drainage:  # K's tangent can fall below zero in dry soil
        faces[-1].moved = min(max(faces[-1].moved, 0.0), mesh.settings.leak * dt)
    elif mesh.ends.base_fixed:
        faces[-1].moved = faces[-2].moved - lack(mesh.nodes[-1])


@kernel
def _linearise_base(mesh: Mesh, dt: float) -> None:
    ends, node, half, face = mesh.ends, mesh.nodes[-1], mesh.halves[-1], mesh.faces[-1]
    late = face.weight * dt
    follows = ends.newton and half.conductivity < mesh.settings.leak
    node.by_conductivity = late * ends.base_gravity if follows else 0.0
    node.by_potential_below, node.by_head = late * ends.base_conductance, late * ends.base_leakance
    face.moved = dt * _mean_flux(face)
    face.moved_slope = (
        node.by_conductivity * half.conductivity_slope
        + node.by_potential_below * half.potential_slope
        + node.by_head * half.head_slope
    )


@kernel
def _eliminate_below(mesh: Mesh, j: int, dt: float) -> None:
    """Express what crosses face `j`, and the shift of the node below, in the shift of node `j`.

    Newton's method foresees how gravity's K changes. Picard's takes it from the last iterate.
    """
    node, lower, face = mesh.nodes[j], mesh.nodes[j + 1], mesh.faces[j]
    top, bottom, late = mesh.halves[2 * j + 1], mesh.halves[2 * j + 2], face.weight * dt
    node.by_conductivity, node.by_head = late if mesh.ends.newton else 0.0, 0.0
    pull = node.by_potential_below = late * face.conductance
    lower.by_potential_above = pull + late * face.stiffening
    moved = dt * _mean_flux(face)
    push = node.by_conductivity * top.conductivity_slope + pull * top.potential_slope
    if mesh.ends.base_fixed and j + 2 == len(mesh.nodes):
        face.moved, face.moved_slope, lower.shift, lower.coupling = moved, push, 0.0, 0.0
        return
    need, response = _intake(mesh, j + 1)
    back = lower.by_potential_above * bottom.potential_slope
    per_total = 1.0 / (response + back + 1e-280)
    face.moved = response * per_total * moved + back * per_total * need
    face.moved_slope = response * per_total * push
    lower.shift, lower.coupling = (moved - need) * per_total, push * per_total


@kernel
def _converged(mesh: Mesh, dt: float) -> bool:
    """Whether the water moved agrees with the new levels, and leaves every node within bounds."""
    sound = True
    for j in range(len(mesh.nodes) - (1 if mesh.ends.base_fixed else 0)):
        node, face, water = mesh.nodes[j], mesh.faces[j], outcome(mesh, j)
        rounding = _ROUNDING * (node.volume + abs(node.water) + abs(face.moved))
        rounding += _LEVEL_ROUNDING * node.held_slope
        sound &= abs(water - node.held) <= _CONTENT_ERROR * node.volume + rounding
        sound &= -rounding <= water <= max(node.full, node.held) + rounding
        due = dt * _mean_flux(face)
        gap = abs(face.moved - (bound.within_limits(face, due) if mesh.settings.bounded else due))
        sound &= gap <= _MOVED_ERROR + _MOVED_SHARE * abs(face.moved)
    return sound
