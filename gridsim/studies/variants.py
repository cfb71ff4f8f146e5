"""A study file, read into its variants. Every one is checked before any runs."""

import hashlib
import json
import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, combinations, product
from math import prod
from pathlib import Path
from typing import Any

from gridsim import limits
from gridsim.commands.plan import require_something_to_plan
from gridsim.commands.run import require_horizon_and_prices
from gridsim.errors import InputError, Place, suggestion
from gridsim.model.scenario import Provenance
from gridsim.results.assumptions import assumptions
from gridsim.results.provenance import FROM_PYTHON, repeating, typed, words_of
from gridsim.scenario.building.planning import Policies
from gridsim.scenario.document import (
    MAPPING,
    Inputs,
    Override,
    Source,
    named_file,
    read_mapping,
    read_yaml,
)
from gridsim.scenario.loading import load_scenario
from gridsim.scenario.schema.study import StudyFile
from gridsim.scenario.schema.validation import check_format, validate
from gridsim.scenario.tree import Checker, Key, Map
from gridsim.scenario.yaml_writing import inline
from gridsim.workers.pool import pack

_STUDY = "<study>"
Change = tuple[Override, str]  # with its value as a table shows it


@dataclass(frozen=True)
class Variant:
    """The scenario with some keys changed, and what the summary needs to know of it."""

    name: str
    changes: tuple[Change, ...]
    replications: range
    packed: bytes = field(repr=False)  # its scenario, ready to send to a worker
    words: list[str]  # of the command that runs it alone
    provenance: Provenance
    assumptions: tuple[str, ...]
    failures: bool  # whether any are modelled
    ideal_carrier: bool
    start: str | None
    currency: str
    needs_plan: bool  # it asks for `observability`, and follows no plan
    planned: bool  # the study plans it
    parts: tuple[str, ...] = ()  # of its name: its own if it has one, and each varied value
    own_name: str | None = None  # under `variants`

    @property
    def command(self) -> str:
        return repeating(self.words, self.provenance.from_python)

    @property
    def plan_command(self) -> str | None:
        """The command that plans it alone, or None if it needs no plan."""
        if not self.needs_plan:
            return None
        if self.provenance.from_python:
            return "gridsim.plan(gridsim.load(scenario, overrides=...))"
        return typed(["gridsim", "plan", *self.words[2:]])

    @property
    def settings(self) -> dict[str, str]:
        return {override.key: shown for override, shown in self.changes}


