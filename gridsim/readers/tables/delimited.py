"""CSV and TSV text as rows of cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from threading import Lock

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.layout import Origin, Sheet, filled

_DELIMITERS = ",;\t|"
_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\s*', re.I)  # Excel's optional first line
_LIMIT_LOCK = Lock()

HeaderFinder = Callable[[Sequence[Sequence[str]]], tuple[int | None, int]]


def read_delimited(text: str, file: str, delimiter: str | None, find: HeaderFinder) -> Sheet:
    """Return the cells. Without a `delimiter`, take the one with which `find` sees a header."""
    lines = io.StringIO(text.rstrip("\x1a"), newline="").readlines()
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        delimiter, lines[0] = delimiter or declared[1], "\n"
    with _long_cells():
        if delimiter is None:
            delimiter = max(_DELIMITERS, key=lambda sign: _merit(lines, sign, find))
        delimiter = _NAMES.get(delimiter.lower(), delimiter)
        if len(delimiter) != 1 or delimiter in '"\r\n':
            message = "`delimiter` must be one character, such as ';', or tab"
            raise InputError.at(Place(file), message)
        rows, starts, cells = [], [], 0
        for start, row in _records(lines, delimiter, file):
            rows.append(row)
            starts.append(start)
            cells += len(row) or 1
            if cells > limits.TABLE_CELLS:
                message = f"the table has more than the limit of {limits.TABLE_CELLS:,} cells"
                raise InputError.at(Place(file), message)
    return Sheet(Origin(file, delimiter=delimiter), rows, starts)


@contextmanager
def _long_cells() -> Iterator[None]:
    """Lift the csv module's limit on a cell for a while, as geometries pass it."""
    with _LIMIT_LOCK:
        before = csv.field_size_limit(max(csv.field_size_limit(), limits.FILE_BYTES))
        try:
            yield
        finally:
            csv.field_size_limit(before)


def _quote_sign(lines: list[str], delimiter: str) -> str:
    """Return ' if single quotes enclose whole cells and never just start one, and else a " sign."""
    text, sign = "".join(lines), re.escape(delimiter)
    if "'" not in text or delimiter == "'":
        return '"'
    cells = re.compile(rf"""(?<![^{sign}\r\n]) *(?:('(?:[^'\r\n]|'(?![{sign}\r\n]|\Z))*+')|["'])""")
    starts = [bool(cell[1]) for cell in cells.finditer(text)]
    return "'" if starts and all(starts) else '"'


def _merit(lines: list[str], delimiter: str, find: HeaderFinder) -> tuple[int, int]:
    """Rank a delimiter by how well it reveals the header; counting signs is fooled by data."""
    rows = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 200))
    row, score = find(rows)
    return (0, 0) if row is None else (score, len(filled(rows[row])) + len(rows[row]))


def _records(lines: list[str], delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each record with the line that it starts on."""
    sign = _quote_sign(lines, delimiter)
    reader = csv.reader(lines, delimiter=delimiter, quotechar=sign, skipinitialspace=True)
    done = 0
    for row in reader:
        if reader.line_num > done + 1 and not _well_quoted(
            lines[done : reader.line_num], delimiter
        ):
            message = 'a quotation mark (") opens here and is not closed at the end of its cell'
            raise InputError.at(Place(file, done + 1), message)
        yield done + 1, row
        done = reader.line_num


def _well_quoted(lines: list[str], delimiter: str) -> bool:
    """Tell whether a record over several lines closes its quotes, or swallows other rows."""
    try:
        list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return False
    return True
