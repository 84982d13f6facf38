"""Dates and times in their usual spellings. What could be read in two ways is refused."""

import datetime
import functools
import itertools
import re
import unicodedata
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gar_component.readers.text.spelling import DATE_ORDERS, Spelling
from gar_interfaces import InputError

_HEADINGS = {
    "date": "time date datetime timestamp timestamps timestampstart datum fecha data yyyymmdd "
    "messdatum",
    "year": "year yr yyyy yy ano anio anno annee jahr jaar",
    "month": "month mo mon mm mes mese mois monat maand",
    "day": "day dy dd dia giorno jour tag dag",
    "day of year": "doy yday dayofyear jday julianday",
    "hour": "hour hr hh time hhmm hrmn hora ora heure stunde uur zeit uhrzeit tijd",
    "minute": "minute minutes min mi mn",
}
TIME_HEADINGS = {part: set(names.split()) for part, names in _HEADINGS.items()}

_MONTH_NAMES = (
    # How each begins in English, Dutch, French, German, Italian, Portuguese and Spanish.
    "jan ene gen", "feb fev", "mar mrz mrt maa", "apr abr avr", "may mai mei mag", "jun juin giu",
    "jul juil lug", "aug ago aou", "sep set", "oct okt ott out", "nov", "dec dez dic",
)  # fmt: skip
_MONTHS = [tuple(names.split()) for names in _MONTH_NAMES]
_FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)\w*|st|nd|rd|th|t|at|of|de|[年月日년월일]")
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "edt": -4, "est": -5, "mdt": -6, "mst": -7, "pdt": -7, "pst": -8}

