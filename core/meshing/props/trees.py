"""The built-in trees: a trunk, limbs and twigs that carry leaves. Lengths are in metres."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np

from ...model.tiles import LEAF, Surface, Tile
from ...records import Array, digest
from .. import faces
from . import branching, foliage, solids
from .branching import unit

_BARK, _TWIG = (0.085, 0.07, 0.054), (0.075, 0.055, 0.042)


class Habit(Enum):
    """The ways in which trees grow."""

    FORKED = auto()  # the trunk divides into limbs
    STEMMED = auto()  # boughs rise from a stem that goes to the top
    TIERED = auto()  # level boughs are clothed in needles from the stem out
    DENSE = auto()  # no wood shows
    PALM = auto()


@dataclass(frozen=True)
class Species:
    """The measures of one kind of tree at its full size."""

    habit: Habit
    height: float
    radius: float  # of the crown
    trunk: float  # its height up to the crown
    outline: tuple[float, ...]  # the crown's radius from bottom to top, as shares
    leaves: tuple[float, float, float]  # their linear colour
    clump: float  # the radius of a clump of leaves
    clumps: int  # how many there are, or how many fronds; a power of 2 if the trunk forks
    flat: float = 0.8  # a clump's height over its width
    leaf: tuple[float, float] = (0.062, 0.04)  # half the length and half the width of one
    on_a_twig: int = 9  # leaves
    droop: float = 0.0  # of the twigs, as a share of their length
    crook: float = 0.12  # how far a branch strays, as a share of its length
    bark: tuple[float, float, float] = _BARK
    is_deciduous: bool = False
    blossoms: bool = False


# The order is that of the models. They are a lime, an oak, a birch, a spruce, an Italian cypress,
# a stone pine and a date palm.
SPECIES = {
    "ROUND": Species(
        Habit.FORKED, 11.0, 4.6, 2.5, (0.62, 0.98, 1, 0.8, 0.3), (0.075, 0.116, 0.036), 1.05, 32,
        on_a_twig=15, is_deciduous=True, blossoms=True,
    ),
    "BROAD": Species(
        Habit.FORKED, 14.0, 6.4, 3.0, (0.8, 1, 0.97, 0.8, 0.35), (0.056, 0.094, 0.032), 1.5, 32,
        flat=0.6, leaf=(0.066, 0.043), on_a_twig=18, crook=0.2, bark=(0.07, 0.06, 0.048),
        is_deciduous=True,
    ),
    "SLENDER": Species(
        Habit.STEMMED, 12.0, 3.0, 2.6, (0.7, 1, 0.88, 0.6, 0.15), (0.1, 0.14, 0.05), 0.75, 26,
        flat=1.3, leaf=(0.066, 0.043), droop=0.9, bark=(0.21, 0.2, 0.175), is_deciduous=True,
    ),
    "CONIFER": Species(
        Habit.TIERED, 16.0, 3.2, 1.6, (1, 0.86, 0.62, 0.34, 0.03), (0.032, 0.06, 0.028), 0.5, 150,
        leaf=(0.15, 0.03), droop=0.45,
    ),
    "CYPRESS": Species(
        Habit.DENSE, 12.0, 1.25, 0.6, (0.7, 1, 0.9, 0.6, 0.05), (0.032, 0.058, 0.024), 0.55, 80,
        flat=2.0,
    ),
    "PINE": Species(
        Habit.FORKED, 11.0, 5.6, 6.0, (0.95, 1, 0.9, 0.68, 0.25), (0.06, 0.095, 0.032), 1.1, 32,
        flat=0.4, leaf=(0.14, 0.028), droop=-0.5, crook=0.18, bark=(0.11, 0.075, 0.054),
    ),
    "PALM": Species(Habit.PALM, 9.5, 2.9, 8.0, (1, 1, 1, 0.7, 0.2), (0.052, 0.07, 0.034), 0.0, 76),
    "SHRUB": Species(
        Habit.DENSE, 2.2, 1.5, 0.1, (0.9, 1, 0.9, 0.7, 0.3), (0.07, 0.115, 0.035), 0.5, 24
    ),
}  # fmt: skip
_TIPS, _TWIGS = 16, 6  # in a clump, and at a tip
_DENSE_LEAVES = 190  # in a clump of a dense tree
_TWIG_WIDTH = 0.026  # at its base; wider than life, since it stands for finer ones too
_DEAD_BELOW, _DEAD_FROND = -0.6, (0.11, 0.08, 0.04)  # radians above the level, and the colour
_GOLDEN_ANGLE = 2.4  # radians from each bough to the next


def mesh(name: str) -> Tile:
    """Returns the mesh of the tree of a species, standing at the origin."""
    species = SPECIES[name]
    makers = {Habit.TIERED: _tiered, Habit.DENSE: _dense, Habit.PALM: _palm}
    parts = makers.get(species.habit, _branched)(name, species)
    tile = faces.pack(f"CityBrush {name.title()} Tree", "props", np.zeros(3), parts)
    return replace(tile, smooth=tile.surface == Surface.BARK, digest=digest(tile))


def _reach(species: Species, share: Array) -> Array:
    """Returns the crown's radius at shares of its height."""
    return species.radius * np.interp(
        share, np.linspace(0, 1, len(species.outline)), species.outline
    )


