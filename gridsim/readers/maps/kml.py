"""KML and KMZ. No file is read but the one that is named, and those packed inside it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from gridsim import limits
from gridsim.errors import InputError, Place, Problems
from gridsim.readers.geometry import Shape, from_geojson, main_shape, rounded
from gridsim.readers.layout import Numeral, TableOptions, trim
from gridsim.readers.maps.descriptions import Description
from gridsim.readers.maps.features import Feature, MapFile, add_cell, add_statuses
from gridsim.readers.maps.kmz import linked_member, unpacked
from gridsim.readers.numbers import CellError
from gridsim.readers.status import is_status_name, says_absent, telling_cell
from gridsim.readers.text import decode, encoding_notes, encoding_warnings
from gridsim.readers.wording import counted, listing, quote
from gridsim.readers.xmltext import Element, declared_encoding, parse_xml

_CONTAINERS = ("Document", "Folder")
_PICTURES = ("GroundOverlay", "ScreenOverlay", "PhotoOverlay", "Tour")
_GEOMETRIES = ("Point", "LineString", "LinearRing", "Polygon", "Track", "Model")
_NUMBER_TYPES = ("int", "uint", "short", "ushort", "float", "double")
_DECIMAL = re.compile(r"-?\d{1,20}(?:\.\d{0,20})?")
_OWN_CELLS = {"id": "id", "name": "Name", "description": "description", "snippet": "snippet"}


@dataclass(frozen=True)
class _Around:
    """What a placemark takes from the folders around it."""

    member: str = ""  # the file inside a KMZ
    folders: tuple[str, ...] = ()
    statuses: dict[str, str] = field(default_factory=dict)
    hidden: bool = False
    depth: int = 0


def read_kml(path: Path, data: bytes, options: TableOptions) -> MapFile:
    """Return the placemarks of all folders, or of the one that `sheet` names."""
    zipped = path.suffix.lower() == ".kmz" or data.startswith(b"PK\3\4")
    members = unpacked(data, Place(str(path))) if zipped else {"": data}
    read = _Reader(str(path), members, options.encoding).read()
    if len({feature.folders for feature in read.features}) > 1 and not options.sheet:
        for feature in read.features:
            feature.cells.setdefault("folder", feature.folders[-1] if feature.folders else "")
    if options.sheet:
        _keep_folder(read, options.sheet, path)
    return read


def _keep_folder(read: MapFile, name: str, path: Path) -> None:
    inside = [feature for feature in read.features if name in feature.folders]
    if not inside and name == path.stem:  # what a GIS calls a document that has no name
        return
    if not inside:
        names = dict.fromkeys(folder for each in read.features for folder in each.folders)
        raise InputError.at(Place(str(path)), f"set `sheet` to one of {listing(names, 20)}")
    if outside := len(read.features) - len(inside):
        read.notes.append(f"skipped {counted(outside, 'placemark')} outside {quote(name)}")
    read.features = inside


class _Reader:
    def __init__(self, file: str, members: dict[str, bytes], encoding: str | None) -> None:
        self._file, self._members, self._encoding = file, members, encoding
        self._read, self._problems = MapFile(), Problems()
        self._opened: set[str] = set()
        self._schema: dict[str, Element] = {}  # each declared field, by its name
        self._style_maps: dict[str, list[str]] = {}  # the styles that each stands for
        self._moments: set[str] = set()  # of the folders with a time stamp
        self._counts: Counter[str] = Counter()

    def read(self) -> MapFile:
        self._open(_Around(next(iter(self._members))))
        self._problems.check()
        read, counts = self._read, self._counts
        if unlinked := [name for name in self._members if name not in self._opened]:
            read.warnings.append(f"not read, as nothing in it links to them: {listing(unlinked)}")
        if counts["pictures"]:
            read.notes.append(f"skipped {counted(counts['pictures'], 'overlay')}")
        if counts["hidden"]:
            read.notes.append(f"read {counted(counts['hidden'], 'hidden placemark')} as any other")
        if counts["labels"]:
            shapes = counted(counts["labels"], "placemark")
            read.notes.append(f"took only the lines or the areas of {shapes} with mixed shapes")
        if counts["dated"]:
            dated = counted(counts["dated"], "placemark or folder", "placemarks and folders")
            read.warnings.append(f"ignored the time span of {dated}; all count, whatever the date")
        if len(self._moments) > 1:
            read.warnings.append(
                f"its folders are dated {listing(sorted(self._moments))}, and all count together; "
                "if they are snapshots, choose one with `sheet`"
            )
        if dropped := _drop_unfit_ids(read.features):
            read.notes.append(
                f"ignored {counted(dropped, 'placemark id')}, as not all have their own"
            )
        return read

    def _open(self, around: _Around) -> None:
        self._opened.add(around.member)
        file = f"{self._file}/{around.member}" if around.member else self._file
        data = self._members[around.member]
        asked = self._encoding or declared_encoding(data)
        text, encoding = decode(data, file, asked)
        self._read.notes += encoding_notes(encoding, asked)
        self._read.warnings += encoding_warnings(text, encoding, asked)
        root = parse_xml(text, file, "can't be read as KML")
        if root.tag not in ("kml", *_CONTAINERS):
            raise InputError.at(root.place, "this is not KML, though its name says so")
        self._schema |= {each.get("name"): each for each in root.below("SimpleField")}
        for each in root.below("StyleMap"):
            self._style_maps[f"#{each.get('id')}"] = [url.text for url in each.below("styleUrl")]
        self._walk(root, self._inside(root, around))

    def _walk(self, parent: Element, around: _Around) -> None:
        """Read a folder's own placemarks, and then those of the folders in it."""
        for child in sorted(parent.children, key=lambda child: child.tag != "Placemark"):
            if child.tag == "Placemark":
                self._add_placemark(child, around)
            elif child.tag in _CONTAINERS:
                self._walk(child, self._inside(child, around))
            elif child.tag == "NetworkLink":
                self._follow(child, self._inside(child, around))
            elif child.tag in _PICTURES:
                self._counts["pictures"] += 1
            elif child.tag == "include" or child.named("Update"):
                message = "this changes or includes another file; save the whole map as one file"
                self._problems.add(child.place, message)
            elif next(child.below("Placemark"), None) or next(child.below(*_GEOMETRIES), None):
                self._problems.add(child.place, f"<{child.tag}> is no folder and no placemark")

    def _inside(self, folder: Element, around: _Around) -> _Around:
        name, statuses = _text(folder, "name"), dict(around.statuses)
        add_statuses(statuses, self._extended_data(folder), "folder")
        for remark in folder.named("description", "Snippet", "snippet"):
            _add_remark(statuses, Description(remark.markup()))
        self._counts["dated"] += bool(folder.named("TimeSpan"))
        self._moments.update(_text(stamp, "when") for stamp in folder.named("TimeStamp"))
        folders = (*around.folders, name) if name else around.folders
        hidden = around.hidden or _is_hidden(folder)
        return _Around(around.member, folders, statuses, hidden, around.depth + 1)

    def _follow(self, link: Element, around: _Around) -> None:
        target = next((_text(each, "href") for each in link.named("Link", "Url")), "")
        member = linked_member(self._members, around.member, target)
        if member is None:
            self._read.warnings.append(
                f"the link to {quote(target)} at line {link.place.line} is not followed, so what "
                "it shows is missing; save the whole map as one KMZ, or list that file too"
            )
        elif member in self._opened:
            self._read.warnings.append(f"{quote(member)} is linked twice, and was read once")
        elif around.depth > limits.NESTING:
            raise InputError.at(link.place, f"nested deeper than the limit of {limits.NESTING}")
        else:
            self._open(replace(around, member=member))

    def _add_placemark(self, placemark: Element, around: _Around) -> None:
        try:
            shapes = [shape for each in _geometries(placemark) for shape in _shapes(each)]
        except CellError as error:
            self._problems.add(placemark.place, str(error))
            return
        self._counts["labels"] += len({shape.kind for shape in shapes}) > 1
        self._counts["hidden"] += around.hidden or _is_hidden(placemark)
        self._counts["dated"] += bool(placemark.named("TimeSpan"))
        cells = self._cells(placemark)
        for name, value in around.statuses.items():
            add_cell(cells, name, value)
        shape = main_shape(shapes)
        feature = Feature(placemark.place, cells, shape and rounded(shape), around.folders)
        self._read.features.append(feature)

    def _cells(self, placemark: Element) -> dict[str, str]:
        cells = {"id": placemark.get("id")}
        for child in placemark.children:
            if header := _OWN_CELLS.get(child.tag.lower()):
                cells[header] = trim(child.markup())
            elif child.tag in ("styleUrl", "Style"):
                own = child.get("id") or trim(child.text)
                if style := telling_cell([own, *self._style_maps.get(own, ())], True):
                    cells["style"] = trim(style)
            elif child.tag in ("address", "phoneNumber"):
                cells[child.tag] = trim(child.text)
        data: dict[str, str] = {}
        for name, value in self._extended_data(placemark):
            add_cell(data, _OWN_CELLS.get(name.lower(), name), value)
        add_statuses(data, ((each.tag, trim(each.text)) for each in placemark.children), "tag")
        return {name: value for name, value in (cells | data).items() if value}

    def _extended_data(self, owner: Element) -> Iterator[tuple[str, str]]:
        """Yield each filled field under its name; a status also under the name that is shown."""
        for block in owner.named("ExtendedData", "Metadata"):
            for leaf in _fields(block):
                name = leaf.get("name") or leaf.tag
                value = _text(leaf, "value") or trim(leaf.text)
                declared = self._schema.get(name, leaf) if leaf.tag == "SimpleData" else leaf
                is_own = name.lower() == "id" or _text(owner, name.lower())
                if leaf.tag == "SimpleData" and is_own:
                    name += "2"  # as a GIS shows it, beside the placemark's own id or name
                if declared.get("type") in _NUMBER_TYPES and _DECIMAL.fullmatch(value):
                    value = Numeral(f"{Decimal(value).normalize():f}")
                if value:
                    yield name, value
                shown = re.sub("<[^<>]*>", "", _text(declared, "displayName"))
                if value and is_status_name(shown) and not is_status_name(name):
                    yield shown, value


