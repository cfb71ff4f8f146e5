"""The accounting periods, the allocation that each is to get, and the books brought forward."""

from bisect import bisect_left, bisect_right
from collections.abc import Set
from decimal import Decimal

from gridsim import limits
from gridsim.model.components import Component
from gridsim.model.network import ZERO, Network
from gridsim.model.scenario import YEAR, Budget, Earlier, Order, Periods, days_after, to_money
from gridsim.scenario.building.context import Context
from gridsim.scenario.times import day_of, parse_span


def build_earlier(context: Context, network: Network, on_order: Set[Component]) -> Earlier | None:
    """Return the books and open orders of the run that this one `continues`, if any."""
    section = context.file.continues
    if section is None:
        return None
    orders: dict[Component, Order] = {}
    for index, row in enumerate(section.orders):
        item = context.component(row, network, "continues", "orders", index)
        if item and item in on_order and item not in orders:
            left = (span.days if span else None for span in (row.lead_time, row.install_time))
            orders[item] = Order(item, *left)
        elif item:
            context.fail(f"{item} is repeated, or not `on_order`", "continues", "orders", index)
    books = section.balance, section.arrears, section.leases_accrued
    buses = network.grid.near if network.grid else {}
    observed = tuple(
        (bus, level)
        for bus, level in (section.observed or {}).items()
        if context.known(bus, buses, "bus", "continues", "observed", bus)
    )
    return Earlier(section.after.days, section.began, *books, tuple(orders.values()), observed)


def build_periods(context: Context, horizon: float, earlier: Earlier | None) -> Periods:
    """Return the accounting periods from the one under way on day 0 to the horizon."""
    budget, start, elapsed = context.file.budget, context.file.start, 0.0
    if earlier and (budget is None or earlier.balance is not None):
        start, elapsed = earlier.start, earlier.days
    every = budget.every if budget and budget.every else parse_span("1 year")
    at = ("budget", "every") if budget and budget.every else ("horizon",)
    bounds = [-elapsed if elapsed else 0.0]
    try:
        if (elapsed + horizon) / every.days > limits.PERIODS:
            raise ValueError(f"this makes more than {limits.PERIODS:,} accounting periods")
        while bounds[-1] <= horizon:
            day = day_of(every, start, len(bounds))
            bounds.append(days_after(day, elapsed) if elapsed else day)
    except ValueError as error:
        context.fail(str(error), *at)
    first = bisect_right(bounds, 0) - 1
    return Periods(tuple(bounds[first:]), every.days / YEAR, first)


def build_budget(context: Context, periods: Periods, earlier: Earlier | None) -> Budget | None:
    """Return the budget, or None if there is none or its amount is stated wrongly."""
    section = context.file.budget
    way_out = "; for no limit, leave out every key of `budget`"
    keys = "amount", "amounts"
    if section is None or not context.one_of(section, keys, "budget", if_none=way_out):
        return None
    # The period that an earlier run left under way has had its allocation.
    granted = [ZERO] if earlier and earlier.balance is not None else []
    if section.amount is not None and section.every:
        listed, recurring = granted, section.amount
    else:
        if section.growth:
            context.fail("growth needs `amount` and `every`", "budget", "growth")
        listed = granted + section.amounts if section.amounts else [section.amount or ZERO]
        recurring = ZERO
    factor = (1 + Decimal(repr(section.growth))) ** Decimal(repr(min(periods.years, 1000)))
    until = context.day(section.until, "budget", "until") if section.until else None
    count = None if until is None else _periods_before(context, until, periods, earlier)
    chance, share = (section.cuts.chance, section.cuts.share) if section.cuts else (0.0, 0.0)
    rules = section.carry_over, chance, to_money(share), section.queue
    return Budget(tuple(listed), recurring, factor, count, until, *rules)


def _periods_before(context: Context, day: float, periods: Periods, earlier: Earlier | None) -> int:
    """Return how many accounting periods begin before this day."""
    if day > periods.bounds[-1]:
        periods = build_periods(context, day, earlier)
    return bisect_left(periods.bounds, day)
