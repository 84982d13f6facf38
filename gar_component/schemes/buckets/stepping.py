"""A bucket through time: dW/dt = infiltration − fe − fp, by the midpoint rule in adaptive steps."""

import math
from typing import NamedTuple

import numpy as np

from gar_component.forcing.legs import longest_cut, row_of
from gar_component.forcing.passage import close_leg, open_leg, watched_bands, watchers
from gar_component.schemes.buckets.intake import close_storm, intake, open_storm
from gar_component.schemes.buckets.losses import Losses, bounded_losses, conductivity
from gar_component.schemes.buckets.records import (
    Call,
    Describe,
    Evapotranspiration,
    Moment,
    PondedIntake,
    PondingVolume,
    Storm,
)
from gar_component.schemes.spells import next_spell
from gar_component.support.compiling import driver_kernel, kernel

_MIN_STEP = 0.5  # [s] is never rejected
# A step may change the water by this share, the demand met by that, and a front's pull by that.
_WATER_CHANGE, _DEMAND_CHANGE, _PULL_CHANGE = 0.01, 0.004, 0.005
_NEARLY_EMPTY = 0.1  # below this s, the change in water is judged as if at it


class Rates(NamedTuple):
    """What drives one column for a while [m/s]."""

    rain: float
    evaporation: float
    transpiration: float
    host_demand: float
    flood: float  # the head [m] at which the surface is held, or NaN


class Step(NamedTuple):
    """The water [m] that one step would move."""

    from_pond: float  # evaporation
    taken: float  # by the soil, before any is returned for lack of room
    storm: bool  # it came faster than the top soil's Ks
    losses: Losses
    transpiration: float  # the rate asked of the case's roots [m/s]
    overflow: float
    error_ratio: float  # how many times too long the step is


@driver_kernel
def run_buckets(
    first: int,
    stop: int,
    call: Call,
    evapotranspiration: Evapotranspiration,
    ponding_volume: PondingVolume,
    ponded_intake: PondedIntake,
    describe: Describe,
) -> None:
    """Run columns `first` to `stop` under a scheme's three laws, and with its profile."""
    legs, cut = call.legs, np.empty((longest_cut(call.legs), 4))
    for c in range(first, stop):
        host_demand = call.layer_demand[c].sum()
        flood = call.buckets[c].held_head if math.isnan(call.floods[c]) else call.floods[c]
        row = c
        for layer in call.layers[c]:
            layer.drained, layer.wilted = layer.drainage_bound, layer.uptake_bound
        for leg in range(len(legs.ends)):
            before, row = row, row_of(legs, c, leg)
            call.stores[row] = call.stores[before]
            done, steps = 0, cut[: open_leg(legs, c, leg, cut)]
            while done < len(steps):
                spell = next_spell(steps, done)
                rates = Rates(
                    spell.supply, spell.evaporation, spell.transpiration, host_demand, flood
                )
                _cross(
                    call,
                    c,
                    row,
                    rates,
                    spell.duration,
                    evapotranspiration,
                    ponding_volume,
                    ponded_intake,
                )
                done = spell.stop
            for k in range(watchers(legs, leg)):
                edges, means = watched_bands(legs, c, k)
                describe(call, c, row, edges, means)
            close_leg(legs, c, leg, call.stores[row].pond)


@kernel
def _cross(
    call: Call,
    c: int,
    row: int,
    rates: Rates,
    duration: float,
    evapotranspiration: Evapotranspiration,
    ponding_volume: PondingVolume,
    ponded_intake: PondedIntake,
) -> None:
    """Run column `c` for `duration` [s]. Its store and its fluxes are those of `row`."""
    remaining = planned = duration
    for _ in range(8 * int(remaining / _MIN_STEP) + 100):
        if remaining <= 0.0:
            break
        dt = min(planned, remaining, _begin(call, c, row, rates))
        step = _try(call, c, row, rates, dt, evapotranspiration, ponding_volume, ponded_intake)
        if step.error_ratio <= 1.5 or dt <= _MIN_STEP:
            _commit(call, c, row, rates, dt, step)
            remaining -= dt
        planned = max(dt / max(step.error_ratio, 0.1), _MIN_STEP)


@kernel
def _begin(call: Call, c: int, row: int, rates: Rates) -> float:
    """Open a storm if one is due. Returns the time [s] after which a storm in a lull would end."""
    bucket, store = call.buckets[c], call.stores[row]
    wet = rates.rain > 0.0 or store.pond > 0.0 or rates.flood >= 0.0
    if wet and store.deficit == 0.0 and bucket.top_ks < math.inf:
        open_storm(bucket, store, call.tables[bucket.top_soil])
    fed = rates.rain > bucket.top_ks or rates.flood >= 0.0
    return max(bucket.recovery - store.hiatus, _MIN_STEP) if store.deficit and not fed else math.inf


