"""The largest inputs that are taken. They are far beyond real use, and stop a slip at once."""

from gar_interfaces import InputError

LIMITS = {
    "layers": 1_000,
    "kinds of plant": 100,
    "columns": 10_000_000,
    "columns × layers": 100_000_000,
    "columns × layers × kinds of plant": 100_000_000,
    "depth bands": 10_000,
    "rows of a file": 10_000_000,
    "columns of a file": 16_384,
    "rows of output": 100_000_000,
    "bytes of a case file": 2**26,
    "bytes of a data file": 2**30,
}


def limit(what: str, count: int, field: str, remedy: str) -> None:
    """Refuse a `count` past one of the `LIMITS`."""
    if count > LIMITS[what]:
        raise InputError(
            f"{field} comes to {count:,}, and the limit on {what} is {LIMITS[what]:,}; {remedy}."
        )
