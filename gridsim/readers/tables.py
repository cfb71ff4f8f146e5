"""The one table reader: CSV, TSV, workbooks and GeoJSON points in, plain records out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers.body import find_records
from gridsim.readers.headers import Header, find_header, headers_of, match_columns, misspellings
from gridsim.readers.layout import Column, Origin, Sheet, TableOptions
from gridsim.readers.numbers import DEGREES, CellError
from gridsim.readers.problems import Problems, listing, quote
from gridsim.readers.sources import open_sheet
from gridsim.readers.values import Cells, decimal_sign

__all__ = ["DEFAULTS", "Column", "Table", "TableOptions", "read_table", "table_of"]

DEFAULTS = TableOptions()


@dataclass(frozen=True)
class Table:
    rows: list[dict[str, str]]  # keyed by Column.name, without the empty cells
    columns_ignored: list[str]
    skipped: int
    notes: list[str]
    _origin: Origin = field(repr=False)
    _lines: Sequence[int] = field(repr=False)
    _headers: dict[str, Header] = field(repr=False)

    @property
    def columns_used(self) -> dict[str, str]:
        return {name: header.text for name, header in self._headers.items()}

    def place(self, row: int, column: str | None = None) -> Place:
        """Where `rows[row]`, or one of its cells, stands in the file."""
        if header := self._headers.get(column or ""):
            return self._origin.place(self._lines[row], header.index, header.text)
        return self._origin.place(self._lines[row], header=column)


def read_table(path: Path, columns: Sequence[Column], options: TableOptions = DEFAULTS) -> Table:
    return table_of(open_sheet(path, columns, options), columns, options)


def table_of(sheet: Sheet, columns: Sequence[Column], options: TableOptions) -> Table:
    _check_options(options, columns, Place(sheet.origin.file))
    top, found = _header(sheet, columns, options)
    records, row_notes = find_records(sheet, top, found.values())
    rows, lines = [sheet.rows[i] for i in records], [sheet.lines[i] for i in records]
    cells = [Cells(column, found[column.name], rows) for column in columns if column.name in found]
    cells, axis_notes = _judge_axes(cells, options)
    used = {each.column.name: each.header for each in cells}
    ignored = [header for header in headers_of(sheet.rows[top]) if header not in used.values()]
    notes = [*sheet.notes, *row_notes, *axis_notes, *_unit_notes(used)]
    notes += misspellings(ignored, [column for column in columns if column.name not in found])
    values = _values(cells, lines, sheet.origin, options)
    skipped = len(sheet.rows) - len(records) - 1
    return Table(values, [h.text for h in ignored], skipped, notes, sheet.origin, lines, used)


def _check_options(options: TableOptions, columns: Sequence[Column], place: Place) -> None:
    problems, names = Problems(), [column.name for column in columns]
    if options.decimal not in (None, ".", ","):
        problems.add(place, "`decimal` must be '.' or ','")
    if options.date_order not in (None, "dmy", "mdy"):
        problems.add(place, "`date_order` must be dmy or mdy")
    for name in options.columns:
        if name not in names:
            problems.add(place, f"`columns` names {quote(name)}, not one of {listing(names, 20)}")
    problems.check()


def _header(
    sheet: Sheet, columns: Sequence[Column], options: TableOptions
) -> tuple[int, dict[str, Header]]:
    rows = sheet.rows[:1] if sheet.origin.features else sheet.rows
    top, _ = find_header(rows, columns, options.columns)
    if top is None:
        raise InputError.at(Place(sheet.origin.file, key=sheet.origin.sheet), "the table is empty")
    if found := match_columns(sheet, top, columns, options.columns):
        return top, found
    message = f"no header is one of {listing([column.name for column in columns])}; set `columns`"
    raise InputError.at(sheet.origin.place(sheet.lines[top]), message)


def _judge_axes(cells: list[Cells], options: TableOptions) -> tuple[list[Cells], list[str]]:
    """`x` and `y` may as well be a drawing's or a map projection's, or x a reactance."""
    pair = [each for each in cells if each.column.name in DEGREES]
    weak = [c for c in pair if c.header.stem in ("x", "y") and c.column.name not in options.columns]
    if not weak:
        return cells, []
    names = " and ".join(quote(each.header.text) for each in weak)
    if len(pair) == 2 and all(c.all_numbers() for c in weak) and not all(map(Cells.all_zero, pair)):
        return cells, [f"took {names} for degrees of longitude and latitude"]
    return [each for each in cells if each not in weak], [f"ignored {names}: not degrees"]


def _unit_notes(used: dict[str, Header]) -> list[str]:
    return [
        f"took the column {quote(header.text)} to be in km"
        for name, header in used.items()
        if name.endswith("_km") and "km" not in header.key and not header.unit
    ]


def _values(
    cells: list[Cells], lines: list[int], origin: Origin, options: TableOptions
) -> list[dict[str, str]]:
    signs = [(each, decimal_sign(each, cells, origin, options)) for each in cells]
    problems, records = Problems(), []
    for row, line in enumerate(lines):
        record = {}
        for each, decimal in signs:
            try:
                if value := each.value(row, decimal, options.date_order):
                    record[each.column.name] = value
            except CellError as error:
                problems.add(origin.place(line, each.header.index, each.header.text), str(error))
        records.append(record)
    problems.check()
    return records