@kernel
def _try(
    call: Call,
    c: int,
    row: int,
    rates: Rates,
    dt: float,
    evapotranspiration: Evapotranspiration,
    ponding_volume: PondingVolume,
    ponded_intake: PondedIntake,
) -> Step:
    """Work out a step of `dt` [s], and change nothing."""
    bucket, store, flooded = call.buckets[c], call.stores[row], rates.flood >= 0.0
    head, ponded = rates.flood if flooded else store.pond, flooded or store.pond > 0.0
    from_pond = min(rates.evaporation * dt, math.inf if flooded else store.pond)
    offered = math.inf if flooded else store.pond - from_pond + rates.rain * dt
    now = Storm(c, bucket.top_ks, (store.drive + head) * store.deficit, store.infiltrated)
    taken = intake(ponding_volume, ponded_intake, call.own, now, rates.rain, ponded, dt)
    taken, storm = min(taken, offered), ponded or rates.rain > bucket.top_ks

    water, inflow = store.water, 0.0 if storm and bucket.keeps_front else taken
    k, demand = conductivity(bucket, water), max(rates.evaporation - from_pond / dt, 0.0)
    lost = store.lost + (0.5 * k * dt if water > bucket.drainage_floor else 0.0)
    midway, change, before = water, 0.0, (0.0, 0.0)
    for _ in range(2):
        s = min(midway / bucket.capacity, 1.0)
        met = evapotranspiration(
            Moment(c, s, rates.rain, demand, rates.transpiration, lost, dt), call.own
        )
        losses = bounded_losses(bucket, water, k, inflow, (met[0], met[1] + rates.host_demand), dt)
        gone = losses.evaporation + losses.uptake + losses.drainage
        midway = max(water + 0.5 * (inflow - gone), 0.0)
        change, before = abs(met[0] - before[0]) + abs(met[1] - before[1]), met

    held = water + store.front
    overflow = min(max(held + taken - gone - bucket.capacity, 0.0), taken)
    gain = abs(taken - gone - overflow) / max(held, _NEARLY_EMPTY * bucket.capacity)
    change /= demand + rates.transpiration + 1e-300
    error_ratio = max(gain / _WATER_CHANGE, change / _DEMAND_CHANGE)
    if store.deficit and not flooded:
        rise = min(offered - taken + overflow, bucket.max_ponding) - store.pond
        error_ratio = max(error_ratio, abs(rise) / (_PULL_CHANGE * (store.drive + store.pond)))
    return Step(from_pond, taken, storm, losses, met[1], overflow, error_ratio)


@kernel
def _commit(call: Call, c: int, row: int, rates: Rates, dt: float, step: Step) -> None:
    bucket, store, losses = call.buckets[c], call.stores[row], step.losses
    if step.storm and bucket.keeps_front:
        store.front += step.taken
    else:
        store.water += step.taken
    store.water = max(store.water - (losses.evaporation + losses.uptake + losses.drainage), 0.0)
    if store.water + store.front >= bucket.capacity:
        store.water, store.front = store.water + store.front - step.overflow, 0.0
    store.lost = 0.0 if step.taken > 0.0 else store.lost + losses.evaporation + losses.drainage
    if store.deficit:
        store.infiltrated += step.taken - step.overflow
        store.hiatus = 0.0 if step.storm else store.hiatus + dt
        if store.hiatus >= bucket.recovery * (1.0 - 1e-12):
            close_storm(store)
    _book_surface(call, c, row, rates, dt, step)

    _, _, evaporation, drainage, uptake, _ = call.fluxes
    evaporation[row] += step.from_pond + losses.evaporation
    drainage[row] += losses.drainage
    if losses.uptake > 0.0:
        served = losses.uptake / (step.transpiration + rates.host_demand)  # [s]
        for layer in range(uptake.shape[1]):
            asked = step.transpiration * call.root_share[c, layer] + call.layer_demand[c, layer]
            uptake[row, layer] += served * asked


@kernel
def _book_surface(call: Call, c: int, row: int, rates: Rates, dt: float, step: Step) -> None:
    """What the soil did not take ponds or runs off, unless a flood makes up the difference."""
    infiltration, runoff, _, _, _, surface_inflow = call.fluxes
    store, entered = call.stores[row], step.taken - step.overflow + step.from_pond
    infiltration[row] += entered
    left = store.pond + rates.rain * dt - entered
    if rates.flood >= 0.0:
        surface_inflow[row] -= left
        store.pond = 0.0
        return
    left = left if left > 1e-15 * entered else 0.0  # rounding is no pond
    store.pond = min(left, call.buckets[c].max_ponding)
    runoff[row] += left - store.pond
