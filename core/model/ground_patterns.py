"""Patterns on the ground that both the shaders and the placing of props must know.

Lengths are in metres.
"""

from typing import Any

import numpy as np

from ..records import Array

# Woods are a sum of sines. Each layer has three wave vectors, a weight, and is bent by the last.
WOOD_LAYERS = (
    (((1 / 310, 1 / 730), (-1 / 520, 1 / 260), (1 / 190, -1 / 330)), 0.3),
    (((1 / 120, 1 / 210), (-1 / 97, 1 / 140), (1 / 260, -1 / 83)), 0.2),
    (((1 / 41, -1 / 67), (1 / 73, 1 / 36), (-1 / 29, 1 / 110)), 0.08),
)
WOOD_BEND = 1.7
WOODED = 0.27  # the value from which there are trees
WOOD_SLOPES = (0.995, 0.94, 0.55)  # between these z of the normal, this much is added
CLIFF = 0.74  # z of the normal

PATH_SPACING, PATH_SWING, PATH_WAVE, PATH_WIDTH = 88.0, 15.0, 41.0, 2.6
DRIVE_WIDTH, FOOTPATH_WIDTH = 3.1, 1.2
ALL_ALONG = -1000.0  # where the path is said to be, if all of a front is paved
FAR_FROM_PATHS = 500.0  # added to the UVs of turf, since a lawn's shader draws paths near zero
STALL = (2.6, 5.0)  # width and length
PARKING_ROW = 16.5  # two stalls and the aisle between
FORECOURT = 4.0  # between a car park and its building
PAVED_DEPTH = 30.0  # behind the front of that building, from where its lot is grass


def woods(points: Array, upright: Array) -> Array:
    """Returns how wooded the land is at (n, 2) points. Trees grow where this passes WOODED.

    `upright` is the z of the land's normal at each point.
    """
    level, steep, gain = WOOD_SLOPES
    total = gain * np.clip((upright - level) / (steep - level), 0, 1)
    waves = np.zeros((len(points), 3), np.float32)
    for vectors, weight in WOOD_LAYERS:
        waves = np.sin((points @ np.transpose(vectors)).astype(np.float32) + WOOD_BEND * waves)
        total = total + weight * (waves[:, 0] + waves[:, 1] + waves[:, 2])
    return np.asarray(total)


def paved(drive: Any, path: Any, setback: Any) -> list[tuple[Any, Any, Any, Any]]:
    """Returns a garden's drive, its path and its terrace, for arrays or for a shader's values.

    Each is its middle along the street, its width, and the metres from the street to its two ends.
    """
    return [
        (drive, DRIVE_WIDTH, -5.0, setback + 3),
        (path, FOOTPATH_WIDTH + (path < ALL_ALONG / 2) * (-4 * ALL_ALONG), -5.0, setback + 3),
        (path, 5.2, setback + 7, setback + 14),
    ]


def to_path(points: Array) -> Array:
    """Returns roughly how many metres points are from the middle of the nearest park path."""
    bent = points + PATH_SWING * np.sin(points[:, ::-1] / PATH_WAVE)
    return np.asarray(np.abs(bent / PATH_SPACING % 1 - 0.5).min(axis=1) * PATH_SPACING)
