"""A map gives the same place in whatever form it comes, and a bad one gets a clear error."""

import bz2
import gzip
import http.server
import io
import json
import math
import threading
import urllib.parse
import zipfile

import maps
import numpy as np
import pytest

from core.errors import CityError
from core.io import reader
from core.io.osm import sources
from core.io.requests import PlaceFile, ReadRequest
from core.model import serialization
from core.real_places.making import tag_values
from core.records import digest


def answer(**wanted):
    request = ReadRequest(place=PlaceFile(**{"bounds": maps.BOUNDS, "origin": maps.HERE} | wanted))
    return reader.answer(request).imported


@pytest.fixture
def read(tmp_path):
    def place(data, **wanted):
        (path := tmp_path / "map").write_bytes(data.encode() if isinstance(data, str) else data)
        return answer(path=str(path), **wanted)

    return place


def figures(imported):
    fabric = imported.place.fabric
    own = fabric.buildings.id, fabric.buildings.floors, fabric.buildings.footprints.areas.round()
    return [each.tolist() for each in own], len(fabric.network.ends), len(fabric.mapped.trees)


def zipped(text):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "A map")
        archive.writestr("map.osm", text)
    return stream.getvalue()


def test_every_form_of_file_gives_the_same_place(read, tmp_path):
    wanted, text = figures(read(maps.xml())), maps.xml()
    packed = gzip.compress(text.encode()), bz2.compress(text.encode()), zipped(text)
    for data in (maps.pbf(tmp_path).read_bytes(), maps.overpass(), maps.geojson(), *packed):
        assert figures(read(data)) == wanted


def test_faults_are_mended_and_counted_in_one_note(read):
    document = {"elements": maps.elements()}
    document["elements"].append(
        {"type": "way", "id": 999, "nodes": [9001, 9002], "tags": {"building": "yes"}}
    )
    (note,) = read(json.dumps(document)).notes
    for words in ("1 broken rings", "1 areas that lack", "1 overlapping footprints"):
        assert words in note


def test_a_stored_place_comes_back_whole(read):
    place = read(maps.xml()).place
    assert digest(serialization.place_from_bytes(serialization.place_to_bytes(place))) == digest(
        place
    )


def test_it_is_cropped_to_a_box_and_to_the_terrain(read):
    box = tuple(maps.HERE.to_degrees(np.array([(-210.0, -20), (-10, 200)])).ravel())
    for wanted in ({"box": box}, {"bounds": np.array([(-222.0, -32), (2, 212)])}):
        fabric = read(maps.xml(), **wanted).place.fabric
        for points in (fabric.buildings.footprints.points, fabric.network.points):
            assert (points > (-211, -21)).all() and (points < (-9, 201)).all() and len(points) > 50


def test_without_a_terrain_it_asks_for_one_with_room_around_it(read):
    imported = read(maps.xml(), bounds=None, origin=None)
    points = imported.place.fabric.buildings.footprints.points
    assert (points > imported.bounds[0] + 400).all() and (points < imported.bounds[1] - 400).all()
    assert np.abs(imported.origin.to_degrees(points) - (11, 48)).max() < 0.004


def test_a_map_of_streets_alone_has_only_vacant_ones(read):
    elements = [each for each in maps.elements() if "building" not in str(each["tags"])]
    place = read(json.dumps({"elements": elements})).place
    assert not len(place.fabric.buildings.id) and len(place.vacant) > 100


def test_a_coastline_has_the_sea_on_its_right(read):
    coast = [(450, -300), (430, 0), (450, 300)], {"natural": "coastline"}
    water = read(maps.xml([*maps.WAYS, coast])).place.water
    assert (
        water.holding(np.array([550.0, 0])).any() and not water.holding(np.array([400.0, 0])).any()
    )


