"""The footprint that fits a lot (Vanegas 2009, section 5.4)."""

import numpy as np

from ..geometry import convex
from ..records import Array
from ..runtime.kernel import kernel

# The columns of a rule, in metres.
FRONT, SIDE, WIDTH, DEPTH = range(4)
_NARROWEST = 4.5  # m
_SHARPEST = np.cos(np.radians(180 - 50))  # corners under 50° are cut off
_JOINT = 0.02  # m inside the lot, so that no two party walls are coplanar
_CHAMFER = 5.0  # m across such a cut


@kernel
def fit(
    lots: Array, sizes: Array, fronts: Array, inward: Array, rules: Array
) -> tuple[Array, Array]:
    """Padded footprints and their sizes; 0 where none fits.

    With no side setback a building follows its lot. Otherwise it is the largest rectangle that
    faces the street.
    """
    result, counts = np.zeros_like(lots), np.zeros_like(sizes)
    for row in range(len(lots)):
        # Work with x along the street and y away from it.
        x, y, nx, ny = fronts[row, 0], fronts[row, 1], inward[row, 0], inward[row, 1]
        lot = np.empty((sizes[row], 2))
        for i in range(len(lot)):
            dx, dy = lots[row, i, 0] - x, lots[row, i, 1] - y
            lot[i, 0], lot[i, 1] = dx * ny - dy * nx, dx * nx + dy * ny
        shape = _rectangle(lot, rules[row]) if rules[row, SIDE] > 0 else _infill(lot, rules[row])
        if convex.holds_circle(shape, _NARROWEST / 2 - 0.1):
            for i in range(len(shape)):
                u, v = shape[i, 0], shape[i, 1]
                shape[i, 0], shape[i, 1] = x + u * ny + v * nx, y - u * nx + v * ny
            convex.store(shape, result, counts, row)
    return result, counts


@kernel
def _infill(lot: Array, rule: Array) -> Array:
    shape = convex.clip(convex.inset(lot, _JOINT), 0.0, 1.0, rule[FRONT] + rule[DEPTH])
    if rule[FRONT] > 0:
        shape = convex.clip(shape, 0.0, -1.0, -rule[FRONT])
    left, right = convex.least(shape, 1.0, 0.0), -convex.least(shape, -1.0, 0.0)
    if right - left > rule[WIDTH]:  # keep to one neighbour, and leave the gap by the other
        shape = convex.clip(shape, 1.0, 0.0, left + rule[WIDTH])
    result = shape
    for i in range(len(shape)):
        ax, ay = convex.outward(shape, i)
        bx, by = convex.outward(shape, (i + 1) % len(shape))
        if ax * bx + ay * by < _SHARPEST:
            size = np.hypot(ax + bx, ay + by)  # twice the sine of half the corner
            nx, ny = (ax + bx) / size, (ay + by) / size
            result = convex.clip(
                result, nx, ny, shape[i, 0] * nx + shape[i, 1] * ny - _CHAMFER / size
            )
    return convex.hull(result)


@kernel
def _rectangle(lot: Array, rule: Array) -> Array:
    inner = convex.inset(lot, rule[SIDE])
    best, best_score = np.empty((4, 2)), 0.0
    for shift in (0.0, 1.0, 3.0, 6.0, 10.0):  # from the wanted setback, if the lot is awkward
        near = max(rule[FRONT] + shift, convex.least(inner, 0.0, 1.0) + 0.05)
        a, b = convex.section(inner, near)
        for step in range(8):
            far = near + rule[DEPTH] - step * (rule[DEPTH] - _NARROWEST) / 7
            if min(b - a, rule[WIDTH]) * (far - near) * (1 - 0.05 * shift) <= best_score:
                break
            c, d = convex.section(inner, far)
            left, right = max(a, c), min(b, d)
            width = min(right - left, rule[WIDTH])
            score = width * (far - near) * (1 - 0.05 * shift)
            if width >= _NARROWEST and score > best_score:
                left = min(max(-width / 2, left), right - width)
                best[0, 0] = best[3, 0] = left
                best[1, 0] = best[2, 0] = left + width
                best[0, 1] = best[1, 1] = near
                best[2, 1] = best[3, 1] = far
                best_score = score
    return best[: 4 if best_score else 0]
