"""The built-in things that stand in back gardens. Each is long along X. Lengths are in metres."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import foliage, furniture, shrub_models, solids

_SUNK = -0.9  # to which each reaches into the ground, so that it can stand on a slope
_POT = (0.3, 0.12, 0.06)
_SOIL, _COPING, _BOARDS = (0.06, 0.042, 0.028), (0.42, 0.39, 0.33), (0.13, 0.09, 0.055)


def _slab(half: tuple[float, float], top: float, surface: Surface, tint: object) -> faces.Faces:
    return solids.box((-half[0], -half[1], _SUNK), (*half, top), surface, tint)


def _pool() -> list[faces.Faces]:
    loungers = (
        solids.box((x, 2.05, 0.2), (x + 1.8, 2.65, 0.36), Surface.TRIM, 0.6) for x in (-2.6, -0.4)
    )
    water = solids.box((-3.6, -2.2, 0.1), (3.6, 1.5, 0.14), Surface.GLASS, (0.04, 0.3, 0.38))
    return [_slab((4.4, 2.9), 0.12, Surface.TRIM, _COPING), water, *loungers]


def _vegetables() -> list[faces.Faces]:
    found = [_slab((3.2, 2.0), 0.08, Surface.TRIM, _SOIL)]
    for row, (length, height) in enumerate(((2.9, 0.3), (2.9, 0.2), (1.2, 0.45), (2.4, 0.9))):
        x, green = np.arange(-2.8, length, 0.45), np.array((0.06, 0.11, 0.03)) * (1.3 - 0.2 * row)
        plants = np.stack([x, 0 * x + row * 0.9 - 1.35, 0 * x + 0.08 + height / 2], axis=1)
        radii, tints = (np.tile(each, (len(x), 1)) for each in ((0.22, 0.22, height / 2), green))
        found += foliage.clumps(f"row {row}", plants, radii, tints, leaves=22, size=0.09)
    return found


def _flower_bed() -> list[faces.Faces]:
    return shrub_models.model("Island", shrub_models.Group((1.8, 1.8), (0.4, 1.2), 14, 0.07, 1))


def _greenhouse() -> list[faces.Faces]:
    gable = np.array([(1.15, 0.4), (1.15, 1.6), (0, 2.3), (-1.15, 1.6), (-1.15, 0.4)])
    rings = np.array([[(x, y, z) for y, z in gable] for x in np.linspace(-1.8, 1.8, 5)])
    glass = (0.22, 0.27, 0.26)
    return [
        _slab((1.85, 1.2), 0.4, Surface.TRIM, (0.25, 0.12, 0.08)),
        faces.uniform(
            faces.lofted(rings[::4, ::-1], closed=False)[:, ::-1], Surface.GLASS, cb_tint=glass
        ),
        faces.uniform(np.stack([rings[0, ::-1], rings[-1]]), Surface.GLASS, cb_tint=glass),
        *(solids.tube(ring[n : n + 2], 0.03, 0.65, 4) for ring in rings for n in range(4)),
    ]


def _deck() -> list[faces.Faces]:
    return [_slab((2.2, 2.4), 0.04, Surface.TRIM, _BOARDS), *furniture.cafe_tables()]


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
        *(solids.turned([(0.15, -0.2), (0.24, 0.4)], _POT, 7, at=(x, y, 0)) for x, y in pots),
        *foliage.clumps(
            "pots",
            faces.at_height(np.array(pots), 0.62),
            np.full((len(pots), 3), 0.3),
            np.tile((0.06, 0.1, 0.03), (len(pots), 1)),
            leaves=70,
            size=0.06,
        ),
    ]


def _bins() -> list[faces.Faces]:
    found = []
    for n, tint in enumerate(((0.03, 0.033, 0.036), (0.02, 0.06, 0.16), (0.025, 0.08, 0.04))):
        x, y, top = 0.72 * (n - 1), 0.08 * (n % 2), 1.0 - 0.06 * n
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
    "Deck": Feature(_deck, (2.2, 2.4), 2.0, 1950),
    "Trampoline": Feature(_trampoline, (1.8, 1.8), 0.8, 1990),
    "Washing": Feature(_washing, (2.6, 0.6), 1.0),
    "Swing": Feature(_swing, (1.6, 1.0), 1.2, 1930),
    "Patio Table": Feature(_patio_table, (1.4, 1.5), 0.0, 1950),
    "Bins": Feature(_bins, (1.0, 0.35), 0.0, 1985),
    "Letter Box": Feature(_letter_box, (0.1, 0.3), 0.0, 1915),
}
