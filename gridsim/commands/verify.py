"""`verify`: the verdict on what a scenario already owns, with nothing simulated."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import NamedTuple

from gridsim.errors import InputError, Place, Problem, suggestion
from gridsim.geography.atlas import Atlas, standing
from gridsim.model.components import Component, shared_risk
from gridsim.model.conditions import condition
from gridsim.model.draw import Draw
from gridsim.model.geography import Circle
from gridsim.model.kinds import FAILING_KINDS
from gridsim.model.network import Network
from gridsim.model.rollout import Targets
from gridsim.model.scenario import Scenario
from gridsim.progress import Progress
from gridsim.results.building.result import verify_result
from gridsim.results.outcome import Outcome
from gridsim.verification.audit import audit

WHILE = "while"  # the id of the condition that `--while` asks


def verify(
    scenario: Scenario,
    drawn: Draw,
    down: Iterable[str],
    progress: Progress,
    while_down: Iterable[str] = (),
) -> Outcome:
    """Return the audit of what is built. `down` names components or circles whose loss is to be
    tried as well. Those named in `while_down` make one more condition."""
    network = drawn.network
    failed = _Named.read("--down", down, network, scenario.built)
    held = _Named.read("--while", while_down, network, scenario.built)
    if held.options():
        scenario = _with_condition(scenario, network, held)
    targets = Targets(network, scenario.owned_sites)
    due = (targets.take(request) for request in drawn.requests if request.time == 0)
    asked = [request for request in due if request]
    found = audit(scenario, network, scenario.built, scenario.on_order, asked, asked, progress)
    if not found.groups:
        place = scenario.provenance.place_for("built.sites")
        message = "no group to judge; expected the sites that have a PMU, or a run's design.yaml"
        raise InputError.at(place, message)
    return verify_result(
        scenario, found, failed.components, failed.circles, failed.options() + held.options()
    )


class _Named(NamedTuple):
    """What one option of the command line names."""

    option: str
    components: list[Component]
    circles: list[Circle]

    @classmethod
    def read(
        cls, option: str, names: Iterable[str], network: Network, built: Set[Component]
    ) -> "_Named":
        names, place = list(dict.fromkeys(names)), Place(option)
        circles = [_parse_circle(name, place) for name in names if name.startswith("circle:")]
        others = [name for name in names if not name.startswith("circle:")]
        components = _components_named(others, network, built, place)
        if circles and not any(map(network.course, standing(network, built))):
            raise InputError.at(place, "a circle needs sites or nodes with lon and lat")
        return cls(option, components, circles)

    def options(self) -> list[str]:
        """Return the words that name the same on the command line."""
        names = [*map(Component.spelled, self.components), *map(Circle.spelled, self.circles)]
        return [word for name in names for word in (self.option, name)]


def _with_condition(scenario: Scenario, network: Network, held: _Named) -> Scenario:
    """Return the scenario with one more condition. A circle holds down what is for sale in it too,
    so that no remedy leads through it."""
    if any(each.id == WHILE for each in scenario.conditions):
        message = f"the scenario has a condition {WHILE!r} already; give that another id"
        raise InputError.at(Place(held.option), message)
    placed = standing(network, set(network.for_sale()) | scenario.built) if held.circles else ()
    atlas = Atlas(network, placed)
    touched = (part for circle in held.circles for part in atlas.touched(circle))
    asked = condition(network, WHILE, dict.fromkeys([*held.components, *touched]))
    return replace(scenario, conditions=(*scenario.conditions, asked))


def _parse_circle(name: str, place: Place) -> Circle:
    try:
        lon, lat, radius_km = map(float, name.split(":")[1:])
        if abs(lon) <= 180 and abs(lat) <= 90 and 0 < radius_km <= 10_000:
            return Circle(lon, lat, radius_km)
    except ValueError:
        pass
    bounds = "a longitude to ±180, a latitude to ±90 and a radius above 0, up to 10,000"
    raise InputError.at(place, f"expected circle:LON:LAT:KM with {bounds}, got {name!r}")


def _components_named(
    names: list[str], network: Network, built: Set[Component], place: Place
) -> list[Component]:
    """Return the components with these names, or raise InputError for those that are unknown."""
    if not names:
        return []
    parts = (*standing(network, built), *map(shared_risk, network.risks))
    known = {part.spelled(): part for part in parts}
    problems = [
        Problem(place, f"nothing built is named {name!r}{_hint(name, known)}")
        for name in names
        if name not in known
    ]
    if problems:
        raise InputError(*problems)
    return [known[name] for name in names]


def _hint(name: str, known: Mapping[str, Component]) -> str:
    """Return the end of the message for an unknown name: what it may mean, or the forms."""
    kind, _, ends = name.partition(":")
    ends_swapped = f"{kind}:{'-'.join(reversed(ends.split('-')))}"
    for spelling, part in known.items():
        if part.id == name or spelling == ends_swapped:
            return f"; did you mean {spelling!r}?"
    return suggestion(name, known) or (
        f"; expected KIND:ID or access_link:SITE:NODE, with a kind of {', '.join(FAILING_KINDS)}"
        "; or circle:LON:LAT:KM"
    )
