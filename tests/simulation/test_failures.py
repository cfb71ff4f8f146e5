from collections import Counter
from itertools import groupby
from math import exp, gamma, sqrt
from random import Random
from statistics import fmean, stdev

import pytest

import gridsim
from gridsim.model.components import Component
from gridsim.model.failures import Law
from gridsim.verification.injection import connectivity
from tests.support import networks as brute
from tests.support.scenarios import CASES, aachen_to_passau, one_node, random_world


def component(record):
    return Component(record["kind"], record.get("id", record.get("site")), record.get("node", ""))


def replay(events):
    """After each moment of a log: what is built, what is down, and which groups are in service."""
    built, causes, asked_by, live = set(), Counter(), {}, set()
    for time, batch in groupby(events, key=lambda event: event["time_days"]):
        for event in batch:
            match event["event"]:
                case "in_service":
                    built.add(component(event["component"]))
                case "failed" | "repaired":
                    causes[component(event["component"])] += 1 if event["event"] == "failed" else -1
                case "requested":
                    asked_by[event["request"]] = event["group"]
                case "delivered":
                    live.add(asked_by[event["request"]])
        yield time, built, list(+causes), live


def test_outages_recomputed_naively_from_the_log_equal_those_reported(logged, load, monkeypatch):
    monkeypatch.setattr(connectivity, "BATCH_STATES", 128)
    total = 0
    for rng in brute.seeded(25):
        document = random_world(rng) | {"budget": None}
        (result, events), network = logged(document), load(document).network
        dark_since, spells = {}, {name: [] for name in network.groups}
        for time, built, down, live in replay(events):
            for group in live if time < 1000 else ():
                if not brute.has_path(network, built, network.groups[group].sites, down):
                    dark_since.setdefault(group, time)
                elif group in dark_since:
                    spells[group].append(time - dark_since.pop(group))
        for group, since in dark_since.items():
            spells[group].append(1000 - since)
        for group in (group for group in result["groups"] if group["id"] in live):
            assert group["outages"]["mean"] == len(spells[group["id"]])
            assert group["downtime_hours"] == pytest.approx(24 * sum(spells[group["id"]]))
        count = sum(map(len, spells.values()))
        assert sum(event["event"] == "outage_began" for event in events) == count
        total += count
    assert total > 300


def test_every_failure_is_of_something_in_service_and_is_repaired_or_still_open(logged):
    overlaps = 0
    for rng in brute.seeded(20):
        built, open_causes = set(), Counter()
        for event in logged(random_world(rng))[1]:
            if event["event"] == "in_service":
                built.add(component(event["component"]))
            elif event["event"] in ("failed", "repaired"):
                part = component(event["component"])
                assert part in built or part.kind not in ("pmu", "gateway", "access_link")
                open_causes[part, event["cause"]] += 1 if event["event"] == "failed" else -1
                assert open_causes[part, event["cause"]] >= 0 and open_causes[part, "random"] <= 1
                overlaps += event["cause"] != "random" and open_causes[part, "random"]
    assert overlaps


def test_a_component_is_back_only_when_every_cause_has_cleared(run):
    node = [{"kind": "carrier_node", "id": "A"}]
    outages = [
        {"at": f"{day} days", "duration": "10 days", "components": node} for day in (5, 12, 22, 95)
    ]
    (group,) = run(one_node({"s": 0}, horizon="100 days", failures={"outages": outages}))["groups"]
    assert (group["outages"]["mean"], group["availability"]["mean"]) == pytest.approx(
        (2, 1 - (27 + 5) / 100)
    )


def test_budget_and_policy_leave_the_carriers_failures_as_they_were(logged):
    def carriers(document):
        events = logged(document)[1]
        return [e for e in events if e.get("component", {}).get("kind", "").startswith("carrier")]

    for rng in brute.seeded(4):
        document = random_world(rng)
        document["work"]["carrier_repair_crews"] = 1
        assert (
            carriers(document)
            == carriers(document | {"budget": None, "planner": {"policy": "roa"}})
            != []
        )


def test_aachen_to_passau_agrees_with_its_exact_availability(run):
    found = run(aachen_to_passau("4 hours", horizon="40 days", replications=16))["estimates"][
        "availability"
    ]
    assert found["low"] < 0.9278 < found["high"] < found["low"] + 0.03


@pytest.mark.parametrize("crews", [1, 2])
def test_scarce_crews_agree_with_the_machine_repairman_formula(run, crews):
    machines, load = 5, 0.25
    weights = [1.0]
    for broken in range(machines):
        weights.append(weights[-1] * (machines - broken) * load / min(broken + 1, crews))
    exact = 1 - sum(n * w for n, w in enumerate(weights)) / sum(weights) / machines
    document = one_node(dict.fromkeys("abcde", 0), horizon="10 years", replications=16)
    document["failures"] = {"pmu": {"mttf": "4 days", "mttr": "1 day"}}
    document["work"] = {"utility_repair_crews": crews, "carrier_repair_crews": 9}
    found = run(document)["estimates"]["availability"]
    assert found["low"] < exact < found["high"] < 0.8


