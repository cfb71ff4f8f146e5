"""A map's features, which every map format is turned into, and their rows in a table."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.geometry import Kind, Shape, as_wkt
from gridsim.readers.layout import Folder, Numeral, Origin, Sheet, TableOptions
from gridsim.readers.numbers import DEGREES
from gridsim.readers.status import is_status_name, says_absent, sounds_like_status, telling_cell
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted

JOIN_ADVICE = "set `carrier.join_within_m`, such as 50, to make nodes where lines end or meet"
# What a KML description is called, also after a GIS has converted the file.
_DESCRIPTIONS = ("description", "descriptio", "popupinfo", "snippet")
_LISTS = {"point": "places", "line": "links", "area": "areas"}
_NOUNS = {"point": "point", "line": "line", "area": "area", None: "feature"}


@dataclass(frozen=True)
class Feature:
    place: Place
    cells: dict[str, str]
    shape: Shape | None
    folders: tuple[str, ...] = ()  # the documents, folders or layer around it, outermost first
    id: str = ""


@dataclass
class MapFile:
    features: list[Feature] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    other_layers: list[str] = field(default_factory=list)


def add_statuses(cells: dict[str, str], fields: Iterable[tuple[str, str]], source: str) -> None:
    """Add those fields that may hold a status, each as a column called `NAME (source)`.

    Other fields stay out, so that a remark such as `Source: GPS` can't pass for a link's end.
    """
    for name, value in fields:
        if value and (is_status_name(name) or sounds_like_status(name)):
            add_cell(cells, f"{name} ({source})", value)


def add_cell(cells: dict[str, str], name: str, value: str) -> None:
    """Add a cell. A second value under one name gets a column of its own."""
    header, number = name, 1
    while cells.setdefault(header, value) != value:
        number += 1
        header = f"{name} ({number})"


def sheet_of(
    read: MapFile, file: str, wanted: Kind, options: TableOptions, points_only: bool = False
) -> Sheet:
    """Return the features as rows. A list of links takes the lines, and any other the rest.

    If no feature is of the wanted kind, the list takes all of them, unless it is `points_only`.
    """
    taken: list[Feature] = []
    skipped: list[Feature] = []
    for feature in read.features:
        fits = _fits(feature.shape, wanted, options.drawing)
        (taken if fits else skipped).append(feature)
    notes, warnings = [*read.notes], [*read.warnings]
    if rings := sum(wanted == "line" and _is_line(feature.shape) for feature in skipped):
        advice = f"cut a ring into one line for each link, or {JOIN_ADVICE}"
        if not taken:
            raise InputError.at(Place(file), f"its lines are all closed; {advice}")
        warnings.append(f"skipped {counted(rings, 'closed line')}; {advice}")
    if not taken and not points_only:
        taken, skipped = skipped, []
    if skipped:
        notes.append(f"skipped {_count_kinds(skipped)} for the list of {_LISTS[wanted]}")
    if wanted == "point":
        taken = _single_points(taken, options.drawing, warnings)
    records = [_record(feature, wanted, options) for feature in taken]
    _add_ids(records, [feature.id for feature in taken])
    header = list(dict.fromkeys(key for record in records for key in record))
    if points_only and not records:
        header = ["id"]
    if len(header) * len(records) > limits.TABLE_CELLS:
        message = f"the table has more than the limit of {limits.TABLE_CELLS:,} cells"
        raise InputError.at(Place(file), message)
    rows = [header, *([record.get(key, "") for key in header] for record in records)]
    origin = Origin(file, features=True, places=[Place(file), *(each.place for each in taken)])
    folders = [(), *_folders(taken, read, options.sheet, Path(file).stem)]
    return Sheet(origin, rows, range(len(rows)), notes, read.other_layers, warnings, folders)


def _is_line(shape: Shape | None) -> bool:
    return shape is not None and shape.kind == "line"


def _fits(shape: Shape | None, wanted: Kind, drawing: bool) -> bool:
    if shape is None:  # it may still be a node or a link by its attributes, but is not drawn
        return not drawing or wanted != "point"
    if wanted == "area":
        return True
    is_link = _is_line(shape) if drawing else shape.is_route
    return is_link == (wanted == "line")


def _count_kinds(skipped: list[Feature]) -> str:
    kinds = Counter(_NOUNS[each.shape.kind if each.shape else None] for each in skipped)
    return " and ".join(counted(count, kind) for kind, count in kinds.items())


def _single_points(features: list[Feature], drawing: bool, warnings: list[str]) -> list[Feature]:
    """Return the features, in a drawing with one for each point. Elsewhere warn of several."""
    single, scattered = [], 0
    for feature in features:
        points = feature.shape.parts if feature.shape and feature.shape.kind == "point" else []
        if len(points) > 1 and drawing:
            single += [replace(feature, shape=Shape("point", [point])) for point in points]
        else:
            single.append(feature)
            scattered += len(points) > 1
    if scattered:
        warnings.append(f"took the center of {counted(scattered, 'feature')} with several points")
    return single


def _record(feature: Feature, wanted: Kind, options: TableOptions) -> dict[str, str]:
    """Return a feature's cells, with a line as `geometry` and another shape as lon and lat."""
    record, shape = _with_descriptions_read(feature.cells, options), feature.shape
    if shape is None:
        return record
    if wanted == "area" or shape.is_route or (options.drawing and _is_line(shape)):
        return record | {"geometry": as_wkt(shape)}
    record = {key: cell for key, cell in record.items() if key_of(key) not in DEGREES}
    for axis, degrees in zip(DEGREES, shape.center(), strict=True):
        record[axis] = Numeral(str(degrees).removesuffix(".0"))
    return record


