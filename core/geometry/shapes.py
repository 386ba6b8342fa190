"""Converts between flat arrays and shapely's geometries."""

from collections.abc import Sequence

import numpy as np
import shapely

from ..records import Array
from . import bins
from .polygons import Polygons
from .ragged import owners
from .raster import Raster


def to_shapely(polygons: Polygons) -> Array:
    """Returns polygons as an array of shapely polygons."""
    if not len(polygons.ring_counts):
        return np.empty(0, object)
    rings = shapely.linearrings(polygons.points, indices=owners(polygons.ring_sizes))
    return np.asarray(shapely.polygons(rings, indices=owners(polygons.ring_counts)))


def from_shapely(shapes: Array) -> Polygons:
    """Returns an array of shapely polygons as `Polygons`, with anticlockwise outlines."""
    if not len(shapes):
        return Polygons(np.empty((0, 2)), np.empty(0, np.int64), np.empty(0, np.int64))
    rings, polygon = shapely.get_rings(shapely.orient_polygons(shapes), return_index=True)
    sizes = shapely.get_num_coordinates(rings).astype(np.int64)
    opening = np.ones(sizes.sum(), bool)
    opening[np.cumsum(sizes) - 1] = False
    points = shapely.get_coordinates(rings).compress(opening, axis=0)
    return Polygons(points, sizes - 1, np.bincount(polygon, minlength=len(shapes)))


def regions(geometries: Sequence[shapely.Geometry]) -> list[Polygons]:
    """Returns a `Polygons` for each geometry, of those of its parts that have an area."""
    parts, owner = shapely.get_parts(geometries, return_index=True)
    solid = shapely.area(parts) > 0
    every = from_shapely(parts[solid])
    return [every[owner[solid] == number] for number in range(len(geometries))]


def inner_points(shapes: Array) -> Array:
    """Returns a point inside each shapely polygon, as (n, 2)."""
    return np.asarray(shapely.get_coordinates(shapely.point_on_surface(shapes)))


def within(shape: shapely.Geometry, points: Array) -> Array:
    """Returns a mask of the (..., 2) points that lie inside a geometry, which it prepares."""
    (west, south, east, north), x, y = shapely.bounds(shape), points[..., 0], points[..., 1]
    found = np.asarray((x > west) & (x < east) & (y > south) & (y < north))
    shapely.prepare(shape)
    found[found] = shapely.contains_xy(shape, x[found], y[found])
    return found


def touching(polygons: Polygons, land: shapely.Geometry) -> tuple[Array, Array]:
    """Returns the rows of the polygons that touch some land, and those in shapely."""
    box = np.nan_to_num(land.bounds).reshape(2, 2)
    rows = bins.overlapping(bins.of_polygons(polygons), *box)
    found = to_shapely(polygons[rows])
    shapely.prepare(land)
    return rows[touch := shapely.intersects(land, found)], found[touch]


def lines(points: Array, sizes: Array) -> Array:
    """Returns shapely lines that each take the next `size` of the points."""
    if not len(sizes):
        return np.empty(0, object)
    return np.asarray(shapely.linestrings(points, indices=owners(sizes)))


def axes(lines: Array, turning: Array) -> Array:
    """Returns what to buffer for each road's surface: its line, or a turning circle's middle."""
    return np.where(turning, shapely.centroid(lines), lines)


def polygons_of(geometry: shapely.Geometry, smallest: float) -> Array:
    """Returns the parts of one or more geometries whose area is at least `smallest` m²."""
    parts = shapely.get_parts(geometry)
    return np.asarray(parts[shapely.area(parts) >= smallest])


def region_above(raster: Raster, level: float) -> shapely.Geometry:
    """Returns the region in which a raster exceeds a level, traced by marching squares."""
    if not (raster.values > level).any():
        return shapely.Polygon()
    values = np.pad(np.pad(raster.values.astype(float) - level, 1, "edge"), 1, constant_values=-1)
    inside = values > 0
    corners = (inside[:-1, :-1], inside[:-1, 1:], inside[1:, 1:], inside[1:, :-1])
    count = sum(corner.astype(np.int8) for corner in corners)
    row, column = np.nonzero((count > 0) & (count < 4))
    # Each side is measured from its south or west end, so that neighbours agree exactly.
    start = np.stack([column, row], axis=1)[:, None] + np.array([(0, 0), (1, 0), (0, 1), (0, 0)])
    step = np.array([(1, 0), (0, 1), (1, 0), (0, 1)])
    first, second = (values[at[..., 1], at[..., 0]] for at in (start, start + step))
    square, side = np.nonzero((first > 0) != (second > 0))
    share = first[square, side] / (first[square, side] - second[square, side])
    crossings = start[square, side] + np.clip(share, 0.01, 0.99)[:, None] * step[side]
    segments = ((crossings - 1.5) * raster.cell + raster.low).reshape(-1, 2, 2)
    return shapely.build_area(shapely.multilinestrings(shapely.linestrings(segments)))
