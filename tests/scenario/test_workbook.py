"""A workbook as a scenario, held against the same scenario in YAML."""

import json
import shutil
import subprocess
from datetime import date

import openpyxl
import pytest

import gridsim
from gridsim.commands.init import copy_example
from gridsim.scenario.document import Inputs, read_yaml
from gridsim.scenario.workbook.writing import workbook_of
from tests.support.scenarios import CASES, ROOT

EXAMPLE = ROOT / "scenarios" / "workbook.yaml"


def figures(scenario, command=gridsim.run):
    result = command(scenario).to_dict()
    return result | {"provenance": result["provenance"]["warnings"]}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return copy_example("workbook", tmp_path_factory.mktemp("init"))[0]


@pytest.fixture
def edited(example, tmp_path):
    """The example with changes: a cell by its address, a setting, or all the rows of a sheet."""

    def edited(changes, then=lambda book: None):
        book = openpyxl.load_workbook(example)
        settings = {r[0].value: r[1] for s in ("Settings", "More settings") for r in book[s].rows}
        for where, value in changes.items():
            if "!" in where:
                book[where.split("!")[0]][where.split("!")[1]] = value
            elif where in settings:
                settings[where].value = value
            elif where.islower():
                book["Settings"].append([where, value])
            else:
                sheet = book[where] if where in book else book.create_sheet(where)
                sheet.delete_rows(4, 100)
                for row in value:
                    sheet.append(row)
        then(book)
        book.save(tmp_path / "mine.xlsx")
        return tmp_path / "mine.xlsx"

    return edited


def test_every_command_takes_the_example(cli, write, tmp_path):
    assert "gridsim verify workbook.xlsx" in cli("init", "workbook").stdout
    for command in ("verify", "run", "plan"):
        done = cli(command, "workbook.xlsx", "--out", command)
        assert (done.exit_code, done.stderr) == (0, "")
    assert json.loads(cli("check", "workbook.xlsx", "--json").stdout)["sites"] == 6
    assert json.loads(cli("place", "workbook.xlsx", "--json").stdout)["buses"] == 6
    planned = json.loads((tmp_path / "plan/result.json").read_text())
    assert figures("plan/plan.yaml")["purchases"] == planned["purchases"]
    study = {"scenario": "workbook.xlsx", "vary": {"defaults.pmu_cost": [0, 1000]}}
    cheap, dear = gridsim.study(write(study)).table("runs").cost
    assert dear - cheap == 2 * 1000
    assert cli("init", "workbook").exit_code == 2


@pytest.mark.parametrize("source", [EXAMPLE, CASES / "every-key.yaml"], ids=lambda p: p.stem)
def test_a_workbook_gives_what_its_yaml_gives(source, tmp_path):
    path = tmp_path / "same.xlsx"
    path.write_bytes(workbook_of(read_yaml(source, Inputs(source.parent))))
    assert figures(path) == figures(source)


def test_the_example_has_no_empty_list(example):
    book = openpyxl.load_workbook(example)
    assert all(any(cell.value for cell in sheet[4]) for sheet in book)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_saved_again_by_libreoffice_it_gives_the_same(example, tmp_path):
    profile = f"-env:UserInstallation={(example.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", example]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    assert figures(tmp_path / "workbook.xlsx") == figures(example)


