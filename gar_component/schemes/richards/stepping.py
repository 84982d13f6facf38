"""One column through time, in steps as long as the tolerance and the iteration allow."""

import math

from gar_component.plants.records import Stand
from gar_component.schemes.packing import book_flow
from gar_component.schemes.richards.balance import iterate, lack, outcome, read_mesh
from gar_component.schemes.richards.bound import allowed_rise, within_limits
from gar_component.schemes.richards.ends import book_surface
from gar_component.schemes.richards.nodes import air_entry_level
from gar_component.schemes.richards.records import FREE, Half, Mesh
from gar_component.schemes.richards.roots import book_roots, plan_roots, water_left
from gar_component.support.compiling import driver_kernel, kernel
from gar_interfaces import Array

MIN_STEP = 1e-6
"""[s] A column whose iteration fails even over this has failed."""

_ACCURATE_STEP = 1e-2  # [s] is accepted whatever its error
_MAX_ERROR_RATIO, _MAX_GROWTH = 1.5, 3.0
_ITERATIONS, _SLOW_ITERATIONS = 20, 8
_SLOW_GROWTH = 1.5  # an iteration may be as slow over any step, so a step must still grow
_QUICK_TRIES = 3  # this many fail in a row before the iteration gets more time
_CLEAR = 1.001  # a node with this many times the water of its bound is clear of it
_SPARE_TRIES = 200_000  # beyond two for each second, or for each longest step


@driver_kernel
def run_spell(
    mesh: Mesh, layer_demand: Array, stand: Stand, duration: float, by_layer: Array
) -> bool:
    """Advance by `duration` [s] at the steady rates in `mesh.ends`; False if that fails.

    A step that Picard's iteration cannot close is left to Newton's. If that fails too, it is tried
    again shorter and fully implicit.
    """
    settings, column = mesh.settings, mesh.column
    remaining, failures, mesh.ends.newton = duration, 0, settings.newton
    for _ in range(_SPARE_TRIES + int(2.0 * duration / min(settings.max_step, 1.0))):
        if remaining <= 0.0 or column.step < MIN_STEP:
            break
        dt = remaining / math.ceil(remaining / column.step * (1.0 - 1e-9))
        plan_roots(mesh, layer_demand, stand, dt)
        _begin(mesh, dt, 1.0 if failures else settings.time_weight)
        if settings.bounded and failures % 2:
            _start_at_air_entry(mesh)
        elif failures:
            for face in mesh.faces:  # the regimes of a failed try are no guide
                face.regime = FREE
        # Pressure spreads through full pores at once, so no step is short enough to slow it. The
        # iteration then needs a pass for each node.
        passes = 2 * len(mesh.nodes) if failures >= _QUICK_TRIES or dt < _ACCURATE_STEP else 0
        iterations = iterate(mesh, dt, _ITERATIONS + passes)
        if iterations == 0 and not mesh.ends.newton:
            _undo(mesh)
            mesh.ends.newton = True
            continue
        failed, mesh.ends.newton = iterations == 0, settings.newton or iterations == 0
        failures = failures + 1 if failed else 0
        error_ratio = 4.0 if failed else _error_ratio(mesh, dt)
        if failed or (error_ratio > _MAX_ERROR_RATIO and dt > _ACCURATE_STEP):
            _undo(mesh)
            column.step = dt / min(error_ratio, 10.0)
            continue
        book_roots(mesh, stand, dt, by_layer)
        _commit(mesh, dt, by_layer)
        remaining -= dt
        _plan_next(mesh, dt, error_ratio, iterations)
    return remaining <= 0.0


@kernel
def _begin(mesh: Mesh, dt: float, time_weight: float) -> None:
    """Note the state at the start of a step."""
    nodes, halves = mesh.nodes, mesh.halves
    for j in range(len(nodes)):
        node, face = nodes[j], mesh.faces[j]
        node.water = water_left(halves[2 * j], dt) + water_left(halves[2 * j + 1], dt)
        node.start_level, face.start_flux, face.turned = node.level, face.flux, False
        damped = _damps(mesh, j) and _damps(mesh, min(j + 1, len(nodes) - 1))
        face.weight = time_weight if damped else 1.0
    nodes[0].water += mesh.column.pond


