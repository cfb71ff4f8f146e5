"""`verify` of the German plan under a year's list of planned work, against none.

Each condition takes out one thing that the plan's paths use, or a power line. Every bus must
still survive one more failure, and each that does not gets a priced remedy.
"""

import random
import tempfile
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from _measure import GERMANY_FIXED, timed
from whole_plan import SEEN

import gridsim
from gridsim.model.components import Component
from gridsim.process import tune_runtime
from gridsim.results.design import design
from gridsim.scenario.yaml_writing import dump

CONDITIONS = 100
ROUNDS = 2
WORKS = {
    "carrier links": ("carrier_link",),
    "links, gateways and nodes": ("carrier_link", "access_link", "gateway", "carrier_node"),
    "gateways and nodes": ("gateway", "carrier_node"),
    "power lines": ("power_line",),
}


def planned_work(plan: gridsim.Result, kinds: tuple[str, ...]) -> list[dict[str, Any]]:
    paths = (path for bus in plan.audit.buses.values() for path in bus.certificate.paths)
    parts = {part for path in paths for part in path.components()}
    parts.update(plan.audit.network.grid.components())
    used = sorted(part for part in parts if part.kind in kinds)
    random.Random(0).shuffle(used)
    return [
        {"id": f"work-{n}", "down": [reference(used[n % len(used)])]} for n in range(CONDITIONS)
    ]


def reference(part: Component) -> dict[str, str]:
    if part.kind == "access_link":
        return {"kind": part.kind, "site": part.id, "node": part.node}
    return {"kind": part.kind, "id": part.id}


def measured(document: dict[str, Any]) -> tuple[float, float, int]:
    """The time of `verify`, the same with reading and writing its files, and its shortfalls."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "design.yaml")
        path.write_text(dump(document), encoding="utf-8")
        reading, scenario = timed(partial(gridsim.load, path))
        proving, result = timed(partial(gridsim.verify, scenario))
        writing, _ = timed(partial(gridsim.save, result, Path(folder, "out")))
    verdicts = [bus.verdict for each in result.data.conditions for bus in each.buses]
    return proving, reading + proving + writing, verdicts.count("fails")


if __name__ == "__main__":
    tune_runtime()  # as the command line does
    plan = gridsim.plan(gridsim.load(GERMANY_FIXED, overrides=SEEN))
    built = design(plan.first)
    for name, kinds in WORKS.items():
        # A shared machine's speed drifts, so the baseline is timed before and after.
        fair_days = [measured(built) for _ in range(ROUNDS)]
        seconds, whole, shortfalls = measured(built | {"conditions": planned_work(plan, kinds)})
        fair_days += [measured(built) for _ in range(ROUNDS)]
        plain, plain_whole, _ = map(median, zip(*fair_days, strict=True))
        print(
            f"{CONDITIONS} conditions on {name}, with {shortfalls:,} shortfalls: "
            f"{seconds:.1f} s, {seconds / plain:.1f} x; "
            f"with all files {whole:.1f} s, {whole / plain_whole:.1f} x"
        )
