"""Water that a case applies by itself: at set times, and when the root zone has dried."""

import datetime
import warnings
from collections.abc import Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from gar_component.processes.irrigation import kernel
from gar_component.processes.irrigation.refill import usable_range
from gar_component.processes.process import Clock, Process, Value, Values, key, read_keys
from gar_component.support.checks import require
from gar_component.support.values import read_elapsed, read_number, read_time
from gar_component.weather.calendars import day_count
from gar_interfaces import Array, InputError, Site, Variable

_AMOUNT = ("m", 0.0, 10.0, 'a depth of water up to 10 m, like "25 mm"')
_DURATION = ("s", 1.0, 3.2e7, 'a time from 1 s to a year, like "6 h"')
_DEPLETION = ("1", 0.01, 1.0, "a share of the available water from 0.01 to 1, like 0.5")
_DAY_OF_YEAR = ("1", 1.0, 366.0, "a day of the year from 1 to 366")
_SEASON = ("first_day", "last_day")
_NO_START = (
    "irrigation.start is missing; give the date of the host's first step, like 2024-01-01, as {}."
)


@attrs.frozen(kw_only=True, eq=False)
class Event:
    """One of `irrigation.events`, like `{ date = 2024-06-01, amount = "25 mm" }`."""

    date: Value
    """When the irrigation begins: a date, or a date and time."""
    amount: Value
    """The depth of water to apply."""
    duration: Value = None
    """The time over which it is spread; by default `irrigation.duration`."""


@attrs.frozen(kw_only=True, eq=False)
class Irrigation:
    """Water that the case itself applies: on dates, when the root zone is dry, or both."""

    events: Sequence[Event] = ()
    """Irrigations on given dates, as a list of events."""
    start: Value = None
    """The date of a host's first step, which events and a season need. `run` takes the date from
    the weather."""
    depletion: Value = key(None, *_DEPLETION)
    """Irrigate automatically once this share of the water between field capacity and the wilting
    point is gone."""
    depth: Value = None
    """The depth of soil in which `depletion` is measured. By default it follows the deepest
    roots."""
    amount: Value = key(None, *_AMOUNT)
    """The depth of water in each automatic irrigation. The default refills that soil to field
    capacity."""
    duration: Value = key("1 day", *_DURATION)
    """The time over which each irrigation is spread."""
    first_day: Value = key(None, *_DAY_OF_YEAR)
    """The first day of the year on which an automatic irrigation may begin. By default there is no
    season."""
    last_day: Value = key(None, *_DAY_OF_YEAR)
    """The last such day. If it comes before `first_day`, the season runs over the new year."""


_APPLIED = Variable(
    name="applied_irrigation",
    units="m",
    standard_name="soil_surface_water_irrigation~scheduled__time_integral_of_volume_flux",
    long_name="the part of the irrigation that the case applied",
    doc="Water that the case's `[irrigation]` applied in the last step.",
)


class Irrigator(Process):
    name, Table, variables = "irrigation", Irrigation, (_APPLIED,)
    before, during, irrigates = kernel.before, kernel.during, True
    results, uniform = ("irrigation", "applied_irrigation"), ("start",)
    renamed: ClassVar = {"applied": "applied_irrigation"}

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        table = case.irrigation
        if not table.events and table.depletion is None:
            raise InputError(
                "[irrigation] has neither events nor a depletion; give one, or remove it."
            )
        values = dict.fromkeys(("depletion", "amount"), np.full(site.columns, np.nan))
        values |= read_keys(case, self.name)
        for name in ("amount", "depth", "first_day", "last_day") if table.depletion is None else ():
            given, remedy = getattr(table, name), "remove it, or give a depletion"
            require(given is None, f"irrigation.{name}", given, remedy)
        own = None if table.start is None else read_time(table.start, "irrigation.start")
        clock = clock._replace(start=clock.zero(own))
        events = _read_events(table, values["duration"], clock)
        values |= _read_season(values, clock.start)
        return values | events | {"zone_depth": _read_depth(table, site)}

    def follow(self, values: Values, site: Site) -> Values:
        """The zone ends at `zone_depth` or, where that is NaN, with the roots."""
        if np.isnan(values["depletion"][0]):
            return {}
        depth = values["zone_depth"]
        depth = depth if site.roots is None else np.where(np.isnan(depth), site.roots.depth, depth)
        edges = np.minimum(site.edges, depth[:, None])
        wet, dry = ((each * np.diff(edges)).sum(axis=1) for each in usable_range(site))
        zone = np.maximum(edges[:, [0, -1]], [0.0, 1e-9])  # a dead plant has none, and wants none
        return {"edges": zone, "full": wet, "available": np.maximum(wet - dry, 0.0)}

    def cuts(self, values: Values, dt: float) -> int:
        """One for the rule, and one for each start and end of an event that a step can hold."""
        starts, durations = values["starts"][0], values["durations"]
        early, late = (
            np.sort(np.append(starts, starts + each))
            for each in (durations.min(axis=0), durations.max(axis=0))
        )
        within = np.searchsorted(early, late + dt, "right") - np.searchsorted(late, late)
        return 1 + int(within.max(initial=0))

    def upgrade(self, saved: Values) -> Values:
        events = _in_order(saved["starts"], saved["durations"], saved["amounts"])
        return super().upgrade(saved) | events


