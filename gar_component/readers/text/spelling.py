"""What a user may say of how a file is written, where the file leaves doubt."""

from collections.abc import Sequence
from typing import Any

import attrs

from gar_component.support.checks import choose, refuse, require
from gar_interfaces import InputError

DATE_ORDERS = ("ymd", "dmy", "mdy")


@attrs.frozen(kw_only=True)
class Spelling:
    """The keys of `[forcing]` with these names, which are also flags of the commands."""

    time: str | Sequence[str] = "time"
    date_order: str | None = None
    time_format: str | None = None
    time_zone: str | None = None
    decimal: str | None = None
    missing: Sequence[str | float] = ()
    encoding: str | None = None
    sheet: str | None = None
    flags: bool = False
    """They came from the command line, and messages name them so."""
    line: str = "line"
    """What messages call a row."""

    @classmethod
    def of(cls, source: Any, flags: bool) -> "Spelling":
        """From an object with attributes of these names."""
        given: dict[str, Any] = {key: getattr(source, key, None) for key in attrs.fields_dict(cls)}
        return cls(flags=flags, **{key: value for key, value in given.items() if value is not None})

    def __attrs_post_init__(self) -> None:
        if self.date_order is not None:
            choose(self.date_order, DATE_ORDERS, self.key("date_order"))
        valid = self.decimal in (None, ".", ",")
        require(valid, self.key("decimal"), self.decimal, 'give "." or ","')
        valid = _is_list_of(self.time_headings, str) and 1 <= len(self.time_headings) <= 6
        remedy = 'give a column\'s name, or several from the year down, like ["date", "hour"]'
        require(valid, self.key("time"), self.time, remedy)
        remedy = 'give a list of codes, like [8888, "x"]'
        valid = _is_list_of(self.missing, str | int | float)
        require(valid, self.key("missing"), self.missing, remedy)

    @property
    def time_headings(self) -> Sequence[str]:
        """`time` as a list, whether it names one column or several."""
        return [self.time] if isinstance(self.time, str) else self.time

    def key(self, name: str, value: str | None = None) -> str:
        """A key as the user would write it, with an example of its value."""
        key = f"--{name.replace('_', '-')}" if self.flags else f"forcing.{name}"
        return key if value is None else f'{key}{" " if self.flags else " = "}"{value}"'

    def fault(self, heading: str, line: int, value: object, remedy: str) -> InputError:
        """The error for one cell."""
        return refuse(f"{heading} on {self.line} {line}", str(value), remedy)


def _is_list_of(items: Any, kind: Any) -> bool:
    return isinstance(items, list | tuple) and all(isinstance(item, kind) for item in items)
