"""`plan`: find the cheapest design for all that is asked, order it in time, and run that."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from gridsim.commands.run import require_horizon_and_prices, run
from gridsim.errors import InputError
from gridsim.model.components import Component, gateway, pmu
from gridsim.model.network import Network
from gridsim.model.retirements import due_by, without
from gridsim.model.rollout import Request, Upgrade
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.offline.asked import helpful_sites
from gridsim.planning.offline.own_requests import Served
from gridsim.planning.offline.steps import dated_steps
from gridsim.planning.offline.stopgaps import Meanwhile
from gridsim.planning.offline.whole import WholeDesign, for_other_requests, whole_design
from gridsim.planning.offline.within_a_sum import CRUMB, too_little
from gridsim.planning.prices import Items
from gridsim.progress import Progress
from gridsim.results.building.plan import with_plan
from gridsim.results.outcome import Outcome
from gridsim.scenario.sampling import draw
from gridsim.simulation.rehearsal import rehearse
from gridsim.verification.audit import asked_buses


def plan(
    scenario: Scenario, workers: int, progress: Progress, clock: Clock | None = None
) -> Outcome:
    """Return the outcome of running the cheapest design, dated within the budget."""
    require_horizon_and_prices(scenario)
    scenario = without_earlier_plan(scenario)
    today = draw(scenario).network
    network = without(today, scenario.retirements)
    require_something_to_plan(scenario)
    clock = clock or Clock()
    whole = _design(scenario.on(network), network, progress, clock)
    if scenario.retirements:
        whole = _until_the_retirements(scenario, today, whole, progress, clock)
    with clock.finishing():
        planned, items = _dated(scenario, network, whole, progress)
        outcome = run(planned, draw(planned), workers, progress)
        return with_plan(outcome, whole, items, clock.repeatable)


def _dated(
    scenario: Scenario, network: Network, whole: WholeDesign, progress: Progress
) -> tuple[Scenario, Items]:
    """Return the scenario that buys a design step by step, and all that it buys."""
    for_sale = whole.design.items | whole.stopgaps
    sites = whole.sites | {item.id for item in whole.stopgaps if item.kind == "pmu"}

    def rehearse_with(steps: Sequence[Request]) -> list[Served]:
        trial = following(scenario, for_sale, sites, steps)
        return rehearse(trial, draw(trial))

    undated = following(scenario.on(network), for_sale, sites, ())
    steps, items = dated_steps(
        undated, network, whole, _own_requests(undated), rehearse_with, progress
    )
    sites = frozenset(site for site in sites if pmu(site) in items)
    return following(scenario, items, sites, steps), items


def require_something_to_plan(scenario: Scenario) -> None:
    """Raise InputError if the scenario owns no PMU and asks for none."""
    deploys = any(request.sites for request in _own_requests(scenario))
    if not (scenario.observability or scenario.owned_sites or scenario.plan.include or deploys):
        message = "nothing to plan; expected `observability`, or requests under `rollout`"
        raise InputError.at(scenario.provenance.place_for("rollout.schedule"), message)


def following(
    scenario: Scenario, items: Collection[Component], sites: Iterable[str], steps: Sequence[Request]
) -> Scenario:
    """Return the scenario that `plan.yaml` describes."""
    # A plan names links, and means their gateways too. So it also names owned links that need one.
    owned_links = (
        k for k in scenario.owned if k.kind == "access_link" and gateway(k.node) in items
    )
    links = frozenset(
        item for item in (*items, *owned_links) if item.kind not in ("pmu", "gateway")
    )
    settings = dict(scenario.provenance.settings)
    settings["planner"] = settings["planner"] | {"policy": "plan", "carrier_aware": True}
    settings.setdefault("plan", {})
    return replace(
        scenario,
        rollout=replace(scenario.rollout, steps=tuple(steps)),
        planner=replace(scenario.planner, policy="plan", carrier_aware=True, custom=None),
        plan=replace(scenario.plan, links=links, sites=frozenset(sites)),
        provenance=replace(scenario.provenance, settings=settings),
    )


def without_earlier_plan(scenario: Scenario) -> Scenario:
    """Return the scenario with all that an earlier plan chose left out."""
    rollout, earlier = scenario.rollout, scenario.plan
    if rollout.steps or earlier.links or earlier.sites or any(r.buy for r in rollout.schedule):
        schedule = tuple(replace(request, buy=(), last=False) for request in rollout.schedule)
        scenario = replace(
            scenario,
            rollout=replace(rollout, schedule=schedule),
            provenance=replace(scenario.provenance, replanned=True),
        )
    return following(scenario, (), (), ())


def _own_requests(scenario: Scenario) -> list[Request]:
    """Return the requests that the scenario's rollout makes by its horizon."""
    return [r for r in draw(scenario).requests if r.time <= (scenario.horizon or 0)]


