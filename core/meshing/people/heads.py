"""The heads of figures at rest, with their faces, hair and hats. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from .outfits import Hair, Hat, Outfit
from .parts import FELT, HAIR, SKIN, Part, Stuff, loft, paired, ribbon, rings
from .skeleton import Bone, chained

_AROUND = np.array([0, 28, 58, 95, 138, 180, 222, 265, 302, 332])  # degrees; closer on the face
# The sections from the neck to the crown, as `rings` takes them.
_SKULL = np.array(
    [
        (1.44, -0.016, 0.056, 0.058),
        (1.51, -0.004, 0.05, 0.048),
        (1.527, 0.02, 0.077, 0.055),
        (1.562, 0.015, 0.089, 0.067),
        (1.598, 0.007, 0.096, 0.074),
        (1.645, 0.003, 0.099, 0.076),
        (1.69, 0.0, 0.087, 0.067),
        (1.724, -0.004, 0.036, 0.03),
    ]
)
_JAW = np.array([0, -0.014, -0.027, -0.012, 0, 0, 0])  # how far each section dips at the front
# The height of the hair's edge at each of the first six of _AROUND, and the hair's thickness.
_HAIRLINES = {
    Hair.SHORT: ((1.676, 1.68, 1.648, 1.602, 1.565, 1.55), 0.011),
    Hair.BUN: ((1.675, 1.666, 1.632, 1.605, 1.57, 1.56), 0.011),
    Hair.BOB: ((1.675, 1.66, 1.54, 1.52, 1.515, 1.515), 0.017),
    Hair.LONG: ((1.684, 1.665, 1.5, 1.45, 1.38, 1.36), 0.015),
}
# The brim's radius, the crown's height, and the width of its top as a share of the band's.
_HATS = {
    Hat.CAP: (0.0, 0.068, 0.45),
    Hat.FEDORA: (0.155, 0.105, 0.72),
    Hat.BOWLER: (0.135, 0.11, 0.5),
    Hat.TOP_HAT: (0.14, 0.17, 1.03),
    Hat.BOATER: (0.16, 0.08, 0.97),
    Hat.WIDE: (0.215, 0.09, 0.8),
    Hat.TRICORNE: (0.17, 0.085, 0.6),
}
_BAND = 1.658  # the height at which a hat sits
_NECK = ((Bone.CHEST, Bone.HEAD), ((1.46, 1.525),))  # as `chained` takes it
_EYE = Stuff(skin=0.16, surface=Surface.SKIN)
_LIPS = Stuff(0.03, 0, 0, skin=0.52, surface=Surface.SKIN)


def head(outfit: Outfit) -> list[Part]:
    """Returns the neck and the head of a figure, with all that is on it."""
    points = rings(_SKULL[:-1], _AROUND)  # the crown is always covered
    points[..., 2] += _JAW[:, None] * np.cos(np.radians(_AROUND))
    weights = chained(np.repeat(_SKULL[:-1, 0], len(_AROUND)), *_NECK)
    found = [loft(points, weights, SKIN, caps=()), *_face()]
    if outfit.hat and outfit.hat[0] == Hat.BONNET:
        return [*found, _covering(_HAIRLINES[Hair.BOB][0], 0.026, outfit.hat[1])]
    found.append(_covering(*_HAIRLINES[outfit.hair], HAIR))
    if outfit.hair == Hair.BUN:
        bun = [(1.6, -0.11, 0.02, 0.022), (1.63, -0.118, 0.042, 0.044), (1.665, -0.11, 0.025, 0.03)]
        found.append(loft(rings(bun, 6), Bone.HEAD, HAIR))
    return [*found, _hat(*outfit.hat)] if outfit.hat else found


def _face() -> list[Part]:
    """Returns the nose, the lips, the eyes, the brows and the ears."""
    nose = [(1.573, 0.1, 0.012, 0.016), (1.583, 0.1, 0.024, 0.018), (1.63, 0.094, 0.009, 0.008)]
    ear = [(1.575, 0.004, 0.007, 0.004), (1.615, -0.004, 0.016, 0.01), (1.63, -0.003, 0.009, 0.007)]
    lips = [(0.0945, -0.022, 1.549), (0.106, 0, 1.549), (0.0945, 0.022, 1.549)]
    eye = [(0.0985, 0.017, 1.617), (0.0865, 0.046, 1.617)]
    brow = [(0.1, 0.013, 1.634), (0.0845, 0.052, 1.635)]
    return [
        loft(rings(nose, 4), Bone.HEAD, SKIN, caps=(0,)),
        ribbon(lips, (0, 0, -0.0055), Bone.HEAD, _LIPS),
        *paired(ribbon(eye, (0, 0, -0.0052), Bone.HEAD, _EYE)),
        *paired(ribbon(brow, (0, 0, -0.0032), Bone.HEAD, HAIR)),
        *paired(loft(rings(ear, 4) + (0, 0.075, 0), Bone.HEAD, SKIN, caps=())),
    ]


def _covering(edge: tuple[float, ...], thickness: float, stuff: Stuff) -> Part:
    """Returns hair or a bonnet, which follows the skull down to its widest and hangs from there."""
    low, turn = np.array([*edge, *edge[-2:0:-1]]), np.radians(_AROUND)
    widest = np.maximum(low + 0.01, 1.64)
    z = np.stack(np.broadcast_arrays(low, (low + widest) / 2, widest, 1.692, 1.712, 1.724))
    x, depth, width = (np.interp(z, _SKULL[4:, 0], column) for column in _SKULL[4:, 1:].T)
    out = thickness * np.array([0.4, 0.9, 1, 1, 0.8, 0.2])[:, None]
    x -= np.interp(z, (1.38, 1.55), (0.035, 0)) * (np.cos(turn) < -0.5)  # over the collar
    z[-2:] += thickness * np.array([[0.5], [0.9]])
    points = np.stack([x + (depth + out) * np.cos(turn), (width + out) * np.sin(turn), z], axis=-1)
    return loft(points, chained(z.ravel(), *_NECK), stuff, caps=(-1,))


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
    elif shape == Hat.TRICORNE:
        points[0, :, :2] *= 0.86 + 0.24 * np.cos(3 * turn)[:, None]
        points[0, :, 2] += 0.05 - 0.025 * np.cos(3 * turn)
    elif shape != Hat.BOATER:
        points[0, :, 2] += 0.016 * np.sin(turn) ** 2
    points[..., 2] += 0.08 * points[..., 0]  # it is worn tipped back
    band = stuff if shape == Hat.CAP else FELT
    return loft(points, Bone.HEAD, np.array([stuff, band, stuff, stuff])[:, None], caps=(-1,))
