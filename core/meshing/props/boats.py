"""The built-in boats. They point towards +X, and z is 0 on the waterline. Lengths are in metres."""

from enum import IntEnum, auto
from typing import Any

import numpy as np

from ...model.tiles import Surface
from .. import faces
from . import solids
from .harbour_parts import Part

_WHITE, _NAVY, _TAR = (0.56, 0.56, 0.53), (0.012, 0.025, 0.08), (0.018, 0.016, 0.015)
_TEAK, _SPAR, _RED = (0.14, 0.1, 0.062), (0.42, 0.43, 0.44), (0.16, 0.03, 0.02)


class Boat(IntEnum):
    """The models, which the library lists after the parts of a harbour."""

    YACHT = len(Part)
    BLUE_YACHT = auto()
    LAUNCH = auto()
    ROWING_BOAT = auto()
    SMACK = auto()
    BARGE = auto()


def models() -> dict[Boat, list[faces.Faces]]:
    """Returns the faces of each boat."""
    every = _yacht(_WHITE), _yacht(_NAVY), _launch(), _rowing_boat(), _smack(), _barge()
    return dict(zip(Boat, every, strict=True))


def _hull(
    size: tuple[float, float, float], well: float, fullness: float, tints: tuple[Any, Any, Any]
) -> faces.Faces:
    """Returns a hull of some length, beam and freeboard, whose deck lies `well` below its rail.

    `fullness` is 2 for a fine bow, and more for a blunt one. The tints are those of its boot top,
    its sides and its deck.
    """
    (length, beam, freeboard), (boot, paint, deck) = size, tints
    along = np.array([-1, -1, -0.85, -0.5, -0.1, 0.25, 0.5, 0.7, 0.85, 0.94, 1])[:, None]
    half = (
        beam
        / 2
        * np.where(along < 0, 1 - 0.3 * np.abs(along) ** fullness, 1 - np.abs(along) ** fullness)
    )
    half[0] = 0  # this closes the transom
    sheer = freeboard * (1 + 0.35 * along.clip(0) ** 2 + 0.08 * along.clip(None, 0) ** 2)
    wide = np.array([0.0, 0.7, 0.88, 0.98, 1.0, 0.93, 0.9, 0.0])
    high = np.array([-0.5, -0.25, 0.14, 0.7, 1.0, 1.0, 1.0, 1.0])
    z = sheer * high - well * (np.arange(len(high)) > 5)
    x = along * (length / 2 - 0.07 * length * (1 - high) * 2 / fullness)
    side = np.stack([x, half * wide, z], axis=2)
    rings = np.concatenate([side, (side * (1, -1, 1))[:, -2:0:-1]], axis=1)
    strakes = [boot, boot, paint, paint, deck, paint, deck]
    return solids.skin(
        rings, Surface.JOINERY, np.tile([*strakes, *strakes[::-1]], (len(along) - 1, 1))
    )


def _cabin(
    aft: float, fore: float, half: float, heights: tuple[float, float], rake: float
) -> list[faces.Faces]:
    """Returns a white deckhouse with a band of windows, whose front leans back by `rake` metres."""
    shares, (foot, top) = np.array([0, 0.5, 0.86, 1, 1.04]), heights
    rings = np.array(
        [
            [
                (aft, -w, z),
                (fore - rake * s, -0.75 * w, z),
                (fore - rake * s, 0.75 * w, z),
                (aft, w, z),
            ]
            for s, w, z in zip(
                shares,
                half * (1 - 0.12 * shares) * (shares <= 1),
                foot + (top - foot) * shares,
                strict=True,
            )
        ]
    )
    glazed = np.repeat(np.arange(4) == 1, 4)
    return [
        solids.skin(
            rings,
            np.where(glazed, Surface.GLASS, Surface.JOINERY),
            np.where(glazed[:, None], 0.02, _WHITE),
        )
    ]


