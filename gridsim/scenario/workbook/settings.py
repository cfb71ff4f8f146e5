"""Reads a sheet of settings: a key of the scenario, and its value beside it."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any

from pydantic.fields import FieldInfo

from gridsim.errors import InputError, suggestion
from gridsim.readers.layout import Column, Numeral, Sheet, Unreadable
from gridsim.readers.numbers import CellError, read_number, settle
from gridsim.readers.tables.dates import date_order, read_date
from gridsim.readers.tables.headers import find_header, match_columns
from gridsim.readers.tables.values import texts_under
from gridsim.readers.text import key_of
from gridsim.readers.wording import quote
from gridsim.scenario.rows import cell_kind, value_of
from gridsim.scenario.schema.validation import parts_of
from gridsim.scenario.tree import Spot
from gridsim.scenario.workbook.layout import Entry, entries
from gridsim.scenario.yaml_reading import parse

_COLUMNS = (Column("setting", aliases=("key", "name")), Column("value"))


def settings_in(sheet: Sheet, folder: Path) -> Iterator[tuple[str, str, Spot]]:
    """Yield each row's setting and value, and where the value stands."""
    top, score = find_header(sheet.rows, _COLUMNS, {})
    if top is None:
        return
    found = match_columns(sheet, top, _COLUMNS, {})
    if score < 2 or len(found) < 2:
        message = "expected a row with the headers Setting and Value"
        raise InputError.at(sheet.origin.place(sheet.lines[top]), message)
    names, values = (texts_under(found[column.name], sheet.rows) for column in _COLUMNS)
    for index, (name, value) in enumerate(zip(names, values, strict=True)):
        place = sheet.origin.place(sheet.lines[index], found["value"].index)
        is_header = (name, value) == (names[top], values[top])
        if not is_header and (index > top or _look_up(name)):  # above it may stand a title
            yield name, value, Spot(place.file, folder, place.line, place.cell)


def _look_up(name: str) -> tuple[tuple[str, ...], FieldInfo | None] | None:
    """Return the keys that a setting's name stands for and their field, or None if unknown.

    Keys inside a list or a mapping stay as written, and have no field.
    """
    parts, by_key = [part.strip() for part in name.split(".")], _by_key()
    for end in range(len(parts), 0, -1):
        if entry := by_key.get(key_of("".join(parts[:end]))):
            field = entry.field if end == len(parts) else None
            return (*entry.keys, *parts[end:]), field
    return None


@cache
def _by_key() -> dict[str, Entry]:
    return {key_of(path): entry for path, entry in entries().items()}


def keys_named(name: str) -> tuple[str, ...]:
    """Return the keys that a setting's name stands for, or () if it is unknown."""
    known = _look_up(name)
    return known[0] if known else ()


def setting_value(name: str, cell: str, spot: Spot) -> Any:
    """Return a setting's cell as YAML would give it. Raises InputError if it can't be read."""
    if not name:
        raise InputError.at(spot.place(), "this value has no setting named beside it")
    known = _look_up(name)
    if not known:
        hint = suggestion(name, entries()) or "; `gridsim init workbook` writes them all"
        raise InputError.at(spot.place(name), f"unknown setting{hint}")
    if isinstance(cell, Unreadable):
        raise InputError.at(spot.place(name), cell)
    if cell == "null":
        return None
    _, field = known
    if field is None:
        return parse(cell, spot) if cell.startswith(("[", "{")) else str(cell)
    with suppress(CellError):  # the schema says what a date should look like
        if date in parts_of(field):
            return read_date(cell, date_order([cell]))
    if cell_kind(field) != "number" or isinstance(cell, Numeral) or cell.endswith("%"):
        return value_of(cell, field, spot)
    try:  # typed as text, 150.000 could be either of two amounts
        return settle(cell, read_number(cell), None)
    except CellError:
        message = f"expected a number, got the text {quote(cell)}; enter it as a number"
        raise InputError.at(spot.place(name), message) from None
