"""How far points are from the nearest of many things: thick segments, points or cells."""

import numpy as np
from scipy import ndimage

from ..records import Array
from ..runtime.cache import Cache, Slot
from ..runtime.kernel import kernel
from . import bins
from .raster import Raster

_BIN = 16.0  # m
_ONE_LEVEL = 3.5  # m
_MANY = 10_000
_DISTANCES = Slot[Array](room=8)  # most masks stay as they are through an edit


class Proximity:
    def __init__(
        self, ends: Array, radius: Array | float, reach: float, owner: Array | int = 0
    ) -> None:
        """`ends` are (n, 2, 2), or (n, 2, 3) with heights. No gap is reported beyond `reach`."""
        self._reach, self._table = reach, np.full((len(ends), 7), np.nan)
        self._table[:, :4] = ends[..., :2].reshape(-1, 4)
        self._table[:, 4], self._table[:, 5] = radius, owner
        if ends.shape[2] == 3:
            self._table[:, 6] = (ends[:, 0, 2] + ends[:, 1, 2]) / 2
        boxes = bins.around(ends, self._table[:, 4] + reach)
        self._bins = bins.of_boxes(boxes, _BIN)

    @property
    def radius(self) -> Array:
        return self._table[:, 4]

    def gaps(self, points: Array, skip: Array | int = -1) -> tuple[Array, Array]:
        """The distance to the nearest segment's edge, and its row or -1.

        A point passes over the segments of the owner that it is to `skip`; and, if both have
        heights, over those at another level.
        """
        rows = np.full((len(points), 4), np.nan)
        rows[:, : points.shape[1]], rows[:, 3] = points, skip
        return _nearest(self._table, self._bins, rows, self._reach)


@kernel
def _nearest(table: Array, index: bins.Bins, points: Array, reach: float) -> tuple[Array, Array]:
    gaps, rows = np.full(len(points), reach), np.full(len(points), -1)
    for i in range(len(points)):
        number = bins.number(index, points[i, 0], points[i, 1])
        for slot in range(index.starts[number], index.starts[number + 1]):
            s = index.members[slot]
            if table[s, 5] == points[i, 3] or abs(table[s, 6] - points[i, 2]) > _ONE_LEVEL:
                continue
            dx, dy = table[s, 2] - table[s, 0], table[s, 3] - table[s, 1]
            px, py = points[i, 0] - table[s, 0], points[i, 1] - table[s, 1]
            t = min(max((px * dx + py * dy) / (dx * dx + dy * dy + 1e-12), 0.0), 1.0)
            gap = np.sqrt((px - t * dx) ** 2 + (py - t * dy) ** 2) - table[s, 4]
            if gap < gaps[i]:
                gaps[i], rows[i] = gap, s
    return gaps, rows


def to_marked(grid: Raster, mask: Array, cache: Cache) -> Array:
    """From each cell to the nearest of a mask's; infinite if it has none."""
    if not mask.any():
        return np.full(mask.shape, np.inf)
    inputs = mask.shape, np.packbits(mask)
    cells = cache.get(_DISTANCES, lambda: ndimage.distance_transform_edt(~mask), equal=inputs)
    return np.asarray(cells * grid.cell)


def any_within(goals: Array, points: Array, radius: float) -> Array:
    """Which points have one of the goals within a radius."""
    found = np.zeros(len(points), bool)
    if not (len(goals) and len(points)):
        return found
    rows = bins.inside(points, *(box := bins.span(goals, radius)))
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
    """For each point, the least value among the goals within a radius; or infinity.

    No value is under 0, so the search ends at one that is 0.
    """
    goals, points = (np.ascontiguousarray(each[:, :2], float) for each in (goals, points))
    index = bins.of_boxes(goals, radius)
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
