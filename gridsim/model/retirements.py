"""Retirements: components that are gone for good from a known day. Times are in days."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from gridsim.model.components import Component, gateway
from gridsim.model.network import Network


@dataclass(frozen=True, slots=True)
class Retirement:
    name: str
    time: float
    notice_time: float  # when the utility hears of it; never before day 0
    components: tuple[Component, ...]
    announced: bool = False  # in an earlier run, which asked for the new routes


def gone_with(network: Network, components: Iterable[Component]) -> frozenset[Component]:
    """Return these components, with what they take down and all that needs them."""
    gone = set(network.all_taken_down_by(components))
    for node in [part.id for part in gone if part.kind == "carrier_node"]:
        gone.update(link for _, link in network.neighbors.get(node, ()))
        gone.update([gateway(node), Component("node_battery", node)])
    links = network.offered(network.offers) if gone else ()
    return frozenset(gone.union(k for k in links if not gone.isdisjoint(network.chain_of(k))))


def without(network: Network, retirements: Iterable[Retirement]) -> Network:
    """Return the network that is left after these retirements."""
    named = [part for each in retirements for part in each.components]
    gone = gone_with(network, named) if named else frozenset()
    return network if gone <= network.retired else replace(network, retired=network.retired | gone)


def due_by(retirements: Iterable[Retirement], day: float) -> Iterator[Retirement]:
    return (each for each in retirements if each.time <= day)


def announced_by(retirements: Iterable[Retirement], day: float) -> Iterator[Retirement]:
    return (each for each in retirements if each.notice_time <= day)
