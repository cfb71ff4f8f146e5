"""Reads YAML, with every value kept as the text that was typed.

YAML's own typing turns `010` into 8 and `NO` into false. Here the schema does the converting,
because it knows what each value is for.
"""

import re
from collections.abc import Iterator
from typing import Any

import yaml

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.text import composed
from gridsim.scenario.tree import Map, Seq, Spot

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
NULL_WORDS = ("null", "Null", "NULL")
# Under these keys `null` is a name, and elsewhere it is nothing.
_ID_KEYS = ("id", "site", "node", "from", "to", "deploy", "upgrade")
_ID_LISTS = ("sites", "gateways", "groups")
_TAGS = (None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "map", "seq")))


def parse(text: str, spot: Spot) -> Any:
    """Return the tree of a YAML text. If `spot` has a line, all errors are placed on that line."""
    try:
        return _Builder(yaml.parse(text, _LOADER), spot).document()
    except yaml.MarkedYAMLError as error:
        line = spot.line or (error.problem_mark.line + 1 if error.problem_mark else None)
        hint = "; indent with spaces, not tabs" if re.search(r"^ *\t", text, re.MULTILINE) else ""
        context = f" ({error.context})" if error.context else ""
        message = f"not valid YAML: {error.problem}{context}{hint}"
        raise InputError.at(Place(spot.file, line, spot.cell), message) from None
    except (yaml.YAMLError, UnicodeError) as error:
        message = f"not valid YAML: {str(error).splitlines()[0]}"
        raise InputError.at(spot.place(), message) from None


class _Builder:
    """Builds a tree from PyYAML's events, within the limits on size and depth."""

    def __init__(self, events: Iterator[Any], spot: Spot) -> None:
        self._events, self._spot, self._fixed = events, spot, spot.line is not None
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = self._aliased = 0

    def document(self) -> Any:
        starts = (e for e in self._events if isinstance(e, yaml.DocumentStartEvent))
        root = self._value(next(self._events), 0) if next(starts, None) else None
        for second in starts:
            if self._value(next(self._events), 0):
                raise self._error(second, "expected one YAML document, found a second")
        return root

    def _value(self, event: Any, depth: int, key: str = "") -> Any:
        before = self._values
        self._values += 1
        if self._values > limits.YAML_VALUES:
            raise self._error(event, f"more than {limits.YAML_VALUES:,} values")
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if event.tag not in _TAGS:
            raise self._error(event, f"YAML tags are not supported, found {event.tag}")
        if isinstance(event, yaml.ScalarEvent):
            # A blank stays text, so that a forgotten value is an error and not a default.
            null = event.value == "~" or (event.value in NULL_WORDS and key not in _ID_KEYS)
            value: Any = None if null and not event.style else composed(event.value)
        elif depth >= limits.NESTING:
            raise self._error(event, f"nested more than {limits.NESTING} deep")
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth + 1, "id" if key in _ID_LISTS else "")
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - before
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, f"no finished anchor is named {event.anchor!r}")
        value, size = self._anchors[event.anchor]
        self._values += size
        self._aliased += size
        if self._aliased > limits.YAML_ALIAS_VALUES:
            raise self._error(event, f"aliases add more than {limits.YAML_ALIAS_VALUES:,} values")
        return value

    def _sequence(self, depth: int, key: str) -> Seq:
        items = Seq()
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            items.spots.append(self._at(event))
            items.append(self._value(event, depth, key))
        return items

    def _mapping(self, depth: int) -> Map:
        entries = Map()
        merged: list[Any] = []
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            spot, key = self._at(event), self._value(event, depth, "id")
            if not isinstance(key, str):
                raise self._error(event, "expected a plain key")
            if key in entries:
                message = f"repeated key; it first stands on line {entries.spots[key].line}"
                raise InputError.at(spot.place(key), message)
            value = self._value(next(self._events), depth, key)
            if key == "<<":
                merged += value if isinstance(value, Seq) else [value]
                if not all(isinstance(other, Map) for other in merged):
                    raise self._error(event, "`<<` expects a mapping, or a list of them")
            else:
                entries.put(key, value, spot)
        for other in merged:
            for key in [key for key in other if key not in entries]:
                entries.put(key, other[key], other.spots[key])
        return entries

    def _at(self, event: Any) -> Spot:
        line = event.start_mark.line + 1
        if not self._fixed and line != self._spot.line:
            self._spot = Spot(self._spot.file, self._spot.folder, line)
        return self._spot

    def _error(self, event: Any, message: str) -> InputError:
        return InputError.at(self._at(event).place(), message)
