"""`run`: draw a future, simulate the rollout in it, verify what was built, and measure it."""

from gridsim.errors import InputError, Problem
from gridsim.metrics.history import History
from gridsim.metrics.replication import Replication
from gridsim.model.draw import Draw
from gridsim.model.scenario import Scenario
from gridsim.process import sweep
from gridsim.progress import Progress, silent
from gridsim.results.building.replications import Replications, ReplicationSummary
from gridsim.results.building.result import run_result
from gridsim.results.outcome import Outcome
from gridsim.scenario.sampling import draw
from gridsim.simulation.rollout import simulate
from gridsim.verification.audit import audit
from gridsim.workers.pool import Workers, pack, unpack


def replicate(
    scenario: Scenario, drawn: Draw, explain: bool = False, progress: Progress = silent
) -> Replication:
    """Simulate and verify one replication. Its metrics are worked out when first read."""
    log = simulate(scenario, drawn, explain, progress)
    history = History.of(log.milestones)
    built = set(history.in_service)
    ordered = history.on_order()
    verdicts = audit(
        scenario,
        drawn.network,
        built,
        ordered,
        history.asked(),
        history.asked(delivered=False),
        progress,
        scenario.horizon or 0.0,
    )
    return Replication(scenario, drawn, log, history, verdicts)


def run(scenario: Scenario, drawn: Draw, workers: int, progress: Progress) -> Outcome:
    """Return the outcome of all the scenario's replications, with the first told in full.

    Each is seeded by its number, so the number of workers doesn't affect the result.
    """
    require_horizon_and_prices(scenario)
    count = scenario.replications
    replications = Replications()
    first = replicate(scenario, drawn, explain=True, progress=progress)
    replications.add(ReplicationSummary.of(first))
    if count > 1:
        packed = pack(scenario)
        others = range(first.number + 1, first.number + count)
        with Workers(min(workers, count - 1)) as pool:
            for _, future in pool.run(_summary, ((number, (packed, number)) for number in others)):
                replications.add(future.result())
                progress("Replications", len(replications.metrics), count)
    return run_result(first, replications)


def on_worker(packed: bytes, number: int) -> Replication:
    """Return the replication with this number, of a scenario that was packed for a worker."""
    sweep()
    scenario = unpack(packed)
    return replicate(scenario, draw(scenario, number))


def require_horizon_and_prices(scenario: Scenario) -> None:
    """Raise InputError if the horizon or a price is missing. Only an audit can do without them."""
    problems = list(scenario.provenance.unpriced)
    if scenario.horizon is None:
        place = scenario.provenance.place_for("horizon")
        problems.append(Problem(place, "missing; expected how long to simulate, such as 10 years"))
    if problems:
        raise InputError(*problems)


def _summary(packed: bytes, number: int) -> ReplicationSummary:
    return ReplicationSummary.of(on_worker(packed, number))
