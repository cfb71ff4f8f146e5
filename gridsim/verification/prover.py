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
from gridsim.verification.paths.certificate import Certificate
from gridsim.verification.paths.disjoint_paths import PathFinder
from gridsim.verification.verdicts import path_tree


class Tolerance(NamedTuple):
    """How many failures are harmless, up to those asked for; -1 means no path. The two figures
    differ only where there were too many sets to inject."""

    proved: int
    possible: int


class Prover:
    def __init__(self, network: Network, rules: VerificationRules) -> None:
        self._network = network
        self._rules = rules
        self._finders: dict[frozenset[Kind], PathFinder] = {}
        self._trees = path_tree(network, rules)
        self._has_housed_nodes = any(node.in_substation for node in network.nodes.values())

    def tolerance(self, demand: Demand, built: Container[Component]) -> Tolerance:
        """Return how many failures the demand survives, up to its redundancy."""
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
        (outcome,) = inject(self._network, built, [demand.at(most)], self._rules).findings
        if not (outcome.shared_risks or demand.timed or demand.inferred):
            return Tolerance(most, most)
        broken = outcome.breaking_set
        return Tolerance(outcome.cleared, most if broken is None else len(broken) - 1)

    def unproved(self, demands: Sequence[Demand], built: Container[Component]) -> list[Demand]:
        """Return those of a few demands under conditions that are not shown to be met. Most
        conditions spare a demand's usual paths, which are found once if several ask for them."""
        usual: dict[Demand, Certificate] = {}

        def is_met(demand: Demand) -> bool:
            if len(demands) > 1 and self.paths_suffice(demand) and not demand.inferred:
                finder, fair_day = self._finder(demand.scope), demand.under(None)
                if fair_day not in usual:
                    usual[fair_day] = finder.certify(fair_day, built)
                if finder.spared(usual[fair_day], demand, built):
                    return True
            return self.tolerance(demand, built).proved == demand.redundancy

        return [demand for demand in demands if not is_met(demand)]

    def paths_suffice(self, demand: Demand) -> bool:
        """Whether r+1 disjoint paths are all that it takes to survive."""
        risks = self._network.risks and "shared_risk" in demand.scope
        shared = risks or (self._has_housed_nodes and "substation" in demand.scope)
        return not demand.timed and not (shared and demand.redundancy)

    def counterexamples(
        self, demands: Sequence[Demand], built: Container[Component]
    ) -> dict[Demand, BreakingSet]:
        """Return a breaking set for each demand that is found to have one."""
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
            outcomes = inject(self._network, built, alike, self._rules).findings
            for demand, outcome in zip(alike, outcomes, strict=True):
                found[demand] = outcome.breaking_set
                if outcome.sampled and outcome.breaking_set is None and not demand.inferred:
                    found[demand] = self._finder(demand.scope).certify(demand, built).cut
        in_order = ((demand, found[demand]) for demand in demands)
        return {demand: broken for demand, broken in in_order if broken is not None}

    def tolerated(
        self, demands: Sequence[Demand], built: Container[Component]
    ) -> dict[Demand, int]:
        """Return the most failures for which each demand has no counterexample, up to its
        redundancy. That is -1 with no path."""
        lowered = {demand: demand for demand in demands}
        doubtful = list(lowered)
        while breaks := self.counterexamples([lowered[d] for d in doubtful], built):
            broken = {d: breaks[lowered[d]] for d in doubtful if lowered[d] in breaks}
            lowered |= {d: d.at(len(parts) - 1) for d, parts in broken.items()}
            doubtful = [d for d, parts in broken.items() if parts]
        return {demand: low.redundancy for demand, low in lowered.items()}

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
        """Return a failure set that breaks one demand, or None if none is found. Where it can, it
        uses a flow, which for a single demand is far quicker than injection."""
        if demand.inferred or not self.paths_suffice(demand) or "carrier_node" not in demand.scope:
            return self.counterexamples([demand], built).get(demand)
        cut = self._finder(demand.scope).certify(demand, built).cut
        if not cut:
            return cut
        return tuple(sorted({carrier_node(part.node) if part.node else part for part in cut}))

    def _finder(self, scope: frozenset[Kind]) -> PathFinder:
        if scope not in self._finders:
            self._finders[scope] = PathFinder(self._network, scope)
        return self._finders[scope]
