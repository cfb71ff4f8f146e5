"""The second proof: r+1 disjoint paths, or a cut of at most r components (Menger's theorem).

This shares no code with injection or with the planner, on purpose. It reads the model's plain
data and finds a maximum flow through a graph with an arc for each component.
"""

from collections.abc import Container, Hashable, Iterable, Iterator, Set
from functools import lru_cache
from heapq import heappop, heappush

from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.verification.paths.certificate import Certificate, Path

UNLIMITED = 1 << 30
PULL = 4  # of the control centers on a search; with more it is quicker, and its paths longer
SOURCE, SINK, HUB = range(3)


class PathFinder:
    def __init__(self, network: Network, scope: Container[Kind]) -> None:
        self._network = network
        self._carrier = _Flow(scope)
        self._counts: dict[Hashable, int] = {}
        if network.links is not None:
            for node in network.nodes:
                self._carrier.through(Component("carrier_node", node))
            for name, link in network.links.items():
                if link.cost is None and Component("carrier_link", name) not in network.retired:
                    self._add_link(self._carrier, Component("carrier_link", name))
            exits = (link.node for link in network.offered(network.centers))
            self._carrier.aim_at(Component("carrier_node", node) for node in exits)

    def certify(
        self, demand: Demand, built: Container[Component], earlier: Certificate | None = None
    ) -> Certificate:
        """Return as many disjoint paths as the demand needs, or all there are and a smallest
        cut. `earlier` are disjoint paths for the same demand with nothing held down."""
        if earlier and (spared := self.spared(earlier, demand, built)):
            return spared
        flow = self._flow(demand, built)
        paths = demand.paths
        found = flow.push(paths)
        cut = None if found == paths else tuple(sorted(flow.cut()))
        return Certificate(tuple(map(self._path, flow.walks(found))), cut)

    def spared(
        self, earlier: Certificate, demand: Demand, built: Container[Component]
    ) -> Certificate | None:
        """Return enough of the earlier paths that run through nothing held down, or None."""
        held = demand.held_down(built)
        if not held.isdisjoint(demand.grid_parts(self._network)):  # a path names no power line
            return None
        paths = tuple(path for path in earlier.paths if held.isdisjoint(_parts_of(path)))
        return Certificate(paths[: demand.paths], None) if len(paths) >= demand.paths else None

    def count(self, demand: Demand, built: Container[Component]) -> int:
        """Return how many disjoint paths the demand has, up to those it needs. Neighboring sites
        mostly reach the same nodes, so the answer is cached by those nodes."""
        network = self._network

        def nodes(ends: Iterable[str]) -> tuple[tuple[str, ...], ...]:
            each = (sorted(link.node for link in network.working_links(end, built)) for end in ends)
            return tuple(sorted(map(tuple, filter(None, each))))

        if demand.condition or demand.lines_may_fail(network):  # no other demand shares these
            return self._flow(demand, built).push(demand.paths)
        bought = tuple(link for link in network.links_for_sale if link in built)
        entries = nodes(demand.sites)
        most = demand.paths
        if "access_link" in self._carrier.scope:
            most = min(most, sum(map(len, entries)))
        key = entries, nodes(network.centers), bought, most
        if key not in self._counts:
            self._counts[key] = self._flow(demand, built).push(most)
        return self._counts[key]

    def _flow(self, demand: Demand, built: Container[Component]) -> "_Flow":
        """Return the demand's flow graph, with nothing sent yet."""
        network = self._network
        held = demand.held_down(built)
        flow = self._carrier_as_it_stands(built, held)
        for site, line in demand.sources(network):
            pmu = Component("pmu", site)
            if pmu in built:
                new = pmu not in flow.own
                into, out = flow.through(pmu)
                if line:
                    outer, inner = flow.through(Component("substation", site))
                    flow.join(inner, into)
                flow.join(SOURCE, outer if line else into, line)
                if new:
                    for link, (vertex, _) in self._access(flow, site, built, held):
                        flow.join(out, vertex, link)
        for center in network.centers:
            into, out = flow.through(Component("control_center", center))
            flow.join(out, SINK)
            for link, (_, vertex) in self._access(flow, center, built, held):
                flow.join(vertex, into, link)
        return flow

    def _carrier_as_it_stands(self, built: Container[Component], held: Set[Component]) -> "_Flow":
        """Return the carrier with the links that were bought, and without what is held down."""
        flow = _Flow(self._carrier.scope, self._carrier)
        links = self._network.links or {}
        for link in self._network.links_for_sale:
            if link in built and link not in self._network.retired:
                self._add_link(flow, link)
        for part in held:
            if part.kind == "carrier_node":
                flow.close(part)
            elif part.kind == "carrier_link" and links:
                for end in (links[part.id].a, links[part.id].b):
                    flow.close(Component("carrier_node", end), only=part)
        return flow

    def _add_link(self, flow: "_Flow", part: Component) -> None:
        link = (self._network.links or {})[part.id]
        a, b = (flow.through(Component("carrier_node", end)) for end in (link.a, link.b))
        arc = flow.join(a[1], b[0], part)
        if "carrier_node" in flow.scope:  # the nodes keep two paths from using it both ways
            flow.join(b[1], a[0], part)
        else:
            flow.room[arc + 1] = flow.room[arc]

    def _access(
        self, flow: "_Flow", end: str, built: Container[Component], held: Set[Component]
    ) -> Iterator[tuple[Component, tuple[int, int]]]:
        """Yield each working link of a site or center, with the vertices by which a path enters and
        leaves the carrier there. Add its gateway to the flow if that is new."""
        for name in self._network.offers.get(end, ()):
            link = Component("access_link", end, name)
            if link not in built or link in self._network.retired:
                continue
            gateway = Component("gateway", name)
            if gateway not in built:
                continue
            if held and not held.isdisjoint(self._network.chain_of(link)):
                continue
            if gateway not in flow.own:
                node = flow.through(Component("carrier_node", name))
                if self._network.links is None:
                    flow.join(node[1], HUB)
                    flow.join(HUB, node[0])
                if "carrier_node" in flow.scope:  # a gateway needs its node, which stands for both
                    flow.own[gateway] = node
                else:
                    box = flow.through(gateway)
                    flow.join(box[1], node[0])
                    flow.join(node[1], box[0])
            yield link, flow.own[gateway]

    def _path(self, parts: list[Component]) -> Path:
        network = self._network
        carrier = self._network.links or {}
        first, last = (part for part in parts if part.kind == "access_link")
        links = tuple(part.id for part in parts if part.kind == "carrier_link")
        nodes = [first.node]
        spans = [network.length_km(first)]
        for link in map(carrier.__getitem__, links):
            nodes.append(link.b if link.a == nodes[-1] else link.a)
            spans.append(link.length_km)
        spans.append(network.length_km(last))
        if nodes[-1] != last.node:  # across an ideal carrier
            nodes.append(last.node)
            spans.append(None)
        length = None if None in spans else round(sum(span or 0 for span in spans), 1)
        return Path(first.id, tuple(nodes), links, last.id, length)


