"""The built-in parts of a waterfront. The water is towards +X, and lengths are in metres.

What stands in the water has its origin on the surface, and all else has it on the ground.
"""

from collections.abc import Callable
from enum import IntEnum, auto
from functools import partial
from typing import Any

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import cranes, ground_cover, solids

FLIGHT = (1.9, 1.05)  # m along the wall and m up, of one flight of steps
BAY = 5.0  # m of a jetty or of a pontoon in its model
MOLE = 10.0  # m of a breakwater in its model

_STONE = (0.25, 0.225, 0.185)
_ARMOUR = (0.17, 0.155, 0.13)
_PLANK, _PILE, _IRON = (0.16, 0.135, 0.105), (0.045, 0.036, 0.027), 0.02
_WHITE, _RED = (0.5, 0.49, 0.44), (0.2, 0.035, 0.025)
_FOOTING = -14.0  # m; the highest quay is lower than this is deep
_CREST = 2.4  # m from the sea up to the top of a breakwater


class Part(IntEnum):
    """The models, in the order in which the library lists them."""

    FLIGHT = 0  # it rises towards -Y
    LANDING = auto()
    MOORING = auto()  # a bollard, with a fender on the wall under it
    TREADWHEEL_CRANE = auto()
    PORTAL = auto()
    GREY_JIB = auto()
    BLUE_JIB = auto()
    RED_CONTAINER = auto()
    BLUE_CONTAINER = auto()
    GREY_CONTAINER = auto()
    CRATES = auto()
    TIMBER = auto()
    JETTY = auto()
    PONTOON = auto()
    BERTHS = auto()  # a pontoon with a finger to each side
    MOLE = auto()
    MOLE_HEAD = auto()
    LIGHTHOUSE = auto()
    ROCKS = auto()
    BOULDER = auto()
    REEDS = auto()


KIND = "waterside"  # of their instances, and of those of boats
CONTAINERS = np.array([Part.RED_CONTAINER, Part.BLUE_CONTAINER, Part.GREY_CONTAINER])
CONTAINERS_FROM = 1968  # the year


def models() -> dict[Part, list[faces.Faces]]:
    """Returns the faces of each part."""
    every: tuple[Callable[[], list[faces.Faces]], ...] = (
        _flight,
        _landing,
        _mooring,
        cranes.treadwheel,
        cranes.portal,
        partial(cranes.jib, (0.13, 0.15, 0.15)),
        partial(cranes.jib, (0.035, 0.12, 0.24)),
        *(
            partial(_container, c)
            for c in ((0.115, 0.042, 0.03), (0.035, 0.06, 0.1), (0.19, 0.19, 0.175))
        ),
        _crates,
        _timber,
        _jetty,
        partial(_pontoon, fingers=False),
        partial(_pontoon, fingers=True),
        _mole,
        _mole_head,
        _lighthouse,
        _rocks,
        lambda: [ground_cover.rock((0, 0, 0.1), 1.5, 5), ground_cover.rock((1.5, 0.8, 0), 0.7, 6)],
        _reeds,
    )
    return {part: make() for part, make in zip(Part, every, strict=True)}


def _masonry(south: float, north: float, top: float) -> list[faces.Faces]:
    """Returns a block beside a quay's wall, with a slab on it."""
    return [
        solids.box(
            (-0.9, south, _FOOTING),
            (1.6, north, top - 0.17),
            Surface.RETAINING_WALL,
            0.75 * np.array(_STONE),
        ),
        solids.box(
            (-0.9, south, top - 0.17),
            (1.64, north + 0.03, top - 0.004),
            Surface.CONCRETE,
            (0.34, 0.32, 0.28),
        ),
    ]


def _flight() -> list[faces.Faces]:
    going, rise = np.array(FLIGHT) / 6
    return [p for n in range(6) for p in _masonry(-(n + 1) * going, -n * going, (n + 1) * rise)]


def _landing() -> list[faces.Faces]:
    return _masonry(-1.0, 1.0, 0.0)


def _mooring() -> list[faces.Faces]:
    bollard = [
        (0.3, -0.2),
        (0.3, 0.04),
        (0.18, 0.08),
        (0.16, 0.4),
        (0.28, 0.48),
        (0.25, 0.58),
        (0, 0.62),
    ]
    return [
        solids.turned(bollard, _IRON, 10, Surface.JOINERY, (-0.6, 0, 0)),
        solids.box((0.0, 1.8, -9.0), (0.38, 2.15, 0.1), Surface.TRIM, _PILE),
    ]


