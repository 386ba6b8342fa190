"""Puts the dressed bodies of figures at rest together. Lengths are in metres."""

from dataclasses import replace

import numpy as np

from ...model.tiles import Surface
from . import bags, builds, garments, heads, limbs
from .outfits import Hands, Outfit
from .parts import (
    BLACK_LEATHER,
    HAIR,
    LOWER,
    SKIN,
    UPPER,
    Part,
    Stuff,
    joined,
    loft,
    mirrored,
    paired,
    ribbon,
    rings,
)
from .skeleton import HIP_OUT, SHOULDER_OUT, Bone

# The ovals of shade under each foot, a tight one and a wide one: the height over the ground, half
# the length, half the width, and the share of light that is left. That is over half, so that no
# matte or depth pass takes the shade for a solid. The heights clear ground that is a little uneven.
_CONTACT_SHADOWS = ((0.022, 0.3, 0.19, 0.51), (0.016, 0.55, 0.45, 0.58))
_LEVELS_APART = 0.003  # the shade of the right foot lies that much higher than that of the left


def figure(outfit: Outfit, number: int) -> Part:
    """Returns the mesh of a figure that is seen from nearby. Its number chooses its folds."""
    dice = np.random.default_rng(number)
    left, right = ([*limbs.leg(outfit, dice), *limbs.arm(outfit, dice)] for _ in range(2))
    found = [*garments.top(outfit, dice), garments.bottom(outfit, dice), *left]
    found += [*map(mirrored, right), *bags.carried(outfit, dice), heads.head(outfit, dice)]
    if outfit.hands in (Hands.PHONE, Hands.CALL):
        slab = rings([(z, 0.01, 0.036, 0.006) for z in (0.68, 0.81)], np.arange(4) * 90 + 45, 4)
        found.append(loft(slab + (0, 0.035 - SHOULDER_OUT, 0), Bone.HAND + 1, BLACK_LEATHER))
    return joined([*found, *_contact_shadows()])


def _contact_shadows() -> list[Part]:
    found, uv = [], np.array([[(-1, -1), (-1, 1), (1, 1), (1, -1)]], float)
    for height, length, width, light in _CONTACT_SHADOWS:
        stuff = Stuff(light, light, light, surface=Surface.CONTACT_SHADOW)
        for n in range(2):
            path = [(x, 0, height + n * _LEVELS_APART) for x in (-length, length)]
            found.append(replace(ribbon(path, (0, -width, 0), Bone.SHADOW + n, stuff), uv=uv))
    return found


def distant() -> Part:
    """Returns the mesh of a figure that is a few pixels tall."""
    man = Outfit()
    trunk = rings(builds.eased(builds.at(builds.trunk(man), (0.84, 1.38, 1.48)), 0.016), 6, 1.5)
    head = [(1.48, 0.01, 0.05, 0.05), (1.63, 0.02, 0.12, 0.095), (1.73, 0.015, 0.07, 0.06)]
    stuff = np.array([(SKIN, HAIR, HAIR, SKIN), (HAIR,) * 4])
    foot = rings([(0, 0.06, 0.14, 0.055), (0.09, 0, 0.06, 0.05)], 4) + (0, HIP_OUT, 0)
    leg = builds.eased(builds.at(builds.leg(man), (0.06, 0.45, 0.54, 0.96)), 0.025)
    arm = builds.eased(builds.at(builds.arm(man), (0.85, 1.11, 1.4)), 0.016)
    left = [
        limbs.on_leg(rings(leg, 4), LOWER),
        loft(foot, Bone.FOOT, BLACK_LEATHER, caps=()),
        limbs.on_arm(rings(arm, 4), UPPER, (-1,)),
        limbs.on_arm(rings([(0.73, 0.008, 0.032, 0.016), (0.87, 0, 0.032, 0.027)], 4), SKIN),
    ]
    return joined(
        [
            loft(trunk, garments.draped(trunk), UPPER, caps=()),
            loft(rings(head, 4), Bone.HEAD, stuff, caps=(-1,)),
            *(each for limb in left for each in paired(limb)),
        ]
    )
