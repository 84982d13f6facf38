"""Water on its way to the soil: irrigation joins it, and snow, canopy and litter hold it back."""

from collections.abc import Mapping
from typing import Any

from gar_component.engine.forcing import Drivers
from gar_component.engine.profile import Zone
from gar_component.surface.interception import Canopy, Interceptor, run_canopy, run_litter
from gar_component.surface.irrigation import Irrigator, call_for_water, run_irrigation
from gar_component.surface.snow import Snowpack, run_snow
from gar_component.surface.store import Store
from gar_component.weather.record import Stops
from gar_interfaces import Array, InputError

Stores = dict[str, Any]
"""Those that a case has, by the names of their tables."""

STORES: dict[str, type[Store]] = {
    "snow": Snowpack,
    "canopy": Canopy,
    "litter": Interceptor,
    "irrigation": Irrigator,
}
NEEDS = {"air_temperature": "snow", "leaf_area_index": "canopy", "litter_cover": "litter"}
"""The inputs that only one table takes, and needs."""


def pass_surface(
    stores: Stores, drivers: Drivers, rates: Mapping[str, Array], stops: Stops | None
) -> tuple[Mapping[str, Array], Stores]:
    """The `rates` that reach the soil, and the stores after the drivers' steps."""
    for name, table in NEEDS.items():
        if table in stores and name not in rates:
            raise InputError(f"{name} is not set; set it, as the case has [{table}].")
    stores, spans = dict(stores), drivers.spans()
    if "irrigation" in stores:
        rate, stores["irrigation"] = run_irrigation(
            stores["irrigation"], drivers.opens(), spans, stops
        )
        rates = {**rates, "irrigation": rates["irrigation"] + rate}
    if "snow" in stores:
        rates, stores["snow"] = run_snow(stores["snow"], rates, spans, stops)
    if "canopy" in stores or "litter" in stores:
        timing = drivers.timing()
        if "canopy" in stores:
            rates, stores["canopy"] = run_canopy(stores["canopy"], rates, timing, stops)
        if "litter" in stores:
            rates, stores["litter"] = run_litter(stores["litter"], rates, timing, stops)
    return rates, stores


def watch_zone(stores: Stores, zone: Zone, scheme: Any) -> Stores:
    """Let automatic irrigation see the zone's water. A pond is water on its way in."""
    water = scheme.mean_water_content(zone.edges)[:, 0] * zone.edges[:, 1] + scheme.ponded_depth()
    deficit = zone.at_field_capacity - water
    return stores | {"irrigation": call_for_water(stores["irrigation"], deficit, zone.available)}