def _container(tint: Any) -> list[faces.Faces]:
    """Returns one of 40 feet along Y, with its ribs, its frame and the bars of its doors."""
    y = np.linspace(-5.95, 5.95, 86)
    x = 1.2 - 0.05 * (np.arange(len(y)) // 2 % 2)
    ring = np.stack([np.append(x, -x[::-1]), np.append(y, y[::-1])], axis=1)
    dark = 0.7 * np.array(tint)
    return [
        solids.skin(np.stack([faces.at_height(ring, z) for z in (0.15, 2.48)]), Surface.TRIM, tint),
        *(
            solids.box((-1.22, -6.08, z), (1.22, 6.08, top), Surface.TRIM, tint)
            for z, top in ((-0.1, 0.16), (2.46, 2.57))
        ),
        *(
            solids.box((a - 0.09, b - 0.09, 0), (a + 0.09, b + 0.09, 2.6), Surface.TRIM, dark)
            for a in (-1.14, 1.14)
            for b in (-6.0, 6.0)
        ),
        *(
            solids.tube([(a, 6.0, 0.1), (a, 6.0, 2.5)], 0.025, 0.3, 4)
            for a in (-0.8, -0.3, 0.3, 0.8)
        ),
    ]


def _crates() -> list[faces.Faces]:
    found = []
    for n, (x, y, z, side) in enumerate(
        [
            (0, -3, 0, 1.4),
            (0.2, -1.4, 0, 1.5),
            (0, -2.2, 1.4, 1.0),
            (-0.3, 0.4, 0, 1.0),
            (0.1, 2.6, 0, 1.7),
        ]
    ):
        half, tint = side / 2, np.multiply(_PLANK, 0.8 + 0.15 * (n % 3))
        found.append(
            solids.box(
                (x - half, y - half, z - 0.1), (x + half, y + half, z + side), Surface.TRIM, tint
            )
        )
        found += [
            solids.box(
                (x - half - 0.03, b - 0.06, z),
                (x + half + 0.03, b + 0.06, z + side + 0.03),
                Surface.TRIM,
                0.55 * tint,
            )
            for b in (y - 0.7 * half, y + 0.7 * half)
        ]
    return found


def _timber() -> list[faces.Faces]:
    found = []
    for tier in range(3):
        for n in range(5 - tier):
            x, z, half = (
                0.46 * (n - 2 + tier / 2),
                0.2 + 0.4 * tier,
                3.6 + 0.25 * ((3 * n + tier) % 4),
            )
            path = [(x, y, z) for y in (-half - 0.01, -half, half, half + 0.01)]
            tint = np.repeat([(0.3, 0.22, 0.13), (0.09, 0.065, 0.045), (0.3, 0.22, 0.13)], 7, 0)
            found.append(solids.tube(path, (0, 0.23, 0.21, 0), tint, 7))
    return found


def _planks(half: float, top: float) -> list[faces.Faces]:
    return [
        solids.box(
            (x, -half, top - 0.06),
            (x + 0.23, half, top),
            Surface.TRIM,
            np.multiply(_PLANK, 0.75 + 0.07 * (5 * n % 7)),
        )
        for n, x in enumerate(np.arange(0, BAY, 0.25))
    ]


def _pile(x: float, y: float, top: float) -> faces.Faces:
    return solids.turned([(0.16, -6), (0.15, top), (0, top + 0.04)], _PILE, 7, at=(x, y, 0))


def _jetty() -> list[faces.Faces]:
    return [
        *_planks(1.2, 0.68),
        *(
            solids.box((0, y - 0.08, 0.38), (BAY, y + 0.08, 0.62), Surface.TRIM, _PILE)
            for y in (-1, 1)
        ),
        *(_pile(x, y, top) for x, top in ((2.3, 0.6), (4.8, 1.5)) for y in (-1.25, 1.25)),
    ]


def _pontoon(*, fingers: bool) -> list[faces.Faces]:
    found = [
        *_planks(1.1, 0.5),
        solids.box((0.1, -1.0, -0.3), (BAY - 0.1, 1.0, 0.44), Surface.CONCRETE, 0.12),
    ]
    if fingers:
        found.append(solids.box((0.0, -9.5, -0.2), (0.7, 9.5, 0.43), Surface.TRIM, _PLANK))
        found.append(solids.box((2.4, 0.8, 0.5), (2.6, 1.0, 1.4), Surface.JOINERY, _WHITE))
    return [*found, _pile(BAY - 0.4, -1.28, 2.2)]


def _rocks() -> list[faces.Faces]:
    rng = np.random.default_rng(1)
    return [
        ground_cover.rock((*rng.uniform(-1.7, 1.7, 2), 0), rng.uniform(0.35, 0.9), n)
        for n in range(7)
    ]


def _armour(places: list[tuple[float, float, float]]) -> list[faces.Faces]:
    rng = np.random.default_rng(2)
    return [
        ground_cover.rock(at + rng.uniform(-0.5, 0.5, 3), rng.uniform(0.8, 1.8), n, 8, _ARMOUR)
        for n, at in enumerate(places)
    ]


_SLOPE = (
    (3.0, 1.9),
    (4.5, 1.3),
    (6.1, 0.6),
    (7.8, -0.1),
)  # of the armour: m from the middle, and m up


def _mole() -> list[faces.Faces]:
    places = [
        (x, side * y, z) for x in np.arange(0.8, MOLE, 1.67) for y, z in _SLOPE for side in (-1, 1)
    ]
    return [
        solids.box((0, -2.6, -6), (MOLE, 2.6, _CREST - 0.25), Surface.RETAINING_WALL, _STONE),
        solids.box((0, -2.7, _CREST - 0.25), (MOLE, 2.7, _CREST), Surface.CONCRETE, _STONE),
        *_armour(places),
    ]


def _mole_head() -> list[faces.Faces]:
    turns = np.linspace(0, 2 * np.pi, 20, endpoint=False)
    places = [((r + 1.8) * np.cos(a), (r + 1.8) * np.sin(a), z) for a in turns for r, z in _SLOPE]
    return [
        solids.turned([(4.7, -6), (4.4, _CREST - 0.2)], _STONE, 20, Surface.RETAINING_WALL),
        solids.turned(
            [(4.55, _CREST - 0.2), (4.55, _CREST + 0.05), (0, _CREST + 0.05)],
            (0.36, 0.34, 0.3),
            20,
            Surface.CONCRETE,
        ),
        *_armour(places),
    ]


def _lighthouse() -> list[faces.Faces]:
    def turned(profile: Any, tint: Any, surface: Surface = Surface.TRIM) -> faces.Faces:
        return solids.turned(profile, tint, 16, surface, (0, 0, _CREST))

    posts = np.exp(2j * np.pi * np.arange(12) / 12)
    rail = [(2.1 * p.real, 2.1 * p.imag, _CREST + 12.3) for p in (*posts, posts[0])]
    return [
        turned([(2.3, 0), (2.3, 0.9), (2.0, 1.1)], _STONE),
        turned([(2.0, 1.1), (1.8, 4.6)], _WHITE),
        turned([(1.8, 4.6), (1.64, 7.4)], _WHITE),
        turned(
            [(1.64, 7.4), (1.45, 10.5), (2.2, 11.1), (2.2, 11.3), (1.1, 11.3), (1.1, 12.1)], _WHITE
        ),
        turned([(1.0, 12.1), (1.0, 13.5)], 1.0, Surface.LIGHT),
        turned([(1.0, 13.5), (1.3, 13.5), (0.8, 14.2), (0.12, 14.6), (0, 15.6)], _RED),
        solids.box((-2.33, -0.45, _CREST), (-1.7, 0.45, _CREST + 2.2), Surface.JOINERY, _PILE),
        solids.tube(rail, 0.03, _IRON, 4),
        *(solids.tube([(x, y, z - 1.0), (x, y, z)], 0.025, _IRON, 4) for x, y, z in rail[1:]),
        *(
            solids.tube(
                [(1.02 * p.real, 1.02 * p.imag, _CREST + z) for z in (12.1, 13.5)], 0.04, _IRON, 4
            )
            for p in posts[::2]
        ),
    ]


def _reeds() -> list[faces.Faces]:
    rng, count = np.random.default_rng(3), 420
    foot = faces.at_height(rng.normal(0, 1.0, (count, 2)), -0.3)
    across = faces.at_height(rng.normal(0, 0.025, (count, 2)), 0.0)
    tip = foot + faces.at_height(rng.normal(0, 0.25, (count, 2)), rng.uniform(1.2, 2.3, count))
    dry = rng.random((count, 1))
    tint = (1 - dry) * (0.06, 0.1, 0.03) + dry * (0.2, 0.18, 0.08)
    return [
        faces.uniform(
            np.stack([foot - across, foot + across, tip], 1), Surface.LEAVES, cb_tint=tint
        )
    ]
