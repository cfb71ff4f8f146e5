"""GeoPackages and shapefiles in any projection, read by GDAL and held to our own count."""

import json
import re
import warnings
from pathlib import Path
from typing import Any

from gridsim.errors import InputError, Place
from gridsim.readers.geometry import Kind
from gridsim.readers.layout import Numeral, TableOptions
from gridsim.readers.maps import geopackage
from gridsim.readers.maps.features import Feature, MapFile
from gridsim.readers.maps.geojson import features_from
from gridsim.readers.status import is_status_name, is_there
from gridsim.readers.text import read_bytes
from gridsim.readers.wording import counted, listing, quote

_DRAWING = {"tessellate", "extrude", "visibility", "altitudeMode", "drawOrder", "icon"}
_KINDS = {"point": ("Point", "Polygon"), "line": ("Line",), "area": ("Polygon",)}
_ROW_NUMBERS = ("", "fid", "ogc_fid", "objectid", "gid", "oid")  # keys that a GIS makes up
_STEP_M = 1000  # an edge this short is as straight in degrees as in its projection


def read_layer(path: Path, data: bytes, wanted: Kind, options: TableOptions) -> MapFile:
    """Return the features of the layer that `sheet` names, or of the only one that fits."""
    place, is_shapefile = Place(str(path)), path.suffix.lower() == ".shp"
    name = "a shapefile" if is_shapefile else "a GeoPackage"
    try:
        import pyogrio
        import pyproj
    except ImportError:
        message = f'reading {name} needs the `gis` extra: in the checkout, pip install ".[gis]"'
        raise InputError.at(place, f"{message}, or anywhere: pip install pyogrio pyproj") from None
    from shapely.errors import ShapelyError

    faults = pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ShapelyError
    try:
        with warnings.catch_warnings(action="ignore"):
            if is_shapefile:
                return _read_shapefile(path, data, wanted, options)
            return _read_geopackage(path, data, wanted, options)
    except pyproj.exceptions.ProjError:
        message = "its projection is unknown, or the coordinates lie outside it"
        raise InputError.at(place, f"{message}; set the right one in a GIS") from None
    except (*faults, UnicodeError, LookupError) as error:
        reason = re.sub(r"/vsimem/\S+", path.name, str(error))
        raise InputError.at(place, f"can't be read as {name}: {reason}") from None


def _read_geopackage(path: Path, data: bytes, wanted: Kind, options: TableOptions) -> MapFile:
    import pyogrio

    place = Place(str(path))
    with geopackage.opened(path, data) as package:
        source = geopackage.without_log(data)
        layers = dict(pyogrio.list_layers(source).tolist())
        layer = _chosen(layers, wanted, options.sheet, place)
        if layer is None:
            return MapFile(other_layers=list(layers))
        rows, shapes = package.count(layer), package.count_shapes(layer)
        features, shapes_read = _features(source, layer, options, place)
        _check_count(rows, len(features), "rows", place)
        _check_count(shapes, shapes_read, "shapes", place)
        _spell_out_statuses(features, package.code_lists(layer))
    read = MapFile(features, other_layers=[name for name in layers if name != layer])
    if read.other_layers and not options.sheet:
        read.notes.append(f"read the layer {quote(layer)}, and not {listing(read.other_layers)}")
    return read


def _read_shapefile(path: Path, data: bytes, wanted: Kind, options: TableOptions) -> MapFile:
    place = Place(str(path))
    if not data.startswith(b"\0\0\x27\x0a"):  # GDAL would open whatever else it turned out to be
        raise InputError.at(place, "this is not a shapefile, though its name says so")
    index, table = _companion(path, ".shx"), _companion(path, ".dbf")
    if len(data) < 2 * int.from_bytes(data[24:28], "big"):
        raise InputError.at(place, "the file is cut short")
    rows, start, width = (
        int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12))
    )
    shapes = (len(index) - 100) // 8
    if rows != shapes or len(table) < start + rows * width:
        message = f"it has {counted(shapes, 'shape')}, and its .dbf file has not as many rows"
        raise InputError.at(place, f"{message}; export the layer again")
    deleted = table[start : start + rows * width : width or 1].count(b"*")
    _chosen({path.stem: "Unknown"}, wanted, options.sheet, place)
    features, _ = _features(str(path.absolute()), path.stem, options, place)
    _check_count(rows - deleted, len(features), "rows", place)
    notes = [f"left out {counted(deleted, 'row')} marked as deleted"] if deleted else []
    return MapFile(features, notes)


