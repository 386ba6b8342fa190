"""The built-in things that stand in back gardens. Each is long along X. Lengths are in metres."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import foliage, furniture, ground_cover, shrub_models, solids

_SUNK = -0.9  # to which each reaches into the ground, so that it can stand on a slope
_SILVERED = (0.13, 0.11, 0.088)  # wood that has stood in the weather
_BIN_GREY = (0.03, 0.033, 0.036)
_POT = (0.3, 0.12, 0.06)
_SOIL, _COPING, _BOARDS = (0.06, 0.042, 0.028), (0.25, 0.225, 0.185), (0.13, 0.09, 0.055)


def _slab(half: tuple[float, float], top: float, surface: Surface, tint: object) -> faces.Faces:
    return solids.box((-half[0], -half[1], _SUNK), (*half, top), surface, tint)


def _pool() -> list[faces.Faces]:
    """Returns a pool in a flagged surround. Its water darkens towards the deep end."""
    x, y = np.meshgrid(np.linspace(-3.6, 3.6, 37), np.linspace(-2.2, 1.5, 20), indexing="ij")
    ripples = 0.012 * (foliage.draws("ripples", *x.shape) - 0.5)
    water = faces.lofted(np.dstack([x, y, 0.13 + ripples]), closed=False)[:, ::-1]
    at = water.mean(axis=1)
    depth = np.minimum((3.6 - np.abs(at[:, :1])) / 0.7, (1.85 - np.abs(at[:, 1:2] + 0.35)) / 0.6)
    depth = depth.clip(0, 1) * (0.7 + at[:, :1] / 12) + 0.2 * foliage.draws("caustics", len(at), 1)
    tints = (1 - depth.clip(0, 1)) * (0.09, 0.24, 0.26) + depth * (0.006, 0.075, 0.14)
    flags = [(x, y) for x in np.arange(-4.4, 4.3, 0.8) for y in (-2.9, 1.5, 2.2)]
    flags += [(x, y) for x in (-4.4, 3.6) for y in np.arange(-2.2, 1.4, 0.74)]
    tones = 0.75 + 0.4 * foliage.draws("flags", len(flags), 1)
    return [
        _slab((4.35, 2.85), 0.1, Surface.TRIM, _SOIL),
        faces.uniform(water, Surface.GLASS, cb_tint=tints),
        *(
            solids.box((x, y, 0.1), (x + 0.78, y + 0.68, 0.24), Surface.TRIM, tone * _COPING)
            for (x, y), tone in zip(flags, tones, strict=True)
        ),
        *(
            solids.box((x, 2.05, 0.36), (x + 1.8, 2.65, 0.46), Surface.TRIM, _SILVERED)
            for x in (-2.6, -0.4)
        ),
    ]


def _vegetables() -> list[faces.Faces]:
    found = [_slab((3.2, 2.0), 0.08, Surface.TRIM, _SOIL)]
    for row, (length, height) in enumerate(((2.9, 0.3), (2.9, 0.2), (1.2, 0.45), (2.4, 0.9))):
        x, green = np.arange(-2.8, length, 0.45), np.array((0.06, 0.11, 0.03)) * (1.3 - 0.2 * row)
        plants = np.stack([x, 0 * x + row * 0.9 - 1.35, 0 * x + 0.08 + height / 2], axis=1)
        radii, tints = (np.tile(each, (len(x), 1)) for each in ((0.22, 0.22, height / 2), green))
        found += foliage.clumps(f"row {row}", plants, radii, tints, leaves=22, size=0.09)
    return found


def _flower_bed() -> list[faces.Faces]:
    return shrub_models.model("Island", shrub_models.Group((1.8, 1.8), (0.4, 1.2), 14, 0.048, 1))


def _potted(purpose: str, places: Any, floor: float = 0.0) -> list[faces.Faces]:
    """Returns a plant in a pot, each of its own size, at (n, 2) places on a floor."""
    size = 0.6 + 0.7 * foliage.draws(purpose, len(places), 1)
    profile = np.array([(0.15, -0.2), (0.24, 0.4)])
    pots = (
        solids.turned(profile * each, _POT, 7, at=(*at, floor))
        for at, each in zip(places, size, strict=True)
    )
    middles = faces.at_height(np.array(places, float), floor + 0.62 * size[:, 0])
    greens = size[::-1] * (0.06, 0.1, 0.03)
    return [
        *pots,
        *foliage.clumps(purpose, middles, size * (0.3, 0.3, 0.34), greens, leaves=70, size=0.06),
    ]


def _planks(purpose: str, half: tuple[float, float], top: float, tint: Any) -> list[faces.Faces]:
    """Returns a floor of boards along X, each of which has weathered in its own way."""
    edges = np.arange(-half[1], half[1] - 0.1, 0.16)
    tones = 0.6 + 0.8 * foliage.draws(purpose, len(edges), 1)
    return [
        solids.box((-half[0], y, top - 0.04), (half[0], y + 0.14, top), Surface.TRIM, tone * tint)
        for y, tone in zip(edges, tones, strict=True)
    ]


def _greenhouse() -> list[faces.Faces]:
    gable = np.array([(1.15, 0.4), (1.15, 1.6), (0, 2.3), (-1.15, 1.6), (-1.15, 0.4)])
    rings = np.array([[(x, y, z) for y, z in gable] for x in np.linspace(-1.8, 1.8, 7)])
    panes = (
        faces.lofted(rings[::6, ::-1], closed=False)[:, ::-1],
        np.stack([rings[0, ::-1], rings[-1]]),
    )
    bars = [ring[n : n + 2] for ring in rings for n in range(4)] + [
        rings[::6, n] for n in (1, 2, 3)
    ]
    return [
        _slab((1.85, 1.2), 0.4, Surface.TRIM, (0.13, 0.075, 0.05)),
        *(faces.uniform(each, Surface.SHOP_GLASS, cb_tint=(0.03, 0.034, 0.031)) for each in panes),
        *(solids.tube(bar, 0.025, 0.45, 4) for bar in bars),
        *_potted("greenhouse", [(x, y) for x in (-1.3, -0.5, 0.4, 1.2) for y in (-0.7, 0.7)], 0.5),
    ]


def _seats(places: Any, floor: float) -> list[faces.Faces]:
    """Returns a low wooden armchair at each of (n, 2) places, which faces the origin."""
    blocks = [((-0.3, -0.3, 0.25), (0.3, 0.3, 0.33)), ((0.26, -0.3, 0.0), (0.33, 0.3, 0.9))]
    blocks += [((-0.3, y, 0.0), (0.3, y + 0.06, 0.52)) for y in (-0.36, 0.3)]
    found = []
    for x, y in places:
        cos, sin = np.array([x, y]) / np.hypot(x, y)
        for low, high in blocks:
            part = solids.box(low, high, Surface.TRIM, _SILVERED)
            turned = part.corners @ np.array([(cos, sin, 0), (-sin, cos, 0), (0, 0, 1)])
            found.append(replace(part, corners=turned + (x, y, floor)))
    return found


def _deck() -> list[faces.Faces]:
    return [
        _slab((2.1, 2.3), 0.1, Surface.TRIM, 0.02),
        *_planks("deck", (2.2, 2.4), 0.18, np.array(_SILVERED)),
        *_seats(((1.0, 0.7), (-0.3, 1.3), (-1.2, -0.2)), 0.18),
        solids.turned([(0.3, 0.18), (0.3, 0.55), (0.45, 0.58), (0, 0.6)], _BOARDS, 10),
        *_potted(
            "deck pots", ((-1.8, -2.0), (-1.3, -2.1), (1.8, 2.0), (1.85, -1.9), (-1.8, 1.9)), 0.25
        ),
    ]


def _fire_pit() -> list[faces.Faces]:
    turns = np.arange(11) * 2 * np.pi / 11
    stones = (
        ground_cover.rock((0.55 * np.cos(t), 0.55 * np.sin(t), 0.08), 0.19, n, 6)
        for n, t in enumerate(turns)
    )
    return [
        solids.turned([(1.0, _SUNK), (0.85, 0.03), (0, 0.05)], (0.035, 0.032, 0.028), 9),
        *stones,
        *_seats(((1.5, 0.4), (0.3, 1.6), (-1.3, 0.9), (-0.9, -1.4)), -0.05),
    ]


def _woodpile() -> list[faces.Faces]:
    draw = foliage.draws("logs", 44, 2)
    row, column = np.divmod(np.arange(len(draw)), 11)
    logs = (
        solids.box(
            (x, -0.3 - 0.15 * long, z),
            (x + 0.17, 0.25 + 0.15 * tone, z + 0.19),
            Surface.TRIM,
            (0.6 + tone) * np.array(_BOARDS),
        )
        for x, z, (long, tone) in zip(0.2 * column - 1.5, 0.21 * row - 0.05, draw, strict=True)
    )
    heap = [(0.42, _SUNK), (0.42, 0), (0.3, 0.8), (0.12, 0.86), (0, 0.86)]
    return [
        *logs,
        solids.box((-1.6, -0.5, 0.8), (0.1, 0.45, 0.83), Surface.JOINERY, (0.03, 0.06, 0.05)),
        solids.turned(heap, 0.025, 8, at=(1.25, 0, 0)),
    ]


def _trampoline() -> list[faces.Faces]:
    legs = (
        solids.tube([(x, y, _SUNK), (x, y, 0.7)], 0.025, 0.3, 4)
        for x in (-1.1, 1.1)
        for y in (-1.1, 1.1)
    )
    rim = solids.turned([(1.75, 0.66), (1.75, 0.74), (1.45, 0.74)], (0.035, 0.065, 0.1), 14)
    return [rim, solids.turned([(1.45, 0.73), (0, 0.7)], 0.015, 14), *legs]


def _washing() -> list[faces.Faces]:
    posts = (solids.tube([(x, 0, _SUNK), (x, 0, 1.9)], 0.035, _BOARDS, 4) for x in (-2.6, 2.6))
    cloths = ((-2.1, 1.3, 1.1, 0.7), (-0.6, 0.6, 0.7, (0.2, 0.3, 0.45)), (0.3, 1.5, 1.2, 0.62))
    return [
        *posts,
        solids.tube([(-2.6, 0, 1.85), (2.6, 0, 1.85)], 0.008, 0.4, 3),
        *(
            solids.box((x, -0.015, 1.85 - drop), (x + wide, 0.015, 1.86), Surface.TRIM, tint)
            for x, wide, drop, tint in cloths
        ),
    ]


def _patio_table() -> list[faces.Faces]:
    kettle = [(0.02, 0), (0.02, 0.6), (0.24, 0.7), (0.29, 0.85), (0.2, 1.0), (0, 1.06)]
    pots = ((-1.3, -1.5), (-1.35, 1.45), (1.3, 1.5))
    return [
        *furniture.cafe_tables(),
        solids.turned(kettle, 0.02, 8, Surface.JOINERY, (1.3, -1.3, 0)),
        *_potted("pots", pots),
    ]


def _bins(tints: tuple[Any, ...]) -> list[faces.Faces]:
    found = []
    for n, tint in enumerate(tints):
        x, y, top = 0.76 * (n - (len(tints) - 1) / 2), 0.16 * (n % 2), 1.0 - 0.06 * n
        body = [(0.3, -0.2), (0.39, top), (0.43, top), (0.42, top + 0.06), (0, top + 0.1)]
        found.append(solids.turned(body, tint, 4, Surface.JOINERY, (x, y, 0)))
    return found


def _letter_box() -> list[faces.Faces]:
    return [
        solids.box((-0.05, -0.05, _SUNK), (0.05, 0.05, 1.05), Surface.TRIM, 0.5),
        solids.box((-0.11, -0.3, 1.05), (0.11, 0.2, 1.28), Surface.JOINERY, 0.03),
    ]


def _swing() -> list[faces.Faces]:
    legs = [((x, y, -0.3), (x, 0, 2.2)) for x in (-1.5, 1.5) for y in (-1.0, 1.0)]
    ropes = [((x, 0, 2.2), (x, 0.1, 0.5)) for x in (-0.85, -0.4, 0.4, 0.85)]
    return [
        *(solids.tube(bar, 0.05, _BOARDS, 5) for bar in (*legs, ((-1.6, 0, 2.2), (1.6, 0, 2.2)))),
        *(solids.tube(rope, 0.012, 0.3, 3) for rope in ropes),
        *(
            solids.box(
                (x - 0.25, 0, 0.46), (x + 0.25, 0.2, 0.5), Surface.JOINERY, (0.4, 0.05, 0.03)
            )
            for x in (-0.62, 0.62)
        ),
    ]


def _hoop() -> list[faces.Faces]:
    """Returns a basketball hoop on a weighted foot, which faces +X."""
    turn = np.linspace(0, 2 * np.pi, 11)
    ring = np.stack([0.72 + 0.23 * np.cos(turn), 0.23 * np.sin(turn), 0 * turn + 2.9], axis=1)
    return [
        solids.box((-0.6, -0.3, -0.2), (0.2, 0.3, 0.2), Surface.JOINERY, 0.02),
        solids.tube([(0, 0, 0), (0.1, 0, 2.7), (0.42, 0, 3.1)], 0.045, 0.025),
        solids.box((0.42, -0.65, 2.75), (0.46, 0.65, 3.55), Surface.JOINERY, 0.55),
        solids.box((0.46, -0.28, 2.9), (0.47, 0.28, 3.3), Surface.JOINERY, (0.3, 0.05, 0.03)),
        solids.tube(ring, 0.018, (0.5, 0.1, 0.02), 4),
    ]


def _toys() -> list[faces.Faces]:
    """Returns a paddling pool, a small slide and a ball, in faded plastic."""
    rim = [(0.8, -0.3), (0.85, 0.15), (0.75, 0.28), (0.65, 0.15)]
    chute = np.array([[(x, y, z) for y in (0.95, 1.4)] for x, z in ((-0.7, 0.9), (0.9, 0.0))])
    ball = [(0, 0), (0.13, 0.06), (0.13, 0.2), (0, 0.26)]
    return [
        solids.turned(rim, (0.09, 0.17, 0.24), 12, Surface.JOINERY, (0, -0.5, 0)),
        solids.turned(
            [(0.7, 0.16), (0, 0.16)], (0.07, 0.12, 0.125), 12, Surface.GLASS, (0, -0.5, 0)
        ),
        faces.uniform(
            faces.lofted(chute, closed=False), Surface.JOINERY, cb_tint=(0.07, 0.14, 0.08)
        ),
        solids.box((-1.2, 0.93, -0.3), (-0.7, 1.42, 0.9), Surface.TRIM, _SILVERED),
        solids.turned(ball, 0.55, 6, Surface.JOINERY, (1.3, 0.2, 0)),
    ]


class Feature(NamedTuple):
    """One thing that a garden can have."""

    model: Callable[[], list[faces.Faces]]
    half: tuple[float, float]  # its length and its width
    weight: float  # how often it is chosen for the lawn; at 0 it has a place of its own
    first_year: int = 0


FEATURES = {
    "Pool": Feature(_pool, (4.4, 2.9), 1.1, 1955),
    "Vegetables": Feature(_vegetables, (3.2, 2.0), 2.5),
    "Flower Bed": Feature(_flower_bed, (2.1, 2.1), 4.0),
    "Greenhouse": Feature(_greenhouse, (1.9, 1.2), 1.0, 1860),
    "Deck": Feature(_deck, (2.2, 2.4), 1.2, 1950),
    "Trampoline": Feature(_trampoline, (1.8, 1.8), 0.8, 1990),
    "Washing": Feature(_washing, (2.6, 0.6), 1.0),
    "Swing": Feature(_swing, (1.6, 1.0), 1.2, 1930),
    "Patio Table": Feature(_patio_table, (1.4, 1.5), 0.0, 1950),
    "Bins": Feature(
        partial(_bins, (_BIN_GREY, (0.022, 0.05, 0.11), (0.045, 0.035, 0.028))),
        (1.0, 0.35),
        0.0,
        1985,
    ),
    "Letter Box": Feature(_letter_box, (0.1, 0.3), 0.0, 1915),
    "Fire Pit": Feature(_fire_pit, (1.9, 1.9), 1.2, 1970),
    "Woodpile": Feature(_woodpile, (1.7, 0.5), 2.5),
    "Hoop": Feature(_hoop, (0.6, 0.6), 0.0, 1960),
    "Two Bins": Feature(partial(_bins, (_BIN_GREY, (0.03, 0.05, 0.036))), (0.7, 0.35), 0.0, 1985),
    "Toys": Feature(_toys, (1.3, 1.4), 0.0, 1970),
}
