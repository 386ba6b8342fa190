"""The bones of a figure, and how a mesh follows them.

At rest, a figure is 1.73 m tall and faces +X, with its left at +Y and its limbs straight down.
"""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any

import numpy as np

from ...records import Array

# The heights of the joints at rest, in metres, after Drillis and Contini (1966).
ANKLE, KNEE, HIP, WAIST, NECK = 0.075, 0.495, 0.915, 1.08, 1.5
WRIST, ELBOW, SHOULDER = 0.86, 1.11, 1.39
HIP_OUT, SHOULDER_OUT = 0.085, 0.172  # m from the middle of the body to each of those joints
HEEL, BALL = -0.06, 0.13  # m ahead of the ankle: the two places about which a foot rolls
SIDES = (1, -1)  # the sign of y on the left and on the right


class Bone(IntEnum):
    """The parts that move as one. A bone on the right has its left twin's number plus 1."""

    PELVIS = 0
    CHEST = auto()
    HEAD = auto()
    LOAD = auto()  # what hangs from the left hand
    THIGH = 4
    SHIN = 6
    FOOT = 8
    TOES = 10
    ARM = 12
    FOREARM = 14
    HAND = 16
    SKIRT = 18  # its front, down to the knee; the twin is its back
    HEM = 20  # the front of a skirt below the knee; the twin is its back
    PACK = 22  # what is carried on the back
    SHADOW = 23  # the shade on the ground under a foot


BONES = Bone.SHADOW + 2


def turned(pitch: Any = 0.0, roll: Any = 0.0, yaw: Any = 0.0) -> Array:
    """Returns (..., 3, 3) rotations by angles in degrees: the roll first, and the yaw last.

    Pitch swings a hanging limb forward, roll swings it to the left, and yaw turns to the left.
    """
    found = np.eye(3)
    for angle, (a, b) in ((roll, (1, 2)), (pitch, (0, 2)), (yaw, (0, 1))):
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        step = np.tile(np.eye(3), (*np.shape(angle), 1, 1))
        step[..., a, a], step[..., a, b], step[..., b, a], step[..., b, b] = cos, -sin, sin, cos
        found = step @ found
    return found


class Poses:
    """Holds the place of every bone in each of some poses, as (poses, BONES, 3, 4) `matrices`."""

    def __init__(self, count: int) -> None:
        self.matrices = np.tile(np.eye(3, 4), (count, BONES, 1, 1))

    def rotation(self, bone: int) -> Array:
        """Returns a bone's (poses, 3, 3) rotations from its rest."""
        return self.matrices[:, bone, :, :3]

    def carried(self, bone: int, point: Any) -> Array:
        """Returns the (poses, 3) places to which a bone carries a point of the figure at rest."""
        return np.asarray(self.matrices[:, bone] @ np.append(point, 1))

    def place(self, bone: int, joint: Any, at: Array, rotation: Array) -> None:
        """Turns a bone about a joint of the figure at rest, and moves that joint to `at`."""
        self.matrices[:, bone, :, :3] = rotation
        self.matrices[:, bone, :, 3] = at - rotation @ np.asarray(joint, float)

    def bend(self, bone: int, parent: int, joint: Any, rotation: Array) -> None:
        """Hangs a bone on its parent at a joint, turned from the parent by a rotation."""
        self.place(bone, joint, self.carried(parent, joint), self.rotation(parent) @ rotation)


def chained(along: Array, bones: Sequence[int], joints: Sequence[tuple[float, float]]) -> Array:
    """Returns the (n, BONES) weights of vertices that lie so many metres along a chain of bones.

    Each of the rising `joints` is the stretch over which one bone hands over to the next.
    """
    weights, left = np.zeros((len(along), BONES)), np.ones(len(along))
    for bone, stretch in zip(bones[:-1], joints, strict=True):
        beyond = left * np.interp(along, stretch, (0, 1))
        weights[:, bone], left = left - beyond, beyond
    weights[:, bones[-1]] = left
    return weights


def skinned(points: Array, weights: Array, matrices: Array) -> Array:
    """Returns a mesh's (poses, vertices, 3) positions, by linear blend skinning."""
    spread = weights[:, :, None] * np.column_stack([points, np.ones(len(points))])[:, None]
    moves = matrices.transpose(0, 1, 3, 2).reshape(len(matrices), -1, 3)
    return np.asarray(spread.reshape(len(points), -1) @ moves)
