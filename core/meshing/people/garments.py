"""What figures at rest wear on the trunk, from the collar to the hem. Lengths are in metres."""

from typing import Any

import numpy as np

from ...records import Array
from . import builds, folds
from .outfits import Collar, Outfit
from .parts import DRAG, LINEN, SCARF, Part, Stuff, loft, ribbon, rings
from .skeleton import HIP, KNEE, Bone, chained

# The heights of a garment's rings below the chest, and how much each bunches.
_RINGS = np.array(
    [
        (KNEE - 0.07, 0), (KNEE + 0.05, 0), (0.68, 0), (0.8, 0.1), (0.9, 0.3), (0.97, 0.65),
        (1.04, 0.8), (1.11, 0.65), (1.2, 0.35), (1.3, 0.15),
    ]
).T  # fmt: skip
_COLUMNS = 19  # of points round an upper garment, from its left edge by the back to its right
_SQUARENESS = 1.18  # of a trunk's sections
_TIE = Stuff(0.03, 0.006, 0.008, lower=0.25)


def draped(points: Array) -> Array:
    """Returns the weights of a garment that follows the trunk, and hangs over both legs."""
    x, y, z = points.reshape(-1, 3).T
    joints = ((KNEE - 0.07, KNEE + 0.05), (HIP - 0.1, HIP + 0.06), (0.96, 1.28))
    front, back = (
        chained(z, (Bone.HEM + n, Bone.SKIRT + n, Bone.PELVIS, Bone.CHEST), joints) for n in (0, 1)
    )
    share = np.interp(x / np.hypot(x, y), (-0.55, 0.45), (0, 1))[:, None]
    # Cloth that hangs far from the legs is hardly moved by them.
    slack = np.interp(np.abs(x), (0.14, 0.28), (0, 0.6))[:, None] * (z < HIP - 0.1)[:, None]
    legs = share * front + (1 - share) * back
    return np.asarray((1 - slack) * legs + slack * (front + back) / 2)


def _flared(trunk: Array, z: Array, hem: float, radius: float) -> Array:
    """Returns a trunk's sections at some heights, widening below the hips to a hem of a radius."""
    found, top = builds.at(trunk, z), trunk[0, 0]
    share = (np.clip(top - z, 0, None) / max(top - hem, 0.1)) ** 0.75
    flare = np.maximum(radius * np.array([0.85, 1]) - trunk[0, 2:], 0.006)
    found[:, 2:] += share[:, None] * flare
    return found


def outline(outfit: Outfit) -> Array:
    """Returns the sections of the upper garment, which hangs from the chest past the waist."""
    trunk = builds.trunk(outfit)
    z = np.append(builds.between(_RINGS[0], outfit.hem, trunk[5, 0]), trunk[6:, 0])
    found = _flared(trunk, z, outfit.hem, float(np.interp(outfit.hem, (0.5, 0.85), (0.19, 0.14))))
    if outfit.skirt:
        under = builds.eased(_flared(trunk, z, *outfit.skirt[:2]), 0.012 * (z < 1))
        found[:, 2:] = np.maximum(found[:, 2:], under[:, 2:])
    edges = np.stack([found[:, 2] + found[:, 1], found[:, 2] - found[:, 1], found[:, 3]], axis=1)
    plumb = np.maximum.accumulate((edges * (z < 1.32)[:, None])[::-1])[::-1]
    edges += np.interp(outfit.ease, (0.002, 0.016), (0, 0.85)) * (plumb - edges).clip(0)
    front, back, width = edges.T
    found = np.stack([z, (front - back) / 2, (front + back) / 2, width], axis=1)
    ease = 0.005 * (z < 1.1) + outfit.ease * np.interp(z, (1.1, 1.3, 1.42), (1, 0.7, 0.35))
    found = builds.eased(found, ease)
    if outfit.is_gathered:
        found[0] = builds.eased(builds.at(trunk, z[:1]), 0.009)[0]
    return found


def _gap(outfit: Outfit, z: Array) -> Array:
    """Returns the degrees from the front to the upper garment's edges, at some heights."""
    if not outfit.shirt:
        return np.zeros(len(z))
    if outfit.opening > outfit.hem:
        parted = np.interp(z, (outfit.hem, min(0.98, outfit.opening)), (9, 0)) * (outfit.hem < 0.9)
        return np.asarray(parted + np.interp(z, (outfit.opening, 1.44, 1.48), (0, 20, 40)))
    return np.asarray(np.interp(z, (0.5, 0.9, 1.3, 1.44, 1.48), (36, 27, 17, 24, 44)))


