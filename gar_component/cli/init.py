"""`gar init`: a commented case that runs."""

import argparse
import os
import textwrap
from pathlib import Path

from gar_component.cli.arguments import output_drafts, reading_flags, reading_keys
from gar_component.cli.demo import demo_days
from gar_component.cli.weather import write_record
from gar_component.config.load import load_case
from gar_component.config.maps import maps_of
from gar_component.config.save import case_text
from gar_component.starter import first_case
from gar_component.starter.keywords import FLAG_UNITS, PLACE
from gar_component.support.checks import printable, require, show


def run_init(options: argparse.Namespace) -> None:
    """Write the case, and a year of generated weather if none is given. Say what was assumed."""
    path: Path = options.case
    files: list[Path] = options.weather or []
    if len(files) > 1 and files[-1].suffix.lower() == ".toml":  # CASE, written after the weather
        *files, path = files
    require(path.suffix.lower() == ".toml", "CASE", str(path), "give a name ending in .toml")
    generated = None if files else path.with_name(f"{path.stem}-weather.csv")
    for file in filter(None, (path, generated)):
        remedy = "that file exists, so give another name"
        require(not os.path.lexists(file), "the file", str(file), remedy)
    remedy = "give the file that the other flags describe"
    require(bool(files) or not reading_keys(options), "--weather", None, remedy)
    site = {key: getattr(options, key) for key in ("land_cover", "plants", "leaf_area")}
    for key, units in FLAG_UNITS.items():
        if (number := getattr(options, key)) is not None and (files or key not in PLACE):
            site[key] = f"{number:.{15 if units == '%' else 6}g} {units}"

    with output_drafts(path, generated) as drafts:
        if generated:
            write_record(demo_days(), drafts[generated])
            case, notes = first_case(drafts[generated], site, {}, flags=True)
            case |= {"forcing": {"file": generated}}
            notes.insert(0, "Weather: a generated year. Give --weather for a real site.")
        else:
            case, notes = first_case(files, site, reading_flags(options), flags=True)
        remedy = "its cells differ in their plants, so call init_case from Python"
        require(not maps_of(load_case(case)), "--weather", "a grid", remedy)
        drafts[path].write_text(
            f"# Run this with:  gar run {show(path.name)} --out results.csv --plot results.png\n"
            "# Values with units are text. The manual's page on the case file has every key.\n\n"
            + case_text(case, path),
            encoding="utf-8",
        )
    print("It assumes this:")
    name = printable(str(path))
    for note in notes:
        print(textwrap.fill(printable(note), 100, initial_indent="  ", subsequent_indent="    "))
    print(f"Edit what is wrong, and then: gar run {name} --out results.csv --plot results.png")
