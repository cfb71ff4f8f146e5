"""A study's answer, its leading variants, and the table of them all."""

from collections.abc import Callable, Sequence

from gridsim.reporting.formatting import every, plural
from gridsim.reporting.html.charts import ends
from gridsim.reporting.html.listings import Cell, Listing, listing, stacked
from gridsim.reporting.html.summary import KeyFigure, split
from gridsim.reporting.wording import estimates
from gridsim.reporting.wording.study import nothing_bought
from gridsim.results.study import StudySummary, VariantEntry


def mean(variant: VariantEntry, metric: str) -> float | None:
    return variant.estimates[metric].mean


def answer(study: StudySummary) -> list[str]:
    """Returns the headline's sentences."""
    findings = estimates.goals(study) if study.goals else [_survival_sentence(study)]
    return nothing_bought(study) + findings


def _survival_sentence(study: StudySummary) -> str:
    good, total = len(_sound_variants(study)), len(study.variants)
    which = f"{good:,} of {plural(total, 'variant')}"
    if good == total > 1:
        which = every(total, "variant")
    judged = "group and bus" if any(map(estimates.buses, study.variants)) else "group"
    sentence = f"In {which}, every run ended with every {judged} surviving."
    if count := sum(map(estimates.falls_short_only_under_conditions, study.variants)):
        sentence += f" In {plural(count, 'variant')}, all survive on a fair day, but not under"
        sentence += " every condition."
    return sentence


def _sound_variants(study: StudySummary) -> list[VariantEntry]:
    return list(filter(is_sound, study.variants))


def is_sound(variant: VariantEntry) -> bool:
    """Whether every run finished, and judged something, and all of that survived."""
    return _always_survives(variant) and not variant.failed_runs


def _always_survives(variant: VariantEntry) -> bool:
    found = variant.estimates.all_survive
    return found.mean == 1 and found.samples == variant.runs


def unsound(study: StudySummary) -> list[str]:
    """Returns the names of the variants in which some group or bus did not always survive."""
    return [v.name for v in study.variants if mean(v, "all_survive") not in (1, None)]


def key_figures(study: StudySummary) -> list[KeyFigure]:
    """Returns the best cost, completion and availability, each with its variant.

    Only sound variants count, since a rollout left unfinished is always cheap.
    """
    if study.goals:
        return []  # the goal is the answer, and a leader may well miss it
    sound = _sound_variants(study)
    complete = [variant for variant in sound if mean(variant, "completed") == 1]
    found = [
        _leader("Lowest cost", sound, "cost", min, study.currency),
        _leader("Earliest completion", complete, "completion_days", min),
    ]
    if any(mean(variant, "outages") for variant in sound):
        found.append(_leader("Highest availability", sound, "availability", max))
    return [figure for figure in found if figure]


def _leader(
    label: str,
    among: Sequence[VariantEntry],
    metric: str,
    pick: Callable[..., float],
    unit: str = "",
) -> KeyFigure | None:
    """Returns the best mean of a metric, by `pick`, or None if no variant measured it."""
    known = [variant for variant in among if mean(variant, metric) is not None]
    if not known:
        return None
    best = pick(mean(variant, metric) for variant in known)
    first, *tied = [variant for variant in known if mean(variant, metric) == best]
    value, interval = split(estimates.metric(metric, first.estimates[metric], first.start))
    others = f", level with {plural(len(tied), 'other')}" if tied else ""
    if first.differences and first.differences[metric].finding in ("noise", "unknown"):
        others += ", not shown to differ from the baseline"
    return KeyFigure(label, f"{value} {unit}".strip(), f"“{first.name}”{others}. {interval}")


def variants(study: StudySummary) -> Listing:
    """Returns the table of all variants."""
    failures = any(any(ends(variant.estimates.outages)) for variant in study.variants)
    rows = [
        [
            Cell(str(number), number),
            Cell(variant.name, note=_role(variant, study)),
            _survival_cell(variant),
            Cell(estimates.buses(variant), mean(variant, "buses_surviving")),
            _metric_cell(variant, "cost"),
            _completion_cell(variant),
            _metric_cell(variant, "availability") if failures else Cell(""),
        ]
        for number, variant in enumerate(study.variants, start=1)
    ]
    columns = [
        ("No.", "short"),
        ("Variant", "prose"),
        ("All survive", "number"),
        ("Buses that survive", "number"),
        ("Cost", "number"),
        ("Completion", "number"),
        ("Availability", "number"),
    ]
    return listing(columns, rows)


def _role(variant: VariantEntry, study: StudySummary) -> str:
    """Returns the note under a variant's name, such as "baseline, unbeaten"."""
    roles = {
        "baseline": variant.name == study.baseline,
        "unbeaten": variant.unbeaten,
        "bought nothing": variant.bought_nothing,
    }
    return ", ".join(role for role, holds in roles.items() if holds and role != variant.name)


def _metric_cell(variant: VariantEntry, metric: str) -> Cell:
    if not variant.runs:
        return Cell("not measured")
    text = estimates.metric(metric, variant.estimates[metric], variant.start)
    return stacked(text, mean(variant, metric))


def _survival_cell(variant: VariantEntry) -> Cell:
    share = mean(variant, "all_survive")
    text = f"{'✓' if _always_survives(variant) else '✕'} {estimates.survival(variant)}"
    note = f"{variant.failed_runs:,} more did not finish" if variant.failed_runs else ""
    return Cell(text, share, note)


def _completion_cell(variant: VariantEntry) -> Cell:
    cell = _metric_cell(variant, "completion_days")
    done = variant.estimates.completion_days.samples
    if 0 < done < variant.runs:
        return cell._replace(note=f"{cell.note} in {plural(done, 'run')}".strip())
    return cell