def _girth(species: Species) -> float:
    """Returns the radius of the trunk at breast height."""
    return 0.04 * species.radius + 0.005 * species.height


def _stem(species: Species, top: float, taper: float) -> faces.Faces:
    """Returns a trunk that flares at its roots, and narrows to a share of its girth at its top."""
    z = np.array([-0.6, 0.15, 0.4, *np.linspace(0.9, top, 6)])
    sway = 0.05 * np.sin(np.pi * z / top)
    path = np.stack([sway * np.cos(z), sway * np.sin(0.7 * z), z], axis=1)
    radii = _girth(species) * np.interp(z, (-0.6, 0.15, 0.4, 0.9, top), (2, 1.4, 1.12, 1, taper))
    return branching.tubes(path[None], radii, 10, species.bark)


def _spiral(species: Species, share: Array, out: Array, turn: Array, margin: float) -> Array:
    """Returns points that wind up the crown, at shares of its height and so many metres out."""
    turn = turn + _GOLDEN_ANGLE * np.arange(len(share))
    z = np.interp(share, (0, 1), (species.trunk + margin, species.height - margin))
    return np.stack([out * np.cos(turn), out * np.sin(turn), z], axis=1)


def _branched(name: str, species: Species) -> list[faces.Faces]:
    """Returns a tree whose branches reach for clumps that lie in the shell of its crown."""
    count, draw = species.clumps, foliage.draws(name, species.clumps, 4)
    share = (np.arange(count) + draw[:, 0]) / count
    out = _reach(species, share) * (1 - 1.05 * species.clump / species.radius)
    out *= np.where(np.arange(count) % 5 == 3, 0.4, 0.78 + 0.27 * draw[:, 1])  # some lie within
    centres = _spiral(species, share, out, 0.8 * draw[:, 2], 1.1 * species.clump * species.flat)
    own = foliage.draws(f"{name} tips", count, _TIPS, 3)
    radii = species.clump * (0.75 + 0.5 * draw[:, 3, None, None]) * (1, 1, species.flat)
    tips = centres[:, None] + foliage.directions(own) * np.sqrt(own[..., 2:]) * radii
    girth = _girth(species)
    if species.habit == Habit.FORKED:
        fork = 0.85 * species.trunk
        stem, radius = _stem(species, fork + 0.05, 0.9), 0.92 * girth
        starts, tips = np.array([(0, 0, fork)]), tips.reshape(1, -1, 3)
        starts[:, 2] -= 0.1
    else:
        stem, radius = _stem(species, species.height - 1, 0.06), 0.2 * girth
        starts = np.maximum(centres[:, 2] - 1.2 * out - 0.5, 0.8 * species.trunk)[:, None] * (
            0,
            0,
            1,
        )
    tint = species.bark if species.habit == Habit.FORKED else _TWIG
    wood, ends, headings = branching.forks(
        name, starts, tips, radius, crook=species.crook, tint=tint
    )
    return [stem, *wood, *_sprays(name, species, ends, headings, 0.68 * species.clump)]


