"""A case file or a dict to attrs objects. Keys are checked here, and values in `config.site`."""

import os
import re
import tomllib
import typing
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import attrs
import numpy as np

from gar_component.config.sections import Case, Forcing
from gar_component.support.checks import refuse, require, require_known_keys
from gar_component.support.files import read_case_text
from gar_component.support.limits import LIMITS, limit
from gar_interfaces import InputError

Section = TypeVar("Section")
CaseSource = str | os.PathLike[str] | Mapping[str, Any] | Case
_COUNTED = {
    # a list of tables: its limit, the remedy, and what each of them has once in a file
    "layers": ("layers", "merge similar layers", r"thickness *="),
    "plants": ("kinds of plant", "merge similar plants into one kind", r"\[\[plants]]"),
}


def path_of(source: object) -> Path | None:
    """The file that a case comes from, if it comes from one."""
    return Path(source) if isinstance(source, str | os.PathLike) else None


def weather_files(case: Case) -> list[Path]:
    """The files that `[forcing]` names."""
    return files_of(case.forcing) if case.forcing else []


def spins_up_on_file(case: Case) -> bool:
    """Whether the component's `initialize` spins the case up."""
    asked = isinstance(case.initial.spin_up, bool | np.bool_) and case.initial.spin_up
    return bool(asked and weather_files(case))


def files_of(forcing: Forcing) -> list[Path]:
    """`forcing.file` as a list."""
    given = forcing.file
    items = [] if given is None else given if isinstance(given, list | tuple) else [given]
    paths = [path for path in map(path_of, items) if path is not None]
    valid = given is None or 0 < len(paths) == len(items)
    require(valid, "forcing.file", given, "give a file's name in quotes, or a list of them")
    return paths


def load_case(source: CaseSource) -> Case:
    """A case from a path, a dict or attrs objects. Paths in a file are relative to the file."""
    path = path_of(source)
    if path is None:
        remedy = "give the path of a case file, its content as a dict, or a config.Case"
        require(isinstance(source, Mapping | Case), "the case", source, remedy)
        return _structure(Case, source, "")
    try:
        case = _structure(Case, _parse(read_case_text(path)), "")
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f'not valid TOML: {error}; correct that line, and quote values with units, like "5 cm".'
        ) from None
    except RecursionError:
        raise InputError("lists or tables are nested too deeply; write them flat.") from None
    if case.forcing is None or case.forcing.file is None:
        return case
    files = [path.parent / file for file in weather_files(case)]
    forcing = attrs.evolve(case.forcing, file=files if len(files) > 1 else files[0])
    return attrs.evolve(case, forcing=forcing)


def _parse(text: str) -> dict[str, Any]:
    """Tables far past their limit are refused first, as a million take many seconds to parse."""
    code = re.sub("#.*", "", text)
    for name, (what, remedy, mark) in _COUNTED.items():
        if (count := len(re.findall(mark, code))) > 2 * LIMITS[what]:
            limit(what, count, name, remedy)
    return tomllib.loads(text)


def _structure(section: type[Section], table: Any, name: str) -> Section:
    """One table and all within it."""
    fields = attrs.fields_dict(typing.cast(Any, section))
    if isinstance(table, section):
        table = {key: getattr(table, key) for key in fields}
    if not isinstance(table, Mapping):
        raise refuse(name, table, f"give a table with keys from {', '.join(fields)}")
    prefix = f"{name}." if name else ""
    require_known_keys(table, fields, prefix)
    given = {key: value for key, value in table.items() if not _is_absent(value, fields[key])}
    for key, field in fields.items():
        if field.default is attrs.NOTHING and key not in given:
            raise InputError(f"{prefix}{key} is missing; add it to the case.")
    return section(**{key: _value(fields[key].type, given[key], prefix + key) for key in given})


def _is_absent(value: Any, field: "attrs.Attribute[Any]") -> bool:
    """None, or an empty list where tables are optional."""
    empty = isinstance(value, list | tuple) and not value
    return value is None or (empty and field.default == ())


def _value(annotation: Any, value: Any, name: str) -> Any:
    """A key's value, structured further where its annotation is a table or a list of them."""
    options = typing.get_args(annotation) or (annotation,)
    if typing.get_origin(annotation) is Sequence:
        remedy = f"give a list of one or more tables, written [[{name}]] in a file"
        require(isinstance(value, list | tuple) and len(value) > 0, name, value, remedy)
        if name in _COUNTED:
            what, remedy, _ = _COUNTED[name]
            limit(what, len(value), name, remedy)
        return tuple(_structure(options[0], item, f"{name}[{i}]") for i, item in enumerate(value))
    if attrs.has(options[0]):
        return _structure(options[0], value, name)
    if options[0] is str and not any(map(typing.get_origin, options)):
        require(isinstance(value, options), name, value, "give text in quotes")
    return value
