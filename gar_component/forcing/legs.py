"""The arguments that carry a call's weather and processes into a scheme's kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gar_component.support.compiling import driver_kernel, kernel
from gar_interfaces import Array

Integers = NDArray[np.int64]

RAIN, IRRIGATION, EVAPORATION, TRANSPIRATION, INPUTS = range(5)
"""A step's first terms are `RATES`, and then the processes' own inputs."""
TIMES, (DURATION, BEGAN, OPENS, CLOSES) = 4, range(-4, 0)
"""Its last terms."""
SPARED, LOST, LEDGER_TERMS = 4, 5, 6
"""A ledger has the depths of those four, the potential transpiration that the processes met, and
the water that left the column through them."""


class Calls(NamedTuple):
    """The processes. A column's row of `memory` is [exchange, inputs, fluxes, state, the rest]."""

    memory: Array
    history: Array  # (intervals or none, columns, ...): the fluxes and the state after each
    kernels: Integers  # a row for each: its address, and the places of its arguments
    during: int  # those ahead of this row run before the soil's step, and the next in each piece
    after: int  # those from this row on run after it
    bands: Integers  # for each that watches the soil: where its edges and its θ lie, and how many
    inputs_at: int
    fluxes_at: int
    state_at: int
    cuts: int = 0  # the most pieces that they can add to a step


class Legs(NamedTuple):
    """Axes that are (1 or columns) or (1 or steps) have one item if all are alike."""

    steps: Array  # (1 or columns, steps, terms); a step of no duration is passed over
    pieces: Array  # these two are a `RainShape`; with no storms, rain is even
    storms: int
    daylight: Array  # (1 or columns, 1 or steps, hours or none): each hour's share of the demand
    windowed: bool  # only the time from OPENS to CLOSES is run of each step
    shares: Array  # (none, 1 or columns, steps, plants): of the demand, if not the kinds' own
    ends: Integers  # (legs, 2): the step after each one's last, and its interval
    ledger: Array  # (intervals, columns, LEDGER_TERMS) [m], to add to
    calls: Calls


@driver_kernel
def own(values: Array, index: int) -> Array:
    """The item of a column or a step, on an axis that may have one for all."""
    item: Array = values[index if len(values) > 1 else 0]
    return item


@kernel
def first_step(legs: Legs, leg: int) -> int:
    return legs.ends[leg - 1, 0] if leg else 0


@kernel
def row_of(legs: Legs, column: int, leg: int) -> int:
    """Where a scheme keeps the state and the fluxes of a leg: in the row of its interval."""
    row: int = legs.ends[leg, 1] * legs.ledger.shape[1] + column
    return row


@kernel
def pieces_per_step(legs: Legs) -> int:
    """The most steady pieces into which the weather cuts a step."""
    return max(legs.storms * legs.pieces.shape[2], 1) + max(legs.daylight.shape[2] - 1, 0)


@kernel
def longest_cut(legs: Legs) -> int:
    """The most pieces that a leg can have."""
    longest = 0
    for leg in range(len(legs.ends)):
        longest = max(longest, legs.ends[leg, 0] - first_step(legs, leg))
    return longest * (pieces_per_step(legs) + legs.calls.cuts)
