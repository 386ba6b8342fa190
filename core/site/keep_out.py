"""The land of the objects that the city is built around."""

from collections.abc import Iterable

import numpy as np
import shapely

from ..geometry.raster import Raster
from ..model.design import Design
from ..records import Array

_REACH = 36.0  # m, up to which the distance to one is known
_GAP = 6.0  # m; parts that are less than twice this apart are one
_RIM = 0.25  # m that every outline grows by, so that a line has some land


def outlines(design: Design) -> list[shapely.Geometry]:
    """Returns the land of each object: its outline from above, with any courtyards.

    One that has neither faces nor edges takes the land within its outermost points.
    """
    faces = design.keep_out_faces or [np.empty((0, 3, 2))] * len(design.keep_out)
    return [_outline(*each) for each in zip(design.keep_out, faces, strict=True)]


def _outline(points: Array, triangles: Array) -> shapely.Geometry:
    if not len(triangles):
        return shapely.multipoints(points).convex_hull
    pieces = shapely.convex_hull(shapely.multipoints(triangles))
    grown = shapely.union_all(shapely.buffer(pieces, _RIM, quad_segs=1))
    closed = shapely.get_parts(grown.buffer(_GAP, join_style="mitre"))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(closed)))
    return filled.buffer(-_GAP, join_style="mitre").union(grown).simplify(_RIM / 2)


def distances(design: Design, grid: Raster) -> Array:
    """Returns each cell's distance to the nearest keep-out object, which is capped close by."""
    far = np.full(grid.values.shape, _REACH + 2 * grid.cell, np.float32)
    return nearer_to(outlines(design), grid.like(far))


def nearer_to(areas: Iterable[shapely.Geometry], distance: Raster) -> Array:
    """Returns a raster's capped distances in metres, lowered to those from some more areas."""
    found, far = distance.values.copy(), float(distance.values.max())
    for area in areas:
        low, high = np.reshape(area.bounds, (2, 2))
        points = distance.crop(low - far, high + far).centres().reshape(-1, 2)
        cells = distance.cells(points)
        found[cells] = np.minimum(found[cells], shapely.distance(area, shapely.points(points)))
    return found
