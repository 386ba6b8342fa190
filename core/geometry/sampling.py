"""Holds the compiled lookups behind `Raster`, which imports them only when they are needed."""

import numpy as np

from ..records import Array
from ..runtime.kernel import kernel, leaf
from .grid_frame import GridFrame


@leaf
def _at(grid: Array, u: float, v: float) -> float:
    """Returns the bilinear value at `u` columns and `v` rows from the middle of the first cell."""
    rows, columns = grid.shape
    u, v = min(max(u, 0.0), columns - 1.0), min(max(v, 0.0), rows - 1.0)
    left, below = max(int(u), 0), max(int(v), 0)  # NaN stays within the grid
    right, above = min(left + 1, columns - 1), min(below + 1, rows - 1)
    u, v = u - left, v - below
    south = grid[below, left] * (1 - u) + grid[below, right] * u
    north = grid[above, left] * (1 - u) + grid[above, right] * u
    return float(south + (north - south) * v)


@kernel
def bilinear(grid: Array, frame: GridFrame, points: Array) -> Array:
    """Returns a grid's bilinear value at each of (n, 2) points."""
    x, y, cell = frame
    result, scale = np.empty(len(points)), 1 / cell
    for i in range(len(points)):
        result[i] = _at(grid, (points[i, 0] - x) * scale - 0.5, (points[i, 1] - y) * scale - 0.5)
    return result


@kernel
def gradient(grid: Array, frame: GridFrame, points: Array, step: float) -> Array:
    """Returns a grid's (n, 2) slopes at points, by differences over `step` metres either way."""
    x, y, cell = frame
    result, scale, cells = np.empty((len(points), 2)), 1 / cell, step / cell
    for i in range(len(points)):
        u, v = (points[i, 0] - x) * scale - 0.5, (points[i, 1] - y) * scale - 0.5
        result[i, 0] = (_at(grid, u + cells, v) - _at(grid, u - cells, v)) * (0.5 / step)
        result[i, 1] = (_at(grid, u, v + cells) - _at(grid, u, v - cells)) * (0.5 / step)
    return result


@kernel
def numbers(rows: int, columns: int, frame: GridFrame, points: Array) -> Array:
    """Returns the number of the cell under each point, or of the nearest, counting row by row."""
    x, y, cell = frame
    result = np.empty(len(points), np.int64)
    for i in range(len(points)):
        column = min(max(int((points[i, 0] - x) / cell), 0), columns - 1)
        result[i] = min(max(int((points[i, 1] - y) / cell), 0), rows - 1) * columns + column
    return result
