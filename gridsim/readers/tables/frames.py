"""A pandas DataFrame as rows of cells."""

import sys
from collections.abc import Sequence
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.layout import Origin, Sheet
from gridsim.readers.objects import cell_of


def labelled_sheet(name: str, rows: Sequence[Sequence[str]], labels: Sequence[str]) -> Sheet:
    """Return a sheet of a header and records, each of which an error calls by its label."""
    return Sheet(Origin(name, features=True, labels=("", *labels)), rows, range(len(rows)))


def frame_sheet(frame: Any, name: str) -> Sheet:
    """Return a DataFrame's cells, with its index in front unless that only counts the rows."""
    if frame.columns.nlevels > 1:
        raise InputError.at(Place(name), "its columns have several levels; keep one")
    # By way of `array`, since a Series would turn a float32's 0.1 into 0.10000000149.
    columns = [[cell_of(head), *map(cell_of, cells.array)] for head, cells in frame.items()]
    index = frame.index
    for level, head in reversed(list(enumerate(index.names))):
        column = [cell_of(head), *map(cell_of, index.get_level_values(level).array)]
        counts_rows = head is None and isinstance(index, sys.modules["pandas"].RangeIndex)
        if not counts_rows and column not in columns:
            columns.insert(0, column)
    labels = [f"row {cell_of(label)}" for label in index]
    if not index.is_unique:
        labels = [f"{label} (position {position})" for position, label in enumerate(labels)]
    return labelled_sheet(name, list(zip(*columns, strict=True)), labels)
