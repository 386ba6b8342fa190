"""Reads real streets from a file of OpenStreetMap's, or from GeoJSON."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import CityError
from ...records import Array
from .. import projections
from ..osm import geojson, sources
from ..requests import StreetKind
from . import street_classes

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
    path = Path(name)
    with sources.explained(path):
        source = sources.read(path, ("highway",))
        ways = [(tags, run) for tags, runs in source.elements.ways for run in runs]
        return _streets(path, ways, source.crs, from_osm=source.is_osm)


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
    if not crs and geojson.look_like_degrees(path, every):
        crs = projections.DEGREES
    names = ", ".join(name for name, _ in unknown.most_common(_NAMED_CLASSES))
    note = (
        f"Lines of an unknown class became streets: {unknown.total():,} ({names}"
        f"{', and more' * (len(unknown) > _NAMED_CLASSES)})."
    )
    return Lines(lines, kinds, crs, [note, *notes] if unknown else notes)
