"""A host's or a file's rates as the `Forcing` that a scheme runs."""

import functools
from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.schemes.steps import StormForcing
from gar_component.surface.interception import Timing
from gar_component.surface.snow import Snowpack
from gar_component.weather.record import RATES, Stops, sum_intervals
from gar_component.weather.storms import RainShape
from gar_interfaces import Array, Forcing, Site


@attrs.define(eq=False)
class Drivers:
    """What acts on the columns over consecutive steps, before snow and storms have their say."""

    rates: Mapping[str, Array]
    """`RATES` [m/s], and what snow, canopy and litter need, as (1 or columns, steps)."""
    dt: float
    """[s]"""
    rain_shape: RainShape | None
    """None is even rain."""
    root_uptake: Array
    """(columns, layers) [m/s]"""
    daylight: Array | None = None
    """(1 or columns, steps, hours): the share of each day's demand that comes in each hour."""
    window: tuple[Array, Array] | None = None
    """(steps,) each: the times [s] within a step between which it is run, if not all of it is."""
    resting: NDArray[np.bool_] | None = None
    """(columns,): those for which the steps take no time, to spare the work."""
    plant_demand: Array | None = None
    """(1 or columns, plants, steps) [m/s], beside the potential transpiration."""
    began: float | Array = 0.0
    """When the first step starts [s], or each one, on the clock of the run."""

    @property
    def steps(self) -> int:
        return int(self.rates["precipitation"].shape[1])

    def opens(self) -> Array:
        """When the part that is run of each step starts [s]."""
        starts = self.began + (0.0 if np.ndim(self.began) else self.dt) * np.arange(self.steps)
        return starts if self.window is None else starts + self.window[0]

    def timing(self) -> Timing:
        """How the rates lie in the parts that are run."""
        spans = rain = demand = self.spans()
        if self.window is not None:
            # A part of a step gets its own share of the storm and of the daylight.
            ones = np.ones((1, len(spans)))
            unit = reach_soil(self, dict.fromkeys(RATES, ones) | {"irrigation": 0.0 * ones})
            rain, demand = (
                (rate * unit.duration).reshape(len(rate), len(spans), -1).sum(axis=2)
                for rate in (unit.supply, unit.potential_evaporation)
            )
        opens = np.zeros(len(spans)) if self.window is None else self.window[0]
        shape = self.rain_shape or RainShape(np.array([[[[self.dt, 1.0]]]]), 1)
        return Timing(opens, spans, rain, demand, shape)

    def spans(self) -> Array:
        """The time [s] that is run of each step."""
        if self.window is None:
            return np.full(self.steps, self.dt)
        return self.window[1] - self.window[0]

    def part(self, steps: slice) -> "Drivers":
        """Some of the steps."""
        began, shape = self.began, self.rain_shape
        if shape is not None and shape.pieces.shape[1] > 1:
            shape = RainShape(np.ascontiguousarray(shape.pieces[:, steps]), shape.storms)
        return attrs.evolve(
            self,
            rates={name: rate[:, steps] for name, rate in self.rates.items()},
            rain_shape=shape,
            daylight=None if self.daylight is None else self.daylight[:, steps],
            window=self.window and (self.window[0][steps], self.window[1][steps]),
            plant_demand=None if self.plant_demand is None else self.plant_demand[..., steps],
            began=began[steps] if isinstance(began, np.ndarray) else began + steps.start * self.dt,
        )


def reach_soil(drivers: Drivers, rates: Mapping[str, Array], **others: Array | None) -> Forcing:
    """The `rates` that pass the surface, laid out in time as the drivers say.

    Each of the drivers' steps becomes the same number of the forcing's. `others` are its fields.
    """
    forcing = make_forcing(rates, drivers.dt, drivers.rain_shape, drivers.root_uptake, others)
    if drivers.daylight is not None:
        forcing = in_daylight(cut_storms(forcing), drivers.daylight)
    if drivers.window is not None:
        forcing = _within(cut_storms(forcing), *drivers.window)
    return forcing if drivers.resting is None else _at_rest(forcing, drivers.resting[:, None])


def divide_transpiration(
    rates: Mapping[str, Array], plant_demand: Array, site: Site
) -> tuple[dict[str, Array], Array | None]:
    """One step's rates with all the plants' demand in them, and each kind's share of that."""
    demands = demand_by_kind(rates["potential_transpiration"], plant_demand, site)
    total = demands.sum(axis=1, keepdims=True)
    shares = demands / (total + 1e-300) if site.plants else None
    return {**rates, "potential_transpiration": total}, shares


def demand_by_kind(common: Array, own: Array | float, site: Site) -> Array:
    """(..., plants): each kind's `own` demand, and its share of the (..., 1) `common` one."""
    if site.plants and (isinstance(own, float) or common.any()):
        common = common * np.stack([plant.share for plant in site.plants], axis=1)
    return common + own


