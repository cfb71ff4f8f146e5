"""A user's own policy: what it may see, what it may answer, and where it runs."""

import importlib.metadata
from types import SimpleNamespace

import pytest

import gridsim
from tests.support.networks import seeded
from tests.support.scenarios import CASES, random_rollout

TWO_SITES = CASES / "two-sites.yaml"


def cheapest(situation):
    return situation.cheapest()


def bought(result):
    return [(p["time_days"], p["kind"], p["cost"]) for p in result.to_dict()["purchases"]]


def test_buying_the_cheapest_is_greedy():
    for rng in seeded(25):
        document = random_rollout(rng)
        assert bought(gridsim.run(document, policy=cheapest)) == bought(
            gridsim.run(document, policy="greedy")
        )


def test_it_sees_what_is_owned_and_asked_and_nothing_of_later_requests():
    def seen(schedule):
        views = []

        def spy(now):
            known = now.owned, now.candidates, now.offers("s1"), now.control_centers
            views.append((now.group, now.sites, now.redundancy, *known, now.random.random()))
            assert set(now.carrier()) >= {link.node for link in now.offers("s1")}
            return now.cheapest()

        gridsim.run(
            gridsim.load(TWO_SITES, overrides={"budget": None, "rollout.schedule": schedule}),
            policy=spy,
        )
        return views

    first = [{"at": "0 days", "deploy": "s1"}]
    alone, followed = seen(first), seen([*first, {"at": "1 day", "deploy": "s2"}])
    assert alone == followed[:1]
    assert alone[0][:5] == ("s1", ("s1",), 0, frozenset(), {"s2": 0.5})
    assert gridsim.Component("pmu", "s1") in followed[1][3]


def test_the_guard_keeps_a_bad_policy_within_three_times_roa():
    def cost(**planner):
        changes = {"planner": planner}
        scenario = gridsim.load(
            CASES / "greedy-trap.yaml", overrides=changes, policies={"mine": cheapest}
        )
        return gridsim.run(scenario).to_dict()["cost"]["total"]

    assert cost(policy="mine", guard=True) <= 3 * cost(policy="roa") < cost(policy="mine")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda now: 1 / 0, "raised ZeroDivisionError"),
        (lambda now: None, "returned None"),
        (lambda now: "A", "returned 'A'"),
        (lambda now: ["A"], "chose 'A', which is no gateway or link for sale"),
        (lambda now: [gridsim.Component("pmu", "s2")], "no gateway or link for sale"),
        (lambda now: [], "chose too little"),
        (lambda now: now.cheapest(lambda item: -1), "expected 0 or more"),
        (lambda now: now.cheapest(lambda item: float("nan")), "expected 0 or more"),
    ],
)
def test_a_policy_that_raises_or_talks_nonsense_is_named(answer, words):
    scenario = gridsim.load(
        TWO_SITES, overrides={"planner.policy": "mine"}, policies={"mine": answer}
    )
    with pytest.raises(gridsim.InputError, match=f"group 's1', the policy 'mine' .*{words}"):
        gridsim.run(scenario)


def test_a_local_function_runs_on_workers():
    discount = 0.5

    def thrifty(now):
        return now.cheapest(
            lambda item: now.price(item) * (discount if item.kind == "gateway" else 1)
        )

    scenario = gridsim.load(TWO_SITES, overrides={"replications": 3})
    one, two = (gridsim.run(scenario, policy=thrifty, workers=n).to_dict() for n in (1, 2))
    assert one == two and one["policy"] == "thrifty"


def test_the_command_line_finds_an_installed_policy_and_imports_nothing_else(cli, monkeypatch):
    point = SimpleNamespace(name="mine", load=lambda: cheapest)
    monkeypatch.setattr(
        importlib.metadata, "entry_points", lambda group: [point] * (group == "gridsim.policies")
    )
    assert (
        "with policy mine"
        in cli("run", TWO_SITES, "--set", "planner.policy=mine", "--details").stdout
    )
    refused = cli("run", TWO_SITES, "--set", "planner.policy=os:system")
    assert (refused.exit_code, "unknown policy 'os:system'" in refused.stderr) == (2, True)
