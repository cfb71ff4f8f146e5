"""A rollout that is stopped, and continued from its design.yaml, goes on as if it never had."""

from itertools import count, islice
from random import Random

import pytest

import gridsim
from tests.support.mixed import mixed_scenario
from tests.support.networks import seeded
from tests.support.scenarios import FAULTS, one_node, random_rollout

DAYS = 1500


@pytest.fixture
def legs(tmp_path):
    """Run a scenario up to each stop in turn, each leg from the design of the one before."""
    folders = (tmp_path / f"leg-{number}" for number in count())

    def legs(path, *horizons, **overrides):
        results = []
        for horizon in horizons:
            changes = ({"horizon": horizon} if horizon else {}) | (overrides if results else {})
            results.append(gridsim.run(gridsim.load(path, overrides=changes)))
            gridsim.save(results[-1], folder := next(folders))
            path = folder / "design.yaml"
        return [result.to_dict() for result in results]

    return legs


def random_books(rng):
    document = random_rollout(rng) | {"planner": {"policy": "greedy"}, "horizon": f"{DAYS} days"}
    for offer in document["offers"]:  # no two designs cost the same
        offer |= {"cost": round(offer["cost"] + rng.random(), 4), "lease": rng.choice([0, 0, 1.3])}
    for group in document["groups"]:
        group |= {"priority": rng.randrange(3), "link_every_pmu": rng.random() < 0.3}
    if rng.random() < 0.5:
        document["start"] = rng.choice(["2027-01-31", "2028-02-29", "2027-06-01"])
    if rng.random() < 0.4:
        later = [row for row in document["rollout"]["schedule"] if "upgrade" in row]
        upgrades = [{"at": "400 days", "redundancy": 1, "share": 0.5}]
        document["rollout"] = {"schedule": later, "upgrades": upgrades}
        document["rollout"]["deployments"] = {"within": "3 years"}
    money = rng.choice(
        [
            {"amount": 4, "every": "3 months", "growth": rng.choice([0, 0.3, -0.2])},
            {"amount": 14, "every": "1 year", "until": "3 years"},
            {"amounts": [9, 0, 25, 7, 30], "every": "200 days"},
            {"amount": 45},
        ]
    )
    return document | {
        "defaults": {"gateway_lease": rng.choice([0, 0.7, 5])},
        "budget": money
        | {"carry_over": rng.random() < 0.7, "cuts": {"chance": 0.3, "share": 0.4}}
        | {"queue": rng.choice(["fifo", "priority", "affordable"])},
        "work": {
            "lead_time": {"gateway": f"{rng.choice([0, 120])} days", "pmu": "77 days"},
            "install_time": {"access_link": "31 days", "pmu": f"{rng.choice([0, 45])} days"},
            "installation_crews": rng.randint(1, 3),
        },
    }


def history(results):
    """Each purchase with its day, and the last books."""
    bought, elapsed = [], 0
    for result in results:
        for p in result["purchases"]:
            day = round(elapsed + p["time_days"], 5)
            bought.append((day, p["kind"], p.get("id", p.get("site")), p.get("node"), p["cost"]))
        elapsed += result["horizon_days"]
    last, leases = results[-1], sum(result["money"]["leases"] for result in results)
    books = [last["money"][key] for key in ("balance", "arrears", "leases_accrued")]
    judged = last["groups"] + last["buses"]
    verdicts = [(g["id"], g["verdict"], g["redundancy"], g["tolerates"]) for g in judged]
    return bought, pytest.approx([*books, leases], abs=1e-4), verdicts


@pytest.mark.parametrize("chunk", range(3))
def test_stopping_changes_nothing(legs, write, chunk):
    met = set()
    for rng in list(seeded(45))[chunk::3]:
        path = write(random_books(rng))
        stops = [rng.choice([rng.uniform(0, 700), rng.randrange(700), 365.25]) for _ in range(2)]
        spans = [round(stop, 3) for stop in stops]
        broken = legs(path, *(f"{span:.3f} days" for span in (*spans, DAYS - sum(spans))))
        whole = gridsim.run(gridsim.load(path)).to_dict()
        bought, books, verdicts = history([whole])
        assert history(broken) == (bought, books.expected, verdicts)
        met |= {request["status"] for result in broken[:-1] for request in result["requests"]}
    assert {"waiting", "installing", "delivered"} <= met


