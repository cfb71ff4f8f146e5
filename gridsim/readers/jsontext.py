"""JSON with its numbers kept as typed, and with repeated keys and deep nesting refused."""

import json
import re
from collections import Counter
from itertools import accumulate
from typing import Any

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.layout import Numeral, Unreadable
from gridsim.readers.text import composed
from gridsim.readers.wording import quote

_NOT_BRACKETS = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[^"\[\]{}]+', re.S)


def parse_json(text: str, file: str) -> Any:
    """Return the document, with each number as a Numeral that keeps its digits as typed."""

    def record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
            raise InputError.at(Place(file), f"an object has the key {quote(key)} twice")
        return result

    steps = (1 if sign in "[{" else -1 for sign in _NOT_BRACKETS.sub("", text))
    if max(accumulate(steps), default=0) > limits.NESTING:
        raise InputError.at(Place(file), f"nested deeper than the limit of {limits.NESTING}")
    try:
        return json.loads(
            text,
            object_pairs_hook=record,
            parse_float=Numeral,
            parse_int=Numeral,
            parse_constant=str,
        )
    except json.JSONDecodeError as error:
        raise InputError.at(Place(file, error.lineno), f"not valid JSON: {error.msg}") from None


def as_cell(value: Any) -> str:
    """Return a JSON value as the text of a cell."""
    if isinstance(value, Numeral):
        return value
    if isinstance(value, str):
        return composed(value.encode(errors="replace").decode())  # escapes may give half a letter
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else Unreadable("a list or object stands where one value is needed")


def as_object(value: Any) -> dict[str, Any]:
    """Return a JSON object as it is, and an empty one for any other value."""
    return value if isinstance(value, dict) else {}
