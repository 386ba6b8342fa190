"""Triangulates a tile so that no triangle straddles an outline.

Roads, pavements, parcels and land are all cut from one triangulation, so they can neither overlap
nor gape.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry import delaunay, noding
from ...geometry.containment import containing_rows
from ...geometry.polygons import Polygons
from ...geometry.ragged import owners, ranks
from ...records import Array
from ...roads.network import components
from ...runtime.kernel import kernel

LATTICE = 0.02  # m to which all points are rounded
_BIN = 8.0  # m


@dataclass(frozen=True)
class Triangulation:
    """Triangles in plan, grouped into the regions that the given outlines enclose."""

    points: Array  # (points, 2)
    triangles: Array  # (triangles, 3): rows of points, anticlockwise
    across: Array  # (triangles, 3): the triangle beyond each side, or -1
    region: Array  # of each triangle; outlines part the regions
    probes: Array  # a point inside each region

    def within(self, shapes: Polygons) -> Array:
        """Returns whether each triangle lies in any of some polygons whose outlines were cut in."""
        return self.holder(shapes) >= 0

    def holder(self, shapes: Polygons) -> Array:
        """Returns the row of the polygon that each triangle lies in, or -1.

        The polygons' outlines must be among those that were cut in.
        """
        return np.asarray(containing_rows(shapes, self.probes)[self.region])

    def sides(self, triangle: Array, side: Array) -> Array:
        """Returns the (n, 2) point rows of one side of each triangle, which lies to its left."""
        return np.stack(
            [self.triangles[triangle, side], self.triangles[triangle, (side + 1) % 3]], 1
        )


def segments(lines: Array) -> Array:
    """Returns the segments of some shapely lines, as (n, 2, 2)."""
    points, line = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    start = np.flatnonzero(line[1:] == line[:-1])
    return np.stack([points[start], points[start + 1]], axis=1)


def _divided(ends: Array, step: float) -> Array:
    """Returns segments in equal pieces of at most `step`, the same whichever way they run."""
    start, end = np.ascontiguousarray(ends, float).view(complex)[..., 0].T
    counts = np.maximum(np.ceil(np.abs(end - start) / step), 1).astype(np.int64)
    own, rank = owners(counts), ranks(counts)
    shares = (rank / counts[own], (rank + 1) / counts[own])
    found = np.stack([start[own] * (1 - share) + end[own] * share for share in shares], axis=1)
    return found.view(float).reshape(-1, 2, 2)


def of_box(ends: Array, points: Array, corner: Array, size: float, step: float) -> Triangulation:
    """Returns the triangulation of a square, with loose points and the segments clipped to it.

    `ends` are (n, 2, 2) segments. They and the border are divided into pieces of at most `step`.
    """
    ends = _divided(ends, step)
    start, run = ends[:, 0] - corner, ends[:, 1] - ends[:, 0]
    run = np.where(run == 0, 1e-12, run)
    first, last = (
        np.minimum(-start / run, (size - start) / run),
        np.maximum(-start / run, (size - start) / run),
    )
    shares = np.stack(
        [np.maximum(first[:, 0], first[:, 1]), np.minimum(last[:, 0], last[:, 1])], 1
    ).clip(0, 1)
    inside = shares[:, 0] < shares[:, 1]
    # An end that is not cut off stays to the last bit, or an outline could round apart there.
    ends, shares = ends[inside], shares[inside, :, None]
    clipped = (ends[:, :1] * (1 - shares) + ends[:, 1:] * shares).clip(corner, corner + size)
    square = size * np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    border = _divided(np.stack([square, np.roll(square, -1, axis=0)], axis=1), step)
    return create(np.concatenate([clipped, border + corner]), points)


def create(ends: Array, points: Array) -> Triangulation:
    """Returns the triangulation of points and (n, 2, 2) segments, which may cross or overlap."""
    low = np.floor([ends[..., 0].min(), ends[..., 1].min()])
    on_lines, loose = (np.rint((part - low) / LATTICE).astype(np.int64) for part in (ends, points))
    lattice, pairs = noding.node(on_lines, loose, max(_BIN / LATTICE, on_lines.max() / 256))
    triangles, twin, fixed = delaunay.triangulate(lattice, pairs)

    open_sides = np.flatnonzero(~fixed & (twin > np.arange(len(twin))))
    region = components(len(triangles), np.stack([open_sides, twin[open_sides]], axis=1) // 3)
    points = lattice * LATTICE + low
    return Triangulation(
        points, triangles, (twin // 3).reshape(-1, 3), region, _probes(points, triangles, region)
    )


@kernel
def _probes(points: Array, triangles: Array, region: Array) -> Array:
    """Returns a point safely inside each region: the middle of its fattest triangle."""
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
