"""The power grid, and which PMUs see which of its buses."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from gridsim.model.components import Component, power_line, substation
from gridsim.model.geography import Point


def link_names(ends: Iterable[tuple[str, str]], ids: Sequence[str | None]) -> Iterator[str]:
    """Yield a name for each link: its own id, or else `FROM-TO`, then `FROM-TO#2` and so on for
    parallel links."""
    taken = set(ids)
    parallels = Counter[str]()
    for (a, b), own in zip(ends, ids, strict=True):
        name, plain = own, f"{a}-{b}"
        while name is None or (own is None and name in taken):
            parallels[plain] += 1
            name = plain if parallels[plain] == 1 else f"{plain}#{parallels[plain]}"
        taken.add(name)
        yield name


@dataclass(frozen=True)
class Grid:
    """The buses and the branches between them. A site stands at the bus with the same id."""

    buses: tuple[str, ...]
    branches: tuple[tuple[str, str], ...]
    points: Mapping[str, Point] = field(default_factory=dict, compare=False)
    branch_ids: tuple[str | None, ...] = ()  # where the branches have any
    zero_injection: frozenset[str] = frozenset()  # buses with no load and no generator
    measurements: tuple[tuple[str, frozenset[str]], ...] = ()  # sites that measure only these lines
    kv: Mapping[str, float] = field(default_factory=dict, compare=False)  # where it is known

    @cached_property
    def lines(self) -> dict[str, tuple[str, str]]:
        """The two buses of each power line, by the line's name."""
        ids = self.branch_ids or [None] * len(self.branches)
        return dict(zip(link_names(self.branches, ids), self.branches, strict=True))

    @cached_property
    def lines_at(self) -> dict[str, dict[str, list[Component]]]:
        """For each bus and each of its neighbors, the power lines between the two."""
        near: dict[str, dict[str, list[Component]]] = {bus: {} for bus in self.buses}
        for name, (a, b) in self.lines.items():
            if a != b:
                near[a].setdefault(b, []).append(power_line(name))
                near[b][a] = near[a][b]
        return near

    @cached_property
    def near(self) -> dict[str, tuple[str, ...]]:
        """Each bus, followed by its neighbors."""
        return {bus: (bus, *neighbors) for bus, neighbors in self.lines_at.items()}

    @cached_property
    def sight_lines(self) -> dict[str, dict[str, list[Component]]]:
        """For each bus, the neighbors at which a PMU sees it, with the lines that it measures."""
        if not self.measurements:
            return self.lines_at
        sight: dict[str, dict[str, list[Component]]] = {bus: {} for bus in self.buses}
        for bus, neighbors in self.lines_at.items():
            for site, lines in neighbors.items():
                if measured := [line for line in lines if self.measures(site, line)]:
                    sight[bus][site] = measured
        return sight

    @cached_property
    def seen_from(self) -> dict[str, tuple[str, ...]]:
        """For each bus, the buses at which a PMU sees it, itself first."""
        return {bus: (bus, *sites) for bus, sites in self.sight_lines.items()}

    @cached_property
    def sees(self) -> dict[str, tuple[str, ...]]:
        """The buses that a PMU at each bus sees, that bus first."""
        return {
            site: (site, *(bus for bus in neighbors if site in self.sight_lines[bus]))
            for site, neighbors in self.lines_at.items()
        }

    def measures(self, site: str, line: Component) -> bool:
        """Whether a PMU at this end of a line measures it."""
        return site not in self._listed or line.id in self._listed[site]

    def measured_at(self, site: str) -> list[Component]:
        """Return the power lines that a PMU at this site measures."""
        lines = (line for lines in self.lines_at.get(site, {}).values() for line in lines)
        return [line for line in lines if self.measures(site, line)]

    def also_measuring(self, more: Iterable[tuple[str, Component]]) -> "Grid":
        """Return the grid in which each of these listed sites also measures this line."""
        listed = dict(self._listed)
        for site, line in more:
            listed[site] |= {line.id}
        return replace(self, measurements=tuple(listed.items()))

    @cached_property
    def _listed(self) -> dict[str, frozenset[str]]:
        return dict(self.measurements)

    @cached_property
    def zones(self) -> dict[str, tuple[str, ...]]:
        """For each bus that zero injection can reveal, all the buses that may help to."""
        zones: dict[str, tuple[str, ...]] = {}
        for start in self.buses:
            if start in self.zero_injection and start not in zones and self.lines_at[start]:
                members, known = [start], {start}
                for bus in members:
                    for marked in (near for near in self.near[bus] if near in self.zero_injection):
                        members += [near for near in self.near[marked] if near not in known]
                        known.update(self.near[marked])
                zones |= dict.fromkeys(members, tuple(members))
        return zones

    @cached_property
    def around_zones(self) -> dict[str, tuple[str, ...]]:
        """For each bus in a zone, the buses at which a PMU sees some of that zone."""
        around: dict[str, tuple[str, ...]] = {}
        for bus, zone in self.zones.items():
            if bus not in around:
                near = dict.fromkeys(other for member in zone for other in self.seen_from[member])
                around |= dict.fromkeys(zone, tuple(near))
        return around

    def lines_up_at(self, bus: str, down: Container[Component]) -> dict[str, list[Component]]:
        """Return each neighbor that is still joined to a bus, with the lines between the two."""
        up = {
            near: [k for k in lines if k not in down] for near, lines in self.lines_at[bus].items()
        }
        return {near: lines for near, lines in up.items() if lines}

    def buses_of(self, part: Component) -> tuple[str, ...]:
        """Return the two ends of a power line, or the bus of a substation."""
        return self.lines[part.id] if part.kind == "power_line" else (part.id,)

    def components(self) -> Iterator[Component]:
        yield from map(power_line, self.lines)
        yield from map(substation, self.buses)
