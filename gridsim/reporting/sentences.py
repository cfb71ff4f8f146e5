"""What a result means, in the words that both the terminal and the report use."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gridsim.analysis.audit import WORST_FIRST
from gridsim.errors import some
from gridsim.model.components import Component
from gridsim.reporting import figures
from gridsim.reporting.figures import amount, plural

Record = Mapping[str, Any]

_PATIENCE = {
    "waiting": "Raise the budget, or extend the horizon.",
    "never payable": "Raise the budget. Until then it holds up later requests, unless "
    "budget.queue is affordable.",
    "installing": "Extend the horizon, or shorten the work.",
}


def component(part: Record) -> str:
    return str(Component.from_dict(part))


def components(parts: Iterable[Record]) -> str:
    return " + ".join(map(component, parts))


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


def elsewhere(group: Record, result: Record) -> bool:
    """Whether a group's worst verdict comes from a later replication than the one told in full."""
    return bool(group.get("replication") != result.get("first_replication"))


def cause(group: Record, result: Record, waiting: Mapping[str, Record]) -> str:
    """Why a group does not survive. `waiting` is from `open_requests`."""
    other = elsewhere(group, result)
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


def remedy(group: Record, result: Record, waiting: Mapping[str, Record]) -> str | None:
    if group["verdict"] == "pending":
        if result["command"] == "verify":
            return "Run the rollout to plan what it needs."
        request = None if elsewhere(group, result) else waiting.get(group["id"])
        return _PATIENCE[request["status"] if request else "waiting"]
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


def hindsight(result: Record) -> str | None:
    found = result["hindsight"]
    if not found or not (bound := found["lp_bound"]):
        return None
    excess = max(0, result["cost"]["total"] / bound - 1)
    words = f"{excess:.1%} above the hindsight bound of {amount(bound)}"
    if found["optimum"] is not None:
        words += f" (integer optimum {amount(found['optimum'])}, gap {found['gap']:.2%})"
    return words


def leases(result: Record) -> float:
    return float(sum(result["money"][key] for key in ("leases_paid", "arrears", "leases_accrued")))


def least_available(result: Record) -> Record | None:
    measured = [group for group in result["groups"] if group["availability"]["mean"] is not None]
    return min(measured, key=lambda group: group["availability"]["mean"], default=None)


def lowest_bounded(result: Record) -> Record | None:
    bounded = [g for g in result["groups"] if g["availability_bounds"] and g["sites"]]
    return min(bounded, key=lambda group: group["availability_bounds"]["low"], default=None)


def cautions(result: Record) -> Iterator[str]:
    """What a reader should know even if every group survives."""
    if arrears := result.get("money", {}).get("arrears"):
        yield f"Leases of {amount(arrears, result['currency'])} are in arrears."
    requests = result.get("requests", ())
    if short := dict.fromkeys(r["group"] for r in requests if r["status"] == "delivered short"):
        yield f"Delivered with less redundancy than asked: {some(list(short))}."
    if later := result.get("requests_after_horizon"):
        yield f"Not simulated or judged: {plural(later, 'request')} due after the horizon."
    if result["groups"] and not result["verification"]["components_in_scope"]:
        yield "No component is in scope, so the verdicts show only that a path exists."
    elif {group["redundancy"] for group in result["groups"]} == {0}:
        yield "No group is asked to survive any failure (r = 0), so only a path is checked."
    if expired := result.get("money", {}).get("expired"):
        yield f"{amount(expired, result['currency'])} of the budget expired unspent."
    finished = [group for group in result["groups"] if group["verdict"] != "pending"]
    if unlinked := [site for group in finished for site in group["unlinked_pmus"]]:
        yield f"PMUs with no link: {some(unlinked)}. A group can ask for link_every_pmu."
