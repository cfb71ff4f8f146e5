"""The network as a directed graph, from the PMUs to the control centers.

The planner's searches and the availability bounds all walk these arcs. The proofs do not: each
models a path by itself, so that a mistake here shows as a disagreement.

A path runs SOURCE, gateway, carrier nodes, SINK. An ideal carrier joins its nodes at the HUB.
"""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from gridsim.model.components import Component, carrier_node, control_center, gateway, pmu
from gridsim.model.network import Network


class Vertex(NamedTuple):
    stage: Literal["source", "gateway", "node", "hub", "sink"]
    node: str = ""


SOURCE, HUB, SINK = Vertex("source"), Vertex("hub"), Vertex("sink")


class Arc(NamedTuple):
    tail: Vertex
    head: Vertex
    parts: tuple[Component, ...]  # all must be there and up; each adds its delay
    link: Component | None = None  # the access link or carrier link among them


def entry(link: Component) -> Arc:
    """Return the arc from a site's PMU, over this access link, into a gateway."""
    parts = gateway(link.node), link, pmu(link.id)
    return Arc(SOURCE, Vertex("gateway", link.node), parts, link)


def into_node(node: str) -> Arc:
    """Return the arc from a PMU's gateway into its carrier node."""
    return Arc(Vertex("gateway", node), Vertex("node", node), (carrier_node(node),))


def across(network: Network, node: str) -> Iterator[Arc]:
    """Yield the arcs from a node onward across the carrier, links for sale included."""
    here = Vertex("node", node)
    if network.ideal:
        yield Arc(here, HUB, ())
    for far, link in network.neighbors.get(node, ()):
        yield Arc(here, Vertex("node", far), (link, carrier_node(far)), link)


def from_hub(node: str) -> Arc:
    """Return the arc by which a path across an ideal carrier arrives at a node."""
    return Arc(HUB, Vertex("node", node), (carrier_node(node),))


def exits(link: Component) -> tuple[Arc, Arc]:
    """Return the two arcs into a control center over this access link: from the carrier, and from
    a PMU's gateway at the same node. That gateway then serves both ends, and counts once."""
    node = link.node
    leaving = (link, control_center(link.id))
    return (
        Arc(Vertex("node", node), SINK, (gateway(node), *leaving), link),
        Arc(Vertex("gateway", node), SINK, (*leaving, carrier_node(node)), link),
    )


def beyond_the_sites(network: Network) -> Iterator[Arc]:
    """Yield every arc, standing or for sale, but the entries from the sites."""
    for node in network.nodes:
        yield into_node(node)
        yield from across(network, node)
        if network.ideal:
            yield from_hub(node)
    for link in network.offered(network.centers):
        yield from exits(link)
