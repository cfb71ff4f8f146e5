"""The networks of the topohub package, with only the positions and lengths that are real."""

from importlib.resources import files
from pathlib import Path

from gridsim.errors import InputError, Place, suggestion
from gridsim.readers.carriers.graphs import RawGraph
from gridsim.readers.carriers.nodelink import node_link_graph
from gridsim.readers.jsontext import parse_json
from gridsim.readers.wording import quote

# Range is no test: india35 is a drawing, and brain is Berlin's network spread over Germany.
_GEOGRAPHIC_SNDLIB = (
    *("abilene", "cost266", "dfn-bwin", "dfn-gwin", "geant", "germany50", "janos-us"),
    *("janos-us-ca", "nobel-eu", "nobel-germany", "nobel-us", "pdh", "polska"),
)


def hub_graph(key: str, place: Place) -> RawGraph:
    key, path = _find(key, place)
    document = parse_json(path.read_text(encoding="utf-8"), key)
    if _is_geographic(key):
        for node in document["nodes"]:
            node["lon"], node["lat"] = node.pop("pos", (None, None))
        for edge in document["edges"]:
            edge["length_km"] = edge.pop("dist", None)
    else:
        for record in (*document["nodes"], *document["edges"]):
            record.pop("pos", None)
            record.pop("dist", None)
    return node_link_graph(document, f"topohub {key}")


def _find(key: str, place: Place) -> tuple[str, Path]:
    """Return a network's key and file. The key is looked up, and never joined to a path."""
    root = Path(str(files("topohub"))) / "data"
    paths = {
        path.relative_to(root).as_posix().removesuffix(".json"): path
        for path in sorted(root.rglob("*.json"))
    }
    for known, path in paths.items():
        if known.casefold() == key.strip().casefold():
            return known, path
    namesakes = [known for known in paths if known.casefold().endswith(f"/{key.casefold()}")]
    hint = f"; did you mean {namesakes[0]!r}?" if namesakes else suggestion(key, paths)
    hint = hint or "; keys look like 'sndlib/germany50' or 'topozoo/Abilene'"
    raise InputError.at(place, f"topohub has no network {quote(key)}{hint}")


def _is_geographic(key: str) -> bool:
    group, _, name = key.partition("/")
    if group == "sndlib":
        return name in _GEOGRAPHIC_SNDLIB
    return group in ("topozoo", "backbone", "caida")
