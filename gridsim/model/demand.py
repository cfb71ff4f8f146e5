"""The one question that planner and verifier both answer, for groups, buses and deadlines."""

from collections.abc import Container, Iterable, Iterator
from math import inf
from typing import Literal, NamedTuple

from gridsim.model.components import Component, pmu, substation
from gridsim.model.conditions import Condition
from gridsim.model.kinds import GRID_KINDS, Kind
from gridsim.model.latency import picoseconds
from gridsim.model.network import Network


class Demand(NamedTuple):
    """Some PMU at these sites must be heard, in time, through any `redundancy` failures in scope.

    Demands may share sites. A later demand of the same `name` includes the earlier one.
    """

    kind: Literal["group", "bus", "site", "control_centers"]
    id: str
    sites: tuple[str, ...]
    redundancy: int
    scope: frozenset[Kind]
    limit: float = inf  # on a path's delay, in picoseconds
    inferred: bool = False  # a bus that zero injection may reveal when none of its sites is heard
    settled: bool = False  # by an earlier request, so that `sites` are only the new ones
    excused: frozenset[Component] = frozenset()  # failures that destroy the bus or group itself
    condition: Condition | None = None  # what is down already, and counts as no failure

    @property
    def name(self) -> tuple[str, str]:
        return self.kind, self.id

    @property
    def paths(self) -> int:
        """How many disjoint paths it needs, unless it is `inferred`."""
        return self.redundancy + 1

    @property
    def timed(self) -> bool:
        """Whether it has a deadline."""
        return self.limit < inf

    @property
    def may_add_pmus(self) -> bool:
        """Whether a new PMU may meet it. A group has only the PMUs that were asked for."""
        return self.kind == "bus"

    @property
    def setting(self) -> tuple[frozenset[Kind], Condition | None]:
        """What demands must have in common to be judged together."""
        return self.scope, self.condition

    def at(self, redundancy: int) -> "Demand":
        """Return the same demand with another redundancy."""
        return self._replace(redundancy=redundancy)

    def under(self, condition: Condition | None) -> "Demand":
        """Return the same demand under another condition."""
        return self._replace(condition=condition)

    def held_down(self, built: Container[Component]) -> frozenset[Component]:
        """Return what is down before any failure, in a network with this equipment."""
        return self.condition.held_down(built) if self.condition else frozenset()

    def bearing(self, network: Network) -> tuple[str, ...]:
        """Return the sites whose PMUs can help to meet it, also through zero injection."""
        if not self.inferred or network.grid is None:
            return self.sites
        return network.grid.around_zones[self.id]

    def lines_may_fail(self, network: Network) -> bool:
        """Whether it matters over which power line a PMU sees the bus."""
        if self.kind != "bus":
            return False
        held = self.condition is not None and self.condition.cuts_lines
        return held or network.risks_cut_lines or not self.scope.isdisjoint(GRID_KINDS)

    def sources(self, network: Network) -> Iterator[tuple[str, Component | None]]:
        """Yield each site, with the power line over which it sees the bus where that may fail.
        A line that is down already gives nothing."""
        grid = network.grid
        lines = grid.sight_lines[self.id] if grid and self.lines_may_fail(network) else {}
        held = self.condition.down if self.condition else ()
        for site in self.sites:
            if site in lines:
                yield from ((site, line) for line in lines[site] if line not in held)
            else:
                yield site, None

    def grid_parts(self, network: Network) -> Iterator[Component]:
        """Yield a bus's substation and power lines. A group has none."""
        if self.kind == "bus" and network.grid:
            yield substation(self.id)
            for lines in network.grid.lines_at[self.id].values():
                yield from lines


def asked_under(condition: Condition, demand: Demand, installed: Iterable[str]) -> Demand | None:
    """Return what a condition asks of a group or a bus, or None if it is excused: a bus whose
    substation is out of use, or a group whose `installed` PMUs all are."""
    out = condition.out_of_use
    if demand.kind == "bus":
        if substation(demand.id) in out:
            return None
    elif all(pmu(site) in out for site in installed):
        return None
    most = demand.redundancy if condition.redundancy is None else condition.redundancy
    return demand._replace(
        sites=tuple(site for site in demand.sites if pmu(site) not in out) if out else demand.sites,
        redundancy=min(demand.redundancy, most),
        scope=demand.scope - {"control_center"} if condition.only_center else demand.scope,
        settled=False,
        condition=condition,
    )


def by_setting(demands: Iterable[Demand]) -> list[list[Demand]]:
    """Return the demands in lists that can each be judged together."""
    alike: dict[object, list[Demand]] = {}
    for demand in demands:
        alike.setdefault(demand.setting, []).append(demand)
    return list(alike.values())


def group_demand(network: Network, group: str, redundancy: int, scope: frozenset[Kind]) -> Demand:
    """Return the demand that some PMU of the group is heard."""
    sites = network.groups[group].sites
    own_limit_ms = network.groups[group].limit_ms
    limit = _limit(network) if own_limit_ms is None else picoseconds(own_limit_ms)
    excused = _excused(network, "group", group, scope)
    return Demand("group", group, sites, redundancy, scope, limit, excused=excused)


def group_demands(
    network: Network,
    group: str,
    redundancy: int,
    scope: frozenset[Kind],
    installed: Container[str],
    optional: Container[str] = (),
) -> list[Demand]:
    """Return all that a group asks of the sites that are `installed`: a path for each, if it asks
    for that, and last its own demand, which may also use the `optional` sites."""
    demand = group_demand(network, group, redundancy, scope)
    members = network.groups[group]
    linking = members.link_every_pmu and len(members.sites) > 1
    each = [site_demand(demand, site) for site in members.sites if linking and site in installed]
    usable = tuple(site for site in members.sites if site in installed or site in optional)
    return [*each, demand._replace(sites=usable)]


def site_demand(group: Demand, site: str) -> Demand:
    """Return the demand that one PMU of a group has a path while nothing fails."""
    return group._replace(kind="site", id=site, sites=(site,), redundancy=0, settled=False)


def bus_demands(
    network: Network,
    buses: Iterable[str] | None = None,
    redundancy: int = 0,
    scope: frozenset[Kind] = frozenset(),
    zero_injection: bool = False,
) -> list[Demand]:
    """Return the demand that each of these buses is seen. None means every bus."""
    grid = network.grid
    if grid is None:
        return []
    limit = _limit(network)
    zones = grid.zones if zero_injection else {}
    return [
        Demand(
            "bus",
            bus,
            _candidates(network, grid.seen_from[bus]),
            redundancy,
            scope,
            limit,
            inferred=bus in zones,
            excused=_excused(network, "bus", bus, scope),
        )
        for bus in (grid.buses if buses is None else buses)
    ]


def _excused(network: Network, kind: str, id: str, scope: frozenset[Kind]) -> frozenset[Component]:
    """Return the failures in scope that a group or bus need not survive: the hazards to which it
    is lost, and a bus's own substation."""
    excused: frozenset[Component] = frozenset()
    if "shared_risk" in scope:
        excused = network.hazards_over.get((kind, id), excused)
    if kind == "bus" and "substation" in scope:
        excused |= {substation(id)}
    return excused


def _candidates(network: Network, buses: Iterable[str]) -> tuple[str, ...]:
    """Return those of the buses at which a PMU can stand."""
    return tuple(bus for bus in buses if bus in network.sites)


def _limit(network: Network) -> float:
    return picoseconds(network.latency.limit_ms) if network.latency else inf
