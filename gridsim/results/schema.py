"""The JSON Schemas of `result.json` and `study.json`, made from their types."""

import ast
import inspect
from collections.abc import Iterator
from dataclasses import is_dataclass
from itertools import pairwise
from typing import Any

from gridsim.model.kinds import KINDS
from gridsim.results.result import AnyResult
from gridsim.results.study import StudySummary

_TEXT = {"type": "string"}
_WITH_ID = [kind for kind in KINDS if kind != "access_link"]
_COMPONENT = {
    "description": "Something that can be bought or can fail.",
    "type": "object",
    "anyOf": [
        {
            "properties": {"kind": {"const": "access_link"}, "site": _TEXT, "node": _TEXT},
            "required": ["kind", "site", "node"],
        },
        {
            "properties": {"kind": {"enum": _WITH_ID}, "id": _TEXT},
            "required": ["kind", "id"],
        },
    ],
}


def result_schema(of_study: bool = False) -> dict[str, Any]:
    """Return the JSON Schema of a result or a study. It allows the keys of later releases."""
    from pydantic import TypeAdapter
    from pydantic.json_schema import GenerateJsonSchema

    class Described(GenerateJsonSchema):
        def dataclass_schema(self, schema: Any) -> dict[str, Any]:
            shape = super().dataclass_schema(schema)
            for name, meaning in _meanings(schema["cls"]):
                shape["properties"][name]["description"] = meaning
            return shape

    # In a list, so that the root is among the definitions too.
    root: Any = list[StudySummary] if of_study else list[AnyResult]
    schema = TypeAdapter(root).json_schema(schema_generator=Described)
    shapes = schema["$defs"]
    for name, shape in shapes.items():
        _follow_marks(shape)
        if name.startswith("Metrics"):  # each release may measure more
            del shape["required"]
    if "Component" in shapes:
        shapes["Component"] = _COMPONENT
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"gridsim's {'study' if of_study else 'result'}.json",
        **schema["items"],
        "$defs": shapes,
    }


def _meanings(kind: type) -> Iterator[tuple[str, str]]:
    """Yield each field's name and docstring. pydantic would miss those of inherited fields."""
    for base in filter(is_dataclass, reversed(kind.__mro__)):
        declared: Any = ast.parse(inspect.getsource(base)).body[0]
        for pair in pairwise(declared.body):
            match pair:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(meaning))):
                    yield name, meaning


def _follow_marks(shape: dict[str, Any]) -> None:
    """Apply the marks ADDED and INLINE to a type's schema, and drop its titles and defaults."""
    shape.pop("title", None)
    for name, inner in list(shape.get("properties", {}).items()):
        inner.pop("title", None)
        inner.pop("default", None)
        if inner.get("additionalProperties") is True:  # only some versions of pydantic say so
            del inner["additionalProperties"]
        if inner.pop("added", False) and name in shape["required"]:
            shape["required"].remove(name)
        if inner.pop("inline", False):
            shape["required"].remove(name)
            shape.setdefault("allOf", []).append(shape["properties"].pop(name))
