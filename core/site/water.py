"""How high water stands."""

import numpy as np
from scipy import ndimage

from ..model.design import Design
from ..records import Array

_SEA_TOLERANCE = 0.02  # m; absorbs the rounding of elevation files whose sea is a flat zero
_SEA_LIFT = 0.25  # m above a flat sea bed, so that the two are not coplanar
_LAKE_SPREAD = 14.0  # m; a body whose banks differ by more is a river, and runs downhill
_RIVER_SMOOTHING = 120.0  # m
_BANK = 0.7  # m from the ground down to painted water


def sea_surface(design: Design) -> float | None:
    """Returns the height at which the sea is drawn, or None if no ground is under it."""
    depth = design.settings.sea_level - design.terrain.positions[:, 2]
    wet = depth >= -_SEA_TOLERANCE
    if not design.settings.use_sea or not wet.any():
        return None
    flat_bed = np.mean(depth[wet] < _SEA_LIFT) > 0.2
    return design.settings.sea_level + (_SEA_LIFT if flat_bed else 0.0)


def painted_levels(height: Array, painted: Array, cell: float) -> Array:
    """Returns the height of painted water in its cells: level on a lake, and falling on a river."""
    levels = np.zeros_like(height)
    bodies, _ = ndimage.label(painted)
    for number, box in enumerate(ndimage.find_objects(bodies), 1):
        body, bed = bodies[box] == number, height[box]
        low, high = np.percentile(bed[body & ~ndimage.binary_erosion(body)], (10, 90))
        if high - low < _LAKE_SPREAD:
            levels[box][body] = low - _BANK
            continue
        size = int(_RIVER_SMOOTHING / cell) | 1
        floor = ndimage.minimum_filter(np.where(body, bed, bed.max()), size)
        total, weight = (
            ndimage.gaussian_filter(values, size / 2) for values in (floor * body, body * 1.0)
        )
        levels[box][body] = total[body] / weight[body] - _BANK
    return levels
