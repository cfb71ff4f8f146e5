"""The JSON Schema for editors and the reference for readers, both made from the schema."""

import inspect
import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple, get_args

from pydantic.fields import FieldInfo

from gridsim.model.kinds import NetworkKind
from gridsim.scenario.schema.fields import FORMAT_PREFIX, Section
from gridsim.scenario.schema.network import TableFile
from gridsim.scenario.schema.validation import keys_of, section_of
from gridsim.scenario.yaml_writing import inline

_TYPES = {
    "integer": "whole number",
    "boolean": "flag",
    "string": "text",
    "object": "mapping",
}
_KINDS = get_args(NetworkKind)
_WORTH_A_LINK = 2  # keys; a single one is quicker to read in place


class _Row(NamedTuple):
    key: str
    value: str
    meaning: str


def json_schema(root: type[Section]) -> dict[str, Any]:
    """Return the JSON Schema of a scenario or a study file."""
    schema = root.model_json_schema()
    text = json.dumps(schema).replace('{"title": "table file"}', '{"$ref": "#/$defs/TableFile"}')
    schema = json.loads(text)
    schema["$defs"]["TableFile"] = TableFile.model_json_schema()
    schema["patternProperties"] = {"^x-": {}}
    if "extends" in schema["properties"]:
        for shape in schema["properties"].values():
            if "$ref" in shape:  # null removes a section that it would inherit
                shape["anyOf"] = [{"$ref": shape.pop("$ref")}, {"type": "null"}]
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}


def legend() -> str:
    """Return what the reference of a scenario says once, for all its tables."""
    return (
        "A *table* is a list, or `{file: name.csv}` in its place.\n"
        "A *flag* is true or false. It is false unless its row gives another default.\n"
        f"A *kind* is one of {_quoted(_KINDS)}."
    )


def reference(root: type[Section], title: str) -> str:
    """Return the reference as Markdown: a table of keys for each section, outermost first.

    Keys that an earlier table explains are only named, with a link to that table.
    """
    schema = json_schema(root)
    definitions = schema["$defs"] | {root.__name__: schema}
    uses: dict[type[Section], list[str]] = defaultdict(list)
    for path, section in _sections(root):
        uses[section].append(path)
    headings = {root: title} | {section: _quoted(paths) for section, paths in uses.items()}
    # A section that only one key holds is explained under its heading, and needs no row.
    single = {section for section, paths in uses.items() if len(paths) == 1}
    about: dict[type[Section], str] = {}
    first_under: dict[_Row, str] = {}
    paragraphs = []
    for section, heading in headings.items():
        shapes = definitions[section.__name__]["properties"]
        rows, links = [], []
        for name, field in keys_of(section).items():
            row = _Row(name, _value(field, shapes[name]), str(field.description))
            inner = section_of(field)
            if inner and inner in single and row.value == "section":
                about[inner] = row.meaning
                links.append(_link(name, headings[inner]))
            else:
                rows.append(row)
                first_under.setdefault(row, heading)
        shared = _shared(rows, first_under, heading)
        paragraphs += [
            f"## {heading}",
            inspect.cleandoc(section.__doc__ or about.get(section, "")) if section in uses else "",
            _table([row for row in rows if first_under[row] not in shared]),
            _also(shared),
            f"Sections: {', '.join(links)}." if links else "",
        ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def _sections(section: type[Section], prefix: str = "") -> Iterator[tuple[str, type[Section]]]:
    """Yield each section within this one, at any depth, after the path of its key."""
    for name, field in keys_of(section).items():
        if inner := section_of(field):
            yield prefix + name, inner
            yield from _sections(inner, f"{prefix}{name}.")


def _shared(rows: list[_Row], first_under: dict[_Row, str], heading: str) -> dict[str, list[str]]:
    """Return the keys that are left to earlier tables, by the headings of those tables."""
    keys = defaultdict(list)
    for row in rows:
        keys[first_under[row]].append(row.key)
    keys.pop(heading, None)
    return {origin: names for origin, names in keys.items() if len(names) >= _WORTH_A_LINK}


def _also(shared: dict[str, list[str]]) -> str:
    parts = [
        f"{_quoted(keys)} as in {_link(heading.split('`')[1], heading)}"
        for heading, keys in shared.items()
    ]
    return f"Shared keys: {'; '.join(parts)}." if parts else ""


def _table(rows: list[_Row]) -> str:
    """Return a table in which keys of the same value and meaning share a row."""
    alike = defaultdict(list)
    for row in rows:
        alike[row.value, row.meaning].append(row.key)
    lines = [f"| {_quoted(keys)} | {' | '.join(cells)} |" for cells, keys in alike.items()]
    return "\n".join(["| Key | Value | Meaning |", "|---|---|---|", *lines]) if lines else ""


def _link(name: str, heading: str) -> str:
    anchor = re.sub(r"[^\w ]", "", heading).lower().replace(" ", "-")
    return f"[`{name}`](#{anchor})"


def _quoted(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _value(field: FieldInfo, shape: dict[str, Any]) -> str:
    """Return what a key takes, with its default."""
    allowed, default = _allowed(shape), field.default
    if field.is_required():
        return f"{allowed}, required"
    if default is False or default in (None, [], {}, "") or isinstance(default, Section):
        return allowed
    return f"{allowed}; default `{inline(default)}`"


def _allowed(shape: dict[str, Any]) -> str:
    """Return in words what values a JSON Schema allows."""
    if "anyOf" in shape:
        options = [_allowed(option) for option in shape["anyOf"] if option.get("type") != "null"]
        return "table" if options == ["list", "table file"] else " or ".join(dict.fromkeys(options))
    if "$ref" in shape:
        return "table file" if shape["$ref"].endswith("TableFile") else "section"
    if "enum" in shape:
        return _options(shape["enum"], "kind")
    if "format" in shape:
        return str(shape["format"]).removeprefix(FORMAT_PREFIX)
    if "prefixItems" in shape:
        return "pair"
    if shape["type"] == "array":
        options = shape.get("items", {}).get("enum")
        return f"list of {_options(options, 'kinds')}" if options else "list"
    return _TYPES.get(shape["type"], str(shape["type"]))


def _options(options: list[str], kinds: str) -> str:
    """Return the words that a key allows, with `kinds` for those that the legend lists."""
    if not set(_KINDS) <= set(options):
        return _quoted(options)
    more = [option for option in options if option not in _KINDS]
    return f"{kinds}, or {_quoted(more)}" if more else kinds
