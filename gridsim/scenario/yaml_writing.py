"""Writes YAML: a scenario with a line for each row of a list, or one value on one line.

PyYAML's own writer takes ten times as long, and a large design has a million rows.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from functools import lru_cache
from types import NoneType
from typing import Any

import yaml

from gridsim.scenario.tree import Held
from gridsim.scenario.yaml_reading import NULL_WORDS

_PLAIN = re.compile(r"[^\W\d][\w.-]*(?: [\w.-]+)*|[\d.]+ [a-z]+")
_TYPED = {"y", "n", "yes", "no", "on", "off", "true", "false", "null"}  # to other YAML readers


def dump(document: Mapping[str, Any]) -> str:
    """Return a document as YAML text."""
    return "".join(_block(document, ""))


def inline(value: Any) -> str:
    """Return a value as YAML on one line, as `--set` takes it."""
    if value is None:
        return "null"
    if isinstance(value, Mapping) and len(value) == 1 and isinstance(value.get("file"), Held):
        return inline(value["file"])
    if isinstance(value, Held):
        return str(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{inline(k)}: {inline(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(inline, value)) + "]"
    text = str(value).lower() if isinstance(value, bool) else str(value)
    if re.fullmatch(r"-?[\w.]([\w./+ -]*[\w.])?", text) and text not in NULL_WORDS:
        return text
    return _quoted(text)


def _quoted(text: str) -> str:
    return yaml.dump(text, default_style='"', allow_unicode=True, width=1 << 30).strip()


def _block(section: Mapping[str, Any], indent: str) -> Iterator[str]:
    """Yield the lines of a section, in YAML's indented block style."""
    for key, value in section.items():
        head = f"{indent}{_flow(key)}:"
        if isinstance(value, Mapping) and any(map(_is_nested, value.values())):
            yield f"{head}\n"
            yield from _block(value, indent + "  ")
        elif isinstance(value, list | tuple) and any(isinstance(row, Mapping) for row in value):
            yield f"{head}\n"
            yield from (f"{indent}- {_flow(row)}\n" for row in value)
        else:
            yield f"{head} {_flow(value)}\n"


def _is_nested(value: object) -> bool:
    return isinstance(value, Mapping | list | tuple)


def _flow(value: Any) -> str:
    """Return a value in YAML's one-line flow style."""
    return (_WRITERS.get(type(value)) or _writer_of_subclass(value))(value)


def _writer_of_subclass(value: Any) -> Callable[[Any], str]:
    return next(write for kind, write in _WRITERS.items() if isinstance(value, kind))


def _number(value: float) -> str:
    """Return a number in full, without an exponent."""
    text = repr(float(value))
    return f"{Decimal(text):f}" if "e" in text else text


def _row(row: Mapping[str, Any]) -> str:
    return f"{{{', '.join([f'{_flow(k)}: {_flow(v)}' for k, v in row.items()])}}}"


@lru_cache(maxsize=4096)
def _text(text: str) -> str:
    if _PLAIN.fullmatch(text) and text.lower() not in _TYPED:
        return text
    return _quoted(text)


_WRITERS: dict[type, Callable[[Any], str]] = {
    str: _text,
    float: _number,
    Decimal: lambda amount: f"{amount.normalize():f}",
    **dict.fromkeys([list, tuple], lambda items: f"[{', '.join(map(_flow, items))}]"),
    **dict.fromkeys([dict, Mapping], _row),
    NoneType: lambda _: "null",
    **dict.fromkeys([int, object], lambda value: str(value).lower()),
}
