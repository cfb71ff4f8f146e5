"""The one table reader: CSV, TSV, workbooks and GeoJSON in, plain records out."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problems, some
from gridsim.readers import status
from gridsim.readers.formats import naming_foreign
from gridsim.readers.geometry import from_wkt, is_wkt
from gridsim.readers.ignored import ColumnWarning
from gridsim.readers.layout import DEFAULTS, Column, Folder, Origin, Sheet, TableOptions
from gridsim.readers.lengths import UNITS, is_length
from gridsim.readers.numbers import DEGREES, CellError
from gridsim.readers.tables.headers import (
    Header,
    find_header,
    headers_of,
    match_columns,
    misspellings,
)
from gridsim.readers.tables.implicit_columns import with_index_named, with_line_ends
from gridsim.readers.tables.records import find_records, units_row
from gridsim.readers.tables.sources import open_sheet
from gridsim.readers.tables.values import Cells, decimal_sign, texts_under
from gridsim.readers.text import read_bytes
from gridsim.readers.wording import counted, listing, quote


@dataclass
class Table:
    """The records of one table, with where each stands and what was left out."""

    rows: list[dict[str, str]]  # keyed by Column.name, without the empty cells
    skipped: int
    notes: list[str]
    origin: Origin
    other_sheets: Sequence[str]
    _lines: Sequence[int] = field(repr=False)
    _cells: Sequence[Sequence[str]] = field(repr=False)
    _headers: dict[str, Header] = field(repr=False)
    _all_headers: list[Header] = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    absent: dict[int, str] = field(default_factory=dict)  # why a row's equipment is not there
    confirmed: set[int] = field(default_factory=set)  # the rows that a status says are there
    folders: Sequence[Sequence[Folder]] = ()  # around each row, in a map

    @property
    def is_map(self) -> bool:
        return bool(self.origin.places)

    def remove(self, unwanted: Collection[int]) -> None:
        """Take these rows out of a map's table, and count them as skipped."""
        kept = [row for row in range(len(self.rows)) if row not in unwanted]
        self.absent = {new: self.absent[old] for new, old in enumerate(kept) if old in self.absent}
        self.confirmed = {new for new, old in enumerate(kept) if old in self.confirmed}
        self.rows = [self.rows[row] for row in kept]
        self.folders = [self.folders[row] for row in kept]
        self._lines = [self._lines[row] for row in kept]
        self._cells = [self._cells[row] for row in kept]
        self.skipped += len(unwanted)

    @property
    def columns_used(self) -> dict[str, str]:
        return {name: header.text for name, header in self._headers.items()}

    @property
    def columns_ignored(self) -> list[str]:
        return [header.text for header in self._ignored()]

    def ignored_cells(self) -> dict[str, list[str]]:
        """Return the cells of each column that was not read. A repeated header gets its number."""
        cells: dict[str, list[str]] = {}
        for header in self._ignored():
            name = f"{header.text} ({header.index + 1})" if header.text in cells else header.text
            cells[name] = texts_under(header, self._cells)
        return cells

    def names(self, keys: Sequence[str]) -> list[str]:
        """Return the values under these keys, of the rows that are not absent."""
        there = (row for index, row in enumerate(self.rows) if index not in self.absent)
        return [row[key] for row in there for key in keys if key in row]

    def unread(self, name: str) -> list[int]:
        """Return the rows in which a lenient column's cell could not be read."""
        cells = texts_under(self._headers[name], self._cells) if name in self._headers else []
        return [row for row, cell in enumerate(cells) if cell and name not in self.rows[row]]

    def columns_with(self, ids: Collection[str]) -> list[str]:
        """Return the other columns that could be the ids: they hold all of these, and no repeat."""
        names = [header for key, header in self._headers.items() if key == "name"]
        found = []
        for header in self._ignored() + names:
            cells = texts_under(header, self._cells)
            distinct = set(cells)
            if all(cells) and len(distinct) == len(cells) and distinct.issuperset(ids):
                found.append(header.text)
        return found

    def place(self, row: int, column: str | None = None) -> Place:
        """Return where `rows[row]` stands in the file, or its cell under a key or a header."""
        named = (header for header in self._all_headers if header.text == column)
        if header := self._headers.get(column or "") or next(named, None):
            return self.origin.place(self._lines[row], header.index, header.text)
        return self.origin.place(self._lines[row], header=column)

    def _ignored(self) -> list[Header]:
        used = {header.index for header in self._headers.values()}
        return [header for header in self._all_headers if header.index not in used]

    def use(self, name: str, text: str) -> None:
        """Count the column under the header `text` as read, for the key `name`."""
        for header in self._all_headers:
            if header.text == text:
                self._headers[name] = header


