"""Turns the artist's canals into water, as if it had been painted."""

import numpy as np

from ..geometry.proximity import Proximity
from ..geometry.raster import Raster
from ..records import Array

_NARROWEST = 2.2  # cells; a narrower canal would break into pools


def half_widths(widths: Array, cell: float) -> Array:
    """Returns the metres from each canal's middle to its bank, on a grid of some cell size."""
    return np.asarray(np.maximum(widths, _NARROWEST * cell) / 2)


def greys(canals: Array, grid: Raster) -> Array:
    """Returns the Water layer's grey in each cell, given rows of two ends and a width in metres."""
    found = np.zeros(grid.values.shape, np.float32)
    canals = canals[np.isfinite(canals).all(axis=1)]
    if len(canals):
        ends, half = canals[:, :4].reshape(-1, 2, 2), half_widths(canals[:, 4], grid.cell)
        reach = half.max() + 2 * grid.cell
        window = grid.window(ends.min(axis=(0, 1)) - reach, ends.max(axis=(0, 1)) + reach)
        points = grid.centres()[window]
        gaps = Proximity(ends, half, 2 * grid.cell).gaps(points.reshape(-1, 2))[0]
        found[window] = np.clip(0.5 - gaps / (2 * grid.cell), 0, 1).reshape(points.shape[:2])
    return found
