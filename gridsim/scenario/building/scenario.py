"""The whole scenario, from a file that fits the schema."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gridsim.model.kinds import Kind
from gridsim.model.rollout import Rollout
from gridsim.model.scenario import (
    HindsightRules,
    Provenance,
    Scenario,
    Synthetic,
    VerificationRules,
    Work,
)
from gridsim.scenario.building.budget import build_budget, build_earlier, build_periods
from gridsim.scenario.building.conditions import build_conditions
from gridsim.scenario.building.context import Context
from gridsim.scenario.building.failures import build_failures
from gridsim.scenario.building.hazards import with_geography
from gridsim.scenario.building.latency import with_latency
from gridsim.scenario.building.network import build_equipment, build_network, with_risks
from gridsim.scenario.building.observability import build_observability
from gridsim.scenario.building.own_nodes import link_at_own_nodes
from gridsim.scenario.building.planning import (
    Policies,
    build_plan,
    build_planner,
)
from gridsim.scenario.building.retirements import build_retirements, build_spares
from gridsim.scenario.building.rollout import build_rollout
from gridsim.scenario.ineffective_keys import ineffective_key_warnings
from gridsim.scenario.schema import timeline
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.root import ScenarioFile

# The model holds these in full; what remains of a file is its settings.
_LISTS: dict[str, Any] = {
    **dict.fromkeys(["format", "extends", "grid", "carrier", "sites", "control_centers"], True),
    **dict.fromkeys(
        ["offers", "groups", "shared_risks", "built", "on_order", "name", "seed"], True
    ),
    "conditions": True,
    "measurements": True,
    "retirements": True,
    "failures": {"blackouts": True},
    "rollout": {"schedule": True},
    "continues": {"orders": True},
    "plan": dict.fromkeys(
        ["sites", "access_links", "carrier_links", "site_batteries", "node_batteries", "steps"],
        True,
    ),
}

# Only some commands need these keys, and their errors name a workbook's cell for them.
_NEEDED_BY_SOME = ("horizon", "built.sites", "rollout.schedule")
_CHECKED_BY_PLAN = ("plan.spend", "plan.include", "plan.exclude")


def build_scenario(
    context: Context, path: Path, overrides: tuple[str, ...], policies: Policies
) -> Scenario:
    """Return the model of the whole scenario, or raise InputError with all its problems."""
    file = context.file
    listed = build_network(context)
    network, built = build_equipment(context, listed, "built")
    network, unlisted = link_at_own_nodes(context, network, built)
    built |= unlisted
    network, on_order = build_equipment(context, network, "on_order")
    if both := built & on_order:
        context.fail(f"{min(both)} is already built", "on_order")
    network = with_latency(context, with_geography(context, with_risks(context, network)))
    horizon = context.day(file.horizon, "horizon") if file.horizon else None
    rollout = build_rollout(context, network, built | on_order)
    earlier = build_earlier(context, network, on_order)
    periods = build_periods(context, horizon or 0, earlier)
    budget = build_budget(context, periods, earlier)
    equipment = (
        sorted(built | on_order)
        if rollout == Rollout() and not file.observability
        else network.for_sale()
    )
    failures = build_failures(context, network, equipment, horizon or 0)
    observability, plan = build_observability(context, network), build_plan(context, network)
    planner = build_planner(context, policies)
    conditions = build_conditions(context, network, built | on_order)
    retirements, work = build_retirements(context, network), _work(context)
    context.checker.check()
    context.inputs.warnings += ineffective_key_warnings(file, network, failures, conditions)
    rules: dict[str, Any] = dict(file.verification) | {"scope": frozenset(file.verification.scope)}
    del rules["regions"]  # the network has them
    del rules["each_center"]  # it has become conditions
    asked_later = {key: context.checker.place(*key.split(".")) for key in _NEEDED_BY_SOME}
    stated = {key: context.checker.place(*key.split(".")) for key in _CHECKED_BY_PLAN}
    return Scenario(
        name=file.name or path.stem,
        seed=file.seed,
        horizon=horizon,
        start=file.start,
        replications=file.replications,
        first_replication=file.first_replication,
        currency=file.currency,
        network=network,
        synthetic=_synthetic(file),
        built=built,
        on_order=on_order,
        earlier=earlier,
        rollout=rollout,
        periods=periods,
        budget=budget,
        discount_rate=file.discount_rate,
        work=work,
        failures=failures,
        verification=VerificationRules(**rules),
        observability=observability,
        planner=planner,
        plan=plan,
        hindsight=HindsightRules(**dict(file.hindsight)),
        conditions=conditions,
        retirements=retirements,
        provenance=Provenance(
            file=path.name,
            overrides=overrides,
            checksums=context.inputs.checksums,
            settings=file.model_dump(exclude=_LISTS, by_alias=True, exclude_none=True),
            defaulted=tuple(_defaulted(file, _LISTS)),
            tables=tuple(context.inputs.tables),
            notes=tuple(dict.fromkeys(context.inputs.notes)),
            warnings=tuple(dict.fromkeys(context.inputs.warnings)),
            ignored=context.inputs.ignored,
            unlisted_links=sum(map(len, network.offers.values()))
            - sum(map(len, listed.offers.values())),
            unpriced=tuple(context.unpriced),
            cells={key: place for key, place in asked_later.items() if place.cell} | stated,
            taken_as_built=unlisted,
        ),
    )


def _synthetic(file: ScenarioFile) -> Synthetic | None:
    drawn = file.synthetic
    if drawn is None:
        return None
    return Synthetic(drawn.offers_per_site, drawn.costs, drawn.link_cost_factor, bool(drawn.nodes))


def _work(context: Context) -> Work:
    def days(times: timeline.PerItem) -> dict[Kind, float]:
        spans: dict[Any, Any] = dict(times)
        return {kind: span.days for kind, span in spans.items() if span}

    section = context.file.work
    return Work(
        lead_time=days(section.lead_time),
        install_time=days(section.install_time),
        installation_crews=section.installation_crews,
        carrier_repair_crews=section.carrier_repair_crews,
        utility_repair_crews=section.utility_repair_crews,
        spares=build_spares(context),
        restock_days=section.restock.days if section.restock else 0.0,
    )


def _defaulted(section: Section, skipped: dict[str, Any], prefix: str = "") -> Iterator[str]:
    """Yield the key paths of the settings that the file leaves at their defaults."""
    for name, value in section:
        if skipped.get(name) is True:
            continue
        if isinstance(value, Section):
            yield from _defaulted(value, skipped.get(name, {}), f"{prefix}{name}.")
        elif name not in section.model_fields_set and value not in (None, [], ""):
            yield prefix + name
