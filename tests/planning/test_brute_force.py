"""What `plan` and the policies buy on tiny random grids, against trying everything."""

from collections import Counter

import pytest
import yaml
from pytest import approx

import gridsim
from tests.support import answers
from tests.support.answers import bought
from tests.support.brute import Network, equipment
from tests.support.mixed import components
from tests.support.small import budget_case, chain_case, plan_case, small_case, with_bad_days
from tests.support.wanted import Wanted, sites_of

POLICIES = ["greedy", "roa", "forecast"]


def check_verdicts(network, result, items):
    for entry in result["groups"]:
        answers.check_verdict(network, network.group(entry["id"]), entry, items)
    for entry in result["buses"]:
        answers.check_verdict(network, network.bus(entry["id"]), entry, items)


def planned(seed, bad_days=False):
    """Check one plan, and return what was remarkable in it."""
    dice, scenario = plan_case(seed)
    scenario = with_bad_days(dice, scenario) if bad_days else scenario
    wanted, result = Wanted(scenario), gridsim.plan(scenario).to_dict()
    network, items, plan = wanted.network, wanted.owned | bought(result), result["plan"]
    check_verdicts(network, result, items)
    assert plan["cost"] == approx(network.list_price(bought(result)))
    unmet = {(entry["kind"], entry["id"], entry["condition"]): entry for entry in plan["unmet"]}
    short = set()
    for name, (question, asked) in wanted.demands(items).items():
        assert network.avoidable_break(question, items, asked, wanted.everything) is None
        if wanted.falls_short(question, asked):
            short.add(name)
            cut = answers.components(unmet[name]["bottleneck"])
            assert len(cut) <= asked and not network.holds(question, wanted.everything, cut)
    assert (result["verdict"] == "survives") == (not short)
    assert plan["cost"] == plan["bound"] == approx(wanted.least_cost(short))
    shared = any(len(sites_of(items).intersection(s)) > 1 for s in network.groups.values())
    batteries = ["batteries"] if any("battery" in kind for kind, *_ in items) else []
    return ["short" if short else "in full", *(["several sites"] if shared else []), *batteries]


def planned_for_bad_days(seed):
    return planned(seed, bad_days=True)


def test_under_conditions_a_plan_pays_what_brute_force_finds_cheapest():
    met = Counter(remark for seed in range(30) for remark in planned_for_bad_days(seed))
    assert min(met["in full"], met["short"], met["batteries"]) >= 3


def planned_round_a_retirement(seed):
    """Check one plan, and return whether the final network can meet all."""
    dice, scenario = plan_case(seed)
    parts = [part for part in components(scenario) if part["kind"] not in ("pmu", "shared_risk")]
    retirement = {"at": "2000 days", "components": dice.some(parts, 1, 1)}
    scenario |= {"retirements": [retirement], "work": {"lead_time": {"gateway": "1 year"}}}
    wanted, result = Wanted(scenario), gridsim.plan(scenario).to_dict()
    items = wanted.owned | bought(result)
    if any(wanted.falls_short(*demand) for demand in wanted.demands(items).values()):
        return False
    assert result["plan"]["bound"] == approx(wanted.least_cost(set()))
    assert (result["verdict"], result["plan"]["cost"]) == ("survives", result["plan"]["bound"])
    assert result["all_survive_days"] < 2000 and not result["retirements"][0]["rerouted"]
    return True


def test_round_a_retirement_a_plan_pays_what_brute_force_finds_cheapest():
    assert sum(map(planned_round_a_retirement, range(24))) >= 5


def served_on_bad_days(seed):
    """Check what each policy buys for one request after another. Return the verdicts."""
    dice, scenario = small_case(seed, built=0.15)
    scenario["built"].pop("sites", None)
    del scenario["observability"]
    scenario = with_bad_days(dice, scenario)
    network, verdicts = Network(scenario), []
    schedule = [{"at": dice.days(900), "deploy": name} for name in network.groups]
    scenario["rollout"] = {"redundancy": dice.choice([0, 1]), "schedule": schedule}
    for policy in POLICIES:
        result = gridsim.run(scenario, policy=policy).to_dict()
        items = equipment(scenario["built"]) | bought(result)
        for told in result["conditions"]:
            for entry in told["groups"]:
                question = network.group(entry["id"])
                held, asked = network.under(told["id"], question, entry["redundancy"], items)
                assert entry["tolerates"] == network.tolerates(held, set(network.cost), asked)
                assert entry["tolerates"] == network.tolerates(held, items, asked)
                verdicts.append(entry["verdict"])
    return verdicts


def test_no_policy_fails_under_a_condition_that_brute_force_finds_a_way_to_meet():
    met = Counter(verdict for seed in range(24) for verdict in served_on_bad_days(seed))
    assert min(met["survives"], met["fails"]) >= 20


def audited_on_bad_days(seed):
    dice, scenario = small_case(seed, built=0.75)
    scenario = with_bad_days(dice, scenario)
    scenario["built"]["sites"] = scenario["built"].get("sites") or ["b0"]
    network, items = Network(scenario), equipment(scenario["built"])
    result = gridsim.verify(scenario).to_dict()
    check_verdicts(network, result, items)
    answers.check_conditions(network, result, items, items)
    every = [result, *result["conditions"]]
    verdicts = [entry["verdict"] for part in every for entry in (*part["groups"], *part["buses"])]
    assert result["verdict"] == min(verdicts)  # "fails" sorts first
    return [condition["verdict"] for condition in result["conditions"]]


