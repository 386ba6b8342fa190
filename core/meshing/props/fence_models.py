"""The built-in lengths of hedge and of fence. Lengths are in metres.

Each runs `LENGTH` along +X and is `HEIGHT` high. A hedge is 1 thick. An instance adds its own
colour to the model's, through `cb_wall`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...model.looks.entries import colours
from ...model.tiles import Surface
from ...records import Array
from .. import faces
from . import foliage, solids

LENGTH, HEIGHT = 6.0, 1.5
GREEN, TIMBER = colours("3c5229 9a8870")
_SUNK = -0.5  # to which posts and stems reach into the ground
_BAYS = 3  # between the posts of one length
_LEAN, _SINKING = 0.1, 0.11  # of an old post: metres aside for each of its height, and metres down
_BROKEN = 0.965  # the share of upright boards that are whole
_LEAVES = 11_000
# A hedge's section from right to left, as y and a share of the height.
_SECTION = np.array([(0.42, -0.3), (0.5, 0.3), (0.44, 0.86), (0.2, 0.98)])
_SECTION = np.concatenate([_SECTION, _SECTION[::-1] * (-1, 1)])


def _coloured(part: faces.Faces, base: Array) -> faces.Faces:
    """Returns faces whose tint is a brightness as faces of a colour that an instance can change."""
    tone = np.broadcast_to(part.attributes["cb_tint"], (len(part.sizes), 3))
    return replace(part, attributes={"cb_tint": tone * base, "cb_shares": tone * (1, 0, 0)})


def _hedge(name: str, rough: float) -> list[faces.Faces]:
    """Returns a hedge, whose surface strays by `rough` metres from a clipped one."""
    phases = 6.3 * foliage.draws(name, 4)

    def surface(x: Array, around: Array) -> Array:
        y, z = (np.interp(around, np.arange(len(_SECTION)), column) for column in _SECTION.T)
        lumps = np.sin(2.1 * x + phases[0]) * np.sin(0.9 * x + 0.8 * around + phases[1])
        lumps += 0.6 * np.sin(5.3 * x + phases[2]) * np.sin(2.2 * around + 1.7 * x + phases[3])
        blunt = np.sqrt(np.clip((np.minimum(x, LENGTH - x) + 0.3) / 0.35, 0, 1))
        swell = (1 + 1.6 * rough * lumps) * blunt
        return np.stack([x, y * swell, z * (HEIGHT + rough * lumps) * (0.85 + 0.15 * blunt)], -1)

    x = np.concatenate([[-0.3], np.linspace(-0.15, LENGTH + 0.15, 16), [LENGTH + 0.3]])
    rings = surface(*np.meshgrid(x, np.arange(len(_SECTION)) * 1.0, indexing="ij"))
    rings = rings * (0.96, 0.84, 0.93) + (0.02 * LENGTH, 0, 0)
    draw = foliage.draws(f"{name} leaves", _LEAVES, 4)
    along = (draw[:, 0] * (LENGTH + 1.1) - 0.55).clip(-0.3, LENGTH + 0.3)
    middles = surface(along, np.interp(draw[:, 1], (0, 0.36, 0.64, 1), (0.5, 2, 5, 6.5)))
    middles[:, 1] += (along != along.clip(-0.29, LENGTH + 0.29)) * 0.6 * (draw[:, 3] - 0.5)
    outward = (middles - (0, 0, 0.6 * HEIGHT)) * (0, 1, 1)
    outward /= np.linalg.norm(outward, axis=1, keepdims=True)
    middles += outward * (draw[:, 2:3] ** 4 * (0.07 + 1.2 * rough) - 0.04)
    tone = (0.7 + 0.7 * draw[:, 3]) * (0.65 + 0.45 * middles[:, 2] / HEIGHT)
    tone *= 1 + 0.18 * np.sin(1.7 * along + phases[2]) + 0.5 * draw[:, 2] ** 4
    parts = (
        faces.uniform(faces.lofted(rings, closed=False), Surface.HEDGE, cb_tint=0.5),
        faces.uniform(
            foliage.blades(name, middles, outward, 0.048), Surface.HEDGE, cb_tint=tone[:, None]
        ),
    )
    return [_coloured(part, GREEN) for part in parts]


def _boards(name: str, low: Array, high: Array) -> faces.Faces:
    """Returns upright boards between (n, 3) corners, each of which has weathered in its own way."""
    ends = np.stack([low[:, :2], high[:, :2]], axis=1)
    tone = 0.6 + 0.55 * foliage.draws(f"{name} tones", len(low), 1)
    return faces.uniform(faces.upright(ends, low[:, 2:], high[:, 2:]), Surface.TRIM, cb_tint=tone)


def _frame(rails: tuple[float, ...], post: float) -> list[faces.Faces]:
    """Returns the posts of a fence, and rails at some heights."""
    posts = [
        solids.box((x - 0.05, -0.08, _SUNK), (x + 0.05, 0.04, post), Surface.TRIM, 0.7)
        for x in np.linspace(0.06, LENGTH - 0.06, _BAYS + 1)
    ]
    bay = LENGTH / _BAYS
    return posts + [
        solids.box((n * bay, -0.06, z - 0.05), (n * bay + bay, -0.015, z + 0.05), Surface.TRIM, 0.8)
        for z in rails
        for n in range(_BAYS)
    ]


def _settled(name: str, part: faces.Faces) -> faces.Faces:
    """Returns part of a fence whose inner posts have leant and sunk, each in its own way."""
    posts, (x, _, z) = np.linspace(0, LENGTH, _BAYS + 1), np.moveaxis(part.corners, -1, 0)
    lean, sunk = (
        np.interp(x, posts, np.pad(each, 1))
        for each in foliage.draws(f"{name} posts", 2, _BAYS - 1)
    )
    moved = np.stack([0 * x, _LEAN * (lean - 0.3) * z, -_SINKING * sunk], axis=-1)
    return replace(part, corners=part.corners + moved)


def _upright_fence(name: str, pitch: float, board: float) -> list[faces.Faces]:
    """Returns a fence with a board that is `board` metres wide in every `pitch`."""
    x = np.arange(0, LENGTH - board / 2, pitch)
    draw = foliage.draws(name, len(x), 3)
    low = np.stack([x, 0.012 * draw[:, 0], 0 * x - 0.2], axis=1)
    high = np.stack([x + board, 0.012 * draw[:, 1], HEIGHT - 0.05 * draw[:, 2] ** 2], axis=1)
    high[:, 2] -= 0.5 * (draw[:, 0] > _BROKEN)
    parts = [_boards(name, low, high), *_frame((0.3, HEIGHT - 0.3), HEIGHT + 0.1)]
    return [_coloured(_settled(name, part), TIMBER) for part in parts]


def _panel_fence() -> list[faces.Faces]:
    bay, row = np.divmod(np.arange(_BAYS * 10), 10)
    x, z = bay * LENGTH / _BAYS, row * 0.16 - 0.15
    low = np.stack([x, 0.01 * (row % 2), z], axis=1)
    boards = _boards("panels", low, low + (LENGTH / _BAYS, 0, 0.145))
    parts = boards, *_frame((HEIGHT - 0.05,), HEIGHT + 0.12)
    return [_coloured(_settled("panels", part), TIMBER) for part in parts]


def _rail_fence() -> list[faces.Faces]:
    return [_coloured(_settled("rails", part), TIMBER) for part in _frame((0.4, 0.85, 1.3), HEIGHT)]


class Fence(NamedTuple):
    """One kind of hedge or fence."""

    model: Callable[[], list[faces.Faces]]
    is_hedge: bool
    weight: float  # how often it is chosen
    height: float = 1.0  # a factor on the height that the look gives
    first_year: int = 0


FENCES = {
    "Clipped Hedge": Fence(partial(_hedge, "clipped", 0.04), True, 3),
    "Rounded Hedge": Fence(partial(_hedge, "rounded", 0.11), True, 3),
    "Loose Hedge": Fence(partial(_hedge, "loose", 0.22), True, 3, 1.15),
    "Board Fence": Fence(partial(_upright_fence, "boards", 0.16, 0.145), False, 3),
    "Picket Fence": Fence(partial(_upright_fence, "pickets", 0.16, 0.075), False, 2.5, 0.72),
    "Panel Fence": Fence(_panel_fence, False, 1.5, first_year=1950),
    "Rail Fence": Fence(_rail_fence, False, 2, 0.75),
}


def proxy(fence: Fence) -> list[faces.Faces]:
    """Returns a box that stands in for a hedge or a fence in the viewport."""
    half, surface = (0.45, Surface.HEDGE) if fence.is_hedge else (0.03, Surface.TRIM)
    box = solids.box((0, -half, _SUNK), (LENGTH, half, HEIGHT), surface, 1.0)
    return [_coloured(box, GREEN if fence.is_hedge else TIMBER)]
