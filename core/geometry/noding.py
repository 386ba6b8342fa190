"""Snap rounding (Hobby 1999): cuts segments on an integer lattice so that no two cross."""

import numpy as np

from ..records import Array
from . import bins
from .kernel import kernel, leaf


def node(segments: Array, loose: Array, cell: float) -> tuple[Array, Array]:
    """Distinct points, and pairs of them, for integer (n, 2, 2) segments and (m, 2) points.

    `cell` is about the length of a short segment.
    """
    segments = np.ascontiguousarray(segments, np.int64)
    boxes = bins.around(segments, 1.0)
    index = bins.of_boxes(boxes, cell)
    points = np.concatenate(
        [segments.reshape(-1, 2), _crossings(segments, bins.pairs(index, boxes)), loose]
    )
    points = points[distinct(points)[0]]
    segment, point, along = _passes(segments, index, points).T
    order = np.lexsort((along, segment))
    segment, point = segment[order], point[order]
    same = segment[1:] == segment[:-1]
    return points, np.stack([point[:-1][same], point[1:][same]], axis=1)


@kernel
def distinct(rows: Array) -> tuple[Array, Array]:
    """Where each different row of integers first occurs, and for each row which of those it is."""
    size = 2
    while size < 2 * len(rows):
        size *= 2
    table, count = np.full(size, -1, np.int64), 0
    first, which = np.empty(len(rows), np.int64), np.empty(len(rows), np.int64)
    for i in range(len(rows)):
        state = 0
        for axis in range(rows.shape[1]):
            state = (state + rows[i, axis] + (rows[i, axis] >> 32)) * 0x2545F4914F6CDD1D
        slot = (state >> 30) & (size - 1)
        while table[slot] >= 0 and not _equal(rows, first[table[slot]], i):
            slot = (slot + 1) & (size - 1)
        if table[slot] < 0:
            table[slot], first[count], count = count, i, count + 1
        which[i] = table[slot]
    return first[:count], which


@leaf
def _equal(rows: Array, one: int, other: int) -> bool:
    same = True
    for axis in range(rows.shape[1]):
        same &= rows[one, axis] == rows[other, axis]
    return same


@leaf
def _side(segments: Array, i: int, x: int, y: int) -> float:
    ax, ay = segments[i, 0, 0], segments[i, 0, 1]
    return float((segments[i, 1, 0] - ax) * (y - ay) - (segments[i, 1, 1] - ay) * (x - ax))


@kernel
def _crossings(segments: Array, pairs: Array) -> Array:
    """The lattice point nearest to each crossing."""
    found, count = np.empty((len(pairs), 2), np.int64), 0
    for row in range(len(pairs)):
        i, j = pairs[row, 0], pairs[row, 1]
        ax, ay, bx, by = segments[i, 0, 0], segments[i, 0, 1], segments[i, 1, 0], segments[i, 1, 1]
        a, b = _side(segments, j, ax, ay), _side(segments, j, bx, by)
        c = _side(segments, i, segments[j, 0, 0], segments[j, 0, 1])
        if a * b < 0 and c * _side(segments, i, segments[j, 1, 0], segments[j, 1, 1]) < 0:
            found[count, 0] = np.floor(ax + (bx - ax) * a / (a - b) + 0.5)
            found[count, 1] = np.floor(ay + (by - ay) * a / (a - b) + 0.5)
            count += 1
    return found[:count]


@kernel
def _passes(segments: Array, index: bins.Bins, points: Array) -> Array:
    """Rows of a segment, a point whose unit square it passes through, and how far along."""
    found, count = np.empty((0, 3), np.int64), 0
    for filling in range(2):
        found, count = np.empty((count, 3), np.int64), 0
        for p in range(len(points)):
            x, y = points[p, 0], points[p, 1]
            number = bins.number(index, float(x), float(y))
            for slot in range(index.starts[number], index.starts[number + 1]):
                i = index.members[slot]
                ax, ay, bx, by = (
                    segments[i, 0, 0],
                    segments[i, 0, 1],
                    segments[i, 1, 0],
                    segments[i, 1, 1],
                )
                if (x - ax) * (x - bx) > 0 or (y - ay) * (y - by) > 0:
                    continue
                # The squares sit a hair to the south-west, so that a corner belongs to only one.
                side = _side(segments, i, x, y) - (1e-3 * (bx - ax) - 1e-3 / np.pi * (by - ay)) / (
                    abs(bx - ax) + abs(by - ay) + 1
                )
                if 2 * abs(side) <= abs(bx - ax) + abs(by - ay):
                    if filling:
                        found[count, 0], found[count, 1] = i, p
                        found[count, 2] = abs(x - ax) + abs(y - ay)
                    count += 1
    return found
