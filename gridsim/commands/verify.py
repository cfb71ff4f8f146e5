"""`verify`: the verdict on what a scenario already owns, with nothing simulated."""

from collections.abc import Iterable, Set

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
    network = drawn.network
    names = list(dict.fromkeys(down))
    circles = [_circle(name) for name in names if name.startswith("circle:")]
    failed = _named([n for n in names if not n.startswith("circle:")], network, scenario.built)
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


def _circle(name: str) -> Circle:
    try:
        lon, lat, radius_km = map(float, name.split(":")[1:])
        if abs(lon) <= 180 and abs(lat) <= 90 and 0 < radius_km <= 10_000:
            return Circle(lon, lat, radius_km)
    except ValueError:
        pass
    bounds = "a longitude to ±180, a latitude to ±90 and a radius above 0, up to 10,000"
    raise InputError.at(Place("--down"), f"expected circle:LON:LAT:KM with {bounds}, got {name!r}")


def _named(names: list[str], network: Network, built: Set[Component]) -> list[Component]:
    grid = network.grid.components() if network.grid else ()
    known = (
        {part.spelled(): part for part in (*network.infrastructure(), *sorted(built), *grid)}
        if names
        else {}
    )
    problems = []
    for name in names:
        if name not in known:
            kind, _, ends = name.partition(":")
            turned = f"{kind}:{'-'.join(reversed(ends.split('-')))}"
            same_id = [word for word, part in known.items() if part.id == name or word == turned]
            hint = f"; did you mean {same_id[0]!r}?" if same_id else suggestion(name, known)
            kinds = ", ".join(FAILING_KINDS)
            form = f"; expected KIND:ID or access_link:SITE:NODE, with a kind of {kinds}"
            form += "; or circle:LON:LAT:KM"
            problems.append(
                Problem(Place("--down"), f"nothing built is named {name!r}{hint or form}")
            )
    if problems:
        raise InputError(*problems)
    return [known[name] for name in names]
