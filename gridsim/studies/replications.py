"""A scenario's replications. Each is seeded by its number, so workers don't affect the result."""

from gridsim.analysis.replication import Replication
from gridsim.analysis.result import Digest, Result, Tally, run_result
from gridsim.errors import InputError, Place
from gridsim.model.scenario import Scenario
from gridsim.progress import Progress
from gridsim.studies.executors import Workers, pack, unpack


def require_horizon(scenario: Scenario) -> None:
    if scenario.horizon is None:
        place = Place(scenario.source.file, 1, key="horizon")
        raise InputError.at(place, "missing; expected how long to simulate, such as 10 years")


def replicate(scenario: Scenario, workers: int, progress: Progress) -> Result:
    require_horizon(scenario)
    count, tally = scenario.replications, Tally()
    first = Replication.play(scenario, scenario.first_replication, True, progress)
    tally.add(Digest.of(first))
    if count > 1:
        packed, others = pack(scenario), range(first.number + 1, first.number + count)
        with Workers(min(workers, count - 1)) as pool:
            for _, future in pool.run(_digest, ((number, (packed, number)) for number in others)):
                tally.add(future.result())
                progress("Replications", len(tally.metrics), count)
    return run_result(first, tally)


def _digest(packed: bytes, number: int) -> Digest:
    return Digest.of(Replication.play(unpack(packed), number))
