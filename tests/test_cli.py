import csv
import errno
import json
import os
import subprocess
import sys

import pytest

import gridsim
from gridsim.reporting import outputs
from tests.support.scenarios import CASES, ROOT, TINY, one_node


def files(folder):
    return sorted(str(path.relative_to(folder)) for path in folder.rglob("*"))


def test_a_run_writes_its_files_under_logs_and_sums_up(cli, tmp_path):
    done = cli("run", CASES / "two-sites.yaml", "--details")
    assert done.exit_code == cli("run", CASES / "two-sites.yaml").exit_code == 0
    first, _ = sorted((tmp_path / "logs").iterdir())
    assert {"result.json", "design.yaml", "events.jsonl", "report.html"} <= set(files(first))
    for words in (
        "SURVIVES",
        "2 PMUs (4)",
        "3 waited for money",
        "not latency or capacity",
        first.name,
    ):
        assert words in done.stdout
    assert "warning" in done.stderr


def test_the_result_is_the_same_from_python_and_under_any_hash_seed_or_workers(tmp_path):
    scenario = CASES / "every-key.yaml"
    for hash_seed in "12":
        words = ["run", scenario, "--seed", "5", "--set", "replications=4", "--workers", hash_seed]
        environment = os.environ | {"PYTHONHASHSEED": hash_seed}
        command = [sys.executable, "-m", "gridsim", *words, "--out", tmp_path / hash_seed]
        assert subprocess.run(command, env=environment, capture_output=True).returncode < 2
    result = gridsim.run(gridsim.load(scenario, seed=5, overrides={"replications": 4}))
    for path in gridsim.save(result, tmp_path / "3"):
        assert (
            path.read_bytes()
            == (tmp_path / "1" / path.name).read_bytes()
            == (tmp_path / "2" / path.name).read_bytes()
        )
    assert result.to_dict() == json.loads((tmp_path / "1/result.json").read_text())


def test_verify_names_the_cause_and_the_remedy(cli, tmp_path):
    done = cli("verify", CASES / "bottleneck.yaml", "--out", "o", "--down", "carrier_node:X")
    assert done.exit_code == 1
    for words in (
        "Cut off by carrier node X",
        "Buy gateway E + access link s1 to E, for 10",
        "cut off: s1",
    ):
        assert words in done.stdout
    assert files(tmp_path / "o") == ["report.html", "result.json", "result.xlsx", "verdicts.csv"]


def test_a_verdict_that_was_only_sampled_never_exits_0(cli):
    harmless = "shared_risks.0.components=[{kind: carrier_link, id: AB}]"
    assert cli("verify", CASES / "duct.yaml", "--set", harmless).exit_code == 0
    done = cli(
        "verify", CASES / "duct.yaml", "--set", harmless, "--set", "verification.max_failure_sets=1"
    )
    assert (done.exit_code, "UNPROVED" in done.stdout) == (1, True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["run", "missing.yaml"], "missing.yaml"),
        (
            ["run", TINY, "--set", "budget.amonut=1"],
            "--set: budget.amonut: unknown key; did you mean 'amount'?",
        ),
        (["run", TINY, "--set", "budget"], "expected KEY=VALUE"),
        (["verify", CASES / "duct.yaml", "--set", "rollout.redundancy="], "expected a value"),
        (["run", TINY, "--workers", "0"], "--workers"),
        (["run", CASES / "duct.yaml"], "horizon: missing"),
        (["verify", CASES / "duct.yaml", "--set", "built.sites=[]"], "no group to judge"),
        (["study", TINY], "scenario: missing"),
        (["place", TINY], "tiny.yaml"),
        (["init", "germny"], "did you mean 'germany'?"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path, words, message):
    done = cli(*words)
    assert (done.exit_code, done.stdout, files(tmp_path)) == (2, "", [])
    assert message in done.stderr


def test_nothing_is_overwritten(cli, tmp_path):
    (tmp_path / "germany.yaml").write_text("mine")
    assert (cli("init", "germany").exit_code, files(tmp_path)) == (2, ["germany.yaml"])
    assert cli("run", CASES / "two-sites.yaml", "--out", ".").exit_code == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert cli("verify", "design.yaml", "--out", ".").exit_code == 2
    assert cli("verify", "design.yaml", "--out", "germany.yaml").exit_code == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), "No space left"),
        (KeyboardInterrupt(), "interrupted"),
    ],
)
def test_a_full_disk_or_ctrl_c_leaves_no_part_of_the_output(
    cli, tmp_path, monkeypatch, error, message
):
    def fail(*_):
        raise error

    monkeypatch.setattr(outputs, "write_events", fail)
    done = cli("run", CASES / "two-sites.yaml", "--out", "o")
    assert (done.exit_code, files(tmp_path)) == (3, [])
    assert message in done.stderr and "Traceback" not in done.stderr