def top(outfit: Outfit, dice: np.random.Generator) -> list[Part]:
    """Returns the upper garment with its collar and pockets, and what shows where it is open."""
    sections = outline(outfit)
    z = sections[:, 0]
    gap = _gap(outfit, z)
    around = np.linspace(gap, 360 - gap, _COLUMNS, axis=1)
    hanging = np.interp(z, (0.5, 0.9, 1.2, 1.38), (0.02, 0.004 + 0.22 * outfit.ease, 0.005, 0))
    hanging[0] *= not outfit.is_gathered
    bunching = np.interp(z, *_RINGS) * (z < 1.35) * (1 if outfit.hem > 0.75 else 0.5)
    points, marks = folds.crumpled(rings(sections, around, _SQUARENESS), bunching, hanging, dice)
    cos, sin = np.cos(np.radians(around)), np.sin(np.radians(around))
    points[-2:, :, 2] -= ((0.012,), (0.022,)) * cos[-2:]  # a neckline is lower in front
    points[0, :, 2] += 0.012 * np.sin(np.radians(around[0]) + 6 * dice.random())
    points[gap == 0, -1] = points[gap == 0, 0]
    under_arms = np.interp(z, (0.8, 1.1, 1.3, 1.41), (0.1, 0.35, 0.6, 0))
    folds.darken(marks, under_arms[:, None] * sin**6)
    marks[..., DRAG] = np.interp(z, (1.3, 1.42), (1, 0.2))[:, None]
    stuff = np.tile(outfit.top, (len(z) - 1, _COLUMNS - 1, 1))
    if outfit.is_gathered:
        folds.darken(marks[0], 0.45)
    if outfit.yoke:
        stuff[z[:-1] > 1.25] = outfit.yoke
    found = [loft(points, draped(points), stuff, (), marks, is_open=True)]
    if outfit.shirt:
        found += _shirt(outfit, outfit.shirt, dice)
    if outfit.collar == Collar.LAPELS:
        found += _lapels(outfit, sections, gap)
    if outfit.ease > 0.01:
        found += _pockets(points, z, outfit.top)
    return [*found, *_collar(outfit, sections[-1], gap[-1], dice)]


def _strip(path: Array, across: Any, stuff: Stuff) -> Part:
    return ribbon(path, across, np.repeat(draped(path), 2, axis=0), stuff)


def _pockets(points: Array, z: Array, cloth: Stuff) -> list[Part]:
    """Returns the dark mouths of the pockets at the hips, and the line of the fastening."""
    lifted, dark = points + 0.004 * folds.outward(points), cloth.times(0.3)
    row = int(np.searchsorted(z, 0.95))
    found = [_strip(lifted[row, each], (0, 0, 0.009), dark) for each in ([1, 2, 3], [-2, -3, -4])]
    return [*found, _strip(lifted[:-1, 0], (0, 0.006, 0), dark)]


def _shirt(outfit: Outfit, cloth: Stuff, dice: np.random.Generator) -> list[Part]:
    """Returns the front of what is worn under an open garment, and the tie."""
    trunk, tucked = builds.trunk(outfit), 1.02 if outfit.skirt else 0.95
    z = builds.between(trunk[:, 0], max(outfit.opening - 0.06, tucked), trunk[-1, 0])
    around = np.array([-52, -24, -10, 10, 24, 52])
    points = rings(
        builds.eased(builds.at(trunk, z), 0.01 * (z < 1.05) - 0.002), around, _SQUARENESS
    )
    points[-2:, :, 2] -= ((0.012,), (0.026,)) * np.cos(np.radians(around))
    _, marks = folds.crumpled(points, np.interp(z, *_RINGS), 0.004, dice)
    points[0, :, 2] += dice.uniform(-0.018, 0.004, len(around))
    marks[..., DRAG] = 1
    folds.darken(marks, np.array([0.9, 0.55, 0.05, 0.05, 0.55, 0.9]))
    found = [loft(points, draped(points), cloth, (), marks, is_open=True)]
    if outfit.has_tie:
        path = points[:, 2:4].mean(axis=1) + (0.004, 0, 0)
        found.append(_strip(path, np.linspace(0.024, 0.011, len(z))[:, None] * (0, 1, 0), _TIE))
    return found


