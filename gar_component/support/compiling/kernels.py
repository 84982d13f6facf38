"""How kernels are declared, compiled and cached."""

import functools
import hashlib
import logging
import typing
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.types import unliteral

from gar_component.support.compiling.cache import guard
from gar_interfaces import Array, GarError

Function = TypeVar("Function", bound=Callable[..., Any])
Index = Annotated[int, np.uint32]
"""A record's field that indexes an array."""

PACKAGE = Path(__file__).parents[2]
# The folders whose kernels other files call.
_SHARED_KERNELS = [
    PACKAGE / name for name in ("support/compiling", "soil", "plants", "forcing", "schemes")
]
_njit: Any = numba.njit
_config: Any = numba.config
# Nothing is fused or reordered, so a column has the same bits alone and in a batch.
_ARITHMETIC = {"error_model": "numpy"}
# Numba's runtime is off: counting references to array arguments would cost more than the physics.
_INNER = {"_nrt": False, "no_cfunc_wrapper": True, "no_cpython_wrapper": True, **_ARITHMETIC}
_log = logging.getLogger("gar_component")


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, into the body of each kernel that calls it."""
    return _inner(function, forceinline=True)


def large_kernel(function: Function) -> Function:
    """A kernel that is called and not copied, because its copies would take long to compile."""
    return _inner(function)


def driver_kernel(function: Function) -> Function:
    """A kernel that joins its caller before either is compiled.

    It may then return arrays. If it calls most other kernels, they are compiled only once.
    """
    return _inner(function, inline="always")


def _inner(function: Function, **options: Any) -> Function:
    if _config.DISABLE_JIT:
        return function
    compiled = _njit(function, **options, **_INNER)
    # Numba would compile the function again for each constant that a caller passes.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: resolve(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)


def entry_kernel(function: Function) -> Function:
    """Compile a kernel that Python calls, and cache it on disk with all that it calls."""
    if _config.DISABLE_JIT:
        return cast(Function, _NotCompiled())
    # Numba watches only the function's own file, so the cache's name must stand for the others.
    function.__qualname__ += digest(*_SHARED_KERNELS)
    options = {"nogil": True, **_ARITHMETIC}
    try:
        compiled = _njit(function, cache=True, **options)
    except RuntimeError:
        _say_once("No folder can hold compiled code; set NUMBA_CACHE_DIR to compile only once.")
        return cast(Function, _njit(function, **options))
    guard(getattr(compiled, "_cache", None), _say_once)
    return cast(Function, compiled)


class _NotCompiled:
    """Stands for a kernel, so that the package can still be imported."""

    def compile(self, *arguments: object) -> None:
        raise GarError(
            "NUMBA_DISABLE_JIT is set, but the soil-water kernels run only when compiled; unset "
            "it. To debug a kernel of your own, call its py_func."
        )

    __call__ = compile


def most_threads() -> int:
    """NUMBA_NUM_THREADS, which is by default the number of cores."""
    return int(_config.NUMBA_NUM_THREADS)


@kernel
def unsigned(index: int) -> int:
    """An index, shown not to be negative. Numba then skips its test for counting from the end."""
    return index & 0x7FFFFFFF


def record_dtype(record: type) -> np.dtype[np.void]:
    """The structured dtype of a class's annotations, which mypy then checks inside kernels.

    A field of `Annotated[int, np.uint8]` is stored as the second type.
    """
    hints = typing.get_type_hints(record, include_extras=True)
    fields = [(name, getattr(hint, "__metadata__", [hint])[0]) for name, hint in hints.items()]
    return np.dtype(fields, align=True)


def frozen_view(array: Array) -> Array:
    """A read-only view, so that a kernel is compiled once for writable and read-only callers."""
    if type(array) is np.ndarray and (flags := array.flags).c_contiguous and not flags.writeable:
        return array
    view = np.ascontiguousarray(array).view()
    view.setflags(write=False)
    return view


@functools.cache
def digest(*paths: Path) -> str:
    """Of these source files and folders, for the name of a cache that depends on them."""
    found = (file for path in paths for file in (path, *path.rglob("*.py")))
    sources = sorted(filter(Path.is_file, found))
    return "_" + hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()[:12]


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
