"""What acts on the water before the soil does. A process is one folder, and one line below."""

from collections.abc import Mapping
from types import MappingProxyType

from gar_component.processes import canopy, irrigation, litter, seal, snow
from gar_component.processes.process import Process
from gar_interfaces import Array, Role, Variable
from gar_interfaces.variables import OF_THE_SOIL

PROCESSES: tuple[Process, ...] = (
    snow.Snowpack(),
    canopy.WetLeaves(),
    litter.WetLitter(),
    seal.SealedSurface(),
    irrigation.Irrigator(),
)
"""In the order in which they run in each step. The soil's scheme follows the last."""

OWN_VARIABLES = {entry.name: entry for process in PROCESSES for entry in process.variables}
VARIABLES: Mapping[str, Variable] = MappingProxyType(
    {entry.name: entry for entry in OF_THE_SOIL} | OWN_VARIABLES
)
TAKERS = {
    name: [process.name for process in PROCESSES if entry in process.variables]
    for name, entry in OWN_VARIABLES.items()
    if Role.INPUT in entry.role
}
"""The processes' inputs, each with the tables that need it. No other case accepts it."""


def processes_of(case: object) -> list[Process]:
    """Those whose tables a case has."""
    return [process for process in PROCESSES if getattr(case, process.name) is not None]


def takes(case: object, name: str) -> bool:
    """Whether a case has a table that needs one of the processes' inputs."""
    return any(getattr(case, table) is not None for table in TAKERS[name])


def steady_inputs(case: object) -> dict[str, Array]:
    """The inputs that the keys of a case give, as (columns, 1)."""
    return {k: v for process in processes_of(case) for k, v in process.steady_inputs(case).items()}
