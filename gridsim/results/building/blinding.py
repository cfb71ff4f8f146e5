"""What failures do to the buses that are seen."""

from gridsim.analysis.critical_components import RANKED, single_failures
from gridsim.metrics.observability import every_bus
from gridsim.model.kinds import FAILING_KINDS, Kind
from gridsim.model.scenario import Scenario
from gridsim.results.result import Blinding, BlindingFailure
from gridsim.verification.audit import Audit
from gridsim.verification.injection.connectivity import Connectivity


def blinding_scope(scenario: Scenario) -> frozenset[Kind]:
    """Return the kinds whose single failures are tried on the buses: all in scope, and PMUs."""
    asked = scenario.observability.scope if scenario.observability else ()
    return frozenset([*scenario.verification.scope, *asked, "pmu"])


def blinding(scenario: Scenario, audit: Audit) -> Blinding | None:
    """Return the single failures that leave buses dark, or None if there is no grid."""
    scope = blinding_scope(scenario)
    if not (demands := every_bus(scenario, audit.network, scope)):
        return None
    seen, connectivity = Connectivity.of_connected(audit.network, audit.built, demands, excuse=True)
    count, tried = single_failures(connectivity, scope)
    worst_first = sorted(tried.items(), key=lambda found: -len(found[1]))
    failures = [
        BlindingFailure(part, [seen[i] for i in dark]) for part, dark in worst_first if dark
    ]
    different: dict[tuple[str, ...], BlindingFailure] = {}
    for failure in failures:
        different.setdefault(tuple(failure.buses), failure)
    return Blinding(
        scope=[kind for kind in FAILING_KINDS if kind in scope],
        buses=len(demands),
        seen=len(seen),
        components=count,
        tried=len(tried),
        blinding=len(failures),
        worst=list(different.values())[:RANKED],
        worst_pmu=next((f for f in failures if f.component.kind == "pmu"), None),
    )
