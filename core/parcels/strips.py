"""Lays convex lots along a block's frontage, one run of street after another.

Each lot starts as a four-sided strip and is cut back by straight lines until it is clear of the
block's outline and of earlier lots. That suits any block: curved, open, or around a dead end.
"""

from typing import NamedTuple

import numpy as np

from ..geometry import bins, convex
from ..geometry.random_kernels import chance
from ..records import Array
from ..runtime.kernel import kernel, leaf
from . import block_lots
from .block_lots import LEAST_RADIUS, BlockLots

_PROBE = 2.5  # m inside the frontage; a lot must keep the point there
_NARROWEST = 7.0  # m of frontage
_SHALLOWEST = 13.0  # m; a thinner block gets one row of lots, not two
_SMALLEST = 70.0  # m²
_BATCH = 32  # stations that share one search for the lots near them
_CORNER_OVERRUN = 14.0  # m that a run's last lot may reach on, to fill a blunt corner
_WEDGE = 0.55  # the sine of the angle between a lot's sides, from which it needs no such overrun


class _Outline(NamedTuple):
    """Holds the sides of a block as segments, and the boxes around those."""

    ends: Array  # (n, 2, 2)
    boxes: Array  # (n, 4)


@kernel
def lay_lots(sides: Array, stations: Array, runs: Array, key: int) -> BlockLots:
    """Returns the lots of a block, given its `stations.SIDE` and `stations.STATION` records.

    `runs` has the start and stop of each run among the stations, in the order that they are laid.
    """
    room = int(len(stations) / _NARROWEST) + len(runs) + 1
    lots, boxes, count = block_lots.blank(room), np.empty((room, 4)), 0
    outline = _outline(sides)
    for run in range(len(runs)):
        start, end = runs[run, 0], runs[run, 1]
        taken = _taken(lots, boxes[:count], stations[start:end])
        while start < end:
            stop = start
            while stop < end and not taken[stop - runs[run, 0]]:
                stop += 1
            cuts = _cuts(stations, start, stop - 1, key)
            for i in range(1, min(len(cuts), room - count)):
                left, right = stations[cuts[i - 1]], stations[cuts[i]]
                is_wedge = left["ny"] * right["nx"] - left["nx"] * right["ny"] > _WEDGE
                before = _CORNER_OVERRUN if i == 1 and not is_wedge else 0.0
                after = _CORNER_OVERRUN if i == len(cuts) - 1 and not is_wedge else 0.0
                middle = stations[(cuts[i - 1] + cuts[i]) // 2]
                depth = _depth(sides, _touching(outline.boxes, _reach(middle)), middle)
                draw = chance(key + 1, middle["x"], middle["y"])
                depth *= 1 + 0.5 * middle["offset"] * (draw - 0.5)
                lot = _strip(left, middle, right, depth, (before, after))
                lot = _cleared(lot, middle, outline, lots, boxes[:count])
                large = depth > 0 and convex.area(lot) > _SMALLEST
                if large and convex.holds_circle(lot, LEAST_RADIUS):
                    _store(lot, middle, lots, boxes, count)
                    count += 1
            start = stop + 1
    return block_lots.first(lots, count)


@kernel
def _outline(sides: Array) -> _Outline:
    ends, boxes = np.empty((len(sides), 2, 2)), np.empty((len(sides), 4))
    for i, side in enumerate(sides):
        ends[i, 0, 0], ends[i, 0, 1] = side["ax"], side["ay"]
        ends[i, 1, 0], ends[i, 1, 1] = side["bx"], side["by"]
        boxes[i, 0], boxes[i, 1], boxes[i, 2], boxes[i, 3] = bins.extent(ends[i])
    return _Outline(ends, boxes)


@leaf
def _store(lot: Array, station: np.void, lots: BlockLots, boxes: Array, row: int) -> None:
    """Writes a lot that fronts on a station into a row of the lots, and of their boxes."""
    convex.store(lot, lots.corners, lots.sizes, row)
    lots.front[row, 0], lots.front[row, 1] = station["x"], station["y"]
    lots.inward[row, 0], lots.inward[row, 1] = station["nx"], station["ny"]
    lots.road_class[row] = station["road_class"]
    boxes[row, 0], boxes[row, 1], boxes[row, 2], boxes[row, 3] = bins.extent(lot)


@leaf
def _reach(station: np.void) -> tuple[float, float, float, float]:
    """Returns the box around the line from a station to as far back as another street matters."""
    x, y, depth = station["x"], station["y"], station["two_rows"]
    back_x, back_y = x + depth * station["nx"], y + depth * station["ny"]
    return min(x, back_x), min(y, back_y), max(x, back_x), max(y, back_y)


@leaf
def _probe(station: np.void) -> tuple[float, float]:
    """Returns the point just inside the frontage that a station's lot must keep."""
    return station["x"] + _PROBE * station["nx"], station["y"] + _PROBE * station["ny"]


@kernel
def _touching(boxes: Array, box: tuple[float, float, float, float]) -> Array:
    """Returns the rows of the boxes that touch a box."""
    found, count = np.empty(len(boxes), np.int64), 0
    west, south, east, north = box
    for i in range(len(boxes)):
        across = (boxes[i, 0] <= east) & (boxes[i, 2] >= west)
        found[count] = i
        count += across & (boxes[i, 1] <= north) & (boxes[i, 3] >= south)
    return found[:count]


@kernel
def _taken(lots: BlockLots, boxes: Array, stations: Array) -> Array:
    """Returns a mask of the stations that lie in one of the lots so far, which have these boxes."""
    taken, probes = np.zeros(len(stations), np.bool_), np.empty((len(stations), 2))
    for i, station in enumerate(stations):
        probes[i, 0], probes[i, 1] = _probe(station)
    for start in range(0, len(stations), _BATCH):
        for other in _touching(boxes, bins.extent(probes[start : start + _BATCH])):
            lot = lots.corners[other, : lots.sizes[other]]
            for i in range(start, min(start + _BATCH, len(stations))):
                near = boxes[other, 0] < probes[i, 0] < boxes[other, 2]
                if near and not taken[i] and boxes[other, 1] < probes[i, 1] < boxes[other, 3]:
                    taken[i] = convex.overlap(lot, probes[i : i + 1])
    return taken


@kernel
def _cuts(stations: Array, first: int, last: int, key: int) -> Array:
    """Returns the rows of the stations at which a stretch of frontage is divided, with its ends."""
    if last - first < _NARROWEST:
        return np.empty(0, np.int64)
    total = 0.0
    for i in range(first, last):
        total += 1 / stations[i]["width"]
    count = max(int(total + 0.5), 1)
    cuts, done, i = np.empty(count + 1, np.int64), 0.0, first
    for cut in range(1, count):
        # Neighbouring cuts stay far enough apart for a lot.
        room = max(1 - _NARROWEST * count / (last - first), 1e-6)
        play = room * np.tanh(2.4 * stations[i]["deviation"] / room)
        draw = chance(key, stations[i]["x"], stations[i]["y"])
        wanted = (cut + play * (draw - 0.5)) * total / count
        while done < wanted:
            done, i = done + 1 / stations[i]["width"], i + 1
        cuts[cut] = i
    cuts[0], cuts[count] = first, last
    return cuts


@leaf
def _depth(sides: Array, nearby: Array, station: np.void) -> float:
    """Returns how far back a lot reaches in metres, or 0 if there is no room for one.

    That is to the middle of the block if the far side has a street and is not too far, and
    otherwise as far as the place type asks. `nearby` are the rows of the sides to look at.
    """
    x, y, nx, ny = station["x"], station["y"], station["nx"], station["ny"]
    wanted = station["depth"]
    across, shared = np.inf, False
    for index in nearby:
        side = sides[index]
        dx, dy = side["bx"] - side["ax"], side["by"] - side["ay"]
        facing = nx * dy - ny * dx
        if facing > 1e-9:
            ox, oy = side["ax"] - x, side["ay"] - y
            distance, along = (ox * dy - oy * dx) / facing, (ox * ny - oy * nx) / facing
            if 0 <= along <= 1 and 0 < distance < across:
                across = distance
                shared = side["road_class"] >= 0 and facing > 0.75 * np.hypot(dx, dy)
    if across < 2 * _PROBE:
        return 0.0
    if shared and station["courtyard"] and across > 3 * _SHALLOWEST:
        return float(min(wanted, (across - _SHALLOWEST / 2) / 2))
    if shared and 2 * _SHALLOWEST < across < station["two_rows"]:
        return float(across / 2)
    return float(wanted)


@kernel
def _strip(
    left: np.void, middle: np.void, right: np.void, depth: float, overruns: tuple[float, float]
) -> Array:
    """Returns the lot between two stations as it would be with nothing in its way.

    It reaches past the left and the right station by the `overruns`, in metres.
    """
    nx, ny = middle["nx"], middle["ny"]
    lot = np.empty((4, 2))
    for corner, (along, back) in enumerate(
        ((-90.0, -3.0), (90.0, -3.0), (90.0, depth), (-90.0, depth))
    ):
        lot[corner, 0] = middle["x"] + along * ny + back * nx
        lot[corner, 1] = middle["y"] - along * nx + back * ny
    lot = _cut_at(lot, left, -1.0, overruns[0])
    return _cut_at(lot, right, 1.0, overruns[1])


@kernel
def _cut_at(lot: Array, station: np.void, sign: float, overrun: float) -> Array:
    """Returns a lot cut off `overrun` metres right of a station; or left, for a sign of -1."""
    tx, ty = sign * station["ny"], -sign * station["nx"]
    return convex.clip(lot, tx, ty, station["x"] * tx + station["y"] * ty + overrun)


@kernel
def _cleared(
    lot: Array, station: np.void, outline: _Outline, lots: BlockLots, boxes: Array
) -> Array:
    """Returns a lot cut back from the outline and from the lots so far, which have these boxes."""
    box, corners, sizes, ends = bins.extent(lot), lots.corners, lots.sizes, outline.ends
    for other in _touching(boxes, box):
        if convex.overlap(lot, corners[other, : sizes[other]]):
            lot = _avoid(lot, corners[other, : sizes[other]], station)
    for side in _touching(outline.boxes, box):
        if convex.overlap(lot, ends[side]):
            lot = _avoid(lot, ends[side], station)
    return convex.hull(lot)


@kernel
def _avoid(lot: Array, obstacle: Array, station: np.void) -> Array:
    """Returns the most of a lot that one cut leaves clear of an obstacle, keeping its frontage."""
    if not len(lot):
        return lot
    x, y = _probe(station)
    best, best_area = lot[:0], 0.0
    for choice in range(len(obstacle) + 3):
        if choice < len(obstacle):
            nx, ny = convex.outward(obstacle, choice)
            nx, ny = -nx, -ny
        else:  # a cut along the lot's own axes
            turn = choice - len(obstacle) - 1
            nx, ny = (
                (station["nx"], station["ny"])
                if turn == 0
                else (turn * station["ny"], -turn * station["nx"])
            )
        limit = convex.least(obstacle, nx, ny)
        if x * nx + y * ny < limit:
            part = convex.clip(lot, nx, ny, limit)
            if convex.area(part) > best_area:
                best, best_area = part, convex.area(part)
    return best
