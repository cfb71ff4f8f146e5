"""Every record of a map is used, left out with a count, or an error; and it reads no other file."""

import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

import gridsim
from gridsim.readers.carriers import read_topology
from tests.support.scenarios import FAULTS

PLACES = {"A": "7,51", "B": "8,51", "C": "7.5,51.5"}
NODES = [{"id": "A", "lon": 7, "lat": 51}, {"id": "B", "lon": 8, "lat": 51}]
REST = {"defaults": {"gateway_cost": 1}, "sites": [{"id": "s"}], "control_centers": [{"id": "hq"}]}


def point(name, place):
    shape = f"<Point><coordinates>{place}</coordinates></Point>"
    return f"<Placemark><name>{name}</name>{shape}</Placemark>"


def line(places="7,51 8,51", more="", start="<Placemark>"):
    return f"{start}{more}<LineString><coordinates>{places}</coordinates></LineString></Placemark>"


def folder(name, content, tag="Folder"):
    return f"<{tag}><name>{name}</name>{content}</{tag}>"


def kml(content):
    return f"<kml><Document>{content}</Document></kml>"


POINTS = "".join(point(*each) for each in PLACES.items())
NUMBERED = '<ExtendedData><Data name="Cable ID"><value>%d</value></Data></ExtendedData>'
OTHER = "7.5,51.5 7,51"


@pytest.fixture
def carrier(load, write):
    def carrier(content, **settings):
        write(kml(content), "map.kml")
        return load(REST | {"carrier": {"file": "map.kml", **settings}})

    return carrier


def said(scenario):
    return "\n".join([*scenario.provenance.notes, *scenario.provenance.warnings])


@pytest.mark.parametrize(
    ("file", "survives", "words"),
    [
        ("kml-planned-parent-folder/s.yaml", False, "left out 1 link: 1 in 'Planned'"),
        ("kml-status-in-description/s.yaml", False, "1 with STATUS (description) 'Planned'"),
        ("kml-same-route-twice/s.yaml", False, "2 lines with the route of another"),
        ("kml-network-link/s.yaml", False, "'west.kml' at line 12 is not followed"),
        ("kml-network-link/kmz.yaml", True, "skipped 3 lines"),
        ("kml-repeated-point-names/s.yaml", True, "'MH@50.96000N_7.20000E'"),
        ("ofds-csv-headers/s.yaml", False, "left out 1 link: 1 with status 'planned'"),
        ("self-touching-polygon-refused/s.yaml", False, "flood: mended an outline"),
    ],
)
def test_the_right_verdict(file, survives, words):
    scenario = gridsim.load(FAULTS / file)
    assert gridsim.verify(scenario).survives == survives
    assert words in said(scenario)


def test_a_mended_outline_covers_the_same_ground():
    scenario = gridsim.load(FAULTS / "self-touching-polygon-refused/s.yaml")
    polygons = scenario.network.hazards["flood"].polygons
    assert sum(shapely.Polygon(outer, holes).area for outer, *holes in polygons) == 4 - 0.25


def test_a_primary_key_is_a_column():
    assert list(gridsim.load(FAULTS / "gpkg-id-column-lost/s.yaml").network.sites) == ["101", "102"]


@pytest.mark.parametrize(
    ("name", "overrides", "message"),
    [
        ("gpkg-wal-edits-unseen", {}, "close the file in QGIS"),
        ("kml-reads-other-local-file", {}, r"sites\.kml:2: can't be read as KML"),
        ("kml-reads-other-local-file", {"sites": {"file": "sites.gpkg", "sheet": "v"}}, "virtual"),
    ],
)
def test_what_is_refused(tmp_path, name, overrides, message):
    shutil.copytree(FAULTS / name, tmp_path / name)
    with pytest.raises(gridsim.InputError, match=message):
        gridsim.load(tmp_path / name / "s.yaml", overrides=overrides)


