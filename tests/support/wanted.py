"""What a scenario asks of a plan, worked out by brute force."""

from tests.support import answers
from tests.support.brute import Network, equipment, subsets


def sites_of(items):
    return {name for kind, name, *_ in items if kind == "pmu"}


class Wanted:
    """What a scenario asks of a plan."""

    def __init__(self, scenario):
        network = Network(scenario)
        retired = [part for row in scenario.get("retirements", []) for part in row["components"]]
        gone = network.gone_with(answers.components(retired))
        self.network = network = network.without(gone)
        self.owned, schedule = equipment(scenario["built"]) - gone, scenario["rollout"]["schedule"]
        rules = scenario["observability"]
        asked = rules.get("buses", list(network.buses))
        self.buses = {("bus", b): (network.bus(b), network.priority(b)[1]) for b in asked}
        self.redundancy, self.pmus, arrivals = dict(network.redundancy), set(), []
        for row in sorted(schedule, key=lambda row: int(row["at"].split()[0])):
            target = row.get("deploy", row.get("upgrade"))
            name = network.group_of.get(target, target)
            self.redundancy[name] = row.get("redundancy", self.redundancy[name])
            if "deploy" in row:
                self.pmus |= {("pmu", site) for site in network.groups.get(target, [target])}
            arrivals.append((name, self.redundancy[name], frozenset(self.pmus)))
        # A request can't count on the PMUs that later requests bring.
        self.arrivals = [(name, r, self.pmus - so_far) for name, r, so_far in arrivals]
        plan = scenario.get("plan", {})
        self.pmus |= {("pmu", site) for site in plan.get("include", [])} - self.owned
        helpful = network.helpful(asked) - set(plan.get("exclude", []))
        self.free = {("pmu", site) for site in helpful} - self.owned - self.pmus
        self.offers = {item for item in network.cost if item[0] != "pmu"} - self.owned - gone
        self.everything = self.owned | self.pmus | self.free | self.offers

    def demands(self, items):
        """The buses, and each group that has a PMU among the items."""
        groups = {self.network.group_of[site] for site in sites_of(items)}
        fair_day = self.buses | {
            ("group", name): (self.network.group(name), self.redundancy[name])
            for name in sorted(groups)
        }
        held = {
            (*name, condition): self.network.under(condition, *demand, items)
            for name, demand in fair_day.items()
            for condition in self.network.conditions
        }
        return {(*name, None): demand for name, demand in fair_day.items()} | {
            name: demand for name, demand in held.items() if demand
        }

    def on_arrival(self, items):
        """Each request gets as much as it can have on its day."""
        for name, asked, later in self.arrivals:
            sites = tuple(s for s in self.network.groups[name] if ("pmu", s) not in later)
            question = self.network.group(name)._replace(sites=sites)
            there = (self.owned | self.pmus) - later
            if not sites_of(items).isdisjoint(sites):
                for held, level in self.network.every_day(question, asked, there):
                    if (most := self.network.tolerates(held, self.everything, level)) >= 0:
                        yield held, most

    def falls_short(self, question, asked):
        return self.network.tolerates(question, self.everything, asked) < asked

    def least_cost(self, fails):
        """Of a design that withstands all that can be withstood, and in which only the groups
        named may fail."""
        network, costs, there = self.network, [], self.owned | self.pmus
        for more in subsets(self.free):
            demands, pmus = self.demands(there.union(more)), self.pmus.union(more)
            short = {name for name, demand in demands.items() if self.falls_short(*demand)}
            if short <= fails and network.list_price(pmus) < min(costs, default=1e9):
                asked = [*demands.values(), *self.on_arrival(there | pmus)]
                best = network.cheapest(
                    asked, there | pmus, offers=self.offers, best=lambda _: self.everything
                )
                costs += [] if best is None else [network.list_price([*best, *pmus])]
        return min(costs)

    def groups_hold(self, items):
        asked = [demand for name, demand in self.demands(items).items() if name[0] == "group"]
        asked += self.on_arrival(items)
        return all(self.network.tolerates(question, items, r) == r for question, r in asked)

    def best_score(self, spend):
        """Of the designs for this sum in which every group survives, or None if there is none."""
        network, best = self.network, -1

        def search(taken, rest, money):
            nonlocal best
            rest = [item for item in rest if network.list_price([item]) <= money + 1e-9]
            most = taken.union(rest)
            if (score := network.score(most)) <= best or not self.groups_hold(most):
                return
            if network.list_price(rest) <= money + 1e-9:
                best = score
                return
            search(taken | {rest[0]}, rest[1:], money - network.list_price(rest[:1]))
            search(taken, rest[1:], money)

        offers = sorted(self.offers, key=lambda item: (-network.list_price([item]), item))
        for more in subsets(self.free):
            there = frozenset(self.owned | self.pmus).union(more)
            ends = sites_of(there).union(network.centers)
            usable = [item for item in offers if item[0] != "access_link" or item[1] in ends]
            if (money := spend - network.list_price(there - self.owned)) >= -1e-9:
                search(there, usable, money)
        return None if best < 0 else best