def without_ties(seed):
    """A scenario with every feature, for a policy that has no memory to lose."""
    document, rng = mixed_scenario(seed), Random(seed)
    carrier = document["carrier"]
    for offer in (*document["offers"], *carrier.get("links_for_sale", [])):
        offer["cost"] = round(offer["cost"] + rng.random(), 4)
    for node in carrier["nodes"]:
        node["gateway_cost"] = round(node["gateway_cost"] + rng.random(), 4)
    return document | {"planner": {"policy": "greedy"}, "horizon": f"{DAYS} days"}


@pytest.mark.parametrize("chunk", range(2))
def test_stopping_changes_nothing_with_any_feature_or_plan(legs, write, tmp_path, chunk):
    for seed in range(chunk, 20, 2):
        print("seed", seed)  # the last one shown is the one that failed
        stopped_and_continued(seed, legs, write, tmp_path / str(seed))


def test_stopping_during_a_notice_period_changes_nothing(legs, write, tmp_path):
    seeds = (seed for seed in range(20, 200) if without_ties(seed)["retirements"])
    for seed in islice(seeds, 10):
        print("seed", seed)  # the last one shown is the one that failed
        stopped_in_a_notice_period(seed, legs, write, tmp_path / str(seed))


def stopped_in_a_notice_period(seed, legs, write, folder):
    document = without_ties(seed)
    document["retirements"][0] |= {"at": "700 days", "notice": "300 days"}
    stopped_and_continued(seed, legs, write, folder, document, 400 + seed % 3 * 100)


def stopped_and_continued(seed, legs, write, folder, document=None, stop=None):
    document = document or without_ties(seed)
    path, stop = write(document), stop or Random(seed).randrange(1, 700)
    if "observability" in document:
        try:
            gridsim.save(gridsim.plan(path), folder)
        except gridsim.InputError as error:  # the sum or the exclusions are at odds with a request
            assert error.problems[0].place.key.startswith("plan.")
            gridsim.save(gridsim.plan(write(document | {"plan": None})), folder)
        path = folder / "plan.yaml"
    broken, whole = legs(path, f"{stop} days", f"{DAYS - stop} days"), gridsim.run(path).to_dict()
    bought, books, verdicts = history([whole])
    assert history(broken) == (bought, books.expected, verdicts)


def test_no_allocation_is_granted_twice(legs):
    _, later = legs(FAULTS / "design-allocates-twice/s.yaml", None, "2 years")
    assert (later["start"], later["estimates"]["completion_days"]["mean"]) == ("2028-01-01", 731)


def test_the_balance_is_not_cut_again(legs):
    first, later = legs(FAULTS / "design-cuts-balance-again/s.yaml", None, None)
    assert first["money"]["balance"] == later["money"]["balance"] == 44
    assert later["money"]["brought_forward"]["balance"] == later["money"]["periods"][0]["balance"]


def test_an_order_keeps_the_time_that_it_has_left(legs):
    _, later = legs(FAULTS / "design-restarts-lead-time/s.yaml", None, None)
    assert (later["start"], later["requests"][0]["delivered_days"]) == ("2027-12-27", 1)
    assert later["groups"][0]["availability"]["mean"] == 1


def test_later_requests_and_outages_keep_their_days(legs, write):
    _, later = legs(FAULTS / "design-drops-future/s.yaml", "2 years", None)
    assert [(r["group"], r["arrived_days"]) for r in later["requests"]] == [("C", 365)]
    outage = {"at": "90 days", "duration": "30 days", "components": [{"kind": "pmu", "id": "s"}]}
    path = write(one_node({"s": 1}, failures={"outages": [outage]}))
    hours = [r["groups"][0]["downtime_hours"] for r in legs(path, "50 days", "50 days", "50 days")]
    assert hours == [0, 240, 480]


def test_a_price_that_a_design_overrules_draws_a_warning(legs):
    path = FAULTS / "price-change-ignored/s.yaml"
    first, later = legs(path, None, None, **{"defaults.pmu_cost": 999})
    assert first["provenance"]["warnings"] == []
    assert later["provenance"]["warnings"] == [
        "`defaults.pmu_cost` has no effect, because every site states its own"
    ]


def test_new_money_may_be_given_to_a_design(legs, write):
    path = write(one_node({"s": 9}, horizon="100 days", budget={"amount": 5}))
    _, later = legs(path, None, None, budget={"amount": 4})
    assert (later["verdict"], later["money"]["balance"]) == ("survives", 0)
