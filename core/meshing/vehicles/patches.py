"""Patches of quads, of which vehicles are made. Lengths are in metres.

A patch is shaded smooth within itself, and meets any other in a crease.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...model.tiles import PLATE_LEVEL, Surface, Tile
from ...records import Array
from .. import faces

_WELD = 1e-3  # m; corners of a patch that round to the same multiple of this become one vertex
_SPAN = 1 << 18  # such steps fit into a vertex's key along each axis, which is 262 m


class Finish(NamedTuple):
    """What a face is made of, and its linear colour."""

    surface: Surface
    tint: tuple[float, float, float]

    @property
    def row(self) -> Array:
        """The four numbers in which a patch holds it."""
        return np.array([self.surface, *self.tint])


@dataclass(frozen=True)
class Patch:
    """Some quads. One that has a corner twice is a triangle."""

    quads: Array  # (n, 4, 3)
    finishes: Array  # (n, 4): the `row` of each one's Finish
    smooth: bool = True

    def only(self, chosen: Array) -> "Patch":
        """Returns the quads of a mask."""
        return Patch(self.quads[chosen], self.finishes[chosen], self.smooth)

    def split(self, panels: Array) -> list["Patch"]:
        """Returns a patch for each number that the quads have, so that those meet in creases."""
        return [self.only(panels == each) for each in np.unique(panels)]

    def moved(self, by: Any, scale: Any = 1.0) -> "Patch":
        """Returns this patch scaled about the origin, or mirrored by a scale, and then moved."""
        mirrors = np.prod(np.broadcast_to(scale, 3)) < 0
        return replace(self, quads=(self.quads[:, ::-1] if mirrors else self.quads) * scale + by)

    def repeated(self, places: Any) -> "Patch":
        """Returns a copy of this patch at each of (n, 3) places."""
        quads = (self.quads + np.reshape(places, (-1, 1, 1, 3))).reshape(-1, 4, 3)
        return Patch(quads, np.tile(self.finishes, (len(places), 1)), self.smooth)

    def paired(self) -> "Patch":
        """Returns this patch with its mirror image on the other side of the vehicle."""
        quads = np.concatenate([self.quads, self.quads[:, ::-1] * (1, -1, 1)])
        return Patch(quads, np.concatenate([self.finishes] * 2), self.smooth)


def loose(quads: Any, finish: Finish | Array, smooth: bool = False) -> Patch:
    """Returns a patch of (n, 4, 3) quads, with one finish or with the `row` of one for each."""
    quads = np.reshape(quads, (-1, 4, 3))
    rows = np.empty((len(quads), 4))
    rows[:] = finish.row if isinstance(finish, Finish) else finish.reshape(-1, 4)
    return Patch(quads, rows, smooth)


def grid(points: Array, finish: Finish | Array, smooth: bool = True) -> Patch:
    """Returns the quads between (..., n, m, 3) points, facing along their first axis × second.

    `finish` is one for all, or rows of finishes that broadcast to (..., n - 1, m - 1, 4).
    """
    quads = np.empty((*points.shape[:-3], points.shape[-3] - 1, points.shape[-2] - 1, 4, 3))
    quads[..., 0, :], quads[..., 1, :] = points[..., :-1, :-1, :], points[..., 1:, :-1, :]
    quads[..., 2, :], quads[..., 3, :] = points[..., 1:, 1:, :], points[..., :-1, 1:, :]
    if not isinstance(finish, Finish):
        finish = np.broadcast_to(finish, quads.shape[:-1])
    return loose(quads, finish, smooth)


def xyz(x: Any, y: Any, z: Any) -> Array:
    """Returns points from three coordinates that broadcast together."""
    points = np.empty((*np.broadcast(x, y, z).shape, 3))
    points[..., 0], points[..., 1], points[..., 2] = x, y, z
    return points


def rows(finishes: Sequence[Finish]) -> Array:
    """Returns the (n, 4) rows of some finishes."""
    return np.array([(each.surface, *each.tint) for each in finishes])


_CUBE = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)])[
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
]


def box(low: Any, high: Any, finish: Finish) -> Patch:
    """Returns a box between two opposite corners, or several between (n, 3) of each."""
    low, high = (each(low, high).reshape(-1, 1, 1, 3) for each in (np.minimum, np.maximum))
    return loose(low + _CUBE * (high - low), finish)


def lathe(
    profile: Any, finish: Finish | Array, sides: int, axis: int = 2, smooth: bool = True
) -> Patch:
    """Returns what a lathe makes of (n, 2) radii and places along an axis through the origin.

    It faces outwards where the places rise. `finish` may have a row for each step of the profile.
    """
    radius, along = np.asarray(profile, float).T
    turns = np.arange(sides + 1)[:, None] % sides * (2 * np.pi / sides)
    points = xyz(radius * np.cos(turns), radius * np.sin(turns), along)
    return grid(points[..., (np.arange(3) + 2 - axis) % 3], finish, smooth)


def cushion(
    middle: Any, size: Any, finish: Finish, *, boxy: float = 0.5, lean: float = 0.0, sides: int = 8
) -> Patch:
    """Returns a superellipsoid, which is an ellipsoid if `boxy` is 0 and nears a box towards 1.

    It leans back by `lean` metres for each metre of height.
    """
    turns = (np.arange(sides + 1)[:, None] % sides + 0.5) * (2 * np.pi / sides)
    tilts = np.linspace(-np.pi / 2, np.pi / 2, sides // 2 + 2)
    ball = xyz(np.cos(turns) * np.cos(tilts), np.sin(turns) * np.cos(tilts), np.sin(tilts)).round(9)
    points = np.sign(ball) * np.abs(ball) ** (1 - boxy)
    points *= np.divide(size, 2) / points.max(axis=(0, 1))
    points[..., 0] -= lean * points[..., 2]
    return grid(points + middle, finish)


def tube(
    path: Any, radii: Any, finish: Finish | Array, sides: int = 5, squash: float = 1.0
) -> Patch:
    """Returns an open tube along (n, 3) points, or several along (m, n, 3).

    It has one radius or one for each point. `squash` scales a tube's width along Y.
    """
    path = np.asarray(path, float)
    ends = np.concatenate([path[..., :1, :], path, path[..., -1:, :]], axis=-2)
    along = ends[..., 2:, :] - ends[..., :-2, :]
    along /= np.sqrt((along * along).sum(axis=-1, keepdims=True))
    first = np.where(
        np.abs(along[..., 1:2]).max(axis=-2, keepdims=True) < 0.9, (0, 1, 0), (1, 0, 0)
    )
    across = first - along * (first * along).sum(axis=-1, keepdims=True)
    across /= np.sqrt((across * across).sum(axis=-1, keepdims=True)) + 1e-9
    third = along[..., [1, 2, 0]] * across[..., [2, 0, 1]]
    third -= along[..., [2, 0, 1]] * across[..., [1, 2, 0]]
    turns = np.arange(sides + 1)[:, None, None] % sides * (2 * np.pi / sides)
    ring = squash * across[..., None, :, :] * np.cos(turns) + third[..., None, :, :] * np.sin(turns)
    return grid(path[..., None, :, :] + ring * np.reshape(radii, (-1, 1)), finish)


def pack(name: str, parts: Sequence[Patch], **numbers: float) -> Tile:
    """Returns some patches as a sealed tile, on all of whose faces each named number is stored."""
    counts = [len(part.quads) for part in parts]
    quads = np.concatenate([part.quads for part in parts])
    steps = np.rint(quads * (1 / _WELD)).astype(np.int64)
    keys = np.repeat(np.arange(len(parts), dtype=np.int64), counts)[:, None]
    for axis in range(3):
        keys = keys * _SPAN + (steps[..., axis] + _SPAN // 2)
    kept = keys != keys[:, [1, 2, 3, 0]]
    (ax, ay, az), (bx, by, bz) = (steps[:, 2] - steps[:, 0]).T, (steps[:, 3] - steps[:, 1]).T
    whole = (ax * by != ay * bx) | (ay * bz != az * by) | (az * bx != ax * bz)  # it has an area
    kept &= whole[:, None]
    distinct, corners = np.unique(keys[kept], return_inverse=True)
    places = distinct[:, None] // np.array([_SPAN**2, _SPAN, 1], np.int64) % _SPAN - _SPAN // 2
    finishes = np.concatenate([part.finishes for part in parts])[whole]
    attributes = {key: np.full(len(finishes), value, np.float32) for key, value in numbers.items()}
    if (finishes[:, 0] == Surface.NUMBER_PLATE).any():
        attributes[PLATE_LEVEL] = quads[whole, :, 2].mean(axis=1, dtype=np.float32)
    tile = Tile(
        name=name,
        role="props",
        origin=np.zeros(3),
        positions=(places * _WELD).astype(np.float32),
        corners=corners.astype(np.int32),
        sizes=kept.sum(axis=1, dtype=np.int32)[whole],
        surface=finishes[:, 0].astype(np.int8),
        attributes={"cb_tint": finishes[:, 1:].astype(np.float32), **attributes},
        smooth=np.repeat([part.smooth for part in parts], counts)[whole],
    )
    return faces.seal(tile)
