"""The built-in traffic signals and road signs. They face +Y, and lengths are in metres."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces, strokes
from ..roads import stencils
from . import solids

_GALVANISED, _BLACK, _WHITE = 0.24, 0.012, (0.7, 0.7, 0.67)
_RED, _BLUE = (0.45, 0.02, 0.018), (0.015, 0.09, 0.4)
_LENSES = ((0.8, 0.02, 0.01), (0.7, 0.3, 0.01), (0.02, 0.6, 0.25))  # from the top
_HEIGHT = 2.45  # of the middle of a plate
_Layer = tuple[Array, Any]  # (n, corners, 2) shapes as a driver sees them, and their colour


class Sign(IntEnum):
    """The models, in the order in which the library lists them."""

    GREEN_SIGNAL = 0  # its arm reaches towards +X
    AMBER_SIGNAL = auto()
    RED_SIGNAL = auto()
    LEFT_GREEN_SIGNAL = auto()  # its arm reaches towards -X, for traffic that keeps left
    LEFT_AMBER_SIGNAL = auto()
    LEFT_RED_SIGNAL = auto()
    GIVE_WAY = auto()
    STOP = auto()
    NO_ENTRY = auto()
    ONE_WAY = auto()
    LIMIT_30 = auto()
    LIMIT_50 = auto()
    PARKING = auto()


def _regular(sides: int, radius: float, turn: float = 0.0) -> Array:
    """Returns a regular polygon that stands on one side, unless it is turned by some radians."""
    angles = (np.arange(sides) + 0.5) * 2 * np.pi / sides - np.pi / 2 + turn
    return radius * np.stack([np.cos(angles), np.sin(angles)], axis=1)[None]


def _facing(shapes: Array, at: Sequence[float], surface: Surface, tint: Any) -> faces.Faces:
    """Returns flat shapes that face +Y, each a hair in front of the last."""
    depth = np.broadcast_to(0.0004 * np.arange(len(shapes))[:, None], shapes.shape[:2])
    corners = np.stack([-shapes[..., 0], depth, shapes[..., 1]], axis=2) + at
    return faces.uniform(corners, surface, cb_tint=tint)


def plate(layers: Sequence[_Layer], height: float = _HEIGHT) -> list[faces.Faces]:
    """Returns a pole with a plate, whose outline is that of the first of its layers."""
    back = _facing(layers[0][0][:, ::-1], (0, 0.036, height), Surface.TRIM, _GALVANISED)
    return [
        solids.tube(
            [(0, 0, z) for z in (-0.2, height + 0.3, height + 0.31)],
            (0.03, 0.03, 0),
            0.17,
            8,
            Surface.SHOP_PAINT,
        ),
        *(
            solids.box(
                (-0.04, -0.035, height + up), (0.04, 0.03, height + up + 0.025), Surface.TRIM, 0.2
            )
            for up in (-0.1, 0.1)
        ),
        back,
        *(
            _facing(shapes, (0, 0.042 + 0.004 * n, height), Surface.JOINERY, tint)
            for n, (shapes, tint) in enumerate(layers)
        ),
    ]


def _limit(speed: str) -> list[_Layer]:
    rim, field = _regular(20, 0.3), _regular(20, 0.235)
    return [(rim, _RED), (field, _WHITE), (strokes.text(speed, 0.24), _BLACK)]


def _head(x: float, z: float, lit: int) -> list[faces.Faces]:
    """Returns a signal's housing with three hooded lenses, of which one is lit."""
    outline = np.array(
        [(-0.08, -0.08), (0.08, -0.08), (0.14, 0.03), (0.14, 0.16), (-0.14, 0.16), (-0.14, 0.03)]
    )
    # Each lens has a case of its own, with a groove between it and the next.
    case = ((0, 0), (0.85, 0), (1, 0.03), (1, 0.26), (0.85, 0.29), (0, 0.29))
    found = [
        solids.skin(
            np.array([faces.at_height(size * outline + (x, 0), foot + up) for size, up in case]),
            Surface.SHOP_PAINT,
            0.025,
        )
        for foot in z + 0.015 + 0.29 * np.arange(3)
    ]
    for place, colour in enumerate(_LENSES):
        at = (x, 0.165, z + 0.74 - 0.29 * place)
        glass = (
            (Surface.LETTERING, np.multiply(colour, 3))
            if place == lit
            else (Surface.GLASS, np.multiply(colour, 0.05))
        )
        found.append(_facing(_regular(12, 0.1), at, *glass))
        turns = np.linspace(-0.3, np.pi + 0.3, 8)
        arc = np.stack([np.cos(turns), 0 * turns, np.sin(turns)], axis=1) * 0.115 + at
        brim = arc + (0, 1, 0) * (0.06 + 0.14 * np.sin(turns).clip(0))[:, None]
        sides = (np.stack([each[:-1], each[1:]], axis=1) for each in (arc, brim))
        found.append(faces.uniform(faces.between(*sides), Surface.TRIM, cb_tint=_BLACK))
    return found


