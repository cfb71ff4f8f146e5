"""GeoJSON, and the Open Fibre Data Standard's JSON, as a map's features."""

from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place, Problems
from gridsim.readers.geometry import GEOGRAPHIC, REPROJECT, from_geojson
from gridsim.readers.jsontext import as_cell, as_object, parse_json
from gridsim.readers.maps import ofds
from gridsim.readers.maps.features import Feature, MapFile, add_statuses
from gridsim.readers.numbers import CellError
from gridsim.readers.text import decode, read_bytes
from gridsim.readers.wording import quote


def is_json_map(path: Path) -> bool:
    """Tell GeoJSON and the Open Fibre Data Standard from a graph in JSON."""
    data = read_bytes(path) if path.suffix.lower() in (".json", ".geojson") else b""
    if not any(key in data.replace(b"\0", b"") for key in (b'"spans"', b'"features"')):
        return False
    top = as_object(parse_json(decode(data, str(path), None)[0], str(path)))
    return bool(ofds.networks_in(top)) or ("features" in top and "nodes" not in top)


def read_geojson(text: str, file: str, links: bool) -> MapFile:
    """Return all features; of an Open Fibre network, the spans for `links` and else the nodes."""
    top = as_object(parse_json(text, file))
    if "features" not in top and (networks := ofds.networks_in(top)):
        listed = ofds.features_of(networks, links, file)
        return MapFile(features_from(ofds.flattened(listed), file), [], ofds.link_warnings(top))
    listed = ofds.flattened(_listed(top, Place(file)))
    named = "features" in top and isinstance(top.get("name"), str)
    return MapFile(features_from(listed, file, as_cell(top["name"]) if named else ""))


def features_from(listed: list[Any], file: str, layer: str = "") -> list[Feature]:
    """Return GeoJSON's feature objects as features, each placed by its number."""
    problems, features = Problems(), []
    for number, item in enumerate(listed, 1):
        try:
            if as_object(item).get("type") != "Feature":
                raise CellError("this is not a GeoJSON Feature")
            shape = from_geojson(item.get("geometry"))
        except CellError as error:
            problems.add(Place(file, cell=f"feature {number}", key="geometry"), str(error))
            continue
        place, folders = Place(file, cell=f"feature {number}"), (layer,) if layer else ()
        features.append(Feature(place, _cells(item), shape, folders, as_cell(item.get("id"))))
    problems.check()
    return features


def _listed(top: dict[str, Any], place: Place) -> list[Any]:
    features = [top] if top.get("type") == "Feature" else top.get("features")
    if top.get("type") in ("Polygon", "MultiPolygon"):  # an area needs no properties
        features = [{"type": "Feature", "geometry": top}]
    if not isinstance(features, list):
        raise InputError.at(place, "a table in JSON must be a GeoJSON FeatureCollection")
    if top.get("crs"):
        properties = as_object(as_object(top["crs"]).get("properties"))
        name = as_cell(properties.get("name") or properties.get("code") or top["crs"])
        if not GEOGRAPHIC.search(name):
            raise InputError.at(place, f"the coordinates are in {quote(name)}; {REPROJECT}")
    return features


def _cells(item: dict[str, Any]) -> dict[str, str]:
    """Return the properties, with any status that stands beside them or one level down. A
    frequency down there counts too, since 0 marks a DC line in OpenStreetMap's `tags`."""
    properties = as_object(item.get("properties"))
    cells = {as_cell(key): as_cell(value) for key, value in properties.items()}
    for source, inner in [("feature", item), *properties.items()]:
        values = as_object(inner).items()
        plain = ((as_cell(k), as_cell(v)) for k, v in values if isinstance(v, str | bool))
        add_statuses(cells, plain, as_cell(source))
        if frequency := as_cell(as_object(inner).get("frequency")):
            cells.setdefault("frequency", frequency)
    return cells
