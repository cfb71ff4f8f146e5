"""Plans for tiny random grids are written, played under hardship, and made again."""

import csv

import pytest
from pytest import approx

import gridsim
from tests.support.answers import bought
from tests.support.brute import Network, equipment
from tests.support.small import plan_case, section

HARDSHIP = {
    "horizon": "40 years",
    "budget.cuts": {"chance": 0.5, "share": 0.6},
    "work": {"lead_time": {"pmu": "200 days", "gateway": "90 days", "carrier_link": "1 year"}},
    "failures": {"gateway": {"mttf": "5 years", "mttr": "10 days"}},
    "verification.availability_states": 100,
}


class Planned:
    def __init__(self, seed, folder):
        self.dice, scenario = plan_case(seed)
        self.budget = {"amount": self.dice.choice([8, 15, 30]), "every": "1 year"}
        self.scenario = scenario | {"budget": self.budget, "planner": {"lease_years": 2}}
        self.network, self.folder = Network(self.scenario), folder
        gridsim.save(outcome := gridsim.plan(self.scenario), folder)
        self.result = outcome.to_dict()
        self.complete = all_paid(self.result)

    def play(self, changes):
        return gridsim.run(gridsim.load(self.folder / "plan.yaml", overrides=changes)).to_dict()


def all_paid(result):
    return all(request["paid_days"] is not None for request in result["requests"])


def check_it_repeats(plan):
    assert gridsim.plan(plan.scenario).to_dict() == plan.result
    assert plan.play({})["purchases"] == plan.result["purchases"]


def check_the_groups_keep_their_dates(plan):
    """A request that the money would meet on its day with no steps at all still is."""
    if not plan.scenario["rollout"]["schedule"]:
        return

    def on_time(result):
        requests = (r for r in result["requests"] if r["paid_days"] == r["arrived_days"])
        return {(r["group"], r["action"], r["arrived_days"]) for r in requests}

    assert on_time(plan.play({"plan.steps": []})) <= on_time(plan.result)


def check_hardship_only_delays_it(plan):
    if plan.complete:
        played = plan.play(HARDSHIP)
        assert bought(played) <= bought(plan.result)
        assert not all_paid(played) or played["verdict"] == plan.result["verdict"]


def check_a_request_that_it_does_not_know_is_met(plan):
    network, schedule = plan.network, plan.scenario["rollout"]["schedule"]
    there = equipment(plan.scenario["built"]) | bought(plan.result)
    absent = [g for g, sites in network.groups.items() if not there & {("pmu", s) for s in sites}]
    if not (plan.complete and absent):
        return
    name, asked = absent[0], max(1, network.redundancy[absent[0]])
    extra = {"at": plan.dice.days(1500), "deploy": name, "redundancy": asked}
    played = plan.play({"rollout.schedule": [*schedule, extra], "budget": None})
    told = {group["id"]: group["tolerates"] for group in played["groups"]}
    assert told[name] == network.tolerates(network.group(name), set(network.cost), asked)
    for key in ("groups", "buses"):
        now = {entry["id"]: entry["tolerates"] for entry in played[key]}
        assert all(now[entry["id"]] >= entry["tolerates"] for entry in plan.result[key])


def check_planning_again_starts_from_a_spreadsheet(plan):
    """With part of the cheapest design installed, the rest of it is the cheapest that is left."""
    if plan.result["verdict"] != "survives":
        return
    groups = [row["deploy"] for row in plan.scenario["rollout"]["schedule"] if "deploy" in row]
    asked = {("pmu", site) for name in groups for site in plan.network.groups.get(name, [name])}
    installed = {item for item in sorted(bought(plan.result) - asked) if plan.dice.chance(0.5)}
    owned, left = equipment(plan.scenario["built"]) | installed, bought(plan.result) - installed
    rows = [
        [*item[1:], "planned" if item in left else "in service"]
        for item in sorted(owned | left)
        if item[0] == "access_link"
    ]
    with (plan.folder / "links.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([["site", "node", "status"], *rows])
    built = section(owned) | {"access_links": {"file": str(plan.folder / "links.csv")}}
    again = gridsim.plan(plan.scenario | {"built": built, "budget": None}).to_dict()
    assert again["verdict"] == "survives"
    assert again["plan"]["cost"] == approx(plan.network.list_price(left))


CHECKS = [check for name, check in list(globals().items()) if name.startswith("check_")]


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_meets_reality(seed, tmp_path):
    plan = Planned(seed, tmp_path)
    for check in CHECKS:
        check(plan)
