"""The records that `gar`'s kernels work on, in metres and seconds. Flux is positive downward.

Contents are θ − θr and levels are positions in the soil tables; see `soil.tables`.

A wetting front cuts the cell that it has reached into a wet part and a dry part. Each part is a
`Cell` of its own, so flow, roots and bounds treat it like any other.
"""

from collections.abc import MutableSequence, Sequence
from typing import Annotated

import numpy as np

from gar_component.support.compiling import Index, record_dtype

FRONT_SLOTS = 2

RowHint = Annotated[int, np.uint8]
Single = Annotated[float, np.float32]


class Column:
    """A column's settings, and its state outside the cells."""

    cell_count: int  # of the grid; each front adds a part
    front_slots: int  # how many fronts it may hold; the validation also runs with none
    max_ponding: float
    critical_level: float  # the driest that evaporation can make the surface
    stress_head: float
    wilting_head: float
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
    theta_r: float
    full: float
    trusted_fall: float
    air_entry: float
    drainage_floor: float
    uptake_floor: float


class Cell:
    """A cell, or a part of one, while its column is being worked on."""

    top: float
    thickness: float
    whole: float  # the thickness of the cell that it is part of
    per_thickness: float  # reciprocals, as dividing is slow
    per_tolerance: float
    to_top: float  # the distances over which its K and φ drive flow through its two faces
    to_base: float
    root_share: float
    root_slope: float
    place: Index  # of that cell in the grid
    layer: Index
    soil: Index
    last_row: int  # the last that is not saturated
    full: float  # θs − θr
    air_entry: float
    trusted_fall: float  # in φ
    drainage_floor: float
    uptake_floor: float

    content: float
    pressure: float
    row: int
    face_row: int
    front: bool  # its base is a wetting front

    # The point about which a step is linearised. The step solves for a shift from it, in rows of
    # the soil's table or, where saturated, in metres of head.
    saturated: bool
    released: bool  # it has left saturation once in this step
    eased: bool  # its trial has been moved away from saturation once in this step
    trial: float
    trial_pressure: float
    head: float
    head_slope: float
    conductivity: float
    potential: float
    storage_slope: float  # slopes are for each unit of shift; this one is in metres of water
    conductivity_slope: float
    potential_slope: float

    sink: float  # these four are the roots' plan; see `uptake.Rooted`
    sink_slope: float
    demand: float
    allowance: float
    sensitivity: float  # these five are for `kinds.Shared`
    headroom: float
    footroom: float
    met: float
    met_rise: float
    surplus: float  # water above the uptake bound [m], to which inflow adds; −∞ if it may not

    shift: float
    coupling: float  # how the shift follows that of the cell above
    taken: float  # root uptake in the step being tried [m]
    release: float  # what they give it in that step [m]
    outcome: float  # the content after that step
    uptake: float  # root uptake in this call [m]


class Face:
    """The top of a cell, or the base."""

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
    limited: bool  # the solve took one of these for the flux, as `assumed`
    assumed: float
    moved: float  # water that leaves the cell above in the step being tried [m]
    moved_before: float  # by the solve before
    passing: float  # the most of it that enters the cell below [m]; the rest advances a front


class Ledger:
    """The rates that drive a column, and the water it has moved."""

    supply: float
    evaporation_demand: float
    transpiration_demand: float
    host_demand: bool  # the host asks for water from some layer
    leak_left: float  # what more the base could have let down in the last step [m]

    infiltration: float
    runoff: float
    evaporation: float
    drainage: float


Cells = MutableSequence[Cell]
Faces = Sequence[Face]

COLUMN = record_dtype(Column)
STORED_CELL = record_dtype(StoredCell)
STORED_FRONT = record_dtype(StoredFront)
LAYER = record_dtype(Layer)
CELL = record_dtype(Cell)
FACE = record_dtype(Face)
LEDGER = record_dtype(Ledger)
