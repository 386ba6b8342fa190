"""Clips and measures small convex polygons, mostly from inside other kernels.

A polygon is an anticlockwise (corners, 2) array in metres, and an empty one has no corners. Many
polygons are *padded*: an (n, MOST_CORNERS, 2) array, with `sizes` that say how many corners of each
are used.
"""

import numpy as np

from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from .polygons import Polygons

MOST_CORNERS = 16  # the width of the padded arrays that hold many polygons
_HAIR = 1e-3  # m; a corner this near a cutting line counts as on it


@leaf
def area(polygon: Array) -> float:
    """Returns a polygon's area in m², which is negative if it runs clockwise."""
    total = 0.0
    for i in range(2, len(polygon)):
        x, y = polygon[0, 0], polygon[0, 1]
        total += (polygon[i - 1, 0] - x) * (polygon[i, 1] - y)
        total -= (polygon[i - 1, 1] - y) * (polygon[i, 0] - x)
    return total / 2


@kernel
def clip(polygon: Array, nx: float, ny: float, limit: float) -> Array:
    """Returns the part of a polygon whose position along a unit vector is at most `limit`.

    It takes about a twelfth of the time of shapely's intersection on a lot.
    """
    result = np.empty((len(polygon) + 2, 2))
    return result[: _clip_into(polygon, nx, ny, limit, result)]


@leaf
def _clip_into(polygon: Array, nx: float, ny: float, limit: float, result: Array) -> int:
    """Writes a clipped polygon into `result`, and returns its number of corners."""
    count = 0
    for i in range(len(polygon)):
        px, py, qx, qy = polygon[i - 1, 0], polygon[i - 1, 1], polygon[i, 0], polygon[i, 1]
        before, here = px * nx + py * ny - limit, qx * nx + qy * ny - limit
        if min(before, here) < -_HAIR and max(before, here) > _HAIR:
            t = before / (before - here)
            result[count, 0], result[count, 1] = px + t * (qx - px), py + t * (qy - py)
            count += 1
        if here <= _HAIR:
            result[count, 0], result[count, 1] = qx, qy
            count += 1
    return count if count >= 3 else 0


@leaf
def outward(polygon: Array, i: int) -> tuple[float, float]:
    """Returns the outward unit normal of the side that ends at corner `i`."""
    dx, dy = polygon[i, 0] - polygon[i - 1, 0], polygon[i, 1] - polygon[i - 1, 1]
    length = max(hypot(dx, dy), 1e-12)
    return dy / length, -dx / length


@leaf
def least(polygon: Array, nx: float, ny: float) -> float:
    """Returns the smallest position of any corner along (nx, ny), or infinity if there is none."""
    result = np.inf
    for i in range(len(polygon)):
        result = min(result, polygon[i, 0] * nx + polygon[i, 1] * ny)
    return result


@kernel
def inset(polygon: Array, distance: float) -> Array:
    """Returns a polygon with each side moved inwards by a distance. It is empty if none is left.

    It takes about a sixth of the time of shapely's buffer on a lot.
    """
    turns, result = np.empty((2, 3 * len(polygon), 2)), polygon
    for i in range(len(polygon)):
        nx, ny = outward(polygon, i)
        limit = polygon[i, 0] * nx + polygon[i, 1] * ny - distance
        result = turns[i % 2, : _clip_into(result, nx, ny, limit, turns[i % 2])]
    return result


@kernel
def holds_circle(polygon: Array, radius: float) -> bool:
    """Returns whether a circle of a radius fits anywhere in a polygon.

    It is first tried at the mean of the corners, which settles most cases without an inset.
    """
    x = y = 0.0
    for i in range(len(polygon)):
        x, y = x + polygon[i, 0] / len(polygon), y + polygon[i, 1] / len(polygon)
    for i in range(len(polygon)):
        nx, ny = outward(polygon, i)
        if (polygon[i, 0] - x) * nx + (polygon[i, 1] - y) * ny < radius + 0.1:
            return len(inset(polygon, radius)) > 0
    return len(polygon) > 0


