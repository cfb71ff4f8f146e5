"""The keys of a study file."""

from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator

from gridsim import limits
from gridsim.scenario.schema.fields import Count, Id, Section, Share, Whole, key
from gridsim.version import FORMAT


def is_percentage(value: object) -> bool:
    return isinstance(value, str) and value.endswith("%")


def as_fraction(value: Any) -> Any:
    """Return `99.9%` as `0.999`, and anything that is no percentage as it is."""
    try:
        return str(Decimal(value[:-1]) / 100) if is_percentage(value) else value
    except ArithmeticError:
        return value


NumberOrPercentage = Annotated[Decimal, BeforeValidator(as_fraction)]


class Goal(Section):
    """Seeks, for each variant, the least value of a key that meets a target."""

    key_path: str = key("The scenario key, as for `--set`.", alias="key")
    between: tuple[NumberOrPercentage, NumberOrPercentage] = key(
        "The least and the greatest value to try. A share may be a percentage."
    )
    step: NumberOrPercentage = key("The gap between the values tried.", gt=0)
    unit: str = key("Written after the value, such as `months`.", "")
    metric: str = key("A column of `runs.csv`.", "completion_days")
    at_most: Id | None = key(
        "The target: a number, a percentage, or for days a date or duration.", None
    )
    at_least: Id | None = key("The target, if more is better.", None)
    probability: Share = key("The share of runs that must meet it.", 0.9, gt=0)


class StudyFile(Section):
    """A gridsim study."""

    format: Count = key("The file format.", FORMAT)
    name: Id | None = key("Its title; else the file's name.", None)
    scenario: str = key("The scenario file, relative to the study.")
    command: Literal["run", "plan"] = key(
        "With `plan`, each variant is planned once, and its replications play that plan.", "run"
    )
    replications: Count | None = key(
        "For each variant; else the scenario's.", None, le=limits.REPLICATIONS
    )
    seed: Whole | None = key("In place of the scenario's.", None)
    set: dict[str, Any] = key("Changes for every variant, with keys as for `--set`.", {})
    vary: dict[str, list[Any]] = key("Keys with their values; every combination runs.", {})
    variants: dict[str, dict[str, Any] | None] = key("Names, each with its changes.", {})
    baseline: Id | None = key(
        "The variant that the others are compared with; else the first combination, or for "
        "`variants` the unchanged scenario.",
        None,
    )
    goal: Goal | None = key("Goal seeking.", None)
