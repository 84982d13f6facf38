"""Steps of the forcing gathered into spells of steady rates, which can be crossed in few steps."""

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Budget
from gar_interfaces import Array

LONGEST_MEAN = 4 * 3600.0
"""[s] Demand is averaged over no longer. Spread over the night, it would evaporate too much."""


@kernel
def next_spell(steps: Array, first: int, budget: Budget) -> tuple[int, float]:
    """Set the rates of the spell that starts at step `first`; return its end and duration [s].

    Its steps have one supply. They have one demand too, or else are short and share their mean.
    """
    supply, evaporation, transpiration = steps[first, 1], steps[first, 2], steps[first, 3]
    stop, steady = first, True
    duration = extra_evaporation = extra_transpiration = 0.0
    while stop < len(steps) and steps[stop, 1] == supply:
        dt = steps[stop, 0]
        steady &= steps[stop, 2] == evaporation and steps[stop, 3] == transpiration
        if not steady and duration + dt > LONGEST_MEAN:
            break
        extra_evaporation += dt * (steps[stop, 2] - evaporation)
        extra_transpiration += dt * (steps[stop, 3] - transpiration)
        stop, duration = stop + 1, duration + dt
    per_duration = 1.0 / (duration + 1e-300)
    budget.supply = supply
    budget.evaporation_demand = max(evaporation + extra_evaporation * per_duration, 0.0)
    budget.transpiration_demand = max(transpiration + extra_transpiration * per_duration, 0.0)
    return max(stop, first + 1), duration
