"""Reading users' text files, and writing files that appear whole or not at all."""

import atexit
import codecs
import contextlib
import errno
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from gar_component.support.checks import show
from gar_component.support.limits import LIMITS, limit
from gar_interfaces import GarError, InputError

_OF_A_DISK = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EIO, errno.EROFS)
_ROOM = "check that the disk has room, or choose another folder"


class WriteError(InputError, OSError):
    """The disk did not take a file."""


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
def whole_files(*paths: Path, stores: bool = False) -> Iterator[dict[Path, Path]]:
    """A draft of each. They replace the `paths` only once the block has ended and all are on disk.

    With `stores`, a name that ends in .zarr is that of a folder.
    """
    drafts: dict[Path, Path] = {}
    try:
        for path in paths:
            _begin(path, stores and path.suffix.lower() == ".zarr", drafts)
        yield drafts
        for draft in filter(Path.is_file, drafts.values()):
            with draft.open("r+b") as stream:
                os.fsync(stream.fileno())  # else a power cut could leave the name with no content
        for path, draft in drafts.items():
            if draft.is_dir() and path.exists():  # a folder cannot be replaced in one step
                path.resolve().rename(draft.with_suffix(".old"))
            os.replace(draft, path.resolve())
    except Exception as error:
        if not (drafts and (reason := _fault_of_disk(error, drafts))):
            raise
        names = " or ".join(map(str, drafts))
        raise WriteError(f"cannot write {names} ({reason}); {_ROOM}.") from None
    finally:
        for path, draft in drafts.items():
            _clear(path, draft)


def _begin(path: Path, is_store: bool, drafts: dict[Path, Path]) -> None:
    """Make an empty draft. No folder but a Zarr store is ever replaced."""
    try:
        draft = path.resolve().with_name(f".{uuid.uuid4().hex}{path.suffix}")
        taken = path.exists()
    except (OSError, ValueError, RuntimeError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot write {show(str(path))} ({reason}); give another name.") from None
    if taken and is_store and not any((path / mark).exists() for mark in ("zarr.json", ".zgroup")):
        raise InputError(f"{path} exists and is not a Zarr store; choose another name.")
    if taken and not is_store and not path.is_file():
        raise InputError(f"{path} is not a regular file; name a file to write.")
    drafts[path] = draft
    try:
        draft.mkdir() if is_store else draft.touch()
    except OSError as error:
        remedy = (
            _ROOM if error.errno in _OF_A_DISK else "choose a folder that exists and is writable"
        )
        raise InputError(f"cannot write {path} ({error.strerror}); {remedy}.") from None


def _fault_of_disk(error: BaseException, drafts: dict[Path, Path]) -> str | None:
    """In words, if that is what the error is. Libraries hide it behind errors of their own."""
    if isinstance(error, GarError):
        return None
    named = str(getattr(error, "filename", getattr(error, "object", "")))
    of_a_draft = any(draft.name in named for draft in drafts.values())
    if isinstance(error, OSError) and (of_a_draft or error.errno in _OF_A_DISK):
        return error.strerror
    if isinstance(error, UnicodeEncodeError) and of_a_draft:
        return "its path is not UTF-8"
    if isinstance(error, RuntimeError) and str(error).startswith("NetCDF: "):
        return str(error)
    return None if error.__context__ is None else _fault_of_disk(error.__context__, drafts)


def _clear(path: Path, draft: Path) -> None:
    """Remove what is left of a draft, and put back a store that it has not replaced."""
    earlier = draft.with_suffix(".old")
    if os.path.isdir(earlier) and not path.exists():
        earlier.rename(path.resolve())
    if os.path.exists(draft):  # threads that still write to it may make it again
        atexit.register(_remove, draft)
    _remove(earlier)
    _remove(draft)


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with contextlib.suppress(OSError):
        path.unlink()
