"""The most that the weather allows: the best demand, and the series for snow and for the plants."""

import re
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from gar_component.config import Case, Evapotranspiration
from gar_component.config.demand import RADIATION, Demand, series_for_demand
from gar_component.starter.source import Source
from gar_component.starter.stand import Stand
from gar_component.study.spin_up import YEAR
from gar_component.support.checks import located
from gar_component.weather.record import DAY, DEMANDS, EXTREMES, Record, temperature_series
from gar_interfaces import InputError

_COVERS = ("leaf_area_index", "cover")
_MEASURED: list[tuple[list[str], str]] = [
    # what the demand estimates, and the rest in words
    ([], ", radiation and humidity"),
    (["humidity"], " and radiation; humidity is estimated"),
    (["radiation"], " and humidity; radiation is estimated"),
    (["radiation", "humidity"], "; radiation and humidity are estimated"),
]


@attrs.define(eq=False)
class Climate:
    """What the case is to read, and how that becomes a demand."""

    series: list[str]
    """Those that are sound, beside the rain."""
    demand: dict[str, Any] | None = None
    """The keys of `[evapotranspiration]` without a cover, if the case is to have that table."""
    leaves: str | None = None
    """The series of leaf area or cover that the case is to name."""
    radiation: str | None = None
    """The series that gives the range of temperature, where the weather has only its means."""


def demand_of(case: Case, record: Record) -> Demand:
    table = case.evapotranspiration or Evapotranspiration(method="given")
    return Demand(table, record, case.columns)


def whole_years(record: Record) -> tuple[int, int]:
    """Their number and their rows. In a mean over them, no season counts twice."""
    years = max(record.step * record.rows // (365 * DAY), 1)
    return years, round(years * YEAR / record.step.total_seconds())


def read_climate(
    source: Source, place: Mapping[str, Any], stand: Stand, wants_leaves: bool, notes: list[str]
) -> Climate:
    """`place` has the user's keys of `[evapotranspiration]`. The `notes` say what was chosen."""
    table, named = source.table, source.named
    notes += [f"Weather: {table.provider_note}"] if table and table.provider_note else []
    climate = Climate([name for name in ("irrigation", *DEMANDS) if name in source.offered])

    def add_if_sound(names: Sequence[str], needed: bool = False) -> bool:
        """Add series that the case can do without, or a note on why they are not used."""
        if not set(names) <= set(source.offered):
            return False
        try:
            if missing := [name for name in names if name not in climate.series]:
                source.measure(lambda *_: [], missing)
        except InputError as error:
            if needed:
                raise
            notes.append(f"Not used: {' and '.join(missing)}, as {error}")
            return False
        climate.series += missing
        return True

    with located(source.label):
        if set(climate.series) & set(DEMANDS):
            notes.append("Demand: the file's potential evaporation and transpiration.")
        else:
            place = {**(table.station if table else {}), **place}
            _choose_demand(source, place, stand, climate, notes)
        add_if_sound(temperature_series(named, source.offered))
        if climate.demand is None:
            return climate
        add_if_sound(EXTREMES[:1])
        only_means = "temperature" in climate.series and EXTREMES[0] not in source.offered
        if only_means and DAY / 4 < source.step <= DAY:
            choices = sorted(RADIATION, key=lambda name: name not in named)
            climate.radiation = next((name for name in choices if add_if_sound([name])), None)
        add_if_sound(["litter_cover"])
        for name in sorted(_COVERS, key=lambda name: name not in named):
            if (wants_leaves or name in named) and add_if_sound([name], name in named):
                climate.leaves = name
                break
    return climate


def _choose_demand(
    source: Source, place: dict[str, Any], stand: Stand, climate: Climate, notes: list[str]
) -> None:
    """The first method that works, with a note on each better one whose series are faulty."""
    fault = None
    for method, keys, note in _methods(source, place, stand):
        demand = {"method": method} | keys
        names = series_for_demand(Evapotranspiration(**demand), source.named, source.offered)
        from_means = "temperature" in names and source.step >= DAY
        if not set(names) <= set(source.offered):
            continue
        if from_means and ("radiation" in keys.get("estimated", ()) or source.step > DAY):
            continue
        if method != "given" and "latitude" not in place and not source.has_latitudes:
            raise InputError(
                "`latitude` is missing; give it in degrees north, as the weather does not."
            )
        try:
            tables = {"evapotranspiration": demand}
            source.measure(lambda *cells: [demand_of(*cells).rate().mean(axis=1)], names, tables)
        except InputError as error:
            if str(error) != str(fault):
                notes.append(f"Not used: {re.split('[;.]', note)[0]}, as {error}")
            fault = error
            continue
        climate.series += names
        climate.demand = demand
        notes.append(f"Demand: {note}" + " Radiation gives the range of temperature." * from_means)
        return
    if fault is not None:
        raise fault
    warnings.warn(
        "The weather has no potential ET, so nothing evaporates; give that, or each day's lowest "
        "and highest temperature, or its mean temperature with radiation.",
        stacklevel=1,
    )


def _methods(
    source: Source, place: dict[str, Any], stand: Stand
) -> list[tuple[str, dict[str, Any], str]]:
    """Each method with its keys and in words, the best first."""
    advice = "" if "elevation" in place else " The site is put at sea level; give `elevation`."
    if "wind_height" not in place and "wind_speed" in source.offered:
        advice += " The file's wind needs its height; give `wind_height`."
    keys = place | {"elevation": place.get("elevation", "0 m")}
    keys["albedo"] = stand.value(lambda c: c.albedo)
    keys["roughness"] = stand.value(lambda c: c.roughness, "m")
    keys["canopy_resistance"] = stand.value(lambda c: c.canopy_resistance, "s/m")
    methods = [("given", place, "the file's potential ET.")]
    for estimated, measured in _MEASURED:
        own = keys | {"estimated": estimated} if estimated else keys
        words = "Penman-Monteith for these plants, from temperature" + measured
        if "wind_height" in place:
            methods.append(("canopy", own, f"{words}. The wind is the file's.{advice}"))
        words += f". The wind is a steady 2 m/s.{advice}"
        methods.append(("canopy", own | {"wind_speed": "2 m/s"}, words))
    return methods
