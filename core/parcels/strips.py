"""Lays convex lots along a block's frontage, one run of street after another.

Each lot starts as a four-sided strip and is cut back by straight lines until it is clear of the
block's outline and of earlier lots. That suits any block: curved, open, or around a dead end.
"""

import numpy as np

from ..geometry import convex
from ..geometry.random_kernels import chance
from ..records import Array
from ..runtime.kernel import kernel, leaf

# The columns of a side of the outline; the block lies to its left.
AX, AY, BX, BY, ROAD = range(5)
# The columns of a station, of which there is one to each metre of a run.
X, Y, NX, NY, WIDTH, DEPTH, DEVIATION, OFFSET, COURTYARD = range(9)

_PROBE = 2.5  # m inside the frontage; a lot must keep the point there
_NARROWEST = 7.0  # m of frontage
_SHALLOWEST = 13.0  # m; a thinner block gets one row of lots, not two
_SMALLEST = 70.0  # m²
_CORNER_OVERRUN = 14.0  # m that a run's last lot may reach on, to fill a blunt corner


@kernel
def lay_lots(sides: Array, stations: Array, runs: Array, key: int) -> tuple[Array, Array, Array]:
    """`runs` holds ranges of stations. Returns padded lots, their sizes, and their stations."""
    room = int(len(stations) / _NARROWEST) + len(runs) + 1
    lots, sizes = np.zeros((room, convex.MOST_CORNERS, 2)), np.zeros(room, np.int64)
    middles, boxes, count = np.zeros(room, np.int64), np.empty((room, 4)), 0
    side_boxes, ends = np.empty((len(sides), 4)), np.empty((len(sides), 2, 2))
    for i in range(len(sides)):
        for column in range(4):
            ends[i, column // 2, column % 2] = sides[i, column]
        _bound(ends[i], 0.0, side_boxes[i])
    for run in range(len(runs)):
        start, end = runs[run, 0], runs[run, 1]
        taken = _taken(lots, sizes, boxes[:count], stations[start:end])
        while start < end:
            stop = start
            while stop < end and not taken[stop - runs[run, 0]]:
                stop += 1
            cuts = _cuts(stations, start, stop - 1, key)
            for i in range(1, min(len(cuts), room - count)):
                before = _CORNER_OVERRUN if i == 1 else 0.0
                after = _CORNER_OVERRUN if i == len(cuts) - 1 else 0.0
                middles[count] = (cuts[i - 1] + cuts[i]) // 2
                station, box = stations[middles[count]], boxes[count]
                for axis in range(2):  # around the way that it reaches back
                    back = station[axis] + 2.7 * station[DEPTH] * station[NX + axis]
                    box[axis], box[2 + axis] = min(station[axis], back), max(station[axis], back)
                depth = _depth(sides, _touching(side_boxes, box), station)
                depth *= 1 + 0.5 * station[OFFSET] * (chance(key + 1, station[X], station[Y]) - 0.5)
                lot = _strip(
                    stations[cuts[i - 1]], station, stations[cuts[i]], depth, before, after
                )
                _bound(lot, 0.0, box)
                for other in _touching(boxes[:count], box):
                    if convex.overlap(lot, lots[other, : sizes[other]]):
                        lot = _avoid(lot, lots[other, : sizes[other]], station)
                for side in _touching(side_boxes, box):
                    if convex.overlap(lot, ends[side]):
                        lot = _avoid(lot, ends[side], station)
                lot = convex.hull(lot)
                if depth > 0 and convex.area(lot) > _SMALLEST and convex.holds_circle(lot, 2.6):
                    convex.store(lot, lots, sizes, count)
                    _bound(lot, 0.0, box)
                    count += 1
            start = stop + 1
    return lots[:count], sizes[:count], middles[:count]


@leaf
def _bound(points: Array, margin: float, box: Array) -> None:
    box[0], box[1] = (
        convex.least(points, 1.0, 0.0) - margin,
        convex.least(points, 0.0, 1.0) - margin,
    )
    box[2], box[3] = (
        margin - convex.least(points, -1.0, 0.0),
        margin - convex.least(points, 0.0, -1.0),
    )


@kernel
def _touching(boxes: Array, box: Array) -> Array:
    found, count = np.empty(len(boxes), np.int64), 0
    west, south, east, north = box[0], box[1], box[2], box[3]
    for i in range(len(boxes)):
        across = (boxes[i, 0] <= east) & (boxes[i, 2] >= west)
        found[count] = i
        count += across & (boxes[i, 1] <= north) & (boxes[i, 3] >= south)
    return found[:count]


@kernel
def _taken(lots: Array, sizes: Array, boxes: Array, stations: Array) -> Array:
    """Which stations of a run already belong to a lot."""
    taken, probes, box = (
        np.zeros(len(stations), np.bool_),
        np.empty((len(stations), 2)),
        np.empty(4),
    )
    for i, station in enumerate(stations):
        probes[i, 0], probes[i, 1] = (
            station[X] + _PROBE * station[NX],
            station[Y] + _PROBE * station[NY],
        )
    for start in range(0, len(stations), 32):
        _bound(probes[start : start + 32], 0.0, box)
        for other in _touching(boxes, box):
            lot = lots[other, : sizes[other]]
            for i in range(start, min(start + 32, len(stations))):
                near = boxes[other, 0] < probes[i, 0] < boxes[other, 2]
                if near and not taken[i] and boxes[other, 1] < probes[i, 1] < boxes[other, 3]:
                    taken[i] = convex.overlap(lot, probes[i : i + 1])
    return taken


@kernel
def _cuts(stations: Array, first: int, last: int, key: int) -> Array:
    """The stations at which a stretch of frontage is divided, with both its ends."""
    if last - first < _NARROWEST:
        return np.empty(0, np.int64)
    total = 0.0
    for i in range(first, last):
        total += 1 / stations[i, WIDTH]
    count = max(int(total + 0.5), 1)
    cuts, done, i = np.empty(count + 1, np.int64), 0.0, first
    for cut in range(1, count):
        # Neighbouring cuts stay far enough apart for a lot.
        room = max(1 - _NARROWEST * count / (last - first), 1e-6)
        play = room * np.tanh(2.4 * stations[i, DEVIATION] / room)
        wanted = (cut + play * (chance(key, stations[i, X], stations[i, Y]) - 0.5)) * total / count
        while done < wanted:
            done, i = done + 1 / stations[i, WIDTH], i + 1
        cuts[cut] = i
    cuts[0], cuts[count] = first, last
    return cuts


@leaf
def _depth(sides: Array, nearby: Array, station: Array) -> float:
    """How far back a lot reaches: to the middle of the block, if that is not too far."""
    x, y, nx, ny, wanted = station[X], station[Y], station[NX], station[NY], station[DEPTH]
    across, shared = np.inf, False
    for index in nearby:
        side = sides[index]
        dx, dy = side[BX] - side[AX], side[BY] - side[AY]
        facing = nx * dy - ny * dx
        if facing > 1e-9:
            ox, oy = side[AX] - x, side[AY] - y
            distance, along = (ox * dy - oy * dx) / facing, (ox * ny - oy * nx) / facing
            if 0 <= along <= 1 and 0 < distance < across:
                across, shared = distance, side[ROAD] >= 0 and facing > 0.75 * np.hypot(dx, dy)
    if across < 2 * _PROBE:
        return 0.0
    if shared and station[COURTYARD] and across > 3 * _SHALLOWEST:
        return float(min(wanted, (across - _SHALLOWEST / 2) / 2))
    if shared and 2 * _SHALLOWEST < across < 2.7 * wanted:
        return float(across / 2)
    return float(wanted)


@kernel
def _strip(
    left: Array, middle: Array, right: Array, depth: float, before: float, after: float
) -> Array:
    """The lot as it would be with nothing in its way."""
    nx, ny = middle[NX], middle[NY]
    lot = np.empty((4, 2))
    for corner, (along, back) in enumerate(
        ((-90.0, -3.0), (90.0, -3.0), (90.0, depth), (-90.0, depth))
    ):
        lot[corner, 0] = middle[X] + along * ny + back * nx
        lot[corner, 1] = middle[Y] - along * nx + back * ny
    for end, sign, overrun in ((left, -1.0, before), (right, 1.0, after)):
        tx, ty = sign * end[NY], -sign * end[NX]
        lot = convex.clip(lot, tx, ty, end[X] * tx + end[Y] * ty + overrun)
    return lot


@kernel
def _avoid(lot: Array, obstacle: Array, station: Array) -> Array:
    """The most of a lot that one cut can leave clear of an obstacle, with its frontage kept."""
    if not len(lot):
        return lot
    x, y = station[X] + _PROBE * station[NX], station[Y] + _PROBE * station[NY]
    best, best_area = lot[:0], 0.0
    for choice in range(len(obstacle) + 3):
        if choice < len(obstacle):
            nx, ny = convex.outward(obstacle, choice)
            nx, ny = -nx, -ny
        else:  # a cut along the lot's own axes
            turn = choice - len(obstacle) - 1
            nx, ny = (
                (station[NX], station[NY])
                if turn == 0
                else (turn * station[NY], -turn * station[NX])
            )
        limit = convex.least(obstacle, nx, ny)
        if x * nx + y * ny < limit:
            part = convex.clip(lot, nx, ny, limit)
            if convex.area(part) > best_area:
                best, best_area = part, convex.area(part)
    return best
