"""What the map needs of each condition: what it holds down, and the verdicts under it."""

from collections.abc import Iterable, Mapping
from typing import Any

from gridsim.model.components import Component, substation
from gridsim.reporting.wording.conditions import ConditionWords
from gridsim.results.outcome import Outcome
from gridsim.verification.audit import ConditionAudit
from gridsim.verification.verdicts import Judgement

Record = dict[str, Any]


def condition_records(outcome: Outcome, index: Mapping[Component, int]) -> list[Record]:
    """Return each condition's record. What is `flat` is down until its battery is in service."""
    words = ConditionWords(outcome)
    groups = {group.id: number for number, group in enumerate(outcome.data.groups)}

    def drawn(parts: Iterable[Component]) -> list[int]:
        return sorted(index[part] for part in parts if part in index)

    return [
        {
            "id": entry.id,
            "verdict": entry.verdict,
            "words": words.line(entry).in_full(),
            "down": drawn(under.condition.down),
            "flat": drawn(under.condition.flat),
            "verdicts": _verdicts(under, groups, index),
        }
        for entry, under in zip(outcome.data.conditions, outcome.audit.conditions, strict=True)
    ]


def _verdicts(
    under: ConditionAudit, groups: Mapping[str, int], index: Mapping[Component, int]
) -> list[Record]:
    """Return the verdicts on all groups, and on the buses in trouble. Those that are alike share a
    record, which keeps the page small."""
    alike: dict[object, Record] = {}

    def record_for(judgement: Judgement) -> Record:
        breaking = tuple(index[part] for part in judgement.breaking_set or ())
        facts = {
            "verdict": judgement.verdict,
            "redundancy": judgement.demand.redundancy,
            "tolerates": judgement.tolerates,
            "breaking": breaking,
        }
        return alike.setdefault(tuple(facts.values()), facts | {"groups": [], "buses": []})

    for name, judgement in under.groups.items():
        record_for(judgement)["groups"].append(groups[name])
    for name, judgement in under.buses.items():
        if judgement.verdict != "survives":
            record_for(judgement)["buses"].append(index[substation(name)])
    return list(alike.values())
