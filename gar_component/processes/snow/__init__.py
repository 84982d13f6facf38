"""A degree-day snowpack."""

from collections.abc import Collection
from typing import Any, ClassVar

import attrs

from gar_component.processes.process import Clock, Process, Value, Values, key, read_keys
from gar_component.processes.snow import kernel
from gar_component.weather.record import mean_temperature, temperature_series
from gar_interfaces import Array, Role, Site, Variable

_THRESHOLD = ("degC", -10.0, 10.0, "a temperature from -10 to 10 degC")


@attrs.frozen(kw_only=True, eq=False)
class Snow:
    """A degree-day snowpack. An empty table turns it on."""

    snow_temperature: Value = key("1 degC", *_THRESHOLD)
    """Precipitation is snow at this temperature and below."""
    melt_temperature: Value = key("0 degC", *_THRESHOLD)
    """Snow melts above this temperature."""
    melt_factor: Value = key("3 mm/day/K", "m/s/K", 0.0, 0.1 / 86400.0, "0 to 100 mm/day/K")
    """The rate of melt for each degree above `melt_temperature`."""
    initial: Value = key("0 mm", "m", 0.0, 100.0, "a depth of water from 0 to 100 m")
    """Water held as snow at the start."""


_VARIABLES = (
    Variable(
        name="air_temperature",
        role=Role.INPUT,
        units="degC",
        standard_name="land_surface_air__temperature",
        limits=(-100.0, 70.0),
        doc="Mean air temperature of the step. A case with `[snow]` needs it, and no other "
        "accepts it.",
    ),
    Variable(
        name="snow",
        units="m",
        standard_name="snowpack__liquid-equivalent_depth",
        long_name="water held as snow",
        cf_name="lwe_thickness_of_surface_snow_amount",
        doc="Water held as snow; zero without `[snow]`.",
    ),
    Variable(
        name="snowmelt",
        units="m",
        standard_name="snowpack_meltwater__time_integral_of_volume_flux",
        doc="Water that melted from the snowpack in the last step.",
    ),
)


class Snowpack(Process):
    name, Table, variables, before = "snow", Snow, _VARIABLES, kernel.before
    stores = piles = ("snow",)
    results, leads = ("snowmelt", "snow"), True
    renamed: ClassVar = {"depth": "snow", "melted": "snowmelt"}

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        values = read_keys(case, self.name)
        return {"snow": values.pop("initial")} | values

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        return temperature_series(named, offered)

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        temperature = mean_temperature(series)
        return {} if temperature is None else {"air_temperature": temperature}
