"""The files that commands are given, and the flags that say how one is written."""

import argparse
import contextlib
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from gar_component.config import Series
from gar_component.readers.gaps import FILLS
from gar_component.readers.one_file import STAMPS
from gar_component.readers.series import KINDS
from gar_component.readers.text.spelling import DATE_ORDERS, Spelling
from gar_component.starter.keywords import READING, forcing_keys
from gar_component.support.checks import printable, require
from gar_component.support.extras import require_extra
from gar_component.support.files import whole_files

_SPELLING: dict[str, dict[str, Any]] = {
    "--time": {
        "metavar": "NAME",
        "action": "append",
        "help": "the heading of the times; repeat it if they are split, from the year down",
    },
    "--date-order": {"choices": DATE_ORDERS, "help": "the order of day, month and year"},
    "--time-format": {
        "metavar": "TEXT",
        "help": 'how times are written: a strptime pattern, or "days since DATE"',
    },
    "--time-zone": {"metavar": "ZONE", "help": "the file's time zone, like Europe/Berlin"},
    "--decimal": {"metavar": "MARK", "help": 'the decimal mark, "." or ","'},
    "--missing": {
        "metavar": "CODE",
        "action": "append",
        "help": "a further code for a missing value",
    },
    "--encoding": {"metavar": "NAME", "help": "the file's encoding, like cp1250"},
    "--sheet": {"metavar": "NAME", "help": "the sheet of an Excel workbook"},
}
_WEATHER: dict[str, dict[str, Any]] = {
    "--series": {
        "metavar": "NAME=COLUMN:UNITS",
        "action": "append",
        "help": "name a series' column and units, like precipitation=Regen:mm",
    },
    "--stamp": {"choices": STAMPS, "help": "whether a time marks the start or the end of its row"},
    "--fill": {"choices": FILLS, "help": "how to fill gaps; each takes missing rain as zero"},
    "--accumulated": {
        "metavar": "NAME",
        "action": "append",
        "help": "this series, named in --series, is a running total",
    },
    "--swap-extremes": {
        "action": "store_const",
        "const": True,
        "help": "swap the minimum and maximum temperature where the minimum is higher",
    },
}


def add_reading_flags(parser: argparse.ArgumentParser, weather: bool = True) -> None:
    """They are the keys of `[forcing]`."""
    group = parser.add_argument_group(
        "how to read the file (a message says if one of these is needed)"
    )
    for flag, settings in (_SPELLING | _WEATHER if weather else _SPELLING).items():
        group.add_argument(flag, **settings)


def reading_flags(options: argparse.Namespace) -> dict[str, Any]:
    """As the keywords of `init_case`."""
    given: dict[str, Any] = {key: getattr(options, key, None) for key in READING}
    return given | {"time": given["time"][0]} if len(given["time"] or ()) == 1 else given


def reading_keys(options: argparse.Namespace) -> dict[str, Any]:
    """The keys of `Forcing` that the flags give."""
    keys = forcing_keys(reading_flags(options), flags=True)
    return {key: Series(**value) if key in KINDS else value for key, value in keys.items()}


def observed_spelling(options: argparse.Namespace) -> Spelling:
    """How to read a file of observations. Its `--stamp` is one of the reader's `Choices`."""
    keys = {key: value for key, value in reading_keys(options).items() if key != "stamp"}
    return Spelling(flags=True, **keys)


def check_outputs(
    out: Path | None, plot: Path | None, inputs: Sequence[Path], tables: Sequence[str] = (".csv",)
) -> None:
    """Refuse a file to write that is one of the `inputs`, or has the wrong ending."""
    for flag, path, endings in (("--out", out, tables), ("--plot", plot, (".png", ".pdf", ".svg"))):
        if path is None:
            continue
        clash = path.exists() and any(map(path.samefile, inputs))
        require(not clash, flag, str(path), "that is an input of this run, so choose another name")
        remedy = f"give a name ending in {'one of ' * (len(endings) > 1)}{', '.join(endings)}"
        require(path.suffix.lower() in endings, flag, str(path), remedy)
        if path.suffix.lower() == ".zarr":
            require_extra("zarr", "grid", f"writing {path}")


@contextlib.contextmanager
def output_drafts(*paths: Path | None) -> Iterator[dict[Path, Path]]:
    """A draft of each file asked for. They take their names, and say so, if the block succeeds."""
    with whole_files(*filter(None, paths), stores=True) as drafts:
        yield drafts
    for path in drafts:
        print(printable(f"Wrote {path}"))
