"""A scheme with its clock and its balance, in metres and seconds. A failed call changes nothing."""

import math

import numpy as np

from gar_component.config.sections import Case
from gar_component.config.site import build_site, read_storm_duration
from gar_component.kernels import entry_kernel
from gar_component.registry import find_scheme
from gar_component.weather.forcing import cut_storms
from gar_interfaces import Array, Fluxes, Forcing, SchemeError


class Simulation:
    """What the component and the command line both drive."""

    def __init__(self, case: Case) -> None:
        factory = find_scheme(case.scheme)
        self.name = case.scheme
        self.site = build_site(case)
        self.storm_duration = read_storm_duration(case)
        self.scheme = factory(self.site)
        self._cuts_storms = getattr(self.scheme, "cuts_storms", False)
        self.fluxes = self._no_fluxes()
        self.boundaries: dict[str, Array] = {}
        """Those that a host has set, as (columns,), by their names in `Forcing`."""
        self.added_water = np.zeros(self.site.columns)
        self._net_inflow = np.zeros(self.site.columns)
        self._initial_water = self.water()

    def advance(self, forcing: Forcing) -> None:
        """Run the steps of `forcing`; `fluxes` then holds their totals."""
        fluxes, saved = self._no_fluxes(), self._save()
        try:
            self.scheme.advance(forcing if self._cuts_storms else cut_storms(forcing), fluxes)
            net_inflow = np.vecdot(forcing.supply, forcing.duration)
            totals = (fluxes.infiltration, fluxes.runoff, fluxes.evaporation, fluxes.drainage)
            faulty = _book(
                net_inflow, self._net_inflow, *totals, fluxes.uptake, fluxes.surface_inflow
            )
            if faulty >= 0:
                raise SchemeError(
                    f'scheme "{self.name}" gave a flux that is not finite in column '
                    f"{faulty}; the step was undone. Report it to the scheme's authors."
                )
        except BaseException:  # an interrupt, too, must not leave half a step behind
            self._restore(saved)
            raise
        self.fluxes, self._net_inflow = fluxes, net_inflow

    def overwrite(self, water_content: Array) -> None:
        """Replace the profile, and book the water that this adds."""
        before, saved = self.water(), self._save()
        try:
            self.scheme.set_water_content(water_content)
            self.added_water += self.water() - before
        except BaseException:
            self._restore(saved)
            raise

    def balance_error(self) -> Array:
        """The water held now, from the state, less what the start and the fluxes account for."""
        return self.water() - self._initial_water - self._net_inflow - self.added_water

    def water(self) -> Array:
        """Water in the soil and on it."""
        return self.scheme.storage() + self.scheme.ponded_depth()

    def _no_fluxes(self) -> Fluxes:
        columns = self.site.columns
        return Fluxes(
            infiltration=np.zeros(columns),
            runoff=np.zeros(columns),
            evaporation=np.zeros(columns),
            drainage=np.zeros(columns),
            uptake=np.zeros(self.site.thickness.shape),
            surface_inflow=np.zeros(columns),
        )

    def _save(self) -> dict[str, bytes]:
        return {name: array.tobytes() for name, array in self.scheme.state.items()}

    def _restore(self, saved: dict[str, bytes]) -> None:
        for name, array in self.scheme.state.items():
            array[...] = np.frombuffer(saved[name], array.dtype).reshape(array.shape)


@entry_kernel
def _book(
    inflow: Array,
    earlier: Array,
    infiltration: Array,
    runoff: Array,
    evaporation: Array,
    drainage: Array,
    uptake: Array,
    surface_inflow: Array,
) -> int:
    """Take the net losses from the supply in `inflow`, and add the `earlier` net inflow.

    Returns the first column with a flux that is not finite, or −1.
    """
    for c in range(len(inflow)):
        lost = runoff[c] + evaporation[c] + drainage[c] - surface_inflow[c]
        for layer in range(uptake.shape[1]):
            lost += uptake[c, layer]
        if not math.isfinite(lost + infiltration[c]):
            return c
        inflow[c] = earlier[c] + (inflow[c] - lost)
    return -1
