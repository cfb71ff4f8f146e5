"""What the earlier plan that `plan.keep` names would buy."""

from collections.abc import Iterator
from typing import Any, TypeGuard

from gridsim.errors import InputError
from gridsim.model.components import Component, access_link, carrier_link, gateway, pmu
from gridsim.model.kinds import BATTERY_KINDS, SALES
from gridsim.model.network import Network
from gridsim.scenario.building.context import Context
from gridsim.scenario.document import named_file, read_document, read_yaml


def earlier_plan(context: Context, network: Network) -> frozenset[Component]:
    """Return the earlier plan's items. Warn of its sites that this scenario does not have."""
    path = named_file(context.checker.root["plan"], "keep")
    path = path / "plan.yaml" if path.is_dir() else path
    # The file itself is enough, so the scenario that it was made for may be gone.
    section = read_yaml(path, context.inputs).get("plan")
    if not _is_a_plan(section):
        section = read_document(path, context.inputs).get("plan")
    if not _is_a_plan(section):
        message = f"{path.name} holds no plan; expected a plan.yaml that `gridsim plan` wrote"
        raise InputError.at(context.checker.place("plan", "keep"), message)
    items = frozenset(_items(section, network))
    unknown = sorted(i.id for i in items if i.kind == "pmu" and i.id not in network.sites)
    if unknown:
        context.inputs.warnings.append(
            f"plan.keep: the earlier plan has sites that this scenario lacks "
            f"({len(unknown):,}, such as {unknown[0]!r})"
        )
    return items


def _is_a_plan(section: Any) -> TypeGuard[dict[str, Any]]:
    return isinstance(section, dict) and isinstance(section.get("access_links"), dict)


def _items(section: dict[str, Any], network: Network) -> Iterator[Component]:
    steps = section.get("steps")
    rows = [row for row in steps if isinstance(row, dict)] if isinstance(steps, list) else []
    deployed = _names([row.get("deploy") for row in rows])
    yield from (pmu(name) for name in deployed if name in network.sites)
    yield from map(pmu, _names(section.get("sites")))
    for end, nodes in section["access_links"].items():
        if end not in network.centers:
            yield pmu(end)
        for node in _names(nodes):
            yield from (access_link(end, node), gateway(node))
    yield from map(carrier_link, _names(section.get("carrier_links")))
    for kind in BATTERY_KINDS:
        yield from (Component(kind, name) for name in _names(section.get(SALES[kind].listed_as)))


def _names(listed: Any) -> list[str]:
    return [name for name in listed if isinstance(name, str)] if isinstance(listed, list) else []
