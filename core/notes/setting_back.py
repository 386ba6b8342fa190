"""Moves buildings back from a road that has become wider, or trims them where they have no room."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ..geometry import shapes
from ..geometry.polygons import Polygons
from ..model.city import Fabric
from ..records import Array

_GAP = 0.02  # m kept between a wall and the pavement
_OUTSIDE = 0.05  # m² of a footprint that may lie beyond its lot
_LEAST_RADIUS = 2.05  # m; a building or its lot must have room for such a circle
_ALIGNED = 0.5  # the least cosine between a wall that a building slides along and its retreat
_SHORTEST_WALL = 2.0  # m of such a wall
_MARGINS = (1.0, 1.04, 1.12, 1.3, 1.6)  # factors on a retreat, for a front that bends or slants
_SCALES = np.linspace(0.97, 0.4, 20)

_Move = Callable[[Array], Array]  # takes (n, 2) points to their new places


def within(
    fabric: Fabric, rows: Array, plots: Array, line: shapely.Geometry, corridor: shapely.Geometry
) -> Fabric:
    """Returns a fabric whose buildings on some parcels fit new `plots`, beside a road's corridor.

    Each keeps its id, and so its look. One that cannot fit goes, and so does an outbuilding that
    is in the way.
    """
    old, structures = fabric.buildings, fabric.structures
    footprints, ranges = old.footprints.points.copy(), old.ranges.points.copy()
    front, wing, garage = old.front.copy(), old.front_wing.copy(), old.garage.copy()
    stands, kept = np.ones(len(old.id), bool), np.ones(len(structures.id), bool)
    for parcel, plot in zip(fabric.parcels.id[rows], plots, strict=True):
        own = np.flatnonzero(old.parcel == parcel)
        outlines = shapes.to_shapely(old.footprints[own])
        sheds = np.flatnonzero(structures.parcel == parcel)
        built = shapes.to_shapely(structures.footprints[sheds])
        is_site = parcel in fabric.sites.id
        for number, row in enumerate(own):
            room = plot.difference(shapely.union_all([*np.delete(outlines, number)]))
            room = room.difference(shapely.union_all(built)) if is_site else room
            move = _retreat(outlines[number], room, line, corridor)
            stands[row] = move is not None
            if move is not None:
                before = np.ptp(shapely.get_coordinates(outlines[number]) @ old.inward[row])
                outlines[number] = shapely.transform(outlines[number], move)
                after = np.ptp(shapely.get_coordinates(outlines[number]) @ old.inward[row])
                _carry(footprints, old.footprints, row, move)
                _carry(ranges, old.ranges, row, move)
                wing[row, 2] *= after / before
                front[row] = on_the_frontage(front[row], old.inward[row], plot)
        if not is_site:
            lost = shapely.area(shapely.difference(built, plot)) > _OUTSIDE
            under = shapely.intersection(built, shapely.union_all(outlines))
            kept[sheds] = ~lost & (shapely.area(under) < _OUTSIDE) & stands[own].all()
            garage[own] *= kept[sheds].all()
    buildings = replace(
        old,
        footprints=replace(old.footprints, points=footprints),
        ranges=replace(old.ranges, points=ranges),
        front=front,
        front_wing=wing,
        garage=garage,
    )
    return replace(fabric, buildings=buildings.only(stands), structures=structures.only(kept))


def _carry(points: Array, polygons: Polygons, row: int, move: _Move) -> None:
    own = polygons.points_of(np.array([row]))
    points[own] = move(points[own])


def _retreat(
    outline: shapely.Polygon,
    room: shapely.Geometry,
    line: shapely.Geometry,
    corridor: shapely.Geometry,
) -> _Move | None:
    """Returns the mildest change with which a footprint fits its room, or None if none does."""
    if outline.difference(room).area < _OUTSIDE:
        return np.copy
    for move in _ways_back(outline, line, corridor):
        moved = shapely.transform(outline, move)
        fits = moved.is_valid and moved.difference(room).area < _OUTSIDE
        if fits and not moved.buffer(-_LEAST_RADIUS).is_empty:
            return move
    return None


def _ways_back(
    outline: shapely.Polygon, line: shapely.Geometry, corridor: shapely.Geometry
) -> Iterator[_Move]:
    """Yields moves along a footprint's own walls, then trims along them, and then shrinkings.

    The first two keep its side walls on their lines, so that a terrace stays closed.
    """
    corners = shapely.get_coordinates(outline.exterior)
    start, end = shapely.get_coordinates(shapely.shortest_line(line, outline.centroid))
    away = (end - start) / max(np.linalg.norm(end - start), 1e-9)
    depth = shapely.distance(line, corridor.boundary) - shapely.distance(line, outline) + _GAP
    sides, across = np.diff(corners, axis=0), away[::-1] * (1, -1)
    lengths = np.linalg.norm(sides, axis=1)
    rows = np.flatnonzero((np.abs(sides @ away) > _ALIGNED * lengths) & (lengths > _SHORTEST_WALL))
    rows = rows[np.argsort((corners[rows] + sides[rows] / 2) @ across)]
    gaps = shapely.distance(line, shapely.points(corners))
    backs = np.unique(gaps[gaps > gaps.min() + depth + _SHORTEST_WALL].round(1))[::-1] - 0.06
    for more, back in itertools.product(_MARGINS, (np.inf, *backs)) if len(rows) else ():
        walls = corners[rows[[0, -1]]], sides[rows[[0, -1]]]
        yield partial(_slid, walls, away, line, (gaps.min(), back, more * depth))
    for scale in _SCALES:
        yield partial(_shrunk, corners[gaps.argmax()], scale)


def _slid(
    walls: tuple[Array, Array],
    away: Array,
    line: shapely.Geometry,
    retreat: tuple[float, float, float],
    points: Array,
) -> Array:
    """Returns points moved `away` from a line, each keeping its share of the way between two walls.

    The walls are given by a point and a direction each. The `retreat` has the metres from the line
    at which points move furthest, those from which they stay, and how far the first move.
    """
    starts, ways = walls[0], walls[1] / (walls[1] @ away)[:, None]
    height = points @ away
    left, right = (starts[n] + np.outer(height - starts[n] @ away, ways[n]) for n in (0, 1))
    width = np.maximum(((right - left) ** 2).sum(axis=1), 1e-9)
    share = (((points - left) * (right - left)).sum(axis=1) / width).clip(0, 1)[:, None]
    front, back, depth = retreat
    behind = (shapely.distance(line, shapely.points(points)) - front) / (back - front)
    amount = depth * (1 - behind.clip(0, 1))[:, None]
    return np.asarray(points + amount * (ways[0] + share * (ways[1] - ways[0])))


def _shrunk(centre: Array, scale: float, points: Array) -> Array:
    return np.asarray(centre + scale * (points - centre))


def on_the_frontage(front: Array, inward: Array, plot: shapely.Polygon) -> Array:
    """Returns where the line through the middle of a former frontage now enters its lot."""
    reach = np.ptp(np.reshape(plot.bounds, (2, 2)), axis=0).sum() * inward
    met = shapely.get_coordinates(shapely.LineString([front - reach, front + reach]) & plot)
    return np.asarray(met[(met @ inward).argmin()]) if len(met) else front
