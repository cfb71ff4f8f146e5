"""The chief risks in plain words: what happens, what is lost, and the price of mending it."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from gridsim.model.kinds import kind_name
from gridsim.reporting.formatting import amount, listed, plural, position, rough
from gridsim.reporting.wording.conditions import situation
from gridsim.reporting.wording.headline import group_noun
from gridsim.reporting.wording.losses import counted
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.prices import NO_PRICE, Prices
from gridsim.results.outcome import Outcome
from gridsim.results.result import RunResult
from gridsim.results.risks import Risk

NAMED = 3
MENDED_APART = "Each row is mended by itself, and a cheaper way may exist."


class RiskRow(NamedTuple):
    event: str
    loss: str
    mending: str
    asked: bool  # it stands against something that was asked


def risk_rows(outcome: Outcome) -> list[RiskRow]:
    names, prices, noun = Naming(outcome.audit.network), Prices(outcome), group_noun(outcome)
    return [
        RiskRow(
            _event(risk, names),
            _loss(risk, names, noun),
            _waiting(outcome) if risk.kind == "pending" else _mending(risk, prices),
            risk.kind not in ("unasked", "storm"),
        )
        for risk in outcome.chief_risks
    ]


def _event(risk: Risk, names: Naming) -> str:
    if risk.condition is None:
        return _fair_day_event(risk, names)
    event = f"Condition {risk.condition.id}: {situation(risk.condition, names)}"
    if risk.kind != "fails":
        return f"{event}. {_fair_day_event(risk, names)}"
    if risk.varied:
        return f"{event}, and up to {plural(len(risk.down), 'more failure')}"
    return f"{event}, then loss of {names.parts(risk.down)}" if risk.down else event


def _fair_day_event(risk: Risk, names: Naming) -> str:
    if (region := risk.region) and region.lon is not None and region.lat is not None:
        where = position(region.lon, region.lat)
        return f"A storm destroys all within {amount(region.radius_km)} km of {where}"
    if risk.kind in ("pending", "unproved"):
        return "The work is not finished" if risk.kind == "pending" else "The proof is not finished"
    if not risk.down:
        return "Even with nothing down"
    shared = all(part.kind == "shared_risk" for part in risk.down)
    return f"{'A hit on' if shared else 'Loss of'} {listed(list(map(names.part, risk.down)))}"


def _loss(risk: Risk, names: Naming, noun: str) -> str:
    def victims(ids: Sequence[str], noun: str, state: str, name: Callable[[str], str]) -> str:
        state = {"pending": "waiting", "unproved": "in doubt"}.get(risk.kind, state)
        if len(ids) > NAMED and risk.groups and risk.buses:  # two lists would crowd the page
            return f"{plural(len(ids), noun)} {state}"
        return counted(ids, noun, state, name, NAMED)

    in_time = " in time" if risk.late else ""
    both = (
        victims(risk.groups, noun, f"not heard{in_time}", names.group),
        victims(risk.buses, "bus", f"not seen{in_time}", names.place),
    )
    return "; ".join(filter(None, both))


def _waiting(outcome: Outcome) -> str:
    result = outcome.data
    if not isinstance(result, RunResult):
        return "Not priced: the work is still to be planned or delivered"
    if due := result.money.unpaid:
        return f"More budget or time: about {rough(due, result.currency)} of work is unpaid"
    return "More time"


def _mending(risk: Risk, prices: Prices) -> str:
    if (region := risk.region) is None:
        partly = bool(risk.partly and risk.remedy and risk.remedy.confirmed)
        words = _remedy(risk, prices) + (", for what was asked" if partly else "")
        if risk.remedy and risk.remedy.measure:
            words += "; measuring one more branch "
            words += "mends it" if len(risk.groups) + len(risk.buses) == 1 else "helps"
        return words
    if not region.outside:
        return "No route helps what lies inside the storm"
    return f"{_remedy(risk, prices)}, for the {len(region.outside):,} outside the storm"


def _remedy(risk: Risk, prices: Prices) -> str:
    if (cure := risk.remedy) is None or not (cure.confirmed or cure.bottleneck is not None):
        return "Not priced"
    if cure.bottleneck is not None:
        several = len(risk.groups) + len(risk.buses) > 1
        return "Nothing on offer mends all of it" if several else "Nothing on offer mends it"
    if not cure.items:
        return "Already on order"
    kinds = Counter("link" if "link" in i.kind else kind_name(i.kind) for i in cure.items)
    what = listed([plural(count, kind) for kind, count in kinds.items()])
    price = prices.of(cure.items, cure.cost or 0, rough)
    return f"{price}: {what}" if price else f"{what}; {NO_PRICE}"
