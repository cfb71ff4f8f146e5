"""No headline claims more than its reader has, in any of the four views."""

import io
import re
from html import unescape
from pathlib import Path

import openpyxl
import pytest
import yaml

import gridsim
from gridsim.reporting.html.result_report import result_page
from gridsim.reporting.terminal.result import show_result
from gridsim.reporting.workbook import result_workbook
from tests.support.sight import row_of_three, words

FAULTS = Path(__file__).parents[1] / "faults" / "headlines"
NODE_B = [{"kind": "carrier_node", "id": "B"}]
ROUND_B = {"lon": 7.5, "lat": 51, "radius_km": 5}


def text_of(html):
    return " ".join(unescape(re.sub("<[^>]*>", " ", html)).split())


def tone(result):
    return re.search(r'class="verdict-box (\w+)"', result_page(result))[1]


@pytest.fixture
def headlines(capsys):
    """What the terminal, the first page, the workbook and the notebook each put first."""

    def headlines(result):
        capsys.readouterr()
        show_result(result, "")
        terminal = capsys.readouterr().out.split("\n\n")[0].splitlines()[1:]
        page = re.search(r'<p class="headline">.*?</div>', result_page(result), re.DOTALL)[0]
        sheet = openpyxl.load_workbook(io.BytesIO(result_workbook(result)))["Summary"]
        cells = [row[0].value for row in sheet.iter_rows(min_row=2)]
        notebook = re.findall("<p><strong>.*?</strong></p>", result._repr_html_())
        views = terminal, [text_of(page)], cells[: cells.index(None)], map(text_of, notebook)
        return [" ".join(view) for view in views]

    return headlines


@pytest.fixture
def said(headlines):
    def said(result, *phrases):
        for view in headlines(result):
            for phrase in phrases:
                assert phrase.lower() in view.lower()

    return said


def outage(at, duration, components=NODE_B):
    return {"outages": [{"id": "works", "at": at, "duration": duration, "components": components}]}


def test_a_plan_and_the_audit_of_its_design_name_the_outage_in_force(said, tmp_path):
    planned = gridsim.plan(FAULTS / "green-while-dark.yaml")
    gridsim.save(planned, tmp_path / "out")
    for result in (planned, gridsim.verify(tmp_path / "out/design.yaml")):
        assert result.survives and tone(result) == "caveat"
        said(result, "outage retired is still in force", "9 buses dark")
        assert "Not while the outage lasts" in words(result_page(result), "brief")
    said(planned, "since 2030-06-01")


@pytest.mark.parametrize(
    ("at", "duration", "in_force"),
    [(1, 1, False), (1, 2, False), (1, 3, True), (3, 1, True), (4, 1, False)],
)
def test_an_outage_is_in_force_from_its_start_until_its_end(headlines, at, duration, in_force):
    failures = outage(f"{at * 100} days", f"{duration * 100} days")
    result = gridsim.run(row_of_three(horizon="300 days", failures=failures))
    assert ["still in force" in view for view in headlines(result)] == [in_force] * 4
    if in_force:
        assert result.to_dict()["outage_in_force"] == {
            "faults": [{"component": NODE_B[0], "cause": "outage works", "since_days": at * 100}],
            "cut_off": ["B"],
            "dark_buses": ["A", "B", "C"],
        }


def test_an_audit_leaves_out_an_outage_that_has_not_begun():
    result = gridsim.verify(row_of_three(failures=outage("1 day", "9 years")))
    assert result.data.outage_in_force is None


def test_an_outage_that_only_uses_up_the_redundancy_is_named_too(said):
    link = [{"kind": "carrier_link", "id": "A-B"}]
    result = gridsim.run(row_of_three(failures=outage("1 year", "9 years", link)))
    said(result, "outage works is still in force", "nothing more is cut off")


def test_a_random_failure_in_force_is_named_by_its_component(said):
    result = gridsim.run(row_of_three(failures={"pmu": {"mttf": "1 day", "mttr": "9000 years"}}))
    said(result, "a failure of PMU Birch is still in force", "3 buses dark")


def test_storm_damage_in_force_is_named_by_its_storm(said):
    storm = {"id": "gale", "per_year": 9, "radius_km": 900, "damage": 1, "mttr": "9000 years"}
    said(gridsim.run(row_of_three(failures={"storms": [storm]})), "storm gale is still in force")


def test_the_runs_that_end_in_an_outage_are_counted(said):
    document = row_of_three(failures={"pmu": {"mttf": "1 year", "mttr": "1 year"}}, replications=8)
    each = [
        gridsim.run(gridsim.load(document | {"replications": 1, "first_replication": n})).data
        for n in range(8)
    ]
    count = sum(data.outage_in_force is not None for data in each)
    assert 0 < count < 8
    said(gridsim.run(document), f"in {count} of 8 runs an outage still cuts off")


def test_a_control_center_with_no_link_is_named(said):
    planned = gridsim.plan(FAULTS / "backup-center-unlinked.yaml")
    assert planned.survives and tone(planned) == "caveat"
    said(planned, "control center backup has no working link")


def test_a_link_to_a_node_without_a_gateway_does_not_work(said):
    document = row_of_three(control_centers=[{"id": "hq"}, {"id": "spare"}])
    document["built"]["gateways"].remove("C")
    document["built"]["access_links"].append({"site": "spare", "node": "C"})
    said(gridsim.verify(document), "control center spare has no working link")


