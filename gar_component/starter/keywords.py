"""The keywords of `init_case`, which are also the flags of `gar init`."""

import re
from collections.abc import Mapping
from typing import Any

import attrs

from gar_component.config import Forcing, Series
from gar_component.readers.series import KINDS
from gar_component.support.checks import choose, refuse, require_known_keys

PLACE = {"latitude": "degree", "longitude": "degree", "elevation": "m", "wind_height": "m"}
FLAG_UNITS = {"sand": "%", "clay": "%", "bulk_density": "g/cm^3"} | PLACE
_SPELLING = [key for key in attrs.fields_dict(Forcing) if key != "file" and key not in KINDS]
READING = [*_SPELLING, "series", "accumulated"]
_KEYWORD = "|".join([*FLAG_UNITS, "land_cover", "plants", "leaf_area"])


def forcing_keys(reading: Mapping[str, Any], flags: bool) -> dict[str, Any]:
    """The keys of `[forcing]` that the keywords of `READING` give."""
    require_known_keys(reading, [*READING, *_KEYWORD.split("|")], "")
    keys = {key: reading[key] for key in _SPELLING if reading.get(key) is not None}
    series, accumulated = (f"{'--' * flags}{key}" for key in ("series", "accumulated"))
    named = reading.get("series")
    if not isinstance(named, Mapping):
        named = dict(_read_series(text, series) for text in _listed(named))
    for name, table in named.items():
        table = attrs.asdict(table) if isinstance(table, Series) else table
        if not isinstance(table, Mapping):
            raise refuse(f"{series}.{name}", table, 'give {"column": "NAME", "units": "UNITS"}')
        keys[choose(name, KINDS, series)] = {k: v for k, v in table.items() if v is not None}
    for name in _listed(reading.get("accumulated")):
        if choose(name, KINDS, accumulated) not in keys:
            raise refuse(accumulated, name, f"name its column too, in {series}")
        keys[name]["accumulated"] = True
    return keys


def _read_series(text: Any, field: str) -> tuple[str, dict[str, str]]:
    if (parts := re.fullmatch(r"([^=]+)=(.+?)(?::([^:]+))?", str(text))) is None:
        raise refuse(field, text, "give NAME=COLUMN:UNITS, like precipitation=Regen:mm")
    return parts[1], {"column": parts[2], "units": parts[3]}


def _listed(given: Any) -> list[Any]:
    return [] if given is None else list(given) if isinstance(given, list | tuple) else [given]


def in_callers_words(message: str, flags: bool) -> str:
    """With a flag or a keyword in place of each `keyword`, and of the case's key for one."""

    def word(found: re.Match[str]) -> str:
        key = found[1] or found[2]
        return f"--{key.replace('_', '-')}" if flags else key

    def series(found: re.Match[str]) -> str:
        keys = re.sub(r"(\w+) = ", r'"\1": ', found[2])
        return f'series={{"{found[1]}": {{{keys}}}}}'

    keys = rf"`({_KEYWORD})`|(?:evapotranspiration|layers\[[01]\])\.({_KEYWORD})(?:_index)?\b"
    message = re.sub(keys, word, message)
    if flags:  # the readers name the flags themselves
        return message
    message = re.sub(r"forcing\.(\w+) = \{ (.*?) \}", series, message)
    message = re.sub(rf"forcing\.(?=({'|'.join(KINDS)})\b)", "series.", message)
    return re.sub(rf"forcing\.(?=({'|'.join(_SPELLING)})\b)", "", message)