def _signal(lit: int, reach: int) -> list[faces.Faces]:
    """Returns a mast with a head of its own, and one on an arm that reaches along X, 1 or -1."""
    bend = [(0.8 - 0.8 * np.cos(a), 0, 5.0 + 0.8 * np.sin(a)) for a in np.linspace(0, 1.45, 6)]
    mast = np.array([(0, 0, -0.3), (0, 0, 0.9), (0, 0, 1.0), *bend, (3.3, 0, 6.05)]) * (reach, 1, 1)
    radii = (0.095, 0.095, 0.07, *np.linspace(0.058, 0.035, 7))
    corners = np.array([(0.17, -0.47), (0.17, 0.47), (-0.17, 0.47), (-0.17, -0.47)])
    turns = (np.arange(4)[:, None] - 1 + np.linspace(0, 1, 4)) * np.pi / 2
    board = (corners[:, None] + 0.08 * np.dstack([np.cos(turns), np.sin(turns)])).reshape(1, -1, 2)
    x, worn = 3.3 * reach, Surface.SHOP_PAINT
    return [
        solids.tube(mast, radii, 0.09, 12, worn),
        solids.box((-0.05, 0.07, 1.05), (0.05, 0.15, 1.27), worn, (0.45, 0.32, 0.02)),
        solids.turned([(0.072, 1.45), (0.07, 1.58)], 0.45, 12),
        _facing(board[:, ::-1], (x, 0.1, 5.45), worn, 0.04),
        _facing(board, (x, 0.104, 5.45), worn, 0.55),
        _facing(board * (0.84, 0.93), (x, 0.108, 5.45), worn, _BLACK),
        solids.tube([(x, 0, 6.08), (x, -0.12, 5.95), (x, -0.12, 5.1), (x, 0, 5.0)], 0.02, 0.15),
        solids.tube(
            [(x - 0.5 * reach, 0, 5.97), (x - 0.3 * reach, -0.03, 5.75), (x, -0.05, 5.7)],
            0.008,
            _BLACK,
            3,
        ),
        *(solids.tube([(0, 0, z), (0.25 * reach, 0, z)], 0.022, 0.15) for z in (2.29, 3.21)),
        *_head(3.3 * reach, 5.0, lit),
        *_head(0.23 * reach, 2.3, lit),
    ]


def models() -> dict[Sign, list[faces.Faces]]:
    """Returns the faces of each signal and sign."""
    square, bar = _regular(4, 0.4), strokes.stroke([(-0.19, 0), (0.19, 0)], 0.11)
    arrow = strokes.stroke([(0, -0.19), (0, 0.02)], 0.08), stencils.head((0, 0), (0, 0.23), 0.27)
    stop = strokes.text("STOP", 0.22)
    plates: dict[Sign, list[_Layer]] = {
        Sign.GIVE_WAY: [(_regular(3, 0.48, np.pi), _RED), (_regular(3, 0.32, np.pi), _WHITE)],
        Sign.STOP: [(_regular(8, 0.4), _WHITE), (_regular(8, 0.38), _RED), (stop, _WHITE)],
        Sign.NO_ENTRY: [(_regular(20, 0.3), _RED), (bar, _WHITE)],
        Sign.ONE_WAY: [(square, _BLUE), (np.concatenate(arrow), _WHITE)],
        Sign.LIMIT_30: _limit("30"),
        Sign.LIMIT_50: _limit("50"),
        Sign.PARKING: [(0.8 * square, _BLUE), (strokes.text("P", 0.32), _WHITE)],
    }
    signals = (_signal(lit, reach) for reach in (1, -1) for lit in (2, 1, 0))
    return dict(zip(Sign, signals, strict=False)) | {n: plate(each) for n, each in plates.items()}