@pytest.mark.parametrize("ending", ["kml", "kmz", "gpkg", "shp"])
def test_another_format_behind_a_maps_name_is_refused(load, write, ending):
    write('id,WKT\nx,"POINT (9 51)"\n', "other.csv")
    layer = '<OGRVRTLayer name="other"><SrcDataSource>other.csv</SrcDataSource></OGRVRTLayer>'
    write(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", f"sites.{ending}")
    with pytest.raises(gridsim.InputError, match="this is not"):
        load(REST | {"carrier": {"nodes": NODES}, "sites": {"file": f"sites.{ending}"}})


def described(html):
    return line(OTHER, f"<description><![CDATA[{html}]]></description>")


def table(*rows):
    return "<table>" + "".join("<tr><td>" + "</td><td>".join(r) + "</td></tr>" for r in rows)


def parts(*courses):
    drawn = "".join(f"<LineString><coordinates>{c}</coordinates></LineString>" for c in courses)
    return f"<Placemark><MultiGeometry>{drawn}</MultiGeometry></Placemark>"


def extended(fields):
    return line(OTHER, f"<ExtendedData>{fields}</ExtendedData>")


@pytest.mark.parametrize(
    "planned",
    [
        folder("Planned", folder("West", folder("2027", line(OTHER)))),
        folder("Proposed routes", line(OTHER), "Document"),
        folder("West_UnderConstruction", line(OTHER)),
        folder("West", "<description>Status: planned</description>" + line(OTHER)),
        described("Planned"),
        described("Owner: us, Status: Planned. Source: GPS"),
        described("<b>Owner</b>: us<br><b>In service</b> = no"),
        described("<h3>Status</h3><p>Retired</p>"),
        described("<dl><dt>Status</dt>\n<dd>Planned</dd></dl>"),
        described(table(["Owner", "Status"], ["us", "Planned"])),
        described(table(["Status", "Owner"], ["Planned", "us"])),
        described(table(["Id", "Owner", "Status"], ["1", "us", "Planned"])),
        described(table(["Owner", "us", "Status", "Planned"], ["Fibers", "48", "Year", "2027"])),
        described(table(["C-A"], [table(["FID", "0"], ["STATUS", "Planned"]) + "</table>"])),
        described(table(["No", "Field", "Value"], ["1", "Status", "Planned"])),
        described(table(["Status", ":", "Planned"])),
        line(
            OTHER,
            "<description><table><tr><th>Status</th><td>Future</td></tr></table></description>",
        ),
        extended('<Data name="status"><value>planned</value></Data>'),
        extended('<Data name="f1"><displayName>Status</displayName><value>planned</value></Data>'),
        extended('<SchemaData><SimpleData name="STATUS">planned</SimpleData></SchemaData>'),
        extended("<x:status>planned</x:status>"),
        line(OTHER) + folder("Planned", line(OTHER)),
        line("7.5,51.5 7.2,51.3 7,51")
        + folder("Planned", parts("7.5,51.5 7.2,51.3", "7.2,51.3 7,51")),
        folder("Backbone under-construction", line(OTHER)),
        folder("West", "<Snippet>Planned</Snippet>" + line(OTHER)),
        described("<b>Status</b> Removed"),
        described(table(["Life Cycle Stage", "Removed"])),
    ],
    ids=lambda _: "",
)
def test_a_status_counts_wherever_kml_keeps_it(carrier, planned):
    scenario = carrier(POINTS + line() + planned)
    assert list(scenario.network.links) == ["A-B"]
    assert "carrier: left out" in said(scenario)


STYLE_MAP = '<StyleMap id="m"><Pair><styleUrl>#planned0</styleUrl></Pair></StyleMap>'
STAMPED = "<TimeStamp><when>%d</when></TimeStamp>"


@pytest.mark.parametrize(
    ("doubtful", "words"),
    [
        (folder("Backbone (removed)", line(OTHER)), "'Backbone (removed)' counts"),
        (folder("West", "<description>Proposed in May</description>" + line(OTHER)), "Proposed in"),
        (line(OTHER, "<styleUrl>#outOfService</styleUrl>"), "#outOfService"),
        (line(OTHER, '<Style id="abandonedFiber"/>'), "abandonedFiber"),
        (STYLE_MAP + line(OTHER, "<styleUrl>#m</styleUrl>"), "#planned0"),
        (described(table(["In Service Date", "2031-06-01"])), "In Service Date"),
        (extended('<Data name="disused:power"><value>line</value></Data>'), "disused:power"),
        (folder("a", STAMPED % 2015 + line(OTHER)) + folder("b", STAMPED % 2025), "snapshots"),
    ],
    ids=lambda _: "",
)
def test_a_hint_of_a_status_draws_a_warning(carrier, doubtful, words):
    scenario = carrier(POINTS + line() + doubtful)
    assert len(scenario.network.links) == 2
    assert words in " ".join(scenario.provenance.warnings)


def test_a_file_called_planned_draws_a_warning(load, write):
    write(kml(POINTS + line()), "planned.kml")
    assert "what is in 'planned' counts" in said(load(REST | {"carrier": {"file": "planned.kml"}}))


def test_the_seam_between_a_lines_parts_joins_no_line_that_crosses_there(carrier):
    across = line("7.5,50.5 7.5,51.5") + parts("7,51 7.5004,51", "7.5004,51 8,51")
    links = carrier(POINTS + across, join_within_m=50).network.links
    assert len(links) == 2 and "A-B" in links


ENDS = '<Data name="from"><value>%s</value></Data><Data name="to"><value>%s</value></Data>'
A_B, B_C = (f"<ExtendedData>{ENDS % tuple(ends)}</ExtendedData>" for ends in ("AB", "BC"))


@pytest.mark.parametrize(
    "dc",
    [
        folder("HVDC", folder("North", line("8,51 7.5,51.5", B_C))),
        folder("DC Lines", line("8,51 7.5,51.5", B_C)),
        line(
            "8,51 7.5,51.5",
            B_C + f"<description>{table(['TYPE', 'DC; OVERHEAD'])}</table></description>",
        ),
    ],
    ids=range(3),
)
def test_a_dc_line_on_a_map_is_no_branch(load, write, dc):
    write(kml(POINTS + line(more=A_B) + dc), "grid.kml")
    grid = {"buses": {"file": "grid.kml"}, "branches": {"file": "grid.kml"}}
    scenario = load(REST | {"carrier": {"nodes": NODES}, "grid": grid})
    assert list(scenario.network.grid.branches) == [("A", "B")]


def test_a_frequency_of_0_among_a_features_tags_is_dc(load, write):
    rows = [
        {"from": "A", "to": to, "tags": {"frequency": hz}} for to, hz in (("B", "50"), ("C", "0"))
    ]
    features = [{"type": "Feature", "properties": row, "geometry": None} for row in rows]
    write(json.dumps({"type": "FeatureCollection", "features": features}), "lines.geojson")
    grid = {"buses": [{"id": bus} for bus in "ABC"], "branches": {"file": "lines.geojson"}}
    scenario = load(REST | {"carrier": {"nodes": NODES}, "grid": grid})
    assert list(scenario.network.grid.branches) == [("A", "B")]


def test_a_folders_name_that_is_unclear_draws_a_warning_and_can_be_settled(carrier):
    content = POINTS + line() + folder("Existing and planned", folder("West", line(OTHER)))
    scenario = carrier(content)
    assert len(scenario.network.links) == 2
    assert "'Existing and planned' counts" in "".join(scenario.provenance.warnings)
    assert len(carrier(content, status_words={"Existing and planned": "out"}).network.links) == 1
    future = POINTS + line() + folder("Planned routes", line(OTHER))
    assert len(carrier(future, status_words={"planned": "in"}).network.links) == 2


@pytest.mark.parametrize(
    ("lines", "links"),
    [
        (line() + line("8,51,9 7.000001,51,9", "<name>back</name>"), ["A-B"]),
        (folder("Planned", line()) + folder("Existing", line()), ["A-B#2"]),
        (line(start='<Placemark id="x">') + line(start='<Placemark id="y">'), ["x", "y"]),
        (line(more=NUMBERED % 1) + line(more=NUMBERED % 2), ["A-B", "A-B#2"]),
        (line() + line("8,51 7.5,51.0011 7,51"), ["A-B", "B-A"]),
    ],
)
def test_a_route_shown_twice(carrier, lines, links):
    scenario = carrier(POINTS + lines)
    assert list(scenario.network.links) == links
    assert "left out 1 link" in said(scenario) or "the same route" in said(scenario)


def test_a_track_is_a_line_and_what_is_no_record_is_counted(carrier):
    track = "<gx:Track><gx:coord>7 51 0</gx:coord><gx:coord>8 51 0</gx:coord></gx:Track>"
    scenario = carrier(f"{POINTS}<GroundOverlay/><Placemark>{track}</Placemark>")
    assert list(scenario.network.links) == ["A-B"]
    assert "skipped 1 overlay" in said(scenario)
    with pytest.raises(gridsim.InputError, match=r"map\.kml:2: a position needs two numbers"):
        carrier(POINTS + "\n" + line("7,51 x,y"))


def test_a_kmz_reads_what_it_links_to_inside_itself_alone(load, write, tmp_path):
    def link(name, target):
        return folder(name, f"<Link><href>{target}</href></Link>", "NetworkLink")

    write(kml(line(OTHER)), "outside.kml")
    links = link("Planned", "in/p.kml") + link("Now", "in/n.kmz") + link("x", "../outside.kml")
    with zipfile.ZipFile(tmp_path / "inner.kmz", "w") as archive:
        archive.writestr("doc.kml", kml(line() + link("Back", "../../doc.kml")))
    with zipfile.ZipFile(tmp_path / "map.kmz", "w") as archive:
        archive.writestr("in/p.kml", kml(line(OTHER)))
        archive.write(tmp_path / "inner.kmz", "in/n.kmz")
        archive.writestr("old.kml", kml(line(OTHER)))
        archive.writestr("doc.kml", kml(POINTS + links))
    scenario = load(REST | {"carrier": {"file": "map.kmz"}})
    assert list(scenario.network.links) == ["A-B"]
    for words in ("'../outside.kml' at line 1 is not followed", "links to them: 'old.kml'"):
        assert words in said(scenario)


def layer(path, name="links", statuses=("active", "active")):
    routes = [[(7, 51), (7.5, 51 + number / 10), (8, 51)] for number in range(len(statuses))]
    shapes = shapely.to_wkb(shapely.linestrings(routes))
    how = {"layer": name, "geometry_type": "LineString", "crs": "EPSG:4326"}
    pyogrio.raw.write(path, shapes, [np.array(statuses, object)], ["status"], **how)
    return REST | {"carrier": {"nodes": NODES, "links": {"file": path.name}}}


def edit(path, script):
    with closing(sqlite3.connect(path)) as database:
        triggers = database.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        drops = "".join(f'DROP TRIGGER "{name}";' for (name,) in triggers.fetchall())
        database.executescript(drops + script)


def test_a_layers_name_is_a_status_unless_it_was_asked_for(load, tmp_path):
    document = layer(tmp_path / "k.gpkg", "planned_routes")
    assert load(document).network.links == {}
    document["carrier"]["links"]["sheet"] = "planned_routes"
    assert len(load(document).network.links) == 2
    assert "'planned_routes' counts" in said(load(document))


def test_a_geopackage_that_is_half_written_or_damaged(load, write, tmp_path):
    document = layer(tmp_path / "k.gpkg")
    write(b"\xd9\xd5\x05\xf9\x20\xa1\x63\xd7", "k.gpkg-journal")
    with pytest.raises(gridsim.InputError, match=r"'k\.gpkg-journal' holds edits"):
        load(document)
    write(b"", "k.gpkg-journal")
    edit(tmp_path / "k.gpkg", "PRAGMA journal_mode = WAL")
    assert len(load(document).network.links) == 2
    edit(tmp_path / "k.gpkg", "UPDATE links SET geom = x'00' WHERE fid = 2")
    with pytest.raises(gridsim.InputError, match="only 1 of its 2 shapes can be read"):
        load(document)


def test_a_geopackages_code_for_a_status_is_read_as_its_word(load, tmp_path):
    document = layer(tmp_path / "k.gpkg", statuses=("0", "1"))
    edit(
        tmp_path / "k.gpkg",
        """CREATE TABLE gpkg_data_columns (table_name, column_name, constraint_name);
        CREATE TABLE gpkg_data_column_constraints
            (constraint_name, constraint_type, value, description);
        INSERT INTO gpkg_data_columns VALUES ('links', 'status', 'c');
        INSERT INTO gpkg_data_column_constraints
            VALUES ('c', 'enum', '0', 'Existing'), ('c', 'enum', '1', 'Planned');""",
    )
    assert list(load(document).network.links) == ["A-B"]


def test_a_view_is_read_only_if_it_is_plain_sql(load, tmp_path):
    document = layer(tmp_path / "k.gpkg")
    for name, rows in (("plain", "fid = 1"), ("asking", "ogr_version() IS NOT NULL")):
        edit(
            tmp_path / "k.gpkg",
            f"""CREATE VIEW {name} AS SELECT * FROM links WHERE {rows};
            INSERT INTO gpkg_contents (table_name, data_type) VALUES ('{name}', 'features');
            INSERT INTO gpkg_geometry_columns
                VALUES ('{name}', 'geom', 'LINESTRING', 4326, 0, 0)""",
        )
    document["carrier"]["links"]["sheet"] = "plain"
    assert len(load(document).network.links) == 1
    document["carrier"]["links"]["sheet"] = "asking"
    with pytest.raises(gridsim.InputError, match="no such function"):
        load(document)


def test_a_shapefile_is_held_to_its_own_counts(load, tmp_path):
    document = layer(tmp_path / "k.shp")
    rows = bytearray((tmp_path / "k.dbf").read_bytes())
    rows[int.from_bytes(rows[8:10], "little")] = ord("*")
    (tmp_path / "k.dbf").write_bytes(rows)
    assert len(load(document).network.links) == 1
    assert "left out 1 row marked as deleted" in said(load(document))
    rows[4] = 1
    (tmp_path / "k.dbf").write_bytes(rows)
    with pytest.raises(gridsim.InputError, match="it has 2 shapes"):
        load(document)


@pytest.mark.parametrize(
    "properties",
    [
        {"tags": {"status": "planned"}},
        {"PopupInfo": "Status: planned"},
        {"FolderPath": "Planned/W"},
    ],
)
def test_a_status_counts_wherever_geojson_keeps_it(load, write, properties):
    shape = {"type": "LineString", "coordinates": [[7, 51], [8, 51]]}
    feature = {"type": "Feature", "geometry": shape, "properties": properties}
    write(json.dumps({"type": "FeatureCollection", "features": [feature]}), "k.geojson")
    document = REST | {"carrier": {"nodes": NODES, "links": {"file": "k.geojson"}}}
    assert load(document).network.links == {}


def test_open_fibre_tables_of_several_networks_and_a_further_page(load, write):
    write("id,nodes/0/id,nodes/0/location/coordinates\nx,A,7;51\nx,B,8;51\ny,A,9;51\n", "n.csv")
    write("ID,SPANS/0/ID,spans/0/start,spans/0/end\nx ,1,A,B\ny,1,A,A\n", "s.csv")
    tables = {"nodes": {"file": "n.csv"}, "links": {"file": "s.csv"}}
    network = load(REST | {"carrier": tables}).network
    assert network.nodes["y/A"].point == (9, 51)
    assert list(network.links) == ["x/1"]
    network = {"nodes": NODES, "spans": [{"start": "A", "end": "B"}]}
    write(json.dumps({"networks": [network], "links": {"next": "page2.json"}}), "o.json")
    assert "'page2.json' is not followed" in said(load(REST | {"carrier": {"file": "o.json"}}))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.gml", "graph [ node [ id 1 ] node [ id 2\nedge [ source 1 target 2 ] ] ]"),
        ("g.graphml", '<graphml><graph><node id="1"/></graph>\n<node id="2"/></graphml>'),
        ("g.graphml", '<graphml><graph><node id="1"/>\n<locator href="x"/></graph></graphml>'),
    ],
)
def test_a_graphs_record_out_of_place_is_an_error(write, name, text):
    with pytest.raises(gridsim.InputError, match=f"{name}:2: this"):
        read_topology(write(text, name))


