"""The kinds of value that scenario and study files hold."""

import operator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetJsonSchemaHandler,
    PlainSerializer,
    PlainValidator,
    WithJsonSchema,
)

from gridsim import limits
from gridsim.scenario.times import (
    Endurance,
    Span,
    parse_date,
    parse_endurance,
    parse_moment,
    parse_positive_span,
    parse_span,
)

T = TypeVar("T")

FORMAT_PREFIX = "gridsim-"  # JSON Schema gives `date`, `time` and `duration` meanings of its own
_BOUNDS = {  # in JSON Schema's words, and in a message's
    "ge": ("minimum", "at least"),
    "gt": ("exclusiveMinimum", "more than"),
    "le": ("maximum", "at most"),
}


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def key(description: str, default: Any = ..., alias: str | None = None, **bounds: Any) -> Any:
    """Declare a key of a section. Its description goes into the JSON Schema and the reference."""
    # pydantic lets the bound of a type such as Count override the key's, so we check those.
    own = {name: bounds.pop(name) for name in _BOUNDS if name in bounds}
    shown = partial(_show_bounds, own)
    field = Field(default, description=description, alias=alias, json_schema_extra=shown, **bounds)
    field.metadata += [_bounded(name, bound) for name, bound in own.items()]
    return field


def _show_bounds(own: dict[str, float], shape: dict[str, Any]) -> None:
    """Write a key's bounds into its JSON Schema, under the names that editors know."""
    of_type = {name: shape.pop(name) for name in _BOUNDS if name in shape}
    shape |= {_BOUNDS[name][0]: bound for name, bound in (of_type | own).items()}


def _bounded(relation: str, bound: float) -> AfterValidator:
    def check(value: Any) -> Any:
        if value is not None and not getattr(operator, relation)(value, bound):
            raise ValueError(f"expected {_BOUNDS[relation][1]} {bound:,}")
        return value

    return AfterValidator(check)


@dataclass(frozen=True)
class Cell:
    """What a table's column holds, if not text."""

    kind: str


class OrTable:
    """Marks a list that may be `{file: name.csv}`."""

    def __get_pydantic_json_schema__(self, schema: Any, handler: GetJsonSchemaHandler) -> Any:
        return {"anyOf": [handler(schema), {"title": "table file"}]}


def _whole(text: Any) -> Any:
    """Return text such as `1e6` or `010` as a whole number, and anything else unchanged."""
    try:
        number = Decimal(text)
        return int(number) if number.adjusted() < 40 and number == int(number) else text
    except (InvalidOperation, TypeError, ValueError, OverflowError):
        return text


def _share(text: Any) -> Any:
    """Return `25%` as `0.25`, and anything that is no percentage unchanged."""
    if isinstance(text, str) and text.endswith("%"):
        try:
            return str(Decimal(text[:-1]) / 100)
        except ArithmeticError:
            return text
    return text


def _pair(value: Any) -> Any:
    """Return a single value as a range from itself to itself."""
    return [value, value] if isinstance(value, str) else value


def _shown_as(name: str, *types: str) -> WithJsonSchema:
    """Return the marker that gives a type its name and its JSON types in the JSON Schema."""
    json_type = list(types) if len(types) > 1 else types[0]
    return WithJsonSchema({"format": FORMAT_PREFIX + name, "type": json_type})


_NUMBER, _TIME, _AS_TEXT = Cell("number"), Cell("time"), PlainSerializer(str)

Table = Annotated[list[T], OrTable()]
Id = Annotated[str, Field(min_length=1), _shown_as("id", "string", "number", "boolean")]
Money = Annotated[Decimal, Field(ge=0, le=10**15), _NUMBER, _shown_as("amount", "number")]
Number = Annotated[float, Field(ge=0, le=1e15), _NUMBER]
Positive = Annotated[float, Field(ge=1e-9, le=1e15), _NUMBER]
Whole = Annotated[int, Field(ge=0), BeforeValidator(_whole), _NUMBER]
Count = Annotated[int, Field(ge=1, le=10**15), BeforeValidator(_whole), _NUMBER]
Priority = Annotated[int, BeforeValidator(_whole), _NUMBER]
Redundancy = Annotated[int, Field(ge=0, le=limits.REDUNDANCY), BeforeValidator(_whole), _NUMBER]
Longitude = Annotated[float, Field(ge=-180, le=180), _NUMBER]
Latitude = Annotated[float, Field(ge=-90, le=90), _NUMBER]
Share = Annotated[
    float,
    Field(ge=0, le=1),
    BeforeValidator(_share),
    _NUMBER,
    _shown_as("share", "number", "string"),
]
Rate = Annotated[
    float, Field(gt=-1, le=1), BeforeValidator(_share), _shown_as("rate", "number", "string")
]
ShareRange = Annotated[
    tuple[Share, Share],
    BeforeValidator(_pair),
    _shown_as("share, or [least, most]", "number", "string", "array"),
]
Duration = Annotated[
    Span, PlainValidator(parse_span), _AS_TEXT, _TIME, _shown_as("duration", "string")
]
Period = Annotated[
    Span, PlainValidator(parse_positive_span), _AS_TEXT, _TIME, _shown_as("duration", "string")
]
Battery = Annotated[
    Endurance,
    PlainValidator(parse_endurance),
    _AS_TEXT,
    _TIME,
    _shown_as("duration, or unlimited", "string"),
]
Moment = Annotated[
    Span | date, PlainValidator(parse_moment), _AS_TEXT, _TIME, _shown_as("time", "string")
]
Date = Annotated[date, PlainValidator(parse_date), _AS_TEXT, _shown_as("date", "string")]
