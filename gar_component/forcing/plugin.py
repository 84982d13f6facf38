"""Legs as the `Forcing` that a plugin takes, and a `Forcing` as legs again."""

import numpy as np

from gar_component.forcing.drivers import Drivers, Held, leg_ends
from gar_component.forcing.legs import DURATION, Calls, Legs, first_step, own, pieces_per_step
from gar_component.forcing.passage import apply_rates, close_leg, meet_ground, reach_soil
from gar_component.forcing.timing import cut_step, cuts_dry_steps, leave_whole
from gar_component.support.compiling import entry_kernel
from gar_component.weather.record import RATES
from gar_component.weather.storms import RainShape
from gar_interfaces import Array, Forcing, Site, Storms

_NO_TABLE = np.zeros((0, 3), np.int64)
_NO_CALLS = Calls(np.zeros((0, 0)), np.zeros((0, 0, 0)), _NO_TABLE, 0, 0, _NO_TABLE, 0, 0, 0)


def open_legs(legs: Legs, first: int, stop: int, held: Held, takes_storms: bool) -> Forcing:
    """Some legs, in which every step becomes the same number of the forcing's.

    All but the last are closed too, as nothing that watches the soil has several at once.
    """
    begin, end = legs.ends[first - 1, 0] if first else 0, legs.ends[stop - 1, 0]
    found, whole = _open_legs(legs, first, stop, takes_storms)
    terms = np.ascontiguousarray(np.moveaxis(found, -1, 0)).reshape(5, len(found), -1)
    terms.setflags(write=False)
    duration, supply, evaporation, transpiration, rain = terms
    shares = legs.shares[:, min(begin, legs.shares.shape[1] - 1)] if len(legs.shares) else None
    storms = None
    if whole:
        shapes = legs.pieces[:, begin:end] if legs.pieces.shape[1] > 1 else legs.pieces
        storms = Storms(rain=rain, steady=supply, pieces=shapes, repeats=legs.storms)
    return Forcing(
        duration=duration,
        supply=supply + rain if whole else supply,
        potential_evaporation=evaporation,
        potential_transpiration=transpiration,
        plant_share=shares,
        storms=storms,
        **held._asdict(),
    )


@entry_kernel
def _open_legs(legs: Legs, first: int, stop: int, takes_storms: bool) -> tuple[Array, bool]:
    """(columns, steps, pieces) rows of a cut, and whether steps are left whole.

    The row of a whole step ends in its mean storm rain.
    """
    whole = takes_storms and legs.storms > 0 and not cuts_dry_steps(legs)
    whole &= legs.calls.during == legs.calls.after
    room, steps = (
        np.empty((pieces_per_step(legs) + legs.calls.cuts, 4)),
        legs.ends[stop - 1, 0] - first_step(legs, first),
    )
    found = np.empty((legs.ledger.shape[1], steps, 1 if whole else len(room), 5))
    for c in range(len(found)):
        for leg in range(first, stop):
            for i in range(first_step(legs, leg), legs.ends[leg, 0]):
                cut = found[c, i - first_step(legs, first)]
                duration = own(legs.steps, c)[i, DURATION]
                made = cut_step(legs, c, i, room)
                rates = reach_soil(legs, c, leg, i, room[:made])
                if takes_storms and not (cuts_dry_steps(legs) or rates[0] > 0.0):
                    made = leave_whole(duration, room)  # as `open_leg` does
                apply_rates(rates, room[:made])
                if duration > 0.0:
                    made = meet_ground(legs, c, leg, room, made)
                last = room[made - 1]
                for k in range(made, len(room)):  # these take no time, and so end no spell
                    room[k, 0], room[k, 1], room[k, 2], room[k, 3] = 0.0, last[1], last[2], last[3]
                for k in range(len(cut)):
                    cut[k, 0], cut[k, 1] = room[k, 0] if duration > 0.0 else 0.0, room[k, 1]
                    cut[k, 2], cut[k, 3], cut[k, 4] = room[k, 2], room[k, 3], rates[0]
                if whole:
                    cut[0, 0], cut[0, 1] = duration, rates[1]
            if leg + 1 < stop:
                close_leg(legs, c, leg, 0.0)
    return found, whole


@entry_kernel
def close_legs(legs: Legs, leg: int, ponds: Array) -> None:
    """`close_leg` in every column."""
    for c in range(len(ponds)):
        close_leg(legs, c, leg, ponds[c])


def as_legs(forcing: Forcing, site: Site) -> tuple[Legs, Held]:
    """One leg with no processes, for a built-in scheme that is called as a plugin is."""
    storms, steps = forcing.storms, forcing.duration.shape[1]
    supply = (storms.rain, storms.steady) if storms else (np.zeros((1, 1)), forcing.supply)
    demands = forcing.potential_evaporation, forcing.potential_transpiration
    shape = RainShape(np.array(storms.pieces, order="C"), storms.repeats) if storms else None
    rates = dict(zip(RATES, (*supply, *demands), strict=True))
    drivers = Drivers(rates, forcing.duration, steps, rain_shape=shape)
    legs = drivers.as_legs(site, (), leg_ends(steps, None, 0), _NO_CALLS)
    if forcing.plant_share is not None:
        legs = legs._replace(shares=np.array(forcing.plant_share[:, None], order="C"))
    return legs, Held(forcing.root_uptake, forcing.surface_head, forcing.water_table_depth)
