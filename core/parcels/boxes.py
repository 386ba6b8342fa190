"""Divides a compact block by halving its oriented box, again and again (Vanegas 2012, 5.2)."""

from typing import NamedTuple

import numpy as np

from ..geometry import bins, convex
from ..geometry.random_kernels import chance
from ..records import Array
from ..runtime.kernel import hypot, kernel, leaf
from . import block_lots
from .block_lots import LEAST_RADIUS, BlockLots

_COMPACT = 0.9  # the share of a block that its convex core must fill
_LEAST_FRONTAGE = 8.0  # m
_ON_SIDE = 0.7  # m; an edge this near a side of the block lies along it


class Sizing(NamedTuple):
    """Holds what a place type asks of the lots of a block."""

    area: float  # m², on average
    deviation: float  # how much that varies, as a share of it
    offset: float  # how far a split may stray from the middle; at 1, by a quarter of the length


@kernel
def convex_core(sides: Array) -> Array:
    """Returns the convex polygon that lies within all of a block's `stations.SIDE` records.

    It is empty if it would leave too much of the block out.
    """
    ring, part = np.empty((len(sides), 2)), np.empty((4, 2))
    for i, side in enumerate(sides):
        ring[i, 0], ring[i, 1] = side["ax"], side["ay"]
    west, south, east, north = bins.extent(ring)
    for i, (x, y) in enumerate(((west, south), (east, south), (east, north), (west, north))):
        part[i, 0], part[i, 1] = x, y
    for i in range(len(ring)):
        nx, ny = convex.outward(ring, i)
        part = convex.clip(part, nx, ny, ring[i, 0] * nx + ring[i, 1] * ny)
    part = convex.hull(part)
    return part[: len(part) if convex.area(part) > _COMPACT * convex.area(ring) else 0]


@leaf
def _frontage(lot: Array, sides: Array) -> tuple[float, int, int]:
    """Returns the length of a lot's longest edge on a street, or 0 if it has none.

    It also returns the corner that ends that edge, and the row of the block's side that it lies
    along.
    """
    best = (0.0, 0, 0)
    for i in range(len(lot)):
        length = hypot(lot[i, 0] - lot[i - 1, 0], lot[i, 1] - lot[i - 1, 1])
        x, y = (lot[i, 0] + lot[i - 1, 0]) / 2, (lot[i, 1] + lot[i - 1, 1]) / 2
        for index in range(len(sides) if length > best[0] else 0):
            side = sides[index]
            dx, dy = side["bx"] - side["ax"], side["by"] - side["ay"]
            px, py = x - side["ax"], y - side["ay"]
            t = min(max((px * dx + py * dy) / (dx * dx + dy * dy), 0.0), 1.0)
            tolerance = _ON_SIDE + min(0.03 * length, 2.0)
            if side["road_class"] >= 0 and hypot(px - t * dx, py - t * dy) < tolerance:
                best = (length, i, index)
    return best


@leaf
def _long_axis(lot: Array) -> tuple[float, float]:
    """Returns the unit vector along the longer side of the smallest box around a lot."""
    smallest, axis = np.inf, (1.0, 0.0)
    for i in range(len(lot)):
        nx, ny = convex.outward(lot, i)
        deep = -convex.least(lot, -nx, -ny) - convex.least(lot, nx, ny)
        wide = -convex.least(lot, ny, -nx) - convex.least(lot, -ny, nx)
        if deep * wide < smallest:
            smallest, axis = deep * wide, (nx, ny) if deep > wide else (-ny, nx)
    return axis


@kernel
def split(block: Array, sides: Array, sizing: Sizing, key: int) -> BlockLots:
    """Returns the lots into which the convex core of a block is split.

    A split that would leave a lot without a street is tried the other way, or not made.
    """
    area, deviation, offset = sizing
    room = int(8 * convex.area(block) / area) + 2
    lots, done, count = block_lots.blank(room), 0, 1
    corners, sizes, front, inward, road_class = lots
    convex.store(block, corners, sizes, 0)
    while done < count:
        lot = corners[done, : sizes[done]].copy()
        x, y = lot[0, 0] + lot[1, 0] + lot[2, 0], lot[0, 1] + lot[1, 1] + lot[2, 1]
        # Halving until under √2 times an area gives that area on average.
        wanted = 1.41 * area * np.exp(3.46 * deviation * (chance(key, x, y) - 0.5))
        ax, ay = _long_axis(lot)
        for nx, ny in ((ax, ay), (-ay, ax)):
            low, high = convex.least(lot, nx, ny), -convex.least(lot, -nx, -ny)
            cut = low + (high - low) * (0.5 + 0.5 * offset * (chance(key + 1, x, y) - 0.5))
            one = convex.hull(convex.clip(lot, nx, ny, cut))
            other = convex.hull(convex.clip(lot, -nx, -ny, -cut))
            frontage = min(
                _frontage(one, sides)[0], _frontage(other, sides)[0], cut - low, high - cut
            )
            if convex.area(lot) > wanted and frontage > _LEAST_FRONTAGE and count < room:
                convex.store(one, corners, sizes, done)
                convex.store(other, corners, sizes, count)
                count += 1
                break
        else:
            length, i, side = _frontage(lot, sides)
            nx, ny = convex.outward(lot, i)
            front[done, 0] = (lot[i, 0] + lot[i - 1, 0]) / 2
            front[done, 1] = (lot[i, 1] + lot[i - 1, 1]) / 2
            inward[done, 0], inward[done, 1] = -nx, -ny
            road_class[done] = sides[side]["road_class"]
            if length == 0 or not convex.holds_circle(lot, LEAST_RADIUS):
                sizes[done] = 0
            done += 1
    return block_lots.first(lots, count)
