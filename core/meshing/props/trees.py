"""The built-in trees: limbs that carry clumps of leaves. Lengths are in metres."""

from dataclasses import dataclass

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import foliage, solids

_BARK = (0.075, 0.058, 0.042)


@dataclass(frozen=True)
class Species:
    """The measures of one kind of tree at its full size."""

    height: float
    radius: float  # of the crown
    trunk: float  # its height up to the crown
    outline: tuple[float, ...]  # the crown's radius from bottom to top, as shares
    leaves: tuple[float, float, float]  # their linear colour
    clump: float  # the radius of a clump of leaves; 0 for a palm
    clumps: int  # how many there are, or how many fronds a palm has
    flat: float = 0.8  # a clump's height over its width
    boughs: int = 0  # among which its clumps are shared; 0 for a tree with one straight stem


# The order is that of the models.
SPECIES = {
    "ROUND": Species(
        11.0, 4.6, 2.5, (0.7, 1, 1, 0.85, 0.4), (0.075, 0.116, 0.036), 0.92, 104, 0.75, 13
    ),
    "BROAD": Species(
        14.0, 6.4, 3.0, (0.8, 1, 0.95, 0.75, 0.4), (0.056, 0.094, 0.032), 1.1, 128, 0.62, 16
    ),
    "SLENDER": Species(
        12.0, 3.0, 2.2, (0.6, 1, 0.9, 0.65, 0.3), (0.1, 0.14, 0.05), 0.7, 84, 1.2, 14
    ),
    "CONIFER": Species(
        16.0, 3.2, 1.6, (1, 0.85, 0.6, 0.33, 0.03), (0.03, 0.062, 0.03), 0.8, 140, 0.5
    ),
    "CYPRESS": Species(
        12.0, 1.25, 0.6, (0.7, 1, 0.9, 0.6, 0.05), (0.032, 0.058, 0.024), 0.55, 80, 2.0
    ),
    "PINE": Species(
        12.0, 5.0, 7.8, (0.75, 1, 0.9, 0.65, 0.3), (0.06, 0.095, 0.032), 1.1, 64, 0.5, 8
    ),
    "PALM": Species(9.5, 2.9, 8.0, (1, 1, 1, 0.7, 0.2), (0.09, 0.14, 0.04), 0.0, 26),
    "SHRUB": Species(2.2, 1.5, 0.1, (0.9, 1, 0.9, 0.7, 0.3), (0.07, 0.115, 0.035), 0.5, 24),
}
_LEAVES = 190  # in a clump


def _reach(species: Species, share: Array) -> Array:
    """Returns the crown's radius at shares of its height."""
    return species.radius * np.interp(
        share, np.linspace(0, 1, len(species.outline)), species.outline
    )


def _spire(name: str, species: Species) -> tuple[Array, Array]:
    """Returns the centres and the radii of the clumps of a tree that keeps one straight stem."""
    count, draw = species.clumps, foliage.draws(name, species.clumps, 4)
    share = ((np.arange(count) + draw[:, 0]) / count) ** (1.35 if species.outline[0] == 1 else 1)
    reach = _reach(species, share)
    radius = species.clump * (0.7 + 0.6 * draw[:, 1]) * np.minimum(0.35 + reach / species.radius, 1)
    out = np.maximum(reach - 0.9 * radius, 0) * (0.45 + 0.55 * np.sqrt(draw[:, 2]))
    turn = 2.4 * np.arange(count) + draw[:, 3]
    return np.stack([out * np.cos(turn), out * np.sin(turn), share], axis=1), radius


def _spreading(name: str, species: Species) -> tuple[Array, Array]:
    """Returns the same for a tree whose clumps gather at the ends of its boughs, bough by bough."""
    boughs, each = species.boughs, species.clumps // species.boughs
    draw, own = foliage.draws(name, boughs, 3), foliage.draws(f"{name} clumps", boughs, each, 4)
    share = 0.1 + 0.8 * (np.arange(boughs) + draw[:, 0]) / boughs
    out = _reach(species, share) * (0.42 + 0.45 * draw[:, 1]) * np.minimum(3.4 * (0.95 - share), 1)
    turn = 2.4 * np.arange(boughs) + draw[:, 2]
    ends = np.stack([out * np.cos(turn), out * np.sin(turn), share], axis=1)
    spread = (0.42 * species.radius, 0.42 * species.radius, 0.17)
    centres = ends[:, None] + foliage.directions(own) * (0.35 + 0.65 * own[..., 2:3]) * spread
    return centres.reshape(-1, 3), species.clump * (0.6 + 0.65 * own[..., 3].ravel())