def _read_events(table: Irrigation, usual: Array, clock: Clock) -> Values:
    starts, columns = np.zeros(len(table.events)), len(usual)
    durations, amounts = np.zeros((2, len(starts), columns))
    for i, event in enumerate(table.events):
        if clock.start is None:
            raise InputError(_NO_START.format("the events have dates"))
        field, durations[i] = f"irrigation.events[{i}]", usual
        starts[i] = read_elapsed(_placed(event.date, clock, field), clock.start, f"{field}.date")
        amounts[i] = read_number(event.amount, *_AMOUNT, columns, f"{field}.amount")
        if event.duration is not None:
            durations[i] = read_number(event.duration, *_DURATION, columns, f"{field}.duration")
    if clock.length is not None and (outside := (starts < 0.0) | (starts >= clock.length)).any():
        warnings.warn(
            f"{outside.sum()} of irrigation.events, from [{outside.argmax()}] on, begin outside "
            "the weather's dates; only their water within those is applied.",
            stacklevel=2,
        )
    return _in_order(starts, durations, amounts)


def _placed(given: Value, clock: Clock, field: str) -> Value:
    """An event's time in the weather's zone. Daily rows go by the time on the wall."""
    if clock.zone is None:
        return given
    time = read_time(given, f"{field}.date")
    time = time.astimezone(clock.zone) if time.tzinfo else time.replace(tzinfo=clock.zone)
    return time.replace(tzinfo=None) if clock.daily else time


def _read_season(keys: Values, start: datetime.datetime | None) -> Values:
    ends = {name: np.minimum(keys[name], 365.0) for name in _SEASON if name in keys}
    if not ends:
        return {}
    for name in set(_SEASON) - set(ends):
        raise InputError(f"irrigation.{name} is missing; give both first_day and last_day.")
    if start is None:
        raise InputError(_NO_START.format("there is a season"))
    start_day, year_length = day_count(start)
    return ends | {"start_day": start_day, "year_length": year_length}


def _in_order(starts: Array, durations: Array, amounts: Array) -> Values:
    """The kernel's events, from (events,) starts and (events, columns) of the other two."""
    order = np.argsort(starts, kind="stable")
    events = {"starts": starts[None, order], "durations": durations[order].T}
    return events | {"amounts": amounts[order].T, "longest": durations.max(axis=0, initial=0.0)}


def _read_depth(table: Irrigation, site: Site) -> Array:
    if table.depth is None:
        if table.depletion is not None and site.roots is None:
            raise InputError("irrigation.depth is missing; give it, as the case has no roots.")
        return np.full(site.columns, np.nan)
    base, field = site.uncut_thickness.sum(axis=1), "irrigation.depth"
    wanted = f"a depth from 1 mm to the profile's {base.min() * 100:g} cm"
    depth = read_number(table.depth, "m", 1e-3, np.inf, wanted, site.columns, field)
    require(depth <= base + 1e-6, field, table.depth, f"give {wanted}")
    return depth
