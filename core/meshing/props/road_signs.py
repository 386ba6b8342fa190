"""The built-in traffic signals and road signs. They face +Y, and lengths are in metres."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any

import numpy as np

from ...model.tiles import Surface
from ...records import Array
from .. import faces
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
            [(0, 0, z) for z in (-0.2, height + 0.3, height + 0.31)], (0.03, 0.03, 0), 0.24, 8
        ),
        back,
        *(
            _facing(shapes, (0, 0.042 + 0.004 * n, height), Surface.JOINERY, tint)
            for n, (shapes, tint) in enumerate(layers)
        ),
    ]


def _limit(speed: str) -> list[_Layer]:
    rim, field = _regular(20, 0.3), _regular(20, 0.235)
    return [(rim, _RED), (field, _WHITE), (stencils.text(speed, 0.24), _BLACK)]


def _head(x: float, z: float, lit: int) -> list[faces.Faces]:
    """Returns a signal's housing with three hooded lenses, of which one is lit."""
    found = [solids.box((x - 0.15, -0.08, z), (x + 0.15, 0.16, z + 0.9), Surface.JOINERY, _BLACK)]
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
    path = [(0, 0, -0.3), (0, 0, 0.9), (0, 0, 1.0), (0, 0, 5.1), (0.15, 0, 5.5), (0.6, 0, 5.75)]
    mast = np.array([*path, (3.7, 0, 5.9)]) * (reach, 1, 1)
    return [
        solids.tube(mast, (0.1, 0.1, 0.075, 0.06, 0.055, 0.05, 0.035), 0.13, 8, Surface.JOINERY),
        solids.box((-0.06, 0.08, 1.05), (0.06, 0.17, 1.3), Surface.JOINERY, (0.6, 0.42, 0.02)),
        solids.box(
            (3.3 * reach - 0.27, -0.1, 4.88),
            (3.3 * reach + 0.27, -0.085, 6.02),
            Surface.TRIM,
            0.5,
        ),
        solids.box(
            (3.3 * reach - 0.22, -0.11, 4.93),
            (3.3 * reach + 0.22, -0.075, 5.97),
            Surface.JOINERY,
            0.03,
        ),
        solids.box(
            (3.3 * reach - 0.12, -0.2, 5.05),
            (3.3 * reach + 0.12, -0.1, 5.85),
            Surface.JOINERY,
            0.07,
        ),
        *_head(3.3 * reach, 5.0, lit),
        *_head(0.23 * reach, 2.3, lit),
    ]


def models() -> dict[Sign, list[faces.Faces]]:
    """Returns the faces of each signal and sign."""
    square, bar = _regular(4, 0.4), stencils.stroke([(-0.19, 0), (0.19, 0)], 0.11)
    arrow = stencils.stroke([(0, -0.19), (0, 0.02)], 0.08), stencils.head((0, 0), (0, 0.23), 0.27)
    stop = stencils.text("STOP", 0.22)
    plates: dict[Sign, list[_Layer]] = {
        Sign.GIVE_WAY: [(_regular(3, 0.48, np.pi), _RED), (_regular(3, 0.32, np.pi), _WHITE)],
        Sign.STOP: [(_regular(8, 0.4), _WHITE), (_regular(8, 0.38), _RED), (stop, _WHITE)],
        Sign.NO_ENTRY: [(_regular(20, 0.3), _RED), (bar, _WHITE)],
        Sign.ONE_WAY: [(square, _BLUE), (np.concatenate(arrow), _WHITE)],
        Sign.LIMIT_30: _limit("30"),
        Sign.LIMIT_50: _limit("50"),
        Sign.PARKING: [(0.8 * square, _BLUE), (stencils.text("P", 0.32), _WHITE)],
    }
    signals = (_signal(lit, reach) for reach in (1, -1) for lit in (2, 1, 0))
    return dict(zip(Sign, signals, strict=False)) | {n: plate(each) for n, each in plates.items()}
