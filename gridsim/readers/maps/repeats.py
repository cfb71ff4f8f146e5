"""What a map shows twice, and its points that share a name or have none."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import groupby, pairwise

from gridsim.errors import Place
from gridsim.readers.geometry import Position, from_wkt, is_wkt, position_id
from gridsim.readers.numbers import CellError
from gridsim.readers.tables import Table
from gridsim.readers.text import key_of
from gridsim.readers.wording import counted, listing

COPY = "drawn a second time"
# Headers that tell cables apart. A GIS's row numbers, such as `fid`, do not.
_CABLE_ID = re.compile(r"uid|id2|ckt|(?:cable|line|branch|span|asset)(?:id|no|number|code)")
_DECIMALS = 5  # of a degree, which is about a meter


def name_points(table: Table) -> None:
    """Leave out the copies of a point, and add its position to an id that is missing or shared."""
    placed = {index: row for index, row in enumerate(table.rows) if "lon" in row and "lat" in row}
    alike: defaultdict[object, list[int]] = defaultdict(list)
    for index, row in placed.items():
        alike[row.get("id"), *_rounded((float(row["lon"]), float(row["lat"])))].append(index)
    copies = {index for same in alike.values() for index in _settle(table, same)}
    uses = Counter(row.get("id") for index, row in enumerate(table.rows) if index not in copies)
    own_ids = key_of(table.columns_used.get("id", "")) == "id"  # a repeat of these is a mistake
    renamed = []
    for index, row in placed.items():
        if index not in copies and ("id" not in row or (uses[row["id"]] > 1 and not own_ids)):
            row["id"] = position_id(row.get("id", "point"), float(row["lon"]), float(row["lat"]))
            renamed.append(row["id"])
    nameless = {index for index, row in enumerate(table.rows) if "id" not in row} - copies
    table.remove(copies | nameless)
    if copies:
        table.notes.append(f"left out {counted(len(copies), 'point')} {COPY}")
    if nameless:
        table.notes.append(f"skipped {counted(len(nameless), 'feature')} with no name and no shape")
    if renamed:
        table.notes.append(
            f"points that share a name or have none go by their position: {listing(renamed, 3)}"
        )


def leave_out_copied_lines(table: Table, reversed_too: bool) -> None:
    """Mark as absent each line that repeats another, unless both have an id of their own."""
    others = {key_of(header): cells for header, cells in table.ignored_cells().items()}
    names = others.get("name")
    id_columns = [[row.get("id", "") for row in table.rows]]
    id_columns += [cells for key, cells in others.items() if _CABLE_ID.fullmatch(key)]
    alike: defaultdict[object, list[int]] = defaultdict(list)
    for index, row in enumerate(table.rows):
        if course := _course(row.get("route", ""), reversed_too):
            ends = [row.get(end, "") for end in ("from", "to")]
            alike[course, *(end for end in ends if not is_wkt(end))].append(index)
    copies = []
    for rows in alike.values():
        own_ids = any(len({ids[index] for index in rows} - {""}) == len(rows) for ids in id_columns)
        one_name = names is not None and len({names[index] for index in rows}) == 1
        in_other_folders = len({tuple(table.folders[index]) for index in rows}) == len(rows)
        if own_ids and not (one_name and in_other_folders):
            continue
        copies += [index for index in _settle(table, rows) if index not in table.absent]
    for index in copies:
        table.absent[index] = COPY
        table.rows[index].pop("id", None)
    if copies:
        table.notes.append(
            f"{counted(len(copies), 'line')} with the route of another, taken for the same cable, "
            f"the first at {_spot(table.place(copies[0]))}; if they are separate cables, give each "
            "its own `id`"
        )


def _settle(table: Table, rows: list[int]) -> list[int]:
    """Return all but one of the rows that show the same thing.

    If one of them is not there, neither is the thing, unless another says that it is: a planned
    cable may follow one that exists.
    """
    confirmed = [row for row in rows if row in table.confirmed and row not in table.absent]
    absent = [row for row in rows if row in table.absent]
    kept = (confirmed or absent or rows)[0]
    return [row for row in rows if row != kept]


def _course(route: str, either_way: bool) -> frozenset[tuple[Position, ...]] | None:
    """Return a route's straight steps, which are equal for its copies however they are cut into
    parts. Return None if it can't be read."""
    with suppress(CellError):
        if shape := from_wkt(route):
            parts = [[p for p, _ in groupby(map(_rounded, part))] for part in shape.parts]
            steps = [step for part in parts for step in pairwise(part if part[1:] else part * 2)]
            return frozenset(min(step, step[::-1]) if either_way else step for step in steps)
    return None


def _rounded(position: Position) -> Position:
    return round(position[0], _DECIMALS), round(position[1], _DECIMALS)


def _spot(place: Place) -> str:
    return place.cell or f"line {place.line}"
