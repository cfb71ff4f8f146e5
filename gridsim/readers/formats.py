"""Tells formats apart, and names those that can't be read, each with the way out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gridsim.errors import InputError, Place

RAW, UCTE = "a PSS/E case", "a UCTE-DEF case"
CGMES, PANDAPOWER = "a CGMES model", "a pandapower network"
_TABLES = "export its buses and branches as CSV tables into one folder"
_CASE = f"convert it to PSS/E RAW, CGMES or MATPOWER, or {_TABLES}"
_LAYER = "export the layer as GeoJSON or CSV, in longitude and latitude"
_UTF16 = (b"\xff\xfe", b"\xfe\xff")
_SAVE = "save it as .xlsx or CSV"

# The name, the way out, the file's endings, and how its content starts.
_FOREIGN: tuple[tuple[str, str, str, bytes | None], ...] = (
    ("a PSS/E case in binary", "save it as RAW or RAWX", ".sav", None),
    ("another power flow program's case", _CASE, ".pwb .aux .epc .pfd .dgs .dss .xiidm", None),
    ("a binary MATLAB file", "write the case as an .m file with savecase", ".mat", rb"MATLAB \d"),
    ("a NetCDF or HDF5 file", "in PyPSA, use export_to_csv_folder", ".nc .h5", rb"\x89HDF"),
    ("part of a shapefile", "name the .shp file", ".shx .dbf .prj", rb"\0\0\x27\x0a"),
    ("KML under another name", "end its name in .kml", "", rb"\s*<.{0,300}\bkml\b"),
    ("OpenStreetMap data", _LAYER, ".osm .pbf", None),
    ("a database", "export the table as CSV", ".mdb .accdb", rb"SQLite format 3"),
    ("a Parquet or Arrow file", "export it as CSV", ".parquet .feather", rb"PAR1\x15|ARROW1\0"),
    ("a Python pickle", "export its tables as CSV", ".pkl .pickle .gpickle", rb"\x80[\2-\5]"),
    ("a PDF or text document", "copy its table into a workbook", ".docx .doc", rb"%PDF-"),
    ("a binary or Numbers workbook", _SAVE, ".xlsb .numbers", None),
    (
        "a web page",
        f"open it in a spreadsheet and {_SAVE}",
        "",
        rb"\s*<(?:!doctype html|html|table)",
    ),
    (
        "an XML spreadsheet",
        _SAVE,
        ".fods",
        rb"\s*<\?xml.{0,300}(?:Excel\.Sheet|office:spreadsheet)",
    ),
    ("an archive", "unpack it first", ".zip .gz .7z .tar .bz2 .xz", rb"\x1f\x8b"),
)
_GRIDS = (  # these are read, but only as a grid
    (RAW, ".raw", rb"(?:@![^\n]*\n)*\s*[01]\s*,\s*[\d.]+\s*,\s*[23]\d\s*(?:,[^\n]*)?/"),
    (RAW, ".rawx", rb'\s*\{.{0,1500}"network"\s*:\s*\{\s*"[^"]*"\s*:\s*\{\s*"(?:fields|data)"'),
    (PANDAPOWER, "", rb'\s*\{.{0,200}"pandapowerNet"'),
    (CGMES, ".rdf .cim", rb"\s*(?=<).{0,1000}<rdf:RDF"),
    (UCTE, ".uct .ucte", rb"\s*##C \d{4}\."),
)


def is_layer(path: Path) -> bool:
    return path.suffix.lower() in (".kml", ".kmz", ".gpkg", ".shp")


def companions(path: Path) -> list[Path]:
    """The other files of a shapefile that bear on what is read."""
    endings = (".dbf", ".prj", ".cpg") if path.suffix.lower() == ".shp" else ()
    spelled = (e.upper() if path.suffix.isupper() else e for e in endings)
    return [other for other in map(path.with_suffix, spelled) if other.is_file()]


def grid_format(path: Path, data: bytes) -> str | None:
    """The name of the power flow format that this file is in, if it is one that is read."""
    if re.search(rb'"_class"\s*:\s*"pandapowerNet"[^{]*\}\s*\Z', data[-300:]):  # keys in any order
        return PANDAPOWER
    return next((name for name, ends, start in _GRIDS if _fits(path, data, ends, start)), None)


def _fits(path: Path, data: bytes, endings: str, start: bytes | None) -> bool:
    head = data[:4000].replace(b"\0", b"") if data[:2] in _UTF16 else data[:2000]
    head = re.sub(rb"\A(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)", b"", head)
    by_content = start and re.match(start, head, re.S | re.I)
    return bool(by_content) or path.suffix.lower() in endings.split()


@contextmanager
def naming_foreign(path: Path, data: bytes) -> Iterator[None]:
    """If reading fails because the file is in another known format, raise an error that names
    that format and says what to do."""
    try:
        yield
    except InputError:
        if is_layer(path):
            raise
        if grid := grid_format(path, data):
            message = f"this is {grid}, which is read only as a grid; name it under `grid.file`"
            raise InputError.at(Place(str(path)), message) from None
        for name, way_out, endings, start in _FOREIGN:
            if _fits(path, data, endings, start):
                message = f"this is {name}, which gridsim can't read; {way_out}"
                raise InputError.at(Place(str(path)), message) from None
        raise
