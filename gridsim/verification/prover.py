"""A quick, complete check of one group, for designs that differ a little from each other."""

from collections.abc import Container

from gridsim.model.components import Component
from gridsim.model.network import Network
from gridsim.model.scenario import VerificationRules
from gridsim.verification.injection import Claim, inject
from gridsim.verification.paths import PathFinder


class Prover:
    def __init__(self, network: Network, rules: VerificationRules) -> None:
        self._network, self._rules = network, rules
        self._finder = PathFinder(network, rules.scope)
        self._risky = bool(network.risks) and "shared_risk" in rules.scope

    def tolerates(self, claim: Claim, built: Container[Component]) -> int:
        """How many failures are proved harmless, up to those claimed. -1 means no path."""
        by_paths = self._finder.count(claim.sites, built, claim.redundancy + 1) - 1
        if by_paths < 1 or not self._risky:
            return by_paths
        proved = Claim(claim.sites, by_paths)
        (finding,) = inject(self._network, built, [proved], self._rules).findings
        return finding.cleared if finding.shared_risks else by_paths
