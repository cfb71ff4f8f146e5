"""The search of large programs, tried on small ones whose optimum is known."""

import json
import random
import signal
from itertools import count
from pathlib import Path

import pytest

import gridsim
from gridsim.model.grid import Grid
from gridsim.planning import search
from gridsim.planning.offline.placement import fewest_pmus
from gridsim.planning.offline.steps import dated_steps
from gridsim.planning.solver import Program
from gridsim.planning.windows import Windows, WindowSize


@pytest.fixture
def by_windows(monkeypatch):
    """Return a function after which every program counts as too large to solve whole."""

    def switch():
        monkeypatch.setattr(search, "SMALL", 0)
        monkeypatch.setattr(search, "WHOLE_WORK", 0)
        monkeypatch.setattr(search, "WindowSize", lambda checks: WindowSize(checks, 30))

    return switch


def branches(rng, size):
    ring = [(n, (n + 1) % size) for n in range(size)]
    chords = [rng.sample(range(size), 2) for _ in range(size // 3)]
    return [(f"b{a}", f"b{b}") for a, b in ring + chords]


def scenario(seed, size=12):
    """The carrier follows the grid, so that the first rows miss its bottlenecks."""
    rng = random.Random(seed)
    buses, lines = [f"b{n}" for n in range(size)], branches(rng, size)
    offers = [(end, node) for end in (*buses, "hq") for node in rng.sample(buses, 3)]
    return {
        "horizon": "1 year",
        "grid": {
            "buses": [{"id": bus} for bus in buses],
            "branches": [{"from": a, "to": b} for a, b in lines],
        },
        "carrier": {
            "nodes": [{"id": f"n{bus}"} for bus in buses],
            "links": [{"from": f"n{a}", "to": f"n{b}"} for a, b in lines[1:size]],
        },
        "defaults": {"pmu_cost": 20, "gateway_cost": 7},
        "control_centers": [{"id": "hq"}],
        "offers": [{"site": a, "node": f"n{b}", "cost": rng.randint(1, 9)} for a, b in offers],
        "observability": {"redundancy": 1},
    }


def hard_program(size=300):
    rng, program = random.Random(0), Program()
    for _ in range(2 * size):
        program.at_least(dict.fromkeys(rng.sample(range(size), 4), 1.0), 1)
    program.costs = dict.fromkeys(program.costs, 1.0)
    return program


@pytest.mark.parametrize("seed", [1, 2])
def test_windows_give_a_plan_as_safe_as_the_optimum_and_a_bound_below_it(seed, by_windows):
    exact = gridsim.plan(scenario(seed)).data
    by_windows()
    found = gridsim.plan(scenario(seed)).data
    assert exact.plan.gap == 0 and found.plan.repeatable
    assert found.plan.bound <= exact.plan.cost <= found.plan.cost <= 1.1 * exact.plan.cost
    assert (found.verdict, found.plan.unmet) == (exact.verdict, exact.plan.unmet)


@pytest.mark.parametrize("seed", range(4))
def test_windows_place_pmus_that_reveal_every_bus_and_do_so_alike_each_time(seed, by_windows):
    rng = random.Random(seed)
    buses = tuple(f"b{n}" for n in range(50))
    marked = frozenset(rng.sample(buses, 15))
    grid = Grid(buses, tuple(branches(rng, 50)), zero_injection=marked)

    def place():
        return fewest_pmus.__wrapped__(grid, 1, frozenset(buses), zero_injection=True)

    fewest = len(place().sites)
    by_windows()
    found = place()
    seen = {bus for site in found.sites for bus in grid.sees[site]}
    for _ in buses:
        for dark in [set(grid.near[bus]) - seen for bus in marked]:
            seen |= dark if len(dark) == 1 else set()
    assert seen == set(buses) and found == place()
    assert found.lower_bound <= fewest <= len(found.sites) <= fewest + 1


def test_a_window_holds_the_rest_and_keeps_to_a_row_for_the_money():
    """Ten items each earn their number, and the money buys three."""
    program = Program()
    program.costs = {n: -float(n) for n in range(10)}
    program.at_least(dict.fromkeys(range(10), -1.0), -3)
    windows = Windows(program, {n: float(n in (0, 1, 5)) for n in range(10)})
    windows.take(windows.part([0, 1, 2, 3, 4]).solve(integer=True, max_nodes=9))
    assert windows.chosen() == [3, 4, 5]


def test_checks_bound_the_work_on_the_first_node_and_repeat():
    first, second = (hard_program().solve(integer=True, max_nodes=99, max_checks=3) for _ in "12")
    assert first == second and first.checks < 10 and first.bound < first.cost


def test_a_search_without_time_claims_no_false_bound():
    program = hard_program(30)
    program.costs["reward"] = -100.0
    best = program.solve(integer=True, max_nodes=999).cost
    assert program.solve(integer=True, max_nodes=999, seconds=0.0).bound <= best


def test_a_time_limit_that_is_over_at_once_still_gives_a_verified_plan(cli, write):
    exact = gridsim.plan(scenario(0)).data
    done = cli("plan", write(scenario(0)), "--time-limit", 1e-9, "--out", "out", "--workers", 1)
    result = json.loads(Path("out/result.json").read_text(encoding="utf-8"))
    assert result["verdict"] == exact.verdict and result["plan"]["repeatable"] is False
    assert result["plan"]["bound"] <= exact.plan.cost <= result["plan"]["cost"]
    assert "may not repeat" in " ".join(done.stdout.split())


def test_a_time_limit_lets_the_search_go_on_past_its_count(by_windows, monkeypatch):
    by_windows()
    monkeypatch.setattr(search, "WHOLE_WORK", 0.01)
    monkeypatch.setattr(search, "PATIENCE", 0)
    usual, longer = (gridsim.plan(scenario(2), time_limit=t).data.plan for t in (None, 600))
    assert longer.gap == 0 < usual.gap


@pytest.mark.parametrize("seconds", ["0", "-1", "nan", "inf"])
def test_a_time_limit_must_be_some_seconds(cli, write, seconds):
    done = cli("place", write(scenario(0)), "--time-limit", seconds)
    assert done.exit_code == 2 and "--time-limit" in done.stderr


def press_ctrl_c(monkeypatch, at):
    """Interrupt those calls of the solver whose numbers are given."""
    solve, calls = Program.solve, count(1)

    def interrupted(program, **options):
        if next(calls) in at:
            raise KeyboardInterrupt
        return solve(program, **options)

    monkeypatch.setattr(Program, "solve", interrupted)


@pytest.mark.parametrize("call", [1, 3])  # before any design, and among the windows
def test_ctrl_c_saves_the_best_plan_so_far(cli, write, by_windows, monkeypatch, call):
    verdict = gridsim.plan(scenario(1)).data.verdict
    by_windows()
    press_ctrl_c(monkeypatch, [call])
    done = cli("plan", write(scenario(1)), "--out", "out", "--workers", 1)
    assert done.exit_code == 3 and "saved in out" in done.stderr
    result = json.loads(Path("out/result.json").read_text(encoding="utf-8"))
    assert result["plan"]["repeatable"] is False
    assert gridsim.run("out/plan.yaml").data.verdict == result["verdict"] == verdict


@pytest.mark.parametrize(("presses", "saved"), [(1, True), (2, False)])
def test_ctrl_c_after_the_search_lets_the_plan_be_saved(cli, write, monkeypatch, presses, saved):
    def interrupted(*arguments):
        for _ in range(presses):
            signal.raise_signal(signal.SIGINT)
        return dated_steps(*arguments)

    monkeypatch.setattr("gridsim.commands.plan.dated_steps", interrupted)
    assert cli("plan", write(scenario(0)), "--out", "out", "--workers", 1).exit_code == 3
    assert Path("out/plan.yaml").exists() == saved
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_second_ctrl_c_ends_at_once(cli, write, monkeypatch):
    press_ctrl_c(monkeypatch, [1, 2])
    assert cli("plan", write(scenario(0)), "--out", "out").exit_code == 3
    assert not Path("out/result.json").exists()


def test_ctrl_c_prints_the_best_placement_so_far(cli, write, monkeypatch):
    press_ctrl_c(monkeypatch, [1])
    done = cli("place", write(scenario(0)), "--json")
    found = json.loads(done.stdout)
    assert done.exit_code == 3 and found["repeatable"] is False
    lines = scenario(0)["grid"]["branches"]
    ends = [set(line.values()) for line in lines]
    assert len(set().union(*(pair for pair in ends if pair & set(found["sites"])))) == 12


def test_a_python_caller_hears_ctrl_c_at_once(monkeypatch):
    press_ctrl_c(monkeypatch, [1])
    with pytest.raises(KeyboardInterrupt):
        gridsim.plan(scenario(0))
