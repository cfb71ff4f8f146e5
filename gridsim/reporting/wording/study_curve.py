"""What each sum buys, in a study that varies `plan.spend`."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from gridsim.reporting.formatting import plural, rough
from gridsim.reporting.wording import estimates
from gridsim.reporting.wording.study_names import SPEND, label, value_name
from gridsim.results.study import StudySummary, VariantEntry


class Point(NamedTuple):
    """A sum, with the shares that its runs ended with."""

    money: float
    seen: float
    protected: float
    score: float
    price: float  # of its plan


class Curve(NamedTuple):
    name: str  # of what else its variants have in common; empty if it is the only curve
    points: Sequence[Point]  # the least sum first


MEASURES: dict[str, Callable[[Point], float]] = {
    "Buses seen": lambda point: point.seen,
    "Buses protected": lambda point: point.protected,
    "Score": lambda point: point.score,
}


def curves(study: StudySummary) -> list[Curve]:
    """Return a curve for each set of variants that differ only in their sum."""
    alike: dict[tuple[tuple[str, str], ...], list[VariantEntry]] = {}
    for variant in study.variants:
        if variant.plan and variant.estimates.buses_judged.mean:
            others = tuple(pair for pair in variant.settings.items() if pair[0] != SPEND)
            alike.setdefault(others, []).append(variant)
    families = [variants for variants in alike.values() if len(variants) > 1]
    return [
        Curve(
            label(variants[0], study, without=SPEND) if len(families) > 1 else "",
            sorted(map(_point, variants)),
        )
        for variants in families
        if any(SPEND in variant.settings for variant in variants)
    ]


def _point(variant: VariantEntry) -> Point:
    """Return a variant's point. A plan with no limit stands at what it costs."""
    plan, found = variant.plan, variant.estimates
    assert plan is not None
    return Point(
        money=plan.cost if plan.spend is None else plan.spend,
        seen=found.final_observability.mean or 0,
        protected=(found.buses_surviving.mean or 0) / (found.buses_judged.mean or 1),
        score=found.score.mean or 0,
        price=plan.cost,
    )


def measures(shown: Sequence[Curve]) -> list[str]:
    """Return the names of the measures worth drawing: those that repeat no earlier one."""
    distinct: dict[tuple[float, ...], str] = {}
    for name, measure in MEASURES.items():
        values = tuple(round(measure(point), 9) for curve in shown for point in curve.points)
        distinct.setdefault(values, name)
    return list(distinct.values())


def sentences(study: StudySummary) -> Iterator[str]:
    """Yield, for each curve, what the least sum buys and what more money adds."""
    for curve in curves(study):
        words = _told(curve, study.currency)
        yield f"With {curve.name}: {words}" if curve.name else words


def _told(curve: Curve, currency: str) -> str:
    """Return what the least useful sum buys, and the least that sees all, and the best."""
    points = [point for point in curve.points if point.score] or curve.points
    best = max(points, key=lambda point: point.score)
    sees_all = [point for point in points if point.seen == 1 and point.money < best.money]
    first, *rest = dict.fromkeys([points[0], *sees_all[:1], best])
    protects = "Buses protected" in measures([curve])

    def buys(point: Point, buses: str) -> str:
        money = value_name(SPEND, f"{point.money:.2f}", currency)
        words = f"{money} sees {estimates.portion(point.seen)}{buses}"
        return f"{words} and protects {estimates.portion(point.protected)}" if protects else words

    words = "; ".join([buys(first, " of the buses"), *(buys(point, "") for point in rest)]) + "."
    if best.score == 1 and best.price < best.money:
        return f"{words} That takes only {rough(best.price, currency)} of the sum."
    return words if best is points[-1] else f"{words} The larger sums add nothing."


def unfinished(study: StudySummary) -> list[str]:
    """Return a sentence if the figures are of less than the plans would buy."""
    count = sum(bool(v.plan and v.runs) and v.estimates.completed.mean != 1 for v in study.variants)
    if not count:
        return []
    return [
        f"The budget or the work leaves {plural(count, 'plan')} unfinished at the horizon. "
        "The figures are of what is built by then."
    ]
