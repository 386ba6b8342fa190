"""How figures walk, stand and sit. Lengths are in metres and angles in degrees.

The feet are placed first and the legs are solved to reach them, so a planted foot cannot slide.
"""

from typing import NamedTuple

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
_STRAIGHTEST = 0.997  # of a leg's length, since a knee never quite locks
_LEG = HIP - ANKLE  # of which the thigh and the shin are each a half
_ABOVE_SEAT = 0.085  # the height of the hip joints


class Reach(NamedTuple):
    """Where a left wrist is held, on the figure at rest. A right one is at the mirror image."""

    wrist: tuple[float, float, float]
    elbow: tuple[float, float, float] = (-1, 0.45, -0.3)  # the direction in which it points
    is_hidden: bool = False  # whether the hand is in a pocket


class Bearing(NamedTuple):
    """How one figure carries itself."""

    swing: float = 1.0  # scales the swing of the arms
    stoop: float = 4.0  # of the chest
    tilt: float = 0.0  # of the shoulders
    gaze: float = 0.0  # the turn of the head to the left
    nod: float = -4.0  # its pitch
    splay: float = 1.0  # scales how far the feet are apart and turned out
    sway: float = 1.0  # scales the roll and the turn of the hips
    hands: Hands = Hands.FREE
    is_laden: bool = False  # whether the left hand carries something, and so is stiller
    girth: float = 0.0  # m by which clothes and stoutness keep the arms from the body


_IN_POCKET = Reach((0.055, 0.135, 0.97), (-1, 0.5, 0), is_hidden=True)
_BEHIND = Reach((-0.15, 0.07, 0.95), (-0.6, 1, 0))
_HANGING, _ON_LAP = Reach((0.04, 0.215, 0.82), (-1, 0.2, 0)), Reach((0.2, 0.13, 1.04))
_TALKING, _LOOKING = Reach((0.24, 0.2, 1.1)), Reach((0.22, 0.1, 1.17), (-0.5, 0.4, -1))
# The left and the right arm, where they do not swing.
_HELD = {
    Hands.FREE: (None, None),
    Hands.POCKET: (None, _IN_POCKET),
    Hands.POCKETS: (_IN_POCKET, _IN_POCKET),
    Hands.PHONE: (None, _LOOKING),
    Hands.CALL: (None, Reach((0.105, 0.105, 1.505), (0.6, 0.25, -1))),
    Hands.STRAP: (None, Reach((0.125, 0.15, 1.24), (-0.3, 0.35, -1))),
    Hands.BEHIND: (_BEHIND, _BEHIND),
}
_AT_CHIN, _ON_KNEE = Reach((0.15, 0.05, 1.4), (0.4, 0.2, -1)), Reach((0.27, 0.16, 1.01))
# The same on a seat, where they differ.
_SEATED = {
    Hands.FREE: (_ON_KNEE, _ON_LAP),
    Hands.POCKET: (_ON_KNEE, _TALKING),
    Hands.STRAP: (_ON_LAP, _AT_CHIN),
    Hands.BEHIND: (_ON_KNEE, _ON_KNEE),
}
_PACK_FOOT = (-0.18, 0, 0.98)  # where the bottom of a backpack is, on the figure at rest
_READING = -27.0  # the pitch of a head over a phone
_UPPER_ARM, _FOREARM = skeleton.SHOULDER - skeleton.ELBOW, skeleton.ELBOW - skeleton.WRIST
_POCKETED = 0.2  # the scale of a hand in a pocket, at which it fits in its cuff


def _planted(phase: Array) -> tuple[Array, Array]:
    """Returns a rolling foot's ankle, as (n, 2) x and z from the heel's print, and its pitch."""
    pitch = _STRIKE_PITCH * np.clip(1 - phase / FOOT_FLAT, 0, None) ** 1.5
    pitch += _PUSH_PITCH * np.clip((phase - HEEL_OFF) / (TOE_OFF - HEEL_OFF), 0, None) ** 2.8
    pivot = np.where(pitch > 0, HEEL, BALL)
    cos, sin = np.cos(np.radians(pitch)), np.sin(np.radians(pitch))
    x = pivot - HEEL - pivot * cos - ANKLE * sin
    return np.stack([x, ANKLE * cos - pivot * sin], axis=1), pitch


def _foot(phase: Array, stride: float, side: int, splay: float) -> tuple[Array, Array]:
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
    out, track = np.radians(_TOE_OUT * splay), _TRACK * (0.7 + 0.3 * splay)
    x, y = ahead + ankle[:, 0] * np.cos(out), side * (track + ankle[:, 0] * np.sin(out))
    return np.stack([x, y, ankle[:, 1]], axis=1), pitch


