"""A pass of our own over a CGMES model, for what pypowsybl settles or drops in silence."""

from collections import defaultdict
from urllib.parse import unquote_plus
from xml.etree.ElementTree import Element

from gridsim.errors import InputError, Place, some
from gridsim.readers.grids.powsybl import Contents
from gridsim.readers.numbers import figure
from gridsim.readers.wording import quote

_RDF = "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_BRANCH_CLASSES = ("ACLineSegment", "PowerTransformer", "SeriesCompensator", "EquivalentBranch")
_FALSE = ("false", "0")
# The properties that differ from hour to hour, and with the rest those that make the topology.
_HOURLY = ("ACDCTerminal.connected", "Switch.open", "Equipment.inService")
_DECISIVE = (
    *_HOURLY,
    *("Terminal.TopologicalNode", "ConnectivityNode.TopologicalNode"),
    *("Terminal.ConnectivityNode", "Terminal.ConductingEquipment"),
)
_KEPT = (
    *_DECISIVE,
    *("Equipment.normallyInService", "SvStatus.inService", "SvStatus.ConductingEquipment"),
    *("Location.PowerSystemResources", "Model.scenarioTime", "Model.modelingAuthoritySet"),
    *("TopologicalNode.ConnectivityNodeContainer", "ConnectivityNode.ConnectivityNodeContainer"),
    *("BoundaryPoint.ConnectivityNode", "BoundaryPoint.isDirectCurrent"),
)

Values = dict[str, dict[str, str]]  # by property, and then by the id of the object that has it


