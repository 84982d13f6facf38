"""The surface's book-keeping: pond, runoff, evaporation and infiltration."""

from gar_component.schemes.gar.records import Column, Ledger
from gar_component.support.compiling import kernel


@kernel
def return_to_surface(column: Column, ledger: Ledger, water: float) -> None:
    """Take back infiltration [m] for which the soil proved to have no room."""
    column.pond += water
    ledger.infiltration -= water
    spill(column, ledger)


@kernel
def spill(column: Column, ledger: Ledger) -> None:
    """Water ponded deeper than the surface can hold runs off."""
    if column.pond > column.max_ponding:
        ledger.runoff += column.pond - column.max_ponding
        column.pond = column.max_ponding


@kernel
def book_surface(column: Column, ledger: Ledger, entered: float, dt: float) -> None:
    """Evaporation takes what the soil did not, up to its demand; the rest ponds."""
    left = max(column.pond + ledger.supply * dt - entered, 0.0)
    evaporated = min(left, ledger.evaporation_demand * dt)
    column.pond = left - evaporated if left - evaporated > 1e-17 else 0.0  # rounding is no pond
    ledger.evaporation += evaporated
    ledger.infiltration += entered + evaporated
    spill(column, ledger)