_ZONE = r"\s*(?P<zone>[a-z]{1,5}(?![a-z]))?\s*(?P<offset>[-+]\d\d?(?::?\d\d)?(?![-\d]))?"
_COMPACT = re.compile(
    r"(?P<date>\d{8})(?:[t_ :]?(?P<h>\d\d):?(?P<m>\d\d)?:?(?P<s>\d\d)?)?(?:\.0+)?" + _ZONE
)
_CLOCK = re.compile(
    r"(?<![\d:+])(?P<h>\d\d?)(?:[:h](?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?|(?=\s*[ap]\.?m\b))"
    r"\s*(?:(?P<half>[ap])\.?m\b\.?)?" + _ZONE
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d([T ].*)?")
_SINCE = re.compile(r"(day|hour|minute|second|millisecond)s? since (.+)")


class _Stamp(NamedTuple):
    date: tuple[str, ...]  # numbers and a month's name, in the order written
    clock: datetime.timedelta
    zone: datetime.tzinfo | None


def is_date(text: str) -> bool:
    """Whether text is a whole date in some order."""
    if not 6 <= len(text) <= 60 or re.fullmatch(r"[-+]?(\d{1,7}|\d*[.,]\d*[1-9]\d*)", text):
        return False
    stamp = _stamp(text, zone_given=True)
    return stamp is not None and any(_date(stamp.date, order) for order in DATE_ORDERS)


def read_dates(
    texts: Sequence[str], lines: Sequence[int], heading: str, spelling: Spelling
) -> list[datetime.datetime]:
    """A column of times, in the one order of day, month and year that fits them all."""

    def fault(row: int, remedy: str) -> InputError:
        return spelling.fault(heading, lines[row], texts[row], remedy)

    if spelling.time_format is not None:
        read = [_formatted(text, spelling.time_format) for text in texts]
        if None in read:
            raise fault(read.index(None), f"correct it or {spelling.key('time_format')}")
        return list(filter(None, read))
    if all(map(_ISO.fullmatch, texts)):
        try:
            return list(map(datetime.datetime.fromisoformat, texts))
        except ValueError:
            pass

    stamps = [_stamp(text, spelling.time_zone is not None) for text in texts]
    orders: Sequence[str] = DATE_ORDERS if spelling.date_order is None else (spelling.date_order,)
    if all(stamp and stamp.date and re.fullmatch(r"\d{4}", stamp.date[0]) for stamp in stamps):
        orders = orders[:1]  # with the year in front, they all read alike
    readings = {order: _read_while_valid(stamps, order) for order in orders}
    row = max(map(len, readings.values()))
    if row < len(texts):
        raise fault(row, _advice(texts[row], spelling))
    whole = {order: times for order, times in readings.items() if len(times) == row}
    if len(whole) > 1:
        whole = {order: times for order, times in whole.items() if _is_a_record(times)} or whole
    (order, times), *others = whole.items()
    for other, rival in others:
        if rival != times:
            row = next(i for i in range(row) if rival[i] != times[i])
            doubt = f"that is {times[row]:%d %B %Y} or {rival[row]:%d %B %Y}"
            raise fault(row, f'{doubt}, so give {spelling.key("date_order", order)} or "{other}"')
    return times


def _read_while_valid(stamps: Sequence[_Stamp | None], order: str) -> list[datetime.datetime]:
    times = []
    for stamp in stamps:
        if stamp is None or (day := _date(stamp.date, order)) is None:
            break
        times.append((day + stamp.clock).replace(tzinfo=stamp.zone))
    return times


def _is_a_record(times: list[datetime.datetime]) -> bool:
    """Days taken for two-digit years give rows that are a year apart."""
    leaps = sum(a.year != b.year for a, b in itertools.pairwise(times))
    days = sum(a.date() != b.date() for a, b in itertools.pairwise(times))
    return 2 * leaps <= days or leaps < 2


def _stamp(text: str, zone_given: bool) -> _Stamp | None:
    """A zone's name that could be any of several is left to the user's `time_zone`."""
    text = text.casefold()
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))  # accents
        text = unicodedata.normalize("NFC", text)
    if match := _COMPACT.fullmatch(text):
        date: tuple[str, ...] = (text[:4], text[4:6], text[6:8])
    elif match := _CLOCK.search(text):
        date = _words(f"{text[: match.start()]} {text[match.end() :]}")
    else:
        return _without_colon(_words(text))
    hour, name, offset = int(match["h"] or 0), match["zone"], match["offset"]
    if half := match.groupdict().get("half"):
        hour = hour % 12 + 12 * (half == "p") if hour <= 12 else 99
    clock = _clock(hour, int(match["m"] or 0), float((match["s"] or "0").replace(",", ".")))
    shift = datetime.timedelta(hours=_ZONES[name]) if name in _ZONES else None
    if offset:
        hours, minutes = (offset[1:], "0") if len(offset) <= 3 else (offset[1:-2], offset[-2:])
        shift = datetime.timedelta(hours=int(hours.rstrip(":")), minutes=int(minutes))
        shift = -shift if offset[0] == "-" else shift
    if clock is None or (shift and abs(shift).days) or (name and shift is None and not zone_given):
        return None
    return _Stamp(date, clock, None if shift is None else datetime.timezone(shift))


def _without_colon(words: tuple[str, ...]) -> _Stamp | None:
    """A date, and after it perhaps an hour, 1230, or 12.30."""
    rest = "".join(word.zfill(4 if len(word) == 3 else 2) for word in words[3:])
    if rest and not (rest.isdecimal() and len(rest) in (2, 4, 6)):
        return None
    clock = _clock(*(int(rest[i : i + 2] or 0) for i in (0, 2, 4)))
    return None if clock is None else _Stamp(words[:3], clock, None)


def _clock(hour: int, minute: int, second: float) -> datetime.timedelta | None:
    seconds = 3600 * hour + 60 * minute + second
    valid = minute < 60 and second < 60 and seconds <= 86400
    return datetime.timedelta(seconds=seconds) if valid else None


