"""One triangulation of a tile, in which no triangle straddles an outline.

Roads, pavements, parcels and land are all cut from it, so they can neither overlap nor gape.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry import delaunay
from ..records import Array
from ..roads.network import components

LATTICE = 0.01  # m


@dataclass(frozen=True)
class Mosaic:
    points: Array
    triangles: Array
    across: Array  # (triangles, 3): the triangle beyond each side, or -1
    region: Array  # of each triangle; outlines part the regions
    probes: Array  # a point inside each region

    def within(self, shape: shapely.Geometry) -> Array:
        """Which triangles lie in a shape whose outline was given."""
        shapely.prepare(shape)
        return np.asarray(shapely.contains_xy(shape, *self.probes.T)[self.region])

    def holder(self, shapes: Array) -> Array:
        """For each triangle, which of some shapes it lies in, or -1."""
        shape, region = shapely.STRtree(shapely.points(self.probes)).query(shapes, "contains")
        found = np.full(len(self.probes), -1)
        found[region] = shape
        return np.asarray(found[self.region])

    def sides(self, triangle: Array, side: Array) -> Array:
        """The vertices of sides, which have their triangle to the left."""
        return np.stack(
            [self.triangles[triangle, side], self.triangles[triangle, (side + 1) % 3]], 1
        )


def create(outlines: Array, points: Array) -> Mosaic:
    """Triangulate lines, which may cross and overlap, together with loose points."""
    noded = shapely.get_parts(
        shapely.union_all(shapely.geometrycollections(outlines), grid_size=LATTICE)
    )
    on_lines, line = shapely.get_coordinates(noded, return_index=True)
    lattice = np.rint(np.concatenate([on_lines, points]) / LATTICE).astype(np.int64)
    low = lattice.min(axis=0)
    x, y = (lattice - low).T
    codes, vertex = np.unique(x << 31 | y, return_inverse=True)
    lattice = np.stack([codes >> 31, codes & (2**31 - 1)], axis=1)
    start = np.flatnonzero(line[1:] == line[:-1])
    triangles, twin, fixed = delaunay.triangulate(
        lattice, np.stack([vertex[start], vertex[start + 1]], 1)
    )

    open_sides = np.flatnonzero(~fixed & (twin > np.arange(len(twin))))
    region = components(len(triangles), np.stack([open_sides, twin[open_sides]], axis=1) // 3)
    points = (lattice + low) * LATTICE
    a, b, c = points[triangles.T]
    u, v = b - a, c - a
    girth = sum(np.linalg.norm(side, axis=1) for side in (u, v, c - b))
    order = np.lexsort((-(u[:, 0] * v[:, 1] - u[:, 1] * v[:, 0]) / girth, region))
    fattest = order[np.unique(region[order], return_index=True)[1]]
    return Mosaic(points, triangles, (twin // 3).reshape(-1, 3), region, ((a + b + c) / 3)[fattest])
