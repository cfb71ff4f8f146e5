"""Who is heard at a control center, in many failure states at once.

One search outward from the control centers judges every target, and each operation of that
search handles 64 states a word.
"""

from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence, Set
from functools import cached_property
from itertools import chain, pairwise, starmap
from math import inf

import numpy as np

from gridsim.model.components import (
    Component,
    carrier_node,
    control_center,
    gateway,
    pmu,
)
from gridsim.model.demand import Demand, bus_demands
from gridsim.model.kinds import GRID_KINDS, KINDS, Kind
from gridsim.model.network import Network
from gridsim.verification.injection.bits import (
    AnyOf,
    Bits,
    Floats,
    Indices,
    packed,
    set_bits,
    word_and_bit,
    zeros,
)
from gridsim.verification.injection.delays import Delays
from gridsim.verification.injection.reach import Hops, Reach
from gridsim.verification.injection.zero_injection import Inference

BATCH_BYTES = 32_000_000  # for one matrix; a search holds a handful
BATCH_STATES = 65_536  # more would fall out of the processor's cache
WIDE_ZONE = 64  # buses; what can touch more is not worth packing

Dependents = dict[Component, set[int] | None]


class Connectivity:
    """A built network and its targets. A target is heard while any of its PMUs has a path in
    time. Each component in use has a row. With `excuse`, as for a verdict, a target also counts
    as heard under a failure from which it is excused. All targets are under one condition, and
    what that holds down is simply not there."""

    def __init__(
        self,
        network: Network,
        built: Container[Component],
        targets: Sequence[Demand],
        excuse: bool = False,
    ) -> None:
        self.network = network
        self.targets = targets
        held = targets[0].held_down(built) if targets else frozenset()
        self._demands = [*targets, *_helper_buses(network, targets)]
        ends = dict.fromkeys(site for demand in self._demands for site in demand.sites)
        self._links_at = {site: network.working_links(site, built, held) for site in ends}
        entries = [link for links in self._links_at.values() for link in links]
        exits = [link for c in network.centers for link in network.working_links(c, built, held)]
        self._exit_links = exits

        order = network.outward(link.node for link in exits)
        nodes = dict.fromkeys([*order, *(link.node for link in entries)])
        # Nodes come first, so that a node's row is also its row in the search.
        self.rows = {carrier_node(node): row for row, node in enumerate(nodes)}
        self._node_count = len(nodes)
        self._hops = self._hop_rows(order, built, held)
        self._entries = self._access_rows(entries, [pmu(link.id) for link in entries])
        self._exits = self._access_rows(exits, [control_center(link.id) for link in exits])
        self._limits = list(dict.fromkeys(d.limit for d in self._demands)) or [inf]
        self._feeds = self._feeds_from(entries)
        self._inference = Inference(network, self._demands, self._row, held)
        excused = [
            (target, self._row(cause))
            for target, demand in enumerate(targets if excuse else ())
            for cause in sorted(demand.excused)
        ]
        self._excused = np.array(excused, dtype=np.int64).reshape(-1, 2).T

    @classmethod
    def of_connected(
        cls,
        network: Network,
        built: Container[Component],
        demands: Sequence[Demand],
        excuse: bool = False,
    ) -> tuple[list[str], "Connectivity"]:
        """Return the ids of the demands that are heard while nothing is down, and a Connectivity
        with only those as targets."""
        every = cls(network, built, demands, excuse)
        dark = set(every.cut_off_by(()))
        heard = [demand for target, demand in enumerate(demands) if target not in dark]
        connectivity = cls(network, built, heard, excuse) if dark else every
        return [demand.id for demand in heard], connectivity

    @property
    def timed(self) -> bool:
        return self._limits != [inf]

    @property
    def batch(self) -> int:
        """How many states to judge in one call, for bounded memory."""
        return self.batch_of(64 if self.timed else 1)

    def batch_of(self, bits_per_state: int) -> int:
        """Return how many states to judge in one call, if each takes so many bits of a row."""
        over_lines = sum(line is not None for feeds in self._feeds for _, line in feeds)
        height = max(len(self.rows), len(self._demands), over_lines, 1)
        return max(64, min(BATCH_STATES, BATCH_BYTES // height // 8 // bits_per_state * 64))

    def rows_of(self, component: Component) -> list[int]:
        """Return the rows that go down with a component, a shared risk or a substation."""
        parts = self.network.taken_down_by(component)
        return [self.rows[part] for part in parts if part in self.rows]

    def dependents(self, scope: Container[Kind] = KINDS) -> Dependents:
        """Return the targets that each component in use and in scope could cut off. None means any
        target."""
        own = self._site_side_dependents()
        exits = {link.node for link in self._exit_links}
        touched: Dependents = {}
        for part in self.rows:
            serves_centers = part.kind in ("gateway", "carrier_node") and part.id in exits
            forwards = part.kind == "carrier_node" and not self.network.ideal
            touched[part] = None if serves_centers or forwards else own.get(part)
        causes: Dependents = {}
        for part, targets in touched.items():
            for cause in self.network.causes_of(part):
                if cause.kind in scope:
                    causes[cause] = _union(causes.get(cause, touched.get(cause, set())), targets)
        return {part: each for part, each in (touched | causes).items() if part.kind in scope}

    def cut_off(self, down: Bits) -> Bits:
        """Given when each component is down, return a row per target with when it is cut off."""
        return self._row_by_row(down)

    def with_shared_rows(self, shared: Indices) -> Callable[[Bits], Bits]:
        """Return a `cut_off` for a smaller matrix, in which components that always fail together
        share a row: row i is now `shared[i]`. Access links that then look alike are judged once."""
        row_of = shared.tolist()
        usable, alike = self._timed_links(shared) if self.timed else self._untimed_links(shared)
        count = max(alike, default=-1) + 1
        over_lines: dict[tuple[int, int], int] = {}

        def feed(entry: int, line: int | None) -> int:
            if line is None:
                return alike[entry]
            return over_lines.setdefault((alike[entry], row_of[line]), count + len(over_lines))

        any_feed = AnyOf([list(dict.fromkeys(starmap(feed, feeds))) for feeds in self._feeds])
        over, lines = np.array(list(over_lines), dtype=np.int64).reshape(-1, 2).T

        def cut_off(down: Bits) -> Bits:
            ways = usable(down)
            if over_lines:
                ways = np.concatenate([ways, ways[over] & ~down[lines]])
            heard = any_feed(ways)
            self._inference.reveal(heard, down, shared)
            np.bitwise_or.at(heard, self._excused[0], down[shared[self._excused[1]]])
            return np.invert(heard, out=heard)[: len(self.targets)]

        return cut_off

    def cut_off_by(self, failed: Iterable[Component]) -> list[int]:
        """Return the targets that are not heard while these components are down."""
        return next(self.cut_off_by_each([failed]))

    def cut_off_by_each(self, sets: Sequence[Iterable[Component]]) -> Iterator[list[int]]:
        """Yield, for each failure set, the targets that are not heard while it is down."""
        batch = min(self.batch, 4096)
        for start in range(0, len(sets), batch):
            chunk = sets[start : start + batch]
            down = zeros(len(self.rows), len(chunk))
            hits = [(r, n) for n, each in enumerate(chunk) for c in each for r in self.rows_of(c)]
            rows, states = np.array(hits, dtype=np.int64).reshape(-1, 2).T
            word, bit = word_and_bit(states)
            np.bitwise_or.at(down, (rows, word), bit)
            targets, states = set_bits(self.cut_off(down), len(chunk))
            lost = targets[np.argsort(states, kind="stable")].tolist()
            ends = np.cumsum(np.bincount(states, minlength=len(chunk))).tolist()
            yield from (lost[first:last] for first, last in pairwise([0, *ends]))

    def delays(self, down: Bits) -> Floats:
        """Return a row for each group, with the delay of its quickest path in each state."""
        by_entry = self._delays.of_entries(down)
        quickest = np.full((len(self.targets), by_entry.shape[1]), inf)
        for target, feeds in zip(quickest, self._feeds, strict=False):
            for feed, _ in feeds:
                np.minimum(target, by_entry[feed % len(by_entry)], out=target)
        return quickest

    @cached_property
    def _row_by_row(self) -> Callable[[Bits], Bits]:
        return self.with_shared_rows(np.arange(len(self.rows)))

    def _untimed_links(self, shared: Indices) -> tuple[Callable[[Bits], Bits], list[int]]:
        """Return a function that tells in which states each class of alike access links leads to a
        control center, and the class of each link."""
        row_of = shared.tolist()
        classes: dict[tuple[int, ...], int] = {}
        entries, exits = (np.vstack([a[:1], shared[a[1:]]]) for a in (self._entries, self._exits))
        alike = [classes.setdefault(tuple(entry), len(classes)) for entry in entries.T.tolist()]
        entries = np.array(list(classes), dtype=np.int64).reshape(-1, 4).T
        hops = [[(far, row_of[link]) for far, link in each] for each in self._hops]
        nodes = shared[: self._node_count]
        return Reach(nodes, None if self.network.ideal else hops, entries, exits).of_entries, alike

    def _timed_links(self, shared: Indices) -> tuple[Callable[[Bits], Bits], list[int]]:
        """Return what `_untimed_links` does, with a class for each link under each deadline."""

        def usable(down: Bits) -> Bits:
            """Return, for each deadline and access link, the states in which data is in time."""
            delays = self._delays.of_entries(down[shared])
            return np.concatenate([packed((delays <= x) & (delays < inf)) for x in self._limits])

        return usable, list(range(len(self._limits) * self._entries.shape[1]))

    @cached_property
    def _delays(self) -> Delays:
        each = np.array([self.network.delay(part) for part in self.rows])
        return Delays(each, self._node_count, self._hops, self._entries, self._exits)

    def _feeds_from(self, entries: list[Component]) -> list[list[tuple[int, int | None]]]:
        """Return each demand's feeds: an access link of one of its sites, numbered under the
        demand's deadline, and the row of the power line that the feed needs, or None."""
        position = {link: index for index, link in enumerate(entries)}
        first = {limit: index * len(entries) for index, limit in enumerate(self._limits)}
        return [
            [
                (first[demand.limit] + position[link], self._row(line) if line else None)
                for site, line in demand.sources(self.network)
                for link in self._links_at[site]
            ]
            for demand in self._demands
        ]

    def _site_side_dependents(self) -> Dependents:
        """Return the targets that each component between a bus and the carrier serves."""
        zones = self.network.grid.zones if self.network.grid else {}
        in_zone: dict[str, set[int]] = {}
        for target, demand in enumerate(self.targets):
            if demand.inferred:
                in_zone.setdefault(zones[demand.id][0], set()).add(target)
        at_site: defaultdict[str, set[int]] = defaultdict(set)
        found: defaultdict[Component, set[int]] = defaultdict(set)
        wide: Dependents = {}
        grid_may_fail = any(part.kind in GRID_KINDS for part in self.rows)
        for index, demand in enumerate(self._demands):
            served = in_zone[zones[demand.id][0]] if demand.inferred else {index}
            grid_parts = demand.grid_parts(self.network) if grid_may_fail else ()
            if len(served) > WIDE_ZONE:
                wide |= dict.fromkeys(chain(grid_parts, *map(self._parts_at, demand.sites)))
                continue
            for site in demand.sites:
                at_site[site] |= served
            for part in grid_parts:
                found[part] |= served
        for site, served in at_site.items():
            for part in self._parts_at(site):
                found[part] |= served
        return {**found, **wide}

    def _parts_at(self, site: str) -> Iterator[Component]:
        for link in self._links_at[site]:
            yield from (link, pmu(site), gateway(link.node), carrier_node(link.node))

    def _row(self, component: Component) -> int:
        """Return a component's row, giving it a new one if it has none."""
        return self.rows.setdefault(component, len(self.rows))

    def _hop_rows(
        self, nodes: list[str], built: Container[Component], held: Set[Component]
    ) -> Hops:
        """Return, for each node, the rows of each neighbor and of the link to it."""
        absent = {*held, *(link for link in self.network.links_for_sale if link not in built)}
        return [
            [
                (self._row(carrier_node(far)), self._row(link))
                for far, link in self.network.neighbors.get(node, ())
                if link not in absent and carrier_node(node) not in absent
            ]
            for node in nodes
        ]

    def _access_rows(self, links: list[Component], ends: list[Component]) -> Indices:
        """Return four arrays: the rows of the links' nodes, their gateways, the links themselves
        and their PMUs or control centers."""
        parts = [
            (carrier_node(link.node), gateway(link.node), link, end)
            for link, end in zip(links, ends, strict=True)
        ]
        rows = [self._row(part) for chain in parts for part in chain]
        return np.array(rows, dtype=np.int64).reshape(-1, 4).T


def _helper_buses(network: Network, targets: Sequence[Demand]) -> list[Demand]:
    """Return demands for the other buses from which zero injection could reveal a target."""
    inferred = {target.id: target for target in targets if target.inferred}
    if not inferred or not network.grid:
        return []
    zones = {network.grid.zones[bus][0]: network.grid.zones[bus] for bus in inferred}
    others = [bus for zone in zones.values() for bus in zone if bus not in inferred]
    like = next(iter(inferred.values()))
    helping = bus_demands(network, others, 0, like.scope, zero_injection=True)
    return [each._replace(limit=like.limit, condition=like.condition) for each in helping]


def _union(ours: set[int] | None, theirs: set[int] | None) -> set[int] | None:
    """Return the union of two sets of targets, where None means all targets."""
    return None if ours is None or theirs is None else ours | theirs
