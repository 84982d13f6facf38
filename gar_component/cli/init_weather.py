"""For `gar init`: the most that a weather file and the flags allow."""

import argparse
import warnings
from collections.abc import Sequence
from typing import Any

import attrs

from gar_component.config import Evapotranspiration, Forcing
from gar_component.config.demand import EXTREMES, PET, Demand, series_for_demand
from gar_component.readers.case_weather import series_for_snow
from gar_component.readers.weather_table import WeatherFile, named_series
from gar_component.weather.record import DAY, DEMANDS, Record, Weather
from gar_interfaces import InputError

_PLACE = {"latitude": "degree", "longitude": "degree", "elevation": "m", "wind_height": "m"}
_COVERS = ("leaf_area_index", "cover")


@attrs.define(eq=False)
class Climate:
    """What was read, and how it becomes a demand."""

    record: Record
    demand: dict[str, Any] | None = None
    """The keys of `[evapotranspiration]` without a cover, if the case is to have that table."""
    leaves: tuple[str, str] | None = None
    """The series of leaf area or cover that the case is to name, and its heading."""
    notes: list[str] = attrs.Factory(list)
    """What was assumed or passed over, in sentences."""


def read_climate(forcing: Forcing, options: argparse.Namespace) -> Climate:
    """Rain, the best demand, and whatever the file has for snow and for the plants."""
    file, named = WeatherFile(forcing, flags=True), named_series(forcing)
    water = [name for name in ("irrigation", *DEMANDS) if name in file.offered]
    climate = Climate(file.close_gaps(file.read(["precipitation", *water])))
    climate.notes += [f"Weather: {file.provider_note}"] * bool(file.provider_note)
    if set(water) & set(DEMANDS):
        climate.notes.append("Demand: the file's potential evaporation and transpiration.")
    else:
        _choose_demand(file, forcing, options, climate)
    _read_if_sound(file, climate, series_for_snow(named, file.offered))
    if climate.demand is not None:
        _read_if_sound(file, climate, EXTREMES[:1])
        _read_if_sound(file, climate, ["litter_cover"])
        for name in sorted(_COVERS, key=lambda name: name not in named):
            wanted = options.leaf_area is None or name in named
            if wanted and _read_if_sound(file, climate, [name], name in named):
                climate.leaves = name, file.heading(name)
                break
    return climate


def _choose_demand(
    file: WeatherFile, forcing: Forcing, options: argparse.Namespace, climate: Climate
) -> None:
    """The first method that works, with a note on each better one whose series are faulty."""
    given = {key: getattr(options, key) for key in _PLACE}
    place = dict(file.station)
    place |= {key: f"{n:g} {_PLACE[key]}" for key, n in given.items() if n is not None}
    fault = None
    for method, keys, note in _methods(file, place):
        table = Evapotranspiration(method=method, **keys)
        names = series_for_demand(table, named_series(forcing), file.offered)
        daily = climate.record.step >= DAY
        if not set(names) <= file.offered.keys() or ("temperature" in names and daily):
            continue
        if method != "given" and "latitude" not in place:
            raise InputError(
                "--latitude is missing; give it in degrees north, as the file does not."
            )
        try:
            record = file.close_gaps(file.read(names))
            Demand(table, record, 1).rate()
        except InputError as error:
            fault = error
            climate.notes.append(f"Not used: {note.partition(',')[0].rstrip('.')}, as {error}")
            continue
        climate.record.values.update(record.values)
        climate.demand = {"method": method} | keys
        climate.notes.append(f"Demand: {note}")
        return
    if fault is not None:
        raise fault
    lacking = "extremes of temperature" if "temperature" in file.offered else "temperatures"
    message = f"The weather has no potential ET and no {lacking}, so nothing evaporates."
    warnings.warn(message, stacklevel=1)


def _methods(file: WeatherFile, place: dict[str, Any]) -> list[tuple[str, dict[str, Any], str]]:
    """Each method with its keys and in words, the best first."""
    height = "" if "elevation" in place else " The site is put at sea level; give --elevation."
    full = place | {"elevation": place.get("elevation", "0 m")}
    methods = [("given", place, "the file's potential ET.")]
    if "wind_height" in place:
        methods.append(("fao-56", full, f"FAO-56 with the measured wind.{height}"))
    elif "wind_speed" in file.offered:
        height += " The file's wind needs its height; give --wind-height."
    steady = full | {"wind_speed": "2 m/s"}
    return [
        *methods,
        ("fao-56", steady, f"FAO-56, with a steady wind of 2 m/s.{height}"),
        ("hargreaves", place, "Hargreaves, from temperature. FAO-56 needs radiation and humidity."),
    ]


def _read_if_sound(
    file: WeatherFile, climate: Climate, names: Sequence[str], needed: bool = False
) -> bool:
    """Add series that the case can do without, or a note on why they are not used."""
    missing = [name for name in names if name not in climate.record.values]
    if not set(names) <= file.offered.keys():
        return False
    try:
        if missing:
            climate.record.values.update(file.close_gaps(file.read(missing)).values)
    except InputError as error:
        if needed:
            raise
        climate.notes.append(f"Not used: {' and '.join(missing)}, as {error}")
        return False
    return True


def generated_climate(hourly: Weather) -> Climate:
    """The days of generated hours, to a tenth of a millimetre."""
    days = {name: rate.reshape(1, -1, 24).mean(axis=2) for name, rate in hourly.rates.items()}
    values = {"precipitation": days["precipitation"], PET: sum(days[name] for name in DEMANDS)}
    tenth = 1e-4 / DAY.total_seconds()
    values = {name: (rate / tenth).round() * tenth for name, rate in values.items()}
    notes = ["Weather: a generated year. Give --weather for a real site."]
    return Climate(Record(hourly.start, DAY, values), {"method": "given"}, notes=notes)