def _add_remark(statuses: dict[str, str], remark: Description) -> None:
    """Add what a folder's description says of its status. Mere prose is kept for a warning."""
    before, text = len(statuses), remark.text()
    add_statuses(statuses, [("status", text)] if says_absent(text) else remark.fields(), "folder")
    if len(statuses) == before and telling_cell([text], True):
        add_cell(statuses, "remark (folder)", text)


def _fields(block: Element) -> Iterator[Element]:
    for child in block.children:
        if child.tag == "Data" or not child.children:
            yield child
        else:
            yield from _fields(child)


def _text(element: Element, tag: str) -> str:
    return trim("".join(child.text for child in element.named(tag)[:1]))


def _is_hidden(element: Element) -> bool:
    return _text(element, "visibility") in ("0", "false")


def _drop_unfit_ids(features: list[Feature]) -> int:
    """Drop ids that repeat, as exporters number each folder anew, and return how many."""
    dropped = 0
    for kind in ("point", "line", "area"):
        alike = [each for each in features if each.shape and each.shape.kind == kind]
        ids = [each.cells["id"] for each in alike if "id" in each.cells]
        if len(set(ids)) < len(ids) or (kind == "point" and len(ids) < len(alike)):
            dropped += len(ids)
            for feature in alike:
                feature.cells.pop("id", None)
    return dropped


