"""Streets land where their file says, whatever wrote it."""

import json

import numpy as np
import pytest
import shapely
from rasterio import CRS, warp

from core.errors import CityError
from core.io import reader
from core.io.geography import Origin
from core.io.requests import ReadRequest, StreetFile
from core.model.road_classes import RoadClass

HERE, STREET = Origin(11, 48), np.array([(0.0, 100), (200, 100)])
BOUNDS = np.array([(-450.0, -450), (450, 450)])


@pytest.fixture
def read(tmp_path):
    def streets(document, origin=HERE):
        path = tmp_path / "streets"
        path.write_text(document if isinstance(document, str) else json.dumps(document))
        return reader.answer(
            ReadRequest(streets=StreetFile(str(path), BOUNDS, origin, False))
        ).streets

    return streets


def degrees(points, origin=HERE):
    return origin.to_degrees(np.array(points, float)).tolist()


def feature(line=None, **properties):
    geometry = {"type": "LineString", "coordinates": line or degrees(STREET)}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def classes(streets):
    return tuple(kind.road_class for kind in streets.kinds)


def test_long_ways_are_cut_at_the_edge_and_keep_their_heading(read):
    ways = [(-500, -200), (500, -200)], [(0, 0), (3000, 1000)], [(600, 0), (0, 700), (-100, 0)]
    far_side = feature([(-169.1, 48), (-168.9, 48)], highway="primary")
    features = [*(feature(degrees(way), highway="primary") for way in ways), far_side]
    lines = read({"crs": "EPSG:4326", "features": features}).lines
    assert len(lines) == 4
    assert lines[0] == pytest.approx(np.array([(-450, -200), (450, -200)]), abs=0.02)
    assert lines[1] == pytest.approx(np.array([(0, 0), (450, 150)]), abs=0.02)


