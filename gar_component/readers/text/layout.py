"""Where the table is in a text: its separator, its header, and the rows below."""

import csv
import functools
import itertools
import re
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import attrs

from gar_component.readers.text.bulk import Places, Split, split_columns
from gar_component.readers.text.dates import TIME_HEADINGS, is_date
from gar_component.readers.text.heading import bare_name
from gar_component.readers.text.sources import plain
from gar_component.readers.text.spelling import Spelling
from gar_component.support.checks import refuse, require, suggest
from gar_component.support.limits import limit
from gar_component.support.unit_names import unit_in_heading
from gar_interfaces import InputError

Row = tuple[int, list[str]]
"""A line's number and its cells."""

_SEPARATORS = ("\t", ";", ",", "|", " ")
_LINES_SEARCHED, _CHARACTERS_SEARCHED, _ROWS_UNDER_HEADER = 500, 1_000_000, 4
_COMMENT = re.compile(r'\s*+"?(#(?!N/A|DIV/0|VALUE!|REF!|NAME\?|NUM!)|//|[*!%]|```|[-=|: ]{4,}+$)')
_NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,]*([eE][-+]?\d+)?")
_LETTER = re.compile(r"[^\W\d_](?<!\d[TZeE])")  # not of a time or of an exponent
_BRACKET = r"[(\[][^)\]]{0,40}[)\]]"
_SPACED_CELL = re.compile(
    rf'"[^"]*"|{_BRACKET}|[Dd]eg(?:rees)? [CFK]\b'
    rf"|\S+(?: \d\d?:\d\d\S*)?(?: (?:[mshd]|day)-[12]\b)*(?: ?{_BRACKET})?"
)


@attrs.frozen
class Table:
    """Headings, and the rows under them."""

    header: list[str]
    rows: Callable[[], Iterator[Row]]
    """Each has a cell for every heading."""
    preamble: str = ""
    """The text above the header."""
    subheads: Sequence[list[str]] = ()
    """Rows of words between the header and the data, which often hold the units."""
    bulk: Callable[[Places, Places], Split | None] | None = None
    """From the places of numbers and of the time, the lines and those columns, if it can."""

    def find(self, *names: str) -> list[int]:
        """The columns that have one of these headings, whatever its case, accents or units."""
        wanted = set(map(bare_name, names))
        return [i for i, heading in enumerate(self.header) if bare_name(heading) in wanted]

    def place(self, name: str, field: str) -> int:
        """The one column that a user's `field` names."""
        folded = plain(name).strip().casefold()
        places = [i for i, heading in enumerate(self.header) if heading == name]
        places = places or [i for i, head in enumerate(self.header) if head.casefold() == folded]
        places = places or self.find(name)
        if not places:
            remedy = f"the file has no such column; {suggest(name, self.header[:60])}"
            if not all(map(str.isascii, self.header)):
                remedy += ". If those are garbled, give the file's encoding"
            raise refuse(field, name, remedy)
        require(len(places) == 1, field, name, "the file has it twice, so rename one")
        return places[0]

    def below(self, place: int) -> list[str]:
        """A column's cells in the `subheads`."""
        return [row[place].strip("()[] ") for row in self.subheads if place < len(row)]

    def first_row(self) -> list[str]:
        return next(self.rows(), (0, [""] * len(self.header)))[1]


def find_table(texts: dict[str, str], names: Collection[str], spelling: Spelling) -> Table:
    """The table in a file's sheets. `names` are the headings that the user has given."""
    known = {bare_name(name) for name in (*names, *spelling.time_headings)} - {"time"}
    found = {}
    for sheet, text in texts.items():
        top = text[:_CHARACTERS_SEARCHED].split("\n")
        filled = [i for i, line in enumerate(top) if line.strip()][:_LINES_SEARCHED]
        worded = [place for place, i in enumerate(filled) if _LETTER.search(top[i])]
        headers = (h for mark in _SEPARATORS for h in _headers(top, filled, worded, mark, known))
        if header := max(headers, key=lambda header: header.rank, default=None):
            found[sheet] = header, text
    if not found:
        raise InputError(
            "the file has no table; give a row of column names, with rows of times and numbers "
            "below it."
        )
    best = max(header.rank[:2] for header, _ in found.values())
    sheets = [sheet for sheet, (header, _) in found.items() if header.rank[:2] == best]
    if len(sheets) > 1:
        key = spelling.key("sheet", sheets[0])
        raise InputError(f"the sheets {', '.join(sheets)} each have a table; choose one, as {key}.")
    header, text = found[sheets[0]]
    limit("columns of a file", len(header.cells), "the header", "keep the columns that you need")
    preamble = "\n".join(itertools.islice(_lines(text), header.line))
    shape = header.first_data_line, header.separator, len(header.cells)
    bulk = functools.partial(split_columns, text, *shape)
    usual = spelling.time_format is None and spelling.decimal != ","  # as numpy reads them
    rows = functools.partial(_rows, text, header, ragged=bool(sheets[0]))
    return Table(header.cells, rows, preamble, _placed(text, header), bulk if usual else None)


def _placed(text: str, header: "_Header") -> list[list[str]]:
    """The rows between the header and the data, less any that may have slipped sideways."""
    lines = list(itertools.islice(_lines(text), header.line, header.first_data_line + 1))
    rows = []
    for line in lines[1:-1]:
        cells = _split(line.lstrip("#@% "), header.separator)
        if cells not in header.subheads:
            continue
        if header.separator == " ":
            cells = _under_columns(line, lines[0], lines[-1], len(header.cells))
        # A short row that begins with a unit has lost the empty cell under the time.
        if cells and not (len(cells) < len(header.cells) and unit_in_heading(cells[0])):
            rows.append(cells)
    return rows


