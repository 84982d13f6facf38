"""What can go wrong. A call that raises one of these has changed nothing."""


class GarError(Exception):
    """Base of every error that the component raises on purpose."""


class InputError(GarError, ValueError):
    """A value cannot be used. The message names the field, the value and the remedy."""


class StateError(GarError, RuntimeError):
    """A call came out of order, such as `update` before `initialize`."""


class SchemeError(GarError, RuntimeError):
    """A scheme could not be loaded or could not finish a step."""


class SchemeWarning(UserWarning):
    """A scheme simplifies part of a case, or a plugin was left out."""


class StormWarning(UserWarning):
    """Daily rain is spread evenly, because nothing says how long its storms last."""
