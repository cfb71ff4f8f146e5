import pytest

import gridsim
from tests.support.scenarios import CASES

TEXT = (CASES / "two-sites.yaml").read_text()


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("budget:", "budgte:", ":34: budgte: unknown key; did you mean 'budget'?"),
        (
            "policy: greedy",
            "policy: gready",
            ":35: planner.policy: unknown policy 'gready'; did you mean 'greedy'?",
        ),
        ("s1, pmu_cost: 2", "s1, pmu_cost: .nan", ":17: sites.0.pmu_cost: expected a number"),
        ("s1, pmu_cost: 2", "s1, pmu_cost: NaN", ":17: sites.0.pmu_cost: expected a finite number"),
        ("s1, pmu_cost: 2", "s1, pmu_cost: inf", ":17: sites.0.pmu_cost: expected a finite number"),
        (
            "s1, pmu_cost: 2",
            "s1, pmu_cost: -2",
            ":17: sites.0.pmu_cost: expected at least 0, got '-2'",
        ),
        ("s1, pmu_cost: 2", "s1, lon: 2", ":17: sites.0: expected both lon and lat"),
        ("every: 1 year", "every: 0 years", ":34: budget.every: expected a duration above zero"),
        ("every: 1 year", "every: 1 second", ":34: budget.every: this makes more than 100,000"),
        ("horizon: 3 years", "horizon: 3", ":4: horizon: expected a duration with its unit"),
        ("horizon: 3 years", "start: 2027-02-30", ":4: start: expected a date that exists"),
        (
            "at: 30 days",
            "at: 2027-02-01",
            ":32: rollout.schedule.1.at: a date needs the scenario's `start`",
        ),
        (
            "{id: B, gateway_cost: 4}",
            "{id: A, gateway_cost: 4}",
            ":8: carrier.nodes.1.id: repeated id 'A'; it first stands at line 7",
        ),
        (
            "{id: B, gateway_cost: 4}",
            "{id: B}",
            ":8: carrier.nodes.1.gateway_cost: expected a gateway_cost",
        ),
        ("{id: BC, from", "{id: AB, from", ":13: carrier.links.1.id: repeated id 'AB'"),
        ("from: B, to: C", "from: B, to: Z", ":13: carrier.links.1.to: unknown carrier node 'Z'"),
        ("s2, node: C, cost: 1", "s2, node: B, cost: 1", ":27: offers.5: repeated offer"),
        ("s2, node: C, cost: 1", "s2, node: C", ":27: offers.5.cost: missing; expected its price"),
        ("{id: hq}", "{id: s1}", ":20: control_centers.0.id: 's1' is already a site's id"),
        (
            "deploy: s2",
            "deploy: s22",
            ":32: rollout.schedule.1.deploy: unknown site or group 's22'; did you mean 's2'?",
        ),
        (
            "  redundancy: 0",
            "  redundancy: 2",
            ":33: rollout.schedule.2.redundancy: expected at least 2",
        ),
        (
            "seed: 7",
            "groups: [{id: a, sites: [s1]}, {id: b, sites: [s1]}]",
            ":3: groups.1.sites.0: site 's1' is already in group 'a'",
        ),
        (
            "seed: 7",
            "groups: [{id: s1, sites: [s1, s2]}]",
            ":3: groups.0.id: 's1' is already the id of a site",
        ),
        (
            "seed: 7",
            "shared_risks: [{id: r, components: [{kind: carrier_link, id: BA}]}]",
            ":3: shared_risks.0.components.0.id: unknown carrier_link 'BA'",
        ),
        (
            "seed: 7",
            "failures: {gateway: {mttf: 1 second, mttr: 1 second}}",
            ":3: failures: up to 378,",
        ),
        (
            "seed: 7",
            "failures: {carrier_link: {per_1000km_year: 1, mttr: 1 day}}",
            "needs lengths, and carrier link AB has none",
        ),
        ("seed: 7", "groups: [{id: g, sites: [s1], redundancy: }]", "whole number, got nothing"),
        ("seed: 7", "verification: {scope: []}", ":3: verification.scope: expected at least 1"),
        ("seed: 7", "offer_rule: {nearest: 2}", ":3: offer_rule: no site has lon and lat"),
        ("seed: 7", "built: {sites: {file: gone.csv}}", ":3: file: there is no file"),
    ],
)
def test_an_error_names_its_file_line_and_key(write, old, new, expected):
    assert old in TEXT
    with pytest.raises(gridsim.InputError) as raised:
        gridsim.load(write(TEXT.replace(old, new, 1), "wrong.yaml"))
    assert expected in str(raised.value)
    assert "wrong.yaml:" in str(raised.value)


def test_all_errors_come_at_once_with_the_cell_of_each(write):
    write("Substation;PMU cost\ns1;2\ns2;-5\n", "sites.csv")
    text = TEXT.replace("sites:\n", "sites: {file: sites.csv}\nx-old:\n").replace(
        "seed: 7", "sede: 7"
    )
    with pytest.raises(gridsim.InputError) as raised:
        gridsim.load(write(text.replace("amount: 10", "amount: ten"), "s.yaml"))
    places = {
        (p.place.file.rsplit("/")[-1], p.place.line, p.place.key) for p in raised.value.problems
    }
    assert places == {
        ("sites.csv", 3, "PMU cost"),
        ("s.yaml", 3, "sede"),
        ("s.yaml", 35, "budget.amount"),
    }


def test_one_value_in_place_of_a_list_gets_the_hint_of_brackets(write):
    with pytest.raises(gridsim.InputError, match=r"expected a list, got 'pmu'; put it in square"):
        gridsim.load(write(TEXT), overrides={"verification.scope": "pmu"})


def test_an_empty_links_key_is_not_taken_for_an_ideal_carrier(write):
    base = write(TEXT, "base.yaml")
    for text in (
        TEXT.replace("  links:\n", "  links:\nx-old:\n"),
        "extends: base.yaml\ncarrier:\n  links:\n",
    ):
        with pytest.raises(
            gridsim.InputError, match=r"carrier\.links: expected a list, got nothing"
        ):
            gridsim.load(write(text))
    result = gridsim.run(gridsim.load(base, overrides={"carrier.links": []})).to_dict()
    assert (result["ideal_carrier"], result["groups"][1]["tolerates"]) == (False, -1)


@pytest.mark.parametrize(
    ("prices", "warns"), [({}, True), ({"cost": 0}, False), ({"lease": 1}, False)]
)
def test_an_offer_rule_with_no_price_warns_that_its_links_are_free(write, prices, warns):
    scenario = gridsim.load(write(TEXT), overrides={"offer_rule": {"nodes": ["A"]} | prices})
    assert any("count as free" in w for w in gridsim.check(scenario)["warnings"]) == warns
