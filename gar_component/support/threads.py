"""Work on columns, shared between the calling thread and a few helpers.

Plain threads, unlike numba's own, are safe in a host that forks or has threads itself.
"""

import collections
import functools
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numba

_MIN_STEPS_PER_THREAD = 250  # less work than this does not pay for waking a thread
_config: Any = numba.config


def over_columns(run: Callable[..., None], columns: int, steps: float, *arguments: Any) -> None:
    """Call `run(first, stop, *arguments)` on ranges of columns, on up to NUMBA_NUM_THREADS threads.

    `steps` is a column's work, counted in steps of a scheme.
    """
    worth = int(columns * steps) // _MIN_STEPS_PER_THREAD
    threads = min(_config.NUMBA_NUM_THREADS, columns, worth) if worth > 1 else 1
    if threads == 1:
        run(0, columns, *arguments)
        return
    spans = _spans(columns, threads, max(int(_MIN_STEPS_PER_THREAD / 4 / steps), 1))

    def work() -> None:
        while True:
            try:
                span = spans.popleft()
            except IndexError:
                return
            run(*span, *arguments)

    helpers = []
    try:
        for _ in range(threads - 1):
            helpers.append(_pool(os.getpid(), _config.NUMBA_NUM_THREADS - 1).submit(work))
        work()
    finally:
        # Even after an interrupt, no helper may still be writing when the state is restored.
        spans.clear()
        started = wait([helper for helper in helpers if not helper.cancel()]).done
    for helper in started:
        helper.result()


def _spans(columns: int, threads: int, smallest: int) -> collections.deque[tuple[int, int]]:
    """Ranges for threads to take as they come free. They shrink, so that all finish together."""
    spans: collections.deque[tuple[int, int]] = collections.deque()
    first = 0
    while first < columns:
        stop = min(first + max((columns - first) // (2 * threads), smallest), columns)
        spans.append((first, stop))
        first = stop
    return spans


@functools.lru_cache(maxsize=1)
def _pool(process: int, helpers: int) -> ThreadPoolExecutor:
    """Helpers wait between calls. They do not survive a fork, so each process has its own."""
    return ThreadPoolExecutor(helpers, thread_name_prefix="gar_component")
