"""A file as text. A workbook's sheets become lines of tab-separated cells."""

import codecs
import csv
import datetime
import gzip
import io
import unicodedata
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import choose, refuse
from gar_component.support.files import decode, read_bytes
from gar_component.support.limits import LIMITS, limit
from gar_interfaces import InputError

_SIZE, _SPLIT = "bytes of a data file", "keep only the period and the columns that you need"
_GZIP, _XLSX, _XLS = b"\x1f\x8b", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a")) | {ord("−"): "-"}

_Sheets = Iterator[tuple[str, Iterable[Iterable[Any]]]]


def read_texts(path: Path, spelling: Spelling) -> dict[str, str]:
    """The text of each sheet by its name. A text file is one sheet, named ""."""
    data = read_bytes(path, _SIZE)
    if data.startswith(_GZIP):
        data = _gunzip(data)
    if data.startswith((_XLSX, _XLS)):
        texts = _workbook(data, spelling)
    elif spelling.sheet is not None:
        remedy = "remove it, as the file is not an Excel workbook"
        raise refuse(spelling.key("sheet"), spelling.sheet, remedy)
    else:
        texts = {"": _decode(data, spelling)}
    for text in texts.values():
        limit("rows of a file", text.count("\n") - 1, "the number of lines", _SPLIT)
    return {name: plain(text) for name, text in texts.items()}


def plain(text: str) -> str:
    """Wide digits, hard spaces and the like as their ordinary forms."""
    if text.isascii():
        return text.rstrip("\x1a")
    return unicodedata.normalize("NFKC", text).translate(_INVISIBLE)


def _gunzip(data: bytes) -> bytes:
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(LIMITS[_SIZE] + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError("the gzip file is damaged; fetch it again.") from None
    limit(_SIZE, len(data), "the part unpacked so far", _SPLIT)
    return data


def _decode(data: bytes, spelling: Spelling) -> str:
    """Code pages agree on digits, so a wrong guess can only misspell a heading."""
    if spelling.encoding is not None:
        try:
            return decode(data, spelling.encoding)
        except (LookupError, ValueError):
            remedy = 'the file has another encoding, so give that one, like "cp1250" or "shift_jis"'
            raise refuse(spelling.key("encoding"), spelling.encoding, remedy) from None
    guesses = ["utf-8", "cp1252", "latin-1"]
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        guesses = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        guesses = ["utf-16"]
    elif 0 in data[:2]:
        guesses = ["utf-16-le" if data[0] else "utf-16-be"]
    for encoding in guesses:
        try:
            if "\0" not in (text := decode(data, encoding)):
                return text
        except UnicodeError:
            continue
    raise InputError(
        "the file has bytes that are neither text nor an Excel workbook, such as NUL; save it as "
        f"CSV, or give {spelling.key('encoding')}."
    )


def _workbook(data: bytes, spelling: Spelling) -> dict[str, str]:
    names, texts = [], {}
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles, which do not matter here
            for name, rows in _xlsx(data) if data.startswith(_XLSX) else _xls(data):
                names.append(name)
                if spelling.sheet in (None, name):
                    texts[name] = _sheet_text(rows)
    except (InputError, MemoryError):
        raise
    except Exception:  # the two libraries raise many unrelated types
        raise InputError(
            "the file is not an Excel workbook that can be read; unpack it if it is a zip archive, "
            "or save it as .xlsx or CSV without a password."
        ) from None
    if spelling.sheet is not None:
        choose(spelling.sheet, names, spelling.key("sheet"))
    return texts


def _xlsx(data: bytes) -> _Sheets:
    import openpyxl

    members = (archive := zipfile.ZipFile(io.BytesIO(data))).infolist()
    limit(_SIZE, sum(member.file_size for member in members), "the unpacked workbook", _SPLIT)
    # METER writes a gap as a formula, and stores zero as the result of any that Excel has not run.
    unrun = any(b"<f>#N/A</f><v>0</v>" in archive.read(member) for member in members)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not unrun)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # a stated size may be wrong, and would cut the sheet short
        yield sheet.title, sheet.iter_rows(values_only=True)


def _xls(data: bytes) -> _Sheets:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            time = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return time.time() if cell.value < 1.0 else time
        return "#N/A" if cell.ctype in (xlrd.XL_CELL_ERROR, xlrd.XL_CELL_BOOLEAN) else cell.value

    for sheet in book.sheets():
        yield sheet.name, (map(value, row) for row in sheet.get_rows())


def _sheet_text(rows: Iterable[Iterable[Any]]) -> str:
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter="\t", lineterminator="\n")
    for count, row in enumerate(rows):
        writer.writerow(map(_cell_text, row))
        limit("rows of a file", count, "the part read so far", _SPLIT)
        limit(_SIZE, stream.tell(), "the part read so far", _SPLIT)
    return stream.getvalue()


def _cell_text(value: Any) -> str:
    """Times are rounded to the second, as Excel keeps them as fractions of a day."""
    if isinstance(value, datetime.datetime):
        time = (value + datetime.timedelta(seconds=0.5)).replace(microsecond=0)
        return str(time).removesuffix(" 00:00:00")
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "" if value in (None, "=#N/A") else " ".join(str(value).split())