def model(name: str) -> list[faces.Faces]:
    """Returns the faces of the tree of a species, standing at the origin."""
    species = SPECIES[name]
    if not species.clump:
        return _palm(species)
    centres, radius = (_spreading if species.boughs else _spire)(name, species)
    out = np.hypot(*centres[:, :2].T)
    if species.radius > 2:
        centres[:, :2] *= (species.radius - species.clump) / max(out.max(), 0.01)
    margin = 0.6 * species.clump * species.flat
    span = (centres[:, 2].min(), centres[:, 2].max())
    centres[:, 2] = np.interp(
        centres[:, 2], span, (species.trunk + margin, species.height - margin)
    )
    draw = foliage.draws(f"{name} tones", len(centres), 2)
    tints = (0.75 + 0.5 * draw[:, :1]) * (1 + draw[:, 1:] ** 3 * (0.3, 0.1, 0)) * species.leaves
    radii = radius[:, None] * (1, 1, species.flat)
    found = foliage.clumps(name, centres, radii, tints, leaves=_LEAVES, size=0.1 * species.clump)
    girth = 0.035 * species.radius + 0.006 * species.height
    stem = [(0, 0, -0.6), (0, 0, 0.4), (0.08, 0.05, species.trunk), (0, 0, 0.8 * species.height)]
    found.append(solids.tube(stem, girth * np.array([1.5, 1, 0.8, 0.15]), _BARK))
    for bough in centres.reshape(species.boughs, -1, 3) if species.boughs else ():
        end = bough.mean(axis=0)
        fork = np.array([0, 0, max(end[2] - 1.1 * np.hypot(*end[:2]) - 1, 0.8 * species.trunk)])
        elbow = (fork + end) / 2 + 0.12 * end * (1, 1, 0)
        found.append(solids.tube([fork, elbow, end], girth * np.array([0.5, 0.34, 0.16]), _BARK, 4))
        found += [
            solids.tube([elbow, tip], girth * np.array([0.2, 0.06]), _BARK, 3) for tip in bough[::3]
        ]
    return found


def _palm(species: Species) -> list[faces.Faces]:
    count, draw = species.clumps, foliage.draws("palm", species.clumps, 2)
    turn, climb = 2.4 * np.arange(count), np.linspace(-0.35, 1.25, count)[:, None]
    run = np.linspace(0.08, 1, 22) * species.radius * (0.9 + 0.2 * draw[:, :1])
    out = np.stack([np.cos(turn), np.sin(turn), 0 * turn], axis=1)[:, None]
    rise = run * np.sin(climb) - 0.13 * run**2
    rib = out * (run * np.cos(0.8 * climb))[..., None] + (species.trunk + rise)[..., None] * (
        0,
        0,
        1,
    )
    width = 0.62 * np.sin(np.linspace(0.5, 2.9, 21))[:, None]
    found = []
    for side in (-1, 1):
        tip = rib[:, 1:] + width * (
            side * out[..., [1, 0, 2]] * (-1, 1, 0) + 0.3 * out - (0, 0, 0.4)
        )
        tint = np.repeat(0.7 + 0.6 * draw[:, 1:], 21, axis=0) * species.leaves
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
    return [*found, solids.tube(stem, (0.34, 0.23, 0.18, 0.36, 0.15), (0.16, 0.12, 0.085), 8)]


def proxy(name: str) -> list[faces.Faces]:
    """Returns a stand-in of a few faces for the tree of a species, for the viewport."""
    species, share = SPECIES[name], np.array([0, 0.05, 0.35, 0.75, 1])
    path = [(0, 0, z) for z in species.trunk + share * (species.height - species.trunk)]
    radii = 0.9 * _reach(species, share) * (0, 1, 1, 1, 0)
    trunk = solids.tube([(0, 0, 0), (0, 0, species.trunk)], 0.2, _BARK, 3)
    return [solids.tube(path, radii, species.leaves, 6, Surface.LEAVES), trunk]
