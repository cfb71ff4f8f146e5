"""Holds a document against its schema, and says in plain words what does not fit."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic.fields import FieldInfo

from gridsim.errors import suggestion
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.tree import Checker, Key
from gridsim.version import FORMAT

S = TypeVar("S", bound=Section)

_EXPECTED = {
    "dict_type": "keys with values",
    "list_type": "a list",
    "tuple_type": "a list of two",
    "string_type": "a single value",
    "string_too_short": "a name",
    "finite_number": "a finite number",
    "too_short": "at least {min_length} in the list",
    "too_long": "at most {max_length} in the list",
    "greater_than": "more than {gt:,g}",
    "greater_than_equal": "at least {ge:,g}",
    "less_than_equal": "at most {le:,g}",
    "literal_error": "{expected}",
    "bool": "true or false",
    "int": "a whole number",
    "float": "a number, with no thousands separator",
    "decimal": "a number, with no thousands separator",
}


def keys_of(section: type[Section]) -> dict[str, FieldInfo]:
    """Return a section's fields by the names that a file uses for them."""
    return {field.alias or name: field for name, field in section.model_fields.items()}


def parts_of(field: FieldInfo) -> Iterator[Any]:
    """Yield every type and marker that a key's annotation is made of, outermost first."""
    waiting = [*field.metadata, field.annotation]
    for part in waiting:
        yield part
        waiting += get_args(part)


def section_of(field: FieldInfo) -> type[Section] | None:
    """Return the section that a key holds, alone or in a list, or None if it holds none."""
    return next((p for p in parts_of(field) if type(p) is type(Section)), None)


def check_format(checker: Checker) -> None:
    """Stop with a single error if the document states a format that this release can't read."""
    stated = str(checker.root.get("format", FORMAT))
    if stated.isdecimal() and stated.lstrip("0") != str(FORMAT):
        checker.fail(f"this release reads format {FORMAT}, got {stated[:20]}", "format")
        checker.check()


def validate(section: type[S], value: Any, checker: Checker, *at: Key) -> S | None:
    """Return the value as this section, or None after recording what does not fit."""
    try:
        return section.model_validate(value)
    except ValidationError as invalid:
        for error in invalid.errors(include_url=False):
            checker.fail(_message(error, section), *at, *error["loc"])
    return None


def _message(error: Mapping[str, Any], root: type[Section]) -> str:
    """Return one of pydantic's errors in plain words."""
    kind, context, value = error["type"], error.get("ctx", {}), error["input"]
    if kind == "extra_forbidden":
        allowed = list(_keys_beside(root, error["loc"]))
        hint = suggestion(error["loc"][-1], allowed) or f"; expected one of {', '.join(allowed)}"
        return f"unknown key{hint}"
    if kind == "missing":
        field = _keys_beside(root, error["loc"]).get(error["loc"][-1])
        about = (field.description if field else None) or "A second value."
        return f"missing; expected {about[0].lower()}{about[1:-1]}"
    got = f"got {_shown(value)}"
    if kind == "model_type":
        return f"expected the keys {', '.join(_keys_beside(root, (*error['loc'], '')))}, {got}"
    if kind == "value_error":
        return f"{context['error']}, {got}"
    if kind == "list_type" and isinstance(value, str) and value:
        return f"expected a list, {got}; put it in square brackets"
    pattern = _EXPECTED.get(kind) or _EXPECTED.get(kind.split("_")[0])
    if pattern is None:
        return f"{error['msg']}, {got}"
    options = context["expected"].split("'")[1::2] if kind == "literal_error" else []
    return f"expected {pattern.format(**context)}, {got}{suggestion(value, options)}"


def _keys_beside(root: type[Section], location: tuple[Key, ...]) -> dict[str, FieldInfo]:
    """Return the keys of the section in which the last key of `location` stands."""
    keys = keys_of(root)
    for step in location[:-1]:
        if step in keys and (inner := section_of(keys[str(step)])):
            keys = keys_of(inner)
    return keys


def _shown(value: Any) -> str:
    if value in (None, ""):
        return "nothing"
    if isinstance(value, dict | list):
        return "keys with values" if isinstance(value, dict) else f"a list of {len(value)}"
    return repr(str(value)[:60])
