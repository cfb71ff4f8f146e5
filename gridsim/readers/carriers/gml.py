"""GML as it is really written: with repeated labels and undeclared parallel links."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.carriers.graphs import Attributes, RawEdge, RawGraph, RawNode, attributes_of
from gridsim.readers.layout import Unreadable
from gridsim.readers.status import is_status_name
from gridsim.readers.wording import quote

_TOKEN = re.compile(r'#[^\n]*|"[^"]*"?|[\[\]\n]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,8};")


@dataclass
class _Block:
    name: str
    place: Place
    values: list[tuple[str, str]] = field(default_factory=list)
    blocks: list["_Block"] = field(default_factory=list)

    def named(self, name: str) -> list["_Block"]:
        return [block for block in self.blocks if block.name.lower() == name]

    def attributes(self) -> Attributes:
        nested = Unreadable("a list stands where one value is needed")
        lists = [(block.name, nested) for block in self.blocks]
        inner = [pair for block in self.blocks for pair in block.values if is_status_name(pair[0])]
        return attributes_of([*self.values, *lists, *inner])

    def below(self) -> Iterator["_Block"]:
        for block in self.blocks:
            yield block
            yield from block.below()


def parse_gml(text: str, file: str) -> RawGraph:
    root = _parse(text, file)
    graphs = root.named("graph")
    if len(graphs) != 1:
        raise InputError.at(Place(file), f"GML needs one `graph [...]`, and this has {len(graphs)}")
    records = {id(block) for block in graphs[0].blocks}
    for block in root.below():
        if block.name.lower() in ("node", "edge") and id(block) not in records:
            message = (
                f"this `{block.name}` must stand directly in `graph [...]`; check the brackets"
            )
            raise InputError.at(block.place, message)
    directed = graphs[0].attributes().get("directed", "0").lower() not in ("0", "false")
    nodes = [_node(block) for block in graphs[0].named("node")]
    edges = [_edge(block, directed) for block in graphs[0].named("edge")]
    return RawGraph(nodes, edges, graphs[0].attributes().get("multigraph") in ("0", "false"))


def _node(block: _Block) -> RawNode:
    attributes = block.attributes()
    return RawNode(attributes.get("id", ""), attributes, block.place)


def _edge(block: _Block, directed: bool) -> RawEdge:
    attributes = block.attributes()
    source, target = attributes.get("source", ""), attributes.get("target", "")
    return RawEdge(source, target, directed, attributes, block.place)


def _parse(text: str, file: str) -> _Block:
    stack = [_Block("", Place(file))]
    tokens = _tokens(text, file)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        _, value = next(tokens, (line, "]"))
        if not _KEY.fullmatch(key) or value == "]":
            message = f"not valid GML: expected a key and its value at {quote(key)}"
            raise InputError.at(Place(file, line), message)
        if value != "[":
            stack[-1].values.append((key, _unquote(value)))
        elif len(stack) > limits.NESTING:
            message = f"nested deeper than the limit of {limits.NESTING}"
            raise InputError.at(Place(file, line), message)
        else:
            stack.append(_Block(key, Place(file, line)))
            stack[-2].blocks.append(stack[-1])
    if len(stack) > 1:
        raise InputError.at(stack[-1].place, "this [ is never closed; is the file cut short?")
    return stack[0]


def _tokens(text: str, file: str) -> Iterator[tuple[int, str]]:
    line = 1
    for match in _TOKEN.finditer(text.replace("\r\n", "\n").replace("\r", "\n")):
        token = match[0]
        if token[0] == '"' and token.count('"') == 1:
            raise InputError.at(Place(file, line), "this quotation mark is never closed")
        if token[0] not in "#\n":
            yield line, token
        line += token.count("\n")


def _unquote(token: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token.strip('"'))
