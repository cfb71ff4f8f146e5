"""Random scenarios that mix every feature, against an independent replay of what each run wrote.

A new feature joins in support/mixed.py, and its rule in brute.py, replay.py or ledger.py there.
"""

from functools import cache
from itertools import pairwise

import pytest
import yaml
from pytest import approx

import gridsim
from tests.support import answers, through_time
from tests.support.brute import component, equipment
from tests.support.ledger import CRUMB, Ledger
from tests.support.mixed import mixed_scenario
from tests.support.replay import Replay

CHUNKS, CASES = 6, 18


def replayed(scenario, folder):
    """Half of those that ask for buses to be seen are planned as a whole."""
    folder.mkdir()
    (folder / "scenario.yaml").write_text(yaml.safe_dump(scenario), encoding="utf-8")
    command = gridsim.plan if "observability" in scenario and scenario["seed"] % 2 else gridsim.run
    try:
        outcome = command(gridsim.load(folder / "scenario.yaml"))
    except gridsim.InputError as error:  # the sum or the exclusions are at odds with the requests
        assert command is gridsim.plan and error.problems[0].place.key.startswith("plan.")
        outcome = command(gridsim.load(folder / "scenario.yaml", overrides={"plan": None}))
    gridsim.save(outcome, folder / "out")
    return Replay(scenario, folder / "out")


def days(spans):
    return sum(span.end - span.start for span in spans)


def check_equipment(run):
    assert equipment(run.design["built"]) == run.in_service
    assert equipment(run.design["on_order"]) == run.owned - run.in_service
    bought = [component(purchase) for purchase in run.result["purchases"]]
    assert sorted(bought) == sorted(run.purchased - run.inherited)
    assert run.result["cost"]["total"] == approx(sum(run.network.cost[item] for item in bought))
    work = run.scenario.get("work", {})
    for purchase in run.all("purchased"):
        item = component(purchase["component"])
        waits = [work.get(key, {}).get(item[0], "0 days") for key in ("lead_time", "install_time")]
        offer = run.network.offers.get(item) or run.network.links.get(item[1], {})
        waits[0] = offer.get("lead_time", waits[0])
        ready = purchase["time_days"] + sum(int(wait.split()[0]) for wait in waits)
        if item in run.until and item not in run.since:
            continue  # it was retired on its way
        if "installation_crews" in work:
            assert run.since.get(item, ready) >= ready - 1e-6
        else:
            assert run.since.get(item) == (approx(ready) if ready <= run.horizon else None)


def check_verdicts(run):
    assert {group["id"] for group in run.result["groups"]} == run.judged()
    for group in run.result["groups"]:
        name, question = group["id"], run.network.group(group["id"])
        assert group["redundancy"] == run.asked(name, run.horizon)
        answers.check_verdict(run.network, question, group, run.in_service, run.is_pending(name))
        answers.check_remedy(run.network, question, group, run.owned)
        if run.network.latency:
            answers.check_delays(run.network, question, group, run.in_service)


def check_bus_verdicts(run):
    asked = run.scenario.get("observability", {"buses": []})
    assert {bus["id"] for bus in run.result["buses"]} == set(asked.get("buses", run.network.buses))
    for bus in run.result["buses"]:
        question = run.network.bus(bus["id"])
        assert bus["redundancy"] == run.network.priority(bus["id"])[1]
        pending = run.is_awaited(bus["id"]) and bus["tolerates"] < bus["redundancy"]
        answers.check_verdict(run.network, question, bus, run.in_service, pending)
        answers.check_remedy(run.network, question, bus, run.owned)
        if bus["latency_ms"]:
            answers.check_bus_delay(run.network, question, bus, run.in_service)


def check_score(run):
    asked, plan = run.network.observability, run.result["plan"]
    assert run.result["score"] == (approx(run.network.score(run.in_service)) if asked else None)
    if plan and plan["spend"] is not None:
        assert plan["cost"] <= plan["spend"] + 1e-6
        assert run.network.list_price(answers.bought(run.result)) <= plan["spend"] + 1e-6
        assert plan["score"] <= plan["score_bound"]


def check_conditions(run):
    def pending(kind, entry):
        if kind == "groups":
            return run.is_pending(entry["id"])
        return run.is_awaited(entry["id"]) and entry["tolerates"] < entry["redundancy"]

    answers.check_conditions(run.network, run.result, run.in_service, run.owned, pending)


