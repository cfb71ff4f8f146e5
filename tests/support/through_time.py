"""Holds a run's years, downtime, blackouts, spares and retirements against a replay."""

from collections import Counter
from functools import cache
from math import inf, nextafter

from pytest import approx

from tests.support.brute import component
from tests.support.replay import in_days, places_in, same_fault


@cache
def _survives(network, question, asked, items):
    days = network.every_day(question, asked, items)
    return all(network.tolerates(held, items, level) == level for held, level in days)


def groups_in_service(run, day):
    items = run.items_at(day)
    return [g for g, sites in run.whole.groups.items() if items & {("pmu", s) for s in sites}]


def buses_surviving(run, day):
    network, items = run.network_at(day), run.items_at(day)
    buses = (bus["id"] for bus in run.result["buses"])
    return sum(_survives(network, network.bus(b), network.priority(b)[1], items) for b in buses)


def check_years(run):
    years = run.result["years"]
    for year in years:
        day = run.horizon if year is years[-1] else nextafter(year["end_days"], 0)
        network, items, groups = run.network_at(day), run.items_at(day), groups_in_service(run, day)
        questions = {name: network.group(name) for name in groups}
        surviving = [_survives(network, q, run.asked(g, day), items) for g, q in questions.items()]
        assert (year["groups"], year["groups_surviving"]) == (len(groups), sum(surviving))
        assert year["groups_heard"] == sum(network.works(q, items) for q in questions.values())
        assert year["pmus"] == sum(kind == "pmu" for kind, *_ in items)
        assert year["buses_seen"] == (len(network.seen(items)) if network.buses else None)
        asked = network.observability
        assert year["buses_surviving"] == (buses_surviving(run, day) if asked else None)
        assert year["score"] == (approx(network.score(items)) if asked else None)
        check_worst_failure(network, items, questions.values(), year["worst_failure"])
    assert sum(year["leases"] for year in years) == approx(run.result["money"]["leases"], abs=1e-4)


def check_worst_failure(network, items, groups, told):
    scope = frozenset({"pmu", *network.scope, *network.observability.get("scope", ())})
    questions = [network.bus(bus) for bus in network.buses] or groups
    met = [question for question in questions if network.works(question, items)]
    parts = [part for part in {*network.given, *items, *network.takes_down} if part[0] in scope]
    parts = [part for part in parts if network.buses or part[0] in network.scope]
    harm = {part: sum(not network.holds(q, items, [part]) for q in met) for part in parts}
    lost = told["buses" if network.buses else "groups"] if told else 0
    assert lost == max(harm.values(), default=0)
    assert not told or harm[component(told["component"])] == lost


def check_protection_through_time(run):
    estimates, changes = (
        run.result["estimates"],
        sorted({0, *run.since.values(), *run.until.values()}),
    )
    if buses := len(run.result["buses"]):
        spans = zip(changes, [*changes[1:], run.horizon], strict=True)
        mean = sum((end - start) * buses_surviving(run, start) for start, end in spans)
        assert estimates["buses_protected"]["mean"] == approx(mean / buses / run.horizon)

    def all_survive(day):
        network, items = run.network_at(day), run.items_at(day)
        asked = (
            (network.group(group["id"]), group["redundancy"]) for group in run.result["groups"]
        )
        groups = all(_survives(network, *each, items) for each in asked)
        return groups and buses_surviving(run, day) == buses

    since = None
    for day in reversed(changes) if run.result["verdict"] == "survives" else ():
        if not all_survive(day):
            break
        since = day
    assert run.result["all_survive_days"] == approx(since)


def blame(run, span, question):
    """The cause and stage to which a span is put down, or None if the answer is yes."""
    network, failed = span.network, []
    if network.works(question, span.items, span.failed):
        return None
    if not network.works(question, span.items):
        ever = frozenset(item for item, since in run.since.items() if since <= span.start)
        return "retirement" if run.whole.works(question, ever) else "not_built", "none"
    for fault in span.faults:
        failed.append(component(fault["component"]))
        if not network.works(question, span.items, failed):
            break
    source = fault["cause"].split()[0]
    if source in ("outage", "blackout"):
        return source, "none"
    waits = Counter()
    for event in run.all("repair_waits", "repair_resumed"):
        if same_fault(event, fault) and event["time_days"] <= span.start:
            waits[event["waits_for"]] += 1 if event["event"] == "repair_waits" else -1
    stage = "spare" if waits["spare"] else "crew" if waits["crew"] else "repair"
    return failed[-1][0] if source == "random" else source, stage