def _rig(
    mast: float, height: float, ends: tuple[float, float], spar: Any, sail: Any
) -> list[faces.Faces]:
    """Returns a mast with its stays, and a boom with the sail furled on it."""
    head = (mast, 0, height)
    feet = [
        (ends[0], 0, 1.1),
        (ends[1], 0, 1.35),
        (mast - 0.3, -1.35, 1.0),
        (mast - 0.3, 1.35, 1.0),
    ]
    boom = [(mast - x, 0, 2.3) for x in (0.1, 0.3, 2.0, 3.8, 3.9)]
    return [
        solids.tube([(mast, 0, 0.5), head], (0.085, 0.055), spar),
        solids.tube([(mast, y, 0.58 * height) for y in (-0.65, 0.65)], 0.025, spar, 4),
        solids.tube(boom, (0.05, 0.24, 0.19, 0.1, 0), sail),
        *(solids.tube([foot, head], 0.012, 0.2, 3) for foot in feet),
    ]


def _yacht(paint: Any) -> list[faces.Faces]:
    return [
        _hull(
            (9.6, 3.1, 1.0),
            0.06,
            2.0,
            (_NAVY if paint == _WHITE else _WHITE, paint, (0.45, 0.4, 0.32)),
        ),
        *_cabin(-1.6, 2.3, 0.95, (0.9, 1.5), 1.1),
        solids.box((-4.0, -0.55, 0.9), (-1.6, 0.55, 1.03), Surface.TRIM, _TEAK),
        *_rig(0.9, 12.5, (-4.7, 4.7), _SPAR, (0.02, 0.06, 0.2)),
    ]


def _launch() -> list[faces.Faces]:
    return [
        _hull((7.8, 2.8, 1.0), 0.3, 2.4, (_RED, _WHITE, _TEAK)),
        *_cabin(-1.2, 1.7, 1.0, (0.7, 2.3), 0.9),
        *_cabin(1.0, 2.9, 0.75, (0.7, 1.4), 0.7),
        solids.tube([(-0.7, 0, 2.3), (-0.9, 0, 3.4)], 0.02, _SPAR, 4),
    ]


def _rowing_boat() -> list[faces.Faces]:
    return [
        _hull((4.4, 1.5, 0.45), 0.36, 2.3, (_TAR, (0.04, 0.12, 0.11), _TEAK)),
        *(
            solids.box((x, -0.6, 0.3), (x + 0.24, 0.6, 0.34), Surface.TRIM, _TEAK)
            for x in (-1.3, -0.3, 0.6)
        ),
    ]


def _smack() -> list[faces.Faces]:
    return [
        _hull((11.0, 3.5, 1.1), 0.4, 2.6, (_RED, _TAR, _TEAK)),
        solids.box((-2.2, -0.8, 0.6), (0.4, 0.8, 1.15), Surface.TRIM, (0.09, 0.06, 0.04)),
        solids.tube([(4.2, 0, 1.35), (7.6, 0, 1.75)], (0.09, 0.06), _TEAK),
        *_rig(1.6, 11.0, (-5.3, 7.4), _TEAK, (0.2, 0.07, 0.035)),
    ]


def _barge() -> list[faces.Faces]:
    hatches = np.arange(-10.0, 13, 3.0)
    return [
        _hull((38.0, 5.6, 1.2), 0.1, 9.0, (_RED, _TAR, (0.06, 0.09, 0.07))),
        *(
            solids.box(
                (x, -2.1, 1.0),
                (x + 2.9, 2.1, 1.9),
                Surface.TRIM,
                np.multiply((0.16, 0.17, 0.17), 0.8 + 0.1 * (x % 4)),
            )
            for x in hatches
        ),
        *_cabin(-17.0, -13.0, 1.9, (1.1, 2.6), 0.1),
        *_cabin(-13.4, -11.0, 1.5, (1.1, 4.0), 0.2),
        solids.tube([(16.5, 0, 1.3), (16.5, 0, 5.0)], 0.06, _WHITE),
    ]
