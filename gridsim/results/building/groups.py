"""Each group's and bus's entry in a result, with the remedy for those that fail."""

from collections import Counter

from gridsim.metrics.statistics import Interval
from gridsim.model.components import pmu
from gridsim.model.latency import milliseconds
from gridsim.model.scenario import Scenario
from gridsim.results.building.remedies import remedy_entries
from gridsim.results.groups import (
    BusEntry,
    GatewayEntry,
    GroupEntry,
    LatencyEntry,
    Proof,
    RemedyEntry,
    VerdictEntry,
)
from gridsim.verification.audit import Audit
from gridsim.verification.verdicts import Judgement


def group_entries(scenario: Scenario, audit: Audit) -> list[GroupEntry]:
    """Return each group's verdict, proof and remedy, without its simulated figures."""
    remedy_of = remedy_entries(scenario, audit, audit.groups.values())
    return [_group(audit, j, remedy_of.get(j.demand)) for j in audit.groups.values()]


def bus_entries(scenario: Scenario, audit: Audit, replication: int | None) -> list[BusEntry]:
    """Return each bus's verdict, proof and remedy, marked with the replication judged."""
    remedy_of = remedy_entries(scenario, audit, audit.buses.values())
    return [
        BusEntry(
            **vars(verdict_entry(j)),
            sites=_installed_sites(audit, j),
            proof=_proof(j),
            remedy=remedy_of.get(j.demand),
            replication=replication,
            latency_ms=_latency(j),
            worst_latency_under=j.delay.worst_under if j.delay else None,
        )
        for j in audit.buses.values()
    ]


def gateway_entries(audit: Audit) -> list[GatewayEntry]:
    """Return each gateway that is built, with the number of sites' working links to it."""
    network = audit.network
    links = (link for site in network.sites for link in network.working_links(site, audit.built))
    served = Counter(link.node for link in links)
    nodes = sorted(item.id for item in audit.built if item.kind == "gateway")
    return [GatewayEntry(node, served[node]) for node in nodes]


def verdict_entry(judgement: Judgement) -> VerdictEntry:
    demand = judgement.demand
    fails = judgement.verdict == "fails"
    broken = judgement.breaking_set if fails else None
    late = fails and judgement.late
    return VerdictEntry(
        demand.id, demand.redundancy, judgement.verdict, judgement.tolerates, broken, late
    )


def _group(audit: Audit, judgement: Judgement, remedy: RemedyEntry | None) -> GroupEntry:
    sites = _installed_sites(audit, judgement)
    delay = judgement.delay
    return GroupEntry(
        **vars(verdict_entry(judgement)),
        availability=Interval(),
        availability_bounds=None,
        sites=sites,
        unlinked_pmus=[s for s in sites if not audit.network.working_links(s, audit.built)],
        proof=_proof(judgement),
        remedy=remedy,
        latency_ms=_latency(judgement),
        limit_ms=milliseconds(judgement.demand.limit),
        worst_latency_under=delay.worst_under if delay else None,
    )


def _latency(judgement: Judgement) -> LatencyEntry | None:
    delay = judgement.delay
    if delay is None:
        return None
    worst = None if delay.worst is None else milliseconds(delay.worst)
    return LatencyEntry(milliseconds(delay.normal), worst)


def _installed_sites(audit: Audit, judgement: Judgement) -> list[str]:
    return [site for site in judgement.demand.sites if pmu(site) in audit.built]


def _proof(judgement: Judgement) -> Proof:
    return Proof(judgement.method, judgement.certificate.paths, judgement.certificate.cut)
