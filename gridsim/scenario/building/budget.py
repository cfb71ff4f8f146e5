"""The accounting periods, and the allocation that each is to get."""

from decimal import Decimal

from gridsim import limits
from gridsim.model.network import ZERO
from gridsim.model.scenario import YEAR, Budget, Periods, to_money
from gridsim.scenario.building.context import Context
from gridsim.scenario.schema import world
from gridsim.scenario.times import day_of, parse_span

_UNBOUNDED = Decimal("Infinity")
_LARGEST = Decimal(10) ** 18  # growth stops here, while sums are still exact


def build_periods(context: Context, horizon: float) -> Periods:
    budget = context.file.budget
    every = budget.every if budget and budget.every else parse_span("1 year")
    at = ("budget", "every") if budget and budget.every else ("horizon",)
    bounds = [0.0]
    try:
        if horizon / every.days > limits.PERIODS:
            raise ValueError(f"this makes more than {limits.PERIODS:,} accounting periods")
        while bounds[-1] <= horizon:
            bounds.append(day_of(every, context.file.start, len(bounds)))
    except ValueError as error:
        context.fail(str(error), *at)
    return Periods(tuple(bounds), every.days / YEAR)


def build_budget(context: Context, periods: Periods) -> Budget | None:
    section = context.file.budget
    if section is None or not context.one_of(section, ("amount", "amounts"), "budget"):
        return None
    count = len(periods.bounds) - 1
    if section.amount is not None and section.every:
        allocations, total, peak = _recurring(section, section.amount, count, periods.years)
    else:
        if section.growth:
            context.fail("growth needs `amount` and `every`", "budget", "growth")
        listed = section.amounts or [section.amount or ZERO]
        allocations = [*listed, *[ZERO] * count][:count]
        total, peak = sum(listed[count:], ZERO), max(listed[count:], default=ZERO)
    chance, share = (section.cuts.chance, section.cuts.share) if section.cuts else (0.0, 0.0)
    return Budget(
        tuple(allocations), total, peak, section.carry_over, chance, to_money(share), section.queue
    )


def _recurring(
    section: world.Budget, amount: Decimal, count: int, years: float
) -> tuple[list[Decimal], Decimal, Decimal]:
    """The allocations up to the horizon, then the sum and the largest of those beyond."""
    if not section.growth or not amount:
        return [amount] * count, _UNBOUNDED if amount else ZERO, amount
    factor = (1 + Decimal(repr(section.growth))) ** Decimal(repr(min(years, 1000)))
    grown = [amount]
    for _ in range(count):
        grown.append(min(grown[-1] * factor, _LARGEST))
    *allocations, following = map(to_money, grown)
    if factor >= 1:
        return allocations, _UNBOUNDED, _UNBOUNDED
    return allocations, following / (1 - factor), following
