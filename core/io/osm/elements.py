"""Reads the nodes, ways and multipolygons of OpenStreetMap's XML, PBF and Overpass JSON."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from xml.parsers import expat

import numpy as np

from ...errors import CityError
from ...runtime import libraries

Tags = dict[str, Any]
Place = tuple[float, float]  # a longitude and a latitude
Runs = list[Any]  # the unbroken stretches of a way. An extract lacks the nodes beyond its edge
_WKB_HEADER = 9  # bytes before the coordinates of a line


@dataclass(frozen=True)
class Elements:
    """The things of a file that have tags, in longitude and latitude."""

    nodes: list[tuple[Tags, Place]] = field(default_factory=list)
    ways: list[tuple[Tags, Runs]] = field(default_factory=list)
    multipolygons: list[tuple[Tags, Runs]] = field(default_factory=list)  # of all their members


def is_pbf(data: bytes) -> bool:
    """Returns whether a file's bytes begin as those of an .osm.pbf do."""
    return b"OSMHeader" in data[:32]


def check_remark(path: Path, remark: str) -> None:
    """Raises a CityError if Overpass remarks that it stopped before its answer was whole."""
    if "runtime error" in remark:
        raise CityError(
            f"{path.name} is incomplete: Overpass stopped with '{remark.strip()}'. "
            "Download a smaller area."
        )


def _is_multipolygon(tags: Any) -> bool:
    return str(tags.get("type")).strip().lower() == "multipolygon"


def _runs(places: Iterable[Place | None]) -> Iterator[list[Place]]:
    run: list[Place] = []
    for place in (*places, None):
        if place:
            run.append(place)
        elif run:
            yield run
            run = []


def of_overpass(path: Path, document: Tags) -> Elements:
    """Returns the elements of an answer of the Overpass API, with or without its geometry."""
    check_remark(path, str(document.get("remark", "")))
    every, found = document["elements"], Elements()
    nodes = {each["id"]: each for each in every if each["type"] == "node" and "lat" in each}

    def runs(way: Tags) -> Runs:
        members = way.get("geometry") or map(nodes.get, way.get("nodes", ()))
        return list(_runs((node["lon"], node["lat"]) if node else None for node in members))

    ways = {}
    for each in every:
        if each["type"] == "way":
            found.ways.append((each.get("tags", {}), runs(each)))
            ways[each.get("id")] = found.ways[-1][1]
    found.nodes.extend((n["tags"], (n["lon"], n["lat"])) for n in nodes.values() if n.get("tags"))
    for each in every:
        if each["type"] == "relation" and _is_multipolygon(each.get("tags", {})):
            members = (member for member in each.get("members", ()) if member["type"] == "way")
            own = [run for member in members for run in runs(member) or ways.get(member["ref"], [])]
            found.multipolygons.append((each["tags"], own))
    return found


class _XmlReader:
    """Gathers the elements of OpenStreetMap's XML that are not deleted, in any order."""

    def __init__(self) -> None:
        self._places: dict[str, Place] = {}
        self._nodes: list[tuple[Tags, str]] = []
        self._ways: list[tuple[Tags, str, list[str]]] = []
        # Each member is a way's id, and the nodes that Overpass may have written within it.
        self._relations: list[tuple[Tags, list[tuple[str, list[str]]]]] = []
        self._within, self._id = "", ""  # the element that is being read
        self._tags: Tags = {}
        self._listed: list[str] = []

    def start(self, name: str, values: dict[str, str]) -> None:
        """Takes the start of one element of the XML."""
        own = values.get("id") or values.get("ref") or f"unnamed {len(self._places)}"
        if "lat" in values and name in ("node", "nd"):
            lon, lat = values["lon"].replace(",", "."), values["lat"].replace(",", ".")
            self._places[own] = float(lon), float(lat)
        if name == "nd":
            self._listed.append(own if values else "")
        elif name == "tag":
            if self._within == "node" and not self._tags:
                self._nodes.append((self._tags, self._id))
            self._tags[values["k"].strip().lower()] = values["v"]
        elif name == "member":
            self._listed = []
            if self._within == "relation" and values.get("type") == "way":
                self._relations[-1][1].append((own, self._listed))
        elif name in ("node", "way", "relation"):
            deleted = values.get("action") == "delete" or values.get("visible") == "false"
            self._within, self._id, self._tags, self._listed = name * (not deleted), own, {}, []
            if self._within == "way":
                self._ways.append((self._tags, own, self._listed))
            elif self._within == "relation":
                self._relations.append((self._tags, []))

    def elements(self) -> Elements:
        """Returns all that was read."""
        places, listed = self._places, {name: nodes for _, name, nodes in self._ways}

        def runs(nodes: Iterable[str]) -> Runs:
            return list(_runs(map(places.get, nodes)))

        return Elements(
            [(tags, places[name]) for tags, name in self._nodes if name in places],
            [(tags, runs(nodes)) for tags, _, nodes in self._ways],
            [
                (tags, [run for name, own in members for run in runs(own or listed.get(name, ()))])
                for tags, members in self._relations
                if _is_multipolygon(tags)
            ],
        )


