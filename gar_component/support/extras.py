"""Libraries that only some uses need."""

import importlib.util

from gar_interfaces import InputError


def require_extra(module: str, extra: str, use: str) -> None:
    """Say how to install a library that is missing."""
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f'{use} needs {module}; in the clone, run `pip install ".[{extra}]"`, or '
            f"`uv run --extra {extra}` in place of `uv run`."
        )
