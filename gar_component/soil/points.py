"""A van Genuchten curve through saturation, field capacity and the wilting point."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gar_interfaces import Array

# Two points leave one parameter free. With θr = 0 a sand would get an α that no soil has.
_USUAL_ALPHA = 2.0  # [1/m], amid the means of the textures in Rosetta
_LEAST_REACH = 3.0  # α × the suction at field capacity, which must lie well past air entry
_LEAST_N, _GREATEST_N = 1.001, 15.0
_HALVINGS = 50  # a fixed count gives a column the same bits in any batch


class Point(NamedTuple):
    """(columns,) each."""

    water_content: Array
    head: Array  # [m]


def curve_through(
    theta_s: Array, wet: Point, dry: Point, theta_r: Array | None
) -> dict[str, Array]:
    """`VanGenuchten`'s θr, α and n. If no curve meets the points, these miss them.

    A θr that is not given is zero, or as much more as keeps α down to that of a usual soil.
    """
    residual = np.zeros(len(theta_s)) if theta_r is None else theta_r
    log_wet, log_dry = (
        np.log((point.water_content - residual) / (theta_s - residual)) for point in (wet, dry)
    )

    def alpha_at(n: Array) -> Array:
        """ln α of the curve through the wet point."""
        power = -log_wet / (1.0 - 1.0 / n)
        log_alpha: Array = (power + np.log(-np.expm1(-power))) / n - np.log(-wet.head)
        return log_alpha

    n = _bisect(lambda n: log_dry - _log_saturation(alpha_at(n), n, dry.head))
    log_alpha = alpha_at(n)
    if theta_r is None:
        usual = np.log(np.maximum(_USUAL_ALPHA, _LEAST_REACH / -wet.head))
        steep, (steep_residual, steep_n) = log_alpha > usual, _with_alpha(theta_s, wet, dry, usual)
        residual = np.where(steep, np.maximum(steep_residual, 0.0), 0.0)
        log_alpha, n = np.minimum(log_alpha, usual), np.where(steep, steep_n, n)
    return {"theta_r": residual, "alpha": np.exp(np.minimum(log_alpha, 100.0)), "n": n}


def _with_alpha(theta_s: Array, wet: Point, dry: Point, log_alpha: Array) -> tuple[Array, Array]:
    """θr and n. The ratio of the pores that are empty at the two points does not depend on θr."""

    def empty(n: Array, point: Point) -> Array:
        return -np.expm1(_log_saturation(log_alpha, n, point.head))

    ratio = (theta_s - wet.water_content) / (theta_s - dry.water_content)
    n = _bisect(lambda n: empty(n, wet) / empty(n, dry) - ratio)
    return theta_s - (theta_s - dry.water_content) / empty(n, dry), n


def _log_saturation(log_alpha: Array, n: Array, head: Array) -> Array:
    logs: Array = (1.0 / n - 1.0) * np.logaddexp(0.0, n * (log_alpha + np.log(-head)))
    return logs


def _bisect(excess: Callable[[Array], Array]) -> Array:
    """The n at which an `excess` that rises with it is zero, for all columns at once."""
    low, high = np.array([_LEAST_N]), np.array([_GREATEST_N])
    for _ in range(_HALVINGS):
        middle = 0.5 * (low + high)
        over = excess(middle) > 0.0
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    return np.asarray(0.5 * (low + high))
