"""The design with the highest score for a sum: first which levels to meet, then the cheapest way to
meet them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from gridsim.errors import InputError
from gridsim.model.components import Component
from gridsim.model.demand import Demand
from gridsim.model.levels import Tolerated, Weight, most_points, points
from gridsim.model.scenario import Scenario
from gridsim.planning.clock import Clock
from gridsim.planning.covering import Cover
from gridsim.planning.level_cover import LevelCover
from gridsim.planning.offline.asked import Asked, Parts
from gridsim.planning.offline.keeping import Kept, cheapest_keeping
from gridsim.planning.offline.next_best import NextBest, next_best
from gridsim.planning.prices import Items, Together
from gridsim.planning.search import SMALL, Design
from gridsim.planning.spending import Spending, most_for_the_money
from gridsim.planning.windows import Windows
from gridsim.progress import Progress

CRUMB = 1e-12  # rounding alone may take a sum of prices past the money by this share of it


@dataclass(frozen=True)
class ForTheSum:
    """What a sum buys. The scores are None with no bus asked for."""

    score: float | None
    score_bound: float | None  # no design for the sum has a higher one, if its groups survive
    left_short: tuple[str, ...]  # the buses to which more money would give more levels
    next_best: Callable[[Items], tuple[NextBest, ...]]  # on top of what the plan's steps buy
    least: float  # the cost of what is paid first: the groups' own requests and included sites


def best_for_the_sum(
    asked: Asked, spend: float, clock: Clock, progress: Progress
) -> tuple[Design, Parts, Kept | None, ForTheSum]:
    """Return the design, what it meets of each bus's demand, what keeping cost, and its score."""
    rules = asked.scenario.observability
    clock.share = 0.25
    least = _least_design(asked, spend, clock, progress)
    if rules is None:
        design, kept = cheapest_keeping(asked, {}, clock, progress, spend)
        design = design if design.cost <= spend * (1 + CRUMB) else least
        return design, {}, kept, ForTheSum(None, None, (), lambda _: (), least.cost)
    chooser = _Chooser(asked, rules.weight, spend, least.items, clock, progress)
    best = chooser.best()
    design, kept = chooser.cheapest_like(chooser.nearer_to_the_earlier_plan(best))
    buses, found = scored(asked, design.items, least.cost, progress)
    whole = most_points(dict.fromkeys(asked.buses, 0), rules.weight) or 1.0
    score = found.score or 0.0
    if kept:
        given_up = points(best.tolerated, rules.weight) / whole - score
        kept = replace(kept, score_given_up=max(0.0, given_up))
    return design, buses, kept, replace(found, score_bound=max(score, best.most_points / whole))


def scored(asked: Asked, items: Items, least: float, progress: Progress) -> tuple[Parts, ForTheSum]:
    """Return what a design meets of each bus's demand, and its score, as yet without a bound."""
    rules = asked.scenario.observability
    assert rules is not None
    reach = {bus: parts[0].redundancy if parts else -1 for bus, parts in asked.buses.items()}
    met = asked.prover.tolerated(list(reach), Together(asked.owned, items))
    short = {bus.at(reach[bus]): met[bus] for bus in reach if met[bus] < reach[bus]}
    whole = most_points(met, rules.weight) or 1.0
    return _as_parts(met), ForTheSum(
        score=points(met, rules.weight) / whole,
        score_bound=None,
        left_short=tuple(dict.fromkeys(bus.id for bus in short)),
        next_best=lambda bought: next_best(asked, bought, short, rules.weight, whole, progress),
        least=least,
    )


def _least_design(asked: Asked, spend: float, clock: Clock, progress: Progress) -> Design:
    """Return the cheapest design for the groups alone, or raise InputError if it costs too much."""
    least = asked.cheapest({}, clock, progress)
    if least.cost > spend * (1 + CRUMB):
        raise too_little(asked.scenario, spend, least)
    return least


def too_little(scenario: Scenario, spend: float, least: Design) -> InputError:
    """Return the error for a sum that does not pay for the groups, with the sum that would."""
    whose = "the groups' own requests"
    whose += " and the included sites" if scenario.plan.include else ""
    message = f"{_amount(spend)} is too little: {whose} need {_amount(least.cost, up=True)}"
    doubt = "" if least.bound > spend else ", in the cheapest design that was found"
    place = scenario.provenance.place_for("plan.spend")
    return InputError.at(place, f"{message}, in list prices{doubt}")


def _amount(amount: float, up: bool = False) -> str:
    """Return an amount to the cent. With `up`, round it up, so that it is enough as a sum."""
    cents = round(amount, 2)
    if up and cents * (1 + CRUMB) < amount:
        cents += 0.01
    return f"{cents:,.2f}".removesuffix(".00")


