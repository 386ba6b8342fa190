"""Patterns on the ground that both the shaders and the placing of props must know.

Lengths are in metres.
"""

from typing import Any, NamedTuple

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
FENCE_LINE = 5.0  # behind the front of a house, where its drive ends and its back garden begins
WALK = (3.5, 2.4)  # before a house, between which its path crosses to its drive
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


class Lot(NamedTuple):
    """How a garden is paved, as arrays or as a shader's values.

    Places are metres along the street from the middle of its frontage.
    """

    drive: Any  # the place of the drive at the house
    path: Any  # that of the door
    setback: Any
    swerve: Any  # how much further along the street the drive and the path meet it
    wider: Any  # the width of the drive's second lane, which is negative if that is on its left
    joined: Any  # 1 if the path leads to the drive, and 0 if to the street

    def bend(self, away: Any) -> tuple[Any, Any]:
        """Returns how far the drive has swerved at some metres from the street, and its slope."""
        length = self.setback + 0.5
        share = 1 - away / length
        share = (abs(share) - abs(share - 1) + 1) * 0.5  # within 0 and 1
        return (
            self.swerve * share * share * (3 - 2 * share),
            abs(self.swerve) * 6 * share * (1 - share) / length,
        )

    def paved(self, away: Any) -> list[tuple[Any, Any, Any, Any]]:
        """Returns the drive, the path, the walk between those and the terrace, seen from `away`.

        Each is its middle and its width at that many metres from the street, and the metres from
        the street to its two ends.
        """
        drive, path, setback, _, wider, joined = self
        shift, slope = self.bend(away)
        slant, lane, walk = 1 + 0.35 * slope, drive + shift, setback - WALK[0]
        all_along = (path < ALL_ALONG / 2) * (-4 * ALL_ALONG)
        return [
            (lane + wider * 0.5, (DRIVE_WIDTH + abs(wider)) * slant, -5.0, setback + FENCE_LINE),
            (
                path + shift * (1 - joined),
                FOOTPATH_WIDTH * slant + all_along,
                joined * (walk + 5) - 5,
                setback + FENCE_LINE,
            ),
            ((lane + path) * 0.5, (abs(lane - path) + 9) * joined - 9, walk, setback - WALK[1]),
            (path, 5.2, setback + 7, setback + 14),
        ]

    def to_paving(self, along: Array, away: Array) -> Array:
        """Returns about how many metres points are from the drive and the path."""
        gaps = [
            np.maximum(np.abs(along - middle) - width / 2, np.maximum(near - away, away - far))
            for middle, width, near, far in self.paved(away)[:-1]
        ]
        return np.asarray(np.min(gaps, axis=0))

    def gates(self) -> tuple[Array, Array]:
        """Returns the (n, 2) places and widths at which the drive and the path meet the street."""
        drive, width = self.drive + self.swerve + self.wider / 2, DRIVE_WIDTH + abs(self.wider)
        path = np.where(self.joined, drive, self.path + self.swerve)
        return np.stack([drive, path], 1), np.stack([width, 0 * width + FOOTPATH_WIDTH], 1)


def to_path(points: Array) -> Array:
    """Returns roughly how many metres points are from the middle of the nearest park path."""
    bent = points + PATH_SWING * np.sin(points[:, ::-1] / PATH_WAVE)
    return np.asarray(np.abs(bent / PATH_SPACING % 1 - 0.5).min(axis=1) * PATH_SPACING)
