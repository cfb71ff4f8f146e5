"""Warnings of keys that a scenario sets, but that can't change its answer."""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from gridsim.model.conditions import Condition
from gridsim.model.failures import Failures
from gridsim.model.network import Network, Offer
from gridsim.scenario.ineffective_conditions import of_batteries, of_conditions, of_devices
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.tree import key_path


class _Ineffective(NamedTuple):
    key: str
    reason: str


def ineffective_key_warnings(
    file: ScenarioFile, network: Network, failures: Failures, conditions: Sequence[Condition]
) -> list[str]:
    """Return a warning for each key that is set and has no effect, with the reason."""
    found = chain(
        _prices(file, network),
        _planner(file, network),
        _plan(file),
        _requests(file, network),
        _crews(file, failures),
        _failures(file, network, failures, conditions),
        _access(file, network),
        _carrier(file, network),
        _delays(file, network),
        _table_settings(file),
        of_conditions(file, conditions),
        of_batteries(file, network, conditions),
        of_devices(file),
    )
    return [f"`{key}` has no effect, because {reason}" for key, reason in found]


def _changed(section: Section | None, key: str) -> bool:
    """Tell whether a key differs from its default. (A saved design states every key.)"""
    return bool(section and getattr(section, key) != type(section).model_fields[key].default)


def _offers(network: Network) -> Iterator[tuple[str, str, Offer]]:
    """Yield each offer, after its site or center and its node."""
    for end, near in network.offers.items():
        for node, offer in near.items():
            yield end, node, offer


