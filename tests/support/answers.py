"""Holds what a result says of groups and buses against brute force."""

from math import inf

from pytest import approx

from tests.support.brute import component


def components(records):
    return [component(record) for record in records]


def bought(result):
    return frozenset(components(result["purchases"]))


def check_verdict(network, question, entry, items, pending=False):
    tolerates = network.tolerates(question, items, entry["redundancy"])
    verdict = "survives" if tolerates == entry["redundancy"] else "fails"
    assert (entry["verdict"], entry["tolerates"]) == ("pending" if pending else verdict, tolerates)
    if entry["verdict"] == "fails":
        failed = components(entry["breaking_set"])
        assert len(failed) == tolerates + 1
        assert all(kind in question.scope for kind, *_ in failed)
        assert not network.holds(question, items, failed)
        assert entry["late"] == network.holds(question._replace(limit=inf), items, failed)
    elif not pending:
        assert (entry["breaking_set"], entry["late"]) == (None, False)


def check_conditions(network, result, items, owned, pending=lambda kind, entry: False):
    """Each condition judges those that it should, and their verdicts and remedies are right."""
    assert [entry["id"] for entry in result["conditions"]] == list(network.conditions)
    for told in result["conditions"]:
        for kind, ask in (("groups", network.group), ("buses", network.bus)):
            held = {
                entry["id"]: network.under(told["id"], ask(entry["id"]), entry["redundancy"], items)
                for entry in result[kind]
            }
            assert [entry["id"] for entry in told[kind]] == [name for name in held if held[name]]
            for entry in told[kind]:
                question, asked = held[entry["id"]]
                assert entry["redundancy"] == asked
                check_verdict(network, question, entry, items, pending(kind, entry))
                check_remedy(network, question, entry, owned)


def check_measuring(network, question, entry, owned):
    """The remedy names each branch that an owned PMU could also measure to mend the bus."""
    mending, asked = set(), entry["redundancy"]
    for site in (site for site in network.measured if ("pmu", site) in owned):
        for name, line in network.branches.items():
            if site in (line["from"], line["to"]) and name not in network.measured[site]:
                richer = network.also_measuring(site, name)
                if richer.tolerates(question, owned, asked) == asked:
                    mending.add((site, name))
    assert {(each["site"], each["branch"]) for each in entry["remedy"]["measure"]} == mending


def check_delays(network, question, entry, items):
    normal = network.delay(question.sites, items)
    worst = network.worst_delay(question, items, entry["redundancy"])
    assert entry["latency_ms"] == approx({"normal": normal, "worst": worst})
    cause = components(entry["worst_latency_under"])
    assert len(cause) <= entry["redundancy"]
    assert all(kind in question.scope for kind, *_ in cause)
    assert network.delay(question.sites, items, cause) == worst


def check_bus_delay(network, question, entry, items):
    """The worst delay is the tightest limit that the bus would survive."""
    asked, worst = entry["redundancy"], entry["latency_ms"]["worst"]

    def survives(limit):
        return network.tolerates(question._replace(limit=limit), items, asked) == asked

    if worst is None:
        assert not survives(inf)
    else:
        assert survives(worst + 1e-6)
        cause = components(entry["worst_latency_under"])
        assert not network.holds(question._replace(limit=worst - 1e-6), items, cause)


def check_remedy(network, question, entry, owned):
    asked, remedy = entry["redundancy"], entry["remedy"]
    if entry["verdict"] != "fails":
        assert remedy is None
        return
    if question.bus and network.tolerates(question, owned, asked) < asked:
        check_measuring(network, question, entry, owned)
    items, offers = set(components(remedy["items"])), network.for_sale(question, owned)
    if network.tolerates(question, owned | offers, asked) < asked:
        assert not items and not remedy["confirmed"]
        cut = components(remedy["bottleneck"])
        assert len(cut) <= asked
        assert not network.holds(question, owned | offers, cut)
        return
    assert remedy["confirmed"] and remedy["cheapest"]
    assert items <= offers
    assert network.tolerates(question, owned | items, asked) == asked
    assert remedy["cost"] == approx(sum(network.cost[item] for item in items))
    best = network.cheapest([(question, asked)], owned)
    assert network.list_price(items) == approx(network.list_price(best))


def check_blinding(network, told, items):
    """A bus is not counted against the loss of its own substation."""
    question, seen = network.bus(None), network.seen(items)
    scope = {"pmu", *network.scope, *(question.scope if network.observability else ())}
    singles = list(network.failure_sets(question._replace(scope=scope), items, 1))[1:]
    dark = {
        part: {bus for bus in seen if not network.holds(network.bus(bus), items, [part])}
        for (part,) in singles
    }
    assert (set(told["scope"]), told["seen"], told["buses"]) == (
        scope,
        len(seen),
        len(network.buses),
    )
    assert told["blinding"] == sum(map(bool, dark.values()))
    for failure in filter(None, [*told["worst"], told["worst_pmu"]]):
        assert set(failure["buses"]) == dark[component(failure["component"])]
    for worst, kinds in ((next(iter(told["worst"]), None), scope), (told["worst_pmu"], {"pmu"})):
        most = max((len(buses) for part, buses in dark.items() if part[0] in kinds), default=0)
        assert (len(worst["buses"]) if worst else 0) == most
