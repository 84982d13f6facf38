"""The records that `richards`' kernels work on, in metres and seconds. Downward is positive.

Nodes lie at the surface, at the base and between cells, so a cell holds one soil. Each node keeps
the balance of the two half cells beside it. Contents and levels are those of `soil.tables`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gar_component.soil.tables import Tables
from gar_component.support.compiling import Index, record_dtype

FREE, HELD, CLOSED, CAPPED = range(4)
"""A face follows Darcy's law; passes on what reaches the node above, which is held at its bound;
passes nothing down, as that node is drier; or lets up only what the node below may give."""


class Settings:
    """What the case fixes for one column."""

    cell_count: int
    newton: bool  # else Picard
    time_weight: float
    tolerance: float
    max_step: float
    max_ponding: float
    pond_level: float  # the wettest that weather can make the surface
    critical_level: float  # and the driest
    stress_head: float
    wilting_head: float
    free_drainage: bool
    leak: float  # the most that drains freely [m/s], as bedrock allows
    bounded: bool  # some layer has a drainage bound
    depth: float
    top_head: float  # these six are the site's conditions
    top_resistance: float
    top_flux: float
    base_head: float
    base_resistance: float
    base_flux: float


class Column:
    """A column's state outside its cells and nodes."""

    pond: float
    step: float  # the next to try


class Layer:
    """What the cells of one layer share."""

    soil: Index
    last_row: Index  # the last that is not saturated
    theta_r: float
    full: float  # θs − θr
    drainage_floor: float  # θb − θr
    uptake_floor: float


class Half:
    """Half a cell. Node j has halves 2j above and 2j + 1 below; the outer two have no length."""

    top: float
    thickness: float
    place: Index  # of its cell
    layer: Index
    soil: Index
    full: float
    drainage_floor: float
    uptake_floor: float
    content: float  # at the start of the step

    root_share: float  # these nine are `uptake.Rooted`
    head: float
    head_slope: float
    demand: float
    sink: float
    sink_slope: float
    allowance: float
    available: float
    spare: float
    sensitivity: float  # these five are for `kinds.Shared`
    headroom: float
    footroom: float
    met: float
    met_rise: float
    foreseen: float  # these seven serve `lift`
    gain: float
    capacity: float
    least: float
    lack: float
    stiffness: float
    pull: float
    release: float  # what roots give it in the step being tried [m]
    uptake: float  # what roots have taken in this call [m]

    # At the node's level. Slopes are for each row that the level shifts.
    level_content: float
    content_slope: float
    conductivity: float
    potential: float
    conductivity_slope: float
    potential_slope: float


class Node:
    """A node while its column is being worked on."""

    volume: float  # the length of its halves
    full: float  # the most water that they hold [m]
    floor: float  # what they hold at the drainage bound [m]; zero if none applies
    last_row: int  # the last at which either is not saturated
    ponds: bool  # positive head is water standing on it

    level: float
    start_level: float
    water: float  # at the start of the step, less what the roots take in it [m]
    held: float  # the water that `level` stands for
    held_slope: float

    # What leaves the node in a step for each unit of its own φ, K and head.
    by_potential_above: float
    by_potential_below: float
    by_conductivity: float
    by_head: float

    shift: float
    coupling: float  # how the shift follows that of the node above


class Face:
    """The middle of the cell below a node, or the base."""

    conductance: float  # g of `steady_flux`
    stiffening: float  # what −∂q/∂φ(below) has beyond g, as g rises with it
    flux: float
    start_flux: float
    turned: bool  # the flux has changed its direction in the step being tried
    weight: float  # of the step's end
    moved: float  # the water that crosses in the step [m]
    moved_slope: float  # while solving: for each unit of shift in the node above

    # These serve the drainage bound.
    regime: int
    least: float  # the limits of `moved`
    most: float
    darcy: float  # `moved` and its slope if the face were free
    darcy_slope: float
    need: float  # the soil below takes need + response × the shift of its first node
    response: float


class Ends:
    """The conditions at both ends during a call, and the water that they have moved."""

    supply: float
    evaporation_demand: float
    transpiration_demand: float
    top_head: float
    top_resistance: float
    top_flux: float
    offered: float  # supply less demand in the step being tried [m]
    newton: bool  # the iteration of the step being tried
    entered: float  # what the top node takes in that step

    # Unless its head is fixed, the base passes flux + gravity K + conductance φ + leakance h.
    base_fixed: bool
    base_flux: float
    base_gravity: float
    base_conductance: float
    base_leakance: float

    infiltration: float
    runoff: float
    evaporation: float
    drainage: float
    surface_inflow: float
    solves: int  # of the linear system


class Mesh(NamedTuple):
    """All that a step works on."""

    settings: Settings
    column: Column
    ends: Ends
    nodes: Sequence[Node]
    halves: Sequence[Half]
    faces: Sequence[Face]
    tables: Tables


SETTINGS = record_dtype(Settings)
COLUMN = record_dtype(Column)
LAYER = record_dtype(Layer)
HALF = record_dtype(Half)
NODE = record_dtype(Node)
FACE = record_dtype(Face)
ENDS = record_dtype(Ends)
