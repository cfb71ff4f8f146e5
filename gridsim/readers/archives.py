"""Looks inside a zipped workbook for what the workbook library would miss or choke on."""

import io
import re
import zipfile
from collections.abc import Iterator

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.layout import Unreadable

_CELL = rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]+)(\d+)[\"']"
_ERROR = re.compile(rb"""\st=["']e["']""")
_UNSAVED = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_NO_RESULT = "a formula with no saved result; open the workbook and save it again"


class Archive:
    def __init__(self, data: bytes, file: str) -> None:
        self._place = Place(file)
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        if sum(part.file_size for part in self._zip.infolist()) > limits.WORKBOOK_BYTES:
            message = f"the workbook unpacks to more than the limit of {limits.WORKBOOK_BYTES:,}"
            raise InputError.at(self._place, f"{message} bytes")
        if self._zip.testzip():  # also exposes a part that understates its size
            raise zipfile.BadZipFile("a part fails its checksum")
        self._names = {name.lower(): name for name in self._zip.namelist()}
        if "content.xml" in self._names:
            self._check_repeats()
        elif "xl/workbook.xml" not in self._names:
            raise InputError.at(
                self._place, "this is not an .xlsx or .ods workbook; save it as one"
            )

    def inspect(self, sheet: str) -> dict[tuple[int, int], Unreadable]:
        """Refuse a sheet too large to load, and give the cells that would pass for empty."""
        if "content.xml" in self._names:
            return {}
        xml = self._read(self._part(sheet))
        columns, height = set(), 0
        for cell in re.finditer(_CELL, xml):
            if xml[xml.find(b">", cell.end()) - 1] != ord("/"):  # formatting alone takes no room
                columns.add(cell[1])
                height = max(height, int(cell[2]))
        check_size(height * (max(map(_index, columns), default=0) + 1), self._place)
        return dict(_unreadable(xml))

    def _read(self, name: str) -> bytes:
        return self._zip.read(self._names[name.lower()])

    def _part(self, sheet: str) -> str:
        from defusedxml.ElementTree import fromstring

        sheets = fromstring(self._read("xl/workbook.xml")).iterfind(".//{*}sheet")
        [entry] = (element for element in sheets if element.get("name") == sheet)
        [link] = (value for key, value in entry.items() if key.endswith("}id"))
        links = fromstring(self._read("xl/_rels/workbook.xml.rels"))
        [target] = (element.attrib["Target"] for element in links if element.get("Id") == link)
        return "xl/" + target.removeprefix("/").removeprefix("xl/")

    def _check_repeats(self) -> None:
        """OpenDocument can repeat a cell a billion times in a few bytes."""
        tags = re.compile(rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)")
        total = row = column = height = width = 0
        for tag in tags.finditer(self._read("content.xml")):
            repeated = re.search(rb"repeated=[\"'](\d+)", tag[2])
            count = int(repeated[1]) if repeated else 1
            if tag[1] == b"table":
                total, row, height, width = total + height * width, 0, 0, 0
            elif tag[1] == b"table-row":
                row, column = row + count, 0
            else:
                column += count
                if b"value" in tag[2]:
                    height, width = row, max(width, column)
        check_size(total + height * width, self._place)


def check_size(cells: int, place: Place) -> None:
    if cells > limits.TABLE_CELLS:
        message = f"a sheet spans more than the limit of {limits.TABLE_CELLS:,} cells"
        raise InputError.at(place, f"{message}; look for a stray value far from the table")


def _unreadable(xml: bytes) -> Iterator[tuple[tuple[int, int], Unreadable]]:
    cells = re.compile(_CELL + rb"[^<>]*")
    for pattern, reason in ((_UNSAVED, _NO_RESULT), (_ERROR, "an error such as #N/A or #REF!")):
        for found in pattern.finditer(xml):
            cell = cells.match(xml, xml.rfind(b"<c ", 0, found.end()))
            if cell and b't="str"' not in cell[0]:  # there, the result is an empty text
                yield (int(cell[2]) - 1, _index(cell[1])), Unreadable(f"the cell holds {reason}")


def _index(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(letters.upper()[:-9:-1])) - 1
