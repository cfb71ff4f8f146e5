"""Reads a workbook into the tree that the same scenario in YAML would give."""

import hashlib
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gridsim.errors import WORKBOOK_SUFFIXES, InputError, Place, Problems
from gridsim.readers.ignored import ANY, WEIGHTY, column_warnings
from gridsim.readers.layout import DEFAULTS, Column, Sheet, filled
from gridsim.readers.tables import table_of
from gridsim.readers.tables.headers import find_header
from gridsim.readers.tables.workbooks import Workbook, is_workbook
from gridsim.readers.text import key_of, read_bytes
from gridsim.readers.wording import listing, quote
from gridsim.scenario import rows
from gridsim.scenario.python_objects import tree_of
from gridsim.scenario.tree import HeldTable, Map, Seq, Spot, value_at
from gridsim.scenario.workbook.foreign_sheets import what_it_lacks
from gridsim.scenario.workbook.layout import MORE_SETTINGS, README, SETTINGS, Entry, sheets
from gridsim.scenario.workbook.settings import keys_named, setting_value, settings_in

_OF_SETTINGS = {key_of(SETTINGS), key_of(MORE_SETTINGS)}
_OF_A_NETWORK = re.compile(
    "link|line|branch|transformer|trafo|cable|fib(?:er|re)|circuit|node|bus|site|station|pmu"
    "|gateway|cent(?:er|re)|offer|request|outage|storm|failure|budget|setting|blackout|batter"
    "|retire|spare",
    re.I,
)


def is_scenario(path: Path) -> bool:
    """Tell whether a file is a scenario's workbook, rather than a grid's or any other file."""
    if path.suffix.lower() not in WORKBOOK_SUFFIXES or not os.path.isfile(path):  # noqa: PTH113
        return False
    data = read_bytes(path)
    names = Workbook(data, str(path)).names if is_workbook(data) else ()
    lists = {sheets()[key].path for key in map(key_of, names) if key in sheets()}
    return key_of(SETTINGS) in map(key_of, names) and "control_centers" in lists