@pytest.mark.parametrize(
    ("code", "declared"),
    [
        (3857, {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}),
        (3857, {"type": "name", "properties": {"name": "EPSG:900913"}}),
        (25832, {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG:6.6:25832"}}),
        (31468, {"type": "EPSG", "properties": {"code": 31468}}),
        (3035, "http://www.opengis.net/def/crs/EPSG/0/3035"),
        (32632, {"type": "name", "properties": {"name": CRS.from_epsg(32632).to_wkt()}}),
        (4326, {"type": "name", "properties": {"name": "urn:ogc:def:crs:OGC:1.3:CRS84"}}),
        (4326, {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::4326"}}),
        (4326, None),
    ],
)
def test_a_declared_coordinate_system_is_honoured(read, code, declared):
    line = np.transpose(warp.transform("EPSG:4326", f"EPSG:{code}", *np.transpose(degrees(STREET))))
    streets = read({"crs": declared, "features": [feature(line.tolist())]})
    assert streets.lines[0] == pytest.approx(STREET, abs=0.02) and not streets.notes


def test_coordinates_that_cannot_be_placed_say_so(read):
    for name in ("EPSG:99999", "Gauss-Krueger", "../a.prj"):
        with pytest.raises(CityError, match="coordinate system that is not known"):
            read({"crs": {"properties": {"name": name}}, "features": [feature()]})
    metres = [(650_000, 5_300_000), (650_200, 5_300_000)]
    with pytest.raises(CityError, match="do not fit the coordinate system"):
        read({"crs": "EPSG:4326", "features": [feature(metres)]})
    with pytest.raises(CityError, match="latitude before longitude"):
        read(feature([(35.6, 139.7), (35.601, 139.7)]))
    streets = read(feature(metres))
    assert streets.lines[0].tolist() == [[-100, 0], [100, 0]] and "for metres" in streets.notes[0]


@pytest.mark.parametrize("placed", [True, False])
def test_streets_across_180_degrees(read, placed):
    origin, line = Origin(180, -16.8), np.array([(-200.0, 0), (200, 0)])
    streets = read(feature(degrees(line, origin)), origin if placed else None)
    assert streets.lines[0] == pytest.approx(line, abs=0.02)
    assert abs(streets.origin.longitude) == pytest.approx(180)


def test_the_other_forms_of_json(read):
    tags, nodes = {"highway": "residential"}, [{"lon": x, "lat": y} for x, y in degrees(STREET)]
    way = {"type": "way", "id": 1, "tags": tags}
    listed = [{"type": "node", "id": n, **node} for n, node in enumerate(nodes)]
    for document in (
        {"elements": [way | {"geometry": [None, *nodes]}]},
        {"elements": [way | {"nodes": [0, 1, 2]}, *listed]},
        {
            "spatialReference": {"wkid": 4326},
            "features": [{"attributes": tags, "geometry": {"paths": [degrees(STREET)]}}],
        },
        "\n".join(f"\x1e{json.dumps(feature(highway=kind))}" for kind in ("path", "residential")),
    ):
        (line,) = read(document).lines
        assert line == pytest.approx(STREET, abs=0.02)
    with pytest.raises(CityError, match="Overpass stopped"):
        read({"elements": [way | {"geometry": nodes}], "remark": "runtime error: Query timed out"})


def test_classes_in_any_letter_case_and_unknown_ones(read):
    found = [{"HIGHWAY": "Primary"}, {"Highway": "Local"}, {"highway": "footway"}, {"name": "Isar"}]
    streets = read({"features": [feature(**each) for each in found]})
    assert classes(streets) == (RoadClass.ARTERIAL, RoadClass.STREET)
    found = [{"CLASS": "Local"}, {"Class": "Collector"}, {"class": "ARTERIAL"}, {"FCLASS": "path"}]
    streets = read({"features": [feature(**each) for each in (*found, {"Waterway": "river"})]})
    assert classes(streets) == (RoadClass.STREET, RoadClass.STREET, RoadClass.ARTERIAL)
    assert streets.notes == ("Lines of an unknown class became streets: 2 (Local, Collector).",)


def ways(*lines):
    return {"features": [feature(degrees(points), **tags) for points, tags in lines]}


@pytest.mark.parametrize(
    ("name", "apart", "width", "section"),
    [("motorway", 16, 27, "motorway"), ("primary", 14, 21, "dual carriageway")],
)
def test_two_opposed_lines_are_one_road_that_a_street_still_crosses(
    read, name, apart, width, section
):
    y, tags = apart / 2, {"highway": name, "oneway": "yes"}
    streets = read(
        ways(
            ([(300, y), (0, y)], tags),
            ([(0, y), (-320, y)], tags),
            ([(300, -y), (0, -y), (-300, -y)], tags | {"oneway": "-1"}),
            ([(0, -200), (0, -y), (0, y), (0, 200)], {"highway": "residential"}),
        )
    )
    (street, road), (_, kind) = streets.lines, streets.kinds
    assert (kind.width, kind.section, kind.one_way) == (width, section, False)
    assert np.abs(road[:, 1]).max() < 0.5 and np.ptp(road[:, 0]) > 590
    assert street == pytest.approx(np.array([(0, -200), (0, 0), (0, 200)]), abs=0.5)


def test_one_way_streets_a_block_apart_stay_two(read):
    tags = {"highway": "primary", "oneway": "yes"}
    streets = read(ways(([(0, 0), (300, 0)], tags), ([(300, 70), (0, 70)], tags)))
    assert [kind.one_way for kind in streets.kinds] == [True, True]
    assert sorted(np.sign(line[-1, 0] - line[0, 0]) for line in streets.lines) == [-1, 1]


def test_the_pieces_of_a_roundabout_become_one_closed_line(read):
    turns = 2 * np.pi * (np.arange(25) % 24) / 24
    ring, tags = 25 * np.stack([np.cos(turns), np.sin(turns)], axis=1), {"junction": "roundabout"}
    halves = (
        (ring[:13], tags | {"highway": "tertiary"}),
        (ring[12:], tags | {"highway": "residential"}),
    )
    (line,) = read(ways(*halves)).lines
    assert len(line) == 25 and (line[0] == line[-1]).all()


@pytest.mark.parametrize(
    "tags", [{"tunnel": "yes"}, {"tunnel": "building_passage"}, {"location": "underground"}]
)
def test_a_street_under_the_ground_is_left_out_with_a_note(read, tags):
    streets = read(ways((STREET, {"highway": "residential", **tags})))
    assert not streets.lines and "left out: 1" in streets.notes[0]


def test_a_pair_that_joins_at_one_end_is_still_a_pair(read):
    tags = {"highway": "primary", "oneway": "yes"}
    there, back = [(-300, -6), (0, -6), (30, 0)], [(30, 0), (0, 6), (-300, 6)]
    streets = read(ways((there, tags), (back, tags), ([(30, 0), (200, 0)], {"highway": "primary"})))
    assert sorted(kind.width for kind in streets.kinds)[-1] == 19
    assert (
        shapely.union_all(
            shapely.buffer(list(map(shapely.LineString, streets.lines)), 0.1)
        ).geom_type
        == "Polygon"
    )
