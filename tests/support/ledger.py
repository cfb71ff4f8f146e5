"""The books of a replayed run, kept again by the rules in docs/scenarios.md."""

from calendar import monthrange
from datetime import date
from itertools import count, takewhile

YEAR = 365.25
CRUMB = 1e-4  # gridsim rounds each bill to a millionth


def in_years(duration):
    number, unit = duration.split()
    return int(number) / {"day": YEAR, "month": 12, "year": 1}[unit.rstrip("s")]


def day_after(duration, times, start):
    """The day on which so many of these durations have passed."""
    if "day" in duration:
        return times * int(duration.split()[0])
    months = round(12 * times * in_years(duration))
    if not start:
        return months * YEAR / 12
    start = date.fromisoformat(start)
    year, month = divmod(12 * start.year + start.month - 1 + months, 12)
    day = min(start.day, monthrange(year, month + 1)[1])
    return (date(year, month + 1, day) - start).days


class Ledger:
    def __init__(self, replay):
        self.replay, self.budget = replay, replay.scenario.get("budget", {})
        self.every = self.budget.get("every", "1 year")
        self.periods, self.balance, self.arrears, self.cut = [], 0, 0, 0
        self.balances = {}  # after each payment, by request
        self.leases_due = 0
        for n in takewhile(lambda n: self.opening(n) <= replay.horizon, count()):
            self.keep_period(n)
        self.accrued = self.leases(len(self.periods) - 1, replay.since, replay.horizon)

    def opening(self, n):
        return day_after(self.every, n, self.replay.scenario.get("start"))

    def allocation(self, n):
        """Before any cut."""
        until = self.budget.get("until")
        if until and self.opening(n) >= day_after(until, 1, self.replay.scenario.get("start")):
            return 0
        if "amount" in self.budget and "every" in self.budget:
            growth = 1 + self.budget.get("growth", 0)
            return self.budget["amount"] * growth ** (n * in_years(self.every))
        return sum(self.budget.get("amounts", [self.budget.get("amount", 0)])[n : n + 1])

    def leases(self, n, since, until=None):
        """For period n. Six months owe half a year's lease, however many days they have."""
        start, end = self.opening(n), self.opening(n + 1)
        lease, until = self.replay.network.lease, end if until is None else until
        ends = {item: min(until, self.replay.until.get(item, until)) for item in since}
        days = sum(
            lease[item] * max(0, ends[item] - max(start, day)) for item, day in since.items()
        )
        return in_years(self.every) * days / (end - start)

    def open(self, balance, owed, amount):
        """What expires, what is paid for leases, and the balance and arrears that follow."""
        expired = 0 if self.budget.get("carry_over", True) else balance
        paid = min(balance - expired + amount, owed)
        return expired, paid, balance - expired + amount - paid, owed - paid

    def keep_period(self, n):
        day, end, amount = self.opening(n), self.opening(n + 1), self.allocation(n)
        if any(e["cut"] for e in self.replay.all("allocated", time_days=day)):
            self.cut += amount * self.budget["cuts"]["share"]  # only the draw is taken on trust
            amount *= 1 - self.budget["cuts"]["share"]
        bill = self.leases(n - 1, self.replay.since)
        self.leases_due += bill
        expired, paid, opening, self.arrears = self.open(self.balance, self.arrears + bill, amount)
        self.balance = opening
        if expired:
            self.periods[-1] |= {"expired": expired, "balance": 0}
        for number, payment in self.replay.paid.items():
            if day <= payment["time_days"] < end:
                self.balance -= sum(self.replay.network.cost[i] for i in self.replay.bought(number))
                self.balances[number] = self.balance
        self.periods.append(
            {
                "start_days": day,
                "allocated": amount,
                "purchases": opening - self.balance,
                "leases_paid": paid,
                "expired": 0,
                "arrears": self.arrears,
                "balance": self.balance,
            }
        )

    def balance_at(self, time):
        """When all is done that happens then."""
        period = [p for p in self.periods if p["start_days"] <= time][-1]
        paid = [n for n, e in self.replay.paid.items() if e["time_days"] <= time]
        if paid and self.replay.paid[paid[-1]]["time_days"] >= period["start_days"]:
            return self.balances[paid[-1]]
        return period["balance"] + period["expired"] + period["purchases"]

    def most_ever(self, since):
        """The highest balance from the horizon on, with no more cuts and nothing else bought."""
        balance, arrears, most = self.balance, self.arrears, self.balance
        for n in range(len(self.periods), 400):
            owed = arrears + self.leases(n - 1, since)
            _, _, balance, arrears = self.open(balance, owed, self.allocation(n))
            most = max(most, balance)
        return most

    def next_in_line(self, waiting):
        """Of these requests, in order of arrival, those that the queue would serve if it could."""
        firsts = [r for r in waiting if r is next(w for w in waiting if w["group"] == r["group"])]
        queue = self.budget.get("queue", "fifo")
        others = [request for request in firsts if not request["last"]]
        if not others:
            return firsts[:1]
        firsts = others
        if queue == "priority":
            firsts.sort(key=lambda request: -request["priority"])
        return firsts if queue == "affordable" else firsts[:1]
