"""Turns convex footprints into L, T, U and courtyard plans, by taking yards out of their backs."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..geometry import convex
from ..geometry.polygons import Polygons
from ..geometry.ragged import owners
from ..parcels.subdivision import Lots
from ..records import Array
from ..runtime.kernel import kernel, leaf

_NARROWEST_WING = 4.0  # m
_SMALLEST_YARD = 2.5  # m each way
_DEEPEST_RANGE = 15.0  # m; daylight reaches no further into a building
_COURTYARD = 27.0  # m each way, from which a building can enclose one
_STEPS = (0.0, 0.02, 0.06, 0.12, 0.2, 0.35)  # shares of its depth at which a plan is measured
_BEYOND = 300.0  # m; far outside any footprint


@dataclass(frozen=True)
class Plans:
    """Holds the footprint of each building, and the ranges that it is roofed in."""

    shapes: Polygons
    ranges: Polygons  # quads with a roof each: the main one first, ridges along side 0


class _Yards(NamedTuple):
    """Holds the yards that are taken out of each plan, in metres in its lot's frame."""

    counts: Array  # 0, 1, or 2 for a T
    sides: Array  # (n, 2, 2); the x of the left and the right of each yard
    start: Array  # the y at which they begin
    end: Array  # the y at which a courtyard ends; _BEYOND for yards that are open at the back


def articulate(
    corners: Array, sizes: Array, lots: Lots, *, wanted: Array, halls: Array, draws: Array
) -> Plans:
    """Returns the plans of buildings, given a padded convex footprint for each lot.

    `wanted` marks those that get wings if they have room, and `halls` those that need no daylight
    and so may be deep. `draws` are (n, 3) from [0, 1): for the depth of the front range, the width
    of a wing, and the kind of plan.
    """
    local, (depth_draw, width_draw, kind) = lots.local(corners, sizes), draws.T
    near, far = _depths(local, sizes)
    deepest = np.where(halls, np.inf, _DEEPEST_RANGE)
    middle = near + np.clip((far - near) * (0.5 + 0.2 * depth_draw), 5.5, deepest)
    (front_left, front_right), (left, right), (back_left, back_right) = (
        convex.sections(local, sizes, y).T for y in (near, np.minimum(middle, far), far)
    )
    inner_left, inner_right = np.maximum(left, back_left), np.minimum(right, back_right)
    width = inner_right - inner_left
    wing = np.clip(width * (0.38 + 0.2 * width_draw), _NARROWEST_WING, deepest - 3)
    fits = wanted & (far - middle > _SMALLEST_YARD) & (width - wing > _SMALLEST_YARD)

    # A wing on a corner lot runs along the side street, so that the plan follows the corner.
    on_corner = lots.side_street.any(axis=1)
    pair = np.minimum(wing, 0.32 * width)
    both = (
        fits
        & (pair > _NARROWEST_WING + 1)
        & np.where(on_corner, lots.side_street.all(axis=1), kind > 0.55)
    )
    court = fits & (np.minimum(width, far - near) > _COURTYARD) & (kind > 0.6) & ~halls
    both |= court
    tee = fits & ~both & ~on_corner & (kind < 0.4) & (width - wing > 2 * _SMALLEST_YARD)
    leftward = np.where(on_corner, lots.side_street[:, 0], 37 * kind % 1 < 0.5)
    wing = np.where(both, pair, wing)
    has_left, has_right = both | (fits & ~tee & leftward), both | (fits & ~tee & ~leftward)
    yard_left = np.where(has_left, inner_left + wing, -_BEYOND)
    yard_right = np.where(has_right, inner_right - wing, _BEYOND)
    stem = (inner_left + inner_right + np.array([[-1], [1]]) * wing) / 2
    yard_end = np.where(court, np.maximum(far - wing, middle + _SMALLEST_YARD), _BEYOND)

    def quads(*points: tuple[Array, Array]) -> Array:
        (x, y), (nx, ny), found = np.array(points).transpose(1, 0, 2), lots.inward.T, []
        for axis, offset in enumerate((x * ny + y * nx, y * ny - x * nx)):
            found.append((offset + lots.front[:, axis]).T)
        return np.stack(found, axis=-1)

    def box(west: Array, east: Array, south: Array, north: Array) -> Array:
        return quads((west, south), (east, south), (east, north), (west, north))

    sides = np.stack([yard_left, np.where(tee, stem[0], yard_right), stem[1], yard_right], axis=1)
    yards = _Yards(fits.astype(np.int64) + tee, sides.reshape(-1, 2, 2), middle, yard_end)

    ridge = (near + middle) / 2  # where a wing's roof runs into the front range's
    end, end_left, end_right = (
        np.where(fits, a, b) for a, b in ((middle, far), (left, back_left), (right, back_right))
    )
    edge_left, edge_right = convex.sections(local, sizes, np.minimum(ridge, far)).T
    parts = (
        (
            np.ones_like(fits),
            quads((front_left, near), (front_right, near), (end_right, end), (end_left, end)),
        ),
        (
            has_left,
            quads((yard_left, ridge), (yard_left, far), (back_left, far), (edge_left, ridge)),
        ),
        (
            has_right,
            quads((edge_right, ridge), (back_right, far), (yard_right, far), (yard_right, ridge)),
        ),
        (tee, np.roll(box(stem[0], stem[1], ridge, far), -1, axis=1)),
        (court, box(yard_left, yard_right, yard_end, far)),
    )
    present, ranges = (np.stack(column, axis=1) for column in zip(*parts, strict=True))
    return Plans(
        _footprints(local, sizes, yards, lots),
        Polygons(ranges[present].reshape(-1, 2), np.full(present.sum(), 4), present.sum(axis=1)),
    )


