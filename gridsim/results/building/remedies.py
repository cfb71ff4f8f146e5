"""The remedy of each group or bus that fails, as a result states it."""

from collections.abc import Iterable
from dataclasses import replace

from gridsim.model.components import pmu
from gridsim.model.demand import Demand
from gridsim.model.network import Network
from gridsim.model.retirements import without
from gridsim.model.scenario import Scenario
from gridsim.planning.measuring import Measurement, mending_measurements
from gridsim.planning.prices import Together, list_price, prices_known
from gridsim.planning.remedy import Remedy, remedies
from gridsim.results.groups import MeasurementEntry, RemedyEntry
from gridsim.results.serialization import exact
from gridsim.verification.audit import Audit
from gridsim.verification.verdicts import Judgement


def remedy_entries(
    scenario: Scenario, audit: Audit, judgements: Iterable[Judgement]
) -> dict[Demand, RemedyEntry]:
    """Return a remedy for each of these demands that fails. They were judged together."""
    network, rules = audit.network, scenario.verification
    failing = [each.demand for each in judgements if each.verdict == "fails"]
    owned = Together(audit.built, audit.on_order)
    found = remedies(
        still_on_offer(scenario, audit), owned, failing, rules, list_price(scenario, network)
    )
    buses = [demand for demand in failing if demand.may_add_pmus]
    measurements = mending_measurements(network, owned, buses, rules)

    def cost(remedy: Remedy) -> float | None:
        known = remedy.bottleneck is None and prices_known(scenario, network, remedy.items)
        return exact(network.total(remedy.items)) if known else None

    def measurement_entry(measurement: Measurement) -> MeasurementEntry:
        site, line = measurement
        device = network.site_price(site, more_branches=1) - network.site_price(site)
        return MeasurementEntry(site, line.id, exact(device) if network.devices else None)

    return {
        demand: RemedyEntry(
            items=remedy.items,
            cost=cost(remedy),
            confirmed=remedy.confirmed,
            bottleneck=remedy.bottleneck,
            cheapest=remedy.cheapest and not scenario.provenance.unpriced,
            measure=list(map(measurement_entry, measurements.get(demand, ()))),
        )
        for demand, remedy in found.items()
    }


def still_on_offer(scenario: Scenario, audit: Audit) -> Network:
    """Return the network without the offers that no remedy buys: those that a retirement will
    end, and those at a site that `plan.exclude` denies a PMU."""
    network = audit.network
    going = without(network, scenario.retirements).retired - network.retired
    owned = Together(audit.built, audit.on_order)
    withdrawn = {part for part in going if network.must_be_bought(part) and part not in owned}
    withdrawn.update(pmu(site) for site in scenario.plan.exclude if pmu(site) not in owned)
    # A link that is owned would still bring along its gateway or its PMU.
    links = list(network.offered(network.offers)) if withdrawn else []
    withdrawn.update([link for link in links if not withdrawn.isdisjoint(network.chain_of(link))])
    return replace(network, retired=network.retired | withdrawn) if withdrawn else network
