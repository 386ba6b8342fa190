"""The built-in street furniture. The road is towards +X. Lengths are in metres."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import modern_furniture, solids

# The x and y of each chair at a café's tables, and the radians by which it is turned.
CAFE_CHAIRS = ((0.0, -1.55, 1.3), (0.06, -0.42, -1.47), (0.12, 0.45, 1.64), (0.0, 1.58, -1.81))
_GALVANISED, _BLACK, _GREEN, _OAK = 0.26, 0.02, (0.014, 0.03, 0.022), (0.12, 0.078, 0.045)


def bollard() -> list[faces.Faces]:
    """Returns the faces of a cast-iron bollard, 1 m high."""
    shaft = [(0.13, -0.2), (0.13, 0.15), (0.1, 0.2), (0.075, 0.75), (0.105, 0.78), (0.05, 0.84)]
    knob = [(0.085, 0.9), (0.075, 0.97), (0, 1.01)]
    return [solids.turned([*shaft, *knob], _BLACK, 10, Surface.JOINERY)]


def pump() -> list[faces.Faces]:
    """Returns the faces of a cast-iron water pump with a spout and a handle, 1.6 m high."""
    body = [(0.2, -0.2), (0.2, 0.12), (0.13, 0.2), (0.11, 1.1), (0.15, 1.14), (0.15, 1.38)]
    cap = [(0.18, 1.41), (0.04, 1.54), (0.05, 1.6), (0, 1.66)]
    return [
        solids.turned([*body, *cap], _GREEN, 10, Surface.JOINERY),
        solids.tube([(0, 0, 0.85), (0.3, 0, 0.87), (0.38, 0, 0.74)], 0.035, _GREEN),
        solids.tube([(0, 0, 1.3), (0, 0.24, 1.36), (0, 0.3, 0.9), (0, 0.42, 0.6)], 0.018, _BLACK),
    ]


def barrels() -> list[faces.Faces]:
    """Returns the faces of a large and a small barrel, with their hoops."""
    staves = [(0.26, -0.1), (0.32, 0.2), (0.345, 0.45), (0.32, 0.7), (0.27, 0.9), (0.25, 0.86)]
    hoops = [[(0.305, 0.08), (0.32, 0.14)], [(0.333, 0.66), (0.322, 0.72)]]
    return [
        solids.turned([(size * r, size * z) for r, z in profile], tint, 12, at=(0, y, 0))
        for y, size in ((-0.3, 1.0), (0.35, 0.75))
        for profile, tint in (([*staves, (0, 0.86)], _OAK), *((hoop, _BLACK) for hoop in hoops))
    ]


def trough() -> list[faces.Faces]:
    """Returns the faces of a stone trough full of water."""
    stone = (0.24, 0.22, 0.18)
    return [
        solids.box((-0.24, -0.8, -0.2), (0.24, 0.8, 0.42), Surface.JOINERY, (0.012, 0.018, 0.014)),
        *(
            solids.box((x, -0.76, -0.2), (x + 0.1, 0.76, 0.52), Surface.TRIM, stone)
            for x in (-0.32, 0.22)
        ),
        *(
            solids.box((-0.32, y, -0.2), (0.32, y + 0.1, 0.52), Surface.TRIM, stone)
            for y in (-0.86, 0.76)
        ),
    ]


def woodpile() -> list[faces.Faces]:
    """Returns the faces of a stack of logs."""
    radii, ends = (0, 0.1, 0.1, 0), (-0.61, -0.6, 0.6, 0.61)
    return [
        solids.tube(
            [
                (0.2 * n + 0.1 * row - 0.3, y + 0.06 * ((n + 2 * row) % 3), 0.08 + 0.17 * row)
                for y in ends
            ],
            radii,
            tuple(part * (0.7 + 0.25 * ((2 * n + row) % 3)) for part in _OAK),
            7,
        )
        for row in range(3)
        for n in range(4 - row)
    ]


def posts() -> list[faces.Faces]:
    """Returns the faces of a row of four slim steel bollards."""
    profile = [(0.04, -0.2), (0.04, 0.82), (0.052, 0.84), (0.052, 0.9), (0, 0.93)]
    return [
        solids.turned(profile, 0.035, 8, Surface.JOINERY, (0.15, y, 0))
        for y in (-2.1, -0.7, 0.7, 2.1)
    ]


def _bicycle(x: float, y: float, paint: tuple[float, float, float]) -> list[faces.Faces]:
    """Returns the faces of a bicycle that stands along the kerb, and leans a little."""

    def tube(points: Any, radius: float, tint: Any) -> faces.Faces:
        along, up = np.array(points, float).T
        path = np.stack([x + 0.07 * up, y + along, up], axis=1)
        return solids.tube(path, radius, tint, 5, Surface.JOINERY)

    turns = np.linspace(0, 2 * np.pi, 17)
    wheel = 0.33 * np.stack([np.cos(turns), np.sin(turns)], axis=1)
    rear, crank, seat, stem, front = (
        (-0.53, 0.35),
        (-0.1, 0.3),
        (-0.24, 0.8),
        (0.37, 0.84),
        (0.53, 0.35),
    )
    bars = (rear, crank), (rear, seat), (crank, (-0.28, 0.93)), (crank, stem), (seat, stem)
    return [
        *(tube(wheel + hub, 0.022, _BLACK) for hub in (rear, front)),
        *(tube(0.92 * wheel + hub, 0.012, _GALVANISED) for hub in (rear, front)),
        *(tube(1.12 * wheel[1:10] + hub, 0.014, paint) for hub in (rear, front)),
        *(
            tube(0.9 * wheel[[n, n + 8]] + hub, 0.003, _GALVANISED)
            for hub in (rear, front)
            for n in range(8)
        ),
        tube(0.27 * wheel[::2] + crank, 0.014, _GALVANISED),
        tube([(-0.28, 0.76), (-0.8, 0.76), rear], 0.012, _BLACK),
        *(tube(bar, 0.017, paint) for bar in (*bars, (front, (0.32, 1.02)))),
        tube([(-0.41, 0.95), (-0.16, 0.94)], 0.045, _BLACK),
        solids.tube([(x + side, y + 0.32, 1.02) for side in (-0.2, 0.34)], 0.014, _GALVANISED),
    ]


def bicycles() -> list[faces.Faces]:
    """Returns the faces of two steel hoops, with three bicycles locked to them."""
    hoop = np.array(
        [
            (0, -0.4, -0.2),
            (0, -0.4, 0.7),
            (0, -0.3, 0.8),
            (0, 0.3, 0.8),
            (0, 0.4, 0.7),
            (0, 0.4, -0.2),
        ]
    )
    parked = (
        (-0.16, -1.0, (0.13, 0.02, 0.02)),
        (0.1, -0.9, (0.02, 0.02, 0.02)),
        (-0.16, 1.05, (0.05, 0.1, 0.13)),
    )
    return [
        *(solids.tube(hoop + (0, y, 0), 0.025, _GALVANISED) for y in (-1, 1)),
        *(part for bicycle in parked for part in _bicycle(*bicycle)),
    ]


def tree_pit() -> list[faces.Faces]:
    """Returns the faces of a bed of bare earth in a stone edging. It is long along +X."""
    earth = solids.box((-0.85, -0.5, -0.2), (0.85, 0.38, 0.025), Surface.TRIM, (0.04, 0.03, 0.02))
    edges = ((-0.93, -0.58), (0.93, -0.5)), *(((x, -0.5), (x + 0.08, 0.38)) for x in (-0.93, 0.85))
    return [earth, *(solids.box((*a, -0.2), (*b, 0.06), Surface.TRIM, 0.17) for a, b in edges)]


def kiosk() -> list[faces.Faces]:
    """Returns the faces of a news stand, whose counter faces away from the road."""
    covers = np.array(
        [(0.5, 0.48, 0.42), (0.4, 0.07, 0.05), (0.1, 0.2, 0.35), (0.5, 0.38, 0.1), 3 * (0.3,)]
    )
    racks = (
        solids.box(
            (-0.79, y, z), (-0.74, y + 0.22, z + 0.3), Surface.TRIM, covers[(3 * n + 2 * row) % 5]
        )
        for n, y in enumerate(np.arange(-1.2, 1.1, 0.27))
        for row, z in enumerate((0.3, 0.65, 1.2, 1.55))
        if row < 2 or abs(y + 0.1) > 0.6
    )
    roof = [(1.0, 2.3), (1.0, 2.42), (0.55, 2.7), (0, 2.85)]
    rings = [
        np.array([(-1.35, -1.6), (0.5, -1.6), (0.5, 1.6), (-1.35, 1.6)]) * size for size, _ in roof
    ]
    return [
        solids.box((-0.75, -1.3, -0.2), (0.35, 1.3, 2.3), Surface.JOINERY, _GREEN),
        solids.box((-0.76, -0.6, 1.1), (-0.7, 0.6, 2.0), Surface.LETTERING, (0.09, 0.065, 0.035)),
        solids.box((-0.98, -0.7, 1.0), (-0.7, 0.7, 1.06), Surface.TRIM, _OAK),
        solids.box((0.3, -0.55, 0.5), (0.37, 0.55, 2.1), Surface.LETTERING, (0.35, 0.2, 0.12)),
        solids.box((-1.35, -1.6, 2.26), (0.5, 1.6, 2.3), Surface.JOINERY, _GREEN),
        solids.skin(np.dstack([rings, [[z] * 4 for _, z in roof]]), Surface.JOINERY, _GREEN),
        *racks,
    ]


def _chair(x: float, y: float, turn: float) -> list[faces.Faces]:
    """Returns the faces of a cane chair, which faces +X before it is turned by some radians."""
    cane, arc = (0.22, 0.13, 0.055), np.linspace(0.6, 1.4, 6) * np.pi
    back = np.stack([0.21 * np.cos(arc), 0.21 * np.sin(arc)], axis=1)
    feet = [(a, b) for a in (-0.15, 0.15) for b in (-0.15, 0.15)]
    parts = [
        solids.turned([(0, 0.42), (0.2, 0.42), (0.2, 0.46), (0, 0.47)], cane, 8),
        *(solids.tube(faces.at_height(back, z), 0.018, cane, 4) for z in (0.62, 0.72, 0.83)),
        *(
            solids.tube([(a, b, -0.1), (a, b, 0.83 if a < 0 else 0.43)], 0.013, _BLACK, 4)
            for a, b in feet
        ),
    ]
    spin = np.array([(np.cos(turn), np.sin(turn), 0), (-np.sin(turn), np.cos(turn), 0), (0, 0, 1)])
    return [replace(part, corners=part.corners @ spin + (x, y, 0)) for part in parts]


def _parasol() -> list[faces.Faces]:
    """Returns the faces of a parasol, whose canvas sags between eight ribs and has a loose hem."""
    turns, between = np.arange(32) * np.pi / 16, np.abs(np.sin(np.arange(32) * np.pi / 4))
    profile = ((1.16, 2.02), (1.15, 2.16), (0.8, 2.29), (0.4, 2.46), (0.0, 2.64))
    rings = np.zeros((len(profile), len(turns), 3))
    for ring, (radius, z) in zip(rings, profile, strict=True):
        plan = radius * (1 - 0.09 * between) * np.exp(1j * turns)
        ring[:] = np.column_stack([plan.real, plan.imag, z - 0.045 * radius * between])
    rings[0, :, :2] *= 1 + 0.025 * np.sin(11 * turns)[:, None]
    fading = np.tile(0.9 + 0.1 * np.sin(np.arange(32) // 4 * 2.4), 4) * np.repeat(
        (0.8, 1, 1, 0.9), 32
    )
    return [
        solids.skin(rings, Surface.TRIM, fading[:, None] * (0.42, 0.38, 0.3)),
        solids.turned([(0.24, -0.1), (0.24, 0.05), (0.03, 0.08), (0.03, 0.35)], 0.05, 12),
        solids.turned([(0.02, 0.3), (0.02, 2.66), (0.035, 2.69), (0, 2.74)], _OAK, 6),
        *(solids.tube([(0, 0, 1.95), tip - (0, 0, 0.02)], 0.009, _OAK, 3) for tip in rings[2, ::4]),
    ]


def cafe_tables() -> list[faces.Faces]:
    """Returns the faces of two round tables with their chairs, and a parasol between them."""
    table = [
        (0.2, -0.1),
        (0.2, 0.02),
        (0.025, 0.05),
        (0.025, 0.7),
        (0.32, 0.71),
        (0.32, 0.74),
        (0, 0.74),
    ]
    return [
        *(solids.turned(table, 0.2, 12, Surface.JOINERY, (0, y, 0)) for y in (-1.0, 1.0)),
        *(part for chair in CAFE_CHAIRS for part in _chair(*chair)),
        *_parasol(),
    ]


# The models in the order of the library, and how often each Furnishing has them. Those that none
# has are placed apart.
_MODELS: dict[str, tuple[Callable[[], list[faces.Faces]], tuple[float, float, float]]] = {
    "Bench": (modern_furniture.bench, (2, 4, 0)),
    "Bin": (modern_furniture.litter_bin, (4, 0, 0)),
    "Posts": (posts, (6, 0, 0)),
    "Hydrant": (modern_furniture.hydrant, (1, 0, 0)),
    "Cabinet": (modern_furniture.cabinet, (1.5, 0, 0)),
    "Bicycles": (bicycles, (4, 0, 0)),
    "Advertising Column": (modern_furniture.advertising_column, (0.3, 0.6, 0)),
    "Bollard": (bollard, (0, 7, 0)),
    "Pump": (pump, (0, 1, 0)),
    "Barrels": (barrels, (0, 0, 6)),
    "Trough": (trough, (0, 0, 1)),
    "Woodpile": (woodpile, (0, 0, 3)),
    "Shelter": (partial(modern_furniture.shelter, "BUS"), (0, 0, 0)),
    "Tram Shelter": (partial(modern_furniture.shelter, "TRAM"), (0, 0, 0)),
    "Kiosk": (kiosk, (0, 0, 0)),
    "Cafe Tables": (cafe_tables, (0, 0, 0)),
    "Planter": (modern_furniture.planter, (1.5, 0, 0)),
}
NAMES = tuple(_MODELS)
SHARES = np.array([shares for _, shares in _MODELS.values()]).T


def models() -> dict[str, list[faces.Faces]]:
    """Returns the faces of each piece of furniture, by its name."""
    return {name: make() for name, (make, _) in _MODELS.items()}
