"""The land that rings wind around: unions and differences of many shapes in one pass."""

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf
from . import noding
from .containment import holders
from .polygons import Polygons

LATTICE = 1e-3  # m
_BIN = 12.0  # m


def positive(sides: Array) -> Polygons:
    """Wherever more of the rings of these (n, 2, 2) sides run anticlockwise than clockwise."""
    lattice = np.rint(sides / LATTICE).astype(np.int64)
    points, pairs = noding.node(lattice, lattice[:0, 0], _BIN / LATTICE)
    one, other = pairs.T
    code = np.minimum(one, other) * len(points) + np.maximum(one, other)
    first, which = noding.distinct(code.reshape(-1, 1))
    times = np.bincount(which, np.where(one == one[first][which], 1, -1)).astype(np.int64)
    # Arm `a` leaves node `origin[a]`, and `a ^ 1` comes back.
    origin, weight = pairs.take(first, axis=0).ravel(), (times[:, None] * (1, -1)).ravel()
    onward, firsts = _around_nodes(points, origin)
    firsts = firsts[firsts >= 0]
    left = _windings(points, origin, weight, onward, firsts[np.argsort(points[origin[firsts], 0])])
    arms, sizes = _rings(onward, (left > 0) & (left <= weight))
    return _nested(Polygons(points[origin[arms]] * LATTICE, sizes, np.ones_like(sizes)))


@kernel
def _around_nodes(points: Array, origin: Array) -> tuple[Array, Array]:
    """The next arm anticlockwise around its node; and each node's first from the west, or -1."""
    onward, firsts, heading = np.empty_like(origin), np.full(len(points), -1), np.empty(len(origin))
    for arm, node in enumerate(origin):
        dx = points[origin[arm ^ 1], 0] - points[node, 0]
        dy = points[origin[arm ^ 1], 1] - points[node, 1]
        heading[arm] = (1 - dx / (abs(dx) + abs(dy))) * (1 if dy >= 0 else -1)  # as angles sort
        before, here = -1, firsts[node]
        while here >= 0 and heading[here] < heading[arm]:
            before, here = here, onward[here]
        onward[arm] = here
        if before < 0:
            firsts[node] = arm
        else:
            onward[before] = arm
    for arm, node in enumerate(origin):
        onward[arm] = firsts[node] if onward[arm] < 0 else onward[arm]
    return onward, firsts


@kernel
def _windings(points: Array, origin: Array, weight: Array, onward: Array, firsts: Array) -> Array:
    """To the left of each arm. `firsts` has each node's arm of least heading, from west to east."""
    left, seen = np.zeros(len(origin), np.int64), np.zeros(len(points), np.bool_)
    stack = np.empty(len(points), np.int64)
    for first in firsts:
        if seen[origin[first]]:
            continue
        left[first] = _to_the_west(points, origin, weight, origin[first]) + weight[first]
        stack[0], depth, seen[origin[first]] = first, 1, True
        while depth:
            arm = start = stack[depth - 1]
            depth -= 1
            while True:
                if not seen[origin[arm ^ 1]]:
                    seen[origin[arm ^ 1]], left[arm ^ 1] = True, left[arm] - weight[arm]
                    stack[depth], depth = arm ^ 1, depth + 1
                if onward[arm] == start:
                    break
                left[onward[arm]], arm = left[arm] + weight[onward[arm]], onward[arm]
    return left


@leaf
def _to_the_west(points: Array, origin: Array, weight: Array, node: int) -> int:
    """The winding just west of a node."""
    x, y, total = points[node, 0], points[node, 1], 0
    for arm in range(len(origin)):
        ax, ay = points[origin[arm], 0] - x, points[origin[arm], 1] - y
        bx, by = points[origin[arm ^ 1], 0] - x, points[origin[arm ^ 1], 1] - y
        if ay > 0 >= by and ax * by - ay * bx > 0:
            total += weight[arm]
    return total


@kernel
def _rings(onward: Array, outline: Array) -> tuple[Array, Array]:
    """The arms of an outline, ring after ring, and the rings' sizes."""
    before, arms = np.empty(len(onward), np.int64), np.empty(len(onward), np.int64)
    for arm in range(len(onward)):
        before[onward[arm]] = arm
    sizes, seen, used, count = np.zeros(len(arms), np.int64), np.zeros(len(arms), np.bool_), 0, 0
    for first in range(len(arms)):
        arm = first
        while outline[arm] and not seen[arm]:
            seen[arm], arms[used], used, arm = True, arm, used + 1, before[arm ^ 1]
            sizes[count] += 1
            while not outline[arm]:
                arm = before[arm]
        count += sizes[count] > 0
    return arms[:used], sizes[:count]


def _nested(rings: Polygons) -> Polygons:
    """Each clockwise ring becomes a hole in the smallest other one around it."""
    order = np.argsort(-rings.areas, kind="stable")
    shells, holes = order[rings.areas[order] > 0], order[rings.areas[order] < 0]
    if not len(holes):
        return rings[shells]
    probes = (rings.points[rings.starts[holes]] + rings.points[rings.starts[holes] + 1]) / 2
    owner = np.append(np.arange(len(shells)), holders(rings[shells], probes))
    found = rings[np.append(shells, holes)[np.argsort(owner, kind="stable")][(owner < 0).sum() :]]
    return Polygons(found.points, found.ring_sizes, np.bincount(owner[owner >= 0]))
