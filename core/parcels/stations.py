"""Describes the outline of a block, and the stations along its frontage from which lots are laid.

There is one station to each metre of frontage. A *run* is a stretch of frontage without a sharp
corner, along which lots lie side by side.
"""

from typing import NamedTuple

import numpy as np

from ..blocks.outlines import NO_ROAD, Frontage
from ..geometry.ragged import following, offsets, owners
from ..records import Array
from ..runtime.kernel import kernel

BEHIND = 12.0  # m from the frontage, where a lot's place type and slope are read
_CORNER = np.radians(28)  # a sharper turn ends a run of lots
# A run goes on round a turning circle, whose chords are at most so many m long and turn so far.
_CHORD, _ROUNDED = 11.0, np.radians(70)

# A side of an outline runs from a to b, with the block to its left.
SIDE = np.dtype(
    [("ax", float), ("ay", float), ("bx", float), ("by", float), ("road_class", np.int64)],
    align=True,
)
STATION = np.dtype(
    [
        ("x", float),
        ("y", float),
        ("nx", float),  # the unit normal that points into the block
        ("ny", float),
        ("road_class", np.int64),
        ("width", float),  # m; this and the rest are what the place type asks of a lot here
        ("depth", float),  # m
        ("two_rows", float),  # m; two rows of lots share all of a block that is no deeper
        ("deviation", float),  # how much lots vary in size
        ("offset", float),  # how much their backs stray from a line
        ("courtyard", bool),  # whether the middle of the block stays open
    ],
    align=True,
)


class Stations(NamedTuple):
    """Holds the stations of some blocks, run after run. Each array has a row for each station."""

    table: Array  # of STATION
    behind: Array  # (n, 2); the point BEHIND metres into the block
    side_row: Array
    run: Array  # numbers that never fall, but may skip
    fan: Array  # how many times as wide a lot is BEHIND the frontage of a circle; elsewhere 1


def sides_of(frontage: Frontage) -> Array:
    """Returns a SIDE for each point of the frontage's land, which starts at that point."""
    sides = np.empty(len(frontage.road_class), SIDE)
    points = frontage.land.points
    sides["ax"], sides["ay"] = points.T
    sides["bx"], sides["by"] = points[following(frontage.land.ring_sizes)].T
    sides["road_class"] = frontage.road_class
    return sides


def along(frontage: Frontage) -> Stations:
    """Returns the stations along the sides that have a road.

    The fields that come from the place type are left at zero, for the caller to fill in.
    """
    points, ring_sizes = frontage.land.points, frontage.land.ring_sizes
    after = following(ring_sizes)
    before = np.argsort(after)
    vector = points[after] - points
    length = np.linalg.norm(vector, axis=1)
    angle = np.arctan2(vector[:, 1], vector[:, 0])
    turn = (angle - angle[before] + np.pi) % (2 * np.pi) - np.pi
    fronts = frontage.road_class != NO_ROAD
    rounded = (turn < 0) & (turn > -_ROUNDED) & (np.maximum(length, length[before]) < _CHORD)
    starts = (np.abs(turn) > _CORNER) & ~rounded | ~fronts[before] | ~fronts

    # Begin each ring at the start of a run, so that no run is split by the ring's own start.
    ring, position = owners(ring_sizes), np.arange(len(points))
    first = np.lexsort((position, ~starts, ring))[offsets(ring_sizes)[:-1]]
    starts[first] = True
    order = np.lexsort((position, position < first[ring], ring))
    run = np.cumsum(starts[order]) - 1
    order, run = order[fronts[order]], run[fronts[order]]

    counts = np.maximum(np.rint(length[order]), 1).astype(np.int64)
    bend = np.where(starts, 0, turn) / 2
    sides = np.column_stack([points, vector, length, angle, bend, bend[after]])
    table, side_row = np.zeros(counts.sum(), STATION), np.repeat(order, counts)
    table["road_class"] = frontage.road_class[side_row]
    behind = _place(sides[order], counts, table)
    fan = np.where(rounded | rounded[after], 1 - BEHIND * (bend + bend[after]) / length, 1).clip(1)
    return Stations(table, behind, side_row, np.repeat(run, counts), fan[side_row])


@kernel
def _place(sides: Array, counts: Array, table: Array) -> Array:
    """Writes the places and normals of `counts` stations a side, and returns the points behind.

    Normals turn evenly over the last metres before a bend, so that lots fan around a curve.
    """
    behind, used = np.empty((len(table), 2)), 0
    for row in range(len(sides)):
        x, y, dx, dy, length, angle, before, after = sides[row]
        ease, last, nx, ny = 2 * length / min(length, 16), np.inf, 0.0, 0.0
        for step in range(counts[row]):
            share = (step + 0.5) / counts[row]
            turn = after * max(1 - (1 - share) * ease, 0) - before * max(1 - share * ease, 0)
            if turn != last:
                last, nx, ny = turn, -np.sin(angle + turn), np.cos(angle + turn)
            station = table[used]
            station["x"], station["y"] = x + share * dx, y + share * dy
            station["nx"], station["ny"] = nx, ny
            behind[used, 0] = station["x"] + BEHIND * nx
            behind[used, 1] = station["y"] + BEHIND * ny
            used += 1
    return behind
