"""A case's `[irrigation]` to a schedule on the clock of a run."""

import datetime

import numpy as np

from gar_component.config.sections import Case, Irrigation
from gar_component.config.values import read_elapsed, read_number, read_time
from gar_component.support.checks import require
from gar_component.surface.irrigation import Irrigator
from gar_interfaces import Array, InputError, Site

_AMOUNT = ("m", 0.0, 10.0, 'a depth of water up to 10 m, like "25 mm"')
_DURATION = ("s", 1.0, 3.2e7, 'a time from 1 s to a year, like "6 h"')
_DEPLETION = ("1", 0.01, 1.0, "a share of the available water from 0.01 to 1, like 0.5")


def read_irrigation(case: Case, site: Site, start: datetime.datetime | None) -> Irrigator | None:
    """None if the case has no such table. `start` is that of the weather, if there is any."""
    table, columns = case.irrigation, case.columns
    if table is None:
        return None
    if not table.events and table.depletion is None:
        raise InputError("[irrigation] has neither events nor a depletion; give one, or remove it.")
    duration = read_number(table.duration, *_DURATION, columns, "irrigation.duration")
    nothing = np.zeros(columns)
    return Irrigator(
        duration=duration,
        owed=nothing,
        rate=nothing,
        applied=nothing,
        **_events(table, duration, start),
        **_automatic(table, site),
    )


def _events(table: Irrigation, usual: Array, start: datetime.datetime | None) -> dict[str, Array]:
    own_start = None if table.start is None else read_time(table.start, "irrigation.start")
    start, columns = start or own_start, len(usual)
    starts, (durations, amounts) = (
        np.zeros(len(table.events)),
        np.zeros((2, len(table.events), columns)),
    )
    for i, event in enumerate(table.events):
        if start is None:
            raise InputError(
                "irrigation.start is missing; give the date of the host's first step, like "
                "2024-01-01, as the events have dates."
            )
        field = f"irrigation.events[{i}]"
        starts[i] = read_elapsed(event.date, start, f"{field}.date")
        amounts[i], durations[i] = (
            read_number(event.amount, *_AMOUNT, columns, f"{field}.amount"),
            usual,
        )
        if event.duration is not None:
            durations[i] = read_number(event.duration, *_DURATION, columns, f"{field}.duration")
    return {"starts": starts, "durations": durations, "amounts": amounts}


def _automatic(table: Irrigation, site: Site) -> dict[str, Array]:
    base = site.uncut_thickness.sum(axis=1)
    depth = ("m", 1e-3, np.inf, f"a depth from 1 mm to the profile's {base.min() * 100:g} cm")
    values = {}
    for key, limits in {"depletion": _DEPLETION, "amount": _AMOUNT, "depth": depth}.items():
        given, field = getattr(table, key), f"irrigation.{key}"
        values[key] = np.full(site.columns, np.nan)
        if given is not None:
            require(table.depletion is not None, field, given, "remove it, or give a depletion")
            values[key] = read_number(given, *limits, site.columns, field)
    if table.depletion is not None and table.depth is None and site.roots is None:
        raise InputError("irrigation.depth is missing; give it, as the case has no roots.")
    zone = values.pop("depth")
    require(~(zone > base + 1e-6), "irrigation.depth", table.depth, f"give {depth[-1]}")
    return values | {"zone_depth": zone}
