"""The published method through time: storms, hiatuses, a second front, and merging."""

from collections.abc import Sequence

from gar_component.kernels import entry_kernel, kernel, record_dtype
from gar_component.schemes.classic.equations import (
    Soil,
    capacity,
    ponded_intake,
    redistribution_rate,
    theta_before_ponding,
    time_to_ponding,
)
from gar_component.schemes.storms import PackedRates, cut_steps, room_for_steps
from gar_interfaces import Array

_MIN_STEP = 0.05  # [s]
_STEP_SHARE = 0.02  # by which a step may change a front's volume or its jump in θ
_LEAST_JUMP = 1e-6  # keeps the depth of a fading front finite


class Profile:
    """Up to two rectangles of water on the initial θ. A front with no volume does not exist."""

    theta_i: float
    first_volume: float  # F1
    first_theta: float  # θ1
    second_volume: float  # F' = F − F1
    second_theta: float
    redistributing: bool  # the first front has seen a hiatus, so a storm starts a second
    pond: float


PROFILE = record_dtype(Profile)


@entry_kernel
def advance_columns(
    first: int,
    stop: int,
    soils: Sequence[Soil],
    profiles: Sequence[Profile],
    rates: PackedRates,
    infiltration: Array,
    runoff: Array,
) -> None:
    """Run columns `first` to `stop` through `rates`."""
    cut = room_for_steps(rates)
    for c in range(first, stop):
        soil, profile = soils[c], profiles[c]
        for step in cut[: cut_steps(rates, c, cut)]:
            remaining, rain = step[0], step[1]
            for _ in range(int(remaining / _MIN_STEP) + 2):
                if remaining <= 0.0:
                    break
                if rain > soil.ks or profile.pond > 0.0:
                    dt, taken = _storm_step(soil, profile, rain, remaining)
                else:
                    dt = _hiatus_step(soil, profile, rain, remaining)
                    taken = rain * dt
                infiltration[c] += taken
                runoff[c] += max(profile.pond - soil.max_ponding, 0.0)
                profile.pond = min(profile.pond, soil.max_ponding)
                remaining -= dt


@kernel
def _storm_step(soil: Soil, profile: Profile, rain: float, longest: float) -> tuple[float, float]:
    """Green-Ampt on the youngest front. Returns the time taken and the water taken in."""
    second = profile.redistributing
    ahead = profile.first_theta if second else profile.theta_i
    volume = profile.second_volume if second else profile.first_volume

    # Short steps are needed only while θ1 falls beneath a second front, or a pond drains.
    dt = longest
    if second or profile.pond > 0.0:
        rate = capacity(soil, soil.theta_s - ahead, volume)
        rate = rate if profile.pond > 0.0 else min(rate, rain)
        dt = _STEP_SHARE * max(volume, 1e-4) / rate
        if profile.pond > 0.0 and rate > rain:
            dt = min(dt, profile.pond / (rate - rain))
        dt = min(max(dt, _MIN_STEP), longest)
    if second:
        _redistribute(soil, profile, 0.0, dt)
        ahead = 0.5 * (ahead + profile.first_theta)

    deficit = soil.theta_s - ahead
    dry_time = 0.0 if profile.pond > 0.0 else min(time_to_ponding(soil, deficit, volume, rain), dt)
    offered = profile.pond + rain * dt
    taken = rain * dry_time
    taken = min(taken + ponded_intake(soil, deficit, volume + taken, dt - dry_time), offered)
    profile.pond = offered - taken
    theta = soil.theta_s
    if dry_time == dt:
        theta = theta_before_ponding(soil, ahead, volume + taken, rain)

    if not second:
        profile.first_volume += taken
        profile.first_theta = max(theta, _driest(soil, profile))
        return dt, taken
    profile.second_volume += taken
    profile.second_theta = max(theta, profile.first_theta)
    first_depth = profile.first_volume / (profile.first_theta - profile.theta_i)
    if profile.second_volume >= first_depth * (profile.second_theta - profile.first_theta):
        _merge(profile)
    return dt, taken


@kernel
def _hiatus_step(soil: Soil, profile: Profile, rain: float, longest: float) -> float:
    """Redistribution, with all the rain going in. Returns the time taken."""
    if profile.second_volume > 0.0:
        _merge(profile)
    volume, theta = profile.first_volume, profile.first_theta
    if volume == 0.0 and rain == 0.0:
        return longest
    dt = longest if rain == 0.0 else _STEP_SHARE * max(volume, 1e-6) / rain
    if volume > 0.0:
        rate = redistribution_rate(soil, profile.theta_i, theta, volume, rain)
        if rate > 0.0 or theta > _driest(soil, profile):
            dt = min(dt, _STEP_SHARE * (theta - profile.theta_i) / (abs(rate) + 1e-300))
    dt = min(max(dt, _MIN_STEP), longest)
    _redistribute(soil, profile, rain, dt)
    profile.redistributing = True
    return dt


@kernel
def _merge(profile: Profile) -> None:
    """One front that holds the water of both, as wet as the second; eq. 11."""
    profile.first_volume += profile.second_volume
    profile.first_theta = profile.second_theta
    profile.second_volume = 0.0
    profile.redistributing = False


@kernel
def _driest(soil: Soil, profile: Profile) -> float:
    return min(max(soil.bound, profile.theta_i + _LEAST_JUMP), soil.theta_s)


@kernel
def _redistribute(soil: Soil, profile: Profile, rain: float, dt: float) -> None:
    """Advance eq. 7 on the first front: one implicit step and two halves, extrapolated."""
    theta, end = profile.first_theta, profile.first_volume + rain * dt
    whole = _implicit_step(soil, profile, theta, end, rain, dt)
    half = _implicit_step(soil, profile, theta, end - rain * dt / 2, rain, dt / 2)
    halves = _implicit_step(soil, profile, half, end, rain, dt / 2)
    profile.first_theta = min(max(2.0 * halves - whole, _driest(soil, profile)), soil.theta_s)
    profile.first_volume = end


@kernel
def _implicit_step(
    soil: Soil, profile: Profile, theta: float, volume: float, rain: float, dt: float
) -> float:
    """θo after a backward Euler step, by bisection: eq. 7 is stiff while the front is shallow."""
    dry, wet = _driest(soil, profile), soil.theta_s
    for _ in range(40):
        trial = 0.5 * (dry + wet)
        if trial - theta > dt * redistribution_rate(soil, profile.theta_i, trial, volume, rain):
            wet = trial
        else:
            dry = trial
    return dry