def check_downtime(run):
    unheard, unseen = Counter(), Counter()
    for group in run.whole.groups:
        for span in run.service(group):
            unheard[blame(run, span, run.whole.group(group))] += 24 * (span.end - span.start)
    for bus in run.whole.buses:
        for span in run.spans:
            unseen[blame(run, span, run.whole.bus(bus))] += 24 * (span.end - span.start)
    for key, hours in (("hours_unheard", unheard), ("bus_hours_unseen", unseen)):
        told = {(part["cause"], part["stage"]): part[key] for part in run.result["downtime"]}
        for cause in (told.keys() | hours.keys()) - {None}:
            assert (told.get(cause) or 0) == approx(hours[cause], abs=1e-6)
    failures = sum(part["hours_unheard"] for part in run.result["downtime"])
    assert sum(each["hours_unheard"] for each in run.result["worst_incidents"]) <= failures + 1e-6


def check_blackouts(run):
    """A place is dark from when its battery ends until the power is back."""
    rows = {row["id"]: row for row in run.scenario["failures"].get("blackouts", [])}
    without_power = {}
    for event in run.all("power_lost"):
        row, start = rows[event["blackout"]], event["time_days"]
        for place in places_in(row, run.design):
            spells, end = without_power.setdefault(place, []), start + in_days(row["lasts"])
            if spells and start < spells[-1][1] - 1e-9:
                spells[-1][1] = max(spells[-1][1], end)
            else:
                spells.append([start, end])
    for span in (span for span in run.spans if rows and span.end - span.start > 1e-6):
        now, dark = (span.start + span.end) / 2, set()
        for place in without_power.keys() & (span.network.given | span.items):
            for start, end in without_power[place]:
                had = {item for item in run.items_at(start) if run.since[item] < start}
                if start + run.whole.battery_hours(place, had) / 24 < now < end:
                    dark.add(place)
        logged = {component(f["component"]) for f in span.faults if "blackout" in f["cause"]}
        assert logged & (span.network.given | span.items) == dark


def check_spares(run):
    """The nth failure of a kind gets a spare from the stock, or the one that an earlier ordered."""
    work = run.scenario["work"]
    for kind, stock in work.get("spares", {}).items():
        own = (e for e in run.all("failed") if e["cause"].split()[0] in ("random", "storm"))
        times = [event["time_days"] for event in own if event["component"]["kind"] == kind]
        at_hand = [0] * stock + [time + in_days(work["restock"]) for time in times]
        late = [ready for time, ready in zip(times, at_hand, strict=False) if ready > time + 1e-9]
        resumed = (
            e
            for e in run.all("repair_resumed", waits_for="spare")
            if e["component"]["kind"] == kind
        )
        told = [event["time_days"] for event in resumed]
        assert {round(t, 6) for t in told} >= {round(t, 6) for t in late if t <= run.horizon}
        assert len(told) <= sum(
            ready >= time - 1e-9 for time, ready in zip(times, at_hand, strict=False)
        )


def check_retirements(run):
    """Nothing is bought once its retirement is known, and each weakened group is rerouted."""
    notices = sorted(enumerate(run.retirements), key=lambda each: max(each[1][1], 0))
    known = frozenset()
    for number, (_, notice, gone) in notices:
        bought = [(e["time_days"], component(e["component"])) for e in run.all("purchased")]
        assert not any(day >= notice and item in gone for day, item in bought)
        if notice > run.horizon:
            continue
        name = run.scenario["retirements"][number]["id"]
        (announced,) = run.all("retirement_announced", retirement=name)
        assert announced["time_days"] == approx(max(notice, 0))
        earlier = run.events[: run.events.index(announced)]
        owned = run.inherited | {
            component(e["component"]) for e in earlier if e["event"] == "purchased"
        }
        rerouted = run.all("requested", action="reroute", retirement=name)
        weaker = _weaker_groups(run, earlier, owned, known, known | gone)
        assert {r["group"] for r in rerouted if not r["observe"]} <= weaker
        assert {r["group"] for r in rerouted} >= weaker
        known |= gone


def _weaker_groups(run, earlier, owned, gone_before, gone):
    before, after = run.whole.without(gone_before), run.whole.without(gone)
    weaker = set()
    for name, sites in run.whole.groups.items():
        if (owned - gone).isdisjoint(("pmu", site) for site in sites):
            continue
        raises = (e for e in earlier if e["event"] in ("requested", "target_raised"))
        asked = max(
            [run.asked(name, -inf), *(e["redundancy"] for e in raises if e["group"] == name)]
        )
        for held, level in after.every_day(after.group(name), asked, owned - gone_before):
            had = before.tolerates(held, owned - gone_before, level)
            if after.tolerates(held, owned - gone, level) < had:
                weaker.add(name)
    return weaker


CHECKS = [
    check_years,
    check_protection_through_time,
    check_downtime,
    check_blackouts,
    check_spares,
    check_retirements,
]