def test_an_audit_needs_no_prices_and_a_rollout_names_the_cells(edited):
    blank = ["horizon", "defaults.pmu_cost", "defaults.gateway_cost"]
    path = edited(dict.fromkeys(blank) | {"Offers": [], "Offer rules": [], "Requests": []})
    assert gridsim.verify(path).survives and not gridsim.check(path)["warnings"]
    with pytest.raises(gridsim.InputError) as refused:
        gridsim.run(path)
    assert [p.place.cell for p in refused.value.problems] == ["Carrier nodes!E4", "Settings!B4"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"Access links!B6": "Nort"}, "Access links!B6.*unknown carrier node 'Nort'.*'North'"),
        ({"Offers!C4": "dear"}, "Offers!C4"),
        ({"Offer rules!C4": 0}, "Offer rules!C4.*at least 1"),
        ({"Groups!B5": "X"}, "Groups!B5.*unknown site"),
        ({"Shared risks!C4": "L9"}, "Shared risks!C4.*unknown carrier_link"),
        ({"Shared risks!B4": "cable"}, "Shared risks!B4"),
        ({"Shared risks!D5": None}, "Shared risks!.5"),
        ({"Conditions!C4": "L9"}, "Conditions!C4.*unknown carrier_link 'L9'"),
        ({"Conditions!B4": "cable"}, "Conditions!B4"),
        ({"Conditions!G4": 24}, "Conditions!G4.*unit"),
        ({"Conditions!G4": "1 day"}, "Conditions!.*4.*no battery figure for the site 'MIL'"),
        ({"Measurements!B4": "WEI-DAM"}, "Measurements!B4.*did you mean 'DAM-WEI'"),
        ({"Measurements!B4": "QUA-FOR"}, "Measurements!B4.*'DAM' can't measure it"),
        ({"Sites!A5": "MIL"}, "Sites!A5.*first stands at Sites!A4"),
        ({"Requests!A4": 3}, "Requests!A4.*unit"),
        ({"PMUs!B4": "dunno"}, "PMUs!B4.*can't tell"),
        ({"PMUs": []}, "PMUs!A3.*no group to judge"),
        ({"Control centers": []}, "Control centers!A3.*at least one"),
        ({"rollout.redundancy": -1}, r"Settings!B\d+.*at least 0"),
        ({"budget.amount": "150.000"}, r"Settings!B\d+.*enter it as a number"),
        ({"budget.amount": "=1+1"}, r"Settings!B\d+.*formula"),
        ({"budget.amout": 5}, r"Settings!B\d+.*'amount'"),
        ({"start": "3/4/2027"}, "Settings!B5.*year first"),
        ({"horizn": "1 year"}, r"Settings!B\d+.*did you mean 'horizon'"),
        ({"Settings!A30": "horizon", "Settings!B30": "1 year"}, "already given at Settings!B4"),
        ({"Branches": [["from", "to"], ["MIL", "FOR"]]}, "'Lines', 'Branches' hold the same list"),
    ],
)
def test_an_error_names_its_sheet_and_cell(edited, changes, message):
    with pytest.raises(gridsim.InputError, match=message):
        gridsim.verify(edited(changes))


@pytest.mark.parametrize(
    ("changes", "then", "warning"),
    [
        ({}, lambda book: setattr(book["Shared risks"], "title", "Shared risk"), "was not read"),
        ({"Carrier links!B2": "East", "Carrier links!C2": "West"}, id, "above the headers"),
        ({"PMUs!A2": "FOR", "PMUs!B2": None}, id, "above the headers"),
        ({"Groups!A5": "river"}, id, "'River' and 'river' count as two"),
        ({"Shared risks!A5": "North  bridge."}, id, "count as two"),
        ({"Groups!C3": "Redundncy"}, id, "'Redundncy' was ignored"),
    ],
)
def test_what_is_not_read_is_warned_of(edited, changes, then, warning):
    assert warning in " ".join(gridsim.check(edited(changes, then))["warnings"])


