"""What a verdict leaves out, with what matters most for this result first."""

from collections.abc import Iterator

from gridsim.errors import some
from gridsim.model.kinds import FAILING_KINDS, NETWORK_KINDS, kind_name
from gridsim.reporting.formatting import listed, plural
from gridsim.reporting.wording.cautions import first_run
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.verdicts import about_groups
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult

NAMED = 3


def omissions(outcome: Outcome, names: Naming) -> Iterator[str]:
    """Yield each omission as a clause. The last sums up the standing assumptions."""
    result = outcome.data
    if result.ideal_carrier:
        yield "the carrier's own links: it lists none, so it is assumed to be fully connected"
    if buses := _buses_not_judged(result, names):
        yield buses
    if spared := _kinds_that_never_fail(result):
        yield f"failures of {spared}"
    yield _standing(outcome)


def missing_geography(result: AnyResult, names: Naming) -> Iterator[str]:
    """Yield sentences on what lacks the coordinates that a storm or a search for ducts needs."""
    if result.unplaced:
        lost = some(result.unplaced, NAMED, names.part)
        yield f"No disc or area touches what has no coordinates: {lost}."
    ducts = result.ducts
    if ducts and (bare := ducts.carrier_links_without_route + ducts.access_links_without_route):
        yield f"The search for shared ducts left out {plural(bare, 'link')} with no route."


def _buses_not_judged(result: AnyResult, names: Naming) -> str | None:
    """Return the worst that happens to buses for which no verdict was asked."""
    if not (found := result.blinding):
        return None
    judged = {bus.id: bus for bus in result.buses}
    unseen = found.buses - found.seen - sum(bus.tolerates < 0 for bus in result.buses)
    if unseen > 0:
        return f"{plural(unseen, 'bus')} that no PMU sees{first_run(result)}"
    for failure in found.worst:
        if any(bus not in judged or not judged[bus].redundancy for bus in failure.buses):
            harm = f"{names.part(failure.component)} hides {plural(len(failure.buses), 'bus')}"
            return f"losing {harm}; --set observability.redundancy=1 judges that"
    return None


def _kinds_that_never_fail(result: AnyResult) -> str:
    """Return the kinds that are out of scope for the groups, or for the buses if only they
    matter."""
    if result.bus_verification and not about_groups(result):
        scope, kinds = result.bus_verification.scope, FAILING_KINDS
    else:
        scope, kinds = result.verification.scope, NETWORK_KINDS
    spared = listed([f"{kind_name(kind)}s" for kind in kinds if kind not in scope])
    if spared and result.buses and about_groups(result):
        return f"{spared}, in the verdicts on groups"
    return spared


def _standing(outcome: Outcome) -> str:
    network, conditions = outcome.audit.network, outcome.data.conditions
    left_out = {
        "shared ducts (none are listed)": not (network.risks or outcome.data.ducts),
        "blackouts": not any(condition.blackout for condition in conditions),
        "delay": network.latency is None,
        "capacity": True,
    }
    return listed([words for words, applies in left_out.items() if applies])