class WorkbookDocument:
    """A workbook's tree in `root`, with the notes and warnings from reading it.

    `name` is what a result calls the file.
    """

    def __init__(self, path: Path, data: bytes, name: str) -> None:
        self.root = Map()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.ignored: list[str] = []
        self._name, self._folder = name, path.parent
        self._checksum = hashlib.sha256(data).hexdigest()
        self._book, self._problems = Workbook(data, str(path)), Problems()
        self._blank: dict[tuple[str, ...], Spot] = {}
        self._read()

    def _read(self) -> None:
        book, lists = self._book, dict[str, str]()
        settings = [name for name in book.names if key_of(name) in _OF_SETTINGS]
        for name in settings:
            self._add_settings(book.sheet(name))
        foreign = []
        for name in (name for name in book.names if key_of(name) in sheets()):
            entry = sheets()[key_of(name)]
            try:
                sheet = replace(book.sheet(name), other_sheets=())
                if self._is_foreign(entry, name, sheet):
                    foreign.append(name)
                    continue
                first = lists.setdefault(entry.path, name)
                if first != name:
                    message = f"the sheets {listing([first, name])} hold the same list; keep one"
                    raise InputError.at(Place(book.file), message)
                self._add_list(entry, sheet)
            except InputError as error:
                self._problems.include(error)
        self._problems.check()
        read = [*settings, *lists.values()]
        if not read:
            message = f"no sheet of {listing(book.names)} is part of a scenario"
            raise InputError.at(Place(book.file), f"{message}; start from `gridsim init workbook`")
        if hidden := [name for name in read if name not in book.visible]:
            self.notes.append(f"read though hidden: {listing(hidden)}")
        self._report_unread([name for name in book.names if name not in (*read, *foreign)])
        self._mark_blanks()

    def _add_settings(self, sheet: Sheet) -> None:
        for name, cell, spot in settings_in(sheet, self._folder):
            if not cell:
                self._blank[keys_named(name)] = spot
                continue
            try:
                value = setting_value(name, cell, spot)
                rows.put(self.root, keys_named(name), value, spot)
            except InputError as error:
                self._problems.include(error)

    def _is_foreign(self, entry: Entry, name: str, sheet: Sheet) -> bool:
        """Whether a sheet with an everyday name holds something else than its list. If so, warn
        that it is not read."""
        if not (lacking := what_it_lacks(entry, sheet.rows, self.root)):
            return False
        self.ignored.append(f"sheet {name}")
        self.warnings.append(
            f"the sheet {quote(name)} was not read; if it counts, it needs {lacking}"
        )
        return True

    def _add_list(self, entry: Entry, sheet: Sheet) -> None:
        """Put a sheet's rows under its list's key, unless the sheet is empty."""
        columns = rows.columns_of(rows.row_of(entry.field, entry.keys), entry.keys)
        top, score = find_header(sheet.rows, [*columns, Column("status")], {})
        place = sheet.origin.place((top or 0) + 1)
        spot = Spot(place.file, self._folder, place.line, place.cell)
        if top and score:
            if _holds_data(sheet.rows[:top]):
                self.warnings.append(f"the rows above the headers at {spot.cell} were not read")
            sheet = replace(sheet, rows=sheet.rows[top:], lines=sheet.lines[top:])
            top = 0
        if top is None or (score and not any(map(filled, sheet.rows[top + 1 :]))):
            self._blank[entry.keys] = spot  # an empty sheet says nothing
            return
        stated = self._take(entry.keys)
        if not rows.takes_table(entry.field):
            value: Any = self._records(entry, sheet, spot)
        else:
            value = HeldTable.of(sheet, self._checksum, self._name).reference(spot)
            if isinstance(stated, Map) and "file" not in stated:  # such as `sites.columns`
                stated.put("file", value["file"], spot)
                value, stated = stated, None
        rows.put(self.root, entry.keys, _joined(value, stated, spot) if stated else value, spot)

    def _take(self, keys: tuple[str, ...]) -> Any:
        """Remove and return what the settings say under a list's own key, if anything."""
        owner = value_at(self.root, keys[:-1])
        return owner.pop(keys[-1], None) if isinstance(owner, Map) else None

    def _records(self, entry: Entry, sheet: Sheet, spot: Spot) -> Seq:
        """Return a sheet's rows written out, for a list that can't be a table file."""
        row, name = rows.row_of(entry.field, entry.keys), sheet.origin.sheet
        assert row is not None
        table = table_of(sheet, rows.columns_of(row, entry.keys), DEFAULTS)
        cells = {rows.column_name(keys): (keys, field) for keys, field in rows.cells_of(row)}
        records = Seq()
        for index in range(len(table.rows)):
            place = table.place(index)
            records.append(rows.record_of(table, index, cells, self._folder))
            records.spots.append(spot._replace(line=place.line, cell=place.cell))
        missed = [text for _, text in column_warnings(table.ignored_cells(), ANY, False, ())]
        self.notes += [f"{name}: {note}" for note in table.notes]
        self.warnings += [f"{name}: {warning}" for warning in (*table.warnings, *missed)]
        self.ignored += [f"{name}!{header}" for header in table.columns_ignored]
        return records

    def _report_unread(self, unread: list[str]) -> None:
        """Record the sheets that were not read, and warn of those that may matter."""
        usual = {key: entry.names[0] for key, entry in sheets().items()}
        usual[key_of(SETTINGS)] = SETTINGS
        for name in (name for name in unread if key_of(name) != key_of(README)):
            self.ignored.append(f"sheet {name}")
            close = get_close_matches(key_of(name), usual, n=1, cutoff=0.7)
            if close or WEIGHTY.search(name) or _OF_A_NETWORK.search(name):
                hint = f"the sheet {quote(usual[close[0]])}" if close else "a sheet that is read"
                self.warnings.append(
                    f"the sheet {quote(name)} was not read; if it counts, its rows belong on {hint}"
                )

    def _mark_blanks(self) -> None:
        """Remember the blank cells, so that an error about a missing value names its cell."""
        lists = {entry.keys for entry in sheets().values()}
        for keys, spot in sorted(self._blank.items(), key=lambda blank: blank[0] not in lists):
            node: Any = self.root
            for key in keys:
                if isinstance(node, Map):
                    node.spots.setdefault(key, spot)
                    node = node.get(key)


def _holds_data(above: Sequence[Sequence[str]]) -> bool:
    """Tell whether the rows above the headers hold more than a title and explanations."""
    texts = [cells for cells in map(filled, above) if cells]
    if texts and len(texts[0]) == 1:
        del texts[0]  # the title
    return not all(cell.endswith(".") for cells in texts for cell in cells)


def _joined(value: Any, stated: Any, spot: Spot) -> Seq:
    """Return a sheet's rows, and then the table file or rows that the settings add to them."""
    joined = Seq()
    for part in (value, stated):
        items = part if isinstance(part, Seq) else tree_of([part], spot)
        joined.extend(items)
        joined.spots.extend(items.spots)
    return joined
