"""The sites of a folder, and their runs with the case that `init_case` makes."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from gar_component import init_case, run
from validation.stations import DEPTHS

Tables = dict[str, Any]
Change = Callable[[Tables], Tables]

_LAYOUTS = {
    # the list of sites, and the ends of the names of a site's two files
    "towers": ("sites.csv", "weather.csv.gz", "measured.csv.gz"),
    "basins": ("sites.csv", "weather.csv.gz", "measured.csv.gz"),
    "stations": ("stations.csv", "weather.csv", "probes.csv"),
}


class Site(NamedTuple):
    kind: str
    name: str
    facts: Any  # its row in the list of sites
    weather: Any
    measured: Any

    @property
    def land_cover(self) -> str:
        return str(self.facts.get("land_cover", "GRA"))

    def case(self, land_cover: str | None = None) -> Tables:
        case = init_case(
            self.weather,
            sand=f"{self.facts.sand_pct} %",
            clay=f"{self.facts.clay_pct} %",
            latitude=f"{self.facts.latitude} degree",
            elevation=f"{self.facts.elevation_m} m",
            land_cover=land_cover or self.land_cover,
            fill="seasonal",
        )
        return case | {"output": {"probes": [f"{depth} cm" for depth in DEPTHS]}}

    def run(self, change: Change = dict, land_cover: str | None = None) -> Any:
        return run(change(self.case(land_cover)), self.weather)


def read_sites(folder: Path) -> list[Site]:
    """Those of each kind that the folder has."""
    sites = []
    for kind, (listing, *ends) in _LAYOUTS.items():
        if (folder / kind / listing).is_file():
            for name, facts in pd.read_csv(folder / kind / listing, index_col="name").iterrows():
                files = (folder / kind / f"{name}.{end}" for end in ends)
                weather, measured = (pd.read_csv(f, index_col=0, parse_dates=True) for f in files)
                sites.append(Site(kind, name, facts, weather, measured.reindex(weather.index)))
    return sites