class Survey:
    """Takes a model's profiles one by one, and says what they hold."""

    def __init__(self) -> None:
        self.classes: dict[str, str] = {}  # of every object, by id
        self._profiles: list[tuple[str, Values]] = []  # each under its file's name
        self._spots: dict[str, tuple[float, float]] = {}  # lon and lat, by location

    def add(self, data: bytes, place: Place) -> None:
        """Read one profile. Raise if it is another snapshot of what an earlier one describes."""
        values: Values = defaultdict(dict)
        for node in _parse(data, place):
            id = _id(node.get(f"{_RDF}ID") or node.get(f"{_RDF}about") or "")
            if _name(node) == "DifferenceModel":
                message = "this is a difference model, which gridsim can't apply; export it whole"
                raise InputError.at(place, message)
            self.classes.setdefault(id, _name(node))
            properties = {_name(child): _value(child) for child in node}
            for name in properties.keys() & _KEPT:
                values[name][id] = properties[name]
            self._add_spot(properties)
        for file, earlier in self._profiles:
            if any(_disagree(earlier[name], values[name]) for name in _DECISIVE):
                message = (
                    f"this and {quote(file)} describe the same equipment differently, as two "
                    "snapshots would; choose one, and take the other away"
                )
                raise InputError.at(place, message)
        self._profiles.append((place.key or "", values))

    @property
    def has_state(self) -> bool:
        """Whether there is an SSH profile."""
        return bool(self._all("ACDCTerminal.connected"))

    @property
    def connected(self) -> set[str]:
        """The ids of all equipment that has a terminal."""
        return set(self._all("Terminal.ConductingEquipment").values()) - {""}

    def contents(self, file: str) -> Contents:
        """Return the buses and branches that the model lists, what is off, and the positions."""
        containers = self._all("TopologicalNode.ConnectivityNodeContainer")
        # A node on the boundary stands in a Line, and is no bus.
        nodes = [id for id, within in containers.items() if self.classes.get(within) != "Line"]
        branches = [id for id, name in self.classes.items() if name in _BRANCH_CLASSES]
        locations = self._all("Location.PowerSystemResources").items()
        # pypowsybl can read the GL profile too, but then it skips the SSH profile.
        points = {id: self._spots[at] for at, id in locations if at in self._spots}
        places = {id: Place(file, key=id) for id in (*nodes, *branches)}
        return Contents(
            buses={id: places[id] for id in nodes},
            branches={id: places[id] for id in branches},
            off=self._out_of_service(set(branches)),
            points=points,
            if_dropped=dict.fromkeys(places.values(), "that could not be placed"),
            boundary_nodes=self._boundary_nodes(),
            several_operators=len(self._operators()) > 1,
        )

    def time_warnings(self) -> list[str]:
        """Return a warning if the parts of the grid are in the states of different hours."""
        times = {
            time.replace(".000", ""): file
            for file, values in self._profiles
            if any(values[name] for name in _HOURLY)
            for time in values["Model.scenarioTime"].values()
        }
        if len(times) < 2:
            return []
        stated = [f"{quote(time)} in {quote(file)}" for time, file in times.items()]
        return [f"the SSH profiles are for different times: {some(stated)}"]

    def _operators(self) -> set[str]:
        """Return those who have modeled some of the equipment."""
        return {
            operator
            for _, values in self._profiles
            if values["Terminal.ConductingEquipment"]
            for operator in values["Model.modelingAuthoritySet"].values()
        }

    def _boundary_nodes(self) -> dict[str, str | None]:
        """Return the boundary node of the equipment that ends at one, or None if that is DC.

        One operator may name the connectivity node there, and the other its topological node.
        """
        topological = self._all("ConnectivityNode.TopologicalNode")
        containers = self._all("TopologicalNode.ConnectivityNodeContainer")
        containers |= self._all("ConnectivityNode.ConnectivityNodeContainer")
        points = self._all("BoundaryPoint.ConnectivityNode")
        flags = self._all("BoundaryPoint.isDirectCurrent")
        dc_points = [points.get(id, "") for id, flag in flags.items() if flag.lower() not in _FALSE]
        dc_nodes = {topological.get(node, node) for node in dc_points}
        nodes = self._all("Terminal.TopologicalNode") | self._all("Terminal.ConnectivityNode")
        found: dict[str, str | None] = {}
        for terminal, equipment in self._all("Terminal.ConductingEquipment").items():
            named = nodes.get(terminal, "")
            if self.classes.get(containers.get(named, "")) == "Line":
                node = topological.get(named, named)
                found[equipment] = None if node in dc_nodes else node
        return found

    def _out_of_service(self, branches: set[str]) -> set[str]:
        """Return what SSH has off. Where that is silent on a branch, SV or else EQ decides."""
        equipment = self._all("SvStatus.ConductingEquipment")
        solved = {equipment.get(id, ""): on for id, on in self._all("SvStatus.inService").items()}
        fallback = self._all("Equipment.normallyInService") | solved
        in_service = {id: on for id, on in fallback.items() if id in branches}
        in_service |= self._all("Equipment.inService")
        return {id for id, on in in_service.items() if on.lower() in _FALSE}

    def _all(self, name: str) -> dict[str, str]:
        """Return one property's value for each object that has it, in any profile."""
        return {id: value for _, values in self._profiles for id, value in values[name].items()}

    def _add_spot(self, properties: dict[str, str]) -> None:
        if location := properties.get("PositionPoint.Location"):
            lon = figure(properties.get("PositionPoint.xPosition", ""))
            lat = figure(properties.get("PositionPoint.yPosition", ""))
            if lon is not None and lat is not None and abs(lon) <= 180 and abs(lat) <= 90:
                self._spots.setdefault(location, (lon, lat))


def _disagree(one: dict[str, str], other: dict[str, str]) -> bool:
    """Whether two profiles speak of some of the same objects, and don't say all the same."""
    return not one.keys().isdisjoint(other) and one != other


def _parse(data: bytes, place: Place) -> Element:
    from defusedxml.ElementTree import ParseError, fromstring

    try:
        return fromstring(data, forbid_dtd=True)
    except (ParseError, LookupError) as error:
        raise InputError.at(place, f"not valid XML: {error}") from None
    except ValueError:
        raise InputError.at(place, "a CGMES file may not declare a document type") from None


def _name(element: Element) -> str:
    """Return the tag without its namespace."""
    return element.tag.rpartition("}")[2]


def _value(element: Element) -> str:
    """Return the id that a property refers to, or else its text."""
    return _id(element.get(f"{_RDF}resource", "")) or (element.text or "").strip()


def _id(reference: str) -> str:
    """Return an id as pypowsybl spells it."""
    return unquote_plus(reference.rpartition("#")[2].removeprefix("urn:uuid:").removeprefix("_"))
