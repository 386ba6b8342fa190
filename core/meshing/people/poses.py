"""How figures walk, stand and sit. Lengths are in metres and angles in degrees.

The feet are placed first and the legs are solved to reach them, so a planted foot cannot slide.
"""

from typing import Any, NamedTuple

import numpy as np

from ...records import Array
from . import skeleton
from .outfits import Hands
from .skeleton import ANKLE, BALL, HEEL, HIP, HIP_OUT, KNEE, SIDES, Bone, Poses, turned

# The events of a stride, as shares of it since the heel struck (Perry 1992, Gait Analysis).
FOOT_FLAT, HEEL_OFF, TOE_OFF = 0.1, 0.35, 0.61
_STRIKE_PITCH, _PUSH_PITCH = 20.0, -68.0  # of the foot, as it lands and as it leaves
_REACH = 0.203  # strides ahead of the pelvis at which the heel lands
# Through shares of its swing: how far an ankle is lifted, which is fitted so that the knee bends as
# Perry measured, and the pitch of its foot.
_LIFT = ((0, 0), (0.12, 0.025), (0.25, 0.037), (0.5, 0.022), (0.75, 0.013), (0.9, 0.016), (1, 0))
_SWUNG_PITCH = (
    (0, _PUSH_PITCH),
    (0.12, -70),
    (0.3, -50),
    (0.55, -18),
    (0.85, 14),
    (1, _STRIKE_PITCH),
)
_TRACK, _TOE_OUT = 0.06, 6.0  # how far each heel lands from the middle, and how it is turned out
_BOB, _SWAY = 0.018, 0.016  # of the pelvis, up and sideways from its mean
_STRAIGHTEST = 0.998  # of a leg's length, since a knee never quite locks
_LEG = HIP - ANKLE  # of which the thigh and the shin are each a half
_ABOVE_SEAT = 0.085  # the height of the hip joints


class Arm(NamedTuple):
    """The angles of an arm, each for every pose or once for all."""

    swing: Any = -3.0  # forward
    elbow: Any = 24.0
    inward: Any = 15.0  # the twist that brings a bent forearm across the body
    spread: Any = 7.0  # away from the body


class Bearing(NamedTuple):
    """How one figure carries itself."""

    swing: float = 1.0  # scales the swing of the arms
    stoop: float = 4.0  # of the chest
    tilt: float = 0.0  # of the shoulders
    gaze: float = 0.0  # the turn of the head to the left
    hands: Hands = Hands.FREE
    is_laden: bool = False  # whether the left hand carries something, and so is stiller


_IN_POCKET, _BEHIND = Arm(-24, 62, 42, 17), Arm(-27, 42, 88, 10)
# The left and the right arm, where they do not swing.
_HELD = {
    Hands.FREE: (None, None),
    Hands.POCKET: (None, _IN_POCKET),
    Hands.POCKETS: (_IN_POCKET, _IN_POCKET),
    Hands.PHONE: (None, Arm(12, 100, 28, 7)),
    Hands.CALL: (None, Arm(48, 146, 14, 12)),
    Hands.STRAP: (None, Arm(6, 122, 46, 10)),
    Hands.BEHIND: (_BEHIND, _BEHIND),
}
_READING = -24.0  # the pitch of a head over a phone


def _planted(phase: Array) -> tuple[Array, Array]:
    """Returns a rolling foot's ankle, as (n, 2) x and z from the heel's print, and its pitch."""
    pitch = _STRIKE_PITCH * np.clip(1 - phase / FOOT_FLAT, 0, None) ** 1.5
    pitch += _PUSH_PITCH * np.clip((phase - HEEL_OFF) / (TOE_OFF - HEEL_OFF), 0, None) ** 2.8
    pivot = np.where(pitch > 0, HEEL, BALL)
    cos, sin = np.cos(np.radians(pitch)), np.sin(np.radians(pitch))
    x = pivot - HEEL - pivot * cos - ANKLE * sin
    return np.stack([x, ANKLE * cos - pivot * sin], axis=1), pitch


