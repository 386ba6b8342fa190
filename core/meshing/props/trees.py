"""The built-in trees: limbs that carry clumps of leaves. Lengths are in metres."""

from dataclasses import dataclass

import numpy as np

from ...geometry import keyed_random
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import solids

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


# The order is that of the models.
SPECIES = {
    "ROUND": Species(11.0, 4.2, 2.9, (0.5, 0.95, 1, 0.85, 0.35), (0.082, 0.122, 0.04), 1.05, 62),
    "BROAD": Species(
        14.0, 5.6, 3.4, (0.6, 1, 0.95, 0.75, 0.3), (0.06, 0.098, 0.036), 1.3, 66, 0.65
    ),
    "SLENDER": Species(
        12.0, 2.7, 2.8, (0.5, 1, 0.9, 0.65, 0.2), (0.115, 0.15, 0.055), 0.8, 52, 1.2
    ),
    "CONIFER": Species(
        16.0, 3.2, 1.6, (1, 0.85, 0.6, 0.33, 0.03), (0.03, 0.062, 0.03), 0.85, 85, 0.6
    ),
    "CYPRESS": Species(
        12.0, 1.25, 0.6, (0.7, 1, 0.9, 0.6, 0.05), (0.032, 0.058, 0.024), 0.55, 55, 2.0
    ),
    "PINE": Species(12.0, 5.0, 7.8, (0.75, 1, 0.9, 0.65, 0.3), (0.06, 0.095, 0.032), 1.2, 48, 0.5),
    "PALM": Species(9.5, 2.9, 8.0, (1, 1, 1, 0.7, 0.2), (0.09, 0.14, 0.04), 0.0, 26),
    "SHRUB": Species(2.2, 1.5, 0.1, (0.9, 1, 0.9, 0.7, 0.3), (0.07, 0.115, 0.035), 0.5, 14),
}
_LEAVES = 190  # in a clump


def _draws(purpose: str, *shape: int) -> Array:
    """Returns an array of random values from [0, 1), which is the same on every run."""
    return keyed_random.uniform_at(
        keyed_random.key(0, purpose), np.indices(shape).reshape(len(shape), -1).T * 1.0
    ).reshape(shape)


def _directions(draws: Array) -> Array:
    """Returns unit vectors spread evenly over the sphere, each from the first two of its draws."""
    z, turn = 2 * draws[..., 0] - 1, 2 * np.pi * draws[..., 1]
    return np.stack(
        [np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z], axis=-1
    )


def _reach(species: Species, share: Array) -> Array:
    """Returns the crown's radius at shares of its height."""
    return species.radius * np.interp(
        share, np.linspace(0, 1, len(species.outline)), species.outline
    )


def model(name: str) -> list[faces.Faces]:
    """Returns the faces of the tree of a species, standing at the origin."""
    species = SPECIES[name]
    if not species.clump:
        return _palm(species)
    count, draw = species.clumps, _draws(name, species.clumps, 5)
    share = (np.arange(count) + draw[:, 0]) / count
    share = share ** (1.35 if species.outline[0] == 1 else 1)
    radius = (
        species.clump
        * (0.7 + 0.6 * draw[:, 1])
        * np.minimum(0.35 + _reach(species, share) / species.radius, 1)
    )
    out = np.maximum(_reach(species, share) - 0.9 * radius, 0) * (0.45 + 0.55 * np.sqrt(draw[:, 2]))
    turn = 2.4 * np.arange(count) + draw[:, 3]
    lobes = np.sin(2 * turn + 5 * share) + np.sin(3 * turn - 9 * share + 1)
    out = out * (1 - (0.11 if species.outline[-1] > 0.1 else 0.04) * (lobes + 2))
    out *= (species.radius - species.clump) / max(out.max(), 0.01) if species.radius > 2 else 1
    crown = species.height - species.trunk - 1.2 * species.clump * species.flat
    z = species.trunk + 0.6 * species.clump * species.flat + share * crown
    centres = np.stack([out * np.cos(turn), out * np.sin(turn), z], axis=1)

    each = _draws(f"{name} leaves", count, _LEAVES, 7)
    outward, squash = _directions(each), np.array([1, 1, species.flat])
    middle = (
        centres[:, None]
        + outward * squash * (radius[:, None] * (0.55 + 0.75 * each[..., 2] ** 2))[..., None]
    )
    normal = outward + 0.8 * _directions(each[..., 3:]) + (0, 0, 0.6)
    one = np.cross(normal, _directions(each[..., 5:]))
    other = np.cross(normal, one)
    size = 0.125 * species.clump
    one, other = (
        size * axis / np.linalg.norm(axis, axis=-1, keepdims=True) for axis in (one, other)
    )
    leaves = np.stack([middle + one, middle + 0.55 * other, middle - one, middle - 0.55 * other], 2)
    tone = (
        (0.75 + 0.5 * draw[:, 4, None]) * (0.8 + 0.4 * each[..., 6]) * (1 + 0.2 * outward[..., 2])
    )
    found = [
        faces.uniform(
            leaves.reshape(-1, 4, 3), Surface.LEAVES, cb_tint=tone.reshape(-1, 1) * species.leaves
        )
    ]

    # Each clump has a dark heart, which stands for the leaves that are not modelled.
    tips = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]) * squash
    corners = [(a, (a + 1) % 4, 4) for a in range(4)] + [((a + 1) % 4, a, 5) for a in range(4)]
    hearts = centres[:, None, None] + 0.64 * radius[:, None, None, None] * tips[corners]
    found.append(
        faces.uniform(
            hearts.reshape(-1, 3, 3), Surface.LEAVES, cb_tint=0.6 * np.array(species.leaves)
        )
    )
    girth = 0.035 * species.radius + 0.006 * species.height
    stem = [(0, 0, -0.6), (0, 0, 0.4), (0.08, 0.05, species.trunk), (0, 0, 0.8 * species.height)]
    found.append(solids.tube(stem, girth * np.array([1.5, 1, 0.8, 0.15]), _BARK))
    for centre in centres[out > 0.5 * species.radius][::3]:
        fork = np.array([0, 0, max(centre[2] - 0.9 * np.hypot(*centre[:2]), 0.8 * species.trunk)])
        limb = [fork, (fork + centre) / 2 - (0, 0, 0.25), centre]
        found.append(solids.tube(limb, girth * np.array([0.45, 0.3, 0.1]), _BARK, 4))
    return found


def _palm(species: Species) -> list[faces.Faces]:
    count, draw = species.clumps, _draws("palm", species.clumps, 2)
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
