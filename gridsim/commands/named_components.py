"""The components and circles that `--down` and `--while` name."""

from collections.abc import Iterable, Iterator, Mapping, Set
from typing import NamedTuple

from gridsim.errors import InputError, Place, Problem, closest, suggestion
from gridsim.geography.atlas import standing
from gridsim.model.components import Component, shared_risk
from gridsim.model.geography import Circle
from gridsim.model.kinds import FAILING_KINDS
from gridsim.model.network import Network


class Named(NamedTuple):
    """What one option of the command line names."""

    option: str
    components: list[Component]
    circles: list[Circle]

    @classmethod
    def read(
        cls, option: str, names: Iterable[str], network: Network, built: Set[Component]
    ) -> "Named":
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
        Problem(place, f"nothing built is named {name!r}{_hint(name, known, network)}")
        for name in names
        if name not in known
    ]
    if problems:
        raise InputError(*problems)
    return [known[name] for name in names]


def _hint(name: str, known: Mapping[str, Component], network: Network) -> str:
    """Return the end of the message for an unknown name: what it may mean, or the forms."""
    kind, _, wanted = name.partition(":")
    of_kind = [part for part in known.values() if part.kind == kind]
    meant = [part for part in known.values() if part.id == name]
    meant += (part for part in of_kind if wanted.casefold() in _other_names(part, network))
    if meant:
        return f"; did you mean {meant[0].spelled()!r}?"
    if of_kind:
        ids = [part.spelled().partition(":")[2] for part in of_kind]
        # A number that looks much like another is no nearer to what was meant.
        if any(map(str.isalpha, wanted)) and (close := closest(wanted, ids)):
            return f"; did you mean {f'{kind}:{close}'!r}?"
        return f"; expected an id, as in {of_kind[0].spelled()!r}"
    return suggestion(name, known) or (
        f"; expected KIND:ID or access_link:SITE:NODE, with a kind of {', '.join(FAILING_KINDS)}"
        "; or circle:LON:LAT:KM"
    )


def _other_names(part: Component, network: Network) -> Iterator[str]:
    """Yield what else a user may call a component, in lower case: a place by its name, and a link
    by its ends in either order, or by the power line that it follows."""
    names, grid = network.names, network.grid

    def called(place: str) -> str:
        return names.places.get(place) or names.nodes.get(place, place)

    if part.kind == "carrier_link" and network.links:
        a, b = network.links[part.id].a, network.links[part.id].b
    elif part.kind == "power_line" and grid:
        a, b = grid.lines[part.id]
    else:
        yield called(part.id).casefold() + (f":{called(part.node).casefold()}" if part.node else "")
        return
    for one, other in (a, b), (b, a):
        yield from (f"{one}-{other}".casefold(), f"{called(one)}-{called(other)}".casefold())
    if part.kind == "carrier_link" and grid and network.houses_node(a):
        yield from (line.id.casefold() for line in grid.lines_at[a].get(b, ()))
