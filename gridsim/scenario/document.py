"""A scenario's whole document: its file, those that it extends, and the user's overrides."""

import hashlib
import os
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from gridsim import limits
from gridsim.errors import WORKBOOK_SUFFIXES, InputError, Place
from gridsim.readers.formats import naming_foreign
from gridsim.readers.tables.workbooks import is_workbook
from gridsim.readers.text import composed, encoding_notes, read_bytes, read_text
from gridsim.scenario.python_objects import checksum_of, held_in, tree_of
from gridsim.scenario.tree import Held, HeldGraph, Key, Map, Seq, Spot, value_at
from gridsim.scenario.workbook.reading import WorkbookDocument
from gridsim.scenario.yaml_reading import parse
from gridsim.scenario.yaml_writing import inline

MAPPING = "<mapping>"
Source = Path | Mapping[str, Any]


class Override(NamedTuple):
    """A value that replaces the one at a key path, and where it was given."""

    key: str
    value: str  # as YAML
    file: str = "--set"
    line: int | None = None
    data: Any = None  # the value itself, if it holds a DataFrame or a graph

    @classmethod
    def of(cls, key: str, value: Any, file: str, line: int | None = None) -> "Override":
        """Return an override for a Python value, spelled as the text that `--set` would take."""
        tree = tree_of(value, Spot(file, Path(), line), key)
        return cls(key, inline(tree), file, line, tree if any(held_in(tree)) else None)


