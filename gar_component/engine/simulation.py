"""A scheme with its clock and its balance, in metres and seconds. A failed call changes nothing."""

import math
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case
from gar_component.config.site import build_site, read_storm_duration
from gar_component.config.snow import read_snow
from gar_component.engine.forcing import Drivers, cut_storms, reach_soil
from gar_component.registry import find_scheme
from gar_component.support.compiling import entry_kernel
from gar_component.surface.snow import Snowpack, run_snow
from gar_interfaces import Array, Fluxes, Forcing, InputError, SchemeError, Site


@attrs.define(eq=False)
class Balance:
    """The water [m] that each column should hold, in three parts."""

    initial_water: Array
    net_inflow: Array
    added_water: Array


class Simulation:
    """What the component and the command line both drive."""

    def __init__(
        self, name: str, site: Site, storm_duration: Array | None, snow: Snowpack | None = None
    ) -> None:
        self.name, self.storm_duration, self.snow = name, storm_duration, snow
        self.first_site = self.site = site
        self.scheme = find_scheme(name)(site)
        self._cuts_storms = getattr(self.scheme, "cuts_storms", False)
        self.fluxes = self._no_fluxes()
        self.boundaries: dict[str, Array] = {}
        """Those that a host has set, as (columns,), by their names in `Forcing`."""
        self.balance = Balance(self.water(), np.zeros(site.columns), np.zeros(site.columns))

    @classmethod
    def of(cls, case: Case) -> "Simulation":
        """The start of a case."""
        find_scheme(case.scheme)  # a wrong name would else be blamed on what the scheme refuses
        return cls(case.scheme, build_site(case), read_storm_duration(case), read_snow(case))

    def step(self, drivers: Drivers) -> tuple[Forcing, Array]:
        """Pass the drivers through the surface and the soil, and book the water.

        Returns what the soil got, and the part of that supply which came evenly.
        """
        rates, snow = drivers.rates, self.snow
        if snow is not None:
            if "air_temperature" not in rates:
                raise InputError("air_temperature is not set; set it, as the case has [snow].")
            rates, snow = run_snow(snow, rates, drivers.spans())
        forcing = reach_soil(drivers, rates, **self.boundaries)
        self.advance(forcing, snow)
        return forcing, rates["irrigation"]

    def advance(self, forcing: Forcing, snow: Snowpack | None = None) -> None:
        """Run the steps of `forcing`; `fluxes` then holds their totals.

        `snow` is the pack after these steps, whose melt is in the forcing's supply.
        """
        fluxes, saved = self._no_fluxes(), self._save()
        try:
            self.scheme.advance(forcing if self._cuts_storms else cut_storms(forcing), fluxes)
            net_inflow = np.vecdot(forcing.supply, forcing.duration)
            totals = (fluxes.infiltration, fluxes.runoff, fluxes.evaporation, fluxes.drainage)
            faulty = _book(
                net_inflow, self.balance.net_inflow, *totals, fluxes.uptake, fluxes.surface_inflow
            )
            if faulty >= 0:
                raise SchemeError(
                    f'scheme "{self.name}" gave a flux that is not finite in column '
                    f"{faulty}; the step was undone. Report it to the scheme's authors."
                )
        except BaseException:  # an interrupt, too, must not leave half a step behind
            self._restore(saved)
            raise
        if snow is not None:
            self.snow, net_inflow = snow, net_inflow + (snow.fallen - snow.melted)
        self.fluxes, self.balance.net_inflow = fluxes, net_inflow

    def overwrite(self, water_content: Array, kept: NDArray[np.bool_]) -> None:
        """Replace the profile but for the `kept` columns, and book the water that this adds."""
        before, saved, rows = self.water(), self._save(), self._rows(kept) if kept.any() else {}
        try:
            # The kept columns get a profile that the scheme is known to take, and then their own.
            stand_in = self.site.initial_water_content
            self.scheme.set_water_content(np.where(kept[:, None], stand_in, water_content))
            for name, values in rows.items():
                self.scheme.state[name][kept] = values
            self.balance.added_water += self.water() - before
        except BaseException:
            self._restore(saved)
            raise

    def steer(self, site: Site) -> None:
        """Go on with a site that differs as `Scheme` allows."""
        scheme: Any = self.scheme
        if not hasattr(scheme, "steer"):
            raise InputError(
                f'scheme "{self.name}" cannot change its roots, bounds or Ks during a run; give '
                'them in the case, or use scheme "gar".'
            )
        saved = self._save()
        try:
            scheme.steer(site)
        except BaseException:
            scheme.steer(self.site)
            self._restore(saved)
            raise
        self.site = site

    def balance_error(self) -> Array:
        """The water held now, from the state, less what the start and the fluxes account for."""
        balance = self.balance
        return self.water() - balance.initial_water - balance.net_inflow - balance.added_water

    def water(self) -> Array:
        """Water in the soil and on it, snow included."""
        liquid = self.scheme.storage() + self.scheme.ponded_depth()
        return liquid if self.snow is None else liquid + self.snow.depth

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

    def _rows(self, columns: NDArray[np.bool_]) -> dict[str, NDArray[Any]]:
        state = self.scheme.state
        if any(array.shape[:1] != columns.shape for array in state.values()):
            raise InputError(
                f'water_content is masked, but scheme "{self.name}" does not keep its state by '
                "column; give a value for every column."
            )
        return {name: array[columns] for name, array in state.items()}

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
