"""Divides a compact block by halving its oriented box, again and again (Vanegas 2012, 5.2)."""

import numpy as np

from ..geometry import convex
from ..geometry.random_kernels import chance
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from .strips import AX, AY, BX, BY, ROAD

_COMPACT = 0.9  # the share of a block that its convex core must fill
_LEAST_FRONTAGE = 8.0  # m
_ON_SIDE = 0.7  # m; an edge this near a side of the block lies along it


@kernel
def core(sides: Array) -> Array:
    """The convex part of a block that lies within all its sides; empty if that leaves too much."""
    ring = np.ascontiguousarray(sides[:, :2])
    part = np.empty((4, 2))
    west, south = convex.least(ring, 1.0, 0.0), convex.least(ring, 0.0, 1.0)
    east, north = -convex.least(ring, -1.0, 0.0), -convex.least(ring, 0.0, -1.0)
    for i, (x, y) in enumerate(((west, south), (east, south), (east, north), (west, north))):
        part[i, 0], part[i, 1] = x, y
    for i in range(len(ring)):
        nx, ny = convex.outward(ring, i)
        part = convex.clip(part, nx, ny, ring[i, 0] * nx + ring[i, 1] * ny)
    part = convex.hull(part)
    return part[: len(part) if convex.area(part) > _COMPACT * convex.area(ring) else 0]


@leaf
def _frontage(lot: Array, sides: Array) -> tuple[float, int, int]:
    """The length of a lot's longest edge on a street, the corner that ends it, and the side."""
    best = (0.0, 0, 0)
    for i in range(len(lot)):
        length = hypot(lot[i, 0] - lot[i - 1, 0], lot[i, 1] - lot[i - 1, 1])
        x, y = (lot[i, 0] + lot[i - 1, 0]) / 2, (lot[i, 1] + lot[i - 1, 1]) / 2
        for index in range(len(sides) if length > best[0] else 0):
            side = sides[index]
            dx, dy, px, py = side[BX] - side[AX], side[BY] - side[AY], x - side[AX], y - side[AY]
            t = min(max((px * dx + py * dy) / (dx * dx + dy * dy), 0.0), 1.0)
            if side[ROAD] >= 0 and hypot(px - t * dx, py - t * dy) < _ON_SIDE + min(
                0.03 * length, 2.0
            ):
                best = (length, i, index)
    return best


@leaf
def _long_axis(lot: Array) -> tuple[float, float]:
    """Of the smallest box around a lot."""
    smallest, axis = np.inf, (1.0, 0.0)
    for i in range(len(lot)):
        nx, ny = convex.outward(lot, i)
        deep = -convex.least(lot, -nx, -ny) - convex.least(lot, nx, ny)
        wide = -convex.least(lot, ny, -nx) - convex.least(lot, -ny, nx)
        if deep * wide < smallest:
            smallest, axis = deep * wide, (nx, ny) if deep > wide else (-ny, nx)
    return axis


@kernel
def split(
    block: Array, sides: Array, area: float, deviation: float, offset: float, key: int
) -> tuple[Array, Array, Array]:
    """Padded lots, their sizes, and for each its front's middle, inward normal and road class.

    A split that would leave a lot without a street is tried the other way, or not made.
    """
    room = int(8 * convex.area(block) / area) + 2
    lots, sizes = np.zeros((room, convex.MOST_CORNERS, 2)), np.zeros(room, np.int64)
    fronts, done, count = np.zeros((room, 5)), 0, 1
    convex.store(block, lots, sizes, 0)
    while done < count:
        lot = lots[done, : sizes[done]].copy()
        x, y = lot[0, 0] + lot[1, 0] + lot[2, 0], lot[0, 1] + lot[1, 1] + lot[2, 1]
        # Halving until under √2 times an area gives that area on average.
        wanted = 1.41 * area * np.exp(3.46 * deviation * (chance(key, x, y) - 0.5))
        ax, ay = _long_axis(lot)
        for nx, ny in ((ax, ay), (-ay, ax)):
            low, high = convex.least(lot, nx, ny), -convex.least(lot, -nx, -ny)
            cut = low + (high - low) * (0.5 + 0.5 * offset * (chance(key + 1, x, y) - 0.5))
            one, other = (
                convex.hull(convex.clip(lot, nx, ny, cut)),
                convex.hull(convex.clip(lot, -nx, -ny, -cut)),
            )
            frontage = min(
                _frontage(one, sides)[0], _frontage(other, sides)[0], cut - low, high - cut
            )
            if convex.area(lot) > wanted and frontage > _LEAST_FRONTAGE and count < room:
                convex.store(one, lots, sizes, done)
                convex.store(other, lots, sizes, count)
                count += 1
                break
        else:
            length, i, side = _frontage(lot, sides)
            nx, ny = convex.outward(lot, i)
            front = fronts[done]
            front[0], front[1] = (lot[i, 0] + lot[i - 1, 0]) / 2, (lot[i, 1] + lot[i - 1, 1]) / 2
            front[2], front[3], front[4] = -nx, -ny, sides[side, ROAD]
            if length == 0 or not convex.holds_circle(lot, 2.6):
                sizes[done] = 0
            done += 1
    return lots[:count], sizes[:count], fronts[:count]
