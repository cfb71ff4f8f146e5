"""Why a demand is not met, and what would mend it."""

from collections.abc import Iterable
from functools import cached_property
from typing import TypeVar

from gridsim.model.components import Component
from gridsim.reporting import formatting
from gridsim.reporting.formatting import amount, delay, listed, plural
from gridsim.reporting.wording.names import Naming
from gridsim.reporting.wording.prices import NO_PRICE, Prices
from gridsim.results.groups import (
    BusEntry,
    GroupEntry,
    Judged,
    MeasurementEntry,
    RemedyEntry,
    SimulatedGroup,
    VerdictEntry,
)
from gridsim.results.outcome import Outcome
from gridsim.results.result import AnyResult, RunResult
from gridsim.results.rollout import RequestEntry, Unmet
from gridsim.verification.audit import WORST_FIRST

Entry = TypeVar("Entry", bound=VerdictEntry)

_PATIENCE = {
    "waiting": "Raise the budget, or extend the horizon.",
    "never payable": "Raise the budget, or let it run longer. Until then it holds up later "
    "requests, unless budget.queue is affordable.",
    "installing": "Extend the horizon, or shorten the work.",
}


def components(parts: Iterable[Component]) -> str:
    """Return components by their ids, for the columns that programs read."""
    return " + ".join(map(str, parts))


def troubled(entries: Iterable[Entry]) -> list[Entry]:
    """Return the entries that don't survive, the worst first."""
    found = [entry for entry in entries if entry.verdict != "survives"]
    return sorted(found, key=lambda entry: WORST_FIRST.index(entry.verdict))


def elsewhere(entry: Judged, result: AnyResult) -> int | None:
    """Return the replication with the worst verdict, or None if that is the one shown."""
    if isinstance(entry, SimulatedGroup | BusEntry) and isinstance(result, RunResult):
        return None if entry.replication == result.first_replication else entry.replication
    return None