def read_table(
    path: Path,
    columns: Sequence[Column],
    options: TableOptions = DEFAULTS,
    listed: status.Listed | None = None,
) -> Table:
    """Read a table of any format. With `listed`, its status columns say which rows are absent."""
    data = read_bytes(path)
    with naming_foreign(path, data):
        return table_of(open_sheet(path, data, columns, options), columns, options, listed)


def table_of(
    sheet: Sheet,
    columns: Sequence[Column],
    options: TableOptions,
    listed: status.Listed | None = None,
) -> Table:
    """Find the header and the records among a sheet's cells, and return them as a table."""
    if sheet.origin.places:
        columns = [replace(c, required=False) if c.by_position else c for c in columns]
    chosen = [Column(key) for key in status.KEYS if listed and key in options.columns]
    _check_options(options, [*columns, *chosen], Place(sheet.origin.file))
    sheet, top, found, has_units = _header(sheet, [*columns, *chosen], options)
    records, row_notes = find_records(sheet, top, found.values(), has_units)
    rows, lines = [sheet.rows[i] for i in records], [sheet.lines[i] for i in records]
    cells = [Cells(c, found[c.name], rows, options.length_unit) for c in columns if c.name in found]
    cells, axis_notes = _without_false_coordinates(cells, options)
    used = {each.column.name: each.header for each in cells}
    notes = [*sheet.notes, *row_notes, *axis_notes, *_unit_notes(used, options)]
    values = _values(cells, lines, sheet.origin, options, notes)
    skipped, headers = len(sheet.rows) - len(records) - 1, headers_of(sheet.rows[top])
    table = Table(
        values, skipped, notes, sheet.origin, sheet.other_sheets, lines, rows, used, headers
    )
    if listed:
        _add_status(table, listed, options, [found[column.name].text for column in chosen])
    if sheet.folders:
        table.folders = [sheet.folders[index] for index in records]
        _add_folder_status(table, listed, options)
    if any(column.name == "lon" for column in columns):
        _add_positions(table)
    missing = [column for column in columns if column.name not in {*found, *used}]
    table.warnings += [*sheet.warnings, *misspellings(table._ignored(), missing)]
    return table


def _add_status(
    table: Table, listed: status.Listed, options: TableOptions, chosen: list[str]
) -> None:
    standing = status.judge(
        table.ignored_cells(), table.place, listed, options.status_words, chosen
    )
    table.absent, table.confirmed = standing.absent, standing.confirmed
    table.notes += standing.notes
    for index, header in enumerate(standing.columns):
        table.use(f"in_service {index + 1}" if index else "in_service", header)


def _add_folder_status(table: Table, listed: status.Listed | None, options: TableOptions) -> None:
    """Leave out the rows in a folder such as `Planned`. A list without a status only warns."""
    standing, unclear = status.judge_folders(
        table.folders, listed or "orders", options.status_words
    )
    if listed:
        table.absent = standing.absent | table.absent
        table.confirmed |= standing.confirmed
    elif standing.absent:
        reasons = dict.fromkeys(standing.absent.values())
        table.warnings.append(ColumnWarning.of("folder", f"all rows count, also {some(reasons)}"))
    for name in unclear if listed else ():
        setting = f"`status_words: {{{quote(name)}: out}}`"
        text = f"what is in {quote(name)} counts, whatever that name says; else write {setting}"
        table.warnings.append(ColumnWarning.of("folder", text))


def _add_positions(table: Table) -> None:
    """Give the rows without lon and lat their position from a column of WKT."""
    unplaced = [index for index, row in enumerate(table.rows) if not row.keys() & DEGREES]
    others = table.ignored_cells() if unplaced else {}
    header = next((h for h, cells in others.items() if any(map(is_wkt, cells[:1000]))), None)
    if header is None:
        return
    problems = Problems()
    for index in (index for index in unplaced if others[header][index]):
        try:
            if (shape := from_wkt(others[header][index])) and not shape.is_route:
                table.rows[index].update(zip(DEGREES, map(str, shape.center()), strict=True))
        except CellError as error:
            problems.add(table.place(index, header), str(error))
    try:
        problems.check()
    except InputError as error:  # coordinates are optional
        table.warnings.append(f"some rows have no coordinates: {error.problems[0]}")
    table.use("geometry", header)


