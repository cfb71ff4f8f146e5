"""Looks into a GeoPackage with plain SQLite, before GDAL may open it and after it has read it."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers.wording import quote

_APPLICATIONS = (b"GPKG", b"GP10", b"GP11")
_PLAIN = re.compile(r"CREATE\s+(?:TABLE|VIEW|TRIGGER|INDEX|UNIQUE)\b", re.I)
_SPATIAL_INDEX = re.compile(
    r"""CREATE VIRTUAL TABLE (?:"[^"]*"|'[^']*'|\[[^\]]*\]|\w+)\s+USING\s+rtree\s*\([\w\s,"]*\)""",
    re.I,
)
_MOST_STEPS = 200_000_000  # of SQLite's, in one query: a view may never end


class GeoPackage:
    def __init__(self, database: sqlite3.Connection, place: Place) -> None:
        self._database, self._place = database, place

    def check_tables(self) -> None:
        """Refuse what GDAL would fill from another file: virtual tables, and its own functions."""
        schema = self._database.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL")
        for name, sql in schema.fetchall():
            if not (_PLAIN.match(str(sql)) or _SPATIAL_INDEX.fullmatch(str(sql))):
                raise InputError.at(
                    self._place,
                    f"{quote(str(name))} is a virtual table, which may read other files; "
                    "export the layer to a new GeoPackage",
                )
        views = "SELECT name FROM sqlite_master WHERE type = 'view' AND name LIKE 'gpkg%'"
        for (name,) in self._database.execute(views).fetchall():
            self.count(name)

    def count(self, layer: str) -> int:
        """Return a layer's number of rows. A view that needs more than plain SQL is an error."""
        return sum(1 for _ in self._database.execute(f"SELECT * FROM {_quoted(layer)}"))

    def count_shapes(self, layer: str) -> int:
        """Return how many of a layer's rows have a geometry."""
        query = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? COLLATE NOCASE"
        for (column,) in self._database.execute(query, [layer]).fetchall():
            query = f"SELECT count({_quoted(column)}) FROM {_quoted(layer)}"
            return int(self._database.execute(query).fetchone()[0])
        return 0

    def code_lists(self, layer: str) -> dict[str, dict[str, str]]:
        """Return, for each column that holds codes, the word that a GIS shows for each code."""
        tables = {name for (name,) in self._database.execute("SELECT name FROM sqlite_master")}
        if not {"gpkg_data_columns", "gpkg_data_column_constraints"} <= tables:
            return {}
        query = """
            SELECT column_name, value, listed.description
            FROM gpkg_data_columns JOIN gpkg_data_column_constraints listed USING (constraint_name)
            WHERE table_name = ? AND constraint_type = 'enum' AND listed.description <> ''"""
        lists: dict[str, dict[str, str]] = {}
        for column, code, word in self._database.execute(query, [layer]):
            lists.setdefault(column, {})[str(code)] = str(word)
        return lists


@contextmanager
def opened(path: Path, data: bytes) -> Iterator[GeoPackage]:
    """Open the bytes of a GeoPackage, once it is known to be saved and to read no other file."""
    place = Place(str(path))
    if not data.startswith(b"SQLite format 3\0") or data[68:72] not in _APPLICATIONS:
        raise InputError.at(place, "this is not a GeoPackage, though its name says so")
    _check_saved(path, place)
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(without_log(data))
            database.text_factory = lambda text: text.decode(errors="replace")
            database.set_progress_handler(lambda: True, _MOST_STEPS)
            package = GeoPackage(database, place)
            package.check_tables()
            yield package
    except sqlite3.Error as error:
        raise InputError.at(place, f"can't be read as a GeoPackage: {error}") from None


def without_log(data: bytes) -> bytes:
    """Return the database marked as having no write-ahead log, as one in memory must be."""
    return data[:18] + b"\1\1" + data[20:]


def _check_saved(path: Path, place: Place) -> None:
    """Refuse a file whose latest edits lie in a log beside it, or are only half written."""
    for main in (path, path.resolve()):
        for ending in ("-wal", "-journal"):
            log = main.with_name(main.name + ending)
            if log.is_file() and _has_content(log):
                raise InputError.at(
                    place,
                    f"{quote(log.name)} holds edits that are not in this file yet; close the file "
                    "in QGIS or whatever has it open, or else open it there and close it again",
                )


def _has_content(log: Path) -> bool:
    """Tell whether a log is in use. SQLite empties or zeroes one that it is done with."""
    try:
        with log.open("rb") as stream:
            return any(stream.read(8))
    except OSError:  # locked by the program that writes it
        return True


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
