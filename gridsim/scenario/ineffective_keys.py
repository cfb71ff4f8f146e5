"""Keys that a scenario sets, and that can't change its answer."""

from collections.abc import Iterator, Sequence
from itertools import chain

from gridsim.model.failures import Failures
from gridsim.model.network import Network, Offer
from gridsim.scenario.schema.fields import Section
from gridsim.scenario.schema.root import ScenarioFile
from gridsim.scenario.tree import key_path

Reasons = dict[tuple[str, str], object]  # by key and why it would be idle: whether it is


def idle_keys(file: ScenarioFile, network: Network, failures: Failures) -> Iterator[str]:
    reasons = _prices(file, network) | _requests(file, network) | _world(file, network, failures)
    reasons |= _access(file, network) | _fiber(file, network) | _delays(file, network)
    for (key, why), idle in (reasons | _table_settings(file)).items():
        if idle:
            yield f"`{key}` has no effect, because {why}"


def _changed(section: Section | None, key: str) -> bool:
    """A design states every setting, so one that is at its default is never worth a warning."""
    return bool(section and getattr(section, key) != type(section).model_fields[key].default)


def _table_settings(file: ScenarioFile) -> Reasons:
    """Only `status_words` and `length_unit` reach the tables of a section's lists."""
    of_grid = ("sheet", "encoding", "delimiter", "decimal", "date_order", "columns")
    sections = ("grid", file.grid, of_grid), ("carrier", file.carrier, ("encoding",))
    return {
        (f"{name}.{key}", "it stands beside no `file`; give it beside a list's own"): True
        for name, section, keys in sections
        for key in keys
        if section and section.file is None and _changed(section, key)
    }


def _prices(file: ScenarioFile, network: Network) -> Reasons:
    def overruled(key: str, rows: Sequence[Section], count: int) -> bool:
        stated = sum(getattr(row, key) is not None for row in rows)
        return key in file.defaults.model_fields_set and stated == count

    sites, nodes = file.sites, file.carrier.nodes
    offers = [offer for near in network.offers.values() for offer in near.values()]
    leased = any(o.lease for o in offers) or any(n.gateway_lease for n in network.nodes.values())
    leased = leased or any(link.lease for link in network.links_for_sale.values())
    return {
        ("defaults.pmu_cost", "every site states its own"): overruled(
            "pmu_cost", sites, len(network.sites)
        ),
        **{
            (f"defaults.{key}", "every node states its own"): overruled(
                key, nodes, len(network.nodes)
            )
            for key in ("gateway_cost", "gateway_lease")
        },
        ("planner.lease_years", "nothing has a lease"): _changed(file.planner, "lease_years")
        and not leased,
        ("planner.likelihood", "only the policy `forecast` uses it"): (
            _changed(file.planner, "likelihood") and file.planner.policy in ("roa", "greedy")
        ),
        ("hindsight.max_nodes", "`hindsight.optimum` is not set"): (
            _changed(file.hindsight, "max_nodes") and not file.hindsight.optimum
        ),
    }


def _offers(network: Network) -> Iterator[tuple[str, str, Offer]]:
    return ((end, *each) for end, near in network.offers.items() for each in near.items())


def _access(file: ScenarioFile, network: Network) -> Reasons:
    listed = {(row.site, row.node) for row in file.offers} if file.offer_rule else set()

    def by_unnamed_rule() -> bool:
        return any(
            offer.access is None and (end, node) not in listed
            for end, node, offer in _offers(network)
            if not (end == node and network.houses_node(node))
        )

    def offered(name: str | None) -> bool:
        return any(offer.access == name for _, _, offer in _offers(network))

    return {
        **{
            (key_path(at), "it gives no offer that `offers` does not list"): not (
                offered(rule.id) if rule.id else by_unnamed_rule()
            )
            for at, rule in file.offer_rules.items()
        },
        **{
            (f"failures.access.{name}", "no offer is of that kind"): not offered(name)
            for name in file.failures.access or ()
        },
    }


def _fiber(file: ScenarioFile, network: Network) -> Reasons:
    marked = file.grid and any(branch.fiber is not None for branch in file.grid.branches)
    return {
        ("fiber", "`carrier.grid` is not set"): marked and not file.carrier.grid,
        **{
            (f"work.{key}.carrier_link", "no link is for sale"): not network.links_for_sale
            and getattr(file.work, key).carrier_link
            for key in ("lead_time", "install_time")
        },
    }


def _delays(file: ScenarioFile, network: Network) -> Reasons:
    links = (link.delay_ms for link in (network.links or {}).values())
    delays = chain(links, (offer.delay_ms for _, _, offer in _offers(network)))
    if network.latency is None:
        stated = any(delay is not None for delay in delays)
        return {("delay_ms", "there is no `latency` and no group has a `limit_ms`"): stated}
    own = all(group.limit_ms is not None for group in network.groups.values())
    return {
        ("latency.per_km_ms", "every link states its own `delay_ms`"): (
            _changed(file.latency, "per_km_ms") and None not in delays
        ),
        ("latency.limit_ms", "every group states its own"): (
            _changed(file.latency, "limit_ms") and own and not file.observability
        ),
    }


def _requests(file: ScenarioFile, network: Network) -> Reasons:
    rollout, groups = file.rollout, network.groups.values()
    own = {row.id for row in file.groups if row.redundancy is not None}
    ranked = any(g.priority for g in groups) or any(row.priority for row in rollout.schedule)
    return {
        ("rollout.redundancy", "every group states its own"): len(own) == len(groups)
        and any(group.redundancy < rollout.redundancy for group in groups),
        ("rollout.deployments.seen", "`sites` is not `placement`"): rollout.deployments
        and _changed(rollout.deployments, "seen")
        and rollout.deployments.sites != "placement",
        ("buy", "only the policy `plan` heeds it"): file.planner.policy != "plan"
        and any(row.buy for row in rollout.schedule),
        ("priority", "`budget.queue` is not `priority`"): ranked
        and not (file.budget and file.budget.queue == "priority"),
        ("budget.queue", "no group or request has a `priority`"): file.budget
        and file.budget.queue == "priority"
        and not ranked,
    }


def _world(file: ScenarioFile, network: Network, failures: Failures) -> Reasons:
    work, fails = file.work, file.failures
    named = [*failures.by_kind, *(part.kind for part in failures.by_component)]
    named += [part.kind for outage in failures.outages for part in outage.components]
    return {
        ("work.installation_crews", "nothing has an `install_time`"): work.installation_crews
        and not any(span and span.days for _, span in work.install_time),
        **{
            (f"work.{key}", "nothing fails that needs a repair"): getattr(work, key)
            and not (failures.has_rates or failures.storms)
            for key in ("carrier_repair_crews", "utility_repair_crews")
        },
        ("failures.carrier_link", "the carrier lists no links"): fails.carrier_link
        and not network.links,
        ("failures.shared_risk", "no shared risk is listed"): fails.shared_risk
        and not network.risks,
        ("shared_risks", "`shared_risk` is not in `verification.scope`, and none fails"): (
            network.risks and "shared_risk" not in (*file.verification.scope, *named)
        ),
    }