@leaf
def overlap(first: Array, second: Array) -> bool:
    """Returns whether two polygons share more than an edge.

    Either may be a segment, and the second may be a single point.
    """
    for one, other in ((first, second), (second, first)):
        for i in range(len(one) if len(one) > 1 else 0):
            nx, ny = one[i, 1] - one[i - 1, 1], one[i - 1, 0] - one[i, 0]
            depth = one[i, 0] * nx + one[i, 1] * ny - least(other, nx, ny)
            if depth * abs(depth) <= (2 * _HAIR) ** 2 * (nx * nx + ny * ny):
                return False
    return True


@kernel
def hull(points: Array) -> Array:
    """Returns a nearly convex ring without the corners at which it does not turn left."""
    result, count = points.copy(), len(points)
    i = checked = 0
    while count >= 3 and checked < count:
        i %= count
        nx, ny = outward(result[:count], i)
        after = (i + 1) % count
        turn = (result[after, 0] - result[i, 0]) * nx + (result[after, 1] - result[i, 1]) * ny
        if turn < -10 * _HAIR:
            i, checked = i + 1, checked + 1
            continue
        for j in range(i, count - 1):
            result[j, 0], result[j, 1] = result[j + 1, 0], result[j + 1, 1]
        count, checked = count - 1, 0
    return result[: count if count >= 3 else 0]


@leaf
def store(polygon: Array, padded: Array, sizes: Array, row: int) -> None:
    """Writes a polygon into a row of a padded array, and its number of corners into `sizes`.

    Corners beyond MOST_CORNERS are dropped evenly, which only ever shrinks the polygon.
    """
    sizes[row] = min(len(polygon), MOST_CORNERS)
    for i in range(sizes[row]):
        source = i * len(polygon) // sizes[row]
        padded[row, i, 0], padded[row, i, 1] = polygon[source, 0], polygon[source, 1]


@kernel
def areas(padded: Array, sizes: Array) -> Array:
    """Returns the area of each padded polygon, in m²."""
    found = np.empty(len(sizes))
    for row in range(len(sizes)):
        found[row] = area(padded[row, : sizes[row]])
    return found


def unpad(padded: Array, sizes: Array) -> Polygons:
    """Returns padded polygons as `Polygons`."""
    used = (np.arange(MOST_CORNERS) < sizes[:, None]).ravel()
    return Polygons(padded.reshape(-1, 2).compress(used, axis=0), sizes, np.ones_like(sizes))


@leaf
def section(polygon: Array, y: float) -> tuple[float, float]:
    """Returns the least and greatest x of a polygon at some y.

    Where the polygon does not reach that y, the first exceeds the second.
    """
    left, right = np.inf, -np.inf
    for i in range(len(polygon)):
        ax, ay, bx, by = polygon[i - 1, 0], polygon[i - 1, 1], polygon[i, 0], polygon[i, 1]
        if ay != by and (ay - y) * (by - y) <= 0:
            x = ax + (y - ay) / (by - ay) * (bx - ax)
            left, right = min(left, x), max(right, x)
    return left, right


def sections(padded: Array, sizes: Array, y: Array) -> Array:
    """Returns the least and greatest x of each padded polygon at its own y, as (n, 2).

    Both are 0 where the polygon does not reach that y.
    """
    return _sections(
        np.ascontiguousarray(padded), np.ascontiguousarray(sizes), np.ascontiguousarray(y)
    )


@kernel
def _sections(padded: Array, sizes: Array, y: Array) -> Array:
    result = np.zeros((len(sizes), 2))
    for row in range(len(sizes)):
        left, right = section(padded[row, : sizes[row]], y[row])
        if left <= right:
            result[row, 0], result[row, 1] = left, right
    return result
