"""Holds many polygons in three flat arrays. It needs only numpy, so Blender can load it too."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..records import Array, read_only
from .ragged import following, offsets, owners, runs

_SHARPEST = 0.1  # one more than the cosine of the sharpest turn that gets its whole mitre
_IN_LINE = 0.4  # the sine of a turn below which two sides cannot be told apart


@dataclass(frozen=True)
class Polygons:
    """Holds polygons as rings of (n, 2) points in metres, none with a closing point.

    Each polygon's outline is anticlockwise, and is followed by its holes. Indexing by rows or by a
    mask gives those polygons.
    """

    points: Array
    ring_sizes: Array  # points in each ring
    ring_counts: Array  # rings in each polygon

    def __getitem__(self, chosen: Array) -> "Polygons":
        counts = self.ring_counts[chosen]
        rings = runs(self._first_rings[chosen], counts)
        sizes = self.ring_sizes[rings]
        return Polygons(self.points.take(runs(self._ring_starts[rings], sizes), 0), sizes, counts)

    def points_of(self, rows: Array) -> Array:
        """Returns the rows of `points` that belong to some polygons."""
        rings = runs(self._first_rings[rows], self.ring_counts[rows])
        return runs(self._ring_starts[rings], self.ring_sizes[rings])

    def take(self, rows: Array, axis: int) -> "Polygons":
        """Returns some polygons as `ndarray.take` would, so that these can be a table's column."""
        return self[rows]

    @cached_property
    def _first_rings(self) -> Array:
        return offsets(self.ring_counts)[:-1]

    @cached_property
    def _ring_starts(self) -> Array:
        return offsets(self.ring_sizes)[:-1]

    @cached_property
    def owner(self) -> Array:
        """The row of the polygon that each point belongs to."""
        return owners(np.diff(self.bounds))

    @cached_property
    def starts(self) -> Array:
        """The row of each polygon's first point."""
        return self._ring_starts[self._first_rings]

    @property
    def sides(self) -> Array:
        """The side that starts at each point, as (points, 2, 2), with its polygon to the left."""
        ends = np.empty((len(self.points), 2), complex)
        ends[:, 0] = points = np.ascontiguousarray(self.points, float).view(complex)[:, 0]
        ends[:-1, 1] = points[1:]
        ends[self._ring_starts + self.ring_sizes - 1, 1] = points[self._ring_starts]
        return ends.view(float).reshape(-1, 2, 2)

    @cached_property
    def bounds(self) -> Array:
        """The row of each polygon's first point, followed by the number of points."""
        return np.append(self.starts, len(self.points))

    @cached_property
    def known(self) -> dict[Callable[["Polygons"], Array], Array]:
        """The results of `each`, by measure. An edit carries over the rows that it keeps."""
        return {}

    def each(self, measure: Callable[["Polygons"], Array]) -> Array:
        """Returns `measure(self)`, which is worked out only once, and is read-only.

        The measure must give a row for each polygon that depends on no other polygon.
        """
        if measure not in self.known:
            self.known[measure] = read_only(measure(self))
        return self.known[measure]

    @property
    def areas(self) -> Array:
        """The area of each polygon without its holes, in m²; negative if it runs clockwise."""
        return self.each(Polygons._areas)

    def _areas(self) -> Array:
        if not len(self.points):
            return np.empty(0)
        (x, y), first = self.points.T, self._ring_starts
        last, doubled = first + self.ring_sizes - 1, np.empty(len(x))
        np.multiply(x[1:] + x[:-1], y[1:] - y[:-1], out=doubled[:-1])
        doubled[last] = (x[first] + x[last]) * (y[first] - y[last])
        return np.asarray(np.add.reduceat(doubled, self.starts) / 2)

    @property
    def middles(self) -> Array:
        """The mean of each polygon's corners, as (n, 2)."""
        return self.each(Polygons._middles)

    def _middles(self) -> Array:
        sums = np.add.reduceat(np.ascontiguousarray(self.points).view(complex)[:, 0], self.starts)
        return np.asarray((sums / np.diff(self.bounds)).view(float).reshape(-1, 2))

    def offset(self, distance: Array | float) -> "Polygons":
        """Returns the polygons with each side moved outwards by its distance, in metres.

        Every corner stays a corner, which shapely's buffer does not promise, so a distance must be
        small beside the sides. A sharp corner moves less than its mitre, and two sides that are
        almost in line share the mean of their distances.
        """
        start, end = self.sides.view(complex)[..., 0].T
        outward = -1j * (end - start) / np.maximum(np.abs(end - start), 1e-9)
        before = np.empty(len(outward), np.int64)
        before[following(self.ring_sizes)] = np.arange(len(outward))
        behind, turn = outward[before], outward * outward[before].conj()
        mitre = (outward + behind) / np.maximum(1 + turn.real, _SHARPEST)
        if isinstance(distance, np.ndarray):
            step = (distance - distance[before]) / 2 * (np.abs(turn.imag) >= _IN_LINE)
            shift = (distance + distance[before]) / 2 * mitre
            shift += step * (outward - behind) / np.maximum(1 - turn.real, 1e-9)
        else:
            shift = distance * mitre
        return Polygons(
            (start + shift).view(float).reshape(-1, 2), self.ring_sizes, self.ring_counts
        )

    def level_with(self, y: float, margin: float = 0.0) -> Array:
        """Returns the rows of the polygons that reach to within a margin of a line to the east."""
        if not len(self.ring_counts):
            return np.empty(0, np.int64)
        sides = self.points[:, 1] > y - margin, self.points[:, 1] <= y + margin
        above, below = (np.logical_or.reduceat(side, self.starts) for side in sides)
        return np.flatnonzero(above & below)

    def holding(self, point: Array) -> Array:
        """Returns a mask of the polygons that one point lies in."""
        found = np.zeros(len(self.ring_counts), bool)
        if not len(found):
            return found
        near = self[rows := self.level_with(point[1])]
        (ax, ay), (bx, by) = (near.sides - point).transpose(1, 2, 0)
        crossed = ((ay > 0) != (by > 0)) & ((ax * by - ay * bx > 0) == (by > 0))
        found[rows] = np.bincount(near.owner, crossed, len(rows)) % 2 == 1
        return found


def inside(sides: Array, points: Array) -> Array:
    """Returns the rows of the (n, 2) points that the (m, 2, 2) sides of one outline enclose."""
    low, high = sides.min(axis=(0, 1), initial=np.inf), sides.max(axis=(0, 1), initial=-np.inf)
    rows = np.flatnonzero(((points > low) & (points < high)).all(axis=1))
    # Sorted from south to north, the points that lie level with any one side are a run.
    order = np.argsort(points[rows, 1])
    first, last = np.searchsorted(points[rows[order], 1], np.sort(sides[..., 1], axis=1)).T
    side = owners(last - first)
    own = order[runs(first, last - first)]
    (ax, ay), (bx, by) = (sides[side] - points[rows[own], None]).transpose(1, 2, 0)
    odd = np.bincount(own, (ax * by - ay * bx > 0) == (by > 0), len(rows)) % 2 == 1
    return rows[odd]
