"""Finds boxes and points by place, with a uniform grid of bins that kernels can read too.

A box is a row of west, south, east and north, in metres. Where a function says so, rows of x and y
may stand in for boxes, as boxes of no size. `low` and `high` are the south-west and north-east
corners of one box.
"""

from typing import NamedTuple

import numpy as np

from ..records import Array, as_input, read_only
from ..runtime.kernel import kernel, leaf
from .polygons import Polygons
from .ragged import PointRuns


class Bins(NamedTuple):
    """Lists the rows of the boxes that touch each square of a grid.

    Bin `b` holds `members[starts[b] : starts[b + 1]]`. Bins are numbered row by row.
    """

    x: float  # m; the south-west corner
    y: float
    cell: float  # m; the side of a bin
    columns: int
    rows: int
    starts: Array
    members: Array


class _Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float


def create(boxes: Array, cell: float) -> Bins:
    """Returns (n, 4) boxes or (n, 2) points sorted into bins, leaving out those with NaN.

    A bin is `cell` metres wide, or wider if there would be more than about 4096 along a side.
    """
    boxes = as_input(boxes if len(boxes) else [(np.nan,) * 2], float)
    x, y, east, north = extent(boxes)
    x, y, width, depth = (x, y, east - x, north - y) if x <= east else (0.0,) * 4
    cell = float(max(cell, width / 4096, depth / 4096))
    columns, rows = int(width / cell) + 1, int(depth / cell) + 1
    frame = (x, y, cell, columns, rows, np.zeros(columns * rows + 1, np.int32))
    return read_only(Bins(*frame, _sort(Bins(*frame, np.empty(0, np.int32)), boxes)))


@leaf
def extent(boxes: Array) -> tuple[float, float, float, float]:
    """Returns the west, south, east and north of all boxes or points, ignoring those with NaN."""
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    for i in range(len(boxes)):
        if not np.isnan(boxes[i, 0]):
            west, south = min(west, boxes[i, 0]), min(south, boxes[i, 1])
            east, north = max(east, boxes[i, -2]), max(north, boxes[i, -1])
    return west, south, east, north


def span(points: Array, margin: float = 0.0) -> tuple[Array, Array]:
    """Returns the south-west and north-east corners of the points' box, widened by a margin."""
    box = np.array(extent(as_input(points[..., :2], float).reshape(-1, 2)))
    return box[:2] - margin, box[2:] + margin


def rows_within(points: Array, low: Array, high: Array) -> Array:
    """Returns the rows of the points that lie within a box or on its edge."""
    rows = np.flatnonzero((points[:, 0] >= low[0]) & (points[:, 0] <= high[0]))
    y = points[:, 1][rows]
    return rows[(y >= low[1]) & (y <= high[1])]


def cropped(points: Array, low: Array, high: Array) -> Array:
    """Returns the points that lie within a box or on its edge."""
    return points.take(rows_within(points, low, high), axis=0)


def overlapping(boxes: Array, low: Array, high: Array) -> Array:
    """Returns the rows of the boxes that touch a box. For one query this beats an `Index`."""
    rows = np.flatnonzero((boxes[:, 0] <= high[0]) & (boxes[:, 2] >= low[0]))
    return rows[(boxes[rows, 1] <= high[1]) & (boxes[rows, 3] >= low[1])]


def by_place(points: Array, rows: Array) -> Array:
    """Returns some rows of the (n, 2) points, reordered so that near points are together.

    Lookups by place are quicker in that order, since they stay in the processor's cache.
    """
    return np.asarray(rows[create(points.take(rows, axis=0), 128.0).members])


def of_segments(ends: Array, margin: Array | float) -> Array:
    """Returns the (n, 4) boxes of segments with (n, 2, 2 or 3) ends, widened by a margin."""
    return of_runs(ends.reshape(-1, ends.shape[2]), np.arange(0, 2 * len(ends) + 1, 2), margin)


def of_runs(points: Array, bounds: Array, margin: Array | float = 0.0) -> Array:
    """Returns the (n, 4) boxes of lines or polygons, widened by a margin.

    Shape `i` has the points from `bounds[i]` up to `bounds[i + 1]`.
    """
    margins = np.empty(len(bounds) - 1)
    margins[:] = margin
    return _of_runs(as_input(points, float), as_input(bounds, np.int64), margins)


def of_polygons(shapes: Polygons) -> Array:
    """Returns the (n, 4) boxes of polygons. They are kept with the polygons, and are read-only."""
    return shapes.each(_of_polygons)


def _of_polygons(shapes: Polygons) -> Array:
    return of_runs(shapes.points, shapes.bounds)


@kernel
def _of_runs(points: Array, bounds: Array, margins: Array) -> Array:
    boxes = np.empty((len(margins), 4))
    for run in range(len(margins)):
        west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
        for i in range(bounds[run], bounds[run + 1]):
            west, south = min(west, points[i, 0]), min(south, points[i, 1])
            east, north = max(east, points[i, 0]), max(north, points[i, 1])
        boxes[run, 0], boxes[run, 1] = west - margins[run], south - margins[run]
        boxes[run, 2], boxes[run, 3] = east + margins[run], north + margins[run]
    return boxes