def _companion(path: Path, ending: str) -> bytes:
    """Return the bytes of a file that must lie beside a shapefile, such as its table."""
    for other in (path.with_suffix(ending), path.with_suffix(ending.upper())):
        if other.is_file():
            return read_bytes(other)
    raise InputError.at(Place(str(path)), f"a shapefile needs its {ending} file beside it")


def _check_count(held: int, read: int, what: str, place: Place) -> None:
    if held != read:
        message = f"only {read:,} of its {held:,} {what} can be read; export the layer again"
        raise InputError.at(place, message)


def _chosen(
    layers: dict[str, str | None], wanted: Kind, name: str | None, place: Place
) -> str | None:
    """Return the layer to read, or None if points are wanted and all layers hold lines.

    Among several that fit, the user must choose: one may be last year's.
    """
    words = (*_KINDS[wanted], "Unknown", "Collection")
    fitting = [n for n, kind in layers.items() if any(word in (kind or "") for word in words)]
    if name in layers:
        return name
    if name is None and len(layers) == 1:
        return next(iter(layers))
    if name is None and len(fitting) == 1:
        return fitting[0]
    if name is None and not fitting and wanted == "point":
        return None
    raise InputError.at(place, f"set `sheet` to one of the layers {listing(list(layers), 20)}")


def _features(
    source: str | bytes, layer: str, options: TableOptions, place: Place
) -> tuple[list[Feature], int]:
    """Return a layer's features, and how many of them came with a geometry."""
    import pyogrio
    import shapely

    meta, keys, geometries, columns = pyogrio.raw.read(
        source,
        layer=layer,
        encoding=options.encoding,
        force_2d=True,
        datetime_as_string=True,
        return_fids=True,
    )
    if geometries is None:
        raise InputError.at(place, f"the layer {quote(layer)} has no geometry")
    values = {name: cells.tolist() for name, cells in zip(meta["fields"], columns, strict=True)}
    key = pyogrio.read_info(source, layer=layer)["fid_column"]
    if key.lower() not in _ROW_NUMBERS or key in options.columns.values():
        values = {key: keys.tolist()} | values
    listed = []
    for row, shape in enumerate(_in_degrees(geometries, meta["crs"], layer, place)):
        cells = {name: _cell(each[row]) for name, each in values.items() if name not in _DRAWING}
        drawn = shape is not None and not shape.is_empty
        listed.append(
            {
                "type": "Feature",
                "properties": {
                    name: cell for name, cell in cells.items() if cell not in (None, "")
                },
                "geometry": json.loads(shapely.to_geojson(shape)) if drawn else None,
            }
        )
    return features_from(listed, place.file, layer), sum(each is not None for each in geometries)


def _in_degrees(geometries: Any, projection: str | None, layer: str, place: Place) -> Any:
    """Return geometries in WKB as shapely's shapes, in longitude and latitude."""
    import numpy as np
    import shapely
    from pyproj import CRS, Transformer

    crs = CRS(projection) if projection else None
    if crs is None or not (crs.is_geographic or crs.is_projected) or "ndefined" in crs.name:
        way_out = "a shapefile needs its .prj file, and any layer can be given one in a GIS"
        raise InputError.at(place, f"the projection of {quote(layer)} is unknown; {way_out}")
    shapes = shapely.from_wkb(geometries)
    if crs.is_projected:
        areas = shapely.get_dimensions(shapes) == 2
        areas &= shapely.is_valid(shapes) & (shapely.length(shapes) < 1e8)
        step = _STEP_M / crs.axis_info[0].unit_conversion_factor
        shapes[areas] = shapely.segmentize(shapes[areas], step)
    transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

    def move(xy: Any) -> Any:
        lon, lat = transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist(), errcheck=True)
        return np.column_stack([lon, lat]).round(7)

    return shapely.transform(shapes, move)


def _spell_out_statuses(features: list[Feature], code_lists: dict[str, dict[str, str]]) -> None:
    """Put a status's word in place of its code: the code 1 may well stand for `planned`."""
    for column, words in code_lists.items():
        if is_status_name(column) and any(is_there(word) is not None for word in words.values()):
            for cells in (feature.cells for feature in features if column in feature.cells):
                cells[column] = words.get(cells[column], cells[column])


def _cell(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return value
    return Numeral(str(value).removesuffix(".0")) if value == value else None  # NaN is empty
