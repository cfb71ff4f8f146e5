"""A run worked out again from the files that it wrote, by the rules in the docs.

It imports nothing of gridsim's. brute.py says what a network can do at any one moment.
"""

import json
from itertools import groupby, pairwise
from math import inf
from typing import NamedTuple

import numpy as np
import yaml

from tests.support.brute import Network, component, equipment, hours, named

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
EARTH_KM = 6371.0088


def touches(circle, course):
    """Whether any of a great many points along a course of (lon, lat) lies in the circle."""
    lon, lat = np.radians([(circle["lon"], circle["lat"]), *course, course[-1]]).T
    center, *points = np.stack(
        [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], 1
    )
    along = np.concatenate([np.linspace(a, b, 2000) for a, b in pairwise(points)])
    cosines = along @ center / np.linalg.norm(along, axis=1)
    return cosines.max() >= np.cos(circle["radius_km"] / EARTH_KM)


def within(circle, design):
    """The members of a hazard circle, as records."""
    carrier = design["carrier"]
    nodes = {node["id"]: (node["lon"], node["lat"]) for node in carrier["nodes"]}
    ends = {e["id"]: (e["lon"], e["lat"]) for e in design["sites"] + design["control_centers"]}
    for name, point in nodes.items():
        if touches(circle, [point]):
            yield {"kind": "carrier_node", "id": name}
    for link in carrier.get("links", []) + carrier.get("links_for_sale", []):
        if touches(circle, link.get("route", [nodes[link["from"]], nodes[link["to"]]])):
            yield link | {"kind": "carrier_link"}
    for offer in design["offers"]:
        course = offer.get("route", [ends[offer["site"]], nodes[offer["node"]]])
        if touches(circle, course) and not touches(circle, [ends[offer["site"]]]):
            yield offer | {"kind": "access_link"}


def all_within(circle, design):
    """The members of a hazard circle whose sites are lost: all that it touches."""
    yield from within(circle, design)
    nodes = {node["id"]: (node["lon"], node["lat"]) for node in design["carrier"]["nodes"]}
    for kind, key in (("pmu", "sites"), ("control_center", "control_centers")):
        for end in design[key]:
            if touches(circle, [(end["lon"], end["lat"])]):
                yield {"kind": kind, "id": end["id"]}
                own = (offer for offer in design["offers"] if offer["site"] == end["id"])
                yield from (offer | {"kind": "access_link"} for offer in own)
    yield from ({"kind": "gateway", "id": n} for n in nodes if touches(circle, [nodes[n]]))
    grid = design.get("grid", {"buses": [], "branches": []})
    placed = [place for place in design["sites"] + grid["buses"] if "lon" in place]
    at = {place["id"]: (place["lon"], place["lat"]) for place in placed}
    for bus in grid["buses"]:
        if bus["id"] in at and touches(circle, [at[bus["id"]]]):
            yield {"kind": "substation", "id": bus["id"]}
    for name, line in named(grid["branches"]).items():
        course = [at[end] for end in (line["from"], line["to"]) if end in at]
        if course and touches(circle, course):
            yield {"kind": "power_line", "id": name}


def network_of(design, result):
    """The ducts are taken on trust here. tests/geography finds them again."""
    risks = []
    for risk in design.get("shared_risks", []):
        members = all_within if risk.get("sites_inside") == "lost" else within
        if "circle" in risk:
            risk = risk | {"components": list(members(risk["circle"], design))}
        risks.append(risk)
    ducts = result["ducts"]["found"] if result["ducts"] else []
    conditions = [
        row | {"blackout": row["blackout"] | {"places": places_in(row["blackout"], design)}}
        if "blackout" in row
        else row
        for row in design.get("conditions", [])
    ]
    return Network(design | {"shared_risks": risks + ducts, "conditions": conditions})


def places_in(blackout, design):
    """The carrier nodes, PMUs and control centers that a blackout covers."""
    kinds = {
        "carrier_node": design["carrier"]["nodes"],
        "pmu": design["sites"],
        "control_center": design["control_centers"],
    }
    return tuple(
        (kind, place["id"])
        for kind, places in kinds.items()
        for place in places
        if "circle" not in blackout or touches(blackout["circle"], [(place["lon"], place["lat"])])
    )


def in_days(duration):
    return hours(duration) / 24


def same_fault(one, other):
    return (one["component"], one["cause"]) == (other["component"], other["cause"])


class Span(NamedTuple):
    """A time without events. What happens at the horizon opens a last one, of no length."""

    start: float
    end: float
    items: frozenset  # in service
    failed: frozenset
    network: Network  # what the retirements have left
    faults: tuple  # the events of the failures in force, the oldest first


