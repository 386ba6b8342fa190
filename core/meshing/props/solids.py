"""The few solids that the built-in props are made of."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces


def skin(rings: Array, surface: Array | int, tint: Any) -> faces.Faces:
    """Returns the quads that join each of (n, corners, 3) rings to the next."""
    return faces.uniform(faces.lofted(rings), surface, cb_tint=tint)


def tube(
    path: Any, radii: Any, tint: Any, sides: int = 6, surface: Surface = Surface.TRIM
) -> faces.Faces:
    """Returns an open tube along (n, 3) points, with one radius for each of them or for all."""
    path = np.asarray(path, float)
    along = np.gradient(path, axis=0)
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    across = np.cross(along, (0.03, 1, 0.01) if abs(along[0, 1]) < 0.8 else (1, 0, 0))
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    turns = np.arange(sides)[:, None] * 2 * np.pi / sides
    circle = across[:, None] * np.cos(turns) + np.cross(along, across)[:, None] * np.sin(turns)
    return skin(path[:, None] + circle * np.reshape(radii, (-1, 1, 1)), surface, tint)


def turned(
    profile: Any,
    tint: Any,
    sides: int,
    surface: Surface = Surface.TRIM,
    at: Sequence[float] = (0, 0, 0),
) -> faces.Faces:
    """Returns what a lathe makes of (n, 2) radii and heights, on an upright axis through `at`."""
    radius, height = np.asarray(profile, float).T[..., None]
    turns = (np.arange(sides) + 0.5) * 2 * np.pi / sides
    rings = np.stack([radius * np.cos(turns), radius * np.sin(turns), height + 0 * turns], axis=2)
    return skin(rings + at, surface, tint)


def box(low: Sequence[float], high: Sequence[float], surface: Surface, tint: Any) -> faces.Faces:
    """Returns a closed box between its lowest and highest corners."""
    (west, south, bottom), (east, north, top) = low, high
    ring = np.array([(west, south), (east, south), (east, north), (west, north)])
    middle = np.tile(ring.mean(axis=0), (4, 1))
    parts = ((middle, bottom), (ring, bottom), (ring, top), (middle, top))
    return skin(np.stack([faces.at_height(points, z) for points, z in parts]), surface, tint)