def walking(count: int, stride: float, bearing: Bearing) -> Array:
    """Returns the bones' matrices at even times in a stride, from the left heel's strike."""
    poses, phase = Poses(count), np.arange(count) / count
    cos, sin = np.cos(2 * np.pi * phase), np.sin(2 * np.pi * phase)
    feet = [_foot((phase + n / 2) % 1, stride, side, bearing.splay) for n, side in enumerate(SIDES)]
    bob = -_BOB * np.cos(4 * np.pi * (phase - 0.012))
    pelvis = np.stack([0 * phase, _SWAY * sin, bob], axis=1)
    hips, out = turned(-2, 3 * bearing.sway * sin, -7 * cos), _TOE_OUT * bearing.splay
    _legs(poses, pelvis, hips, feet, (out, -out))
    chest = turned(-bearing.stoop, bearing.tilt - 2.6 * sin, 0.25 * bearing.gaze + 8 * cos)
    nod = _READING if bearing.hands == Hands.PHONE else bearing.nod
    _spine(poses, chest, turned(nod, -1.5 * bearing.tilt, bearing.gaze + cos))
    for n, held in enumerate(_HELD[bearing.hands]):
        # Nobody swings both arms alike.
        own = bearing.swing * (0.8 if n else 0.3 if bearing.is_laden else 1.1)
        forward, late = (-SIDES[n] * np.cos(2 * np.pi * (phase - lag)) for lag in (0.01, 0.07))
        if held:
            _reach(poses, n, [held], bearing.girth)
        else:
            swing, elbow = -6 + 0.5 * bearing.stoop + 15 * own * forward, own * (21 + 13 * late)
            _swing(poses, n, swing, 8 + elbow, 6 + 110 * bearing.girth + 3 * bearing.is_laden)
    _hang_load(poses, turned(5 * np.cos(2 * np.pi * (phase - 0.65)), 0, 10))
    return poses.matrices


def standing(side: int, bearing: Bearing) -> Array:
    """Returns the bones' matrices at ease, talking, and looking at something in the right hand.

    In the first and the last, the weight is on the leg at the `side` that has that sign of y.
    """
    poses, lean = Poses(3), side * np.array([1, -0.8, 0.6])
    feet = []
    for own in SIDES:
        free = np.clip(-own * lean, 0, 1)
        ankle = np.stack([0.15 * free - 0.03, own * (0.08 + 0.06 * free), ANKLE + 0 * free], axis=1)
        feet.append((ankle, np.zeros(3)))
    _legs(poses, lean[:, None] * (0, 0.05, 0), turned(2, 6 * lean, 8 * lean), feet, (15, -15))
    nod = _READING if bearing.hands == Hands.PHONE else bearing.nod
    head = turned(np.array([nod, -2, _READING]), 4 * lean, np.array([28 * side, -10, -5]))
    _spine(poses, turned(2 - bearing.stoop, -5 * lean, -5 * lean), head)
    left, right = _HELD[bearing.hands]
    _reach(poses, 0, [left or _HANGING], bearing.girth)
    _reach(poses, 1, [right or _HANGING, _TALKING, _LOOKING], bearing.girth)
    _hang_load(poses, np.eye(3))
    return poses.matrices


def sitting(seat: float, bearing: Bearing) -> Array:
    """Returns the bones' matrices on a seat of a height, with one foot ahead of the other."""
    poses, ahead = Poses(1), 0.045 * bearing.tilt
    ankles = [(0.4 + ahead * side, side * (0.04 + 0.06 * bearing.splay), ANKLE) for side in SIDES]
    feet = [(np.array([ankle]), np.zeros(1)) for ankle in ankles]
    pelvis, out = np.array([(0, 0, seat + _ABOVE_SEAT)]), 12 * bearing.splay
    _legs(poses, pelvis, turned(14), feet, (out, -out), is_upright=False)
    nod = _READING if bearing.hands == Hands.PHONE else bearing.nod
    head = turned(nod, -bearing.tilt, bearing.gaze)
    _spine(poses, turned(10 - 2.4 * bearing.stoop, bearing.tilt, 0.2 * bearing.gaze), head)
    for n, reach in enumerate(_SEATED.get(bearing.hands, _HELD[bearing.hands])):
        _reach(poses, n, [reach or _ON_LAP], bearing.girth)
    poses.place(Bone.LOAD, _wrist(1), np.array([0.36, 0.3, 0.49]), np.eye(3))  # set down
    slumped = turned(yaw=-90) * (0.65, 1, 0.9)
    poses.place(Bone.PACK, _PACK_FOOT, np.array([0.36, 0.36, 0.015]), slumped)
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
        _shade(poses, n, y, yaws[n])
    _skirt(poses, np.stack(knees), np.stack([ankle for ankle, _ in feet]))


