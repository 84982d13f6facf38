"""Which provider made a table, and so what it means. `providers.toml` has the facts."""

import functools
import itertools
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from gar_component.readers.text.heading import REMARK, bare_name
from gar_component.readers.text.layout import Table
from gar_component.support.unit_names import unit_in_heading

_DECIMAL = r"[-+]?\d++\.?\d*"
_SIGNS = ("marks", "evidence", "signature", "layouts")
_PLACE = ("latitude", "longitude", "elevation")


@attrs.frozen
class Provider:
    """What is known of a file from who made it. Headings are patterns, as `matching` takes them."""

    name: str = ""
    series: Mapping[str, Mapping[str, str]] = attrs.Factory(dict)
    """For each, its headings and their units."""
    endings: Sequence[str] = ("",)
    """What may follow any of those headings, the best first."""
    units_text: str = ""
    """Finds the unit of the heading {} above the table."""
    unit_names: Mapping[str, str] = attrs.Factory(dict)
    """Units that it abbreviates there."""
    time: Sequence[str] = ()
    stamp: str = "start"
    instants: str = "(?!)"
    """Is found in or under the heading of a probe that is read at an instant, and is no mean."""
    other_rows: str = ""
    """Fits the cells, joined by commas, of a row that holds no reading."""
    time_zone: str | None = None
    date_order: str | None = None
    trace: Sequence[str] = ()
    missing: Sequence[str] = ()
    flags: Sequence[Mapping[str, Any]] = ()
    """The `column`, perhaps some places `after` its value's, and what it holds if that `failed`."""
    several_days: Sequence[str] = ()
    """The headings of a total of rain over several days, and of their number."""
    daylight: str = ""
    """The heading of the seconds over which radiation is a mean, if they are not the row's."""
    station: Mapping[str, str] = attrs.Factory(dict)
    """Values for keys of `[evapotranspiration]`, in metres or degrees."""
    station_columns: Mapping[str, str] = attrs.Factory(dict)
    station_text: Sequence[str] = ()
    """They find the keys in braces at the file's top. A heading in braces is its first value."""
    note: str = ""
    gap_note: str = ""

    def columns(self, table: Table) -> Iterator[tuple[str, int, str | None]]:
        """Each series that the table has: its name, a column, and its units unless in doubt."""
        for name, headings in self.series.items():
            found = (
                (matching(table, f"({heading}){ending}"), units)
                for ending in self.endings
                for heading, units in headings.items()
            )
            places, units = next((pair for pair in found if pair[0]), ([], ""))
            for place in places:
                yield name, place, self._units_above(table, place, units) or None

    def _units_above(self, table: Table, place: int, usual: str) -> str | None:
        pattern = self.units_text.replace("{}", re.escape(table.header[place]))
        if not (pattern and (stated := re.search(pattern, table.preamble, re.M))):
            return usual
        return self.unit_names.get(stated[1]) or unit_in_heading(stated[1])

    def flag_of(self, table: Table, place: int) -> tuple[int, Mapping[str, Any]] | None:
        """The column that flags the values of another, and what its flags mean."""
        for flag in self.flags:
            for found in matching(table, flag["column"].format(bare_name(table.header[place]))):
                if found - place == flag.get("after", found - place):
                    return found, flag
        return None

    def station_of(self, table: Table) -> dict[str, str]:
        """With their units. -99 and its like stand for none."""
        found, first = dict(self.station), table.first_row() if self.name else []
        for key, heading in self.station_columns.items():
            for place in matching(table, heading):
                found[key] = first[place]
        parts = dict(zip(table.header, map(re.escape, first), strict=False))
        parts |= {key: f"(?P<{key}>{_DECIMAL})" for key in _PLACE}
        for text in self.station_text:
            pattern = re.sub(r"\{(\w+)\}", lambda key: parts.get(key[1], r"\d+"), text)
            rows = (",".join(cells) for _, cells in itertools.islice(table.rows(), 8))
            if match := re.search(pattern, "\n".join([table.preamble, *rows]), re.I | re.M):
                found |= match.groupdict()
        numbers = {key: text.replace(",", ".") for key, text in found.items()}
        return {
            key: f"{float(number):.10g} {'degree' if key.endswith('itude') else 'm'}"
            for key in (*_PLACE, "wind_height")
            if re.fullmatch(_DECIMAL, number := numbers.get(key, ""))
            and not re.fullmatch(r"-99+(\.[09]*)?", number)
        }


def matching(table: Table, pattern: str) -> list[int]:
    """The columns whose headings fit. R writes the heading "prcp (mm/day)" as "prcp..mm.day."."""
    fits = re.compile(re.sub("[_ ]", "", pattern), re.I).fullmatch
    names = (bare_name(REMARK.sub("", heading[:200]).split("..")[0]) for heading in table.header)
    return [i for i, name in enumerate(names) if fits(name)]


def identify(table: Table) -> Provider:
    """The provider of a delimited table, by its headings. One with no name stands for none."""
    known = (name for name, keys in catalogue().items() if "marks" in keys and _fits(table, keys))
    return next((provider_of(table, name) for name in known), Provider())


def provider_of(table: Table, name: str) -> Provider:
    """With the keys of each of its forms that the table has."""
    keys = dict(catalogue()[name])
    for form in keys.pop("forms", ()):
        if _fits(table, form):
            keys |= form | {"series": keys["series"] | form.get("series", {})}
    return Provider(name, **{k: v for k, v in keys.items() if k not in _SIGNS})


def _fits(table: Table, keys: Mapping[str, Any]) -> bool:
    """Each of the `marks` is a heading, and any `evidence` is in the text down to the data."""
    top = " ".join([table.preamble, *table.header, *(c for row in table.subheads for c in row)])
    marked = all(matching(table, mark) for mark in keys.get("marks", ()))
    signed = re.match(keys.get("signature", "(?!)"), top)
    return bool(signed or (marked and re.search(keys.get("evidence", ""), top)))


@functools.cache
def catalogue() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("providers.toml").read_text("utf-8"))
