"""`verify` of the German plan under a year's list of planned work, against none.

Each condition takes out one thing that the plan's paths use. Every bus must still survive one
more failure, and each that does not gets a priced remedy.
"""

import random
from functools import partial
from typing import Any

from _measure import GERMANY_FIXED, scenario_of, timed
from whole_plan import SEEN

import gridsim
from gridsim.model.components import Component
from gridsim.results.design import design

CONDITIONS = 100
ROUNDS = 3
WORKS = {
    "carrier links": ("carrier_link",),
    "links, gateways and nodes": ("carrier_link", "access_link", "gateway", "carrier_node"),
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


if __name__ == "__main__":
    plan = gridsim.plan(gridsim.load(GERMANY_FIXED, overrides=SEEN))
    built = design(plan.first)
    fair_day = partial(gridsim.verify, scenario_of(built))
    for name, kinds in WORKS.items():
        scenario = scenario_of(built | {"conditions": planned_work(plan, kinds)})
        plain, _ = timed(fair_day, ROUNDS)
        seconds, result = timed(partial(gridsim.verify, scenario))
        failing = sum(bus.verdict == "fails" for c in result.data.conditions for bus in c.buses)
        print(
            f"{CONDITIONS} conditions on {name}: {seconds:.1f} s against {plain:.2f}, "
            f"{seconds / plain:.1f} x; {failing:,} shortfalls"
        )
