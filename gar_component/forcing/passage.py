"""A leg's weather on its way through the processes to the soil: what a scheme's kernels call."""

from gar_component.forcing.exchange import Exchange
from gar_component.forcing.legs import (
    BEGAN,
    CLOSES,
    DURATION,
    EVAPORATION,
    INPUTS,
    IRRIGATION,
    OPENS,
    RAIN,
    SPARED,
    TIMES,
    TRANSPIRATION,
    Legs,
    first_step,
    own,
)
from gar_component.forcing.timing import as_burst, cut_step, cuts_dry_steps, leave_whole
from gar_component.support.compiling import call, driver_kernel, kernel, leading_record
from gar_interfaces import Array

Rates = tuple[float, float, float, float]
"""Rain in storms, steady supply, and the two demands [m/s]."""

_exchange_in = leading_record(Exchange)


@kernel
def open_leg(legs: Legs, column: int, leg: int, cut: Array) -> int:
    """Write a leg as rows of (duration, supply, evaporation and transpiration demanded).

    Returns their number. A step stays whole if no storm reaches the soil in it.
    """
    count, steps, always = 0, own(legs.steps, column), cuts_dry_steps(legs)
    for i in range(first_step(legs, leg), legs.ends[leg, 0]):
        pieces, duration = cut[count:], steps[i, DURATION]
        made = leave_whole(duration, pieces)
        if duration > 0.0 and (always or steps[i, RAIN] > 0.0):
            made = cut_step(legs, column, i, pieces)
        rates = reach_soil(legs, column, leg, i, pieces[:made])
        if not (always or rates[0] > 0.0):
            made = leave_whole(duration, pieces)
        apply_rates(rates, pieces[:made])
        count += meet_ground(legs, column, leg, pieces[: made + legs.calls.cuts], made)
    return count


@kernel
def apply_rates(rates: Rates, cut: Array) -> None:
    """Turn the multiples of `timing` into rates."""
    rain, steady, evaporation, transpiration = rates
    for piece in cut:
        wet, lit = piece[1], piece[2]
        piece[1], piece[2], piece[3] = steady + rain * wet, evaporation * lit, transpiration * lit


@kernel
def meet_ground(legs: Legs, column: int, leg: int, cut: Array, count: int) -> int:
    """Run the kernels that take each of `count` steady pieces by itself. Returns their new count.

    A kernel may change the supply, and shorten `dt`. The rest is then a piece of its own.
    """
    calls, booked = legs.calls, legs.ledger[legs.ends[leg, 1], column]
    for places in calls.kernels[calls.during : calls.after]:
        row = calls.memory[column]
        exchange = _exchange_in(row)
        step, time = (exchange.began, exchange.dt, exchange.evaporation, exchange.irrigation), 0.0
        for k in range(len(cut)):
            piece = cut[k]
            if k < count and piece[0] > 0.0:
                exchange.dt, exchange.supply, exchange.evaporation = piece[0], piece[1], piece[2]
                exchange.began, exchange.irrigation = step[0] + time, 0.0
                call(places[0], row, places[1:])
                if exchange.dt < piece[0] and count < len(cut):
                    count = _split(cut, k, count, exchange.dt)
                piece[1], time = exchange.supply + exchange.irrigation, time + piece[0]
                booked[IRRIGATION] += exchange.irrigation * piece[0]
        exchange.began, exchange.dt, exchange.evaporation, exchange.irrigation = step
    return count


@kernel
def _split(cut: Array, k: int, count: int, duration: float) -> int:
    """End piece `k` of `count` after a `duration` [s], and return the new count."""
    for later in range(count, k, -1):
        for term in range(cut.shape[1]):
            cut[later, term] = cut[later - 1, term]
    cut[k, 0], cut[k + 1, 0] = duration, cut[k, 0] - duration
    return count + 1