def _design(scenario: Scenario, network: Network, progress: Progress, clock: Clock) -> WholeDesign:
    """Return the cheapest design, or the best for `plan.spend`.

    An upgrade of a share of the groups, or of the most critical, chooses among the plan's PMUs
    too. So the PMUs are chosen first, and the links again once it is known who is upgraded. Other
    PMUs would have led to other upgrades, so only the first search gives a bound.
    """
    optional_sites = helpful_sites(network, asked_buses(scenario, network)) | scenario.plan.include
    optional_sites -= scenario.owned_sites | scenario.plan.exclude
    if not optional_sites:
        return whole_design(scenario, network, _own_requests(scenario), progress, clock)
    possible = optional_sites | scenario.owned_sites | scenario.rollout.sites
    groups = len({network.group_of[site] for site in possible})
    rules = [_independent_of_pmus(rule, groups) for rule in scenario.rollout.upgrades]
    certain = replace(scenario.rollout, upgrades=tuple(filter(None, rules)))
    own = _own_requests(replace(scenario, rollout=certain))
    clock.share = 0.5 if None in rules else 1.0
    first = whole_design(scenario, network, own, progress, clock)
    if None not in rules:
        return first
    if first.for_the_sum:
        return _upgraded_within_the_sum(first, own, scenario, network, progress, clock)
    return _upgraded(first, scenario, network, progress, clock)


def _upgraded(
    chosen: WholeDesign, scenario: Scenario, network: Network, progress: Progress, clock: Clock
) -> WholeDesign:
    """Return a design with the `chosen` one's PMUs and bound, and the upgrades that fall to them.
    An upgrade may add a PMU, which changes who is upgraded, so this repeats."""
    whole = chosen
    while True:
        sites = whole.sites
        own = _own_requests(following(scenario, (), sites, ()))
        whole = for_other_requests(whole, scenario, network, own, progress, clock)
        if whole.sites == sites:
            return replace(whole, design=replace(whole.design, bound=chosen.design.bound))


def _upgraded_within_the_sum(
    first: WholeDesign,
    own: Sequence[Request],
    scenario: Scenario,
    network: Network,
    progress: Progress,
    clock: Clock,
) -> WholeDesign:
    """Return a design whose upgrades fit `plan.spend` too. `first` is the best without them, for
    the requests `own`. What the upgrades overrun is set aside, and the PMUs are chosen again."""
    assert first.for_the_sum and scenario.plan.spend is not None
    spend, least, chosen = scenario.plan.spend, first.for_the_sum.least, first
    money = spend
    while True:
        whole = _upgraded(chosen, scenario, network, progress, clock)
        overrun = whole.design.cost - spend
        if overrun <= spend * CRUMB:
            break
        if money <= least:
            raise too_little(scenario, spend, whole.design)
        money = max(least, min(money, chosen.design.cost) - overrun)
        poorer = replace(scenario, plan=replace(scenario.plan, spend=money))
        chosen = whole_design(poorer, network, own, progress, clock)
    assert whole.for_the_sum
    score_bound = first.for_the_sum.score_bound
    return replace(whole, for_the_sum=replace(whole.for_the_sum, score_bound=score_bound))


def _until_the_retirements(
    scenario: Scenario, today: Network, whole: WholeDesign, progress: Progress, clock: Clock
) -> WholeDesign:
    """Return a design that avoids all that will be retired, with what serves meanwhile where
    nothing that lasts does. Its bound also holds if only the horizon's network is asked for."""
    lasting = without(today, scenario.retirements)
    meanwhile = Meanwhile(scenario, today, whole, _own_requests(scenario), progress, clock)
    whole = replace(whole, stopgaps=meanwhile.stopgaps())
    at_horizon = without(today, due_by(scenario.retirements, scenario.horizon or 0))
    if at_horizon.retired == lasting.retired:
        return whole
    nearer = _design(scenario.on(at_horizon), at_horizon, progress, clock)
    if whole.for_the_sum and nearer.for_the_sum:
        bounds = filter(
            None, (each.score_bound for each in (whole.for_the_sum, nearer.for_the_sum))
        )
        score_bound = max(bounds, default=whole.for_the_sum.score_bound)
        return replace(whole, for_the_sum=replace(whole.for_the_sum, score_bound=score_bound))
    bound = min(nearer.design.bound, whole.design.bound)
    return replace(whole, design=replace(whole.design, bound=bound))


def _independent_of_pmus(rule: Upgrade, most_groups: int) -> Upgrade | None:
    """Return an upgrade in a form that does not depend on which groups get a PMU, or None if it
    has none."""
    if rule.share is None and rule.most_critical is None:
        return rule
    takes_all = rule.share == 1 or (rule.most_critical or 0) >= most_groups
    return Upgrade(rule.time, rule.redundancy) if takes_all else None