def _lapels(outfit: Outfit, sections: Array, gap: Array) -> list[Part]:
    kept = sections[:, 0] > 1.1
    z, found = sections[kept, 0], []
    width = np.interp(z, (1.11, 1.37, 1.415, 1.48), (2, 24, 15, 30))
    around = gap[kept, None] + width[:, None] * (0, 1, 1.15)
    for side in (1, -1):
        edges = [
            rings(builds.eased(sections[kept], lift), side * around[:, [n]], _SQUARENESS)
            for n, lift in enumerate((0.005, 0.016, 0.003))
        ]
        points = np.concatenate(edges, axis=1)
        points[-2:, :, 2] -= 0.012
        marks = np.zeros_like(points)
        folds.darken(marks, np.array([0, 0, 0.9]))
        points, marks = points[:, ::side], marks[:, ::side]
        found.append(loft(points, draped(points), outfit.top, (), marks, is_open=True))
    return found


def _collar(outfit: Outfit, neck: Array, gap: float, dice: np.random.Generator) -> list[Part]:
    """Returns what lies round the neck, whose section is given."""
    if outfit.collar is None:
        return []
    # Each ring's rise over the neckline, its shift forward, and its gain in depth and in width.
    if outfit.collar == Collar.HOOD:
        shape = [(-0.13, -0.095, 0, -0.03), (-0.08, -0.065, 0.055, 0.035)]
        shape += [(-0.025, -0.035, 0.06, 0.06), (0.022, -0.025, 0.042, 0.04), (0.01, 0, 0, 0)]
        shade, slope = [0.65, 0.3, 0, 0, 0.8], 0.22
    elif outfit.collar == Collar.SCARF:
        shape = [(-0.06, 0.012, 0.03, 0.02), (-0.025, 0.012, 0.044, 0.04), (0, 0.008, 0.026, 0.022)]
        shape += [(0.025, 0.006, 0.03, 0.026), (0.04, 0.004, -0.005, -0.008)]
        shade, slope = [0.6, 0, 0.5, 0, 0.6], 0.3
    else:
        shape = [(-0.03, 0, 0.014, 0.02), (-0.018, 0, 0.022, 0.032), (0.034, 0, 0.004, 0.002)]
        shade, slope = [0.9, 0.1, 0], 0.36
    is_scarf = outfit.collar == Collar.SCARF
    gap = 0 if is_scarf else max(gap, 12)
    points = rings(neck + shape, np.linspace(gap, 360 - gap, 11))
    points[..., 2] -= slope * (points[..., 0] - neck[1])
    bunching = 0.6 if outfit.collar in (Collar.HOOD, Collar.SCARF) else 0.1
    points, marks = folds.crumpled(points, bunching, 0.002, dice)
    folds.darken(marks, np.array(shade)[:, None])
    if not is_scarf:
        return [loft(points, Bone.CHEST, outfit.top, (), marks, is_open=True)]
    z, x, depth, _ = builds.at(outline(outfit), (1.06, 1.2, 1.3, 1.38, 1.44)).T
    path = np.stack([x + depth + 0.018, np.linspace(0.06, 0.025, len(z)), z], axis=1)
    tails = [_strip(path, (-0.008, 0.04, 0), SCARF)]
    tails.append(_strip(path[1:] * (0.97, -0.7, 1), (0.008, 0.035, 0), SCARF))
    return [loft(points[:, :-1], Bone.CHEST, SCARF, (), marks[:, :-1]), *tails]


def bottom(outfit: Outfit, dice: np.random.Generator) -> Part:
    """Returns a skirt in folds, or the seat of a pair of trousers."""
    trunk = builds.trunk(outfit)
    if not outfit.skirt:
        seat = np.vstack([trunk[0] * (0, 1, 0.7, 0.5) + (0.8, 0, 0, 0), trunk[:2]])
        points = rings(builds.eased(seat, -0.003), 12)
        marks = np.zeros_like(points)
        folds.darken(marks, np.array([[0.55], [0.2], [0.35]]))
        return loft(points, Bone.PELVIS, outfit.trousers, (), marks)
    hem, radius, cloth = outfit.skirt
    z = builds.between((0.25, *_RINGS[0]), hem, min(max(outfit.hem + 0.05, 1), 1.09))
    hanging = np.interp(z, (hem, 0.8, 1), (0.085 * radius, 0.01, 0.001))
    points, marks = folds.crumpled(rings(_flared(trunk, z, hem, radius), 26, 1.1), 0, hanging, dice)
    folds.darken(marks, np.interp(z, (outfit.hem - 0.12, outfit.hem), (0, 0.5))[:, None])
    marks[..., DRAG] = 0.6
    stuff = np.tile(cloth, (len(z) - 1, points.shape[1], 1))
    if outfit.has_apron:
        stuff[1:, :4] = stuff[1:, -4:] = LINEN
    return loft(points, draped(points), stuff, (), marks)
