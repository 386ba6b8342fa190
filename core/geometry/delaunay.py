"""Constrained Delaunay triangulation on an integer lattice, where side tests are exact.

Half-edge `e` belongs to triangle `e // 3`, starts at vertex `origin[e]`, and lies against
`twin[e]`. Triangles run anticlockwise.
"""

from typing import NamedTuple

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf


class _Mesh(NamedTuple):
    """Holds a triangulation while it is built. The smallest kernels take its arrays singly."""

    points: Array  # (n, 2) integers, of which the last four are the corners of a frame
    origin: Array  # for each half-edge, the vertex at which it starts
    twin: Array  # for each half-edge, the one that lies against it, or -1
    leaving: Array  # for each vertex, a half-edge that starts there
    fixed: Array  # for each half-edge, whether it lies on a segment


def triangulate(points: Array, segments: Array) -> tuple[Array, Array, Array]:
    """Triangulates distinct (n, 2) integer points, keeping segments that do not cross.

    `segments` are (m, 2) rows of the points. Returns the (t, 3) triangles, and for each half-edge
    its twin (-1 on the outside) and whether it lies on a segment. Slivers along an unconstrained
    convex hull may be missing. shapely's constrained triangulation cannot do this, since it takes
    no loose points.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    pad = int((high - low).max()) + 1
    (west, south), (east, north) = low - pad, high + pad
    frame = [(west, south), (east, south), (east, north), (west, north)]
    # Coarse samples first, each in a snaking order: walks stay short, and so do the flips.
    level = sum(np.arange(len(points)) % step > 0 for step in (6, 36, 216))
    strips = np.sqrt(len(points) / 6.0 ** (3 - level)) / 2 + 1
    strip = ((points[:, 1] - low[1]) * strips / pad).astype(np.int64)
    along = np.where(strip % 2, high[0] - points[:, 0], points[:, 0] - low[0])
    order = np.argsort((level * (len(points) + 1) + strip) * pad + along, kind="stable")
    framed = np.concatenate([points, frame]).astype(np.int64)
    origin, twin, leaving = _insert_points(framed, order)
    fixed = np.zeros(len(origin), np.bool_)
    mesh = _Mesh(framed, origin, twin, leaving, fixed)
    _restore_delaunay(mesh, _insert_segments(mesh, segments.astype(np.int64)))

    keep = np.repeat((origin.reshape(-1, 3) < len(points)).all(axis=1), 3)
    renumbered = np.append(np.where(keep, np.cumsum(keep) - 1, -1), -1)
    return origin[keep].reshape(-1, 3), renumbered[twin[keep]], fixed[keep]


@kernel
def _after(edge: int) -> int:
    return edge - 2 if edge % 3 == 2 else edge + 1


@kernel
def _before(edge: int) -> int:
    return edge + 2 if edge % 3 == 0 else edge - 1


@leaf
def _side(points: Array, a: int, b: int, c: int) -> int:
    """Returns twice the signed area of a triangle: positive if c lies left of the line a to b."""
    x, y = points[a, 0], points[a, 1]
    return int((points[b, 0] - x) * (points[c, 1] - y) - (points[b, 1] - y) * (points[c, 0] - x))


@leaf
def _can_flip(points: Array, origin: Array, twin: Array, edge: int) -> bool:
    """Returns whether the two triangles at an edge form a strictly convex quadrilateral."""
    c, d = origin[_before(edge)], origin[_before(twin[edge])]
    return _side(points, c, origin[edge], d) > 0 and _side(points, d, origin[_after(edge)], c) > 0


@leaf
def _should_flip(points: Array, origin: Array, twin: Array, edge: int) -> bool:
    """Returns whether an edge can be flipped, and fails the circle test or has a flat triangle."""
    if twin[edge] < 0 or not _can_flip(points, origin, twin, edge):
        return False
    a, b, c = origin[edge], origin[_after(edge)], origin[_before(edge)]
    d = origin[_before(twin[edge])]
    total = size = 0.0
    for p, q, r in ((a, b, c), (b, c, a), (c, a, b)):
        distance = float(points[p, 0] - points[d, 0]) ** 2 + float(points[p, 1] - points[d, 1]) ** 2
        term = distance * _side(points, d, q, r)
        total, size = total + term, size + abs(term)
    return total > 1e-13 * size or _side(points, a, b, c) == 0


@leaf
def _link(twin: Array, edge: int, other: int) -> None:
    twin[edge] = other
    if other >= 0:
        twin[other] = edge


@leaf
def _flip(origin: Array, twin: Array, leaving: Array, fixed: Array, edge: int) -> None:
    """Swaps a quadrilateral's diagonal. The new one takes the place before `edge`."""
    other = twin[edge]
    mine, theirs = _before(edge), _before(other)
    origin[edge], origin[other] = origin[theirs], origin[mine]
    fixed[edge], fixed[other] = fixed[theirs], fixed[mine]
    fixed[mine] = fixed[theirs] = False
    outer_mine, outer_theirs = twin[mine], twin[theirs]
    _link(twin, edge, outer_theirs)
    _link(twin, other, outer_mine)
    _link(twin, mine, theirs)
    for moved in (edge, _after(edge), other, _after(other)):
        leaving[origin[moved]] = moved


