"""XML as a tree of elements that know their lines. Entities are refused, so it reads no file."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.text import composed

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)""", re.I)


@dataclass(slots=True)
class Element:
    tag: str  # without its namespace
    attributes: dict[str, str]
    place: Place
    content: list["Element | str"] = field(default_factory=list)

    @property
    def children(self) -> list["Element"]:
        return [part for part in self.content if isinstance(part, Element)]

    @property
    def text(self) -> str:
        """Its own text, without that of its children."""
        return "".join(part for part in self.content if isinstance(part, str))

    def get(self, name: str, default: str = "") -> str:
        return composed(self.attributes.get(name, default).strip())

    def named(self, *tags: str) -> list["Element"]:
        """Return the children with one of these tags."""
        return [child for child in self.children if child.tag in tags]

    def below(self, *tags: str) -> Iterator["Element"]:
        """Yield the elements with one of these tags, at any depth."""
        for child in self.children:
            if child.tag in tags:
                yield child
            yield from child.below(*tags)

    def markup(self) -> str:
        """Return its content with the tags of its children, as in a description in HTML."""
        return "".join(
            part if isinstance(part, str) else f"<{part.tag}>{part.markup()}</{part.tag}>"
            for part in self.content
        )


def declared_encoding(data: bytes) -> str | None:
    """Return the encoding that an XML declaration names, unless that is one of Unicode's."""
    declared = _DECLARED.match(data)
    return declared[1].decode() if declared else None


def parse_xml(text: str, file: str, invalid: str = "not valid XML") -> Element:
    """Return the root element. The message of a syntax error starts with `invalid`."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [Element("", {}, Place(file))]
    body = text.lstrip()
    blank_lines = text[: len(text) - len(body)].count("\n")

    def here() -> Place:
        return Place(file, parser.CurrentLineNumber + blank_lines)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > limits.NESTING:
            raise InputError.at(here(), f"nested deeper than the limit of {limits.NESTING}")
        element = Element(tag.rpartition(":")[2], attributes, here())
        stack[-1].content.append(element)
        stack.append(element)

    def refuse(*_: object) -> None:
        raise InputError.at(here(), "XML entities are not allowed")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: stack.pop()
    parser.CharacterDataHandler = lambda data: stack[-1].content.append(data)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        place = Place(file, error.lineno + blank_lines)
        raise InputError.at(place, f"{invalid}: {expat.ErrorString(error.code)}") from None
    return stack[0].children[0]
