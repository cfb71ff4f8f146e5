"""A YAML document as plain lists, mappings and text that remember where they were written."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gridsim.errors import Place, Problems
from gridsim.readers.carriers.graphs import RawGraph
from gridsim.readers.layout import Sheet
from gridsim.readers.tables import Table

Key = str | int
Keys = tuple[Key, ...]


class Spot(NamedTuple):
    """Where a value was written."""

    file: str
    folder: Path  # what paths written here are relative to
    line: int | None = None
    cell: str | None = None

    def place(self, key: str | None = None) -> Place:
        """Return the spot as the place of an error about this key."""
        return Place(self.file, self.line, self.cell, key or None)


class Map(dict[str, Any]):
    """A mapping that remembers where each key was written."""

    __slots__ = ("spots",)

    def __init__(self) -> None:
        self.spots: dict[str, Spot] = {}

    def put(self, key: str, value: Any, spot: Spot) -> None:
        self[key], self.spots[key] = value, spot

    def clone(self) -> "Map":
        twin = Map()
        twin.update(self)
        twin.spots.update(self.spots)
        return twin


class Seq(list[Any]):
    """A list that remembers where each item was written."""

    __slots__ = ("spots",)

    def __init__(self) -> None:
        self.spots: list[Spot] = []

    def clone(self) -> "Seq":
        twin = Seq()
        twin.extend(self)
        twin.spots.extend(self.spots)
        return twin


class Rows(list[Any]):
    """A list that was read from a table file."""

    def __init__(self, rows: Iterable[Any], table: Table) -> None:
        super().__init__(rows)
        self.table = table


class Mixed(list[Any]):
    """A list that was put together from tables and from rows written beside them."""

    def __init__(self, written: Seq) -> None:
        self.written = written  # with Rows where it names a table
        self.origins: list[tuple[int, ...]] = []  # each row's position there, and in its table


class Held(str):
    """Data in memory that stand in place of a file's name. The text is what to call them."""

    checksum: str

    def reference(self, spot: Spot) -> Map:
        """Return `{file: self}`, as a document names a table."""
        entries = Map()
        entries.put("file", self, spot)
        return entries


class HeldTable(Held):
    """A DataFrame, or a sheet of the scenario's own workbook."""

    sheet: Sheet

    @classmethod
    def of(cls, sheet: Sheet, checksum: str, name: str = "") -> "HeldTable":
        held = cls(name or sheet.origin.file)
        held.sheet, held.checksum = sheet, checksum
        return held


class HeldGraph(Held):
    """A NetworkX graph."""

    graph: RawGraph

    @classmethod
    def of(cls, name: str, graph: RawGraph, checksum: str) -> "HeldGraph":
        held = cls(name)
        held.graph, held.checksum = graph, checksum
        return held


def tables_in(node: Any) -> Iterator[Table]:
    """Yield every table that was read into this part of a document."""
    if isinstance(node, Rows):
        yield node.table
    elif isinstance(node, Mixed):
        yield from tables_in(node.written)
    elif isinstance(node, Map | Seq):
        for value in node.values() if isinstance(node, Map) else node:
            yield from tables_in(value)


def value_at(node: Any, keys: Iterable[str]) -> Any:
    """Return the value that these keys lead to through nested mappings, or None."""
    for key in keys:
        node = node.get(key) if isinstance(node, Map) else None
    return node


def key_path(keys: Iterable[Key]) -> str:
    return ".".join(map(str, keys))


class Checker(Problems):
    """Collects a document's problems, and finds each one's place from its keys."""

    def __init__(self, root: Map, file: str) -> None:
        super().__init__()
        self.root, self.file = root, file

    def place(self, *keys: Key) -> Place:
        """Return where the value at these keys stands, or else the nearest section around it."""
        return self._place(self.root, keys, 0, Spot(self.file, Path()))

    def _place(self, node: Any, keys: tuple[Key, ...], start: int, spot: Spot) -> Place:
        for depth, key in enumerate(keys[start:], start):
            if isinstance(node, Mixed) and isinstance(key, int):
                written = (*keys[:depth], *node.origins[key], *keys[depth + 1 :])
                return self._place(node.written, written, depth, spot)
            if isinstance(node, Rows) and isinstance(key, int):
                column = keys[depth + 1] if depth + 1 < len(keys) else None
                # In the tables of shared risks and conditions, a row is one component.
                if column in ("components", "down") and len(keys) > depth + 3:
                    column = "component" if keys[-1] == "id" else keys[-1]
                nested = key_path(keys[depth + 1 :])
                column = nested if nested in node.table.columns_used else column
                return node.table.place(key, None if column is None else str(column))
            in_map = isinstance(node, Map) and key in node
            in_list = isinstance(node, Seq) and isinstance(key, int)
            if not in_map and not in_list:
                blank = node.spots.get(str(key)) if isinstance(node, Map) else None
                spot = blank if blank and blank.cell else spot  # a workbook has a cell for it
                break
            spot, node = node.spots[key], node[key]
        if spot.file == self.file and not spot.line:
            return Place.top(self.file, key_path(keys) or None)
        return spot.place(key_path(keys))

    def beside(self, there: tuple[Key, ...], here: tuple[Key, ...]) -> str:
        """Return where `there` stands, in short, for a message that already names `here`."""
        place = self.place(*there)
        if place.file != self.place(*here).file:
            return str(place)
        return place.cell or (f"line {place.line}" if place.line else key_path(there))

    def fail(self, message: str, *keys: Key) -> None:
        """Record a problem at these keys. It is raised later, by `check`."""
        self.add(self.place(*keys), message)
