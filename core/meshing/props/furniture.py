"""The built-in street furniture. The road is towards +X. Lengths are in metres."""

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import solids

_GALVANISED, _BLACK, _GREEN, _OAK = 0.26, 0.02, (0.014, 0.03, 0.022), (0.12, 0.078, 0.045)
# How often each of the three models of each Furnishing is chosen.
SHARES = np.array([(1, 1, 1), (4, 7, 1), (6, 1, 3)])


def bench() -> list[faces.Faces]:
    """Returns the faces of a wooden bench, whose back is towards the road."""
    wood = (0.16, 0.09, 0.045)
    return [
        solids.box((-0.25, -0.85, 0.42), (0.2, 0.85, 0.47), Surface.TRIM, wood),
        solids.box((0.2, -0.85, 0.55), (0.25, 0.85, 0.85), Surface.TRIM, wood),
        *(
            solids.box((-0.22, y - 0.03, -0.2), (0.27, y + 0.03, 0.56), Surface.TRIM, _BLACK)
            for y in (-0.7, 0.7)
        ),
    ]


def litter_bin() -> list[faces.Faces]:
    """Returns the faces of a round litter bin, 1 m high."""
    return [
        solids.tube(
            [(0, 0, z) for z in (-0.2, 0.85, 0.9, 1.0)],
            (0.22, 0.25, 0.27, 0),
            (0.03, 0.05, 0.04),
            10,
        )
    ]


def sign() -> list[faces.Faces]:
    """Returns the faces of a blue road sign on a pole."""
    return [
        solids.tube([(0, 0, -0.2), (0, 0, 2.8)], 0.03, _GALVANISED),
        solids.box((-0.22, -0.045, 2.2), (0.22, 0.045, 2.75), Surface.TRIM, (0.04, 0.12, 0.42)),
    ]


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


def signal() -> list[faces.Faces]:
    """Returns the faces of a traffic signal at red, with heads on its pole and on its arm."""
    found = [
        solids.tube(
            [(0, 0, -0.3), (0, 0, 5.2), (0.5, 0, 5.7), (3.6, 0, 5.85)],
            (0.09, 0.07, 0.06, 0.04),
            0.08,
        )
    ]
    for x, z in ((3.3, 5.0), (0.25, 2.3)):
        found.append(
            solids.box((x - 0.17, -0.13, z), (x + 0.17, 0.13, z + 0.95), Surface.TRIM, _BLACK)
        )
        found.append(
            solids.box(
                (x - 0.08, -0.15, z + 0.68),
                (x + 0.08, 0.15, z + 0.85),
                Surface.LIGHT,
                (0.7, 0.02, 0.01),
            )
        )
    return found
