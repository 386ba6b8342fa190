"""Moves buildings back from a road that has become wider, or trims them where they have no room."""

from collections.abc import Iterator
from dataclasses import replace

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
_SCALES = np.linspace(0.97, 0.4, 20)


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
                outlines[number] = shapely.transform(outlines[number], move)
                _carry(footprints, old.footprints, row, move)
                _carry(ranges, old.ranges, row, move)
                wing[row, 2] *= old.inward[row] @ move.matrix @ old.inward[row]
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


class _Move:
    """An affine map of the plan, which a call applies to (n, 2) points."""

    def __init__(self, matrix: Array, shift: Array) -> None:
        self.matrix, self._shift = matrix, shift

    def __call__(self, points: Array) -> Array:
        return np.asarray(points @ self.matrix.T + self._shift)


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
        return _Move(np.eye(2), np.zeros(2))
    for move in _ways_back(outline, line, corridor):
        moved = shapely.transform(outline, move)
        if moved.difference(room).area < _OUTSIDE and not moved.buffer(-_LEAST_RADIUS).is_empty:
            return move
    return None


def _ways_back(
    outline: shapely.Polygon, line: shapely.Geometry, corridor: shapely.Geometry
) -> Iterator[_Move]:
    """Yields moves along a footprint's own walls, then trims along them, and then shrinkings."""
    corners = shapely.get_coordinates(outline.exterior)
    start, end = shapely.get_coordinates(shapely.shortest_line(line, outline.centroid))
    away = (end - start) / max(np.linalg.norm(end - start), 1e-9)
    depth = shapely.distance(line, corridor.boundary) - shapely.distance(line, outline) + _GAP
    sides = np.diff(corners, axis=0)
    lengths = np.linalg.norm(sides, axis=1)
    slant = sides @ away / lengths
    walls = sides[np.argsort(-lengths)][np.abs(slant[np.argsort(-lengths)]) > _ALIGNED][:3]
    near, far = (corners @ away).min(), (corners @ away).max()
    steps = [wall / (wall @ away) * depth * more for more in (1, 1.15, 1.5) for wall in walls]
    for step in steps:
        yield _Move(np.eye(2), step)
    for step in steps if 1.5 * depth < far - near else ():
        yield _Move(np.eye(2) - np.outer(step, away) / (far - near), step * far / (far - near))
    furthest = corners[shapely.distance(line, shapely.points(corners)).argmax()]
    for scale in _SCALES:
        yield _Move(scale * np.eye(2), (1 - scale) * furthest)


def on_the_frontage(front: Array, inward: Array, plot: shapely.Polygon) -> Array:
    """Returns where the line through the middle of a former frontage now enters its lot."""
    reach = np.ptp(np.reshape(plot.bounds, (2, 2)), axis=0).sum() * inward
    met = shapely.get_coordinates(shapely.LineString([front - reach, front + reach]) & plot)
    return np.asarray(met[(met @ inward).argmin()]) if len(met) else front
