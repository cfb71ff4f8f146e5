"""The sheets of an Excel or OpenDocument workbook as rows of cells."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time, timedelta

from gridsim.errors import InputError, Place
from gridsim.readers.layout import Numeral, Origin, Sheet, trim
from gridsim.readers.tables.archives import Archive, check_size
from gridsim.readers.tables.xls_flaws import xls_flaws
from gridsim.readers.wording import listing, quote

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


class Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.file = file
        with self._guard():
            self._archive = Archive(data, file) if data.startswith(_ZIP) else None
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            flaws = [] if self._archive else xls_flaws(data)
            self._xls = dict(zip(self._book.sheet_names, flaws, strict=False))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def sheet(self, wanted: str) -> Sheet:
        """Return the cells of the sheet with this name, in any letter case."""
        name = self._name(wanted)
        with self._guard():
            unreadable = self._archive.inspect(name) if self._archive else self._xls[name]
            source = self._book.get_sheet_by_name(name)
            bottom, right = source.end or (0, 0)
            check_size((bottom + 1) * (right + 1), Place(self.file))
            rows = [list(map(_text, row)) for row in source.to_python(skip_empty_area=False)]
            for (row, column), cell in unreadable.items():
                rows.extend([] for _ in range(row + 1 - len(rows)))
                rows[row].extend([""] * (column + 1 - len(rows[row])))
                rows[row][column] = cell
            for (top, left), (last, _) in source.merged_cell_ranges or ():
                _fill_down(rows[top : last + 1], left)
        others = [other for other in self.names if other != name]
        return Sheet(Origin(self.file, sheet=name), rows, range(1, len(rows) + 1), (), others)

    def _name(self, wanted: str) -> str:
        for name in self.names:
            if trim(name).casefold() == trim(wanted).casefold():
                return wanted if wanted in self.names else name
        message = f"there is no sheet {quote(wanted)}; the sheets are {listing(self.names, 20)}"
        raise InputError.at(Place(self.file), message)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        """Turn any failure of the library into an InputError, also a Rust panic."""
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:
            message = "the workbook is damaged or needs a password; save it again as .xlsx or CSV"
            raise InputError.at(Place(self.file), message) from error


def _fill_down(rows: list[list[str]], column: int) -> None:
    """Copy a cell that is merged over these rows into each of them."""
    cells = [row for row in rows if column < len(row)]
    for row in cells[1:]:
        row[column] = cells[0][column]


def _text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):  # a sheet shows 15 digits; beyond them is rounding noise
        return Numeral(int(value) if value % 1 == 0 and abs(value) < 1e18 else f"{value:.15g}")
    if isinstance(value, timedelta):
        return f"{value.total_seconds():.0f} seconds"
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return str(value)