class Causes:
    """The sentences on each group and bus of one result."""

    def __init__(self, outcome: Outcome) -> None:
        self._result = result = outcome.data
        self._audit, self._scenario = outcome.audit, outcome.scenario
        self.names, self.prices = Naming(outcome.audit.network), Prices(outcome)
        requests = result.requests if isinstance(result, RunResult) else ()
        self._waiting = {r.group: r for r in reversed(requests) if r.delivered_days is None}

    def name(self, entry: Judged) -> str:
        return (self.names.place if isinstance(entry, BusEntry) else self.names.group)(entry.id)

    def cause(self, entry: Judged) -> str | None:
        if entry.verdict == "survives":
            return None
        text = self._pending(entry) if entry.verdict == "pending" else self._weakness(entry)
        other = elsewhere(entry, self._result)
        return text + ("." if other is None else f" (replication {other}).")

    def remedy(self, entry: Judged, most: int | None = None) -> str | None:
        """Return what would mend it. More than `most` items are counted by kind."""
        if entry.verdict == "unproved":
            return "Raise verification.max_failure_sets to finish the proof."
        if entry.verdict != "pending":
            bus, timed = isinstance(entry, BusEntry), self.has_deadline(entry)
            return self.mending(entry.remedy, bus, timed, most) if entry.remedy else None
        if not isinstance(self._result, RunResult):
            return "Run the rollout to plan what it needs."
        request = self._request(entry)
        return _PATIENCE[request.status if request else "waiting"]

    def unmet(self, demand: Unmet) -> str:
        """Return a line on why no purchase meets this demand."""
        name = (self.names.group if demand.kind == "group" else self.names.place)(demand.id)
        why = self._hopeless(demand.kind == "bus", self.has_deadline(), demand.bottleneck)
        under = f" under condition {demand.condition}" if demand.condition else ""
        return f"{demand.kind} {name} (r = {demand.redundancy}){under}: {why}"

    def _weakness(self, entry: Judged) -> str:
        if entry.verdict == "unproved":
            return f"Proved for {plural(entry.tolerates, 'failure')}; larger sets were only sampled"
        broken = self.names.parts(entry.breaking_set or ())
        if isinstance(entry, BusEntry):
            if entry.late:
                return f"Seen too late with {broken or 'nothing'} down"
            return f"Blinded by {broken}" if broken else "It is not seen at all"
        if entry.sites and entry.unlinked_pmus == entry.sites:
            whose = "its PMUs have" if len(entry.sites) > 1 else "its PMU has"
            return f"It has no path at all: {whose} no access link to a gateway"
        if not entry.late:
            return f"Cut off by {broken}" if broken else "It has no path at all"
        limit = delay(entry.limit_ms)
        if broken:
            return f"Made late by {broken}: a path is left, but none within {limit}"
        quickest = delay(entry.latency_ms.normal if entry.latency_ms else None, entry.limit_ms)
        return f"Late with nothing down: its quickest path takes {quickest}, and {limit} is allowed"

    def mending(self, cure: RemedyEntry, bus: bool, timed: bool, most: int | None = None) -> str:
        """Return what to buy, or why no offer helps, and any branch that could be measured."""
        if cure.bottleneck is not None:
            words = f"No offer mends it: {self._hopeless(bus, timed, cure.bottleneck)}."
            return f"{words} Instead, {self.measuring(cure)}." if cure.measure else words
        words = f"{self.purchase(cure, most)}."
        return f"{words} Or {self.measuring(cure)}." if cure.measure else words

    def purchase(self, cure: RemedyEntry, most: int | None = None) -> str:
        """Return what a remedy buys, and its price. More than `most` items are counted by kind."""
        price = self.prices.of(cure.items, cure.cost or 0)
        items = self.names.counted(cure.items, most)
        if not cure.confirmed:
            guess = f"{items}, for {price}," if price else items or "what is on order"
            return f"No remedy is proved: {guess} may mend it, but that is too large to confirm"
        if not items:
            return "What is on order will mend it"
        return f"Buy {items}, for {price}" if price else f"Add {items}; {NO_PRICE}"

    def measuring(self, cure: RemedyEntry) -> str:
        """Return a clause that names the branches of which any one, if measured, would mend it."""
        return ", or ".join(map(self._measurement, cure.measure))

    def _measurement(self, more: MeasurementEntry) -> str:
        words = f"let the PMU at {self.names.place(more.site)} measure branch {more.branch} too"
        if more.cost is None:
            return words
        price = f"one more device, for {amount(more.cost, self._result.currency)}"
        return f"{words} ({price if more.cost else 'at no cost'})"

    def not_counted(self, bus: bool) -> str:
        """Return a clause on what is on offer and still never bought, or nothing if all may be."""
        barred = {
            "the sites under `plan.exclude`": bus and self._scenario.plan.exclude,
            "what will be retired": not all(each.done for each in self._result.retirements),
        }
        what = listed([words for words, applies in barred.items() if applies])
        return f" (not counting {what})" if what else ""

    @cached_property
    def _sells_more_links(self) -> bool:
        return self._audit.network.sells_more_links(self._scenario.owned)

    def _hopeless(self, bus: bool, timed: bool, bottleneck: Iterable[Component]) -> str:
        return self._obstacle(bus, timed, bottleneck) + self.not_counted(bus)

    def _obstacle(self, bus: bool, timed: bool, bottleneck: Iterable[Component]) -> str:
        if cut := self.names.parts(bottleneck):
            harm = "blinds it" if bus else "cuts it off"
            if timed and not bus:
                harm += " or makes it late"
            if not self._sells_more_links:
                return f"{cut} {harm}, and no further link is for sale"
            return f"with all offers bought, {cut} still {harm}"
        source = "no PMU that could see it has a way" if bus else "none leads"
        in_time = " in time" if timed else ""
        return f"{source} to a control center{in_time}"

    def has_deadline(self, entry: Judged | None = None) -> bool:
        """Whether this group has a deadline; for a bus or none, whether delays are judged."""
        if isinstance(entry, GroupEntry):
            return entry.limit_ms is not None
        return self._audit.network.latency is not None

    def _request(self, entry: Judged) -> RequestEntry | None:
        """Return a group's first undelivered request, or None if it is in another replication."""
        told = isinstance(entry, GroupEntry) and elsewhere(entry, self._result) is None
        return self._waiting.get(entry.id) if told else None

    def _pending(self, entry: Judged) -> str:
        held = entry.tolerates
        if isinstance(entry, BusEntry):
            now = f"tolerates {held}" if held >= 0 else "is not seen"
            return f"The request that would keep it seen is not delivered; meanwhile it {now}"
        now = f"tolerates {held}" if held >= 0 else "has no path"
        wait = self._wait(self._request(entry))
        return f"{wait}; meanwhile it {now}" if entry.sites else wait

    def _wait(self, request: RequestEntry | None) -> str:
        if request is None:
            return "Its request has not been delivered"
        what = "deployment" if request.action == "deploy" else "upgrade"
        if request.status == "installing":
            return f"Its {what} is paid for, but not yet in service"
        price = amount(request.cost or 0, self._result.currency)
        if request.status == "never payable":
            return f"Its {what} costs {price}, more than will ever be left of this budget"
        since = formatting.when(request.arrived_days, self._result.start)
        return f"Its {what} ({price}) has been in the queue for money since {since}"
