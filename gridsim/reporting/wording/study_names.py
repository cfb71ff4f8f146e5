"""Readable names for a study's variants and keys."""

import re
from collections import Counter

import yaml

from gridsim.errors import some
from gridsim.reporting.formatting import amount, plural, rough
from gridsim.results.study import StudySummary, VariantEntry

SPEND = "plan.spend"
AS_IT_STANDS = "the scenario as it stands"
_MONEY = {SPEND: "sum", "budget.amount": "budget"}
_NOUNS = _MONEY | {"planner.policy": "policy", "latency.limit_ms": "deadline in ms"}
_SURVIVORS = {"observability.redundancy": "buses seen", "rollout.redundancy": "groups heard"}
_ROWS = {"conditions": "condition", "retirements": "retirement", "shared_risks": "shared risk"}
_NUMBER = re.compile(r"\d{1,18}(\.\d+)?")


def key_name(key: str) -> str:
    """Return what a scenario key is called in a sentence."""
    if any(map(str.isdecimal, key.split("."))):  # "conditions 0 redundancy" would mislead
        return key
    return _NOUNS.get(key) or key.replace(".", " ").replace("_", " ")


def value_name(key: str, value: str, currency: str) -> str:
    """Return a key's value as it is read: money with its currency, and no digit lost."""
    if not (key in _MONEY and _NUMBER.fullmatch(value)):
        return value
    return _exact_money(float(value), currency)


def _exact_money(value: float, currency: str) -> str:
    if value >= 1e6 and float(f"{value:.3g}") == value:
        figure, word = rough(value).split()
        return f"{float(figure.replace(',', '')):g} {word} {currency}".strip()
    return amount(value, currency)


def setting(key: str, value: str, currency: str) -> str:
    """Return one setting as a phrase that can follow "with"."""
    if value == "null":
        return "no limit on the sum" if key == SPEND else f"no {key_name(key)}"
    if value == "[]":
        return f"no {key_name(key)}"
    if key in _ROWS and (ids := _ids_in(value)):
        return f"the {_ROWS[key]}{'s' if len(ids) > 1 else ''} {some(ids, 3)}"
    if key in _MONEY:
        return f"a {key_name(key)} of {value_name(key, value, currency)}"
    if key in _SURVIVORS and value.isdecimal():
        failures = (
            "with nothing down" if value == "0" else f"through {plural(int(value), 'failure')}"
        )
        return f"{_SURVIVORS[key]} {failures}"
    if key == "latency.limit_ms":
        return f"a deadline of {value} ms"
    if key == "planner.policy":
        return f"the policy {value}"
    return f"{key_name(key)} at {value}"


def _ids_in(value: str) -> list[str]:
    """Return the ids of a list's rows, or none unless it is a list whose rows all have one."""
    try:
        return [row["id"] for row in yaml.load(value, yaml.BaseLoader)]
    except (yaml.YAMLError, LookupError, TypeError):
        return []


def labels(study: StudySummary, quoted: bool = False) -> dict[str, str]:
    """Return each variant's readable name, by its `name`. Those that would read the same keep
    their `name`. In a sentence, the names that the user gave are `quoted`."""
    found = {v.name: label(v, study, quoted) for v in study.variants}
    uses = Counter(found.values())
    return {name: words if uses[words] == 1 else name for name, words in found.items()}


def label(
    variant: VariantEntry, study: StudySummary, quoted: bool = False, without: str = ""
) -> str:
    """Return a variant's own name and its varied settings, but for the key `without`."""
    own, settings = variant.own_name, variant.settings
    keys = [key for key in study.varied if key != without]
    parts = [setting(key, settings[key], study.currency) for key in keys]
    is_unchanged = own == "baseline" and settings.keys() <= set(study.varied)
    if own and not is_unchanged:
        parts.insert(0, f'"{own}"' if quoted else own)
    return ", ".join(parts) or AS_IT_STANDS
