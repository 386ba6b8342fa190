"""The built-in street furniture. The road is towards +X. Lengths are in metres."""

from enum import IntEnum, auto

from ...model.tiles import Surface
from .. import faces
from . import solids

_GALVANISED, _BLACK, _WARM = 0.26, 0.02, (0.9, 0.68, 0.38)


class LampModel(IntEnum):
    """The built-in lamps, in the order in which the library lists them."""

    TALL = 0
    LANTERN = auto()


def tall_lamp() -> list[faces.Faces]:
    """Returns the faces of a street lamp 8 m high, whose arm reaches over the road."""
    pole = [(0, 0, -0.3), (0, 0, 1.2), (0, 0, 1.3), (0, 0, 7.4), (0.35, 0, 8.0), (1.5, 0, 8.25)]
    return [
        solids.tube(pole, (0.11, 0.11, 0.08, 0.05, 0.045, 0.04), _GALVANISED),
        solids.box((1.35, -0.16, 8.2), (2.1, 0.16, 8.32), Surface.TRIM, _GALVANISED),
        solids.box((1.45, -0.18, 8.08), (2.05, 0.18, 8.2), Surface.LIGHT, _WARM),
    ]


def lantern() -> list[faces.Faces]:
    """Returns the faces of a lantern on a black post, nearly 5 m high."""

    def upright(*heights: float) -> list[tuple[float, float, float]]:
        return [(0, 0, z) for z in heights]

    return [
        solids.tube(upright(-0.3, 0.9, 1.05, 3.9, 4.0), (0.1, 0.085, 0.055, 0.04, 0.12), _BLACK, 8),
        solids.tube(upright(4.0, 4.45), (0.12, 0.22), _WARM, 6, Surface.LIGHT),
        solids.tube(upright(4.45, 4.62, 4.8), (0.27, 0.08, 0.0), _BLACK),
    ]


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
