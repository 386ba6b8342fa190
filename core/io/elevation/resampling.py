"""Resizes a grid of heights, fills its voids, and smooths away the steps of eight-bit greys."""

import numpy as np
from PIL import Image

from ...records import Array

LEVEL_SHARE = 0.02  # of the cells at one value, from which they are a level surface of water


def resized(values: Array, shape: Array | tuple[int, ...]) -> Array:
    """Returns a grid resampled bilinearly to `shape`, which is rows and columns, as float32."""
    image = Image.fromarray(np.ascontiguousarray(values, np.float32))
    return np.array(image.resize((int(shape[1]), int(shape[0])), Image.Resampling.BILINEAR))


def _blurred(values: Array) -> Array:
    padded = np.pad(values, 1, "edge")
    return np.asarray(
        (padded[2:, 1:-1] + padded[:-2, 1:-1] + padded[1:-1, 2:] + padded[1:-1, :-2] + 4 * values)
        / 8
    )


def filled(values: Array, known: Array) -> Array:
    """Returns a grid in which the cells that are not `known` lie smoothly between their rims.

    They are taken from a coarser grid, and then relaxed. At least one cell must be known.
    """
    if known.all():
        return values
    half = (np.array(values.shape) + 1) // 2
    weight, total = (resized(part, half) for part in (known, np.where(known, values, 0)))
    coarse = filled(total / np.maximum(weight, 1e-30), weight > 0)
    values = np.where(known, values, resized(coarse, values.shape))
    for _ in range(8):
        values = np.where(known, values, _blurred(values))
    return values


def has_eight_bits(values: Array, white: float) -> bool:
    """Returns whether greys have only 256 levels, even if they were saved with sixteen bits."""
    return white == 255 or (white == 65535 and not (values % 257).any())


def unterraced(levels: Array) -> Array:
    """Returns the smoothest land that would round to the same eight-bit levels.

    It is found from coarse to fine. A wide area at the lowest level is water, and stays level.
    """
    step = 1.0 if levels.max() <= 255 else 257.0
    slack = step / 2 * ((levels > levels.min()) | (np.mean(levels == levels.min()) < LEVEL_SHARE))
    smooth = levels
    for radius in (24, 24, 12, 12, 6, 6, 3, 3, 1, 1):
        smooth = np.clip(_averaged(smooth, radius), levels - slack, levels + slack)
    return np.where(slack > 0, _averaged(smooth, 1), levels)


def _averaged(values: Array, radius: int) -> Array:
    """Returns the mean of a square around each cell. A plane stays as it is, up to its edges."""
    for _ in range(2):
        padded = np.pad(values, ((0, 0), (radius + 1, radius)), "reflect", reflect_type="odd")
        sums, width = padded.cumsum(axis=1, dtype=float), 2 * radius + 1
        values = ((sums[:, width:] - sums[:, :-width]) / width).T
    return values
