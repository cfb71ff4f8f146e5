"""Finds the cells of an old .xls workbook that the workbook library would give as empty."""

import struct
from collections.abc import Iterator

from gridsim.readers.layout import ERROR_CELL, UNSAVED_CELL, Flaws

_FORMULA, _BOOL_OR_ERROR, _SHEET, _BEGIN, _END = 0x06, 0x205, 0x85, 0x809, 0x0A
_WRITTEN_BY, _CALCULATED_BY = 0x5C, 0x1C1
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_LAST_SECTOR, _MINI_SECTOR, _MINI_STREAM = 0xFFFFFFFA, 64, 4096


def xls_flaws(data: bytes) -> list[Flaws]:
    """Return the unreadable cells of each sheet, in the workbook's order."""
    stream = _workbook_stream(data)
    head = list(_records(stream, 0))
    # Excel and LibreOffice work every formula out. Libraries store an empty text or a zero.
    computed = any(
        kind == _CALCULATED_BY or (kind == _WRITTEN_BY and body[3:7] == b"Calc")
        for kind, body in head
    )
    starts = [int.from_bytes(body[:4], "little") for kind, body in head if kind == _SHEET]
    return [_sheet_flaws(stream, start, computed) for start in starts]


def _sheet_flaws(stream: bytes, start: int, computed: bool) -> Flaws:
    flaws: Flaws = {}
    for kind, body in _records(stream, start):
        if kind not in (_FORMULA, _BOOL_OR_ERROR):
            continue
        cell, result = struct.unpack_from("<HH", body), body[6:14]
        special = result[0] if result[6:] == b"\xff\xff" else None  # else it is a number
        is_error = body[7] if kind == _BOOL_OR_ERROR else special == _ERROR_RESULT
        if is_error:
            flaws[cell] = ERROR_CELL
        elif kind == _FORMULA and not computed and (special == _EMPTY_RESULT or not any(result)):
            flaws[cell] = UNSAVED_CELL
    return flaws


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Yield each record's kind and body, to the end of the workbook or sheet that begins here."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        yield kind, stream[at + 4 : at + 4 + size]
        at, depth = at + 4 + size, depth + (kind == _BEGIN) - (kind == _END)
        if not depth:
            return


def _workbook_stream(data: bytes) -> bytes:
    """Return the workbook's bytes from the small file system that an .xls file is."""
    size = 1 << struct.unpack_from("<H", data, 30)[0]
    directory, mini_table, more = struct.unpack_from("<I8xI4xI", data, 48)
    body, listed = data[size:], _numbers(data[76:512])
    for _ in range(len(body) // size):
        if more > _LAST_SECTOR:
            break
        *others, more = _numbers(body[more * size : (more + 1) * size])
        listed += others
    del listed[len(body) // size :]
    table = _numbers(b"".join(body[at * size : (at + 1) * size] for at in listed))
    entries = _chain(body, size, table, directory)
    for at in range(0, len(entries), 128):
        name = entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            first, length = struct.unpack_from("<II", entries, at + 116)
            if length >= _MINI_STREAM:
                return _chain(body, size, table, first)
            mini = _chain(body, size, table, struct.unpack_from("<I", entries, 116)[0])
            return _chain(
                mini, _MINI_SECTOR, _numbers(_chain(body, size, table, mini_table)), first
            )
    raise ValueError("no workbook in the file")


def _chain(body: bytes, size: int, table: list[int], at: int) -> bytes:
    """Return the sectors from `at` on, where `table` gives each sector's successor."""
    sectors: dict[int, bytes] = {}
    while at < len(table) and at not in sectors:
        sectors[at], at = body[at * size : (at + 1) * size], table[at]
    return b"".join(sectors.values())


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))