@kernel
def _start_at_air_entry(mesh: Mesh) -> None:
    """Take saturated nodes that lack water to air entry, as a first guess.

    The bound may keep them from refilling. Between two limited faces they then have no solution
    as saturated nodes, however short the step. Where they can refill the guess is a bad one, so
    only every other try makes it. A very short step can also leave a pressure far beyond
    hydrostatic, as that moves too little water to be noticed.
    """
    highest = mesh.settings.depth + mesh.column.pond
    for j in range(len(mesh.nodes)):
        node = mesh.nodes[j]
        astray = lack(node) > 0.0 or mesh.halves[2 * j].head > 2.0 * highest
        if node.floor > 0.0 and node.held_slope == 0.0 and astray:
            node.level = air_entry_level(mesh, j)
    read_mesh(mesh, True)


@kernel
def _damps(mesh: Mesh, j: int) -> bool:
    """Whether an error in a starting flux dies away at node `j`.

    It rings in saturated soil. At the drainage bound, Darcy's flux is not the one that flowed.
    """
    node = mesh.nodes[j]
    at_top = j == 0 and mesh.ends.top_resistance == 0.0
    at_base = j == len(mesh.nodes) - 1 and mesh.ends.base_fixed
    return (node.held_slope > 0.0 and node.held >= _CLEAR * node.floor) or at_top or at_base


@kernel
def _error_ratio(mesh: Mesh, dt: float) -> float:
    """How many times too long the step was. A face's error is about Δt Δq / 2, and grows as Δt².

    A change in Darcy's flux beyond what the drainage bound lets through is no error.
    """
    change = 0.0
    for face in mesh.faces:
        start, end = face.start_flux, face.flux
        if mesh.settings.bounded:
            start, end = within_limits(face, start * dt) / dt, within_limits(face, end * dt) / dt
        change = max(change, abs(end - start))
    return math.sqrt(0.5 * dt * change / mesh.settings.tolerance)


@kernel
def _plan_next(mesh: Mesh, dt: float, error_ratio: float, iterations: int) -> None:
    most = mesh.column.step * (_MAX_GROWTH if iterations < _SLOW_ITERATIONS else _SLOW_GROWTH)
    accurate = max(dt / (error_ratio + 1e-300), _ACCURATE_STEP)
    mesh.column.step = min(accurate, most, mesh.settings.max_step)


@kernel
def _undo(mesh: Mesh) -> None:
    for node in mesh.nodes:
        node.level = node.start_level
    read_mesh(mesh, True)


@kernel
def _commit(mesh: Mesh, dt: float, by_layer: Array) -> None:
    """Book the step's flows, and share each node's water between its halves."""
    pond = 0.0
    for j in range(len(mesh.nodes)):
        node, above, below = mesh.nodes[j], mesh.halves[2 * j], mesh.halves[2 * j + 1]
        water, left_above = outcome(mesh, j), water_left(above, dt)
        if node.ponds:
            pond = max(water - node.full, 0.0)
            water -= pond
        if above.layer != below.layer and node.floor > 0.0:
            risen = min(max(-mesh.faces[j - 1].moved, 0.0), allowed_rise(mesh, dt))
            _share(above, below, water, _kept(above, risen, dt), _kept(below, risen, dt))
        elif above.soil == below.soil:
            above.content = below.content = min(max(water / node.volume, 0.0), above.full)
        else:
            _share(above, below, water, 0.0, 0.0)
        if above.layer != below.layer:  # the layers meet at the node, half a cell below the face
            kept = above.content * above.thickness - left_above
            book_flow(by_layer, above.layer, mesh.faces[j - 1].moved - kept)
    book_flow(by_layer, mesh.halves[-1].layer, mesh.faces[-1].moved)
    mesh.ends.drainage += mesh.faces[-1].moved
    book_surface(mesh, pond, dt)


@kernel
def _share(above: Half, below: Half, water: float, kept_above: float, kept_below: float) -> None:
    """Between two layers, each half gets what it holds at their common head, as near as fits.

    Neither gets less than the water [m] that it keeps.
    """
    least = max(water - below.full * below.thickness, kept_above) / above.thickness
    most = (water - kept_below) / above.thickness
    above.content = max(min(max(above.level_content, least), most, above.full), 0.0)
    below.content = min(
        max((water - above.content * above.thickness) / below.thickness, 0.0), below.full
    )


@kernel
def _kept(half: Half, risen: float, dt: float) -> float:
    """The water [m] that a half keeps for its own bound, less what has `risen` to evaporate."""
    return max(min(half.drainage_floor * half.thickness, water_left(half, dt)) - risen, 0.0)
