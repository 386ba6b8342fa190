"""The pieces that a figure at rest is made of: rings joined by quads. Lengths are in metres."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...model.textiles import Textile
from ...model.tiles import Surface
from ...records import Array
from .skeleton import BONES, Bone


class Stuff(NamedTuple):
    """What a face is made of: a colour of its own, plus shares of the person's three colours."""

    red: float = 0.0
    green: float = 0.0
    blue: float = 0.0
    upper: float = 0.0
    lower: float = 0.0
    skin: float = 0.0
    surface: Surface = Surface.CLOTH
    textile: Textile = Textile.PLAIN

    def times(self, factor: float) -> "Stuff":
        """Returns the same stuff, with its colour multiplied by a factor."""
        red, green, blue, upper, lower, skin = (factor * each for each in self[:SURFACE])
        return Stuff(red, green, blue, upper, lower, skin, self.surface, self.textile)


TINT, SHARES, SURFACE, KIND = slice(0, 3), slice(3, 6), 6, 7  # the columns of an array of Stuff
SHADE, BUNCHING, DRAG = range(3)  # the columns of a part's marks
UPPER, LOWER = Stuff(upper=1), Stuff(lower=1)
SKIN = Stuff(skin=1, surface=Surface.SKIN)
HAIR = Stuff(0.04, 0.025, 0.015, surface=Surface.HAIR)
GREY_HAIR = Stuff(0.2, 0.19, 0.18, surface=Surface.HAIR)
LINEN, FELT, STRAW = Stuff(0.5, 0.48, 0.44), Stuff(0.018, 0.017, 0.017), Stuff(0.36, 0.27, 0.14)
BLACK_LEATHER = Stuff(0.012, 0.011, 0.011, surface=Surface.SKIN)
BROWN_LEATHER = Stuff(0.05, 0.025, 0.013, surface=Surface.SKIN)
# Each person draws the colours of these. The tints are for materials that are not ours.
SHIRT = Stuff(0.25, 0.25, 0.25, textile=Textile.SHIRT)
SCARF = Stuff(0.1, 0.06, 0.05, textile=Textile.SCARF)
LUGGAGE = Stuff(0.03, 0.028, 0.026, textile=Textile.LUGGAGE)
SHOPPING = Stuff(0.18, 0.12, 0.07, textile=Textile.SHOPPING)
TRAINERS = Stuff(0.15, 0.15, 0.15, textile=Textile.TRAINERS)
_MIRROR_SHIFT = 1.7  # m along u, so that the creases of a right limb are not those of the left


@dataclass(frozen=True)
class Part:
    """A mesh of quads that follows the bones."""

    points: Array  # (vertices, 3)
    weights: Array  # (vertices, BONES)
    marks: Array  # (vertices, 3) as `textiles.FOLDS` describes them, at the full drag of a stride
    quads: Array  # (faces, 4) rows of `points`
    stuff: Array  # (faces, 8) with the columns of Stuff
    uv: Array  # (faces, 4, 2): metres round the part, and up the figure


def rings(sections: Any, around: Any, squareness: float = 1.0) -> Array:
    """Returns (rings, sides, 3) points on level ovals, from the bottom up.

    Each section is its z, the x of its middle, half its depth and half its width. `around` is a
    number of sides, or their rising degrees from the front. A `squareness` over 1 fills corners.
    """
    z, x, depth, width = np.asarray(sections, float).T[:, :, None]
    turn = np.radians(np.arange(around) * 360 / around if isinstance(around, int) else around)
    cos, sin = np.cos(turn), np.sin(turn)
    reach = (np.abs(cos) ** (2 * squareness) + np.abs(sin) ** (2 * squareness)) ** (
        -0.5 / squareness
    )
    return np.stack(np.broadcast_arrays(x + depth * reach * cos, width * reach * sin, z), axis=-1)


def loft(
    points: Array,
    weights: Array | int,
    stuff: Any,
    caps: tuple[int, ...] = (0, -1),
    marks: Array | None = None,
    *,
    is_open: bool = False,
) -> Part:
    """Returns the skin over rings, closed at those in `caps`, which need an even count of points.

    `weights` are those of each point, or one bone. `stuff` is one Stuff, or one for each face.
    A skin that `is_open` has no faces between the last point of each ring and the first.
    """
    number = np.arange(points.size // 3).reshape(points.shape[:2])
    wrapped = number if is_open else np.column_stack([number, number[:, 0]])
    flat = points.reshape(-1, 3)
    steps = np.linalg.norm(np.diff(flat[wrapped], axis=1), axis=2).mean(axis=0)
    grid = np.stack(np.broadcast_arrays(np.append(0, steps.cumsum()), flat[wrapped, 2]), axis=-1)
    quads, uvs = (
        [np.stack([each[:-1, :-1], each[:-1, 1:], each[1:, 1:], each[1:, :-1]], axis=2)]
        for each in (wrapped, grid)
    )
    stuffs = [np.broadcast_to(np.asarray(stuff, float), (*quads[0].shape[:2], len(UPPER)))]
    n = np.arange(number.shape[1] // 2 - 1)
    for end in caps:
        ring = number[end] if end else number[end, ::-1]
        quads.append(np.stack([ring[n], ring[n + 1], ring[-2 - n], ring[-1 - n]], axis=-1))
        uvs.append(flat[quads[-1]][..., 1::-1] + (0, flat[ring[0], 2]))
        stuffs.append(stuffs[0][end, n + 1])
    return Part(
        flat,
        _weights(weights, number.size),
        np.zeros_like(flat) if marks is None else marks.reshape(-1, 3),
        np.concatenate([each.reshape(-1, 4) for each in quads]),
        np.concatenate([each.reshape(-1, len(UPPER)) for each in stuffs]),
        np.concatenate([each.reshape(-1, 4, 2) for each in uvs]),
    )


def ribbon(path: Any, across: Any, weights: Array | int, stuff: Stuff) -> Part:
    """Returns a strip along a path, which reaches to each side by one vector or by one a point."""
    middle = np.asarray(path, float)
    points = np.stack([middle - across, middle + across], axis=1)
    return loft(points, weights, stuff, caps=(), is_open=True)


def _weights(given: Array | int, count: int) -> Array:
    return np.tile(np.eye(BONES)[given], (count, 1)) if isinstance(given, int) else given


def mirrored(left: Part) -> Part:
    """Returns the mirror image of a part on the left of the body, on the bones of the right."""
    twin, flipped = np.arange(BONES), [1, 0, 3, 2]
    twin[Bone.THIGH : Bone.SKIRT] ^= 1
    return replace(
        left,
        points=left.points * (1, -1, 1),
        weights=left.weights[:, twin],
        quads=left.quads[:, flipped],
        uv=left.uv[:, flipped] + (_MIRROR_SHIFT, 0),
    )


def paired(left: Part) -> list[Part]:
    """Returns a part on the left of the body, and its mirror image."""
    return [left, mirrored(left)]


def joined(parts: list[Part]) -> Part:
    """Returns several parts as one."""
    firsts = np.cumsum([0, *(len(part.points) for part in parts[:-1])])
    return Part(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.weights for part in parts]),
        np.concatenate([part.marks for part in parts]),
        np.concatenate([part.quads + first for part, first in zip(parts, firsts, strict=True)]),
        np.concatenate([part.stuff for part in parts]),
        np.concatenate([part.uv for part in parts]),
    )
