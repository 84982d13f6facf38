"""Named arrays in a .npz file, with a format version and a digest, and without pickles."""

import hashlib
import importlib.metadata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.support.files import whole_files
from gar_component.support.memory import require_memory
from gar_component.support.trees import Arrays
from gar_interfaces import InputError

FORMAT, FORMAT_VERSION = "gar-component checkpoint", 9
_ZIP_SIGNATURE = b"PK\x03\x04"
_FOREIGN = "this is not a gar-component checkpoint; give a file that `save` wrote."
_DAMAGED = "the checkpoint is {}; copy it again, or go back to an earlier one."
MORE_MEMORY = "give the process more memory, or save fewer columns in each file"
_COPIES = 2.5  # at least: the file's arrays, their tree, and a new scheme


def seal(arrays: Arrays) -> Arrays:
    """The arrays with what tells a reader that they are ours, and whole."""
    labelled = arrays | {
        "format": np.array(FORMAT),
        "format_version": np.array(FORMAT_VERSION),
        "written_by": np.array(importlib.metadata.version("gar-component")),
    }
    return labelled | {"sha256": np.array(_digest(labelled))}


def check_seal(arrays: Arrays) -> None:
    """Refuse what `seal` did not make. Kernels trust the state's indices, so none may be edited."""
    if str(arrays.get("format")) != FORMAT:
        raise InputError(_FOREIGN)
    version = str(arrays.get("format_version"))
    if version.isdecimal() and int(version) > FORMAT_VERSION:
        raise InputError(
            f"format_version is {version}, from gar-component {arrays.get('written_by')}, and is "
            f"newer than the {FORMAT_VERSION} that this release reads; upgrade gar-component."
        )
    if str(arrays.get("sha256")) != _digest({k: v for k, v in arrays.items() if k != "sha256"}):
        raise InputError(_DAMAGED.format("damaged or edited"))


def write_archive(path: Path, arrays: Arrays) -> None:
    """Write the file whole, or leave any file of that name as it was."""
    members: dict[str, Any] = arrays
    with whole_files(path) as drafts, drafts[path].open("wb") as stream:
        np.savez(stream, **members)


def read_archive(path: Path) -> Arrays:
    """Every array in a file."""
    try:
        stream = path.open("rb")
    except OSError as error:
        raise InputError(f"cannot read the file ({error.strerror}); check its path.") from None
    with stream:
        if not _ZIP_SIGNATURE.startswith(stream.read(len(_ZIP_SIGNATURE))):
            raise InputError(_FOREIGN)
        stream.seek(0)
        try:
            with np.load(stream, allow_pickle=False) as archive:
                if "format" in archive:
                    require_memory(bytes_to_load(path), f"loading {path}", MORE_MEMORY)
                    return {name: np.asarray(archive[name]) for name in archive}
        except MemoryError:
            raise
        except Exception:  # zipfile and numpy raise many unrelated types
            raise InputError(_DAMAGED.format("truncated or damaged")) from None
    raise InputError(_FOREIGN)


def bytes_to_load(path: Path) -> float:
    """The least memory that it takes to rebuild a run from a file."""
    return _COPIES * path.stat().st_size


def _digest(arrays: Mapping[str, NDArray[Any]]) -> str:
    digest = hashlib.sha256()
    for name, array in sorted(arrays.items()):
        digest.update(f"{name} {array.dtype.str} {array.shape}\n".encode())
        digest.update(array.tobytes())
    return digest.hexdigest()
