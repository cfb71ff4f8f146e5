"""A result's values as JSON holds them. A dataclass's fields are its keys, in their order."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar, overload

from gridsim.metrics.statistics import as_number
from gridsim.model.components import Component

T = TypeVar("T")

# A field's metadata. The schema reads it too.
ADDED = {"json_schema_extra": {"added": True}}  # the first release's files lack this key
INLINE = {"json_schema_extra": {"inline": True}}  # its own keys stand in its place


class _Exact(float):
    """An amount of money, which has no noise to round off."""


_PLAIN = frozenset([str, int, bool, type(None)])
_UNROUNDED = _PLAIN | {_Exact, Component}


@overload
def exact(amount: Decimal) -> float: ...
@overload
def exact(amount: Decimal | None) -> float | None: ...
def exact(amount: Decimal | None) -> float | None:
    """Return an amount of money as a number that `rounded` leaves alone."""
    if amount is None:
        return None
    number = as_number(amount)
    return number if isinstance(number, int) else _Exact(number)


def rounded(value: T) -> T:
    """Return a copy with every number as the JSON will have it, so that reports show the same."""
    found: Any = value
    kind: type = type(found)
    if kind in _UNROUNDED:
        return value
    if isinstance(found, float):
        found = as_number(found)
    elif layout := _layout(kind):
        found = kind(**{name: rounded(getattr(found, name)) for name, _ in layout})
    elif isinstance(found, dict):
        found = {key: rounded(inner) for key, inner in found.items()}
    elif isinstance(found, list | tuple):
        found = kind(map(rounded, found))
    return found  # type: ignore[no-any-return]


def as_json(value: Any) -> Any:
    """Return a value as the dicts, lists, texts and numbers that JSON holds."""
    kind: type = type(value)
    if kind in _PLAIN:
        return value
    if kind is Component:
        return value.to_dict()
    if isinstance(value, float | Decimal):
        return float(value) if kind is _Exact else as_number(value)
    if layout := _layout(kind):
        keys: dict[str, Any] = {}
        for name, inline in layout:
            if inline:
                keys |= as_json(getattr(value, name))
            else:
                keys[name] = as_json(getattr(value, name))
        return keys
    if kind is not list and isinstance(value, Mapping):
        return {key: as_json(inner) for key, inner in value.items()}
    if isinstance(value, str):
        return str(value)  # a subclass becomes plain text
    return value if isinstance(value, int) else list(map(as_json, value))


def dotted(section: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    """Yield each value of nested mappings, with its key as `--set` spells it."""
    for key, value in section.items():
        if isinstance(value, Mapping):
            yield from dotted(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


@cache
def _layout(kind: type) -> list[tuple[str, bool]]:
    """Return the fields of a dataclass or a named tuple, each with whether it is inline."""
    if is_dataclass(kind):
        return [(field.name, field.metadata == INLINE) for field in fields(kind)]
    return [(name, False) for name in getattr(kind, "_fields", ())]
