"""How far points are from the nearest of many thick segments, such as roads or walls."""

import numpy as np

from ..records import Array
from . import bins
from .kernel import kernel

_BIN = 16.0  # m
_ONE_LEVEL = 3.5  # m


class Proximity:
    def __init__(
        self, ends: Array, radius: Array | float, reach: float, owner: Array | int = 0
    ) -> None:
        """`ends` are (n, 2, 2), or (n, 2, 3) with heights. No gap is reported beyond `reach`."""
        self._reach, self._table = reach, np.full((len(ends), 7), np.nan)
        self._table[:, :4] = ends[..., :2].reshape(-1, 4)
        self._table[:, 4], self._table[:, 5] = radius, owner
        if ends.shape[2] == 3:
            self._table[:, 6] = ends[..., 2].mean(axis=1)
        boxes = bins.around(ends[..., :2], self._table[:, 4] + reach)
        self._bins = bins.of_boxes(boxes if len(boxes) else np.zeros((1, 4)), _BIN)

    @property
    def radius(self) -> Array:
        return self._table[:, 4]

    def gaps(self, points: Array, skip: Array | int = -1) -> tuple[Array, Array]:
        """The distance to the nearest segment's edge, and its row or -1.

        A point passes over the segments of the owner that it is to `skip`; and, if both have
        heights, over those at another level.
        """
        if not len(self._table):
            return np.full(len(points), self._reach), np.full(len(points), -1)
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


def any_within(goals: Array, points: Array, radius: float) -> Array:
    """Which points have one of the goals within a radius."""
    if not len(goals):
        return np.zeros(len(points), bool)
    boxes = np.ascontiguousarray(goals[:, [0, 1, 0, 1]], float)
    index = bins.of_boxes(boxes, radius)
    return _any_within(boxes, index, np.ascontiguousarray(points, float), radius)


@kernel
def _any_within(goals: Array, index: bins.Bins, points: Array, radius: float) -> Array:
    found = np.zeros(len(points), np.bool_)
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        first, last = (
            bins.number(index, x - radius, y - radius),
            bins.number(index, x + radius, y + radius),
        )
        for row in range(first, last + 1, index.columns):
            slot, end = index.starts[row], index.starts[row + (last - first) % index.columns + 1]
            while slot < end and not found[i]:
                goal, slot = index.members[slot], slot + 1
                found[i] = (goals[goal, 0] - x) ** 2 + (goals[goal, 1] - y) ** 2 < radius**2
    return found
