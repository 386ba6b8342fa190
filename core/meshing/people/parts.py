"""The pieces that a figure at rest is made of: rings joined by quads. Lengths are in metres."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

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


TINT, SHARES, SURFACE = slice(0, 3), slice(3, 6), 6  # the columns of an array of Stuff
UPPER, LOWER = Stuff(upper=1), Stuff(lower=1)
SKIN = Stuff(skin=1, surface=Surface.SKIN)
HAIR = Stuff(0.04, 0.025, 0.015, surface=Surface.HAIR)
LINEN, FELT, STRAW = Stuff(0.62, 0.6, 0.55), Stuff(0.018, 0.017, 0.017), Stuff(0.48, 0.37, 0.19)
BLACK_LEATHER = Stuff(0.012, 0.011, 0.011, surface=Surface.SKIN)
BROWN_LEATHER = Stuff(0.075, 0.035, 0.016, surface=Surface.SKIN)


@dataclass(frozen=True)
class Part:
    """A mesh of quads that follows the bones."""

    points: Array  # (vertices, 3)
    weights: Array  # (vertices, BONES)
    quads: Array  # (faces, 4) rows of `points`
    stuff: Array  # (faces, 7) with the columns of Stuff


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


def loft(points: Array, weights: Array | int, stuff: Any, caps: tuple[int, ...] = (0, -1)) -> Part:
    """Returns the skin over rings of an even number of points, closed at the rings in `caps`.

    `weights` are those of each point, or one bone. `stuff` is one Stuff, or one for each face.
    """
    number = np.arange(points.size // 3).reshape(points.shape[:2])
    onward = np.roll(number, -1, axis=1)
    quads = [np.stack([number[:-1], onward[:-1], onward[1:], number[1:]], axis=-1)]
    stuffs = [np.broadcast_to(np.asarray(stuff, float), (*quads[0].shape[:2], len(UPPER)))]
    n = np.arange(number.shape[1] // 2 - 1)
    for end in caps:
        ring = number[end] if end else number[end, ::-1]
        quads.append(np.stack([ring[n], ring[n + 1], ring[-2 - n], ring[-1 - n]], axis=-1))
        stuffs.append(stuffs[0][end, n + 1])
    return Part(
        points.reshape(-1, 3),
        _weights(weights, number.size),
        np.concatenate([each.reshape(-1, 4) for each in quads]),
        np.concatenate([each.reshape(-1, len(UPPER)) for each in stuffs]),
    )


def ribbon(path: Any, across: Any, weights: Array | int, stuff: Stuff) -> Part:
    """Returns a strip along a path, which reaches to each side by one vector or by one a point."""
    middle = np.asarray(path, float)
    points = np.stack([middle - across, middle + across], axis=1).reshape(-1, 3)
    quads = 2 * np.arange(len(middle) - 1)[:, None] + (0, 1, 3, 2)
    return Part(points, _weights(weights, len(points)), quads, np.tile(stuff, (len(quads), 1)))


def _weights(given: Array | int, count: int) -> Array:
    return np.tile(np.eye(BONES)[given], (count, 1)) if isinstance(given, int) else given


def paired(left: Part) -> list[Part]:
    """Returns a part on the left of the body, and its mirror image on the bones of the right."""
    twin = np.arange(BONES)
    twin[Bone.THIGH : Bone.SKIRT] ^= 1
    mirrored = replace(left, points=left.points * (1, -1, 1), quads=left.quads[:, ::-1])
    return [left, replace(mirrored, weights=left.weights[:, twin])]


def joined(parts: list[Part]) -> Part:
    """Returns several parts as one."""
    firsts = np.cumsum([0, *(len(part.points) for part in parts[:-1])])
    return Part(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.weights for part in parts]),
        np.concatenate([part.quads + first for part, first in zip(parts, firsts, strict=True)]),
        np.concatenate([part.stuff for part in parts]),
    )
