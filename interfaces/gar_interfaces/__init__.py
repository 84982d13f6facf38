"""The contracts between a host, the component and a scheme. A plugin imports only this."""

from gar_interfaces.errors import (
    GarError,
    InputError,
    SchemeError,
    SchemeWarning,
    StateError,
    StormWarning,
)
from gar_interfaces.hooks import hookimpl
from gar_interfaces.scheme import Fluxes, Forcing, Option, Scheme
from gar_interfaces.site import Array, Condition, Curve, Plant, Roots, Site
from gar_interfaces.variables import VARIABLES, Per, Role, Variable

__all__ = [
    "VARIABLES",
    "Array",
    "Condition",
    "Curve",
    "Fluxes",
    "Forcing",
    "GarError",
    "InputError",
    "Option",
    "Per",
    "Plant",
    "Role",
    "Roots",
    "Scheme",
    "SchemeError",
    "SchemeWarning",
    "Site",
    "StateError",
    "StormWarning",
    "Variable",
    "hookimpl",
]
