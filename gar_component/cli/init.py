"""`gar init`: a commented case that runs."""

import argparse
import json
import os
import string
import tomllib
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from gar_component.cli.arguments import output_drafts, reading_keys
from gar_component.cli.demo import demo_weather
from gar_component.cli.weather import write_record
from gar_component.config import Evapotranspiration, Forcing, Series
from gar_component.config.demand import EXTREMES, METHODS, PET, Demand, series_for_demand
from gar_component.config.load import load_case
from gar_component.readers.case_weather import prepare_weather
from gar_component.readers.weather_table import WeatherFile, named_series
from gar_component.study.run import Run
from gar_component.study.spin_up import SHORTEST_YEAR
from gar_component.support.checks import located, require
from gar_component.weather.record import DAY, Record
from gar_interfaces import InputError

_COVER = 0.7
_NOTES = {
    "sand": "by mass of the fine earth",
    "method": '"given" reads it from the file; or "fao-56", or "hargreaves"',
    "cover": "the plants' share of the demand; or leaf_area_index = 2.5",
    "spin_up": "repeats the first years until storage settles; needs a year of weather",
    "fill": "missing rain becomes none",
}
_NO_DEMAND = "# The weather has no potential ET and no temperatures, so nothing evaporates."
_SPLIT_DEMAND = "# The weather has potential evaporation and transpiration apart."


def run_init(options: argparse.Namespace) -> None:
    """Write the case, and a year of generated weather if none is given."""
    path: Path = options.case
    require(path.suffix.lower() == ".toml", "CASE", str(path), "give a name ending in .toml")
    weather = options.weather or path.with_name(f"{path.stem}-weather.csv")
    made = [path] if options.weather else [path, weather]
    for file in made:
        require(not os.path.lexists(file), "the file", str(file), "it exists, so give another CASE")
    keys = reading_keys(options)
    if options.weather:
        with located(weather):
            record, demand = _read(Forcing(file=weather, **keys), options)
    else:
        require(not keys, "--weather", None, "give the file that the other flags describe")
        record, demand = _generated(), _demand_table("given", {"cover": _COVER})

    text = string.Template(Path(__file__).with_name("starter.toml").read_text("utf-8")).substitute(
        name=_toml(path.name),
        soil=_lines(_soil(options)),
        forcing=_lines({"file": _seen_from(path, weather)} | keys),
        demand=demand,
        spin_up=_lines({"spin_up": (record.rows * record.step).total_seconds() >= SHORTEST_YEAR}),
    )
    case = load_case(tomllib.loads(text))
    Run(case, prepare_weather(case, record))  # so that a case that is written also runs
    with output_drafts(*made) as drafts:
        drafts[path].write_text(text, encoding="utf-8")
        if not options.weather:
            write_record(record, drafts[weather])
    print(
        f"Edit its soil and plants, and then: gar run {path} --out results.csv --plot results.png"
    )


def _soil(options: argparse.Namespace) -> dict[str, str]:
    sand, clay, density = options.sand, options.clay, options.bulk_density
    if sand is None and clay is None:
        sand, clay, density = 40.0, 20.0, 1.4 if density is None else density  # a loam
    for flag, given in (("--sand", sand), ("--clay", clay)):
        require(given is not None, flag, given, "give both --sand and --clay")
    require(sand + clay > 1.0, "--sand", sand, "give percentages, like --sand 40 --clay 20")
    soil = {"sand": f"{sand:g} %", "clay": f"{clay:g} %"}
    return soil if density is None else soil | {"bulk_density": f"{density:g} g/cm^3"}


def _generated() -> Record:
    hourly = demo_weather()
    days = {name: rate.reshape(1, -1, 24).mean(axis=2) for name, rate in hourly.rates.items()}
    demand = days["potential_evaporation"] + days["potential_transpiration"]
    values = {"precipitation": days["precipitation"], PET: demand}
    tenth = 1e-4 / DAY.total_seconds()  # of a millimetre in a day
    return Record(hourly.start, DAY, {k: (v / tenth).round() * tenth for k, v in values.items()})


def _read(forcing: Forcing, options: argparse.Namespace) -> tuple[Record, str]:
    """The record, and the table of the best method that the file and the flags allow."""
    file = WeatherFile(forcing, flags=True)
    rain = file.close_gaps(file.read(["precipitation"]))
    if "potential_evaporation" in file.offered or "potential_transpiration" in file.offered:
        return rain, _SPLIT_DEMAND
    place = {"latitude": "degree", "longitude": "degree", "elevation": "m"}
    keys: dict[str, Any] = dict(file.provider.station) | {"cover": _COVER}
    keys |= {k: f"{n:g} {u}" for k, u in place.items() if (n := getattr(options, k)) is not None}
    fault = None
    for method in sorted(METHODS, key=lambda method: method == "hargreaves"):
        table = Evapotranspiration(method=method, **keys)
        names = series_for_demand(table, named_series(forcing), file.offered)
        daily_mean = "temperature" in names and rain.step >= DAY and EXTREMES[0] not in file.offered
        if daily_mean or not all(name in file.offered for name in names):
            continue
        try:
            record = file.close_gaps(file.read(names))
            Demand(table, record, 1).rate()
        except InputError as error:
            fault = error
            continue
        return attrs.evolve(record, values=rain.values | record.values), _demand_table(method, keys)
    if fault is not None:
        if "latitude" not in keys:
            raise InputError(
                "--latitude is missing; give it in degrees north, as the file does not."
            )
        raise fault
    warnings.warn(_NO_DEMAND.removeprefix("# "), stacklevel=1)
    return rain, _NO_DEMAND


def _demand_table(method: str, keys: dict[str, Any]) -> str:
    return f"[evapotranspiration]\n{_lines({'method': method} | keys)}"


def _seen_from(case: Path, file: Path) -> str:
    """Relative if the file is in the case's folder, so that the two can move together."""
    file, folder = file.resolve(), case.resolve().parent
    return (file.relative_to(folder) if file.is_relative_to(folder) else file).as_posix()


def _lines(keys: Mapping[str, Any]) -> str:
    lines = ((f"{key} = {_toml(value)}", _NOTES.get(key)) for key, value in keys.items())
    return "\n".join(f"{line:<27} # {note}" if note else line for line, note in lines)


def _toml(value: Any) -> str:
    """TOML reads text, numbers and lists as JSON writes them."""
    if isinstance(value, Series):
        units = f", units = {_toml(value.units)}" if value.units else ""
        return f"{{ column = {_toml(value.column)}{units} }}"
    return json.dumps(value, ensure_ascii=False)
