"""Curves tabulated on one grid of heads, so that a kernel's step holds no power or logarithm.

A *level* is a position on that grid: a row number with a fraction. It stands for the same head in
every soil, and everything is linear between rows. A *content* is θ − θr, which keeps its precision
in dry soil.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gar_component.soil.curves import OVEN_DRY_HEAD, parameters
from gar_component.support.compiling import kernel, record_dtype, unsigned
from gar_component.support.memory import require_memory
from gar_interfaces import Array, Curve

_LEAST_HEAD = 1e-3
_SUCTIONS = np.geomspace(-OVEN_DRY_HEAD, _LEAST_HEAD, 214)  # eight rows to a doubling
_PRESSURES = np.geomspace(_LEAST_HEAD, 1e3, 21)
_SUCTION_ROWS = 1.0 / math.log(_SUCTIONS[0] / _SUCTIONS[1])  # in each e-fold
_PRESSURE_ROWS = 1.0 / math.log(_PRESSURES[1] / _PRESSURES[0])
HEADS = np.concatenate([[2 * OVEN_DRY_HEAD], -_SUCTIONS, [0.0], _PRESSURES])
"""Head [m] of each row, dry to wet. Row 0 stands for θr."""
ZERO_HEAD = len(_SUCTIONS) + 1
"""The row at which the head is zero."""
LAST_ROW = len(HEADS) - 1
_HEAD_STEPS: Any = np.array(
    [*zip(HEADS, np.diff(HEADS), strict=False)], [("head", "f8"), ("rise", "f8")]
)

_NEAR_SATURATION = 0.998
_FULL = 1.0 - 1e-15  # just short of saturation, so that there is always an interval to interpolate
_SOILS_AT_ONCE = 512  # bounds the temporary arrays
# Keeps very steep curves from underflowing, so that every dry row has a slope.
_RAMP = 1e-200 * np.arange(len(HEADS))[:, None]


class Row:
    """One soil at one head."""

    content: float
    conductivity: float  # K [m/s]
    potential: float  # Kirchhoff's φ = ∫ K dh from the dry end [m²/s]
    per_span: float  # 1 / the rise in content to the next row, as dividing is slow; or zero


Table = Sequence[Row]
Tables = Sequence[Table]
ROW = record_dtype(Row)


def tabulate(curves: Sequence[Curve]) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """Tables of the distinct soils as (soils, rows), and each (column, layer)'s index into them."""
    batches, index = distinct_soils(curves)
    count, remedy = int(index.max()) + 1, "round their parameters, or run fewer columns at a time"
    require_memory(count * len(HEADS) * ROW.itemsize, f"tabulating {count:,} soils", remedy)
    tables = np.zeros((count, len(HEADS)), ROW)
    for soils, curve in batches:
        _scale_tables(tables[soils], curve)
    return tables, index


def tabulate_shapes(curves: Sequence[Curve]) -> tuple[NDArray[Any], NDArray[np.int64]]:
    """The same for a Ks of 1 m/s, so that soils which differ only in Ks share a table."""
    return tabulate([_of_unit_ks(curve) for curve in curves])


def _of_unit_ks(curve: Curve) -> Curve:
    return type(curve)(**parameters(curve) | {"ks": np.ones_like(curve.ks)})


def distinct_soils(curves: Sequence[Curve]) -> tuple[list[tuple[slice, Curve]], NDArray[np.int64]]:
    """Number the distinct soils. Returns them in batches, and each (column, layer)'s number."""
    index = np.empty((len(curves[0].ks), len(curves)), np.int64)
    batches: list[tuple[slice, Curve]] = []
    count = 0
    for model in dict.fromkeys(map(type, curves)):
        layers = [i for i, curve in enumerate(curves) if type(curve) is model]
        names = list(parameters(curves[layers[0]]))
        values = np.concatenate([np.stack([*parameters(curves[i]).values()], 1) for i in layers])
        soils, inverse = distinct_rows(values)
        index[:, layers] = count + inverse.reshape(len(layers), -1).T
        for start in range(0, len(soils), _SOILS_AT_ONCE):
            fields = soils[start : start + _SOILS_AT_ONCE].T.copy()
            curve = model(**dict(zip(names, fields, strict=True)))
            batches.append((slice(count, count + len(curve.ks)), curve))
            count += len(curve.ks)
    return batches, index


