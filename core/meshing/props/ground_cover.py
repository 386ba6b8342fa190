"""The built-in things that roughen the ground: long grass and rocks. Lengths are in metres."""

from typing import Any

import numpy as np

from ...model.tiles import LEAF, TURNS, Surface
from ...records import Array
from .. import faces
from . import foliage, solids

_WET_ROCK, _DRY_ROCK = (0.115, 0.108, 0.095), (0.125, 0.108, 0.08)
_LUSH, _WITHERED = np.array([(0.05, 0.08, 0.028), (0.17, 0.15, 0.08)])
_BLADES, _BLADE = 46, 0.022  # in a tussock, and half the width of one; wider than life


def rock(at: Any, size: float, seed: int, sides: int = 14, tint: Any = _WET_ROCK) -> faces.Faces:
    """Returns a stone: a ball from which planes have been split, and darker towards its foot."""
    rng, rows = np.random.default_rng(seed), sides // 2 + 1
    tilt = np.linspace(-0.9, np.pi / 2, rows)[:, None]
    turns = np.arange(sides) * 2 * np.pi / sides
    ball = np.stack(
        np.broadcast_arrays(
            np.cos(tilt) * np.cos(turns), np.cos(tilt) * np.sin(turns), np.sin(tilt)
        ),
        axis=2,
    )
    planes = rng.normal(size=(3, 22))
    planes /= np.linalg.norm(planes, axis=0) * rng.uniform(0.7, 1.0, 22)
    rings = 1.2 * ball / (ball @ planes).max(axis=2, keepdims=True).clip(0.9) * (1, 0.8, 0.65)
    tone = np.interp(tilt[:-1, 0], (-0.3, 0.5), (0.3, 1)).repeat(sides) * rng.uniform(0.7, 1.4)
    return solids.skin(size * rings + at, Surface.CONCRETE, np.outer(tone, tint))


def outcrop(name: str, feet: Array, sizes: Array) -> list[faces.Faces]:
    """Returns a half-buried rock on each of (n, 3) feet, given each one's radii and height."""
    seeds = (1000 * foliage.draws(f"{name} rocks", len(feet))).astype(np.int64)
    return [
        rock(foot, size[2], seed, 10, _DRY_ROCK)
        for foot, size, seed in zip(feet, sizes, seeds.tolist(), strict=True)
    ]


def tussocks(name: str, feet: Array, sizes: Array) -> list[faces.Faces]:
    """Returns a tussock of grass on each of (n, 3) feet, given each one's radii and height."""
    draw = foliage.draws(f"{name} blades", len(feet), _BLADES, 6)
    way = foliage.directions(draw) * (1, 1, 0)
    roots = feet[:, None] + 0.3 * way - (0, 0, 0.15)
    tips = feet[:, None] + 0.3 * way + sizes[:, None, 2:] * (0.6 * way + (0, 0, 1) * draw[..., 2:3])
    across = _BLADE * foliage.directions(draw[..., 3:]) * (1.3, 1.3, 0)
    dry = 0.7 * foliage.draws(f"{name} drought", len(feet), 1, 1) ** 1.5 + 0.3 * draw[..., 5:]
    blades = faces.uniform(
        np.stack([roots - across, roots + across, tips], axis=2).reshape(-1, 3, 3),
        Surface.LEAVES,
        cb_tint=(_LUSH + dry * (_WITHERED - _LUSH)).reshape(-1, 3),
    )
    blades.attributes[LEAF] = np.array([TURNS, 0.5, 0])
    return [blades]