def test_a_drawing_needs_the_setting_and_the_refusal_names_it(carrier):
    lines = line() + line("7.5,51.5 7.5,51.0014")
    for content in (lines, POINTS + lines, POINTS + line("7,51 8,51 7.5,51.5 7,51")):
        with pytest.raises(gridsim.InputError, match=r"`carrier\.join_within_m`"):
            carrier(content)


def test_a_drawing_becomes_a_carrier_and_check_says_how(carrier):
    spur, apart = line("7.5,51.5 7.5,51.0014"), line("7.2,50.5 7.2,51.3")
    scenario = carrier(
        POINTS
        + "<Placemark><name>Legend</name></Placemark>"
        + point("MH", "9,52")
        + line()
        + spur
        + apart,
        join_within_m=50,
    )
    tee, south, north = (
        f"joint@{p}" for p in ("51.00140N_7.50000E", "50.50000N_7.20000E", "51.30000N_7.20000E")
    )
    links = {f"A-{tee}", f"B-{tee}", f"C-{tee}", f"{south}-{north}"}
    assert scenario.network.links.keys() == links
    for words in ("joined 3 lines within 50 m into 4 links, in 2 separate parts", "2 loose ends"):
        assert words in said(scenario)
    assert "1 point on no line" in said(scenario)
    checked = gridsim.check(scenario)
    assert (checked["carrier_parts"], checked["nodes_without_link"]) == (2, 1)
    redrawn = line("7.2,51.3 7.2,50.5") + spur + line("8,51 7,51") + POINTS
    assert carrier(redrawn, join_within_m=50).network.links.keys() == links


