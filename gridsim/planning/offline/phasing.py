"""Which PMUs to install in which budget period, for the most buses seen summed over the periods.

Taking the best PMU for its price, one after another, overlooks that money comes in lumps and that
a later PMU may make an earlier one needless. So where the program is small, HiGHS decides.
"""

from collections.abc import Hashable, Sequence, Set
from itertools import pairwise, takewhile

from gridsim.model.components import gateway, pmu
from gridsim.model.network import Network
from gridsim.model.scenario import Scenario
from gridsim.planning.offline.cashflow import Cashflow
from gridsim.planning.offline.ordering import Candidate, Ordering
from gridsim.planning.prices import list_price
from gridsim.planning.solver import Program

MOST_CHOICES = 2000  # sites times periods
MAX_NODES, GAP = 1, 0.002


def phases(
    scenario: Scenario, network: Network, candidates: Sequence[Candidate], seen: Set[str]
) -> list[list[Candidate]]:
    """Return the PMUs that stand in each period, until there is money to see every bus. The list is
    empty if there is nothing to decide, or if the program would be too large."""
    trial = Ordering(list_price(scenario, network), scenario.owned, seen)
    trial.until_seen(candidates)
    enough = network.total(trial.owned - scenario.owned)
    funds = list(takewhile(lambda total: total < enough, Cashflow(scenario, network).funds()))
    if not 0 < len(candidates) * len(funds) <= MOST_CHOICES:
        return []
    program = Program()
    for period in range(len(funds)):
        _reward_seen_buses(program, candidates, seen, period)
    # The "heard" and "seen" variables have three parts. Only the purchases need be whole.
    program.fractional = {v for v in program.costs if isinstance(v, tuple) and len(v) == 3}
    _limit_spending(program, scenario, network, candidates, list(map(float, funds)))
    values = program.solve(integer=True, max_nodes=MAX_NODES, gap=GAP).values
    return [
        [each for each in candidates if values.get(("heard", each.site, period), 0) > 1e-3]
        for period in range(len(funds))
    ]


def _reward_seen_buses(
    program: Program, candidates: Sequence[Candidate], seen: Set[str], period: int
) -> None:
    """Add a reward of 1 for each bus that a PMU with a link and a gateway sees in this period."""
    observers: dict[str, dict[Hashable, float]] = {}
    for site, buses, links in candidates:
        heard = "heard", site, period
        program.at_least({heard: -1.0, **{(link, period): 1.0 for link in links}}, 0)
        program.at_least({heard: -1.0, (pmu(site), period): 1.0}, 0)
        for link in links:
            program.at_least({(link, period): -1.0, (gateway(link.node), period): 1.0}, 0)
        for bus in buses:
            if bus not in seen:
                observers.setdefault(bus, {})[heard] = 1.0
    for bus, terms in observers.items():
        program.at_least({("seen", bus, period): -1.0, **terms}, 0)
        program.costs["seen", bus, period] = -1.0


def _limit_spending(
    program: Program,
    scenario: Scenario,
    network: Network,
    candidates: Sequence[Candidate],
    funds: Sequence[float],
) -> None:
    """Add rows that keep each period within its funds, and keep what is bought in later periods."""
    links = [link for candidate in candidates for link in candidate.links]
    items = [*(pmu(each.site) for each in candidates), *links, *(gateway(k.node) for k in links)]
    owned = scenario.owned
    years = scenario.periods.years
    due = [item for item in dict.fromkeys(items) if item not in owned]
    for period, amount in enumerate(funds):
        spent: dict[Hashable, float] = {(item, period): -float(network.cost(item)) for item in due}
        spent |= {(i, p): -years * float(network.lease(i)) for i in due for p in range(period)}
        program.at_least(spent, -max(amount, 0))
    for before, after in pairwise(range(len(funds))):
        for item in due:
            program.at_least({(item, before): -1.0, (item, after): 1.0}, 0)
