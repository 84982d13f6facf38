"""Numba's cache of compiled code, made quick to read and unable to stop a run."""

import contextlib
import os
import pickle
import zlib
from collections.abc import Callable
from typing import Any, cast

from numba.core.runtime.nrt import rtsys
from numba.core.serialize import dumps

_DAMAGED = "The cache of compiled code is damaged, so the code is compiled again."
_UNSAVED = (
    "The compiled code could not be kept ({}); make room on its disk, or set NUMBA_CACHE_DIR to "
    "another folder, to compile only once."
)


def guard(cache: Any, say: Callable[[str], None]) -> None:
    """Take over a kernel's cache. Should numba's cache change, it is left as it is."""
    files: Any = getattr(cache, "_cache_file", None)
    if not (hasattr(cache, "_load_overload") and hasattr(files, "_index_path")):
        return
    _add_checksums(files)

    def forget(message: str) -> None:
        """An index that stayed could name a file that holds other code."""
        say(message)
        with contextlib.suppress(OSError):
            os.unlink(files._index_path)

    def load(signature: Any, context: Any) -> Any:
        # Cached code needs only the runtime. Numba's whole compiler takes a fifth of a short run.
        cast(Any, rtsys).initialize(context)
        try:
            return cache._load_overload(signature, context)
        except Exception:  # unpickling raises many unrelated types
            return forget(_DAMAGED)

    def save(signature: Any, compiled: Any) -> None:
        try:
            cache._save_overload(signature, compiled)
        except Exception as error:
            forget(_UNSAVED.format(getattr(error, "strerror", None) or "its index is damaged"))

    cache.load_overload, cache.save_overload = load, save


def _add_checksums(files: Any) -> None:
    """Damage within machine code would crash the process. Zlib's level 0 only adds a checksum."""
    save, load = files.save, files.load
    files.save = lambda key, code: save(key, zlib.compress(dumps(code), 0))
    files.load = lambda key: (packed := load(key)) and pickle.loads(zlib.decompress(packed))