@dataclass
class Inputs:
    """The files that were read for one scenario, with their checksums, notes and warnings."""

    folder: Path
    checksums: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # what may well change the answer
    ignored: dict[str, list[str]] = field(default_factory=dict)  # columns and the like, by file
    tables: list[dict[str, Any]] = field(default_factory=list)
    absent: dict[tuple[Key, ...], dict[int, str]] = field(default_factory=dict)  # by list and row
    reads_batteries: bool = False  # a table's `battery` column counts only for a blackout

    def name(self, path: Path | Held) -> str:
        """Return a file's name relative to the scenario, so that results are portable."""
        if isinstance(path, Held):
            return str(path)
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()

    def record(self, path: Path | Held, notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
        """Record a file's checksum, and its notes and warnings under its name."""
        if isinstance(path, Held):
            checksum = path.checksum
        else:
            checksum = hashlib.sha256(read_bytes(path)).hexdigest()
        self.checksums[self.name(path)] = checksum
        self.notes += [f"{self.name(path)}: {note}" for note in notes]
        self.warnings += [f"{self.name(path)}: {warning}" for warning in warnings]

    def ignore(self, path: Path | Held, names: Iterable[str]) -> None:
        """Record the columns or sheets of a file that were not read."""
        file = self.name(path)
        listed = list(dict.fromkeys([*self.ignored.get(file, ()), *names]))
        if listed:
            self.ignored[file] = listed


def named_file(owner: Map, key: str) -> Path:
    """Return the existing file or folder that a key names, relative to where it was written."""
    spot, name = owner.spots[key], owner[key]
    place = spot.place(key)
    if isinstance(name, Held):
        uses = "a graph is for `carrier` or `grid`, and a DataFrame for a list in them"
        raise InputError.at(place, f"{name} can't stand here: {uses}")
    if not isinstance(name, str) or not name or "\0" in name:
        raise InputError.at(place, "expected the name of a file")
    path = spot.folder / name.replace("\\", "/")
    decomposed = spot.folder / unicodedata.normalize("NFD", name.replace("\\", "/"))
    for spelled in (path, decomposed):  # our text is composed, and a file's name need not be
        if os.path.exists(spelled):  # noqa: PTH110  (Path.exists raises for an overlong name)
            return spelled
    raise InputError.at(place, f"there is no file {str(path)!r}")


def read_yaml(path: Path, inputs: Inputs) -> Map:
    """Return a YAML file's tree without its `x-` keys, and record the file in `inputs`."""
    text, encoding = read_text(path, settable=False)
    # Text pasted from a web page has no-break spaces, which tables read as spaces too.
    root = parse(text.replace("\xa0", " "), Spot(str(path), path.parent))
    if not isinstance(root, Map):
        raise InputError.at(Place(str(path), 1), "expected YAML keys with values, such as `name:`")
    guessed = encoding_notes(encoding, None)
    inputs.record(path, [f"not UTF-8, so read as {encoding}"] if guessed else [])
    return _without_x_keys(root)


def _read_file(path: Path, inputs: Inputs) -> Map:
    """Return the tree of a scenario file, which is YAML or a workbook."""
    data = read_bytes(path)
    if not is_workbook(data):
        if path.suffix.lower() in WORKBOOK_SUFFIXES:
            what = "not a workbook, whatever its name says" if data else "empty"
            raise InputError.at(Place(str(path)), f"the file is {what}; save it again as .xlsx")
        return read_yaml(path, inputs)
    with naming_foreign(path, data):
        book = WorkbookDocument(path, data, inputs.name(path))
    inputs.record(path, book.notes, book.warnings)
    inputs.ignore(path, book.ignored)
    return book.root


def read_mapping(mapping: Mapping[str, Any], inputs: Inputs, name: str = MAPPING) -> Map:
    """Return a Python mapping's tree. Paths in it are relative to the working folder."""
    root: Map = tree_of(mapping, Spot(name, Path())).clone()
    inputs.checksums[name] = checksum_of(root)
    return _without_x_keys(root)


def _without_x_keys(root: Map) -> Map:
    for key in [key for key in root if key.startswith("x-")]:  # a home for anchors
        del root[key]
    return root


def read_document(source: Source, inputs: Inputs, seen: tuple[Path, ...] = ()) -> Map:
    """Return the tree of a file or a mapping, merged over the files that it `extends`."""
    if isinstance(source, Path):
        root, seen = _read_file(source, inputs), (*seen, source.resolve())
    else:
        root = read_mapping(source, inputs)
    if "extends" not in root:
        return root
    parent, spot = named_file(root, "extends"), root.spots["extends"]
    if parent.resolve() in seen or len(seen) > limits.NESTING:
        raise InputError.at(spot.place("extends"), "these files never end")
    del root["extends"]
    return _merged(read_document(parent, inputs, seen), root)


def _merged(base: Map, changes: Map) -> Map:
    """Return `base` with the changes: mappings merge, other values replace, and null removes."""
    merged = base.clone()
    for key, value in changes.items():
        if value is None and key in merged:
            del merged[key]
            continue
        if isinstance(value, Map) and isinstance(base.get(key), Map):
            value = _merged(_inherited(base[key], value.get("file")), value)
        merged.put(key, value, changes.spots[key])
    return merged


def _inherited(base: Map, file: Any) -> Map:
    """Return what is kept of a base section when the section that extends it gives `file`.

    A DataFrame, a sheet or a graph replaces the base's data, and the settings made for those.
    """
    if not isinstance(file, HeldGraph):
        return Map() if isinstance(file, Held) else base
    kept = base.clone()
    for key in ("topohub", "nodes", "links", "buses", "branches", "columns"):
        kept.pop(key, None)
    return kept


def overridden(root: Map, override: Override, inputs: Inputs) -> tuple[Map, str]:
    """Return the document with one value replaced, and the override as `key=value` text."""
    spot = Spot(override.file, inputs.folder, override.line or 0)
    keys = composed(override.key).split(".")
    value = parse(override.value, spot) if override.data is None else _moved(override.data, spot)
    place = Place(override.file, override.line, key=override.key)
    if not all(keys) or len(keys) > limits.NESTING:
        raise InputError.at(place, "expected a key path such as budget.amount")
    if value is None and override.value.strip().lower() not in ("null", "~"):
        raise InputError.at(place, "expected a value, or `null` to remove the key")
    if dropped := _dropped_keys(value_at(root, keys), value):
        note = f"`{override.key}` was replaced whole, which drops {', '.join(dropped)}"
        inputs.notes.append(note)
    return _replaced(root, keys, value, spot, place), f"{override.key}={inline(value)}"


def _dropped_keys(old: Any, new: Any) -> list[str]:
    """Return the keys that are lost if one mapping replaces another."""
    if isinstance(old, Map) and isinstance(new, Map):
        return [key for key in old if key not in new]
    return []


def _moved(node: Any, spot: Spot) -> Any:
    """Return a copy of a tree as if written at this spot, so that its paths start there."""
    if isinstance(node, Map):
        return tree_of({key: _moved(value, spot) for key, value in node.items()}, spot)
    return tree_of([_moved(item, spot) for item in node], spot) if isinstance(node, Seq) else node


def _replaced(node: Any, keys: list[str], value: Any, spot: Spot, place: Place) -> Any:
    """Return `node` with `value` at `keys`. What changes is copied, as an alias may share it."""
    if not keys:
        return value
    key, rest = keys[0], keys[1:]
    if isinstance(node, Seq):
        if not (key.isdecimal() and len(key) < 10 and int(key) < len(node)):
            raise InputError.at(
                place,
                f"this is a list of {len(node)}: expected a position from 0 in place of {key!r}",
            )
        items, index = node.clone(), int(key)
        items[index] = _replaced(node[index], rest, value, spot, place)
        items.spots[index] = node.spots[index] if rest else spot
        return items
    if not isinstance(node, Map | None):
        raise InputError.at(place, f"{key!r} would lie inside a plain value")
    entries = Map() if node is None else node.clone()
    if value is None and not rest and key in entries:
        del entries[key]
    else:
        where = entries.spots[key] if rest and key in entries else spot
        entries.put(key, _replaced(entries.get(key), rest, value, spot, place), where)
    return entries