class Replay:
    """The scenario gives only what the files forget: how things stood on day 0."""

    def __init__(self, scenario, folder):
        def text(name):
            return (folder / name).read_text(encoding="utf-8")

        self.scenario, self.folder = scenario, folder
        self.design = yaml.load(text("design.yaml"), LOADER)
        self.result = json.loads(text("result.json"))
        self.events = [json.loads(line) for line in text("events.jsonl").splitlines()]
        self.horizon = self.result["horizon_days"]
        self.whole = network_of(self.design, self.result)
        self.retirements = [
            (
                in_days(row["at"]),
                in_days(row["at"]) - in_days(row.get("notice", "0 days")),
                self.whole.gone_with(list(map(component, row["components"]))),
            )
            for row in scenario.get("retirements", [])
        ]
        self.until = {}
        for day, _, gone in sorted(self.retirements, reverse=True):
            self.until |= dict.fromkeys(gone if day <= self.horizon else (), day)
        self._networks = {}
        self.network = self.network_at(self.horizon)
        self.inherited = equipment(scenario.get("built", {}))
        self.inherited |= equipment(scenario.get("on_order", {}))
        self.requests = self.by_request("requested")
        self.paid, self.delivered = self.by_request("paid"), self.by_request("delivered")
        self.since = {component(e["component"]): e["time_days"] for e in self.all("in_service")}
        self.in_service = self.items_at(self.horizon)
        self.purchased = {component(e["component"]) for e in self.all("purchased")}
        self.owned = (self.inherited | self.purchased).difference(self.until)
        self.spans = list(self._spans())

    def all(self, *kinds, **keys):
        return [e for e in self.events if e["event"] in kinds and keys.items() <= e.items()]

    def by_request(self, kind):
        return {event["request"]: event for event in self.all(kind)}

    def bought(self, request):
        return {component(e["component"]) for e in self.all("purchased", request=request)}

    def items_at(self, time):
        spans = ((item, since, self.until.get(item, inf)) for item, since in self.since.items())
        return frozenset(item for item, since, until in spans if since <= time < until)

    def network_at(self, time):
        gone = frozenset(part for part, day in self.until.items() if day <= time)
        if gone not in self._networks:
            going = frozenset().union(*(parts for *_, parts in self.retirements))
            excluded = self.design.get("plan", {}).get("exclude", [])
            going |= {("pmu", site) for site in excluded}
            self._networks[gone] = self.whole.without(gone, going)
        return self._networks[gone]

    def _spans(self):
        days = {t: list(events) for t, events in groupby(self.events, lambda e: e["time_days"])}
        times, faults = sorted({0, *days}), []
        for start, end in zip(times, [*times[1:], self.horizon], strict=True):
            for event in days.get(start, []):
                if event["event"] == "failed":
                    faults.append(event)
                elif event["event"] == "repaired":
                    faults.remove(next(fault for fault in faults if same_fault(fault, event)))
            failed = frozenset(component(fault["component"]) for fault in faults)
            yield Span(start, end, self.items_at(start), failed, self.network_at(start), (*faults,))

    def judged(self):
        """The groups that own a PMU, or were asked for."""
        lasting = (
            request
            for request in self.requests.values()
            if any(("pmu", site) not in self.until for site in request["sites"])
        )
        return {request["group"] for request in lasting} | {
            group
            for group, sites in self.network.groups.items()
            if any(("pmu", site) in self.owned for site in sites)
        }

    def asked(self, group, time):
        """The redundancy that the group had asked for by then."""
        stated = next((g for g in self.scenario.get("groups", []) if g["id"] == group), {})
        first = stated.get("redundancy", self.scenario.get("rollout", {}).get("redundancy", 0))
        raises = self.all("requested", "target_raised", group=group)
        return max([first, *(e["redundancy"] for e in raises if e["time_days"] <= time)])

    def is_pending(self, group):
        ordered = self.owned - self.in_service
        return any(("pmu", site) in ordered for site in self.network.groups[group]) or any(
            e["request"] not in self.delivered for e in self.all("requested", group=group)
        )

    def is_awaited(self, bus):
        waiting = (e for number, e in self.requests.items() if number not in self.delivered)
        return any(bus in dict(request.get("observe", ())) for request in waiting)

    def service(self, group):
        """Its spans from its first delivery, or from when a PMU that it began with first works."""
        pmus = self.inherited & {("pmu", site) for site in self.network.groups[group]}
        starts = [self.since[pmu] for pmu in pmus if pmu in self.since]
        starts += [
            event["time_days"]
            for number, event in self.delivered.items()
            if self.requests[number]["group"] == group
        ]
        end = inf
        if group not in self.judged():
            had = self.inherited | self.purchased
            members = [("pmu", site) for site in self.network.groups[group]]
            end = max((self.until[pmu] for pmu in members if pmu in had), default=0)
        return [span for span in self.spans if min(starts, default=inf) <= span.start < end]
