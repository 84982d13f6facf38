"""What a process declares. docs/code.md says how to add one."""

import datetime
from collections.abc import Collection, Mapping
from typing import Any, ClassVar, NamedTuple

import attrs
import numpy as np

from gar_component.support.compiling import AddressedKernel
from gar_component.support.values import read_number
from gar_interfaces import Array, Site, Variable

Value = Any
Values = dict[str, Any]
"""Arrays with the column leading, by the names of fields and `Array`s of a process's kernels."""


class Clock(NamedTuple):
    """The weather on which a run starts, if there is any."""

    start: datetime.datetime | None = None
    length: float | None = None
    """[s]; None if a host takes over from it."""
    zone: datetime.tzinfo | None = None
    """In which its times were written. That may have summer time, which `start` has not."""
    daily: bool = False
    """Its rows keep their dates, and last 24 hours, when the clocks change."""

    def zero(self, own: datetime.datetime | None) -> datetime.datetime | None:
        """The date of the first step. A table's `own` one is that of a host."""
        return (own or self.start) if self.length is None else self.start


class Process:
    """The kernels get one column at a time, and their arguments go by name:

    - `exchange`: what comes down to the process, and what it passes on.
    - `inputs`: a record with a field for each of its input variables.
    - `fluxes`: a record of totals, which start at zero in each output interval.
    - `state`: all else that changes. It and `fluxes` have a field for each output variable.
    - `edges` and `water`: depths [m] that the process chooses, and the soil's mean θ between them.
    - Any other, such as `parameters`, is not changed by a step.

    Processes that have an output of the same name add to it, and to the soil's own.
    """

    name: ClassVar[str]
    """Its table in a case, and its prefix in a checkpoint."""
    Table: ClassVar[type]
    variables: ClassVar[tuple[Variable, ...]] = ()
    before: ClassVar[AddressedKernel | None] = None
    """It runs before the soil's part of each step of weather."""
    during: ClassVar[AddressedKernel | None] = None
    """It then runs for each steady piece of the step, with that piece's `dt`, `supply` and
    `evaporation` in the exchange. The soil gets the supply that it leaves there, and any
    `irrigation` that it sets. It may shorten `dt`, as often as `cuts` says."""
    after: ClassVar[AddressedKernel | None] = None

    irrigates: ClassVar[bool] = False
    """Its `during` adds water, and so runs ahead of the others."""

    look_every: ClassVar[float] = 0.0
    """[s] If it watches the soil, `run` may show it the same `water` for so many shorter steps."""

    stores: ClassVar[tuple[str, ...]] = ()
    """For the balance, the outputs that are water which it holds."""
    piles: ClassVar[tuple[str, ...]] = ()
    """Those of them that can grow without end, which a spin-up must not let them."""
    losses: ClassVar[tuple[str, ...]] = ()
    """And those that are water which leaves the column."""
    results: ClassVar[tuple[str, ...]] = ()
    """The variables that the results of a run have without being asked."""
    leads: ClassVar[bool] = False
    """Whether they come before the water contents."""
    uniform: ClassVar[tuple[str, ...]] = ()
    """The keys that cannot be maps."""
    renamed: ClassVar[Mapping[str, str]] = {}
    """The fields that had another name in checkpoints before format 7, by that name."""

    @property
    def arguments(self) -> dict[str, tuple[np.dtype[Any], bool]]:
        """Those of its kernels, but for the exchange."""
        kernels = filter(None, (self.before, self.during, self.after))
        return {
            k: kind for each in kernels for k, kind in each.arguments.items() if k != "exchange"
        }

    def start(self, case: Any, site: Site, clock: Clock) -> Values:
        """Its parameters and its state at the start. A field that is left out is zero."""
        return read_keys(case, self.name)

    def before_host(self, case: Any) -> Any:
        """Its table for a spin-up on the case's weather file, after which a host takes over."""
        return getattr(case, self.name)

    def follow(self, values: Values, site: Site) -> Values:
        """The parameters that depend on the site: at the start, and when a host changes it."""
        return {}

    def cuts(self, values: Values, dt: float) -> int:
        """The most times that `during` can shorten a piece, in a step of `dt` [s]."""
        return 0

    def steady_inputs(self, case: Any) -> dict[str, Array]:
        """The inputs that keys give, as (columns, 1)."""
        return {}

    def series(self, case: Any, named: Collection[str], offered: Collection[str]) -> list[str]:
        """Of the series that weather offers, those to read. The user has `named` some."""
        return []

    def weather(self, case: Any, series: Values, green: Array | None) -> dict[str, Array]:
        """The inputs that come from the `series`, or from the `green` cover of the demand."""
        return {}

    def upgrade(self, saved: Values) -> Values:
        """Its values from a checkpoint before format 7."""
        fields = [f for name, (dtype, _) in self.arguments.items() for f in dtype.names or [name]]
        saved = {self.renamed.get(name, name): values for name, values in saved.items()}
        return {name: saved[name] for name in fields if name in saved}


def key(default: Value, units: str, least: float, greatest: float, wanted: str) -> Any:
    """A key of a `Table` that is a number in `units`, within a range that is `wanted` in words."""
    return attrs.field(default=default, metadata={"range": (units, least, greatest, wanted)})


def read_keys(case: Any, name: str) -> Values:
    """Each `key` of a case's table that has a value, as (columns,)."""
    table, values = getattr(case, name), {}
    for field in attrs.fields(type(table)):
        if "range" in field.metadata and (given := getattr(table, field.name)) is not None:
            units, least, greatest, wanted = field.metadata["range"]
            where = f"{name}.{field.name}"
            values[field.name] = read_number(
                given, units, least, greatest, wanted, case.columns, where
            )
    return values