@functools.lru_cache(maxsize=64)
def _words(text: str) -> tuple[str, ...]:
    if re.fullmatch(r"\d{7}", text.strip()):
        return text.strip()[:4], text.strip()[4:]
    return tuple(word for word in re.findall(r"\d+|[^\W\d_]+", text) if not _FILLER.fullmatch(word))


@functools.lru_cache(maxsize=256)
def _date(words: tuple[str, ...], order: str) -> datetime.datetime | None:
    """A year of four digits in front, or a month's name, holds whatever the order."""
    numbers = [word for word in words if word.isdecimal()]
    try:
        if [len(word) for word in words] == [4, 3] and len(numbers) == 2:
            day = datetime.datetime(int(words[0]), 1, 1) + datetime.timedelta(int(words[1]) - 1)
            return day if day.year == int(words[0]) else None
        if len(words) != 3 or len(numbers) < 2:
            return None
        if len(numbers[0]) == 4:
            order = "ymd"
        if len(numbers) == 2:
            (name,) = set(words) - set(numbers)
            (month,) = (i for i, starts in enumerate(_MONTHS, 1) if name.startswith(starts))
            parts = dict(zip(order.replace("m", ""), numbers, strict=True)) | {"m": str(month)}
        else:
            parts = dict(zip(order, numbers, strict=True))
        if len(parts["y"]) not in (2, 4) or len(parts["d"]) > 2 or parts["y"] == "9999":
            return None
        year = int(parts["y"]) if len(parts["y"]) == 4 else 1950 + (int(parts["y"]) - 50) % 100
        return datetime.datetime(year, int(parts["m"]), int(parts["d"]))
    except (ValueError, OverflowError):
        return None


def run_on(times: list[datetime.datetime], texts: Sequence[str]) -> list[datetime.datetime]:
    """Years of two digits, carried on where they would leap back by a century."""
    years = np.array([time.year for time in times])
    leaps = np.rint(np.diff(years) / 100.0) * (abs(abs(np.diff(years)) - 95) < 5)
    turns = np.flatnonzero(leaps)
    if len(turns) != 1 or any(str(years[i]) in texts[i] for i in (turns[0], turns[0] + 1)):
        return times
    # The side that was put a century early comes after the other, unless that passes 2099.
    years[turns[0] + 1 :] -= 100 * int(leaps[turns[0]])
    years += 100 * ((2099 - years.max()) // 100)
    warnings.warn(
        f"the years have two digits, and are taken as {years.min()} to {years.max()}; write four "
        "if the century is another.",
        stacklevel=2,
    )
    return [time.replace(year=year) for time, year in zip(times, years.tolist(), strict=True)]


def _formatted(text: str, pattern: str) -> datetime.datetime | None:
    """By a pattern of `strptime`, or as "days since 1899-12-30"."""
    try:
        if since := _SINCE.fullmatch(pattern):
            span = datetime.timedelta(**{f"{since[1]}s": float(text.replace(",", "."))})
            seconds = datetime.timedelta(seconds=round(span.total_seconds()))
            return datetime.datetime.fromisoformat(since[2]) + seconds
        return datetime.datetime.strptime(text, pattern)
    except (ValueError, OverflowError, re.error):
        return None


def _advice(text: str, spelling: Spelling) -> str:
    if re.fullmatch(r"\d{5}([.,]\d+)?", text):
        key = spelling.key("time_format", "days since 1899-12-30")
        return f"if that is a spreadsheet's count of days, give {key}"
    if not is_date(text):
        key = spelling.key("time_format", "%d%m%Y")
        return f'give a date like "2024-01-31 13:00", or {key}, "seconds since 1970-01-01" or such'
    if _stamp(text, zone_given=False) is None:
        return f"several zones have that name, so give {spelling.key('time_zone', 'Asia/Kolkata')}"
    if spelling.date_order is not None:
        return f"correct it or {spelling.key('date_order', spelling.date_order)}"
    return "the rows above have day and month the other way round, so write them all alike"
