"""A table of floats as lines of CSV, in the form of "%.14g".

A library would spend most of a long run on this: pandas takes 30 times as long, and pyarrow 4.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gar_component.support.compiling import entry_kernel, kernel, large_kernel
from gar_interfaces import Array

Bytes = NDArray[np.uint8]

_DIGITS = 14  # they show the balance to 1e-9 mm, and hide binary rounding
_WIDEST = _DIGITS + 8  # with a comma, a sign, a point and an exponent
_REACH = 280  # nearer to zero than 10 to minus this, a number is written as 0
_POWERS = np.array([float(f"1e{n}") for n in range(-308, 309)])
_LOG10_OF_2 = math.log10(2.0)
_COMMA, _MINUS, _PLUS, _POINT, _ZERO, _E, _NEWLINE = b",-+.0e\n"


def as_lines(stamps: Bytes, table: Array) -> Bytes:
    """A line for each interval and column of `table`, which is (headings, intervals, columns).

    It starts with the interval's row of `stamps`, and the column's number if there are several.
    The last digit may be one off that of exact rounding. What is not finite is left empty.
    """
    text = np.empty(table[0].size * (stamps.shape[1] + _WIDEST * (len(table) + 1)), np.uint8)
    return text[: _write_lines(stamps, table, text)]


@entry_kernel
def _write_lines(stamps: Bytes, table: Array, text: Bytes) -> int:
    at = 0
    for interval in range(table.shape[1]):
        for column in range(table.shape[2]):
            for character in stamps[interval]:
                text[at], at = character, at + 1
            for heading in range(-1 if table.shape[2] > 1 else 0, len(table)):
                text[at] = _COMMA
                value = table[heading, interval, column] if heading >= 0 else float(column)
                at = _write_number(value, text, at + 1)
            text[at], at = _NEWLINE, at + 1
    return at


@large_kernel
def _write_number(value: float, text: Bytes, at: int) -> int:
    """Returns the place after it."""
    size = abs(value)
    if not size < math.inf:
        return at
    if size < _power(-_REACH):
        return _write_digits(0, 1, text, at)
    if value < 0.0:
        text[at], at = _MINUS, at + 1
    digits, count, exponent = _round(size)
    if -4 <= exponent < _DIGITS:
        return _write_decimal(digits, count, exponent + 1, text, at)
    at = _write_decimal(digits, count, 1, text, at)
    text[at], text[at + 1] = _E, _MINUS if exponent < 0 else _PLUS
    return _write_digits(abs(exponent), 2 if abs(exponent) < 100 else 3, text, at + 2)


@kernel
def _round(size: float) -> tuple[int, int, int]:
    """The significant digits without trailing zeros, their count, and the first one's power."""
    exponent = math.floor((math.frexp(size)[1] - 1) * _LOG10_OF_2)
    exponent += size >= _power(exponent + 1)
    digits, count = int(size * _power(_DIGITS - 1 - exponent) + 0.5), _DIGITS
    if digits >= 10**_DIGITS:
        return 1, 1, exponent + 1
    while digits % 10 == 0:
        digits, count = digits // 10, count - 1
    return digits, count, exponent


@kernel
def _write_decimal(digits: int, count: int, whole: int, text: Bytes, at: int) -> int:
    """With the point after `whole` digits, and zeros to fill the way to it."""
    if whole >= count:
        return _write_digits(0, whole - count, text, _write_digits(digits, count, text, at))
    if whole <= 0:
        text[at], text[at + 1] = _ZERO, _POINT
        return _write_digits(digits, count - whole, text, at + 2)
    end = _write_digits(digits, count, text, at + 1)
    for i in range(at, at + whole):
        text[i] = text[i + 1]
    text[at + whole] = _POINT
    return end


@kernel
def _write_digits(number: int, count: int, text: Bytes, at: int) -> int:
    """Its last `count` digits."""
    left, ten = np.uint64(number), np.uint64(10)  # unsigned numbers divide faster
    for i in range(count):
        text[np.uint64(at + count - 1 - i)], left = np.uint64(_ZERO) + left % ten, left // ten
    return at + count


@kernel
def _power(exponent: int) -> float:
    power: float = _POWERS[exponent + 308]
    return power