def capillary_length(curves: Sequence[Curve]) -> Array:
    """(columns, layers): Bouwer's λc = ∫ K dh / Ks [m], from dry soil to zero head."""
    tables, soils = tabulate(curves)
    saturated = tables[soils, ZERO_HEAD]
    length: Array = saturated["potential"] / saturated["conductivity"]
    return length


def level_of(head: Array) -> Array:
    """The level of each head."""
    return np.asarray(np.interp(head, HEADS, np.arange(len(HEADS))))


def last_unsaturated_row(tables: NDArray[Any]) -> NDArray[np.int64]:
    """For each soil, the row at which `locate` finds a full cell."""
    content = tables["content"]
    rows: NDArray[np.int64] = (content <= content[:, -1:] * _FULL).sum(axis=1) - 1
    return rows


def _kirchhoff_potential(curve: Curve, conductivity: Array) -> Array:
    """φ = ∫ K dh at every row, from K as (rows, soils).

    Between rows K is a power of suction, bent by Simpson's rule to pass through its middle value.
    """
    gain = 0.5 * (conductivity[1:] + conductivity[:-1]) * np.diff(HEADS)[:, None]
    moment = conductivity[1:ZERO_HEAD] * _SUCTIONS[:, None]
    growth = np.log(moment[1:] / moment[:-1]) + 1e-300
    middles = np.sqrt(_SUCTIONS[1:] * _SUCTIONS[:-1])[:, None]
    middle_moment = (curve.conductivity(-middles) + _RAMP[1 : ZERO_HEAD - 1]) * middles
    bend = np.log(middle_moment / moment[:-1]) - 0.5 * growth
    mean = moment[:-1] * (np.expm1(growth) / growth) * np.exp(bend * (2.0 / 3.0))
    gain[1 : ZERO_HEAD - 1] = mean * np.log(_SUCTIONS[0] / _SUCTIONS[1])
    return np.pad(np.cumsum(gain, axis=0), ((1, 0), (0, 0)))


def _scale_tables(table: NDArray[Any], curve: Curve) -> None:
    """K and φ are proportional to Ks, so soils that differ only in Ks share the other work."""
    fields = parameters(_of_unit_ks(curve))
    shapes, index = distinct_rows(np.stack([*fields.values()], axis=1))
    unit = np.zeros((len(shapes), len(HEADS)), ROW)
    _fill_tables(unit, type(curve)(**dict(zip(fields, shapes.T.copy(), strict=True))))
    np.take(unit, index, axis=0, out=table, mode="clip")  # the other modes write to a copy first
    table["conductivity"] *= curve.ks[:, None]
    table["potential"] *= curve.ks[:, None]


def distinct_rows(values: Array) -> tuple[Array, NDArray[np.int64]]:
    """What np.unique gives for rows and their inverse, in a fifth of the time."""
    order = np.lexsort(values.T[::-1])
    first = np.r_[True, (np.diff(values[order], axis=0) != 0.0).any(axis=1)]
    index = np.empty(len(order), np.int64)
    index[order] = np.cumsum(first) - 1
    return values[order[first]], index


def _fill_tables(table: NDArray[Any], curve: Curve) -> None:
    saturation = curve.saturation(HEADS[:, None]) + _RAMP
    conductivity = curve.conductivity(HEADS[:, None]) + _RAMP
    saturation[0] = conductivity[0] = 0.0
    potential = _kirchhoff_potential(curve, conductivity)
    _straighten_near_saturation(saturation, conductivity, potential)

    table["content"] = (saturation * (curve.theta_s - curve.theta_r)).T
    table["conductivity"] = conductivity.T
    table["potential"] = potential.T
    span = np.diff(table["content"], axis=1)
    table["per_span"][:, :-1] = np.divide(1.0, span, out=np.zeros_like(span), where=span > 0.0)


