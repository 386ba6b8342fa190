"""Reads real streets from OpenStreetMap's XML, Overpass JSON or GeoJSON."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.parsers import expat

import numpy as np
import rasterio
from rasterio.crs import CRS
from rasterio.errors import CRSError

from ...errors import CityError
from ...records import Array
from .. import files, projections
from ..geography import wrapped
from ..requests import StreetKind
from . import street_classes

_MOST_BYTES = 300_000_000
_WIDEST = 5.0  # degrees; coordinates that name no system and spread further are metres
_NAMED_CLASSES = 4  # the most unknown classes that a note names

Tags = dict[str, Any]
Way = tuple[Tags, Any]  # a line's tags, and its coordinates


@dataclass(frozen=True)
class Lines:
    """The streets of a file, in its own coordinates, with notes for the artist."""

    points: list[Array]  # (n, 2) each
    kinds: list[StreetKind]
    crs: str  # or empty, if they are metres with no place on Earth
    notes: list[str]


def read(name: str) -> Lines:
    """Returns the streets in the file at a path, or raises a CityError that says what is wrong."""
    files.check(path := Path(name), _MOST_BYTES)
    text = files.text(path.read_bytes()).strip(" \t\r\n\x1a\x1e")
    if not text.startswith(("<", "{", "[")):
        raise CityError(
            f"{path.name} is neither OpenStreetMap XML nor GeoJSON. Export it as .osm or .geojson."
        )
    try:
        if text[0] == "<":
            ways, crs, from_osm = _osm(path, text), projections.DEGREES, True
        elif "elements" in (documents := list(_documents(text)))[0]:
            ways, crs, from_osm = _overpass(path, documents[0]), projections.DEGREES, True
        else:
            ways = [way for document in documents for way in _geojson(document, {})]
            crs, from_osm = _declared(path, documents[0]), False
        return _streets(path, ways, crs, from_osm=from_osm)
    except (
        expat.ExpatError,
        ValueError,
        TypeError,
        LookupError,
        AttributeError,
        RecursionError,
    ) as error:
        raise CityError(f"{path.name} is damaged ({error}). Export it again.") from error


def _streets(path: Path, ways: list[Way], crs: str, *, from_osm: bool) -> Lines:
    """Returns those ways that are streets, with their classes.

    A way of an unknown class becomes a street, unless the file is OpenStreetMap's own.
    """
    tagged = from_osm or any(tags.get("highway") for tags, _ in ways)
    lines, kinds, unknown, buried = [], [], Counter[str](), 0
    for tags, points in ways:
        road_class, unknown_name = street_classes.of(tags, tagged=tagged)
        if len(points) < 2 or road_class is None or (unknown_name and from_osm):
            continue
        if street_classes.is_underground(tags):
            buried += 1
            continue
        kind, against = street_classes.kind_of(tags, road_class)
        line = np.array([point[:2] for point in points], float).reshape(len(points), 2)
        lines.append(line[:: -1 if against else 1])
        kinds.append(kind)
        unknown.update([unknown_name] if unknown_name else [])
    notes = [f"Streets in tunnels or under the ground were left out: {buried:,}."] * (buried > 0)
    if buried and not lines:
        return Lines([], [], crs, notes)
    if not lines:
        raise CityError(
            f"{path.name} has no streets. It needs lines that are not paths or railways, "
            "and OpenStreetMap's ways need their nodes."
        )
    every = np.concatenate(lines)
    if not np.isfinite(every).all():
        raise CityError(f"{path.name} has coordinates that are no numbers. Export it again.")
    if not crs and _look_like_degrees(path, every):
        crs = projections.DEGREES
    names = ", ".join(name for name, _ in unknown.most_common(_NAMED_CLASSES))
    note = (
        f"Lines of an unknown class became streets: {unknown.total():,} ({names}"
        f"{', and more' * (len(unknown) > _NAMED_CLASSES)})."
    )
    return Lines(lines, kinds, crs, [note, *notes] if unknown else notes)


def _look_like_degrees(path: Path, points: Array) -> bool:
    """Returns whether points that name no coordinate system are longitudes and latitudes.

    If they seem to be those in the wrong order, it raises a CityError.
    """
    if np.ptp(wrapped(points - points[0]), axis=0).max() > _WIDEST:
        return False
    if (np.abs(points) <= (360, 90)).all():
        return True
    if (np.abs(points) <= (90, 180)).all():
        raise CityError(
            f"{path.name} seems to give latitude before longitude. Export it with longitude first."
        )
    return False


def _documents(text: str) -> Iterator[Tags]:
    """Yields one document, or the features of a list or of a file that has one on each line."""
    decoder = json.JSONDecoder(object_pairs_hook=_with_plain_keys)
    between, start = re.compile(r"[\s\x1e]*"), 0
    while start < len(text):
        document, start = decoder.raw_decode(text, start)
        yield from document if isinstance(document, list) else [document]
        start = match.end() if (match := between.match(text, start)) else start


def _with_plain_keys(pairs: list[tuple[str, Any]]) -> Tags:
    return {key.strip().lower(): value for key, value in pairs}


def _declared(path: Path, document: Tags) -> str:
    """Returns the coordinate system that GeoJSON or ESRI's JSON names, or nothing."""
    declared = document.get("crs") or document.get("spatialreference")
    if not declared:
        return ""
    own = declared.get("properties", declared) if isinstance(declared, dict) else {"name": declared}
    keys = ("latestwkid", "wkid", "code", "name", "wkt", "href")
    name = str(next((own[key] for key in keys if own.get(key)), "")).strip()
    # Only a code or WKT is passed on, since GDAL would also open a path or an address.
    codes = re.findall(
        r"(?:^(?=\d+$)|(?:EPSG|ESRI)(?:[:/#.]+(?:[\d.]+[:/]|xml#)?))(\d+)", name, re.I
    )
    try:
        with rasterio.Env():
            if "[" in name:
                return projections.horizontal_wkt(CRS.from_wkt(name))
            if re.search(r"CRS:?8[34]h?$|^WGS ?84$", name, re.I):
                return projections.DEGREES
            if codes:
                authority = "ESRI" if 53_000 <= int(codes[0]) < 900_000 else "EPSG"
                return projections.horizontal_wkt(CRS.from_user_input(f"{authority}:{codes[0]}"))
    except CRSError:
        pass  # which the message below covers
    raise CityError(
        f"{path.name} names a coordinate system that is not known ({name[:60]}). "
        "Export it in WGS 84."
    )


