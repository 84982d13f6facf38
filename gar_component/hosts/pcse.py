"""WOFOST, as PCSE has it, with the component as its water balance. PCSE counts in cm and days."""

import copy
import datetime
import logging
import warnings
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from gar_component.component import SoilWaterComponent
from gar_component.config import Case
from gar_component.config.load import CaseSource, load_case, path_of, spins_up_on_file
from gar_component.hosts.root_zone import rooted_thickness, start_soil, thinly_layered
from gar_component.processes import takes
from gar_component.support.checks import located, require
from gar_component.support.units import quantity
from gar_interfaces import Array

try:
    from pcse import exceptions, signals
    from pcse.base import RatesTemplate, SimulationObject, StatesTemplate
    from pcse.crop.wofost72 import Wofost72
    from pcse.decorators import prepare_rates, prepare_states
    from pcse.engine import Engine
    from pcse.traitlets import Float, Instance, Int
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(f"{error}; install gar-component with its extra [pcse].") from error

__all__ = ["wofost"]

_GIVEN = "GAR_COMPONENT"  # the parameter under which the case and the weather travel
_ASKED = "GAR_COMPONENT_ASKED"  # the signal by which the crop asks for the day's water
_FALLOW_DEPTH = 10.0  # [cm] of the root zone while there is no crop, as in PCSE's own balance
_LIMITS = {"SMW": "wilting_point", "SMFCF": "field_capacity", "SM0": "saturated_water_content"}
_TOTALS = {
    "TOTINF": "infiltration",
    "TSR": "runoff",
    "EVST": "evaporation",
    "WTRAT": "transpiration",
    "LOSST": "drainage",
    "EVINT": "interception",
    "TOTSIN": "surface_inflow",
    "TOTIRR": "applied_irrigation",
}
_STORES = {"WWLOW": "storage", "SS": "ponded_depth", "SWE": "snow", "WINT": "intercepted_water"}


def wofost(
    parameters: Any, weather: Any, agromanagement: Any, case: CaseSource, **options: Any
) -> Any:
    """Build a WOFOST 7.2 crop model whose soil water comes from this component.

    Use it in place of PCSE's `Wofost72_WLP_CWB`. It needs the package's extra `pcse`.

    WOFOST gives the weather, the date, the demand, the leaf area, its shade and the roots. The case
    gives the rest: the soil, storms, snow, interception and litter. Its `[irrigation]` is applied
    beside PCSE's irrigation events. A spin-up runs on the case's weather file, with the case's
    roots and demand, or if there is no file, on a year of `weather` as bare fallow.

    Args:
        parameters: PCSE's `ParameterProvider`. It is copied, and the copy gets `SMW`, `SMFCF` and
            `SM0` from the case's soil.
        weather: PCSE's weather data provider.
        agromanagement: PCSE's agromanagement.
        case: A case of one column, such as `gar init` writes.
        **options: Passed on to PCSE's `Engine`, like `output_vars`.

    Returns:
        A PCSE `Engine`, ready for `run_till_terminate`.

    Raises:
        InputError: The case cannot be used, or has several columns or `[[plants]]`.
    """
    parameters = copy.deepcopy(parameters)
    parameters.set_override(_GIVEN, (case, weather), check=False)
    config = Path(__file__).resolve().with_name("wofost72.conf")
    return Engine(parameters, weather, agromanagement, config=config, **options)


def _start(case: Case, weather: Any, day: datetime.date) -> SoilWaterComponent:
    """The soil on the first `day` of the run."""
    require(case.columns == 1, "columns", case.columns, "give 1, as WOFOST grows one plot")
    case = thinly_layered(case)
    if case.irrigation is not None:
        case = attrs.evolve(case, irrigation=attrs.evolve(case.irrigation, start=day))
    case = attrs.evolve(case, initial=attrs.evolve(case.initial, date=day))
    if not case.initial.spin_up or spins_up_on_file(case):
        return start_soil(case, "WOFOST")
    soil = start_soil(case | {"initial": attrs.evolve(case.initial, spin_up=False)}, "WOFOST")
    for first in (-365, 0):  # either year ends in the season in which the run begins
        try:
            days = [weather(day + datetime.timedelta(first + i)) for i in range(365)]
        except exceptions.WeatherDataProviderError:
            continue
        rates = quantity(np.array([(each.RAIN, each.ES0) for each in days]).T, "cm/day")
        series = {"precipitation": rates[0], "potential_evaporation": rates[1]}
        if takes(case, "air_temperature"):
            series["air_temperature"] = quantity(np.array([*map(_temperature, days)]), "degC")
        if takes(case, "leaf_area_index"):
            soil.set_value("leaf_area_index", 0.0)
        report = soil.spin_up("1 day", **series)
        logging.getLogger("gar_component.hosts").info("%s, as fallow in WOFOST's weather", report)
        return soil
    warnings.warn(
        "initial.spin_up is true, but the run starts from the first guess, as WOFOST's weather "
        f"lacks a whole year before or from {day}; give it one, or add [forcing] to the case.",
        stacklevel=2,
    )
    return soil