def _straighten_near_saturation(saturation: Array, conductivity: Array, potential: Array) -> None:
    """Make Θ and K linear in φ over the last 0.2% of the pores.

    There van Genuchten's dK/dθ grows without bound, which no step of bounded cost can follow.
    """
    soils = np.arange(saturation.shape[1])
    start = (saturation <= _NEAR_SATURATION).sum(axis=0) - 1
    end = (saturation < 1.0).sum(axis=0)
    low, high = potential[start, soils], potential[end, soils]
    share = np.clip((potential - low) / (high - low), 0.0, 1.0)
    rows = np.arange(len(HEADS))[:, None]
    for values in (saturation, conductivity):
        line = values[-1] - (1.0 - share) * (values[-1] - values[start, soils])
        np.copyto(values, line, where=rows > start)


@kernel
def content_at(table: Table, level: float) -> float:
    """θ − θr at a level below the last row."""
    row = unsigned(int(level))
    return table[row].content + (level - row) * (table[row + 1].content - table[row].content)


@kernel
def flow_at(table: Table, level: float) -> tuple[float, float]:
    """K [m/s] and φ [m²/s] at a level below the last row."""
    row = unsigned(int(level))
    low, high, share = table[row], table[row + 1], level - row
    return (
        low.conductivity + share * (high.conductivity - low.conductivity),
        low.potential + share * (high.potential - low.potential),
    )


@kernel
def head_within(row: int, share: float) -> tuple[float, float]:
    """Head [m] a share of the way from a row to the next, and the rise between the two."""
    step = _HEAD_STEPS[row]
    return step.head + share * step.rise, step.rise


@kernel
def level_at(head: float) -> float:
    """`level_of` for one head within the table. Rows are evenly spaced in the head's logarithm."""
    logs = math.log(max(abs(head), 1e-300) * (1.0 / _LEAST_HEAD))
    drier, wetter = -1.0 - max(logs * _SUCTION_ROWS, -0.5), 1.0 + max(logs * _PRESSURE_ROWS, -0.5)
    rows = (head < 0.0) * drier + (head >= 0.0) * wetter
    row = unsigned(int(min(max(0.0, ZERO_HEAD + rows), LAST_ROW - 1.0)))
    low, rise = head_within(row, 0.0)
    return row + (head - low) / rise


@kernel
def retention_at(table: Table, head: float) -> tuple[float, float]:
    """θ − θr and dθ/dh [1/m] at a head within the table."""
    level = level_at(head)
    row = unsigned(int(level))
    low, span = table[row].content, table[row + 1].content - table[row].content
    return low + (level - row) * span, span / head_within(row, 0.0)[1]


@kernel
def locate(table: Table, content: float, hint: int) -> tuple[int, float]:
    """The unsaturated interval that holds `content`, and how far along it the content lies.

    The search starts from `hint`, an unsaturated row such as the last answer.
    """
    content = within_table(content, table[LAST_ROW].content)
    return walk(table, content, estimate_row(table, content, hint))


@kernel
def estimate_row(table: Table, content: float, hint: int) -> int:
    """The row near which `content` lies, if from `hint` on it were a power of suction."""
    low, high = table[unsigned(hint)].content, table[unsigned(hint) + 1].content
    rows = (content - low) * (low + high) / ((high - low) * (low + content) + 1e-300)
    return int(min(max(0.0, hint + rows), ZERO_HEAD - 1.0))


@kernel
def within_table(content: float, full: float) -> float:
    """The nearest content that some interval holds, in a soil that can hold `full`."""
    return min(max(0.0, content), full * _FULL)


@kernel
def walk(table: Table, content: float, row: int) -> tuple[int, float]:
    """What `locate` returns for a content `within_table`, row by row from one that is near."""
    while content < table[unsigned(row)].content:
        row -= 1
    while table[unsigned(row) + 1].content <= content:
        row += 1
    row = unsigned(row)
    return row, (content - table[row].content) * table[row].per_span