def _geometries(owner: Element) -> Iterator[Element]:
    for child in owner.children:
        if child.tag in _GEOMETRIES:
            yield child
        elif child.tag not in ("description", "ExtendedData"):
            yield from _geometries(child)


def _shapes(geometry: Element) -> Iterator[Shape]:
    """Yield the one shape of a geometry, or none if it has no coordinates."""
    coordinates: list[Any]
    if geometry.tag == "Polygon":
        boundaries = [*geometry.named("outerBoundaryIs"), *geometry.named("innerBoundaryIs")]
        rings = [ring for each in boundaries for ring in each.below("coordinates")]
        kind, coordinates = "Polygon", [ring for ring in map(_positions, rings) if ring]
    elif geometry.tag == "Track":
        kind, coordinates = "LineString", [each.text.split() for each in geometry.named("coord")]
        coordinates = [position for position in coordinates if position]
    elif geometry.tag == "Model":
        places = geometry.named("Location")
        kind, coordinates = (
            "MultiPoint",
            [[_text(p, "longitude"), _text(p, "latitude")] for p in places],
        )
    else:
        kind = "MultiPoint" if geometry.tag == "Point" else "LineString"
        coordinates = [p for each in geometry.named("coordinates") for p in _positions(each)]
    if kind == "LineString" and len(coordinates) == 1:
        coordinates *= 2  # a line of no length
    if coordinates and (shape := from_geojson({"type": kind, "coordinates": coordinates})):
        yield shape


def _positions(coordinates: Element) -> list[list[str]]:
    text = ",".join(part.strip() for part in coordinates.text.split(","))
    positions = [position.strip(",").split(",") for position in text.split()]
    if any(len(position) > 3 for position in positions):
        raise CellError("positions are `lon,lat` or `lon,lat,height`, with spaces between them")
    return positions
