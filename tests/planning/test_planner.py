import pytest

import gridsim
from gridsim.errors import InternalError
from tests.support import networks as brute
from tests.support.planning import planner_for, serve
from tests.support.scenarios import CASES, TINY, random_rollout, random_world


def test_every_policy_delivers_all_that_the_offers_allow(load):
    for rng in brute.seeded(80):
        document = random_rollout(rng, nodes=(3, 4), sites=(2, 4))
        document["verification"] = {"scope": sorted(brute.random_scope(rng))}
        document["built"] = {"gateways": ["n0"], "access_links": [{"site": "s0", "node": "n1"}]}
        result = gridsim.run(load(document))
        network, scope = result.audit.network, result.scenario.verification.scope
        everything = set(brute.for_sale(network))
        for group in result.to_dict()["groups"]:
            assert group["tolerates"] == brute.tolerates(
                network, everything, group["sites"], scope, 2
            )


def test_asking_for_a_price_commits_nothing(load):
    for rng in brute.seeded(40):
        scenario = load(random_rollout(rng))
        steady, _, requests = planner_for(scenario)
        curious, _, _ = planner_for(scenario)
        for request in requests:
            for other in rng.sample(requests, 2):
                curious.quote(other)
            assert serve(curious, [request]) == serve(steady, [request])


def test_an_outdated_quote_is_refused():
    planner, _, requests = planner_for(gridsim.load(TINY))
    first, second = map(planner.quote, requests[:2])
    planner.commit(first)
    with pytest.raises(InternalError):
        planner.commit(second)


def test_later_requests_never_change_earlier_purchases(run):
    compared = 0
    for rng in brute.seeded(40):
        document = random_world(rng) | {"failures": {}}
        schedule = document["rollout"]["schedule"]
        early = [request for request in schedule if int(request["at"].split()[0]) < 500]
        other = [*early, {"at": "500 days", "deploy": document["groups"][0]["id"], "redundancy": 3}]
        a, b = (
            [p | {"in_service_days": 0} for p in run(d)["purchases"] if p["time_days"] < 500]
            for d in (document, document | {"rollout": {"schedule": other}})
        )
        assert a == b
        compared += len(a)
    assert compared > 100


def test_forecast_never_costs_more_than_three_times_roa(load):
    guarded = 0
    for rng in brute.seeded(120):
        document = random_rollout(rng, nodes=(4, 10), sites=(8, 25), ideal=1)
        for node in document["carrier"]["nodes"]:
            node["gateway_cost"] = rng.choice([0, 1, 30, 1000])
        document["rollout"]["schedule"] = document["rollout"]["schedule"][: rng.randint(1, 4)]
        costs = {}
        for policy in ("roa", "forecast"):
            settings = {"policy": policy, "likelihood": 1}
            planner, network, requests = planner_for(load(document | {"planner": settings}))
            costs[policy] = network.total(i for items in serve(planner, requests) for i in items)
        assert costs["forecast"] <= 3 * costs["roa"]
        guarded += planner.policy.intervened
    assert guarded


def test_without_its_guard_forecast_falls_into_its_trap():
    planner, network, requests = planner_for(gridsim.load(CASES / "forecast-trap.yaml"))
    planner.policy = planner.policy.bold
    assert sum(map(network.total, serve(planner, requests))) > 290


def test_a_stated_likelihood_of_zero_makes_forecast_greedy():
    overrides = {"planner.likelihood": 0}
    planner, network, requests = planner_for(
        gridsim.load(CASES / "greedy-trap.yaml", overrides=overrides)
    )
    planner.policy = planner.policy.bold
    assert sum(map(network.total, serve(planner, requests))) > 300


@pytest.mark.parametrize(("every", "unlinked"), [(False, ["Dam"]), (True, [])])
def test_a_group_may_ask_for_a_link_at_every_pmu(every, unlinked):
    scenario = gridsim.load(TINY, overrides={"groups.0.link_every_pmu": every, "replications": 1})
    river = gridsim.run(scenario).to_dict()["groups"][0]
    assert (river["verdict"], river["unlinked_pmus"]) == ("survives", unlinked)


def test_each_purchase_names_its_request_and_what_was_passed_over():
    purchases = gridsim.run(gridsim.load(CASES / "two-sites.yaml")).to_dict()["purchases"]
    link = next(p for p in purchases if (p.get("site"), p.get("node")) == ("s1", "B"))
    assert (link["request"], link["group"]) == (1, "s1")
    assert link["alternative"] == {
        "items": [
            {"kind": "gateway", "id": "C"},
            {"kind": "access_link", "site": "s1", "node": "C"},
        ],
        "cost": 7,
        "instead_of_cost": 5,
    }
    assert [p["alternative"] for p in purchases if p["request"] == 3] == [None] * 4


@pytest.mark.parametrize(("years", "node"), [(0, "leased"), (10, "bought")])
def test_leases_count_in_the_price(run, years, node):
    nodes = [
        {"id": "leased", "gateway_cost": 1, "gateway_lease": 1},
        {"id": "bought", "gateway_cost": 5},
    ]
    result = run(
        {
            "horizon": "1 day",
            "carrier": {"nodes": nodes},
            "sites": [{"id": "s"}],
            "control_centers": [{"id": "hq"}],
            "offers": [{"site": s, "node": n["id"], "cost": 0} for s in ("s", "hq") for n in nodes],
            "rollout": {"schedule": [{"at": "0 days", "deploy": "s"}]},
            "planner": {"lease_years": years},
        }
    )
    assert [gateway["id"] for gateway in result["gateways"]] == [node]


def test_the_guards_floor_is_under_what_any_policy_spends_and_changes_no_purchase(load):
    tight = 0
    for rng in brute.seeded(60):
        document = random_rollout(rng, nodes=(4, 8), sites=(4, 12))
        document["verification"] = {"scope": sorted(brute.random_scope(rng))}
        scenario = load(document | {"planner": {"policy": "forecast", "likelihood": 1}})
        quick, _, requests = planner_for(scenario)
        bought = serve(quick, requests)
        spent = min(quick.policy.inventory.spent, quick.policy._caught_up().inventory.spent)
        assert quick.policy._dual_bound.cost <= spent + 1e-9
        tight += quick.policy._dual_bound.cost > 0.7 * spent
        eager, _, _ = planner_for(scenario)
        eager.policy._dual_bound = None
        assert serve(eager, requests) == bought
    assert tight > 15
