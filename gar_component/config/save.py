"""A case as a TOML file: a new one with comments, or another file with the keys that differ."""

import datetime
import os
import re
import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np
import pint

from gar_component.config.load import CaseSource, load_case, path_of
from gar_component.config.maps import replace_maps
from gar_component.support.checks import located, refuse, require
from gar_component.support.files import read_case_text, whole_files
from gar_component.support.units import with_units, written_units

_COMMENT_COLUMN = 28
_COMMENTS = {
    "scheme": "`gar schemes` lists the others",
    "layers": 'from the top down; each may instead have a texture, like "loam"',
    "layers.sand": "by mass of the fine earth; add rock_fragments for stones",
    "layers.pedotransfer": 'a measured value, like ks = "1 cm/h", overrides its estimate',
    "surface.max_ponding": "deeper water runs off",
    "seal": "the surface limits the intake; plants and litter keep it open",
    "seal.ground_cover": "so do stones, stems and living crusts, on this share of the ground",
    "seal.variability": "of the intake from patch to patch; 0 is uniform",
    "storms": "used only with daily rows",
    "storms.duration": "1.5 h for thunderstorms, 3 h for long rains; see `gar storms`",
    "initial.head": "-300 cm is about field capacity; or water_content = 0.25",
    "initial.spin_up": "repeats the first years until storage settles; needs a year of weather",
    "forcing.fill": "missing rain is taken as zero",
    "roots.beta": "1 - beta^z of the roots lie above z cm",
    "roots.deep_share": "but this share lies in the lower half of the depth",
    "roots.stress_head": "uptake falls in drier soil",
    "roots.wilting_head": "and ends here",
    "evapotranspiration.method": 'or another of "given", "canopy", "fao-56" and "hargreaves"',
    "evapotranspiration.canopy_resistance": "it rises in dry or cold air",
    "evapotranspiration.estimated": "from the temperature",
    "plants.share": "of the plants' demand",
    "evapotranspiration.cover": "the plants' share of the demand; or leaf_area_index = 2.5",
    "season": "leaves come and go, up to that cover",
    "season.leaf_area_index": "January to December",
    "season.dead_cover": "the share of the lost leaves that still shades the soil",
    "season.evergreen": "the share that stays green; 1 for conifers",
    "season.dormant_temperature": "nights this cold stop growth",
    "season.dormant_day_length": "days this short stop growth",
    "season.growing_wetness": "growth slows when rain is less than this share of potential ET",
    "season.lag": "how slowly the leaves follow the weather",
    "season.sowing_day": "days of the year",
    "canopy.capacity": "rain held by each unit of leaf area",
    "litter.cover": "it catches rain and shades the soil",
    "snow": "a host model that uses this case must set air_temperature",
}


def save_case(case: CaseSource, path: str | os.PathLike[str]) -> None:
    """Write a case as a file that gives the same results, with comments on its keys.

    Weather and maps in the new file's folder are named relative to it, and others by their full
    paths. Each map that is in memory is written beside the case, to a file like
    `site-roots.depth.nc`. A DataFrame of weather is no part of a case, so pass it to `run` again.

    Args:
        case: A dict, a `config.Case` such as `fit(...).case`, or the path of a case file, whose own
            comments are kept.
        path: The file to write, ending in `.toml`. One that exists is replaced.

    Raises:
        InputError: A key is unknown, the file cannot be written, or TOML cannot hold a value.
    """
    target = path_of(path) or Path()
    require(target.suffix.lower() == ".toml", "path", path, "give a name ending in .toml")
    maps: dict[Path, Any] = {}

    def in_a_file(field: str, cells: Any) -> Any:
        if isinstance(cells, Mapping):
            return cells
        file = target.with_name(f"{target.stem}-{re.sub(r'[][]', '', field)}.nc")
        maps[file] = cells.to_dataset(name="map")
        return {"file": file, "variable": "map"}

    with located(path_of(case)):
        filed = replace_maps(load_case(case), in_a_file)
        text = case_text(filed if maps else case, target)
    with whole_files(*maps, target) as drafts:
        drafts[target].write_text(text, "utf-8")
        for file, dataset in maps.items():
            dataset.to_netcdf(drafts[file])


def case_text(case: CaseSource, path: Path, original: Path | None = None) -> str:
    """The text of a case that is to be at `path`. Lines of the `original` stay where they hold."""
    import tomlkit  # here, as a run does without it

    loaded, source, folder = load_case(case), path_of(case), path.resolve().parent
    if (original := original or source) is None:
        given = case if isinstance(case, Mapping) else loaded  # a dict may spell out defaults
        return tomlkit.dumps(_commented(_plain(given, "", _names(Path(), folder))))
    text, names = read_case_text(original), _names(original.parent, folder)
    was, document = load_case(tomllib.loads(text)), tomlkit.parse(text)
    now = _plain(was, "", names) if source else _plain(loaded, "", _names(Path(), folder))
    # In the same folder, a file keeps the name that its user gave it.
    _update(document, _plain(was, "", names if original.parent.resolve() == folder else str), now)
    return tomlkit.dumps(document)


