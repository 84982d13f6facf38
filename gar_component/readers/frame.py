"""A pandas DataFrame as a table, so that it is read by the rules of a file."""

import datetime
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from gar_component.config.sections import Forcing
from gar_component.readers.text.bulk import Cells, Places, Split
from gar_component.readers.text.layout import Row, Table
from gar_component.readers.text.sources import plain
from gar_component.readers.text.stamps import Stamps
from gar_component.support.checks import refuse, require
from gar_component.weather.record import DAY, Weather


def as_frame(given: Any, field: str = "weather") -> Any:
    """The DataFrame that a caller's argument stands for."""
    import pandas

    frame = given.to_frame() if isinstance(given, pandas.Series) else given
    if not isinstance(frame, pandas.DataFrame):
        remedy = "give a pandas DataFrame or a file's path"
        remedy += "; run_grid takes an xarray Dataset" * (field == "weather")
        raise refuse(field, f"a {type(given).__name__}", remedy)
    require(len(frame) > 1, "the number of rows", len(frame), f"give two or more in {field}")
    return frame


def frame_table(frame: Any, time_headings: Collection[str]) -> Table:
    """The index counts as a column. Further levels of the headings count as a row of units."""
    headings = [key if isinstance(key, tuple) else (key,) for key in frame.columns]
    header = [plain(str(key[0])).strip() for key in headings]
    columns = [column for _, column in frame.items()]
    index, taken = frame.index, set(header)
    for level in map(index.get_level_values, range(index.nlevels)):
        name = level.name
        if name is None and level.dtype.kind not in "iuf":
            name = next(iter(time_headings))
        if name is not None and str(name) not in taken:
            header, columns = [*header, str(name)], [*columns, level]
    depth = frame.columns.nlevels
    subheads = [[str(key[level]) for key in headings] for level in range(1, depth)]

    def rows() -> Iterator[Row]:
        for row in range(len(frame)):
            yield row, [_text(column.array[row]) for column in columns]

    def bulk(places: Places, timed: Places) -> Split:
        def read(place: int) -> Cells:
            if place not in timed:
                return _numbers(columns[place])
            return (_stamps(columns[place]) if len(timed) == 1 else None) or _texts(columns[place])

        return range(len(frame)), {place: read(place) for place in (*timed, *places)}

    return Table(header, rows, subheads=subheads, bulk=bulk)


def on_clock_of(frame: Any, times: Any, weather: Weather, forcing: Forcing | None) -> Any:
    """A run's naive `times`, labelled as the frame labels its own, so that the two join."""
    if weather.start.tzinfo is None:
        return times
    steady, by_day = times.tz_localize(weather.start.tzinfo), not weather.step % DAY
    if frame is None:
        return steady
    columns = (frame.index, *(column for _, column in frame.items()))
    zoned = next((column for column in columns if getattr(column.dtype, "tz", None)), None)
    if zoned is not None:
        # Days keep their dates through a change of the clock, if the frame's do.
        if by_day and len(set(zoned.array.time)) == 1:
            dated = times.tz_localize(zoned.dtype.tz, ambiguous="NaT", nonexistent="NaT")
            if dated.is_unique and not dated.hasnans:
                return dated
        return steady.tz_convert(zoned.dtype.tz)
    if forcing is None or forcing.time_zone is None:
        return steady
    return times if by_day else steady.tz_convert(forcing.time_zone).tz_localize(None)


def _numbers(column: Any) -> Cells:
    """Floats where the column holds finite numbers; else text, for the careful reader to judge."""
    if column.dtype.kind in "fiu":
        numbers = column.to_numpy(np.float64, na_value=np.nan)
        if not np.isinf(numbers).any():
            return np.array(numbers)
    return _texts(column)


def _stamps(column: Any) -> Stamps | None:
    """As a file with offsets is read: at the first row's offset, or by their dates if daily."""
    import pandas

    if isinstance(column.dtype, pandas.PeriodDtype):
        column = pandas.PeriodIndex(column).to_timestamp()
    if column.dtype.kind != "M" or column.hasnans:
        return None
    times, zone = pandas.DatetimeIndex(column), None
    if times.tz is not None:
        zone, wall = datetime.timezone(times.min().utcoffset()), times.tz_localize(None)
        daily = (wall - wall.normalize()).nunique() == 1
        times = wall if daily else times.tz_convert(zone).tz_localize(None)
    return Stamps(times.to_numpy().astype("M8[us]"), zone)


def _texts(column: Any) -> list[str]:
    return list(map(_text, column.array))


def _text(value: Any) -> str:
    text = plain(str(value)).strip()
    return "" if text in ("<NA>", "NaT") else text
