"""What takes down what. The verifier, the planner, the outage metrics and the report all read
this one relation, from either side."""

from collections.abc import Iterable, Mapping, Sequence

from gridsim.model.components import Component, carrier_node, pmu, shared_risk, substation
from gridsim.model.grid import Grid


class CommonCauses:
    """A shared risk takes down its members. A substation takes down its PMU, its power lines and
    any carrier node inside it."""

    def __init__(
        self,
        risks: Mapping[str, Sequence[Component]],
        grid: Grid | None,
        housed_nodes: Iterable[str],
    ) -> None:
        self._victims = {shared_risk(name): tuple(members) for name, members in risks.items()}
        housed = set(housed_nodes)
        for bus, near in grid.lines_at.items() if grid else ():
            node = [carrier_node(bus)] if bus in housed else []
            lines = [line for parallel in near.values() for line in parallel]
            self._victims[substation(bus)] = (pmu(bus), *node, *lines)
        self._causes: dict[Component, list[Component]] = {}
        for cause, victims in self._victims.items():
            for victim in victims:
                self._causes.setdefault(victim, []).append(cause)

    def taken_down_by(self, cause: Component) -> tuple[Component, ...]:
        """Return the component itself, and all that goes down with it."""
        return (cause, *self._victims.get(cause, ()))

    def causes_of(self, part: Component) -> Sequence[Component]:
        """Return the shared risks and substations that take this component down with them."""
        return self._causes.get(part, ())
