"""The weighted straight skeleton (Eppstein and Erickson 1999), which gives a roof to any outline.

Every side moves inwards at its own speed, and the land that it sweeps is its face. The corners are
shaken by a hair first, so that no two events happen at once.
"""

from dataclasses import dataclass

import numpy as np

from ..records import Array
from ..runtime.kernel import hypot, kernel
from .polygons import Polygons
from .ragged import following

_SHAKE = 2e-4  # m, and the same share of a speed
_SAME = 0.01  # m within which two corners of a face are one
_LATEST = 200.0  # the time by which an outline must have closed
_MOST_SIDES = 400  # of one outline, since the time grows with their cube
# The columns of a corner of the moving outline: where and when it set out, and its velocity.
_X, _Y, _T, _VX, _VY = range(5)
# And its links: the corners beside it, the sides that meet in it, and the node that it left.
_BEFORE, _AFTER, _IN, _OUT, _NODE = range(5)


@dataclass(frozen=True)
class Skeleton:
    """The faces of some outlines. One that could not be worked out has none."""

    corners: Array  # (n, 3): x, y and the time. Each face begins with the two ends of its side
    sizes: Array
    side: Array  # the row of each face's side among those of all outlines
    across: Array  # for each corner, the side of the face beyond the edge that starts there, or -1


def of(outlines: Polygons, speeds: Array) -> Skeleton:
    """Returns the skeletons of polygons, given a speed over 0 for each side."""
    points, onward = np.ascontiguousarray(outlines.points, float), following(outlines.ring_sizes)
    bounds, speeds = outlines.bounds.astype(np.int64), np.ascontiguousarray(speeds, float)
    return Skeleton(*_faces(points, onward.astype(np.int64), bounds, speeds))


@kernel
def _faces(
    points: Array, onward: Array, bounds: Array, speeds: Array
) -> tuple[Array, Array, Array, Array]:
    corners, across = np.empty((8 * len(points), 3)), np.empty(8 * len(points), np.int64)
    sizes, side = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
    used = count = 0
    for polygon in range(len(bounds) - 1):
        first, end = bounds[polygon], bounds[polygon + 1]
        if end - first > _MOST_SIDES:
            continue
        own = onward[first:end] - first
        nodes, arcs = _swept(points[first:end], own, speeds[first:end])
        at, sound = used, len(arcs) > 0
        for face in range((end - first) * sound):
            size = _walked(nodes, arcs, (face, own[face]), corners[at:], across[at:])
            sound &= size > 0
            for i in range(at, at + size):
                across[i] += first * (across[i] >= 0)
            sizes[count + face], side[count + face], at = size, first + face, at + size
        if sound:
            used, count = at, count + end - first
    return corners[:used], sizes[:count], side[:count], across[:used]


@kernel
def _walked(nodes: Array, arcs: Array, side: tuple[int, int], corners: Array, across: Array) -> int:
    """Writes the corners of a face, and returns their number; or 0 if it is open or inside out."""
    face, second = side  # the nodes at its ends, of which the first has its number
    size, here, area = 0, face, 0.0
    for step in range(len(arcs) + 1):
        after, beyond = (second, -1) if step == 0 else (-1, -1)
        for arc in range(len(arcs) * (step > 0)):
            if arcs[arc, 0] == face and arcs[arc, 2] == here:
                after, beyond = arcs[arc, 3], arcs[arc, 1]
            elif arcs[arc, 1] == face and arcs[arc, 3] == here:
                after, beyond = arcs[arc, 2], arcs[arc, 0]
        if after < 0 or size == len(corners):
            return 0
        ax, ay = nodes[here, 0] - nodes[face, 0], nodes[here, 1] - nodes[face, 1]
        bx, by = nodes[after, 0] - nodes[face, 0], nodes[after, 1] - nodes[face, 1]
        area += ax * by - ay * bx
        if step == 0 or hypot(bx - ax, by - ay) + abs(nodes[after, 2] - nodes[here, 2]) > _SAME:
            for axis in range(3):
                corners[size, axis] = nodes[here, axis]
            across[size], size = beyond, size + 1
        if after == face:
            return size * (area > -0.1)
        here = after
    return 0


@kernel
def _swept(points: Array, onward: Array, speeds: Array) -> tuple[Array, Array]:
    """Returns the nodes of one outline's skeleton and its arcs, of which it has none if it fails.

    An arc is the side that ends at its corner and the one that begins there, and its two nodes.
    """
    count, (state, links, lines) = len(points), _shaken(points, onward, speeds)
    nodes, arcs = np.zeros((5 * count, 3)), np.empty((7 * count, 4), np.int64)
    for i in range(count):
        nodes[i, 0], nodes[i, 1] = points[i, 0], points[i, 1]
    made, node, arc, left, now = count, count, 0, count, 0.0
    while left:
        now, one, other = _next_event(state, links, lines, made, now)
        if not now < _LATEST or made + 2 > len(state) or node == len(nodes):
            return nodes, arcs[:0]
        before, after, is_split = links[one, _BEFORE], links[one, _AFTER], other >= 0
        # A very fast corner is at no exact place, so the slower of two says where they meet.
        quick = hypot(state[one, _VX], state[one, _VY]) > hypot(
            state[after, _VX], state[after, _VY]
        )
        x, y = _at(state, after if quick and not is_split else one, now)
        nodes[node, 0], nodes[node, 1], nodes[node, 2] = x + points[0, 0], y + points[0, 1], now
        if is_split:
            pairs = (before, links[other, _AFTER]), (other, after)
        else:
            pairs = (before, links[after, _AFTER]), (-1, -1)
        for ended in (one, after):
            if ended == one or not is_split:
                arcs[arc, 0], arcs[arc, 1] = links[ended, _IN], links[ended, _OUT]
                arcs[arc, 2], arcs[arc, 3] = links[ended, _NODE], node
                links[ended, _NODE], arc, left = -1, arc + 1, left - 1
        for first, second in pairs:
            if first >= 0 and links[first, _NODE] >= 0:
                state[made, _X], state[made, _Y], state[made, _T] = x, y, now
                links[made, _BEFORE], links[made, _AFTER], links[made, _NODE] = first, second, node
                links[made, _IN], links[made, _OUT] = links[first, _OUT], links[second, _IN]
                links[first, _AFTER] = links[second, _BEFORE] = made
                _set_out(state, links, lines, made)
                made, left = made + 1, left + 1
        node += 1
    return nodes, arcs[:arc]