def test_init_then_check(cli):
    assert cli("init", "germany").exit_code == 0
    found = json.loads(cli("check", "germany.yaml", "--json").stdout)
    counts = [found[key] for key in ("sites", "carrier_nodes", "carrier_links", "offers", "groups")]
    assert counts == [464, 50, 88, 465 * 6, 464]
    assert "464 rows, 0 skipped" in cli("check", "germany.yaml").stdout
    assert json.loads(cli("place", "germany", "--json").stdout)["buses"] == 464
    assert cli("place", "germany", "--seen", "3").exit_code == 1


def test_every_output_says_that_an_ideal_carrier_was_assumed(cli, write, tmp_path):
    path = write(one_node({"s": 1}), "s.yaml")
    texts = [cli("check", path).stdout, cli("run", path, "--out", "o").stdout]
    texts += [
        (tmp_path / "o" / name).read_text()
        for name in ("result.json", "report.html", "design.yaml")
    ]
    texts.append(cli("study", write({"scenario": "s.yaml"}), "--workers", "1").stdout)
    assert all("assumed to be fully connected" in text for text in texts)


def test_names_stay_plain_text_in_the_terminal_and_the_tables(cli, write, tmp_path):
    names = ["</script><b>x", "=1+1", "[red]", "Łódź", "@me", "\x1b[31m", ":smile:"]
    document = one_node(dict.fromkeys(names, 1))
    document["rollout"]["redundancy"] = 1
    printed = cli("run", write(document), "--out", "o", "--details").stdout
    assert "\x1b" not in printed
    assert all(f"{name} (r = 1)".replace("\x1b", r"\x1b") in printed for name in names)
    for table in ("verdicts.csv", "purchases.csv"):
        with (tmp_path / "o" / table).open(encoding="utf-8-sig", newline="") as file:
            groups = list(dict.fromkeys(row["group"] for row in csv.DictReader(file)))
        assert groups == [f"'{name}" if name[0] in "=@" else name for name in names]


def test_geojson_holds_what_has_coordinates(cli, tmp_path):
    cli("run", CASES / "every-key.yaml", "--out", "o", "--workers", "1")
    features = json.loads((tmp_path / "o/network.geojson").read_text())["features"]
    shapes = {(f["properties"]["kind"], f["properties"].get("id")): f["geometry"] for f in features}
    assert shapes["carrier_link", "BC"] == {
        "type": "LineString",
        "coordinates": [[9, 50.5], [8.5, 51]],
    }
    assert shapes["pmu", "b"] == {"type": "Point", "coordinates": [9, 50]}


def test_help_loads_no_heavy_library():
    code = "import sys, gridsim.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert {"typer", "numpy", "pydantic", "networkx", "jinja2"} & {*loaded.split()} == {"typer"}


SIMULATING = ["jinja2", "structlog", "simpy", "xlsxwriter", "gridsim.simulation"]


@pytest.mark.parametrize(
    ("words", "spared"),
    [
        (["check", TINY], SIMULATING),
        (["place", ROOT / "scenarios/workbook.yaml"], SIMULATING),
        (["run", TINY, "--replication", "0"], ["gridsim.commands.plan", "gridsim.commands.init"]),
    ],
)
def test_a_command_loads_nothing_that_only_others_need(words, spared, tmp_path):
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); import gridsim.cli"
    command = [sys.executable, "-c", f"{code}; gridsim.cli.main()", *words]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    others = ["gridsim.studies", "gridsim.commands.compare", "gridsim.public", "pandas"]
    assert set(done.stdout.split()) & {*spared, *others} == set()


def test_a_line_named_from_its_other_end_gets_its_own_name_as_the_hint(cli, write):
    grid = {"branches": [{"from": "b1", "to": "b2"}, {"from": "b2", "to": "b3"}]}
    document = one_node(dict.fromkeys(["b1", "b2", "b3"], 0))
    file = write(document | {"grid": grid, "built": {"sites": ["b1"]}})
    refused = cli("verify", file, "--down", "power_line:b2-b1")
    assert "did you mean 'power_line:b1-b2'?" in refused.stderr


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("carrier_link:L7", "did you mean 'carrier_link:11-12'?"),
        ("carrier_link:birch-Alder", "did you mean 'carrier_link:11-12'?"),
        ("carrier_node:Birch", "did you mean 'carrier_node:12'?"),
        ("power_line:12-11", "did you mean 'power_line:L7'?"),
        ("carrier_link:11-13", "expected an id, as in 'carrier_link:11-12'"),
        ("carier_node:12", "did you mean 'carrier_node:12'?"),
    ],
)
def test_the_hint_for_an_unknown_name_is_never_a_number_that_looks_alike(cli, write, name, hint):
    buses = [{"id": "11", "name": "Alder"}, {"id": "12", "name": "Birch"}]
    document = {
        "grid": {"buses": buses, "branches": [{"id": "L7", "from": "11", "to": "12"}]},
        "carrier": {"grid": True},
        "control_centers": [{"id": "hq"}],
        "built": {"sites": ["11"]},
    }
    assert hint in cli("verify", write(document), "--while", name).stderr
