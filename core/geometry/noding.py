"""Snap rounding (Hobby 1999): cuts segments on an integer lattice so that no two cross."""

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf
from . import bins

# One pass of a segment through the unit square of a point. A segment's passes form a linked list.
_PASS = np.dtype([("point", np.int64), ("along", np.int64), ("next", np.int64)])


def node(segments: Array, loose: Array, cell: float) -> tuple[Array, Array]:
    """Returns distinct (p, 2) points, and (q, 2) rows of them that form segments that never cross.

    The input is integer (n, 2, 2) segments and (m, 2) loose points. `cell` is about the length of a
    short segment. On the parcels of a tile it takes about a fortieth of the time of shapely's
    `union_all` with a grid size, and a fifteenth of that of `shapely.node`, which does not round.
    """
    segments = np.ascontiguousarray(segments, np.int64)
    boxes = bins.of_segments(segments, 1.0)
    index = bins.create(boxes, cell)
    points = np.concatenate(
        [segments.reshape(-1, 2), _crossings(segments, bins.pairs(index, boxes)), loose]
    )
    points = points[distinct(points)[0]]
    room = 3 * len(points) + 2 * len(segments)
    while len(pairs := _pieces(segments, index, points, room)) >= room:
        room *= 4
    return points, pairs


@kernel
def distinct(rows: Array) -> tuple[Array, Array]:
    """Returns where each different row of integers first occurs, and which of those each row is.

    They come in the order of their first occurrence. It hashes, and so takes about a hundredth of
    the time of `np.unique` along an axis on the corners of a tile.
    """
    size = 2
    while size < 2 * len(rows):
        size *= 2
    table, count = np.full(size, -1, np.int32), 0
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
    """Returns a number that is positive if a point lies left of segment `i`, and 0 on its line."""
    ax, ay = segments[i, 0, 0], segments[i, 0, 1]
    return float((segments[i, 1, 0] - ax) * (y - ay) - (segments[i, 1, 1] - ay) * (x - ax))


@kernel
def _crossings(segments: Array, pairs: Array) -> Array:
    """Returns the lattice point nearest to the crossing of each pair of segments that cross."""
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
def _pieces(segments: Array, index: bins.Bins, points: Array, room: int) -> Array:
    """Returns each segment as steps between the points whose unit squares it passes through.

    If there are more passes than `room`, it returns that many rows of no meaning, and must be
    called again with more.
    """
    head, passes, count = np.full(len(segments), -1), np.empty(room, _PASS), 0
    for p in range(len(points)):
        x, y = points[p, 0], points[p, 1]
        number = bins.number(index, float(x), float(y))
        for slot in range(index.starts[number], index.starts[number + 1]):
            i = np.uint32(index.members[np.uint32(slot)])
            ax, ay = segments[i, 0, 0] - x, segments[i, 0, 1] - y
            bx, by = segments[i, 1, 0] - x, segments[i, 1, 1] - y
            size, side = abs(bx - ax) + abs(by - ay), ax * by - ay * bx
            if (ax * bx > 0) | (ay * by > 0) | (2 * abs(side) > size + 1):
                continue
            # The squares sit a hair to the south-west, so that a corner belongs to only one.
            if 2 * abs(side - 1e-3 * ((bx - ax) - (by - ay) / np.pi) / (size + 1)) > size:
                continue
            if count == room:
                return np.empty((room, 2), np.int64)
            along, before, here = abs(ax) + abs(ay), -1, head[i]
            while here >= 0 and passes[here]["along"] <= along:
                before, here = here, passes[here]["next"]
            new = passes[count]
            new["point"], new["along"], new["next"] = p, along, here
            if before < 0:
                head[i] = count
            else:
                passes[before]["next"] = count
            count += 1
    pairs, count = np.empty((count, 2), np.int64), 0
    for here in head:
        while here >= 0 and passes[here]["next"] >= 0:
            pairs[count, 0], here = passes[here]["point"], passes[here]["next"]
            pairs[count, 1], count = passes[here]["point"], count + 1
    return pairs[:count]
