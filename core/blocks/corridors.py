"""Outlines the strips of land that roads take, with rounded ends and bends."""

import numpy as np

from ..geometry.polygons import Polygons
from ..geometry.ragged import offsets
from ..model.city import Network
from ..records import Array
from ..roads import network as net
from ..runtime.kernel import hypot, kernel, leaf

_ARC = np.pi / 8  # radians of one chord
_MITRED = 0.2  # radians; a gentler bend has one corner on each side
_STRAIGHT = 0.03  # m from a chord, within which a road's bends are ignored
_LONGEST = 5  # segments in one such chord


def outlines(roads: Network, reach: Array) -> Polygons:
    """Returns a ring for each road, which winds around whatever is within its reach.

    `reach` is in metres from the centre line, for each segment. A ring may cross itself and wind
    more than once, so it is meant for `winding.positive`.
    """
    chains = net.chains(roads, reach)
    points, bounds = roads.points.take(chains.nodes, axis=0), offsets(chains.sizes + 1)
    for chain in np.flatnonzero(roads.traits["turning"][chains.first_segment]):
        # A turning circle is a disc, so its line shrinks to almost a point at its middle.
        axis = points[bounds[chain] : bounds[chain + 1]]
        axis += 0.999 * ((axis[0] + axis[-1]) / 2 - axis)
    found, sizes = _rings(points, bounds, reach[chains.first_segment])
    return Polygons(found, sizes, np.ones_like(sizes))


@kernel
def _rings(points: Array, bounds: Array, reach: Array) -> tuple[Array, Array]:
    """Returns the points and sizes of rings that run up each line's right and down its left."""
    found, sizes = np.empty((18 * len(points), 2)), np.empty(len(reach), np.int64)
    kept, used = np.empty(len(points), np.int64), 0
    for line in range(len(reach)):
        kept[0], last, before = bounds[line], 0, used
        for i in range(bounds[line] + 1, bounds[line + 1]):
            if i + 1 == bounds[line + 1] or not _is_straight(points, kept[last], i + 1):
                kept[last + 1], last = i, last + 1
        for step in range(2 * last):
            behind, here = kept[last - abs(last - abs(step - 1))], kept[last - abs(last - step)]
            ahead = kept[last - abs(last - step - 1)]
            used = _corner(points, (behind, here, ahead), reach[line], found, used)
        sizes[line] = used - before
    return found[:used], sizes


@leaf
def _is_straight(points: Array, start: int, end: int) -> bool:
    """Returns whether one chord can stand in for the points from row `start` to row `end`."""
    dx, dy = points[end, 0] - points[start, 0], points[end, 1] - points[start, 1]
    length, straight = hypot(dx, dy), end - start <= _LONGEST
    for i in range(start + 1, end):
        x, y = points[i, 0] - points[start, 0], points[i, 1] - points[start, 1]
        straight &= abs(x * dy - y * dx) < _STRAIGHT * length and 0 < x * dx + y * dy < length**2
    return straight


@leaf
def _corner(
    points: Array, bend: tuple[int, int, int], reach: float, found: Array, used: int
) -> int:
    """Writes the outline to the right of a bend into `found`, from row `used` on.

    `bend` has the rows of the points before it, at it and after it. Returns the next free row.
    """
    behind, here, ahead = bend
    x, y = points[here, 0], points[here, 1]
    ax, ay = x - points[behind, 0], y - points[behind, 1]
    bx, by = points[ahead, 0] - x, points[ahead, 1] - y
    first, second = hypot(ax, ay), hypot(bx, by)
    nx, ny, mx, my = ay / first, -ax / first, by / second, -bx / second
    sine, cosine = nx * my - ny * mx, nx * mx + ny * my
    if cosine > np.cos(_MITRED) and -sine * reach < min(first, second):
        scale = reach / (1 + cosine)
        found[used, 0], found[used, 1] = x + (nx + mx) * scale, y + (ny + my) * scale
        return used + 1
    turn = np.pi if behind == ahead else np.arctan2(sine, cosine)
    steps = max(int(np.ceil(turn / _ARC - 1e-6)), 1) if turn >= 0 else 2
    sine, cosine = np.sin(turn / steps), np.cos(turn / steps)
    for step in range(steps + 1):
        out = reach * (turn >= 0 or step != 1)  # inside a bend it goes by the road's middle
        found[used + step, 0], found[used + step, 1] = x + nx * out, y + ny * out
        nx, ny = nx * cosine - ny * sine, nx * sine + ny * cosine
    return used + steps + 1
