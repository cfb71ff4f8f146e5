"""A variant's plan: made once on a worker, saved, and then followed by each of its runs."""

import json
from dataclasses import dataclass, replace
from functools import cache

from pydantic import TypeAdapter

from gridsim.commands.plan import following, plan, without_earlier_plan
from gridsim.errors import InputError
from gridsim.model.components import Component
from gridsim.model.rollout import Request
from gridsim.process import sweep
from gridsim.progress import silent
from gridsim.results.result import RunResult
from gridsim.results.rollout import PlanEntry
from gridsim.workers.pool import pack, unpack


@dataclass(frozen=True)
class SavedPlan:
    """What `plan` chose for a variant, or else why it refused."""

    entry: PlanEntry | None = None
    links: tuple[Component, ...] = ()
    sites: tuple[str, ...] = ()
    steps: tuple[Request, ...] = ()
    refusal: str | None = None

    def followed_in(self, packed: bytes) -> bytes:
        """Return a variant's packed scenario, changed to follow this plan."""
        scenario = without_earlier_plan(unpack(packed))
        return pack(following(scenario, self.links, self.sites, self.steps))

    def to_json(self) -> str:
        """JSON, since opening a pickle from someone else's study could run their code."""
        return json.dumps(_adapter().dump_python(self))

    @staticmethod
    def from_json(text: str) -> "SavedPlan":
        return _adapter().validate_python(json.loads(text))


@cache
def _adapter() -> TypeAdapter[SavedPlan]:
    return TypeAdapter(SavedPlan)


def make_plan(packed: bytes, first_replication: int) -> SavedPlan:
    """Plan a packed scenario as `gridsim plan` does, for the future of its first replication."""
    sweep()
    scenario = replace(unpack(packed), first_replication=first_replication, replications=1)
    try:
        outcome = plan(scenario, 1, silent)
    except InputError as error:
        return SavedPlan(refusal="; ".join(problem.message for problem in error.problems))
    assert isinstance(outcome.data, RunResult)
    chosen, steps = outcome.scenario.plan, outcome.scenario.rollout.steps
    links, sites = tuple(sorted(chosen.links)), tuple(sorted(chosen.sites))
    return SavedPlan(outcome.data.plan, links, sites, steps)
