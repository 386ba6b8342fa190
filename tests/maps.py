"""A small made-up town with one of everything that a map can hold, in each form of file."""

import json
from xml.sax.saxutils import quoteattr

import numpy as np

from core.io.geography import Origin

HERE = Origin(11.0, 48.0)
BOUNDS = np.array([(-600.0, -600.0), (600.0, 600.0)])


def box(x, y, width, depth):
    return [(x, y), (x + width, y), (x + width, y + depth), (x, y + depth), (x, y)]


def _streets():
    xs, ys = (-200, -100, 0, 100, 200), (0, 80, 160)
    for y in ys:
        yield (
            [(x, y) for x in xs],
            {"highway": "residential", "surface": ("asphalt", "sett")[y == 80]},
        )
    for x in xs:
        south = [(x, -106), (x, -94)] * (x == 0)
        yield (
            [*south, *((x, y) for y in ys)],
            {"highway": "residential", "oneway": ("no", "yes")[x == 100]},
        )
    dual = {"highway": "primary", "oneway": "yes", "lanes": "2", "name": "Ring"}
    yield [(-400, -106), (0, -106), (400, -106)], dual
    yield [(400, -94), (0, -94), (-400, -94)], dual
    yield [(200, 0), (200, -70)], {"highway": "tertiary"}
    yield [(200, -70), (200, -130)], {"highway": "tertiary", "bridge": "yes", "layer": "1"}
    yield [(200, -130), (200, -330), (-200, -330), (-200, -200)], {"highway": "residential"}
    yield [(-200, -200), (-200, -60)], {"highway": "residential", "tunnel": "yes", "layer": "-1"}
    yield [(-200, -60), (-200, 0)], {"highway": "residential"}
    yield [(-150, 1), (150, 1)], {"railway": "tram"}
    for y in (238, 242):
        yield [(-500, y), (500, y)], {"railway": "rail"}


def _buildings():
    for x in range(-190, -110, 10):
        yield box(x, 7, 10, 12), {"building": "apartments", "building:levels": "3;4"}
    for x in (*range(-188, -20, 24), *range(12, 190, 24)):
        if abs(abs(x + 5) - 100) > 14:
            yield box(x, 170, 11, 9), {"building": "yes"}
    yield box(-186, 186, 3, 4), {"building": "shed"}
    tagged = {"height": "40'", "roof:shape": "flat", "building:colour": "#336699"}
    yield (
        box(-80, 10, 20, 14),
        {"building": "office", "building:material": "brick", "start_date": "~1931", **tagged},
    )
    corner = [(-50, 10), (-26, 10), (-26, 18), (-42, 18), (-42, 34), (-50, 34), (-50, 10)]
    yield corner, {"building": "house", "roof:shape": "hipped"}
    yield box(-80, 100, 44, 18), {"building": "church"}
    yield box(120, 10, 40, 20), {"building": "commercial", "height": "45"}
    yield box(120, 10, 15, 20), {"building:part": "yes", "height": "45 m", "roof:shape": "flat"}
    yield box(-188, 100, 40, 16), {"building": "civic", "amenity": "townhall"}
    yield box(-290, 214, 60, 14), {"building": "train_station"}
    yield box(-300, 231, 80, 18), {"building": "train_station"}
    yield box(-88, 42, 40, 20), {"building": "yes", "amenity": "marketplace"}
    for x, radius, kind in ((186, 2, "chimney"), (180, 6, "storage_tank")):
        ring = (
            x + 1j * (50 - 5 * radius) + radius * np.exp(np.arange(13) % 12 * 1j * np.pi / 6)
        ).round(2)
        yield [(at.real, at.imag) for at in ring], {"building": "yes", "man_made": kind}
    yield box(120, 100, 20, 12), {"building": "yes"}
    yield box(135, 100, 24, 14), {"building": "yes"}  # overlaps the last
    yield box(170, 100, 12, 12)[:-1], {"building": "yes"}  # is not closed


WAYS = [
    *_streets(),
    *_buildings(),
    (box(10, 88, 80, 64), {"leisure": "park"}),
    (box(110, 40, 60, 30), {"amenity": "parking"}),
    (box(-400, -260, 150, 110), {"natural": "water"}),
    (box(260, -40, 90, 90), {"landuse": "forest"}),
]
COURTYARD = [box(20, 10, 60, 55), box(34, 24, 32, 27)], {"building": "apartments"}
TREES = [(-150.0, 60.0), (-140.0, 60.0)]


def _degrees(points):
    return HERE.to_degrees(np.array(points, float)).round(7).tolist()


def elements(ways=WAYS):
    """As Overpass lists them without geometry."""
    ids, found = {}, []
    rings, tags = COURTYARD
    outer = [(rings[0][:3], {}), (rings[0][2:], {}), (rings[1], {})]
    for number, (points, own) in enumerate([*outer, *ways], 1):
        nodes = [ids.setdefault(point, len(ids) + 1) for point in points]
        found.append({"type": "way", "id": number, "nodes": nodes, "tags": own})
    places = zip([*ids, *TREES], _degrees([*ids, *TREES]), strict=True)
    nodes = [
        {
            "type": "node",
            "id": n,
            "lon": lon,
            "lat": lat,
            "tags": {"natural": "tree"} if point in TREES else {},
        }
        for n, (point, (lon, lat)) in enumerate(places, 1)
    ]
    members = [{"type": "way", "ref": n, "role": ("outer", "inner")[n == 3]} for n in (1, 2, 3)]
    relation = {
        "type": "relation",
        "id": 1,
        "members": members,
        "tags": {"type": "multipolygon", **tags},
    }
    return [*nodes, *found, relation]


def overpass(ways=WAYS):
    return json.dumps({"elements": elements(ways)})


def xml(ways=WAYS):
    lines = []
    for each in elements(ways):
        place = f' lat="{each["lat"]}" lon="{each["lon"]}"' if "lat" in each else ""
        lines += [f'<{each["type"]} id="{each["id"]}" version="1"{place}>']
        lines += [f'<nd ref="{ref}"/>' for ref in each.get("nodes", ())]
        lines += [
            '<member type="way" ref="{ref}" role="{role}"/>'.format(**m)
            for m in each.get("members", ())
        ]
        lines += [f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in each["tags"].items()]
        lines += [f"</{each['type']}>"]
    return "\n".join(
        ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">', *lines, "</osm>"]
    )


def geojson():
    def feature(kind, coordinates, tags):
        return {
            "type": "Feature",
            "properties": tags,
            "geometry": {"type": kind, "coordinates": coordinates},
        }

    found = [feature("Polygon", list(map(_degrees, COURTYARD[0])), COURTYARD[1])]
    found += [feature("Point", point, {"natural": "tree"}) for point in _degrees(TREES)]
    for points, tags in WAYS:
        is_line = "highway" in tags or "railway" in tags
        found.append(
            feature(
                *(("LineString", _degrees(points)) if is_line else ("Polygon", [_degrees(points)])),
                tags,
            )
        )
    return json.dumps({"type": "FeatureCollection", "features": found})


def pbf(folder):
    import osmium

    with osmium.SimpleWriter(str(path := folder / "town.osm.pbf"), overwrite=True) as writer:
        for each in osmium.FileProcessor(osmium.io.FileBuffer(xml().encode(), "osm")):
            writer.add(each)
    return path