def _as_parts(met: Tolerated) -> Parts:
    return {bus: [bus.at(failures)] if failures >= 0 else [] for bus, failures in met.items()}


def _without_needless(cover: Cover, items: Items) -> Items:
    """Return a verified design less the items that it does not need. The dearest go first."""
    while True:
        windows = Windows(cover.program, cover.values_of(items))
        known = [item for item in sorted(items) if item in cover.program.costs]
        windows.drop_needless(sorted(known, key=lambda item: -cover.program.costs[item]))
        fewer = cover.items_in(windows.chosen())
        if not (breaks := cover.breaks(fewer)):
            return fewer
        cover.refute(fewer, breaks)


class _Chooser:
    """Chooses the levels that a sum is spent on."""

    def __init__(
        self,
        asked: Asked,
        weight: Weight,
        spend: float,
        least: Items,
        clock: Clock,
        progress: Progress,
    ) -> None:
        self._asked, self._weight, self._spend, self._least = asked, weight, spend, least
        self._clock, self._progress = clock, progress
        self._reach = [parts[0] for parts in asked.buses.values() if parts and weight(parts[0].id)]

    def best(self) -> Spending:
        """Return the design with the most points."""
        asked, everything = self._asked, {bus: bus.redundancy for bus in self._reach}
        required = self._required(everything)
        if self._bound(self._cover(required)) <= self._spend * (1 + 1e-6):
            self._clock.share = 0.4
            design = asked.cheapest(required, self._clock, self._progress)
            if design.cost <= self._spend * (1 + CRUMB):
                return Spending(design.items, everything, points(everything, self._weight))
        return self._search({})

    def nearer_to_the_earlier_plan(self, best: Spending) -> Spending:
        """Return a design with more of the PMUs of `plan.keep` and nearly as many points, if one is
        found, and else the best."""
        rules, earned = self._asked.scenario.plan, points(best.tolerated, self._weight)
        wanted = [
            i for i in sorted(rules.keep or ()) if i.kind == "pmu" and i not in self._asked.owned
        ]
        if set(wanted) <= best.items or not earned:
            return best
        for share in (1.0, max(rules.keep_within, 1e-5)):  # of the points, as a reward for keeping
            if self._clock.has_time:
                found = self._search(dict.fromkeys(wanted, share * earned / len(wanted)))
                if points(found.tolerated, self._weight) >= earned * (1 - rules.keep_within):
                    return found
        return best

    def cheapest_like(self, chosen: Spending) -> tuple[Design, Kept | None]:
        """Return the cheapest design found that meets the same levels as `chosen`. Its bound is on
        the cost of meeting those levels."""
        asked, required = self._asked, self._required(chosen.tolerated)
        cover = self._cover(required)
        items = _without_needless(cover, chosen.items - asked.certain) | asked.certain
        cost, keeps = asked.total(items), asked.scenario.plan.keep is not None
        if cover.size > SMALL and not keeps:  # the search for points has saved what it could
            return Design(items, cost, min(self._bound(cover), cost)), None
        self._clock.share = 1.0
        design, kept = cheapest_keeping(asked, required, self._clock, self._progress, self._spend)
        if design.cost <= (self._spend if keeps else cost) * (1 + CRUMB):
            return design, kept
        return Design(items, cost, min(design.bound, cost)), kept

    def _required(self, tolerated: Mapping[Demand, int]) -> Parts:
        met = (bus.at(failures) for bus, failures in tolerated.items() if failures >= 0)
        return {level: [level] for level in met}

    def _cover(self, required: Parts) -> Cover:
        asked = self._asked
        cover = Cover(asked.network, asked.prover, asked.owned, asked.offer)
        asked.require(cover, required)
        return cover

    def _bound(self, cover: Cover) -> float:
        """Return the relaxation's cost, which no design for that program undercuts."""
        return cover.program.solve(integer=False).bound + self._asked.total(self._asked.certain)

    def _search(self, rewards: Mapping[Component, float]) -> Spending:
        """Return the design with the most points, counting `rewards` for buying some items."""
        asked = self._asked
        money = max(0.0, self._spend * (1 + CRUMB) - asked.total(asked.certain))
        least = self._least - asked.certain
        cover = LevelCover(
            asked.network,
            asked.prover,
            asked.owned,
            asked.offer,
            self._weight,
            money,
            least,
            rewards,
        )
        cover.reward(self._reach)
        asked.require(cover, {})
        self._clock.share = 0.5 if asked.scenario.plan.keep else 0.8
        found = most_for_the_money(cover, asked.scenario.plan, self._clock, self._progress)
        return found._replace(items=found.items | asked.certain)