def _tiered(name: str, species: Species) -> list[faces.Faces]:
    """Returns a tree whose boughs sag from one stem and turn up at their ends."""
    count, draw = species.clumps, foliage.draws(name, species.clumps, 2)
    share = (np.arange(count) / (count - 1)) ** 1.1
    out = np.maximum(_reach(species, share) * (0.68 + 0.32 * draw[:, 0]) - 0.2, 0.03)
    ends = _spiral(species, share, out, draw[:, 1], 0.4)
    along = np.linspace(0, 1, 5)
    paths = ends[:, None] * np.stack([along, along, 1 + 0 * along], axis=1)
    paths[..., 2] += out[:, None] * ((0.8 * share[:, None] - 0.62) * along + 0.3 * along**3 + 0.25)
    # A long bough carries more sprays than a short one.
    bough = np.repeat(np.arange(count), np.ceil(2.1 * out).astype(np.int64))
    place = 1 - 0.42 * (np.arange(len(bough)) - np.searchsorted(bough, bough)) / out[bough]
    row, part = np.divmod(np.clip(4 * place, 0, 3.99), 1)
    inner, outer = (paths[bough, row.astype(np.int64) + n] for n in (0, 1))
    starts, headings = inner + part[:, None] * (outer - inner), unit(outer - inner)
    length = species.clump * np.interp(share[bough], (0.5, 1), (1.2, 0.5))[:, None, None]
    return [
        _stem(species, species.height, 0.05),
        branching.tubes(paths, np.linspace(0.035, 0.008, len(along)), 3, _TWIG),
        *_sprays(name, species, starts, headings, length),
    ]


