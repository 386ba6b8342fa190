"""The leaves that trees, shrubs and hedges are made of. Lengths are in metres."""

from typing import Any

import numpy as np

from ...geometry import keyed_random
from ...model.tiles import Surface
from ...records import Array
from .. import faces

# The corners of an octahedron, and the three of them in each of its faces.
_TIPS = np.array([(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)])
_FACETS = [(a, (a + 1) % 4, 4) for a in range(4)] + [((a + 1) % 4, a, 5) for a in range(4)]


def draws(purpose: str, *shape: int) -> Array:
    """Returns an array of random values from [0, 1), which is the same on every run."""
    return keyed_random.uniform_at(
        keyed_random.key(0, purpose), np.indices(shape).reshape(len(shape), -1).T * 1.0
    ).reshape(shape)


def directions(draw: Array) -> Array:
    """Returns unit vectors spread evenly over the sphere, each from the first two of its draws."""
    z, turn = 2 * draw[..., 0] - 1, 2 * np.pi * draw[..., 1]
    return np.stack(
        [np.sqrt(1 - z * z) * np.cos(turn), np.sqrt(1 - z * z) * np.sin(turn), z], axis=-1
    )


def blades(purpose: str, middles: Array, outward: Array, size: Any) -> Array:
    """Returns the (n, 4, 3) corners of leaves that face roughly `outward`, and the sky.

    `size` is half the length of each leaf, or of all.
    """
    middles, outward = middles.reshape(-1, 3), outward.reshape(-1, 3)
    draw = draws(f"{purpose} blades", len(middles), 4)
    normal = outward + 0.8 * directions(draw) + (0, 0, 0.6)
    one = np.cross(normal, directions(draw[:, 2:]))
    one, other = (
        np.reshape(size, (-1, 1)) * axis / np.linalg.norm(axis, axis=-1, keepdims=True)
        for axis in (one, np.cross(normal, one))
    )
    return np.stack([middles + one, middles + 0.6 * other, middles - one, middles - 0.6 * other], 1)


def clumps(
    purpose: str, centres: Array, radii: Array, tints: Array, *, leaves: int, size: float
) -> list[faces.Faces]:
    """Returns clumps of so many `leaves` each, with (n, 3) centres, radii and colours.

    Each clump has a dark heart, which stands for the leaves that are not modelled.
    """
    each = draws(f"{purpose} leaves", len(centres), leaves, 4)
    outward = directions(each)
    middles = centres[:, None] + outward * radii[:, None] * (0.55 + 0.75 * each[..., 2:3] ** 2)
    tone = (0.8 + 0.4 * each[..., 3:]) * (1 + 0.2 * outward[..., 2:])
    hearts = centres[:, None, None] + 0.56 * radii[:, None, None] * _TIPS[_FACETS]
    return [
        faces.uniform(
            blades(purpose, middles, outward, size),
            Surface.LEAVES,
            cb_tint=(tone * tints[:, None]).reshape(-1, 3),
        ),
        faces.uniform(
            hearts.reshape(-1, 3, 3),
            Surface.LEAVES,
            cb_tint=0.6 * np.repeat(tints, len(_FACETS), axis=0),
        ),
    ]
