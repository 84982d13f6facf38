"""Reading users' text files, and writing files that appear whole or not at all."""

import codecs
import contextlib
import os
import shutil
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path

from gar_component.support.limits import LIMITS, limit
from gar_interfaces import InputError


def read_bytes(path: Path, what: str) -> bytes:
    """A whole file, unless it is past the limit on `what`."""
    remedy = "check that this is the file you meant, or make it smaller"
    try:
        size = path.stat().st_size  # zero for a pipe
        with path.open("rb") as stream:
            data = stream.read(size or LIMITS[what] + 1) if size <= LIMITS[what] else b""
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot read the file ({reason}); check its path.") from None
    limit(what, size or len(data), "the file" if size else "the part read so far", remedy)
    return data


def decode(data: bytes, encoding: str) -> str:
    """Text with no byte-order mark, and one kind of line end."""
    text = data.decode(encoding).removeprefix("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_case_text(path: Path) -> str:
    """A case file's text, in UTF-8 or in the UTF-16 that its byte-order mark declares."""
    data = read_bytes(path, "bytes of a case file")
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = decode(data, "utf-16" if utf16 else "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8.") from None
    if "\0" in text:
        raise InputError("the file is not UTF-8 text; save it as UTF-8.")
    return text


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A draft to write to, which replaces `path` only if the block ends without an error."""
    if path.exists() and not path.is_file():
        raise InputError(f"{path} is not a regular file; name a file to write.")
    draft = _draft(path, Path.touch)
    try:
        yield draft
        os.replace(draft, path.resolve())
    finally:
        draft.unlink(missing_ok=True)


@contextlib.contextmanager
def whole_store(path: Path) -> Iterator[Path]:
    """The same for a Zarr store, which is a folder. No other folder is ever replaced."""
    if path.exists() and not any((path / mark).exists() for mark in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} exists and is not a Zarr store; choose another name.")
    draft, target = _draft(path, Path.mkdir), path.resolve()
    earlier = draft.with_suffix(".old")
    try:
        yield draft
        if target.exists():
            target.rename(earlier)
        draft.rename(target)
        shutil.rmtree(earlier, ignore_errors=True)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _draft(path: Path, make: Callable[[Path], None]) -> Path:
    draft = path.resolve().with_name(f".{uuid.uuid4().hex}{path.suffix}")
    try:
        make(draft)
    except OSError as error:
        raise InputError(
            f"cannot write {path} ({error.strerror}); choose a folder that exists and is writable."
        ) from None
    return draft
