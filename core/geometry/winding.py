"""Takes unions and differences of many shapes in one pass, by their winding numbers."""

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf
from . import noding
from .containment import containing_rows
from .polygons import Polygons

LATTICE = 1e-3  # m
_BIN = 12.0  # m


def positive(sides: Array) -> Polygons:
    """Returns the polygons around which more rings run anticlockwise than clockwise.

    The rings are given as (n, 2, 2) sides in any order, and are rounded to LATTICE. To take a shape
    away, reverse its sides. It takes about a third of the time of shapely's `union_all` and
    `difference` to cut 100 roads out of a district.
    """
    lattice = np.rint(sides / LATTICE).astype(np.int64)
    points, pairs = noding.node(lattice, lattice[:0, 0], _BIN / LATTICE)
    one, other = pairs.T
    code = np.minimum(one, other) * len(points) + np.maximum(one, other)
    first, which = noding.distinct(code.reshape(-1, 1))
    times = np.bincount(which, np.where(one == one[first][which], 1, -1)).astype(np.int64)
    # Half-edge `a` leaves node `origin[a]`, and `a ^ 1` comes back. Its weight is how many more
    # sides run with it than against it.
    origin, weight = pairs.take(first, axis=0).ravel(), (times[:, None] * (1, -1)).ravel()
    onward, firsts = _around_nodes(points, origin)
    firsts = firsts[firsts >= 0]
    left = _windings(points, origin, weight, onward, firsts[np.argsort(points[origin[firsts], 0])])
    edges, sizes = _rings(onward, (left > 0) & (left <= weight))
    return _nested(Polygons(points[origin[edges]] * LATTICE, sizes, np.ones_like(sizes)))


@kernel
def _around_nodes(points: Array, origin: Array) -> tuple[Array, Array]:
    """Returns the next half-edge anticlockwise around the node that each one leaves.

    It also returns each node's first half-edge anticlockwise from due west, or -1 if it has none.
    """
    onward, firsts, heading = np.empty_like(origin), np.full(len(points), -1), np.empty(len(origin))
    for edge, node in enumerate(origin):
        dx = points[origin[edge ^ 1], 0] - points[node, 0]
        dy = points[origin[edge ^ 1], 1] - points[node, 1]
        # This sorts as the angle does, and needs no arctangent.
        heading[edge] = (1 - dx / (abs(dx) + abs(dy))) * (1 if dy >= 0 else -1)
        before, here = -1, firsts[node]
        while here >= 0 and heading[here] < heading[edge]:
            before, here = here, onward[here]
        onward[edge] = here
        if before < 0:
            firsts[node] = edge
        else:
            onward[before] = edge
    for edge, node in enumerate(origin):
        onward[edge] = firsts[node] if onward[edge] < 0 else onward[edge]
    return onward, firsts


@kernel
def _windings(points: Array, origin: Array, weight: Array, onward: Array, firsts: Array) -> Array:
    """Returns the winding number to the left of each half-edge.

    `firsts` has each node's half-edge of least heading, with the nodes in order from west to east.
    """
    left, seen = np.zeros(len(origin), np.int64), np.zeros(len(points), np.bool_)
    stack = np.empty(len(points), np.int64)
    for first in firsts:
        if seen[origin[first]]:
            continue
        left[first] = _to_the_west(points, origin, weight, origin[first]) + weight[first]
        stack[0], depth, seen[origin[first]] = first, 1, True
        while depth:
            edge = start = stack[depth - 1]
            depth -= 1
            while True:
                if not seen[origin[edge ^ 1]]:
                    seen[origin[edge ^ 1]], left[edge ^ 1] = True, left[edge] - weight[edge]
                    stack[depth], depth = edge ^ 1, depth + 1
                if onward[edge] == start:
                    break
                left[onward[edge]], edge = left[edge] + weight[onward[edge]], onward[edge]
    return left


@leaf
def _to_the_west(points: Array, origin: Array, weight: Array, node: int) -> int:
    """Returns the winding number just west of a node."""
    x, y, total = points[node, 0], points[node, 1], 0
    for edge in range(len(origin)):
        ax, ay = points[origin[edge], 0] - x, points[origin[edge], 1] - y
        bx, by = points[origin[edge ^ 1], 0] - x, points[origin[edge ^ 1], 1] - y
        if ay > 0 >= by and ax * by - ay * bx > 0:
            total += weight[edge]
    return total


@kernel
def _rings(onward: Array, outline: Array) -> tuple[Array, Array]:
    """Returns the half-edges that `outline` marks, ring after ring, and the rings' sizes."""
    before, edges = np.empty(len(onward), np.int64), np.empty(len(onward), np.int64)
    for edge in range(len(onward)):
        before[onward[edge]] = edge
    sizes, seen, used, count = np.zeros(len(edges), np.int64), np.zeros(len(edges), np.bool_), 0, 0
    for first in range(len(edges)):
        edge = first
        while outline[edge] and not seen[edge]:
            seen[edge], edges[used], used, edge = True, edge, used + 1, before[edge ^ 1]
            sizes[count] += 1
            while not outline[edge]:
                edge = before[edge]
        count += sizes[count] > 0
    return edges[:used], sizes[:count]


def _nested(rings: Polygons) -> Polygons:
    """Returns polygons in which each clockwise ring is a hole of the smallest outline around it."""
    order = np.argsort(-rings.areas, kind="stable")
    shells, holes = order[rings.areas[order] > 0], order[rings.areas[order] < 0]
    if not len(holes):
        return rings[shells]
    probes = (rings.points[rings.starts[holes]] + rings.points[rings.starts[holes] + 1]) / 2
    owner = np.append(np.arange(len(shells)), containing_rows(rings[shells], probes))
    found = rings[np.append(shells, holes)[np.argsort(owner, kind="stable")][(owner < 0).sum() :]]
    return Polygons(found.points, found.ring_sizes, np.bincount(owner[owner >= 0]))