def _foot(phase: Array, stride: float, side: int) -> tuple[Array, Array]:
    """Returns the (n, 3) places of an ankle through a stride, and the pitch of its foot."""
    ankle, pitch = _planted(np.minimum(phase, TOE_OFF))
    swung = np.clip((phase - TOE_OFF) / (1 - TOE_OFF), 0, 1)
    eased = swung**2 * (3 - 2 * swung)
    ankle += eased[:, None] * (_planted(np.zeros(1))[0] - ankle)
    ankle[:, 1] += np.interp(swung, *np.transpose(_LIFT))
    pitch = np.where(swung > 0, np.interp(swung, *np.transpose(_SWUNG_PITCH)), pitch)
    # Over the ground, the ankle is already moving as the toes leave, and has all but stopped as
    # the heel lands.
    ahead = stride * (_REACH - phase + eased + 0.9 * swung * (1 - swung) ** 2)
    out = np.radians(_TOE_OUT)
    x, y = ahead + ankle[:, 0] * np.cos(out), side * (_TRACK + ankle[:, 0] * np.sin(out))
    return np.stack([x, y, ankle[:, 1]], axis=1), pitch


def walking(count: int, stride: float, bearing: Bearing) -> Array:
    """Returns the bones' matrices at even times in a stride, from the left heel's strike."""
    poses, phase = Poses(count), np.arange(count) / count
    cos, sin = np.cos(2 * np.pi * phase), np.sin(2 * np.pi * phase)
    feet = [_foot((phase + n / 2) % 1, stride, side) for n, side in enumerate(SIDES)]
    bob = -_BOB * np.cos(4 * np.pi * (phase - 0.012))
    pelvis = np.stack([0 * phase, _SWAY * sin, bob], axis=1)
    _legs(poses, pelvis, turned(-1.5, 2.5 * sin, -6 * cos), feet, (_TOE_OUT, -_TOE_OUT))
    arms = []
    for side, held in zip(SIDES, _HELD[bearing.hands], strict=True):
        # Nobody swings both arms alike.
        own = bearing.swing * (0.8 if side < 0 else 0.3 if bearing.is_laden else 1.1)
        forward, late = (-side * own * np.cos(2 * np.pi * (phase - lag)) for lag in (0.01, 0.06))
        swung = Arm(-6 + 17 * forward, 12 + 17 * own + 14 * late, 24, 9)
        arms.append(held._replace(swing=held.swing + 2 * forward) if held else swung)
    chest = turned(-bearing.stoop, bearing.tilt - 1.8 * sin, 0.2 * bearing.gaze + 6 * cos)
    nod = _READING if bearing.hands == Hands.PHONE else -1.2 * bearing.stoop
    _upper_body(poses, chest, turned(nod, -bearing.tilt, bearing.gaze + cos), arms)
    return poses.matrices


def standing(side: int, bearing: Bearing) -> Array:
    """Returns the bones' matrices at ease, talking, and looking at something in the right hand.

    In the first and the last, the weight is on the leg at the `side` that has that sign of y.
    """
    poses, lean = Poses(3), side * np.array([1, -0.6, 0.5])
    feet = []
    for own in SIDES:
        free = np.clip(-own * lean, 0, 1)
        ankle = np.stack([0.11 * free - 0.03, own * (0.09 + 0.05 * free), ANKLE + 0 * free], axis=1)
        feet.append((ankle, np.zeros(3)))
    _legs(poses, lean[:, None] * (0, 0.035, 0), turned(0, 4 * lean, 5 * lean), feet, (11, -11))
    left, right = _HELD[bearing.hands]
    right = Arm(*np.array([right or Arm(), (4, 88, -8, 9), (10, 104, 32, 5)]).T)
    nod = _READING if bearing.hands == Hands.PHONE else -3
    head = turned(np.array([nod, -2, _READING]), 3 * lean, np.array([20 * side, -6, -5]))
    chest = turned(2 - bearing.stoop, -4 * lean, -4 * lean)
    _upper_body(poses, chest, head, [left or Arm(), right])
    return poses.matrices


def sitting(seat: float) -> Array:
    """Returns the bones' matrices on a seat of a height, with the hands in the lap."""
    poses = Poses(1)
    feet = [(np.array([(0.43 + 0.05 * side, 0.1 * side, ANKLE)]), np.zeros(1)) for side in SIDES]
    pelvis = np.array([(0, 0, seat + _ABOVE_SEAT)])
    _legs(poses, pelvis, turned(14), feet, (8, -8), is_upright=False)
    _upper_body(poses, turned(-4), turned(-6, 0, 14), [Arm(12, 52, 34, 6), Arm(9, 56, 40, 6)])
    poses.place(Bone.LOAD, _wrist(1), np.array([0.36, 0.3, 0.44]), np.eye(3))  # set down
    return poses.matrices


