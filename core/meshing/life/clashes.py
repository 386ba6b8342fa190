"""Finds the few moving things that would still touch another, by following their very keys.

The drivers know lanes and junctions but not shapes. So they miss the odd case, such as two
junctions that overlap, a bus that swings over a parked car, or a train at a level crossing.
"""

from typing import Any

import numpy as np

from ...model.motion import STEADYING
from ...records import Array, as_input
from ...runtime.kernel import kernel, leaf
from .movers import Movers

_STEPS = 3  # in a second; between them each thing is taken to move straight
_CELL = 12.0  # m
_ONE_LEVEL = 3.0  # m; things that differ more in height pass over one another
_MARGIN = 0.06  # m around each thing
_MOST_CELLS = 12  # that a thing covers, on average
_BOX = np.dtype(
    [(name, float) for name in ("x", "y", "z", "ax", "ay", "vx", "vy", "half", "beam")], align=True
)


def clear(movers: Movers, right_of_way: int, standing: Array, solid: int) -> Array:
    """Returns which movers touch none of the earlier ones that are clear, and nothing `standing`.

    The first `right_of_way` of them are always clear, and only the first `solid` are in the way of
    others. `standing` has rows of x, y, z, heading in radians, length and width.
    """
    keys, count = movers.keys, len(movers.id)
    boxes = np.zeros(len(standing) + count, _BOX)
    x, y, z, heading, *_ = standing.T
    still = boxes[: len(standing)]
    still["x"], still["y"], still["z"] = x, y, z
    still["ax"], still["ay"] = np.cos(heading), np.sin(heading)
    boxes["half"], boxes["beam"] = np.concatenate([standing[:, 4:], movers.size]).T / 2 + _MARGIN
    table = np.stack([keys.positions, keys.ahead, keys.pace], axis=1)
    table = table.reshape(count, movers.speed.shape[1], 3, 3).transpose(1, 0, 2, 3)
    return _clear(boxes, as_input(table), right_of_way, solid)


@kernel
def _clear(boxes: Array, keys: Array, right_of_way: int, solid: int) -> Array:
    """Returns that mask, given (keys, movers, 3, 3) positions, directions and paces."""
    count = keys.shape[1]
    fixed, size = len(boxes) - count, 1024
    while size < 4 * (fixed + solid):
        size *= 2
    # Each cell of a hashed grid has a linked list of the boxes that touch it.
    heads, entries = np.full(size, -1), np.empty((_MOST_CELLS * len(boxes) + 999, 2), np.int64)
    found, used = np.ones(count, np.bool_), 0
    for row in range(fixed):
        used = _enter(boxes, row, heads, entries, used)
    standing_heads, standing_used = heads.copy(), used
    for step in range((len(keys) - 1) * _STEPS):
        heads[:], used = standing_heads, standing_used
        second, share = step // _STEPS, (step % _STEPS + 0.5) / _STEPS
        for row in range(count):
            if found[row]:
                _move(boxes[fixed + row], keys, second, row, share)
                found[row] = row < right_of_way or not _is_hit(boxes, fixed + row, heads, entries)
                if found[row] and row < solid:
                    used = _enter(boxes, fixed + row, heads, entries, used)
    return found


@leaf
def _move(box: Any, keys: Array, second: int, row: int, t: float) -> None:
    """Puts a box where `Keys.at` would, a share `t` of the way from one key to the next."""
    x, box.vx, ax = _between(keys[second, row], keys[second + 1, row], 0, t)
    y, box.vy, ay = _between(keys[second, row], keys[second + 1, row], 1, t)
    length = np.sqrt(ax * ax + ay * ay) + 1e-9
    box.x, box.y, box.z, box.ax, box.ay = x, y, keys[second, row, 0, 2], ax / length, ay / length


@leaf
def _between(one: Array, other: Array, axis: int, t: float) -> tuple[float, float, float]:
    """Returns one axis of the place, the velocity and the direction between two keys."""
    step = other[0, axis] - one[0, axis]
    leaving, arriving = one[1, axis] * one[2, 0], other[1, axis] * other[2, 0]
    square, cube = 3 * step - 2 * leaving - arriving, leaving + arriving - 2 * step
    velocity = leaving + t * (2 * square + 3 * t * cube)
    facing = one[1, axis] + t * (other[1, axis] - one[1, axis])
    place = one[0, axis] + t * (leaving + t * (square + t * cube))
    return place, velocity, velocity + STEADYING * facing


@leaf
def _cells(box: Any) -> tuple[int, int, int, int]:
    """Returns the first and last column and row of the cells that a box sweeps in one step."""
    wide = box.half * abs(box.ax) + box.beam * abs(box.ay) + abs(box.vx) / (2 * _STEPS)
    deep = box.half * abs(box.ay) + box.beam * abs(box.ax) + abs(box.vy) / (2 * _STEPS)
    west, east = int(np.floor((box.x - wide) / _CELL)), int(np.floor((box.x + wide) / _CELL))
    return west, east, int(np.floor((box.y - deep) / _CELL)), int(np.floor((box.y + deep) / _CELL))


@leaf
def _enter(boxes: Array, row: int, heads: Array, entries: Array, used: int) -> int:
    """Adds a box to the lists of its cells, and returns how many entries are then in use."""
    west, east, south, north = _cells(boxes[row])
    for column in range(west, east + 1):
        for line in range(south, north + 1):
            if used < len(entries):
                slot = (column * 7919 + line) & (len(heads) - 1)
                entries[used, 0], entries[used, 1] = row, heads[slot]
                heads[slot], used = used, used + 1
    return used


@leaf
def _is_hit(boxes: Array, row: int, heads: Array, entries: Array) -> bool:
    west, east, south, north = _cells(boxes[row])
    for column in range(west, east + 1):
        for line in range(south, north + 1):
            entry = heads[(column * 7919 + line) & (len(heads) - 1)]
            while entry >= 0:
                if _meet(boxes[row], boxes[entries[entry, 0]]):
                    return True
                entry = entries[entry, 1]
    return False


@leaf
def _meet(one: Any, other: Any) -> bool:
    """Returns whether two boxes overlap at any time in this step, by their separating axes."""
    if abs(one.z - other.z) > _ONE_LEVEL:
        return False
    first, last = -0.5 / _STEPS, 0.5 / _STEPS
    axes = (-one.ay, one.ax), (one.ax, one.ay), (-other.ay, other.ax), (other.ax, other.ay)
    for x, y in axes:
        reach = _reach(one, x, y) + _reach(other, x, y)
        apart = (other.x - one.x) * x + (other.y - one.y) * y
        rate = (other.vx - one.vx) * x + (other.vy - one.vy) * y + 1e-9
        enters, leaves = (-reach - apart) / rate, (reach - apart) / rate
        first, last = max(first, min(enters, leaves)), min(last, max(enters, leaves))
        if first > last:
            return False
    return True


@leaf
def _reach(box: Any, x: float, y: float) -> float:
    """Returns how far a box reaches from its middle along a unit vector."""
    along, across = abs(box.ax * x + box.ay * y), abs(box.ax * y - box.ay * x)
    return float(box.half * along + box.beam * across)
