"""Writes a city's plan as OpenStreetMap XML."""

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path

import numpy as np

from ...geometry.polygons import Polygons
from ...geometry.ragged import offsets
from ...model import overrides
from ...model.city import City, LandUse, Paths, Roads
from ...model.drawn_roads import REACH
from ...model.lanes import Lanes, RoadUse
from ...model.railway_standards import GAUGE
from ...model.road_classes import OSM_NAME
from ...model.sites import Structure
from ...records import Array
from ..geography import ToDegrees

_BUILDINGS = ("house", "apartments", "commercial", "industrial", "civic")  # by BuildingType
_USES = ("residential", "commercial", "retail", "industrial", "institutional")  # by LandUse
_PATHS: tuple[dict[str, object], ...] = (  # by PathKind
    {"highway": "footway"},
    {"highway": "steps"},
    {"highway": "service", "service": "alley", "motor_vehicle": "delivery"},
)
_RAILWAY: dict[str, object] = {"railway": "rail", "tracks": 2, "gauge": round(1000 * GAUGE)}
_FORBIDDEN = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")  # in XML

Tags = dict[str, object]


def write(
    city: City, path: Path, to_degrees: ToDegrees, name: str, lanes: Lanes | None = None
) -> None:
    """Writes the ways, buildings and parcels to a file, with a node that gives the town's name.

    Roads share the nodes of their junctions, and no others, so a bridge joins nothing below.
    """
    roads = lanes.roads.along_the_traffic(city.roads) if lanes else city.roads
    document = _Document(to_degrees)
    starts, node = roads.bounds, _nodes(document, roads)
    ends = np.stack([starts[:-1], starts[1:] - 1], axis=1).ravel()
    if lanes:
        signalled = node[ends[np.isin(roads.junctions.ravel(), lanes.roads.signals)]]
        document.node_tags |= dict.fromkeys(signalled.tolist(), {"highway": "traffic_signals"})
    for row in range(len(roads.id)):
        tags: Tags = {"highway": str(OSM_NAME[roads.road_class[row]]), "oneway": "no"}
        tags |= {"width": f"{roads.width[row]:g}", "ref": roads.id[row]}
        tags |= _structure(roads, row)
        tags |= {"embedded_rails": "tram"} if roads.tram[row] else {}
        if lanes and lanes.roads.count[row]:
            tags |= _traffic(lanes.roads, row) | (
                {"junction": "roundabout"} if roads.ring[row] else {}
            )
        document.way(node[starts[row] : starts[row + 1]].tolist(), tags)
    _add_paths(document, city.fabric.paths, roads.points, node)
    if city.fabric.railways:
        lines = city.fabric.railways.lines
        for row, own in enumerate(np.split(_nodes(document, lines), lines.bounds[1:-1])):
            document.way(own.tolist(), _RAILWAY | _structure(lines, row))
    parcels, buildings = overrides.as_seen(city)
    columns = zip(buildings.type, buildings.floors, buildings.height, buildings.id, strict=True)
    document.areas(
        buildings.footprints,
        [
            {
                "building": _BUILDINGS[kind],
                "building:levels": floors,
                "height": f"{height:.1f}",
                "ref": ref,
            }
            for kind, floors, height, ref in columns
        ],
    )
    structures = overrides.structures(city)
    document.areas(
        structures.footprints,
        [
            {"building": Structure(kind).name.lower(), "height": f"{height:.1f}", "ref": ref}
            for kind, height, ref in zip(
                structures.kind, structures.height, structures.id, strict=True
            )
        ],
    )
    document.areas(
        parcels.shapes,
        [
            {"leisure": "park"} if use == LandUse.PARK else {"landuse": _USES[use]}
            for use in parcels.land_use
        ],
    )
    with path.open("w", encoding="utf-8") as file:
        middle = np.median(buildings.places if len(buildings.id) else roads.points[:, :2], axis=0)
        file.writelines(document.lines(middle, name, city.fabric.credit))


def _nodes(document: "_Document", roads: Roads) -> Array:
    """Adds the nodes of some roads, with one for each junction, and returns each point's."""
    ends, node = (
        np.stack([roads.bounds[:-1], roads.bounds[1:] - 1], axis=1).ravel(),
        np.arange(len(roads.points)),
    )
    node[ends] = ends[np.unique(roads.nodes, return_index=True)[1]][roads.nodes.ravel()]
    used, node = np.unique(node, return_inverse=True)
    return np.asarray(document.nodes(roads.points[used])[node])


def _structure(roads: Roads, row: int) -> Tags:
    if roads.on_the_ground[row]:
        return {}
    return {"bridge": "yes", "layer": 1} if roads.bridge[row] else {"tunnel": "yes", "layer": -1}