def _check_options(options: TableOptions, columns: Sequence[Column], place: Place) -> None:
    problems, names = Problems(), [column.name for column in columns]
    if options.decimal not in (None, ".", ","):
        problems.add(place, "`decimal` must be '.' or ','")
    if options.date_order not in (None, "dmy", "mdy"):
        problems.add(place, "`date_order` must be dmy or mdy")
    if options.length_unit not in (None, *UNITS):
        problems.add(place, f"`length_unit` must be one of {', '.join(UNITS)}")
    for meaning in options.status_words.values():
        if status.meaning_of(meaning) is None:
            problems.add(place, f"`status_words` takes `in` or `out`, not {quote(str(meaning))}")
    for name in options.columns:
        if name not in names:
            problems.add(place, f"`columns` names {quote(name)}, not one of {listing(names, 20)}")
    problems.check()


def _header(
    sheet: Sheet, columns: Sequence[Column], options: TableOptions
) -> tuple[Sheet, int, dict[str, Header], bool]:
    """Return the sheet with its implicit columns, and its header.

    The header comes as its row, the columns found in it, and whether a row of units follows.
    """
    rows = sheet.rows[:1] if sheet.origin.features else sheet.rows
    top, _ = find_header(rows, columns, options.columns)
    if top is None:
        raise InputError.at(Place(sheet.origin.file, key=sheet.origin.sheet), "the table is empty")
    sheet, columns = with_index_named(with_line_ends(sheet, top, columns, options), top, columns)
    if found := match_columns(sheet, top, columns, options.columns):
        if units := units_row(sheet, top, columns, found):
            found = match_columns(sheet, top, columns, options.columns, units)
        return sheet, top, found, bool(units)
    if options.drawing:  # its lines need no attributes
        return sheet, top, {}, False
    message = f"no header is one of {listing([column.name for column in columns])}; set `columns`"
    raise InputError.at(sheet.origin.place(sheet.lines[top]), message)


def _without_false_coordinates(
    cells: list[Cells], options: TableOptions
) -> tuple[list[Cells], list[str]]:
    """Return the columns, without `x` and `y` unless they hold degrees, and a note on that."""
    pair = [each for each in cells if each.column.name in DEGREES]
    weak = [c for c in pair if c.header.stem in ("x", "y") and c.column.name not in options.columns]
    if not weak:
        return cells, []
    names = " and ".join(quote(each.header.text) for each in weak)
    if len(pair) == 2 and all(c.all_numbers() for c in weak) and not all(map(Cells.all_zero, pair)):
        return cells, [f"took {names} for degrees of longitude and latitude"]
    return [each for each in cells if each not in weak], [f"ignored {names}: not degrees"]


def _unit_notes(used: dict[str, Header], options: TableOptions) -> Iterator[str]:
    for header in (header for name, header in used.items() if is_length(name)):
        own, stated = header.length_unit, options.length_unit
        if not own and not stated:
            yield f"took the column {quote(header.text)} to be in km; else set `length_unit`"
        elif own and stated and own != stated:
            yield f"took the column {quote(header.text)} to be in {own}, despite `length_unit`"


def _values(
    cells: list[Cells], lines: list[int], origin: Origin, options: TableOptions, notes: list[str]
) -> list[dict[str, str]]:
    """Return each row's plain values by key. Lenient columns' faults are added to `notes`."""
    signs = [(each, decimal_sign(each, cells, origin, options)) for each in cells]
    problems, records, unread = Problems(), [], Counter[str]()
    for row, line in enumerate(lines):
        record = {}
        for each, decimal in signs:
            try:
                if value := each.value(row, decimal, options.date_order):
                    record[each.column.name] = value
            except CellError as error:
                if each.column.lenient:
                    unread[each.header.text] += 1
                else:
                    place = origin.place(line, each.header.index, each.header.text)
                    problems.add(place, str(error))
        records.append(record)
    problems.check()
    notes += [f"could not read {counted(n, 'cell')} under {quote(h)}" for h, n in unread.items()]
    return records