def of_xml(path: Path, text: str) -> Elements:
    """Returns the elements of OpenStreetMap's XML, as its servers, Overpass and JOSM write it."""

    def refuse(*_: Any) -> None:
        raise ValueError("it declares entities, which OpenStreetMap's files never do")

    parser, reader = expat.ParserCreate(), _XmlReader()
    parser.StartElementHandler, parser.EntityDeclHandler = reader.start, refuse
    parser.Parse(re.sub(r"^<\?xml[^>]*>", "", text), True)
    check_remark(path, "".join(re.findall(r"<remark>([^<]*)", text)))
    return reader.elements()


def of_pbf(
    data: bytes, keys: Collection[str], is_wanted: Callable[[Any], bool] = lambda _: True
) -> Elements:
    """Returns those elements of an .osm.pbf that have one of some keys.

    Of its nodes only the trees are read. A way is left out unless `is_wanted` says so of the
    (n, 2) points of one of its stretches. Damaged bytes raise a ValueError.
    """
    libraries.require("osmium")
    import osmium

    source, found, lines = osmium.io.FileBuffer(data, "pbf"), Elements(), osmium.geom.WKBFactory()

    def runs(way: Any) -> Runs:
        try:
            packed = bytes.fromhex(lines.create_linestring(way))
            return [np.frombuffer(packed, "<f8", offset=_WKB_HEADER).reshape(-1, 2)]
        except (osmium.InvalidLocationError, RuntimeError):  # it lacks nodes, or has only one
            places = ((n.lon, n.lat) if n.location.valid() else None for n in way.nodes)
            return list(map(np.array, _runs(places)))

    def each(kind: Any, chosen: Any) -> Any:
        if kind != osmium.osm.WAY:
            return osmium.FileProcessor(source, kind).with_filter(chosen)
        located = osmium.FileProcessor(source, osmium.osm.NODE | kind).with_locations()
        return located.with_filter(osmium.filter.EntityFilter(kind)).with_filter(chosen)

    try:
        for node in each(osmium.osm.NODE, osmium.filter.TagFilter(("natural", "tree"))):
            found.nodes.append(({"natural": "tree"}, (node.lon, node.lat)))
        for way in each(osmium.osm.WAY, osmium.filter.KeyFilter(*keys)):
            if any(map(is_wanted, own := runs(way))):
                found.ways.append((dict(way.tags), own))
        relations = [
            (dict(one.tags), [member.ref for member in one.members if member.type == "w"])
            for one in each(osmium.osm.RELATION, osmium.filter.KeyFilter(*keys))
            if _is_multipolygon(one.tags)
        ]
        needed = osmium.filter.IdFilter({ref for _, refs in relations for ref in refs if ref > 0})
        members = {way.id: runs(way) for way in (each(osmium.osm.WAY, needed) if relations else ())}
    except (RuntimeError, osmium.InvalidLocationError) as error:
        raise ValueError(str(error)) from error
    for tags, refs in relations:
        found.multipolygons.append((tags, [run for ref in refs for run in members.get(ref, ())]))
    return found
