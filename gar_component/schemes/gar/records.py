"""The records that `gar`'s kernels work on, in metres and seconds. Flux is positive downward.

Contents are θ − θr and levels are positions in the soil tables; see `soil.tables`.

A wetting front cuts the cell that it has reached into a wet part and a dry part. Each part is a
`Cell` of its own, so flow, roots and bounds treat it like any other.

Columns are stored small. While they are worked on they lie side by side, in lanes.
"""

from collections.abc import MutableSequence, Sequence
from typing import Annotated

import numpy as np

from gar_component.support.compiling import Index, kernel, record_dtype
from gar_component.support.compiling.lanes import lane_dtype

FRONT_SLOTS = 2

RowHint = Annotated[int, np.uint8]
Single = Annotated[float, np.float32]


class StoredColumn:
    """A column's settings, and its state outside the cells."""

    cell_count: int  # of the grid; each front adds a part
    front_slots: int  # how many fronts it may hold; the validation also runs with none
    max_ponding: float
    critical_level: float  # the driest that evaporation can make the surface
    stress_head: float
    wilting_head: float
    slack: float  # how many times the usual error a step may make
    leak: float  # the most that the base lets down [m/s]
    open_base: bool  # it drains freely, into bedrock, or to a water table
    bounded: bool  # some layer has a drainage bound

    pond: float
    base_conductance: float  # to a water table, as `water_table_link` gives them; else zero
    base_potential: float
    time_step: float  # the next to try
    supply: float  # the supply for which that step was planned
    iteration_budget: float  # solves in hand
    front_count: int
    uncontrolled_time: float  # how long in all it has gone without error control [s]


class Column(StoredColumn):
    """A column while it is being worked on."""

    number: Index
    leg: int  # or −1 in a lane that has no column
    row: Index  # of the results
    next_step: int  # of its forcing in this leg
    step_count: int
    remaining: float  # of its spell of steady rates; none in a lane that is idle
    evaporation_demand: float
    transpiration_demand: float
    host_demand: bool  # the host asks for water from some layer
    wet_conductivity: float  # K and φ of the surface at zero head, and at the critical head
    wet_potential: float
    dry_conductivity: float
    dry_potential: float

    dt: float  # the step being tried
    retrying: bool  # a longer one was rejected
    solves: int  # so far in this try, while it needs another
    error: float  # how many times longer it was than accuracy asks
    leak_left: float  # what more the base could have let down in the last step [m]

    infiltration: float  # these are the leg's, so far
    runoff: float
    evaporation: float
    drainage: float


class StoredCell:
    """What a column keeps between calls of a cell or, if a front cuts it, of its lowest part."""

    content: float
    pressure: Single  # head beyond air entry [m]; positive only when saturated
    row: RowHint  # where the last table searches ended, for the cell and for its top face
    face_row: RowHint


class StoredFront:
    """The wet part behind a front. Fronts are kept from the top down."""

    thickness: float  # first, or numba takes this for a `StoredCell` and warns the user
    cell: Index
    pressure: Single
    content: float
    row: RowHint
    face_row: RowHint


class Layer:
    """What the cells of one layer share; `Cell` describes the fields."""

    soil: Index
    last_row: Index
    ks: float
    theta_r: float
    full: float
    trusted_fall: float
    air_entry: float
    drainage_floor: float
    uptake_floor: float


class Part:
    """A cell, or a part of one. Those beyond a column's last have no thickness and no roots."""

    top: float
    thickness: float
    whole: float  # the thickness of the cell that it is part of
    to_top: float  # the distances over which its K and φ drive flow through its two faces
    to_base: float
    root_share: float
    root_slope: float
    place: Index  # of that cell in the grid
    layer: Index
    soil: Index  # its table, in which K and φ are for a Ks of 1 m/s
    last_row: Index  # the last that is not saturated
    ks: float
    full: float  # θs − θr
    air_entry: float
    trusted_fall: float  # in φ
    drainage_floor: float
    uptake_floor: float

    content: float
    pressure: float
    row: Index
    face_row: Index
    front: bool  # its base is a wetting front
    uptake: float  # by roots in this leg [m]
    down: float  # and the flows across its base
    up: float


class Cell(Part):
    """A part with what a step works out for it."""

    # The point about which a step is linearised. The step solves for a shift from it, in rows of
    # the soil's table or, where saturated, in metres of head.
    saturated: bool
    released: bool  # it has left saturation once in this step
    eased: bool  # its trial has been moved away from saturation once in this step
    trial: float
    trial_pressure: float
    level: float
    per_span: float  # rows for each unit of content
    head: float
    head_slope: float
    conductivity: float
    potential: float
    storage_slope: float  # slopes are for each unit of shift; this one is in metres of water
    conductivity_slope: float
    potential_slope: float

    sink: float  # these six are the roots' plan; see `uptake.Rooted`
    sink_slope: float
    demand: float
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
    surplus: float  # water above the uptake bound [m], to which inflow adds; −∞ if it may not

    kept: float  # the flux that it needs for its roots, and to reach its trial
    shift: float
    coupling: float  # how the shift follows that of the cell above
    taken: float  # root uptake in the step being tried [m]
    release: float  # what they give it in that step [m]
    outcome: float  # the content after that step


class Face:
    """The top of a cell, or the base."""

    next_interface: Index  # the next face below it that lies between two soils, or zero
    start_flux: float
    # The flux is `trial_flux` + `upper` × the shift above − `lower` × the shift below.
    trial_flux: float
    upper: float
    lower: float
    # With all below it eliminated, it is `flux` + `slope` × the shift above.
    flux: float
    slope: float
    descent: float  # the most that a drainage bound lets down, as foreseen, and up
    rise: float
    regime: int  # see `bounds`; under it the flux is `assumed` + `assumed_slope` × the shift above
    assumed: float
    assumed_slope: float
    moved: float  # water that leaves the cell above in the step being tried [m]
    moved_before: float  # by the solve before
    passing: float  # the most of it that enters the cell below [m]; the rest advances a front


@kernel
def part_count(column: StoredColumn) -> int:
    """How many cells and further parts a column has."""
    return column.cell_count + column.front_count


Cells = MutableSequence[Cell]
Faces = Sequence[Face]

STORED_COLUMN = record_dtype(StoredColumn)
STORED_CELL = record_dtype(StoredCell)
STORED_FRONT = record_dtype(StoredFront)
LAYER = record_dtype(Layer)
PART = record_dtype(Part)
COLUMN, CELL, FACE = lane_dtype(Column), lane_dtype(Cell), lane_dtype(Face)