@pytest.mark.parametrize(
    ("data", "wanted", "words"),
    [
        (maps.xml()[:3000], {}, "damaged"),
        (gzip.compress(maps.xml().encode())[:500], {}, "damaged"),
        (b"\0\0\0\x0d\x0a\x09OSMHeader\x18\x40 and no more", {}, "damaged"),
        ("name,lat,lon", {}, "neither"),
        (maps.xml([]), {}, "no streets"),
        (maps.xml(), {"origin": maps.Origin(2, 41)}, "Centre on Terrain"),
        (maps.xml(), {"box": (3, 3, 4, 4)}, "no streets"),
    ],
    ids=["cut", "cut gzip", "cut pbf", "table", "no streets", "elsewhere", "empty box"],
)
def test_a_bad_map_says_what_to_do(read, data, wanted, words):
    with pytest.raises(CityError, match=words):
        read(data, **wanted)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with maps.pbf(tmp_path).open("ab") as file:
        file.truncate(sources.MOST_PBF + 2_000_000)
    with pytest.raises(CityError, match="limit is 100 MB.*osmium extract"):
        answer(path=file.name)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ("12", 12),
        ("12 m", 12),
        ("12,5m", 12.5),
        ("40'", 12.192),
        ("40 ft", 12.192),
        ("6'2\"", 1.8796),
        ("3;4", 4),
        ("10-12", 12),
        ("~9", 9),
        (15, 15),
        ("tall", math.nan),
    ],
)
def test_lengths_as_people_write_them(text, metres):
    assert tag_values.metres({"height": text}, "height") == pytest.approx(metres, nan_ok=True)


def test_dates_and_colours_as_people_write_them():
    dates = {"1890-05-01": 1890, "~1890": 1890, "1890s": 1895, "C18": 1750, "late C19": 1885}
    assert {text: tag_values.year({"start_date": text}) for text in dates} == dates
    red, same, grey, none = (
        tag_values.colour({"c": t}, "c") for t in ("#F00", "ff0000", "Light_Grey", "?")
    )
    assert red == same and red[0] > 2 * red[1] > 0 and grey[0] == grey[2] > 0.3 and none[0] < 0


@pytest.fixture
def overpass():
    """A server on this machine that answers with its `reply`, and keeps what it was `asked`."""

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_POST(self):
            form = self.rfile.read(int(self.headers["Content-Length"])).decode()
            server.asked.append(
                (urllib.parse.parse_qs(form)["data"][0], self.headers["User-Agent"])
            )
            self.send_response(server.reply[0])
            self.end_headers()
            self.wfile.write(server.reply[1].encode())

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, address = [], f"http://127.0.0.1:{server.server_port}/api/interpreter"
        server.get = lambda box=(10.99, 47.99, 11.01, 48.01): answer(
            path="", box=box, server=address
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def test_a_download_asks_once_within_the_servers_limits(overpass, read):
    overpass.reply = 200, maps.overpass()
    assert figures(overpass.get()) == figures(read(maps.xml()))
    ((query, agent),) = overpass.asked
    assert "[timeout:180]" in query and "[bbox:47.990000,10.990000,48.010000,11.010000]" in query
    assert "CityBrush" in agent
    with pytest.raises(CityError, match="limit for a download"):
        overpass.get((10, 47, 12, 49))
    assert len(overpass.asked) == 1


@pytest.mark.parametrize(
    ("status", "body", "words"),
    [
        (429, "", "too many requests"),
        (504, "", "too busy"),
        (
            400,
            "<p><strong>Error</strong>: line 1: parse error: &quot;x&quot;</p>",
            'parse error: "x"',
        ),
        (200, '{"elements": [], "remark": "runtime error: Query timed out"}', "smaller area"),
        (200, '{"elements": [{"type": "no', "damaged"),
    ],
)
def test_each_refusal_of_the_server_is_explained(overpass, status, body, words):
    overpass.reply = status, body
    with pytest.raises(CityError, match=words):
        overpass.get()
