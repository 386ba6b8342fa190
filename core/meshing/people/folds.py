"""How cloth hangs and bunches on a figure, and the shade in its folds. Lengths are in metres."""

from typing import Any

import numpy as np

from ...records import Array
from . import skeleton
from .parts import BUNCHING, DRAG, SHADE, Part
from .skeleton import HIP, Bone

_BUNCH_DEPTH = 0.0075  # from the mean to the crest, where cloth bunches most
_BUNCH_SLANT = 0.013  # by which a ring is tipped there, so that its folds zigzag
_TROUGH_SHADE = 24.0  # the shade for each metre that cloth lies below its mean
_SQUEEZE = 0.3  # the share of its length that cloth has lost when it is fully creased


def outward(points: Array) -> Array:
    """Returns the level unit vectors from the middle of each ring to its points."""
    away = (points - points.mean(axis=1, keepdims=True)) * (1, 1, 0)
    return np.asarray(away / np.linalg.norm(away, axis=2, keepdims=True))


def crumpled(
    points: Array, bunching: Any, hanging: Any, dice: np.random.Generator
) -> tuple[Array, Array]:
    """Returns rings that are folded as slack cloth is, and their marks, as `Part` holds them.

    For each ring, `bunching` from 0 to 1 says how much the cloth gathers in folds that run across,
    and `hanging` is the depth of the folds that run down.
    """
    count, sides = points.shape[:2]
    bunching, hanging = (np.reshape(each, (-1, 1)) for each in (bunching, hanging))
    turn, z = np.arange(sides) * 2 * np.pi / sides, points[..., 2]
    starts, phases = dice.random((2, count, 1)) * 2 * np.pi, dice.random(3) * 2 * np.pi
    across = (-1) ** np.arange(count)[:, None] * (0.45 + 0.6 * np.cos(2 * turn + starts[0]))
    down = np.sin(sides // 3 * turn + 3.5 * z + phases[0] + 1.3 * np.sin(turn + phases[1]))
    down += 0.6 * np.sin((sides // 2 - 1) * turn - 5 * z + phases[2])
    lift = _BUNCH_DEPTH * bunching * across + hanging * down / 1.3
    found = points + outward(points) * lift[..., None]
    found[..., 2] += _BUNCH_SLANT * bunching * np.cos(turn + starts[1])
    marks = np.zeros_like(points)
    marks[..., SHADE], marks[..., BUNCHING] = np.clip(-lift * _TROUGH_SHADE, 0, 0.4), bunching
    return found, marks


def darken(marks: Array, shade: Any) -> None:
    """Takes a further share of the colour away from some marks, in place."""
    marks[..., SHADE] = 1 - (1 - marks[..., SHADE]) * (1 - shade)


def in_poses(mesh: Part, posed: Array, matrices: Array) -> Array:
    """Returns a mesh's (poses, vertices, 3) marks, given its positions and its bones in each pose.

    Cloth creases where a joint squeezes it, and is dragged aslant as the limbs swing.
    """
    found = np.tile(mesh.marks.astype(np.float32), (len(posed), 1, 1))
    size = np.linalg.norm(matrices[0, Bone.PELVIS, :, 0])
    above = np.arange(len(mesh.points))
    above[mesh.quads[:, 0]] = mesh.quads[:, 3]
    rest = size * np.linalg.norm(mesh.points[above] - mesh.points, axis=1)
    lost = (rest - np.linalg.norm(posed[:, above] - posed, axis=2)) / rest.clip(0.01)
    found[..., BUNCHING] = np.clip(found[..., BUNCHING] + lost.clip(0) / _SQUEEZE, 0, 1)
    left, right = (-matrices[:, Bone.THIGH + n, 0, 2] / size for n in range(len(skeleton.SIDES)))
    found[..., DRAG] *= np.clip(2 * (left - right), -1, 1)[:, None]
    found[..., DRAG] *= np.where(mesh.points[:, 2] < HIP, -1, 1)  # the hips turn against the chest
    return found