def _legs(
    poses: Poses,
    pelvis: Array,
    rotation: Array,
    feet: list[tuple[Array, Array]],
    yaws: tuple[float, float],
    *,
    is_upright: bool = True,
) -> None:
    """Places the pelvis, the feet by their ankles and pitches, and the legs between them.

    The pelvis of a figure that `is_upright` is raised as far as the legs reach in all the poses.
    """
    hips = [(0, side * HIP_OUT, HIP) for side in SIDES]
    poses.place(Bone.PELVIS, (0, 0, HIP), pelvis, rotation)
    if is_upright:
        spans = np.stack([poses.carried(Bone.PELVIS, hips[n]) - feet[n][0] for n in range(2)])
        room = np.sqrt((_STRAIGHTEST * _LEG) ** 2 - (spans[..., :2] ** 2).sum(-1)) - spans[..., 2]
        poses.matrices[:, Bone.PELVIS, 2, 3] += room.min()
    knees = []
    for n, (ankle, pitch) in enumerate(feet):
        hip, y = poses.carried(Bone.PELVIS, hips[n]), hips[n][1]
        left = turned(yaw=0.6 * yaws[n])[:, 1]
        half = np.linalg.norm(hip - ankle, axis=1, keepdims=True) / 2
        knee = (hip + ankle) / 2 + _aimed(hip - ankle, left)[..., 0] * np.sqrt(
            (_LEG / 2) ** 2 - half**2
        )
        knees.append(knee)
        poses.place(Bone.THIGH + n, hips[n], hip, _aimed(hip - knee, left))
        poses.place(Bone.SHIN + n, (0, y, KNEE), knee, _aimed(knee - ankle, left))
        poses.place(Bone.FOOT + n, (0, y, ANKLE), ankle, turned(pitch, 0, yaws[n]))
        # The toes lie flat while the ball is on the ground, and straighten as it lifts.
        flat = np.interp(poses.carried(Bone.FOOT + n, (BALL, y, 0))[:, 2], (0.001, 0.09), (1, 0))
        poses.bend(Bone.TOES + n, Bone.FOOT + n, (BALL, y, 0), turned(-np.minimum(pitch, 0) * flat))
    _skirt(poses, np.stack(knees), np.stack([ankle for ankle, _ in feet]))


def _aimed(up: Array, left: Array) -> Array:
    """Returns the rotations that turn +Z along `up`, and +Y as near to `left` as they can."""
    forward = np.cross(left, up)
    axes = np.stack([forward, np.cross(up, forward), up], axis=-1)
    return np.asarray(axes / np.linalg.norm(axes, axis=-2, keepdims=True))


def _skirt(poses: Poses, knees: Array, ankles: Array) -> None:
    """Drapes the front of a skirt over the foremost leg, and its back over the hindmost."""
    hip = poses.carried(Bone.PELVIS, (0, 0, HIP))

    def pitches(start: Array, ends: Array) -> Array:
        return np.degrees(np.arctan2(ends[..., 0] - start[:, 0], start[:, 2] - ends[..., 2]))

    for n, outermost in enumerate((np.max, np.min)):
        upper = outermost(pitches(hip, knees), axis=0)
        poses.place(Bone.SKIRT + n, (0, 0, HIP), hip, turned(upper))
        knee = poses.carried(Bone.SKIRT + n, (0, 0, KNEE))
        lower = 0.75 * outermost(pitches(knee, ankles), axis=0, initial=0)
        poses.place(Bone.HEM + n, (0, 0, KNEE), knee, turned(lower))


def _wrist(side: int) -> tuple[float, float, float]:
    return 0, side * skeleton.SHOULDER_OUT, skeleton.WRIST


def _upper_body(poses: Poses, chest: Array, head: Array, arms: list[Arm]) -> None:
    """Places the chest and the head, by their rotations from upright, and then the arms."""
    waist, neck = (0, 0, skeleton.WAIST), (0, 0, skeleton.NECK)
    poses.place(Bone.CHEST, waist, poses.carried(Bone.PELVIS, waist), chest)
    poses.place(Bone.HEAD, neck, poses.carried(Bone.CHEST, neck), head)
    for n, (side, arm) in enumerate(zip(SIDES, arms, strict=True)):
        y = side * skeleton.SHOULDER_OUT
        rotation = turned(arm.swing, side * arm.spread) @ turned(yaw=-side * arm.inward)
        poses.bend(Bone.ARM + n, Bone.CHEST, (0, y, skeleton.SHOULDER), rotation)
        poses.bend(Bone.FOREARM + n, Bone.ARM + n, (0, y, skeleton.ELBOW), turned(arm.elbow))
    poses.place(Bone.LOAD, _wrist(1), poses.carried(Bone.FOREARM, _wrist(1)), np.eye(3))
