"""The dressed legs and arms of figures at rest, each on the left. Lengths are in metres."""

import numpy as np

from ...records import Array
from . import builds, folds
from .outfits import Outfit
from .parts import DRAG, SKIN, TRAINERS, Part, Stuff, loft, rings
from .skeleton import BALL, ELBOW, HEEL, HIP, HIP_OUT, KNEE, SHOULDER_OUT, WRIST, Bone, chained

# The heights of the rings of a trouser leg and of a sleeve, and how much each bunches.
_TROUSER = np.array(
    [
        (0.05, 0.5), (0.1, 1), (0.15, 1), (0.21, 0.6), (0.33, 0.25), (0.43, 0.7), (0.49, 0.8),
        (0.55, 0.6), (0.66, 0.2), (0.78, 0.55), (0.86, 0.45), (0.96, 0),
    ]
).T  # fmt: skip
_SLEEVE = np.array(
    [
        (0.86, 0.2), (0.9, 0.8), (0.97, 0.6), (1.05, 0.9), (1.11, 1), (1.17, 0.9), (1.25, 0.5),
        (1.33, 0.25), (1.385, 0), (1.425, 0),
    ]
).T  # fmt: skip
# The sections of a loosely closed hand, from the fingertips up, and how far each curls inward.
_HAND = np.array(
    [
        (0.735, 0.004, 0.026, 0.01, 0.034),
        (0.752, 0.004, 0.038, 0.016, 0.008),
        (0.795, 0.004, 0.043, 0.019, -0.002),
        (0.875, 0, 0.025, 0.02, 0),
    ]
)
# From the heel to the toe: x, half the width, the height of the sole and that of the upper.
_SHOE = np.array(
    [
        (HEEL, 0.028, 0.0, 0.085),
        (-0.02, 0.04, 0.0, 0.105),
        (0.05, 0.044, 0.0, 0.098),
        (BALL, 0.05, 0.0, 0.06),
        (0.185, 0.04, 0.006, 0.05),
        (0.21, 0.02, 0.012, 0.036),
    ]
)
_TREAD, _WHITE_SOLE = Stuff(0.012, 0.011, 0.01), Stuff(0.3, 0.29, 0.27)


def on_leg(points: Array, stuff: Stuff, marks: Array | None = None) -> Part:
    """Returns the skin over rings about the axis of the left leg."""
    joints = ((0.0, 0.11), (KNEE - 0.07, KNEE + 0.07), (HIP - 0.1, HIP + 0.08))
    weights = chained(
        points[..., 2].ravel(), (Bone.FOOT, Bone.SHIN, Bone.THIGH, Bone.PELVIS), joints
    )
    return loft(points + (0, HIP_OUT, 0), weights, stuff, (), marks)


def on_arm(
    points: Array, stuff: Stuff, caps: tuple[int, ...] = (), marks: Array | None = None
) -> Part:
    """Returns the skin over rings about the axis of the left arm."""
    joints = ((ELBOW - 0.06, ELBOW + 0.06), (1.32, 1.46))
    weights = chained(points[..., 2].ravel(), (Bone.FOREARM, Bone.ARM, Bone.CHEST), joints)
    return loft(points + (0, SHOULDER_OUT, 0), weights, stuff, caps, marks)


def _under(hem: float, points: Array) -> Array:
    """Returns the shade that a hem at a height casts on the points of a limb."""
    return np.asarray(np.interp(points[..., 2], (hem - 0.13, hem + 0.02), (0, 0.5)))


def leg(outfit: Outfit, dice: np.random.Generator) -> list[Part]:
    """Returns what shows of the left leg, with its shoe."""
    bare, found = builds.leg(outfit), [_shoe(outfit)]
    covered = outfit.skirt[0] if outfit.skirt else outfit.turn_up
    if covered > _TROUSER[0, 0]:
        top = covered + (0.2 if outfit.skirt else 0.03)
        points = rings(builds.at(bare, builds.between(bare[:, 0], 0.06, top)), 8)
        marks = np.zeros_like(points)
        folds.darken(marks, _under(covered, points))
        found.append(on_leg(points, outfit.stockings, marks))
    if outfit.boot:
        shaft = builds.eased(builds.at(bare, builds.between(bare[:, 0], 0.06, outfit.boot)), 0.014)
        found.append(on_leg(rings(shaft, 8), outfit.shoes))
    return found if outfit.skirt else [*found, _trouser_leg(outfit, bare, dice)]


