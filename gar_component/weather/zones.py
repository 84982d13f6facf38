"""The clock on which a record's times were written, with its summer time."""

import datetime
import itertools
import zoneinfo
from collections.abc import Mapping, Sequence
from typing import Any

Offsets = Mapping[datetime.datetime, datetime.timedelta]
"""Each UTC offset, by the time on the wall from which it holds."""


def written_offsets(times: Sequence[datetime.datetime]) -> Offsets:
    """Those of a file's rising times. Only a list can have more than one."""
    written = times if isinstance(times, list) else [times[0]]
    spells = itertools.groupby(written, datetime.datetime.utcoffset)
    return {next(run).replace(tzinfo=None): offset for offset, run in spells if offset is not None}


def written_zone(name: str | None, frame: Any, offsets: Offsets) -> datetime.tzinfo | None:
    """The zone that the user named, or that of a DataFrame's times, or a file's own `offsets`."""
    if name is not None:
        return None if name[:1] in "+-" else zoneinfo.ZoneInfo(name)
    kinds = () if frame is None else (frame.index.dtype, *frame.dtypes)
    zone: Any = next((kind.tz for kind in kinds if getattr(kind, "tz", None)), None)
    if zone is None:
        return _Listed(offsets) if len(set(offsets.values())) > 1 else None
    name = getattr(zone, "zone", None)  # pytz's zones do not work as a plain `tzinfo`
    return zoneinfo.ZoneInfo(name) if name else zone


class _Listed(datetime.tzinfo):
    def __init__(self, offsets: Offsets | None = None) -> None:  # pickle gives no argument
        self._offsets = dict(offsets or {})

    def utcoffset(self, time: datetime.datetime | None, /) -> datetime.timedelta:
        passed = [since for since in self._offsets if time and since <= time.replace(tzinfo=None)]
        return self._offsets[max(passed, default=min(self._offsets))]

    def dst(self, time: datetime.datetime | None, /) -> datetime.timedelta:
        return datetime.timedelta()

    def tzname(self, time: datetime.datetime | None, /) -> None:
        return None
