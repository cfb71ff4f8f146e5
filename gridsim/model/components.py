"""The things that can be bought, and the things that can fail."""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from gridsim.model.kinds import SALES, Kind, kind_name


class Component(NamedTuple):
    """A thing that can be bought or can fail. Only an access link has a `node`, and its `id` is
    that of its site or control center."""

    kind: Kind
    id: str
    node: str = ""

    def __str__(self) -> str:
        name = f"{self.id} to {self.node}" if self.node else self.id
        return f"{kind_name(self.kind)} {name}"

    def spelled(self) -> str:
        """Return it as the command line takes it, such as `gateway:N1`."""
        return ":".join(part for part in self if part)

    def to_dict(self) -> dict[str, str]:
        if self.kind == "access_link":
            return {"kind": self.kind, "site": self.id, "node": self.node}
        return {"kind": self.kind, "id": self.id}


_cached = lru_cache(maxsize=1 << 15)  # looking one up takes a fifth of the time of making it


@_cached
def carrier_node(node: str) -> Component:
    return Component("carrier_node", node)


@_cached
def carrier_link(link: str) -> Component:
    return Component("carrier_link", link)


@_cached
def gateway(node: str) -> Component:
    return Component("gateway", node)


def access_link(site: str, node: str) -> Component:
    return Component("access_link", site, node)


@_cached
def pmu(site: str) -> Component:
    return Component("pmu", site)


def control_center(center: str) -> Component:
    return Component("control_center", center)


def shared_risk(risk: str) -> Component:
    return Component("shared_risk", risk)


def power_line(branch: str) -> Component:
    return Component("power_line", branch)


def substation(bus: str) -> Component:
    return Component("substation", bus)


def in_buying_order(items: Iterable[Component]) -> tuple[Component, ...]:
    """Return PMUs first, then gateways, then the links between them."""
    return tuple(sorted(items, key=lambda item: (SALES[item.kind].turn, item)))