def _add_paths(document: "_Document", paths: Paths, points: Array, node: Array) -> None:
    """Adds a way for each path, between the nodes of the nearest of the roads' `points`."""
    order = np.argsort(points[:, 0])
    east, ends = points[order, 0], paths.ends.reshape(-1, 2)
    windows = np.searchsorted(east, ends[:, :1] + (-2 * REACH, 2 * REACH))
    nearest = [
        order[first + np.hypot(*(points[order[first:last], :2] - end).T).argmin()]
        for end, (first, last) in zip(ends, windows, strict=True)
    ]
    inner, outer = document.nodes(ends).reshape(-1, 2), node[nearest].reshape(-1, 2)
    for own, (start, end), kind in zip(inner.tolist(), outer.tolist(), paths.kind, strict=True):
        document.way([start, *own, end], _PATHS[kind])


def _traffic(use: RoadUse, row: int) -> Tags:
    """Returns the tags for the lanes and the speed of a road that runs with any one-way traffic."""
    forward, backward = use.forward[row], use.backward[row]
    tags: Tags = {"lanes": use.count[row], "maxspeed": round(3.6 * use.speed[row])}
    if not (forward and backward):
        return tags | {"oneway": "yes"}
    return (
        tags if use.shared[row] else tags | {"lanes:forward": forward, "lanes:backward": backward}
    )


def _tags(tags: Tags) -> str:
    return "".join(
        f'<tag k="{key}" v="{escape(_FORBIDDEN.sub("", str(value)))}"/>'
        for key, value in tags.items()
    )


class _Document:
    """Collects nodes, ways and relations. The ids of each count from 1, in the order of writing."""

    def __init__(self, to_degrees: ToDegrees) -> None:
        self._to_degrees, self._points = to_degrees, list[Array]()
        self._ways, self._relations = list[str](), list[str]()
        self.node_tags: dict[int, Tags] = {}  # by the nodes' ids

    def nodes(self, points: Array) -> Array:
        """Adds a node for each point in world metres, and returns their ids."""
        first = sum(map(len, self._points)) + 1
        self._points.append(points[:, :2])
        return first + np.arange(len(points))

    def way(self, nodes: list[int], tags: Tags) -> int:
        """Adds a way through the nodes with the given ids, and returns its id."""
        self._ways.append("".join(f'<nd ref="{node}"/>' for node in nodes) + _tags(tags))
        return len(self._ways)

    def areas(self, shapes: Polygons, tags: list[Tags]) -> None:
        """Adds a closed way for each polygon, or a multipolygon relation for one with holes."""
        nodes, bounds = self.nodes(shapes.points).tolist(), offsets(shapes.ring_sizes).tolist()
        rings = iter([*nodes[a:b], nodes[a]] for a, b in zip(bounds, bounds[1:], strict=False))
        for count, own in zip(shapes.ring_counts, tags, strict=True):
            ways = [self.way(next(rings), own if count == 1 else {}) for _ in range(count)]
            if count > 1:
                members = (
                    f'<member type="way" ref="{way}" role="{"inner" if n else "outer"}"/>'
                    for n, way in enumerate(ways)
                )
                self._relations.append("".join(members) + _tags({"type": "multipolygon", **own}))

    def lines(self, middle: Array, name: str, credit: str) -> Iterator[str]:
        """Yields the file's text, with a node at `middle`, in world metres, that names the town."""
        places = self._to_degrees(np.concatenate([*self._points, middle[None]]))
        (west, south), (east, north) = places.min(axis=0), places.max(axis=0)
        yield '<?xml version="1.0" encoding="UTF-8"?>\n'
        credited = f' copyright="{escape(credit)}"' * bool(credit)
        yield f'<osm version="0.6" generator="CityBrush" upload="never"{credited}>\n'
        yield f'<bounds minlat="{south:.7f}" minlon="{west:.7f}" '
        yield f'maxlat="{north:.7f}" maxlon="{east:.7f}"/>\n'
        tagged = dict(self.node_tags)
        tagged[len(places)] = {"place": "town", "name": name}
        for number, (lon, lat) in enumerate(places.tolist(), 1):
            tags = _tags(tagged[number]) if number in tagged else ""
            yield f'<node id="{number}" version="1" lat="{lat:.7f}" lon="{lon:.7f}">{tags}</node>\n'
        for kind, contents in (("way", self._ways), ("relation", self._relations)):
            for number, content in enumerate(contents, 1):
                yield f'<{kind} id="{number}" version="1">{content}</{kind}>\n'
        yield "</osm>\n"