def _sprays(
    name: str, species: Species, starts: Array, headings: Array, length: Array | float
) -> list[faces.Faces]:
    """Returns twigs of about a length that fan out from (n, 3) starts, and the leaves on them."""
    draw = foliage.draws(f"{name} twigs", len(starts), _TWIGS, 4)
    ways = unit(0.7 * headings[:, None] + foliage.directions(draw) * (1, 1, 0.6))
    steps = unit(ways - (0, 0, species.droop)) * length * (0.6 + 0.7 * draw[..., 2:3])
    feet = starts[:, None] - 0.25 * length * draw[..., 3:] * headings[:, None]
    own = foliage.draws(f"{name} leaves", len(starts), _TWIGS, species.on_a_twig, 5)
    along = (np.arange(species.on_a_twig)[:, None] + 1.3 - own[..., 4:]) / species.on_a_twig
    stalks = feet[:, :, None] + along * steps[:, :, None]
    # A leaf points away from its twig, and turns its face to the sky and out of the crown.
    axis = unit(0.6 * unit(steps)[:, :, None] + foliage.directions(own) - (0, 0, 0.2))
    outward = unit(starts * (1, 1, 0) + (0, 0, 0.8 * species.radius))[:, None, None]
    across = unit(np.cross(outward + 0.62 * foliage.directions(own[..., 2:]), axis))
    size = 0.75 + 0.5 * own[..., 1:2]
    axis, across = axis * species.leaf[0] * size, across * species.leaf[1] * size
    blades = np.stack([0 * axis, 0.85 * axis - across, 2 * axis, 0.85 * axis + across], axis=-2)
    # Sprays that follow each other grow on one branch, and so share a tone.
    branch = foliage.draws(f"{name} tones", len(starts), 2)[np.arange(len(starts)) // 8, None, None]
    tone = (0.8 + 0.4 * branch[..., :1]) * (1 + branch[..., 1:] ** 3 * (0.25, 0.08, 0))
    tints = tone * (0.88 + 0.24 * own[..., 3:4]) * species.leaves
    traits = np.empty(tints.shape)
    traits[:] = (species.is_deciduous, 0, species.blossoms)
    traits[..., 1] = 0.6 * branch[..., 1] + 0.4 * own[..., 0]
    leaves = faces.uniform(
        (stalks[..., None, :] + blades).reshape(-1, 4, 3),
        Surface.LEAVES,
        cb_tint=tints.reshape(-1, 3),
    )
    leaves.attributes[LEAF] = traits.reshape(-1, 3)
    if not species.is_deciduous:  # its needles hide its twigs all year
        return [leaves]
    return [leaves, branching.twigs(feet.reshape(-1, 3), steps.reshape(-1, 3), _TWIG_WIDTH, _TWIG)]


def _dense(name: str, species: Species) -> list[faces.Faces]:
    """Returns a tree that is all clumps of small leaves, round a short stem."""
    count, draw = species.clumps, foliage.draws(name, species.clumps, 6)
    share = (np.arange(count) + draw[:, 0]) / count
    reach = _reach(species, share)
    radius = species.clump * (0.7 + 0.6 * draw[:, 1]) * np.minimum(0.35 + reach / species.radius, 1)
    out = np.maximum(reach - 0.9 * radius, 0) * (0.45 + 0.55 * np.sqrt(draw[:, 2]))
    centres = _spiral(species, share, out, draw[:, 3], 0.6 * species.clump * species.flat)
    tints = (0.75 + 0.5 * draw[:, 4:5]) * (1 + draw[:, 5:] ** 3 * (0.3, 0.1, 0)) * species.leaves
    radii, size = radius[:, None] * (1, 1, species.flat), 0.1 * species.clump
    found = foliage.clumps(name, centres, radii, tints, leaves=_DENSE_LEAVES, size=size)
    return [*found, _stem(species, 0.6 * species.height, 0.3)]


def _palm(name: str, species: Species) -> list[faces.Faces]:
    """Returns a crown of arching fronds on a bare stem."""
    count, draw = species.clumps, foliage.draws(name, species.clumps, 2)
    turn, climb = _GOLDEN_ANGLE * np.arange(count), np.linspace(-0.95, 1.35, count)[:, None]
    run = np.linspace(0.08, 1, 22) * species.radius * (0.7 + 0.4 * draw[:, :1])
    out = np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=1)[:, None]
    rise = run * np.sin(climb) - 0.2 * run**2
    rib = out * (run * np.cos(0.8 * climb))[..., None] + (species.trunk + rise)[..., None] * (
        0,
        0,
        1,
    )
    width = 0.36 * np.sin(np.linspace(0.5, 2.9, 21))[:, None]
    found = []
    for side in (-1, 1):
        tip = rib[:, 1:] + width * (
            side * out[..., [1, 0, 2]] * (-1, 1, 0) + 0.3 * out - (0, 0, 0.4)
        )
        tint = np.where(climb < _DEAD_BELOW, _DEAD_FROND, species.leaves)
        tint = np.repeat((0.7 + 0.6 * draw[:, 1:]) * tint, 21, axis=0)
        found.append(
            faces.uniform(
                np.stack([rib[:, :-1], rib[:, 1:], tip], 2).reshape(-1, 3, 3),
                Surface.LEAVES,
                cb_tint=tint,
            )
        )
    stem = [
        (0, 0, z)
        for z in (-0.5, 0.6, species.trunk - 0.9, species.trunk - 0.3, species.trunk + 0.2)
    ]
    radii = (0.38, 0.26, 0.22, 0.4, 0.15)
    return [*found, branching.tubes(np.array([stem]), radii, 10, (0.16, 0.12, 0.085))]


def proxy(name: str) -> list[faces.Faces]:
    """Returns a stand-in of a few faces for the tree of a species, for the viewport."""
    species, share = SPECIES[name], np.array([0, 0.05, 0.35, 0.75, 1])
    path = [(0, 0, z) for z in species.trunk + share * (species.height - species.trunk)]
    radii = 0.9 * _reach(species, share) * (0, 1, 1, 1, 0)
    trunk = solids.tube([(0, 0, 0), (0, 0, species.trunk)], 0.2, _BARK, 3)
    return [solids.tube(path, radii, species.leaves, 6, Surface.LEAVES), trunk]
