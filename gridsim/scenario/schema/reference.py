"""The JSON Schema for editors and the reference for readers, both made from the schema."""

import inspect
import json
from collections.abc import Iterator
from typing import Any

from pydantic.fields import FieldInfo

from gridsim.scenario.schema.fields import FORMAT_PREFIX, Section
from gridsim.scenario.schema.network import TableFile
from gridsim.scenario.schema.validation import keys_of, section_of
from gridsim.scenario.yaml_writing import inline

_TYPES = {
    "integer": "whole number",
    "boolean": "true or false",
    "string": "text",
    "object": "mapping",
}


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


def reference(root: type[Section], title: str) -> str:
    """Return the reference as Markdown: a table of keys for each section, outermost first."""
    definitions = json_schema(root)
    definitions = definitions["$defs"] | {root.__name__: definitions}
    sections: dict[type[Section], list[str]] = {}
    for path, section in _sections(root, ""):
        sections.setdefault(section, []).append(f"`{path}`" if path else title)
    pages = []
    for section, paths in sections.items():
        shapes = definitions[section.__name__]["properties"]
        rows = [_row(name, field, shapes[name]) for name, field in keys_of(section).items()]
        about = (
            [inspect.cleandoc(section.__doc__), ""]
            if section.__doc__ and section is not root
            else []
        )
        table = ["| Key | Value | Default | Meaning |", "|---|---|---|---|", *rows]
        pages.append("\n".join([f"## {', '.join(paths)}", "", *about, *table]))
    return "\n\n".join(pages) + "\n"


def _sections(section: type[Section], path: str) -> Iterator[tuple[str, type[Section]]]:
    yield path, section
    for name, field in keys_of(section).items():
        if inner := section_of(field):
            yield from _sections(inner, f"{path}.{name}".lstrip("."))


def _row(name: str, field: FieldInfo, shape: dict[str, Any]) -> str:
    return f"| `{name}` | {_kind(shape)} | {_default(field)} | {field.description} |"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    if field.default in (None, [], {}, "") or isinstance(field.default, Section):
        return ""
    return f"`{inline(field.default)}`"


def _kind(shape: dict[str, Any]) -> str:
    """Return in words what kind of value a JSON Schema allows."""
    if "anyOf" in shape:
        options = [_kind(option) for option in shape["anyOf"] if option.get("type") != "null"]
        return " or ".join(dict.fromkeys(options))
    if "$ref" in shape:
        return "table file" if shape["$ref"].endswith("TableFile") else "section"
    if "enum" in shape:
        return ", ".join(f"`{option}`" for option in shape["enum"])
    if "format" in shape:
        return str(shape["format"]).removeprefix(FORMAT_PREFIX)
    if shape["type"] == "array":
        items = _kind(shape["items"]) if shape.get("items") else ""
        if "prefixItems" in shape:
            return "pair"
        return f"list of {items}" if "`" in items else "list"
    return _TYPES.get(shape["type"], str(shape["type"]))