def test_verdicts_and_remedies_under_conditions_equal_brute_force():
    met = Counter(verdict for seed in range(40) for verdict in audited_on_bad_days(seed))
    assert min(met["survives"], met["fails"]) >= 4


@pytest.mark.parametrize("chunk", range(2))
def test_a_plan_pays_what_brute_force_finds_cheapest(chunk):
    met = Counter()
    for seed in range(chunk, 60, 2):
        print("seed", seed)  # the last one shown is the one that failed
        met.update(planned(seed))
    assert min(met["in full"], met["short"], met["several sites"]) >= 4


def shares_a_budget(seed, folder):
    """Check one plan beside the user's own requests, and return whether both were paid."""
    scenario = budget_case(seed)
    unlimited = gridsim.plan(scenario | {"budget": None}).to_dict()["plan"]
    gridsim.save(outcome := gridsim.plan(scenario), folder)
    result, saved = outcome.to_dict(), yaml.safe_load((folder / "plan.yaml").read_text())
    assert result["plan"]["bound"] == approx(unlimited["bound"]) == result["plan"]["cost"]
    steps, saved["plan"]["steps"] = saved["plan"]["steps"], []
    (folder / "alone.yaml").write_text(yaml.safe_dump(saved))
    alone = gridsim.run(folder / "alone.yaml").to_dict()["requests"]
    for own in alone:
        keys = ("group", "action", "sites", "arrived_days")
        same = next(r for r in result["requests"] if all(r[key] == own[key] for key in keys))
        assert own["paid_days"] is None or same["paid_days"] <= own["paid_days"]
    dates = [float(step["at"].split()[0]) for step in steps]
    paid = [request["paid_days"] for request in result["requests"]]
    assert all(day in paid for day in dates if day < result["horizon_days"])
    return any(r["paid_days"] for r in alone) and any(d < result["horizon_days"] for d in dates)


def test_no_step_of_a_plan_delays_the_users_own_requests(tmp_path):
    assert sum(shares_a_budget(seed, tmp_path / str(seed)) for seed in range(36)) >= 5


def one_request(seed):
    if seed % 2:
        (_, scenario), name = chain_case(seed), "s"
    else:
        dice, scenario = small_case(seed, built=0.2, timed=0.8)
        scenario["built"].pop("sites", None)
        name = dice.choice(list(Network(scenario).groups))
        del scenario["observability"]
    scenario["rollout"]["schedule"] = [{"at": "0 days", "deploy": name}]
    network = Network(scenario)
    question, asked = network.group(name), network.redundancy[name]
    pmus = {("pmu", site) for site in question.sites}
    owned = equipment(scenario.get("built", {})) | pmus
    best = network.cheapest([(question, asked)], owned)
    result = gridsim.run(scenario, policy="greedy").to_dict()
    check_verdicts(network, result, owned | bought(result))
    assert (result["verdict"] == "survives") == (best is not None)
    if best is None:
        return []
    assert network.list_price(bought(result) - pmus) == approx(network.list_price(best))
    return {kind for kind, *_ in best}


def test_for_one_request_greedy_pays_what_brute_force_finds_cheapest():
    met = Counter(kind for seed in range(60) for kind in one_request(seed))
    assert met["carrier_link"] >= 10


def many_requests(seed):
    dice, scenario = small_case(seed, built=0.15, timed=0.8)
    scenario["built"].pop("sites", None)
    del scenario["observability"]
    network, owned = Network(scenario), equipment(scenario["built"])
    schedule = [{"at": dice.days(900), "deploy": name} for name in network.groups]
    schedule += [
        {"at": dice.days(900), "upgrade": name, "redundancy": max(1, redundancy)}
        for name, redundancy in network.redundancy.items()
        if dice.chance(0.5)
    ]
    scenario["rollout"]["schedule"], scenario["hindsight"] = schedule, {"optimum": True}
    for policy in POLICIES:
        result = gridsim.run(scenario, policy=policy).to_dict()
        check_verdicts(network, result, owned | bought(result))
        for group in result["groups"]:
            most = network.tolerates(
                network.group(group["id"]), set(network.cost), group["redundancy"]
            )
            assert group["tolerates"] == most
    if not (bound := result["hindsight"]):
        return []

    def cost(items):
        return sum(network.cost[item] for item in items)

    got = [(network.group(group["id"]), group["tolerates"]) for group in result["groups"]]
    pmus = {("pmu", site) for site in network.sites}
    least = cost([*network.cheapest(got, owned | pmus, cost), *pmus])
    assert bound["lp_bound"] <= bound["optimum"] + 1e-6 <= least + 2e-6
    return ["bound"]


def test_no_policy_fails_a_group_that_the_offers_could_save_or_beats_the_hindsight_bound():
    assert sum(len(many_requests(seed)) for seed in range(16)) >= 8
