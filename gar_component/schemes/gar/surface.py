"""The surface's book-keeping: pond, runoff, evaporation and infiltration."""

from gar_component.kernels import kernel
from gar_component.schemes.gar.records import Budget, Column


@kernel
def return_to_surface(column: Column, budget: Budget, water: float) -> None:
    """Take back infiltration [m] for which the soil proved to have no room."""
    column.pond += water
    budget.infiltration -= water
    spill(column, budget)


@kernel
def spill(column: Column, budget: Budget) -> None:
    """Water ponded deeper than the surface can hold runs off."""
    if column.pond > column.max_ponding:
        budget.runoff += column.pond - column.max_ponding
        column.pond = column.max_ponding


@kernel
def book_surface(column: Column, budget: Budget, entered: float, dt: float) -> None:
    """Evaporation takes what the soil did not, up to its demand; the rest ponds."""
    left = max(column.pond + budget.supply * dt - entered, 0.0)
    evaporated = min(left, budget.evaporation_demand * dt)
    column.pond = left - evaporated if left - evaporated > 1e-17 else 0.0  # rounding is no pond
    budget.evaporation += evaporated
    budget.infiltration += entered + evaporated
    spill(column, budget)
