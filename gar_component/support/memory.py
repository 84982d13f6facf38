"""How much more memory this process can get, and the error for work that needs more."""

import ctypes
import gc
import math
import traceback
from collections.abc import Iterator
from pathlib import Path

from gar_interfaces import GarError

_ROOT = Path("/")
_TOO_LITTLE_TO_ASK = 2**24  # [bytes]; reading the limits takes longer than filling this
_OWN_LIMITS = {
    "Max address space": ("VmSize", "ulimit -v"),
    "Max data size": ("VmData", "ulimit -d"),
}


class OutOfMemoryError(GarError, MemoryError):
    """Work does not fit in memory. The message gives its size and the remedy."""


def require_memory(needed: float, what: str, remedy: str) -> None:
    """Refuse work that needs at least so many bytes, if they cannot be had.

    Past a container's limit or the machine's, Linux ends the process and raises no error.
    """
    if needed < _TOO_LITTLE_TO_ASK or all(needed <= left for left, _ in _rooms()):
        return
    gc.collect()
    left, limit = min(_rooms())
    if needed > (left := left + _free_in_heap()):
        raise OutOfMemoryError(
            f"{what} needs at least {_size(needed)} of memory, and {limit} leaves "
            f"{_size(max(left, 0))}; {remedy}."
        )


def ran_out(error: MemoryError, needed: float, what: str, remedy: str) -> MemoryError:
    """What to raise for an allocation that failed, in work of at least `needed` bytes."""
    if isinstance(error, OutOfMemoryError):
        return error
    traceback.clear_frames(error.__traceback__)  # they hold the arrays of the failed work
    shape, dtype = getattr(error, "shape", ()), getattr(error, "dtype", None)  # numpy's has these
    needed = max(needed, math.prod(shape) * getattr(dtype, "itemsize", 0))
    size = f", and needs more than {_size(needed)}" if needed else ""
    return OutOfMemoryError(f"{what} ran out of memory{size}; {remedy}.")


def _size(count: float) -> str:
    for unit, scale in (("TB", 1e12), ("GB", 1e9), ("MB", 1e6)):
        if count >= 0.9995 * scale:
            return f"{count / scale:.3g} {unit}"
    return f"{count / 1e3:.3g} kB"


def _rooms() -> Iterator[tuple[float, str]]:
    """The most bytes that each limit could still give, and its name.

    What other processes hold is counted as free, since they may end. Without Linux's files no limit
    is known: macOS and Windows grow their swap as it is needed.
    """
    used, machine = _kilobytes("proc/self/status"), _kilobytes("proc/meminfo")
    for line in _lines("proc/self/limits"):
        for title, (usage, name) in _OWN_LIMITS.items():
            if line.startswith(title) and (soft := line[len(title) :].split()[0]).isdecimal():
                yield int(soft) - used.get(usage, 0), name
    swap = machine.get("SwapTotal", 0) - used.get("VmSwap", 0)
    held = used.get("RssAnon", 0)
    if "MemTotal" in machine:
        yield machine["MemTotal"] + swap - held, "this machine"
    for limit in _group_limits():
        yield limit + swap - held, "the limit of this job or container"


class _HeapReport(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = (
        ("before", ctypes.c_size_t * 8),
        ("free", ctypes.c_size_t),
        ("after", ctypes.c_size_t),
    )


def _free_in_heap() -> int:
    """Bytes that count against the limits, but that the allocator can hand out again."""
    try:
        report = ctypes.CDLL(None).mallinfo2
    except (AttributeError, OSError, TypeError):  # another C library
        return 0
    report.restype = _HeapReport
    return int(report().free)


def _group_limits() -> Iterator[int]:
    """The memory limits of this process's control group and of those above it, in either layout."""
    for line in _lines("proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        if controllers not in ("", "memory"):
            continue
        file, path = "memory.limit_in_bytes" if controllers else "memory.max", Path(group[1:])
        for folder in (path, *path.parents):
            found = _lines(Path("sys/fs/cgroup", controllers, folder, file))
            yield from (int(text) for text in found if text.isdecimal())


def _kilobytes(file: str) -> dict[str, int]:
    """Lines like "MemTotal: 8 kB", as bytes by name."""
    rows = (line.split() for line in _lines(file) if line.endswith(" kB"))
    return {row[0].rstrip(":"): 1024 * int(row[-2]) for row in rows if row[-2].isdecimal()}


def _lines(file: str | Path) -> list[str]:
    try:
        return (_ROOT / file).read_text(errors="replace").splitlines()
    except OSError:
        return []
