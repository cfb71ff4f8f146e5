"""Opens a table file of any format, going by its content, and picks the sheet to read."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gridsim.errors import InputError, Place
from gridsim.readers.formats import is_layer
from gridsim.readers.geometry import Kind
from gridsim.readers.layout import Column, Sheet, TableOptions
from gridsim.readers.maps.features import MapFile, sheet_of
from gridsim.readers.maps.geojson import read_geojson
from gridsim.readers.maps.ofds import with_plain_headers
from gridsim.readers.tables.delimited import read_delimited
from gridsim.readers.tables.headers import find_header, match_columns
from gridsim.readers.tables.workbooks import Workbook, is_workbook
from gridsim.readers.text import decode, encoding_notes, encoding_warnings
from gridsim.readers.wording import listing, quote


def open_sheet(path: Path, data: bytes, columns: Sequence[Column], options: TableOptions) -> Sheet:
    """Return the cells of a file in any format. `columns` tell which sheet or shapes to take."""
    file, names = str(path), {column.name for column in columns}
    wanted: Kind = "line" if "from" in names else "area" if "polygon" in names else "point"
    points_only = any(column.by_position for column in columns)
    if is_layer(path):
        return sheet_of(_read_map(path, data, wanted, options), file, wanted, options, points_only)
    if is_workbook(data):
        book = Workbook(data, file)
        sheet = book.sheet(options.sheet) if options.sheet else _only_sheet(book, columns, options)
        return with_plain_headers(sheet, options)
    text, encoding = decode(data, file, options.encoding)
    if options.sheet:
        raise InputError.at(Place(file), "`sheet` is set, but this file is not a workbook")
    if path.suffix.lower() in (".geojson", ".json") or text.lstrip().startswith("{"):
        read = read_geojson(text, file, links=wanted == "line")
        sheet = sheet_of(read, file, wanted, options, points_only)
    else:
        find = partial(find_header, columns=columns, mapping=options.columns)
        sheet = with_plain_headers(read_delimited(text, file, options.delimiter, find), options)
    notes = [*encoding_notes(encoding, options.encoding), *sheet.notes]
    warnings = [*encoding_warnings(text, encoding, options.encoding), *sheet.warnings]
    return replace(sheet, notes=notes, warnings=warnings)


def _read_map(path: Path, data: bytes, wanted: Kind, options: TableOptions) -> MapFile:
    if path.suffix.lower() in (".kml", ".kmz"):
        from gridsim.readers.maps.kml import read_kml

        return read_kml(path, data, options)
    from gridsim.readers.maps.layers import read_layer

    return read_layer(path, data, wanted, options)


def _only_sheet(book: Workbook, columns: Sequence[Column], options: TableOptions) -> Sheet:
    """Return the one visible sheet that has the columns. The first could be last year's."""
    sheets = [sheet for name in book.visible if (sheet := book.sheet(name)).rows]
    if len(sheets) == 1:
        return sheets[0]
    fitting = [sheet for sheet in sheets if _fits(sheet, columns, options)]
    if len(fitting) == 1:
        note = f"read the sheet {quote(fitting[0].origin.sheet or '')}; set `sheet` for another"
        return replace(fitting[0], notes=[note])
    names = [sheet.origin.sheet or "" for sheet in fitting or sheets]
    message = f"set `sheet` to one of {listing(names, 20)}" if names else "the workbook is empty"
    raise InputError.at(Place(book.file), message)


def _fits(sheet: Sheet, columns: Sequence[Column], options: TableOptions) -> bool:
    row, score = find_header(sheet.rows, columns, options.columns)
    if row is None or not score:
        return False
    try:
        match_columns(sheet, row, columns, options.columns)
    except InputError:  # a sheet with a flawed header is still a rival if it names enough
        return score >= max(2, sum(column.required for column in columns))
    return True
