"""GPX, KML, KMZ and GeoJSON, as tracks and as stop lists."""

import json

import pytest

from itt_core.model.errors import InputError
from itt_core.readers import read_log
from tests.readers.files import archive, log, pings, stops, upload, utc

FIXES = [("2026-03-02T07:00:00Z", 48.2, 16.37), ("2026-03-02T07:01:00Z", 48.21, 16.38)]
READ = [("2026-03-02 08:00:00", 48.2, 16.37), ("2026-03-02 08:01:00", 48.21, 16.38)]
TIMES, LINE = [at for at, _, _ in FIXES], [[lon, lat] for _, lat, lon in FIXES]


def gpx(*tracks):
    point = '<trkpt lat="52.26" lon="10.52"><time>2026-03-02T{}</time></trkpt>'
    body = "".join(
        f"<trk><name>{name}</name><trkseg>{''.join(map(point.format, times))}</trkseg></trk>"
        for name, *times in tracks
    )
    return f'<?xml version="1.0"?><gpx>{body}</gpx>'


def kml(*placemarks):
    body = "".join(f"<Placemark>{each}</Placemark>" for each in placemarks)
    spaces = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
    return f"<kml {spaces}><Document><Folder>{body}</Folder></Document></kml>"


def point(lat, lon):
    return f"<Point><coordinates>\n {lon},{lat},0 </coordinates></Point>"


def feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(*features, **more):
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


TRACK = "<name>Van 4</name><gx:Track>{}{}</gx:Track>".format(
    "".join(f"<when>{at}</when>" for at in TIMES),
    "".join(f"<gx:coord>{lon} {lat} 170</gx:coord>" for lon, lat in LINE),
)
TIMED_POINTS = [feature("Point", [lon, lat], time=at) for at, lat, lon in FIXES]
TRACKS = {
    "KML track beside a landmark": kml(
        f"<TimeStamp><when>{TIMES[0]}</when></TimeStamp>{point(48.3, 16.3)}", TRACK
    ),
    "KML points": kml(
        *(f"<TimeStamp><when>{at}</when></TimeStamp>{point(*place)}" for at, *place in FIXES)
    ),
    "KMZ": archive({"doc.kml": kml(TRACK), "files/icon.png": b"\x89PNG"}),
    "KMZ in a zip": archive({"monday.kmz": archive({"doc.kml": kml(TRACK)})}),
    "line with times": collection(feature("LineString", LINE, coordTimes=TIMES)),
    "lines with times": collection(
        feature("MultiLineString", [LINE], coordinateProperties={"times": [TIMES]})
    ),
    "time as a fourth number": json.dumps(
        feature("LineString", [[*LINE[n], 0, 1_772_434_800 + 60 * n] for n in range(2)])
    ),
    "GeoJSON points": collection(*TIMED_POINTS),
    "a feature on each line": "\n".join(map(json.dumps, TIMED_POINTS)),
    "JSON records": json.dumps(
        {"data": [{"time": at, "gps": {"lat": lat, "lon": lon}} for at, lat, lon in FIXES]}
    ),
}


@pytest.mark.parametrize("content", TRACKS.values(), ids=TRACKS)
def test_every_spelling_of_a_track_gives_its_pings(content):
    assert [row[1:] for row in pings(log(content))] == READ


def test_a_track_names_the_vehicle_if_its_file_does_not():
    names = [
        read_log(upload(kml(TRACK), name)).pings["vehicle"][0] for name in ("track.kml", "7.kml")
    ]
    assert names == ["Van 4", "7"]


LISTS = {
    "KML": kml(
        f'<name>Mill</name><ExtendedData><Data name="demand"><value>12</value></Data>'
        f"</ExtendedData>{point(48.21, 16.38)}",
        "<name>Area</name><Polygon><coordinates>1,1 2,2</coordinates></Polygon>",
        '<name>Yard</name><ExtendedData><SchemaData><SimpleData name="depot">yes</SimpleData>'
        f"</SchemaData></ExtendedData>{point(48.2, 16.37)}",
    ),
    "GeoJSON": collection(
        feature("LineString", LINE),
        feature("Point", LINE[1], name="Mill", demand=12, latitude=48.21, depot=False),
        feature("Point", LINE[0], name="Yard", depot=True),
    ),
}


