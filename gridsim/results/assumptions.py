"""What a result's verdicts and figures take for granted."""

from collections.abc import Container, Iterable, Iterator
from math import inf

from gridsim.model.kinds import FAILING_KINDS, NETWORK_KINDS, Kind, kind_name
from gridsim.model.network import Network
from gridsim.model.scenario import Observability, Scenario
from gridsim.planning.offline.hindsight import bounds_cost, left_out
from gridsim.scenario.building.own_nodes import taken_in_words

IDEAL_CARRIER = "The carrier lists no links, so it is assumed to be fully connected."


class MinorAssumption(str):
    """An assumption that summaries leave to the full list. The JSON has it as plain text."""


def assumptions(scenario: Scenario, simulated: bool) -> list[str]:
    """Return the assumptions that apply to a run of this scenario, or else to a `verify`."""
    found = list(_on_verdicts(scenario))
    found += _on_conditions(scenario)
    found += _on_power(scenario)
    if scenario.failures.has_rates:
        others = "storms, blackouts" if scenario.failures.blackouts else "storms"
        means = "crews and spares" if scenario.work.spares else "crews"
        found.append(
            MinorAssumption(
                "Availability bounds are long-run values for the final network. They hold for "
                f"independent failures and unlimited {means}, and leave out {others} and scripted "
                "outages."
            )
        )
    if simulated:
        found += _on_purchases(scenario)
    elif _all_offers_built(scenario):
        found.append("No offers are listed beyond what is built, so no remedy can be priced.")
    if scenario.provenance.unpriced:
        found.append(
            "Some prices are not given, so a remedy may have none, and need not be the cheapest."
        )
    if simulated and not scenario.failures.modelled:
        found.append("No failures were simulated.")
    return found


def _on_verdicts(scenario: Scenario) -> Iterator[str]:
    scope, network = scenario.verification.scope, scenario.network
    if taken := scenario.provenance.taken_as_built:
        yield f"{taken_in_words(taken)}."
    if _has_deadline(network):
        yield (
            "Where there is a deadline, only a path in time counts. Delays are fixed figures, "
            "with no queues, and capacity is not judged."
        )
    else:
        yield "Verdicts are about connectivity alone, not latency or capacity."
    if network.ideal:
        yield IDEAL_CARRIER
    if spared := _out_of_scope(NETWORK_KINDS, scope):
        verdicts = "Verdicts on groups" if scenario.observability else "Verdicts"
        yield f"{verdicts} take these kinds never to fail: {spared}."
    if scenario.observability:
        yield from _on_buses(scenario.observability)
        if network.grid and network.grid.measurements:
            yield "A PMU that `measurements` does not list is taken to measure all its branches."
        else:
            yield "A PMU is taken to measure every branch at its site."
    if "shared_risk" in scope and not network.risks:
        yield "No shared risks are listed, so routes are taken to share no duct, power or building."


def _on_conditions(scenario: Scenario) -> Iterator[str]:
    if scenario.conditions:
        yield (
            "Conditions are judged one at a time, never combined. Whether all survive covers them; "
            "other figures are for a fair day, unless they name a condition."
        )
    each_center = any(condition.only_center for condition in scenario.conditions)
    if len(scenario.network.centers) > 1 and not each_center:
        yield "Reaching any one control center is taken to be enough."


def _on_power(scenario: Scenario) -> Iterator[str]:
    judged = any(condition.blackout for condition in scenario.conditions)
    if not judged:
        yield "Verdicts take mains power never to fail."
    if judged or scenario.failures.blackouts:
        yield "Batteries are taken never to fail, and to be full when the power goes."
        if scenario.network.ideal:
            yield "In a blackout, the ideal carrier's hidden parts are taken to have power."


def only_for_plan(scenario: Scenario) -> Iterator[str]:
    """Yield a clause if the scenario follows no plan, and has keys that only `plan` reads."""
    rules = scenario.plan
    given = {
        "plan.spend": rules.spend is not None,
        "plan.include": bool(rules.include),
        "plan.exclude": bool(rules.exclude),
        "plan.keep": rules.keep is not None,
    }
    keys = ", ".join(key for key, is_given in given.items() if is_given)
    if keys and scenario.planner.policy != "plan":
        yield f"only `gridsim plan` heeds {keys}; a run buys what its requests need"


def _on_purchases(scenario: Scenario) -> Iterator[str]:
    yield from (f"{clause.capitalize()}." for clause in only_for_plan(scenario))
    if not scenario.planner.carrier_aware:
        yield "The planner bought r+1 gateways without regard to the carrier's links."
    if scenario.planner.policy == "plan":
        return  # a plan has its own bound, and shows none from hindsight
    if not bounds_cost(scenario.verification.scope):
        yield MinorAssumption(
            "There is no hindsight bound, because routes may share a gateway in this scope."
        )
    elif omitted := left_out(scenario, scenario.network):
        yield MinorAssumption(
            "The hindsight bound counts distinct gateways only. "
            f"It leaves out {', '.join(omitted)}, so even the best real design may cost more."
        )


def _all_offers_built(scenario: Scenario) -> bool:
    network = scenario.network
    links = network.offered(network.offers)
    return not scenario.synthetic and all(link in scenario.built for link in links)


def _has_deadline(network: Network) -> bool:
    own = any(group.limit_ms is not None for group in network.groups.values())
    return own or bool(network.latency and network.latency.limit_ms < inf)


def _out_of_scope(kinds: Iterable[Kind], scope: Container[Kind]) -> str:
    """Return the names of those kinds that are not in scope, with commas between."""
    return ", ".join(kind_name(kind) for kind in kinds if kind not in scope)


def _on_buses(seen: Observability) -> Iterator[str]:
    if spared := _out_of_scope(FAILING_KINDS, seen.scope):
        yield f"Verdicts on buses take these kinds never to fail: {spared}."
    if "substation" in seen.scope:
        yield "A bus need not be seen while its own substation is down."
    if seen.zero_injection:
        yield "Zero injection counts: the marked buses are taken to have no load and no generator."
    else:
        yield "A bus is seen only by a PMU at it or beside it; zero injection does not count."