def test_a_drawing_makes_no_node_in_place_of_one_that_is_left_out(carrier):
    content = point("A", "7,51") + folder("Retired", point("B", "8,51")) + line()
    scenario = carrier(content, join_within_m=50)
    assert (list(scenario.network.nodes), scenario.network.links) == (["A"], {})


def test_a_map_that_is_all_planned_is_refused_with_the_reason(carrier):
    with pytest.raises(gridsim.InputError, match=r"left out 3 nodes: 3 in 'Planned'.*status_words"):
        carrier("<name>Planned</name>" + POINTS + line())


def test_a_drawing_in_any_format(load, write, tmp_path):
    layer(tmp_path / "k.gpkg", statuses=("active", "active", "planned"))
    layer(tmp_path / "k.shp", statuses=("active", "active", "planned"))
    routes = [[[7, 51], [8, 51]], [[8, 51], [7.5, 51.1], [7, 51]]]
    feature = {"type": "Feature", "geometry": {"type": "MultiLineString", "coordinates": routes}}
    write(json.dumps({"type": "FeatureCollection", "features": [feature]}), "k.geojson")
    for name in ("k.gpkg", "k.shp", "k.geojson"):
        network = load(REST | {"carrier": {"file": name, "join_within_m": 50}}).network
        assert (len(network.nodes), len(network.links)) == (2, 2)


def test_the_pieces_of_a_line_share_its_id_and_its_stated_length(load, write):
    write('id,length_km,wkt\nk,100,"LINESTRING (0 0, 0.8 0)"\n', "k.csv")
    nodes = [{"id": "M", "lon": 0.2, "lat": 0}]
    links = [{"file": "k.csv"}, {"id": "more", "from": "M", "to": "joint@0.00000N_0.80000E"}]
    network = load(REST | {"carrier": {"nodes": nodes, "links": links, "join_within_m": 0}}).network
    assert list(network.links) == ["k/1", "k/2", "more"]
    assert [network.links[k].length_km for k in ("k/1", "k/2")] == pytest.approx([25, 75], abs=0.01)
