"""The measures and codes of a facade that its modules and its shader must agree on, in metres."""

from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from ..records import Array
from .tiles import Surface

# How far the glass lies behind the face of each kind of wall.
REVEALS = {
    Surface.BRICK: 0.17,
    Surface.RENDER: 0.17,
    Surface.PANEL: 0.17,
    Surface.STONE: 0.24,
    Surface.RUBBLE: 0.24,
    Surface.METAL: 0.06,
    Surface.SIDING: 0.11,
    Surface.CURTAIN_WALL: 0.03,
    Surface.MANSARD: 0.11,
}
FRAME, GLAZING_BAR = 0.06, 0.028  # wide
SILL, LINTEL, SURROUND = 0.08, 0.22, 0.14  # high, high and wide
THRESHOLD = 0.08  # from the floor up to a French window
ATTIC = 0.68  # the share of its height that a window keeps in an attic
CLEARANCE = 0.2  # from the ground up to the lowest window
STALLRISER, FASCIA, SHOP_PIER = 0.4, 0.72, 0.44  # under a shop's glass, over it, and between bays
COURSE = 0.18  # the height of a string course
CORNER, QUOIN = 0.45, 0.36  # the width of what dresses a corner, and the height of one stone
TIMBER = 0.17  # the width of a beam
PLINTH = 0.45  # above the ground
ARCH = 0.28  # the most of its height that the curve of an arch takes
ORIEL_DEPTH = 0.7
SMALL = (0.68, 0.55)  # the shares of the usual width and height that a small window has
WIDE, BESIDE = 1.85, 0.9  # the factor on a wide window, and the wall that any leaves in its bay
_LEVELS = 32  # of each channel of a packed colour


class Feature(IntEnum):
    """The bits of `cb_dressing`'s X, each of which says that a wall has something."""

    RUSTICATED = 7  # the bits below hold the kinds of window and of head
    DARK_BASE = auto()
    ATTIC = auto()
    COURSES = auto()
    QUOINS = auto()
    PILASTERS = auto()
    TIMBERING = auto()
    IRREGULAR = auto()  # its windows were made one by one, over centuries
    DOMESTIC = auto()  # its windows suit the rooms of a detached house
    SPARSE = auto()  # it is a party wall, with a few odd windows


class Interior(IntEnum):
    """What the Z of `cb_bay` says of a shop. Only the glass of a modelled one knows its trade."""

    ANY = 1
    GOODS = auto()
    TABLES = auto()


HEAD_BIT = 4  # where the kind of head begins, above the kind of window


def arch_rise(half_width: float, height: float) -> float:
    """Returns how far below its top an arched opening begins to curve."""
    return min(half_width, ARCH * height)


def scattered(column: Any, floor: Any, seed: Any) -> Any:
    """Returns a number whose fraction looks random, from arrays or from a shader's values alike."""
    return column * (0.618 + floor * 0.2137) + floor * 0.3771 + seed * 7.3


class Variation(NamedTuple):
    """How one window differs from its wall's usual one. All but `shift` are 1 or 0."""

    missing: Any
    small: Any
    wide: Any
    shift: Any  # from -0.5 to 0.5, as a share of the room beside it
    to_the_floor: Any  # it is a garden door, if it is on the ground floor


def variation(luck: Any, place: Any, irregular: Any, domestic: Any, sparse: Any) -> Variation:
    """Returns how windows differ, from arrays or from a shader's values alike.

    `luck` and `place` are draws from 0 to 1, and the others are 1 where a wall has that Feature.
    """
    wide = domestic * (luck > 0.25) * (luck < 0.58)
    return Variation(
        missing=luck < 0.15 * irregular + 0.03 * domestic + 0.22 * sparse,
        small=luck > 1 - (0.18 * irregular + 0.15 * domestic + 0.1 * sparse),
        wide=wide,
        shift=irregular * (place - 0.5),
        to_the_floor=wide * (luck < 0.48),
    )


def shutter_leaves(luck: Any, irregular: Any) -> tuple[Any, Any, Any]:
    """Returns whether the left leaf is closed, whether the right one is, and whether both are lost.

    `luck` is a draw from 0 to 1, and `irregular` is 1 on such a wall.
    """
    return (
        luck < 0.14 + 0.22 * irregular,
        luck < 0.08 + 0.16 * irregular,
        luck > 1 - 0.2 * irregular,
    )


def window_draws(column: Any, floor: Any, seed: Any, domestic: Any) -> tuple[Any, Any]:
    """Returns two numbers whose fractions are the `luck` and the `place` of `variation`.

    `domestic` is 1 on the wall of a home, whose windows stand over their like.
    """
    floor = floor * (1 - domestic)
    luck = scattered(column + 1, floor * floor + 2, seed * 1.7) + column * column * 0.2931
    return luck, column * (0.43 + seed) + floor * floor * 0.11 + seed * 5.1


def text_box(text: str) -> tuple[float, float]:
    """Returns the width and the height that a sign's text is given, in heights of one line."""
    lines = text.split("\n")
    widths = (
        sum(1.0 if ord(c) > 0x2E7F else 0.78 if c.isupper() else 0.6 for c in line)
        for line in lines
    )
    return max(*widths, 0.6), len(lines)


def packed_colours(colours: Array) -> Array:
    """Returns (..., 3) linear colours as one number each, from five bits of each square root."""
    red, green, blue = np.moveaxis(np.rint(np.sqrt(colours.clip(0, 1)) * (_LEVELS - 1)), -1, 0)
    return np.asarray((red * _LEVELS + green) * _LEVELS + blue)


def rounded_colours(colours: Array) -> Array:
    """Returns linear colours as the shader will find them once they have been packed."""
    return np.asarray((np.rint(np.sqrt(colours.clip(0, 1)) * (_LEVELS - 1)) / (_LEVELS - 1)) ** 2)
