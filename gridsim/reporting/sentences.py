"""What a result means, in the words that both the terminal and the report use."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from gridsim.analysis.audit import WORST_FIRST
from gridsim.model.components import Component
from gridsim.reporting import figures
from gridsim.reporting.figures import amount, plural

Record = Mapping[str, Any]

METRIC_NAMES = {
    "cost": "cost",
    "leases": "leases",
    "present_value": "present value",
    "wait_days": "mean wait",
    "completed": "share of runs that complete",
    "completion_days": "time to complete",
    "all_survive": "share of runs in which all survive",
    "availability": "availability",
    "outages": "number of outages",
    "observability": "mean observability",
}
SHARES = ("completed", "all_survive", "availability", "observability")


def component(part: Record) -> str:
    return str(Component(part["kind"], part.get("id", part.get("site")), part.get("node", "")))


def components(parts: Iterable[Record]) -> str:
    return " + ".join(map(component, parts))


def some(names: Sequence[str], most: int = 6) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def verdict(result: Record) -> str:
    counts, total = result["verdicts"], len(result["groups"])
    if not total:
        return "Nothing was built or asked for, so there is no group to judge."
    if counts["survives"] == total:
        few = {1: "The one group survives", 2: "Both groups survive"}
        every = few.get(total, f"All {total:,} groups survive")
        levels = sorted({group["redundancy"] for group in result["groups"]})
        asked = f"r = {levels[0]}" + (f" to {levels[-1]}" if levels[1:] else "")
        return f"{every} the failures asked of {'them' if total > 1 else 'it'} ({asked})."
    verbs = {
        "fails": ("fails", "fail"),
        "unproved": ("is unproved", "are unproved"),
        "pending": ("is pending", "are pending"),
        "survives": ("survives", "survive"),
    }
    first, *rest = [(counts[v], verbs[v][counts[v] != 1]) for v in WORST_FIRST if counts[v]]
    others = "".join(f", {count:,} {verb}" for count, verb in rest)
    return f"{first[0]:,} of {plural(total, 'group')} {first[1]}{others}."


def troubled(result: Record) -> list[Record]:
    """The groups that don't survive, the worst first."""
    groups = [group for group in result["groups"] if group["verdict"] != "survives"]
    return sorted(groups, key=lambda group: WORST_FIRST.index(group["verdict"]))


def open_requests(result: Record) -> dict[str, Record]:
    """Each group's first request that was not delivered, in the first replication."""
    waiting = [r for r in result.get("requests", ()) if r["delivered_days"] is None]
    return {request["group"]: request for request in reversed(waiting)}


def cause(group: Record, result: Record, waiting: Mapping[str, Record]) -> str:
    """Why a group does not survive. `waiting` is from `open_requests`."""
    other = group.get("replication", 0) != result.get("first_replication", 0)
    if group["verdict"] == "fails":
        broken = group["breaking_set"]
        text = f"Cut off by {components(broken)}" if broken else "It has no path at all"
    elif group["verdict"] == "unproved":
        text = f"Proved for {plural(group['tolerates'], 'failure')}; larger sets were only sampled"
    else:
        text = _pending(None if other else waiting.get(group["id"]), result)
        if group["sites"]:
            held = group["tolerates"]
            text += "; meanwhile it " + (f"tolerates {held}" if held >= 0 else "has no path")
    return text + (f" (replication {group['replication']})." if other else ".")


def _pending(request: Record | None, result: Record) -> str:
    if request is None:
        return "Its request has not been delivered"
    what = "deployment" if request["action"] == "deploy" else "upgrade"
    if request["status"] == "installing":
        return f"Its {what} is paid for, but not yet in service"
    price = amount(request["cost"] or 0, result["currency"])
    if request["status"] == "never payable":
        return f"Its {what} costs {price}, which this budget can never pay"
    since = figures.when(request["arrived_days"], result["start"])
    return f"Its {what} ({price}) has been in the queue for money since {since}"


