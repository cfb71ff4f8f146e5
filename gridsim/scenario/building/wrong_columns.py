"""Finds the one wrong column behind many unknown or repeated ids, and stops with that error."""

from collections.abc import Collection
from typing import Any

from gridsim.errors import InputError
from gridsim.readers.tables import Table
from gridsim.scenario.tree import Checker, Key, Map, Rows

_DEFINED_IN: dict[str, tuple[Key, ...]] = {
    "site": ("sites",),
    "carrier node": ("carrier", "nodes"),
    "carrier_link": ("carrier", "links"),
    "bus": ("grid", "buses"),
}


def wrong_reference(
    checker: Checker, known: Collection[str], what: str, at: tuple[Key, ...]
) -> None:
    """Raise if the unknown name at `at` comes of a wrong column, its own or that of the ids."""
    table, rest = _table_at(checker, at)
    key = str(rest[1]) if len(rest) > 1 else "id"
    names = {row[key] for row in table.rows if key in row} if table else set()
    if not table or sum(name not in known for name in names) * 2 <= len(names):
        return
    for header, cells in table.ignored_cells().items():
        if all(cell in known for cell in cells) and header not in ("unnamed", "feature id"):
            message = f"this column names no known {what} in most rows, and {header!r} does"
            raise InputError.at(table.place(0, key), f"{message}; {_way_out(key, header)}")
    source, _ = _table_at(checker, _DEFINED_IN.get(what, ()))
    better = source.columns_with(names) if source and source.rows else []
    if source and better:
        message = f"{table.origin.file} names each {what} as the column {better[0]!r} does"
        raise InputError.at(source.place(0, "id"), f"{message}; {_way_out('id', better[0])}")


def wrong_id_column(checker: Checker, at: tuple[Key, ...]) -> None:
    """Raise if most ids repeat, while another column would name each row."""
    table, _ = _table_at(checker, at)
    if table and len({row["id"] for row in table.rows}) * 2 <= len(table.rows):
        names = [h for h in table.columns_with(()) if "name" in h.lower() or "id" in h.lower()]
        names.sort(key=lambda header: header == "unnamed")
        if names:
            message = f"repeated ids fill this column, while {names[0]!r} differs in every row"
            raise InputError.at(table.place(0, "id"), f"{message}; {_way_out('id', names[0])}")


def _table_at(checker: Checker, at: tuple[Key, ...]) -> tuple[Table | None, tuple[Key, ...]]:
    """Return the table that these keys lead into, or None, and the keys that are left."""
    node: Any = checker.root
    while at and isinstance(node, Map):
        node, at = node.get(str(at[0])), at[1:]
    return node.table if isinstance(node, Rows) else None, at


def _way_out(key: str, header: str) -> str:
    return f"set `columns: {{{key}: {header!r}}}`"