def test_a_network_with_no_reservation_stays_green_until_down_harms_it(headlines, tmp_path):
    gridsim.save(gridsim.plan(FAULTS / "seen.yaml"), tmp_path / "out")
    design = tmp_path / "out/design.yaml"
    assert tone(gridsim.verify(design)) == "survives"
    result = gridsim.verify(design, down=[f"carrier_node:{node}" for node in "178"])
    assert result.survives and tone(result) == "caveat"
    for view in headlines(result):
        first = view.split(". ")[0]
        assert first.startswith("With carrier node Ashford") and "0% of buses are seen" in first
        assert "verdict leaves --down out" in view


def shared_gateway(policy):
    """Three PMUs of 100, whose links of 1 and the center's of 2 meet at one gateway of 50."""
    return {
        "horizon": "1 year",
        "carrier": {"nodes": [{"id": "N", "gateway_cost": 50}]},
        "sites": [{"id": site, "pmu_cost": 100} for site in "abc"],
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": end, "node": "N", "cost": 1} for end in "abc"]
        + [{"site": "hq", "node": "N", "cost": 2}],
        "groups": [{"id": "ab", "sites": ["a", "b"], "link_every_pmu": True}],
        "rollout": {"schedule": [{"at": "0 days", "deploy": site} for site in "abc"]},
        "budget": {"amount": 10},
        "planner": {"policy": policy},
    }


@pytest.mark.parametrize("policy", ["forecast", "roa", "greedy"])
def test_what_waiting_requests_share_is_counted_once(policy):
    result = gridsim.run(shared_gateway(policy))
    assert result.data.money.unpaid == 3 * 101 + 50 + 2
    assert "about 355 of work is unpaid" in words(result_page(result), "brief")


def test_what_a_plan_leaves_unpaid_is_the_rest_of_its_price():
    short, whole = (gridsim.plan(FAULTS / f"{n}.yaml").data for n in ("unpaid-overstated", "seen"))
    assert short.money.unpaid == whole.cost.total - short.cost.total > 0
    assert whole.money.unpaid == 0


def test_unfinished_work_names_the_one_link_of_the_control_center(said):
    document = row_of_three(
        observability={"redundancy": 1, "scope": ["access_link"]},
        verification={"scope": ["access_link"]},
        budget={"amount": 1},
        rollout={"schedule": [{"at": "0 days", "deploy": "A"}]},
    )
    document["built"]["access_links"].remove({"site": "hq", "node": "C"})
    document["offers"].append({"site": "A", "node": "A", "cost": 0})
    result = gridsim.run(document)
    said(result, "alone hides 3 buses", "control center hq has only one link")


def test_a_failing_audit_names_the_one_link_of_the_control_center(said, headlines):
    document = row_of_three(rollout={"redundancy": 1}, groups=[])
    document["built"]["access_links"].remove({"site": "hq", "node": "C"})
    gateways_fail = gridsim.verify(document | {"verification": {"scope": ["gateway"]}})
    said(gateways_fail, "control center hq has only one link")
    beside_the_point = gridsim.verify(document | {"verification": {"scope": ["carrier_link"]}})
    assert not beside_the_point.survives
    assert not any("only one link" in view for view in headlines(beside_the_point))


def test_pending_buses_do_not_keep_the_worst_failure_out_of_the_chief_risks():
    result = gridsim.plan(FAULTS / "unpaid-overstated.yaml")
    hidden = len(result.data.blinding.worst[0].buses)
    risks = words(result_page(result), "brief").split("Chief risks")[1]
    assert re.search(f"Loss of .* {hidden} buses not seen", risks)


@pytest.mark.parametrize(
    "shape",
    [
        {"circle": ROUND_B},
        {"area": {"wkt": "POLYGON ((7.4 50.9, 7.6 50.9, 7.6 51.1, 7.4 51.1, 7.4 50.9))"}},
    ],
)
def test_what_is_exposed_inside_a_hazard_is_named(said, shape):
    result = gridsim.verify(row_of_three(shared_risks=[{"id": "flood"} | shape]))
    assert result.survives and tone(result) == "caveat"
    said(result, "exposed inside hazard area flood: 1 bus (Birch) and 1 ", "3 buses dark")
    hazard = result.data.hazards[0]
    struck = gridsim.verify(row_of_three(), down=["circle:7.5:51:5"]).data.what_if
    assert (hazard.exposed_buses, hazard.exposed_groups) == (["B"], ["B"])
    assert hazard.dark_if_destroyed == struck.dark_buses
    assert hazard.cut_off_if_destroyed == struck.cut_off


def test_a_hazard_that_only_crosses_links_exposes_nothing(headlines):
    hazard = {"id": "flood", "circle": ROUND_B | {"lon": 7.25}}
    result = gridsim.verify(row_of_three(shared_risks=[hazard]))
    assert not any("exposed" in view for view in headlines(result))


def test_what_is_lost_inside_a_hazard_is_named_and_not_called_spared(said, headlines):
    hazard = {"id": "flood", "circle": ROUND_B, "sites_inside": "lost"}
    scope = {"scope": ["carrier_link", "shared_risk"]}
    result = gridsim.verify(row_of_three(shared_risks=[hazard], verification=scope))
    assert result.survives and tone(result) == "caveat"
    said(result, "lost inside hazard area flood: 1 bus (Birch) and 1 ")
    entry = result.to_dict()["hazards"][0]
    assert (entry["lost_buses"], entry["lost_groups"], entry["exposed_sites"]) == (["B"], ["B"], [])
    assert not any("exposed" in view for view in headlines(result))
    assert "spare" not in words(result_page(result), "brief") + "".join(result.data.assumptions)


def test_the_suggested_hazard_takes_down_what_the_worst_disc_does():
    region = gridsim.verify(
        row_of_three(verification={"regions": {"radius_km": [5]}})
    ).data.regions[0]
    result = gridsim.verify(row_of_three(shared_risks=yaml.safe_load(region.hazard)))
    assert set(result.data.hazards[0].components) == set(region.down)
