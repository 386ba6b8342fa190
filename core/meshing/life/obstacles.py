"""Finds the boxes that the standing props take up, which whatever moves must keep clear of."""

from collections.abc import Sequence

import numpy as np

from ...model.tiles import Scatter, Tile
from ...records import Array

_HEADROOM = 1.8  # m; what is higher is in nobody's way


def boxes(scatter: Scatter, models: Sequence[Tile]) -> Array:
    """Returns a row of x, y, z, heading in radians, length and width for each of some instances."""
    low, high = np.array([_extent(model) for model in models]).transpose(1, 0, 2)[:, scatter.model]
    heading, scales = scatter.rotations[:, 2], scatter.scales[:, :2]
    shift = ((low + high) / 2 * scales) @ (1, 1j) * np.exp(1j * heading)
    middles = scatter.positions + np.stack([shift.real, shift.imag, 0 * heading], axis=1)
    return np.column_stack([middles, heading, (high - low) * scales])


def _extent(model: Tile) -> Array:
    """Returns the least and the greatest x and y of the low parts of a model."""
    low = model.positions[model.positions[:, 2] < _HEADROOM, :2]
    return np.stack([low.min(axis=0), low.max(axis=0)]) if len(low) else np.zeros((2, 2))