def check_the_design_gets_the_same_verdicts(run):
    def verdicts(result):
        keys = ("id", "redundancy", "verdict", "tolerates", "late", "latency_ms")
        parts = [result, *result["conditions"]]
        entries = [entry for part in parts for entry in (*part["groups"], *part["buses"])]
        return [[entry.get(key) for key in keys] for entry in entries], result["blinding"]

    if run.result["groups"]:
        assert verdicts(gridsim.verify(run.folder / "design.yaml").to_dict()) == verdicts(
            run.result
        )


def check_the_plan_buys_the_same(run):
    if run.result["plan"]:
        assert (
            gridsim.run(run.folder / "plan.yaml").to_dict()["purchases"] == run.result["purchases"]
        )


def check_availability(run):
    for group in run.result["groups"]:
        question, spans = run.network.group(group["id"]), run.service(group["id"])
        if not days(spans):
            assert group["availability"]["mean"] is None
            continue
        up = [span.network.works(question, span.items, span.failed) for span in spans]
        down = days(span for span, fine in zip(spans, up, strict=True) if not fine)
        assert group["availability"]["mean"] == approx(1 - down / days(spans), abs=1e-9)
        assert group["downtime_hours"] == approx(24 * down, abs=1e-6)
        assert group["outages"]["mean"] == sum(a and not b for a, b in pairwise([True, *up]))


def check_exposure(run):
    @cache
    def tolerates(network, question, items, asked):
        return network.tolerates(question, items, asked)

    for group in run.result["groups"]:
        question, below = run.network.group(group["id"]), []
        for span in run.service(group["id"]):
            asked, items = (
                run.asked(group["id"], span.start),
                run.whole.usable(question, span.items),
            )
            if tolerates(span.network, question, items, asked) < asked:
                below.append(span)
        assert (group["days_below_redundancy"] or 0) == approx(days(below), abs=1e-6)


def check_buses_seen(run):
    if not run.network.buses:
        assert run.result.get("observability") is None
        return

    def share_seen(network, items, failed=()):
        return len(network.seen(items, failed)) / len(network.buses)

    shares = [(span, share_seen(span.network, span.items, span.failed)) for span in run.spans]

    def mean(start, end):
        overlaps = ((min(s.end, end) - max(s.start, start), share) for s, share in shares)
        return sum(time * share for time, share in overlaps if time > 0) / (end - start)

    assert run.result["observability"] == approx(share_seen(run.network, run.in_service))
    answers.check_blinding(run.network, run.result["blinding"], run.in_service)
    assert run.result["estimates"]["observability"]["mean"] == approx(mean(0, run.horizon))
    series = run.result["timeline"]["observability"]
    edges = pairwise([*(point["time_days"] for point in series), run.horizon])
    assert [point["mean"] for point in series] == approx([mean(*e) for e in edges], abs=1e-6)


def check_deliveries(run):
    assert [request["number"] for request in run.result["requests"]] == list(run.requests)
    for request in run.result["requests"]:
        number, question = request["number"], run.network.group(request["group"])
        if number not in run.delivered:
            unmet = ["installing"] if number in run.paid else ["waiting", "never payable"]
            assert request["status"] in unmet
            ordered = run.owned - run.in_service
            if not (run.requests[number]["observe"] or run.requests[number]["buy"]):
                ordered = run.network.usable(question, ordered)
            assert number not in run.paid or ordered
            continue
        day, asked = run.delivered[number]["time_days"], run.requests[number]["redundancy"]
        earlier = run.events[: run.events.index(run.delivered[number])]
        items = {component(e["component"]) for e in earlier if e["event"] == "in_service"}
        items &= run.items_at(day)
        tolerates = run.network_at(day).tolerates(question, items, asked)
        assert run.bought(number) - run.until.keys() <= items
        assert (request["delivered_days"], request["tolerated_on_delivery"]) == (day, tolerates)
        assert request["status"] == ("delivered" if tolerates == asked else "delivered short")
        if run.result["plan"] and any(("pmu", site) not in items for site in question.sites):
            continue  # a plan may leave a path to a PMU that is still to come
        paid = run.paid[number]["time_days"]
        if tolerates < asked and run.design["planner"]["carrier_aware"]:
            # A plan avoids all that will go, and any other policy what it has heard of.
            heard = [
                parts for _, notice, parts in run.retirements if notice <= day or run.result["plan"]
            ]
            lasting = run.whole.without(gone := frozenset().union(*heard))
            owned = run.inherited.union(*(run.bought(n) for n in run.paid if n <= number))
            everything = (owned | lasting.for_sale(question, owned)) - gone
            if not any(paid < notice <= day for _, notice, _ in run.retirements):
                assert tolerates >= lasting.tolerates(question, everything, asked)