def _with_descriptions_read(cells: dict[str, str], options: TableOptions) -> dict[str, str]:
    """Return the cells with a description's statuses, and the fields that `columns` names."""
    record = dict(cells)
    asked = set(map(key_of, options.columns.values())) - set(map(key_of, cells))
    for header, markup in cells.items():
        if markup and key_of(header) in _DESCRIPTIONS:
            from gridsim.readers.maps.descriptions import Description

            description = Description(markup)
            fields = list(description.fields())
            if says_absent(description.text()):
                fields.append(("status", description.text()))
            record[header] = description.text()
            record |= {name: value for name, value in fields if key_of(name) in asked}
            add_statuses(record, (each for each in fields if key_of(each[0]) not in asked), header)
    return record


def _add_ids(records: list[dict[str, str]], ids: list[str]) -> None:
    """Add the features' own ids. If they are mere numbers, they don't outrank a `name`."""
    taken = any(key_of(key) == "id" for record in records for key in record)
    header = "feature id" if taken or all(id.isdigit() for id in ids) else "id"
    for record, id in zip(records, ids, strict=True):
        if id:
            record.setdefault(header, id)


def _folders(
    taken: list[Feature], read: MapFile, chosen: str | None, file_name: str
) -> list[Sequence[Folder]]:
    """Return the folders around each feature, with those that ArcGIS lists under `FolderPath`.
    A file called `planned` counts as a folder that the user chose, and so draws a warning."""
    around_all = set(taken[0].folders) if taken and not read.other_layers else set()
    for feature in read.features:
        around_all.intersection_update(feature.folders)
    telling = file_name not in around_all and telling_cell([file_name], True)
    outermost = [Folder(file_name, holds_all=True, chosen=True)] if telling else []
    found: list[Sequence[Folder]] = []
    for feature in taken:
        path = re.split(r"[/\\]", feature.cells.get("FolderPath", ""))
        names = filter(None, (*feature.folders, *path))
        found.append(outermost + [Folder(n, n in around_all, n == chosen) for n in names])
    return found
