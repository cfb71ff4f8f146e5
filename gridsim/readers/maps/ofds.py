"""The Open Fibre Data Standard: its JSON as GeoJSON features, and its CSV as plain tables."""

import re
from dataclasses import replace
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.jsontext import as_cell, as_object
from gridsim.readers.layout import Sheet, TableOptions, trim
from gridsim.readers.wording import quote

_ENDS = {"start": "from", "end": "to"}
_HEADER = re.compile(r"(?:networks/0/)?(?:nodes|spans)/0/(.+)", re.I)
_NETWORK_ID = ("id", "networks/0/id")


def networks_in(top: dict[str, Any]) -> list[Any]:
    """Return the networks of a package, or the one that the document is; none for other JSON."""
    listed = top.get("networks", [top] if "spans" in top else [])
    return listed if isinstance(listed, list) and any(map(as_object, listed)) else []


def features_of(networks: list[Any], spans: bool, file: str) -> list[Any]:
    """Return the spans of all networks, or else their nodes."""
    key, drawn = ("spans", "route") if spans else ("nodes", "location")
    features = []
    for number, network in enumerate(networks, 1):
        items = network.get(key) or [] if isinstance(network, dict) else None
        if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
            place = Place(file, cell=f"network {number}")
            raise InputError.at(place, f"expected an object whose `{key}` are a list of objects")
        for item in items:
            properties = {name: value for name, value in item.items() if name != drawn}
            properties["network"] = {"id": network.get("id", str(number))}
            if "status" in network:
                properties["network"]["status"] = network["status"]
            features.append(
                {"type": "Feature", "geometry": item.get(drawn), "properties": properties}
            )
    return features


def link_warnings(top: dict[str, Any]) -> list[str]:
    """Return a warning for each further page, or file of nodes or spans, that the file names."""
    targets = [as_object(top.get("links")).get(page) for page in ("prev", "next")]
    for network in networks_in(top):
        links = network.get("links")
        for link in map(as_object, links if isinstance(links, list) else []):
            if re.search("nodes|spans|next|prev", as_cell(link.get("rel")), re.I):
                targets.append(link.get("href"))
    return [
        f"the link to {quote(as_cell(target))} is not followed, so what it lists is missing"
        for target in targets
        if target
    ]


def with_plain_headers(sheet: Sheet, options: TableOptions) -> Sheet:
    """Return a table of nodes or spans with `from` for `spans/0/start`, and so on.

    Any other table stays as it is, and so does one whose headers the user has mapped.
    """
    tops = (i for i, row in enumerate(sheet.rows[:50]) if any(map(_is_id_header, row)))
    top = next(tops, None)
    if top is None or any(map(_HEADER.fullmatch, options.columns.values())):
        return sheet
    header = [_plain_header(cell) for cell in sheet.rows[top]]
    body = [
        [trim(cell) if type(cell) is str else cell for cell in row] for row in sheet.rows[top + 1 :]
    ]
    records = [dict(zip(header, row, strict=False)) for row in body]
    networks = {record.get("network id") for record in records if record.get("id")}
    for row, record in zip(body, records, strict=True):
        for at, (name, cell) in enumerate(zip(header, row, strict=False)):
            if cell and len(networks) > 1 and name in ("id", "from", "to"):
                row[at] = f"{record.get('network id')}/{cell}"
            elif cell and name in ("location/coordinates", "route/coordinates"):
                row[at] = _coordinates_as_wkt(cell, name)
    return replace(sheet, rows=[*sheet.rows[:top], header, *body])


def _is_id_header(cell: str) -> bool:
    return "/" in cell and len(cell) < 40 and _plain_header(cell) == "id"


def _plain_header(cell: str) -> str:
    path = trim(cell).lower().replace(" ", "")
    if path in _NETWORK_ID:
        return "network id"
    found = _HEADER.fullmatch(path)
    if found:
        return _ENDS.get(found[1], found[1])
    return "network name" if path == "name" else cell


def _coordinates_as_wkt(cell: str, header: str) -> str:
    """Return as WKT what early versions write: a point as `7;51`, a line as `7,51;8,52`."""
    if header.startswith("location"):
        return f"POINT ({re.sub('[;,]', ' ', cell)})"
    return f"LINESTRING ({cell.replace(',', ' ').replace(';', ', ')})"


def flattened(features: list[Any]) -> list[Any]:
    """Return the features with a span's ends as `from` and `to`, and unique ids.

    An id is unique only within its network, so among several it becomes NETWORK/ID.
    """
    networks = list(map(_network, features))
    several = len(set(networks) - {None}) > 1
    return [
        feature if network is None else _flat(feature, f"{network}/" if several else "")
        for feature, network in zip(features, networks, strict=True)
    ]


def _network(feature: Any) -> str | None:
    properties = feature.get("properties") if isinstance(feature, dict) else None
    network = properties.get("network") if isinstance(properties, dict) else None
    return as_cell(network.get("id")) if isinstance(network, dict) else None


def _flat(feature: dict[str, Any], prefix: str) -> dict[str, Any]:
    properties = {}
    for key, value in feature["properties"].items():
        if key in ("id", *_ENDS):
            name = value.get("id") if isinstance(value, dict) else value
            value = prefix + name if isinstance(name, str) else name
        properties[_ENDS.get(key, key)] = value
    return feature | {"properties": properties}