def _prices(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    for key, noun, rows, count in (
        ("pmu_cost", "site", file.sites, len(network.sites)),
        ("gateway_cost", "node", file.carrier.nodes, len(network.nodes)),
        ("gateway_lease", "node", file.carrier.nodes, len(network.nodes)),
    ):
        stated = sum(getattr(row, key) is not None for row in rows)
        if key in file.defaults.model_fields_set and stated == count:
            yield _Ineffective(f"defaults.{key}", f"every {noun} states its own")


def _plan(file: ScenarioFile) -> Iterator[_Ineffective]:
    if file.plan is None:
        return
    if _changed(file.plan, "keep_within") and not (file.plan.keep or file.plan.steps):
        yield _Ineffective("plan.keep_within", "there is no `plan.keep`")
    owned = {*file.built.sites, *file.on_order.sites}
    for site in (site for site in file.plan.exclude if site in owned):
        yield _Ineffective(f"plan.exclude: {site}", "that site has its PMU already")


def _planner(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    if _changed(file.planner, "lease_years") and not _has_lease(network):
        yield _Ineffective("planner.lease_years", "nothing has a lease")
    if _changed(file.planner, "likelihood") and file.planner.policy in ("roa", "greedy"):
        yield _Ineffective("planner.likelihood", "only the policy `forecast` uses it")
    if _changed(file.hindsight, "max_nodes") and not file.hindsight.optimum:
        yield _Ineffective("hindsight.max_nodes", "`hindsight.optimum` is not set")


def _has_lease(network: Network) -> bool:
    return (
        any(offer.lease for _, _, offer in _offers(network))
        or any(node.gateway_lease for node in network.nodes.values())
        or any(link.lease for link in network.links_for_sale.values())
    )


def _requests(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    rollout, groups = file.rollout, network.groups.values()
    with_own = {row.id for row in file.groups if row.redundancy is not None}
    if len(with_own) == len(groups) and any(g.redundancy < rollout.redundancy for g in groups):
        yield _Ineffective("rollout.redundancy", "every group states its own")
    deployments = rollout.deployments
    if deployments and _changed(deployments, "seen") and deployments.sites != "placement":
        yield _Ineffective("rollout.deployments.seen", "`sites` is not `placement`")
    if file.planner.policy != "plan" and any(row.buy for row in rollout.schedule):
        yield _Ineffective("buy", "only the policy `plan` heeds it")
    has_priority = any(g.priority for g in groups) or any(row.priority for row in rollout.schedule)
    queues_by_priority = file.budget is not None and file.budget.queue == "priority"
    if has_priority and not queues_by_priority:
        yield _Ineffective("priority", "`budget.queue` is not `priority`")
    if queues_by_priority and not has_priority:
        yield _Ineffective("budget.queue", "no group or request has a `priority`")


def _crews(file: ScenarioFile, failures: Failures) -> Iterator[_Ineffective]:
    work = file.work
    if work.installation_crews and not any(span and span.days for _, span in work.install_time):
        yield _Ineffective("work.installation_crews", "nothing has an `install_time`")
    for key in ("carrier_repair_crews", "utility_repair_crews"):
        if getattr(work, key) and not (failures.has_rates or failures.storms):
            yield _Ineffective(f"work.{key}", "nothing fails that needs a repair")


def _failures(
    file: ScenarioFile, network: Network, failures: Failures, conditions: Sequence[Condition]
) -> Iterator[_Ineffective]:
    if file.failures.carrier_link and not network.links:
        yield _Ineffective("failures.carrier_link", "the carrier lists no links")
    if file.failures.shared_risk and not network.risks:
        yield _Ineffective("failures.shared_risk", "no shared risk is listed")
    failing = [*failures.by_kind, *(part.kind for part in failures.by_component)]
    damaged = {*failing, *(kind for storm in failures.storms for kind in storm.kinds)}
    for kind in file.work.spares or ():
        if kind not in damaged and not (kind == "access_link" and failures.by_access):
            yield _Ineffective(f"work.spares.{kind}", "nothing of that kind fails")
    if file.work.restock and not file.work.spares:
        yield _Ineffective("work.restock", "`work.spares` lists no kind")
    failing += [part.kind for each in file.retirements for part in each.components]
    failing += [part.kind for outage in failures.outages for part in outage.components]
    failing += [part.kind for condition in conditions for part in condition.named]
    if network.risks and "shared_risk" not in (*file.verification.scope, *failing):
        reason = "`shared_risk` is not in `verification.scope`, and none fails"
        yield _Ineffective("shared_risks", reason)


def _access(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    for at, rule in file.offer_rules.items():
        gives_offer = (
            _is_offered(rule.id, network) if rule.id else _has_unnamed_offer(file, network)
        )
        if not gives_offer:
            yield _Ineffective(key_path(at), "it gives no offer that `offers` does not list")
    for name in file.failures.access or ():
        if not _is_offered(name, network):
            yield _Ineffective(f"failures.access.{name}", "no offer is of that kind")


def _is_offered(access: str, network: Network) -> bool:
    return any(offer.access == access for _, _, offer in _offers(network))


def _has_unnamed_offer(file: ScenarioFile, network: Network) -> bool:
    """Tell whether some offer comes from a rule that has no id."""
    listed = {(row.site, row.node) for row in file.offers}
    return any(
        offer.access is None and (end, node) not in listed
        for end, node, offer in _offers(network)
        if not (end == node and network.houses_node(node))
    )


def _carrier(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    branches = file.grid.branches if file.grid else []
    if not file.carrier.grid and any(branch.fiber is not None for branch in branches):
        yield _Ineffective("fiber", "`carrier.grid` is not set")
    for key in ("lead_time", "install_time"):
        if getattr(file.work, key).carrier_link and not network.links_for_sale:
            yield _Ineffective(f"work.{key}.carrier_link", "no link is for sale")


def _delays(file: ScenarioFile, network: Network) -> Iterator[_Ineffective]:
    of_links = (link.delay_ms for link in (network.links or {}).values())
    delays = chain(of_links, (offer.delay_ms for _, _, offer in _offers(network)))
    if network.latency is None:
        if any(delay is not None for delay in delays):
            yield _Ineffective("delay_ms", "there is no `latency` and no group has a `limit_ms`")
        return
    if _changed(file.latency, "per_km_ms") and None not in delays:
        yield _Ineffective("latency.per_km_ms", "every link states its own `delay_ms`")
    all_have_own = all(group.limit_ms is not None for group in network.groups.values())
    if _changed(file.latency, "limit_ms") and all_have_own and not file.observability:
        yield _Ineffective("latency.limit_ms", "every group states its own")


def _table_settings(file: ScenarioFile) -> Iterator[_Ineffective]:
    """Yield the settings for a section's `file` that are given without one.

    Only `status_words` and `length_unit` also reach the tables of the section's lists.
    """
    reason = "it stands beside no `file`; give it beside a list's own"
    of_grid = ("sheet", "encoding", "delimiter", "decimal", "date_order", "columns")
    sections = ("grid", file.grid, of_grid), ("carrier", file.carrier, ("encoding",))
    for name, section, keys in sections:
        for key in keys:
            if section and section.file is None and _changed(section, key):
                yield _Ineffective(f"{name}.{key}", reason)
