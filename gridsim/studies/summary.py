"""Sums up a study's saved runs, as `study.json` holds them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from gridsim.errors import some
from gridsim.results.provenance import one_replication
from gridsim.results.serialization import as_json
from gridsim.results.study import (
    WITH_LEASES,
    FailedRun,
    GoalEntry,
    StudyProvenance,
    StudySummary,
    VariantEntry,
)
from gridsim.studies.checkpoint import Checkpoint, SavedRun
from gridsim.studies.comparison import Sample, differences, unbeaten
from gridsim.studies.plans import SavedPlan
from gridsim.studies.variants import Study, Variant
from gridsim.version import FORMAT, __version__

FAILURES_LISTED = 20


def command_of(variant: Variant, run: SavedRun) -> str:
    """Return the command that repeats one run. Of a plan, it repeats all the runs, since a
    later run alone would be planned anew."""
    if variant.planned:
        return variant.command
    return one_replication(variant.command, run.replication)


def _entries(
    variants: Sequence[Variant], baseline: Variant, checkpoint: Checkpoint
) -> list[VariantEntry]:
    """Return each variant's estimates, with its differences from the baseline."""
    reference, entries = Sample.of(checkpoint.runs(baseline.name)), []
    for variant in variants:
        sample = Sample.of(checkpoint.runs(variant.name))
        bought = any(run.purchases for run in checkpoint.runs(variant.name))
        plan = checkpoint.plan(variant.name) or SavedPlan()
        bought_nothing = len(sample.numbers) > 0 and not bought
        entries.append(
            VariantEntry(
                name=variant.name,
                settings=variant.settings,
                start=variant.start,
                ideal_carrier=variant.ideal_carrier,
                runs=len(sample.numbers),
                failed_runs=sum(run.raised for run in checkpoint.runs(variant.name)),
                estimates=sample.estimates(variant.failures),
                differences=None if variant is baseline else differences(sample, reference),
                command=variant.command,
                unbeaten=False,
                bought_nothing=bought_nothing,
                plan_command=variant.plan_command if bought_nothing else None,
                own_name=variant.own_name,
                plan=plan.entry,
                refusal=plan.refusal,
                random=sample.chance,
                cost_with_leases=sample.cost_with_leases(),
                unbeaten_with_leases=False,
            )
        )
    ranked = [entry for entry in entries if not _is_empty(entry)]
    best, best_with_leases = unbeaten(ranked, "cost"), unbeaten(ranked, WITH_LEASES)
    return [
        replace(
            entry, unbeaten=entry.name in best, unbeaten_with_leases=entry.name in best_with_leases
        )
        for entry in entries
    ]


def _is_empty(entry: VariantEntry) -> bool:
    """Whether the variant bought nothing, and was not shown to survive on what it owns."""
    return entry.bought_nothing and entry.estimates.all_survive.mean != 1


def _nothing_bought(entries: Sequence[VariantEntry]) -> list[str]:
    """Return a warning, with advice, if some variant is free only because it bought nothing."""
    empty = [entry for entry in entries if _is_empty(entry)]
    sum_too_small = any(entry.plan and entry.plan.spend is not None for entry in empty)
    if not empty or (sum_too_small and len(empty) < len(entries)):  # then it is part of the answer
        return []
    names = some([repr(entry.name) for entry in empty], most=3)
    where = "any variant" if len(empty) == len(entries) else names
    if any(entry.plan_command for entry in empty):
        advice = "To choose PMUs for `observability`, add `command: plan` to the study"
    elif all(entry.plan and entry.plan.unmet and not entry.plan.cost for entry in empty):
        advice = "No offer meets what is asked there"
    elif any(entry.plan for entry in empty):
        advice = "The money is too little, or comes too late, for the first thing that would help"
    else:
        advice = "A study buys only for requests that come by the horizon and that the budget pays"
    return [f"nothing was bought in {where}. {advice}"]


def _mixed_libraries(checkpoint: Checkpoint) -> list[str]:
    """Return a warning for each library that the runs used in more than one version."""
    return [
        f"the runs used {name} {' and '.join(versions)}, which alone may make them differ"
        for name, versions in checkpoint.libraries().items()
        if len(versions) > 1
    ]


def summary(
    study: Study,
    variants: Sequence[Variant],
    baseline: Variant,
    checkpoint: Checkpoint,
    goals: Sequence[GoalEntry],
) -> StudySummary:
    """Return what `study.json` holds."""
    entries = _entries(variants, baseline, checkpoint)
    failures = (
        FailedRun(v.name, run.error, command_of(v, run))
        for v in variants
        for run in checkpoint.runs(v.name)
        if run.error and run.raised
    )
    input_notes = dict.fromkeys(note for v in variants for note in v.provenance.notes)
    input_warnings = dict.fromkeys(text for v in variants for text in v.provenance.warnings)
    return StudySummary(
        format=FORMAT,
        command="study",
        name=study.name,
        currency=baseline.currency,
        keys=list(dict.fromkeys(key for variant in variants for key in variant.settings)),
        baseline=baseline.name,
        variants=entries,
        failed_runs=sum(entry.failed_runs for entry in entries),
        failures=list(islice(failures, FAILURES_LISTED)),
        assumptions=list(dict.fromkeys(text for v in variants for text in v.assumptions)),
        provenance=StudyProvenance(
            versions=[__version__],
            libraries=checkpoint.libraries(),
            command=study.command,
            settings=as_json(baseline.provenance.settings),
            defaults_used=baseline.provenance.defaulted,
            notes=[*checkpoint.notes, *input_notes],
            warnings=[*_nothing_bought(entries), *_mixed_libraries(checkpoint), *input_warnings],
            checksums=study.inputs.checksums
            | {k: s for v in variants for k, s in v.provenance.checksums.items()},
        ),
        goals=goals,
        planned=study.file.command == "plan",
        varied=list(dict.fromkeys([*study.file.vary, *(goal.key for goal in goals)])),
    )
