"""Measures how far points are from the nearest of many thick segments, points or cells."""

import numpy as np
from scipy import ndimage

from ..records import Array
from ..runtime.cache import Cache, Slot
from ..runtime.kernel import kernel
from . import bins
from .raster import Raster

_BIN = 16.0  # m
_ONE_LEVEL = 3.5  # m; things that differ more in height pass over one another
_MANY = 10_000  # points and goals, from which it pays to sort them into cells before searching
_DISTANCES = Slot[Array](room=8)  # most masks stay as they are through an edit
_SEGMENT = np.dtype(
    [(name, float) for name in ("ax", "ay", "bx", "by", "radius", "owner", "height")], align=True
)


class Proximity:
    """Finds the nearest of many thick segments to each of many points.

    It takes about a thirtieth of the time of shapely's `STRtree.query_nearest` to find the streets
    of 3,000 buildings.
    """

    def __init__(
        self, ends: Array, radius: Array | float, reach: float, owner: Array | int = 0
    ) -> None:
        """Indexes segments whose `ends` are (n, 2, 2), or (n, 2, 3) with heights.

        Each is thickened by its `radius`, and is found from up to `reach` beyond that, in metres.
        `owner` numbers them for the `skip` of `gaps`.
        """
        self._reach = reach
        self._segments = segments = np.empty(len(ends), _SEGMENT)
        (segments["ax"], segments["bx"]), (segments["ay"], segments["by"]) = ends[..., :2].T
        segments["radius"], segments["owner"] = radius, owner
        segments["height"] = (ends[:, 0, 2] + ends[:, 1, 2]) / 2 if ends.shape[2] == 3 else np.nan
        self._bins = bins.create(bins.of_segments(ends, self.radius + reach), _BIN)

    @property
    def radius(self) -> Array:
        """Half the thickness of each segment, in metres."""
        return self._segments["radius"]

    def gaps(self, points: Array, skip: Array | int = -1) -> tuple[Array, Array]:
        """Returns each point's distance to the edge of the nearest segment, and that one's row.

        The distance is negative inside a segment. With none in reach, it is the reach and the row
        is -1. A point ignores the segments of the owner that it is to `skip`; and, if both have
        heights, those at another level.
        """
        in_space, skipped = np.full((len(points), 3), np.nan), np.empty(len(points))
        in_space[:, : points.shape[1]], skipped[:] = points, skip
        return _nearest(self._segments, self._bins, in_space, skipped, self._reach)


@kernel
def _nearest(
    segments: Array, index: bins.Bins, points: Array, skip: Array, reach: float
) -> tuple[Array, Array]:
    gaps, rows = np.full(len(points), reach), np.full(len(points), -1)
    for i in range(len(points)):
        number = bins.number(index, points[i, 0], points[i, 1])
        for slot in range(index.starts[number], index.starts[number + 1]):
            row = index.members[slot]
            segment = segments[row]
            if segment["owner"] == skip[i] or abs(segment["height"] - points[i, 2]) > _ONE_LEVEL:
                continue
            dx, dy = segment["bx"] - segment["ax"], segment["by"] - segment["ay"]
            px, py = points[i, 0] - segment["ax"], points[i, 1] - segment["ay"]
            t = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
            gap = np.sqrt((px - t * dx) ** 2 + (py - t * dy) ** 2) - segment["radius"]
            if gap < gaps[i]:
                gaps[i], rows[i] = gap, row
    return gaps, rows


def to_marked(grid: Raster, mask: Array, cache: Cache) -> Array:
    """Returns the metres from each cell to the nearest cell of a mask; infinity if it is empty."""
    if not mask.any():
        return np.full(mask.shape, np.inf)
    inputs = mask.shape, np.packbits(mask)
    cells = cache.get(_DISTANCES, lambda: ndimage.distance_transform_edt(~mask), equal=inputs)
    return np.asarray(cells * grid.cell)


def any_within(goals: Array, points: Array, radius: float) -> Array:
    """Returns a mask of the points that have one of the goals within a radius.

    It takes about a sixth of the time of scipy's KDTree on the roads and parcels of a town.
    """
    found = np.zeros(len(points), bool)
    if not (len(goals) and len(points)):
        return found
    rows = bins.rows_within(points, *(box := bins.span(goals, radius)))
    if len(rows) > _MANY < len(goals):  # most share a cell with a goal, and need no search
        grid = Raster.covering(*box, max(0.7 * radius, _BIN))
        cells, own = grid.numbers(goals), grid.numbers(points.take(rows, axis=0))
        held, unsure = np.zeros((2, *grid.values.shape), bool)
        held.ravel()[cells] = grid.cell <= 0.7 * radius
        found[rows] = sure = held.take(own)
        rows, unsure.ravel()[own[~sure]] = rows[~sure], True
        goals = goals.compress(grid.like(unsure).grown(2).values.take(cells), axis=0)
    near = points.take(rows, axis=0)
    goals = bins.cropped(goals, *bins.span(near, radius))
    found[rows] = least_within(goals, np.zeros(len(goals)), near, radius) == 0
    return found


def least_within(goals: Array, values: Array, points: Array, radius: float) -> Array:
    """Returns for each point the least value among the goals within a radius, or infinity.

    No value may be under 0, since the search ends at one that is 0. It takes about a ninth of the
    time of scipy's `KDTree.sparse_distance_matrix` on the roads and buildings of a town.
    """
    goals, points = (np.ascontiguousarray(each[:, :2], float) for each in (goals, points))
    index = bins.create(goals, radius)
    return _least_within(goals, np.asarray(values, float), index, points, float(radius))


@kernel
def _least_within(
    goals: Array, values: Array, index: bins.Bins, points: Array, radius: float
) -> Array:
    found = np.full(len(points), np.inf)
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        west, south = bins.place(index, x - radius, y - radius)
        east, north = bins.place(index, x + radius, y + radius)
        for step in range(south, north + 1):  # from the second row, which most often has one
            row = (step + 1 if step < north else south) * index.columns
            slot, end = index.starts[row + west], index.starts[row + east + 1]
            while slot < end and found[i]:
                goal, slot = index.members[slot], slot + 1
                if (goals[goal, 0] - x) ** 2 + (goals[goal, 1] - y) ** 2 < radius**2:
                    found[i] = min(found[i], values[goal])
    return found
