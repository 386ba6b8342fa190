"""Fits a footprint into each lot (Vanegas 2009, section 5.4)."""

import numpy as np

from ..geometry import convex
from ..records import Array
from ..runtime.kernel import kernel

# What a building may take of its lot, in metres. The width and depth are the greatest allowed.
# `aside` puts a free building at the left of its lot with 0, or at the right with 1.
RULE = np.dtype(
    [(name, float) for name in ("front_setback", "side_setback", "width", "depth", "aside")],
    align=True,
)
_NARROWEST = 4.5  # m
_SHARPEST = np.cos(np.radians(180 - 50))  # corners under 50° are cut off
_CHAMFER = 5.0  # m across such a cut
_FURTHEST_ASIDE = 14.0  # m between the leftmost and the rightmost place of a building
_FRONT_GARDEN = 9.0  # m
_JOINT = 0.02  # m inside the lot, so that no two party walls are coplanar


@kernel
def fit(
    lots: Array, sizes: Array, fronts: Array, inward: Array, rules: Array
) -> tuple[Array, Array]:
    """Returns a padded footprint for each padded lot, and its size, which is 0 where none fits.

    Each lot has a RULE. With no side setback a building follows its lot. Otherwise it is the
    largest rectangle that faces the street.
    """
    result, counts = np.zeros_like(lots), np.zeros_like(sizes)
    for row in range(len(lots)):
        # Work with x along the street and y away from it.
        x, y, nx, ny = fronts[row, 0], fronts[row, 1], inward[row, 0], inward[row, 1]
        lot = np.empty((sizes[row], 2))
        for i in range(len(lot)):
            dx, dy = lots[row, i, 0] - x, lots[row, i, 1] - y
            lot[i, 0], lot[i, 1] = dx * ny - dy * nx, dx * nx + dy * ny
        rule = rules[row]
        shape = _rectangle(lot, rule) if rule["side_setback"] > 0 else _infill(lot, rule)
        if convex.holds_circle(shape, _NARROWEST / 2 - 0.1):
            for i in range(len(shape)):
                u, v = shape[i, 0], shape[i, 1]
                shape[i, 0], shape[i, 1] = x + u * ny + v * nx, y - u * nx + v * ny
            convex.store(shape, result, counts, row)
    return result, counts


@kernel
def _infill(lot: Array, rule: np.void) -> Array:
    """Returns a footprint that follows a lot's sides, in its frame, with sharp corners cut off."""
    shape = convex.clip(convex.inset(lot, _JOINT), 0.0, 1.0, rule["front_setback"] + rule["depth"])
    if rule["front_setback"] > 0:
        shape = convex.clip(shape, 0.0, -1.0, -rule["front_setback"])
    left, right = convex.least(shape, 1.0, 0.0), -convex.least(shape, -1.0, 0.0)
    if right - left > rule["width"]:  # keep to one neighbour, and leave the gap by the other
        shape = convex.clip(shape, 1.0, 0.0, left + rule["width"])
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
def _rectangle(lot: Array, rule: np.void) -> Array:
    """Returns the largest rectangle that a rule allows in a lot's frame, or an empty polygon."""
    inner = convex.inset(lot, rule["side_setback"])
    best, best_score = np.empty((4, 2)), 0.0
    # A lot that is too shallow for a deep setback gives up some of that, and not of its building.
    setback = min(
        rule["front_setback"], max(-convex.least(inner, 0.0, -1.0) - rule["depth"], _FRONT_GARDEN)
    )
    for shift in (0.0, 1.0, 3.0, 6.0, 10.0):  # from the wanted setback, if the lot is awkward
        near = max(setback + shift, convex.least(inner, 0.0, 1.0) + 0.05)
        a, b = convex.section(inner, near)
        for step in range(8):
            far = near + rule["depth"] - step * (rule["depth"] - _NARROWEST) / 7
            if min(b - a, rule["width"]) * (far - near) * (1 - 0.05 * shift) <= best_score:
                break
            c, d = convex.section(inner, far)
            left, right = max(a, c), min(b, d)
            width = min(right - left, rule["width"])
            score = width * (far - near) * (1 - 0.05 * shift)
            if width >= _NARROWEST and score > best_score:
                slack = min(right - left - width, _FURTHEST_ASIDE) * (rule["aside"] - 0.5)
                left = min(max(slack - width / 2, left), right - width)
                best[0, 0] = best[3, 0] = left
                best[1, 0] = best[2, 0] = left + width
                best[0, 1] = best[1, 1] = near
                best[2, 1] = best[3, 1] = far
                best_score = score
    return best[: 4 if best_score else 0]