def check_books(run):
    ledger, money = Ledger(run), run.result["money"]
    leases = ledger.leases_due + ledger.accrued
    assert run.result["estimates"]["leases"]["mean"] == approx(leases, abs=CRUMB)
    if not ledger.budget:
        assert money["balance"] is None
        assert all(
            run.paid[number]["time_days"] == request["time_days"]
            for number, request in run.requests.items()
        )
        return
    for told, kept in zip(money["periods"], ledger.periods, strict=True):
        assert {key: told[key] for key in kept} == approx(kept, abs=CRUMB)
    flows = ["allocated", "purchases", "leases_paid", "expired"]
    totals = {key: sum(period[key] for period in ledger.periods) for key in flows}
    totals |= {"balance": ledger.balance, "arrears": ledger.arrears}
    totals |= {"cut": ledger.cut, "leases_accrued": ledger.accrued}
    assert {key: money[key] for key in totals} == approx(totals, abs=CRUMB)
    assert {n: e["balance"] for n, e in run.paid.items()} == approx(ledger.balances, abs=CRUMB)
    assert all(balance > -CRUMB for balance in ledger.balances.values())


def dearest_price(run, request, owned):
    """The most that the request can cost: exact for `greedy`, but for ties."""
    network, planner = run.whole, run.design["planner"]
    sites, pmus = network.groups[request["group"]], {("pmu", site) for site in request["sites"]}
    question = network.group(request["group"])
    linked = any(g.get("link_every_pmu") for g in run.design["groups"] if g["sites"] == sites)

    def cost(items):
        return sum(network.cost[item] for item in items)

    def dearer_on_ties(items):
        return network.list_price(items) - 1e-4 * cost(items)

    items = None
    plain = not (linked or network.conditions or run.retirements)
    if planner["policy"] == "greedy" and planner["carrier_aware"] and plain:
        items = network.cheapest([(question, request["redundancy"])], owned | pmus, dearer_on_ties)
    if run.result["plan"]:  # a step also buys for the buses that it names
        pmus |= {("pmu", site) for site in sites}
        question = question._replace(sites=tuple(network.sites))
    return cost(pmus - owned) + cost(network.for_sale(question, owned) if items is None else items)


def check_queue(run):
    ledger, waiting, owned = Ledger(run), [], run.inherited
    if not ledger.budget:
        return
    price = cache(lambda number, owned: dearest_price(run, run.requests[number], owned))
    for event, following in pairwise([*run.events, None]):
        if event["event"] == "requested":
            waiting.append(event)
        elif event["event"] == "paid":
            assert run.requests[event["request"]] in ledger.next_in_line(waiting)
            waiting.remove(run.requests[event["request"]])
            owned |= run.bought(event["request"])
        if following is None or following["time_days"] > event["time_days"]:
            for request in ledger.next_in_line(waiting):
                assert price(request["request"], owned) > ledger.balance_at(event["time_days"])
    for request in ledger.next_in_line(waiting):
        assert run.result["requests"][request["request"] - 1]["cost"] > ledger.balance


def check_never_payable(run):
    """What is on order starts its lease on a day that the log doesn't tell, so try both ends."""
    ledger = Ledger(run)
    unpaid = [r for r in run.result["requests"] if r["number"] not in run.paid and r["cost"]]
    if unpaid:
        soonest = dict.fromkeys(run.owned, run.horizon) | run.since
        least, most = ledger.most_ever(soonest), ledger.most_ever(run.since)
    for request in unpaid:
        if request["status"] == "never payable":
            assert request["cost"] > least + 1e-9
        else:
            assert request["cost"] <= most + CRUMB or run.retirements  # those may end leases


CHECKS = [check for name, check in list(globals().items()) if name.startswith("check_")]
CHECKS += through_time.CHECKS


@pytest.mark.parametrize("seed", [608, 694])
def test_no_remedy_buys_a_retiring_gateway_for_a_link_that_is_owned(seed, tmp_path):
    run = replayed(mixed_scenario(seed), tmp_path / "run")
    check_verdicts(run)
    check_bus_verdicts(run)


@pytest.mark.parametrize("chunk", range(CHUNKS))
def test_runs_agree_with_their_replay(chunk, tmp_path):
    for seed in range(chunk * CASES, (chunk + 1) * CASES):
        print("seed", seed, "in", tmp_path / str(seed))  # the last one shown is the one that failed
        run = replayed(mixed_scenario(seed), tmp_path / str(seed))
        for check in CHECKS:
            check(run)
