"""GeoJSON points as rows of cells: their properties, plus lon and lat."""

import re
from typing import Any

from gridsim import limits
from gridsim.errors import InputError, Place
from gridsim.readers.headers import key_of
from gridsim.readers.jsontext import as_cell, parse_json
from gridsim.readers.layout import Numeral, Origin, Sheet
from gridsim.readers.numbers import DEGREES, CellError
from gridsim.readers.problems import Problems, quote

# WGS 84, and the datums in degrees that lie within metres of it.
_GEOGRAPHIC = re.compile(r"(?:CRS:?8[34]|\b(?:4326|4979|4258|4269|4283|7844))$", re.I)
_REPROJECT = "export the layer in longitude and latitude (WGS 84, EPSG:4326)"


def read_geojson(text: str, file: str) -> Sheet:
    features = _features(parse_json(text, file), Place(file))
    origin, problems, records = Origin(file, features=True), Problems(), []
    for number, feature in enumerate(features, 1):
        try:
            records.append(_record(feature))
        except CellError as error:
            problems.add(origin.place(number), str(error))
    problems.check()
    _add_ids(records, [as_cell(feature.get("id")) for feature in features])
    header = list(dict.fromkeys(key for record in records for key in record))
    if len(header) * len(records) > limits.TABLE_CELLS:
        message = f"the table has more than the limit of {limits.TABLE_CELLS:,} cells"
        raise InputError.at(Place(file), message)
    rows = [header, *([record.get(key, "") for key in header] for record in records)]
    return Sheet(origin, rows, range(len(rows)))


def _features(document: Any, place: Place) -> list[Any]:
    top = _object(document)
    features = [top] if top.get("type") == "Feature" else top.get("features")
    if not isinstance(features, list):
        raise InputError.at(place, "a table in JSON must be a GeoJSON FeatureCollection of points")
    if top.get("crs"):
        properties = _object(_object(top["crs"]).get("properties"))
        name = as_cell(properties.get("name") or properties.get("code") or top["crs"])
        if not _GEOGRAPHIC.search(name):
            raise InputError.at(place, f"the coordinates are in {quote(name)}; {_REPROJECT}")
    return features


def _record(feature: Any) -> dict[str, str]:
    if _object(feature).get("type") != "Feature":
        raise CellError("this is not a GeoJSON Feature")
    properties = _object(feature.get("properties"))
    record = {as_cell(key): as_cell(value) for key, value in properties.items()}
    if feature.get("geometry") is None:
        return record
    others = {key: cell for key, cell in record.items() if key_of(key) not in DEGREES}
    return others | _point(_object(feature["geometry"]))


def _point(geometry: dict[str, Any]) -> dict[str, str]:
    kind, position = geometry.get("type"), geometry.get("coordinates")
    if kind == "MultiPoint" and isinstance(position, list) and len(position) == 1:
        kind, position = "Point", position[0]
    if kind != "Point":
        raise CellError(f"the geometry is {quote(as_cell(kind))}, and only points can be read")
    pair = position[:2] if isinstance(position, list) else []
    if len(pair) < 2 or not all(isinstance(value, Numeral) for value in pair):
        raise CellError("a point needs two numbers, longitude and then latitude")
    if abs(float(pair[0])) > 180 or abs(float(pair[1])) > 90:
        raise CellError(f"{quote(', '.join(pair))} is projected or swapped; {_REPROJECT}")
    return {"lon": pair[0], "lat": pair[1]}


def _add_ids(records: list[dict[str, str]], ids: list[str]) -> None:
    """Exporters number the features, so numeric ids must not outrank a `name` property."""
    taken = any(key_of(key) == "id" for record in records for key in record)
    header = "feature id" if taken or all(id.isdigit() for id in ids) else "id"
    for record, id in zip(records, ids, strict=True):
        if id:
            record.setdefault(header, id)


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
