"""What more money would best be spent on, beside a design."""

from collections import Counter
from typing import NamedTuple

from gridsim.model.components import Component, in_buying_order
from gridsim.model.demand import Demand
from gridsim.model.levels import Tolerated, Weight, points
from gridsim.planning.offline.asked import Asked
from gridsim.planning.prices import Items, Together
from gridsim.progress import Progress

LISTED = 5
MOST_PRICED = 150  # levels for which a purchase is worked out
MOST_VERIFIED = 20  # of those purchases, the most promising


class NextBest(NamedTuple):
    """One purchase on top of the design. The verifier has confirmed its gain."""

    items: tuple[Component, ...]
    price: float
    gain: float  # in the score
    buses: tuple[str, ...]  # those that gain a level


def next_best(
    asked: Asked, design: Items, short: Tolerated, weight: Weight, whole: float, progress: Progress
) -> tuple[NextBest, ...]:
    """Return purchases that raise the score most for their price, the best first, each for other
    buses.

    `short` has the demands that the design falls short of, each with the failures that it survives
    now. `whole` is the number of points that makes a score of 1.
    """
    held = Together(asked.owned, design)
    short = {bus: failures for bus, failures in short.items() if weight(bus.id)}
    promise = Counter[str]()  # the points that a PMU at each site might add
    for bus in short:
        promise.update(dict.fromkeys(bus.sites, weight(bus.id)))

    bundles: dict[Items, float] = {}
    likeliest = _likeliest(asked, design, short, promise)
    for done, level in enumerate(likeliest, start=1):
        items = asked.selector.select([level], held, asked.offer, buy_pmus=True).items
        groups = asked.demands_brought_by(items)
        items |= asked.selector.select(groups, Together(held, items), asked.offer, True).items
        if items:
            hoped = sum(promise[item.id] for item in items if item.kind == "pmu")
            bundles[items] = max(hoped, weight(level.id)) / (asked.total(items) or 1e-9)
        progress("Pricing the next best things", done, len(likeliest))

    found = []
    for items in sorted(bundles, key=lambda items: -bundles[items])[:MOST_VERIFIED]:
        after = asked.prover.tolerated(list(short), Together(held, items))
        gain = points(after, weight) - points(short, weight)
        buses = tuple(dict.fromkeys(bus.id for bus in short if after[bus] > short[bus]))
        if gain > 0:
            found.append(NextBest(in_buying_order(items), asked.total(items), gain / whole, buses))
    return _for_different_buses(sorted(found, key=lambda each: each.price / each.gain))


def _likeliest(
    asked: Asked, design: Items, short: Tolerated, promise: Counter[str]
) -> list[Demand]:
    """Return the levels to price, each one above what a bus has now.

    The first ones each allow a new PMU at one site only, the most promising site first. The rest
    allow any site, for buses that need no new PMU or more than one.
    """
    sites = asked.scenario.owned_sites | {item.id for item in design if item.kind == "pmu"}
    next_levels = [bus.at(failures + 1)._replace(inferred=False) for bus, failures in short.items()]
    by_site: dict[str, Demand] = {}
    for level in next_levels:
        there = tuple(site for site in level.sites if site in sites)
        for site in level.sites:
            if site not in sites:
                by_site.setdefault(site, level._replace(sites=(*there, site)))
    best_sites = sorted(by_site, key=lambda site: -promise[site])[: MOST_PRICED * 2 // 3]
    levels = [by_site[site] for site in best_sites]
    others = sorted(next_levels, key=lambda level: -level.redundancy)
    return [*levels, *others][:MOST_PRICED]


def _for_different_buses(ranked: list[NextBest]) -> tuple[NextBest, ...]:
    """Return the first few, without those that mostly serve the buses of an earlier one."""
    listed: list[NextBest] = []
    served: set[str] = set()
    for each in ranked:
        if 2 * len(served.intersection(each.buses)) <= len(each.buses):
            listed.append(each)
            served.update(each.buses)
    return tuple(listed[:LISTED])