class Study:
    """A study file with its variants. Raises InputError if any of them is bad."""

    def __init__(self, source: Source, policies: Policies | None = None) -> None:
        self._policies = policies
        self.path = source if isinstance(source, Path) else None
        self.inputs = Inputs(self.path.parent if self.path else Path())
        if isinstance(source, Path):
            root = read_yaml(source, self.inputs)
        else:
            root = read_mapping(source, self.inputs, _STUDY)
        self.checker = Checker(root, str(self.path or _STUDY))
        check_format(self.checker)
        inline_scenario = self.path is None and isinstance(root.get("scenario"), Map)
        file = validate(
            StudyFile, root | {"scenario": MAPPING} if inline_scenario else root, self.checker
        )
        self.checker.check()
        assert file is not None
        self.file = file
        self._scenario = root["scenario"] if inline_scenario else named_file(root, "scenario")
        self.variants = list(self._read_variants())
        self.checker.check()
        self.baseline = self._find_baseline()

    @property
    def name(self) -> str:
        return self.file.name or (self.path.stem if self.path else "study")

    @property
    def command(self) -> str:
        if self.path is None or any(variant.provenance.from_python for variant in self.variants):
            return FROM_PYTHON
        return typed(["gridsim", "study", self.path.name])

    def variant(self, name: str, changes: Sequence[Change]) -> Variant:
        """Load the scenario with the study's common changes, and then these."""
        for (earlier, _), (later, _) in combinations(changes, 2):
            if earlier.key == later.key or earlier.key.startswith(f"{later.key}."):
                place = Place(later.file, later.line, key=later.key)
                where = f" on line {earlier.line}" if earlier.line else ""
                raise InputError.at(place, f"this would undo {earlier.key}{where}")
        common = [self.change(key, value, "set", key)[0] for key, value in self.file.set.items()]
        if self.file.seed is not None:
            common.append(self.change("seed", self.file.seed, "seed")[0])
        overrides = [*common, *(change[0] for change in changes)]
        scenario = load_scenario(self._scenario, overrides, self._policies)
        require_horizon_and_prices(scenario)
        varied = any(override.key == "replications" for override, _ in changes)
        count = scenario.replications
        if self.file.replications and not varied:
            count = self.file.replications
        planned = self.file.command == "plan"
        written = list(scenario.provenance.overrides)
        if planned:
            require_something_to_plan(scenario)
            if count != scenario.replications:
                written.append(f"replications={count}")
        return Variant(
            name=name,
            changes=tuple(changes),
            replications=range(scenario.first_replication, scenario.first_replication + count),
            packed=pack(scenario),
            words=words_of(self.file.command, self.file.scenario, written, scenario.seed),
            provenance=scenario.provenance,
            assumptions=tuple(assumptions(scenario, simulated=True)),
            failures=scenario.failures.modelled,
            ideal_carrier=scenario.network.ideal,
            start=str(scenario.start) if scenario.start else None,
            currency=scenario.currency,
            needs_plan=bool(scenario.observability) and not (scenario.rollout.steps or planned),
            planned=planned,
        )

    def change(self, key: str, value: Any, *at: Key) -> Change:
        """Return the change of one key. `at` is its place in the study file, for errors."""
        place = self.checker.place(*at)
        override = Override.of(key, value, place.file, place.line)
        return override, str(value) if isinstance(value, str) else override.value

    def fingerprint(self) -> str:
        """Return a checksum of all input that could change a run's numbers, data files too."""
        runs = [
            (v.name, shlex.join(v.words), v.provenance.checksums, str(v.replications))
            for v in self.variants
        ]
        goal = self.checker.root.get("goal")
        return hashlib.sha256(json.dumps([runs, goal], sort_keys=True).encode()).hexdigest()

    def _read_variants(self) -> Iterator[Variant]:
        """Yield each named variant in each combination of the varied keys."""
        file, fail = self.file, self.checker.fail
        named = dict(file.variants) or {"": None}
        if file.variants and file.baseline is None:
            named = {"baseline": None} | named
        for key, values in file.vary.items():
            if not values or len(set(map(inline, values))) < len(values):
                fail("expected a list of different values", "vary", key)
        if len(named) * prod(map(len, file.vary.values())) > limits.STUDY_VARIANTS:
            fail(f"expected at most {limits.STUDY_VARIANTS:,} variants", "vary")
        self.checker.check()
        axes = [
            [self.change(key, value, "vary", key, index) for index, value in enumerate(values)]
            for key, values in file.vary.items()
        ]
        for (name, own), *varied in product(named.items(), *axes):
            changes = [self.change(k, v, "variants", name, k) for k, v in (own or {}).items()]
            values = [f"{override.key}={override.value}" for override, _ in varied]
            parts = tuple(filter(None, [name, *values])) or ("baseline",)
            try:
                variant = self.variant(", ".join(parts), changes + varied)
            except InputError as error:
                self.checker.include(error)
            else:
                yield replace(variant, parts=parts, own_name=name or None)

    def _find_baseline(self) -> Variant:
        """Return the variant that `baseline` names, or else the very first. A name that leaves out
        the last varied keys means the first variant that fits it."""
        wanted, names = self.file.baseline, [variant.name for variant in self.variants]
        for variant in self.variants:
            if wanted is None or wanted in accumulate(variant.parts, "{}, {}".format):
                return variant
        message = f"no variant is named {wanted!r}{suggestion(wanted, names)}"
        raise InputError.at(self.checker.place("baseline"), message)
