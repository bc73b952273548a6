"""Small valid inputs of each format, for the mutations to start from."""

import gzip
import io
import json
import tarfile
import tempfile
import zipfile
from functools import cache
from pathlib import Path

import numpy as np

PLANE, SPHERE, GRAPH = {"radius": "1.5"}, {"radius": "2km"}, {}


def _npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def _feature(geometry, properties):
    return {"type": "Feature", "id": 7, "geometry": geometry, "properties": properties}


def _tar(name, data):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo(name)
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return buffer.getvalue()[:1536]


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


_TSPLIB = "DIMENSION: 3\nEDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 0 0\n2 1.3 0\n3 0 1\nEOF\n"
_GEOJSON = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "EPSG:4326"}},
    "features": [
        _feature({"type": "Point", "coordinates": [11, 48.5, 3]}, {"name": "a", "r": 2}),
        _feature({"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}, None),
        _feature(None, {"name": "b"}),
    ],
}
_MERCATOR = {
    "type": "FeatureCollection",
    "crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}},
    "features": [_feature({"type": "Point", "coordinates": [1e6, 6e6]}, {"lat": 47, "lon": 9})],
}
_OVERPASS = {
    "elements": [
        {"type": "node", "id": 1, "lat": 48, "lon": 11, "tags": {"name": "a"}},
        {"type": "way", "id": 2, "center": {"lat": 48, "lon": 12}, "nodes": [1]},
        {"type": "way", "id": 3},
    ],
    "remark": "late",
}
_NODE_LINK = {"nodes": [{"id": "a"}, {"id": [0, 1]}], "links": [{"source": "a", "target": [0, 1]}]}
_KML = (
    '<?xml version="1.0" encoding="latin-1"?><kml><Placemark><name>a</name><Data name="b">'
    "<value>1</value></Data><Point><coordinates>1.5,2,3</coordinates></Point></Placemark></kml>"
)
_GPX = '<gpx><wpt lat="1" lon="2"><name>a</name></wpt><trk><trkpt lat="3" lon="4"/></trk></gpx>'
_OSM = '<osm><node id="1" lat="1" lon="2"><tag k="a" v="b"/></node><way><center lat="3" lon="4"/>'
_GRAPHML = '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph>'
_GML = 'graph [\nnode [ id 0 label "a" ]\nnode [ id 1 w 1e-3 ]\nedge [ source 0 target 1 ]\n]\n'
_SOLOMON = "C1\nVEHICLE\n2 9\nCUST NO.  XCOORD.  YCOORD.  DUE DATE\n\n0 4 5 9\n1 2 3 9\n"
_ROUTING = "DEMAND_SECTION\n1 0\n2 3\n3 4\nDEPOT_SECTION\n1\n-1\nEOF"
_ESRI = {
    "spatialReference": {"wkid": 102100},
    "features": [{"attributes": {"OBJECTID": 1}, "geometry": {"x": 1e6, "y": 6e6}}],
    "exceededTransferLimit": True,
}
_ATTRIBUTED = (
    '<graphml><key id="h" for="node" attr.name="hub"><default>1</default></key><graph>'
    '<node id="a"><data key="load">1</data><data key="x">1</data><data key="y">2</data></node>'
    '<node id="b"><data key="x">0</data><data key="y">0</data></node>'
    '<edge source="a" target="b"><data key="cost">2</data></edge></graph></graphml>'
)
_PLAN = {"gateway_column": "hub", "demand_column": "load"}
_DEPOT = {"gateway_column": "depot", "demand_column": "demand"}

# (file name, content, keywords of read)
FILES = [
    ("a.csv", 'id,x,y,note\n1,0,0,"a, ""b"""\n2,1.5,0,"c\nd"\n3,0,1e0,\n', PLANE),
    ("a.csv", "Title\n\nx;y;r\nm;m;m\n1.234,5;0,1;1\n0,9;2.000;2\n", {"size_column": "r"}),
    ("a.txt", "# x y\n0 0\n1 0.10000000000000000001 # b\n0\t1\n", PLANE),
    ("a.txt", "1 0.5 0\n2 1 0.5\n3 0 1\n", PLANE),
    ("a.csv", "Name;Breite;Länge\nKöln;50°56'N;6,96\nBonn;50.7;7°6'E\n".encode("cp850"), SPHERE),
    ("a.csv", "lat\tlon\tr_km\r\n1\t2\t3\r\n4\t5\t6m\r\n".encode("utf-16"), {"size_column": "3"}),
    ("a.csv", "name,geom\na,POINT (2.5 48)\nb,SRID=4326;POINT Z(3 4 5)\n", SPHERE),
    ("a.csv", "sep=;\nname;point\na;48.5, 2.25\nb;(48.6,2.5)\n", SPHERE),
    ("a.csv.gz", gzip.compress(b"x,y\n0,0\n1,1\n", mtime=0), PLANE),
    ("a.tsp", _TSPLIB.format("EUC_2D"), PLANE),
    ("a.tsp", _TSPLIB.format("GEO"), SPHERE),
    ("a.gr", "c note\np tw 4 3\n1 2\n2 3\n3 1\n", GRAPH),
    ("a.col", "p edge 3 4\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", GRAPH),
    ("a.edges", "a b {}\nb c {'weight': 2}\nc a {}\n", GRAPH),
    ("a.txt", "0 1\n1 2\n2 0\n", GRAPH),
    ("a.csv", "source,target,weight\na,b,1\nb,c,2\n", GRAPH),
    ("a.csv", "Lines\nNo;Site A;Site B;Cost\n1;a;b;1,5\n2;b;c;2.000\nTotal;;;3\n", GRAPH),
    ("a.csv", '"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"\n', GRAPH),
    ("a.csv", "id,x,y,hub,load\na,0,0,yes,\n'b, c',1,1,,2.5\n", PLANE | _PLAN),
    ("a.vrp", _TSPLIB.format("EUC_2D").replace("EOF", _ROUTING), PLANE | _DEPOT),
    ("a.json", '{"links": [{"from": "a", "to": "b", "cost": 1}], "total": 2}', GRAPH),
    ("a.json", json.dumps(_ESRI), SPHERE),
    ("a.graphml", _ATTRIBUTED, _PLAN),
    ("a.json", '[{"id": "a", "at": {"x": 0, "y": "1"}}, {"id": 2, "at": {"x": 1, "y": 2}}]', PLANE),
    ("a.json", '{"data": {"rows": [["x", "y"], [0, 1], [2, 3]]}}', PLANE),
    ("a.json", '{"x": [0, 1], "y": [2, 3], "name": {"0": "a"}}', PLANE),
    ("a.json", '{"a": [0, 1], "b": [2, 3]}', PLANE),
    ("a.geojson", json.dumps(_GEOJSON), SPHERE),
    ("a.geojson", json.dumps(_MERCATOR), SPHERE),
    ("a.json", json.dumps(_OVERPASS), SPHERE),
    ("a.json", json.dumps(_NODE_LINK), GRAPH),
    ("a.kml", _KML, SPHERE),
    ("a.gpx", _GPX, SPHERE),
    ("a.osm", _OSM + "</way></osm>", SPHERE),
    ("a.gtfs", "stop_id,stop_lat,stop_lon,location_type\na,1,2,1\nb,,,3\n", SPHERE),
    ("a.csv", "id,lat,lon,n\na,1,2,3\nb,3,4,5\nTotal,,,8\n", {**SPHERE, "weight_column": "n"}),
    ("a.csv", "name,x,y\n東京,1,2\n十勝,3,4\n".encode("cp932"), PLANE),
    ("a.txt", _SOLOMON, PLANE),
    ("a.graphml", _GRAPHML + "</graphml>", GRAPH),
    ("a.gml", _GML, GRAPH),
    ("a.g6", ">>graph6<<DQc\n", GRAPH),
    ("a.s6", ":Fa@x^\n", GRAPH),
    ("a.graph", "% a\n3 2 11\n1 2 5 3 5\n1 1 5\n1 1 5\n", GRAPH),
    ("a.mtx", "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 .5\n3 2 1\n", GRAPH),
    ("a.mtx", "%%MatrixMarket matrix array integer symmetric\n2 2\n0\n1\n0\n", GRAPH),
    ("a.edges", "#a b\nb 2.0\n2 #a\n", GRAPH),
    ("a.edges", "(0, 0) (0, 1) {}\n(0, 1) ((1, 1), 2) {}\n", GRAPH),
    ("a.tar", _tar("out.a", b"% bip unweighted\n1 1\n1 2 3\n"), GRAPH),
    ("a.zip", zipped({"README": "", "a.csv": "1,2\n"}), PLANE),
    ("a.npy", _npy(np.array([[0.5, 1], [2, 3]])), PLANE),
    ("a.npy", _npy(np.array([(1, 2, "a")], [("x", "i4"), ("y", "f4"), ("id", "U2")])), PLANE),
]
FILES = [
    (name, data.encode() if isinstance(data, str) else data, keywords)
    for name, data, keywords in FILES
]

_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
SHEET = (
    b'<worksheet><sheetData><row r="1"><c r="A1" t="inlineStr"><is><t>x</t></is></c>'
    b'<c r="B1" t="inlineStr"><is><t>y</t></is></c></row>'
    b'<row r="2"><c r="A2"><v>0.5</v></c><c r="B2"><v>2</v></c>'
    b'<c r="C2" t="e"><v>#N/A</v></c><c r="D2"><f>A2</f><v/></c></row></sheetData></worksheet>'
)


def workbook(sheet):
    """A workbook round the XML of one sheet, so that mutations get past the zip's checksums."""
    members = {
        "_rels/.rels": f'<Relationships><Relationship Id="w" Type="{_RELATIONS}/officeDocument" '
        'Target="xl/workbook.xml"/></Relationships>',
        "xl/workbook.xml": f'<workbook xmlns:r="{_RELATIONS}"><sheets>'
        '<sheet name="a" sheetId="1" r:id="s"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": '<Relationships><Relationship Id="s" '
        f'Type="{_RELATIONS}/worksheet" Target="worksheets/sheet1.xml"/></Relationships>',
        "xl/worksheets/sheet1.xml": sheet,
    }
    return zipped(members)


ODS_SHEET = (
    b'<table:table table:name="a"><table:table-row table:number-rows-repeated="2">'
    b'<table:table-cell office:value-type="float" office:value="1.5" '
    b'table:number-columns-repeated="2"/><table:table-cell table:formula="of:=1"/>'
    b"</table:table-row></table:table>"
)


def ods(sheet):
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": sheet})


BLOCKED = [b'from,to,why\na,b,hill\n"c",d\n', b"# cut\n0 1\n2.0 3\n"]


@cache
def binary_files():
    """For each, its parts by name. The libraries that write them come with the extra dev."""
    import geopandas
    import xlwt

    sites = geopandas.GeoSeries.from_xy([11, 12], [48, 49], crs=4326).to_frame("geometry")
    with tempfile.TemporaryDirectory() as folder:
        for name in "a.shp", "b.gpkg":
            sites.assign(name=["a", "b"]).to_file(Path(folder, name))
        sheet = (book := xlwt.Workbook()).add_sheet("a")
        for at, cell in enumerate(["lat", "lon", 48, 11]):
            sheet.write(at // 2, at % 2, cell)
        book.save(Path(folder, "c.xls"))
        paths = sorted(Path(folder).iterdir())
        return [{path.name: path.read_bytes() for path in paths if path.stem == s} for s in "abc"]