def _shade(poses: Poses, n: int, y: float, yaw: float) -> None:
    """Keeps the shade of a foot on the ground below its lowest part. It shrinks as that lifts."""
    heel, ball = (poses.carried(Bone.FOOT + n, (x, y, 0)) for x in (HEEL, BALL))
    share = np.interp(heel[:, 2:] - ball[:, 2:], (-0.07, 0, 0.1), (0.3, 0.65, 1.1))
    size = np.interp(np.minimum(heel[:, 2], ball[:, 2]), (0, 0.1), (1, 0.45))
    level = turned(yaw=yaw) * np.stack([size, size, 1 + 0 * size], axis=1)[:, None]
    poses.place(Bone.SHADOW + n, (0, 0, 0), (heel + share * (ball - heel)) * (1, 1, 0), level)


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


def _spine(poses: Poses, chest: Array, head: Array) -> None:
    """Places the chest and the head, by their rotations from upright."""
    waist, neck = (0, 0, skeleton.WAIST), (0, 0, skeleton.NECK)
    poses.place(Bone.CHEST, waist, poses.carried(Bone.PELVIS, waist), chest)
    poses.place(Bone.HEAD, neck, poses.carried(Bone.CHEST, neck), head)
    poses.matrices[:, Bone.PACK] = poses.matrices[:, Bone.CHEST]


def _swing(poses: Poses, n: int, swing: Array, elbow: Array, spread: float) -> None:
    """Places the left arm or, if `n` is 1, the right: forward, bent, and away from the body."""
    side = SIDES[n]
    y, rotation = (
        side * skeleton.SHOULDER_OUT,
        turned(swing, side * spread) @ turned(yaw=-side * 22),
    )
    poses.bend(Bone.ARM + n, Bone.CHEST, (0, y, skeleton.SHOULDER), rotation)
    poses.bend(Bone.FOREARM + n, Bone.ARM + n, (0, y, skeleton.ELBOW), turned(elbow))
    poses.bend(Bone.HAND + n, Bone.FOREARM + n, _wrist(side), turned(0, -side * 6, -side * 15))


def _reach(poses: Poses, n: int, reaches: list[Reach], girth: float) -> None:
    """Places the left arm or, if `n` is 1, the right, by one reach or by one for each pose."""
    side, chest = SIDES[n], poses.rotation(Bone.CHEST)
    y, aims = side * skeleton.SHOULDER_OUT, np.array([each.wrist for each in reaches])
    aims[:, :2] *= 1 + girth / np.hypot(aims[:, :1], aims[:, 1:2])
    # A low hand goes with the hips, and a high one with the chest.
    high = np.interp(aims[:, 2:], (0.9, 1.2), (0, 1))[..., None]
    carrier = high * poses.matrices[:, Bone.CHEST] + (1 - high) * poses.matrices[:, Bone.PELVIS]
    aims = np.column_stack([aims * (1, side, 1), np.ones(len(aims))])
    shoulder = poses.carried(Bone.CHEST, (0, y, skeleton.SHOULDER))
    along = (carrier @ aims[..., None])[..., 0] - shoulder
    span = np.linalg.norm(along, axis=1, keepdims=True)
    along, span = along / span, span.clip(max=0.98 * (_UPPER_ARM + _FOREARM))
    pole = (chest @ (np.array([each.elbow for each in reaches]) * (1, side, 1))[..., None])[..., 0]
    hinge = np.cross(along, pole)
    hinge /= np.linalg.norm(hinge, axis=1, keepdims=True)
    down = (span**2 + _UPPER_ARM**2 - _FOREARM**2) / (2 * span)
    elbow = shoulder + along * down + np.cross(hinge, along) * np.sqrt(_UPPER_ARM**2 - down**2)
    wrist = shoulder + along * span
    poses.place(Bone.ARM + n, (0, y, skeleton.SHOULDER), shoulder, _aimed(shoulder - elbow, hinge))
    poses.place(Bone.FOREARM + n, (0, y, skeleton.ELBOW), elbow, _aimed(elbow - wrist, hinge))
    size = np.array([_POCKETED if each.is_hidden else 1 for each in reaches])[:, None, None]
    poses.bend(Bone.HAND + n, Bone.FOREARM + n, _wrist(side), size * turned(0, -side * 10))


def _hang_load(poses: Poses, rotation: Array) -> None:
    poses.place(Bone.LOAD, _wrist(1), poses.carried(Bone.FOREARM, _wrist(1)), rotation)
