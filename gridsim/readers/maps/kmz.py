"""The KML files that are packed in a KMZ, and which of them a link means."""

import io
import posixpath
import zipfile
import zlib
from collections.abc import Collection
from urllib.parse import unquote

from gridsim import limits
from gridsim.errors import InputError, Place


def unpacked(data: bytes, place: Place) -> dict[str, bytes]:
    """Return the KML files by name, the main one first. A KMZ inside counts as a folder."""
    members: dict[str, bytes] = {}
    outer = _files(data, (".kml", ".kmz"), limits.FILE_BYTES, place)
    room = limits.FILE_BYTES - sum(map(len, outer.values()))
    for name, content in outer.items():
        if name.lower().endswith(".kml"):
            members[name] = content
            continue
        for inner, text in _files(content, (".kml",), room, place).items():
            members[f"{name}/{inner}"] = text
            room -= len(text)
    if not members:
        raise InputError.at(place, "expected a KML file in it, found none")
    return members


def linked_member(members: Collection[str], source: str, target: str) -> str | None:
    """Return the packed file that a link in `source` leads to, or None if it leads outside."""
    relative = unquote(target).replace("\\", "/")
    path = posixpath.normpath(posixpath.join(posixpath.dirname(source), relative))
    if path.lower().endswith(".kmz"):
        return next((name for name in members if name.startswith(f"{path}/")), None)
    return path if path in members else None


def _files(data: bytes, endings: tuple[str, ...], room: int, place: Place) -> dict[str, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            inside = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(endings) and "__MACOSX/" not in member.filename
            ]
            if len({member.filename for member in inside}) < len(inside):
                raise InputError.at(place, "it holds two files of one name")
            if sum(member.file_size for member in inside) > room:
                message = f"it unpacks to more than the limit of {limits.FILE_BYTES:,} bytes"
                raise InputError.at(place, message)
            inside.sort(key=lambda member: _rank(member.filename.lower()))
            return {member.filename: archive.read(member) for member in inside}
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError.at(place, "this is not KMZ, or it is damaged") from None


def _rank(name: str) -> tuple[bool, bool, bool]:
    """Return a key that sorts the main file first: doc.kml, or else a KML file in no folder."""
    return name != "doc.kml", name.endswith(".kmz"), "/" in name
