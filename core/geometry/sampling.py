"""Bilinear lookup in a grid."""

import numpy as np

from ..records import Array
from .kernel import kernel


@kernel
def bilinear(grid: Array, x: float, y: float, cell: float, points: Array) -> Array:
    """Values at (n, 2) points, of a grid whose south-west corner is (x, y)."""
    rows, columns = grid.shape
    result = np.empty(len(points))
    for i in range(len(points)):
        u = min(max((points[i, 0] - x) / cell - 0.5, 0.0), columns - 1.0)
        v = min(max((points[i, 1] - y) / cell - 0.5, 0.0), rows - 1.0)
        left, below = max(int(u), 0), max(int(v), 0)  # NaN stays within the grid
        right, above = min(left + 1, columns - 1), min(below + 1, rows - 1)
        u, v = u - left, v - below
        south = grid[below, left] * (1 - u) + grid[below, right] * u
        north = grid[above, left] * (1 - u) + grid[above, right] * u
        result[i] = south + (north - south) * v
    return result
