"""Real streets, from OpenStreetMap's XML or from GeoJSON."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.parsers import expat

import numpy as np

from ..city import RoadClass
from ..errors import CityError
from ..records import Array
from . import files

_MOST_BYTES = 300_000_000
_WIDEST = 5.0  # degrees; coordinates that spread further are metres
# By the value of `highway`, or of an exported plan's `class`. Paths and driveways are left out.
_CLASSES = {
    **dict.fromkeys(("motorway", "highway"), RoadClass.HIGHWAY),
    **dict.fromkeys(("motorway_link", "ramp"), RoadClass.RAMP),
    **dict.fromkeys(("trunk", "primary", "secondary", "arterial"), RoadClass.ARTERIAL),
    **dict.fromkeys(("tertiary", "distributor"), RoadClass.DISTRIBUTOR),
    **dict.fromkeys(
        (
            *("residential", "unclassified", "living_street", "pedestrian", "road", "street"),
            *(f"{kind}_link" for kind in ("trunk", "primary", "secondary", "tertiary")),
        ),
        RoadClass.STREET,
    ),
}

Way = tuple[dict[str, Any], Any]  # tags, and coordinates


@dataclass(frozen=True)
class Streets:
    lines: list[tuple[RoadClass, Array]]  # (n, 2) each
    in_degrees: bool  # or else in metres


def read(path: Path) -> Streets:
    files.check(path, _MOST_BYTES)
    text = files.text(path.read_bytes()).strip(" \t\r\n\x1a")
    if not text.startswith(("<", "{")):
        raise CityError(
            f"{path.name} is neither OpenStreetMap XML nor GeoJSON. Export it as .osm or .geojson."
        )
    try:
        ways = _osm(text) if text[0] == "<" else list(_geojson(json.loads(text), {}))
        tagged = any("highway" in tags for tags, _ in ways) or text[0] == "<"
        lines = [
            (kind, np.array([point[:2] for point in points], float).reshape(len(points), 2))
            for tags, points in ways
            if len(points) > 1 and (kind := _class(tags, tagged)) is not None
        ]
    except (
        expat.ExpatError,
        ValueError,
        TypeError,
        KeyError,
        AttributeError,
        RecursionError,
    ) as error:
        raise CityError(f"{path.name} is damaged ({error}). Export it again.") from error
    if not lines:
        raise CityError(f"{path.name} has no streets. It needs lines, with their highway tags.")
    every = np.concatenate([points for _, points in lines])
    if not np.isfinite(every).all():
        raise CityError(f"{path.name} has coordinates that are no numbers. Export it again.")
    on_globe = (np.abs(every) <= (180, 90)).all() and np.ptp(every[:, 1]) < _WIDEST
    return Streets(lines, bool(on_globe))


def _class(tags: dict[str, Any], tagged: bool) -> RoadClass | None:
    """In a file that has no highway tags, any line is a street."""
    value = tags.get("highway") or tags.get("class") or tags.get("fclass") or ""
    value = str(value[0] if isinstance(value, list) else value).strip().lower()
    if tags.get("area") == "yes" or tags.get("tunnel") == "yes":
        return None
    kind = _CLASSES.get(value, None if tagged or value else RoadClass.STREET)
    one_of_two = kind == RoadClass.ARTERIAL and tags.get("oneway") in ("yes", True)
    return RoadClass.DISTRIBUTOR if one_of_two else kind


def _geojson(node: dict[str, Any], tags: dict[str, Any]) -> Iterator[Way]:
    own = node.get("properties") or {}
    tags = tags | own | (own["tags"] if isinstance(own.get("tags"), dict) else {})
    for child in (*node.get("features", ()), *node.get("geometries", ()), node.get("geometry")):
        if child:
            yield from _geojson(child, tags)
    if node.get("type") == "LineString":
        yield tags, node["coordinates"]
    elif node.get("type") == "MultiLineString":
        yield from ((tags, line) for line in node["coordinates"])


def _osm(text: str) -> list[Way]:
    nodes: dict[str, tuple[float, float]] = {}
    ways: list[tuple[dict[str, Any], list[str]]] = []
    within = [False]  # a way

    def start(name: str, values: dict[str, str]) -> None:
        if name in ("node", "way", "relation"):
            within[0] = name == "way" and values.get("action") != "delete"
            ways.extend([({}, [])] if within[0] else [])
        if "lat" in values and name in ("node", "nd"):
            lon, lat = (float(values[axis].replace(",", ".")) for axis in ("lon", "lat"))
            nodes[values["id" if name == "node" else "ref"]] = lon, lat
        if within[0] and name == "nd":
            ways[-1][1].append(values["ref"])
        elif within[0] and name == "tag":
            ways[-1][0][values["k"]] = values["v"]

    def refuse(*_: Any) -> None:
        raise ValueError("it declares entities, which OpenStreetMap's files never do")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse
    parser.Parse(re.sub(r"^<\?xml[^>]*>", "", text), True)
    found = []
    for tags, members in ways:  # an extract lacks the nodes beyond its edge
        run: list[tuple[float, float]] = []
        for member in (*members, ""):
            if member in nodes:
                run.append(nodes[member])
            elif run:
                found.append((tags, run))
                run = []
    return found
