"""Many times at one UTC offset, kept as an array and not as objects."""

import datetime
import re
from collections.abc import Sequence
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

_ISO = re.compile(rb"(\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d)?)?)((?<=:\d\d)(?:Z|[-+]\d\d:\d\d))?")
_SHAPE = bytes.maketrans(b"123456789", b"0" * 9)


@attrs.frozen(eq=False)
class Stamps(Sequence[datetime.datetime]):
    """Reads as a list of datetimes."""

    clock: NDArray[np.datetime64]
    """In microseconds, without the offset."""
    zone: datetime.tzinfo | None

    def __len__(self) -> int:
        return len(self.clock)

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, slice):
            return Stamps(self.clock[rows], self.zone)
        return self.clock[rows].item().replace(tzinfo=self.zone)


def iso_stamps(texts: NDArray[np.bytes_]) -> Stamps | None:
    """The times, if all are valid ISO 8601 in the very form and at the offset of the first."""
    first = bytes(texts[0])
    if (match := _ISO.fullmatch(first)) is None:
        return None
    shapes = np.frombuffer(texts.tobytes().translate(_SHAPE), texts.dtype)
    if (shapes != shapes[0]).any() or not np.strings.endswith(texts, match[2] or b"").all():
        return None
    try:
        zone = datetime.datetime.fromisoformat(first.decode()).tzinfo
        clock = texts.astype(f"S{match.end(1)}").astype("M8[us]")
    except ValueError:
        return None
    return Stamps(clock, zone) if clock.min() >= np.datetime64("0001") else None


def offsets(times: Sequence[datetime.datetime]) -> NDArray[np.int64]:
    """Microseconds from the first time to each."""
    if isinstance(times, Stamps):
        return np.asarray(times.clock - times.clock[0]).view(np.int64)
    microsecond = datetime.timedelta(microseconds=1)
    return np.array([(time - times[0]) // microsecond for time in times], np.int64)