def _names(origin: Path, folder: Path) -> Callable[[Any], str]:
    """How a case in `folder` names a file: relative if it is in there, so that both can move."""

    def name(file: Any) -> str:
        path: Path = (origin / file).resolve()
        return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()

    return name


def _plain(value: Any, field: str, name_file: Callable[[Any], str]) -> Any:
    """In the types that TOML has. A table of `config` leaves out the keys at their defaults."""
    prefix = f"{field}." if field else ""
    if attrs.has(type(value)):
        keys = _plain(attrs.asdict(value, recurse=False), field, name_file)
        usual = {key.name: key.default for key in attrs.fields(type(value))}
        usual = {key: default for key, default in usual.items() if default is not attrs.NOTHING}
        usual = _plain(usual, field, name_file)
        return {key: item for key, item in keys.items() if item != usual.get(key)}
    if isinstance(value, Mapping):
        given = {str(key): item for key, item in value.items() if item is not None}
        return {key: _plain(item, prefix + key, name_file) for key, item in given.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, f"{field}[{i}]", name_file) for i, item in enumerate(value)]
    if path_of(value) and field.removesuffix("]").rstrip("[0123456789").endswith(".file"):
        require("\0" not in str(value), field, str(value), "no file has that name, so correct it")
        value = name_file(value)
    if isinstance(value, pint.Quantity) and not np.ndim(value):
        number, units = _plain(value.magnitude, field, name_file), written_units(value, field)
        with_units(number, units, field, value)  # another registry may have units of its own
        return f"{number!r} {units}" if units else number
    if isinstance(value, datetime.timedelta | np.timedelta64):
        return f"{float(np.timedelta64(value) / np.timedelta64(1, 's'))!r} s"
    if isinstance(value, datetime.datetime | np.datetime64):
        return datetime.datetime.fromisoformat(str(value))
    if np.ndim(value):
        return _plain(list(value), field, name_file)
    if isinstance(value, np.generic | np.ndarray) and not np.ma.is_masked(value):
        value = value.item()
    if isinstance(value, str) and re.search("[\ud800-\udfff]", value):
        raise refuse(field, value, "TOML holds only Unicode, so give a name in UTF-8")
    if not isinstance(value, str | int | float | datetime.date):
        raise refuse(field, value, "TOML cannot hold that, so give a number, text, date or list")
    return value


def _commented(case: dict[str, Any]) -> Any:
    import tomlkit

    def noted(item: Any, field: str, line: str) -> Any:
        if field in _COMMENTS:
            item.comment(_COMMENTS[field])
            item.trivia.comment_ws = " " * max(_COMMENT_COLUMN - len(line), 1)
        return item

    def fill(table: Any, keys: dict[str, Any], prefix: str = "") -> Any:
        for key, value in keys.items():
            item = _inline(value)
            table[key] = noted(item, prefix + key, f"{key} = {item.as_string()}")
        return table

    tables = {k: v for k, v in case.items() if isinstance(v, dict) or _is_tables(v)}
    document = fill(tomlkit.document(), {k: v for k, v in case.items() if k not in tables})
    for name, given in tables.items():
        if isinstance(given, dict):
            document[name] = noted(fill(tomlkit.table(), given, f"{name}."), name, f"[{name}]")
        else:
            first = noted(fill(tomlkit.table(), given[0], f"{name}."), name, f"[[{name}]]")
            first.trivia.indent = "\n"
            document[name] = tomlkit.aot()
            document[name].extend([first, *(fill(tomlkit.table(), k) for k in given[1:])])
    return document


def _update(table: Any, was: dict[str, Any], now: dict[str, Any]) -> None:
    """Set the keys that differ. A table that loses a key is written anew."""
    import tomlkit

    for key in was.keys() - now.keys():
        del table[key]
    for key, value in now.items():
        old = was.get(key, {})
        if key in was and value == old:
            continue
        pairs = [(old, value)] if isinstance(value, dict) else []
        if _is_tables(value) and len(value) == len(old):
            pairs = list(zip(old, value, strict=True))
        if pairs and key in table and all(isinstance(a, dict) and {*a} <= {*b} for a, b in pairs):
            parts = [table[key]] if isinstance(value, dict) else table[key]
            for part, pair in zip(parts, pairs, strict=True):
                _update(part, *pair)
        elif isinstance(table.get(key), tomlkit.items.Array) and _is_tables(value):
            table[key] = _inline(value).multiline(True)
        else:
            table[key] = value


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _inline(value: Any) -> Any:
    """As one line. Outside an inline table, tomlkit would give each dict a heading."""
    import tomlkit

    holder = tomlkit.inline_table()
    holder["value"] = value
    return holder.item("value")
