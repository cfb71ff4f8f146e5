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
from gridsim.scenario.tree import Held, HeldGraph, Key, Map, Seq, Spot
from gridsim.scenario.workbook.reading import WorkbookDocument
from gridsim.scenario.yaml_reading import parse
from gridsim.scenario.yaml_writing import inline

MAPPING = "<mapping>"
Source = Path | Mapping[str, Any]


class Override(NamedTuple):
    key: str
    value: str  # as YAML
    file: str = "--set"
    line: int | None = None
    data: Any = None  # the value itself, if it holds a DataFrame or a graph

    @classmethod
    def of(cls, key: str, value: Any, file: str, line: int | None = None) -> "Override":
        """By way of the text that `--set` would take, so that the two can't differ."""
        tree = tree_of(value, Spot(file, Path(), line), key)
        return cls(key, inline(tree), file, line, tree if any(held_in(tree)) else None)


@dataclass
class Inputs:
    """What has been read for one scenario."""

    folder: Path
    checksums: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # what may well change the answer
    ignored: dict[str, list[str]] = field(default_factory=dict)  # columns and the like, by file
    tables: list[dict[str, Any]] = field(default_factory=list)
    absent: dict[tuple[Key, ...], dict[int, str]] = field(default_factory=dict)  # by list and row

    def name(self, path: Path | Held) -> str:
        """Relative to the scenario, so that a result does not depend on where it was made."""
        if isinstance(path, Held):
            return str(path)
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # on another drive
            return path.as_posix()

    def record(self, path: Path | Held, notes: Iterable[str], warnings: Iterable[str] = ()) -> None:
        self.checksums[self.name(path)] = (
            path.checksum
            if isinstance(path, Held)
            else hashlib.sha256(read_bytes(path)).hexdigest()
        )
        self.notes += [f"{self.name(path)}: {note}" for note in notes]
        self.warnings += [f"{self.name(path)}: {warning}" for warning in warnings]

    def ignore(self, path: Path | Held, names: Iterable[str]) -> None:
        if listed := list(dict.fromkeys([*self.ignored.get(self.name(path), ()), *names])):
            self.ignored[self.name(path)] = listed


def named_file(owner: Map, key: str) -> Path:
    """The file or folder that a key names, relative to where the key was written."""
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
    text, encoding = read_text(path, settable=False)
    # Text pasted from a web page has no-break spaces, which tables read as spaces too.
    root = parse(text.replace("\xa0", " "), Spot(str(path), path.parent))
    if not isinstance(root, Map):
        raise InputError.at(Place(str(path), 1), "expected YAML keys with values, such as `name:`")
    guessed = encoding_notes(encoding, None)
    inputs.record(path, [f"not UTF-8, so read as {encoding}"] if guessed else [])
    return _without_extras(root)


def _read_file(path: Path, inputs: Inputs) -> Map:
    if not is_workbook(data := read_bytes(path)):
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
    """Its paths are relative to the working folder."""
    root: Map = tree_of(mapping, Spot(name, Path())).clone()
    inputs.checksums[name] = checksum_of(root)
    return _without_extras(root)


def _without_extras(root: Map) -> Map:
    for key in [key for key in root if key.startswith("x-")]:  # a home for anchors
        del root[key]
    return root


def read_document(source: Source, inputs: Inputs, seen: tuple[Path, ...] = ()) -> Map:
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
    """Mappings merge key by key, anything else replaces, and null removes."""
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
    """Data at hand take the place of the base's own, and of the settings made for those."""
    if not isinstance(file, HeldGraph):
        return Map() if isinstance(file, Held) else base
    kept = base.clone()
    for key in ("topohub", "nodes", "links", "buses", "branches", "columns"):
        kept.pop(key, None)
    return kept


def overridden(root: Map, override: Override, inputs: Inputs) -> tuple[Map, str]:
    """The document with one value replaced, and the override in its standard spelling."""
    spot = Spot(override.file, inputs.folder, override.line or 0)
    keys = composed(override.key).split(".")
    value = parse(override.value, spot) if override.data is None else _moved(override.data, spot)
    place = Place(override.file, override.line, key=override.key)
    if not all(keys) or len(keys) > limits.NESTING:
        raise InputError.at(place, "expected a key path such as budget.amount")
    if value is None and override.value.strip().lower() not in ("null", "~"):
        raise InputError.at(place, "expected a value, or `null` to remove the key")
    old: Any = root
    for key in keys:
        old = old.get(key) if isinstance(old, Map) else None
    if (
        isinstance(old, Map)
        and isinstance(value, Map)
        and (lost := [k for k in old if k not in value])
    ):
        inputs.notes.append(f"`{override.key}` was replaced whole, which drops {', '.join(lost)}")
    return _replaced(root, keys, value, spot, place), f"{override.key}={inline(value)}"


def _moved(node: Any, spot: Spot) -> Any:
    """As if it were written at this spot, from whose folder an override's paths start."""
    if isinstance(node, Map):
        return tree_of({key: _moved(value, spot) for key, value in node.items()}, spot)
    return tree_of([_moved(item, spot) for item in node], spot) if isinstance(node, Seq) else node


def _replaced(node: Any, keys: list[str], value: Any, spot: Spot, place: Place) -> Any:
    """Copies what it changes, because an alias may share it."""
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
