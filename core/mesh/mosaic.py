"""One triangulation of a tile, in which no triangle straddles an outline.

Roads, pavements, parcels and land are all cut from it, so they can neither overlap nor gape.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry import delaunay, noding
from ..geometry.kernel import kernel
from ..records import Array
from ..roads.network import components

LATTICE = 0.02  # m
_BIN = 8.0  # m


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
    on_lines, line = shapely.get_coordinates(shapely.get_parts(outlines), return_index=True)
    low = np.floor(on_lines.min(axis=0))
    on_lines, loose = (
        np.rint((part - low) / LATTICE).astype(np.int64) for part in (on_lines, points)
    )
    start = np.flatnonzero(line[1:] == line[:-1])
    segments = np.stack([on_lines[start], on_lines[start + 1]], axis=1)
    lattice, pairs = noding.node(segments, loose, max(_BIN / LATTICE, on_lines.max() / 256))
    triangles, twin, fixed = delaunay.triangulate(lattice, pairs)

    open_sides = np.flatnonzero(~fixed & (twin > np.arange(len(twin))))
    region = components(len(triangles), np.stack([open_sides, twin[open_sides]], axis=1) // 3)
    points = lattice * LATTICE + low
    return Mosaic(
        points, triangles, (twin // 3).reshape(-1, 3), region, _probes(points, triangles, region)
    )


@kernel
def _probes(points: Array, triangles: Array, region: Array) -> Array:
    """The middle of each region's fattest triangle, which rounding cannot move out of it."""
    probes, fattest = np.zeros((len(triangles), 2)), np.full(len(triangles), -1.0)
    count = 0
    for t in range(len(triangles)):
        x, y = points[triangles[t, 0], 0], points[triangles[t, 0], 1]
        ux, uy = points[triangles[t, 1], 0] - x, points[triangles[t, 1], 1] - y
        vx, vy = points[triangles[t, 2], 0] - x, points[triangles[t, 2], 1] - y
        fatness = (ux * vy - uy * vx) / (abs(ux) + abs(uy) + abs(vx) + abs(vy))
        if fatness > fattest[region[t]]:
            fattest[region[t]], count = fatness, max(count, region[t] + 1)
            probes[region[t], 0], probes[region[t], 1] = x + (ux + vx) / 3, y + (uy + vy) / 3
    return probes[:count]
