"""Python's own values as the text that a file would hold.

A DataFrame or a graph can only exist once its library is imported, so neither is imported here.
"""

import sys
from collections.abc import Iterable, Set
from datetime import datetime, time, timedelta
from decimal import Decimal
from enum import Enum
from numbers import Integral, Real
from os import PathLike, fspath
from typing import Any

import numpy as np

from gridsim.readers.layout import Numeral, Several

_DAY = 86400


def is_frame(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def is_graph(value: object) -> bool:
    return isinstance(value, getattr(sys.modules.get("networkx"), "Graph", ()))


def is_blank(value: Any) -> bool:
    """Tell whether a value is None, or one of the many kinds of NaN."""
    if isinstance(value, Real | Decimal | np.datetime64):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def in_order(values: Iterable[Any]) -> list[Any]:
    """Return the values as a list. A set is sorted, so no result depends on the hash seed."""
    if isinstance(values, set | frozenset):
        return sorted(values, key=lambda value: (len(text := cell_of(value)), text))
    return list(values)


def cell_of(value: Any) -> str:
    """Return a Python value as the text that a cell would hold."""
    if isinstance(value, Enum):
        return cell_of(value.value)
    if isinstance(value, str):
        return str(value)
    if is_blank(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, timedelta | np.timedelta64):
        return _duration(value)
    if isinstance(value, Real | Decimal):
        return Numeral(_number(value))
    if isinstance(value, datetime | np.datetime64):
        return _moment(value)
    if isinstance(value, list | tuple | Set | np.ndarray):
        return _several(value)
    return str(fspath(value) if isinstance(value, PathLike) else value)


def _number(value: Any) -> str:
    """Return a number in the fewest digits. pandas turns the id 7 into 7.0 beside a blank."""
    if isinstance(value, Integral) or (abs(value) < 1e18 and value == int(value)):
        return str(int(value))
    return str(value if isinstance(value, Decimal | np.floating) else float(value))


def _duration(value: Any) -> str:
    if isinstance(value, timedelta):
        seconds = value.total_seconds()
    elif np.datetime_data(value.dtype)[0] in ("Y", "M", "generic"):
        return str(value)
    else:
        seconds = value / np.timedelta64(1, "s")
    return f"{_number(seconds)} seconds" if seconds % _DAY else f"{_number(seconds / _DAY)} days"


def _moment(value: Any) -> str:
    moment = value if isinstance(value, datetime) else value.astype("datetime64[us]").item()
    midnight = isinstance(moment, datetime) and moment.time() == time()
    return str(moment.date() if midnight else moment)


def _several(values: Any) -> str:
    if isinstance(values, np.ndarray) and not values.ndim:
        return cell_of(values[()])
    return Several.of([cell_of(value) for value in in_order(values)]) if len(values) else ""
