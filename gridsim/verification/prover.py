"""A quick, complete check, for designs that differ a little from each other. It uses whichever
one proof is enough for the demand."""

from collections.abc import Container, Sequence
from typing import NamedTuple

from gridsim.model.components import Component, carrier_node
from gridsim.model.demand import Demand, by_setting
from gridsim.model.kinds import Kind
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.verification.injection.failure_sets import BreakingSet, avoidable_breaks, inject
from gridsim.verification.paths.disjoint_paths import PathFinder
from gridsim.verification.verdicts import path_tree


class Tolerance(NamedTuple):
    """How many failures are harmless, up to those asked for; -1 means no path. The two figures
    differ only where there were too many sets to inject."""

    proved: int
    possible: int


class Prover:
    def __init__(self, network: Network, rules: VerificationRules) -> None:
        self._network, self._rules = network, rules
        self._finders: dict[frozenset[Kind], PathFinder] = {}
        self._trees = path_tree(network, rules)
        self._housed = any(node.in_substation for node in network.nodes.values())

    def tolerance(self, demand: Demand, built: Container[Component]) -> Tolerance:
        most = demand.redundancy
        if demand.timed and not demand.inferred:
            tree = self._trees.grow(demand, built, whole=False)
            if tree.depth == most:
                shown = most if tree.breaking_set is None else len(tree.breaking_set) - 1
                return Tolerance(shown, shown)
        elif not demand.inferred:
            most = self._finder(demand.scope).count(demand, built) - 1
            if most < 1 or self.paths_suffice(demand):
                return Tolerance(most, most)
        (finding,) = inject(self._network, built, [demand.at(most)], self._rules).findings
        if not (finding.shared_risks or demand.timed or demand.inferred):
            return Tolerance(most, most)
        broken = finding.breaking_set
        return Tolerance(finding.cleared, most if broken is None else len(broken) - 1)

    def paths_suffice(self, demand: Demand) -> bool:
        """Whether r+1 disjoint paths are all that it takes to survive."""
        risks = self._network.risks and "shared_risk" in demand.scope
        shared = risks or (self._housed and "substation" in demand.scope)
        return not demand.timed and not (shared and demand.redundancy)

    def counterexamples(
        self, demands: Sequence[Demand], built: Container[Component]
    ) -> dict[Demand, BreakingSet]:
        """A breaking set for each demand that is found to have one."""
        found: dict[Demand, BreakingSet | None] = {}
        injected: list[Demand] = []
        for demand in demands:
            by_tree = demand.timed and not demand.inferred
            tree = self._trees.grow(demand, built, whole=False) if by_tree else None
            if tree and tree.depth == demand.redundancy:
                found[demand] = tree.breaking_set
            else:
                injected.append(demand)
        for alike in by_setting(injected):
            findings = inject(self._network, built, alike, self._rules).findings
            for demand, finding in zip(alike, findings, strict=True):
                found[demand] = finding.breaking_set
                if finding.sampled and finding.breaking_set is None and not demand.inferred:
                    found[demand] = self._finder(demand.scope).certify(demand, built).cut
        return {demand: broken for demand in demands if (broken := found[demand]) is not None}

    def avoidable_breaks(
        self, demands: Sequence[Demand], built: Container[Component], best: Container[Component]
    ) -> dict[Demand, BreakingSet]:
        """Return a failure set for each demand that has one which breaks it with what is `built`,
        and would not with the `best` design, which holds all of that."""
        found: dict[Demand, BreakingSet] = {}
        for alike in by_setting(demands):
            found |= avoidable_breaks(self._network, built, best, alike, self._rules)
        return found

    def bottleneck(self, demand: Demand, built: Container[Component]) -> BreakingSet | None:
        """A counterexample for one demand alone, for which a flow is far quicker than injection."""
        if demand.inferred or not self.paths_suffice(demand) or "carrier_node" not in demand.scope:
            return self.counterexamples([demand], built).get(demand)
        cut = self._finder(demand.scope).certify(demand, built).cut
        return cut and tuple(sorted({carrier_node(p.node) if p.node else p for p in cut}))

    def _finder(self, scope: frozenset[Kind]) -> PathFinder:
        if scope not in self._finders:
            self._finders[scope] = PathFinder(self._network, scope)
        return self._finders[scope]