@kernel
def _shaken(points: Array, onward: Array, speeds: Array) -> tuple[Array, Array, Array]:
    """Returns the states and the links of an outline's corners, with room for more, and its sides.

    A side is its unit vector, its distance from the first point, and its speed.
    """
    count = len(points)
    state, links, lines = (
        np.zeros((7 * count, 5)),
        np.full((7 * count, 5), -1),
        np.empty((count, 4)),
    )
    for i in range(count):
        state[i, _X] = points[i, 0] - points[0, 0] + _SHAKE * np.sin(12.9898 * i * i + 1)
        state[i, _Y] = points[i, 1] - points[0, 1] + _SHAKE * np.sin(78.233 * i * i + 2)
        links[i, _AFTER], links[i, _OUT], links[i, _NODE] = onward[i], i, i
        links[onward[i], _BEFORE], links[onward[i], _IN] = i, i
    for i in range(count):
        dx, dy = state[onward[i], _X] - state[i, _X], state[onward[i], _Y] - state[i, _Y]
        lines[i, 0], lines[i, 1] = dx / hypot(dx, dy), dy / hypot(dx, dy)
        lines[i, 2] = lines[i, 0] * state[i, _Y] - lines[i, 1] * state[i, _X]
        lines[i, 3] = speeds[i] * (1 + _SHAKE * np.sin(37.719 * i * i + 3))
    for i in range(count):
        _set_out(state, links, lines, i)
    return state, links, lines


@kernel
def _at(state: Array, corner: int, time: float) -> tuple[float, float]:
    since = time - state[corner, _T]
    return state[corner, _X] + since * state[corner, _VX], state[corner, _Y] + since * state[
        corner, _VY
    ]


@kernel
def _set_out(state: Array, links: Array, lines: Array, corner: int) -> None:
    """Gives a corner the velocity at which it stays on both of its sides."""
    a, b = links[corner, _IN], links[corner, _OUT]
    turn = lines[a, 0] * lines[b, 1] - lines[a, 1] * lines[b, 0]
    if turn:
        state[corner, _VX] = (lines[a, 3] * lines[b, 0] - lines[b, 3] * lines[a, 0]) / turn
        state[corner, _VY] = (lines[a, 3] * lines[b, 1] - lines[b, 3] * lines[a, 1]) / turn


@kernel
def _next_event(
    state: Array, links: Array, lines: Array, made: int, now: float
) -> tuple[float, int, int]:
    """Returns the time of the next event, its corner, and the start of the side that this splits.

    That start is -1 if the corner meets the one after it instead.
    """
    soonest, found, split = np.inf, -1, -1
    for one in range(made):
        if links[one, _NODE] < 0:
            continue
        after, a, b = links[one, _AFTER], links[one, _IN], links[one, _OUT]
        if after == links[one, _BEFORE]:  # nothing is left between the two
            return now, one, -1
        (x, y), (nx, ny) = _at(state, one, now), _at(state, after, now)
        vx, vy = state[one, _VX], state[one, _VY]
        rate = (vx - state[after, _VX]) * lines[b, 0] + (vy - state[after, _VY]) * lines[b, 1]
        if rate > 0:
            time = now + max((nx - x) * lines[b, 0] + (ny - y) * lines[b, 1], 0.0) / rate
            if time < soonest:
                soonest, found, split = time, one, -1
        is_reflex = lines[a, 0] * lines[b, 1] < lines[a, 1] * lines[b, 0]
        for other in range(made * is_reflex):
            side = links[other, _OUT]
            if links[other, _NODE] < 0 or side in (a, b):
                continue
            dx, dy = lines[side, 0], lines[side, 1]
            gap = dx * y - dy * x - lines[side, 2] - lines[side, 3] * now
            rate = lines[side, 3] - (dx * vy - dy * vx)
            time = now + gap / rate if gap > 0 and rate > 0 else np.inf
            if time < soonest:
                px, py = _at(state, one, time)
                (sx, sy), (ex, ey) = _at(state, other, time), _at(state, links[other, _AFTER], time)
                if (px - sx) * dx + (py - sy) * dy >= 0 and (ex - px) * dx + (ey - py) * dy >= 0:
                    soonest, found, split = time, one, other
    return soonest, found, split
