"""`verify`: the verdict on what a scenario already owns, with nothing simulated."""

from collections.abc import Iterable, Mapping, Set

from gridsim.errors import InputError, Place, Problem, suggestion
from gridsim.geography.atlas import standing
from gridsim.model.components import Component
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


def verify(scenario: Scenario, drawn: Draw, down: Iterable[str], progress: Progress) -> Outcome:
    """Return the audit of what is built. `down` names components or circles whose loss is to be
    tried as well."""
    network = drawn.network
    names = list(dict.fromkeys(down))
    circles = [_parse_circle(name) for name in names if name.startswith("circle:")]
    failed = _components_named(
        [n for n in names if not n.startswith("circle:")], network, scenario.built
    )
    if circles and not any(map(network.course, standing(network, scenario.built))):
        raise InputError.at(Place("--down"), "a circle needs sites or nodes with lon and lat")
    targets = Targets(network, scenario.owned_sites)
    due = (targets.take(request) for request in drawn.requests if request.time == 0)
    asked = [request for request in due if request]
    if not asked and not scenario.owned_sites:
        place = scenario.provenance.place_for("built.sites")
        message = "no group to judge; expected the sites that have a PMU, or a run's design.yaml"
        raise InputError.at(place, message)
    found = audit(scenario, network, scenario.built, scenario.on_order, asked, asked, progress)
    return verify_result(scenario, found, failed, circles)


def _parse_circle(name: str) -> Circle:
    try:
        lon, lat, radius_km = map(float, name.split(":")[1:])
        if abs(lon) <= 180 and abs(lat) <= 90 and 0 < radius_km <= 10_000:
            return Circle(lon, lat, radius_km)
    except ValueError:
        pass
    bounds = "a longitude to ±180, a latitude to ±90 and a radius above 0, up to 10,000"
    raise InputError.at(Place("--down"), f"expected circle:LON:LAT:KM with {bounds}, got {name!r}")


def _components_named(names: list[str], network: Network, built: Set[Component]) -> list[Component]:
    """Return the components with these names, or raise InputError for those that are unknown."""
    if not names:
        return []
    grid = network.grid.components() if network.grid else ()
    known = {part.spelled(): part for part in (*network.infrastructure(), *sorted(built), *grid)}
    problems = [
        Problem(Place("--down"), f"nothing built is named {name!r}{_hint(name, known)}")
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
