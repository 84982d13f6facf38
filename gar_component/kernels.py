"""How kernels are declared, compiled, cached and spread over threads."""

import functools
import hashlib
import itertools
import logging
import typing
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parent
_MIN_STEPS_PER_THREAD = 500  # less work than this does not pay for starting a thread
_njit: Any = numba.njit
# Multiplications may fuse with additions. Nothing is reordered, so a batch keeps a column's bits.
_ARITHMETIC = {"error_model": "numpy", "fastmath": {"contract"}}
# Numba's runtime is off: counting references to array arguments would cost more than the physics.
_INNER = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True, **_ARITHMETIC}
_log = logging.getLogger("gar_component")


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, into the body of each kernel that calls it."""
    return cast(Function, _njit(function, forceinline=True, **_INNER))


def large_kernel(function: Function) -> Function:
    """A kernel that is called and not copied, because its copies would take long to compile."""
    return cast(Function, _njit(function, **_INNER))


def entry_kernel(function: Function) -> Function:
    """Compile a kernel that Python calls, and cache it on disk with all that it calls."""
    # Numba watches only the function's own file, so the cache's name must stand for the others.
    function.__qualname__ += f"_{_source_digest()}"
    options = {"nogil": True, **_ARITHMETIC}
    try:
        return cast(Function, _njit(function, cache=True, **options))
    except RuntimeError:
        _say_once("No folder can hold compiled code; set NUMBA_CACHE_DIR to compile only once.")
        return cast(Function, _njit(function, **options))


def record_dtype(record: type) -> np.dtype[np.void]:
    """The structured dtype of a class's annotations, which mypy then checks inside kernels."""
    return np.dtype(list(typing.get_type_hints(record).items()), align=True)


def frozen_view(array: Any) -> Any:
    """A read-only view, so that a kernel is compiled once for writable and read-only callers."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def over_columns(run: Callable[..., None], columns: int, steps: int, *arguments: Any) -> None:
    """Call `run(first, stop, *arguments)` on ranges of columns, on up to NUMBA_NUM_THREADS threads.

    Plain threads, unlike numba's own, are safe in a host that forks or has threads itself.
    """
    limit = cast(Any, numba.config).NUMBA_NUM_THREADS
    threads = min(limit, columns, columns * steps // _MIN_STEPS_PER_THREAD)
    if threads <= 1:
        run(0, columns, *arguments)
        return
    cuts = [columns * part // threads for part in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda span: run(*span, *arguments), itertools.pairwise(cuts)))


@functools.cache
def _source_digest() -> str:
    sources = [Path(__file__), *_PACKAGE.glob("soil/*.py"), *_PACKAGE.glob("schemes/**/*.py")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in sorted(sources))).hexdigest()[:12]


@functools.cache
def _say_once(message: str) -> None:
    _log.warning(message)


class _CompileNotice(event.Listener):
    """Explains the pause of a first run. Numba reports no event when it loads from its cache."""

    def on_start(self, event: Any) -> None:
        if event.data["dispatcher"].py_func.__module__.startswith("gar_component."):
            _say_once("First run: compiling the soil-water kernels. This takes under a minute.")

    def on_end(self, event: Any) -> None:
        """Nothing more to say."""


cast(Any, event).register("numba:compile", _CompileNotice())