def _geojson(node: Tags, tags: Tags) -> Iterator[Way]:
    """Yields every line within a node of GeoJSON or ESRI's JSON, with the tags that it inherits."""
    own = node.get("properties") or node.get("attributes") or {}
    tags = tags | own | (own["tags"] if isinstance(own.get("tags"), dict) else {})
    children = (*(node.get("features") or ()), *(node.get("geometries") or ()))
    for child in filter(None, (*children, node.get("geometry"))):
        yield from _geojson(child, tags)
    kind = str(node.get("type")).lower()
    if kind == "linestring":
        yield tags, node["coordinates"]
    else:
        lines = node["coordinates"] if kind == "multilinestring" else node.get("paths", ())
        yield from ((tags, line) for line in lines)


def _overpass(path: Path, document: Tags) -> list[Way]:
    """Returns the ways in an answer of the Overpass API, as longitudes and latitudes."""
    _check_remark(path, str(document.get("remark", "")))
    elements, found = document["elements"], list[Way]()
    nodes = {each["id"]: each for each in elements if each["type"] == "node" and "lat" in each}
    for way in (each for each in elements if each["type"] == "way"):
        members = way.get("geometry") or map(nodes.get, way.get("nodes", ()))
        places = ((node["lon"], node["lat"]) if node else None for node in members)
        found += ((way.get("tags", {}), run) for run in _runs(places))
    return found


def _check_remark(path: Path, remark: str) -> None:
    """Raises a CityError if Overpass remarks that it stopped before its answer was whole."""
    if "runtime error" in remark:
        raise CityError(
            f"{path.name} is incomplete: Overpass stopped with '{remark.strip()}'. "
            "Download a smaller area."
        )


def _runs(places: Iterable[tuple[float, float] | None]) -> Iterator[list[tuple[float, float]]]:
    """Yields the unbroken stretches of a way. An extract lacks the nodes beyond its edge."""
    run: list[tuple[float, float]] = []
    for place in (*places, None):
        if place:
            run.append(place)
        elif run:
            yield run
            run = []


def _osm(path: Path, text: str) -> list[Way]:
    """Returns the ways in OpenStreetMap's XML that are not deleted, in longitude and latitude."""
    nodes: dict[str, tuple[float, float]] = {}
    ways: list[tuple[Tags, list[str]]] = []
    in_way = False

    def start(name: str, values: dict[str, str]) -> None:
        nonlocal in_way
        if name in ("node", "way", "relation"):
            deleted = values.get("action") == "delete" or values.get("visible") == "false"
            in_way = name == "way" and not deleted
            ways.extend([({}, [])] if in_way else [])
        node_id = values.get("id") or values.get("ref") or f"unnamed {len(nodes)}"
        if "lat" in values and name in ("node", "nd"):
            lon, lat = (float(values[axis].replace(",", ".")) for axis in ("lon", "lat"))
            nodes[node_id] = lon, lat
        if in_way and name == "nd":
            ways[-1][1].append(node_id if values else "")
        elif in_way and name == "tag":
            ways[-1][0][values["k"].strip().lower()] = values["v"]

    def refuse(*_: Any) -> None:
        raise ValueError("it declares entities, which OpenStreetMap's files never do")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse
    parser.Parse(re.sub(r"^<\?xml[^>]*>", "", text), True)
    _check_remark(path, "".join(re.findall(r"<remark>([^<]*)", text)))
    return [(tags, run) for tags, members in ways for run in _runs(map(nodes.get, members))]
