"""What figures at rest carry. Lengths are in metres."""

import numpy as np

from ...records import Array
from . import builds, folds, garments
from .outfits import Bag, Outfit
from .parts import (
    BLACK_LEATHER,
    LUGGAGE,
    SHOPPING,
    STRAW,
    Part,
    Stuff,
    loft,
    paired,
    ribbon,
    rings,
)
from .skeleton import SHOULDER_OUT, Bone

_WEBBING = Stuff(0.014, 0.013, 0.013)
_CASE = [(z, 0, 0.2, 0.04) for z in (0.43, 0.44, 0.7, 0.71)]
_CARRIER = [(0.38, 0, 0.12, 0.04), (0.42, 0, 0.165, 0.075), (0.53, 0, 0.17, 0.07)]
_CARRIER += [(0.66, 0, 0.14, 0.02)]
_BASKET = [(0.44, 0, 0.12, 0.07), (0.47, 0, 0.15, 0.09), (0.6, 0, 0.18, 0.11)]
# For what hangs from the hand: its sections, its stuff, how far it hangs outside the hand, half
# the span of its handle, its squareness, and how limp it is from 0 to 1.
_IN_HAND = {
    Bag.CASE: (_CASE, BLACK_LEATHER, 0.01, 0.06, 4, 0),
    Bag.CARRIER: (_CARRIER, SHOPPING, 0.03, 0.07, 1.8, 1),
    Bag.BASKET: (_BASKET, STRAW, 0.06, 0.17, 1, 0),
}


def carried(outfit: Outfit, dice: np.random.Generator) -> list[Part]:
    """Returns a figure's bag with its straps, or nothing if it has none."""
    if outfit.bag is None:
        return []
    if outfit.bag in _IN_HAND:
        sections, stuff, out, span, squareness, limpness = _IN_HAND[outfit.bag]
        body, rim = rings(sections, 10, squareness) + (0, SHOULDER_OUT + out, 0), sections[-1][0]
        handle = [(-span, out, rim), (0, 0, 0.77), (span, out, rim)] + np.array(
            [0, SHOULDER_OUT, 0]
        )
        return [
            _sack(body, Bone.LOAD, stuff, limpness, dice),
            ribbon(handle, (0.006, 0.01, 0.006), Bone.LOAD, stuff),
        ]
    coat = builds.eased(garments.outline(outfit), 0.003)
    if outfit.bag == Bag.BACKPACK:
        return _backpack(coat, dice)
    side = builds.at(coat, [0.95])[0, 3]
    if outfit.bag == Bag.TOTE:
        tote = [(0.76, -0.09, 0.15, 0.025), (0.8, -0.09, 0.18, 0.05), (0.95, -0.08, 0.175, 0.045)]
        body = rings([*tote, (1.1, -0.07, 0.165, 0.018)], 10, 2)
        body[..., 1] -= side + 0.018 + 0.3 * (body[..., 0] + 0.03)
        strap = _strap(coat, 1.09, (-side, -0.125), 0.011, LUGGAGE)
        return [_sack(body, Bone.PELVIS, LUGGAGE, 0.8, dice), strap]
    bag = [(0.82, -0.07, 0.1, 0.025), (0.85, -0.07, 0.13, 0.045), (0.95, -0.065, 0.13, 0.045)]
    body = rings([*bag, (1.02, -0.06, 0.115, 0.018)], 10, 2)
    body[..., 1] -= side + 0.012 + 0.45 * (body[..., 0] + 0.04)
    strap = _strap(coat, 1.0, (-side + 0.01, 0.105), 0.014, _WEBBING)
    return [_sack(body, Bone.PELVIS, LUGGAGE, 0.5, dice), strap]


def _sack(
    points: Array, bone: Bone, stuff: Stuff, limpness: float, dice: np.random.Generator
) -> Part:
    points, marks = folds.crumpled(points, 0.7 * limpness, 0.007 * limpness, dice)
    folds.darken(marks[0], 0.5)
    return loft(points, bone, stuff, marks=marks)


def _strap(
    coat: Array,
    low: float,
    ys: tuple[float, float],
    half: float,
    stuff: Stuff,
    *,
    bone: Bone | None = None,
) -> Part:
    """Returns a strap over a shoulder, whose `ys` are those at its low ends and at the top."""
    z, x, depth, width = builds.at(coat, builds.between(coat[:, 0], low, 1.44)).T
    y = np.interp(z, (low, 1.44), ys)
    reach = depth * (1 - np.clip(np.abs(y) / width, 0, 0.96) ** 2.4) ** 0.42 + 0.004
    front, back = (np.stack([x + side * reach, y, z], axis=1) for side in (1, -1))
    crest = np.interp(-abs(ys[1]), -coat[-3:, 3], coat[-3:, 0]) + 0.008
    path = np.vstack([front, np.array([x[-1], ys[1], crest]), back[::-1]])
    weights = np.repeat(garments.draped(path), 2, axis=0) if bone is None else bone
    return ribbon(path, (0, half, 0), weights, stuff)


def _backpack(coat: Array, dice: np.random.Generator) -> list[Part]:
    _, x, depth, _ = builds.at(coat, [1.2])[0]
    pack = [(0.98, -0.04, 0.04, 0.1), (1.02, -0.06, 0.08, 0.145), (1.16, -0.06, 0.08, 0.15)]
    pack += [(1.3, -0.045, 0.068, 0.135), (1.38, -0.02, 0.05, 0.105), (1.41, 0, 0.02, 0.05)]
    pocket = [(1.02, -0.125, 0.025, 0.09), (1.05, -0.135, 0.04, 0.11), (1.18, -0.125, 0.034, 0.105)]
    behind = np.array([x - depth + 0.01, 0, 0])
    strap = _strap(coat, 1.15, (0.16, 0.105), 0.022, _WEBBING, bone=Bone.PACK)
    return [
        _sack(rings(pack, 10, 1.5) + behind, Bone.PACK, LUGGAGE, 0.8, dice),
        _sack(rings(pocket, 6, 2) + behind, Bone.PACK, LUGGAGE, 0.4, dice),
        *paired(strap),
    ]