@pytest.mark.parametrize("content", LISTS.values(), ids=LISTS)
def test_points_are_stops_with_their_details(content):
    listed = stops(content)
    read = [(stop.id, stop.lat, stop.lon, stop.demand) for stop in listed.stops]
    assert read == [("Yard", 48.2, 16.37, 0), ("Mill", 48.21, 16.38, 12)]
    assert any("Lines and areas" in note for note in listed.report.notes)


def test_gpx_routes_give_each_stop_once_even_beside_a_track():
    def route(*names):
        points = (f'<rtept lat="48.{len(n)}" lon="16.3"><name>{n}</name></rtept>' for n in names)
        return f"<rte>{''.join(points)}</rte>"

    waypoint = '<wpt lat="48.4" lon="16.3"><name>Yard</name><type>Depot</type></wpt>'
    body = waypoint + route("Yard", "Inn", "Yard") + route("Yard", "Bakery", "Yard")
    content = gpx(("day", "08:00Z")).replace("<trk>", f"{body}<trk>")
    assert stops(content).stops.ids == ("Yard", "Inn", "Bakery")
    assert utc(log(content)) == ["08:00"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (collection(feature("LineString", LINE)), "only lines without times"),
        (kml("<LineString><coordinates>1,1 2,2</coordinates></LineString>"), "without times"),
        (collection(feature("LineString", LINE, times=TIMES[:1])), "1 times for 2 positions"),
        (collection(crs={"properties": {"name": "EPSG:25832"}}), "EPSG:25832, not in degrees"),
        (collection(*TIMED_POINTS)[:-20], "damaged, cut short"),
        ('<?xml version="1.0"?><osm/>', "neither GPX nor KML"),
    ],
)
def test_a_map_file_of_no_use_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        log(content)


def test_tracks_are_vehicles_only_if_they_overlap_in_time():
    in_turn = log(gpx(("out", "08:00Z", "08:10Z"), ("back", "09:00Z")))
    at_once = log(gpx(("van 1", "08:00Z", "08:10Z"), ("van 2", "08:05Z")))
    assert in_turn.pings["vehicle"].nunique() == 1
    assert at_once.pings["vehicle"].tolist() == ["van 1", "van 1", "van 2"]
    assert utc(in_turn) == ["08:00", "08:10", "09:00"]


def test_the_overlap_of_tracks_goes_by_their_times_and_not_their_text():
    at_once = log(gpx(("van 1", "08:00Z", "08:10Z"), ("van 2", "09:05+01:00")))
    in_turn = log(gpx(("out", "08:00Z", "08:10Z"), ("back", "08:05-01:00")))
    assert [read.pings["vehicle"].nunique() for read in (at_once, in_turn)] == [2, 1]


def test_gpx_points_without_a_fix_are_dropped():
    content = gpx(("day", "08:00Z", "08:10Z")).replace("</trkpt>", "<fix>none</fix></trkpt>", 1)
    assert (utc(read := log(content)), read.report.counts) == (["08:10"], {"no GPS fix": 1})


def test_a_gpx_file_that_breaks_off_keeps_its_points_and_says_so():
    read = log(gpx(("day", "08:00Z", "08:10Z", "08:20Z"))[:-40])
    assert utc(read) == ["08:00", "08:10"]
    assert "breaks off after point 2" in read.report.notes[0]


def test_gpx_waypoints_are_a_stop_list_in_the_declared_encoding():
    content = (
        '\n<?xml version="1.0" encoding="GBK"?><gpx xmlns="http://www.topografix.com/GPX/1/1">'
        '<wpt lat="39.9" lon="116.4"><name>北京</name></wpt></gpx>'
    )
    depot = stops(content.encode("gbk")).stops.depot
    assert (depot.id, depot.lat, depot.lon) == ("北京", 39.9, 116.4)
