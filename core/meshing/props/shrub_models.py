"""The built-in groups of plants: beds, borders, lengths of hedgerow, and rough ground.

Each is long along X, with its middle at the origin. Lengths are in metres.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.tiles import LEAF, TURNS, Surface
from ...records import Array
from .. import faces
from . import foliage, ground_cover, solids

_SOIL = (0.05, 0.036, 0.025)
_GREENS = np.array(
    [
        (0.042, 0.066, 0.022),
        (0.07, 0.115, 0.035),
        (0.06, 0.086, 0.03),
        (0.11, 0.14, 0.04),
        (0.06, 0.1, 0.028),
        (0.085, 0.115, 0.07),
    ]
)
_COPPER = (0.075, 0.04, 0.036)
_BLOOMS = np.array([(0.5, 0.48, 0.42), (0.4, 0.1, 0.17), (0.2, 0.14, 0.36), (0.42, 0.06, 0.05)])
_IN_FLOWER, _IN_COPPER = 0.22, 0.07  # the shares of a garden's shrubs
_CLUMPS, _LEAVES, _FLOWERS = 7, 150, 90  # in a shrub, in a clump, and on a shrub in flower
_MOST_IN_A_PROXY = 11


class Group(NamedTuple):
    """The measures of one kind of group."""

    half: tuple[float, float]  # its length and its width
    heights: tuple[float, float]  # of its lowest and its tallest shrub
    shrubs: int
    leaf: float  # half the length of one
    variants: int
    is_tended: bool = True  # whether it has flowers, and bare soil beneath
    hangs: bool = False  # whether it grows down from the top of a wall
    # What it has in place of shrubs, made from its name and their feet and sizes.
    other: Callable[[str, Array, Array], list[faces.Faces]] | None = None


BED = Group((1.7, 0.7), (0.45, 1.35), 5, 0.042, 4)
BORDER = Group((2.7, 1.15), (0.8, 3.0), 6, 0.066, 5)
HEDGEROW = Group((6.5, 2.1), (2.0, 4.6), 10, 0.145, 3, is_tended=False)
THICKET = Group((2.8, 2.6), (0.9, 2.8), 7, 0.095, 3, is_tended=False)
CREEPER = Group((1.8, 0.55), (0.7, 2.6), 6, 0.075, 2, is_tended=False, hangs=True)
WEEDS = Group((2.7, 0.45), (0.25, 0.8), 22, 0.0, 2, other=ground_cover.tussocks)
LONG_GRASS = Group((2.8, 2.6), (0.3, 0.95), 46, 0.0, 2, other=ground_cover.tussocks)
OUTCROP = Group((2.8, 2.6), (0.3, 1.7), 7, 0.0, 2, other=ground_cover.outcrop)
KINDS = {
    "shrubs": {
        "Bed": BED,
        "Border": BORDER,
        "Creeper": CREEPER,
        "Weeds": WEEDS,
        "Long Grass": LONG_GRASS,
    },
    "hedgerows": {"Hedgerow": HEDGEROW, "Thicket": THICKET, "Outcrop": OUTCROP},
}


def _shrubs(name: str, group: Group) -> tuple[Array, Array]:
    """Returns the foot of each shrub of a group, and its radii along x and y and its height."""
    draw = foliage.draws(name, group.shrubs, 4)
    height = np.interp(draw[:, 0] ** 1.6, (0, 1), group.heights)
    radius = np.minimum(0.3 * group.half[1] + height * (0.3 + 0.25 * draw[:, 1]), group.half[1])
    along = 2 * (np.arange(group.shrubs) + 0.2 + 0.6 * draw[:, 2]) / group.shrubs - 1
    across = (2 * draw[:, 3] - 1) * (group.half[1] - radius)
    feet = np.stack(
        [along * (group.half[0] - 0.3 * radius), across, (0.45 - height) * group.hangs], axis=1
    )
    return feet, np.stack([radius, radius, height], axis=1)


def model(name: str, group: Group) -> list[faces.Faces]:
    """Returns the faces of a group of shrubs, which its name makes unlike any other."""
    feet, sizes = _shrubs(name, group)
    if group.other:
        return group.other(name, feet, sizes)
    kind, draw = foliage.draws(f"{name} kinds", group.shrubs, 3), foliage.draws(name, len(feet), 9)
    greens = _GREENS[(kind[:, 0] * (len(_GREENS) if group.is_tended else 3)).astype(int)]
    greens[(kind[:, 1] > 1 - _IN_COPPER) & group.is_tended] = _COPPER
    turn = 2.4 * np.arange(_CLUMPS) + 6 * kind[:, 2:]
    rise = np.linspace(0.2, 0.72, _CLUMPS) + 0 * turn
    out = 0.62 * np.sqrt(1 - (rise / 0.75) ** 2) * (0.6 + 0.5 * draw[:, :_CLUMPS])
    centres = feet[:, None] + sizes[:, None] * np.stack(
        [out * np.cos(turn), out * np.sin(turn), rise], axis=-1
    )
    radii = np.repeat(sizes * (0.48, 0.48, 0.29), _CLUMPS, axis=0)
    tints = (greens[:, None] * (0.8 + 0.4 * draw[:, -_CLUMPS:, None])).reshape(-1, 3)
    found = foliage.clumps(
        name, centres.reshape(-1, 3), radii, tints, leaves=_LEAVES, size=group.leaf
    )
    if not group.is_tended:
        for part in found:
            early = np.repeat(kind[:, 2], len(part.sizes) // len(feet))
            part.attributes[LEAF] = early[:, None] * (0, 1, 0) + (TURNS, 0, 0)
        return found
    own = kind[:, 1] < _IN_FLOWER
    outward = foliage.directions(foliage.draws(f"{name} flowers", len(feet), _FLOWERS, 2))[own]
    outward[..., 2] = np.abs(outward[..., 2])
    middles = feet[own, None] + sizes[own, None] * (outward * (0.9, 0.9, 0.72) + (0, 0, 0.3))
    blooms = np.repeat(_BLOOMS[(kind[own, 2] * len(_BLOOMS)).astype(int)], _FLOWERS, axis=0)
    if own.any():
        petals = foliage.blades(name, middles, outward, 0.8 * group.leaf)
        found.append(faces.uniform(petals, Surface.LEAVES, cb_tint=blooms))
        found[-1].attributes[LEAF] = np.array([1, 0, 0])  # no flower lasts into winter
    return [*found, _soil(name, group)]


def _soil(name: str, group: Group) -> faces.Faces:
    """Returns a low mound with a wavy edge, which reaches into the ground on a slope."""
    turns = np.arange(18) * 2 * np.pi / 18
    circle = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    rim = np.sign(circle) * np.abs(circle) ** 0.55 * group.half
    rim *= 1 + 0.14 * foliage.draws(f"{name} soil", len(turns), 1)
    levels = ((1.05, -0.4), (1.0, 0.03), (0.0, 0.1))
    rings = np.stack([faces.at_height(rim * share, z) for share, z in levels])
    return solids.skin(rings, Surface.TRIM, _SOIL)


def proxy(name: str, group: Group) -> list[faces.Faces]:
    """Returns a stand-in of a few faces for a group of shrubs, for the viewport."""
    feet, sizes = _shrubs(name, group)
    profile = np.array([(0.8, 0), (1, 0.5), (0, 1)])
    return [
        solids.turned(profile * size[1:], _GREENS[1], 4, Surface.LEAVES, foot)
        for foot, size in list(zip(feet, sizes, strict=True))[:: 1 + len(feet) // _MOST_IN_A_PROXY]
    ]


def named(kind: str) -> dict[str, Group]:
    """Returns the models of one of the `KINDS` by name, in the order of their numbers."""
    return {
        f"{name} {n + 1}": group
        for name, group in KINDS[kind].items()
        for n in range(group.variants)
    }


def numbers(group: Group, draws: Array) -> Array:
    """Returns the number of one of a group's models within its kind, for each draw from [0, 1)."""
    every = next(list(own) for own in (named(kind).values() for kind in KINDS) if group in own)
    return np.asarray(every.index(group) + (draws * group.variants).astype(np.int64))
