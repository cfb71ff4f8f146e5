"""Looks inside a zipped workbook for what the workbook library would miss or choke on."""

import html
import io
import re
import zipfile
from collections.abc import Iterator

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.layout import ERROR_CELL, UNSAVED_CELL, Flaws, Unreadable

_CELL = rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Za-z]+)(\d+)[\"']"
_ERROR = re.compile(rb"""\st=["']e["']""")
_RESULT = (
    rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f\b[^<>]*/>)\s*(?:<(?:\w+:)?v\s*/>|<(?:\w+:)?v>%s</[\w:]+>)?"
)
_UNSAVED, _UNSAVED_OR_ZERO = (re.compile(_RESULT % v + rb"\s*</(?:\w+:)?c>") for v in (b"", b"0?"))
# A library that can't calculate stores a stand-in, and asks the spreadsheet to do it on opening.
_TO_CALCULATE = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")
_SPREADSHEET = re.compile(rb"generator>[^<]*(?:Office|Gnumeric|Calligra|Google)")
_ODS_VALUE = re.compile(rb"""[:-]value=["'](?!0["']|0\.0["']|["'])""")
_ODS_TAG = re.compile(rb"<(?:\w+:)?(table|table-row|(?:covered-)?table-cell)(?=[\s/>])([^<>]*)")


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
        self._ods_flaws: dict[str, Flaws] = {}
        if "content.xml" in self._names:
            self._scan_opendocument()
        elif "xl/workbook.xml" not in self._names:
            raise InputError.at(
                self._place, "this is not an .xlsx or .ods workbook; save it as one"
            )

    def inspect(self, sheet: str) -> Flaws:
        """Return the cells that would pass for empty. A sheet too large to load is an error."""
        if "content.xml" in self._names:
            return self._ods_flaws.get(sheet, {})
        xml = self._read(self._part(sheet))
        columns, height = set(), 0
        for cell in re.finditer(_CELL, xml):
            if xml[xml.find(b">", cell.end()) - 1] != ord("/"):  # formatting alone takes no room
                columns.add(cell[1])
                height = max(height, int(cell[2]))
        check_size(height * (max(map(_column_index, columns), default=0) + 1), self._place)
        return dict(_unreadable(xml, not _TO_CALCULATE.search(self._read("xl/workbook.xml"))))

    def _read(self, name: str) -> bytes:
        return self._zip.read(self._names[name.lower()])

    def _part(self, sheet: str) -> str:
        """Return the name of the file in the archive that holds this sheet."""
        from defusedxml.ElementTree import fromstring

        sheets = fromstring(self._read("xl/workbook.xml")).iterfind(".//{*}sheet")
        [entry] = (element for element in sheets if element.get("name") == sheet)
        [link] = (value for key, value in entry.items() if key.endswith("}id"))
        links = fromstring(self._read("xl/_rels/workbook.xml.rels"))
        [target] = (element.attrib["Target"] for element in links if element.get("Id") == link)
        return "xl/" + target.removeprefix("/").removeprefix("xl/")

    def _scan_opendocument(self) -> None:
        """Find the unreadable cells, and check the size: a few bytes may repeat a billion cells."""
        total = top = bottom = column = height = width = 0
        unreadable: Flaws = {}
        computed = "meta.xml" in self._names and bool(_SPREADSHEET.search(self._read("meta.xml")))
        for tag in _ODS_TAG.finditer(self._read("content.xml")):
            count = int(_attribute(tag[2], "repeated") or 1)
            if tag[1] == b"table":
                total, bottom, height, width = total + height * width, 0, 0, 0
                unreadable = self._ods_flaws[_attribute(tag[2], ":name")] = {}
            elif tag[1] == b"table-row":
                top, bottom, column = bottom, bottom + count, 0
            else:
                if flaw := _ods_flaw(tag[2], computed):
                    unreadable[top, column] = flaw
                column += count
                if flaw or b"value" in tag[2]:
                    height, width = bottom, max(width, column)
        check_size(total + height * width, self._place)


def check_size(cells: int, place: Place) -> None:
    if cells > limits.TABLE_CELLS:
        message = f"a sheet spans more than the limit of {limits.TABLE_CELLS:,} cells"
        raise InputError.at(place, f"{message}; look for a stray value far from the table")


def _unreadable(xml: bytes, computed: bool) -> Iterator[tuple[tuple[int, int], Unreadable]]:
    """Yield the row, the column and the fault of each error cell and unsaved formula."""
    cells = re.compile(_CELL + rb"[^<>]*")
    first = cells.search(xml)
    opening = first[0].split()[0] + b" " if first else b"<c "  # the tag may have a prefix
    unsaved = _UNSAVED if computed else _UNSAVED_OR_ZERO
    for pattern, reason in ((unsaved, UNSAVED_CELL), (_ERROR, ERROR_CELL)):
        for found in pattern.finditer(xml):
            cell = cells.match(xml, xml.rfind(opening, 0, found.end()))
            if cell and not (computed and b't="str"' in cell[0]):  # the result is an empty text
                yield (int(cell[2]) - 1, _column_index(cell[1])), reason


def _ods_flaw(cell: bytes, computed: bool) -> Unreadable | None:
    if b'value-type="error"' in cell:
        return ERROR_CELL
    unsaved = b":formula=" in cell and not computed and not _ODS_VALUE.search(cell)
    return UNSAVED_CELL if unsaved else None


def _column_index(letters: bytes) -> int:
    """Return 0 for the column A, 26 for AA, and so on."""
    number = 0
    for letter in letters.upper()[-8:]:
        number = 26 * number + letter - ord("A") + 1
    return number - 1


def _attribute(tag: bytes, ending: str) -> str:
    found = re.search(rf"""{ending}=(["'])(.*?)\1""", tag.decode())
    return html.unescape(found[2]) if found else ""