def test_cells_as_a_spreadsheet_holds_them_and_sheets_that_were_added(edited):
    flood = {"id": "flood", "circle": {"lon": 9.05, "lat": 51.25, "radius_km": 1}}
    changes = {
        "Requests!A4": date(2027, 7, 1),
        "Offer rules!E4": "100 USD",
        "discount_rate": 0.05,
        "Carrier links!G4": "LINESTRING (9.35 51.42, 9.6 51.4, 9.65 51.25)",
        "start": "1 Jan 2027",
        "budget.carry_over": False,
        "verification.scope": "carrier_link, access_link, shared_risk",
        "shared_risks": json.dumps([flood]),
        "Links for sale": [["From", "To", "Cost"], ["North", "South", 7]],
    }
    same = {
        "rollout.schedule.0.at": "2027-07-01",
        "offer_rule.0.cost_per_km": 100,
        "discount_rate": "5%",
        "carrier.links.0.route": [[9.35, 51.42], [9.6, 51.4], [9.65, 51.25]],
        "budget.carry_over": False,
        "verification.scope": ["carrier_link", "access_link", "shared_risk"],
        "shared_risks": [*read_yaml(EXAMPLE, Inputs(ROOT))["shared_risks"], flood],
        "carrier.links_for_sale": [{"from": "North", "to": "South", "cost": 7}],
    }
    assert figures(edited(changes)) == figures(gridsim.load(EXAMPLE, overrides=same))


def test_a_file_that_is_no_scenario_says_so(tmp_path):
    (tmp_path / "empty.xlsx").touch()
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    for name, message in (("empty", "the file is empty"), ("other", "gridsim init workbook")):
        with pytest.raises(gridsim.InputError, match=message):
            gridsim.load(tmp_path / f"{name}.xlsx")


def test_a_blackout_and_its_batteries_come_from_sheets(edited):
    def give_battery(book):
        [column] = [cell.column for cell in book["Sites"][3] if cell.value == "Battery"]
        book["Sites"].cell(4, column, "unlimited")

    changes = {
        "Conditions": [["dark", None, None, None, None, 0, "24 hours"]],
        "Blackouts": [["At", "Lasts"], ["1 year", "6 hours"]],
        "Node batteries": [["Node"], ["North"]],
        "defaults.site_battery": "8 hours",
        "defaults.node_battery": "unlimited",
        "batteries_for_sale.lasts": "3 days",
    }
    scenario = gridsim.load(edited(changes, give_battery))
    [dark], [event] = scenario.conditions, scenario.failures.blackouts
    assert {part.id for part in dark.down} == {"DAM", "WEI", "HAR", "QUA", "FOR"}
    assert (event.time, event.blackout.days) == (365, 0.25)
    assert ("node_battery", "North", "") in scenario.built


@pytest.mark.parametrize(
    ("name", "headers"),
    [
        ("Measurements", ["Site", "Date", "Voltage"]),
        ("Conditions", ["ID", "Condition", "Inspected"]),
        ("Blackouts", ["Date", "Remark", "By"]),
        ("Blackouts", ["Date", "Duration", "Cause"]),
        ("Priorities", ["Bus", "Why", "By"]),
        ("Retirements", ["Name", "Date", "Gift"]),
        ("Site batteries", ["ID", "Make", "Ah"]),
    ],
)
def test_a_sheet_of_the_users_own_under_an_everyday_name_is_not_read(edited, name, headers):
    def replace_sheet(book):
        if name in book:
            del book[name]
        sheet = book.create_sheet(name)
        sheet.append(headers)
        sheet.append(["MIL", "May", "see the contract"])

    [warning] = gridsim.load(edited({}, replace_sheet)).provenance.warnings
    assert f"the sheet '{name}' was not read; if it counts, it needs" in warning


def test_a_battery_on_the_sheet_of_pmus_is_warned_of(edited):
    changes = {
        "Conditions": [["dark", None, None, None, None, 0, "24 hours"]],
        "defaults.site_battery": "8 hours",
        "defaults.node_battery": "unlimited",
        "PMUs!H3": "Battery",
        "PMUs!H4": "1 hour",
    }
    assert "'PMUs!Battery' is not read" in " ".join(gridsim.check(edited(changes))["warnings"])


def test_the_battery_column_is_reported_as_unread_only_once_it_is_filled(example, edited):
    assert gridsim.load(example).provenance.ignored == {}
    filled = edited({"Control centers!E4": "3 days"})
    assert gridsim.load(filled).provenance.ignored == {"mine.xlsx": ["Control centers!Battery"]}
