import json
import os
import shutil
import signal
from itertools import count

import pytest
import yaml
from typer.testing import CliRunner

import gridsim
from gridsim.cli import app

# A shell's background jobs ignore Ctrl-C, and the tests that send it would then never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

# `make test-quick` leaves out the browser's tests, and each test whose id holds one of these.
# List a test here if it takes about a second or more: `pytest --durations 30` shows them.
SLOW = (
    "analysis/test_availability.py::test_bounds_honor_deadlines_and_links_for_sale",
    "brute_force",
    "geography/test_discs.py::test_no_disc_on_a_lattice_touches_a_set_that_was_not_found",
    "geography/test_joining.py",
    "geography/test_scenarios.py::test_no_disc_on_a_lattice_is_worse_and_down_agrees",
    "geography/test_scenarios.py::test_shapely_is_loaded_only_when_needed",
    "planning/test_following.py::test_a_plan_meets_reality",
    "planning/test_offline.py::test_placement_has_the_known_size_and_sees_every_bus",
    "planning/test_offline.py::test_the_known_sizes_through_a_branch_outage_and_with_zero",
    "planning/test_own_policy.py::test_a_local_function_runs_on_workers",
    "planning/test_own_policy.py::test_buying_the_cheapest_is_greedy",
    "planning/test_own_policy.py::test_the_guard_keeps_a_bad_policy",
    "planning/test_plan.py::test_the_tables_of_rts_gmlc",
    "planning/test_planner.py::test_asking_for_a_price_commits_nothing",
    "planning/test_planner.py::test_every_policy_delivers_all_that_the_offers_allow",
    "planning/test_planner.py::test_forecast_never_costs_more_than_three_times_roa",
    "planning/test_planner.py::test_later_requests_never_change_earlier_purchases",
    "planning/test_planner.py::test_the_guards_floor_is_under_what_any_policy_spends_and_changes",
    "planning/test_roa.py::test_forecast_beats_both_others",
    "planning/test_roa.py::test_jumping_chooses_and_buys_what_stepping_does",
    "planning/test_roa.py::test_the_fractional_solution_is_within_theorem_3",
    "planning/test_roa.py::test_the_papers_trends_hold",
    "planning/test_search.py::test_windows_place_pmus",
    "planning/test_selector.py::test_no_group_fails_that_the_offers_could_have_saved",
    "planning/test_spend.py::test_windows_alone",
    "readers/test_fuzz.py",
    "readers/test_grid_models.py",
    "readers/test_imports.py",
    "readers/test_libreoffice.py",
    "readers/test_public_files.py",
    "reporting/test_summaries.py::test_the_terminal_loads_no_heavy_library",
    "results/test_continuing.py::test_stopping_changes_nothing",
    "results/test_continuing.py::test_stopping_changes_nothing_with_any_feature_or_plan",
    "results/test_continuing.py::test_stopping_during_a_notice_period_changes_nothing",
    "results/test_design.py::test_a_run_and_a_verify_of_its_design_agree",
    "results/test_python_results.py::test_pandas_is_not_loaded_for_a_run_and_its_files",
    "scenario/test_json_schema.py::test_the_examples_pass",
    "scenario/test_mappings.py::test_a_mapping_imports_no_pandas",
    "scenario/test_sources.py::test_the_json_schema_accepts_the_examples_and_refuses_a_misspelling",
    "scenario/test_workbook.py::test_an_error_names_its_sheet_and_cell",
    "scenario/test_workbook.py::test_every_command_takes_the_example",
    "scenario/test_workbook.py::test_saved_again_by_libreoffice",
    "scenario/test_yaml.py::test_mangled_scenarios_run_or_raise_the_input_error",
    "simulation/test_failures.py::test_aachen_to_passau_agrees_with_its_exact_availability",
    "simulation/test_failures.py::test_about_95_percent_of_the_intervals_hold_the_exact_value",
    "simulation/test_failures.py::test_every_failure_is_of_something_in_service_and_is_repaired",
    "simulation/test_failures.py::test_outages_recomputed_naively_from_the_log_equal_those",
    "simulation/test_failures.py::test_scarce_crews_agree_with_the_machine_repairman_formula",
    "simulation/test_money.py::test_the_books_balance_and_the_balance_is_never_negative",
    "studies/test_checkpoint.py::test_a_reader_is_told_from_another_study",
    "studies/test_exact.py::test_what_is_called_exact_is_the_same_in_other_runs",
    "studies/test_plans.py",
    "studies/test_study.py::test_rows_come_in_order_and_each_repeats_with_one_command",
    "studies/test_workers.py",
    "test_cli.py::test_a_command_loads_nothing_that_only_others_need",
    "test_cli.py::test_the_result_is_the_same_from_python_and_under_any_hash_seed_or_workers",
    "test_docs.py",
    "test_faults.py::test_never_payable_is_what_a_long_run_never_pays",
    "test_faults.py::test_storms_strike_across_180_degrees_as_anywhere",
    "test_known_answers.py",
    "test_limits.py",
    "test_mixed.py",
    "verification/test_held_down.py::test_both_proofs_count_no_failure_for_what_is_held_down",
    "verification/test_verdicts.py::test_past_the_limit_nothing_wrong_is_claimed",
    "verification/test_verdicts.py::test_removing_any_purchase_from_a_lean_design_is_caught",
    "verification/test_verdicts.py::test_the_paths_are_real_and_share_nothing_in_scope",
)


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: left out of `make test-quick`")
    if "GRIDSIM_REQUIRE_LIBREOFFICE" in os.environ and not shutil.which("soffice"):
        raise pytest.UsageError("the workbook tests need LibreOffice's `soffice` on PATH")


@pytest.hookimpl(tryfirst=True)  # before `-m` selects by marker
def pytest_collection_modifyitems(items):
    for item in items:
        listed = any(part in item.nodeid for part in SLOW)
        if listed or "chromium" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture
def write(tmp_path):
    """Write a document, or text, to a new file."""
    numbers = count()

    def write(document, name=None):
        path = tmp_path / (name or f"scenario-{next(numbers)}.yaml")
        text = document if isinstance(document, str) else yaml.safe_dump(document, sort_keys=False)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.fixture
def load(write):
    return lambda document, **options: gridsim.load(write(document), **options)


@pytest.fixture
def run(load):
    return lambda document: gridsim.run(load(document)).to_dict()


@pytest.fixture
def logged(load, tmp_path):
    """Run a document, and return its result with the lines of its events.jsonl."""
    numbers = count()

    def logged(document):
        result, folder = gridsim.run(load(document)), tmp_path / f"out-{next(numbers)}"
        gridsim.save(result, folder)
        lines = (folder / "events.jsonl").read_text().splitlines()
        return result.to_dict(), [json.loads(line) for line in lines]

    return logged


@pytest.fixture
def cli(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    # What a command prints must not depend on how busy the machine is.
    monkeypatch.setattr("gridsim.reporting.progress.SECONDS_BEFORE_LINE", 3600)
    return lambda *words: CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
