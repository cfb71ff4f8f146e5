"""`plan.spend` and `plan.keep`: the levels that a sum buys, and how many sites a new plan changes.

Times are given against that of the same scenario's whole plan, in the same run.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from _measure import GERMANY_FIXED, timed
from whole_plan import SEEN

import gridsim

DEARER = (1_000, 20_000)  # each PMU, when the plan is made again


def sums(path: Path, changes: dict[str, object], amounts: list[float]) -> None:
    baseline, _ = timed(lambda: gridsim.plan(gridsim.load(path, overrides=changes)))
    for amount in amounts:
        scenario = gridsim.load(path, overrides=changes | {"plan.spend": amount})
        seconds, result = timed(lambda scenario=scenario: gridsim.plan(scenario))
        plan, levels = result.data.plan, sum(bus.redundancy + 1 for bus in result.data.buses)
        print(
            f"{amount:,.0f} meets {plan.score * levels:.0f} of {levels} levels, and no design more "
            f"than {plan.score_bound * levels:.0f}; {seconds:.0f} s, "
            f"{seconds / baseline:.1f} times the whole plan's time"
        )


def planned_again(path: Path, folder: Path) -> None:
    """Build two years of a plan, make every PMU dearer, and plan the rest again."""
    first = gridsim.plan(path)
    gridsim.save(first, folder / "old")
    two_years = gridsim.load(folder / "old/plan.yaml", overrides={"horizon": "729 days"})
    gridsim.save(gridsim.run(two_years), folder / "built")
    today = yaml.safe_load((folder / "built/design.yaml").read_text(encoding="utf-8"))
    owned = {*today["built"]["sites"], *today["on_order"].get("sites", ())}
    remaining = first.scenario.plan.sites - owned
    price = first.scenario.provenance.settings["defaults"]["pmu_cost"]
    for dearer in DEARER:
        for keep in (None, str(folder / "old/plan.yaml")):
            changes = {"built": today["built"], "on_order": today["on_order"], "plan.keep": keep}
            changes["defaults.pmu_cost"] = price + dearer
            again = gridsim.plan(gridsim.load(path, overrides=changes))
            changed = remaining - again.scenario.plan.sites
            print(
                f"PMUs {dearer:,} dearer, {'with' if keep else 'without'} `keep`: {len(changed)} "
                f"of {len(remaining)} remaining sites change, for {again.data.plan.cost:,.0f}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--spend", type=Path, help="a scenario to plan for each sum; else Germany")
    parser.add_argument("--sums", nargs="*", type=float, default=[3e6, 6e6, 12e6])
    parser.add_argument("--keep", type=Path, help="a scenario with a budget, to plan twice")
    given = parser.parse_args()
    if given.sums:
        sums(given.spend or GERMANY_FIXED, {} if given.spend else SEEN, given.sums)
    if given.keep:
        with TemporaryDirectory() as folder:
            planned_again(given.keep, Path(folder))
