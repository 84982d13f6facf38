"""The memory that a simulation takes, measured on a few of its columns before it is built."""

import types
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from gar_component.config.sections import Case
from gar_component.config.site import count_columns
from gar_component.support.limits import LIMITS

FEWER_COLUMNS = "run fewer columns at a time, as run_grid does, or give the process more memory"
_SAMPLE = 32
_WRITTEN = 0.9  # pages of zeros that nothing writes to take no memory
_FEW = 2 * LIMITS["layers"]  # with more columns, a list with one value for each is not by layer


def case_bytes(case: Case, build: Callable[[Case], Any]) -> int:
    """The least that the simulation from `build` needs to take a step; 0 for a small case.

    A sample is built once, and once with each column twice. The difference leaves out all that
    columns share, such as the soils' tables, so it holds for any scheme and does not overstate.
    """
    columns = int(count_columns(case))
    if columns <= _FEW:
        return 0
    picked = np.linspace(0, columns - 1, _SAMPLE).astype(int)
    try:
        once, twice = (
            simulation_bytes(build(_sample(case, chosen))) for chosen in (picked, picked.repeat(2))
        )
    except Exception:  # if the whole case fails too, it does so in its own terms
        return 0
    return int(_WRITTEN * max(twice - once, 0) * columns / _SAMPLE)


def simulation_bytes(simulation: Any) -> int:
    """What it holds, and what a step adds: new fluxes, and the state to go back to."""
    state = sum(array.nbytes for array in simulation.scheme.state.values())
    return _held(simulation) + _held(simulation.fluxes) + int(state)


def _sample(case: Case, picked: NDArray[np.int64]) -> Case:
    def cut(value: Any) -> Any:
        if attrs.has(type(value)):
            fields = attrs.asdict(value, recurse=False)
            return attrs.evolve(value, **{key: cut(item) for key, item in fields.items()})
        if isinstance(value, Mapping):
            return {key: cut(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            by_column = len(value) == case.columns
            return [value[i] for i in picked] if by_column else [cut(item) for item in value]
        by_column = getattr(value, "shape", ())[:1] == (case.columns,)
        return getattr(value, "iloc", value)[picked] if by_column else value

    sample: Case = attrs.evolve(cut(case), columns=len(picked))
    return sample


def _held(value: Any) -> int:
    return sum({id(array): array.nbytes for array in _arrays(value, set())}.values())


def _arrays(value: Any, seen: set[int]) -> Iterator[NDArray[Any]]:
    """The arrays that own the data of all that `value` refers to."""
    if id(value) in seen or callable(value) or isinstance(value, types.ModuleType):
        return
    seen.add(id(value))
    if isinstance(value, np.ndarray):
        yield from _arrays(value.base, seen) if isinstance(value.base, np.ndarray) else [value]
        return
    for part in _parts(value):
        yield from _arrays(part, seen)


def _parts(value: Any) -> list[Any]:
    if attrs.has(type(value)):
        return list(attrs.astuple(value, recurse=False))
    if isinstance(value, list | tuple):
        return list(value)
    return list((value if isinstance(value, Mapping) else getattr(value, "__dict__", {})).values())