@kernel
def reach_soil(legs: Legs, column: int, leg: int, i: int, cut: Array) -> Rates:
    """Run the processes on step `i`, which lies as in `cut`, and book what the weather gave."""
    step, calls, interval = own(legs.steps, column)[i], legs.calls, legs.ends[leg, 1]
    rates = step[RAIN], step[IRRIGATION], step[EVAPORATION], step[TRANSPIRATION]
    if i == first_step(legs, leg) and (leg == 0 or legs.ends[leg - 1, 1] != interval):
        for k in range(calls.fluxes_at, calls.state_at):
            calls.memory[column, k] = 0.0
    if not step[DURATION] > 0.0:
        return 0.0, rates[1], rates[2], rates[3]
    dt = rain_time = demand_time = step[DURATION]
    if legs.windowed:
        dt, rain_time, demand_time = step[CLOSES] - step[OPENS], 0.0, 0.0
        for piece in cut:
            rain_time += piece[0] * piece[1]
            demand_time += piece[0] * piece[2]
    irrigation = step[IRRIGATION]
    if len(calls.kernels):
        row = calls.memory[column]
        exchange = _offer(legs, column, i)
        exchange.dt, exchange.rain_time, exchange.demand_time = dt, rain_time, demand_time
        for places in calls.kernels[: calls.during]:
            call(places[0], row, places[1:])
        irrigation, rain_time = exchange.irrigation, exchange.rain_time
        steady = irrigation + exchange.drip
        rates = exchange.rain, steady, exchange.evaporation, exchange.transpiration
    booked = legs.ledger[interval, column]
    booked[RAIN] += step[RAIN] * rain_time
    booked[IRRIGATION] += irrigation * dt
    booked[EVAPORATION] += step[EVAPORATION] * demand_time
    booked[TRANSPIRATION] += step[TRANSPIRATION] * demand_time
    booked[SPARED] += (step[TRANSPIRATION] - rates[3]) * demand_time
    return rates


@kernel
def _offer(legs: Legs, column: int, i: int) -> Exchange:
    """Put a step's weather where the processes find it."""
    step, row = own(legs.steps, column)[i], legs.calls.memory[column]
    for k in range(len(step) - INPUTS - TIMES):
        row[legs.calls.inputs_at + k] = step[INPUTS + k]
    exchange = _exchange_in(row)
    exchange.began, exchange.drip = step[BEGAN] + step[OPENS], 0.0
    exchange.rain, exchange.irrigation, exchange.offset = step[RAIN], step[IRRIGATION], step[OPENS]
    exchange.evaporation, exchange.transpiration = step[EVAPORATION], step[TRANSPIRATION]
    storms, period, start, duration = 1, step[DURATION], 0.0, step[DURATION]
    if legs.storms and step[RAIN] > 0.0:
        storms, (period, start, duration) = legs.storms, as_burst(own(own(legs.pieces, column), i))
    exchange.storms, exchange.period = storms, period
    exchange.burst_start, exchange.burst_duration = start - step[OPENS], duration
    return exchange


@kernel
def watchers(legs: Legs, leg: int) -> int:
    """How many processes must be shown the soil at the end of a leg."""
    calls = legs.calls
    return len(calls.bands) if leg + 1 < len(legs.ends) or calls.after < len(calls.kernels) else 0


@driver_kernel
def watched_bands(legs: Legs, column: int, k: int) -> tuple[Array, Array]:
    """The depths [m] between which a watcher wants the mean θ, and the place for that."""
    row, bands = legs.calls.memory[column], legs.calls.bands[k]
    return row[bands[0] : bands[0] + bands[2] + 1], row[bands[1] : bands[1] + bands[2]]


@kernel
def close_leg(legs: Legs, column: int, leg: int, pond: float) -> None:
    """Run the kernels that follow the soil's step, and keep the processes' history."""
    calls = legs.calls
    if len(calls.kernels):
        row = calls.memory[column]
        _exchange_in(row).pond = pond
        if own(legs.steps, column)[first_step(legs, leg), DURATION] > 0.0:
            for places in calls.kernels[calls.after :]:
                call(places[0], row, places[1:])
        if len(calls.history):
            kept = calls.history[legs.ends[leg, 1], column]
            for k in range(len(kept)):
                kept[k] = row[calls.fluxes_at + k]
