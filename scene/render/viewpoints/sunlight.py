"""Chooses the side from which the sun best models what a camera sees."""

import math

import numpy as np

from ....core.records import Array
from .relief import Picture, Relief, Seen

# Degrees from behind the camera. Straight behind it the light is flat, and ahead it dazzles.
_SIDES = np.array([sign * side for side in range(10, 151, 10) for sign in (1, -1)])
# What a side is worth in itself. Light from well aside leaves one wall of each building in shade.
_SIDE_WORTH = ((10, 40, 70, 90, 120, 130), (-0.7, -0.4, 0.0, 0.0, -0.2, -2.0))
# The same in a street, where light from a little ahead throws shadows towards the camera.
_STREET_WORTH = ((10, 50, 80, 110, 135, 150), (-0.9, -0.5, -0.25, 0.0, 0.15, 0.1))
_DISTANT = 60.0  # m. That matters less for nearer walls, which light along the street rakes.
_SAMPLES = 70  # points on the walls, and again on the ground, at most
# How good a wall looks, by the cosine in plan between its normal and the sun. Raking light is best.
_RAKING = ((0.0, 0.15, 0.45, 0.7, 1.0), (0.0, 0.3, 1.0, 1.0, 0.65))
# The same in a street, where a wall that faces the sun is near enough to look flat and bleached.
_RAKING_IN_A_STREET = ((0.0, 0.1, 0.3, 0.55, 0.9), (0.0, 0.3, 1.0, 1.0, 0.3))
_ENOUGH = 0.6  # of the walls in good light; the rest are better in shade
# What the ground is worth beside sunlit walls, by its share in the sun. Shadows model a street.
_GROUND = ((0.0, 0.35, 0.65, 1.0), (0.0, 0.45, 0.45, 0.1))
# The same in a street, where a road that lies wholly in shade is a dull third of the picture.
_STREET_GROUND = ((0.0, 0.4, 0.65, 1.0), (0.0, 0.75, 0.75, 0.3))


def best_side(relief: Relief, picture: Picture, elevation: float) -> tuple[float, float]:
    """Returns the sun's best side in degrees from behind the camera, and its worth, about 0 to 1.

    `elevation` is the sun's, in degrees.
    """
    azimuths, height = picture.pose.bearing + math.pi + np.radians(_SIDES), math.radians(elevation)
    worth = np.interp(
        np.abs(_SIDES), *(_STREET_WORTH if picture.pose.is_in_a_street else _SIDE_WORTH)
    )
    if (walls := picture.seen == Seen.WALL).any():
        worth *= 0.6 + 0.4 * (picture.depth[walls] > _DISTANT).mean()
        points = _some(picture.points[walls])
        normals = _normals(relief, _some(picture.building[walls]), points)
        facing = np.column_stack([np.cos(azimuths), np.sin(azimuths)]) @ normals.T
        points[:, :2] += normals * relief.cell
        lit = relief.is_sunlit(points, azimuths, height)
        raking = _RAKING_IN_A_STREET if picture.pose.is_in_a_street else _RAKING
        worth += np.minimum((np.interp(facing, *raking) * lit).mean(axis=1), _ENOUGH)
    if (level := np.isin(picture.seen, (Seen.LAND, Seen.ROOF))).any():
        lit = relief.is_sunlit(_some(picture.points[level]), azimuths, height)
        shadows = _STREET_GROUND if picture.pose.is_in_a_street else _GROUND
        worth += np.interp(lit.mean(axis=1), *shadows)
    return float(_SIDES[worth.argmax()]), float(worth.max())


def _some(values: Array) -> Array:
    return values[np.linspace(0, len(values) - 1, min(len(values), _SAMPLES)).astype(np.int64)]


def _normals(relief: Relief, rows: Array, points: Array) -> Array:
    """Returns the outward normal in plan of the nearest wall of each point's building."""
    outlines = relief.scenery.buildings.footprints[rows]
    start, end = outlines.sides.transpose(1, 0, 2)
    step, offset = end - start, points[outlines.owner, :2] - start
    length = np.maximum(np.linalg.norm(step, axis=1, keepdims=True), 1e-6)
    along = np.clip((offset * step).sum(axis=1, keepdims=True) / length**2, 0, 1)
    normals = step[:, ::-1] * (1, -1) / length
    behind = (offset * normals).sum(axis=1) < 0  # which tells apart the two walls of a corner
    distance = np.linalg.norm(offset - along * step, axis=1) + 0.1 * behind
    return np.asarray(normals[np.lexsort((distance, outlines.owner))[outlines.starts]])