class Index:
    """Finds which of many boxes or points touch a box.

    For 3,000 parcels it is built in about a fortieth of the time of shapely's STRtree and its
    boxes, and answers in half the time.
    """

    def __init__(self, boxes: Array, cell: float = 256.0) -> None:
        self._boxes = np.ascontiguousarray(boxes, float)
        self._bins = create(self._boxes, cell)

    @classmethod
    def of_points(cls, points: Array) -> "Index":
        """Returns an index of points, ignoring any heights."""
        return cls(points[:, :2])

    @classmethod
    def of_runs(cls, shapes: PointRuns) -> "Index":
        """Returns an index of the boxes around lines or polygons."""
        if isinstance(shapes, Polygons):
            return cls(of_polygons(shapes))
        return cls(of_runs(shapes.points, shapes.bounds))

    def touching(self, low: Array, high: Array) -> Array:
        """Returns the rows that touch a box, in ascending order."""
        return np.sort(touching(self._bins, self._boxes, low, high))

    def touching_any(self, lows: Array, highs: Array) -> Array:
        """Returns the rows that touch any of some boxes, each once and in ascending order."""
        return np.unique(np.concatenate(list(map(self.touching, lows, highs))))


def touching(bins: Bins, boxes: Array, low: Array, high: Array) -> Array:
    """Returns the rows of the boxes that touch a box, unsorted. The bins must be made of them."""
    return _touching(bins, as_input(boxes), _Box(*map(float, (*low, *high))))


@kernel
def _touching(bins: Bins, boxes: Array, box: _Box) -> Array:
    west, south, east, north = box
    first, last = number(bins, west, south), number(bins, east, north)
    found, count = np.empty(bins.starts[last + 1] - bins.starts[first], np.int64), 0
    for row in range(first, last + 1, bins.columns):
        for index in range(row, row + (last - first) % bins.columns + 1):
            for slot in range(bins.starts[index], bins.starts[index + 1]):
                i = bins.members[slot]
                x, y = max(boxes[i, 0], west), max(boxes[i, 1], south)
                overlaps = x <= min(boxes[i, -2], east) and y <= min(boxes[i, -1], north)
                # Of the bins that a box is in, only that at the overlap's corner reports it.
                if overlaps and number(bins, x, y) == index:
                    found[count], count = i, count + 1
    return found[:count]


@leaf
def place(bins: Bins, x: float, y: float) -> tuple[int, int]:
    """Returns the column and row of the bin under a point, or of the nearest bin."""
    scale = 1 / bins.cell
    column = min(max(int((x - bins.x) * scale), 0), bins.columns - 1)
    return column, min(max(int((y - bins.y) * scale), 0), bins.rows - 1)


@leaf
def number(bins: Bins, x: float, y: float) -> int:
    """Returns the number of the bin under a point, or of the nearest bin."""
    column, row = place(bins, x, y)
    return row * bins.columns + column


@kernel
def _sort(bins: Bins, boxes: Array) -> Array:
    """Returns the members of the bins by a counting sort, and fills in `bins.starts`."""
    starts, members = bins.starts, bins.members
    for filling in range(2):
        for i in range(len(boxes)):
            if np.isnan(boxes[i, 0]):
                continue
            west, south = place(bins, boxes[i, 0], boxes[i, 1])
            east, north = place(bins, boxes[i, -2], boxes[i, -1])
            for row in range(south, north + 1):
                for index in range(row * bins.columns + west, row * bins.columns + east + 1):
                    starts[index] += -1 if filling else 1
                    if filling:
                        members[starts[index]] = i
        if not filling:
            for index in range(1, len(starts)):
                starts[index] += starts[index - 1]
            members = np.empty(starts[-1], np.int32)
    return members


def pairs(bins: Bins, boxes: Array) -> Array:
    """Returns the (m, 2) rows of the boxes that overlap, each pair once, the lower row first.

    With the binning, it takes about a fifteenth of the time of shapely's STRtree on 3,000 parcels.
    """
    found = np.empty((3 * len(boxes), 2), np.int64)
    if (count := _pairs(bins, boxes, found)) > len(found):
        _pairs(bins, boxes, found := np.empty((count, 2), np.int64))
    return found[:count]


@leaf
def _pairs(bins: Bins, boxes: Array, found: Array) -> int:
    """Writes as many pairs as `found` has room for, and returns how many there are in all."""
    count = 0
    for index in range(len(bins.starts) - 1):
        for one in range(bins.starts[index], bins.starts[index + 1]):
            for other in range(one + 1, bins.starts[index + 1]):
                i, j = bins.members[one], bins.members[other]
                west, south = max(boxes[i, 0], boxes[j, 0]), max(boxes[i, 1], boxes[j, 1])
                east, north = min(boxes[i, 2], boxes[j, 2]), min(boxes[i, 3], boxes[j, 3])
                if (west <= east) & (south <= north) and number(bins, west, south) == index:
                    if count < len(found):
                        found[count, 0], found[count, 1] = min(i, j), max(i, j)
                    count += 1
    return count