@lru_cache(maxsize=1 << 13)  # every condition asks about the same paths
def _parts_of(path: Path) -> frozenset[Component]:
    return frozenset(path.components())


class _Flow:
    """Augmenting paths. Arcs come in pairs, so that `arc ^ 1` is the way back. A flow begins as
    a copy of its `base`, the carrier."""

    def __init__(self, scope: Container[Kind], base: "_Flow | None" = None) -> None:
        self.scope = scope
        self.own: dict[Component, tuple[int, int]] = {}
        self.room: list[int] = base.room.copy() if base else []
        self._shared = base.own if base else {}
        self._head: list[int] = base._head.copy() if base else []
        self._parts: list[Component | None] = base._parts.copy() if base else []  # by pair
        self._leaving: list[tuple[int, ...]] = base._leaving.copy() if base else [(), (), ()]
        self._estimate: list[int] = base._estimate.copy() if base else [0, 0, 0]
        self._sent: dict[int, int] = {}
        self._near: dict[int, int] = {}  # what the source reached once no more could be pushed

    def join(self, tail: int, head: int, part: Component | None = None) -> int:
        """Add an arc and return its number. It has room for one path if its part may fail."""
        arc = len(self._head)
        self._head += (head, tail)
        self.room += (1 if part and part.kind in self.scope else UNLIMITED, 0)
        self._parts.append(part)
        self._leaving[tail] += (arc,)
        self._leaving[head] += (arc + 1,)
        return arc

    def through(self, part: Component) -> tuple[int, int]:
        """Return the vertices by which paths enter and leave a component, adding them if they are
        new. They are the same vertex if it can't fail."""
        if ends := self._shared.get(part) or self.own.get(part):
            return ends
        into = len(self._leaving)
        out = into + 1 if part.kind in self.scope else into
        self._leaving += [()] * (out - into + 1)
        self._estimate += [0] * (out - into + 1)
        if out != into:
            self.join(into, out, part)
        return self.own.setdefault(part, (into, out))

    def close(self, at: Component, only: Component | None = None) -> None:
        """Take away the room of all arcs at a component, or `only` of those of one link there."""
        for vertex in self._shared.get(at) or self.own.get(at) or ():
            for arc in self._leaving[vertex]:
                if only is None or self._parts[arc >> 1] == only:
                    self.room[arc] = self.room[arc ^ 1] = 0

    def aim_at(self, goals: Iterable[Component]) -> None:
        """Note how many steps each vertex is from the goals, so that searches head for them."""
        steps = {self.through(goal)[1]: 0 for goal in goals}
        queue = list(steps)
        for here in queue:
            self._estimate[here] = steps[here] * PULL
            for arc in self._leaving[here]:
                if self.room[arc ^ 1] and (there := self._head[arc]) not in steps:
                    steps[there] = steps[here] + 1
                    queue.append(there)

    def push(self, most: int) -> int:
        """Send up to `most` paths from the source to the sink, and return how many were sent."""
        room, sent, head = self.room, self._sent, self._head
        for found in range(most):
            via = self._search()
            if SINK not in via:
                self._near = via
                return found
            arc = via[SINK]
            while arc >= 0:
                back = arc ^ 1
                room[arc] -= 1
                room[back] += 1
                if sent.get(back):
                    sent[back] -= 1
                else:
                    sent[arc] = sent.get(arc, 0) + 1
                arc = via[head[back]]
        return most

    def cut(self) -> Iterator[Component]:
        """Yield the components of a smallest cut. Call it once no more can be pushed."""
        near = self._near
        for arc in (arc for here in near for arc in self._leaving[here]):
            part = self._parts[arc >> 1]
            if part and self._sent.get(arc) and self._head[arc] not in near:
                yield part

    def walks(self, count: int) -> Iterator[list[Component]]:
        """Yield the components of each path that was sent, without any loop."""
        sent, head = self._sent, self._head
        for _ in range(count):
            walk, here = {SOURCE: -1}, SOURCE
            while here != SINK:
                arc = next(filter(sent.get, self._leaving[here]))
                sent[arc] -= 1
                here = head[arc]
                while here in walk and next(reversed(walk)) != here:
                    walk.popitem()
                walk.setdefault(here, arc)
            parts = [self._parts[arc >> 1] for arc in walk.values() if arc >= 0]
            yield [part for part in parts if part]

    def _search(self) -> dict[int, int]:
        """Return the arc into each vertex that the source still reaches. Stop at the sink."""
        via = {SOURCE: -1}
        heap = [(0, 0, SOURCE)]
        room, head, leaving, estimate = self.room, self._head, self._leaving, self._estimate
        while heap:
            _, steps, here = heappop(heap)
            steps += 1
            for arc in leaving[here]:
                if room[arc] and (there := head[arc]) not in via:
                    via[there] = arc
                    if there == SINK:
                        return via
                    heappush(heap, (estimate[there] + steps, steps, there))
        return via
