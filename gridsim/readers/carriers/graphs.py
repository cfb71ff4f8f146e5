"""A graph as its file states it: what every topology format is turned into."""

from collections.abc import Iterable
from dataclasses import dataclass

from gridsim.errors import Place, Problems
from gridsim.readers.layout import Unreadable, trim
from gridsim.readers.numbers import is_missing, plain_number
from gridsim.readers.text import key_of
from gridsim.readers.wording import quote


class Name(str):
    """An attribute's name without case and punctuation, which remembers how it was written."""

    written: str

    @classmethod
    def of(cls, written: str) -> "Name":
        name = cls(key_of(written))
        name.written = written
        return name


def written(key: str) -> str:
    """Return an attribute's name as the file spells it."""
    return key.written if isinstance(key, Name) else key


Attributes = dict[str, str]
Quantity = tuple[tuple[str, ...], float, float]  # attribute names, least and greatest value


@dataclass(frozen=True)
class RawNode:
    key: str
    attributes: Attributes
    place: Place


@dataclass(frozen=True)
class RawEdge:
    source: str
    target: str
    directed: bool
    attributes: Attributes
    place: Place


@dataclass(frozen=True)
class RawGraph:
    nodes: list[RawNode]
    edges: list[RawEdge]
    simple: bool = False  # the file says that it has no parallel links
    keyed: bool = False  # its nodes go by their keys, whatever their labels


def attributes_of(pairs: Iterable[tuple[str, str]]) -> Attributes:
    """Return the values that aren't empty, under names without case and punctuation."""
    attributes: Attributes = {}
    for name, cell in pairs:
        key, value = Name.of(name), cell if isinstance(cell, Unreadable) else trim(cell)
        if value and attributes.setdefault(key, value) != value:
            attributes[key] = Unreadable("it is given twice, with different values")
    return attributes


def number_of(item: RawNode | RawEdge, quantity: Quantity, problems: Problems) -> str | None:
    """Return an item's value for a quantity, or None. A bad one is added to `problems`."""
    names, low, high = quantity
    name = next((name for name in names if key_of(name) in item.attributes), None)
    if name is None:
        return None
    text = item.attributes[key_of(name)]
    if low < 0 and is_missing(text):  # only a coordinate may be negative
        return None
    if (number := plain_number(text)) and low <= float(number) <= high:
        return number
    wanted = f"from {low} to {high}" if low else "of 0 or more"
    reason = text if isinstance(text, Unreadable) else f"{quote(text)} is not a number {wanted}"
    problems.add(item.place, f"{name}: {reason}")
    return None
