"""Puts together the results of `run` and `verify`."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from gridsim.analysis.availability_bounds import availability_bounds
from gridsim.analysis.critical_components import rank
from gridsim.geography.atlas import Atlas, standing
from gridsim.metrics.catalog import estimates, incidents
from gridsim.metrics.history import History
from gridsim.metrics.replication import Replication
from gridsim.model.components import Component, control_center
from gridsim.model.geography import Circle
from gridsim.model.kinds import FAILING_KINDS, Kind
from gridsim.model.scenario import Scenario
from gridsim.results.assumptions import assumptions
from gridsim.results.building import hazards, rollout
from gridsim.results.building.blinding import blinding
from gridsim.results.building.conditions import condition_entries, condition_verdicts
from gridsim.results.building.downtime import downtime_parts, retirement_entries, worst_incidents
from gridsim.results.building.groups import bus_entries, gateway_entries, group_entries
from gridsim.results.building.outage_in_force import outage_at_horizon, outage_at_start
from gridsim.results.building.replications import Replications
from gridsim.results.building.risks import with_chief_risks
from gridsim.results.building.years import years
from gridsim.results.conditions import ConditionEntry
from gridsim.results.downtime import RetirementEntry
from gridsim.results.groups import AvailabilityBounds, BusEntry, GroupEntry
from gridsim.results.outcome import Outcome
from gridsim.results.provenance import provenance
from gridsim.results.result import (
    Heading,
    OutageInForce,
    Resilience,
    RunResult,
    Verification,
    VerifyResult,
    WhatIf,
)
from gridsim.results.serialization import rounded
from gridsim.verification.audit import WORST_FIRST, Audit
from gridsim.verification.verdicts import Coverage
from gridsim.version import FORMAT


class _Verdicts(NamedTuple):
    groups: Sequence[GroupEntry]
    buses: Sequence[BusEntry]
    conditions: Sequence[ConditionEntry]
    retirements: Sequence[RetirementEntry]


def run_result(first: Replication, replications: Replications) -> Outcome:
    """Return the outcome of `run`: the first replication in full, and figures over them all."""
    scenario = first.scenario
    table = replications.table()
    failures = scenario.failures.modelled
    names = (name for name in first.network.groups if name in replications.worst)
    groups = [replications.group(name, failures) for name in names]
    buses = list(replications.buses.values())
    conditions = condition_entries(scenario, first.audit, replications.conditions)
    retirements = retirement_entries(scenario, first.audit, first.horizon, first.history)
    judged = _Verdicts(groups, buses, conditions, retirements)
    downtime = [days for _, days in sorted(replications.downtime.items())]
    result = RunResult(
        **vars(_heading(scenario, "run", judged, hazards.caveats(first.audit, ()))),
        horizon_days=first.horizon,
        replications=scenario.replications,
        first_replication=first.number,
        policy=scenario.planner.policy,
        cost=rollout.cost(first.history),
        hindsight=rollout.hindsight(first),
        estimates=estimates(table, failures),
        runs_with=incidents(table),
        purchases=rollout.purchases(first),
        **vars(_resilience(scenario, first.audit, judged, outage_at_horizon(first))),
        requests=rollout.requests(first),
        requests_after_horizon=first.later_requests,
        money=rollout.money(first),
        timeline=rollout.timeline(first),
        years=years(first),
        plan=None,
        days_before=scenario.earlier.days if scenario.earlier else 0.0,
        runs_ending_in_outage=_runs_ending_in_outage(replications),
        all_survive_days=first.protection.all_survive_from(),
        downtime=downtime_parts(downtime, has_grid=first.observability is not None),
        worst_incidents=worst_incidents(first),
        provenance=provenance(scenario, "run"),
    )
    return with_chief_risks(Outcome(rounded(result), scenario, first.audit, first))


def verify_result(
    scenario: Scenario,
    audit: Audit,
    down: Sequence[Component],
    circles: Sequence[Circle] = (),
    options: Sequence[str] = (),
) -> Outcome:
    """Return the outcome of `verify`, with what is lost if `down` and the `circles` fail.
    `options` repeat it on the command line."""
    conditions = condition_entries(scenario, audit, condition_verdicts(scenario, audit, None))
    groups, buses = group_entries(scenario, audit), bus_entries(scenario, audit, None)
    judged = _Verdicts(groups, buses, conditions, retirement_entries(scenario, audit, 0, History()))
    heading = _heading(scenario, "verify", judged, hazards.caveats(audit, circles))
    outage = outage_at_start(scenario, audit)
    result = VerifyResult(
        **vars(heading),
        cost=rollout.cost(History()),
        purchases=[],
        **vars(_resilience(scenario, audit, judged, outage, circles)),
        what_if=_what_if(scenario, audit, down, circles) if down or circles else None,
        provenance=provenance(scenario, "verify", *options),
    )
    return with_chief_risks(Outcome(rounded(result), scenario, audit, None))


def _runs_ending_in_outage(replications: Replications) -> int:
    runs = {
        number
        for by_run in replications.service.values()
        for number, service in by_run.items()
        if service.ends_in_outage
    }
    return len(runs)


def _heading(
    scenario: Scenario,
    verb: str,
    judged: _Verdicts,
    caveats: Iterable[str],
) -> Heading:
    verdicts = [group.verdict for group in judged.groups]
    counts: Counter[str] = Counter(verdicts)
    every = verdicts + [bus.verdict for bus in judged.buses]
    every += [each.verdict for each in judged.conditions if each.groups or each.buses]
    return Heading(
        format=FORMAT,
        command=verb,
        name=scenario.name,
        verdict=min(every, key=WORST_FIRST.index) if every else "no verdict",
        verdicts={name: counts[name] for name in WORST_FIRST},
        ideal_carrier=scenario.network.ideal,
        failures_modelled=scenario.failures.modelled,
        assumptions=[*assumptions(scenario, simulated=verb == "run"), *caveats],
        seed=scenario.seed,
        start=str(scenario.start) if scenario.start else None,
        currency=scenario.currency,
        names=scenario.network.names,
    )


def _resilience(
    scenario: Scenario,
    audit: Audit,
    judged: _Verdicts,
    outage: OutageInForce | None,
    circles: Sequence[Circle] = (),
) -> Resilience:
    network, built = audit.network, audit.built
    rules, bus_rules = scenario.verification, scenario.observability
    demands = [judgement.demand for judgement in audit.groups.values()]
    centers = [c for c in network.centers if control_center(c) not in network.retired]
    bounds = {}
    if scenario.failures.has_rates:
        found = availability_bounds(
            network, built, demands, scenario.failures, rules.availability_states
        )
        bounds = {group: AvailabilityBounds(*ends) for group, ends in found.items()}
    return Resilience(
        groups=[
            replace(group, availability_bounds=bounds.get(group.id)) for group in judged.groups
        ],
        gateways=gateway_entries(audit),
        observability=audit.share_seen(),
        verification=_verification(scenario, rules.scope, audit.coverage),
        critical=rank(network, built, demands, rules.scope),
        buses=judged.buses,
        score=audit.score(bus_rules),
        bus_verification=(
            _verification(scenario, bus_rules.scope, audit.bus_coverage) if bus_rules else None
        ),
        zero_injection=scenario.zero_injection,
        blinding=blinding(scenario, audit),
        ducts=hazards.ducts(network),
        hazards=hazards.hazard_entries(audit),
        regions=hazards.regions(audit),
        unplaced=hazards.not_placed(audit, circles),
        owned=sorted({*scenario.built, *scenario.on_order}),
        unlinked_centers=[c for c in centers if not network.working_links(c, built)],
        outage_in_force=outage,
        conditions=judged.conditions,
        retirements=judged.retirements,
    )


def _verification(scenario: Scenario, scope: frozenset[Kind], coverage: Coverage) -> Verification:
    return Verification(
        scope=[kind for kind in FAILING_KINDS if kind in scope],
        components_in_scope=coverage.components_in_scope,
        failure_sets_injected=coverage.injected,
        failure_sets_covered=coverage.stands_for,
        failure_sets_sampled=coverage.sampled,
        max_failure_sets=scenario.verification.max_failure_sets,
    )


def _what_if(
    scenario: Scenario, audit: Audit, named: Sequence[Component], circles: Sequence[Circle]
) -> WhatIf:
    """Return what is lost when the named components and all within the circles fail together."""
    atlas = Atlas(audit.network, standing(audit.network, audit.built) if circles else ())
    down = list(dict.fromkeys([*named, *(part for c in circles for part in atlas.touched(c))]))
    demands = [judgement.demand for judgement in audit.groups.values()]
    unheard, late = hazards.losses(audit, demands, down)
    dark = audit.going_dark(down)
    seen = audit.share_seen(down)
    return WhatIf(down, unheard, seen, dark, late, list(map(hazards.disc, circles)))