def _temperature(drv: Any) -> float:
    """The day's mean [°C], as PCSE's engine takes it."""
    return float(getattr(drv, "TEMP", (drv.TMIN + drv.TMAX) / 2.0))


class _Transpiration(SimulationObject):
    """WOFOST's own, after which the soil runs its day and cuts the rates to what it gave."""

    demand = Instance(SimulationObject)

    def initialize(self, day: datetime.date, kiosk: Any, demand: Any) -> None:
        self.demand = demand

    def __call__(self, day: datetime.date, drv: Any) -> None:
        self.demand(day, drv)
        rates = getattr(self.demand, "etmodule", self.demand).rates  # PCSE may wrap it too
        self._send_signal(signal=_ASKED, day=day, drv=drv, rates=rates)


class _Crop(Wofost72):
    """It grows only on water that the soil has given."""

    def initialize(self, day: datetime.date, kiosk: Any, *arguments: Any) -> None:
        super().initialize(day, kiosk, *arguments)
        self.evtra: Any = _Transpiration(day, kiosk, self.evtra)


class _WaterBalance(SimulationObject):
    """The component runs a day with PCSE's rates, and the crop sees its state after `integrate`."""

    class StateVariables(StatesTemplate):
        THETA = Float()  # the root zone's mean
        SM = Float()  # the same, on the scale of the crop's SMW, SMFCF and SM0
        DSOS = Int()  # days of too little air
        WWLOW, SS = Float(), Float()  # water in the profile, and on it
        SWE, WINT = Float(), Float()  # water in snow, and on leaves and litter
        RAINT, TOTIRR, TOTINF, TSR = Float(), Float(), Float(), Float()
        EVST, WTRAT, LOSST, EVINT, TOTSIN = Float(), Float(), Float(), Float(), Float()
        WBALTT = Float()  # what these totals leave unexplained

    class RateVariables(RatesTemplate):
        EVS = Float()

    def initialize(self, day: datetime.date, kiosk: Any, parvalues: Any) -> None:
        source, weather = parvalues[_GIVEN]
        with located(path_of(source)):
            self._case = load_case(source)
            self._soil = _start(self._case, weather, day)
            self._limits = np.array([self._read(name, "1") for name in _LIMITS.values()])
            # The crop must wilt where the soil stops giving water, or it grows on none.
            self._limits[0] = np.maximum(self._limits[0], self._read("uptake_bound", "1"))
            wilting, capacity, full = self._limits
            self._limits[1] = np.where(wilting < capacity, capacity, 0.5 * (wilting + full))
            if (bound := self._case.bounds.uptake) is not None:
                require(wilting < full, "bounds.uptake", bound, "give one drier than saturation")
        self._parameters = parvalues
        self._thickness = self._read("layer_thickness", "cm")
        deepest = parvalues["RDMSOL"] if "RDMSOL" in parvalues else np.inf  # noqa: SIM401
        self._deepest = float(min(deepest, self._thickness.sum()))
        self._crop_limits = self._mean(self._limits, self._deepest)
        self._air = parvalues["CRAIRC"]
        self._irrigation, self._warn_of_both = 0.0, self._case.irrigation is not None
        self._today = dict.fromkeys(["RAINT", *_TOTALS], 0.0)
        self._inform_crops()

        start = self._water()
        self._initial_water = sum(start[name] for name in _STORES)
        self.states = self.StateVariables(
            kiosk, publish=["SM", "DSOS"], DSOS=0, WBALTT=0.0, **start, **self._today
        )
        self.rates = self.RateVariables(kiosk, publish="EVS")
        self._connect_signal(self._on_irrigate, signals.irrigate)
        self._connect_signal(self._on_asked, _ASKED)
        self._last_day: datetime.date | None = None

    @prepare_rates  # type: ignore[untyped-decorator]
    def calc_rates(self, day: datetime.date, drv: Any) -> None:
        if day != self._last_day:  # no crop has asked
            self._run_day(day, drv)
        self.rates.EVS = self._today["EVST"]

    def _on_asked(self, day: datetime.date, drv: Any, rates: Any) -> None:
        self._run_day(day, drv)
        if (given := self._today["WTRAT"]) < rates.TRA:
            met = given / rates.TRA
            rates.unlock()
            rates.TRA, rates.RFWS, rates.RFTRA = given, met * rates.RFWS, met * rates.RFTRA
            rates.lock()

    def _run_day(self, day: datetime.date, drv: Any) -> None:
        kiosk, soil = self.kiosk, self._soil
        transpiration, evaporation = (kiosk.TRA, kiosk.EVSMX) if "TRA" in kiosk else (0.0, drv.ES0)
        # TRA is already stressed, so it is taken from wherever the root zone has water.
        depth = self._root_depth()
        rooted = rooted_thickness(self._thickness, depth) / np.maximum(self._thickness, 1e-300)
        water = rooted * self._read("available_water", "cm")
        uptake = transpiration * water / max(water.sum(), 1e-300)

        if takes(self._case, "air_temperature"):
            soil.set_value("air_temperature", quantity(_temperature(drv), "degC"))
        if takes(self._case, "leaf_area_index"):
            soil.set_value("leaf_area_index", kiosk.LAI if "TRA" in kiosk else 0.0)
        if self._case.irrigation and self._case.irrigation.depletion is not None:
            # It watches the root zone, which is the crop's.
            soil.set_value("root_distribution", "uniform")
            soil.set_value("root_depth", quantity(min(depth, self._thickness.sum()), "cm"))
        soil.set_value("precipitation", quantity(drv.RAIN, "cm/day"))
        soil.set_value("irrigation", quantity(self._irrigation, "cm/day"))
        soil.set_value("potential_evaporation", quantity(evaporation, "cm/day"))
        soil.set_value("root_uptake", quantity(uptake, "cm/day"))
        soil.update(datetime.timedelta(days=1))

        self._today = {total: float(self._read(name, "cm")) for total, name in _TOTALS.items()}
        self._today |= {"RAINT": drv.RAIN, "TOTIRR": self._today["TOTIRR"] + self._irrigation}
        self._irrigation, self._last_day = 0.0, day

    @prepare_states  # type: ignore[untyped-decorator]
    def integrate(self, day: datetime.date, delt: float = 1.0) -> None:
        s = self.states
        for name, depth in self._today.items():
            setattr(s, name, getattr(s, name) + depth)
        for name, value in self._water().items():
            setattr(s, name, value)
        s.DSOS = s.DSOS + 1 if self._crop_limits[-1] - s.SM <= self._air else 0
        lost = s.TSR + s.EVST + s.WTRAT + s.LOSST + s.EVINT
        left = self._initial_water + s.RAINT + s.TOTIRR + s.TOTSIN - lost
        s.WBALTT = left - s.WWLOW - s.SS - s.SWE - s.WINT
        if abs(s.WBALTT) > 1e-6:
            raise exceptions.WaterBalanceError(f"on {day}, {s.WBALTT:g} cm is unaccounted for.")
        self._inform_crops()

    def _water(self) -> dict[str, float]:
        """The crop's limits are constant, while those of a layered root zone change as it grows."""
        depth = self._root_depth()
        theta = float(self._mean(self._read("water_content", "1"), depth))
        scaled = np.interp(
            theta, [0.0, *self._mean(self._limits, depth)], [0.0, *self._crop_limits]
        )
        stores = {state: float(self._read(name, "cm")) for state, name in _STORES.items()}
        return {"THETA": theta, "SM": float(scaled), **stores}

    def _inform_crops(self) -> None:
        """PCSE forgets overrides at each harvest, so they are renewed daily."""
        values = dict(zip(_LIMITS, self._crop_limits.tolist(), strict=True), RDMSOL=self._deepest)
        for name, value in values.items():
            self._parameters.set_override(name, value, check=False)

    def _root_depth(self) -> float:
        return float(self.kiosk.get("RD", _FALLOW_DEPTH))

    def _mean(self, by_layer: Array, depth: float) -> Array:
        mean: Array = np.average(by_layer, -1, rooted_thickness(self._thickness, depth))
        return mean

    def _read(self, name: str, units: str) -> Array:
        values: Array = self._soil.get_value(name).m_as(units)
        return values

    def _on_irrigate(self, amount: float, efficiency: float) -> None:
        if self._warn_of_both:
            message = "the agromanagement irrigates, and so does the case's [irrigation]"
            warnings.warn(f"{message}; remove one, unless both are meant.", stacklevel=2)
            self._warn_of_both = False
        self._irrigation += amount * efficiency