def _under_columns(line: str, heading: str, data: str, width: int) -> list[str]:
    """Between spaces an empty cell leaves no trace, so words go by where they stand."""
    heading = re.sub(r"^[#@% ]+", lambda mark: " " * len(mark[0]), heading.expandtabs())
    line, words = line.expandtabs(), _split(line, " ")
    heads, cells, spans = (
        [cell.span() for cell in _SPACED_CELL.finditer(text.expandtabs())]
        for text in (heading, data, line)
    )
    if len(words) == width and (all(w[:1] in "([" for w in words) or spans[0][0] < heads[0][1]):
        return words
    aligned = len(heads) == len(cells) == width and all(map(_overlap, heads, cells))
    if not (aligned and "  " in line):
        return []
    placed = [""] * width
    for word, span in zip(words, spans, strict=True):
        above = [i for i, head in enumerate(heads) if _overlap(span, head)]
        above = above or [i for i, cell in enumerate(cells) if _overlap(span, cell)]
        if len(above) != 1:
            return []
        placed[above[0]] = f"{placed[above[0]]} {word}".strip()
    return placed


def _overlap(one: tuple[int, int], other: tuple[int, int]) -> bool:
    return one[0] < other[1] and other[0] < one[1]


def _lines(text: str) -> Iterator[str]:
    """One at a time, as a list of them would take several times the text's memory."""
    return (line[0] for line in re.finditer(r"(?m)^.*$", text))


class _Header(NamedTuple):
    rank: tuple[int, ...]  # the likeliest is the greatest
    separator: str
    line: int
    cells: list[str]
    subheads: list[list[str]]
    first_data_line: int


def _headers(
    lines: list[str], filled: list[int], worded: list[int], separator: str, known: set[str]
) -> Iterator[_Header]:
    """Each line that could be the header: it has words and no date, and data follow soon.

    `filled` are the lines to search, and `worded` the places among those that have a letter.
    """
    split = functools.cache(lambda i: _split(lines[i].lstrip("#@% "), separator))
    for place in worded:
        line, cells = filled[place], split(filled[place])
        words = [cell for cell in cells if cell and not _NUMBER.fullmatch(cell)]
        if len(cells) < 2 or not words or any(map(is_date, cells)):
            continue
        later = (i for i in filled[place + 1 :] if not _COMMENT.match(lines[i]) and any(split(i)))
        below = [(i, split(i)) for i in itertools.islice(later, _ROWS_UNDER_HEADER + 1)]
        depth = next((k for k, (_, row) in enumerate(below) if _is_data(row)), None)
        if depth is not None:
            names, (start, data) = set(map(bare_name, words)), below[depth]
            heads = {bare_name(word.split(", ")[0]) for word in words}  # as in "Time, GMT+01:00"
            timed = any(heads & headings for headings in TIME_HEADINGS.values())
            fits = len(data) == len(cells)
            rank = (len(names & known), timed, fits, -_SEPARATORS.index(separator), len(words))
            yield _Header(rank, separator, line, cells, [row for _, row in below[:depth]], start)


def _is_data(cells: list[str]) -> bool:
    return len(cells) >= 2 and any(_NUMBER.fullmatch(cell) or is_date(cell) for cell in cells)


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in _SPACED_CELL.findall(line.replace("\t", "  "))]
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []
    return [cell.strip() for cell in cells]


def _rows(text: str, header: _Header, ragged: bool) -> Iterator[Row]:
    """Comments, empty rows and repeats of the header are left out. A sheet's rows are `ragged`."""
    width, spaced, whole, cut = len(header.cells), header.separator == " ", 0, []
    for line, cells in _cells(text, header):
        if not any(cells) or cells == header.cells or cells in header.subheads:
            continue
        # Between spaces an empty cell leaves no trace, and the next would take its place.
        short = spaced and len(cells) < width
        if (short and (_NUMBER.fullmatch(cells[0]) or is_date(cells[0]))) or any(cells[width:]):
            raise InputError(
                f"line {line} has {len(cells)} cells under {width} headings; give one cell for "
                "each, and quote any that holds the separator."
            )
        whole += len(cells) >= width
        if len(cells) < width and not ragged and _is_data(cells):
            cut.append(line)
        yield line, cells + [""] * (width - len(cells))
    if 0 < len(cut) <= whole:  # where most are short, the file leaves off its empty last cells
        fault = f"line {cut[0]}{f' (and {len(cut) - 1} more)' * (len(cut) > 1)} has too few cells"
        remedy = "if a separator is missing, add it, as the values after it are in the wrong column"
        warnings.warn(f"{fault} for {width} headings; {remedy}.", stacklevel=2)


def _cells(text: str, header: _Header) -> Iterator[Row]:
    first, separator = header.first_data_line, header.separator
    lines, count = itertools.islice(_lines(text), first, None), text.count("\n") + 1
    body = ("" if _COMMENT.match(line) else line for line in lines)
    if separator == " ":
        for number, line in enumerate(body, first + 1):
            cells = line.split()
            yield number, cells if len(cells) == len(header.cells) else _split(line, separator)
        return
    reader = csv.reader(itertools.chain(body, [""]), delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for cells in reader:
            if cells and first + reader.line_num > count:
                raise csv.Error("a quote is never closed")
            yield number + 1, [cell.strip() for cell in cells]
            number = first + reader.line_num
    except csv.Error as error:
        raise InputError(f"line {number + 1} is not CSV ({error}); correct it.") from None
