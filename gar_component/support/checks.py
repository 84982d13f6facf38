"""Checks on what users give. Every error names the field, the value and the remedy."""

import contextlib
import difflib
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np

from gar_component.support.rounding import ROUNDING, digits_to_tell, unrounded
from gar_interfaces import Array, InputError

FEW = 32
"""Python checks this many numbers in less time than numpy takes to start."""


def show(value: object) -> str:
    """A value as the user wrote it, on one short line."""
    text = f'"{value}"' if isinstance(value, str) else " ".join(str(value).split())
    text = text if text.isprintable() else printable(text[:200])
    return text if len(text) <= 70 else f"{text[:45]} ... {text[-20:]}"


def printable(text: str) -> str:
    """With control characters as escapes. A terminal would act on them, and TOML refuses them."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def refuse(field: str, value: object, remedy: str) -> InputError:
    """The error for a value that cannot be used."""
    return InputError(f"{field} is {show(value)}; {remedy}.")


def require(holds: Any, field: str, value: object, remedy: str) -> None:
    """Refuse a value unless `holds` is true throughout; in an array, point at the first fault."""
    if holds is True or holds is np.True_ or np.all(holds):
        return
    if np.size(holds) > 1 and np.any(holds):
        index = ", ".join(str(i) for i in np.argwhere(~holds)[0])
        remedy += f" (first fault at [{index}])"
    raise refuse(field, value, remedy)


def suggest(word: object, known: Collection[str]) -> str:
    """The remedy for an unknown name: the closest match, and all the choices."""
    close = difflib.get_close_matches(str(word).lower(), known, n=1)
    choices = f"choose from {', '.join(known)}"
    return f'did you mean "{close[0]}"? Otherwise {choices}' if close else choices


def require_known_keys(table: Iterable[object], known: Collection[str], prefix: str) -> None:
    """Refuse a key of a table that is not one of those `known`."""
    for key in table:
        if key not in known:
            raise InputError(f"{prefix}{key} is an unknown key; {suggest(key, known)}.")


def choose(value: object, known: Collection[str], field: str) -> str:
    """One of a set of names."""
    if not isinstance(value, str) or value not in known:
        raise refuse(field, value, suggest(value, known))
    return value


def per_column(values: Array, columns: int, field: str) -> Array:
    """(columns,), from one value or one per column."""
    return np.broadcast_to(fit_columns(values, columns, field)[:, 0], (columns,))


def per_layer(values: Array, columns: int, layers: int, field: str) -> Array:
    """(columns, layers), from one value, one per layer, one per column, or one for each pair."""
    return np.broadcast_to(fit_layers(values, columns, layers, field), (columns, layers))


def fit_columns(values: Array, columns: int, field: str) -> Array:
    """What `per_column` accepts, as (1 or columns, 1)."""
    if values.shape not in ((), (1,), (columns,)):
        remedy = f"give one value, or one for each of the {columns} columns"
        if columns == 1:
            remedy = "give one value, or set `columns` in the case to match"
        raise InputError(f"{field} has the shape {values.shape}; {remedy}.")
    return values.reshape(-1, 1)


def fit_layers(values: Array, columns: int, layers: int, field: str, what: str = "layer") -> Array:
    """What `per_layer` accepts, as (1 or columns, 1 or layers). They may be plants instead."""
    if values.shape == (columns,) and columns > 1:
        if columns == layers:
            raise InputError(
                f"{field} has {layers} values, which could be per {what} or per column; give the "
                f"shape (1, {layers}) for {what}s or ({columns}, 1) for columns."
            )
        return values[:, None]
    fitted = values.reshape(1, -1) if values.ndim < 2 else values
    if fitted.ndim > 2 or fitted.shape[0] not in (1, columns) or fitted.shape[1] not in (1, layers):
        both = f", or an array of the shape ({columns}, {layers})" if columns > 1 else ""
        raise InputError(
            f"{field} has the shape {values.shape}; give one value, or one for each of the "
            f"{layers} {what}s{both}."
        )
    return fitted


def between(
    values: Array, low: float, high: float, field: str, value: object, remedy: str
) -> Array:
    """Finite `values` in [low, high]. One that is outside only by rounding is that limit."""
    if 0 < values.size <= FEW:
        few = values.ravel().tolist()
        if low <= min(few) and max(few) <= high:
            return values
    elif np.count_nonzero((values >= low) & (values <= high)) == values.size:
        return values
    near = (values >= low - ROUNDING * abs(low)) & (values <= high + ROUNDING * abs(high))
    require(near, field, value, remedy)
    return np.asarray(np.clip(values, low, high))


def fit_water_content(
    water_content: Array,
    theta_r: Array,
    theta_s: Array,
    field: str,
    value: object,
    *,
    is_bound: bool = False,
) -> Array:
    """(columns, layers) water contents in [θr, θs]. Either limit, once rounded, is that limit.

    A bound may be as low as zero, and then acts as θr, as no soil gets drier.
    """
    low = np.zeros_like(theta_r) if is_bound else theta_r
    outside = water_content < low * (1.0 - ROUNDING) - 1e-12
    outside |= water_content > theta_s * (1.0 + ROUNDING)
    if outside.any():
        column, layer = np.argwhere(outside)[0]
        place = f"layers[{layer}]" + (f" of column {column}" if len(outside) > 1 else "")
        found, least, most = (each[column, layer] for each in (water_content, low, theta_s))
        digits = digits_to_tell(found, least, most)
        raise refuse(
            field,
            value,
            f"{place} gets {found:.{digits}g}, so give a water content from "
            f"{least:.{digits}g} to saturation, {most:.{digits}g}",
        )
    return np.clip(unrounded(water_content, theta_r, theta_s), theta_r, theta_s)


@contextlib.contextmanager
def located(source: object) -> Iterator[None]:
    """Put a file's name in front of any input error raised inside; None adds nothing."""
    try:
        yield
    except InputError as error:
        if source is None:
            raise
        raise InputError(f"{source}: {error}") from None
