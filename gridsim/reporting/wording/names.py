"""What people call the places and components of a network."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping

from gridsim.model.components import Component
from gridsim.model.kinds import KINDS, kind_name
from gridsim.model.network import Network
from gridsim.reporting.formatting import listed, plural, position


class Naming:
    """A name stands in place of its id, and beside it where two things have the same name."""

    def __init__(self, network: Network) -> None:
        self._network, places = network, network.names.places
        housed = {bus: name for bus, name in places.items() if network.houses_node(bus)}
        self._places = _told_apart(places, [*network.sites, *network.centers])
        self._nodes = _told_apart({**housed, **network.names.nodes}, network.nodes)

    def place(self, place: str) -> str:
        """Return the name of a site, a control center or a bus."""
        return self._places.get(place, place)

    def node(self, node: str) -> str:
        return self._nodes.get(node, node)

    def group(self, group: str) -> str:
        own = self._network.group_of.get(group) == group
        return self.place(group) if own else group

    def part(self, part: Component) -> str:
        kind, network = part.kind, self._network
        if kind == "access_link":
            return self._access_link(part)
        if kind == "shared_risk" and part.id in network.hazards:
            return f"hazard area {part.id}"
        if kind == "shared_risk" and (duct := network.ducts.get(part.id)):
            return f"duct at {position(*duct.place)} ({part.id})"
        if kind == "carrier_link" and network.links:
            link = network.links[part.id]
            name = _between(part.id, (link.a, link.b), self._nodes)
        elif kind == "power_line" and network.grid:
            name = _between(part.id, network.grid.lines[part.id], self._places)
        elif KINDS[kind].lies_at == "node":
            name = self.node(part.id)
        else:
            name = part.id if kind == "shared_risk" else self.place(part.id)
        return f"{kind_name(kind)} {name}"

    def parts(self, parts: Iterable[Component]) -> str:
        return " + ".join(map(self.part, parts))

    def counted(self, parts: Collection[Component], most: int | None) -> str:
        """Return the parts by name, or counted by kind if they are more than `most`."""
        if most is None or len(parts) <= most:
            return self.parts(parts)
        kinds = Counter(kind_name(part.kind) for part in parts)
        return listed([plural(count, kind) for kind, count in kinds.items()])

    def _access_link(self, link: Component) -> str:
        site, node = self.place(link.id), self.node(link.node)
        if link.id == link.node and self._network.houses_node(link.node):
            return f"link from PMU {site} to the fiber in its own substation"
        offer = self._network.offers.get(link.id, {}).get(link.node)
        access = f" ({offer.access})" if offer and offer.access else ""
        far_end = f"carrier node {node}" if site == node else node
        return f"access link {site} to {far_end}{access}"


def _told_apart(names: Mapping[str, str], ids: Iterable[str]) -> dict[str, str]:
    uses = Counter([*names.values(), *(key for key in ids if key not in names)] if names else ())
    return {key: name if uses[name] == 1 else f"{name} ({key})" for key, name in names.items()}


def _between(link: str, ends: Iterable[str], names: Mapping[str, str]) -> str:
    """Return a link by the names of its ends, with its id if that says more."""
    a, b = ends
    if a not in names and b not in names:
        return link
    words = f"{names.get(a, a)} to {names.get(b, b)}"
    return words if link == f"{a}-{b}" else f"{words} ({link})"
