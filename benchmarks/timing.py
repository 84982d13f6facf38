"""Timings taken in turns, so that a machine's busy spells fall on every contender alike."""

import contextlib
import statistics
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any, NamedTuple, TypeVar, cast

import numba
from tqdm import tqdm

Name = TypeVar("Name", bound=Hashable)


class Timing(NamedTuple):
    """Seconds, over all rounds."""

    best: float
    median: float


def in_turns(contenders: Mapping[Name, Callable[[], float]], rounds: int) -> dict[Name, Timing]:
    """Call each contender, which returns its own time, once to warm up and then once a round."""
    times: dict[Name, list[float]] = {name: [] for name in contenders}
    for _ in tqdm(range(rounds + 1), disable=None, leave=False):
        for name, run in contenders.items():
            times[name].append(run())
    return {name: Timing(min(t[1:]), statistics.median(t[1:])) for name, t in times.items()}


@contextlib.contextmanager
def threads(count: int) -> Iterator[None]:
    """Limit the kernels' threads."""
    config = cast(Any, numba.config)
    before, config.NUMBA_NUM_THREADS = config.NUMBA_NUM_THREADS, count
    try:
        yield
    finally:
        config.NUMBA_NUM_THREADS = before
