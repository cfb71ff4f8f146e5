"""The keys that describe routes, ducts, hazard areas and the search for the worst place."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema

from gridsim.readers.geometry import Shape, from_geojson, from_wkt
from gridsim.readers.numbers import CellError
from gridsim.scenario.schema.fields import FORMAT_PREFIX, Id, Latitude, Longitude, Section, key


def route_from(value: Any) -> Shape | None:
    """Return the line in WKT, GeoJSON or a list of [lon, lat]. Raises ValueError if it is none."""
    listed = {"type": "LineString", "coordinates": value}
    try:
        if isinstance(value, str):
            shape = from_wkt(value)
        else:
            shape = from_geojson(value if isinstance(value, dict) else listed)
    except CellError as error:
        raise ValueError(str(error)) from None
    if shape and (shape.kind != "line" or min(map(len, shape.parts)) < 2):
        raise ValueError("expected a line of at least two positions, each [lon, lat]")
    return shape


Route = Annotated[
    Shape | None,
    PlainValidator(route_from),
    WithJsonSchema(
        {"format": FORMAT_PREFIX + "list of [lon, lat], or WKT", "type": ["array", "string"]}
    ),
]
Radius = Annotated[float, Field(ge=0.001, le=10_000)]
ROUTE = "Its course; else the great circle between its ends."


class Ducts(Section):
    """Links whose routes run this close for this long share a risk."""

    within_m: float = key("How close, in meters.", 100.0, ge=0, le=100_000)
    min_km: float = key("For how long at a stretch.", 1.0, ge=0.001, le=40_000)


class Circle(Section):
    lon: Longitude = key("The longitude of its center.")
    lat: Latitude = key("The latitude of its center.")
    radius_km: Radius = key("Its radius.")


class Area(Section):
    file: str | None = key(
        "A map layer, or a table with WKT. Under `shared_risks`, each feature is a risk.", None
    )
    sheet: Id | None = key("The layer or the sheet of that file.", None)
    encoding: str | None = key("Its text encoding, such as `cp1250`.", None)
    wkt: str | None = key("A polygon or a multipolygon, in place of `file`.", None)


class Regions(Section):
    """Finds the disc that cuts off the most groups. It changes no verdict."""

    radius_km: Annotated[
        list[Radius], BeforeValidator(lambda one: [one] if isinstance(one, str) else one)
    ] = key("The radii to try.", min_length=1, max_length=20)