def driven_depths(drivers: Drivers, snow: Snowpack | None, stops: Stops) -> dict[str, Array]:
    """Each of `RATES` as a depth [m] in each interval: (intervals, 1 or columns)."""
    rates, (_, spans, wet, lit, _) = drivers.rates, drivers.timing()
    if snow is not None and drivers.window is not None:
        wet = np.where(snow.snows(rates["air_temperature"]), spans, wet)
    times = dict(zip(RATES, (wet, spans, lit, lit), strict=True))
    return {name: sum_intervals(rates[name] * times[name], stops) for name in RATES}


def _within(forcing: Forcing, opens: Array, closes: Array) -> Forcing:
    pieces = forcing.duration.reshape(len(forcing.duration), len(opens), -1)
    cuts = np.pad(np.cumsum(pieces, axis=2), ((0, 0), (0, 0), (1, 0)))
    kept = np.diff(np.clip(cuts, opens[:, None], closes[:, None]))
    return attrs.evolve(forcing, duration=kept.reshape(forcing.duration.shape))


def _at_rest(forcing: Forcing, resting: NDArray[np.bool_]) -> Forcing:
    forcing = attrs.evolve(forcing, duration=np.where(resting, 0.0, forcing.duration))
    if isinstance(forcing, StormForcing):
        return attrs.evolve(forcing, rain=np.where(resting, 0.0, forcing.rain))
    return forcing


def make_forcing(
    rates: Mapping[str, Array],
    dt: float,
    shape: RainShape | None,
    root_uptake: Array,
    others: dict[str, Any],
) -> Forcing:
    """Steps of `dt` [s], from `RATES` as (1 or columns, steps) [m/s]. No shape is even rain.

    `others` are further fields of the forcing.
    """
    rain, irrigation, evaporation, transpiration = map(rates.__getitem__, RATES)
    columns = len(root_uptake)
    if shape is not None:
        others = others | {"rain": rain, "steady": irrigation, "shape": shape}
    return (Forcing if shape is None else StormForcing)(
        duration=_durations(dt, columns, rain.shape[1]),
        supply=_for_columns(rain + irrigation, columns),
        potential_evaporation=_for_columns(evaporation, columns),
        potential_transpiration=_for_columns(transpiration, columns),
        root_uptake=root_uptake,
        **others,
    )


def cut_storms(forcing: Forcing) -> Forcing:
    """Steps of steady rates only, as a plugin takes them. Every column gets as many."""
    if not isinstance(forcing, StormForcing):
        return forcing
    (columns, steps), (pieces, storms) = forcing.duration.shape, forcing.shape
    each = np.tile(np.moveaxis(pieces, 3, 0), (steps // pieces.shape[1], storms))
    duration, intensity = each.reshape(2, len(pieces), -1)

    def held(rate: Array) -> Array:
        return rate.repeat(storms * pieces.shape[2], axis=1)

    return Forcing(
        duration=_for_columns(duration, columns),
        supply=_for_columns(held(forcing.steady) + held(forcing.rain) * intensity, columns),
        potential_evaporation=_for_columns(held(forcing.potential_evaporation), columns),
        potential_transpiration=_for_columns(held(forcing.potential_transpiration), columns),
        root_uptake=forcing.root_uptake,
        surface_head=forcing.surface_head,
        water_table_depth=forcing.water_table_depth,
        plant_share=forcing.plant_share,
    )


def in_daylight(forcing: Forcing, shares: Array) -> Forcing:
    """Days of steady steps, cut at the hours too, with each day's demand shared among those.

    `shares` is (1 or columns, days, hours). Every day and column gets as many steps.
    """
    columns, (_, days, hours) = len(forcing.duration), shares.shape
    ends = np.cumsum(forcing.duration.reshape(columns, days, -1), axis=2)
    clock = ends[..., -1:] * (np.arange(1, hours) / hours)
    cuts = np.concatenate([ends, clock], axis=2)
    order = np.argsort(cuts, axis=2, kind="stable")
    is_end = order < ends.shape[2]
    step, hour = (np.cumsum(flag, axis=2) - flag for flag in (is_end, ~is_end))
    weight = hours * np.take_along_axis(shares, hour, axis=2)

    def held(rate: Array, factor: Array | float = 1.0) -> Array:
        values = np.take_along_axis(rate.reshape(ends.shape), step, axis=2) * factor
        return values.reshape(columns, -1)

    return attrs.evolve(
        forcing,
        duration=np.diff(np.take_along_axis(cuts, order, axis=2), prepend=0.0).reshape(columns, -1),
        supply=held(forcing.supply),
        potential_evaporation=held(forcing.potential_evaporation, weight),
        potential_transpiration=held(forcing.potential_transpiration, weight),
    )


@functools.lru_cache(maxsize=16)
def _durations(dt: float, columns: int, steps: int) -> Array:
    return _for_columns(np.full((1, steps), dt), columns)


def _for_columns(values: Array, columns: int) -> Array:
    """Read-only, with a row for each column."""
    if len(values) != columns:
        return np.broadcast_to(values, (columns, values.shape[1]))
    values.setflags(write=False)
    return values
