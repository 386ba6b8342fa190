"""Lays the lines of a street file on a terrain, and cuts them off at its edges."""

from dataclasses import replace

import numpy as np
import shapely

from ...errors import CityError
from ...model.road_classes import RoadClass
from ...records import Array
from .. import projections
from ..geography import Origin, wrapped
from ..requests import StreetFile, StreetKind, Streets
from . import carriageway_pairs
from .carriageway_pairs import Street
from .parsing import Lines

_MOST_ROAD = 5000.0  # km
_INSET = 0.01  # m from the terrain's edge, so that each end still has ground under it
_SHORTEST = 0.05  # m
_CARRIAGEWAY = 11.0  # m; the width of one side of a motorway
_NEARBY = 200_000.0  # m around a terrain; further off its projection may not hold


def place(found: Lines, wanted: StreetFile) -> Streets:
    """Returns a file's streets in world metres, cut off at the terrain's edges.

    They lie where they are on Earth. They go to the terrain's middle instead if that is asked for,
    if the terrain has no place on Earth, or if they have none and their middle is off it.
    """
    if not found.points:
        return Streets((), (), 0.0, None, tuple(found.notes))
    low, high = wanted.bounds
    points, line = np.concatenate(found.points), np.arange(len(found.points))
    line, origin, notes = line.repeat([len(each) for each in found.points]), None, list(found.notes)
    if found.crs:
        degrees, origin = _degrees(points, found.crs), wanted.origin
        if wanted.centred or origin is None:
            middle = degrees[0] + _middle(wrapped(degrees - degrees[0]))
            origin = Origin(float(wrapped(middle[0])), middle[1], *(low + high) / 2)
        points = origin.to_metres(degrees)
        points[:, 0] = _unbroken(points[:, 0], degrees[:, 0], line, origin)
        near = np.hypot(*(points - (low + high) / 2).T) < _NEARBY + np.hypot(*(high - low))
        points[near] = projections.to_metres(origin, degrees[near])
    elif wanted.centred or ((middle := _middle(points)) < low).any() or (middle > high).any():
        points = points + (low + high) / 2 - _middle(points)
        if not wanted.centred:
            notes.append(
                "The file names no coordinate system, so it was taken for metres and put in the "
                "middle of the terrain. Export it in WGS 84 to place it on Earth."
            )
    cut = shapely.clip_by_rect(
        shapely.linestrings(points, indices=line), *(low + _INSET), *(high - _INSET)
    )
    parts, line = shapely.get_parts(cut, return_index=True)
    lengths = shapely.length(parts)
    if not (kept := lengths > _SHORTEST).any():
        raise CityError("None of those streets is on the terrain. Turn on Centre on Terrain.")
    if (length := float(lengths.sum())) > 1000 * _MOST_ROAD:
        raise CityError(
            f"Those are {length / 1000:,.0f} km of streets; the limit is {_MOST_ROAD:,.0f} km. "
            "Export a smaller area."
        )
    pairs = zip(map(shapely.get_coordinates, parts[kept]), line[kept], strict=True)
    streets = carriageway_pairs.merged(_with_whole_rings([(p, found.kinds[n]) for p, n in pairs]))
    lines, kinds = zip(*streets, strict=True)
    return Streets(lines, tuple(map(_alone, kinds)), length, origin, tuple(notes))


def _with_whole_rings(streets: list[Street]) -> list[Street]:
    """Returns the streets with the pieces of each roundabout joined, whatever their classes."""
    pieces = [(shapely.LineString(points), kind) for points, kind in streets if kind.ring]
    if not pieces:
        return streets
    lines, kinds = zip(*pieces, strict=True)
    rings, tree = (
        shapely.line_merge(shapely.MultiLineString(lines), directed=True),
        shapely.STRtree(lines),
    )
    return [street for street in streets if not street[1].ring] + [
        (shapely.get_coordinates(ring), min(kinds[n] for n in tree.query(ring, "intersects")))
        for ring in shapely.get_parts(rings)
    ]


def _alone(kind: StreetKind) -> StreetKind:
    """Returns the kind of a street that is in no pair. One side of a main road is narrower."""
    if kind.one_way and kind.road_class == RoadClass.ARTERIAL:
        kind = replace(kind, road_class=RoadClass.DISTRIBUTOR)
    elif kind.one_way and kind.road_class == RoadClass.HIGHWAY:
        kind = replace(kind, width=_CARRIAGEWAY)
    return replace(kind, ring=False)  # a drawn road is a roundabout by its shape


def _middle(points: Array) -> Array:
    """Returns the middle of the box around some points."""
    return np.asarray((points.min(axis=0) + points.max(axis=0)) / 2)


def _degrees(points: Array, crs: str) -> Array:
    try:
        return projections.converted(points, crs, projections.DEGREES)
    except projections.UnplacedError as error:
        raise CityError(
            "The streets' coordinates do not fit the coordinate system that their file names. "
            "Export it again, in WGS 84."
        ) from error


def _unbroken(east: Array, longitudes: Array, line: Array, origin: Origin) -> Array:
    """Returns points' x in metres, with each line that crosses the far meridian kept on one side.

    Such a line, opposite the origin on Earth, would otherwise be drawn right across the terrain.
    """
    apart = wrapped(longitudes - origin.longitude)
    torn = line[1:][(np.abs(np.diff(apart)) > 180) & (np.diff(line) == 0)]
    return np.where(np.isin(line, torn), np.abs(east), east)
