"""A uniform grid of bins, for finding the boxes near a point."""

from typing import NamedTuple

import numpy as np

from ..records import Array
from .kernel import kernel, leaf


class Bins(NamedTuple):
    """Bin `b` holds `members[starts[b] : starts[b + 1]]`; bins are numbered row by row."""

    x: float
    y: float
    cell: float
    columns: int
    rows: int
    starts: Array
    members: Array


def of_boxes(boxes: Array, cell: float) -> Bins:
    """Boxes are rows of west, south, east and north. Those with NaN are left out."""
    boxes = np.ascontiguousarray(boxes, float)
    x, y, east, north = extent(boxes)
    width, depth = east - x, north - y
    cell = float(max(cell, width / 4096, depth / 4096))
    columns, rows = int(width / cell) + 1, int(depth / cell) + 1
    empty = Bins(
        x, y, cell, columns, rows, np.zeros(columns * rows + 1, np.int64), np.empty(0, np.int32)
    )
    return empty._replace(members=_sort(empty, boxes))


@leaf
def extent(boxes: Array) -> tuple[float, float, float, float]:
    """The box around all but those with NaN."""
    west, south, east, north = np.inf, np.inf, -np.inf, -np.inf
    for i in range(len(boxes)):
        if not np.isnan(boxes[i, 0]):
            west, south = min(west, boxes[i, 0]), min(south, boxes[i, 1])
            east, north = max(east, boxes[i, 2]), max(north, boxes[i, 3])
    return west, south, east, north


def around(ends: Array, margin: Array | float) -> Array:
    """The boxes of (n, 2, 2) segments."""
    margin = np.reshape(margin, (-1, 1))
    return np.hstack(
        [np.minimum(ends[:, 0], ends[:, 1]) - margin, np.maximum(ends[:, 0], ends[:, 1]) + margin]
    )


class Index:
    """Finds the boxes that touch another. Boxes are rows of west, south, east and north."""

    def __init__(self, boxes: Array, cell: float = 256.0) -> None:
        self._boxes = np.ascontiguousarray(boxes, float)
        self._bins = of_boxes(self._boxes if len(boxes) else np.zeros((1, 4)), cell)

    @classmethod
    def of_points(cls, points: Array) -> "Index":
        return cls(points[:, [0, 1, 0, 1]])

    @classmethod
    def of_runs(cls, points: Array, starts: Array) -> "Index":
        """Of lines or polygons, which begin at `starts`."""
        sides = (np.minimum, np.maximum)
        return cls(np.hstack([side.reduceat(points[:, :2], starts) for side in sides]))

    def touching(self, low: Array, high: Array) -> Array:
        """Their rows, in order."""
        if not len(self._boxes):
            return np.empty(0, np.int64)
        return np.sort(_touching(self._bins, self._boxes, *map(float, (*low, *high))))


@kernel
def _touching(
    bins: Bins, boxes: Array, west: float, south: float, east: float, north: float
) -> Array:
    first, last = number(bins, west, south), number(bins, east, north)
    found, count = np.empty(bins.starts[last + 1] - bins.starts[first], np.int64), 0
    for row in range(first, last + 1, bins.columns):
        for index in range(row, row + (last - first) % bins.columns + 1):
            for slot in range(bins.starts[index], bins.starts[index + 1]):
                i = bins.members[slot]
                x, y = max(boxes[i, 0], west), max(boxes[i, 1], south)
                overlaps = x <= min(boxes[i, 2], east) and y <= min(boxes[i, 3], north)
                if overlaps and number(bins, x, y) == index:
                    found[count], count = i, count + 1
    return found[:count]


@leaf
def number(bins: Bins, x: float, y: float) -> int:
    """The bin under a point, or the nearest."""
    column = min(max(int((x - bins.x) / bins.cell), 0), bins.columns - 1)
    return min(max(int((y - bins.y) / bins.cell), 0), bins.rows - 1) * bins.columns + column


@kernel
def _sort(bins: Bins, boxes: Array) -> Array:
    """A counting sort, which fills in `starts` and returns the members."""
    starts, members = bins.starts, bins.members
    for filling in range(2):
        for i in range(len(boxes)):
            if np.isnan(boxes[i, 0]):
                continue
            first, last = (
                number(bins, boxes[i, 0], boxes[i, 1]),
                number(bins, boxes[i, 2], boxes[i, 3]),
            )
            for row in range(first, last + 1, bins.columns):
                for index in range(row, row + (last - first) % bins.columns + 1):
                    starts[index] += -1 if filling else 1
                    if filling:
                        members[starts[index]] = i
        if not filling:
            for index in range(1, len(starts)):
                starts[index] += starts[index - 1]
            members = np.empty(starts[-1], np.int32)
    return members


@kernel
def pairs(bins: Bins, boxes: Array) -> Array:
    """Each pair of boxes that overlap, once, with the lower number first."""
    found, count = np.empty((0, 2), np.int64), 0
    for filling in range(2):
        found, count = np.empty((count, 2), np.int64), 0
        for index in range(len(bins.starts) - 1):
            for one in range(bins.starts[index], bins.starts[index + 1]):
                for other in range(one + 1, bins.starts[index + 1]):
                    i, j = bins.members[one], bins.members[other]
                    west, south = max(boxes[i, 0], boxes[j, 0]), max(boxes[i, 1], boxes[j, 1])
                    if west > min(boxes[i, 2], boxes[j, 2]) or south > min(
                        boxes[i, 3], boxes[j, 3]
                    ):
                        continue
                    if number(bins, west, south) == index:
                        if filling:
                            found[count, 0], found[count, 1] = min(i, j), max(i, j)
                        count += 1
    return found
