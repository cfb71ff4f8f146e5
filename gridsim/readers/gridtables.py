"""Finds and reads a grid's bus and branch tables, in a folder or in a workbook."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from gridsim.errors import InputError, Place, Problem
from gridsim.readers.columns import FROM, LAT, LON, SITE_ID, TO
from gridsim.readers.headers import key_of
from gridsim.readers.problems import listing, quote
from gridsim.readers.tables import Column, Table, TableOptions, read_table, table_of
from gridsim.readers.workbooks import Workbook

_STATUS = ("in service", "active", "br status")
_BUS_ID = ("bus id", "bus i", "bus number", "bus no", "bus", "node id", *SITE_ID, "node")
_BUS_COLUMNS: Sequence[Column] = (
    Column("id", aliases=_BUS_ID, required=True),
    Column("lon", "number", LON),
    Column("lat", "number", LAT),
    Column("bus_status", aliases=("status", *_STATUS)),
)
_BRANCH_COLUMNS: Sequence[Column] = (
    Column("from", aliases=(*FROM, "hv bus"), required=True),
    Column("to", aliases=(*TO, "lv bus"), required=True),
    Column("status", aliases=_STATUS),
)
_BUS_NAMES = (("bus", "buses", "busses"), ("substation", "substations"), ("node", "nodes"))
_BRANCH_NAMES = (
    ("branch", "branches"),
    ("line", "lines"),
    ("transformer", "transformers", "trafo", "trafos"),
)
_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".geojson")

Reader = Callable[[str, Sequence[Column], TableOptions], Table]
Tables = tuple[dict[str, Table], list[str]]  # by name, the buses first; and the names not read


def tables_in_folder(folder: Path, options: TableOptions) -> Tables:
    try:
        files = sorted(path for path in folder.iterdir() if path.suffix.lower() in _SUFFIXES)
    except OSError as error:
        raise InputError.at(Place(str(folder)), f"can't be read: {error.strerror}") from None
    keys = {path.name: key_of(path.stem) for path in files if path.name[0] not in "~._"}
    return _read(keys, lambda name, *how: read_table(folder / name, *how), options, str(folder))


def tables_in_workbook(book: Workbook, options: TableOptions) -> Tables:
    keys = {name: key_of(name) for name in book.names}
    return _read(keys, lambda name, *how: table_of(book.sheet(name), *how), options, book.file)


def _read(keys: dict[str, str], read: Reader, options: TableOptions, where: str) -> Tables:
    known = [column.name for column in (*_BUS_COLUMNS, *_BRANCH_COLUMNS)]
    if unknown := [name for name in options.columns if name not in known]:
        message = f"`columns` names {quote(unknown[0])}, not one of {listing(known)}"
        raise InputError.at(Place(where), message)
    buses, branches = _named(keys, _BUS_NAMES, where)[0], _named(keys, _BRANCH_NAMES, where)
    wanted = {buses: _BUS_COLUMNS} | dict.fromkeys(branches, _BRANCH_COLUMNS)
    tables = {}
    problems: list[Problem] = []
    for name, columns in wanted.items():
        mapping = {c.name: options.columns[c.name] for c in columns if c.name in options.columns}
        try:
            tables[name] = read(name, columns, replace(options, columns=mapping))
        except InputError as error:
            problems.extend(error.problems)
    if problems:
        raise InputError(*problems)
    return tables, [name for name in keys if name not in tables]


def _named(keys: dict[str, str], kinds: Sequence[tuple[str, ...]], where: str) -> list[str]:
    """The tables of the given kinds, at most one of each."""
    names = []
    for spellings in kinds:
        accepted = {*spellings, *(f"{spelling}data" for spelling in spellings)}
        found = [name for name, key in keys.items() if key in accepted]
        if len(found) > 1:
            message = f"{listing(found)} could each be the {spellings[0]} table; keep just one"
            raise InputError.at(Place(where), message)
        names += found
    if not names:
        message = f"a grid needs a table named one of {listing([kind[1] for kind in kinds])}"
        raise InputError.at(Place(where), f"{message}; found {listing(keys) or 'none'}")
    return names