def _footprints(local: Array, sizes: Array, yards: _Yards, lots: Lots) -> Polygons:
    """Returns padded polygons without their yards, moved from their lots' frames to the world."""
    points, ring_sizes = _without_yards(local, sizes, yards)
    holed, owner = ring_sizes[:, 1] > 0, owners(ring_sizes.sum(axis=1))
    (x, y), (nx, ny) = points.T, lots.inward[owner].T
    points = np.stack([x * ny + y * nx, y * ny - x * nx], axis=1) + lots.front[owner]
    return Polygons(points, ring_sizes[ring_sizes > 0], 1 + holed)


@kernel
def _without_yards(local: Array, sizes: Array, yards: _Yards) -> tuple[Array, Array]:
    """Returns the points of all plans, and the (n, 2) sizes of their outlines and courtyards."""
    counts, sides, start, end = yards
    points, rings = np.empty((sizes.sum() + 8 * len(sizes), 2)), np.zeros((len(sizes), 2), np.int64)
    ring, cut, used = np.empty((local.shape[1] + 8, 2)), np.empty((local.shape[1] + 8, 2)), 0
    for row in range(len(sizes)):
        size, enclosed = sizes[row], end[row] < _BEYOND
        first = 0  # the corner nearest the street, which no yard holds
        for i in range(size):
            first = i if local[row, i, 1] < local[row, first, 1] else first
        for i in range(size):
            corner = (first + i) % size
            ring[i, 0], ring[i, 1] = local[row, corner, 0], local[row, corner, 1]
        for yard in range(0 if enclosed else counts[row]):
            left, right = sides[row, yard, 0], sides[row, yard, 1]
            found = _notched(ring[:size], left, right, start[row], cut)
            for i in range(found):
                ring[i, 0], ring[i, 1], size = cut[i, 0], cut[i, 1], found
        for i in range(4 * enclosed):
            ring[size + i, 0] = sides[row, 0, i // 2]
            ring[size + i, 1] = end[row] if 0 < i < 3 else start[row]
        rings[row, 0], rings[row, 1] = size, 4 * enclosed
        for i in range(size + 4 * enclosed):
            points[used, 0], points[used, 1], used = ring[i, 0], ring[i, 1], used + 1
    return points[:used], rings


@leaf
def _notched(ring: Array, left: float, right: float, start: float, cut: Array) -> int:
    """Writes into `cut` a ring without what lies between two x and beyond the y of `start`.

    Returns its size, which is 0 unless the ring enters the notch just once.
    """
    count = entries = entry_side = 0
    for i in range(len(ring)):
        x, y = ring[i, 0], ring[i, 1]
        dx, dy = ring[(i + 1) % len(ring), 0] - x, ring[(i + 1) % len(ring), 1] - y
        # The notch's sides are numbered in the order that the cut passes them: right, front, left.
        first, last, entered, left_by = _within((right - x, y - start, x - left), (-dx, dy, dx))
        if entered >= 0:
            cut[count, 0], cut[count, 1], count = x, y, count + 1
        if first >= last:
            continue
        if entered >= 0:
            entries, entry_side = entries + 1, entered
            cut[count, 0], cut[count, 1], count = x + first * dx, y + first * dy, count + 1
        if left_by >= 0:
            if not entries or entries > 1 or left_by < entry_side:
                return 0
            for corner in range(entry_side, left_by):
                cut[count, 0], cut[count, 1], count = left if corner else right, start, count + 1
            cut[count, 0], cut[count, 1], count = x + last * dx, y + last * dy, count + 1
    return count * (entries == 1)


@leaf
def _within(
    depths: tuple[float, float, float], rates: tuple[float, float, float]
) -> tuple[float, float, int, int]:
    """Returns the shares of an edge at which it enters and leaves a notch, and by which sides.

    The edge starts `depths` inside each side, and gains `rates` on them along its length. A side
    is -1 if that end of the edge is inside. If the first share is not the less, it stays outside.
    """
    first, last, entered, left_by = 0.0, 1.0, -1, -1
    for side in range(3):
        depth, rate = depths[side], rates[side]
        if depth <= 0:
            crossing = -depth / rate if rate > 0 else 2.0
            if crossing >= first:
                first, entered = crossing, side
        elif depth + rate <= 0 and -depth / rate <= last:
            last, left_by = -depth / rate, side
    return first, last, entered, left_by


@kernel
def _depths(local: Array, sizes: Array) -> Array:
    """Returns the y at which the ranges of each plan start and end, as (2, n).

    These lie a little within the plan, since a skewed front or back has no width at its very tip.
    """
    found, widths = np.empty((2, len(sizes))), np.empty(len(_STEPS))
    for row in range(len(sizes)):
        plan = local[row, : sizes[row]]
        near, far = convex.least(plan, 0.0, 1.0) + 0.02, -convex.least(plan, 0.0, -1.0) - 0.02
        for end, (start, depth) in enumerate(((near, far - near), (far, near - far))):
            widest, first = 0.0, 0
            for step in range(len(_STEPS)):
                left, right = convex.section(plan, start + depth * _STEPS[step])
                widths[step] = max(right - left, 0.0)
                widest = max(widest, widths[step])
            while widths[first] < 0.75 * widest:
                first += 1
            found[end, row] = start + depth * _STEPS[first]
    return found
