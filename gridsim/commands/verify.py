"""`verify`: the verdict on what a scenario already owns, with nothing simulated."""

from collections.abc import Iterable
from dataclasses import replace

from gridsim.commands.named_components import Named
from gridsim.errors import InputError, Place
from gridsim.geography.atlas import Atlas, standing
from gridsim.model.conditions import WHILE, condition
from gridsim.model.draw import Draw
from gridsim.model.network import Network
from gridsim.model.rollout import Targets
from gridsim.model.scenario import Scenario
from gridsim.progress import Progress
from gridsim.results.building.result import verify_result
from gridsim.results.outcome import Outcome
from gridsim.verification.audit import audit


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
    failed = Named.read("--down", down, network, scenario.built)
    held = Named.read("--while", while_down, network, scenario.built)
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


def _with_condition(scenario: Scenario, network: Network, held: Named) -> Scenario:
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
