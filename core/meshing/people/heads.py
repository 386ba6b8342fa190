"""The heads of figures at rest, with their faces, hair and hats. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from ...model.textiles import EYE_LEVEL
from . import folds
from .outfits import Hair, Hat, Outfit
from .parts import FELT, GREY_HAIR, HAIR, SKIN, Part, Stuff, joined, loft, paired, rings
from .skeleton import Bone, chained

_HALF = (0, 11, 27, 52, 88, 134, 180)  # degrees from the front to the back; closer on the face
_BOTH = [*range(len(_HALF)), *range(len(_HALF) - 2, 0, -1)]  # the column of each point of a ring
_AROUND = np.array([*_HALF, *(360 - each for each in _HALF[-2:0:-1])])
# The sections of the neck, the chin, the mouth, the nose, the eyes, the brow and the crown.
_SKULL = np.array(
    [
        (1.44, -0.026, 0.058, 0.06),
        (1.512, -0.012, 0.054, 0.052),
        (1.53, 0.014, 0.08, 0.059),
        (1.562, 0.01, 0.089, 0.068),
        (1.584, 0.006, 0.094, 0.073),
        (EYE_LEVEL, 0.002, 0.097, 0.076),
        (1.64, 0.002, 0.1, 0.076),
        (1.69, 0.0, 0.087, 0.068),
        (1.724, -0.004, 0.04, 0.034),
    ]
)
_CHIN, _MOUTH, _NOSE, _EYES, _BROW = range(2, 7)  # rows of _SKULL
_JAW = np.array([0, -0.014, -0.026, -0.01, -0.003, 0, 0, 0])  # each section's dip at the front
# The shade at each row of _SKULL and each of _HALF. The shader draws the eyes and the lips.
_FEATURES = np.array(
    [
        (0.2, 0.2, 0.25, 0.35, 0.45, 0.4, 0.4),
        (0.65, 0.65, 0.6, 0.5, 0.35, 0.25, 0.25),
        (0.05, 0.05, 0.12, 0.2, 0.3, 0.3, 0.3),
        (0.12, 0.15, 0.24, 0.2, 0.25, 0.45, 0.45),
        (0, 0.2, 0.02, 0.02, 0.3, 0.6, 0.6),
        (0.08, 0.42, 0.45, 0.25, 0.5, 0.6, 0.6),
        (0.05, 0.1, 0.15, 0.2, 0.6, 0.6, 0.6),
        (0.05, 0.05, 0.1, 0.45, 0.6, 0.6, 0.6),
    ]
)
_HAIR_AROUND = np.arange(16) * 22.5  # degrees
_EDGE_AT = (0, 25, 50, 70, 95, 135, 180)  # degrees from the front
# The height of the hair's edge at each of those, the hair's thickness, and how unruly it is.
_HAIRLINES = {
    Hair.CROPPED: ((1.695, 1.7, 1.685, 1.63, 1.62, 1.575, 1.555), 0.006, 0.001),
    Hair.SHORT: ((1.686, 1.688, 1.68, 1.615, 1.625, 1.565, 1.548), 0.013, 0.006),
    Hair.CURLY: ((1.682, 1.68, 1.66, 1.61, 1.6, 1.55, 1.535), 0.019, 0.011),
    Hair.BUN: ((1.684, 1.676, 1.645, 1.615, 1.605, 1.565, 1.555), 0.011, 0.003),
    Hair.PONYTAIL: ((1.684, 1.672, 1.64, 1.61, 1.605, 1.565, 1.555), 0.011, 0.003),
    Hair.BOB: ((1.68, 1.662, 1.6, 1.52, 1.505, 1.5, 1.5), 0.021, 0.007),
    Hair.LONG: ((1.688, 1.668, 1.59, 1.43, 1.44, 1.36, 1.34), 0.018, 0.008),
}
# The sections of the hair that is tied behind the head.
_TIED = {
    Hair.BUN: [(1.64, -0.11, 0.02, 0.022), (1.67, -0.118, 0.044, 0.046), (1.71, -0.1, 0.03, 0.03)],
    Hair.PONYTAIL: [
        (1.44, -0.15, 0.008, 0.012), (1.52, -0.15, 0.024, 0.034), (1.62, -0.145, 0.028, 0.032),
        (1.675, -0.105, 0.024, 0.018),
    ],
}  # fmt: skip
_FORWARD = np.array([0.02, 0, -0.004])  # by which a head is carried ahead of the spine
_SHRINKING = 0.04  # the share by which a man's head is smaller, since his whole figure is larger
# The brim's radius, the crown's height, and the width of its top as a share of the band's.
_HATS = {
    Hat.CAP: (0.0, 0.068, 0.45),
    Hat.BEANIE: (0.0, 0.1, 0.45),
    Hat.FEDORA: (0.155, 0.105, 0.72),
    Hat.BOWLER: (0.135, 0.11, 0.5),
    Hat.TOP_HAT: (0.14, 0.17, 1.03),
    Hat.BOATER: (0.16, 0.08, 0.97),
    Hat.WIDE: (0.215, 0.09, 0.8),
    Hat.TRICORNE: (0.17, 0.085, 0.6),
}
_BAND = 1.658  # the height at which a hat sits
_NECK = ((Bone.CHEST, Bone.HEAD), ((1.46, 1.525),))  # as `chained` takes it


def head(outfit: Outfit, dice: np.random.Generator) -> Part:
    """Returns the neck and the head of a figure, with all that is on it."""
    hair = GREY_HAIR if outfit.is_old else HAIR
    edge, thickness, unruliness = _HAIRLINES[outfit.hair]
    found = _face(outfit, hair)
    if outfit.hat and outfit.hat[0] == Hat.BONNET:
        found.append(_covering(_HAIRLINES[Hair.BOB][0], 0.026, 0.003, outfit.hat[1], dice))
    elif outfit.hat:
        found += [_covering(edge, 0.007, 0.002, hair, dice), _hat(*outfit.hat)]
    else:
        found.append(_covering(edge, thickness, unruliness, hair, dice))
    if outfit.hair in _TIED and not outfit.hat:
        found.append(loft(rings(_TIED[outfit.hair], 6), Bone.HEAD, hair))
    whole = joined(found)
    shrunk = (whole.points - (0, 0, EYE_LEVEL)) * (0 if outfit.is_woman else _SHRINKING)
    moved = whole.weights[:, [Bone.HEAD]] * (_FORWARD - shrunk)
    return replace(whole, points=whole.points + moved)


def _face(outfit: Outfit, hair: Stuff) -> list[Part]:
    """Returns the skin of the neck and the head, whose crown is always covered, and the ears."""
    points = rings(_SKULL[:-1], _AROUND)
    points[..., 2] += _JAW[:, None] * np.cos(np.radians(_AROUND))
    points[[_NOSE, _EYES], 0, 0] += (0.019, 0.004)
    points[_EYES, [1, 2, -2, -1], 0] -= 0.009
    if outfit.is_woman:
        points[:_NOSE, :, 1] *= 0.9
    marks, stuff = np.zeros_like(points), np.tile(SKIN, (len(points) - 1, len(_AROUND), 1))
    folds.darken(marks, _FEATURES[:, _BOTH])
    if outfit.has_beard:
        stuff[_CHIN - 1 : _NOSE, :4] = stuff[_CHIN - 1 : _NOSE, -4:] = hair
    elif not outfit.is_woman:
        folds.darken(marks[_CHIN:_NOSE], 0.18)  # stubble
    weights = chained(np.repeat(_SKULL[:-1, 0], len(_AROUND)), *_NECK)
    ear = [(1.575, 0.002, 0.008, 0.004), (1.626, -0.006, 0.017, 0.011)]
    ears = paired(loft(rings(ear, 4) + (0, 0.076, 0), Bone.HEAD, SKIN.times(0.75), caps=(-1,)))
    skin = joined([loft(points, weights, stuff, (), marks), *ears])
    x, y, z = skin.points.T
    uv = np.stack([np.abs(y) + np.clip(0.06 - x, 0, None), z], axis=1)
    return [replace(skin, uv=uv[skin.quads])]


def _covering(
    edge: tuple[float, ...],
    thickness: float,
    unruliness: float,
    stuff: Stuff,
    dice: np.random.Generator,
) -> Part:
    """Returns hair or a bonnet, which follows the skull down to its widest and hangs from there."""
    turn = np.radians(_HAIR_AROUND)
    low = np.interp(180 - np.abs(_HAIR_AROUND - 180), _EDGE_AT, edge)
    low += dice.uniform(-1, 1, len(low)) * np.interp(low, (1.4, 1.6), (0.035, unruliness))
    low += 1.5 * unruliness * np.sin(2 * turn) * (np.cos(turn) > 0)  # it is parted on one side
    widest = np.maximum(low + 0.008, 1.645)
    brow = np.maximum(widest + 0.004, 1.69)
    z = np.stack(np.broadcast_arrays(low, (low + widest) / 2, widest, brow, 1.714, 1.725))
    x, depth, width = (np.interp(z, _SKULL[_EYES:, 0], column) for column in _SKULL[_EYES:, 1:].T)
    locks = dice.uniform(-0.7, 0.7, len(low)) + dice.uniform(-0.7, 0.7, z.shape)
    out = thickness * np.array([0.25, 0.9, 1, 1.1, 0.9, 0.2])[:, None] + 0.002
    taper = np.where(low > 1.53, np.interp(z, (1.6, 1.69), (0.45, 1)), 1)
    out = np.maximum((out + unruliness * locks) * taper, 0.004)
    z[-2:] += 0.7 * unruliness * locks[-2:]
    # Short hair tapers to the nape, and long hair falls over the collar.
    behind = np.cos(turn).clip(-1, 0)
    x += behind * np.interp(z, (1.35, 1.47, 1.52, 1.55, 1.61), (0.055, 0.035, 0, -0.016, 0))
    width += np.interp(z, (1.45, 1.6), (0.02, 0)) * (low < 1.53)
    z[-2:] += thickness * np.array([[0.45], [0.8]])
    points = np.stack([x + (depth + out) * np.cos(turn), (width + out) * np.sin(turn), z], axis=-1)
    marks = np.zeros_like(points)
    folds.darken(marks, np.clip(0.15 - 0.35 * locks, 0, 0.6))
    folds.darken(marks[0], 0.3)
    return loft(points, chained(z.ravel(), *_NECK), stuff, (-1,), marks)


def _hat(shape: Hat, stuff: Stuff) -> Part:
    brim, height, top = _HATS[shape]
    depth, width, sides = 0.113, 0.092, 12
    shoulder = (1 + top) / 2 + 0.12 * (1 - top)
    points = rings(
        [
            (_BAND - 0.004, 0, max(brim, depth), max(0.9 * brim, width)),
            (_BAND, 0, depth, width),
            (_BAND + 0.024, 0, depth, width),
            (_BAND + 0.78 * height, 0, depth * shoulder, width * shoulder),
            (_BAND + height + 0.006, 0, depth * top * 0.92, width * top * 0.92),
        ],
        sides,
    )
    turn = np.arange(sides) * 2 * np.pi / sides
    if shape == Hat.CAP:
        points[0, :, 0] += 0.075 * np.clip(np.cos(turn), 0, 1) ** 2
    elif shape == Hat.BEANIE:
        points[:2, :, 2] -= 0.022
        points[..., 2] += 0.2 * points[..., 0]
    elif shape == Hat.TRICORNE:
        points[0, :, :2] *= 0.86 + 0.24 * np.cos(3 * turn)[:, None]
        points[0, :, 2] += 0.05 - 0.025 * np.cos(3 * turn)
    elif shape != Hat.BOATER:
        points[0, :, 2] += 0.016 * np.sin(turn) ** 2
    points[..., 2] += 0.08 * points[..., 0]  # it is worn tipped back
    band = stuff if shape in (Hat.CAP, Hat.BEANIE) else FELT
    return loft(points, Bone.HEAD, np.array([stuff, band, stuff, stuff])[:, None], caps=(-1,))