def remedy(group: Record, result: Record) -> str | None:
    if group["verdict"] == "unproved":
        return "Raise verification.max_failure_sets to finish the proof."
    if (cure := group["remedy"]) is None:
        return None
    if cure["bottleneck"] is None:
        proof = "" if cure["confirmed"] else " (too large to confirm)"
        price = amount(cure["cost"], result["currency"])
        return f"Buy {components(cure['items'])}, for {price}{proof}."
    if not (cut := components(cure["bottleneck"])):
        return "No offer mends it: none leads to a control center."
    return f"No offer mends it: with all of them bought, {cut} still cuts it off."


def proof(result: Record) -> str:
    facts, methods = result["verification"], [g["proof"]["method"] for g in result["groups"]]
    text = (
        f"{plural(facts['failure_sets_injected'], 'failure set')} injected, "
        f"standing for {facts['failure_sets_covered']:,}"
    )
    endings = {
        "injection and paths": "disjoint paths agree for {}",
        "injection": "for {} with shared risks, injection alone is the proof",
        "paths and sampling": "past the limit, the verdict rests on paths plus sampling for {}",
        "sampling": "past the limit, only sampling was possible for {}",
    }
    parts = [
        e.format(plural(methods.count(m), "group")) for m, e in endings.items() if m in methods
    ]
    return "; ".join([text, *parts])


def metric(name: str, interval: Record, start: str | None = None) -> str:
    """A metric's estimate in its own unit."""
    if name == "availability":
        return figures.availability(interval)
    if name == "completion_days":
        return figures.moment(interval, start)
    if name in SHARES:
        return figures.share(interval)
    return figures.estimate(interval, unit=" days" if name.endswith("_days") else "")


def completion(estimates: Record, start: str | None) -> str:
    finish, runs = estimates["completion_days"], estimates["cost"]["samples"]
    partly = f", in {finish['samples']} of {runs} runs" if 0 < finish["samples"] < runs else ""
    return figures.moment(finish, start) + partly


def difference(name: str, gap: Record) -> str:
    if name in SHARES:
        return figures.estimate(gap, 100, " points", sign=True)
    return figures.estimate(gap, unit=" days" if name.endswith("_days") else "", sign=True)


def findings(variant: Record) -> Iterator[str]:
    """Which of a variant's differences from the baseline are real, and which are noise."""
    gaps = variant["differences"]

    def having(*kinds: str) -> list[str]:
        return [name for name, gap in gaps.items() if gap["finding"] in kinds and gap["samples"]]

    if real := having("higher", "lower"):
        yield (
            "Real: " + "; ".join(f"{METRIC_NAMES[n]} {difference(n, gaps[n])}" for n in real) + "."
        )
    for label, kind in (("Within noise", "noise"), ("Too few runs to tell", "unknown")):
        if names := having(kind):
            yield f"{label}: {', '.join(METRIC_NAMES[name] for name in names)}."
    if not having("higher", "lower", "noise", "unknown"):
        yield "The same in every run." if variant["runs"] else "No run finished."


def goal(found: Record) -> str:
    limit = f"at most {found['at_most']}" if found["at_most"] else f"at least {found['at_least']}"
    target = f"{found['metric']} {limit} in {figures.percent(found['probability'])} of runs"
    tried = {probe["value"]: probe["share"] for probe in found["tried"]}
    least, most = found["tried"][0]["value"], found["tried"][-1]["value"]
    if (value := found["value"]) is None:
        return (
            f"No {found['key']} from {least} to {most} gives {target}; "
            f"at {most}, {figures.share(tried[most])} of runs do."
        )
    edge = " It is the bottom of the range, so less may do." if value == least else ""
    met = f"{figures.share(tried[value])} of runs meet it there."
    return f"The least {found['key']} that gives {target} is {value}; {met}{edge}"
