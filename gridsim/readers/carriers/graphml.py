"""GraphML, with entities refused and with the line of every node and edge."""

from gridsim.errors import InputError
from gridsim.readers.carriers.graphs import Attributes, RawEdge, RawGraph, RawNode, attributes_of
from gridsim.readers.status import is_status_name
from gridsim.readers.xmltext import Element, parse_xml

_REFUSED = {
    "graph": "nested graphs can't be read; use plain nodes and edges",
    "hyperedge": "hyperedges can't be read; use plain nodes and edges",
    "locator": "this links to another file, which is not read; put its content here",
    "include": "this links to another file, which is not read; put its content here",
}


class _Keys:
    """The declared attributes of nodes, or of edges."""

    def __init__(self, root: Element, kind: str) -> None:
        keys = [key for key in root.named("key") if key.get("for", "all") in (kind, "all")]
        self._names = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
        self._defaults = attributes_of(
            (self._names[key.get("id")], default.text)
            for key in keys
            for default in key.named("default")
        )

    def of(self, element: Element) -> Attributes:
        """Return an element's data over the defaults, and a status among its XML attributes."""
        data = [
            (self._names.get(each.get("key"), each.get("key")), each.text)
            for each in element.named("data")
        ]
        data += [pair for pair in element.attributes.items() if is_status_name(pair[0])]
        data += [("desc", each.text) for each in element.named("desc")]
        return self._defaults | attributes_of(data)


def parse_graphml(text: str, file: str) -> RawGraph:
    root = parse_xml(text, file)
    graphs = root.named("graph")
    if root.tag != "graphml" or len(graphs) != 1:
        raise InputError.at(root.place, "GraphML needs a <graphml> with exactly one <graph>")
    records = {id(element) for element in graphs[0].named("node", "edge")}
    for element in root.below("node", "edge", *_REFUSED):
        if element is not graphs[0] and id(element) not in records:
            misplaced = f"this <{element.tag}> must stand directly in the <graph>"
            raise InputError.at(element.place, _REFUSED.get(element.tag, misplaced))
    node_keys, edge_keys = _Keys(root, "node"), _Keys(root, "edge")
    directed = graphs[0].get("edgedefault").lower() == "directed"
    return RawGraph(
        [_node(element, node_keys) for element in graphs[0].named("node")],
        [_edge(element, edge_keys, directed) for element in graphs[0].named("edge")],
    )


def _node(element: Element, keys: _Keys) -> RawNode:
    label = next(element.below("NodeLabel"), None)  # where yEd keeps it
    drawn = attributes_of([("label", label.text)] if label else [])
    return RawNode(element.get("id"), drawn | keys.of(element), element.place)


def _edge(element: Element, keys: _Keys, default: bool) -> RawEdge:
    directed = element.get("directed", str(default)).lower() in ("true", "1")
    labels = " ".join(label.text for label in element.below("EdgeLabel"))  # as yEd keeps them
    attributes = attributes_of([("id", element.get("id")), ("label", labels)]) | keys.of(element)
    source, target = element.get("source"), element.get("target")
    return RawEdge(source, target, directed, attributes, element.place)