@kernel
def _insert_points(points: Array, order: Array) -> tuple[Array, Array, Array]:
    """Inserts points in an order by Lawson's method, into the square of the last four.

    Returns the arrays `origin`, `twin` and `leaving` of a `_Mesh`.
    """
    count = len(order)
    origin, twin = np.zeros(6 * count + 6, np.int64), np.full(6 * count + 6, -1, np.int64)
    leaving, fixed = np.zeros(count + 4, np.int64), np.zeros(len(origin), np.bool_)
    for edge, corner in enumerate((0, 1, 2, 0, 2, 3)):
        origin[edge], leaving[count + corner] = count + corner, edge
    twin[2], twin[3] = 3, 2
    stack = np.empty(len(origin), np.int64)
    for step, point in enumerate(order):
        used = 6 * step + 6
        edge, passed = used - 1, 0
        while passed < 3:  # walk to the triangle that holds the point
            if _side(points, origin[edge], origin[_after(edge)], point) < 0:
                edge, passed = twin[edge], 0
            edge, passed = _after(edge), passed + 1
        for new, old in ((used, _after(edge)), (used + 3, _before(edge))):
            origin[new], origin[new + 1], origin[new + 2] = origin[old], origin[_after(old)], point
            leaving[origin[new]] = new
            _link(twin, new, twin[old])
        origin[_before(edge)], leaving[point] = point, _before(edge)
        _link(twin, _after(edge), used + 2)
        _link(twin, used + 1, used + 5)
        _link(twin, used + 4, _before(edge))
        stack[0], stack[1], stack[2], depth = edge, used, used + 3, 3
        while depth:
            depth -= 1
            edge = stack[depth]
            if _should_flip(points, origin, twin, edge):
                stack[depth + 1] = _after(twin[edge])
                _flip(origin, twin, leaving, fixed, edge)
                depth += 2
    return origin, twin, leaving


@leaf
def _find(origin: Array, twin: Array, leaving: Array, a: int, b: int) -> int:
    """Returns the half-edge from a to b. It must exist, with at least one end off the frame."""
    edge = leaving[min(a, b)]
    while origin[_after(edge)] != max(a, b):
        edge = twin[_before(edge)]
    return int(edge if a < b else twin[edge])


@leaf
def _crossed(mesh: _Mesh, a: int, b: int, found: Array) -> tuple[int, int]:
    """Writes the ends of the edges that are crossed from a towards b into `found`.

    It stops at the first vertex on that line, and returns the number of edges and that vertex.
    """
    points, origin, twin, leaving, _ = mesh
    edge = leaving[a]
    while True:
        right, left = origin[_after(edge)], origin[_before(edge)]
        if _side(points, a, b, right) <= 0 < _side(points, a, b, left):
            break
        edge = twin[_before(edge)]
    if _side(points, a, b, right) == 0:
        return 0, right
    edge, count = _after(edge), 0
    while True:
        found[count, 0], found[count, 1] = origin[edge], origin[_after(edge)]
        edge, count = twin[edge], count + 1
        apex = origin[_before(edge)]
        side = _side(points, a, b, apex)
        if side == 0:
            return count, apex
        edge = _after(edge) if side > 0 else _before(edge)


@kernel
def _insert_segments(mesh: _Mesh, segments: Array) -> Array:
    """Makes each segment an edge by flipping away those that cross it (Sloan 1993).

    Returns a mask of the vertices around which the mesh may no longer be Delaunay.
    """
    points, origin, twin, leaving, fixed = mesh
    queue, disturbed = np.empty((len(origin), 2), np.int64), np.zeros(len(points), np.bool_)
    for row in range(len(segments)):
        a, b = segments[row, 0], segments[row, 1]
        while a != b:
            count, reached = _crossed(mesh, a, b, queue)
            index = 0
            while count:
                index %= count
                edge = _find(origin, twin, leaving, queue[index, 0], queue[index, 1])
                if _can_flip(points, origin, twin, edge):
                    c, d = origin[_before(edge)], origin[_before(twin[edge])]
                    disturbed[c] = disturbed[d] = True
                    _flip(origin, twin, leaving, fixed, edge)
                    if float(_side(points, a, b, c)) * _side(points, a, b, d) >= 0:
                        count -= 1
                        c, d = queue[count, 0], queue[count, 1]
                    queue[index, 0], queue[index, 1] = c, d
                index += 1
            edge = _find(origin, twin, leaving, a, reached)
            fixed[edge] = fixed[twin[edge]] = True
            a = reached
    return disturbed


@leaf
def _restore_delaunay(mesh: _Mesh, disturbed: Array) -> None:
    """Flips the free edges at disturbed vertices until all of them pass the circle test."""
    points, origin, twin, leaving, fixed = mesh
    changed = True
    while changed:
        changed = False
        for edge in range(len(origin)):
            if fixed[edge] or not disturbed[origin[edge]]:
                continue
            if _should_flip(points, origin, twin, edge):
                disturbed[origin[_before(edge)]] = disturbed[origin[_before(twin[edge])]] = True
                _flip(origin, twin, leaving, fixed, edge)
                changed = True