def test_about_95_percent_of_the_intervals_hold_the_exact_value():
    overrides, held = {"horizon": "20 days", "replications": 8}, 0
    for seed in range(200):
        result = gridsim.run(gridsim.load(CASES / "bridge.yaml", seed=seed, overrides=overrides))
        found = result.to_dict()["groups"][0]["availability"]
        held += found["low"] <= 0.97848 <= found["high"]
    assert 183 <= held <= 197


def test_no_outage_seen_is_not_certainty(run):
    failures = {"gateway": {"mttf": "1e6 years", "mttr": "1 hour"}}
    result = run(one_node({"s": 0}, failures=failures, replications=10))
    (group,) = result["groups"]
    assert group["availability"] == {"mean": 1, "low": None, "high": None}
    assert exp(-10 * group["outages"]["high"]) == pytest.approx(0.025)
    assert group["availability_bounds"]["high"] < 1


@pytest.mark.parametrize(
    ("law", "spread"),
    [
        (Law(3), 3),
        (Law(3, "fixed"), 0),
        (Law(3, "weibull", 2), 3 * sqrt(1 / gamma(1.5) ** 2 - 1)),
        (Law(3, "lognormal", 0.5), 3 * sqrt(exp(0.25) - 1)),
    ],
)
def test_laws_have_their_mean_and_spread(law, spread):
    draw = law.sampler(Random(1))
    times = [draw() for _ in range(20_000)]
    assert (fmean(times), stdev(times)) == pytest.approx((3, spread), rel=0.03)


def test_rates_per_km_and_values_for_single_components(logged):
    fixed = {"mttr": "1 second", "failure_law": "fixed", "repair_law": "fixed"}
    links = [{"id": f"l{km}", "from": "A", "to": "B", "length_km": km} for km in (100, 400, 900)]
    document = one_node({"s": 0}, horizon="10.01 years")
    document["carrier"] = {"nodes": [{"id": n, "gateway_cost": 0} for n in "AB"], "links": links}
    document["failures"] = {
        "carrier_link": {"per_1000km_year": 5, **fixed},
        "components": [{"kind": "carrier_link", "id": "l900", "per_year": 0.1}],
    }
    failed = Counter(e["component"]["id"] for e in logged(document)[1] if e["event"] == "failed")
    assert failed == {"l100": 5, "l400": 20, "l900": 1}


def test_a_storm_takes_what_lies_within_its_radius(logged):
    places = {"A": (0, 0.4), "west": (-3, -0.3), "east": (3, -0.3), "north": (0, 0.5)}
    nodes = [{"id": n, "gateway_cost": 0, "lon": x, "lat": y} for n, (x, y) in places.items()]
    links = [{"from": "west", "to": "east"}, {"from": "north", "to": "east"}]
    storm = {"per_year": 3, "radius_km": 50, "mttr": "1 day", "lon": 0, "lat": 0}
    storm["kinds"] = ["carrier_node", "carrier_link"]
    events = logged(
        one_node({"s": 0}, carrier={"nodes": nodes, "links": links}, failures={"storms": [storm]})
    )[1]
    strikes = sum(event["event"] == "storm_struck" for event in events)
    failed = Counter(e["component"]["id"] for e in events if e["event"] == "failed")
    assert failed == {"A": strikes, "west-east": strikes}
    assert 15 < strikes < 45


def test_observability_follows_the_pmus_that_have_a_path(run):
    document = one_node({"a": 0, "d": 0}, horizon="100 days")
    document["grid"] = {
        "buses": [{"id": bus} for bus in "abcde"],
        "branches": [{"from": a, "to": b} for a, b in ("ab", "ac", "cd")],
    }
    document["rollout"]["schedule"][1]["at"] = "50 days"
    outage = {"at": "80 days", "duration": "10 days", "components": [{"kind": "pmu", "id": "a"}]}
    result = run(document | {"failures": {"outages": [outage]}})
    assert result["estimates"]["observability"]["mean"] == pytest.approx(
        (50 * 3 + 40 * 4 + 10 * 2) / 500
    )
    assert result["observability"] == 0.8
    assert min(step["lowest"] for step in result["timeline"]["observability"]) == 0.4


def test_a_scripted_outage_also_holds_what_enters_service_during_it(run):
    outage = {"at": "0 days", "duration": "1 year", "components": [{"kind": "pmu", "id": "s"}]}
    (group,) = run(one_node({"s": 0}, failures={"outages": [outage]}))["groups"]
    assert group["availability"]["mean"] == 0.9