def _trouser_leg(outfit: Outfit, bare: Array, dice: np.random.Generator) -> Part:
    z = builds.between(_TROUSER[0], outfit.turn_up, _TROUSER[0, -1])
    sections = builds.eased(builds.at(bare, z), np.interp(z, (0.7, 0.9), (0.005, 0)))
    cut = np.interp(z, (0.05, KNEE, 0.78, 0.9), (outfit.leg, 0.025 + 0.8 * outfit.leg, 0.09, 0))
    slack = np.clip(cut - sections[:, 2], 0, 0.03)
    sections[:, 2:] = np.maximum(sections[:, 2:], cut[:, None] * (1, 0.86))
    bunching = np.interp(z, *_TROUSER) * np.interp(outfit.leg, (0.04, 0.06), (0.55, 1))
    points, marks = folds.crumpled(rings(sections, 10), bunching, 0.002 + 0.22 * slack, dice)
    points[0, :, 2] += 0.01 + 0.3 * points[0, :, 0].clip(0)  # the hem rests on the shoe
    away = folds.outward(points)
    folds.darken(marks, _under(outfit.hem, points))
    folds.darken(
        marks, np.interp(z, (0.3, 0.8), (0.2, 0.6))[:, None] * away[..., 1].clip(-1, 0) ** 2
    )
    folds.darken(marks, np.interp(z, (0.05, 0.4), (0.25, 0))[:, None])
    marks[..., DRAG] = 0.8
    return on_leg(points, outfit.trousers, marks)


def _shoe(outfit: Outfit) -> Part:
    x, half, sole, upper = _SHOE.T[:, :, None]
    is_trainer = outfit.shoes == TRAINERS
    slim = (0.88 if outfit.is_woman else 1) * (1 if is_trainer else 0.93)
    y = half * slim * (-0.92, 0.92, 1, 0.9, 0.4, -0.4, -0.9, -1)
    z = sole + (slim * upper - sole) * (0, 0, 0, 0.65, 1, 1, 0.65, 0)
    z[:, [2, 7]] += np.interp(x, (0, 0.21), (0.024, 0.01))
    points = np.stack([x + 0 * y, HIP_OUT + y, z], axis=-1)
    weights = chained(points[..., 0].ravel(), (Bone.FOOT, Bone.TOES), ((BALL - 0.01, BALL + 0.01),))
    welt, marks = _WHITE_SOLE if is_trainer else _TREAD, np.zeros_like(points)
    folds.darken(marks, np.array([0.85, 0.85, 0.1, 0, 0.3, 0.3, 0, 0.1]))
    stuff = np.array([_TREAD, welt, *[outfit.shoes] * 5, welt])
    return loft(points, weights, stuff, marks=marks)


def arm(outfit: Outfit, dice: np.random.Generator) -> list[Part]:
    """Returns the left arm: its sleeve, what that leaves bare, the hand and the thumb."""
    bare = builds.arm(outfit)
    found = [_sleeve(outfit, bare, dice), *_hand(0.86 if outfit.is_woman else 0.95)]
    if outfit.cuff > WRIST + 0.02:
        points = rings(builds.at(bare, builds.between(bare[:, 0], 0.85, outfit.cuff + 0.03)), 8)
        marks = np.zeros_like(points)
        folds.darken(marks, 0.7 * _under(outfit.cuff, points))
        found.append(on_arm(points, SKIN, marks=marks))
    return found


def _sleeve(outfit: Outfit, bare: Array, dice: np.random.Generator) -> Part:
    z = builds.between(_SLEEVE[0], outfit.cuff, _SLEEVE[0, -1])
    fullness = np.interp(z, (0.86, 0.9, 1.15, 1.33, 1.43), (1.2, 1.4, 1, 0.6, 0.3))
    fullness[0] *= 0.3 if outfit.is_gathered else 1
    sections = builds.eased(builds.at(bare, z), (0.006 + 0.5 * outfit.ease) * fullness)
    points, marks = folds.crumpled(rings(sections, 8), np.interp(z, *_SLEEVE), 0.002, dice)
    # The head of the sleeve leans in and tips over, so that it carries on the shoulder's slope.
    head = np.interp(z, (1.25, 1.385, 1.425), (0, 0.45, 1))[:, None]
    points[..., 2] -= head * (0.3 * points[..., 1] + 0.006 * outfit.is_woman - 0.4 * outfit.ease)
    points[..., 1] -= head * (0.036 if outfit.is_woman else 0.02)
    inner = folds.outward(points)[..., 1].clip(-1, 0) ** 2
    folds.darken(marks, inner * np.interp(z, (0.9, 1.3, 1.42), (0.3, 0.65, 0.1))[:, None])
    marks[..., DRAG] = 0.5
    return on_arm(points, outfit.top, (-1,), marks)


def _hand(size: float) -> list[Part]:
    palm = rings(_HAND[:, :4], 6)
    palm[..., 1] -= _HAND[:, 4:]
    thumb = rings([(0.765, 0.046, 0.008, 0.008), (0.84, 0.016, 0.017, 0.014)], 4) - (0, 0.016, 0)
    found = []
    for points in (palm, thumb):
        marks = np.zeros_like(points)
        folds.darken(marks, np.interp(points[..., 1], (-0.03, 0.01), (0.55, 0.2)))
        placed = (points - (0, 0, WRIST)) * size + (0, SHOULDER_OUT, WRIST)
        found.append(loft(placed, Bone.HAND, SKIN, (0,), marks))
    return found
